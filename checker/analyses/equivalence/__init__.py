"""`unique` and `equiv`. docs/equivalence.md has the argument. In the order to read them:

- `unique`, `equiv`: the two questions.

A yes trusts these:

- `congruence`: programs whose modules mean the same, which needs no run.
- `agreement`, `exploration`, `induction`: a tree of steps that holds all solutions, and for all time.
- `slicing`, `nonblocking`: parts of a program that have no bearing on the rest.

A no trusts the checker and these. A yes uses them too, for sliced parts and for Zeno runs:

- `witnesses`: the solution at an obstacle. `evidence/` checks it, and guesses others.
- `separation`, `endings`: that no run of the other program is like a witness.

The rest only proposes: `product` is the program that the simulator runs for two sides. `theorems` states an
answer for Coq.
"""
