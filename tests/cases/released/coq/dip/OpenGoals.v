(* The goals that are left to you: put a proof that ends in Qed in place of each stub.
   Exporting again keeps all that you write here. It only adds and removes stubs. *)
From HydLa Require Import Library.
Require Import Model.

Lemma run1_piece0_s1 : goal the_program run1 (Piece 0) S1.
Proof.
  to_arithmetic. intros p t [positive _]. split; [| split].
  - split; [| field]; lra.
  - split; [lra |]. pose proof (pow2_ge_0 (t ^ 2 - 2)). pose proof (Rinv_0_lt_compat (p 0%nat) ltac:(lra)). nra.
  - lra.
Qed.
