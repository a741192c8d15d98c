(** What is true of any rival that beats the candidate. The exporter derives a contradiction from it. *)
From HydLa Require Export Germs Claims.

Inductive premise :=
  | Claim  (** the clause at hand fails; for s2-1 and s2-2, the other side is better *)
  | Priority (low high : nat)
  | Satisfies (m : nat)
  | Keeps (d : side) (c : component)
  | KeepsBridge (c : component)
  | KeepsStart (c : component)
  | Derivative (c : component)  (** the rule for the derivative of [c] *)
  | NoSpike (c : component)
  | Reciprocal (a : term)
  | Congruent (f : function) (a b : term)
  | PriorityAfter (low high : nat)
  | SatisfiesAfter (m : nat)
  | NotEnlarged.  (** by the candidate's own next piece *)

Definition only_if (b : bool) (a : condition) : condition := if b then a else Known true.

Lemma valid_only_if w b a : (b = true -> valid w a) -> valid w (only_if b a).
Proof. destruct b; simpl; auto. Qed.

Section Phase.
Variables (P : program) (C : candidate) (A : atlas) (ph : phase).
Let own := view_of C ph.
Let E := adopted_in C ph.
Let next := Piece (index ph).

(** The rival shares the candidate's left limits. Its values and right limits are unknowns. *)
Definition rival_view : view := {|
  initial := is_start ph;
  at_point := Var;
  beside d c := match d with Left => beside own Left c | Right => Limit Right c end
|}.

Definition adopting (m : nat) : condition := if E m then Known true else Flag (Adopts m).
Definition continuing (m : nat) : condition := if is_optional P m then Flag (AdoptsAfter m) else Known true.

Definition gains_module : condition := some (filter (fun m => negb (E m)) (modules P)) adopting.

Definition in_order (has : nat -> condition) (low high : nat) : condition :=
  only_if (is_weaker P low high &&& is_module P low &&& is_module P high) (If (has low) (has high)).

(** The premises of s2-1: the candidate itself satisfies a larger set. *)
Definition larger_set_says (k : premise) : condition :=
  match k with
  | Claim => gains_module
  | Priority low high => in_order adopting low high
  | Satisfies m => only_if (is_module P m) (If (adopting m) (every (formulas_in C ph m) (formula_in own P)))
  | _ => Known true
  end.

Definition is_held (c : component) : bool :=
  existsb (fun m => existsb (fun f => mentions f (derivative c)) (formulas_in C ph m)) (adopted_modules P C ph).

Definition is_chosen (c : component) : bool :=
  existsb (fun m => existsb (fun f => mentions f c) (parts (body P m))) (adopted_modules P C ph).

(** The view [V] has a continuity of one of these components that the candidate lacks. *)
Definition gains_in (V : view) (which : component -> bool) : condition :=
  some (filter which (components P)) (fun c => some [Left; Right] (fun d =>
    And (Not (continuity_in own d c)) (continuity_in V d c))).

Definition gains_state : condition := gains_in rival_view (among_states P).
Definition gains_continuity : condition := gains_in rival_view (fun _ => true).

Definition is_gap (c : component) : condition :=
  if negb (is_start ph) &&& negb (snd c =? 0)%nat &&& has_slope P c then Not (defined (at_point own c))
  else Known false.

Definition gains_bridge : condition :=
  some (components P) (fun c => And (is_gap c) (And (Not (bridged_in own c)) (bridged_in rival_view c))).

Definition inheritance (m : nat) : list formula := (if is_start ph then [body P m] else []) ++ promises C ph m.

(** Each [k] such that the rival fires [Always k] from [f] meets [wanted]. *)
Fixpoint when_fired (m : nat) (wanted : formula -> condition) (f : formula) : condition :=
  match f with
  | Both f g => And (when_fired m wanted f) (when_fired m wanted g)
  | Implies g f => Or (when_fired m wanted f) (Not (And (adopting m) (guard_in rival_view g)))
  | Always f => And (wanted f) (when_fired m wanted f)
  | _ => Known true
  end.

Definition when_lasting (m : nat) (wanted : formula -> condition) : condition :=
  And (every (promises C ph m) wanted) (every (inheritance m) (when_fired m wanted)).

Definition enlarged_by_next : condition :=
  let c := cell_of C A next in
  let N := adopted_in C next in
  let satisfies_next f := Known (certain c (formula_in (view_of C next) P f)) in
  let matched f := And (satisfies_next f)
    (every (filter (fun c => mentions f (derivative c)) (components P)) (fun c =>
       related Equal (beside own Right c) (Limit Right c))) in
  if transparent C c next &&& is_candidate_set P N &&& certain c (smooth_claim P C next) then
    And (some (filter N (modules P)) (fun m => Not (continuing m)))
        (every (modules P) (fun m =>
           if N m then And (when_lasting m satisfies_next)
             (Or (when_lasting m (when_active P matched)) (Not (continuing m)))
           else Not (continuing m)))
  else Known false.

(** The premises of s2-2. *)
Definition rival_says (k : premise) : condition :=
  match k with
  | Claim => Or gains_module (Or gains_continuity gains_bridge)
  | Priority low high => in_order adopting low high
  | Satisfies m => only_if (is_module P m) (If (adopting m) (every (inheritance m) (formula_in rival_view P)))
  | Keeps d c => only_if (is_component P c)
      (If (continuity_in own d c) (Or (continuity_in rival_view d c)
         (Or (if is_held c then Known false else gains_module)
             (if among_states P c then Known false else Or gains_state gains_bridge))))
  | KeepsBridge c =>
      If (And (is_gap c) (bridged_in own c)) (Or (bridged_in rival_view c) (Or gains_module gains_state))
  | KeepsStart c => only_if (is_start ph &&& is_component P c &&& is_held c &&& is_chosen c)
      (related Equal (Var c) (at_point own c))
  | Derivative c => derivative_rule_in rival_view P c
  | NoSpike c => only_if (is_component P c) (no_spike_in rival_view c)
  | Reciprocal a => Or (Sign a null) (Sign (Sub (Mul a (Apply Inv a)) (Num 1)) null)
  | Congruent f a b => Or (Sign (Sub a b) not_null) (Sign (Sub (Apply f a) (Apply f b)) null)
  | PriorityAfter low high => in_order continuing low high
  | SatisfiesAfter m => only_if (is_module P m) (If (continuing m) (when_lasting m (possibly P)))
  | NotEnlarged => Not enlarged_by_next
  end.

Variables (p : nat -> R) (t : R).

Lemma valid_gap_in w c : (is_start ph = true <-> t = 0) -> shows (instant w) own (state_at p (signal_of C p) t) ->
  valid w (is_gap c) <-> gap P (signal_of C p) t c.
Proof.
  intros Z V. unfold is_gap, gap, is_state, has_slope. rewrite <- !is_component_in.
  destruct (is_start ph), (Nat.eqb_spec (snd c) 0), (is_component P c), (is_component P (derivative c));
    cbn [negb valid]; try (intuition congruence).
  rewrite valid_defined, (shows_point _ _ _ V). simpl. destruct (signal_of C p c t); intuition congruence.
Qed.

Lemma valid_gains_in w V r which :
  shows (instant w) own (state_at p (signal_of C p) t) -> shows (instant w) V r ->
  valid w (gains_in V which) <-> gains P p (signal_of C p) t r (fun c => which c = true).
Proof.
  intros Own Riv. unfold gains_in. rewrite valid_some. setoid_rewrite valid_some. setoid_rewrite filter_In.
  cbn [valid]. setoid_rewrite (valid_continuity w _ _ Own). setoid_rewrite (valid_continuity w _ _ Riv). split.
  - intros (c & ? & d & ?). exists c, d. tauto.
  - intros (c & d & ?). exists c. split; [tauto |]. exists d. destruct d; simpl; tauto.
Qed.

Hypothesis times : times_increase C.
Hypothesis range : in_range C p.
Hypothesis exists_ : (index ph < count C)%nat.
Hypothesis at_t : during C p ph t.
Hypothesis clear : transparent C (cell_of C A ph) ph = true.
Let increasing := proj2 (times p range).
Notation x := (signal_of C p).
Notation Q := (store_of C p).
Notation adopted := (adopted_of C p).
Notation in_store := (store_during C p increasing ph t exists_ at_t).
Notation in_adopted := (adopted_during C p increasing ph t exists_ at_t).
Notation at_start := (start_during C p increasing ph t exists_ at_t).

Variables (z : signal) (E' F : module_set).
Let w := Build_world (state_at p z t) E' F.
Hypothesis candidate : candidate_set P E'.
Hypothesis included : includes P E' (adopted t).

Lemma own_shown : shows (instant w) own (state_at p x t).
Proof. now apply (view_in_cell C A). Qed.

Lemma valid_adopting m : In m (modules P) -> valid w (adopting m) <-> E' m.
Proof.
  intros I. unfold adopting. destruct (E m) eqn:M; [| reflexivity]. apply in_adopted in M. simpl. split; auto.
Qed.

Lemma valid_adopts_more : larger P E' (adopted t) -> valid w gains_module.
Proof.
  intros (_ & m & I & M & N). apply valid_some. exists m. split; [| now apply valid_adopting].
  apply filter_In. rewrite in_adopted in N. split; auto. now apply negb_true_iff, not_true_iff_false.
Qed.

Lemma valid_in_order G has low high : candidate_set P G ->
  (forall m, In m (modules P) -> valid w (has m) <-> G m) -> valid w (in_order has low high).
Proof.
  intros [_ K] H. apply valid_only_if. intros [[W%is_weaker_sound L%is_module_in]%lazy_and U%is_module_in]%lazy_and.
  rewrite valid_if, !H by auto. now apply K.
Qed.

Theorem larger_set_premises k :
  larger P E' (adopted t) -> satisfies P (state_at p x t) E' (fun m => Q m t) -> valid w (larger_set_says k).
Proof.
  intros L S. destruct k; try easy.
  - now apply valid_adopts_more.
  - apply (valid_in_order E'); auto using valid_adopting.
  - apply valid_only_if. intros I%is_module_in. rewrite valid_if, valid_adopting, valid_every by auto.
    intros M f J%in_store. apply (valid_formula w _ _ own_shown). now apply (S m).
Qed.

Hypothesis is_rival : rival P p x t z.

Lemma started : 0 <= t.
Proof. apply (during_within C p increasing ph t exists_ at_t). Qed.

Lemma rival_shown : shows (instant w) rival_view (state_at p z t).
Proof.
  split; auto; [apply at_start |]. intros [] c; auto. cbn [rival_view beside].
  rewrite (shows_beside _ _ _ own_shown). simpl. destruct Req_EM_T; auto. pose proof started.
  apply limit_ext, (just_imp _ _ _ _ (just_before 0 t ltac:(simpl; lra))). simpl. intros u U.
  symmetry. apply is_rival. lra.
Qed.

Lemma in_inheritance m f : In f (inheritance m) <-> inherited P Q t m f.
Proof.
  unfold inheritance, inherited.
  rewrite in_app_iff, (promised_during C p increasing ph t m f exists_ at_t), <- at_start.
  destruct (is_start ph); simpl; intuition congruence.
Qed.

Lemma is_held_sound c : is_held c = true -> held P adopted Q t c.
Proof.
  intros (m & [I M%in_adopted]%filter_In & (f & J%in_store & K)%existsb_exists)%existsb_exists. now exists m, f.
Qed.

Lemma valid_gap c : valid w (is_gap c) <-> gap P x t c.
Proof. apply valid_gap_in; [apply at_start | apply own_shown]. Qed.

Lemma valid_gains (which : component -> Prop) test : (forall c, which c -> test c = true) ->
  gains P p x t (state_at p z t) which -> valid w (gains_in rival_view test).
Proof. intros H (c & d & G). apply (valid_gains_in w _ _ _ own_shown rival_shown). exists c, d. intuition. Qed.

Lemma valid_gains_state : jumps_less P p x t (state_at p z t) -> valid w gains_state.
Proof. intros [_ G]. revert G. apply valid_gains, among_states_iff. Qed.

Lemma valid_gains_bridge : bridges_more P p x t (state_at p z t) -> valid w gains_bridge.
Proof.
  intros (_ & _ & c & G & H). apply valid_some. exists c. split; [apply G |]. cbn [valid].
  rewrite valid_gap, (valid_bridged w _ _ own_shown), (valid_bridged w _ _ rival_shown). tauto.
Qed.

Lemma valid_when_lasting m wanted : In m (modules P) ->
  valid w (when_lasting m wanted) <-> forall k, lasting P p Q t z E' m k -> valid w (wanted k).
Proof.
  intros I. assert (H : forall f, valid w (when_fired m wanted f) <->
                                  forall k, fires (state_at p z t) (E' m) f k -> valid w (wanted k)).
  { induction f as [| f IHf g IHg | g f IH | f IH |]; cbn [when_fired valid fires]; try tauto.
    - rewrite IHf, IHg. intuition.
    - rewrite IH, (valid_adopting m I), (valid_guard w _ _ rival_shown).
      destruct (classic (E' m /\ is_true (state_at p z t) g)); intuition.
    - rewrite IH. intuition (subst; auto). }
  unfold when_lasting, lasting. cbn [valid]. rewrite !valid_every. setoid_rewrite H. setoid_rewrite in_inheritance.
  setoid_rewrite <- (fun f => promised_during C p increasing ph t m f exists_ at_t).
  split; [intros [] k [| (f & ? & ?)] | split]; eauto.
Qed.

Hypothesis future : goes_on P p Q t z E' z F.

Lemma valid_continuing m : In m (modules P) -> valid w (continuing m) <-> F m.
Proof.
  intros I. unfold continuing. destruct is_optional eqn:O; [reflexivity |]. simpl. split; auto.
  intros _. apply (required_in P); auto. apply future.
Qed.

Lemma rival_smooth : just Right t (smooth_at P z).
Proof. destruct is_rival as (_ & tau & B & T). apply (smooth_after P p z tau); auto. split; auto using started. Qed.

Lemma enlarged_sound : valid w enlarged_by_next -> can_be_enlarged P p Q t z E' F.
Proof.
  unfold enlarged_by_next. cbv zeta. case_if Checked; [| easy]. apply lazy_and in Checked as [[T K]%lazy_and S].
  assert (J : just Right t (during C p next)).
  { apply (beside_during C p increasing ph t exists_ at_t Right). now destruct ph. }
  assert (sure : forall a u, certain (cell_of C A next) a = true -> during C p next u -> valid (alone (blank p u)) a).
  { intros a u H U. revert H. apply certain_sound. now apply cell_of_sound. }
  assert (sat : forall f u, certain (cell_of C A next) (formula_in (view_of C next) P f) = true ->
                during C p next u -> satisfied P (state_at p x u) f).
  { intros f u H U. apply (valid_formula (alone (blank p u)) (view_of C next)); auto. now apply (view_in_cell C A). }
  intros [(n & [I N]%filter_In & X)%valid_some H]. rewrite valid_every in H.
  exists x, (fun m => adopted_in C next m = true). split; [| split; [| split]].
  - apply (just_imp _ _ _ _ J), smooth_sound; auto.
  - split; [now apply (is_candidate_set_sound P (adopted_in C next)) |].
    apply (just_imp _ _ _ _ J). intros u U m M G f L. specialize (H m M). rewrite G in H.
    apply sat; auto. exact (proj1 (valid_when_lasting m _ M) (proj1 H) f L).
  - split; [| exists n; now rewrite <- valid_continuing].
    intros m M G%valid_continuing; auto. specialize (H m M). now destruct (adopted_in C next m).
  - intros k (m & f & M & G%valid_continuing & L & U); auto. specialize (H m M).
    destruct (adopted_in C next m); [| easy]. destruct H as [_ [H | H]]; [| easy].
    pose proof (proj1 (valid_when_lasting m _ M) H f L) as Y.
    apply (when_active_sound P p z t E' F started rival_smooth) in Y.
    destruct (just_somewhere _ _ _ (just_both _ _ _ _ Y U)) as (u & Y' & [Y1 Y2]%Y').
    split; [apply (just_imp _ _ _ _ J); auto |]. intros c Ic Mc. rewrite valid_every in Y2.
    specialize (Y2 c ltac:(now apply filter_In)). apply valid_related in Y2.
    change (holds Equal (eval (instant w) (beside own Right c)) (limit Right t (z c))) in Y2.
    rewrite (shows_beside _ _ _ own_shown) in Y2. cbn [limits state_at] in Y2.
    destruct (limit Right t (x c)), (limit Right t (z c)); simpl in Y2; congruence || tauto.
Qed.

Theorem rival_premises k :
  no_spike P (state_at p z t) -> keeps_start P x adopted Q t z ->
  satisfies P (state_at p z t) E' (inherited P Q t) -> ~ can_be_enlarged P p Q t z E' F ->
  better P p x adopted Q t (state_at p z t) E' -> valid w (rival_says k).
Proof.
  intros NS KS S NE B. pose proof own_shown as Own. pose proof rival_shown as Riv. destruct k; cbn [rival_says].
  - destruct B as [[L _] | [[_ G] | [B | (_ & _ & G)]]]; [left | right; left | right; right | right; left];
      auto using valid_adopts_more, valid_gains_bridge; revert G; now apply valid_gains.
  - apply (valid_in_order E'); auto using valid_adopting.
  - apply valid_only_if. intros I%is_module_in. rewrite valid_if, valid_adopting, valid_every by auto.
    intros M f J%in_inheritance. apply (valid_formula w _ _ Riv). now apply (S m).
  - apply valid_only_if. intros I%is_component_in. rewrite valid_if. cbn [valid].
    rewrite (valid_continuity w _ _ Own), (valid_continuity w _ _ Riv). intros H.
    destruct B as [[L K] | [B | [B | [K _]]]]; auto.
    1: destruct (is_held c) eqn:X; auto using is_held_sound, valid_adopts_more.
    all: destruct (among_states P c) eqn:X; [left; apply B; auto; now apply among_states_iff |].
    all: cbn [valid]; auto using valid_gains_state, valid_gains_bridge.
  - rewrite valid_if. cbn [valid]. rewrite valid_gap, (valid_bridged w _ _ Own), (valid_bridged w _ _ Riv).
    intros []. destruct B as [[L _] | [B | [(_ & K & _) | (_ & K & _)]]];
      auto using valid_adopts_more, valid_gains_state.
  - apply valid_only_if. rewrite !lazy_and. intros [[[Z%at_start I%is_component_in] H%is_held_sound] K].
    apply existsb_exists in K as (m & [M N%in_adopted]%filter_In & (f & J & K)%existsb_exists).
    rewrite valid_related, (shows_point _ _ _ Own). simpl. rewrite (KS Z c m f) by auto. now destruct (x c t).
  - apply (valid_derivative_rule w _ _ Riv). destruct is_rival as (_ & tau & L & T).
    apply T. split; auto using started.
  - apply valid_only_if. intros I%is_component_in. revert c I. now apply (valid_no_spike w _ _ Riv).
  - cbn [valid]. rewrite !(has_only Equal). simpl.
    destruct (Req_dec (amount (state_at p z t) a) 0); [now left | right; now field].
  - cbn [valid]. rewrite (has_only Unequal), (has_only Equal). simpl.
    destruct (Req_dec (amount (state_at p z t) a) (amount (state_at p z t) b)) as [-> |]; lra.
  - apply (valid_in_order F); [apply future | apply valid_continuing].
  - apply valid_only_if. intros I%is_module_in. rewrite valid_if, valid_continuing, valid_when_lasting by auto.
    intros M f L. apply (possibly_sound P p z t E' F started rival_smooth).
    apply (just_imp _ _ _ _ (proj2 future)). intros u H. now apply (H m).
  - now intros H%enlarged_sound.
Qed.

End Phase.
