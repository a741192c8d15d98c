(** Facts about values and one-sided limits. *)
From Coq Require Export Lra Lia Psatz Classical FunctionalExtensionality.
From HydLa Require Export Candidates.
#[export] Set Bullet Behavior "Strict Subproofs".

Lemma provided_yes (A : Prop) r : A -> provided A r = Some r.
Proof. unfold provided. destruct excluded_middle_informative; tauto. Qed.

Lemma provided_no (A : Prop) r : ~ A -> provided A r = None.
Proof. unfold provided. destruct excluded_middle_informative; tauto. Qed.

Lemma provided_some A r v : provided A r = Some v -> A /\ r = v.
Proof. unfold provided. destruct excluded_middle_informative; intros [=]; auto. Qed.

#[export] Instance just_proper d t : ProperFilter (just d t).
Proof. destruct d; [apply at_left_proper_filter | apply at_right_proper_filter]. Qed.

Lemma just_imp d t (A B : R -> Prop) : just d t A -> (forall u, A u -> B u) -> just d t B.
Proof. intros H K. exact (filter_imp _ _ K H). Qed.

Lemma just_both d t (A B : R -> Prop) : just d t A -> just d t B -> just d t (fun u => A u /\ B u).
Proof. apply filter_and. Qed.

Lemma just_all d t (A : R -> Prop) : (forall u, A u) -> just d t A.
Proof. apply filter_forall. Qed.

Lemma just_somewhere d t A : just d t A -> exists u, A u.
Proof. apply filter_ex. Qed.

Lemma just_locally d t A : locally t A -> just d t A.
Proof. destruct d; apply filter_le_within. Qed.

Lemma just_side d t : just d t (fun u => match d with Left => u < t | Right => t < u end).
Proof. destruct d; exists (mkposreal 1 Rlt_0_1); auto. Qed.

Lemma locally_between (a b : Rbar) (t : R) :
  Rbar_lt a t -> Rbar_lt t b -> locally t (fun u => Rbar_lt a u /\ Rbar_lt u b).
Proof. intros A B. apply (locally_interval _ t a b); auto. Qed.

Lemma just_after (t : R) b : Rbar_lt t b -> just Right t (fun u => t < u /\ Rbar_lt u b).
Proof.
  intros B. apply just_both; [apply (just_side Right) |].
  apply just_locally, (locally_interval _ t m_infty b); simpl; auto.
Qed.

Lemma just_before a (t : R) : Rbar_lt a t -> just Left t (fun u => Rbar_lt a u /\ u < t).
Proof.
  intros A. apply just_both; [| apply (just_side Left)].
  apply just_locally, (locally_interval _ t a p_infty); simpl; auto.
Qed.

Lemma just_after_interval t A : just Right t A -> exists b, t < b /\ forall u, t < u < b -> A u.
Proof.
  intros [[e He] H]. exists (t + e). split; [lra |]. intros u U. apply H; [| lra].
  change (Rabs (u - t) < e). split_Rabs; lra.
Qed.

Lemma just_avoids d t l : just d t (fun u => ~ In u l).
Proof.
  induction l as [| a l IH]; [apply just_all; auto |].
  assert (N : just d t (fun u => a <> u)).
  { destruct (Req_dec a t) as [-> | N].
    - apply (just_imp _ _ _ _ (just_side d t)). destruct d; intros; lra.
    - apply just_locally. apply (locally_open _ _ (open_neq a)); auto. }
  apply (just_imp _ _ _ _ (just_both _ _ _ _ N IH)). simpl; tauto.
Qed.

Lemma the_only (A : R -> Prop) r : unique A r -> the (unique A) = Some r.
Proof.
  intros U. unfold the. rewrite provided_yes by eauto. f_equal. symmetry.
  apply U, (epsilon_spec (inhabits 0) (unique A)). eauto.
Qed.

Lemma tends_unique d t f k l : tends d t f k -> tends d t f l -> k = l.
Proof.
  intros K L. destruct (Req_dec k l); auto. assert (e : 0 < Rabs (k - l) / 2) by (split_Rabs; lra).
  destruct (just_somewhere _ _ _ (just_both _ _ _ _ (K (mkposreal _ e)) (L (mkposreal _ e))))
    as (u & (a & A & A') & (b & B & B')).
  simpl in *. assert (a = b) by congruence. split_Rabs; lra.
Qed.

Lemma limit_some d t f l : limit d t f = Some l <-> tends d t f l.
Proof.
  unfold limit, the. split.
  - intros [H <-]%provided_some. now apply epsilon_spec.
  - intros H. rewrite provided_yes by eauto. f_equal.
    apply (tends_unique d t f); auto. apply epsilon_spec; eauto.
Qed.

Lemma tends_ext d t f g l : just d t (fun u => f u = g u) -> tends d t f l -> tends d t g l.
Proof. intros H T e. apply (just_imp _ _ _ _ (just_both _ _ _ _ H (T e))). now intros u [<- ?]. Qed.

Lemma limit_ext d t f g : just d t (fun u => f u = g u) -> limit d t f = limit d t g.
Proof.
  intros H. destruct (limit d t f) eqn:F.
  - symmetry. apply limit_some. apply limit_some in F. eapply tends_ext; eauto.
  - destruct (limit d t g) eqn:G; auto. rewrite <- F. apply limit_some. apply limit_some in G.
    apply (tends_ext d t g); auto. apply (just_imp _ _ _ _ H); auto.
Qed.

Lemma limit_bottom d t f : just d t (fun u => f u = None) -> limit d t f = None.
Proof.
  intros H. destruct (limit d t f) eqn:L; auto. apply limit_some in L.
  destruct (just_somewhere _ _ _ (just_both _ _ _ _ H (L (mkposreal 1 Rlt_0_1)))) as (u & ? & ? & ? & _).
  congruence.
