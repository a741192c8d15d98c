(** What holds of the store and the adopted sets of any solution. *)
From HydLa Require Export Runs Phases.

Lemma subformulas_self f : In f (subformulas f).
Proof. destruct f; simpl; auto. Qed.

Lemma subformulas_trans f g h : In f (subformulas g) -> In g (subformulas h) -> In f (subformulas h).
Proof. intros F. induction h; intros [<- | G]; auto; right; simpl in *; rewrite ?in_app_iff in *; tauto. Qed.

Lemma satisfied_parts {P} s f : satisfied P s f <-> forall g, In g (parts f) -> satisfied P s g.
Proof.
  induction f; try (split; [now intros H ? [<- | []] | intros H; apply H; now left]).
  simpl. setoid_rewrite in_app_iff. rewrite IHf1, IHf2. intuition.
Qed.

Lemma fires_part s adopted f k : fires s adopted f k -> In (Always k) (subformulas f).
Proof. induction f; simpl; rewrite ?in_app_iff; intuition congruence. Qed.

Lemma parts_subformulas f g : In f (parts g) -> In f (subformulas g).
Proof. induction g; try (intros [<- | []]; now left). simpl. rewrite !in_app_iff. tauto. Qed.

(** The bodies of the □ in a formula, under guards that pass the test. Other guards are not looked at. *)
Fixpoint fired (passes : guard -> bool) (f : formula) : list formula :=
  match f with
  | Both f g => fired passes f ++ fired passes g
  | Implies g f => match fired passes f with [] => [] | l => if passes g then l else [] end
  | Always f => f :: fired passes f
  | _ => []
  end.

Lemma fired_implies passes g f k : In k (fired passes (Implies g f)) <-> passes g = true /\ In k (fired passes f).
Proof. simpl. destruct (fired passes f), (passes g); simpl; intuition discriminate. Qed.

Lemma fired_parts passes f g k : In g (parts f) -> In k (fired passes g) -> In k (fired passes f).
Proof. induction f; try (now intros [<- | []]). simpl. rewrite !in_app_iff. tauto. Qed.

Lemma fired_complete s adopted passes f k :
  (forall g, is_true s g -> passes g = true) -> fires s adopted f k -> In k (fired passes f).
Proof. intros H. induction f; rewrite ?fired_implies; simpl; rewrite ?in_app_iff; intuition. Qed.

Lemma fired_sound s (adopted : Prop) passes f k :
  (forall g, passes g = true -> adopted /\ is_true s g) -> In k (fired passes f) -> fires s adopted f k.
Proof. intros H. induction f as [| | g | |]; rewrite ?fired_implies; simpl; rewrite ?in_app_iff;
  try specialize (H g); tauto. Qed.

Lemma solution_prefix P p x tau E Q b :
  solution_with P p x tau E Q -> Rbar_lt 0 b -> Rbar_le b tau -> solution_with P p x b E Q.
Proof.
  intros [(_ & D & [J S] & T) H] B L.
  assert (W : forall t, within_span b t -> within_span tau t) by (intros t []; split; eauto using Rbar_lt_le_trans).
  split; [split; [| split; [| split]] |]; auto; [exists J; auto |]. intros d t N. apply T, (just_imp _ _ _ _ N W).
Qed.

(** So a theorem about equivalence also closes a goal about runs alone. *)
Lemma equivalent_same_runs observed A B : equivalent observed A B -> same_runs observed A B.
Proof. now intros []. Qed.
Coercion equivalent_same_runs : equivalent >-> same_runs.

Lemma equivalent_if_shared A B (names : list nat) :
  forallb (fun v => forallb (fun P => existsb (Nat.eqb v) (map fst (components P))) [A; B]) names = true ->
  same_runs (fun c => In (fst c) names) A B -> equivalent (fun c => In (fst c) names) A B.
Proof.
  rewrite forallb_forall. intros H R. split; [| exact R]. intros c I%H. rewrite forallb_forall in I.
  assert (X : forall P, In P [A; B] -> In (fst c) (map fst (components P)))
    by now intros P (v & V & ->%Nat.eqb_eq)%I%existsb_exists.
  split; intros _; apply X; simpl; auto.
Qed.

Theorem equivalent_by_solutions observed A B : components A = components B ->
  (forall p x tau, solution A p x tau <-> solution B p x tau) -> equivalent observed A B.
Proof.
  intros C H. assert (G : forall p x tau, grows A p x tau <-> grows B p x tau) by (intros; unfold grows;
    now setoid_rewrite H).
  assert (X : forall p x tau, run A p x tau <-> run B p x tau) by (intros; unfold run; rewrite C; now setoid_rewrite G).
  split; [intros c _; now rewrite C |].
  split; intros p x tau ?%X; exists x; (split; [easy |]); split; auto using just_all.
Qed.

Lemma real_beyond tau t : within_span tau t -> exists b : R, t < b /\ Rbar_lt b tau.
Proof. intros [_ B]. exact (just_somewhere _ _ _ (just_after t tau B)). Qed.

