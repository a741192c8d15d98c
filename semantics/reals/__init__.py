"""Exact numbers, functions of time and parameters. The only place that knows flint, z3 and sympy.

- `Real` is a number or, with symbols such as `TIME` in it, a function. `real.py` has its arithmetic.
- `Region` is a set of parameter values, and answers every question about a sign. See `regions.py`.
- Whatever cannot be decided exactly raises `Undecided`.
"""

from semantics.reals.algebraic import between
from semantics.reals.functions import PI, acos, asin, atan, cos, exp, log, sin
from semantics.reals.limits import limit, sign_beside
from semantics.reals.polynomials import Symbol
from semantics.reals.radicals import power, sqrt, without_kinks
from semantics.reals.ranges import Range, ranges
from semantics.reals.real import (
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
from semantics.reals.regions import Change, Region, Split, union
from semantics.reals.spelling import to_term

__all__ = [
    "ANY_SIGN", "NEGATIVE", "NONNEGATIVE", "NONPOSITIVE", "NONZERO", "PI", "POSITIVE", "TIME", "ZERO",
    "Change", "Condition", "Range", "Real", "Region", "Signs", "Split", "Symbol", "T", "TooLarge",
    "Undefined", "acos", "asin", "atan", "between", "cos", "exp", "limit", "log", "power", "ranges",
    "sign_beside", "sin", "sqrt", "symbol", "to_term", "union", "without_kinks",
]  # fmt: skip
