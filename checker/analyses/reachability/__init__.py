"""The tree of steps that the simulator proposes and the checker confirms, folded by state inclusion.

`unique`, `equiv`, `ltl` and `automaton` all run on it, and each verdict about all runs trusts it. Only the
guesses of `widening` are not trusted. docs/reachability.md has the argument. In the order to read them:

- `sides`: the programs that judge each step.
- `states`: sets of states. `clock` says how much of the time belongs to one, and `inclusion` compares them.
- `steps`: the transitions from a set of states.
- `completeness`: that no solution leaves those transitions.
- `tree`: growing, folding and widening. `widening` guesses the wider sets.
- `graph`: the strategy with which `ltl` and `automaton` use the tree. That of `unique` and `equiv` is in
  `equivalence/induction.py`.
"""
