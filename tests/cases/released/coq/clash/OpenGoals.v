(* The goals that are left to you: put a proof that ends in Qed in place of each stub.
   Exporting again keeps all that you write here. It only adds and removes stubs. *)
From HydLa Require Import Library.
Require Import Model.

(* No state is satisfied with both values. *)
Lemma not_both s : satisfied s module1_1 -> ~ satisfied s module1_2.
Proof.
  cbn [satisfied module1_1 module1_2]. intros [[_ [=]] | One] [[_ [=]] | Two].
  simpl in One, Two. destruct (current s x); [| easy]. simpl in *. lra.
Qed.

Lemma claim_uniqueness : is_unique the_program.
Proof.
  intros p z w tau sigma [[T G] _]. exfalso.
  destruct (real_beyond tau 0) as (b & B & L); [split; [lra | exact T] |].
  destruct (G b B L) as (E & Q & _ & C).
  destruct (C 0) as [[S0 _] S1 _ _ _ II _ _ _ _]; [split; [lra | exact B] |].
  assert (M : E 0 0%nat) by (apply S0; [now left | now intros m (? & ? & [] & _)]).
  assert (H : forall f, In f (parts module1_says) -> satisfied (state_at p z 0) f).
  { intros f F. apply (S1 0%nat); [now left | exact M |]. apply II; [now left | easy | exact F]. }
  apply (not_both (state_at p z 0)); apply H; simpl; auto.
Qed.
