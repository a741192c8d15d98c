(** The two theorems that exported proofs apply: a certificate that computes to [true] proves its goal. *)
From HydLa Require Export Rivals.

Definition certificate := refutation premise.

Definition proves (c : cell) (claim : condition) (r : certificate) : bool := refutes (fun _ => Not claim) (start c) r.

Lemma proves_sound s c claim r : in_cell s c -> proves c claim r = true -> valid (alone s) claim.
Proof.
  intros C H. apply NNPP. intros N. revert H. apply (refutes_sound (alone s)); auto. now apply on_start.
Qed.

Definition step_claim (C : candidate) (k : nat) : condition :=
  match time_term C k, time_term C (S k) with
  | Some a, Some b => And (Known (constant a &&& constant b)) (reals_in below a b)
  | Some a, None => And (Known (constant a)) (defined a)
  | None, _ => Known false
  end.

Definition times_claim (C : candidate) : condition :=
  And (Known (negb (count C =? 0)%nat)) (every (seq 0 (count C)) (step_claim C)).

Theorem times_certified C A r : proves (constant_cell C A) (times_claim C) r = true -> times_increase C.
Proof.
  intros H p R. apply (proves_sound (blank p 1)) in H; [destruct H as [N H] | now apply constant_cell_sound].
  split; [now apply Nat.eqb_neq, negb_true_iff |]. intros k K. rewrite valid_every in H.
  specialize (H k ltac:(apply in_seq; lia)). unfold step_claim, time_of in *.
  destruct (time_term C k) as [a |], (time_term C (S k)) as [b |]; try easy; destruct H as [_ H].
  - apply valid_reals_in in H as (u & v & A1 & A2 & L%(has_relation Less)). simpl in A1, A2. now rewrite A1, A2.
  - apply valid_defined in H. simpl in H. now destruct eval.
Qed.

Definition certifies (P : program) (C : candidate) (A : atlas) (ph : phase) (which : clause) (r : certificate) : bool :=
  let shown claim := let c := cell_of C A ph in transparent C c ph &&& proves c claim r in
  let refuted says := let c := cell_of C A ph in transparent C c ph &&& refutes says (start c) r in
  (index ph <? count C)%nat &&&
  match which with
  | Trajectory =>
      shown (trajectory_claim P C ph) &&&
      match ph with Joint _ => true | Piece _ => settled P C ph (cell_of C A ph) end
  | S0 => is_candidate_set P (adopted_in C ph)
  | S1 => shown (s1_claim P C ph)
  | S2_1 => refuted (larger_set_says P C ph)
  | S2_2 => refuted (rival_says P C A ph)
  | Spike => shown (spike_claim P C ph)
  | II => ii_holds P C ph
  | I_ => i_holds P C ph
  | S3 => shown (s3_claim P C ph)
  | S4 => shown (s4_claim P C ph)
  | IV => shown (iv_claim P C ph)
  end.

Theorem certified P C A ph which r : certifies P C A ph which r = true -> goal P C ph which.
Proof.
  intros [K%Nat.ltb_lt H]%lazy_and T p R. pose proof (proj2 (T p R)) as U. cbv zeta in *.
  assert (cell : forall s, parameters s = p -> during C p ph (now s) -> in_cell s (cell_of C A ph))
    by (intros s <- D; now apply cell_of_sound).
  assert (shown : forall claim t,
    transparent C (cell_of C A ph) ph &&& proves (cell_of C A ph) claim r = true -> during C p ph t ->
    shows (blank p t) (view_of C ph) (state_at p (signal_of C p) t) /\ valid (alone (blank p t)) claim).
  { intros claim t [X Y]%lazy_and D. split; [now apply (view_in_cell C A) | revert Y; now apply proves_sound, cell]. }
  destruct which; try (intros t D; try destruct (shown _ t H D) as [V X]).
  - apply lazy_and in H as [H S]. split.
    + intros t D. destruct (shown _ t H D) as [V [X _]]. exact (derivatives_sound P C ph p t (alone _) V X).
    + destruct ph as [| k]; auto. split.
      * apply smooth_sound; auto. intros t D. apply (shown _ t H D).
      * intros d t. apply lazy_and in H as [X _]. apply (settled_sound P C k p (cell_of C A (Piece k))); auto.
        intros. now apply (view_in_cell C A).
  - eapply s0_sound; eauto.
  - apply (s1_sound P C ph p t) with (w := alone (blank p t)); auto.
  - apply lazy_and in H as [X H]. intros F S L Y. revert H.
    apply (refutes_sound (Build_world (state_at p (signal_of C p) t) F F)); [| now apply on_start, cell].
    intros k. apply (larger_set_premises P C A); auto. apply L.
  - apply lazy_and in H as [X H]. intros z (Z & NS & KS & E' & S & L & Y & (F & G & NE) & B). revert H.
    apply (refutes_sound (Build_world (state_at p z t) E' F)); [| now apply on_start, cell].
    intros k. now apply rival_premises.
  - apply (spike_sound P C ph p t) with (w := alone (blank p t)); auto.
  - eapply ii_sound; eauto.
  - eapply i_sound; eauto.
  - apply (s3_sound P C ph p t) with (w := alone (blank p t)); auto.
  - apply (s4_sound P C ph p t) with (w := alone (blank p t)); auto.
  - apply (iv_sound P C ph p t) with (w := alone (blank p t)); auto.
Qed.

(** Leave the computation to the kernel, which does it once, at [Qed]. *)
Ltac compute_it := vm_cast_no_check (eq_refl true).

Tactic Notation "certify" constr(A) uconstr(r) := refine (certified _ _ A _ _ r _); compute_it.
Tactic Notation "certify_times" constr(A) uconstr(r) := refine (times_certified _ A r _); compute_it.
