(** Terms that are smooth wherever their variables are: their derivatives and their limits. *)
From HydLa Require Export Terms.

Definition has_derivative (f : function) : bool :=
  match f with Asin | Acos | Atan | Floor => false | _ => true end.

(** The open set on which the function is smooth. *)
Definition smooth_on (f : function) (r : R) : Prop :=
  match f with Inv | Abs => r <> 0 | Sqrt | Log => r > 0 | _ => True end.

(** [allowed] tells which components may occur. *)
Fixpoint regular (allowed : component -> bool) (e : term) : bool :=
  constant e |||
  match e with
  | Time => true
  | Var c | Limit _ c => allowed c
  | Add a b | Mul a b => regular allowed a &&& regular allowed b
  | Apply f a => has_derivative f &&& regular allowed a
  | _ => false
  end.

Definition regular_in_time : term -> bool := regular (fun _ => false).

(** Each argument that varies lies where its function is smooth. *)
Fixpoint well_inside (size : term -> R) (e : term) : Prop :=
  match e with
  | Add a b | Mul a b => well_inside size a /\ well_inside size b
  | Apply f a => well_inside size a /\ (constant a = true \/ smooth_on f (size a))
  | _ => True
  end.

Definition outer_slope (f : function) (a : term) : term :=
  match f with
  | Pow n => Mul (Num (Z.of_nat n)) (Apply (Pow (pred n)) a)
  | Inv => Apply Neg (Apply (Pow 2) (Apply Inv a))
  | Sqrt => Mul (Apply Inv (Num 2)) (Apply Inv (Apply Sqrt a))
  | Abs => Mul (Apply Abs a) (Apply Inv a)
  | Exp => Apply Exp a
  | Log => Apply Inv a
  | Sin => Apply Cos a
  | Cos => Apply Neg (Apply Sin a)
  | _ => Num (-1)
  end.

Fixpoint slope (e : term) : term :=
  if constant e then Num 0 else
  match e with
  | Time => Num 1
  | Var c | Limit _ c => Var (derivative c)
  | Add a b => Add (slope a) (slope b)
  | Mul a b => Add (Mul (slope a) b) (Mul a (slope b))
  | Apply f a => Mul (slope a) (outer_slope f a)
  | _ => Num 0
  end.

Lemma regular_induction allowed (A : term -> Prop) :
  (forall e, constant e = true -> A e) -> A Time ->
  (forall c, allowed c = true -> A (Var c)) -> (forall d c, allowed c = true -> A (Limit d c)) ->
  (forall a b, constant (Add a b) = false -> regular allowed a = true -> regular allowed b = true ->
     A a -> A b -> A (Add a b) /\ A (Mul a b)) ->
  (forall f a, constant a = false -> has_derivative f = true -> regular allowed a = true -> A a -> A (Apply f a)) ->
  forall e, regular allowed e = true -> A e.
Proof.
  intros K T V L B U. induction e; intros H; auto; cbn [regular] in H;
    destruct (constant _) eqn:C in H; auto; try discriminate; apply lazy_and in H as []; auto; apply B; auto.
Qed.

Lemma slope_constant e : constant e = true -> slope e = Num 0.
Proof. intros H. destruct e; cbn [slope]; now rewrite H. Qed.

Lemma well_inside_constant size e : constant e = true -> well_inside size e.
Proof. induction e; simpl; rewrite ?lazy_and; tauto. Qed.

Lemma regular_slope e : regular_in_time e = true -> regular_in_time (slope e) = true.
Proof.
  unfold regular_in_time. revert e. apply regular_induction; auto; try discriminate.
  - intros e ->%slope_constant. reflexivity.
  - intros a b C A B A' B'. simpl in C. simpl. rewrite C. simpl. rewrite A, B, A', B'.
    now repeat match goal with |- context [constant ?e] => destruct (constant e) end.
  - intros f a C F A A'. simpl. rewrite C. simpl. rewrite A'.
    destruct f; try discriminate; simpl; rewrite ?A;
      now repeat match goal with |- context [constant ?e] => destruct (constant e) end.
