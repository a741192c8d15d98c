(* Written by hydla coq. The next export replaces this file. *)
From HydLa Require Import Library.
Require Import Model OpenGoals.
Local Open Scope term_scope.
Local Notation t := Time.

(** * run1 *)

Definition run1_atlas : atlas := {|
  constants := [
    Atom (Inv a);
    Atom a];
  varying := [] |}.

Lemma run1_times : times_increase run1.
Proof. certify_times run1_atlas (By Claim). Qed.

Lemma run1_joint0_trajectory : goal the_program run1 (Joint 0) Trajectory.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_joint0_s0 : goal the_program run1 (Joint 0) S0.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_joint0_s1 : goal the_program run1 (Joint 0) S1.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_joint0_s2_1 : goal the_program run1 (Joint 0) S2_1.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_joint0_s2_2 : goal the_program run1 (Joint 0) S2_2.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_joint0_spike : goal the_program run1 (Joint 0) Spike.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_joint0_ii : goal the_program run1 (Joint 0) II.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_joint0_i : goal the_program run1 (Joint 0) I_.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_joint0_s3 : goal the_program run1 (Joint 0) S3.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_joint0_s4 : goal the_program run1 (Joint 0) S4.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_joint0_iv : goal the_program run1 (Joint 0) IV.
Proof. certify run1_atlas (By Claim). Qed.
Definition run1_joint0 := every_clause (goal the_program run1 (Joint 0)) run1_joint0_trajectory run1_joint0_s0
  run1_joint0_s1 run1_joint0_s2_1 run1_joint0_s2_2 run1_joint0_spike run1_joint0_ii run1_joint0_i
  run1_joint0_s3 run1_joint0_s4 run1_joint0_iv.

Lemma run1_piece0_trajectory : goal the_program run1 (Piece 0) Trajectory.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_piece0_s0 : goal the_program run1 (Piece 0) S0.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_piece0_s2_1 : goal the_program run1 (Piece 0) S2_1.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_piece0_s2_2 : goal the_program run1 (Piece 0) S2_2.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_piece0_spike : goal the_program run1 (Piece 0) Spike.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_piece0_ii : goal the_program run1 (Piece 0) II.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_piece0_i : goal the_program run1 (Piece 0) I_.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_piece0_s3 : goal the_program run1 (Piece 0) S3.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_piece0_s4 : goal the_program run1 (Piece 0) S4.
Proof. certify run1_atlas (By Claim). Qed.
Lemma run1_piece0_iv : goal the_program run1 (Piece 0) IV.
Proof. certify run1_atlas (By Claim). Qed.
Definition run1_piece0 := every_clause (goal the_program run1 (Piece 0)) run1_piece0_trajectory run1_piece0_s0
  run1_piece0_s1 run1_piece0_s2_1 run1_piece0_s2_2 run1_piece0_spike run1_piece0_ii run1_piece0_i
  run1_piece0_s3 run1_piece0_s4 run1_piece0_iv.

Theorem run1_as_stated : solves_as_stated the_program run1.
Proof. exact (solves_by_phases the_program run1 run1_times (conj I (conj run1_joint0 run1_piece0))). Qed.

Theorem run1_solves : solves the_program run1.
Proof. exact (solves_if_stated _ _ run1_as_stated). Qed.

Theorem the_solution : solves the_program run1.
Proof. exact run1_solves. Qed.
