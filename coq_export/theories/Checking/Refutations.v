(** Proofs that a candidate with no parameters is no solution, whatever its store and adopted sets.
    The fault is at a joint: the exporter puts an idle one where a fault lies inside a piece. *)
From HydLa Require Export History.

Section Checks.
Variables (P : program) (C : candidate) (k : nat) (H : history).
Let own := view_of C (Joint k).
Let first := is_start (Joint k).

Definition violated (c : cell) (m : nat) : bool :=
  certain c (Not (every (surely_inherited P C k H m) (formula_in own P))).

(** Modules that no solution adopts here: those that are violated, and the weaker ones. *)
Definition excluded (c : cell) : list nat :=
  Nat.iter (length (priorities P)) (fun l => filter (fun m => member m l ||| existsb (is_weaker P m) l) (modules P))
    (filter (violated c) (modules P)).

(** The joint breaks the rule for derivatives, has a spike, or violates a required module. *)
Definition broken (c : cell) : bool :=
  certain c (Not (every (components P) (derivative_rule_in own P))) |||
  certain c (Not (every (components P) (no_spike_in own))) |||
  existsb (fun m => negb (is_optional P m)) (excluded c).

(** The candidate up to joint [k], and then [last]. *)
Definition diverted (last : segment) : candidate := Build_candidate [] (firstn k (segments C) ++ [last]).

Definition may_be_held (out : list nat) (c : component) : bool :=
  existsb (fun m => negb (member m out) &&& existsb (fun f => mentions f (derivative c)) (subformulas (body P m)))
    (modules P).

Definition keeps_claim (V : view) (l : list component) : condition :=
  every l (fun c => every [Left; Right] (fun d => If (continuity_in own d c) (continuity_in V d c))).

