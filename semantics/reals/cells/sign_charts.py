"""Sign charts: the sign of a function of one symbol along an open interval, from left to right.

Other symbols are parameters. Each question about them goes to the region, which may raise `Split`, so
the code reads as if they were numbers. Charts are lazy: the first root is found without the second.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from math import gcd, prod
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq, fmpq_poly

from semantics.errors import Undecided
from semantics.reals.cells.kinks import Branch, branches, innermost_kinked
from semantics.reals.cells.limits import sign_beside, value_at
from semantics.reals.cells.root_isolation import bisected_roots, past_the_last_zero, root_between
from semantics.reals.cells.trigonometric import common_angle, has_waves, trigonometric_zeros
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.algebraic import between, real_roots
from semantics.reals.numbers.balls import ball_sign, enclose
from semantics.reals.numbers.elementary import Asin, Exp, Log, Wave, angle_of_sine, asin, exp, log
from semantics.reals.numbers.polynomials import Atom, Symbol
from semantics.reals.numbers.radicals import Radical, around_square_root, is_kink, power, sqrt
from semantics.reals.numbers.real import Compound, Real, polynomial, symbol
from semantics.reals.numbers.signs import sign_of_sum

if TYPE_CHECKING:
    from semantics.reals.cells.regions import Region

_MAX_DEGREE = 32
"""The degree of a polynomial in one exponential, logarithm or radical that is solved through its exact roots.
Their cost grows steeply with the degree, and the value is a judgement. A higher degree goes on to bisection.
"""
_MAX_DERIVATIVES = 10
"""How deep Rolle's theorem recurses. Derivatives need not get simpler, so it has to stop somewhere; ten
remove a polynomial of degree nine from beside an exponential. Deeper than that, the chart is undecided.
"""
_MAX_TERMS = 300
"""Terms of a function that Rolle's theorem is applied to. The derivatives of quotients and radicals grow
fast, so this judgement ends that growth before the depth does. With more terms the chart is undecided.
"""
_MAX_KINKS_OR_EXTREMA = 400
"""Kinks that are followed where they may never end, and extrema on any axis. Each costs exact work,
and a function may have them without end, so the value trades reach against the time to give up. After them
the chart is undecided.
"""


class Part(NamedTuple):
    """An open interval on which a function has one sign, with the point that ends it and the sign there.

    It starts where the part before it ends. The last part reaches the end of the axis, and has no `end`.
    """

    sign: int
    end: Real | None = None
    end_sign: int = 0


Chart = Iterator[Part]


@dataclass(frozen=True)
class Axis:
    """The values of a symbol strictly between two bounds, where None is infinite, over a region."""

    symbol: Symbol
    low: Real | None
    high: Real | None
    region: Region
    depth: int = 0
    """How many derivatives Rolle's theorem has taken to get here."""
    analytic: frozenset[Atom] = frozenset()
    """Radicals and arcsines that are known to have no kink between the bounds."""

    def chart(self, f: Real) -> Chart:
        return chart(f, self)

    def beside(self, f: Real, point: Real | None, side: int) -> int:
        """The sign of `f` just above (`side` 1) or below (-1) a point: see `sign_beside`."""
        return sign_beside(f, self.symbol, point, side, self.region)

    def at(self, f: Real, point: Real) -> int:
        """The sign of `f` at a point."""
        return self.region.sign(f.substitute({self.symbol: point}, self.region.weak_sign))

    def within(self, points: Iterable[Real]) -> Iterator[Real]:
        """The `points` that lie strictly between the bounds. They must be given in increasing order."""
        for point in points:
            if self.high is not None and not self.region.less(point, self.high):
                return
            if self.low is None or self.region.less(self.low, point):
                yield point

    def inner(self, low: Real | None, high: Real | None) -> Axis:
        """The axis of a helper symbol, which stands for some function of this one."""
        return Axis(symbol(f"within {self.symbol.name}").as_symbol(), low, high, self.region, self.depth)


