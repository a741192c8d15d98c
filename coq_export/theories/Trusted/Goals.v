(** The goals of an export: each is one clause of the definition, at the times of one phase. *)
From HydLa Require Export Candidates.

Inductive clause := Trajectory | S0 | S1 | S2_1 | S2_2 | Spike | II | I_ | S3 | S4 | IV.

Definition goal (P : program) (C : candidate) (ph : phase) (which : clause) : Prop :=
  times_increase C -> forall p, in_range C p ->
  let x := signal_of C p in
  let E := adopted_of C p in
  let Q := store_of C p in
  let throughout (A : R -> Prop) := forall t, during C p ph t -> A t in
  match which with
  | Trajectory =>
      throughout (fun t => derivative_rule P (state_at p x t)) /\
      match ph with
      | Joint _ => True
      | Piece _ => throughout (smooth_at P x) /\ forall d t, just d t (during C p ph) -> settles P p x d t
      end
  | S0 => throughout (s0 P E)
  | S1 => throughout (s1 P p x E Q)
  | S2_1 => throughout (s2_1 P p x E Q)
  | S2_2 => throughout (s2_2 P p x E Q)
  | Spike => throughout (spike P p x)
  | II => throughout (ii P Q)
  | I_ => throughout (i P Q)
  | S3 => throughout (s3 P p x E Q)
  | S4 => throughout (s4 P p x E Q)
  | IV => throughout (iv P p x E Q)
  end.
