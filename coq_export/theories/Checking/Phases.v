(** A candidate whose times increase is, during each phase, what its data say. *)
From HydLa Require Export Goals Regular.

Definition index (ph : phase) : nat := match ph with Joint k | Piece k => k end.

Fixpoint phases_before (k : nat) : list phase :=
  match k with O => [] | S j => Piece j :: Joint j :: phases_before j end.

(** The phases that have a time before each time of this one. *)
Definition earlier (ph : phase) : list phase :=
  match ph with Joint k => phases_before k | Piece k => phases_before (S k) end.

Lemma in_phases_before k ph : In ph (phases_before k) <-> (index ph < k)%nat.
Proof.
  induction k; simpl; [lia |]. rewrite IHk. split.
  - intros [<- | [<- | ?]]; simpl; lia.
  - destruct (Nat.eq_dec (index ph) k) as [<- |]; [destruct ph; auto | lia].
Qed.

Definition bodies_of_always (l : list formula) : list formula :=
  flat_map (fun f => match f with Always g => [g] | _ => [] end) l.

Lemma in_bodies_of_always l g : In g (bodies_of_always l) <-> In (Always g) l.
Proof.
  unfold bodies_of_always. rewrite in_flat_map. split.
  - intros ([] & I & H); try easy. now destruct H as [<- | []].
  - exists (Always g). simpl. auto.
Qed.

Section Data.
Variable C : candidate.

Definition term_of (ph : phase) (c : component) : term := closed (stated (described C ph) c).
Definition adopted_in (ph : phase) (m : nat) : bool := negb (existsb (Nat.eqb m) (dropped (described C ph))).
Definition formulas_in (ph : phase) (m : nat) : list formula := nth m (in_force (described C ph)) [].

Definition promises (ph : phase) (m : nat) : list formula :=
  flat_map (fun old => bodies_of_always (formulas_in old m)) (earlier ph).

Definition is_start (ph : phase) : bool := match ph with Joint O => true | _ => false end.

Definition piece_beside (d : side) (ph : phase) : option nat :=
  match d, ph with
  | Left, Joint O => None
  | Left, Joint (S k) | Right, Joint k | _, Piece k => Some k
  end.

Definition view_of (ph : phase) : view := {|
  initial := is_start ph;
  at_point := term_of ph;
  beside d c := match piece_beside d ph with Some k => term_of (Piece k) c | None => Bottom end
|}.

Variable p : nat -> R.
Hypothesis increasing : forall k, (k < count C)%nat -> Rbar_lt (time_of C p k) (time_of C p (S k)).
Notation time := (time_of C p).

Lemma time_lt j k : (j < k)%nat -> (k <= count C)%nat -> Rbar_lt (time j) (time k).
Proof. induction 1; intros; [| eapply Rbar_lt_trans; [apply IHle |]]; try apply increasing; lia. Qed.

Lemma time_le j k : (j <= k)%nat -> (k <= count C)%nat -> Rbar_le (time j) (time k).
Proof. intros [L | ->]%Nat.lt_eq_cases K; [now apply Rbar_lt_le, time_lt | apply Rbar_le_refl]. Qed.

Lemma time_finite k : (k < count C)%nat -> exists r, time k = Finite r /\ 0 <= r.
Proof.
  intros K. pose proof (time_le 0 k ltac:(lia) ltac:(lia)) as A. pose proof (increasing k K) as B.
  change (time 0) with (Finite 0) in A. destruct (time k); try easy; eauto.
Qed.

Lemma during_bounds ph t : (index ph < count C)%nat -> during C p ph t ->
  Rbar_le (time (index ph)) t /\ Rbar_lt t (time (S (index ph))).
Proof.
  destruct ph; cbn [index during]; intros K.
  - intros <-. auto using Rbar_le_refl.
  - intros []. auto using Rbar_lt_le.
Qed.