Qed.

Lemma well_inside_slope s e : well_inside (amount s) e -> well_inside (amount s) (slope e).
Proof.
  induction e as [| | | | | | | | | f a IH |]; cbn [slope]; destruct (constant _) eqn:C; try (simpl; tauto).
  simpl in C. intros [A [N | S]]; [congruence |]. split; auto.
  destruct f; simpl in *; intuition auto; right; try lra. now apply Rgt_not_eq, sqrt_lt_R0.
Qed.

Lemma outer_slope_sound f s a : has_derivative f = true -> smooth_on f (amount s a) ->
  is_derive (meaning f) (amount s a) (amount s (outer_slope f a)).
Proof.
  destruct f; try discriminate; intros _ S; unfold meaning; simpl in *; auto_derive; auto;
    rewrite <- ?INR_IZR_INZ; try (now field).
  - field. now apply Rgt_not_eq, sqrt_lt_R0.
  - field. lra.
  - destruct (Rdichotomy _ _ S); [rewrite sign_eq_m1, Rabs_left | rewrite sign_eq_1, Rabs_right]; try lra; now field.
Qed.

Lemma smooth_on_open f r : smooth_on f r -> locally r (smooth_on f).
Proof. destruct f; try (intros _; now apply filter_forall); apply open_neq || apply open_gt. Qed.

Lemma smooth_total f r : has_derivative f = true -> smooth_on f r ->
  provided (domain f r) (meaning f r) = Some (meaning f r).
Proof. intros F S. apply provided_yes. destruct f; simpl in *; easy || lra. Qed.

Section Path.
Variables (path : R -> state) (p : nat -> R) (allowed : component -> bool).
Hypothesis same_parameters : forall u, parameters (path u) = p.
Hypothesis timed : forall u, now (path u) = u.

Let differentiates (t : R) (e : term) := is_derive (fun u => amount (path u) e) t (amount (path t) (slope e)).

Lemma slope_sound t :
  (forall c, allowed c = true -> differentiates t (Var c) /\ forall d, differentiates t (Limit d c)) ->
  forall e, regular allowed e = true -> well_inside (amount (path t)) e -> differentiates t e.
