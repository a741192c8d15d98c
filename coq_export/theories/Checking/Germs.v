(** What the right limits of a smooth signal tell about the times just after [t]. *)
From HydLa Require Export Encoding.

Definition onward : view := Build_view false (Limit Right) (fun _ => Limit Right).

Section Conditions.
Variable P : program.

Definition has_slope (c : component) : bool := is_component P c &&& is_component P (derivative c).

(** The limit of [e] is its value at the limits of the variables. *)
Definition converges (e : term) : condition := And (defined (through onward e)) (inner (through onward) e).

(** Enough for [e] to be positive: so is the first of its Taylor coefficients that is not zero. *)
Fixpoint rising (depth : nat) (e : term) : condition :=
  let l := through onward e in
  if regular (is_component P) e then
    And (converges e) (Or (Sign l above)
      match depth with
      | S n => if regular has_slope e then And (Sign l null) (rising n (slope e)) else Known false
      | O => Known false
      end)
  else Known false.

Definition surely_in (S : signs) (a b : term) : condition :=
  Or (if may_rise S then rising 3 (Sub a b) else Known false)
     (if may_fall S then rising 3 (Sub b a) else Known false).

(** Enough for the guard to have this truth value. *)
Fixpoint surely (value : bool) (g : guard) : condition :=
  match g with
  | Test r a b => surely_in (if value then signs_for r else complement (signs_for r)) a b
  | Conj g h => (if value then And else Or) (surely value g) (surely value h)
  | Disj g h => (if value then Or else And) (surely value g) (surely value h)
  | Negate g => surely (negb value) g
  end.

