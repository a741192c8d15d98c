(** HydLa's spelling of terms, guards and formulas, as far as Coq allows it. *)
From HydLa Require Export Syntax.

Declare Scope term_scope.
Declare Scope guard_scope.
Declare Scope formula_scope.
Delimit Scope term_scope with term.
Delimit Scope guard_scope with guard.
Delimit Scope formula_scope with formula.

Definition numeral (e : term) : option Z := match e with Num n => Some n | _ => None end.
Definition of_numeral (n : Z) : term := Num n.
Number Notation term of_numeral numeral : term_scope.

Coercion Var : component >-> term.
Coercion Apply : function >-> Funclass.

Notation prev := (Limit Left).
Notation "- a" := (Apply Neg a) : term_scope.
Notation "a + b" := (Add a b) : term_scope.
Notation "a - b" := (Add a (Apply Neg b)) : term_scope.
Notation "a * b" := (Mul a b) : term_scope.
Notation "a / b" := (Mul a (Apply Inv b)) : term_scope.
Notation "a ^ n" := (Apply (Pow n%nat) a) : term_scope.

Notation "a = b" := (Test Equal a%term b%term) : guard_scope.
Notation "a <> b" := (Test Unequal a%term b%term) : guard_scope.
Notation "a < b" := (Test Less a%term b%term) : guard_scope.
Notation "a <= b" := (Test AtMost a%term b%term) : guard_scope.
Notation "a > b" := (Test Greater a%term b%term) : guard_scope.
Notation "a >= b" := (Test AtLeast a%term b%term) : guard_scope.
Notation "g /\ h" := (Conj g%guard h%guard) : guard_scope.
Notation "g \/ h" := (Disj g%guard h%guard) : guard_scope.
Notation "~ g" := (Negate g%guard) : guard_scope.

Notation "a = b" := (Compare Equal a%term b%term) : formula_scope.
Notation "a <> b" := (Compare Unequal a%term b%term) : formula_scope.
Notation "a < b" := (Compare Less a%term b%term) : formula_scope.
Notation "a <= b" := (Compare AtMost a%term b%term) : formula_scope.
Notation "a > b" := (Compare Greater a%term b%term) : formula_scope.
Notation "a >= b" := (Compare AtLeast a%term b%term) : formula_scope.
Notation "f /\ g" := (Both f%formula g%formula) : formula_scope.
Notation "g ==> f" := (Implies g%guard f%formula) (at level 90, right associativity) : formula_scope.
