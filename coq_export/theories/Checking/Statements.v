(** Proofs that what a candidate states of its adopted set or its store, at a joint, fits no solution. *)
From HydLa Require Export Refutations.

(** What a formula puts in the store at once, through the guards that pass. *)
Fixpoint unfolded (passes : guard -> bool) (f : formula) : list formula :=
  match f with
  | Both g h => unfolded passes g ++ unfolded passes h
  | Implies g h => f :: if passes g then unfolded passes h else []
  | Always g => f :: unfolded passes g
  | _ => [f]
  end.

Definition is_continuity (f : formula) : bool := match f with Continuous _ _ => true | _ => false end.

Section Checks.
Variables (P : program) (C : candidate) (k : nat) (H : history) (c : cell) (out : list nat).
Let own := view_of C (Joint k).

Definition kept (m : nat) : bool := negb (member m out).

Definition surely_stored (m : nat) : list formula :=
  flat_map (unfolded (fun g => kept m &&& certain c (guard_in own g))) (surely_inherited P C k H m).

Definition perhaps_stored (m : nat) : list formula :=
  flat_map (unfolded (fun g => kept m &&& negb (certain c (Not (guard_in own g))))) (perhaps_inherited P C k H m).

Definition mentioned_by (l : list formula) (a : component) : bool := existsb (fun f => mentions f a) l.

Definition omits (l : list formula) (m : nat) : bool :=
  let stored := surely_stored m in
  negb (forallb (among l) stored) |||
  kept m &&& existsb (fun a => existsb (fun d =>
    mentioned_by stored a &&& negb (among l (Continuous d a)) &&& certain c (continuity_in own d a))
    [Left; Right]) (components P).

Definition lacks (f : formula) (m : nat) : bool :=
  match f with
  | Continuous d a => negb (kept m &&& mentioned_by (perhaps_stored m) a) ||| certain c (Not (continuity_in own d a))
  | _ => negb (among (perhaps_stored m) f)
  end.

Definition is_wrong (a : statement) : bool :=
  match a with
  | Adopted (Joint j) these => (j =? k)%nat &&& existsb (fun m => xorb (kept m) (member m these)) (modules P)
  | Stored (Joint j) owners l =>
      (j =? k)%nat &&& forallb (is_module P) owners &&&
      (existsb (omits l) owners ||| existsb (fun f => forallb (lacks f) owners) l)
  | _ => false
  end.

(** The modules that are not excluded are then the adopted set. *)
Definition all_kept : bool :=
  is_candidate_set P kept &&& certain c (every (filter kept (modules P)) (fun m =>
    every (perhaps_stored m) (formula_in own P))).

End Checks.

Definition misstates (P : program) (C : candidate) (A : atlas) (k : nat) (statements : list statement) : bool :=
  let c := cell_of C A (Joint k) in
  let H := history_of C A k in
  let out := excluded P C k H c in
  visible C A k &&& forallb (fun m => negb (existsb is_continuity (subformulas (body P m)))) (modules P) &&&
  all_kept P C k H c out &&& existsb (is_wrong P C k H c out) statements.

Lemma same_formula_self f : same_formula f f = true.
Proof.
  assert (T : forall e, same_term e e = true).
  { intros e. unfold same_term. replace (term_order e e) with Eq; auto.
    induction e; simpl; rewrite ?Nat.compare_refl, ?Z.compare_refl, <- ?IHe, <- ?IHe1, <- ?IHe2, <- ?IHe3; auto. }
  assert (G : forall g, same_guard g g = true) by (induction g as [[] | | |]; simpl; now rewrite ?T, ?IHg1).
  induction f as [[] | | | | []]; simpl; rewrite ?T, ?G, ?IHf1; auto; now apply same_component_eq.
Qed.

Lemma among_iff l f : among l f = true <-> In f l.
Proof. split; [apply among_in |]. intros I. apply existsb_exists. eauto using same_formula_self. Qed.

Lemma unfolded_parts passes f g : In g (parts f) -> In g (unfolded passes f).
Proof. induction f; try (intros [<- | []]; now left). simpl. rewrite !in_app_iff. tauto. Qed.

Lemma unfolded_trans passes f g h : In g (unfolded passes f) -> In h (unfolded passes g) -> In h (unfolded passes f).
Proof.
  intros G X. induction f as [| | a | |]; try (destruct G as [<- | G]; [exact X | right]); simpl in *;
    rewrite ?in_app_iff in *; try destruct (passes a); tauto.
