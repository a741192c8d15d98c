(* Written by hydla coq. The next export replaces this file. *)
From HydLa Require Import Library.
Local Open Scope term_scope.
Local Notation t := Time.

(* The program dip *)
Definition k : component := (0, 0)%nat.
Definition k' : component := (0, 1)%nat.
Definition x : component := (1, 0)%nat.
Definition x' : component := (1, 1)%nat.

(* k > 0 & [](k' = 0) *)
Definition module1 : nat := 0%nat.
Definition module1_says : formula := (k > 0 /\ Always (k' = 0))%formula.
Definition module1_1 : formula := (k > 0)%formula.
Definition module1_2 : formula := (Always (k' = 0))%formula.
Definition module1_3 : formula := (k' = 0)%formula.

(* [](k*x' = 4*t*(t^2 - 2) & x >= 0) *)
Definition module2 : nat := 1%nat.
Definition module2_says : formula := (Always (k * x' = 4 * t * (t ^ 2 - 2) /\ x >= 0))%formula.
Definition module2_1 : formula := (k * x' = 4 * t * (t ^ 2 - 2))%formula.
Definition module2_2 : formula := (x >= 0)%formula.

Definition the_program : program := {|
  components := [k; k'; x; x'];
  bodies := [module1_says; module2_says];
  priorities := [] |}.
Definition a : term := Param 0.

Definition store1 : list (list formula) := [
  (* module1 *) [module1_1; module1_2; module1_3; (Continuous Right k); (Continuous Right k')];
  (* module2 *) [module2_says; module2_1; module2_2; (Continuous Right k); (Continuous Right x); (Continuous
    Right x')]].

Definition store2 : list (list formula) := [
  (* module1 *) [module1_3; (Continuous Left k); (Continuous Right k); (Continuous Left k'); (Continuous Right
    k')];
  (* module2 *) [module2_1; module2_2; (Continuous Left k); (Continuous Right k); (Continuous Left x);
    (Continuous Right x); (Continuous Left x'); (Continuous Right x')]].

Definition segment1 : segment := {|
  joint := {|
    values := [
      (k, a);
      (k', 0);
      (x, 4 / a);
      (x', 0)];
    dropped := []; in_force := store1 |};
  piece := {|
    values := [
      (k, a);
      (k', 0);
      (x, (4 - 4 * t ^ 2 + t ^ 4) / a);
      (x', (-8 * t + 4 * t ^ 3) / a)];
    dropped := []; in_force := store2 |};
  until := None |}.

Definition run1 : candidate := {|
  given := [(0 < a)%guard];
  segments := [segment1] |}.