(** What a module asks whatever has happened: its formula at 0, and later its unguarded □. *)
Definition standing (P : program) (at_start : bool) (m : nat) : list formula :=
  if at_start then [body P m] else bodies_of_always (parts (body P m)).

(** All that its □ can ever put in force. *)
Definition eventual (P : program) (m : nat) : list formula := bodies_of_always (subformulas (body P m)).

Section Solution.
Variables (P : program) (p : nat -> R) (x : signal) (tau : Rbar) (E : R -> module_set) (Q : store).
Hypothesis solved : solution_with P p x tau E Q.

Lemma within_earlier t u : within_span tau t -> 0 <= u <= t -> within_span tau u.
Proof. intros [_ B] U. split; [lra |]. apply (Rbar_le_lt_trans _ t); [apply U | auto]. Qed.

Lemma standing_inherited t b m f : within_span tau t -> (b = true <-> t = 0) ->
  In m (modules P) -> In f (standing P b m) -> inherited P Q t m f.
Proof.
  intros T B I F. destruct b; [left; destruct F as [<- | []]; tauto | right].
  apply in_bodies_of_always in F. exists 0. split;
    [destruct T as [[| Z] _]; [lra | discriminate (proj2 B (eq_sym Z))] |].
  apply (clause_ii _ _ _ _ _ _ (proj2 solved 0 (within_earlier t 0 T (conj (Rle_refl 0) (proj1 T))))); auto.
Qed.

Lemma inherited_stored t m f : within_span tau t -> In m (modules P) -> inherited P Q t m f ->
  forall g, In g (parts f) -> Q m t g.
Proof.
  intros H%solved I [[Z ->] | (u & U & F)]; [now apply H |]. apply (clause_i _ _ _ _ _ _ H m I u); auto. lra.
Qed.

Lemma inherited_satisfied t m f : within_span tau t -> In m (modules P) -> E t m -> inherited P Q t m f ->
  satisfied P (state_at p x t) f.
Proof.
  intros T I M F. apply satisfied_parts. intros g G.
  apply (clause_s1 _ _ _ _ _ _ (proj2 solved t T) m I M). now apply (inherited_stored t m f).
Qed.

Lemma fires_stored t m f k : within_span tau t -> In m (modules P) -> (forall g, In g (parts f) -> Q m t g) ->
  fires (state_at p x t) (E t m) f k -> Q m t (Always k).
Proof.
  intros T I. pose proof (proj2 solved t T) as H. induction f as [| f IHf g IHg | g f IH | f IH |]; simpl; try tauto.
  - setoid_rewrite in_app_iff. intuition.
  - intros S (M & G & F). apply IH; auto. apply (clause_s3 _ _ _ _ _ _ H m I M g); auto.
  - intros S [<- | F]; auto. apply IH; auto. apply (clause_i _ _ _ _ _ _ H m I t); auto. destruct T. lra.
Qed.

Lemma stored_part t m f : within_span tau t -> In m (modules P) -> Q m t f ->
  In f (subformulas (body P m)) \/ exists d c, f = Continuous d c.
Proof.
  intros T I F. destruct (clause_iv _ _ _ _ _ _ (proj2 solved t T) m I f F) as [[] | (_ & d & c & _ & ? & _)]; eauto.
Qed.

Lemma promised_eventual t m f : within_span tau t -> In m (modules P) -> promised Q t m f -> In f (eventual P m).
Proof.
  intros T I (u & U & F). apply in_bodies_of_always.
  now destruct (stored_part u m _ (within_earlier t u T ltac:(lra)) I F) as [| (? & ? & ?)].
Qed.

Lemma lasting_eventual t z E' m k : within_span tau t -> In m (modules P) ->
  lasting P p Q t z E' m k -> In k (eventual P m).
Proof.
  intros T I [K | (f & [[_ ->] | F] & K%fires_part)]; [eauto using promised_eventual | now apply in_bodies_of_always |].
  apply promised_eventual, in_bodies_of_always in F; auto. apply in_bodies_of_always.
  apply (subformulas_trans _ (Always f)); simpl; auto.
Qed.

(** Clause iv means what it should: a store that meets ii, i and s3 holds all that a solution's
    does, apart from the continuities that s4 adds. *)
