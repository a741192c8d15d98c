(** Runs, uniqueness, and the equivalence of programs. Two programs that are compared give one
    number to one variable. *)
From HydLa Require Export Dynamic.

(** A guard reads what its comparisons mention. *)
Definition guard_reads (g : guard) (c : component) : bool :=
  existsb (fun '(r, a, b) => mentions (Compare r a b) c) (tests g).

(** Some guard that is evaluated, when the formula is judged in [s], reads [c]. *)
Fixpoint some_guard_reads (s : state) (f : formula) (c : component) : Prop :=
  match f with
  | Implies g h => guard_reads g c = true \/ (is_true s g /\ some_guard_reads s h c)
  | Both g h => some_guard_reads s g c \/ some_guard_reads s h c
  | Always g => some_guard_reads s g c
  | _ => False
  end.

Section Program.
Variables (P : program) (p : nat -> R).

(** Every proper prefix is a solution. The whole may have infinitely many joints. *)
Definition grows (x : signal) (tau : Rbar) : Prop :=
  Rbar_lt 0 tau /\ forall b : R, 0 < b -> Rbar_lt b tau -> solution P p x b.

(** A run cannot be extended. A Zeno run ends at its limit time. *)
Definition run (x : signal) (tau : Rbar) : Prop :=
  grows x tau /\
  ~ exists z sigma, Rbar_lt tau sigma /\ grows z sigma /\
      forall c t, In c (components P) -> within_span tau t -> z c t = x c t.

(** At [t], an active comparison mentions [c], or a guard in force reads it. The guard of a dropped
    module counts too, for it decides whether that module could be adopted. *)
Definition matters (x : signal) (c : component) (t : R) : Prop :=
  exists (b : R) E Q m f, t < b /\ solution_with P p x b E Q /\
    In m (modules P) /\ Q m t f /\ ((E t m /\ mentions f c = true) \/ some_guard_reads (state_at p x t) f c).

End Program.

(** Runs compare as functions, but for values at joints that matter to neither. *)
Definition same_run (A B : program) p (observed : component -> Prop) (x z : signal) (tau : Rbar) : Prop :=
  forall c t, observed c -> In c (components A) -> In c (components B) -> within_span tau t ->
    just Right t (fun u => x c u = z c u) /\
    (matters A p x c t \/ matters B p z c t -> x c t = z c t).

Definition same_start (P : program) (x z : signal) : Prop := forall c, In c (components P) -> x c 0 = z c 0.

Definition is_unique (P : program) : Prop :=
  forall p x z tau sigma, run P p x tau -> run P p z sigma -> same_start P x z ->
    tau = sigma /\ same_run P P p (fun _ => True) x z tau.

Definition refines (observed : component -> Prop) (A B : program) : Prop :=
  forall p x tau, run A p x tau -> exists z, run B p z tau /\ same_run A B p observed x z tau.

Definition same_runs (observed : component -> Prop) (A B : program) : Prop :=
  refines observed A B /\ refines observed B A.

(** An observed variable that only one program has makes them different, even if neither has a run. *)
Definition same_variables (observed : component -> Prop) (A B : program) : Prop :=
  forall c, observed c -> (In (fst c) (map fst (components A)) <-> In (fst c) (map fst (components B))).

Definition equivalent (observed : component -> Prop) (A B : program) : Prop :=
  same_variables observed A B /\ same_runs observed A B.

(** Some trajectory is a solution of [A] and not of [B]. *)
Definition separated (A B : program) : Prop :=
  exists p x tau, solution A p x tau /\ ~ solution B p x tau.

(** Two solutions start alike and then part: in a right limit, or in a value that matters. *)
Definition ambiguous (P : program) : Prop :=
  exists p x z tau sigma c t, solution P p x tau /\ solution P p z sigma /\ same_start P x z /\
    In c (components P) /\ within_span tau t /\ within_span sigma t /\
    (limit Right t (x c) <> limit Right t (z c) \/ (matters P p x c t /\ x c t <> z c t)).
