(** Candidate sets, the store, and the clauses of Definition 6 that do not speak of rivals. *)
From HydLa Require Export Trajectories.

Definition module_set := nat -> Prop.

(** [Q m t f]: module [m] has the formula [f] in force at time [t]. *)
Definition store := nat -> R -> formula -> Prop.

Section Program.
Variable P : program.

Definition weaker (m n : nat) : Prop :=
  exists low high, In (low, high) (priorities P) /\ In m low /\ In n high.

Definition candidate_set (E : module_set) : Prop :=
  (forall m, In m (modules P) -> (forall n, ~ weaker m n) -> E m) /\
  (forall m n, weaker m n -> E m -> E n).

Definition includes (F E : module_set) : Prop := forall m, In m (modules P) -> E m -> F m.

Definition larger (F E : module_set) : Prop :=
  includes F E /\ exists m, In m (modules P) /\ F m /\ ~ E m.

Variables (p : nat -> R) (x : signal) (E : R -> module_set) (Q : store) (t : R).
Let s := state_at p x t.

Definition satisfies (s : state) (F : module_set) (formulas : nat -> formula -> Prop) : Prop :=
  forall m, In m (modules P) -> F m -> forall f, formulas m f -> satisfied P s f.

Definition ii : Prop :=
  forall m, In m (modules P) -> t = 0 -> forall f, In f (parts (body P m)) -> Q m t f.

(** □-closure. *)
Definition i : Prop :=
  forall m, In m (modules P) -> forall u g, 0 <= u <= t -> Q m u (Always g) ->
    forall f, In f (parts g) -> Q m t f.

Definition s0 : Prop := candidate_set (E t).

Definition s1 : Prop := satisfies s (E t) (fun m => Q m t).

Definition s2_1 : Prop :=
  forall F, candidate_set F -> larger F (E t) -> ~ satisfies s F (fun m => Q m t).

Definition s3 : Prop :=
  forall m, In m (modules P) -> E t m -> forall g h, Q m t (Implies g h) -> is_true s g ->
    forall f, In f (parts h) -> Q m t f.

Definition s4 : Prop :=
  forall m, In m (modules P) -> E t m -> forall f, Q m t f ->
    forall c, In c (components P) -> mentions f c = true ->
      forall d, continuous_from s d c -> Q m t (Continuous d c).

(** The store holds nothing else: ii, i, s3 or s4 asks for each formula. A chain of reasons goes
    to ever larger parts of the module, so it ends, and the store is the least ([least_store]). *)
Definition iv : Prop :=
  forall m, In m (modules P) -> forall f, Q m t f ->
    (In f (subformulas (body P m)) /\
       ((t = 0 /\ In f (parts (body P m))) \/
        (exists u g, 0 <= u <= t /\ Q m u (Always g) /\ In f (parts g)) \/
        (E t m /\ exists g h, Q m t (Implies g h) /\ is_true s g /\ In f (parts h)))) \/
    (E t m /\ exists d c g,
       f = Continuous d c /\ Q m t g /\ mentions g c = true /\ continuous_from s d c).

End Program.
