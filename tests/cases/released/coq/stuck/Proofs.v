(* Written by hydla coq. The next export replaces this file. *)
From HydLa Require Import Library.
Require Import Model OpenGoals.
Local Open Scope term_scope.
Local Notation t := Time.


Theorem the_equivalence : equivalent the_observed program_a program_b.
Proof. exact claim_equivalence. Qed.
