"""Exact numbers, functions of time and parameters. The only place that knows flint, z3 and sympy.

- `Real` is a number or, with symbols such as `TIME` in it, a function. `real.py` has its arithmetic.
- `Region` is a set of parameter values, and answers every question about a sign. See `regions.py`.
- Whatever cannot be decided exactly raises `Undecided`.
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
