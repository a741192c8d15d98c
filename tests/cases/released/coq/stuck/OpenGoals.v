(* The goals that are left to you: put a proof that ends in Qed in place of each stub.
   Exporting again keeps all that you write here. It only adds and removes stubs. *)
From HydLa Require Import Library.
Require Import Model.

Lemma no_run P n p z tau : (n <> 1)%Z ->
  P = Build_program [x] [Both (Compare Equal x (Num 1)) (Compare Equal x (Num n))] [] -> ~ run P p z tau.
Proof.
  intros N -> [[T G] _]. destruct (real_beyond tau 0) as (b & B & L); [split; [lra | exact T] |].
  destruct (G b B L) as (E & Q & _ & C). destruct (C 0) as [[S0 _] S1 _ _ _ II _ _ _ _]; [split; [lra | exact B] |].
  assert (M : E 0 0%nat) by (apply S0; [now left | now intros m (? & ? & [] & _)]).
  assert (H := fun f F => S1 0%nat (or_introl eq_refl) M f (II 0%nat (or_introl eq_refl) eq_refl f F)).
  destruct (H _ (or_introl eq_refl)) as [[_ [=]] | One], (H _ (or_intror (or_introl eq_refl))) as [[_ [=]] | Other].
  simpl in One, Other. destruct (z x 0); [| easy]. apply N, eq_IZR. simpl in *. lra.
Qed.

Lemma claim_equivalence : equivalent the_observed program_a program_b.
Proof.
  unfold equivalent. split; intros p z tau R; exfalso; revert R.
  - now apply (no_run _ 2).
  - now apply (no_run _ 3).
Qed.
