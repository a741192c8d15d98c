(** Rational bounds for the numbers that are not made of square roots: exponentials, π, and the roots
    of polynomials. *)
From Coq Require Import QArith Qreals Qround Machin.
From HydLa Require Export Regular Cells.
Open Scope R_scope.

(** * Exponentials: [exp q] is at least [(1 + q/n)^n], here for [n = 2^30] and to 64 binary places *)

Definition places : Z := 64.
Definition squarings : nat := 30.
Definition scaled (n : Z) : Q := n # Z.to_pos (2 ^ places).

Fixpoint exp_digits (n : nat) (q : Q) : Z :=
  match n with
  | O => Z.max 0 (Qfloor ((1 + q) * inject_Z (2 ^ places)))
  | S n => let z := exp_digits n (q * (1 # 2)) in Z.shiftr (z * z) places
  end.

Definition exp_below (q : Q) : Q := scaled (exp_digits squarings q).

Lemma exp_digits_sound n : forall q, 0 <= IZR (exp_digits n q) <= exp (Q2R q) * IZR (2 ^ places).
Proof.
  assert (U : (0 < 2 ^ places)%Z) by reflexivity. pose proof (IZR_lt _ _ U) as V.
  induction n as [| n IH]; intros q; cbn [exp_digits].
  - pose proof (exp_pos (Q2R q)). pose proof (exp_ineq1_le (Q2R q)). split; [apply IZR_le; lia |].
    apply Z.max_case; [nra |]. pose proof (Qle_Rle _ _ (Qfloor_le ((1 + q) * inject_Z (2 ^ places)))) as L.
    rewrite Q2R_mult, Q2R_plus, RMicromega.Q2R_1 in L. unfold Q2R at 1 3 in L. cbn [inject_Z Qnum Qden] in L. nra.
  - specialize (IH (q * (1 # 2))%Q). revert IH. generalize (exp_digits n (q * (1 # 2))). intros z IH.
    rewrite Z.shiftr_div_pow2 by easy. split; [apply IZR_le, Z.div_pos; nia |].
    pose proof (IZR_le _ _ (Z.mul_div_le (z * z) _ U)) as L. rewrite !mult_IZR in L.
    replace (Q2R q) with (Q2R (q * (1 # 2)) + Q2R (q * (1 # 2))) by (rewrite Q2R_mult; unfold Q2R; simpl; lra).
    rewrite exp_plus. apply (Rmult_le_reg_l _ _ _ V). nra.
Qed.

Lemma exp_below_sound q : Q2R (exp_below q) <= exp (Q2R q).
Proof. apply Rle_div_l; [apply IZR_lt; reflexivity | apply exp_digits_sound]. Qed.

(** * π *)

Lemma pi_bounds : Q2R (314159 # 100000) < PI < Q2R (31416 # 10000).
Proof.
  generalize (PI_2_3_7_ineq 3). unfold tg_alt, PI_2_3_7_tg, Ratan_seq, Q2R. simpl. lra.
Qed.

(** * Roots *)

Fixpoint rational_polynomial (e : term) : bool :=
  match e with
  | Num _ | Time | Apply Inv (Num (Zpos _)) => true
  | Add a b | Mul a b => rational_polynomial a &&& rational_polynomial b
  | Apply (Neg | Pow _) a => rational_polynomial a
  | _ => false
  end.

Definition is_rational (e : term) : bool := constant e &&& rational_polynomial e.

Definition signs_at (f e : term) : signs := signs_on [Equals Time (expand e)] (expand f).

Definition changes_sign (f low high : term) : bool := subset (sign_product (signs_at f low) (signs_at f high)) below.

Definition ordered (a b : term) : bool := is_rational a &&& is_rational b &&&
  subset (signs_on [] (expand (Sub a b))) not_above.

(** [f] is monotonic from [low] to [high], and changes its sign from [l] to [h] within that. *)
Definition isolates (f low high l h : term) : bool :=
  rational_polynomial f &&& ordered low l &&& ordered l h &&& ordered h high &&& changes_sign f l h &&&
  subset (signs_on [Between Time (Closed (expand low)) (Closed (expand high))] (expand (slope f))) not_null.

Lemma rational_polynomial_sound s e : rational_polynomial e = true ->
  eval s e = Some (amount s e) /\ regular_in_time e = true /\ well_inside (amount s) e.
Proof.
  unfold regular_in_time. induction e as [| | | | | | a IHa b IHb | a IHa b IHb | | f a IH |]; try easy.
  1, 2: intros [(A & B & ?)%IHa (C & D & ?)%IHb]%lazy_and; simpl; rewrite A, B, C, D;
    now destruct (constant a), (constant b).
  destruct f; try easy.
  2: destruct a as [[] | | | | | | | | | |]; try easy; simpl; rewrite provided_yes; auto; now apply not_0_IZR.
  all: intros (A & B & ?)%IH; simpl; rewrite A, B; simpl; rewrite provided_yes; auto; destruct (constant a); auto.
Qed.

Theorem isolates_sound s f low high l h : isolates f low high l h = true ->
  exists r, eval s (Root f low high) = Some r /\ amount s l < r < amount s h /\ amount (blank (parameters s) r) f = 0.
Proof.
  unfold isolates. rewrite !lazy_and. intros [[[[[F O1] O2] O3] Ch] Mono]. set (at_ := blank (parameters s)).
  assert (fixed : forall e u, is_rational e = true -> total (at_ u) (expand e) = amount s e).
  { intros e u [K _]%lazy_and. rewrite total_expand. now apply amount_constant. }
  assert (order : forall a b, ordered a b = true ->
    is_rational a = true /\ is_rational b = true /\ amount s a <= amount s b).
  { intros a b [[]%lazy_and L%(signs_on_holds s [] AtMost)]%lazy_and; [| constructor].
    rewrite total_expand in L. simpl in L. repeat split; auto; lra. }
  apply order in O1 as (R1 & R2 & ?), O2 as (_ & _ & L), O3 as (R3 & R4 & ?). set (g u := amount (at_ u) f).
  assert (D : forall u, is_derive g u (amount (at_ u) (slope f))).
  { intros u. apply (slope_sound at_ (parameters s) (fun _ => false)); try easy;
    now apply (rational_polynomial_sound (at_ u)). }
  assert (S : g (amount s l) * g (amount s h) < 0).
  { apply (fun X => subset_holds _ Less _ X Ch), has_product; unfold g; rewrite <- (total_expand _ f);
      apply signs_on_sound; repeat constructor; cbn [fact_holds]; now rewrite fixed. }
  destruct (IVT_cor g (amount s l) (amount s h)) as (r & B & Z); try lra.
  { intros u. apply continuity_pt_filterlim. eapply derive_continuous, D. }
  assert (single : forall u v, amount s low <= u -> v <= amount s high -> u < v -> g u <> g v).
  { intros u v U V W. destruct (MVT_cor2 g (fun c => amount (at_ c) (slope f)) u v W) as (c & X & C);
      [intros; apply is_derive_Reals, D |].
    apply (signs_on_holds (at_ c) _ Unequal) in Mono; [rewrite total_expand in Mono; simpl in Mono; nra |].
    constructor; [| constructor]. cbn [fact_holds under over]. rewrite !fixed by auto. simpl. lra. }
  assert (zero : forall u, eval (at_ u) f = Some 0 <-> g u = 0).
  { intros u. rewrite (proj1 (rational_polynomial_sound _ f F)). unfold g. split; congruence. }
  exists r. split; [| split; auto].
  - apply lazy_and, proj2, (rational_polynomial_sound s), proj1 in R1, R4. cbn [eval]. rewrite R1, R4. cbn [bind].
    apply the_only. split; [split; [lra | now apply zero] |]. intros u [U Y%zero].
    destruct (Rtotal_order r u) as [W | [W | W]]; auto; apply single in W; lra.
  - destruct B as [[| <-] [| ->]]; auto; rewrite Z in S; lra.
Qed.

(** The coefficients of [x^n = a0 + a1 x + ...], if [f] is 0 at [x]. *)
Definition solved_for_top (f : term) : option (list poly) :=
  let l := coefficients Time (expand f) in
  match rational (last l []) with
  | Some q =>
      if subset (sign_of q) not_null &&& forallb (fun k => if rational k then true else false) l
      then Some (map (pmul (pconst (- / q))) (removelast l)) else None
  | None => None
  end.

Lemma solved_for_top_sound s p r f tail : solved_for_top f = Some tail -> amount (blank p r) f = 0 ->
  r ^ length tail = horner s tail r.
Proof.
  unfold solved_for_top. rewrite <- total_expand, <- (horner_coefficients _ Time). change (amount _ Time) with r.
  generalize (coefficients Time (expand f)). intros l. destruct rational as [q |] eqn:T; [| easy].
  case_if H; [| easy]. apply lazy_and in H as [N%(subset_holds _ Unequal _ (has_sign_of q)) K]. intros [= <-].
  replace (horner (blank p r) l r) with (horner s l r).
  2: { clear - K. induction l as [| k l IH]; auto. simpl in *. destruct rational eqn:X; [| easy].
       now rewrite IH, !(total_rational _ _ _ X). }
  simpl in N. rewrite (app_removelast_last [] (l :=
    l)) at 1 by (intros ->; injection T as <-; apply N, RMicromega.Q2R_0).
  rewrite horner_top, (total_rational _ _ _ T), horner_scale, map_length, total_const, Q2R_opp, Q2R_inv.
  - intros X. apply (Rmult_eq_reg_l (Q2R q)); auto. field_simplify; auto. lra.
  - intros Z%Qeq_eqR. now rewrite RMicromega.Q2R_0 in Z.
Qed.
