"""One-sided limits, and the sign of a function just beside a point."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from semantics.errors import Undecided
from semantics.reals.cells.puiseux import PuiseuxSeries, TooShort
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.balls import ball_sign, enclose
from semantics.reals.numbers.elementary import Asin, Atan, Exp, Log
from semantics.reals.numbers.polynomials import Symbol
from semantics.reals.numbers.radicals import around_square_root
from semantics.reals.numbers.real import Compound, Real
from semantics.reals.numbers.signs import sign_of_sum

if TYPE_CHECKING:
    from semantics.reals.cells.regions import Region

_ORDERS = (3, 7, 17)
"""The orders of the series that are tried in turn, each about twice the last: most signs show early, and long
series are costly. The first and the last also bound the derivatives that are tried before. Beside a point
where a function is flatter still, its sign or limit may be undecided.
"""


def limit(f: Real, s: Symbol, point: Real, side: int, region: Region) -> Real | None:
    """The finite limit of `f` as `s` nears `point` from above (`side` 1) or below (-1), or None."""
    if s not in f.symbols:
        return f
    if (value := value_at(f, s, point, region)) is not None:
        return value
    for order in _ORDERS:
        expansion = PuiseuxSeries(s, point, side, region, order)
        with suppress(TooShort):
            top = expansion.of(f.numerator)
            above, below = expansion.lead(top), expansion.lead(expansion.of(f.denominator))
            if above and below and above.size >= below.size:
                return above.coefficient / below.coefficient if above.size == below.size else None
            if below and (above or top.error > below.exponent):
                return Real.of(0)
    raise Undecided(f"cannot find the limit of {f} at {point}")


def value_at(f: Real, s: Symbol, point: Real, region: Region) -> Real | None:
    """`f` where `s` is `point`, or None if a denominator or the argument of a logarithm is 0 there.

    `f` must be defined beside the point. Each atom is continuous on its domain, so the value is the limit
    too.
    """
    at = {s: point}
    if f.den is not None and s in f.denominator.symbols:
        den = value_at(f.denominator, s, point, region)
        if den is None or region.sign(den) == 0:
            return None
    for atom in f.atoms:
        if isinstance(atom, Compound) and s in atom.symbols:
            argument = value_at(atom.argument, s, point, region)
            if argument is None or (isinstance(atom, Log) and region.sign(argument) <= 0):
                return None
    return f.substitute(at, region.weak_sign)


def sign_beside(f: Real, s: Symbol, point: Real | None, side: int, region: Region) -> int:
    """The sign of `f` just above (`side` 1) or below (-1) a point, where None is -∞ or ∞ respectively."""
    if s not in f.symbols:
        return region.sign(f)
    if f.den is not None:
        return sign_beside(f.numerator, s, point, side, region) * sign_beside(
            f.denominator, s, point, side, region
        )
    if point is None:
        found = _eventual_sign(f if side < 0 else f.substitute({s: -Real.of_atom(s)}), s, region)
    else:
        found = _sign_by_derivatives(f, s, point, side, region)
    if found is not None:
        return found
    unit, factors = f.factors()
    if [m for _, m in factors] != [1] or factors[0][0] not in (f, -f):
        for factor, multiplicity in factors:
            unit *= sign_beside(factor, s, point, side, region) ** multiplicity
        return unit
    for order in _ORDERS:
        expansion = PuiseuxSeries(s, point, side, region, order)
        with suppress(TooShort):
            series = expansion.of(f)
            if lead := expansion.lead(series):
                return region.sign(lead.coefficient) * (-1 if lead.logs % 2 else 1)
            if series.error > 0 and (found := _sign_of_vanishing(f, s, point, side, region)) is not None:
                return found
    raise Undecided(f"cannot tell the sign of {f} " + (f"next to {point}" if point else f"as {s.name} grows"))


def _sign_by_derivatives(f: Real, s: Symbol, point: Real, side: int, region: Region) -> int | None:
    """The sign beside a point, from the first derivative that is not zero there. None if an earlier one has
    no value there, or if too many are zero.
    """
    # The derivatives of a radical grow fast, and a series does better.
    for order in range(_ORDERS[0] if f.analytic_where() else _ORDERS[-1]):
        if (value := value_at(f, s, point, region)) is None:
            break
        if (found := region.sign(value)) or s not in f.symbols:
            return found * side if order % 2 else found
        f = f.derivative(s)
    return None


def _sign_of_vanishing(f: Real, s: Symbol, point: Real | None, side: int, region: Region) -> int | None:
    """The sign beside a point of a function that tends to zero, from those of simpler functions, or None.

    No series can show that a function stays zero. Eliminating a square root, or taking a derivative, may.
    """

    def beside(x: Real) -> int:
        return sign_beside(x, s, point, side, region)

    atoms = sorted((atom for atom in f.atoms if s in atom.symbols), key=lambda atom: atom.rank, reverse=True)
    if halves := next(filter(None, (around_square_root(f, atom) for atom in atoms)), None):
        a, b, radicand = halves
        return sign_of_sum(beside(a), beside(b) * beside(radicand), lambda: beside(a * a - b * b * radicand))
    slope = f.derivative(s)
    return beside(slope) * side if _inverses(slope, s) < _inverses(f, s) else None


def _inverses(f: Real, s: Symbol) -> int:
    """How many logarithms, arcsines and arctangents of `s` occur in `f`. Their derivatives are algebraic."""
    return sum(isinstance(atom, Asin | Atan | Log) and s in atom.symbols for atom in f.nested_atoms)


class Growth(NamedTuple):
    """The term bounded · s^degree · exp(rate·s). The bounded factor is a constant, a wave or the like."""

    rate: Real
    degree: int
    bounded: Real


def growth(f: Real, s: Symbol) -> list[Growth] | None:
    """The terms of `f`'s numerator as an exponential polynomial with bounded coefficients, or None."""
    terms = []
    for term, coefficient in poly.separate(f.num, s.symbols).items():
        rate, degree, bounded = Real.of(0), 0, Real(coefficient)
        for atom, exponent in term.powers:
            if atom is s:
                degree = int(exponent)
            elif isinstance(atom, Exp) and (speed := atom.argument.rate(s)):
                rate += speed * exponent
            elif enclose(Real.of_atom(atom, exponent)).is_finite():
                bounded *= Real.of_atom(atom, exponent)
            else:
                return None
        terms.append(Growth(rate, degree, bounded))
    return terms


def _eventual_sign(f: Real, s: Symbol, region: Region) -> int | None:
    """The sign of `f` for all large `s`, if it is an exponential polynomial whose fastest-growing terms keep
    away from zero. Otherwise None.
    """
    terms = growth(f, s)
    while terms is not None:
        if not terms:
            return 0
        top = terms[0]
        for term in terms:
            if (region.sign(term.rate - top.rate), term.degree - top.degree) > (0, 0):
                top = term
        leading = [t for t in terms if t.degree == top.degree and region.sign(t.rate - top.rate) == 0]
        factor = sum((term.bounded for term in leading), Real.of(0))
        if s in factor.symbols:
            return ball_sign(enclose(factor, box=region.box))
        if found := region.sign(factor):
            return found
        terms = [term for term in terms if term not in leading]
    return None