(** A component that equals a term has that term's limit. *)
Definition follows (a b : term) : condition :=
  match a with
  | Var c =>
      if regular (is_component P) b
      then If (converges b) (reals_in null (Limit Right c) (through onward b))
      else Known true
  | _ => Known true
  end.

(** Needed for the formula to be satisfied. *)
Fixpoint possibly (f : formula) : condition :=
  match f with
  | Compare r a b =>
      And (if same_relation r Equal then And (follows a b) (follows b a) else Known true)
          (Not (surely false (Test r a b)))
  | Both f g => And (possibly f) (possibly g)
  | Implies g f => If (surely true g) (possibly f)
  | Always f => possibly f
  | Continuous _ _ => Known true
  end.

(** Enough for each comparison that [f] makes active to meet [wanted]. *)
Fixpoint when_active (wanted : formula -> condition) (f : formula) : condition :=
  match f with
  | Compare _ _ _ => wanted f
  | Both f g => And (when_active wanted f) (when_active wanted g)
  | Implies g f => Or (surely false g) (when_active wanted f)
  | Always f => when_active wanted f
  | Continuous _ _ => Known true
  end.

End Conditions.

Section Soundness.
Variables (P : program) (p : nat -> R) (z : signal) (t : R) (E' F : module_set).
Hypothesis started : 0 <= t.
Hypothesis smooth : just Right t (smooth_at P z).
Let w := Build_world (state_at p z t) E' F.
Notation at_ := (state_at p z).

Lemma later : just Right t (fun u => 0 < u /\ smooth_at P z u).
Proof. apply (just_imp _ _ _ _ (just_both _ _ _ _ (just_side Right t) smooth)). intros u []. split; auto; lra. Qed.

Lemma tends_onward e : regular (is_component P) e = true -> valid w (converges e) ->
  tends Right t (fun u => eval (at_ u) e) (amount (at_ t) (through onward e)) /\
  just Right t (fun u => well_inside (amount (at_ u)) e).
Proof.
  intros H [D%valid_defined%eval_defined N%valid_inner].
  refine (tends_regular at_ p _ (fun _ => eq_refl) (fun _ => eq_refl) Right (at_ t) onward eq_refl _ e H _ D N).
  intros c l I%is_component_in. split; [| intros d]; intros L%limit_some; auto.
  apply (tends_ext _ _ (z c)); auto. apply (just_imp _ _ _ _ later). intros u [].
  symmetry. now apply (smooth_limits P).
Qed.

Lemma smooth_nearby u c : 0 < u -> smooth_at P z u -> In c (components P) ->
  forall d, locally u (fun v => limits (at_ v) d c = z c v).
Proof.
  intros U S I d. destruct (S c I) as [f H%locally_locally].
  generalize (filter_and _ _ H (open_gt 0 u U)). apply filter_imp. intros v [K V].
  destruct (locally_singleton _ _ K) as (D & -> & _).
  assert (L : limit d v (z c) = Some (f 0%nat v)).
  { apply limit_some, tends_continuous; [eapply derive_continuous, D |].
    apply just_locally. revert K. apply filter_imp. tauto. }
  destruct d; simpl; auto. destruct Req_EM_T; auto; lra.
Qed.

Lemma slope_later e : regular (has_slope P) e = true -> just Right t (fun u => well_inside (amount (at_ u)) e) ->
  just Right t (fun u => is_derive (fun v => amount (at_ v) e) u (amount (at_ u) (slope e))).
Proof.
  intros H N. apply (just_imp _ _ _ _ (just_both _ _ _ _ later N)). intros u [[U S] Inside].
  refine (slope_sound at_ p _ (fun _ => eq_refl) (fun _ => eq_refl) u _ e H Inside).
  intros c [I%is_component_in J%is_component_in]%lazy_and.
  assert (D : is_derive (fun v => number (z c v)) u (number (z (derivative c) u))).
  { destruct (S c I) as [f K]. destruct (locally_singleton _ _ K) as (D & _ & ->); auto.
    apply (is_derive_ext_loc (f 0%nat)), D. revert K. apply filter_imp. now intros v (_ & -> & _). }
  split; [exact D | intros d]. revert D. apply is_derive_ext_loc.
  generalize (smooth_nearby u c U S I d). apply filter_imp. now intros v <-.
Qed.

Lemma rising_sound n : forall e, valid w (rising P n e) ->
  just Right t (fun u => exists r, eval (at_ u) e = Some r /\ 0 < r).
Proof.
  induction n as [| n IH]; intros e; cbn [rising]; destruct (regular (is_component P) e) eqn:H; try easy;
    intros [[T N]%(tends_onward _ H) [L%(has_only Greater) | L]];
    try easy; try exact (tends_positive _ _ _ _ T L).
  destruct (regular (has_slope P) e) eqn:S; [| easy]. destruct L as [Z%(has_only Equal) U%IH].
  cbn [holds instant w] in Z. rewrite Z in T. apply tends_filterlim in T as [D T].
  assert (G : just Right t (fun u => 0 < amount (at_ u) e)).
  { apply (rises_from_zero t _ (fun u => amount (at_ u) (slope e))).
    - revert T. apply filterlim_ext_loc, (just_imp _ _ _ _ D). now intros u ->%eval_defined.
    - apply (just_imp _ _ _ _ (just_both _ _ _ _ (slope_later e S N) U)).
      now intros u (? & r & <-%eval_amount & ?). }
  apply (just_imp _ _ _ _ (just_both _ _ _ _ D G)). intros u [?%eval_defined ?]. eauto.
Qed.

Lemma surely_in_sound S a b : valid w (surely_in P S a b) ->
  just Right t (fun u => exists x y, eval (at_ u) a = Some x /\ eval (at_ u) b = Some y /\ has S (x - y)).
Proof.
  intros [H | H]; [destruct (may_rise S) eqn:M | destruct (may_fall S) eqn:M]; try easy;
    apply rising_sound in H; apply (just_imp _ _ _ _ H); intros u (r & X & ?); cbn [eval] in X;
    destruct (eval (at_ u) a) as [x |], (eval (at_ u) b) as [y |]; try easy;
    simpl in X; rewrite provided_yes in X by auto; injection X as <-; exists x, y; repeat split;
    [right; right | left]; split; auto; lra.
Qed.

Lemma surely_sound g : forall v, valid w (surely P v g) ->
  just Right t (fun u => if v then is_true (at_ u) g else ~ is_true (at_ u) g).
Proof.
  induction g as [r a b | g G h H | g G h H | g G]; intros v.
  - intros H%surely_in_sound. apply (just_imp _ _ _ _ (just_both _ _ _ _ later H)).
    intros u ([U _] & x & y & X & Y & S). cbn [is_true]. rewrite X, Y, <- ?has_relation.
    assert (~ too_early (at_ u) a b) by (intros [Z _]; simpl in Z; lra).
    destruct v; rewrite ?has_complement, has_relation in S; tauto.
  - destruct v; [intros [A%G B%H]; pose proof (just_both _ _ _ _ A B) as K | intros [K%G | K%H]];
      apply (just_imp _ _ _ _ K); simpl; tauto.
  - destruct v; [intros [K%G | K%H] | intros [A%G B%H]; pose proof (just_both _ _ _ _ A B) as K];
      apply (just_imp _ _ _ _ K); simpl; tauto.
  - intros K%G. apply (just_imp _ _ _ _ K). destruct v; simpl; tauto.
Qed.

Lemma follows_sound a b : just Right t (fun u => eval (at_ u) b = eval (at_ u) a) -> valid w (follows P a b).
Proof.
  intros H. destruct a; try easy. unfold follows. destruct regular eqn:B; [| easy].
  rewrite valid_if, valid_same_real. intros D. rewrite (eval_defined _ _ (proj1 (valid_defined _ _) (proj1 D))).
  apply (tends_onward _ B), proj1, (tends_ext _ _ _ _ _ H), limit_some in D.
  split; [| exact D]. intros N. discriminate (eq_trans (eq_sym D) N).
Qed.

Lemma possibly_sound f : just Right t (fun u => satisfied P (at_ u) f) -> valid w (possibly P f).
Proof.
  induction f as [r a b | f IHf g IHg | g f IH | |]; intros H; auto; try easy.
  - assert (K : just Right t (fun u => holds r (eval (at_ u) a) (eval (at_ u) b) /\ ~ too_early (at_ u) a b)).
    { apply (just_imp _ _ _ _ (just_both _ _ _ _ later H)). intros u [[U _] S].
      assert (~ too_early (at_ u) a b) by (intros [Z _]; simpl in Z; lra). cbn [satisfied] in S. tauto. }
    split.
    + destruct r; try easy. split; apply follows_sound, (just_imp _ _ _ _ K); intros u [X _];
        destruct (eval (at_ u) a), (eval (at_ u) b); simpl in X; congruence || tauto.
    + intros N%surely_sound. destruct (just_somewhere _ _ _ (just_both _ _ _ _ K N)) as (u & X).
      cbn [is_true] in X. tauto.
  - split; [apply IHf | apply IHg]; apply (just_imp _ _ _ _ H); simpl; tauto.
  - apply valid_if. intros G%surely_sound. apply IH, (just_imp _ _ _ _ (just_both _ _ _ _ G H)). simpl. tauto.
Qed.

Lemma when_active_sound wanted f : valid w (when_active P wanted f) ->
  just Right t (fun u => forall k, activates (at_ u) f k -> valid w (wanted k)).
Proof.
  induction f as [r a b | f IHf g IHg | g f IH | |]; auto.
  - intros H. apply just_all. now intros u k <-.
  - intros [A%IHf B%IHg]. apply (just_imp _ _ _ _ (just_both _ _ _ _ A B)). intros u [] k []; auto.
  - intros [K%surely_sound | K%IH]; apply (just_imp _ _ _ _ K); intros u X k []; auto. tauto.
  - intros _. now apply just_all.
Qed.

End Soundness.
