(** What □ has surely, and what it has perhaps, put in force by a joint, whatever the store and the
    adopted sets are; and from that, why a given future cannot be enlarged (R2). *)
From HydLa Require Export Stores Certificates.

(** The earlier phases, each with its cell. *)
Definition history := list (phase * cell).

Definition history_of (C : candidate) (A : atlas) (k : nat) : history :=
  map (fun ph => (ph, cell_of C A ph)) (phases_before k).

Section Bounds.
Variables (P : program) (C : candidate) (k : nat) (H : history).
Let first := is_start (Joint k).

Definition throughout (g : guard) (old : phase * cell) : bool :=
  let (ph, c) := old in transparent C c ph &&& certain c (guard_in (view_of C ph) g).

(** Only a required module is known to have been adopted. *)
Definition surely_inherited (m : nat) : list formula :=
  standing P first m ++
  if is_optional P m then []
  else flat_map (fun old => flat_map (fired (fun g => throughout g old)) (standing P (is_start (fst old)) m)) H.

Definition perhaps_inherited (m : nat) : list formula :=
  if first then [body P m] else fired (fun g => negb (forallb (throughout (Negate g)) H)) (body P m).

(** The same for what lasts in the future of a rival that has the view [V] and adopts [E']. *)
Variables (c : cell) (V : view) (E' : nat -> bool).

Definition lasting_from (passes : guard -> bool) (l : list formula) : list formula :=
  (if first then [] else l) ++ flat_map (fired passes) l.

Definition surely_lasting (m : nat) : list formula :=
  lasting_from (fun g => E' m &&& certain c (guard_in V g)) (surely_inherited m).

Definition perhaps_lasting (m : nat) : list formula :=
  lasting_from (fun g => negb (certain c (Not (guard_in V g)))) (perhaps_inherited m).

End Bounds.

Section Soundness.
Variables (P : program) (C : candidate) (A : atlas) (k : nat) (p : nat -> R) (t : R).
Variables (E : R -> module_set) (Q : store).
Notation x := (signal_of C p).
Notation past := (history_of C A k).
Hypothesis times : times_increase C.
Hypothesis range : in_range C p.
Hypothesis exists_ : (k < count C)%nat.
Hypothesis at_t : time_of C p k = t.
Hypothesis solved : solution_with P p x (span C p) E Q.
Let increasing := proj2 (times p range).
Let T : within_span (span C p) t := during_within C p increasing (Joint k) t exists_ at_t.

Lemma first_at : is_start (Joint k) = true <-> t = 0.
Proof. now apply (start_during C p). Qed.

Lemma throughout_sound g ph u : (index ph < count C)%nat -> during C p ph u ->
  throughout C g (ph, cell_of C A ph) = true -> is_true (state_at p x u) g.
Proof.
  intros K D [X G]%lazy_and. apply (valid_guard (alone (blank p u)) (view_of C ph)); [now apply (view_in_cell C A) |].
  revert G. now apply certain_sound, cell_of_sound.
Qed.

Lemma surely_inherited_sound m f : In m (modules P) -> In f (surely_inherited P C k past m) -> inherited P Q t m f.
Proof.
  intros I [F | F]%in_app_iff; [exact (standing_inherited _ _ _ _ _ _ solved t _ m f T first_at I F) |].
  destruct is_optional eqn:O; [easy |]. apply in_flat_map in
    F as (? & (ph & <- & J)%in_map_iff & (a & S & F)%in_flat_map).
  apply (earlier_during C p increasing (Joint k) t) in J as (K & u & U & D); auto.
  pose proof (during_within C p increasing ph u K D) as W. right. exists u. split; [split; [apply W | auto] |].
  apply (standing_inherited _ _ _ _ _ _ solved u) in S; auto; [| now apply (start_during C p)].
  apply (fires_stored _ _ _ _ _ _ solved u m a); auto; [now apply (inherited_stored _ _ _ _ _ _ solved) |].
  revert F. apply fired_sound. intros g G. split; [| now apply (throughout_sound g ph)].
  apply (required_in P); auto. now apply solved.
Qed.

Lemma perhaps_inherited_complete m f : In m (modules P) -> inherited P Q t m f -> In f (perhaps_inherited P C k past m).
Proof.
  unfold perhaps_inherited. intros I [[->%first_at ->] | F]; [now left |].
  case_if First; [destruct F as (u & ? & _); apply first_at in First; lra |].
  revert F. apply (promised_fired _ _ _ _ _ _ solved); auto. intros g u [U L] G.
  destruct (covered C p k u U) as (ph & K & D); [now rewrite at_t |].
  apply negb_true_iff, not_true_iff_false. rewrite forallb_forall. intros N.
  refine (throughout_sound (Negate g) ph u _ D (N _ _) G); [lia |].
  now apply (in_map (fun ph => (ph, cell_of C A ph))), in_phases_before.
Qed.

Variables (c : cell) (V : view) (z : signal) (E' : nat -> bool).
Hypothesis inside : in_cell (blank p t) c.
Hypothesis shown : shows (blank p t) V (state_at p z t).

Lemma guard_certain g : certain c (guard_in V g) = true -> is_true (state_at p z t) g.
Proof. intros G. now apply (valid_guard (alone (blank p t)) V), (certain_sound _ c). Qed.

Lemma surely_lasting_sound m f : In m (modules P) ->
  In f (surely_lasting P C k past c V E' m) -> lasting P p Q t z (fun m => E' m = true) m f.
Proof.
  intros I [F | (a & S%surely_inherited_sound & F)%in_flat_map]%in_app_iff; auto.
  - revert F. case_if First; [easy |]. intros [[N%first_at _] | F]%surely_inherited_sound; auto;
    [congruence | now left].
  - right. exists a. split; auto. revert F. apply fired_sound. now intros g [? ?%guard_certain]%lazy_and.
Qed.

Lemma perhaps_lasting_complete m f : In m (modules P) ->
  lasting P p Q t z (fun m => E' m = true) m f -> In f (perhaps_lasting P C k past c V m).
Proof.
  intros I [F | (a & S%perhaps_inherited_complete & F)]; auto; apply in_app_iff; [left | right].
  - case_if First; [destruct F as (u & ? & _); apply first_at in First; lra |].
    apply perhaps_inherited_complete; auto. now right.
  - apply in_flat_map. exists a. split; auto. revert F. apply fired_complete. intros g G.
    apply negb_true_iff, not_true_iff_false. intros N. exact (guard_certain (Negate g) N G).
Qed.

End Soundness.

Section Enlargement.
(** The rival has the view [V] at the joint. Just after, it has the view [N] on the cell [after], and adopts [F]. *)
Variables (P : program) (lasts : nat -> list formula) (F : nat -> bool) (V : view) (after : cell) (N : view).

Fixpoint surely_active (f : formula) : list formula :=
  match f with
  | Compare _ _ _ => [f]
  | Both f g => surely_active f ++ surely_active g
  | Implies g f => if certain after (guard_in N g) then surely_active f else []
  | Always f => surely_active f
  | Continuous _ _ => []
  end.

(** What would be true of the right limits of a larger continuation. *)
Definition enlargement_says (k : premise) : condition :=
  let has m := if F m then Known true else Flag (AdoptsAfter m) in
  let kept f := And (possibly P f)
    (every (filter (fun c => mentions f (derivative c)) (components P)) (fun c =>
       related Equal (Limit Right c) (beside V Right c))) in
  match k with
  | Claim => some (filter (fun m => negb (F m)) (modules P)) has
  | PriorityAfter low high => in_order P has low high
  | SatisfiesAfter m => only_if (is_module P m) (If (has m) (every (lasts m) (possibly P)))
  | Satisfies m => only_if (is_module P m &&& F m) (every (flat_map surely_active (lasts m)) kept)
  | _ => Known true
  end.

Lemma not_enlarged p Q t z E' c r : 0 <= t ->
  (forall s, parameters s = p -> now s = t -> in_cell s c) ->
  (forall s, parameters s = p -> now s = t -> shows s V (state_at p z t)) ->
  just Right t (fun u => in_cell (blank p u) after /\ shows (blank p u) N (state_at p z u)) ->
  (forall m f, In m (modules P) -> In f (lasts m) -> lasting P p Q t z E' m f) ->
  refutes enlargement_says (start c) r = true -> ~ can_be_enlarged P p Q t z E' (fun m => F m = true).
Proof.
  intros T Cell Shown Next Lasts H (v & G & Smooth & [CS Sat] & [Incl (n & In_n & Gn & Fn)] & Active). revert H.
  pose (w := Build_world (state_at p v t) G G). apply (refutes_sound w); [| now apply on_start, Cell].
  assert (has : forall m, In m (modules P) -> valid w (if F m then Known true else Flag (AdoptsAfter m)) <-> G m).
  { intros m I. destruct (F m) eqn:M; [simpl; split; auto | reflexivity]. }
  intros []; try easy; cbn [enlargement_says].
  - apply valid_some. exists n. split; [| now apply has]. apply filter_In. split; auto. now destruct (F n).
  - apply valid_only_if. intros [I%is_module_in M]%lazy_and. apply valid_every. intros a (f & L & K)%in_flat_map.
    destruct (Active a) as [Holds Same].
    { exists m, f. repeat split; auto. apply (just_imp _ _ _ _ Next). intros u [Cu Nu]. clear L.
      induction f as [| | g | |]; simpl in *; rewrite ?in_app_iff in *; try tauto.
      destruct certain eqn:X; [| easy]. split; auto.
      now apply (valid_guard (alone (blank p u)) N), (certain_sound _ after). }
    split; [now apply possibly_sound |]. apply valid_every. intros b [J X]%filter_In.
    rewrite valid_related, (shows_beside _ _ _ (Shown (instant w) eq_refl eq_refl)). simpl.
    rewrite Same by auto. now destruct limit.
  - apply valid_only_if. intros [[W%is_weaker_sound L%is_module_in]%lazy_and U%is_module_in]%lazy_and.
    rewrite valid_if, !has by auto. now apply CS.
  - apply valid_only_if. intros I%is_module_in. rewrite valid_if, has, valid_every by auto. intros M f L.
    apply possibly_sound; auto. apply (just_imp _ _ _ _ Sat). intros u S. apply (S m); auto.
Qed.

End Enlargement.
