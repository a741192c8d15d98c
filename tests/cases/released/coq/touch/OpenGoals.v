(* The goals that are left to you: put a proof that ends in Qed in place of each stub.
   Exporting again keeps all that you write here. It only adds and removes stubs. *)
From HydLa Require Import Library.
Require Import Model.

(* A square is never negative. No Axiom is needed, nor Unset Guard Checking. *)
Lemma square t : 0 <= (t ^ 2 - 2) ^ 2.
Proof. apply pow2_ge_0. Qed.

Lemma run1_piece0_s1 : goal the_program run1 (Piece 0) S1.
Proof. to_arithmetic. intros p t after_start. pose proof (square t). lra. Qed.
