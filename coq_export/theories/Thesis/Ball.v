(** The thesis's ball, with priorities or flat, from any height and with any gravity and restitution:
    its solutions are just the trajectories that fly in the air and bounce on the floor. *)
From HydLa Require Export Flights.
From HydLa Require Germs.

(** A flat ball has guards in place of priorities, on the height or on its left limit. *)
Inductive style := Prioritised | Flat | FlatOnLeftLimit.

Definition height (how : style) : term := match how with Flat => y | _ => prev y end.

Definition gravity (how : style) (G : term) : formula :=
  match how with Prioritised => (y'' = G)%formula | _ => (height how <> 0 ==> y'' = G)%formula end.

Definition rebound (how : style) (K : term) : formula := (height how = 0 ==> y' = K)%formula.

Definition ball (how : style) (H G K : term) : program := {|
  components := axes;
  bodies := [(y = H /\ y' = 0)%formula; Always (gravity how G); Always (rebound how K)];
  priorities := match how with Prioritised => [([1], [2])]%nat | _ => [] end
|}.

(** The terms spell the height [h], the acceleration [-g], and [-e] times the speed before. *)
Record spelling (h g e : R) (H G K : term) : Prop := {
  all_positive : 0 < h /\ 0 < g /\ 0 < e;
  no_left_limits : has_left_limit y H = false /\ has_left_limit y'' G = false;
  no_variables : forall c,
    let leaf e := match e with Var d => (fst c =? fst d)%nat && (snd c <=? snd d)%nat | _ => false end in
    occurs leaf H = false /\ occurs leaf G = false /\ occurs leaf K = false;
  spells_height : forall s, eval s H = Some h;
  spells_gravity : forall s, eval s G = Some (- g);
  spells_rebound : forall s v, limits s Left y' = Some v -> eval s K = Some (- e * v)
}.

Section Laws.
Variables h g e : R.

Definition arrives (s : state) (a b : R) : Prop :=
  (now s = 0 /\ a = h /\ b = 0 /\ current s y = Some a /\ current s y' = Some b) \/
  (now s <> 0 /\ limits s Left y = Some a /\ limits s Left y' = Some b).

Definition leaves (s : state) (a b : R) : Prop :=
  current s y = Some a /\ current s y' = Some b /\ limits s Right y = Some a /\ limits s Right y' = Some b.

Definition flying (s : state) (a b : R) : Prop := 0 < a /\ arrives s a b /\ leaves s a b /\ current s y'' = Some (- g).

Definition lands (s : state) (v : R) : Prop :=
  now s <> 0 /\ v < 0 /\ limits s Left y = Some 0 /\ limits s Left y' = Some v.

Definition bouncing (s : state) (v : R) : Prop := lands s v /\ leaves s 0 (- e * v) /\ current s y'' = None.

Definition lawful (s : state) : Prop := (exists a b, flying s a b) \/ exists v, bouncing s v.

(** It does not depend on the style. *)
Definition bounces (p : nat -> R) (z : signal) (tau : Rbar) : Prop :=
  Rbar_lt 0 tau /\ (forall t, within_span tau t -> lawful (state_at p z t)) /\
  exists joints, forall t, within_span tau t -> ~ In t joints -> smooth_at (Build_program axes [] []) z t.

Lemma smooth_flies P p z t : components P = axes -> smooth_at P z t -> lawful (state_at p z t) ->
  exists a b, flying (state_at p z t) a b.
Proof.
  intros X S [F | (v & _ & _ & B)]; auto. destruct (S y'') as [f (_ & Y & _)%locally_singleton]; [rewrite X; auto |].
  simpl in B. congruence.
Qed.

Lemma lawful_arc P p z d t : components P = axes ->
  just d t (smooth_at P z) -> just d t (fun u => lawful (state_at p z u)) ->
  exists a b, just d t (follows g z t a b) /\ just d t (fun u => 0 < parabola g t a b 0 u).
Proof.
  intros X S L. assert (F : just d t (fun u => exists a b, flying (state_at p z u) a b)).
  { apply (just_imp _ _ _ _ (just_both _ _ _ _ S L)). intros u []. now apply (smooth_flies P). }
  destruct (free_flight g P X d t z S) as (a & b & A);
    [apply (just_imp _ _ _ _ F); now intros u (? & ? & ? & ? & ? & ?) |].
  exists a, b. split; auto. apply (just_imp _ _ _ _ (just_both _ _ _ _ F A)). intros u [(k & ? & ? & _ & [Y _] & _) W].
  cbn [current state_at] in Y. rewrite W in Y by auto. now injection Y as <-.
Qed.

Lemma bounces_arc p z tau d t : bounces p z tau -> just d t (within_span tau) ->
  exists a b, just d t (follows g z t a b).
Proof.
  intros (_ & L & J & S) W. destruct (lawful_arc (Build_program axes [] []) p z d t) as (a & b & ? & _); eauto.
  - apply (just_imp _ _ _ _ (just_both _ _ _ _ W (just_avoids d t J))). intros u []. auto.
  - apply (just_imp _ _ _ _ W L).
Qed.

Variables (how : style) (H G K : term).
Hypothesis spelled : spelling h g e H G K.
Notation P := (ball how H G K).
Let positive := all_positive _ _ _ _ _ _ spelled.

(** * What the modules say of one state *)

Lemma is_real v r : holds Equal v (Some r) <-> v = Some r.
Proof. destruct v; simpl; split; congruence || tauto. Qed.

(** Each comparison of a ball mentions [y], so R7 makes it false where [y] is ⊥. *)
Lemma undefined_iff s f : mentions f y = true -> undefined P s f <-> current s y = None.
Proof.
  intros M. split; [intros (c & I & ? & _ & _ & ?); now each_of I |]. exists y. unfold is_state. repeat split; auto.
Qed.

Lemma starts_iff s : satisfied P s (body P 0) <-> current s y = Some h /\ current s y' = Some 0.
Proof.
  cbn. unfold too_early. rewrite (proj1 (no_left_limits _ _ _ _ _ _ spelled)),
    (spells_height _ _ _ _ _ _ spelled), !is_real, !undefined_iff by easy.
  cbn. intuition congruence.
Qed.

Definition on_floor (s : state) : Prop :=
  match how with Flat => current s y = Some 0 | _ => now s <> 0 /\ limits s Left y = Some 0 end.

Lemma on_floor_iff s :
  (is_true s (height how = 0)%guard <-> on_floor s) /\ (is_true s (height how <> 0)%guard <-> ~ on_floor s).
Proof.
  assert (N : forall v, holds Unequal v (Some 0) <-> v <> Some 0) by (intros []; simpl; split; congruence || tauto).
  unfold on_floor. destruct how; cbn; unfold too_early; rewrite is_real, N; cbn;
    destruct (Req_dec (now s) 0); intuition discriminate.
Qed.

Lemma gravity_iff s : satisfied P s (gravity how G) <->
  (how = Prioritised \/ ~ on_floor s -> current s y <> None /\ current s y'' = Some (- g)).
Proof.
  assert (X : satisfied P s (y'' = G)%formula <-> current s y <> None /\ current s y'' = Some (- g)).
  { cbn. unfold too_early. rewrite (proj2 (no_left_limits _ _ _ _ _ _ spelled)),
    (spells_gravity _ _ _ _ _ _ spelled), is_real, undefined_iff by easy.
    intuition discriminate. }
  rewrite <- X, <- (proj2 (on_floor_iff s)). destruct how; cbn [gravity satisfied]; intuition discriminate.
Qed.

Lemma rebound_iff s v : now s <> 0 -> limits s Left y' = Some v ->
  satisfied P s (rebound how K) <-> (on_floor s -> current s y <> None /\ current s y' = Some (- e * v)).
Proof.
  intros T V. cbn [rebound satisfied]. rewrite (proj1 (on_floor_iff s)),
    (spells_rebound _ _ _ _ _ _ spelled s v V), is_real, undefined_iff by easy.
  unfold too_early. tauto.
Qed.

Definition obeys (s : state) (m : nat) : Prop :=
  forall f, (now s = 0 /\ f = body P m) \/ In f (eventual P m) -> satisfied P s f.

Lemma obeys_cases s m : In m (modules P) ->
  obeys s m <-> match m with
                | O => now s = 0 -> satisfied P s (body P 0)
                | 1%nat => satisfied P s (gravity how G)
                | _ => satisfied P s (rebound how K)
                end.
Proof.
  intros I. each_of I; (split; [intros O; intros; apply O; auto; right; now left |]).
  - intros S f [[T ->] | []]; auto.
  - intros S f [[_ ->] | [<- | F]]; auto. now destruct how.
  - intros S f [[_ ->] | [<- | []]]; auto.
Qed.

Lemma obeys_gravity s : obeys s 1 -> how = Prioritised \/ ~ on_floor s -> current s y'' = Some (- g).
Proof. intros O. apply gravity_iff. exact (proj1 (obeys_cases s 1 ltac:(auto)) O). Qed.

Lemma obeys_rebound s v : obeys s 2 -> now s <> 0 -> limits s Left y' = Some v -> on_floor s ->
  current s y' = Some (- e * v).
Proof. intros O T V. apply (rebound_iff s v T V). exact (proj1 (obeys_cases s 2 ltac:(auto)) O). Qed.

Lemma flying_obeys s a b m : flying s a b -> In m (modules P) -> obeys s m.
Proof.
  intros (A & Ar & (Y & V & _) & Gr) I. apply obeys_cases; auto. each_of I.
  - intros T. apply starts_iff. destruct Ar as [(_ & <- & <- & _) | []]; tauto.
  - apply gravity_iff. intuition congruence.
  - intros F%on_floor_iff. exfalso. enough (a = 0) by lra. unfold on_floor in F. unfold arrives in Ar.
    destruct how; intuition congruence.
Qed.

(** All but gravity, where that is the weaker. *)
Definition at_bounce (m : nat) : Prop := how = Prioritised -> m <> 1%nat.

Lemma bouncing_obeys s v m : bouncing s v -> In m (modules P) -> obeys s m <-> at_bounce m.
Proof.
  intros ((T & _ & A & B) & (Y & V & _) & N) I. rewrite obeys_cases by auto. unfold at_bounce.
  assert (on_floor s) by (unfold on_floor; now destruct how).
  each_of I; [| rewrite gravity_iff, N | rewrite (rebound_iff s v) by auto]; intuition congruence.
Qed.

Lemma candidate_sets (F : module_set) : candidate_set P F -> forall m, In m (modules P) -> at_bounce m -> F m.
Proof.
  intros [R _] m I B. apply R; auto. intros n (low & high & J & L & _). unfold at_bounce in B. destruct how; try easy.
  destruct J as [[= <- <-] | []], L as [<- | []]. now apply B.
Qed.

Lemma at_bounce_candidate : candidate_set P at_bounce.
Proof.
  split.
  - intros m _ N -> ->. apply (N 2%nat). now exists [1%nat], [2%nat]; auto.
  - intros m n (low & high & J & _ & U) _ ->. destruct J as [[= <- <-] | []], U as [<- | []]. easy.
Qed.

Lemma continuous_below s : derivative_rule P s ->
  (current s y' <> None <-> continuous_in s y) /\ (current s y'' <> None <-> continuous_in s y').
Proof. intros D. split; [apply (D y) | apply (D y')]; auto. Qed.

Lemma lawful_derivatives s : lawful s -> derivative_rule P s.
Proof.
  intros L c I J. each_of I; [| | simpl in J; intuition discriminate]; unfold continuous_in, continuous_from, same_real;
    change (derivative y) with y'; change (derivative y') with y'';
    destruct L as [(a & b & _ & [A | A] & (-> & -> & R1 & R2) & N) | (v & (T & ? & A & B) & (-> & -> & R1 & R2) & N)] ||
    destruct L as [(a & b & _ & [A | A] & (_ & -> & R1 & R2) & N) | (v & (T & ? & A & B) & (_ & -> & R1 & R2) & N)];
    try (intuition congruence).
  rewrite B. split; [easy |]. intros [[? | [_ [= ?]]] _]; nra.
Qed.

Lemma falls s a b : derivative_rule P s -> 0 < a -> arrives s a b -> current s y'' = Some (- g) -> flying s a b.
Proof.
  intros [D1 D2]%continuous_below A Ar Gr. destruct (proj1 D2) as [L2 [N2 R2]]; [congruence |].
  destruct (proj1 D1 N2) as [L1 [_ R1]]. repeat (split; auto);
    unfold arrives, continuous_from, same_real in *; intuition congruence.
Qed.

Lemma rebounds s v : derivative_rule P s -> lands s v -> (forall m, In m (modules P) -> at_bounce m -> obeys s m) ->
  current s y = Some 0 /\ current s y' = Some (- e * v) /\ current s y'' = None /\ limits s Right y = Some 0.
Proof.
  intros [D1 D2]%continuous_below (T & ? & A & B) O.
  assert (Y : current s y' <> None -> current s y = Some 0 /\ limits s Right y = Some 0)
    by (intros [[? | [_ ?]] [_ ?]]%D1; intuition congruence).
  assert (V : current s y' = Some (- e * v)).
  { apply (obeys_rebound s v (O 2%nat ltac:(auto) ltac:(easy)) T B), NNPP. intros N.
    assert (Fl : how = Flat) by (unfold on_floor in N; destruct how; tauto).
    assert (Gr : current s y'' = Some (- g)) by (apply obeys_gravity; auto; apply (O 1%nat); auto; intros ?;
      congruence).
    apply N. unfold on_floor. rewrite Fl. apply Y, D2. congruence. }
  destruct Y; [congruence |]. repeat split; auto. apply NNPP. intros [[? | [_ X]] _]%D2; auto.
  rewrite V, B in X. injection X. nra.
Qed.

Lemma flights_settle p z t a b d u : just d u (fun v => 0 < v) -> just d u (follows g z t a b) -> settles P p z d u.
Proof.
  intros U F%just_around r l k I.
  pose (plain e := exists f, tame u f /\ just d u (fun v => eval (state_at p z v) e = Some (f v))).
  assert (by_flight : forall e f, tame u f -> (forall s v, (forall c, In c axes ->
    current s c = Some (parabola g t a b (snd c) v) /\
            forall d, limits s d c = Some (parabola g t a b (snd c) v)) -> eval s e = Some (f v)) -> plain e).
  { intros x f T X. exists f. split; auto. apply (just_imp _ _ _ _ (just_both _ _ _ _ U F)). intros v [].
    now apply X, follows_around. }
  assert (sides : forall x, In x [Var y; Var y'; Var y''; prev y; Num 0; H; G; K] -> plain x).
  { intros x J. each_of J.
    1-4: eapply by_flight; [| intros s v X; apply X; auto]; apply parabola_tame.
    - apply (by_flight _ _ (tame_const u 0)). easy.
    - apply (by_flight _ _ (tame_const u h)). intros. apply spelled.
    - apply (by_flight _ _ (tame_const u (- g))). intros. apply spelled.
    - apply (by_flight _ _ (tame_mul u _ _ (tame_const u (- e)) (parabola_tame g u t a b 1))).
      intros s v X. apply spelled, (X y'); auto. }
  assert (plain l /\ plain k) as [(f & Tf & Ef) (f' & Tf' & Ef')].
  { destruct how; repeat (destruct I as [[= <- <- <-] | I]); try easy; split; apply sides; auto. }
  destruct (tame_sign d u _ (tame_add u _ _ Tf (tame_mul u _ _ (tame_const u (-1)) Tf'))) as [S | [S | S]];
    apply (just_both _ _ _ _ (just_both _ _ _ _ Ef Ef')) in S; clear - S; destruct r;
    solve [ left; apply (just_imp _ _ _ _ S); intros v [[-> ->] ?]; simpl; lra
          | right; apply (just_imp _ _ _ _ S); intros v [[-> ->] ?]; simpl; lra ].
Qed.

(** A ball that leaves the floor or is above it stays above it for a while. *)
Lemma stays_up t a b : 0 < a \/ (a = 0 /\ 0 < b) -> just Right t (fun u => 0 < parabola g t a b 0 u).
Proof.
  intros [A | [-> B]].
  - apply just_locally, (derive_continuous _ _ _ (parabola_derive g t a b 0 t) (fun r => 0 < r)), open_gt. simpl. nra.
  - assert (L : t < t + b / g) by (pose proof (Rdiv_lt_0_compat b g); lra).
    apply (just_imp _ _ _ _ (just_after t (t + b / g) L)). simpl. intros u [U1 U2].
    assert ((u - t) * g < b) by (apply Rlt_div_r; lra). nra.
Qed.

(** * A solution bounces *)
Section Solution.
Variables (p : nat -> R) (z : signal) (tau : Rbar) (E : R -> module_set) (Q : store).
Hypothesis solved : solution_with P p z tau E Q.

Lemma adopted_obeys t m : within_span tau t -> In m (modules P) -> E t m -> obeys (state_at p z t) m.
Proof.
  intros T I M. pose proof (fun f => inherited_satisfied _ _ _ _ _ _ solved t m f T I M) as S.
  destruct (Req_dec t 0) as [Z | Z].
  - apply obeys_cases; auto. specialize (S _ (or_introl (conj Z eq_refl))). each_of I; auto.
  - pose proof (fun f F => S f (standing_inherited _ _ _ _ _ _ solved t false m f T ltac:(easy) I F)) as X.
    apply obeys_cases; auto. each_of I; [easy | apply X; now left ..].
Qed.

Lemma required_obeys t m : within_span tau t -> In m (modules P) -> at_bounce m -> obeys (state_at p z t) m.
Proof. intros T I B. apply adopted_obeys, candidate_sets; auto. now apply solved. Qed.

(** The rival that is lawful at [t], and flies on, is no better. *)
Lemma not_bettered t a b jolt (E' : module_set) : let r := state_at p (spliced g z t a b jolt) t in
  within_span tau t -> 0 < a \/ (a = 0 /\ 0 < b) -> lawful r -> jolt = Some (- g) \/ jolt = None ->
  keeps_start P z E Q t (spliced g z t a b jolt) -> candidate_set P E' -> includes P E' (E t) ->
  (forall m, In m (modules P) -> E' m -> obeys r m) -> ~ better P p z E Q t r E'.
Proof.
  intros r T Up L J KS CS Incl O B. apply (clause_s2_2 _ _ _ _ _ _ (proj2 solved t T) (spliced g z t a b jolt)).
  destruct (spliced_state g p z t a b jolt) as (_ & Y & V & Gr & _ & R2 & R3). split; [| split; [| split]]; auto.
  - apply (spliced_rival g P eq_refl p z t a b jolt tau); auto using lawful_derivatives; [apply solved |].
    intros d u. apply flights_settle.
  - intros _ c I N X. right. split; auto. each_of I; [easy | congruence | destruct J; congruence].
  - exists E'. split; [| split; [| split; [| split]]]; auto.
    + intros m I M f F. apply (O m I M). destruct F; [now left | right; eapply promised_eventual; eauto].
    + exists (fun _ => True). split; [split; [easy |] | now intros (_ & F & _ & _ & (_ & m & _ & _ & []) & _)].
      apply (just_imp _ _ _ _ (just_both _ _ _ _ (just_side Right t) (stays_up t a b Up))).
      intros u [U A] m I _ k X%(lasting_eventual _ _ _ _ _ _ solved); auto. assert (U0 : 0 < u) by (destruct T; lra).
      pose proof (follows_around g p _ _ _ _ u U0 (spliced_around g z t a b jolt u U)) as W.
      apply (flying_obeys _ (parabola g t a b 0 u) (parabola g t a b 1 u) m); auto.
      split; [| split; [right; split; [simpl; lra |] |]]; auto; repeat split;
        (apply (W y) || apply (W y') || apply (W y'')); auto.
Qed.

Lemma in_the_air t a b : within_span tau t -> 0 < a -> arrives (state_at p z t) a b -> flying (state_at p z t) a b.
Proof.
  intros T A Ar. pose proof (proj1 (proj2 (proj1 solved)) t T) as D. apply falls; auto. apply obeys_gravity.
  - refine (adopted_obeys t 1 T _ _); auto. apply NNPP. intros N.
    destruct (spliced_state g p z t a b (Some (- g))) as (Lefts & Y & V & Gr & R1 & R2 & R3).
    assert (F : flying (state_at p (spliced g z t a b (Some (- g))) t) a b).
    { split; [| split; [| easy]]; auto. unfold arrives in *. rewrite !Lefts. simpl now in *. tauto. }
    assert (Held : forall c, In c axes -> held P E Q t c -> c = y \/ c = y').
    { intros c I (m & f & M & _ & S & X). each_of I; auto. exfalso. revert X.
      destruct (stored_part _ _ _ _ _ _ solved t m f T M S) as [J | (? & ? & ->)]; [| easy].
      destruct (no_variables _ _ _ _ _ _ spelled (derivative y'')) as (X1 & X2 & X3).
      destruct how; each_of M; each_of J; try easy; simpl in *; congruence. }
    apply (not_bettered t a b (Some (- g)) (fun _ => True)); try easy; auto; [left; eauto | | |].
    + intros Z c _ _ I X _ _ _ _. destruct Ar as [(_ & _ & _ & ? & ?) | []]; [| easy].
      destruct (Held c I X) as [-> | ->]; cbn [current state_at] in *; congruence.
    + intros m I _. now apply (flying_obeys _ a b).
    + left. split; [split; [easy | exists 1%nat; auto] |]. intros c d I X [C1 C2].
      assert (Z : d = Left -> t <> 0) by (intros -> Z; simpl in C1, C2; destruct Req_EM_T; congruence).
      unfold continuous_from, same_real. unfold arrives in Ar. simpl now in Ar.
      destruct (Held c I X) as [-> | ->], d; rewrite ?Lefts; intuition congruence.
  - right. intros F. enough (a = 0) by lra. pose proof F as F'. unfold on_floor in F'.
    destruct Ar as [Ar | (Z & L1 & L2)]; [destruct how; intuition congruence |].
    pose proof (obeys_rebound _ b (required_obeys t 2 T ltac:(auto) ltac:(easy)) Z L2 F).
    destruct (proj1 (proj1 (continuous_below _ D))) as [[? | [_ ?]] _];
      [congruence | easy | destruct how; intuition congruence].
Qed.

Lemma on_the_floor t v : within_span tau t -> lands (state_at p z t) v -> bouncing (state_at p z t) v.
Proof.
  intros T La. pose proof (proj1 (proj2 (proj1 solved)) t T) as D.
  destruct (rebounds _ v D La) as (Y0 & V0 & G0 & R0); [intros; now apply required_obeys |].
  split; [| split; [repeat split |]]; auto. apply NNPP. intros N.
  destruct (spliced_state g p z t 0 (- e * v) None) as (Lefts & Y & V & Gr & R1 & R2 & R3).
  assert (B : bouncing (state_at p (spliced g z t 0 (- e * v) None) t) v) by (split;
    [unfold lands; now rewrite !Lefts | easy]).
  apply (not_bettered t 0 (- e * v) None at_bounce); auto using at_bounce_candidate.
  - right. destruct La as (_ & ? & _). nra.
  - right. eauto.
  - intros Z. now destruct La.
  - intros m I M Pr ->. pose proof (obeys_gravity _ (adopted_obeys t 1 T I M) (or_introl Pr)). congruence.
  - intros m I. now apply (bouncing_obeys _ v).
  - right. left. unfold jumps_less, keeps, gains, continuous_from, same_real. split.
    + intros c d I _. each_of I; destruct d; rewrite ?Lefts; intuition congruence.
    + exists y', Right. unfold is_state. do 2 (split; auto). intuition congruence.
Qed.

Lemma lawful_now t : within_span tau t -> (forall u, 0 <= u < t -> lawful (state_at p z u)) -> lawful (state_at p z t).
Proof.
  intros T Before. destruct (proj1 T) as [Z | <-].
  - destruct (proj1 solved) as (_ & _ & [J S] & _). destruct (lawful_arc P p z Left t eq_refl) as (a & b & F & Up).
    { apply (just_imp _ _ _ _ (just_both _ _ _ _ (just_before 0 t Z) (just_avoids Left t J))). simpl. intros u [].
      apply S; auto. apply (within_earlier tau t); auto; lra. }
    { now apply just_earlier. }
    destruct (follows_start _ _ _ _ _ _ F) as (A & B & _). rewrite <- (left_limit p) in A, B by lra.
    destruct (Rtotal_order a 0) as [N | [-> | N]].
    + destruct (just_somewhere Left t (fun u => 0 < parabola g t a b 0 u /\ parabola g t a b 0 u < 0)); [| lra].
      apply just_both; auto.
      apply just_locally, (derive_continuous _ _ _ (parabola_derive g t a b 0 t) (fun r => r < 0)), open_lt. simpl. nra.
    + right. exists b. apply on_the_floor; auto. split; [simpl; lra | split; auto].
      destruct (just_somewhere _ _ _ (just_both _ _ _ _ Up (just_side Left t))) as (u & X & ?). simpl in X.
      assert (0 <= g * ((u + - t) * (u + - t))) by (apply Rmult_le_pos; nra). nra.
    + left. exists a, b. apply in_the_air; auto. right. split; auto. simpl. lra.
  - left. exists h, 0. apply in_the_air; try easy. left. repeat (split; [easy |]).
    apply starts_iff, (required_obeys 0 0 T); now auto.
Qed.

Lemma lawful_next t : within_span tau t -> lawful (state_at p z t) -> just Right t (fun u => lawful (state_at p z u)).
Proof.
  intros T L. pose proof (smooth_after _ _ _ _ _ (proj1 solved) T) as S.
  assert (Up : just Right t (fun u => exists a, z y u = Some a /\ 0 < a)).
  { destruct L as [(a & b & A & _ & (_ & _ & X%limit_some & _) & _) | (v & (_ & ? & _) & (_ & _ & R1 & R2) & _)];
      [exact (tends_positive _ _ _ _ X A) |].
    apply (Germs.rising_sound P p z t (E t) (E t) (proj1 T) S 1 y). simpl in R1, R2. simpl.
    change (derivative y) with y'. rewrite R1, R2, (Signs.has_only Equal), !(Signs.has_only Greater). simpl.
    repeat split; try easy. right. repeat split; try easy. left. nra. }
  apply (just_imp _ _ _ _ (just_both _ _ _ _ (just_both _ _ _ _ (just_within _ _ T) (just_side Right t))
    (just_both _ _ _ _ S Up))).
  intros u ([W U] & Su & a & Y & A). assert (U0 : 0 < u) by (destruct T; lra).
  destruct (Su y' ltac:(auto)) as [f (_ & V & _)%locally_singleton]. left. exists a, (f O u). apply in_the_air; auto.
  right. rewrite !(smooth_limits P) by auto. split; auto. simpl. lra.
Qed.

Theorem solution_bounces : bounces p z tau.
Proof.
  split; [apply solved |]. split; [| apply solved]. intros t T.
  apply (induction_on_time (fun u => lawful (state_at p z u))); [apply T |]. intros u U%(within_earlier tau t u T) L.
  auto using lawful_now, lawful_next.
Qed.

End Solution.

(** * What bounces is a solution *)
Section Bouncing.
Variables (p : nat -> R) (z : signal) (tau : Rbar).
Hypothesis bounced : bounces p z tau.
Let E (t : R) : module_set := obeys (state_at p z t).
Let Q := least P p z (fun t m => In m (modules P) -> E t m).

Lemma flying_continuous t a b c d : within_span tau t -> flying (state_at p z t) a b -> In c axes ->
  d = Right \/ t <> 0 ->
  continuous_from (state_at p z t) d c.
Proof.
  intros T (_ & Ar & (Y & V & R1 & R2) & Gr) I D. assert (L : limits (state_at p z t) d y'' = Some (- g)).
  { destruct (bounces_arc p z tau d t bounced) as (? & ? & (_ & _ & X)%follows_start).
    - destruct d; [| now apply just_within]. destruct D; [easy |].
      apply just_earlier; [destruct T; lra |]. intros. apply (within_earlier tau t); auto; lra.
    - destruct d; auto. destruct D; [easy | now rewrite left_limit]. }
  unfold continuous_from, same_real. unfold arrives in Ar. simpl now in Ar. each_of I; destruct d; intuition congruence.
Qed.

Lemma in_flight_clauses t a b : within_span tau t -> flying (state_at p z t) a b ->
  clauses P p z (fun t m => In m (modules P) -> E t m) Q t.
Proof.
  intros T F. pose proof (fun m => flying_obeys _ a b m F) as All.
  pose proof (fun c d => flying_continuous t a b c d T F) as Cont.
  assert (NoGain : forall r which, ~ gains P p z t (state_at p r t) which).
  { intros r which (c & d & I & _ & [X Y] & N). apply N, Cont; auto.
    destruct d; auto. right. intros Z. simpl in X, Y. destruct Req_EM_T; congruence. }
  apply least_clauses.
  - split; intros; now apply All.
  - intros F' _ (_ & m & _ & _ & []). apply All.
  - intros r (_ & _ & _ & E' & _ & _ & _ & _ &
    [[(_ & m & _ & _ & []) _] | [[_ []%NoGain] | [(_ & _ & c & Gap & _) | (_ & _ & []%NoGain)]]]).
    + apply All.
    + destruct Gap as (_ & I & _ & _ & N). now apply (Cont c Right); auto.
  - intros _ c I _ _. auto.
  - intros m I M. exact (M I).
Qed.

Lemma at_bounce_clauses t v : within_span tau t -> bouncing (state_at p z t) v ->
  clauses P p z (fun t m => In m (modules P) -> E t m) Q t.
Proof.
  intros T B. pose proof (fun m => bouncing_obeys _ v m B) as Adopted. destruct B as (La & (Y & V & R1 & R2) & N).
  assert (Z : 0 < t) by (destruct T, La; simpl in *; lra).
  assert (Obeys : forall s F, now s = t -> satisfies P s F (inherited P Q t) -> forall m, In m (modules P) ->
    F m -> obeys s m).
  { intros s F <- S m I M. apply obeys_cases; auto. specialize (S m I M).
    each_of I; [lra | apply S; right; apply least_standing; auto ..]. }
  apply least_clauses.
  - split; [intros m I W _ | intros m n W _ I]; apply Adopted; auto; [now apply at_bounce_candidate |].
    intros -> ->. destruct W as (? & ? & [[= <- <-] | []] & _ & [[=] | []]).
  - intros F _ (_ & m & I & M & X) S. apply X. intros _. apply (Obeys _ F); auto.
    intros n J Fn f [[] | (u & U & G0)]; [lra |].
    apply satisfied_parts. intros k L. apply (S n); auto. apply (least_i _ _ _ _ n u t f); auto. lra.
  - intros r ((Same & sigma & L & Tr) & _ & _ & E' & CS & _ & S & _ & Better).
    assert (Lefts : forall c, limits (state_at p r t) Left c = limits (state_at p z t) Left c).
    { intros c. rewrite !left_limit by lra. apply limit_ext, just_earlier; auto. }
    pose proof (Obeys (state_at p r t) E' eq_refl S) as O.
    destruct (rebounds (state_at p r t) v) as (Y' & V' & N' & R').
    { apply Tr. split; auto. lra. }
    { unfold lands. now rewrite !Lefts. }
    { intros m I M. now apply O, candidate_sets. }
    assert (NoGain : forall which, ~ gains P p z t (state_at p r t) which).
    { intros which (c & d & I & _ & X). unfold continuous_from, same_real in X.
      each_of I; destruct d; rewrite ?Lefts in X; intuition congruence. }
    destruct Better as [[(_ & m & I & M & X) _] |
      [[_ []%NoGain] | [(_ & _ & c & (_ & I & ? & J & X) & _) | (_ & _ & []%NoGain)]]].
    + apply X. intros _. apply Adopted; auto. intros Pr ->.
      pose proof (obeys_gravity _ (O _ I M) (or_introl Pr)). congruence.
    + each_of I; [easy | simpl in V; congruence | cbv in J; intuition discriminate].
  - intros _ c I ? X. right. split; auto. each_of I; [easy | congruence ..].
  - intros m I M. exact (M I).
Qed.

Theorem bounces_solution : solution P p z tau.
Proof.
  pose proof bounced as (T & L & S). eexists _, Q.
  split; [split; [| split; [| split]] |]; auto using lawful_derivatives.
  - intros d t W. destruct (bounces_arc p z tau d t bounced W) as (a & b & F).
    exact (flights_settle p z t a b d t (just_positive d t tau W) F).
  - intros t W. destruct (L t W) as [(a & b & F) | [v B]]; [eapply in_flight_clauses | eapply at_bounce_clauses]; eauto.
Qed.

End Bouncing.

Theorem solution_iff_bounces p z tau : solution P p z tau <-> bounces p z tau.
Proof. split; [intros (E & Q & S); now apply (solution_bounces p z tau E Q) | apply bounces_solution]. Qed.

End Laws.
