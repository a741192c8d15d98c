(** The signs that a polynomial can have on a cell, found by taking out one atom after another.

    A cell is a list of facts, each of which describes one atom by the atoms after it. With numbers
    and square roots alone the answer is exact; on an interval it may be too large a set. *)
From Coq Require Import QArith Qreals.
From HydLa Require Export Signs.
Open Scope R_scope.

Inductive edge := Unbounded | Open (q : poly) | Closed (q : poly).

Inductive atom_fact :=
  | Equals (x : term) (q : poly)
  | Between (x : term) (low high : edge)
  | Radical (a : term)
  | Quotient (a : term)
  | Magnitude (a : term)
  | Algebraic (x : term) (tail : list poly) (low high : edge)  (** [x^n] is the [n] coefficients of [tail] *)
  | Assumed (x : term) (k : poly) (K : signs).  (** tried on whatever has the atom [x] *)

Definition cell := list atom_fact.

Definition subject (f : atom_fact) : term :=
  match f with
  | Equals x _ | Between x _ _ | Algebraic x _ _ _ | Assumed x _ _ => x
  | Radical a => Apply Sqrt a
  | Quotient a => Apply Inv a
  | Magnitude a => Apply Abs a
  end.

(** [l] times [a + b w]. *)
Definition times_linear (a b : poly) (l : list poly) : list poly := ladd (map (pmul a) l) ([] :: map (pmul b) l).

(** Put [(a + b w) / (c + d w)] for the atom. The result is a numerator and a denominator in [w]. *)
Fixpoint moebius (a b c d : poly) (l : list poly) : list poly * list poly :=
  match l with
  | [] => ([], [pone])
  | [k] => ([k], [pone])
  | k :: rest =>
      let (top, bottom) := moebius a b c d rest in
      let bottom := times_linear c d bottom in
      (ladd (map (pmul k) bottom) (times_linear a b top), bottom)
  end.

(** [u + v x], where [x * x = r]. *)
Fixpoint reduce (r : poly) (l : list poly) : poly * poly :=
  match l with [] => ([], []) | k :: rest => let (u, v) := reduce r rest in (padd k (pmul v r), u) end.

(** The remainder of [l], with no more coefficients than [tail]. *)
Definition remainder (tail l : list poly) : list poly :=
  fold_right (fun k r =>
    if (length r =? length tail)%nat then ladd (removelast (k :: r))
      (map (pmul (last (k :: r) [])) tail) else k :: r) [] l.

Definition coefficient (m : monomial) (p : poly) : Q :=
  match find (fun t => match monomial_order m (fst t) with Eq => true | _ => false end) p with
  | Some t => snd t
  | None => 0%Q
  end.

Definition is_single (S : signs) : bool := subset S below ||| subset S null ||| subset S above.

Section Elimination.
Variable inner : poly -> signs.

(** Narrows [S]: write [p] as a multiple of [k], which has the signs [K], and a rest. *)
Definition signs_from (p k : poly) (K S : signs) : signs :=
  fold_right (fun t S =>
    let ratio := (coefficient (fst t) p / snd t)%Q in
    if subset (sign_of ratio) null then S
    else meet S (sign_sum (sign_product (sign_of ratio) K) (inner (psub p (pmul (pconst ratio) k))))) S k.

