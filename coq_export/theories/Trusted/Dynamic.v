(** The [dynamic] reading: Definition 6 of Yamada's thesis (2021) with the repairs R1 to R8. *)
From HydLa Require Export Future.

Section Program.
Variables (P : program) (p : nat -> R).

(** R5: after time 0, a real derivative equals its left or its right limit. *)
Definition no_spike (s : state) : Prop :=
  now s <> 0 -> forall c, In c (components P) -> snd c <> 0%nat -> current s c <> None ->
    continuous_from s Left c \/ continuous_from s Right c.

Definition bridged (s : state) (c : component) : Prop := same_real (limits s Left c) (limits s Right c).

Section Instant.
Variables (x : signal) (E : R -> module_set) (Q : store) (t : R).
Let s := state_at p x t.

(** [z] equals the candidate before [t], and goes on past [t]. *)
Definition rival (z : signal) : Prop :=
  (forall c u, 0 <= u < t -> z c u = x c u) /\ exists tau, Rbar_lt t tau /\ trajectory P p z tau.

(** R4: an active comparison mentions a higher derivative of [c]. *)
Definition held (c : component) : Prop :=
  exists m f, In m (modules P) /\ E t m /\ Q m t f /\ mentions f (derivative c) = true.

Definition keeps (r : state) (which : component -> Prop) : Prop :=
  forall c d, In c (components P) -> which c -> continuous_from s d c -> continuous_from r d c.

Definition gains (r : state) (which : component -> Prop) : Prop :=
  exists c d, In c (components P) /\ which c /\ continuous_from r d c /\ ~ continuous_from s d c.

Definition gap (c : component) : Prop :=
  t <> 0 /\ In c (components P) /\ snd c <> 0%nat /\ is_state P c /\ x c t = None.

Definition keeps_bridges (r : state) : Prop := forall c, gap c -> bridged s c -> bridged r c.

(** R4: the rival adopts a larger set, and keeps the continuities of the held components. *)
Definition adopts_more (r : state) (E' : module_set) : Prop := larger P E' (E t) /\ keeps r held.

(** R8: it keeps the continuities of the states, and has one more of a state. *)
Definition jumps_less (r : state) : Prop := keeps r (is_state P) /\ gains r (is_state P).

(** R8: it keeps the continuities of the states and the candidate's bridges, and bridges one more gap. *)
Definition bridges_more (r : state) : Prop :=
  keeps r (is_state P) /\ keeps_bridges r /\ exists c, gap c /\ bridged r c /\ ~ bridged s c.

(** R8: it keeps all the continuities and bridges, and has one more continuity of a highest component. *)
Definition is_smoother (r : state) : Prop :=
  keeps r (fun _ => True) /\ keeps_bridges r /\ gains r (fun c => ~ is_state P c).

(** R1, R4 and R8: the four ways for a rival in the state [r] to be better. *)
Definition better (r : state) (E' : module_set) : Prop :=
  adopts_more r E' \/ jumps_less r \/ bridges_more r \/ is_smoother r.

(** R4 at time 0: an uncertain initial value is the candidate's to choose. *)
Definition keeps_start (z : signal) : Prop :=
  t = 0 -> forall c m f, In c (components P) -> held c ->
    In m (modules P) -> E t m -> In f (parts (body P m)) -> mentions f c = true -> z c t = x c t.

Definition beats (z : signal) : Prop :=
  let r := state_at p z t in
  rival z /\ no_spike r /\ keeps_start z /\
  exists E', candidate_set P E' /\ includes P E' (E t) /\
    satisfies P r E' (inherited P Q t) /\ has_future P p Q t z E' /\ better r E'.

Definition s2_2 : Prop := forall z, ~ beats z.

Definition spike : Prop := no_spike s.

Record clauses : Prop := {
  clause_s0 : s0 P E t;
  clause_s1 : s1 P p x E Q t;
  clause_s2_1 : s2_1 P p x E Q t;
  clause_s2_2 : s2_2;
  clause_spike : spike;
  clause_ii : ii P Q t;
  clause_i : i P Q t;
  clause_s3 : s3 P p x E Q t;
  clause_s4 : s4 P p x E Q t;
  clause_iv : iv P p x E Q t
}.

End Instant.

(** With the adopted sets [E] and the store [Q], the clauses hold at every time of the span. *)
Definition solution_with (x : signal) (tau : Rbar) (E : R -> module_set) (Q : store) : Prop :=
  trajectory P p x tau /\ forall t, within_span tau t -> clauses x E Q t.

Definition solution (x : signal) (tau : Rbar) : Prop := exists E Q, solution_with x tau E Q.

End Program.
