"""Taylor polynomials around zero."""

from __future__ import annotations

from semantics.errors import Undecided
from semantics.memo import memo
from semantics.reals.numbers.polynomials import Symbol
from semantics.reals.numbers.real import Real, polynomial
from semantics.reals.numbers.signs import sign

_MAX_POLE = 8
"""The highest order to which a denominator may vanish at 0. Each order takes one more derivative, and the
value is a judgement. Beyond it there is no Taylor polynomial, as at a true pole.
"""


@memo(1 << 12)
def taylor(x: Real, s: Symbol, order: int) -> Real | None:
    """The Taylor polynomial of `x` in `s` at 0, up to `order`. None if `x` has a singularity there that is
    not a removable quotient of two zeros, or if that cannot be told.

    The other symbols are taken to be generic: a coefficient is zero only if it is so for all their values.
    """
    if s not in x.symbols:
        return x
    try:
        below = _coefficients(x.denominator, s, order + 1)
        if _is_zero(below[0]):
            below = _coefficients(x.denominator, s, order + 1 + _MAX_POLE)
        pole = next((k for k, c in enumerate(below[: _MAX_POLE + 1]) if not _is_zero(c)), None)
        if pole is None:
            return None
        above = _coefficients(x.numerator, s, order + 1 + pole)
        if not all(map(_is_zero, above[:pole])):
            return None
    except Undecided:
        return None
    quotient: list[Real] = []
    for k in range(order + 1):
        earlier = sum((quotient[j] * below[pole + k - j] for j in range(k)), Real.of(0))
        quotient.append((above[pole + k] - earlier) / below[pole])
    return polynomial([Real.of(0) if _is_zero(c) else c for c in quotient], Real.of_atom(s))


def _is_zero(x: Real) -> bool:
    try:
        return x.is_zero_form or (not x.symbols and sign(x) == 0)
    except Undecided:
        return False


def _coefficients(x: Real, s: Symbol, count: int) -> list[Real]:
    """The first `count` Taylor coefficients of `x` at 0. Raises `Undefined` if one does not exist."""
    found = x.coefficients(s)
    if found is not None:
        return [*found, *[Real.of(0)] * count][:count]
    found = []
    for k in range(count):
        x = x.derivative(s) / k if k else x
        found.append(x.substitute({s: Real.of(0)}))
    return found