def chart(f: Real, axis: Axis) -> Chart:
    """The sign chart of `f`, which must be defined all along the axis. May raise `Split` and `Undecided`.

    It is minimal: neighbouring parts differ in sign, or the point between them differs from both.
    """
    s, region = axis.symbol, axis.region
    if s not in f.symbols:
        return iter([Part(region.sign(f))])
    coefficients = f.coefficients(s)
    if coefficients is not None and len(coefficients) <= 3 and len(f.symbols) == 1:
        return _polynomial(coefficients, axis)
    if found := ball_sign(enclose(f, box=region.box_with(s, axis.low, axis.high))):
        return iter([Part(found)])
    unit, factors = f.factors()
    return _combined(
        [_irreducible(factor, axis) for factor, _ in factors],
        lambda signs: unit * prod(sign**m for sign, (_, m) in zip(signs, factors, strict=True)),
        region,
    )


def _combined(charts: Sequence[Chart], combine: Callable[[list[int]], int], region: Region) -> Chart:
    """The chart whose sign at each point is `combine` of the signs that the `charts` have there."""
    parts = [next(c) for c in charts]
    sign = combine([part.sign for part in parts])
    while True:
        end: Real | None = None
        ending: list[int] = []
        for i, part in enumerate(parts):
            if part.end is not None:
                order = -1 if end is None else region.sign(part.end - end)
                if order < 0:
                    end, ending = part.end, []
                if order <= 0:
                    ending.append(i)
        if end is None:
            yield Part(sign)
            return
        end_sign = combine([part.end_sign if i in ending else part.sign for i, part in enumerate(parts)])
        if end_sign != sign:
            yield Part(sign, end, end_sign)
        for i in ending:
            parts[i] = next(charts[i])
        before, sign = sign, combine([part.sign for part in parts])
        if end_sign == before != sign:
            yield Part(before, end, end_sign)


def _irreducible(f: Real, axis: Axis) -> Chart:
    """The chart of one factor, by the first method that fits its form."""
    s = axis.symbol
    if s not in f.symbols:
        return iter([Part(axis.region.sign(f))])
    if (coefficients := f.coefficients(s)) is not None:
        return _polynomial(coefficients, axis)
    if found := ball_sign(enclose(f, box=axis.region.box_with(s, axis.low, axis.high))):
        return iter([Part(found)])
    kinked = innermost_kinked(f, axis)
    # Waves bring kinks without end, which need be followed only as far as there can be a zero.
    if kinked is not None and has_waves(kinked.argument) and (far := past_the_last_zero(f, axis)):
        axis = replace(axis, high=far)
    # An `abs` is simpler on each side of its kink than squared. But one of waves has kinks without end.
    if isinstance(kinked, Radical) and not _is_root_of_waves(kinked) and is_kink(kinked):
        return _kinked(f, kinked, axis)
    atoms = {atom for atom in f.atoms if s in atom.symbols}
    top = max(atoms, key=lambda atom: atom.rank)
    groups = poly.collect(f.num, top)
    # Products of waves become sums, so that only squaring shows that a radicand with waves is a square.
    for atom in sorted(atoms, key=lambda atom: atom.rank, reverse=True):
        if (atom is top or _is_root_of_waves(atom)) and (halves := around_square_root(f, atom)):
            with suppress(Undecided):
                return _with_square_root(*halves, axis)
            break
    if len(atoms) == 1 and isinstance(top, Exp | Log | Radical):
        step = poly.common_step(groups)
        if max(groups) / step <= _MAX_DEGREE and min(groups) >= 0:
            coefficients = [Real(groups.get(k * step, {})) for k in range(int(max(groups) / step) + 1)]
            return _of_increasing_atom(coefficients, top, step, axis)
    angle = common_angle(atoms, s)
    if angle is not None and axis.low is not None:
        return _trigonometric(f, angle, axis)
    if axis.low is not None and (linear := _through_arcsine(f, axis)) is not None:
        return chart(linear, axis)
    return _analytic(f, axis) if kinked is None else _kinked(f, kinked, axis)