Proof.
  intros leaves. refine (regular_induction _ _ _ _ _ _ _ _);
    [| | intros c H _; exact (proj1 (leaves c H)) | intros d c H _; exact (proj2 (leaves c H) d) | |];
    unfold differentiates.
  - intros e C _. rewrite slope_constant by auto.
    apply (is_derive_ext (fun _ => amount (path t) e)); [| apply @is_derive_const].
    intros u. apply amount_constant; congruence.
  - intros _. apply (is_derive_ext (fun u => u)); [intros u; simpl; auto | apply @is_derive_id].
  - intros a b C _ _ A B. simpl in C. simpl. rewrite C. split; intros [A'%A B'%B].
    + exact (is_derive_plus _ _ _ _ _ A' B').
    + exact (is_derive_mult _ _ _ _ _ A' B' Rmult_comm).
  - intros f a C F _ A [A'%A [N | S]]; [congruence |]. simpl. rewrite C.
    exact (is_derive_comp (meaning f) _ _ _ _ (outer_slope_sound f (path t) a F S) A').
Qed.

(** In the state [s], the view [V] gives the limits of the variables. *)
Lemma tends_regular d s V : parameters s = p ->
  let converges e l := tends d (now s) (fun u => eval (path u) e) l in
  (forall c l, allowed c = true ->
     (eval s (at_point V c) = Some l -> converges (Var c) l) /\
     forall d, eval s (beside V d c) = Some l -> converges (Limit d c) l) ->
  forall e, regular allowed e = true -> forall l, eval s (through V e) = Some l ->
    well_inside (fun a => amount s (through V a)) e ->
    converges e l /\ just d (now s) (fun u => well_inside (amount (path u)) e).
Proof.
  intros S converges leaves. refine (regular_induction _ _ _ _ _ _ _ _);
    try (intros; split; [now apply leaves | now apply just_all]); unfold converges.
  - intros e C l. replace (through V e) with e.
    + intros L _. split; [| apply just_all; intros; now apply well_inside_constant].
      apply (tends_continuous _ _ _ (fun _ => l)); [apply continuous_const |].
      apply just_all. intros u. rewrite <- L. apply eval_constant; congruence.
    + clear - C. induction e; simpl in *; try easy; try apply lazy_and in C as []; f_equal; auto.
  - intros l [= <-] _. split; [| now apply just_all].
    apply (tends_continuous _ _ _ (fun u => u)); [apply continuous_id |]. apply just_all. simpl. congruence.
  - intros a b _ _ _ A B. simpl.
    destruct (eval s (through V a)) as [u |], (eval s (through V b)) as [v |]; split;
      intros l [= <-] [[]%(A u eq_refl) []%(B v eq_refl)]; (split; [| now apply just_both]);
      apply tends_map2; auto; [apply (filterlim_plus u v) | apply (filterlim_mult u v)].
  - intros f a C F _ A l. simpl. destruct (eval s (through V a)) as [u |] eqn:U; [simpl | discriminate].
    rewrite (eval_amount _ _ _ U). intros [_ <-]%provided_some [[T I]%(A u eq_refl) [N | O]]; [congruence |].
    pose proof (tends_within _ _ _ _ _ T (smooth_on_open f u O)) as W. split.
    + apply (tends_ext _ _ (fun v => option_map (meaning f) (eval (path v) a))).
      * apply (just_imp _ _ _ _ W). intros v (r & -> & ?). symmetry. now apply smooth_total.
      * apply (tends_map _ _ (fun u => eval (path u) a)); auto; [| now intros v r ->].
        eapply derive_continuous, (outer_slope_sound f (blank p u) Time F O).
    + apply just_both; auto. apply (just_imp _ _ _ _ W). intros v (r & ->%eval_amount & ?). auto.
Qed.

End Path.

(** Well inside the domains, ⊥ can only come from a constant. *)
Lemma regular_bottom p u v e : regular_in_time e = true -> well_inside (amount (blank p u)) e ->
  eval (blank p u) e = None -> eval (blank p v) e = None.
Proof.
  revert e. refine (regular_induction _ _ _ _ _ _ _ _); try discriminate.
  - intros e C _ <-. now apply eval_constant.
  - intros a b _ _ _ A B. simpl.
    destruct (eval (blank p u) a), (eval (blank p u) b); split; try discriminate; intros [] _;
      rewrite ?A, ?B by auto; auto; now destruct (eval _ a).
  - intros f a C F _ A [I [N | S]]; [congruence |]. simpl.
    destruct (eval (blank p u) a) eqn:U; [simpl | now rewrite A].
    rewrite (eval_amount _ _ _ U) in S. now rewrite smooth_total.
Qed.

Lemma amount_closed p t e : amount (blank p t) (closed e) = amount (blank p t) e.
Proof.
  pose proof (f_equal number (eval_closed (blank p t) e)) as H. induction e; try exact H; simpl; f_equal;
    auto using (fun e => f_equal number (eval_closed (blank p t) e)).
Qed.

Lemma limit_regular p d t e : regular_in_time e = true -> well_inside (amount (blank p t)) e ->
  limit d t (fun u => eval (blank p u) e) = eval (blank p t) e.
Proof.
  intros H I. destruct (eval (blank p t) e) eqn:L.
  - apply limit_some. rewrite <- (eval_closed (blank p t)) in L.
    refine (proj1 (tends_regular (blank p) p _ (fun _ => eq_refl) (fun _ =>
      eq_refl) d (blank p t) _ eq_refl _ e H r L _));
      [easy |]. rewrite <- (functional_extensionality _ _ (amount_closed p t)) in I. exact I.
  - apply limit_bottom, just_all. intros u. eapply regular_bottom; eauto.
Qed.
