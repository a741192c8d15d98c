"""Solvers of constraints and of differential equations, over a region of parameters.

- `conjunctions.py`: conjunctions of sign conditions over real unknowns.
- `floors.py`: the floor of a term in unknowns, as one more unknown.
- `dpll.py`: Boolean combinations of those conditions, and of flags.
- `odes.py`: initial value problems.
- `sympy_odes.py`, `sympy_server.py`: sympy's closed forms, and the process in which it finds them.

Verdicts trust the first four, above all when they say that there is no solution, or no other. They do not
trust the last two: `odes.py` puts each guess back into its equations.
"""
