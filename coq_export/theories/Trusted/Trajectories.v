(** Which functions of time are trajectories of a program. *)
From HydLa Require Export Satisfaction.

Definition signal := component -> R -> value.

Definition within_span (tau : Rbar) (t : R) : Prop := 0 <= t /\ Rbar_lt t tau.

(** At 0 the left limits are ⊥. *)
Definition state_at (p : nat -> R) (x : signal) (t : R) : state := {|
  parameters := p;
  now := t;
  current c := x c t;
  limits d c := match d with
                | Left => if Req_EM_T t 0 then None else limit Left t (x c)
                | Right => limit Right t (x c)
                end
|}.

(** At 0, right continuity alone counts as continuity. *)
Definition continuous_in (s : state) (c : component) : Prop :=
  (now s = 0 \/ continuous_from s Left c) /\ continuous_from s Right c.

Section Program.
Variables (P : program) (p : nat -> R).

(** A derivative is ⊥ exactly where the component below it is not continuous. *)
Definition derivative_rule (s : state) : Prop :=
  forall c, In c (components P) -> In (derivative c) (components P) ->
    (current s (derivative c) <> None <-> continuous_in s c).

(** Around [t], each component is a function [f 0] with derivatives [f 1], [f 2], ..., and
    the next component is [f 1]. *)
Definition smooth_at (x : signal) (t : R) : Prop :=
  forall c, In c (components P) -> exists f : nat -> R -> R, locally t (fun u =>
    (forall n, is_derive (f n) u (f (S n) u)) /\
    x c u = Some (f 0%nat u) /\
    (In (derivative c) (components P) -> x (derivative c) u = Some (f 1%nat u))).

(** On one side of [t], each comparison of the program keeps one truth value. By compactness,
    to ask this everywhere is to ask for finitely many changes in a bounded span. *)
Definition settles (x : signal) (d : side) (t : R) : Prop :=
  forall r a b, In (r, a, b) (flat_map comparisons (bodies P)) ->
    let true_at u := holds r (eval (state_at p x u) a) (eval (state_at p x u) b) in
    just d t true_at \/ just d t (fun u => ~ true_at u).

Definition trajectory (x : signal) (tau : Rbar) : Prop :=
  Rbar_lt 0 tau /\
  (forall t, within_span tau t -> derivative_rule (state_at p x t)) /\
  (exists joints, forall t, within_span tau t -> ~ In t joints -> smooth_at x t) /\
  (forall d t, just d t (within_span tau) -> settles x d t).

End Program.
