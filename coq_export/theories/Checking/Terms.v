(** Operations on terms: order, substitution, and evaluation without ⊥. *)
From HydLa Require Export Limits.

Notation Sub a b := (Add a (Apply Neg b)).

(** [andb] and [orb] that the virtual machine cuts short. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).
Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).

Ltac case_if H := match goal with |- context [if ?b then _ else _] => destruct b eqn:H end.

Lemma lazy_and (a b : bool) : a &&& b = true <-> a = true /\ b = true.
Proof. apply andb_true_iff. Qed.

Lemma lazy_or (a b : bool) : a ||| b = true <-> a = true \/ b = true.
Proof. apply orb_true_iff. Qed.

Notation "c 'andthen' d" := (match c with Eq => d | Lt => Lt | Gt => Gt end)
  (at level 60, right associativity).

Lemma andthen_eq c d : (c andthen d) = Eq -> c = Eq /\ d = Eq.
Proof. destruct c; auto; discriminate. Qed.

Definition function_code (f : function) : nat :=
  match f with
  | Neg => 0 | Inv => 1 | Sqrt => 2 | Exp => 3 | Log => 4 | Sin => 5 | Cos => 6 | Asin => 7
  | Acos => 8 | Atan => 9 | Abs => 10 | Floor => 11 | Pow n => 12 + n
  end.

Definition term_code (e : term) : nat :=
  match e with
  | Time => 0 | Param _ => 1 | Apply _ _ => 2 | Var _ => 3 | Limit Left _ => 4 | Limit Right _ => 5
  | Num _ => 6 | Add _ _ => 7 | Mul _ _ => 8 | Power _ _ => 9 | Root _ _ _ => 10 | Bottom => 11
  end.

Fixpoint term_order (e f : term) : comparison :=
  (term_code e ?= term_code f)%nat andthen
  match e, f with
  | Num m, Num n => (m ?= n)%Z
  | Param m, Param n => (m ?= n)%nat
  | Var c, Var d | Limit _ c, Limit _ d => (fst c ?= fst d)%nat andthen (snd c ?= snd d)%nat
  | Add a b, Add c d | Mul a b, Mul c d | Power a b, Power c d => term_order a c andthen term_order b d
  | Apply g a, Apply h b => (function_code g ?= function_code h)%nat andthen term_order a b
  | Root g a b, Root h c d => term_order g h andthen term_order a c andthen term_order b d
  | _, _ => Eq
  end.

Lemma term_order_eq e : forall f, term_order e f = Eq -> e = f.
Proof.
  assert (F : forall g h, function_code g = function_code h -> g = h)
    by (intros [] []; simpl; congruence).
  induction e as [| | | | [] | [] [] | | | | |]; intros [| | | | [] | [] [] | | | | |] H;
    try discriminate H; auto; simpl in H; repeat (apply andthen_eq in H as [? H]); repeat f_equal;
    auto using Z.compare_eq, Nat.compare_eq.
Qed.

Definition same_term (e f : term) : bool := match term_order e f with Eq => true | _ => false end.

Lemma same_term_eq e f : same_term e f = true -> e = f.
Proof. unfold same_term. destruct term_order eqn:H; try discriminate. auto using term_order_eq. Qed.

Lemma same_component_eq c d : same_component c d = true <-> c = d.
Proof.
  destruct c, d. unfold same_component. rewrite andb_true_iff, !Nat.eqb_eq. simpl. intuition congruence.
Qed.

Definition is_component (P : program) (c : component) : bool := existsb (same_component c) (components P).

Lemma is_component_in P c : is_component P c = true <-> In c (components P).
Proof.
  unfold is_component. rewrite existsb_exists. setoid_rewrite same_component_eq.
  split; [now intros (? & ? & ->) | eauto].
Qed.

Definition among_states (P : program) (c : component) : bool := is_component P (derivative c).

Lemma among_states_iff P c : among_states P c = true <-> is_state P c.
Proof. apply is_component_in. Qed.

Definition same_relation (r q : relation) : bool :=
  match r, q with
  | Less, Less | AtMost, AtMost | Equal, Equal | Unequal, Unequal | AtLeast, AtLeast
  | Greater, Greater => true
  | _, _ => false
  end.

Lemma same_relation_eq r q : same_relation r q = true <-> r = q.
Proof. destruct r, q; simpl; split; congruence. Qed.

Fixpoint same_guard (g h : guard) : bool :=
  match g, h with
  | Test r a b, Test q c d => same_relation r q &&& same_term a c &&& same_term b d
  | Conj a b, Conj c d | Disj a b, Disj c d => same_guard a c &&& same_guard b d
  | Negate a, Negate b => same_guard a b
  | _, _ => false
  end.

