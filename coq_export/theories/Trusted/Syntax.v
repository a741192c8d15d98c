(** HydLa programs, after definitions and lists have been expanded. *)
From HydLa Require Export Values.

(** A variable's number, and the order of the derivative. *)
Definition component := (nat * nat)%type.
Definition derivative (c : component) : component := (fst c, S (snd c)).

Inductive function :=
  Neg | Inv | Pow (n : nat) | Sqrt | Exp | Log | Sin | Cos | Asin | Acos | Atan | Abs | Floor.

Inductive term :=
  | Num (n : Z)
  | Bottom
  | Time
  | Param (i : nat)
  | Var (c : component)
  | Limit (d : side) (c : component)  (** programs use only the left one, [x-] *)
  | Add (a b : term)
  | Mul (a b : term)
  | Power (a b : term)
  | Apply (f : function) (a : term)
  | Root (f low high : term).  (** the only zero of [f], where [Time] names the unknown *)

Inductive guard :=
  | Test (r : relation) (a b : term)
  | Conj (g h : guard)
  | Disj (g h : guard)
  | Negate (g : guard).

Inductive formula :=
  | Compare (r : relation) (a b : term)
  | Both (f g : formula)
  | Implies (g : guard) (f : formula)
  | Always (f : formula)
  | Continuous (d : side) (c : component).  (** in stores only *)

(** A conjunction is the set of its parts. *)
Fixpoint parts (f : formula) : list formula :=
  match f with Both f g => parts f ++ parts g | _ => [f] end.

Fixpoint subformulas (f : formula) : list formula :=
  f :: match f with
       | Both g h => subformulas g ++ subformulas h
       | Implies _ g | Always g => subformulas g
       | _ => []
       end.

Fixpoint occurs (leaf : term -> bool) (e : term) : bool :=
  match e with
  | Add a b | Mul a b | Power a b | Root _ a b => occurs leaf a || occurs leaf b
  | Apply _ a => occurs leaf a
  | _ => leaf e
  end.

Definition has_left_limit (a b : term) : bool :=
  let leaf e := match e with Limit Left _ => true | _ => false end in occurs leaf a || occurs leaf b.

(** Only comparisons mention. Mentioning [x''] mentions [x'] and [x]; [x-] mentions nothing. *)
Definition mentions (f : formula) (c : component) : bool :=
  let leaf e := match e with Var d => (fst c =? fst d)%nat && (snd c <=? snd d)%nat | _ => false end in
  match f with Compare _ a b => occurs leaf a || occurs leaf b | _ => false end.

Fixpoint tests (g : guard) : list (relation * term * term) :=
  match g with
  | Test r a b => [(r, a, b)]
  | Conj g h | Disj g h => tests g ++ tests h
  | Negate g => tests g
  end.

Fixpoint comparisons (f : formula) : list (relation * term * term) :=
  match f with
  | Compare r a b => [(r, a, b)]
  | Both f g => comparisons f ++ comparisons g
  | Implies g f => tests g ++ comparisons f
  | Always f => comparisons f
  | Continuous _ _ => []
  end.

(** A module is known by its place in [bodies]. A priority is a pair (weaker, stronger) of groups. *)
Record program := {
  components : list component;
  bodies : list formula;
  priorities : list (list nat * list nat)
}.

Definition modules (P : program) : list nat := seq 0 (length (bodies P)).
Definition body (P : program) (m : nat) : formula := nth m (bodies P) (Compare Equal (Num 0) (Num 0)).
