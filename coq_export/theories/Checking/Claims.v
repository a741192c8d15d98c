(** The clauses that do not speak of rivals, each as a condition on the data of one phase. *)
From HydLa Require Export Settling Sets Hints.

Section Phase.
Variables (P : program) (C : candidate) (ph : phase).
Let V := view_of C ph.
Let E := adopted_in C ph.
Let Q := formulas_in C ph.

Definition adopted_modules : list nat := filter E (modules P).

Definition smooth_claim : condition :=
  every (components P) (fun c =>
    let e := stated (described C ph) c in
    And (And (And (Known (regular_in_time e)) (inner (fun a => a) e)) (defined (closed e)))
        (if is_component P (derivative c)
         then reals_in null (closed (slope e)) (term_of C ph (derivative c)) else Known true)).

(** A comparison is between elementary terms, or has one truth value all over the cell. *)
Definition settled (c : cell) : bool :=
  forallb (fun '(r, a, b) =>
    let a := through V a in let b := through V b in
    elementary a &&& elementary b ||| certain c (related r a b) ||| certain c (Not (related r a b)))
    (flat_map comparisons (bodies P)).

Definition trajectory_claim : condition :=
  And (every (components P) (derivative_rule_in V P))
      match ph with Joint _ => Known true | Piece _ => smooth_claim end.

Definition s1_claim : condition := every adopted_modules (fun m => every (Q m) (formula_in V P)).

Definition spike_claim : condition := every (components P) (no_spike_in V).

Definition ii_holds : bool :=
  negb (is_start ph) ||| forallb (fun m => forallb (among (Q m)) (parts (body P m))) (modules P).

(** What □ puts in force here, from this phase or an earlier one. *)
Definition carried (m : nat) : list formula := flat_map parts (bodies_of_always (Q m) ++ promises C ph m).

Definition i_holds : bool := forallb (fun m => forallb (among (Q m)) (carried m)) (modules P).

Definition s3_claim : condition :=
  every adopted_modules (fun m => every (Q m) (fun f =>
    match f with
    | Implies g h => Or (Known (forallb (among (Q m)) (parts h))) (Not (guard_in V g))
    | _ => Known true
    end)).

Definition s4_claim : condition :=
  every adopted_modules (fun m => every (Q m) (fun f => every (filter (mentions f) (components P)) (fun c =>
    every [Left; Right] (fun d => Or (Known (among (Q m) (Continuous d c))) (Not (continuity_in V d c)))))).

Definition consequent_claim (m : nat) (f : formula) : condition :=
  some (Q m) (fun k =>
    match k with Implies g h => if among (parts h) f then guard_in V g else Known false | _ => Known false end).

Definition continuity_claim (m : nat) (f : formula) : condition :=
  match f with
  | Continuous d c => And (Known (existsb (fun g => mentions g c) (Q m))) (continuity_in V d c)
  | _ => Known false
  end.

Definition iv_claim : condition :=
  every (modules P) (fun m => let old := carried m in every (Q m) (fun f =>
    if among (subformulas (body P m)) f then
      if is_start ph &&& among (parts (body P m)) f ||| among old f then Known true
      else And (Known (E m)) (consequent_claim m f)
    else And (Known (E m)) (continuity_claim m f))).

Variables (p : nat -> R) (t : R).
Hypothesis increasing : forall k, (k < count C)%nat -> Rbar_lt (time_of C p k) (time_of C p (S k)).
Hypothesis exists_ : (index ph < count C)%nat.
Hypothesis at_t : during C p ph t.
Notation x := (signal_of C p).
Notation in_store := (store_during C p increasing ph t exists_ at_t).
Notation in_adopted := (adopted_during C p increasing ph t exists_ at_t).
Notation at_start := (start_during C p increasing ph t exists_ at_t).

Lemma in_adopted_modules m : In m (modules P) -> adopted_of C p t m -> In m adopted_modules.
Proof. intros I M%in_adopted. now apply filter_In. Qed.

Lemma all_among l m : forallb (among (Q m)) l = true -> forall f, In f l -> store_of C p m t f.
Proof. rewrite forallb_forall. intros H f I. now apply in_store, among_in, H. Qed.

Lemma in_carried m f :
  In f (carried m) <-> exists u g, 0 <= u <= t /\ store_of C p m u (Always g) /\ In f (parts g).
Proof.
  unfold carried. rewrite in_flat_map. setoid_rewrite in_app_iff. setoid_rewrite in_bodies_of_always.
  setoid_rewrite <- (fun g => promised_during C p increasing ph t m g exists_ at_t).
  pose proof (proj1 (during_within C p increasing ph t exists_ at_t)). split.
  - intros (g & [I%in_store | (u & U & I)] & F); [exists t, g | exists u, g]; repeat split; auto; lra.
  - intros (u & g & [U [L | ->]] & I & F); exists g; split; auto; [right; now exists u | left; now apply in_store].
Qed.

Lemma s0_sound : is_candidate_set P E = true -> s0 P (adopted_of C p) t.
Proof. apply is_candidate_set_sound, in_adopted. Qed.

Lemma ii_sound : ii_holds = true -> ii P (store_of C p) t.
Proof.
  unfold ii_holds. intros H m I Z%at_start. rewrite Z in H. simpl in H. rewrite forallb_forall in H.
  now apply all_among, H.
Qed.

Lemma i_sound : i_holds = true -> i P (store_of C p) t.
Proof.
  unfold i_holds. rewrite forallb_forall. intros H m I u g U A f F.
  apply (all_among _ _ (H m I)), in_carried. eauto.
Qed.

Variable w : world.
Hypothesis shown : shows (instant w) V (state_at p x t).

