(* Written by hydla coq. The next export replaces this file. *)
From HydLa Require Import Library.
Require Import Model OpenGoals.
Local Open Scope term_scope.
Local Notation t := Time.


Theorem the_uniqueness : is_unique the_program.
Proof. exact claim_uniqueness. Qed.