Lemma same_guard_eq g : forall h, same_guard g h = true -> g = h.
Proof.
  induction g; intros [] H; try discriminate H; simpl in H; rewrite ?lazy_and, ?same_relation_eq in H;
    f_equal; intuition auto using same_term_eq.
Qed.

Fixpoint same_formula (f g : formula) : bool :=
  match f, g with
  | Compare r a b, Compare q c d => same_relation r q &&& same_term a c &&& same_term b d
  | Both a b, Both c d => same_formula a c &&& same_formula b d
  | Implies a b, Implies c d => same_guard a c &&& same_formula b d
  | Always a, Always b => same_formula a b
  | Continuous Left c, Continuous Left d | Continuous Right c, Continuous Right d => same_component c d
  | _, _ => false
  end.

Lemma same_formula_eq f : forall g, same_formula f g = true -> f = g.
Proof.
  induction f as [| | | | []]; intros [| | | | []] H; try discriminate H; simpl in H;
    rewrite ?lazy_and, ?same_relation_eq, ?same_component_eq in H;
    f_equal; intuition auto using same_term_eq, same_guard_eq.
Qed.

Definition among (l : list formula) (f : formula) : bool := existsb (same_formula f) l.

Lemma among_in l f : among l f = true -> In f l.
Proof. intros (g & I & ->%same_formula_eq)%existsb_exists. exact I. Qed.

(** * Substitution *)

(** A state described by terms. *)
Record view := { initial : bool; at_point : component -> term; beside : side -> component -> term }.

Fixpoint through (V : view) (e : term) : term :=
  match e with
  | Var c => at_point V c
  | Limit d c => beside V d c
  | Add a b => Add (through V a) (through V b)
  | Mul a b => Mul (through V a) (through V b)
  | Power a b => Power (through V a) (through V b)
  | Apply f a => Apply f (through V a)
  | Root f a b => Root f (through V a) (through V b)
  | _ => e
  end.

(** Evaluated in [s], the terms of [V] give the state [r]. *)
Record shows (s : state) (V : view) (r : state) : Prop := {
  shows_parameters : parameters s = parameters r;
  shows_now : now s = now r;
  shows_initial : initial V = true <-> now r = 0;
  shows_point : forall c, eval s (at_point V c) = current r c;
  shows_beside : forall d c, eval s (beside V d c) = limits r d c
}.

Lemma eval_through s V r e : shows s V r -> eval s (through V e) = eval r e.
Proof. intros [A B _ C D]. induction e; simpl; rewrite ?A, ?B, ?IHe, ?IHe1, ?IHe2, ?IHe3; auto. Qed.

Definition closed (e : term) : term := through (Build_view false (fun _ => Bottom) (fun _ _ => Bottom)) e.

Lemma eval_closed s e : eval s (closed e) = eval (blank (parameters s) (now s)) e.
Proof. unfold closed. induction e; simpl; rewrite ?IHe, ?IHe1, ?IHe2, ?IHe3; auto. Qed.

(** Made of numbers and parameters. *)
Fixpoint constant (e : term) : bool :=
  match e with
  | Time | Var _ | Limit _ _ => false
  | Add a b | Mul a b | Power a b | Root _ a b => constant a &&& constant b
  | Apply _ a => constant a
  | _ => true
  end.

Lemma eval_constant s r e : constant e = true -> parameters s = parameters r -> eval s e = eval r e.
Proof.
  intros H A. induction e; simpl in *; try discriminate; try apply lazy_and in H as [];
    rewrite ?A, ?IHe, ?IHe2 by auto; try rewrite IHe1 by auto; rewrite ?IHe3 by auto; auto.
Qed.

(** * The real that a term stands for, with junk where it is ⊥ *)

Fixpoint amount (s : state) (e : term) : R :=
  match e with
  | Add a b => amount s a + amount s b
  | Mul a b => amount s a * amount s b
  | Apply f a => meaning f (amount s a)
  | _ => number (eval s e)
  end.

Lemma eval_amount s e : forall r, eval s e = Some r -> amount s e = r.
Proof.
  induction e; intros r H; try (unfold amount; now rewrite H); simpl in *.
  1, 2: destruct (eval s e1), (eval s e2); try discriminate; injection H as <-; f_equal; auto.
  destruct (eval s e); try discriminate. apply provided_some in H as [_ <-]. f_equal; auto.
Qed.

Lemma eval_defined s e : eval s e <> None -> eval s e = Some (amount s e).
Proof. destruct (eval s e) eqn:H; [now rewrite (eval_amount _ _ _ H) | tauto]. Qed.

Lemma amount_constant s r e : constant e = true -> parameters s = parameters r -> amount s e = amount r e.
Proof.
  intros H A. induction e; try (unfold amount; now rewrite (eval_constant s r)); simpl in *;
    try apply lazy_and in H as []; f_equal; auto.
Qed.
