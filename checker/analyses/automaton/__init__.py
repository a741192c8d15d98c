"""A program's hybrid automaton, from its graph of steps. docs/temporal.md says what it claims.

In the order to read them; `closed` trusts the first two:

- `modes`: a step as the modes that it passes through.
- `build`: the locations and edges, from all steps.
- `explicit`: the same with first-order flows and assignments, for export.
"""