Qed.

(** The real in a value, with junk for ⊥. *)
Definition number (v : value) : R := match v with Some r => r | None => 0 end.

Lemma tends_filterlim d t f l :
  tends d t f l <->
  just d t (fun u => f u <> None) /\ filterlim (fun u => number (f u)) (just d t) (locally l).
Proof.
  rewrite filterlim_locally. split.
  - intros T. split.
    + apply (just_imp _ _ _ _ (T (mkposreal 1 Rlt_0_1))). intros u (r & -> & _). discriminate.
    + intros e. apply (just_imp _ _ _ _ (T e)). now intros u (r & -> & ?).
  - intros [D T] e. apply (just_imp _ _ _ _ (just_both _ _ _ _ D (T e))).
    intros u [N B]. destruct (f u) as [r |]; [now exists r | tauto].
Qed.

Lemma tends_continuous d t f (g : R -> R) :
  continuous g t -> just d t (fun u => f u = Some (g u)) -> tends d t f (g t).
Proof.
  intros G H e. pose proof (just_locally d t _ (proj1 (filterlim_locally g (g t)) G e)) as N.
  apply (just_imp _ _ _ _ (just_both _ _ _ _ H N)). intros u [A B]. now exists (g u).
Qed.

Lemma tends_map d t f g (h : R -> R) l : continuous h l -> tends d t f l ->
  (forall u r, f u = Some r -> g u = Some (h r)) -> tends d t g (h l).
Proof.
  intros H T G e. destruct (proj1 (filterlim_locally h (h l)) H e) as [e' K].
  apply (just_imp _ _ _ _ (T e')). intros u (r & F & B). exists (h r). split; auto. now apply K.
Qed.

Lemma tends_map2 d t f g (op : R -> R -> R) k l :
  filterlim (fun z : R * R => op (fst z) (snd z)) (filter_prod (locally k) (locally l)) (locally (op k l)) ->
  tends d t f k -> tends d t g l ->
  tends d t (fun u => bind (f u) (fun a => bind (g u) (fun b => Some (op a b)))) (op k l).
Proof.
  intros O [F K]%tends_filterlim [G L]%tends_filterlim e.
  pose proof (proj1 (filterlim_locally _ _) (filterlim_comp_2 _ _ op K L O) e) as N.
  apply (just_imp _ _ _ _ (just_both _ _ _ _ (just_both _ _ _ _ F G) N)). intros u [[A B] C].
  destruct (f u), (g u); try tauto. eexists. split; [reflexivity | exact C].
Qed.

Lemma tends_positive d t f l : tends d t f l -> 0 < l -> just d t (fun u => exists r, f u = Some r /\ 0 < r).
Proof.
  intros T L. apply (just_imp _ _ _ _ (T (mkposreal l L))). intros u (r & F & B).
  exists r. simpl in B. split; auto. split_Rabs; lra.
Qed.

Lemma tends_within d t f l (A : R -> Prop) :
  tends d t f l -> locally l A -> just d t (fun u => exists r, f u = Some r /\ A r).
Proof. intros T [e H]. apply (just_imp _ _ _ _ (T e)). intros u (r & F & B%H). eauto. Qed.

Lemma derive_continuous (f : R -> R) t l : is_derive f t l -> continuous f t.
Proof. intros H. apply (ex_derive_continuous f). now exists l. Qed.

(** A function that rises from the limit 0 is positive. The derivative need have no limit. *)
Lemma rises_from_zero t (f f' : R -> R) :
  filterlim f (just Right t) (locally 0) ->
  just Right t (fun u => is_derive f u (f' u) /\ 0 < f' u) -> just Right t (fun u => 0 < f u).
Proof.
  intros L (b & B & H)%just_after_interval.
  assert (rises : forall u v, t < u -> u < v -> v < b -> f u < f v).
  { intros u v ? ? ?. apply (incr_function f t b f'); simpl; auto; intros; apply H; lra. }
  apply (just_imp _ _ _ _ (just_after t b B)). simpl. intros u U.
  pose (m := (t + u) / 2). assert (M : t < m < u) by (unfold m; lra).
  enough (0 <= f m) by (specialize (rises m u); lra).
  apply Rnot_lt_le. intros N. assert (e : 0 < - f m) by lra.
  pose proof (proj1 (filterlim_locally _ _) L (mkposreal _ e)) as K.
  destruct (just_somewhere _ _ _ (just_both _ _ _ _ K (just_after t m (proj1 M)))) as (v & V & W).
  change (Rabs (f v - 0) < - f m) in V. simpl in W. specialize (rises v m). split_Rabs; lra.
Qed.

(** Where a trajectory is smooth, both limits are its value. *)
Lemma smooth_limits P p x t c d : 0 < t -> smooth_at P x t -> In c (components P) ->
  limits (state_at p x t) d c = x c t.
Proof.
  intros T S I. destruct (S c I) as [f F]. destruct (locally_singleton _ _ F) as (D & -> & _).
  assert (L : limit d t (x c) = Some (f 0%nat t)).
  { apply limit_some, tends_continuous; [eapply derive_continuous, D |].
    apply just_locally. revert F. apply filter_imp. tauto. }
  destruct d; simpl; auto. destruct Req_EM_T; auto; lra.
Qed.

Lemma smooth_after P p x tau t :
  trajectory P p x tau -> within_span tau t -> just Right t (smooth_at P x).
Proof.
  intros (_ & _ & [J S] & _) [T B].
  apply (just_imp _ _ _ _ (just_both _ _ _ _ (just_after t tau B) (just_avoids Right t J))).
  intros u [[? ?] ?]. apply S; auto. split; auto; lra.
Qed.