Theorem least_store (Q' : store) :
  (forall t, within_span tau t -> ii P Q' t /\ i P Q' t /\ s3 P p x E Q' t) ->
  forall m t f, In m (modules P) -> within_span tau t -> Q m t f -> (forall d c, f <> Continuous d c) -> Q' m t f.
Proof.
  intros H m t f I. pose (size f := length (subformulas f)).
  assert (inside : forall g f, In f (subformulas g) -> (size f <= size g)%nat).
  { unfold size. induction g; intros k [<- | K]; auto; simpl in *; rewrite ?app_length, ?in_app_iff in *;
      try (destruct K as [K%IHg1 | K%IHg2]); try apply IHg in K; lia. }
  assert (part : forall g f, In f (parts g) -> (size f <= size g)%nat).
  { auto using parts_subformulas. }
  remember (size (body P m) - size f)%nat as n eqn:N. revert t f N.
  induction n as [n IH] using lt_wf_ind. intros t f -> T F W. destruct (H t T) as (Hii & Hi & Hs3).
  assert (up : forall u g, within_span tau u -> Q m u g -> (forall d c, g <> Continuous d c) ->
               (size f < size g)%nat -> Q' m u g).
  { intros u g U G W' L. destruct (stored_part u m g U I G) as [K%inside | (d & c & K)]; [| now destruct (W' d c)].
    apply (IH (size (body P m) - size g)%nat); auto. lia. }
  destruct (clause_iv _ _ _ _ _ _ (proj2 solved t T) m I f F)
    as [[_ [[] | [(u & g & U & G & K) | (M & g & h & G & Y & K)]]] | (_ & d & c & _ & K & _)];
    [auto | | | now destruct (W d c)]; pose proof (part _ _ K).
  - apply (Hi m I u g); auto. apply up; eauto using within_earlier; [easy | unfold size in *; simpl; lia].
  - apply (Hs3 m I M g h); auto. apply up; auto; [easy | unfold size in *; simpl; lia].
Qed.

(** A □ has come into force only under guards that have been true. *)
Lemma promised_fired t m passes k : within_span tau t -> In m (modules P) ->
  (forall g u, 0 <= u < t -> is_true (state_at p x u) g -> passes g = true) ->
  promised Q t m k -> In k (fired passes (body P m)).
Proof.
  intros T I H (u & U & F). pose (Q' m u f := u < t -> incl (fired passes f) (fired passes (body P m))).
  apply (least_store Q') in F; auto; [apply F; simpl; tauto | | apply (within_earlier t); auto; lra | easy].
  intros v [V _]. repeat split.
  - intros n _ _ f J _ a. now apply fired_parts.
  - intros n _ w g W G f J L a K. apply G; [lra | right; now apply (fired_parts _ _ f)].
  - intros n _ _ g h G Y f J L a K. apply G, fired_implies; auto.
    split; [now apply (H g v) | now apply (fired_parts _ _ f)].
Qed.

End Solution.

(** * The least store, for given adopted sets *)
Section Least.
Variables (P : program) (p : nat -> R) (x : signal) (E : R -> module_set).

Inductive least (m : nat) : R -> formula -> Prop :=
  | least_ii f : In f (parts (body P m)) -> least m 0 f
  | least_i u t g f : 0 <= u <= t -> least m u (Always g) -> In f (parts g) -> least m t f
  | least_s3 t g h f : E t m -> least m t (Implies g h) -> is_true (state_at p x t) g -> In f (parts h) -> least m t f
  | least_s4 t f d c : E t m -> least m t f -> mentions f c = true -> continuous_from (state_at p x t) d c ->
      least m t (Continuous d c).

Lemma least_part m t f : least m t f -> In f (subformulas (body P m)) \/ exists d c, f = Continuous d c.
Proof.
  induction 1 as [| ? ? ? ? _ _ [K | (? & ? & [=])] | ? ? ? ? _ _ [K | (? & ? & [=])] |]; eauto using parts_subformulas;
    left; revert K; apply subformulas_trans; right; now apply parts_subformulas.
Qed.

Lemma least_standing t m f : 0 < t -> In f (standing P false m) -> promised least t m f.
Proof. intros T F%in_bodies_of_always. exists 0. split; [lra | now apply least_ii]. Qed.

(** It meets s1 if each adopted module satisfies all that its □ can ever put in force. *)
Lemma least_clauses t : s0 P E t -> s2_1 P p x E least t -> s2_2 P p x E least t -> spike P p x t ->
  (forall m, In m (modules P) -> E t m -> forall f, (t = 0 /\ f = body P m) \/ In f (eventual P m) ->
     satisfied P (state_at p x t) f) ->
  clauses P p x E least t.
Proof.
  intros ? ? ? ? S. split; auto.
  - intros m I M f F. specialize (S m I M). clear - S F.
    induction F as [f J | u t g f _ [G | (? & ? & [=])]%least_part _ J | t g h f _ _ IH G J |]; auto;
      revert f J; apply satisfied_parts; [auto | apply S; right; now apply in_bodies_of_always | now apply IH].
  - intros m _ ->. apply least_ii.
  - intros m _ u g U G f. now apply (least_i m u).
  - intros m _ M g h G Y f. now apply (least_s3 m t g).
  - intros m _ M f F c _ N d. now apply (least_s4 m t f).
  - intros m _ f F. destruct F as [f J | u t g f U G J | t g h f M G Y J | t f d c]; [left .. | right; eauto 8].
    + auto using parts_subformulas.
    + split; [| eauto 8]. destruct (least_part _ _ _ G) as [K | (? & ? & [=])].
      revert K. apply subformulas_trans. right. now apply parts_subformulas.
    + split; [| eauto 9]. destruct (least_part _ _ _ G) as [K | (? & ? & [=])].
      revert K. apply subformulas_trans. right. now apply parts_subformulas.
Qed.

End Least.
