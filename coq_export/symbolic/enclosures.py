"""Rational bounds for exponentials and for the roots of polynomials (Enclosures.v)."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cache

from coq_export.symbolic.cells import NOT_NULL, Between, Cell, Edge, subset
from coq_export.symbolic.polynomials import Poly, expand
from coq_export.symbolic.syntax import TIME, Node, node, number
from coq_export.symbolic.terms import slope

PI = Fraction(314159, 100000), Fraction(31416, 10000)
"""The bounds that `pi_bounds` proves."""
_PLACES, _SQUARINGS = 64, 30
"""Binary places and squarings in the bound for an exponential. They must equal those of Enclosures.v."""
_HALVINGS = 40
"""How often the interval of a root is halved, which narrows it by about twelve decimal places.

Each halving lengthens the rationals that Coq computes with. A goal that needs more places is left open.
"""


def exp_below(q: Fraction) -> Fraction:
    """A rational that is at most exp(q): (1 + q/n)^n for n = 2^30, rounded down at each squaring."""
    digits = max(0, math.floor((1 + q / 2**_SQUARINGS) * 2**_PLACES))
    for _ in range(_SQUARINGS):
        digits = digits * digits >> _PLACES
    return Fraction(digits, 2**_PLACES)


def exp_above(q: Fraction) -> Fraction | None:
    below = exp_below(-q)
    return 1 / below if below else None


def _rational_polynomial(e: Node) -> bool:
    match e:
        case Node("Apply", ("Inv", Node("Num", (n,)))):
            return bool(n > 0)
        case Node("Add" | "Mul") | Node("Apply", ("Neg" | int(), _)):
            return all(map(_rational_polynomial, e.children()))
    return e.head in ("Num", "Time")


def _at(f: Node, time: Fraction) -> Fraction:
    return expand(f).substitute(TIME, Poly.of(time)).rational or Fraction(0)


def _ends(root: Node) -> tuple[Fraction, Fraction] | None:
    """The ends of a `Root`, if its polynomial has rational coefficients and changes its sign between them."""
    f, low, high = root.arguments[0], *(expand(e).rational for e in root.arguments[1:])
    if low is None or high is None or not all(map(_rational_polynomial, root.arguments)):
        return None
    return (low, high) if low <= high and _at(f, low) * _at(f, high) < 0 else None


@cache
def isolated(root: Node) -> bool:
    """Whether the library sees that the polynomial of a `Root` is monotonic between its ends."""
    if not (ends := _ends(root)):
        return False
    span = Cell(Between(TIME, *(Edge(Poly.of(end), True) for end in ends)), Cell())
    return subset(span.signs(expand(slope(root.arguments[0]))), NOT_NULL)


def halves(root: Node) -> list[Node]:
    """The same root between ever closer ends."""
    found = [root]
    while len(found) <= _HALVINGS and (ends := _ends(found[-1])):
        f, middle = root.arguments[0], sum(ends) / Fraction(2)
        ends = (ends[0], middle) if _at(f, ends[0]) * _at(f, middle) < 0 else (middle, ends[1])
        found.append(node("Root", f, *map(number, ends)))
    return [half for half in found if _ends(half)]


def solved_for_top(f: Node) -> tuple[Poly, ...]:
    """The coefficients of the highest power of time in terms of the lower ones, where the polynomial is 0."""
    *lower, top = expand(f).coefficients(TIME)
    return tuple(k * Poly.of(-1 / (top.rational or Fraction(1))) for k in lower)