Lemma derivatives_sound : valid w (every (components P) (derivative_rule_in V P)) -> derivative_rule P (state_at p x t).
Proof.
  rewrite valid_every. intros H. apply (valid_derivative_rule w V _ shown). intros c.
  destruct (is_component P c) eqn:I; [now apply H, is_component_in | unfold derivative_rule_in; now rewrite I].
Qed.

Lemma s1_sound : valid w s1_claim -> s1 P p x (adopted_of C p) (store_of C p) t.
Proof.
  intros H m I M f F%in_store. apply (valid_formula w V _ shown).
  revert f F. apply valid_every. generalize (in_adopted_modules m I M). clear I M. revert m. now apply valid_every.
Qed.

Lemma spike_sound : valid w spike_claim -> spike P p x t.
Proof. intros H. now apply (valid_no_spike w V _ shown), valid_every. Qed.

Lemma s3_sound : valid w s3_claim -> s3 P p x (adopted_of C p) (store_of C p) t.
Proof.
  unfold s3_claim. rewrite valid_every. intros H m I M g h F%in_store G.
  specialize (H m (in_adopted_modules m I M)). rewrite valid_every in H.
  destruct (H _ F) as [K | []]; [now apply all_among | now apply (valid_guard w V _ shown)].
Qed.

Lemma s4_sound : valid w s4_claim -> s4 P p x (adopted_of C p) (store_of C p) t.
Proof.
  unfold s4_claim. rewrite valid_every. intros H m I M f F%in_store c J N d K.
  specialize (H m (in_adopted_modules m I M)). rewrite valid_every in H. specialize (H f F).
  rewrite valid_every in H. specialize (H c ltac:(now apply filter_In)). rewrite valid_every in H.
  destruct (H d) as [X | []]; [destruct d; simpl; auto | now apply in_store, among_in |].
  now apply (valid_continuity w V _ shown).
Qed.

Lemma iv_sound : valid w iv_claim -> iv P p x (adopted_of C p) (store_of C p) t.
Proof.
  unfold iv_claim. rewrite valid_every. intros H m I%H f F%in_store. cbv zeta in I. rewrite valid_every in I.
  specialize (I f F). revert I. case_if Part; [apply among_in in Part; case_if Old |].
  - intros _. apply lazy_or in Old as [[Z%at_start B%among_in]%lazy_and | Old%among_in%in_carried]; auto.
  - intros [M%in_adopted ([| | g h | |] & J%in_store & K)%valid_some]; try easy.
    destruct (among (parts h) f) eqn:X; [| easy]. apply (valid_guard w V _ shown) in K. apply among_in in X.
    left. split; auto. right. right. eauto 6.
  - intros [M%in_adopted K]. destruct f; try easy.
    destruct K as [(g & J%in_store & X)%existsb_exists K%(valid_continuity w V _ shown)]. right. eauto 8.
Qed.

End Phase.

Section Piece.
Variables (P : program) (C : candidate) (k : nat) (p : nat -> R).
Hypothesis increasing : forall k, (k < count C)%nat -> Rbar_lt (time_of C p k) (time_of C p (S k)).
Hypothesis exists_ : (k < count C)%nat.

Lemma smooth_sound :
  (forall t, during C p (Piece k) t -> valid (alone (blank p t)) (smooth_claim P C (Piece k))) ->
  forall t, during C p (Piece k) t -> smooth_at P (signal_of C p) t.
Proof.
  intros H t D c I. pose (e := stated (described C (Piece k)) c).
  exists (fun n u => amount (blank p u) (Nat.iter n slope e)).
  generalize (locally_between _ _ _ (proj1 D) (proj2 D)). apply filter_imp. intros u U.
  destruct (proj1 (valid_every _ _ _) (H u U) c I) as [[[G Inside%valid_inner] N%valid_defined] S].
  rewrite eval_closed in N.
  rewrite !(signal_during C p increasing (Piece k)) by auto. split; [| split].
  - intros n. apply (slope_sound (blank p) p (fun _ => false)); try easy;
      induction n; auto; [now apply regular_slope | now apply well_inside_slope].
  - now apply eval_defined.
  - intros J%is_component_in. rewrite J in S. apply valid_same_real in S as [A B].
    unfold term_of in B. rewrite !eval_closed in *. simpl in A, B. simpl. rewrite <- B. now apply eval_defined.
Qed.

Lemma settled_sound c d t :
  (forall u, during C p (Piece k) u -> shows (blank p u) (view_of C (Piece k)) (state_at p (signal_of C p) u)) ->
  (forall u, during C p (Piece k) u -> in_cell (blank p u) c) -> settled P C (Piece k) c = true ->
  just d t (during C p (Piece k)) -> settles P p (signal_of C p) d t.
Proof.
  unfold settled. rewrite forallb_forall. intros T K H J r a b I%H. cbv zeta in *.
  set (a' := through _ a) in I. set (b' := through _ b) in I.
  enough (just d t (fun u => holds r (eval (blank p u) a') (eval (blank p u) b')) \/
          just d t (fun u => ~ holds r (eval (blank p u) a') (eval (blank p u) b'))) as [X | X].
  1, 2: [> left | right]; apply (just_imp _ _ _ _ (just_both _ _ _ _ J X)); intros u [U Y];
    now rewrite <- !(eval_through (blank p u) _ _ _ (T u U)).
  apply lazy_or in I as [[[A B]%lazy_and | I]%lazy_or | I]; [now apply elementary_settles | left | right];
    apply (just_imp _ _ _ _ J); intros u U%K; apply (certain_sound (alone (blank p u)) _ _ U) in I;
    now rewrite <- (valid_related (alone (blank p u))).
Qed.

End Piece.
