(** Comparisons change their truth value finitely often, if their sides are algebraic in time and in
    exponentials, sines and cosines of linear functions of time. *)
From HydLa Require Export Terms.

Fixpoint linear (e : term) : bool :=
  constant e |||
  match e with
  | Time => true
  | Add a b => linear a &&& linear b
  | Mul a b => constant a &&& linear b ||| linear a &&& constant b
  | Apply Neg a => linear a
  | _ => false
  end.

Fixpoint elementary (e : term) : bool :=
  constant e |||
  match e with
  | Time => true
  | Add a b | Mul a b => elementary a &&& elementary b
  | Apply (Neg | Pow _ | Inv | Sqrt | Abs) a => elementary a
  | Apply (Exp | Sin | Cos) a => linear a
  | _ => false
  end.

Lemma mean_value (f f' : R -> R) t u : (forall v, is_derive f v (f' v)) -> u <> t ->
  exists c, f u - f t = f' c * (u - t) /\ (t < c < u \/ u < c < t).
Proof.
  intros D [L | L]%Rdichotomy; destruct (MVT_cor2 f f' _ _ L) as (c & ? & ?);
    try (intros; apply is_derive_Reals, D); exists c; split; auto; lra.
Qed.

Section Beside.
Variables (d : side) (t : R).
Notation near := (just d t).

Definition has_sign (f : R -> R) : Prop :=
  near (fun u => f u < 0) \/ near (fun u => f u = 0) \/ near (fun u => f u > 0).

(** Takes the facts that hold near [t] together, and leaves their consequence at one time. *)
Ltac nearby :=
  repeat match goal with A : near _, B : near _ |- _ => apply (just_both _ _ _ _ A) in B; clear A end;
  match goal with A : near _ |- _ => apply (just_imp _ _ _ _ A); clear A end; cbv beta.

Ltac some_sign solver := solve [left; nearby; solver | right; left; nearby; solver | right; right; nearby; solver].

(** * Functions whose derivatives grow at most geometrically *)

Definition bounded_chain (F : nat -> R -> R) (M K : R) : Prop :=
  (forall n u, is_derive (F n) u (F (S n) u)) /\ forall n u, Rabs (u - t) <= 1 -> Rabs (F n u) <= M * K ^ n.

Definition tame (f : R -> R) : Prop :=
  exists F M K, 0 <= M /\ 0 <= K /\ bounded_chain F M K /\ forall u, f u = F O u.

Lemma sign_by_continuity f : continuous f t -> f t <> 0 -> has_sign f.
Proof.
  intros C [N | N]%Rdichotomy; [left | right; right]; apply just_locally.
  - now apply (C (fun r => r < 0)), open_lt.
  - now apply (C (fun r => 0 < r)), open_gt.
Qed.

Lemma sign_by_slope (f f' : R -> R) : (forall u, is_derive f u (f' u)) -> has_sign f' -> has_sign f.
Proof.
  intros D S. destruct (Req_dec (f t) 0) as [Z | N]; [| eauto using sign_by_continuity, derive_continuous].
  assert (M : forall A, near (fun u => A (f' u)) -> near (fun u => exists r, A r /\ f u = r * (u - t))).
  { intros A H. destruct d; destruct H as [e H]; exists e; intros u B U; change (Rabs (u - t) < e) in B;
      (destruct (mean_value f f' t u D) as (c & ? & ?); [lra |]); exists (f' c); (split; [| lra]);
      (apply H; [change (Rabs (c - t) < e); split_Rabs |]; lra). }
  assert (T : near (fun u => u < t) \/ near (fun u => t < u)) by (pose proof (just_side d t); destruct d; auto).
  destruct S as [S%(M (fun r => r < 0)) | [S%(M (fun r => r = 0)) | S%(M (fun r => r > 0))]], T;
    some_sign ltac:(intros u X; decompose [and ex] X; nra).
Qed.

Lemma flat_chain F M K : 0 <= M -> 0 <= K -> bounded_chain F M K -> (forall n, F n t = 0) ->
  near (fun u => F O u = 0).
Proof.
  intros M0 K0 [D B] Z. pose (e := / (2 * K + 1)). assert (E : 0 < e) by (apply Rinv_0_lt_compat; lra).
  assert (E1 : e * (2 * K + 1) = 1) by (unfold e; field; lra).
  assert (H : forall j n u, Rabs (u - t) <= e -> Rabs (F n u) <= M * K ^ n * (/ 2) ^ j).
  { induction j as [| j IH]; intros n u U; [rewrite Rmult_1_r; apply B; nra |].
    assert (G : 0 <= M * K ^ n * (/ 2) ^ j) by (repeat apply Rmult_le_pos; auto; apply pow_le; lra).
    destruct (Req_dec u t) as [-> | N]; [rewrite Z, Rabs_R0; simpl; lra |].
    destruct (mean_value (F n) (F (S n)) t u (D n) N) as (c & X & C). rewrite Z, Rminus_0_r in X.
    rewrite X, Rabs_mult. eapply Rle_trans.
    - apply Rmult_le_compat; try apply Rabs_pos; [apply IH; clear - U C; split_Rabs; lra | exact U].
    - simpl. replace (_ * e) with (M * K ^ n * (/ 2) ^ j * (K * e)) by ring. nra. }
  apply just_locally. exists (mkposreal e E). intros u U. apply NNPP. intros N%Rabs_pos_lt.
  destruct (pow_lt_1_zero (/ 2) ltac:(split_Rabs; lra) (Rabs (F O u) / (M + 1))) as [j J];
    [apply Rdiv_lt_0_compat; lra |].
  specialize (J j (le_n j)). specialize (H j O u (Rlt_le _ _ U)). pose proof (pow_lt (/ 2) j ltac:(lra)).
  rewrite Rabs_right in J by lra. apply Rlt_div_r in J; simpl in H; lra.
Qed.

Lemma tame_sign f : tame f -> has_sign f.
Proof.
  intros (F & M & K & M0 & K0 & C & ->%functional_extensionality).
  destruct (classic (forall n, F n t = 0)) as [Z | [n N]%not_all_ex_not]; [right; left; now apply (flat_chain F M K) |].
  apply sign_by_continuity in N; [| eapply derive_continuous, C].
  induction n as [| n IH]; auto. apply IH. revert N. apply sign_by_slope, C.
Qed.

Lemma tame_add f g : tame f -> tame g -> tame (fun u => f u + g u).
Proof.
  intros (F & M & K & ? & ? & [DF BF] & EF) (G & N & L & ? & ? & [DG BG] & EG).
  exists (fun n u => F n u + G n u), (M + N), (K + L). repeat (split; [lra |]). split; [split | congruence].
  - intros n u. exact (is_derive_plus _ _ _ _ _ (DF n u) (DG n u)).
  - intros n u U. specialize (BF n u U). specialize (BG n u U). pose proof (Rabs_triang (F n u) (G n u)).
    assert (K ^ n <= (K + L) ^ n /\ L ^ n <= (K + L) ^ n) by (split; apply pow_incr; lra). nra.
Qed.

(** The derivatives of a product. *)
Fixpoint leibniz (F G : nat -> R -> R) (n i j : nat) (u : R) : R :=
  match n with O => F i u * G j u | S n => leibniz F G n (S i) j u + leibniz F G n i (S j) u end.

Lemma tame_mul f g : tame f -> tame g -> tame (fun u => f u * g u).
Proof.
  intros (F & M & K & ? & ? & [DF BF] & EF) (G & N & L & ? & ? & [DG BG] & EG).
  exists (fun n => leibniz F G n 0 0), (M * N), (K + L). repeat (split; [nra |]). split; [split | simpl; congruence].
  - intros n u. generalize O at 1 3 as i. generalize O as j. induction n as [| n IH]; intros j i.
    + exact (is_derive_mult _ _ _ _ _ (DF i u) (DG j u) Rmult_comm).
    + exact (is_derive_plus _ _ _ _ _ (IH j (S i)) (IH (S j) i)).
  - intros n u U.
    enough (B : forall i j, Rabs (leibniz F G n i j u) <= M * K ^ i * (N * L ^ j) * (K + L) ^ n)
      by (specialize (B O O); simpl in B; lra).
    induction n as [| n IH]; intros i j; cbn [leibniz].
    + rewrite Rabs_mult, Rmult_1_r. apply Rmult_le_compat; auto using Rabs_pos.
    + eapply Rle_trans; [apply Rabs_triang |]. generalize (IH (S i) j) (IH i (S j)). simpl. lra.
Qed.

Lemma tame_scaled (F : nat -> R -> R) k M f : (forall n u, is_derive (F n) u (k * F (S n) u)) ->
  (forall n u, Rabs (u - t) <= 1 -> Rabs (F n u) <= M) -> (forall u, f u = F O u) -> tame f.
Proof.
  intros D B E. exists (fun n u => k ^ n * F n u), M, (Rabs k).
  split; [| split; [apply Rabs_pos | split; [split |]]]; intros.
  - eapply Rle_trans; [apply Rabs_pos | apply (B O t)]. split_Rabs; lra.
  - replace (k ^ S n * _) with (k ^ n * (k * F (S n) u)) by (simpl; ring). apply is_derive_scal, D.
  - rewrite Rabs_mult, <- RPow_abs, Rmult_comm. apply Rmult_le_compat_r; auto using pow_le, Rabs_pos.
  - rewrite E. simpl. ring.
Qed.

Lemma tame_const k : tame (fun _ => k).
Proof. apply (tame_scaled (fun _ _ => k) 0 (Rabs k)); intros; auto using Rle_refl. auto_derive; auto. ring. Qed.

Lemma tame_time : tame (fun u => u).
Proof.
  apply (tame_scaled (fun n u => match n with O => u | 1%nat => 1 | _ => 0 end) 1 (Rabs t + 1)); auto.
  - intros [| [|]] u; auto_derive; auto; ring.
  - intros [| [|]] u U; split_Rabs; lra.
Qed.

Lemma tame_exp k b : tame (fun u => exp (k * u + b)).
Proof.
  apply (tame_scaled (fun _ u => exp (k * u + b)) k (exp (k * t + b + Rabs k + 1))); auto; intros n u.
  - auto_derive; auto. ring.
  - intros U. rewrite Rabs_right by apply Rgt_ge, exp_pos. apply Rlt_le, exp_increasing. split_Rabs; nra.
Qed.

Lemma tame_sin k b : tame (fun u => sin (k * u + b)).
Proof.
  apply (tame_scaled (fun n u => sin (k * u + b + INR n * (PI / 2))) k 1).
  - intros n u. rewrite S_INR. auto_derive; auto. rewrite cos_sin, Rmult_1_r. do 2 f_equal. ring.
  - intros. apply Rabs_le, SIN_bound.
  - intros. simpl. f_equal. ring.
Qed.

(** * Rings of functions that have a sign, and their extensions by quotients and square roots *)

Record signed_ring (A : (R -> R) -> Prop) : Prop := {
  ring_tame : forall f, tame f -> A f;
  ring_add : forall f g, A f -> A g -> A (fun u => f u + g u);
  ring_mul : forall f g, A f -> A g -> A (fun u => f u * g u);
  ring_sign : forall f, A f -> has_sign f
}.

Definition extends (B A : (R -> R) -> Prop) : Prop := signed_ring B /\ forall f, A f -> B f.

#[local] Hint Resolve tame_const : core.
#[local] Hint Extern 1 => match goal with G : signed_ring ?A |- ?A _ =>
  first [simple apply (ring_add A G) | simple apply (ring_mul A G) | apply (ring_tame A G)] end : core.

Lemma with_inverse A r : signed_ring A -> A r -> near (fun u => r u <> 0) ->
  exists B, extends B A /\ B (fun u => / r u).
Proof.
  intros G Ar N. pose (B f := exists a b, A a /\ A b /\ near (fun u => 0 < b u /\ a u = f u * b u)).
  assert (I : forall f, A f -> B f).
  { intros f F. exists f, (fun _ => 1). repeat split; auto. apply just_all. intros. lra. }
  exists B. split; [split; [split |] |]; auto.
  - intros f g (a & b & ? & ? & F) (a' & b' & ? & ? & F').
    exists (fun u => a u * b' u + a' u * b u), (fun u => b u * b' u). split; [| split]; auto.
    apply (just_imp _ _ _ _ (just_both _ _ _ _ F F')). intros u [[? ->] [? ->]]. split; [nra | ring].
  - intros f g (a & b & ? & ? & F) (a' & b' & ? & ? & F').
    exists (fun u => a u * a' u), (fun u => b u * b' u). split; [| split]; auto.
    apply (just_imp _ _ _ _ (just_both _ _ _ _ F F')). intros u [[? ->] [? ->]]. split; [nra | ring].
  - clear N. intros f (a & b & [S | [S | S]]%(ring_sign A G) & _ & F); some_sign ltac:(intros; nra).
  - exists r, (fun u => r u * r u). split; [| split]; auto. nearby. intros u ?. split; [nra | now field].
Qed.

Lemma with_root A r : signed_ring A -> A r -> near (fun u => r u > 0) ->
  exists B, extends B A /\ B (fun u => sqrt (r u)).
Proof.
  intros G Ar N. pose (w u := sqrt (r u)).
  assert (W : near (fun u => 0 < w u /\ r u = w u * w u))
    by (nearby; intros; unfold w; rewrite sqrt_sqrt by lra; auto using sqrt_lt_R0).
  clear N. pose (B f := exists a b, A a /\ A b /\ near (fun u => f u = a u + b u * w u)).
  assert (I : forall f, A f -> B f).
  { intros f F. exists f, (fun _ => 0). repeat split; auto. apply just_all. intros. ring. }
  exists B. split; [split; [split |] |]; auto.
  - intros f g (a & b & ? & ? & F) (a' & b' & ? & ? & F').
    exists (fun u => a u + a' u), (fun u => b u + b' u). split; [| split]; auto. nearby. intros. lra.
  - intros f g (a & b & ? & ? & F) (a' & b' & ? & ? & F').
    exists (fun u => a u * a' u + b u * b' u * r u), (fun u => a u * b' u + b u * a' u). split; [| split]; auto 6.
    apply (just_imp _ _ _ _ (just_both _ _ _ _ W (just_both _ _ _ _ F F'))). intros u ([_ ->] & -> & ->). ring.
  - intros f (a & b & Aa & Ab & F). pose (v u := b u * w u).
    assert (V : has_sign v).
    { clear F. destruct (ring_sign A G b Ab) as [S | [S | S]]; some_sign ltac:(unfold v; intros; nra). }
    assert (Norm : has_sign (fun u => a u * a u - v u * v u)).
    { clear F. destruct (ring_sign A G (fun u => a u * a u + -1 * (b u * b u * r u))) as [S | [S | S]];
        [auto 6 | left | right; left | right; right]; apply (just_imp _ _ _ _ (just_both _ _ _ _ W S));
        unfold v; intros u [[_ ->] ?]; lra. }
    change (near (fun u => f u = a u + v u)) in F. clear W. clearbody v.
    destruct (ring_sign A G a Aa) as [S | [S | S]], V as [V | [V | V]]; try some_sign ltac:(intros; lra);
      destruct Norm as [? | [? | ?]]; some_sign ltac:(intros; nra).
  - exists (fun _ => 0), (fun _ => 1). repeat split; auto. apply just_all. unfold w. intros. ring.
Qed.

Definition lies_in (A : (R -> R) -> Prop) (v : R -> value) : Prop :=
  near (fun u => v u = None) \/ exists f, A f /\ near (fun u => v u = Some (f u)).

Lemma lies_in_extension A B v : extends B A -> lies_in A v -> lies_in B v.
Proof. intros [_ I] [H | (f & F & H)]; [left | right]; eauto. Qed.

Lemma extends_self A : signed_ring A -> extends A A.
Proof. now split. Qed.

Lemma lies_binary (A : (R -> R) -> Prop) (op : R -> R -> R) v w :
  (forall f g, A f -> A g -> A (fun u => op (f u) (g u))) ->
  lies_in A v -> lies_in A w -> lies_in A (fun u => bind (v u) (fun a => bind (w u) (fun b => Some (op a b)))).
Proof.
  intros O [V | (f & F & V)]; [left; nearby; now intros u -> |].
  intros [W | (g & G & W)]; [left | right; exists (fun u => op (f u) (g u)); split; auto];
    apply (just_imp _ _ _ _ (just_both _ _ _ _ V W)); now intros u [-> ->].
Qed.

Lemma lies_apply A f g : signed_ring A -> A g ->
  match f with
  | Neg | Pow _ | Inv | Sqrt | Abs =>
      exists B, extends B A /\ lies_in B (fun u => provided (domain f (g u)) (meaning f (g u)))
  | _ => True
  end.
Proof.
  intros G Ag.
  assert (yes : forall B h, extends B A -> B h -> near (fun u => domain f (g u) /\ h u = meaning f (g u)) ->
    exists B, extends B A /\ lies_in B (fun u => provided (domain f (g u)) (meaning f (g u)))).
  { intros B h ? ? ?. exists B. split; auto. right. exists h. split; auto. nearby. intros u [? ->].
    now apply provided_yes. }
  assert (no : near (fun u => ~ domain f (g u)) ->
    exists B, extends B A /\ lies_in B (fun u => provided (domain f (g u)) (meaning f (g u)))).
  { intros ?. exists A. split; [easy |]. left. nearby. intros u. apply provided_no. }
  pose proof (fun h => yes A h (extends_self A G)) as same.
  assert (An : A (fun u => -1 * g u)) by auto.
  destruct f; auto; cbn [domain meaning] in *.
  - apply (same _ An), just_all. intros. split; auto. ring.
  - assert (S : near (fun u => g u = 0) \/ near (fun u => g u <> 0))
      by (destruct (ring_sign A G g Ag) as [S | [S | S]]; auto; right; nearby; intros; lra).
    destruct S as [S | S]; [apply no; nearby; tauto |].
    destruct (with_inverse A g G Ag S) as (B & X & H). apply (yes B _ X H). nearby. auto.
  - apply (same (fun u => g u ^ n)); [| now apply just_all]. clear - G Ag. induction n; simpl; auto.
  - destruct (ring_sign A G g Ag) as [S | [S | S]].
    + apply no. nearby. intros. lra.
    + apply (same g Ag). nearby. intros u ->. rewrite sqrt_0. lra.
    + destruct (with_root A g G Ag S) as (B & X & H). apply (yes B _ X H). nearby. intros. lra.
  - destruct (ring_sign A G g Ag) as [S | [S | S]]; [apply (same _ An) | apply (same g Ag) ..];
      nearby; intros; split; auto; split_Rabs; lra.
Qed.

(** * Terms *)

Variable p : nat -> R.
Notation along e := (fun u => eval (blank p u) e).

Lemma constant_along e : constant e = true -> exists v, forall u, eval (blank p u) e = v.
Proof. intros C. exists (eval (blank p 0) e). intros u. now apply eval_constant. Qed.

Lemma linear_along e : linear e = true ->
  (forall u, eval (blank p u) e = None) \/ exists k b, forall u, eval (blank p u) e = Some (k * u + b).
Proof.
  induction e as [| | | | | | a IHa b IHb | a IHa b IHb | | f a IH |]; cbn [linear]; destruct (constant _) eqn:C at 1;
    try discriminate;
    try (intros _; apply constant_along in C as [[b0 |] C]; [right; exists 0, b0 | now left];
         intros u; rewrite C; f_equal; ring).
  - right. exists 1, 0. intros. simpl. f_equal. ring.
  - intros [[A | (k & l & A)]%IHa [B | (m & n & B)]%IHb]%lazy_and; try (left; intros; simpl; now rewrite ?A, ?B).
    right. exists (k + m), (l + n). intros. simpl. rewrite A, B. simpl. f_equal. ring.
  - intros [[[[c |] A]%constant_along [B | (k & l & B)]%IHb]%lazy_and |
            [[B | (k & l & B)]%IHa [[c |] A]%constant_along]%lazy_and]%lazy_or;
      try (left; intros; simpl; now rewrite ?A, ?B);
      right; exists (c * k), (c * l); intros; simpl; rewrite A, B; simpl; f_equal; ring.
  - destruct f; try discriminate. intros [A | (k & l & A)]%IH; [left | right; exists (- k), (- l)];
      intros; simpl; rewrite A; auto. simpl. rewrite provided_yes by auto. f_equal. ring.
Qed.

Lemma elementary_along e : elementary e = true ->
  forall A, signed_ring A -> exists B, extends B A /\ lies_in B (along e).
Proof.
  induction e as [| | | | | | a IHa b IHb | a IHa b IHb | | f a IH |]; cbn [elementary];
    destruct (constant _) eqn:C; try discriminate; intros H A G;
    try (exists A; split; [easy |]; apply constant_along in C as [[k |] C];
         [right; exists (fun _ => k); split; auto | left]; now apply just_all).
  2, 3: apply lazy_and in H as [Ha Hb]; destruct (IHa Ha A G) as (B & [GB I] & La), (IHb Hb B GB) as (B' & X & Lb);
    apply (lies_in_extension _ _ _ X) in La; destruct X; exists B'; split; [split; auto |];
    apply lies_binary; auto.
  - exists A. split; [easy |]. right. exists (fun u => u). split; [auto using tame_time | now apply just_all].
  - assert (wave : linear a = true -> (forall r, domain f r) -> (forall k b, tame (fun u => meaning f (k * u + b))) ->
                   exists B, extends B A /\ lies_in B (along (Apply f a))).
    { intros L D T. exists A. split; [easy |]. destruct (linear_along a L) as [X | (k & b & X)];
        [left | right; exists (fun u => meaning f (k * u + b)); split; auto];
        apply just_all; intros; simpl; rewrite X; auto. now apply provided_yes. }
    assert (nested : elementary a = true -> match f with Neg | Pow _ | Inv | Sqrt | Abs => True | _ => False end ->
                     exists B, extends B A /\ lies_in B (along (Apply f a))).
    { intros Ha F. destruct (IH Ha A G) as (B & X & [L | (g & Bg & L)]).
      { exists B. split; auto. left. nearby. simpl. now intros u ->. }
      destruct X as [GB I]. assert (exists B', extends B' B /\
        lies_in B' (fun u => provided (domain f (g u)) (meaning f (g u)))) as (B' & [] & K)
        by (generalize (lies_apply B f g GB Bg); now destruct f).
      exists B'. split; [split; auto |]. destruct K as [K | (h & ? & K)]; [left | right; exists h; split; auto];
        apply (just_imp _ _ _ _ (just_both _ _ _ _ L K)); simpl; now intros u [-> ?]. }
    destruct f; try discriminate; try (now apply nested); apply wave; simpl; auto using tame_exp, tame_sin.
    intros k b. replace (fun u => _) with (fun u => sin (k * u + (b + PI / 2))); [apply tame_sin |].
    extensionality u. rewrite cos_sin. f_equal. ring.
Qed.

Theorem elementary_settles r a b : elementary a = true -> elementary b = true ->
  let true_at u := holds r (eval (blank p u) a) (eval (blank p u) b) in
  near true_at \/ near (fun u => ~ true_at u).
Proof.
  intros Ha Hb. cbv zeta.
  destruct (elementary_along a Ha tame) as (A & [G _] & La); [split; auto using tame_add, tame_mul, tame_sign |].
  destruct (elementary_along b Hb A G) as (B & X & Lb). apply (lies_in_extension _ _ _ X) in La. destruct X as [GB _].
  assert (known : forall (v w : R -> value) (S : R -> Prop),
    near (fun u => eval (blank p u) a = v u) -> near (fun u => eval (blank p u) b = w u) -> near S ->
    (forall u, S u -> holds r (v u) (w u)) \/ (forall u, S u -> ~ holds r (v u) (w u)) ->
    near (fun u => holds r (eval (blank p u) a) (eval (blank p u) b)) \/
    near (fun u => ~ holds r (eval (blank p u) a) (eval (blank p u) b))).
  { intros v w S V W N [H | H]; [left | right];
      apply (just_imp _ _ _ _ (just_both _ _ _ _ V (just_both _ _ _ _ W N))); intros u (-> & -> & ?); auto. }
  destruct La as [V | (f & F & V)], Lb as [W | (g & Bg & W)].
  1-3: apply (known _ _ _ V W V); destruct r; simpl; auto.
  destruct (ring_sign B GB (fun u => f u + -1 * g u)) as [S | [S | S]]; auto;
    apply (known _ _ _ V W S); destruct r; simpl; solve [left; intros; lra | right; intros; lra].
Qed.

End Beside.
