(* Written by hydla coq. The next export replaces this file. *)
Require Proofs.
Print Assumptions Proofs.the_solution.
