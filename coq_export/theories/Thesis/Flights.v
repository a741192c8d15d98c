(** Free flight, and a trajectory that takes to it from some time on. *)
From HydLa Require Export Notations Settling Stores.

Definition y : component := (0, 0)%nat.
Definition y' : component := (0, 1)%nat.
Definition y'' : component := (0, 2)%nat.
Definition axes : list component := [y; y'; y''].

Ltac each_of H := repeat (destruct H as [<- | H]); [.. | destruct H].

#[export] Hint Extern 1 (In _ _) => simpl; tauto : core.

Lemma just_around d t A : just d t A -> just d t (fun u => locally u A).
Proof.
  destruct d; intros H%locally_locally; refine (filter_imp (F := locally t) _ _ _ H); clear H; intros u H U;
    [pose proof (open_lt t u U) as S | pose proof (open_gt t u U) as S];
    generalize (filter_and _ _ H S); apply filter_imp; intros v []; auto.
Qed.

Lemma constant_beside d t (f : R -> R) : just d t (fun u => is_derive f u 0) -> exists k, just d t (fun u => f u = k).
Proof.
  assert (same : forall u v, (forall c, Rmin u v <= c <= Rmax u v -> is_derive f c 0) -> f u = f v).
  { intros u v. unfold Rmin, Rmax. destruct Rle_dec as [[L | ->] | L]; auto; intros D;
      [| symmetry]; apply (eq_is_derive f); auto; lra. }
  destruct d; intros [[e E] H]; [exists (f (t - e / 2)) | exists (f (t + e / 2))]; exists (mkposreal e E);
    intros u B U; change (Rabs (u - t) < e) in B; apply same; unfold Rmin, Rmax; destruct Rle_dec; intros c C;
    (apply H; [change (Rabs (c - t) < e); split_Rabs |]; lra).
Qed.

Lemma induction_on_time (A : R -> Prop) b : 0 <= b ->
  (forall t, 0 <= t <= b -> (forall u, 0 <= u < t -> A u) -> A t /\ just Right t A) -> A b.
Proof.
  intros B step. pose (good t := t <= b /\ forall u, 0 <= u < t -> A u).
  assert (Z : good 0) by (split; auto; intros; lra).
  destruct (completeness good) as (s & Up & Least); [exists b; now intros ? [] | eauto |].
  assert (S : 0 <= s <= b) by (split; [now apply Up | apply Least; now intros ? []]).
  assert (H : forall u, 0 <= u < s -> A u).
  { intros u U. apply NNPP. intros N. enough (s <= u) by lra. apply Least. intros v [_ V].
    apply Rnot_lt_le. intros ?. apply N, V. lra. }
  destruct (step s S H) as [As (e & ? & K)%just_after_interval]. destruct (Req_dec s b) as [<- |]; auto.
  assert (G : good (Rmin e b)).
  { split; [apply Rmin_r |]. intros u U. pose proof (Rmin_l e b).
    destruct (Rtotal_order u s) as [| [-> |]]; auto; [apply H | apply K]; lra. }
  apply Up in G. unfold Rmin in G. destruct Rle_dec; lra.
Qed.

Lemma just_earlier t (A : R -> Prop) : 0 < t -> (forall u, 0 <= u < t -> A u) -> just Left t A.
Proof. intros T H. apply (just_imp _ _ _ _ (just_before 0 t T)). simpl. intros u U. apply H. lra. Qed.

Lemma just_within tau t : within_span tau t -> just Right t (within_span tau).
Proof. intros [T B]. apply (just_imp _ _ _ _ (just_after t tau B)). intros u []. split; auto; lra. Qed.

Lemma just_positive d t tau : just d t (within_span tau) -> just d t (fun u => 0 < u).
Proof. intros W. apply (just_imp _ _ _ _ (just_both _ _ _ _ W (just_avoids d t [0]))).
intros u [[[] _] N]; simpl in *; tauto. Qed.

Lemma left_limit p z t c : t <> 0 -> limits (state_at p z t) Left c = limit Left t (z c).
Proof. simpl. now destruct Req_EM_T. Qed.

Section Gravity.
Variable g : R.

(** From the height [a] and the speed [b] at time [t]; and the derivatives. *)
Definition parabola (t a b : R) (order : nat) (u : R) : R :=
  match order with
  | 0%nat => a + b * (u + - t) + - g / 2 * ((u + - t) * (u + - t))
  | 1%nat => b + - g * (u + - t)
  | 2%nat => - g
  | _ => 0
  end.

Definition follows (z : signal) (t a b u : R) : Prop := forall c, In c axes -> z c u = Some (parabola t a b (snd c) u).

Lemma parabola_derive t a b n u : is_derive (parabola t a b n) u (parabola t a b (S n) u).
Proof. destruct n as [| [| [|]]]; unfold parabola; auto_derive; auto; field. Qed.

Lemma parabola_tame s t a b n : tame s (parabola t a b n).
Proof. destruct n as [| [| [|]]]; unfold parabola; auto 8 using tame_add, tame_mul, tame_const, tame_time. Qed.

Lemma follows_limit d u z t a b c : just d u (follows z t a b) -> In c axes ->
  limit d u (z c) = Some (parabola t a b (snd c) u).
Proof.
  intros H I. apply limit_some, tends_continuous; [eapply derive_continuous, parabola_derive |].
  apply (just_imp _ _ _ _ H). auto.
Qed.

Lemma follows_start d t z a b : just d t (follows z t a b) ->
  limit d t (z y) = Some a /\ limit d t (z y') = Some b /\ limit d t (z y'') = Some (- g).
Proof. intros H. rewrite !(follows_limit _ _ _ _ _ _ _ H) by auto. simpl. repeat split; f_equal; ring. Qed.

Lemma follows_around p z t a b u : 0 < u -> locally u (follows z t a b) ->
  forall c, In c axes -> z c u = Some (parabola t a b (snd c) u) /\
    forall d, limits (state_at p z u) d c = Some (parabola t a b (snd c) u).
Proof.
  intros U H c I. split; [now apply (locally_singleton _ _ H) |].
  intros []; [rewrite left_limit by lra |]; apply follows_limit; auto using just_locally.
Qed.

Variable P : program.
Hypothesis has_axes : components P = axes.

Lemma integrates d t z c (f f' : R -> R) : In c axes -> In (derivative c) axes -> (forall u, is_derive f u (f' u)) ->
  just d t (smooth_at P z) -> just d t (fun u => z (derivative c) u = Some (f' u)) ->
  exists k, just d t (fun u => z c u = Some (k + f u)).
Proof.
  rewrite <- has_axes. intros I J D S H.
  assert (K : just d t (fun u => z c u = Some (number (z c u)) /\ is_derive (fun v => number (z c v) + - f v) u 0)).
  { apply (just_imp _ _ _ _ (just_both _ _ _ _ S H)). intros u [Su Du]. destruct (Su c I) as [h N].
    destruct (locally_singleton _ _ N) as (D1 & -> & D2). split; auto. rewrite D2 in Du by auto. injection Du as Du.
    replace 0 with (h 1%nat u + - f' u) by lra. apply @is_derive_plus; [| apply @is_derive_opp, D].
    apply (is_derive_ext_loc (h 0%nat)), D1. revert N. apply filter_imp. now intros v (_ & -> & _). }
  destruct (constant_beside d t _ (just_imp _ _ _ _ K (fun _ => @proj2 _ _))) as [k X]. exists k.
  apply (just_imp _ _ _ _ (just_both _ _ _ _ K X)). intros u [[Y _] ?]. rewrite Y. f_equal. lra.
Qed.

Lemma free_flight d t z : just d t (smooth_at P z) -> just d t (fun u => z y'' u = Some (- g)) ->
  exists a b, just d t (follows z t a b).
Proof.
  intros S G. destruct (integrates d t z y' _ _ ltac:(auto) ltac:(auto) (parabola_derive t 0 0 1) S G) as [b V].
  assert (V' : just d t (fun u => z y' u = Some (parabola t 0 b 1 u)))
    by (apply (just_imp _ _ _ _ V); intros u ->; simpl; f_equal; ring).
  destruct (integrates d t z y _ _ ltac:(auto) ltac:(auto) (parabola_derive t 0 b 0) S V') as [a Y].
  exists a, b. apply (just_imp _ _ _ _ (just_both _ _ _ _ G (just_both _ _ _ _ V' Y))). intros u (? & ? & X) c I.
  each_of I; auto. rewrite X. simpl. f_equal. ring.
Qed.

(** * [z] before [t]; then the height [a], the speed [b] and the acceleration [jolt]; then free flight *)

Variables (p : nat -> R) (z : signal) (t a b : R) (jolt : value).

Definition spliced : signal := fun c u =>
  if Rlt_dec u t then z c u
  else if Req_EM_T u t then match snd c with O => Some a | 1%nat => Some b | _ => jolt end
  else Some (parabola t a b (snd c) u).

Lemma spliced_before c u : u < t -> spliced c u = z c u.
Proof. unfold spliced. now destruct Rlt_dec. Qed.

Lemma spliced_after c u : t < u -> spliced c u = Some (parabola t a b (snd c) u).
Proof. unfold spliced. destruct (Rlt_dec u t), (Req_EM_T u t); auto; lra. Qed.

Lemma spliced_follows : just Right t (follows spliced t a b).
Proof. apply (just_imp _ _ _ _ (just_side Right t)). intros u U c _. now apply spliced_after. Qed.

Lemma spliced_around u : t < u -> locally u (follows spliced t a b).
Proof. intros U. generalize (open_gt t u U). apply filter_imp. intros v V c _. now apply spliced_after. Qed.

Lemma spliced_state : let s := state_at p spliced t in
  (forall c, limits s Left c = limits (state_at p z t) Left c) /\
  current s y = Some a /\ current s y' = Some b /\ current s y'' = jolt /\
  limits s Right y = Some a /\ limits s Right y' = Some b /\ limits s Right y'' = Some (- g).
Proof.
  split.
  - intros c. simpl. destruct Req_EM_T; auto. apply limit_ext, (just_imp _ _ _ _ (just_side Left t)), spliced_before.
  - simpl. unfold spliced at 1 2 3. destruct Rlt_dec; [lra |]. destruct Req_EM_T; [| easy].
    repeat (split; [reflexivity |]). apply follows_start, spliced_follows.
Qed.

Lemma state_before u : u < t -> state_at p spliced u = state_at p z u.
Proof.
  intros U. assert (L : forall d c, limit d u (spliced c) = limit d u (z c)).
  { intros d c. apply limit_ext, just_locally. generalize (open_lt t u U). apply filter_imp, spliced_before. }
  unfold state_at. f_equal; [extensionality c; now apply spliced_before |].
  extensionality d. extensionality c. now rewrite !L.
Qed.

Lemma spliced_rival tau : trajectory P p z tau -> within_span tau t -> derivative_rule P (state_at p spliced t) ->
  (forall d u, just d u (fun v => 0 < v) -> just d u (follows spliced t a b) -> settles P p spliced d u) ->
  rival P p z t spliced.
Proof.
  intros (_ & Rule & [J Smooth] & Settles) T Here Flights. pose proof (proj1 T) as T0.
  assert (early : forall u, 0 <= u <= t -> within_span tau u) by (intros; now apply (within_earlier tau t)).
  split; [intros c u U; now apply spliced_before |]. exists p_infty. split; [easy |]. split; [easy |]. split; [| split].
  - intros u [U _]. destruct (Rtotal_order u t) as [L | [-> | L]]; auto.
    + rewrite state_before by auto. apply Rule, early. lra.
    + intros c I _. rewrite has_axes in I.
      destruct (follows_around p _ _ _ _ u ltac:(lra) (spliced_around u L) c I) as [X Y].
      unfold continuous_in, continuous_from. rewrite !Y. simpl. rewrite X, spliced_after by auto.
      split; [intros _ | easy]. split; [right |]; easy.
  - exists (t :: J). intros u [U _] N c I. destruct (Rtotal_order u t) as [L | [-> | L]]; [| now destruct N; left |].
    + destruct (Smooth u (early u ltac:(lra)) ltac:(simpl in N; tauto) c I) as [f F]. exists f.
      generalize (filter_and _ _ F (open_lt t u L)). apply filter_imp. intros v [? ?]. now rewrite !spliced_before.
    + exists (fun n => parabola t a b (n + snd c)). generalize (open_gt t u L). apply filter_imp. intros v V.
      rewrite !spliced_after by auto. split; auto. intros n. apply parabola_derive.
  - intros d u W. assert (S : just d u (fun v => v < t) \/ just d u (fun v => t < v)).
    { destruct (Rtotal_order u t) as [L | [-> | L]].
      - left. now apply just_locally, open_lt.
      - pose proof (just_side d t). destruct d; auto.
      - right. now apply just_locally, open_gt. }
    destruct S as [S | S].
    + intros r e f I. destruct (Settles d u) with (2 := I) as [H | H].
      { apply (just_imp _ _ _ _ (just_both _ _ _ _ W S)). intros v [[] ?]. apply early. lra. }
      all: [> left | right]; apply (just_imp _ _ _ _ (just_both _ _ _ _ S H)); intros v [V ?]; now rewrite state_before.
    + apply Flights; apply (just_imp _ _ _ _ S); [intros; lra | intros v V c _; now apply spliced_after].
Qed.

End Gravity.