Definition better_claim (out : list nat) (V : view) (E' : nat -> bool) : condition :=
  let gap_bridged V c := And (is_gap P C (Joint k) c) (bridged_in V c) in
  let bridges_kept := every (components P) (fun c => If (gap_bridged own c) (bridged_in V c)) in
  let one_more_bridge := some (components P) (fun c => And (gap_bridged V c) (Not (bridged_in own c))) in
  let gained := gains_in P C (Joint k) V in
  Or (And (Known (existsb E' out)) (keeps_claim V (filter (may_be_held out) (components P))))
     (Or (And (keeps_claim V (filter (among_states P) (components P)))
              (Or (gained (among_states P)) (And bridges_kept one_more_bridge)))
         (And (keeps_claim V (components P)) (And bridges_kept (gained (fun c => negb (among_states P c)))))).

Definition beats_claim (out : list nat) (V : view) (E' : nat -> bool) : condition :=
  And (And (every (components P) (no_spike_in V))
           (only_if first (every (filter (may_be_held out) (components P)) (fun c =>
              related Equal (at_point V c) (at_point own c)))))
      (And (every (filter E' (modules P)) (fun m => every (perhaps_inherited P C k H m) (formula_in V P)))
           (better_claim out V E')).

(** [last] starts a rival that beats the candidate. [c] is the cell of the joint, [B] the rival's atlas, and
    [r] the reason why its future cannot be enlarged. *)
Definition beaten (c : cell) (last : segment) (B : atlas) (r : certificate) : bool :=
  let Z := diverted last in
  let V := view_of Z (Joint k) in
  let E' := adopted_in Z (Joint k) in
  let F := adopted_in Z (Piece k) in
  let after := cell_of Z B (Piece k) in
  let out := excluded c in
  proves (constant_cell Z B) (times_claim Z) (By Claim) &&&
  forallb (fun ph => certifies P Z B ph Trajectory (By Claim)) (phases_before (count Z)) &&&
  transparent Z c (Joint k) &&& transparent Z after (Piece k) &&&
  is_candidate_set P E' &&& is_candidate_set P F &&& forallb (fun m => E' m ||| member m out) (modules P) &&&
  certain after (every (filter F (modules P)) (fun m =>
    every (perhaps_lasting P C k H c V m) (formula_in (view_of Z (Piece k)) P))) &&&
  refutes (enlargement_says P (surely_lasting P C k H c V E') F V after (view_of Z (Piece k))) (start c) r &&&
  certain c (beats_claim out V E').

End Checks.

(** The candidate has no parameters, and the cell of joint [k] tells all about its state there. *)
Definition visible (C : candidate) (A : atlas) (k : nat) : bool :=
  match given C with [] => true | _ => false end &&& (k <? count C)%nat &&&
  proves (constant_cell C A) (times_claim C) (By Claim) &&& transparent C (cell_of C A (Joint k)) (Joint k).

Lemma visible_sound C A k p : visible C A k = true -> exists t : R,
  times_increase C /\ in_range C p /\ (k < count C)%nat /\ time_of C p k = t /\
  transparent C (cell_of C A (Joint k)) (Joint k) = true.
Proof.
  unfold visible. rewrite !lazy_and. intros [[[G K%Nat.ltb_lt] T%times_certified] X].
  assert (R : in_range C p) by (unfold in_range; now destruct (given C)).
  destruct (time_finite C p (proj2 (T p R)) k K) as (t & F & _). now exists t.
Qed.

Definition disproves (P : program) (C : candidate) (A : atlas) (k : nat)
    (other : option (segment * atlas * certificate)) : bool :=
  let c := cell_of C A (Joint k) in
  let H := history_of C A k in
  visible C A k &&&
  match other with None => broken P C k H c | Some (last, B, r) => beaten P C k H c last B r end.

Section Soundness.
Variables (P : program) (C : candidate) (A : atlas) (k : nat) (p : nat -> R) (t : R).
Variables (E : R -> module_set) (Q : store).
Notation x := (signal_of C p).
Hypothesis times : times_increase C.
Hypothesis range : in_range C p.
Hypothesis exists_ : (k < count C)%nat.
Hypothesis at_t : time_of C p k = t.
Hypothesis clear : transparent C (cell_of C A (Joint k)) (Joint k) = true.
Hypothesis solved : solution_with P p x (span C p) E Q.
Let increasing := proj2 (times p range).
Let c := cell_of C A (Joint k).
Notation past := (history_of C A k).
Let w := alone (blank p t).
Let T : within_span (span C p) t := during_within C p increasing (Joint k) t exists_ at_t.
Let at_start := start_during C p increasing (Joint k) t exists_ at_t.
Let shown : shows (instant w) (view_of C (Joint k)) (state_at p x t) :=
  view_in_cell C A p (Joint k) t (blank p t) times range exists_ at_t clear eq_refl eq_refl.

Lemma sure a : certain c a = true -> valid w a.
Proof. apply certain_sound. now apply cell_of_sound. Qed.

Lemma excluded_sound m : In m (excluded P C k past c) -> In m (modules P) /\ ~ E t m.
Proof.
  unfold excluded. revert m. induction (length (priorities P)) as [| n IH]; intros m [I H]%filter_In; split; auto.
  - intros M. apply sure in H. apply H, valid_every. intros f F. apply (valid_formula w _ _ shown).
    apply (inherited_satisfied P p x _ E Q solved t m f T I M). eapply surely_inherited_sound; eauto.
  - apply lazy_or in H as [H%member_in | (n' & N%IH & W%is_weaker_sound)%existsb_exists]; [now apply IH |].
    intros M. apply N. exact (proj2 (clause_s0 _ _ _ _ _ _ (proj2 solved t T)) m n' W M).
Qed.

Lemma broken_sound : broken P C k past c = true -> False.
Proof.
  pose proof (proj2 solved t T) as H. intros [[B%sure | B%sure]%lazy_or | B]%lazy_or.
  - apply B, valid_every. intros a _. apply (valid_derivative_rule w _ _ shown). now apply solved.
  - apply B, valid_every, (valid_no_spike w _ _ shown), (clause_spike _ _ _ _ _ _ H).
  - apply existsb_exists in B as (m & [I N]%excluded_sound & O%negb_true_iff).
    apply N, (required_in P); auto. apply H.
Qed.

Lemma held_sound a : In a (components P) -> held P E Q t a ->
  In a (filter (may_be_held P (excluded P C k past c)) (components P)).
Proof.
  intros J (m & f & I & M & F & N). apply filter_In. split; auto. apply existsb_exists. exists m. split; auto.
  destruct member eqn:X; [now apply member_in, excluded_sound in X |]. apply existsb_exists. exists f.
  now destruct (stored_part P p x _ E Q solved t m f T I F) as [| (? & ? & ->)].
Qed.

Lemma better_sound V r (E' : nat -> bool) : shows (instant w) V r -> includes P (fun m => E' m = true) (E t) ->
  valid w (better_claim P C k (excluded P C k past c) V E') -> better P p x E Q t r (fun m => E' m = true).
Proof.
  intros S L. assert (K : forall l, valid w (keeps_claim C k V l) ->
    forall a d, In a l -> continuous_from (state_at p x t) d a -> continuous_from r d a).
  { intros l H a d I. rewrite <- (valid_continuity w _ _ shown), <- (valid_continuity w _ _ S). apply valid_if.
    apply (proj1 (valid_every _ _ _) (proj1 (valid_every _ _ _) H a I)). destruct d; simpl; auto. }
  assert (G : forall a, valid w (is_gap P C (Joint k) a) <-> gap P x t a)
    by (intros a; now apply (valid_gap_in P C (Joint k) p t w)).
  assert (B1 : valid w (keeps_claim C k V (filter (among_states P) (components P))) ->
                   keeps P p x t r (is_state P)).
  { intros H a d I X%among_states_iff. now apply (K _ H), filter_In. }
  assert (B2 : valid w (every (components P) (fun a =>
    If (And (is_gap P C (Joint k) a) (bridged_in (view_of C (Joint k)) a)) (bridged_in V a))) ->
    keeps_bridges P p x t r).
  { rewrite valid_every. intros B a X. specialize (B a (proj1 (proj2 X))). rewrite valid_if in B. cbn [valid] in B.
    rewrite G, (valid_bridged w _ _ shown), (valid_bridged w _ _ S) in B. tauto. }
  pose proof (fun which => proj1 (valid_gains_in P C (Joint k) p t w V r which shown S)) as gained.
  intros [[(m & [I N]%excluded_sound & M)%existsb_exists H] |
          [[H%B1 [(a & d & B)%gained | [B%B2 (b & _ & X)%valid_some]]] | (H & B%B2 & (a & d & X)%gained)]].
  - left. split; [split; eauto |]. intros a d ? ?. eapply K; eauto using held_sound.
  - right. left. split; auto. exists a, d. now rewrite <- among_states_iff.
  - right. right. left. do 2 (split; auto). exists b. cbn [valid] in X.
    rewrite G, (valid_bridged w _ _ shown), (valid_bridged w _ _ S) in X. tauto.
  - right. right. right. split; [intros b e ? _; now apply (K _ H) |]. split; auto.
    exists a, d. now rewrite <- among_states_iff, not_true_iff_false, <- negb_true_iff.
Qed.

Variable last : segment.
Let Z := diverted C k last.

Lemma diverted_count : count Z = S k.
Proof. unfold count in *. simpl. rewrite app_length, firstn_length. simpl. lia. Qed.

Lemma diverted_segment j : (j < k)%nat -> segment_at Z j = segment_at C j.
Proof.
  intros J. unfold segment_at, count in *. simpl. rewrite <- (firstn_skipn k (segments C)) at 2.
  now rewrite !app_nth1 by (rewrite firstn_length; lia).
Qed.

Lemma diverted_time j : (j <= k)%nat -> time_of Z p j = time_of C p j.
Proof. intros J. unfold time_of, time_term. destruct j; auto. now rewrite diverted_segment. Qed.

Lemma beaten_sound B r : beaten P C k past c last B r = true -> False.
Proof.
  unfold beaten. fold Z. cbv zeta. rewrite !lazy_and, !forallb_forall.
  intros [[[[[[[[[TZ%times_certified Tr] C1] C2] CS] CF] Sub] Fu] Max] [[NS KS] [Sat Bet]]%sure].
  assert (RZ : in_range Z p) by intros g []. pose proof (proj2 (TZ p RZ)) as U.
  assert (K : (k < count Z)%nat) by (rewrite diverted_count; lia).
  assert (D : during Z p (Joint k) t) by (simpl; now rewrite diverted_time).
  assert (Cell : forall s, parameters s = p -> now s = t -> in_cell s c).
  { intros s Sp St. apply cell_of_sound; auto; now rewrite Sp, ?St. }
  apply (transparent_sound _ _ p _ t) in C1; auto.
  pose proof (fun s => view_during Z p U (Joint k) t s K D C1) as Vs. pose proof (Vs (blank p t) eq_refl eq_refl) as V.
  assert (Next : just Right t (fun u => in_cell (blank p u) (cell_of Z B (Piece k)) /\
                   shows (blank p u) (view_of Z (Piece k)) (state_at p (signal_of Z p) u))).
  { apply (just_imp _ _ _ _ (proj2 (beside_during Z p U (Joint k) t K D Right k eq_refl))).
    split; [now apply cell_of_sound | now apply (view_in_cell Z B)]. }
  assert (L : includes P (fun m => adopted_in Z (Joint k) m = true) (E t)).
  { now intros m [| []%member_in%excluded_sound]%Sub%lazy_or. }
  apply (clause_s2_2 _ _ _ _ _ _ (proj2 solved t T) (signal_of Z p)). split; [split | split; [| split]].
  - intros a u [U1 U2]. destruct (covered C p k u U1) as (ph & I & W); [now rewrite at_t |].
    rewrite (signal_during C p increasing ph), (signal_during Z p U ph); auto; try lia.
    + destruct ph; simpl; now rewrite diverted_segment.
    + destruct ph; cbn [during index] in *; now rewrite !diverted_time by lia.
  - exists (span Z p). split; [apply (during_within Z p U (Joint k) t K D) |].
    apply trajectory_by_phases; auto. intros ph I%in_phases_before%Tr. exact (certified _ _ _ _ _ _ I).
  - now apply (valid_no_spike w _ _ V), valid_every.
  - intros N%at_start a m f I H _ _ _ _. rewrite N in KS.
    pose proof (proj1 (valid_every _ _ _) KS a (held_sound a I H)) as X. apply valid_related in X.
    rewrite (shows_point _ _ _ shown), (shows_point _ _ _ V) in X. simpl in X.
    destruct (signal_of Z p a t), (x a t); simpl in X; congruence || tauto.
  - exists (fun m => adopted_in Z (Joint k) m = true).
    split; [now apply (is_candidate_set_sound P (adopted_in Z (Joint k))) |]. split; [| split; [| split]]; auto.
    + intros m I M f F. apply (valid_formula w _ _ V).
      apply (proj1 (valid_every _ _ _) (proj1 (valid_every _ _ _) Sat m ltac:(now apply filter_In))).
      eapply perhaps_inherited_complete; eauto.
    + exists (fun m => adopted_in Z (Piece k) m = true). split; [split |].
      * now apply (is_candidate_set_sound P (adopted_in Z (Piece k))).
      * apply (just_imp _ _ _ _ Next). intros u [Cu Vu] m I M f F. apply (valid_formula (alone (blank p u)) _ _ Vu).
        apply (certain_sound (alone (blank p u))) in Fu; auto.
        apply (proj1 (valid_every _ _ _) (proj1 (valid_every _ _ _) Fu m ltac:(now apply filter_In))).
        eapply perhaps_lasting_complete; eauto.
      * revert Max. apply not_enlarged; auto; [apply T |]. intros m f I. eapply surely_lasting_sound; eauto.
    + now apply (better_sound _ _ _ V).
Qed.

End Soundness.

Theorem disproved P C A k other statements : disproves P C A k other = true -> fails P C statements.
Proof.
  intros [V H]%lazy_and p E Q _ S. destruct (visible_sound C A k p V) as (t & ? & ? & ? & ? & ?).
  destruct other as [[[last B] r] |]; [eapply beaten_sound | eapply broken_sound]; eauto.
Qed.

Tactic Notation "disprove" constr(A) constr(k) uconstr(other) := refine (disproved _ _ A k other _ _); compute_it.

Lemma fails_not_solution P C : fails P C [] -> forall p, ~ solution P p (signal_of C p) (span C p).
Proof. intros F p (E & Q & S). now apply (F p E Q). Qed.

Theorem separated_by A B C : given C = [] -> solves A C -> fails B C [] -> separated A B.
Proof.
  intros G [_ S] F. exists (fun _ => 0), (signal_of C (fun _ => 0)), (span C (fun _ => 0)).
  split; [| now apply fails_not_solution]. apply S. unfold in_range. now rewrite G.
Qed.
