(** The ball has one run, and the ball with priorities is equivalent to the flat one: for all time. *)
From HydLa Require Export Ball.

Section Laws.
Variables (h g e : R) (p : nat -> R).
Notation bounces := (bounces h g e p).

Definition agree (x z : signal) (t : R) : Prop := forall c, In c axes -> x c t = z c t.

Lemma flies_on z tau t : bounces z tau -> within_span tau t ->
  exists a b, z y t = Some a /\ z y' t = Some b /\ just Right t (follows g z t a b).
Proof.
  intros B T. destruct (bounces_arc _ _ _ _ _ _ Right t B (just_within _ _ T)) as (a & b & F). exists a, b.
  destruct (follows_start _ _ _ _ _ _ F) as (X & Y & _).
  destruct (proj1 (proj2 B) t T) as [(? & ? & _ & _ & L & _) | (? & _ & L & _)]; unfold leaves in L; simpl in L;
    intuition congruence.
Qed.

Lemma lawful_determined s r : lawful h g e s -> lawful h g e r -> now s = now r ->
  (now s <> 0 -> limits s Left y = limits r Left y /\ limits s Left y' = limits r Left y') ->
  forall c, In c axes -> current s c = current r c.
Proof.
  intros [(a & b & ? & A & (? & ? & _) & ?) | (v & (? & ? & ? & ?) & (? & ? & _) & ?)]
         [(a' & b' & ? & A' & (? & ? & _) & ?) | (v' & (? & ? & ? & ?) & (? & ? & _) & ?)] T L c I.
  - assert (a = a' /\ b = b') as [] by (unfold arrives in *; intuition congruence). each_of I; congruence.
  - enough (a = 0) by lra. unfold arrives in A. intuition congruence.
  - enough (a' = 0) by lra. unfold arrives in A'. intuition congruence.
  - assert (v = v') by (intuition congruence). each_of I; congruence.
Qed.

Lemma bounces_unique x tau z sigma t :
  bounces x tau -> bounces z sigma -> within_span tau t -> within_span sigma t -> agree x z t.
Proof.
  intros X Z T S. apply induction_on_time; [apply T |]. intros u U Before.
  pose proof (within_earlier _ _ _ T U) as Tu. pose proof (within_earlier _ _ _ S U) as Su.
  assert (A : agree x z u).
  { refine (lawful_determined (state_at p x u) (state_at p z u) _ _ eq_refl _); [now apply X | now apply Z |].
    intros N. simpl in N. rewrite !left_limit by auto.
    split; apply limit_ext, just_earlier; try lra; intros v V; now apply Before; auto. }
  split; auto. destruct (flies_on x tau u X Tu) as (a & b & X1 & X2 & F),
    (flies_on z sigma u Z Su) as (a' & b' & ? & ? & F').
  rewrite A in X1, X2 by auto. assert (a' = a /\ b' = b) as [-> ->] by (split; congruence).
  apply (just_imp _ _ _ _ (just_both _ _ _ _ F F')). intros v [V V'] c I. now rewrite V, V'.
Qed.

Lemma first_fall z tau t : 0 < g -> bounces z tau -> within_span tau t -> g * (t * t) < 2 * h -> follows g z 0 h 0 t.
Proof.
  intros G B T L. apply induction_on_time; [apply T |]. intros u U Before. pose proof (within_earlier _ _ _ T U) as W.
  assert (Up : 0 < parabola g 0 h 0 0 u) by (assert (u * u <= t * t) by nra; simpl; nra).
  assert (Lefts : u <> 0 -> forall c, In c axes -> limits (state_at p z u) Left c = Some (parabola g 0 h 0 (snd c) u)).
  { intros N c I. rewrite left_limit by auto. apply follows_limit, I. apply just_earlier; auto; lra. }
  assert (F : follows g z 0 h 0 u).
  { destruct (proj1 (proj2 B) u W) as [(a & b & _ & A & (Y & V & _) & Gr) | (v & (N & _ & A & _) & _)].
    - assert (a = parabola g 0 h 0 0 u /\ b = parabola g 0 h 0 1 u) as [-> ->]; [| intros c I; now each_of I].
      destruct A as [(Z & -> & -> & _) | (N & A & A')]; [simpl in *; subst; split; ring |].
      rewrite Lefts in A, A' by auto. now injection A as <-; injection A' as <-.
    - rewrite Lefts in A by auto. injection A. simpl in Up. lra. }
  split; auto. destruct (flies_on z tau u B W) as (a & b & Y & V & X). rewrite F in Y, V by auto.
  injection Y as <-. injection V as <-. apply (just_imp _ _ _ _ X). intros v Fv c I. rewrite Fv by auto.
  each_of I; simpl; f_equal; field.
Qed.

End Laws.

Theorem balls_have_the_same_solutions h g e how H G K how' H' G' K' :
  spelling h g e H G K -> spelling h g e H' G' K' ->
  forall p z tau, solution (ball how H G K) p z tau <-> solution (ball how' H' G' K') p z tau.
Proof. intros S S' p z tau. now rewrite !(solution_iff_bounces h g e). Qed.

Theorem balls_are_equivalent h g e how H G K how' H' G' K' observed :
  spelling h g e H G K -> spelling h g e H' G' K' -> equivalent observed (ball how H G K) (ball how' H' G' K').
Proof. intros S S'. apply equivalent_by_solutions; auto. now apply (balls_have_the_same_solutions h g e). Qed.

Theorem ball_is_unique h g e how H G K : spelling h g e H G K -> is_unique (ball how H G K).
Proof.
  intros Sp p x z tau sigma [X MX] [Z MZ] _.
  assert (A : forall t, within_span tau t -> within_span sigma t -> agree x z t).
  { intros t T S. destruct (real_beyond _ _ T) as (b & ? & ?), (real_beyond _ _ S) as (b' & ? & ?), T.
    apply (bounces_unique h g e p x b z b'); try (now split);
      apply (solution_iff_bounces h g e how H G K Sp); [apply X | apply Z]; auto; lra. }
  assert (W : forall a b t, Rbar_lt a b -> within_span a t ->
    within_span b t) by (intros a b t L []; split; eauto using Rbar_lt_trans).
  destruct (Rbar_total_order tau sigma) as [[L | <-] | L].
  - destruct MX. exists z, sigma. split; [| split]; auto. intros c t I T. symmetry. apply A; eauto.
  - split; auto. intros c t _ I _ T. split; [| intros _; now apply A].
    apply (just_imp _ _ _ _ (just_within _ _ T)). intros u U. now apply A.
  - destruct MZ. exists x, tau. split; [| split]; auto. intros c t I T. apply A; eauto.
Qed.

(** Shows [spelling] for terms with rational numbers. *)
Ltac spell :=
  split; [lra | split; reflexivity | repeat split | ..]; intros; cbn [eval];
  try match goal with V : _ = Some ?v |- context [limits ?s Left ?c] => rewrite (V : limits s Left c = Some v) end;
  repeat (cbn [bind domain meaning]; rewrite provided_yes by (cbn; lra)); cbn [bind meaning]; f_equal; field.

(** * The ball of the thesis's Example 2 *)

Definition thesis_ball (how : style) : program := ball how 10%term (-10)%term (-4 / 5 * prev y')%term.

Lemma thesis_spelling : spelling 10 10 (4 / 5) 10%term (-10)%term (-4 / 5 * prev y')%term.
Proof. spell. Qed.

Theorem ball_is_unique_to_its_first_bounce how p z tau t : solution (thesis_ball how) p z tau -> within_span tau t ->
  (t < sqrt 2 -> z y t = Some (10 - 5 * t ^ 2) /\ z y' t = Some (-10 * t) /\ z y'' t = Some (-10)) /\
  (t = sqrt 2 -> z y t = Some 0 /\ z y' t = Some (8 * t) /\ z y'' t = None).
Proof.
  intros B%(solution_iff_bounces _ _ _ _ _ _ _ thesis_spelling) T.
  pose proof (sqrt_sqrt 2 ltac:(lra)). pose proof (proj1 T). split; intros L.
  - rewrite !(first_fall 10 10 (4 / 5) p z tau t) by (auto; nra). simpl. repeat split; f_equal; field.
  - rewrite <- L in *. assert (Z : 0 < t) by nra.
    assert (Lefts : forall c, In c axes -> limits (state_at p z t) Left c = Some (parabola 10 0 10 0 (snd c) t)).
    { intros c I. rewrite left_limit by lra. apply follows_limit, I. apply just_earlier; auto. intros u U.
      apply (first_fall 10 10 (4 / 5) p z tau); auto; [lra | apply (within_earlier tau t); auto; lra | nra]. }
    destruct (proj1 (proj2 B) t T) as [(a & b & ? & [[N _] | (_ & A & _)] & _) |
      (v & (_ & _ & _ & A) & (Y & V & _) & G)];
      [simpl in N; lra | |]; rewrite Lefts in A by auto; injection A as <-; [nra |].
    simpl in Y, V, G. rewrite V. repeat split; auto. f_equal. field.
Qed.
