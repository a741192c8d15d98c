(** For proofs by hand: a goal as a statement about real numbers, less what the library decides by itself. *)
From HydLa Require Export Certificates.

Fixpoint residue (c : cell) (a : condition) : condition :=
  match a with
  | Not a => match residue c a with Known v => Known (negb v) | r => Not r end
  | And a b =>
      match residue c a, residue c b with
      | Known true, r | r, Known true => r
      | Known false, _ | _, Known false => Known false
      | r, s => And r s
      end
  | Or a b =>
      match residue c a, residue c b with
      | Known false, r | r, Known false => r
      | Known true, _ | _, Known true => Known true
      | r, s => Or r s
      end
  | _ => match truth (start c) a with Some v => Known v | None => a end
  end.

Definition sign_is (S : signs) (r : R) : Prop :=
  match S with
  | Signs true false false => r < 0 | Signs true true false => r <= 0 | Signs false true false => r = 0
  | Signs true false true => r <> 0 | Signs false true true => r >= 0 | Signs false false true => r > 0
  | Signs true true true => True | Signs false false false => False
  end.

Fixpoint plainly (s : state) (a : condition) : Prop :=
  match a with
  | Known v => if v then True else False
  | Flag f => flag_holds (alone s) f
  | Sign e T => sign_is T (amount s e)
  | Not a => ~ plainly s a
  | And a b => plainly s a /\ plainly s b
  | Or a b => plainly s a \/ plainly s b
  end.

Lemma plainly_valid s a : plainly s a <-> valid (alone s) a.
Proof.
  induction a as [[] | | e [[] [] []] | | |]; simpl; try tauto; try easy; unfold has; simpl;
    (split; [intros; destruct (Rtotal_order (amount s e) 0) as [| []]; auto; lra | intuition (discriminate || lra)]).
Qed.

Lemma residue_valid w c a : in_cell (instant w) c -> valid w (residue c a) <-> valid w a.
Proof.
  intros B%on_start. induction a as [| | | a IH | a IHa b IHb | a IHa b IHb]; cbn [residue].
  1-3: destruct truth as [[] |] eqn:H; try apply (truth_sound _ _ _ B) in H; now split.
  - cbn [valid]. rewrite <- IH. clear. destruct (residue c a) as [[] | | | | |]; simpl; intuition discriminate.
  - cbn [valid]. rewrite <- IHa, <- IHb. clear.
    destruct (residue c a) as [[] | | | | |], (residue c b) as [[] | | | | |]; simpl; intuition discriminate.
  - cbn [valid]. rewrite <- IHa, <- IHb. clear.
    destruct (residue c a) as [[] | | | | |], (residue c b) as [[] | | | | |]; simpl; intuition discriminate.
Qed.

Definition claim_of (P : program) (C : candidate) (ph : phase) (which : clause) : option condition :=
  match which with
  | S1 => Some (s1_claim P C ph) | Spike => Some (spike_claim P C ph) | S3 => Some (s3_claim P C ph)
  | S4 => Some (s4_claim P C ph) | IV => Some (iv_claim P C ph) | _ => None
  end.

Definition since (C : candidate) (k : nat) (S : signs) : condition :=
  match time_term C k with Some e => if constant e then Sign (Sub Time e) S else Known true | None => Known true end.

(** The range of the parameters, and the times of the phase. *)
Definition setting (C : candidate) (ph : phase) : condition :=
  And (every (given C) (fun g =>
         match g with
         | Test r a b =>
             if constant a &&& constant b then If (And (defined a) (defined b))
               (Sign (Sub a b) (signs_for r)) else Known true
         | _ => Known true
         end))
      match ph with Joint k => since C k null | Piece k => And (since C k above) (since C (S k) below) end.

Lemma setting_valid C p ph t : in_range C p -> during C p ph t -> times_increase C -> (index ph < count C)%nat ->
  valid (alone (blank p t)) (setting C ph).
Proof.
  intros G D T K. split.
  - apply valid_every. intros [r a b | | |] I; try easy. case_if H; [apply lazy_and in H as [] | easy].
    apply valid_if. intros [A%valid_defined B%valid_defined]. apply has_relation, (given_sound C); auto.
  - assert (S : forall k S, time_of C p k <> m_infty -> (forall r : R, time_of C p k = r -> has S (t - r)) ->
                valid (alone (blank p t)) (since C k S)).
    { unfold since, time_of. intros k S. destruct time_term as [e |]; [| easy]. destruct (constant e) eqn:X; [| easy].
      rewrite (eval_constant _ (blank p t)) by auto. destruct eval eqn:Y; [| easy]. intros _ H. simpl.
      rewrite (eval_amount _ _ _ Y). now apply H. }
    destruct (time_finite C p (proj2 (T p G)) _ K) as (r & F & _). destruct ph as [k | k]; cbn [during index] in *.
    + apply S; rewrite D; [easy |]. intros ? [= <-]. now apply (has_relation Equal).
    + destruct D as [L U]. split; apply S; try (now rewrite F); try (now intros N; rewrite N in U);
        intros u N; rewrite N in *; [apply (has_relation Greater), L | apply (has_relation Less), U].
