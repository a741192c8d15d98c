(** What a formula says about one instant. *)
From HydLa Require Export Syntax.

(** All that a formula can see of a trajectory at one time. *)
Record state := {
  parameters : nat -> R;
  now : R;
  current : component -> value;
  limits : side -> component -> value
}.

(** A state with no variables, for terms in time and parameters alone. *)
Definition blank (p : nat -> R) (t : R) : state := Build_state p t (fun _ => None) (fun _ _ => None).

Definition domain (f : function) (r : R) : Prop :=
  match f with
  | Inv => r <> 0 | Sqrt => r >= 0 | Log => r > 0 | Asin | Acos => r * r <= 1
  | _ => True
  end.

Definition meaning (f : function) (r : R) : R :=
  match f with
  | Neg => - r | Inv => / r | Pow n => r ^ n | Sqrt => sqrt r | Exp => exp r | Log => ln r
  | Sin => sin r | Cos => cos r | Asin => asin r | Acos => acos r | Atan => atan r
  | Abs => Rabs r | Floor => IZR (Int_part r)
  end.

Definition power (a b : R) : value :=
  if Rlt_dec 0 a then Some (Rpower a b)
  else if Req_EM_T b (IZR (Int_part b)) then provided (a <> 0 \/ b >= 0) (powerRZ a (Int_part b))
  else provided (a = 0 /\ b > 0) 0.

Fixpoint eval (s : state) (e : term) : value :=
  let binary a b f := bind a (fun u => bind b (f u)) in
  match e with
  | Num n => Some (IZR n)
  | Bottom => None
  | Time => Some (now s)
  | Param i => Some (parameters s i)
  | Var c => current s c
  | Limit d c => limits s d c
  | Add a b => binary (eval s a) (eval s b) (fun u v => Some (u + v))
  | Mul a b => binary (eval s a) (eval s b) (fun u v => Some (u * v))
  | Power a b => binary (eval s a) (eval s b) power
  | Apply f a => bind (eval s a) (fun u => provided (domain f u) (meaning f u))
  | Root f a b => binary (eval s a) (eval s b) (fun low high =>
      the (unique (fun u => low <= u <= high /\ eval (blank (parameters s) u) f = Some 0)))
  end.

(** R6: at time 0, a comparison with a left limit is not evaluated. *)
Definition too_early (s : state) (a b : term) : Prop := now s = 0 /\ has_left_limit a b = true.

Fixpoint is_true (s : state) (g : guard) : Prop :=
  match g with
  | Test r a b => (too_early s a b /\ r = Unequal) \/ (~ too_early s a b /\ holds r (eval s a) (eval s b))
  | Conj g h => is_true s g /\ is_true s h
  | Disj g h => is_true s g \/ is_true s h
  | Negate g => ~ is_true s g
  end.

Definition continuous_from (s : state) (d : side) (c : component) : Prop :=
  same_real (current s c) (limits s d c).

(** R8: a component is a state if it is not the highest of its variable. *)
Definition is_state (P : program) (c : component) : Prop := In (derivative c) (components P).

(** R7: outside guards, a comparison is false if it mentions a variable that is a state and is ⊥. *)
Definition undefined (P : program) (s : state) (f : formula) : Prop :=
  exists c, In c (components P) /\ snd c = 0%nat /\ is_state P c /\ mentions f c = true /\ current s c = None.

(** Of [Always f], this instant sees [f]. The store carries it to the later ones. *)
Fixpoint satisfied (P : program) (s : state) (f : formula) : Prop :=
  match f with
  | Compare r a b => too_early s a b \/ (~ undefined P s f /\ holds r (eval s a) (eval s b))
  | Both f g => satisfied P s f /\ satisfied P s g
  | Implies g f => is_true s g -> satisfied P s f
  | Always f => satisfied P s f
  | Continuous d c => continuous_from s d c
  end.