Lemma during_within ph t : (index ph < count C)%nat -> during C p ph t -> within_span (span C p) t.
Proof.
  intros K [A B]%during_bounds; auto. split.
  - refine (Rbar_le_trans _ _ _ (time_le 0 _ _ _) A); lia.
  - apply (Rbar_lt_le_trans _ _ _ B), time_le; lia.
Qed.

Lemma during_locate ph t : (index ph < count C)%nat -> during C p ph t -> locate C p (pred (count C)) t = ph.
Proof.
  intros K D. destruct (during_bounds ph t K D) as [_ B].
  assert (H : (index ph <= pred (count C) < count C)%nat) by lia. destruct H as [H K'].
  induction H as [| k L IH].
  - replace (locate C p (index ph) t) with
      (if Rbar_lt_dec (time (index ph)) t then Piece (index ph)
       else if Rbar_eq_dec (time (index ph)) t then Joint (index ph)
       else match index ph with O => Joint 0 | S j => locate C p j t end) by now destruct (index ph).
    destruct ph; cbn [index during] in *; destruct Rbar_lt_dec as [N | N]; try tauto.
    + rewrite D in N. simpl in N. lra.
    + now destruct Rbar_eq_dec.
  - assert (N : Rbar_lt t (time (S k))) by (apply (Rbar_lt_le_trans _ _ _ B), time_le; lia).
    cbn [locate]. destruct Rbar_lt_dec as [M | _]; [| destruct Rbar_eq_dec as [M | _]].
    + destruct (Rbar_lt_not_le _ _ M). now apply Rbar_lt_le.
    + rewrite M in N. simpl in N. lra.
    + apply IH. lia.
Qed.

Lemma covered k t : 0 <= t -> Rbar_lt t (time k) -> exists ph, (index ph < k)%nat /\ during C p ph t.
Proof.
  intros T. induction k as [| k IH]; intros B; [simpl in B; lra |].
  destruct (Rbar_total_order t (time k)) as [[L | L] | L].
  - destruct (IH L) as (ph & ? & ?). exists ph. split; auto.
  - exists (Joint k). simpl. auto.
  - exists (Piece k). split; [simpl; lia | now split].
Qed.

Lemma just_covered k d t :
  just d t (fun u => 0 <= u /\ Rbar_lt u (time k)) -> exists j, (j < k)%nat /\ just d t (during C p (Piece j)).
Proof.
  assert (sides : forall b : Rbar, just d t (fun u => Rbar_lt u b) \/ just d t (fun u => Rbar_lt b u)).
  { intros b. destruct (Rbar_total_order t b) as [[L | <-] | L].
    - left. apply just_locally, (locally_interval _ t m_infty b); simpl; auto.
    - pose proof (just_side d t). destruct d; auto.
    - right. apply just_locally, (locally_interval _ t b p_infty); simpl; auto. }
  induction k as [| k IH]; intros H.
  - destruct (just_somewhere _ _ _ H) as (u & ? & U). simpl in U. lra.
  - destruct (sides (time k)) as [L | L]; apply (just_both _ _ _ _ H) in L.
    + destruct IH as (j & ? & ?); [apply (just_imp _ _ _ _ L); tauto | eauto].
    + exists k. split; auto. apply (just_imp _ _ _ _ L). intros u. cbn [during]. tauto.
Qed.

Section Phase.
Variables (ph : phase) (t : R).
Hypothesis exists_ : (index ph < count C)%nat.
Hypothesis at_t : during C p ph t.

Lemma signal_during c : signal_of C p c t = eval (blank p t) (stated (described C ph) c).
Proof. unfold signal_of, description_at. now rewrite (during_locate ph). Qed.

Lemma adopted_during m : adopted_of C p t m <-> adopted_in ph m = true.
Proof.
  unfold adopted_of, description_at, adopted_in. rewrite (during_locate ph) by auto.
  rewrite negb_true_iff, <- not_true_iff_false, existsb_exists. setoid_rewrite Nat.eqb_eq.
  split; [intros N (? & ? & ->) | intros N ?]; eauto.
Qed.

Lemma store_during m f : store_of C p m t f <-> In f (formulas_in ph m).
Proof. unfold store_of, description_at. now rewrite (during_locate ph). Qed.

Lemma start_during : is_start ph = true <-> t = 0.
Proof.
  destruct ph as [[| k] | k]; cbn [is_start during index] in *.
  - now injection at_t as <-.
  - pose proof (time_lt 0 (S k) ltac:(lia) ltac:(lia)) as H. rewrite at_t in H. simpl in H. split; [easy | lra].
  - destruct (time_finite k exists_) as (r & K & ?), at_t as [A _]. rewrite K in A. simpl in A. split; [easy | lra].
Qed.

Lemma beside_during d k : piece_beside d ph = Some k -> (k < count C)%nat /\ just d t (during C p (Piece k)).
Proof.
  destruct ph as [j | j]; cbn [during index] in *.
  - destruct d; [destruct j as [| j] |]; intros [= <-]; (split; [lia |]); unfold during.
    + rewrite at_t. apply just_before. rewrite <- at_t. apply increasing. lia.
    + rewrite at_t. apply just_after. rewrite <- at_t. now apply increasing.
  - intros H. assert (j = k) as <- by (destruct d; now injection H). split; auto.
    now apply just_locally, locally_between.
Qed.

End Phase.

Lemma earlier_during ph t old : (index ph < count C)%nat -> during C p ph t ->
  In old (earlier ph) <-> (index old < count C)%nat /\ exists u, u < t /\ during C p old u.
Proof.
  intros K D. destruct (during_bounds ph t K D) as [A B]. split.
  - intros I. assert (O : (index old <= index ph)%nat /\ (ph = Joint (index ph) -> index old < index ph)%nat).
    { destruct ph; apply in_phases_before in I; simpl; split; try easy; lia. }
    split; [lia |]. destruct (time_finite (index old) ltac:(lia)) as (r & F & _).
    assert (L : Rbar_lt r t).
    { rewrite <- F. destruct ph as [k | k]; cbn [during index] in *.
      - rewrite <- D. apply time_lt; [now apply O | lia].
      - eapply Rbar_le_lt_trans; [apply time_le | apply D]; lia. }
    destruct old as [j | j]; [now exists r |].
    destruct (beside_during (Joint j) r ltac:(simpl in *; lia) F Right j eq_refl) as [_ H].
    destruct (just_somewhere _ _ _ (just_both _ _ _ _ H (just_after r t L))) as (u & ? & ? & ?). now exists u.
  - intros (O & u & U & [L _]%during_bounds); auto.
    assert (H : forall k, Rbar_le t (time k) -> In old (phases_before k)).
    { intros k T. apply in_phases_before, Nat.nle_gt. intros N.
      pose proof (Rbar_le_trans _ _ _ (Rbar_le_trans _ _ _ T (time_le _ _ N ltac:(lia))) L) as X. simpl in X. lra. }
    destruct ph; apply H; [rewrite D; apply Rbar_le_refl | now apply Rbar_lt_le].
Qed.

Lemma promised_during ph t m f : (index ph < count C)%nat -> during C p ph t ->
  promised (store_of C p) t m f <-> In f (promises ph m).
Proof.
  intros K D. unfold promises. rewrite in_flat_map. setoid_rewrite in_bodies_of_always.
  setoid_rewrite (fun old => earlier_during ph t old K D). split.
  - intros (u & U & H). destruct (covered (count C) u) as (old & O & W); [lra | |].
    + apply (Rbar_lt_trans _ t); [apply U | apply (during_within ph t K D)].
    + exists old. rewrite <- (store_during old u) by auto. intuition eauto.
  - intros (old & (O & u & U & W) & H). exists u. rewrite (store_during old u) by auto.
    pose proof (proj1 (during_within old u O W)). auto.
Qed.

(** The limits at [t] are the values of the terms beside it. *)
Definition clear_at (ph : phase) (t : R) : Prop :=
  forall d k c, piece_beside d ph = Some k -> let e := stated (described C (Piece k)) c in
    regular_in_time e = true /\ well_inside (amount (blank p t)) e.

Theorem view_during ph t s : (index ph < count C)%nat -> during C p ph t -> clear_at ph t ->
  parameters s = p -> now s = t -> shows s (view_of ph) (state_at p (signal_of C p) t).
Proof.
  intros K D T Sp St. pose proof (start_during ph t K D) as Z.
  assert (V : forall ph c, eval s (term_of ph c) = eval (blank p t) (stated (described C ph) c))
    by (intros; unfold term_of; now rewrite eval_closed, Sp, St).
  split; auto; cbn [view_of at_point beside]; [intros c; rewrite V; symmetry; now apply signal_during |].
  intros d c. specialize (T d). destruct (piece_beside d ph) as [k |] eqn:B.
  - destruct (beside_during ph t K D d k B) as [K' J].
    transitivity (limit d t (signal_of C p c)).
    + rewrite V, <- (limit_regular p d) by now apply T.
      apply limit_ext, (just_imp _ _ _ _ J). intros u U. symmetry. now apply signal_during.
    + destruct d; auto. simpl. destruct Req_EM_T as [N%Z |]; auto. now destruct ph as [[] |].
  - destruct d, ph as [[] |]; try discriminate. simpl. destruct Req_EM_T; tauto.
Qed.

End Data.

(** * From the goals to the theorem *)

Fixpoint first_segments (P : program) (C : candidate) (k : nat) : Prop :=
  match k with
  | O => True
  | S j => first_segments P C j /\ (forall c, goal P C (Joint j) c) /\ (forall c, goal P C (Piece j) c)
  end.

Lemma every_clause (G : clause -> Prop) :
  G Trajectory -> G S0 -> G S1 -> G S2_1 -> G S2_2 -> G Spike -> G II -> G I_ -> G S3 -> G S4 -> G IV ->
  forall c, G c.
Proof. now destruct c. Qed.

Lemma trajectory_by_phases P C p : times_increase C -> in_range C p ->
  (forall ph, (index ph < count C)%nat -> goal P C ph Trajectory) -> trajectory P p (signal_of C p) (span C p).
Proof.
  intros T R G. destruct (T p R) as [N U]. split; [apply (time_lt C p U 0); lia |]. split; [| split].
  - intros t [A B]. destruct (covered C p _ t A B) as (ph & K & D). now apply (G ph K T p R).
  - exists (map (fun k => real (time_of C p k)) (seq 0 (count C))). intros t [A B] J.
    destruct (covered C p _ t A B) as ([k | k] & K & D); [| now apply (G _ K T p R)].
    destruct J. apply in_map_iff. exists k. simpl in *. rewrite D, in_seq. split; auto; lia.
  - intros d t (k & K & J)%just_covered. now apply (G (Piece k) K T p R).
Qed.

Theorem solves_by_phases P C : times_increase C -> first_segments P C (count C) -> solves_as_stated P C.
Proof.
  intros T H. split; [exact T |]. intros p R.
  assert (G : forall ph, (index ph < count C)%nat -> forall c, goal P C ph c).
  { intros ph. rewrite <- in_phases_before. induction (count C); simpl in *; intuition (subst; auto). }
  split; [apply trajectory_by_phases; auto |]. intros t [A B].
  destruct (covered C p _ t A B) as (ph & K & D). specialize (G ph K).
  split; [apply (G S0) | apply (G S1) | apply (G S2_1) | apply (G S2_2) | apply (G Spike) | apply (G II)
         | apply (G I_) | apply (G S3) | apply (G S4) | apply (G IV)]; auto.
Qed.

Lemma solves_if_stated P C : solves_as_stated P C -> solves P C.
Proof. intros [T H]. split; [exact T |]. intros p R. eexists _, _. now apply H. Qed.
