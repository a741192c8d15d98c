(** What a rival inherits from the candidate (R3), and what it is to have a future (R2). *)
From HydLa Require Export Store.

(** Read in [s], the formula puts [Always k] in force. A dropped module's guards add nothing. *)
Fixpoint fires (s : state) (adopted : Prop) (f k : formula) : Prop :=
  match f with
  | Both f g => fires s adopted f k \/ fires s adopted g k
  | Implies g f => adopted /\ is_true s g /\ fires s adopted f k
  | Always f => f = k \/ fires s adopted f k
  | _ => False
  end.

(** Read in [s], the formula makes the comparison [k] active. *)
Fixpoint activates (s : state) (f k : formula) : Prop :=
  match f with
  | Compare _ _ _ => f = k
  | Both f g => activates s f k \/ activates s g k
  | Implies g f => is_true s g /\ activates s f k
  | Always f => activates s f k
  | Continuous _ _ => False
  end.

Section Rival.
Variables (P : program) (p : nat -> R) (Q : store) (t : R).

Definition promised (m : nat) (f : formula) : Prop := exists u, 0 <= u < t /\ Q m u (Always f).

(** R3: of the candidate's store, only what □ carries over from earlier times. *)
Definition inherited (m : nat) (f : formula) : Prop := (t = 0 /\ f = body P m) \/ promised m f.

(** The rival [z] adopts [E'] at [t]. *)
Variables (z : signal) (E' : module_set).

Definition lasting (m : nat) (k : formula) : Prop :=
  promised m k \/ exists f, inherited m f /\ fires (state_at p z t) (E' m) f k.

Definition goes_on (w : signal) (F : module_set) : Prop :=
  candidate_set P F /\ just Right t (fun u => satisfies P (state_at p w u) F lasting).

Definition active_after (F : module_set) (k : formula) : Prop :=
  exists m f, In m (modules P) /\ F m /\ lasting m f /\
    just Right t (fun u => activates (state_at p z u) f k).

(** Another continuation satisfies a larger set, along with the comparisons that are active in
    the rival's future, from the same right limits of the components that they hold. *)
Definition can_be_enlarged (F : module_set) : Prop :=
  exists w G, just Right t (smooth_at P w) /\ goes_on w G /\ larger P G F /\
    forall k, active_after F k ->
      just Right t (fun u => satisfied P (state_at p w u) k) /\
      forall c, In c (components P) -> mentions k (derivative c) = true ->
        limit Right t (w c) = limit Right t (z c).

(** R2: just after [t] the rival satisfies a candidate set, and no continuation enlarges that. *)
Definition has_future : Prop := exists F, goes_on z F /\ ~ can_be_enlarged F.

End Rival.
