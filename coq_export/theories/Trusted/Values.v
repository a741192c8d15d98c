(** Values with ⊥, their comparisons, and one-sided limits. *)
From Coq Require Export Reals List Bool ClassicalEpsilon.
Set Warnings "-ambiguous-paths".
From Coquelicot Require Export Coquelicot.
Export ListNotations.
Open Scope R_scope.

(** [None] is ⊥. Coq's own [/], [ln] and [Lim] return junk where HydLa has ⊥. *)
Definition value := option R.

Definition provided (condition : Prop) (r : R) : value :=
  if excluded_middle_informative condition then Some r else None.

(** A real with the property, or ⊥ if there is none. Used only where there is at most one. *)
Definition the (property : R -> Prop) : value :=
  provided (exists r, property r) (epsilon (inhabits 0) property).

Definition bind (a : value) (f : R -> value) : value :=
  match a with Some r => f r | None => None end.

Inductive relation := Less | AtMost | Equal | Unequal | AtLeast | Greater.

(** ⊥ is incomparable with the reals, and equal to itself. *)
Definition holds (r : relation) (a b : value) : Prop :=
  match a, b with
  | Some u, Some v =>
      match r with
      | Less => u < v | AtMost => u <= v | Equal => u = v
      | Unequal => u <> v | AtLeast => u >= v | Greater => u > v
      end
  | None, None => match r with AtMost | Equal | AtLeast => True | _ => False end
  | _, _ => match r with Unequal => True | _ => False end
  end.

(** Both are real, and equal. *)
Definition same_real (a b : value) : Prop := a <> None /\ a = b.

Inductive side := Left | Right.

(** [just Right t p]: [p] holds on some open interval that starts at [t]. *)
Definition just (d : side) (t : R) : (R -> Prop) -> Prop :=
  match d with Left => at_left t | Right => at_right t end.

Definition tends (d : side) (t : R) (f : R -> value) (l : R) : Prop :=
  forall eps : posreal, just d t (fun u => exists r, f u = Some r /\ Rabs (r - l) < eps).

(** A limit that does not exist is ⊥. *)
Definition limit (d : side) (t : R) (f : R -> value) : value := the (tends d t f).
