(** The seven theorems of Figures 6.4 and 6.5 in Yamada's thesis (2021), over its notions of limit,
    continuity and derivative (Figure 6.2), and the link from those notions to this library's. *)
From HydLa Require Import Limits.

Definition partial := R -> value.

(** [f] approaches the real [l] as the distance [gap] to a point shrinks. *)
Definition approaches (gap : R -> R) (f : partial) (l : value) : Prop :=
  forall eps, eps > 0 -> exists del, del > 0 /\ forall u, 0 < gap u < del ->
    exists r k, f u = Some r /\ l = Some k /\ Rabs (r - k) < eps.

Definition lim (f : partial) (a : R) := approaches (fun u => Rabs (u - a)) f.
Definition leftCont (f : partial) (a : R) := approaches (fun u => a - u) f (f a).
Definition rightCont (f : partial) (a : R) := approaches (fun u => u - a) f (f a).
Definition cont (f : partial) (a : R) := leftCont f a /\ rightCont f a.

Definition secant (f : partial) (a : R) : partial :=
  fun u => bind (f u) (fun r => bind (f a) (fun k => Some ((r - k) / (u - a)))).

(** At a corner the derivative is any real, and at a jump it is ⊥. *)
Definition D (f d : partial) (a : R) : Prop :=
  lim (secant f a) a (d a) \/
  (~ lim (secant f a) a (d a) /\ cont f a /\ d a <> None) \/
  (~ cont f a /\ d a = None).

Definition embed (f : R -> R) : partial := fun u => Some (f u).

(** * Figure 6.4: real functions as trajectories *)

Theorem preserve_limit f a l : limit1_in f (D_x no_cond a) l a <-> lim (embed f) a (Some l).
Proof.
  split; intros H eps (del & Del & K)%H; exists del; split; auto; intros u U; simpl in *; unfold R_dist in *.
  - exists (f u), l. repeat split. apply K. repeat split; split_Rabs; lra.
  - destruct U as [[_ N] U], (K u) as (r & k & [= <-] & [= <-] & B); auto. split_Rabs; lra.
Qed.

Theorem preserve_continuity f a : continue_in f no_cond a <-> cont (embed f) a.
Proof.
  unfold continue_in. rewrite preserve_limit. split.
  - intros H. split; intros eps (del & Del & K)%H; exists del; split; auto; intros u U; apply K; split_Rabs; lra.
  - intros [L R] eps E. destruct (L eps E) as (d1 & ? & A), (R eps E) as (d2 & ? & B).
    exists (Rmin d1 d2). split; [now apply Rmin_pos |]. intros u U.
    pose proof (Rmin_l d1 d2). pose proof (Rmin_r d1 d2).
    destruct (Rlt_dec u a); [apply A | apply B]; split_Rabs; lra.
Qed.

Theorem preserve_deriv f d a : D_in f d no_cond a -> D (embed f) (embed d) a.
Proof. intros H. left. exact (proj1 (preserve_limit _ _ _) H). Qed.

(** * Figure 6.5: where the value is ⊥ *)

Lemma approaches_real gap f l : (forall del, del > 0 -> exists u, 0 < gap u < del) ->
  approaches gap f l -> exists u, f u <> None /\ l <> None.
Proof.
  intros G H. destruct (H 1) as (del & [u U]%G & K); [lra |].
  destruct (K u U) as (r & k & F & -> & _). exists u. now rewrite F.
Qed.

Theorem not_left_cont_at_bottom f a : f a = None -> ~ leftCont f a.
Proof. intros B (u & _ & N)%approaches_real; auto. intros del ?. exists (a - del / 2). lra. Qed.

Theorem not_right_cont_at_bottom f a : f a = None -> ~ rightCont f a.
Proof. intros B (u & _ & N)%approaches_real; auto. intros del ?. exists (a + del / 2). lra. Qed.

Theorem not_cont_at_bottom f a : f a = None -> ~ cont f a.
Proof. intros B [L _]. exact (not_left_cont_at_bottom f a B L). Qed.

Theorem deriv_bottom_at_bottom f d a : D f d a /\ f a = None -> d a = None.
Proof.
  intros [[L | [(_ & K & _) | [_ N]]] B]; auto; [| now destruct (not_cont_at_bottom f a B)].
  apply approaches_real in L as (u & [] & _).
  - unfold secant. rewrite B. now destruct (f u).
  - intros del ?. exists (a + del / 2). split_Rabs; lra.
Qed.

(** * The thesis's one-sided continuity is this library's *)

Theorem same_continuity d f a :
  match d with Left => leftCont f a | Right => rightCont f a end <-> same_real (f a) (limit d a f).
Proof.
  destruct (f a) as [k |] eqn:F.
  2: { split; [| now intros []]. destruct d; intros H;
       [destruct (not_left_cont_at_bottom f a F H) | destruct (not_right_cont_at_bottom f a F H)]. }
  transitivity (tends d a f k); [| rewrite <- limit_some; unfold same_real; intuition congruence].
  unfold leftCont, rightCont. rewrite F. split.
  - intros H [eps E]. destruct d; destruct (H eps E) as (del & Del & K); exists (mkposreal del Del);
      intros u B U; change (Rabs (u - a) < del) in B;
      (destruct (K u) as (r & ? & ? & [= <-] & ?); [split_Rabs; lra | eauto]).
  - intros H. destruct d; intros eps E; destruct (H (mkposreal eps E)) as [[del Del] K]; exists del; split; auto;
      intros u U; (destruct (K u) as (r & ? & ?); [change (Rabs (u - a) < del); split_Rabs; lra | lra | eauto]).
Qed.
