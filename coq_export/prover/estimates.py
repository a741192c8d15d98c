"""Guesses in floating point. They only choose hints, which are then checked exactly."""

from __future__ import annotations

import math
from fractions import Fraction

from coq_export.symbolic.polynomials import Poly, expand
from coq_export.symbolic.syntax import Node

_LARGEST_DENOMINATOR = 10**4
"""Of the u and v in a guess u + v√r. A root that needs more keeps an enclosure for its hint.

It is small enough that a float seldom fits such a guess by chance.
"""
_FUNCTIONS = {"Sqrt": math.sqrt, "Exp": math.exp, "Log": math.log, "Abs": abs, "Acos": math.acos}
_GRID = 10**7
"""The denominator of the ends of an enclosure. A goal that needs more places is left open.

The library's bound for exp(q) has a relative error of about q²/2^31, which is that coarse at q = 15.
"""
_LARGEST_EXPONENT = 40
"""The largest |q| for which exp(q) gets an enclosure. Goals that need a larger one are left open.

The library computes to 64 binary places, in which exp(-q) vanishes at about q = 44.
"""
_TOLERANCE = 1e-12
"""The relative error within which a guess for a root is taken to be exact: some way above that of a float.

A guess that is wrong all the same gives a hint from which the library draws no fact.
"""


def _value(p: Poly) -> float:
    return sum(float(q) * math.prod(map(_atom, monomial)) for monomial, q in p.terms.items())


def _atom(x: Node) -> float:
    match x:
        case Node("Apply", ("Inv", a)):
            return 1 / _value(expand(a))
        case Node("Apply", (f, a)) if f in _FUNCTIONS:
            return float(_FUNCTIONS[f](_value(expand(a))))  # type: ignore[operator]
        case Node("Power", (a, b)):
            return math.pow(_value(expand(a)), _value(expand(b)))
    raise ValueError(x)


def estimate(e: Node) -> float | None:
    try:
        value = _value(expand(e))
    except (ValueError, ArithmeticError):
        return None
    return value if math.isfinite(value) else None


def bounds(e: Node) -> tuple[Fraction, Fraction] | None:
    """Rationals on both sides of a number, no closer than the library's exponential can confirm; or None."""
    if (value := estimate(e)) is None or (abs(value) > _LARGEST_EXPONENT and e.head != "Power"):
        return None
    if (exact := expand(e).rational) is not None:
        return exact, exact
    middle, margin = round(Fraction(value) * _GRID), 1 + math.ceil(min(value**2 / 100, abs(value)))
    return Fraction(middle - margin, _GRID), Fraction(middle + margin, _GRID)


def denested_root(power: Node) -> Poly | None:
    """For an n-th root of a + b√r, the u + v√r that it may be."""
    radicand, exponent = expand(power.arguments[0]), expand(power.arguments[1]).rational
    if not exponent or exponent.numerator != 1 or len(radicand.atoms) > 1:
        return None
    root = next(iter(radicand.atoms), None)
    conjugate = radicand.substitute(root, -Poly.atom(root)) if root else radicand
    own, other, size = estimate(power), estimate(conjugate.term()), estimate(root) if root else 1.0
    if own is None or other is None or not size:
        return None
    other = math.copysign(abs(other) ** float(exponent), other)
    u, v = (
        Fraction(x).limit_denominator(_LARGEST_DENOMINATOR)
        for x in ((own + other) / 2, (own - other) / 2 / size)
    )
    close = math.isclose(u + v * size, own, rel_tol=_TOLERANCE)
    return Poly([((), u), ((root,) if root else (), v)]) if close else None