Qed.

Definition problem (P : program) (C : candidate) (A : atlas) (ph : phase) (which : clause) :=
  let c := cell_of C A ph in
  if (index ph <? count C)%nat &&& transparent C c ph
  then option_map (fun claim => (residue [] (setting C ph), residue c claim)) (claim_of P C ph which) else None.

Theorem by_arithmetic P C A ph which known wanted : problem P C A ph which = Some (known, wanted) ->
  (forall p t, plainly (blank p t) known -> plainly (blank p t) wanted) -> goal P C ph which.
Proof.
  unfold problem. cbv zeta. case_if H; [apply lazy_and in H as [K%Nat.ltb_lt X] | easy].
  destruct claim_of as [claim |] eqn:W; [cbn [option_map] | easy]. intros Y H T p G. pose proof (proj2 (T p G)) as U.
  assert (known = residue [] (setting C ph) /\ wanted = residue (cell_of C A ph) claim) as [-> ->] by (split;
    congruence).
  assert (V : forall t, during C p ph t -> valid (alone (blank p t)) claim).
  { intros t D. apply (residue_valid _ (cell_of C A ph)); [now apply cell_of_sound |].
    apply plainly_valid, H, plainly_valid, residue_valid; [constructor | now apply setting_valid]. }
  pose proof (fun t D => view_in_cell C A p ph t (instant (alone (blank p t))) T G K D X eq_refl eq_refl) as Shown.
  cbv zeta. destruct which; try easy; injection W as <-; intros t D;
    [eapply s1_sound | eapply spike_sound | eapply s3_sound | eapply s4_sound | eapply iv_sound]; eauto.
Qed.

(** The same modules with no state, so that R7 makes no comparison false. *)
Definition stateless (P : program) : program := {| components := []; bodies := bodies P; priorities := priorities P |}.

Lemma satisfied_if_real P s f :
  (forall c, In c (components P) -> snd c = 0%nat -> is_state P c -> current s c <> None) ->
  satisfied (stateless P) s f -> satisfied P s f.
Proof.
  intros H. induction f; cbn [satisfied]; try tauto. intros [| [_ K]]; [now left | right; split; auto].
  intros (c & I & Z & S & _ & N). now apply (H c).
Qed.

Definition states_are_real (P : program) (C : candidate) (ph : phase) : condition :=
  every (filter (fun c => (snd c =? 0)%nat &&& among_states P c) (components P))
    (fun c => defined (at_point (view_of C ph) c)).

Definition states_problem (P : program) (C : candidate) (A : atlas) (ph : phase) :=
  let c := cell_of C A ph in
  if (index ph <? count C)%nat &&& transparent C c ph
  then Some (residue [] (setting C ph), residue c (states_are_real P C ph)) else None.

Theorem s1_of_real_states P C A ph known wanted : states_problem P C A ph = Some (known, wanted) ->
  (forall p t, plainly (blank p t) known -> plainly (blank p t) wanted) ->
  goal (stateless P) C ph S1 -> goal P C ph S1.
Proof.
  unfold states_problem. cbv zeta. case_if H; [apply lazy_and in H as [K%Nat.ltb_lt X] | easy].
  intros Y H W T p G. cbv zeta. intros t D m I M f F.
  assert (known = residue [] (setting C ph) /\ wanted = residue (cell_of C A ph) (states_are_real P C ph))
    as [-> ->] by (split; congruence).
  apply satisfied_if_real; [| exact (W T p G t D m I M f F)].
  assert (V : valid (alone (blank p t)) (states_are_real P C ph)).
  { apply (residue_valid _ (cell_of C A ph)); [now apply cell_of_sound |].
    apply plainly_valid, H, plainly_valid, residue_valid; [constructor | now apply setting_valid]. }
  intros c J Z S%among_states_iff.
  rewrite <- (shows_point _ _ _ (view_in_cell C A p ph t (instant (alone (blank p t))) T G K D X eq_refl eq_refl)).
  apply valid_defined, (proj1 (valid_every _ _ _) V), filter_In. now rewrite Z, S.
Qed.

Definition no_hints : atlas := Build_atlas [] [].

Ltac as_reals := cbn [plainly sign_is amount meaning number eval blank now parameters].

(** Leaves [forall p t, setting -> claim], where [p 0], [p 1], ... are the parameters. If the states are
    plainly real, the claim is without R7, which would repeat that beside each comparison. *)
Tactic Notation "to_arithmetic" constr(A) :=
  try lazymatch goal with |- goal _ _ _ S1 =>
    eapply (s1_of_real_states _ _ A); [vm_compute; reflexivity | as_reals; intros; repeat split; nra |]
  end;
  eapply (by_arithmetic _ _ A); [vm_compute; reflexivity |]; as_reals.

Tactic Notation "to_arithmetic" := to_arithmetic no_hints.
