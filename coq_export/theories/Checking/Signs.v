(** Sets of signs: what is known of a real that is not known exactly. *)
From Coq Require Import QArith Qreals.
From HydLa Require Export Polynomials.
Open Scope R_scope.

Record signs := Signs { may_fall : bool; may_vanish : bool; may_rise : bool }.

Definition has (S : signs) (r : R) : Prop :=
  (r < 0 /\ may_fall S = true) \/ (r = 0 /\ may_vanish S = true) \/ (r > 0 /\ may_rise S = true).

Definition any_sign := Signs true true true.
Definition no_sign := Signs false false false.
Definition below := Signs true false false.
Definition null := Signs false true false.
Definition above := Signs false false true.
Definition not_below := Signs false true true.
Definition not_above := Signs true true false.
Definition not_null := Signs true false true.

Definition signs_for (r : relation) : signs :=
  match r with
  | Less => below | AtMost => not_above | Equal => null
  | Unequal => not_null | AtLeast => not_below | Greater => above
  end.

Definition complement (S : signs) := let (a, b, c) := S in Signs (negb a) (negb b) (negb c).
Definition opposite (S : signs) := let (a, b, c) := S in Signs c b a.
Definition union (S T : signs) := let (a, b, c) := S in let (d, e, f) := T in Signs (a || d) (b || e) (c || f).
Definition meet (S T : signs) := let (a, b, c) := S in let (d, e, f) := T in Signs (a && d) (b && e) (c && f).
Definition impossible (S : signs) := let (a, b, c) := S in negb (a || b || c).
Definition subset (S T : signs) := impossible (meet S (complement T)).
Definition when (b : bool) (S : signs) := if b then S else no_sign.

Definition sign_sum (S T : signs) :=
  let (a, b, c) := S in let (d, e, f) := T in Signs (a || d) (b && e || a && f || c && d) (c || f).

Definition sign_product (S T : signs) :=
  let (a, b, c) := S in let (d, e, f) := T in Signs (a && f || c && d) (b || e) (a && d || c && f).

(** The signs of [u + v], from those of [u], [v] and [u*u - v*v]. *)
Definition sign_by_norm (U V N : signs) :=
  let (a, b, c) := U in let (d, e, f) := V in
  union (Signs (a && (d || e) || b && d) (b && e) (c && (f || e) || b && f))
        (union (when (c && d) N) (when (a && f) (opposite N))).

Definition sign_of (q : Q) : signs := match Qnum q with Z0 => null | Zpos _ => above | Zneg _ => below end.

Lemma has_cases S r :
  has S r <-> (r < 0 -> may_fall S = true) /\ (r = 0 -> may_vanish S = true) /\ (r > 0 -> may_rise S = true).
Proof. unfold has. destruct (Rtotal_order r 0) as [| []]; intuition lra. Qed.

(** Try each sign of each real in sight. *)
Ltac by_signs :=
  repeat match goal with S : signs |- _ => destruct S end;
  repeat match goal with H : has _ _ |- _ => destruct H as [[? H] | [[? H] | [? H]]]; simpl in H; subst end;
  try discriminate; apply has_cases; simpl; repeat split; intros; try (exfalso; nra);
  repeat match goal with b : bool |- _ => destruct b; simpl; try reflexivity end; auto.

Lemma has_any r : has any_sign r.
Proof. now apply has_cases. Qed.

Lemma has_relation r u v : has (signs_for r) (u - v) <-> holds r (Some u) (Some v).
Proof.
  rewrite has_cases. destruct r, (Rtotal_order u v) as [| []]; simpl; split; intros K;
    try (repeat split; intros; auto; lra); try lra; destruct K as (A & B & C);
    first [discriminate A | discriminate B | discriminate C]; lra.
Qed.

Lemma has_only r u : has (signs_for r) u <-> holds r (Some u) (Some 0).
Proof. now rewrite <- has_relation, Rminus_0_r. Qed.

Lemma has_complement S r : has (complement S) r <-> ~ has S r.
Proof.
  destruct S as [a b c]. unfold has. simpl. rewrite !negb_true_iff, <- !not_true_iff_false.
  destruct (Rtotal_order r 0) as [| []]; intuition lra.
Qed.

Lemma has_opposite S r : has S r -> has (opposite S) (- r).
Proof. intros. by_signs. Qed.

Lemma has_union S T r : has S r \/ has T r -> has (union S T) r.
Proof. intros []; by_signs. Qed.

Lemma has_meet S T r : has S r -> has T r -> has (meet S T) r.
Proof. intros. by_signs. Qed.

Lemma has_impossible S r : has S r -> impossible S = true -> False.
Proof. destruct S as [[] [] []]; try discriminate. unfold has. simpl. intuition discriminate. Qed.

Lemma has_subset S T r : has S r -> subset S T = true -> has T r.
Proof.
  intros H W. apply NNPP. rewrite <- has_complement. intros N.
  exact (has_impossible _ _ (has_meet _ _ _ H N) W).
Qed.

Lemma subset_holds S q r : has S r -> subset S (signs_for q) = true -> holds q (Some r) (Some 0).
Proof. intros H W. apply has_only. exact (has_subset _ _ _ H W). Qed.

Lemma has_sum S T u v : has S u -> has T v -> has (sign_sum S T) (u + v).
Proof. intros. by_signs. Qed.

Lemma has_product S T u v : has S u -> has T v -> has (sign_product S T) (u * v).
Proof. intros. by_signs. Qed.

Lemma has_by_norm U V N u v : has U u -> has V v -> has N (u * u - v * v) -> has (sign_by_norm U V N) (u + v).
Proof. remember (u * u - v * v) as n. intros. by_signs. Qed.

Lemma has_same_sign S u v : has S u -> (u < 0 -> v < 0) -> (u = 0 -> v = 0) -> (u > 0 -> v > 0) -> has S v.
Proof. unfold has. tauto. Qed.

Lemma has_scaled S k r : 0 < k -> has S (k * r) <-> has S r.
Proof. intros K. split; intros H; apply (has_same_sign _ _ _ H); nra. Qed.

Lemma has_sign_of q : has (sign_of q) (Q2R q).
Proof.
  unfold sign_of, Q2R. rewrite Rmult_comm. apply has_scaled; [apply Rinv_0_lt_compat, IZR_lt; reflexivity |].
  destruct (Qnum q); [right; left | right; right | left]; split; auto; apply IZR_lt; reflexivity.
Qed.
