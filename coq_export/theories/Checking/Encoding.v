(** Guards and formulas as conditions, in a state that is described by terms. *)
From HydLa Require Export Enclosures Logic.

Definition in_domain (f : function) (a : term) : condition :=
  match f with
  | Inv => Sign a not_null
  | Sqrt => Sign a not_below
  | Log => Sign a above
  | Asin | Acos => Sign (Sub (Mul a a) (Num 1)) not_above
  | _ => Known true
  end.

Fixpoint defined (e : term) : condition :=
  match e with
  | Num _ | Time | Param _ => Known true
  | Bottom => Known false
  | Add a b | Mul a b => And (defined a) (defined b)
  | Apply f a => And (defined a) (in_domain f a)
  | Power a b => Or (And (And (defined a) (defined b)) (Sign a above)) (Flag (Defined e))
  | Root f a b => if isolates f a b a b then Known true else Flag (Defined e)
  | _ => Flag (Defined e)
  end.

(** [well_inside], of the terms that [image] puts for the arguments. *)
Fixpoint inner (image : term -> term) (e : term) : condition :=
  match e with
  | Add a b | Mul a b => And (inner image a) (inner image b)
  | Apply f a =>
      if constant a then Known true else
      And (inner image a)
          match f with Inv | Abs => Sign (image a) not_null | Sqrt | Log => Sign (image a) above | _ => Known true end
  | _ => Known true
  end.

Definition reals_in (S : signs) (a b : term) : condition := And (And (defined a) (defined b)) (Sign (Sub a b) S).

Definition related (r : relation) (a b : term) : condition :=
  match r with
  | Less | Greater => reals_in (signs_for r) a b
  | Unequal => Or (reals_in (signs_for r) a b) (Not (Iff (defined a) (defined b)))
  | _ => Or (reals_in (signs_for r) a b) (And (Not (defined a)) (Not (defined b)))
  end.

Section View.
Variable V : view.

Fixpoint guard_in (g : guard) : condition :=
  match g with
  | Test r a b =>
      if initial V &&& has_left_limit a b then Known (same_relation r Unequal)
      else related r (through V a) (through V b)
  | Conj g h => And (guard_in g) (guard_in h)
  | Disj g h => Or (guard_in g) (guard_in h)
  | Negate g => Not (guard_in g)
  end.

Definition continuity_in (d : side) (c : component) : condition := reals_in null (at_point V c) (beside V d c).

Definition undefined_in (P : program) (f : formula) : condition :=
  some (filter (fun c => (snd c =? 0)%nat &&& mentions f c &&& among_states P c) (components P))
    (fun c => Not (defined (at_point V c))).

Fixpoint formula_in (P : program) (f : formula) : condition :=
  match f with
  | Compare r a b =>
      if initial V &&& has_left_limit a b then Known true
      else And (Not (undefined_in P f)) (related r (through V a) (through V b))
  | Both f g => And (formula_in P f) (formula_in P g)
  | Implies g f => If (guard_in g) (formula_in P f)
  | Always f => formula_in P f
  | Continuous d c => continuity_in d c
  end.

Definition derivative_rule_in (P : program) (c : component) : condition :=
  if is_component P c &&& is_component P (derivative c) then
    Iff (defined (at_point V (derivative c)))
        (And (Or (Known (initial V)) (continuity_in Left c)) (continuity_in Right c))
  else Known true.

Definition no_spike_in (c : component) : condition :=
  if initial V ||| (snd c =? 0)%nat then Known true
  else If (defined (at_point V c)) (Or (continuity_in Left c) (continuity_in Right c)).

Definition bridged_in (c : component) : condition := reals_in null (beside V Left c) (beside V Right c).

End View.

Section Soundness.
Variable w : world.
Let s := instant w.

Lemma valid_domain f a : valid w (in_domain f a) <-> domain f (amount s a).
Proof.
  destruct f; simpl; try tauto.
  - apply (has_only Unequal).
  - apply (has_only AtLeast).
  - apply (has_only Greater).
  - apply (has_relation AtMost).
  - apply (has_relation AtMost).
Qed.

Lemma valid_defined e : valid w (defined e) <-> eval s e <> None.
Proof.
  induction e; try (simpl; fold s; intuition congruence); cbn [defined valid flag_holds]; fold s.
  1, 2: rewrite IHe1, IHe2; simpl; destruct (eval s e1), (eval s e2); simpl; intuition congruence.
  - rewrite IHe1, IHe2, (has_only Greater). split; auto. intros [[[A B] C] |]; auto. simpl in *.
    rewrite (eval_defined _ _ A), (eval_defined _ _ B). simpl. unfold power. destruct Rlt_dec; easy.
  - rewrite IHe, valid_domain. simpl. destruct (eval s e) eqn:H; simpl; [| tauto].
    rewrite (eval_amount _ _ _ H). unfold provided. destruct excluded_middle_informative; intuition congruence.
  - destruct isolates eqn:H; [| reflexivity]. now destruct (isolates_sound s _ _ _ _ _ H) as (r & -> & _).
Qed.

Lemma valid_inner image e : valid w (inner image e) -> well_inside (fun a => amount s (image a)) e.
Proof.
  induction e as [| | | | | | | | | f a IH |]; simpl; try tauto.
  destruct (constant a) eqn:K; [auto using well_inside_constant |].
  intros [I H]. split; auto. right.
  destruct f; try easy; first [apply (has_only Unequal), H | apply (has_only Greater), H].
