"""One-sided limits, and the sign of a function just beside a point."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from semantics.errors import Undecided
from semantics.reals import polynomials as poly
from semantics.reals.balls import ball_sign, enclose
from semantics.reals.functions import Log, Wave
from semantics.reals.polynomials import Symbol
from semantics.reals.real import Compound, Exp, Real, Undefined, symbol

if TYPE_CHECKING:
    from semantics.reals.regions import Region

_MAX_ORDER = 16
_STEP = symbol("the distance from a limit point")
_H = _STEP.as_symbol()


def limit(f: Real, s: Symbol, point: Real, side: int, region: Region) -> Real | None:
    """Of `f` as `s` nears `point` from above (`side` 1) or below (-1). None if there is no finite one."""
    if s not in f.symbols:
        return f
    if (value := value_at(f, s, point, region)) is not None:
        return value
    # With a power of the distance as the variable, radicals that vanish at the point become analytic.
    for exponent in (1, 2, 3, 4, 12):
        g = f.substitute({s: point + _STEP**exponent * side}, lambda y: _sign_near_zero(y, region))
        try:
            return _limit_at_zero(g, region)
        except Undefined:
            continue
    raise Undecided(f"cannot find the limit of {f} at {point}")


def value_at(f: Real, s: Symbol, point: Real, region: Region) -> Real | None:
    """The value at the point, if the formula is defined there. Each atom is continuous on its domain."""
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


def _sign_near_zero(y: Real, region: Region) -> int | None:
    try:
        return sign_beside(y, _H, Real.of(0), 1, region) or 1
    except Undecided:
        return None


def _order(f: Real, region: Region) -> tuple[int, Real]:
    """The first derivative at 0 that is not zero, over its factorial. `Undefined` if f is not analytic."""
    for order in range(_MAX_ORDER):
        value = value_at(f, _H, Real.of(0), region)
        if value is None:
            raise Undefined("a function is not analytic at a limit point")
        if region.sign(value):
            return order, value
        f = f.derivative(_H) / (order + 1)
    return _MAX_ORDER, Real.of(0)


def _limit_at_zero(f: Real, region: Region) -> Real | None:
    """f is a polynomial in log h, with quotients of analytic functions as coefficients."""
    below, lead = _order(f.denominator, region)
    if below == _MAX_ORDER:
        raise Undecided("a denominator is too flat at a limit point")
    logarithm = next((a for a in f.numerator.atoms if isinstance(a, Log) and a.argument == _STEP), None)
    groups = poly.collect(f.num, logarithm) if logarithm else {0: f.num}
    orders = {exponent: _order(Real(p), region) for exponent, p in groups.items()}
    if any(order < below or (exponent and order == below) for exponent, (order, _) in orders.items()):
        return None
    order, value = orders.get(0, (_MAX_ORDER, Real.of(0)))
    return value / lead if order == below else Real.of(0)


def sign_beside(f: Real, s: Symbol, point: Real | None, side: int, region: Region) -> int:
    """Just above (`side` 1) or below (-1) a point. With no point, at the infinite end on the other side."""
    if s not in f.symbols:
        return region.sign(f)
    if f.den is not None:
        return sign_beside(f.numerator, s, point, side, region) * sign_beside(
            f.denominator, s, point, side, region
        )
    if point is None:
        return _eventual_sign(f if side < 0 else f.substitute({s: -Real.of_atom(s)}), s, region)
    g = f
    for order in range(_MAX_ORDER):
        value = value_at(g, s, point, region)
        if value is None:
            break
        if (found := region.sign(value)) or s not in g.symbols:
            return found * side if order % 2 else found
        g = g.derivative(s)
    unit, factors = f.factors()
    if [m for _, m in factors] != [1] or factors[0][0] not in (f, -f):
        for factor, multiplicity in factors:
            unit *= sign_beside(factor, s, point, side, region) ** multiplicity
        return unit
    if g is f and (value := limit(f, s, point, side, region)) is not None and (found := region.sign(value)):
        return found
    raise Undecided(f"cannot tell the sign of {f} next to {point}")


class Growth(NamedTuple):
    """The term bounded · s^degree · exp(rate·s). The bounded factor is a constant or a wave."""

    rate: Real
    degree: int
    bounded: Real


def growth(f: Real, s: Symbol) -> list[Growth] | None:
    """The terms of an exponential polynomial; None for any other function."""
    terms = []
    for term, coefficient in poly.separate(f.num, s.symbols).items():
        rate, degree, bounded = Real.of(0), 0, Real(coefficient)
        for atom, exponent in term.powers:
            if atom is s:
                degree = int(exponent)
            elif isinstance(atom, Exp) and (speed := atom.argument.rate(s)):
                rate += speed * exponent
            elif isinstance(atom, Wave):
                bounded *= Real.of_atom(atom)
            else:
                return None
        terms.append(Growth(rate, degree, bounded))
    return terms


def _eventual_sign(f: Real, s: Symbol, region: Region) -> int:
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
            if found := ball_sign(enclose(factor, box=region.box)):
                return found
            break
        if found := region.sign(factor):
            return found
        terms = [term for term in terms if term not in leading]
    raise Undecided(f"cannot tell the sign of {f} as {s.name} grows")
