(** The cell of a phase, built from the exporter's hints. A wrong hint only yields fewer facts. *)
From Coq Require Import QArith Qreals.
From HydLa Require Export Phases Encoding.
Open Scope R_scope.

Inductive hint :=
  | Atom (x : term)
  (** [Near (exp a) l h] compares [a] with [l] and [h], and [Near (log b) l h] compares [log b] with
      them. [Near root q _] says that a square or n-th root is [q]. *)
  | Near (x low high : term)
  (** Rational bounds: of the argument of an exponential, or of a logarithm or a root itself. *)
  | Within (x low high : term)
  (** The given guard with this number is tried on whatever has the atom. *)
  | Given (x : term) (n : nat).

(** Each hint may speak of the atoms after it. [varying] goes phase by phase, and may speak of time. *)
Record atlas := { constants : list hint; varying : list (list hint) }.

(** The exponential of a sum of multiples, as a product of powers. *)
Fixpoint exp_of (l : term) : term :=
  match l with
  | Num 0 => Num 1
  | Add a b => Mul (exp_of a) (exp_of b)
  | Mul (Num (Zpos n)) a => Apply (Pow (Pos.to_nat n)) (exp_of a)
  | Mul (Apply Inv (Num (Zpos n))) (Apply Log b) => Power b (Mul (Num 1) (Apply Inv (Num (Zpos n))))
  | Apply Neg a => Apply Inv (exp_of a)
  | Apply Log b => b
  | _ => Apply Exp l
  end.

(** The fact about [x], if [x - low] has the signs [L] and [x - high] the signs [H]. *)
Definition enclosed (x : term) (otherwise : edge) (low high : term) (L H : signs) : atom_fact :=
  if subset L null then Equals x (expand low) else
  Between x (if subset L above then Open (expand low) else if subset L not_below then Closed (expand low) else
    otherwise)
            (if subset H below then Open (expand high) else if subset H not_above then Closed (expand high)
              else Unbounded).

Definition is_parameter (i : nat) (e : term) : bool := same_term e (Param i).

Definition lower_bound (i : nat) (g : guard) (otherwise : edge) : edge :=
  match g with
  | Test Less a b => if is_parameter i b &&& constant a then Open (expand a) else otherwise
  | Test AtMost a b => if is_parameter i b &&& constant a then Closed (expand a) else otherwise
  | _ => otherwise
  end.

Definition upper_bound (i : nat) (g : guard) (otherwise : edge) : edge :=
  match g with
  | Test Less a b => if is_parameter i a &&& constant b then Open (expand b) else otherwise
  | Test AtMost a b => if is_parameter i a &&& constant b then Closed (expand b) else otherwise
  | _ => otherwise
  end.

Definition pinned (i : nat) (g : guard) (otherwise : atom_fact) : atom_fact :=
  match g with
  | Test Equal a b => if is_parameter i a &&& constant b then Equals (Param i) (expand b) else otherwise
  | _ => otherwise
  end.

Definition anything (x : term) : atom_fact := Between x Unbounded Unbounded.

Definition at_most (c : cell) (a b : poly) : bool := subset (signs_on c (psub a b)) not_above.

(** [1/exp (-q)], from above. *)
Definition exp_above (q : Q) : option Q :=
  let r := exp_below (- q) in if subset (sign_of r) above then Some (/ r)%Q else None.

Definition bounded_by (c : cell) (x l h : term) : atom_fact :=
  match x, rational (expand l), rational (expand h) with
  | Apply Exp a, Some low, Some high =>
      match exp_above high with
      | Some top =>
          if at_most c (pconst low) (expand a) &&& at_most c (expand a) (pconst high)
          then Between x (Closed (pconst (exp_below low))) (Closed (pconst top)) else anything x
      | None => anything x
      end
  | Apply Log b, Some low, Some high =>
      match exp_above low with
      | Some top =>
          if at_most c (pconst top) (expand b) &&& at_most c (expand b) (pconst (exp_below high))
          then Between x (Closed (pconst low)) (Closed (pconst high)) else anything x
      | None => anything x
      end
  | Power a (Mul (Num 1) (Apply Inv (Num (Zpos n)))), _, _ =>
      let raised e := Sub a (Apply (Pow (Pos.to_nat n)) e) in
      if certain c (And (And (defined a) (And (Sign l not_below) (Sign h above)))
        (And (Sign (raised l) above) (Sign (raised h) below)))
      then Algebraic x (expand a :: repeat [] (pred (Pos.to_nat n))) (Open (expand l)) (Open (expand h)) else anything x
  | Root f a b, _, _ =>
      match solved_for_top f with
      | Some tail => if isolates f a b l h then Algebraic x tail (Open (expand l)) (Open (expand h)) else anything x
      | None => anything x
      end
  | _, _, _ => anything x
  end.

Definition assumed_by (c : cell) (x : term) (g : option guard) : atom_fact :=
  match g with
  | Some (Test r a b) =>
      if constant a &&& constant b &&& (negb (same_relation r Unequal) &&& certain c (Or (defined a) (defined b))
                                        ||| certain c (And (defined a) (defined b)))
      then Assumed x (expand (Sub a b)) (signs_for r) else Assumed x [] any_sign
  | _ => Assumed x [] any_sign
  end.

Definition fact_for (given : list guard) (c : cell) (h : hint) : atom_fact :=
  let gap l a b := if certain c (defined l) then signs_on c (expand (Sub a b)) else any_sign in
  match h with
  | Atom (Param i) =>
      fold_right (pinned i)
        (Between (Param i) (fold_right (lower_bound i) Unbounded given) (fold_right (upper_bound i) Unbounded given))
        given
  | Atom (Apply Sqrt a) => Radical a
  | Atom (Apply Inv a) => Quotient a
  | Atom (Apply Abs a) => Magnitude a
  | Atom (Apply Acos (Num (-1)) as x) =>
      Between x (Open (pconst (314159 # 100000))) (Open (pconst (31416 # 10000)))
  | Atom (Apply Exp _ as x) => Between x (Open []) Unbounded
  | Atom (Apply Sin a as x) =>
      if certain c (Sign a null) then Equals x [] else Between x (Closed (pneg pone)) (Closed pone)
  | Atom (Apply Cos a as x) =>
      if certain c (Sign a null) then Equals x pone else Between x (Closed (pneg pone)) (Closed pone)
  | Near (Apply Exp a as x) l h => enclosed x (Open []) (exp_of l) (exp_of h) (gap l a l) (gap h a h)
  | Near (Apply Log b as x) l h =>
      if certain c (Sign b above)
      then enclosed x Unbounded l h (gap l b (exp_of l)) (gap h b (exp_of h))
      else anything x
  | Near (Apply Sqrt a as x) q _ =>
      if certain c (And (Sign q above) (Sign (Sub a (Apply (Pow 2) q)) null)) then Equals x (expand q)
      else anything x
  | Near (Power a (Mul (Num 1) (Apply Inv (Num (Zpos n)))) as x) q _ =>
      if certain c (And (And (defined a) (Sign q above)) (Sign (Sub a (Apply (Pow (Pos.to_nat n)) q)) null))
      then Equals x (expand q) else anything x
  | Within x l h => bounded_by c x l h
  | Given x n => assumed_by c x (nth_error given n)
  | Atom x | Near x _ _ => anything x
  end.

Definition extend (given : list guard) (hints : list hint) (c : cell) : cell :=
  fold_right (fun h c => fact_for given c h :: c) c hints.

Definition time_bound (C : candidate) (k : nat) : edge :=
  match time_term C k with Some e => if constant e then Open (expand e) else Unbounded | None => Unbounded end.

Definition time_fact (C : candidate) (ph : phase) : atom_fact :=
  match ph with
  | Joint k => match time_bound C k with Open q => Equals Time q | _ => anything Time end
  | Piece k => Between Time (time_bound C k) (time_bound C (S k))
  end.

Definition constant_cell (C : candidate) (A : atlas) : cell := extend (given C) (constants A) [].

Definition cell_of (C : candidate) (A : atlas) (ph : phase) : cell :=
  let place := match ph with Joint k => 2 * k | Piece k => S (2 * k) end%nat in
  extend (given C) (nth place (varying A) []) (time_fact C ph :: constant_cell C A).

(** The terms beside the phase are smooth all over the cell, so that they give its limits. *)
Definition transparent (C : candidate) (c : cell) (ph : phase) : bool :=
  forallb (fun d =>
    match piece_beside d ph with
    | Some k => forallb (fun '(_, e) => regular_in_time e &&&
      certain c (inner (fun a => a) e)) (values (described C (Piece k)))
    | None => true
    end) [Left; Right].

Definition alone (s : state) : world := Build_world s (fun _ => False) (fun _ => False).

Lemma exp_multiple n r : exp (INR n * r) = exp r ^ n.
Proof.
  induction n as [| n IH]; [simpl; now rewrite Rmult_0_l, exp_0 |].
  rewrite S_INR, Rmult_plus_distr_r, exp_plus, IH, Rmult_1_l. simpl. ring.
Qed.

Lemma exp_above_sound q top : exp_above q = Some top -> exp (Q2R q) <= Q2R top.
Proof.
  unfold exp_above. generalize (exp_below_sound (- q)). generalize (exp_below (- q)). intros r B. cbv zeta.
  case_if H; intros [= <-]. apply (subset_holds _ Greater _ (has_sign_of r)) in H. simpl in H.
  rewrite Q2R_inv by (intros Z%Qeq_eqR; rewrite RMicromega.Q2R_0 in Z; lra).
  rewrite Q2R_opp, exp_Ropp in B. rewrite <- (Rinv_inv (exp _)). now apply Rinv_le_contravar.
Qed.

(* Tactics must not unroll the squarings. *)
Opaque exp_below exp_above.

Lemma exp_monotonic a b : a <= b <-> exp a <= exp b.
Proof. destruct (Rtotal_order a b) as [H | [-> | H]]; try pose proof (exp_increasing _ _ H); lra. Qed.

Lemma amount_root s a n : eval s a <> None -> 0 < amount s a ->
  amount s (Power a (Mul (Num 1) (Apply Inv (Num (Zpos n))))) = exp (/ IZR (Zpos n) * ln (amount s a)).
Proof.
  intros D%eval_defined A. simpl. rewrite D. simpl. rewrite provided_yes by now apply not_0_IZR.
  simpl. unfold power. destruct Rlt_dec; [| easy]. simpl. now rewrite Rmult_1_l.
Qed.

Lemma root_raised n a : 0 < a -> exp (/ IZR (Zpos n) * ln a) ^ Pos.to_nat n = a.
Proof.
  intros A. rewrite <- exp_multiple, INR_IZR_INZ, positive_nat_Z, <- Rmult_assoc, Rinv_r,
    Rmult_1_l by now apply not_0_IZR.
  now apply exp_ln.
Qed.

Section Soundness.
Variables (C : candidate) (s : state).
Let p := parameters s.
Hypothesis range : in_range C p.

Lemma exp_of_sound l : valid (alone s) (defined l) -> amount s (exp_of l) = exp (amount s l).
Proof.
  induction l as [[] | | | | | | | a _ b IH | | [] a IH |]; auto.
  - intros _. simpl. now rewrite exp_0.
  - intros [A B]. simpl. now rewrite exp_plus, IHl1, IHl2.
  - destruct a as [[| n |] | | | | | | | | | [] [[| n |] | | | | | | | | | |] |]; auto.
    + intros [_ B]. cbn [exp_of amount meaning].
      rewrite IH by auto. simpl. now rewrite <- positive_nat_Z, <- INR_IZR_INZ, exp_multiple.
    + destruct b as [| | | | | | | | | [] b |]; auto.
      intros (_ & D%valid_defined & B%(has_only Greater)). now apply amount_root.
  - intros [A _]. simpl. now rewrite IH, exp_Ropp.
  - intros [_ A%(has_only Greater)]. simpl in *. now rewrite exp_ln.
Qed.

Lemma has_exp S a b : has S (a - b) <-> has S (exp a - exp b).
Proof.
  destruct (Rtotal_order a b) as [H | [-> | H]]; try pose proof (exp_increasing _ _ H);
    split; intros K; apply (has_same_sign _ _ _ K); lra.
Qed.

Lemma enclosed_sound x otherwise low high L H : under s otherwise (amount s x) ->
  has L (amount s x - amount s low) -> has H (amount s x - amount s high) ->
  fact_holds s (enclosed x otherwise low high L H).
Proof.
  intros O A B. unfold enclosed.
  pose proof (fun r => subset_holds _ r _ A) as A'. pose proof (fun r => subset_holds _ r _ B) as B'.
  generalize (A' Equal) (A' Greater) (A' AtLeast) (B' Less) (B' AtMost). cbn [signs_for holds]. clear - O.
  destruct (subset L null); [simpl; rewrite total_expand; intros Z; specialize (Z eq_refl); lra |].
  intros _ A A' B B'. split; [destruct (subset L above), (subset L not_below) | destruct (subset H below),
    (subset H not_above)];
    auto; simpl; rewrite ?total_expand; try easy;
    first [specialize (A eq_refl); lra | specialize (A' eq_refl); lra | specialize (B eq_refl);
      lra | specialize (B' eq_refl); lra].
Qed.

Lemma given_sound r a b : In (Test r a b) (given C) -> constant a = true -> constant b = true ->
  (r <> Unequal /\ (eval s a <> None \/ eval s b <> None)) \/ (eval s a <> None /\ eval s b <> None) ->
  holds r (Some (amount s a)) (Some (amount s b)).
Proof.
  intros [[[Z _] _] | [_ H]]%range A B D; [simpl in Z; lra |].
  rewrite !(eval_constant (blank p 1) s) in H by auto.
  destruct (eval s a) eqn:X, (eval s b) eqn:Y; try (destruct r; simpl in H; tauto).
  now rewrite (eval_amount _ _ _ X), (eval_amount _ _ _ Y).
Qed.

Lemma assumed_sound c x n : in_cell s c -> fact_holds s (assumed_by c x (nth_error (given C) n)).
Proof.
  intros H. destruct nth_error as [[r a b | | |] |] eqn:G; try apply has_any. unfold assumed_by.
  case_if X; [| apply has_any]. apply lazy_and in X as [[A B]%lazy_and X]. cbn [fact_holds]. rewrite total_expand.
  apply has_relation, given_sound; eauto using nth_error_In. rewrite <- !(valid_defined (alone s)).
  apply lazy_or in X as [[N X]%lazy_and | X]; apply (certain_sound (alone s) c _ H) in X; [left | now right].
  split; auto. now intros ->.
Qed.

Lemma bounded_sound c x l h : in_cell s c -> fact_holds s (bounded_by c x l h).
Proof.
  intros H. assert (M : forall a b, at_most c a b = true -> total s a <= total s b).
  { intros a b L%(signs_on_holds s c AtMost); auto. rewrite total_sub in L. simpl in L. lra. }
  destruct x as [| | | | | | | | a b | [] a | f a b]; try exact (conj I I); unfold bounded_by.
  - destruct b as [| | | | | | | [[| [] |] | | | | | | | | | |] b | | |]; try easy.
    destruct b as [| | | | | | | | | [] [[| n |] | | | | | | | | | |] |]; try easy. cbv zeta.
    destruct certain eqn:Z; [| easy]. apply (certain_sound (alone s) c _ H) in Z
      as [(D%valid_defined & L%(has_only AtLeast) & U%(has_only Greater))
        [A%(has_relation Greater) B%(has_relation Less)]].
    change (amount s a > amount s l ^ Pos.to_nat n) in A. change (amount s a < amount s h ^ Pos.to_nat n) in B.
    simpl in D, L, U. assert (Pos : 0 < amount s a) by (pose proof (pow_le (amount s l) (Pos.to_nat n)); lra).
    cbn [fact_holds under over length]. rewrite amount_root, !total_expand, repeat_length by auto.
    replace (S (pred (Pos.to_nat n))) with (Pos.to_nat n) by lia.
    generalize (root_raised n _ Pos) (exp_pos (/ IZR (Zpos n) * ln (amount s a))).
    generalize (exp (/ IZR (Zpos n) * ln (amount s a))).
    intros r X Up. split; [| split].
    + simpl. rewrite total_expand, X. replace (horner s _ r) with 0; [ring |].
      induction (pred (Pos.to_nat n)) as [| j IH]; simpl; rewrite <- ?IH; ring.
    + apply Rnot_le_lt. intros N. pose proof (pow_incr r (amount s l) (Pos.to_nat n)). lra.
    + apply Rnot_le_lt. intros N. pose proof (pow_incr (amount s h) r (Pos.to_nat n)). lra.
  - destruct (rational (expand l)) as [low |], (rational (expand h)) as [high |]; try exact (conj I I).
    destruct exp_above as [top |] eqn:T; [apply exp_above_sound in T | exact (conj I I)].
    case_if X; [| exact (conj I I)].
    apply lazy_and in X as [A%M%exp_monotonic B%M%exp_monotonic]. cbn [fact_holds under over amount meaning].
    rewrite !total_const, ?total_expand in *. pose proof (exp_below_sound low). lra.
  - destruct (rational (expand l)) as [low |], (rational (expand h)) as [high |]; try exact (conj I I).
    destruct exp_above as [top |] eqn:T; [apply exp_above_sound in T | exact (conj I I)].
    case_if X; [| exact (conj I I)].
    apply lazy_and in X as [A%M B%M]. cbn [fact_holds under over amount meaning].
    rewrite !total_const, ?total_expand in *. pose proof (exp_below_sound high). pose proof (exp_pos (Q2R low)).
    split; apply exp_monotonic; rewrite exp_ln; lra.
  - destruct solved_for_top as [tail |] eqn:T; [| easy]. destruct isolates eqn:Y; [| easy].
    destruct (isolates_sound s _ _ _ _ _ Y) as (r & X%eval_amount & B & Z). cbn [fact_holds under over].
    rewrite X, !total_expand. split; auto. eapply solved_for_top_sound; eauto.
Qed.

Lemma parameter_sound c i : fact_holds s (fact_for (given C) c (Atom (Param i))).
Proof.
  assert (fold : forall T (A : T -> Prop) f d, A d -> (forall g o, In g (given C) -> A o -> A (f g o)) ->
                 A (fold_right f d (given C))).
  { intros T A f d. induction (given C); simpl; auto. }
  cbn [fact_for]. apply fold; [split; apply fold; try easy |];
    intros [[] a b | | |] o I O; auto; cbn [pinned lower_bound upper_bound]; case_if H; auto;
    apply lazy_and in H as [->%same_term_eq K]; cbn [under over fact_holds]; rewrite total_expand;
    apply given_sound in I; auto; left; (split; [easy |]); (now left) || now right.
Qed.

Lemma fact_for_sound c h : in_cell s c -> fact_holds s (fact_for (given C) c h).
Proof.
  intros H. pose proof (fun a => certain_sound (alone s) c a H) as K.
  assert (G : forall l a b r, (amount s (exp_of l) = exp (amount s l) ->
                               forall S, has S (amount s a - amount s b) -> has S r) ->
              has (if certain c (defined l) then signs_on c (expand (Sub a b)) else any_sign) r).
  { intros l a b r X. destruct certain eqn:D; [| apply has_any]. apply X; [now apply exp_of_sound, K |].
    change (_ - _) with (amount s (Sub a b)). rewrite <- total_expand. now apply signs_on_sound. }
  destruct h as [x | x l h | x l h | x n]; [| | now apply bounded_sound | now apply assumed_sound];
    destruct x as [| | | | | | | | a b | [] a |]; try easy;
    try apply parameter_sound; cbn [fact_for].
  - split; [apply exp_pos | easy].
  - destruct certain eqn:Z; cbn [fact_holds under over amount meaning].
    + apply K, (has_only Equal) in Z. simpl in Z. now rewrite Z, sin_0.
    + rewrite total_neg, total_one. apply SIN_bound.
  - destruct certain eqn:Z; cbn [fact_holds under over amount meaning].
    + apply K, (has_only Equal) in Z. simpl in Z. now rewrite Z, cos_0, total_one.
    + rewrite total_neg, total_one. apply COS_bound.
  - destruct a as [[| | []] | | | | | | | | | |]; try easy.
    cbn [fact_holds under over]. rewrite !total_const. change (amount s _) with (acos (- (1))).
    rewrite acos_opp, acos_1, Rminus_0_r. apply pi_bounds.
  - destruct b as [| | | | | | | [[| [] |] | | | | | | | | | |] b | | |]; try easy.
    destruct b as [| | | | | | | | | [] [[| n |] | | | | | | | | | |] |]; try easy.
    destruct certain eqn:Z; [| easy].
    apply K in Z as [[D%valid_defined%eval_defined Q%(has_only Greater)] N%(has_relation Equal)].
    simpl in D, Q, N. cbn [fact_holds]. rewrite total_expand. simpl. rewrite D. simpl.
    assert (n0 : IZR (Zpos n) <> 0) by now apply not_0_IZR.
    rewrite provided_yes by auto. simpl. unfold power.
    replace (amount s a) with (amount s l ^ Pos.to_nat n) by auto.
    destruct Rlt_dec as [_ | []]; [| now apply pow_lt]. simpl.
    rewrite <- Rpower_pow, Rpower_mult, INR_IZR_INZ, positive_nat_Z by auto.
    rewrite Rmult_1_l, Rinv_r by auto. now apply Rpower_1.
  - destruct certain eqn:Z; [| easy]. apply K in Z as [Q%(has_only Greater) N%(has_relation Equal)].
    change (amount s l > 0) in Q. change (amount s a = amount s l ^ 2) in N.
    cbn [fact_holds]. rewrite total_expand. change (sqrt (amount s a) = amount s l). apply sqrt_lem_1; nra.
  - apply enclosed_sound; [apply exp_pos | |]; apply G; intros -> S; apply has_exp.
  - destruct (certain c (Sign a above)) eqn:Z; [| easy]. apply K, (has_only Greater) in Z. simpl in Z.
    apply enclosed_sound; [easy | |]; apply G; intros -> S ?; apply has_exp; simpl; now rewrite exp_ln.
Qed.

Lemma extend_sound hints c : in_cell s c -> in_cell s (extend (given C) hints c).
Proof. intros H. induction hints; simpl; auto. constructor; auto using fact_for_sound. Qed.

Lemma constant_cell_sound A : in_cell s (constant_cell C A).
Proof. apply extend_sound. constructor. Qed.

Lemma time_bound_sound k :
  time_bound C k = Unbounded \/
  exists q, time_bound C k = Open q /\ (time_of C p k = total s q \/ time_of C p k = m_infty).
Proof.
  unfold time_bound, time_of. destruct time_term as [e |]; auto. destruct constant eqn:K; auto.
  right. exists (expand e). split; auto. rewrite (eval_constant _ s), total_expand by auto.
  destruct (eval s e) eqn:H; auto. rewrite (eval_amount _ _ _ H). auto.
Qed.

Theorem cell_of_sound A ph : times_increase C -> (index ph < count C)%nat -> during C p ph (now s) ->
  in_cell s (cell_of C A ph).
Proof.
  intros T K D. apply extend_sound. constructor; [| apply constant_cell_sound].
  destruct (time_finite C p (proj2 (T p range)) _ K) as (r & F & _).
  destruct ph as [k | k]; cbn [time_fact during index] in *.
  - destruct (time_bound_sound k) as [-> | (q & -> & [])]; simpl; try easy; congruence.
  - destruct D as [L U]. split.
    + destruct (time_bound_sound k) as [-> | (q & -> & [H | H])]; try easy; [now rewrite H in L | congruence].
    + destruct (time_bound_sound (S k)) as [-> | (q & -> & [H | H])]; try easy; now rewrite H in U.
Qed.

End Soundness.

Lemma transparent_sound C c p ph t : in_cell (blank p t) c -> transparent C c ph = true -> clear_at C p ph t.
Proof.
  unfold transparent. rewrite forallb_forall. intros H X d k a B. specialize (X d ltac:(destruct d; simpl; auto)).
  rewrite B, forallb_forall in X. unfold stated. destruct find as [[? e] |] eqn:F; [| easy].
  apply find_some in F as [[G I]%X%lazy_and _]. split; auto.
  apply (valid_inner (alone (blank p t)) (fun a => a)). revert I. now apply certain_sound.
Qed.

Lemma view_in_cell C A p ph t s : times_increase C -> in_range C p -> (index ph < count C)%nat -> during C p ph t ->
  transparent C (cell_of C A ph) ph = true -> parameters s = p -> now s = t ->
  shows s (view_of C ph) (state_at p (signal_of C p) t).
Proof.
  intros T R K D X. apply view_during; auto; [apply T, R |]. revert X. now apply transparent_sound, cell_of_sound.
Qed.