Qed.

Lemma valid_reals_in S a b :
  valid w (reals_in S a b) <-> exists u v, eval s a = Some u /\ eval s b = Some v /\ has S (u - v).
Proof.
  simpl. rewrite !valid_defined. fold s. split.
  - intros [[A%eval_defined B%eval_defined] H]. eauto.
  - intros (u & v & A & B & H). now rewrite (eval_amount _ _ _ A), (eval_amount _ _ _ B), A, B.
Qed.

Lemma valid_same_real a b : valid w (reals_in null a b) <-> same_real (eval s a) (eval s b).
Proof.
  rewrite valid_reals_in. setoid_rewrite (has_relation Equal). split.
  - now intros (u & v & -> & -> & ->).
  - intros [A <-]. destruct (eval s a) as [u |]; [now exists u, u | tauto].
Qed.

Lemma valid_related r a b : valid w (related r a b) <-> holds r (eval s a) (eval s b).
Proof.
  assert (H : valid w (reals_in (signs_for r) a b) <->
              match eval s a, eval s b with Some u, Some v => holds r (Some u) (Some v) | _, _ => False end).
  { rewrite valid_reals_in. setoid_rewrite has_relation. split.
    - now intros (u & v & -> & -> & ?).
    - destruct (eval s a), (eval s b); eauto; tauto. }
  assert (D : forall e, valid w (defined e) <-> if eval s e then True else False)
    by (intros e; rewrite valid_defined; now destruct (eval s e)).
  pose proof (D a) as A. pose proof (D b) as B. clear D.
  destruct r; unfold related; cbn [valid Iff If]; destruct (eval s a), (eval s b); cbn [holds] in *; tauto.
Qed.

Variables (V : view) (r : state).
Hypothesis shown : shows s V r.

Lemma early_in a b : if initial V &&& has_left_limit a b then too_early r a b else ~ too_early r a b.
Proof.
  unfold too_early. pose proof (shows_initial _ _ _ shown).
  destruct (initial V), has_left_limit; intuition congruence.
Qed.

Lemma valid_guard g : valid w (guard_in V g) <-> is_true r g.
Proof.
  induction g as [q a b | | |]; simpl; try tauto. pose proof (early_in a b).
  destruct (initial V &&& has_left_limit a b).
  - simpl. rewrite same_relation_eq. tauto.
  - rewrite valid_related, !(eval_through _ _ _ _ shown). tauto.
Qed.

Lemma valid_continuity d c : valid w (continuity_in V d c) <-> continuous_from r d c.
Proof.
  unfold continuity_in. now rewrite valid_same_real, (shows_point _ _ _ shown), (shows_beside _ _ _ shown).
Qed.

Lemma valid_undefined P f : valid w (undefined_in V P f) <-> undefined P r f.
Proof.
  unfold undefined_in. rewrite valid_some. split; intros [c H]; exists c; revert H; cbn [valid];
    rewrite filter_In, !lazy_and, Nat.eqb_eq, among_states_iff, valid_defined, (shows_point _ _ _ shown);
    destruct (current r c); intuition congruence.
Qed.

Lemma valid_formula {P} f : valid w (formula_in V P f) <-> satisfied P r f.
Proof.
  induction f as [q a b | | g | |]; try apply valid_continuity; simpl; rewrite ?valid_guard; try tauto.
  pose proof (early_in a b). destruct (initial V &&& has_left_limit a b); [simpl; tauto |]. cbn [valid].
  rewrite valid_undefined, valid_related, !(eval_through _ _ _ _ shown). tauto.
Qed.

Lemma valid_derivative_rule P : (forall c, valid w (derivative_rule_in V P c)) <-> derivative_rule P r.
Proof.
  assert (H : forall c, valid w (derivative_rule_in V P c) <->
    (In c (components P) -> In (derivative c) (components P) ->
     (current r (derivative c) <> None <-> continuous_in r c))).
  { intros c. unfold derivative_rule_in, continuous_in. rewrite <- !is_component_in.
    destruct (is_component P c), (is_component P (derivative c)); try now simpl.
    rewrite valid_iff. cbn [valid].
    rewrite valid_defined, !valid_continuity, (shows_point _ _ _ shown), (shows_initial _ _ _ shown). tauto. }
  now setoid_rewrite H.
Qed.

Lemma valid_no_spike P : (forall c, In c (components P) -> valid w (no_spike_in V c)) <-> no_spike P r.
Proof.
  assert (H : forall c, valid w (no_spike_in V c) <->
    (now r <> 0 -> snd c <> O -> current r c <> None -> continuous_from r Left c \/ continuous_from r Right c)).
  { intros c. unfold no_spike_in. rewrite <- (shows_initial _ _ _ shown).
    destruct (initial V); [simpl; tauto |]. destruct (Nat.eqb_spec (snd c) 0); [simpl; tauto |].
    rewrite valid_if. cbn [valid]. rewrite valid_defined, !valid_continuity, (shows_point _ _ _ shown).
    intuition discriminate. }
  setoid_rewrite H. unfold no_spike. split; auto.
Qed.

Lemma valid_bridged c : valid w (bridged_in V c) <-> bridged r c.
Proof. unfold bridged_in. now rewrite valid_same_real, !(shows_beside _ _ _ shown). Qed.

End Soundness.