Qed.

Section Soundness.
Variables (P : program) (C : candidate) (A : atlas) (k : nat) (p : nat -> R) (t : R).
Variables (E : R -> module_set) (Q : store).
Notation x := (signal_of C p).
Notation c := (cell_of C A (Joint k)).
Notation past := (history_of C A k).
Notation out := (excluded P C k past c).
Hypothesis times : times_increase C.
Hypothesis range : in_range C p.
Hypothesis exists_ : (k < count C)%nat.
Hypothesis at_t : time_of C p k = t.
Hypothesis clear : transparent C c (Joint k) = true.
Hypothesis solved : solution_with P p x (span C p) E Q.
Hypothesis plain : forall m d a, In m (modules P) -> ~ In (Continuous d a) (subformulas (body P m)).
Hypothesis checked : all_kept P C k past c out = true.
Let w := alone (blank p t).
Let T : within_span (span C p) t := during_within C p (proj2 (times p range)) (Joint k) t exists_ at_t.
Let here := proj2 solved t T.
Let shown : shows (instant w) (view_of C (Joint k)) (state_at p x t) :=
  view_in_cell C A p (Joint k) t (blank p t) times range exists_ at_t clear eq_refl eq_refl.
Let seen a : certain c a = true -> valid w a := sure C A k p t times range exists_ at_t a.

Lemma adopted_kept m : E t m -> kept out m = true.
Proof.
  intros M. apply negb_true_iff, not_true_iff_false. intros N%member_in.
  now apply (excluded_sound P C A k p t E Q) in N.
Qed.

Lemma stored_cases m f : In m (modules P) -> Q m t f ->
  match f with
  | Continuous d a => E t m /\ continuous_from (state_at p x t) d a /\ exists g, Q m t g /\ mentions g a = true
  | _ => In f (perhaps_stored P C k past c out m)
  end.
