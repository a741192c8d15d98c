(** Candidates as data, the functions of time that they stand for, and what is to be proved of them. *)
From HydLa Require Export Dynamic.

(** One joint or one piece. Values are terms in [Time] and the parameters. *)
Record description := {
  values : list (component * term);
  dropped : list nat;
  in_force : list (list formula)  (** module by module *)
}.

(** A joint, and the open piece after it. [None] is infinity. *)
Record segment := { joint : description; piece : description; until : option term }.

Record candidate := { given : list guard; segments : list segment }.

Inductive phase := Joint (k : nat) | Piece (k : nat).

Definition same_component (c d : component) : bool := (fst c =? fst d)%nat && (snd c =? snd d)%nat.

Definition stated (d : description) (c : component) : term :=
  match find (fun entry => same_component (fst entry) c) (values d) with
  | Some entry => snd entry
  | None => Bottom
  end.

Section Candidate.
Variable C : candidate.

Definition count : nat := length (segments C).

Definition segment_at (k : nat) : segment :=
  let nothing := Build_description [] [] [] in nth k (segments C) (Build_segment nothing nothing None).

Definition described (ph : phase) : description :=
  match ph with Joint k => joint (segment_at k) | Piece k => piece (segment_at k) end.

Definition time_term (k : nat) : option term :=
  match k with O => Some (Num 0) | S j => until (segment_at j) end.

Variable p : nat -> R.

Definition in_range : Prop := forall g, In g (given C) -> is_true (blank p 1) g.

(** The time of joint [k]. A time that is ⊥ counts as -∞, so that the times do not increase. *)
Definition time_of (k : nat) : Rbar :=
  match time_term k with
  | Some e => match eval (blank p 1) e with Some r => Finite r | None => m_infty end
  | None => p_infty
  end.

Definition span : Rbar := time_of count.

Definition during (ph : phase) (t : R) : Prop :=
  match ph with
  | Joint k => time_of k = t
  | Piece k => Rbar_lt (time_of k) t /\ Rbar_lt t (time_of (S k))
  end.

(** The phase that holds [t], among the segments up to [k]. *)
Fixpoint locate (k : nat) (t : R) : phase :=
  if Rbar_lt_dec (time_of k) t then Piece k
  else if Rbar_eq_dec (time_of k) t then Joint k
  else match k with O => Joint 0 | S j => locate j t end.

Definition description_at (t : R) : description := described (locate (pred count) t).

Definition signal_of : signal := fun c t => eval (blank p t) (stated (description_at t) c).
Definition adopted_of : R -> module_set := fun t m => ~ In m (dropped (description_at t)).
Definition store_of : store := fun m t f => In f (nth m (in_force (description_at t)) []).

End Candidate.

Definition times_increase (C : candidate) : Prop :=
  forall p, in_range C p -> count C <> O /\ forall k, (k < count C)%nat -> Rbar_lt (time_of C p k) (time_of C p (S k)).

(** The final theorem of an export. If the times did not increase, [signal_of] would pass over some phases. *)
Definition solves (P : program) (C : candidate) : Prop :=
  times_increase C /\ forall p, in_range C p -> solution P p (signal_of C p) (span C p).

(** The same, with the adopted sets and the store that the data give. *)
Definition solves_as_stated (P : program) (C : candidate) : Prop :=
  times_increase C /\
  forall p, in_range C p -> solution_with P p (signal_of C p) (span C p) (adopted_of C p) (store_of C p).

(** What a candidate may state of a phase beyond its values: the adopted set, or the union of the
    stores of some modules. *)
Inductive statement :=
  | Adopted (ph : phase) (these : list nat)
  | Stored (ph : phase) (owners : list nat) (formulas : list formula).

Definition respects (P : program) (C : candidate) p (E : R -> module_set) (Q : store) (a : statement) : Prop :=
  match a with
  | Adopted ph these => forall t m, during C p ph t -> In m (modules P) -> E t m <-> In m these
  | Stored ph owners l => forall t f, during C p ph t -> (exists m, In m owners /\ Q m t f) <-> In f l
  end.

(** The final theorem of a refutation. With no statements, it says that [C] is no solution. *)
Definition fails (P : program) (C : candidate) (statements : list statement) : Prop :=
  forall p E Q, List.Forall (respects P C p E Q) statements -> ~ solution_with P p (signal_of C p) (span C p) E Q.
