"""Exact numbers, functions of time and parameters. The only place that knows flint, z3 and sympy.

Every verdict but Coq's `proved` trusts this package. It has three ideas:

- A `Real` is an exact number or, with symbols such as `TIME` in it, a function of them.
- A `Region` is a set of parameter values, and answers every question about the sign of a real.
- A question raises `Split` if its answer differs within the region, and `Undecided` if it is out of reach.

In the order to read them, each part importing only earlier ones:

- `budget.py`, `kleene.py`: bounds on work, and the logic of questions that may raise.
- `numbers/`: reals, their arithmetic, and the sign of a real without symbols.
- `cells/`: regions, and the signs, zeros and limits of functions over them.
- `solvers/`: solutions of constraints and of differential equations.

This module gathers the names that most callers need.
"""

from semantics.reals.cells.limits import limit, sign_beside
from semantics.reals.cells.ranges import Range, ranges
from semantics.reals.cells.regions import Change, Region, union
from semantics.reals.kleene import Split
from semantics.reals.numbers.algebraic import between
from semantics.reals.numbers.elementary import PI, acos, asin, atan, cos, exp, log, sin
from semantics.reals.numbers.polynomials import Symbol
from semantics.reals.numbers.printing import to_term
from semantics.reals.numbers.radicals import power, sqrt, without_kinks
from semantics.reals.numbers.real import (
    ANY_SIGN,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    TIME,
    ZERO,
    Condition,
    Real,
    Signs,
    T,
    TooLarge,
    Undefined,
    symbol,
)

__all__ = [
    "ANY_SIGN", "NEGATIVE", "NONNEGATIVE", "NONPOSITIVE", "NONZERO", "PI", "POSITIVE", "TIME", "ZERO",
    "Change", "Condition", "Range", "Real", "Region", "Signs", "Split", "Symbol", "T", "TooLarge",
    "Undefined", "acos", "asin", "atan", "between", "cos", "exp", "limit", "log", "power", "ranges",
    "sign_beside", "sin", "sqrt", "symbol", "to_term", "union", "without_kinks",
]  # fmt: skip
