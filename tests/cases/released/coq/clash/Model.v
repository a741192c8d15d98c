(* Written by hydla coq. The next export replaces this file. *)
From HydLa Require Import Library.
Local Open Scope term_scope.
Local Notation t := Time.

(* The program clash *)
Definition x : component := (0, 0)%nat.
Definition x' : component := (0, 1)%nat.

(* x = 1 & x = 2 & [](x' = 0) *)
Definition module1 : nat := 0%nat.
Definition module1_says : formula := (x = 1 /\ x = 2 /\ Always (x' = 0))%formula.
Definition module1_1 : formula := (x = 1)%formula.
Definition module1_2 : formula := (x = 2)%formula.
Definition module1_3 : formula := (Always (x' = 0))%formula.
Definition module1_4 : formula := (x' = 0)%formula.

Definition the_program : program := {|
  components := [x; x'];
  bodies := [module1_says];
  priorities := [] |}.
