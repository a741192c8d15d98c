(* Written by hydla coq. The next export replaces this file. *)
From HydLa Require Import Library.
Local Open Scope term_scope.
Local Notation t := Time.

(* The program touch *)
Definition x : component := (0, 0)%nat.

(* [](x = (t^2 - 2)^2 & x >= 0) *)
Definition module1 : nat := 0%nat.
Definition module1_says : formula := (Always (x = (t ^ 2 - 2) ^ 2 /\ x >= 0))%formula.
Definition module1_1 : formula := (x = (t ^ 2 - 2) ^ 2)%formula.
Definition module1_2 : formula := (x >= 0)%formula.

Definition the_program : program := {|
  components := [x];
  bodies := [module1_says];
  priorities := [] |}.

Definition store1 : list (list formula) := [
  (* module1 *) [module1_says; module1_1; module1_2; (Continuous Right x)]].

Definition store2 : list (list formula) := [
  (* module1 *) [module1_1; module1_2; (Continuous Left x); (Continuous Right x)]].

Definition segment1 : segment := {|
  joint := {|
    values := [
      (x, 4)];
    dropped := []; in_force := store1 |};
  piece := {|
    values := [
      (x, 4 - 4 * t ^ 2 + t ^ 4)];
    dropped := []; in_force := store2 |};
  until := None |}.

Definition run1 : candidate := {|
  given := [];
  segments := [segment1] |}.