Proof.
  intros I F. pose (Q' n u g := In n (modules P) /\ Q n u g /\ (u = t -> In g (perhaps_stored P C k past c out n))).
  assert (X : (forall d a, f <> Continuous d a) -> Q' m t f); [| destruct f; try (now apply X)].
  - apply (least_store _ _ _ _ _ _ solved); auto. intros u U%solved.
    assert (old : forall n g h, In n (modules P) -> inherited P Q t n g -> In h (parts g) ->
                  In h (perhaps_stored P C k past c out n)).
    { intros n g h N G J. apply in_flat_map. exists g. eauto using unfolded_parts, perhaps_inherited_complete. }
    split; [| split].
    + intros n N -> g J. repeat split; [auto | now apply U |]. intros Z. apply (old n (body P n)); auto. now left.
    + intros n N v g V (_ & G & G') h J. repeat split; [auto | now apply (clause_i _ _ _ _ _ _ U n N v g) |]. intros ->.
      destruct V as [? [L | (a & ? & Y)%G'%in_flat_map]]; [apply (old n g); auto; right; now exists v |].
      apply in_flat_map. exists a. split; auto. apply (unfolded_trans _ _ _ _ Y). right. now apply unfolded_parts.
    + intros n N M g h (_ & G & G') Y b J. repeat split; [auto | now apply (clause_s3 _ _ _ _ _ _ U n N M g h) |].
      intros ->. apply in_flat_map in G' as (a & ? & W); auto. apply in_flat_map. exists a. split; auto.
      apply (unfolded_trans _ _ _ _ W). right. rewrite adopted_kept by auto.
      destruct (certain c (Not _)) eqn:Z; [| now apply unfolded_parts].
      apply seen in Z. now destruct Z; apply (valid_guard w _ _ shown).
  - destruct (clause_iv _ _ _ _ _ _ here m I _ F) as [[[]%plain _] | (M & ? & ? & g & [= <- <-] & ? & ? & ?)]; eauto.
Qed.

Lemma kept_adopted m : In m (modules P) -> kept out m = true -> E t m.
Proof.
  apply lazy_and in checked as [[R1 R2]%(is_candidate_set_sound P _ (fun m => kept out m = true)) S%seen]; [| easy].
  intros I K. apply NNPP. intros N. apply (clause_s2_1 _ _ _ _ _ _ here (fun n => E t n \/ kept out n = true)).
  - split; [auto | intros a b W [|]; [left; now apply (proj2 (clause_s0 _ _ _ _ _ _ here) a) | eauto]].
  - split; [now left | eauto].
  - intros n J [M | M] f F; [now apply (clause_s1 _ _ _ _ _ _ here n) |]. apply stored_cases in F; auto.
    rewrite valid_every in S. specialize (S n ltac:(now apply filter_In)). rewrite valid_every in S.
    destruct f; try now apply (valid_formula w _ _ shown), S. apply F.
Qed.

Lemma surely_stored_sound m f : In m (modules P) -> In f (surely_stored P C k past c out m) -> Q m t f.
Proof.
  intros I (g & G & F)%in_flat_map. apply (surely_inherited_sound P C A k p t E Q) in G; auto.
  generalize (inherited_stored _ _ _ _ _ _ solved t m g T I G). clear G.
  induction g as [| g IHg h IHh | a g IH | g IH |]; simpl in *; try (now intuition (subst; auto)); intros S.
  - setoid_rewrite in_app_iff in S. apply in_app_iff in F. intuition.
  - destruct F as [<- | F]; auto. revert F. case_if Y; [| easy]. intros F. apply IH; auto.
    apply lazy_and in Y as [M%kept_adopted Y%seen%(valid_guard w _ _ shown)]; auto.
    apply (clause_s3 _ _ _ _ _ _ here m I M a); auto.
  - destruct F as [<- | F]; auto. apply IH; auto. apply (clause_i _ _ _ _ _ _ here m I t); auto. destruct T. lra.
Qed.

Lemma is_wrong_sound a : is_wrong P C k past c out a = true -> ~ respects P C p E Q a.
Proof.
  destruct a as [[j |] these | [j |] owners l]; try easy; cbn [is_wrong respects].
  - intros [->%Nat.eqb_eq (m & I & X)%existsb_exists]%lazy_and S. specialize (S t m at_t I). rewrite <- member_in in S.
    pose proof (adopted_kept m). pose proof (kept_adopted m I).
    destruct (kept out m), (member m these); intuition discriminate.
  - intros [[->%Nat.eqb_eq O]%lazy_and X]%lazy_and S. rewrite forallb_forall in O. setoid_rewrite is_module_in in O.
    apply lazy_or in X as [(m & M & X)%existsb_exists | (f & F & X)%existsb_exists].
    + assert (listed : forall f, Q m t f -> among l f = true) by (intros f F; apply among_iff, (S t f at_t); eauto).
      apply O in M. apply lazy_or in X as [X%negb_true_iff%not_true_iff_false | [K X]%lazy_and].
      * apply X, forallb_forall. auto using surely_stored_sound.
      * apply existsb_exists in X as (a & I & (d & _ &
        [[(g & G & ?)%existsb_exists N]%lazy_and Y%seen]%lazy_and)%existsb_exists).
        rewrite listed in N; [easy |]. apply (valid_continuity w _ _ shown) in Y.
        apply (clause_s4 _ _ _ _ _ _ here m M (kept_adopted m M K) g); auto using surely_stored_sound.
    + apply (S t f at_t) in F as (m & M & F). rewrite forallb_forall in X. specialize (X m M). apply O in M.
      apply stored_cases in F; auto. destruct f as [| | | | d a]; cbn [lacks] in X;
        try (now apply among_iff in F; rewrite F in X).
      destruct F as (K%adopted_kept & Y & g & G%stored_cases & N); auto. apply lazy_or in X as [X | X%seen].
      * rewrite K in X. apply negb_true_iff, not_true_iff_false in X. apply X, existsb_exists. exists g. now destruct g.
      * now apply X, (valid_continuity w _ _ shown).
Qed.

End Soundness.

Theorem misstated P C A k statements : misstates P C A k statements = true -> fails P C statements.
Proof.
  unfold misstates. cbv zeta. rewrite !lazy_and, forallb_forall.
  intros [[[V Plain] K] (a & I & W)%existsb_exists] p E Q H S.
  destruct (visible_sound C A k p V) as (t & ? & ? & ? & ? & ?). rewrite Forall_forall in H.
  refine (is_wrong_sound P C A k p t E Q _ _ _ _ _ S _ K a W (H a I)); auto.
  intros m d b M%Plain%negb_true_iff%not_true_iff_false J. apply M, existsb_exists. now exists (Continuous d b).
Qed.

Tactic Notation "contradict_statements" constr(A) constr(k) := refine (misstated _ _ A k _ _); compute_it.
