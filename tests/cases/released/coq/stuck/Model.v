(* Written by hydla coq. The next export replaces this file. *)
From HydLa Require Import Library.
Local Open Scope term_scope.
Local Notation t := Time.

(* The program two *)
Definition x : component := (0, 0)%nat.

Definition M2_ : nat := 0%nat.
Definition M2_says : formula := (x = 1 /\ x = 2)%formula.
Definition M2_1 : formula := (x = 1)%formula.
Definition M2_2 : formula := (x = 2)%formula.

Definition program_a : program := {|
  components := [x];
  bodies := [M2_says];
  priorities := [] |}.

(* The program three *)

(* x = 1 & x = 3 *)
Definition module1 : nat := 0%nat.
Definition module1_says : formula := (x = 1 /\ x = 3)%formula.
Definition module1_1 : formula := (x = 3)%formula.

Definition program_b : program := {|
  components := [x];
  bodies := [module1_says];
  priorities := [] |}.
Definition the_observed : component -> Prop := fun c => List.In (fst c) [fst x].
