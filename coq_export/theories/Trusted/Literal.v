(** The [literal] reading: Definition 6 of Yamada's thesis (2021) as printed, with no repair. *)
From HydLa Require Export Dynamic.

Module Literal.

(** Without R6 and R7, a comparison is always evaluated: at time 0 too, and whatever is ⊥. *)
Fixpoint is_true (s : state) (g : guard) : Prop :=
  match g with
  | Test r a b => holds r (eval s a) (eval s b)
  | Conj g h => is_true s g /\ is_true s h
  | Disj g h => is_true s g \/ is_true s h
  | Negate g => ~ is_true s g
  end.

Fixpoint satisfied (s : state) (f : formula) : Prop :=
  match f with
  | Compare r a b => holds r (eval s a) (eval s b)
  | Both f g => satisfied s f /\ satisfied s g
  | Implies g f => is_true s g -> satisfied s f
  | Always f => satisfied s f
  | Continuous d c => continuous_from s d c
  end.

Section Instant.
Variables (P : program) (p : nat -> R) (x : signal) (E : R -> module_set) (Q : store) (t : R).
Let s := state_at p x t.

(** A rival too is judged by the candidate's store. *)
Definition satisfies (r : state) (F : module_set) : Prop :=
  forall m, In m (modules P) -> F m -> forall f, Q m t f -> satisfied r f.

Definition s1 : Prop := satisfies s (E t).

Definition s2_1 : Prop := forall F, candidate_set P F -> larger P F (E t) -> ~ satisfies s F.

Definition beats (z : signal) : Prop :=
  let r := state_at p z t in
  rival P p x t z /\
  (exists c d, In c (components P) /\ ~ (continuous_from r d c <-> continuous_from s d c)) /\
  exists E', candidate_set P E' /\ includes P E' (E t) /\ satisfies r E'.

Definition s2_2 : Prop := forall z, ~ beats z.

Definition s3 : Prop :=
  forall m, In m (modules P) -> E t m -> forall g h, Q m t (Implies g h) -> is_true s g ->
    forall f, In f (parts h) -> Q m t f.

Definition iv : Prop :=
  forall m, In m (modules P) -> forall f, Q m t f ->
    (In f (subformulas (body P m)) /\
       ((t = 0 /\ In f (parts (body P m))) \/
        (exists u g, 0 <= u <= t /\ Q m u (Always g) /\ In f (parts g)) \/
        (E t m /\ exists g h, Q m t (Implies g h) /\ is_true s g /\ In f (parts h)))) \/
    (E t m /\ exists d c g,
       f = Continuous d c /\ Q m t g /\ mentions g c = true /\ continuous_from s d c).

Definition clauses : Prop :=
  s0 P E t /\ s1 /\ s2_1 /\ s2_2 /\ ii P Q t /\ i P Q t /\ s3 /\ s4 P p x E Q t /\ iv.

End Instant.

Definition solution (P : program) (p : nat -> R) (x : signal) (tau : Rbar) : Prop :=
  trajectory P p x tau /\ exists E Q, forall t, within_span tau t -> clauses P p x E Q t.

End Literal.