def _through_arcsine(f: Real, axis: Axis) -> Real | None:
    """If `f` is a + b·sin(angle) with |a| ≤ b, a function with the same sign that is linear in the angle
    between its kinks. Otherwise None.
    """
    a = Real(poly.separate(f.num, axis.symbol.symbols).get(poly.UNIT, {}))
    b = Real.of_rational(poly.content((f - a).num))
    if angle_of_sine((f - a) / b) is None or axis.region.less(b * b, a * a):
        return None
    return asin((f - a) / b) + asin(a / b)


def _kinked(f: Real, atom: Radical | Asin, axis: Axis) -> Chart:
    """The chart of `f`, put together from its branches between the kinks of one atom."""
    return _combined([_across_kinks(f, branches(f, atom, axis), axis)], lambda own: own[0], axis.region)


def _across_kinks(f: Real, parts: Iterable[Branch], axis: Axis) -> Chart:
    """The charts of the branches, one after another. A kink ends a part even if the sign stays."""
    for number, (branch, own) in enumerate(parts):
        if number == _MAX_KINKS_OR_EXTREMA + 1 and not _has_finitely_many_kinks(f, axis):
            raise Undecided("a function has kinks without end, and may yet reach zero")
        for part in chart(branch, own):
            if part.end is None and own.high is not None and own.high is not axis.high:
                yield Part(part.sign, own.high, axis.at(f, own.high))
            else:
                yield part


def _has_finitely_many_kinks(f: Real, axis: Axis) -> bool:
    """Whether that is sure. Before a finite end they pile up only if an angle has no value at that end."""
    if axis.high is None or axis.high.symbols:
        return False
    angles = sorted((atom for atom in f.nested_atoms if isinstance(atom, Wave)), key=lambda atom: atom.rank)
    return all(axis.region.defines(wave.argument, axis.symbol, axis.high) for wave in angles)


def _is_root_of_waves(atom: Atom) -> bool:
    return isinstance(atom, Radical) and has_waves(atom.argument)


def _polynomial(coefficients: list[Real], axis: Axis) -> Chart:
    """The chart of the polynomial in the axis's symbol with these coefficients, from the constant term up."""
    region, flip = axis.region, 1
    while coefficients and region.sign(coefficients[-1]) == 0:
        coefficients = coefficients[:-1]
    if not coefficients:
        return iter([Part(0)])
    # Roots at the ends are divided out: what is left often has no root that needs a radical.
    ends = []
    for bound, side in ((axis.low, 1), (axis.high, -1)):
        if bound is None:
            ends.append(0)
            continue
        while True:
            partial = [coefficients[-1]]
            for c in reversed(coefficients[:-1]):
                partial.append(partial[-1] * bound + c)
            if found := region.sign(partial[-1]):
                ends.append(found * flip)
                break
            coefficients, flip = partial[-2::-1], flip * side
    coefficients = [c * flip for c in coefficients]
    degree, lead = len(coefficients) - 1, region.sign(coefficients[-1])
    first, last = ends[0] or lead * (-1) ** degree, ends[1] or lead
    if degree <= 2:
        return _alternating(first, _low_degree_roots(coefficients, first, last, axis))
    return _high_degree(coefficients, first, axis)


def _alternating(sign: int, roots: Iterable[Real]) -> Chart:
    """The chart that starts with `sign` and flips at each root. A double root is one object, twice."""
    pending = None
    for root in roots:
        if root is pending:
            yield Part(-sign, root)
            pending = None
        else:
            if pending is not None:
                yield Part(-sign, pending)
            pending = root
        sign = -sign
    if pending is not None:
        yield Part(-sign, pending)
    yield Part(sign)


