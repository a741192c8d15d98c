(** Proofs that two solutions with no parameters start alike and then part. *)
From HydLa Require Export Stores Certificates.

(** They part in the component [a] at joint [j] of [C], which is joint [k] of [D]. *)
Definition part (P : program) (C D : candidate) (A : atlas) (j k : nat) (a : component) : bool :=
  let c := cell_of C A (Joint j) in
  let differ ph ph' := Not (related Equal (term_of C ph a) (term_of D ph' a)) in
  let mentioned := existsb (fun m => existsb (fun f =>
    adopted_in C (Joint j) m && mentions f a || match f with Implies g _ => guard_reads g a | _ => false end)
    (formulas_in C (Joint j) m)) (modules P) in
  match given C, given D with [], [] => true | _, _ => false end &&&
  (j <? count C)%nat &&& (k <? count D)%nat &&& is_component P a &&&
  match time_term D k with Some e => constant e &&& certain c (reals_in null e Time) | None => false end &&&
  transparent C c (Joint j) &&& transparent D c (Joint k) &&&
  certain (cell_of C A (Joint 0)) (every (components P) (fun b =>
    related Equal (term_of C (Joint 0) b) (term_of D (Joint 0) b))) &&&
  certain c (Or (differ (Piece j) (Piece k)) (And (Known mentioned) (differ (Joint j) (Joint k)))).

Lemma holds_equal u v : holds Equal u v <-> u = v.
Proof. destruct u, v; simpl; split; congruence || tauto. Qed.

Theorem parted P C D A j k a : times_increase C -> times_increase D -> solves_as_stated P C -> solves_as_stated P D ->
  part P C D A j k a = true -> ambiguous P.
Proof.
  intros TC TD [_ SC] [_ SD]. unfold part. cbv zeta. rewrite !lazy_and, !Nat.ltb_lt, is_component_in.
  intros [[[[[[[[G J] K] I] Same] XC] XD] Start] Differ]. pose (p (_ : nat) := 0).
  assert (in_range C p /\ in_range D p) as [RC RD] by (unfold in_range; now destruct (given C), (given D)).
  pose proof (proj2 (TC p RC)) as UC. pose proof (proj2 (TD p RD)) as UD. specialize (SC p RC). specialize (SD p RD).
  destruct (time_finite C p UC j J) as (t & DC & _). pose (w := alone (blank p t)).
  assert (Cell : in_cell (instant w) (cell_of C A (Joint j))) by now apply cell_of_sound.
  assert (DD : time_of D p k = t).
  { unfold time_of. destruct (time_term D k) as [e |]; [| easy].
    apply lazy_and in Same as [X [_ Y]%(certain_sound w _ _ Cell)%valid_same_real].
    now rewrite (eval_constant _ (instant w)), Y. }
  apply (transparent_sound _ _ p _ t Cell) in XC, XD.
  pose proof (view_during C p UC (Joint j) t (instant w) J DC XC eq_refl eq_refl) as VC.
  pose proof (view_during D p UD (Joint k) t (instant w) K DD XD eq_refl eq_refl) as VD.
  pose proof (during_within C p UC (Joint j) t J DC) as W.
  exists p, (signal_of C p), (signal_of D p), (span C p), (span D p), a, t.
  split; [eexists; eauto |]. split; [eexists; eauto |]. split; [| split; [| split; [| split]]]; auto.
  - intros b B. apply (certain_sound (alone (blank p 0))) in Start; [| apply cell_of_sound; simpl; auto; lia].
    rewrite valid_every in Start. apply Start, valid_related, holds_equal in B. unfold term_of in B.
    rewrite !eval_closed in B.
    rewrite (signal_during C p UC (Joint 0)), (signal_during D p UD (Joint 0)); auto; simpl; auto; lia.
  - now apply (during_within D p UD (Joint k)).
  - apply (certain_sound w _ _ Cell) in Differ. cbn [valid] in Differ. rewrite !valid_related, !holds_equal in Differ.
    destruct Differ as [N | [M N]]; [left | right; split].
    + intros X. apply N. exact (eq_trans (shows_beside _ _ _ VC Right a)
      (eq_trans X (eq_sym (shows_beside _ _ _ VD Right a)))).
    + apply existsb_exists in M as (m & M1 & (f & F & M2)%existsb_exists).
      rewrite orb_true_iff, andb_true_iff in M2.
      destruct (real_beyond _ _ W) as (b & B & L). exists b, (adopted_of C p), (store_of C p), m, f.
      rewrite (adopted_during C p UC (Joint j)), (store_during C p UC (Joint j)) by auto. split; auto. split;
        [| destruct M2 as [| M2]; [tauto | destruct f; try easy; cbn [some_guard_reads]; tauto]].
      apply (solution_prefix _ _ _ _ _ _ _ SC); [destruct W; simpl; lra | now apply Rbar_lt_le].
    + intros X. apply N. exact (eq_trans (shows_point _ _ _ VC a) (eq_trans X (eq_sym (shows_point _ _ _ VD a)))).
Qed.