(** For every [w > 0]: by Descartes' rule, or else by the discriminant. *)
Definition on_ray (l : list poly) : signs :=
  let S := fold_right (fun k => sign_sum (inner k)) null l in
  match l with
  | [c; b; a] =>
      if may_fall S &&& may_rise S &&& subset (inner a) not_null then
        let ac := pmul a c in let twice := padd ac ac in
        meet S (sign_product (inner a) (sign_sum not_below (inner (psub (padd twice twice) (pmul b b)))))
      else S
  | _ => S
  end.

Definition at_end (l : list poly) (b : edge) : signs :=
  match b with Closed q => inner (compose l q) | _ => no_sign end.

Definition end_of (b : edge) : option poly := match b with Unbounded => None | Open q | Closed q => Some q end.

Definition inside (l : list poly) (low high : option poly) : signs :=
  let from a b d := on_ray (fst (moebius a b pone d l)) in
  match low, high with
  | Some a, Some b => from a b pone
  | Some a, None => from a pone []
  | None, Some b => from b (pneg pone) []
  | None, None => union (inner (compose l [])) (union (from [] pone []) (from [] (pneg pone) []))
  end.

Definition between (l : list poly) (low high : edge) : signs :=
  union (inside l (end_of low) (end_of high)) (union (at_end l low) (at_end l high)).

Definition with_radical (r : poly) (l : list poly) : signs :=
  let (u, v) := reduce r l in
  let R := inner r in
  if may_fall R then any_sign else
  let U := inner u in
  let V := sign_product (inner v) R in
  if may_rise U &&& may_fall V ||| may_fall U &&& may_rise V
  then sign_by_norm U V (inner (psub (pmul u u) (pmul (pmul v v) r)))
  else sign_sum U V.

Definition with_quotient (r : poly) (l : list poly) : signs :=
  if subset (inner r) not_null then
    let (top, bottom) := moebius pone [] r [] l in
    sign_product (inner (compose top [])) (inner (compose bottom []))
  else any_sign.

Definition eliminate (f : atom_fact) (p : poly) : signs :=
  let l := coefficients (subject f) p in
  match f with
  | Equals _ q => inner (compose l q)
  | Between _ low high => between l low high
  | Radical a => with_radical (expand a) l
  | Quotient a => with_quotient (expand a) l
  | Magnitude a =>
      let q := expand a in
      let S := inner q in
      if subset S not_below then inner (compose l q)
      else if subset S not_above then inner (compose l (pneg q))
      else union (inner (compose l q)) (inner (compose l (pneg q)))
  | Algebraic _ tail low high => between (remainder tail l) low high
  | Assumed _ k K => let S := inner p in if is_single S then S else signs_from p k K S
  end.

End Elimination.

Fixpoint signs_on (c : cell) (p : poly) : signs :=
  match rational p, c with
  | Some q, _ => sign_of q
  | None, [] => any_sign
  | None, f :: rest => if has_atom (subject f) p then eliminate (signs_on rest) f p else signs_on rest p
  end.

Section Soundness.
Variable s : state.

Definition under (b : edge) (r : R) : Prop :=
  match b with Unbounded => True | Open q => total s q < r | Closed q => total s q <= r end.

Definition over (b : edge) (r : R) : Prop :=
  match b with Unbounded => True | Open q => r < total s q | Closed q => r <= total s q end.

Definition fact_holds (f : atom_fact) : Prop :=
  match f with
  | Equals x q => amount s x = total s q
  | Between x low high => under low (amount s x) /\ over high (amount s x)
  | Algebraic x tail low high =>
      amount s x ^ length tail = horner s tail (amount s x) /\ under low (amount s x) /\ over high (amount s x)
  | Assumed _ k K => has K (total s k)
  | _ => True
  end.

Definition in_cell (c : cell) : Prop := List.Forall fact_holds c.

Lemma horner_linear a b l w : horner s (times_linear a b l) w = (total s a + total s b * w) * horner s l w.
Proof. unfold times_linear. rewrite horner_add. simpl. rewrite !horner_scale. ring. Qed.

Lemma horner_moebius a b c d x w l :
  (total s c + total s d * w) * x = total s a + total s b * w ->
  exists n, horner s (snd (moebius a b c d l)) w = (total s c + total s d * w) ^ n /\
            horner s (fst (moebius a b c d l)) w = (total s c + total s d * w) ^ n * horner s l x.
Proof.
  intros X. induction l as [| k [| k' l] IH].
  1, 2: exists O; cbn -[pone]; rewrite total_one; split; ring.
  destruct IH as (n & B & T). exists (S n). remember (k' :: l) as rest.
  replace (moebius a b c d (k :: rest)) with
    (let (top, bottom) := moebius a b c d rest in
     (ladd (map (pmul k) (times_linear c d bottom)) (times_linear a b top), times_linear c d bottom))
    by now subst.
  destruct (moebius a b c d rest). cbn [fst snd] in *.
  rewrite horner_add, horner_scale, !horner_linear, B, T, <- X. simpl. split; ring.
Qed.

Lemma horner_remainder tail l w : w ^ length tail = horner s tail w -> horner s (remainder tail l) w = horner s l w.
Proof.
  intros W. induction l as [| k l IH]; auto. change (horner s (k :: l) w) with (total s k + w * horner s l w).
  rewrite <- IH. cbn [remainder fold_right]. fold (remainder tail l). generalize (remainder tail l). intros r.
  destruct (Nat.eqb_spec (length r) (length tail)) as [N |]; auto.
  pose proof (app_removelast_last [] (l := k :: r) ltac:(easy)) as X.
  change (total s k + _) with (horner s (k :: r) w). rewrite X at 3.
  apply (f_equal (@length _)) in X. rewrite app_length in X. cbn [length] in X.
  rewrite horner_top, horner_add, horner_scale, <- W. replace (length (removelast _)) with (length tail) by lia. ring.
Qed.

Section Elimination.
Variable inner : poly -> signs.
Hypothesis inner_sound : forall p, has (inner p) (total s p).

Lemma signs_from_sound p k K S : has K (total s k) -> has S (total s p) -> has (signs_from inner p k K S) (total s p).
Proof.
  intros H G. unfold signs_from. generalize k at 2. intros k'. induction k' as [| t k' IH]; cbn [fold_right]; auto.
  generalize (coefficient (fst t) p / snd t)%Q. intros ratio. destruct subset; auto. apply has_meet; auto.
  replace (total s p) with (Q2R ratio * total s k + total s (psub p (pmul (pconst ratio) k)))
    by (rewrite total_sub, total_mul, total_const; ring).
  auto using has_sum, has_product, has_sign_of.
Qed.

Lemma on_ray_sound l w : 0 < w -> has (on_ray inner l) (horner s l w).
Proof.
  intros W. unfold on_ray.
  assert (S : has (fold_right (fun k => sign_sum (inner k)) null l) (horner s l w)).
  { induction l; simpl; [now apply (has_only Equal) |]. apply has_sum; auto. now apply has_scaled. }
  revert S. generalize (fold_right (fun k => sign_sum (inner k)) null l). intros T S.
  destruct l as [| c [| b [| a [|]]]]; auto. case_if H; auto. apply has_meet; auto.
  apply lazy_and, proj2, (subset_holds _ Unequal _ (inner_sound a)) in H. simpl in H.
  apply (has_scaled _ (4 * (total s a * total s a))); [nra |].
  set (gap := psub _ _). pose (root := 2 * total s a * w + total s b).
  replace (_ * _) with (total s a * (root * root + total s gap))
    by (unfold gap, root; autorewrite with poly; simpl; ring).
  apply has_product, has_sum; auto. apply (has_only AtLeast). simpl. nra.
Qed.

Lemma from_sound a b d x w l : 0 < w -> 0 <= total s d ->
  (1 + total s d * w) * x = total s a + total s b * w ->
  has (on_ray inner (fst (moebius a b pone d l))) (horner s l x).
Proof.
  intros W D X. destruct (horner_moebius a b pone d x w l) as (n & _ & T); rewrite total_one in *; auto.
  apply (has_scaled _ ((1 + total s d * w) ^ n)); [apply pow_lt; nra |].
  rewrite <- T. now apply on_ray_sound.
Qed.

Lemma inside_sound l low high x :
  (forall a, low = Some a -> total s a < x) -> (forall b, high = Some b -> x < total s b) ->
  has (inside inner l low high) (horner s l x).
Proof.
  assert (up : forall a, total s a < x -> has (on_ray inner (fst (moebius a pone pone [] l))) (horner s l x)).
  { intros a A. apply (from_sound _ _ _ _ (x - total s a)); rewrite ?total_one; simpl; lra. }
  assert (down : forall b, x < total s b ->
    has (on_ray inner (fst (moebius b (pneg pone) pone [] l))) (horner s l x)).
  { intros b B. apply (from_sound _ _ _ _ (total s b - x)); rewrite ?total_neg, ?total_one; simpl; lra. }
  intros A B. destruct low as [a |], high as [b |]; unfold inside; auto.
  - specialize (A a eq_refl). specialize (B b eq_refl).
    apply (from_sound _ _ _ _ ((x - total s a) / (total s b - x))); rewrite ?total_one.
    + apply Rdiv_lt_0_compat; lra.
    + lra.
    + field. lra.
  - apply has_union. destruct (Rtotal_order x 0) as [N | [-> | N]].
    + right. apply has_union. right. now apply down.
    + left. change 0 with (total s []). rewrite <- total_compose. apply inner_sound.
    + right. apply has_union. left. now apply up.
Qed.

Lemma between_sound l low high x : under low x -> over high x -> has (between inner l low high) (horner s l x).
Proof.
  intros A B. apply has_union.
  destruct (classic (exists q, (low = Closed q \/ high = Closed q) /\ x = total s q)) as [(q & C & ->) | N].
  - right. apply has_union. rewrite <- total_compose. destruct C as [-> | ->]; simpl; auto.
  - left. apply inside_sound; intros q.
    + destruct low; intros [= ->]; auto. destruct A; auto. destruct N; eauto.
    + destruct high; intros [= ->]; auto. destruct B; auto. destruct N; eauto.
Qed.

Lemma with_radical_sound r l : has (with_radical inner r l) (horner s l (sqrt (total s r))).
Proof.
  unfold with_radical. destruct reduce as [u v] eqn:H. destruct (may_fall (inner r)) eqn:F; [apply has_any |].
  assert (R : 0 <= total s r) by (destruct (inner_sound r) as [[] | [[] | []]]; congruence || lra).
  pose proof (sqrt_sqrt _ R) as X. pose proof (sqrt_pos (total s r)) as Y. set (x := sqrt _) in *.
  assert (L : horner s l x = total s u + total s v * x).
  { revert u v H. induction l as [| k l IH]; simpl; intros u v; [intros [= <- <-]; simpl; ring |].
    destruct reduce. intros [= <- <-]. rewrite (IH _ _ eq_refl), total_add, total_mul, <- X. ring. }
  assert (V : has (sign_product (inner v) (inner r)) (total s v * x)).
  { apply has_product; auto. apply (has_same_sign _ _ _ (inner_sound r)); nra. }
  rewrite L. case_if Hcase; [| now apply has_sum]. apply has_by_norm; auto.
  replace (_ - _) with (total s (psub (pmul u u) (pmul (pmul v v) r))); auto.
  autorewrite with poly. rewrite <- X. ring.
Qed.

Lemma with_quotient_sound r l : has (with_quotient inner r l) (horner s l (/ total s r)).
Proof.
  unfold with_quotient. destruct subset eqn:H; [| apply has_any].
  apply (subset_holds _ Unequal _ (inner_sound r)) in H. simpl in H.
  destruct (horner_moebius pone [] r [] (/ total s r) (total s []) l) as (n & B & T).
  { rewrite total_one. simpl. now field. }
  destruct moebius as [top bottom]. cbn [fst snd] in *. rewrite <- total_compose in B, T.
  assert (N : total s (compose bottom []) <> 0) by (rewrite B; apply pow_nonzero; simpl; lra).
  rewrite <- B in T. apply (has_scaled _ (total s (compose bottom []) * total s (compose bottom []))); [nra |].
  replace (_ * _) with (total s (compose top []) * total s (compose bottom [])) by (rewrite T; ring).
  now apply has_product.
Qed.

Lemma eliminate_sound f p : fact_holds f -> has (eliminate inner f p) (total s p).
Proof.
  intros F. destruct f; cbn [eliminate subject fact_holds] in *; cbv zeta.
  7: { destruct is_single; auto using signs_from_sound. }
  all: match goal with |- context [coefficients ?x ?q] => rewrite <- (horner_coefficients s x q) end.
  - now rewrite F, <- total_compose.
  - now apply between_sound.
  - simpl amount. rewrite <- total_expand. apply with_radical_sound.
  - simpl amount. rewrite <- total_expand. apply with_quotient_sound.
  - simpl amount. rewrite <- total_expand. generalize (expand a) (coefficients (Apply Abs a) p). intros q l.
    assert (up : 0 <= total s q -> has (inner (compose l q)) (horner s l (Rabs (total s q))))
      by (intros; now rewrite Rabs_pos_eq, <- total_compose).
    assert (down : total s q <= 0 -> has (inner (compose l (pneg q))) (horner s l (Rabs (total s q))))
      by (intros; now rewrite Rabs_left1, <- total_neg, <- total_compose).
    case_if H; [apply up, Rge_le, (subset_holds _ AtLeast _ (inner_sound q) H) |].
    case_if G; [apply down, (subset_holds _ AtMost _ (inner_sound q) G) |].
    apply has_union. destruct (Rle_or_lt 0 (total s q)); auto using Rlt_le.
  - rewrite <- (horner_remainder tail) by apply F. now apply between_sound.
Qed.

End Elimination.

Theorem signs_on_sound c : in_cell c -> forall p, has (signs_on c p) (total s p).
Proof.
  induction 1; intros p; simpl; destruct (rational p) eqn:Q;
    try (rewrite (total_rational _ _ _ Q); apply has_sign_of).
  - apply has_any.
  - destruct has_atom; auto using eliminate_sound.
Qed.

Lemma signs_on_holds c r p :
  in_cell c -> subset (signs_on c p) (signs_for r) = true -> holds r (Some (total s p)) (Some 0).
Proof. intros C. apply subset_holds. now apply signs_on_sound. Qed.

End Soundness.