def _low_degree_roots(coefficients: list[Real], first: int, last: int, axis: Axis) -> list[Real]:
    """The roots along the axis of a polynomial of degree at most 2, whose signs at the two ends are `first`
    and `last`, and are not zero.
    """
    region = axis.region
    if len(coefficients) < 3:
        return [] if first == last else [-coefficients[0] / coefficients[1]]
    c, b, a = coefficients
    lead = region.sign(a)
    if first == last != lead:
        return []
    vertex, discriminant = -b / (a * 2), b * b - a * c * 4
    if first == last:
        if not list(axis.within([vertex])) or region.less(discriminant, Real.of(0)):
            return []
        if region.sign(discriminant) == 0:
            return [vertex, vertex]
    reach = sqrt(discriminant, region.weak_sign) / (a * (2 * lead))
    if first == last:
        return [vertex - reach, vertex + reach]
    return [vertex - reach if first == lead else vertex + reach]


def _high_degree(coefficients: list[Real], first: int, axis: Axis) -> Chart:
    """The chart of a polynomial of degree 3 or more that has the sign `first` at the start of the axis."""
    region, x = axis.region, Real.of_atom(axis.symbol)
    coefficients = (
        [c / coefficients[-1] for c in coefficients] if _are_constants(coefficients) else coefficients
    )
    if all(c.is_rational for c in coefficients):
        _, factors = fmpq_poly([c.num.get(poly.UNIT, fmpq(0)) for c in coefficients]).factor()
        return _combined(
            [_alternating(1, axis.within(real_roots(factor))) for factor, _ in factors],
            lambda signs: first * prod(sign ** int(m) for sign, (_, m) in zip(signs, factors, strict=True)),
            region,
        )
    f = polynomial(coefficients, x)
    f *= first * axis.beside(f, axis.low, 1)
    step = gcd(*(k for k, c in enumerate(coefficients) if not c.is_zero_form))
    whole = f.coefficients(axis.symbol) or []
    if step % 2 == 0:
        return _composed(whole[::2], x * x, lambda u: u, True, axis)
    if step > 1:

        def inverse(u: Real) -> Real:
            return power(u * region.sign(u), Fraction(1, step), region.weak_sign) * region.sign(u)

        return _composed(whole[::step], x, inverse, False, axis)
    return _analytic(f, axis)


def _are_constants(values: Iterable[Real]) -> bool:
    return not any(value.symbols for value in values)


def _with_square_root(a: Real, b: Real, radicand: Real, axis: Axis) -> Chart:
    """The chart of a + b·√radicand, from charts without that root."""
    left, right = list(chart(a, axis)), list(chart(b, axis))
    charts = [iter(left), iter(right), chart(radicand, axis)]
    if any(p.sign * q.sign < 0 for p in left for q in right):
        charts.append(chart(a * a - b * b * radicand, axis))

    def combine(signs: list[int]) -> int:
        return sign_of_sum(signs[0], signs[1] * abs(signs[2]), lambda: signs[3])

    return _combined(charts, combine, axis.region)


def _of_increasing_atom(coefficients: list[Real], atom: Compound, step: Fraction, axis: Axis) -> Chart:
    """The chart of a polynomial in atom^step, where the atom is an exponential, a radical or a logarithm."""
    weak_sign = axis.region.weak_sign
    if isinstance(atom, Exp):
        return _composed(coefficients, atom.argument, lambda u: log(u, weak_sign) / step, None, axis)
    if isinstance(atom, Radical):
        return _composed(coefficients, atom.argument, lambda u: power(u, 1 / step, weak_sign), True, axis)
    spread = [Real.of(0)] * (int(step) * (len(coefficients) - 1) + 1)
    spread[:: int(step)] = coefficients
    return _composed(spread, atom.argument, exp, False, axis)


def _composed(
    coefficients: list[Real], inner: Real, inverse: Callable[[Real], Real], from_zero: bool | None, axis: Axis
) -> Chart:
    """The chart of a polynomial in u, an increasing function of `inner` with this `inverse`.

    Its sign follows from where `inner` lies among the inverses of its roots. u takes any value if `from_zero`
    is False, those from 0 up if it is True, and positive ones if None.
    """
    parts = list(_polynomial(coefficients, axis.inner(None if from_zero is False else Real.of(0), None)))
    thresholds = [inverse(part.end) for part in parts if part.end is not None]
    if from_zero:
        thresholds.insert(0, Real.of(0))
        at_zero = axis.region.sign(coefficients[0])
        parts.insert(0, Part(at_zero, None, at_zero))

    def combine(signs: list[int]) -> int:
        return parts[signs.index(0)].end_sign if 0 in signs else parts[signs.count(1)].sign

    return _combined([chart(inner - threshold, axis) for threshold in thresholds], combine, axis.region)


def _trigonometric(f: Real, angle: Real, axis: Axis) -> Chart:
    """The chart of a trigonometric polynomial in `angle`, whose speed may be zero for some parameters."""
    speed = angle.derivative(axis.symbol)
    if not axis.region.sign(speed):
        yield Part(axis.at(f, Real.of(0)))
    elif (zeros := trigonometric_zeros(f, angle, speed, axis)) is None:
        yield Part(0)
    else:
        yield from _from_roots(f, zeros, axis)


def _from_roots(f: Real, roots: Iterable[Real], axis: Axis) -> Chart:
    """The chart of a continuous function, from all its zeros along the axis in order."""
    sign = axis.beside(f, axis.low, 1)
    for root in roots:
        yield Part(sign, root)
        sign = axis.beside(f, root, 1)
    yield Part(sign)


def _analytic(f: Real, axis: Axis) -> Chart:
    """The chart of a function with no kink: by bisection or, where that fails, by Rolle's theorem."""
    if f.symbols == axis.symbol.symbols and axis.low is not None:
        try:
            for root in axis.within(bisected_roots(f, axis)):
                yield Part(axis.beside(f, root, -1), root)
                axis = replace(axis, low=root)
            yield Part(axis.beside(f, axis.low, 1))
            return
        except Undecided:
            pass
    yield from _by_monotone_parts(f, axis)


def _by_monotone_parts(f: Real, axis: Axis) -> Chart:
    """The chart of an analytic function by Rolle's theorem: it has at most one zero wherever its derivative
    keeps its sign.
    """
    if axis.depth > _MAX_DERIVATIVES or len(f.num) > _MAX_TERMS:
        raise Undecided(f"cannot find the zeros of a function of {axis.symbol.name} with no closed form")
    start, sign = axis.low, None
    for number, part in enumerate(chart(f.derivative(axis.symbol), replace(axis, depth=axis.depth + 1))):
        if number > _MAX_KINKS_OR_EXTREMA:
            raise Undecided("a function turns without end, and may yet reach zero")
        if part.sign == 0:
            # An analytic function that is constant for a while is so all along.
            yield Part(_sign_of_constant(f, axis))
            return
        sign = axis.beside(f, start, 1) if sign is None else sign
        end = axis.high if part.end is None else part.end
        if sign * part.sign < 0 and axis.beside(f, end, -1) != sign:
            yield Part(sign, root_between(f, replace(axis, low=start, high=end), sign))
            sign = -sign
        if part.end is not None and axis.at(f, part.end) == 0:
            yield Part(sign, part.end)
            sign = None
        start = part.end
    yield Part(axis.beside(f, start, 1) if sign is None else sign)


def _sign_of_constant(f: Real, axis: Axis) -> int:
    """The sign of a function that is constant along the axis. It is taken at an end if `f` has a value there,
    for that is often the simpler form.
    """
    values = (value_at(f, axis.symbol, end, axis.region) for end in (axis.low, axis.high) if end)
    value = next(filter(None, values), None)
    return axis.region.sign(value) if value else axis.at(f, between(axis.low, axis.high))
