"""Isolating the zeros of analytic functions without parameters, by balls and exact signs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from flint import arb, fmpq

from semantics.errors import Undecided
from semantics.reals.budget import spend
from semantics.reals.cells.limits import growth, value_at
from semantics.reals.cells.slopes import Slopes
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.algebraic import UNKNOWN, Root, X, isolated_root, simplest_between
from semantics.reals.numbers.balls import Ball, ball_sign, bounds, enclose, working_precision
from semantics.reals.numbers.polynomials import Rational
from semantics.reals.numbers.real import Real, Undefined
from semantics.reals.numbers.signs import sign

if TYPE_CHECKING:
    from semantics.reals.cells.sign_charts import Axis

# Past any of the next six bounds bisection gives up, and Rolle's theorem is tried.
_PRECISION = 192
"""Bits after the point, in the balls of a bisection: three machine words, a trade of speed against how close
two zeros may lie.
"""
_MAX_HALVINGS = 100
"""How often an interval is halved: about half the precision, as nearer than that to a double zero, balls show
no sign.
"""
_MAX_STEPS = 20_000
"""Intervals that one bisection examines. It is 200 times `_MAX_HALVINGS`, so that many zeros fit, and it ends
the search where cancellation keeps the balls wide all along.
"""
_MAX_WINDOWS = 14
"""Intervals that are searched on an axis with no end. Each is twice as long as the last, so they reach more
than 2^14 past the start.
"""
_MAX_FLATNESS = 8
"""Derivatives that may vanish at an end of an axis. It admits a zero of multiplicity 8 there. The value is a
judgement, as derivatives tend to grow.
"""
_CUTS = (8, 7, 9, 5)
"""Where an interval is cut, in sixteenths: in the middle or, if the function may be zero there, near it."""
_MAX_BRACKETING_STEPS = 400
"""Steps in the search for a bracket around the zero of a monotone function. Each doubles the reach towards an
infinite end and halves the distance to a finite one, so they span 120 powers of ten. After them the chart is
undecided.
"""
_MAX_GUESSED_DENOMINATOR = 10_000
"""The denominator of a fraction that is tried as the value of a zero. It admits decimals of four places. Any
other zero stays a `Root`, which is as exact, but slower.
"""
_MARGIN = fmpq(1, 1024)
"""How far a search starts beyond all values of a bound with parameters. It is small, as `f` may soon be
undefined there.
"""


def bisected_roots(function: Real, axis: Axis) -> Iterator[Real]:
    """The zeros of an analytic function along the axis, in order, by bisection.

    If the bounds have parameters, zeros beyond them may be listed too. Raises `Undecided` at a multiple zero.
    """
    f = function.substitute({axis.symbol: UNKNOWN})
    assert axis.low is not None
    start = _clear_of(f, axis.low, 1, axis)
    if axis.high is not None:
        yield from _roots(f, start, _clear_of(f, axis.high, -1, axis))
        return
    for window in range(_MAX_WINDOWS):
        if start > 0 and _keeps_its_sign(f, start):
            return
        end = _nonzero_point(f, start + 2**window, start + 2 ** (window + 1))
        yield from _roots(f, start, end)
        start = end
    raise Undecided("cannot tell whether a function ever reaches zero")


def root_between(function: Real, axis: Axis, first: int) -> Real:
    """The zero of a function that is monotone along the axis, and whose sign changes from `first`."""
    if function.symbols != axis.symbol.symbols:
        raise Undecided(f"a root in {axis.symbol.name} depends on parameters and has no closed form")
    f = function.substitute({axis.symbol: UNKNOWN})
    low, high = (b if b is None or not b.symbols else _inner_bound(b, axis) for b in (axis.low, axis.high))
    found: dict[int, Rational] = {}
    for step in range(_MAX_BRACKETING_STEPS):
        precision = 64 + 4 * step
        a = None if low is None else bounds(enclose(low, precision))[1]
        b = None if high is None else bounds(enclose(high, precision))[0]
        far = fmpq(2) ** step
        a, b = (min(b or 0, 0) - far if a is None else a), (max(a or 0, 0) + far if b is None else b)
        margin = (b - a) / far / 4
        for point in (a + margin, b - margin) if a < b else ():
            point = simplest_between(point - margin / 2, point + margin / 2)
            found.setdefault(ball_sign(_over(f, point, point, precision)) or 0, point)
        if first in found and -first in found:
            root = _named(f, found[first], found[-first])
            # Other cells of the region may have other roots: placing this one splits them off.
            if (low, high) == (axis.low, axis.high) or any(axis.within([root])):
                return root
            break
    raise Undecided("a root could not be bracketed")


def _inner_bound(bound: Real, axis: Axis) -> Real:
    # The sign changes for every value of the parameters, so that any one of them brackets a root.
    return bound.substitute(axis.region.sample())


def _outer_bound(bound: Real, axis: Axis, side: int) -> Real:
    """A rational below (`side` 0) or above (1) all the values of a bound with parameters."""
    ball = enclose(bound, box=axis.region.box)
    if not ball.is_finite():
        raise Undecided("a span that depends on parameters has no bound")
    return Real.of_rational(bounds(ball)[side] + (2 * side - 1) * _MARGIN)


def _over(f: Real, low: Rational, high: Rational, precision: int = _PRECISION) -> Ball:
    """A ball around the values of `f`, in `X`, from `low` to `high`."""
    spend(10 * len(f.num))
    precision += _whole_bits(low, high)
    with working_precision(precision):
        return enclose(f, precision, {X: arb(low).union(arb(high))})


def _whole_bits(*points: Rational) -> int:
    """The binary digits before the point. Precision is counted after it, so that late times are no harder."""
    return max(int(point.floor().bit_length()) for point in points)


def _clear_of(f: Real, end: Real, side: int, axis: Axis) -> Rational:
    """A rational just above (`side` 1) or below (-1) an end of the axis, with no zero of `f` between the two:
    some derivative keeps its sign that far.
    """
    if end.symbols:
        # Beyond the axis there may be kinks, so that derivatives show nothing.
        end = _outer_bound(end, axis, 0 if side > 0 else 1)
    else:
        for _ in range(_MAX_FLATNESS):
            if (value := value_at(f, X, end, axis.region)) is None:
                raise Undefined("a function is not analytic at the end of a span")
            if sign(value):
                break
            f = f.derivative(X)
    low, high = bounds(enclose(end, _PRECISION + _whole_bits(*bounds(enclose(end, _PRECISION)))))
    for halvings in range(6, _MAX_HALVINGS, 3):
        reach = fmpq(1, 2**halvings)
        near, far = (high, high + reach) if side > 0 else (low, low - reach)
        if ball_sign(_over(f, min(low, far), max(high, far))):
            return simplest_between(*sorted(((near + far) / 2, far)))
    raise Undecided("a function is too flat at the end of a span")


def _nonzero_point(f: Real, low: Rational, high: Rational) -> Rational:
    for share in _CUTS:
        point = low + (high - low) * share / 16
        if ball_sign(_over(f, point, point)):
            return point
    raise Undecided("a function is too flat to isolate its zeros")


def _roots(f: Real, start: Rational, end: Rational) -> Iterator[Real]:
    """The zeros of `f` between two rationals at which it is not zero, in order."""
    enclosure = _enclosure(f)
    pending = [(start, end, -_whole_bits(start, end))] if start < end else []
    for _ in range(_MAX_STEPS):
        if not pending:
            return
        low, high, halvings = pending.pop()
        has_no_zero, is_monotone = enclosure(low, high)
        if has_no_zero:
            continue
        if is_monotone:
            if len({_sign_at(f, low), _sign_at(f, high)}) > 1:
                yield _named(f, low, high)
        elif halvings < _MAX_HALVINGS:
            middle = _nonzero_point(f, low, high)
            pending += [(middle, high, halvings + 1), (low, middle, halvings + 1)]
        else:
            break
    raise Undecided("the zeros of a function could not be isolated")


def _enclosure(f: Real) -> Callable[[Rational, Rational], tuple[bool, bool]]:
    """A test of an interval, which tells whether balls show that `f` has no zero on it, and whether they show
    that `f` is monotone on it.
    """
    slope = f.derivative(X)
    curvature = slope.derivative(X)
    chain_rule = Slopes(f, X, _PRECISION) if f.analytic_where() else None

    def test(low: Rational, high: Rational) -> tuple[bool, bool]:
        if ball_sign(_over(f, low, high)):
            return True, False
        if chain_rule is not None:
            values, slopes = chain_rule.over(low, high)
            # Taylor's theorem, below, holds only where f is analytic.
            if ball_sign(values) or ball_sign(slopes) or not slopes.is_finite():
                return bool(ball_sign(values)), bool(ball_sign(slopes))
        middle = (low + high) / 2
        with working_precision(_PRECISION):
            radius = arb(0, (high - low) / 2)
            slopes = _over(slope, middle, middle) + _over(curvature, low, high) * radius
            values = _over(f, middle, middle) + slopes * radius
        if ball_sign(values):
            return True, False
        return False, bool(ball_sign(slopes) or ball_sign(_over(slope, low, high)))

    return test


def _sign_at(f: Real, point: Rational) -> int:
    return ball_sign(_over(f, point, point)) or sign(f.substitute({X: Real.of_rational(point)}))


def _named(f: Real, low: Rational, high: Rational) -> Real:
    """The one zero of `f` in a bracket, as a `Root` or a short fraction."""
    root = isolated_root(f, low, high)
    (atom,) = root.atoms
    assert isinstance(atom, Root)
    # A short fraction is a better name, if it is the root.
    near, far = atom.narrowed(64)
    guess = poly.rational(poly.fraction(near).limit_denominator(_MAX_GUESSED_DENOMINATOR))
    if near <= guess <= far and f.substitute({X: Real.of_rational(guess)}).is_zero_form:
        return Real.of_rational(guess)
    return root


def past_the_last_zero(function: Real, axis: Axis) -> Real | None:
    """A point of the axis beyond which the growth of its terms keeps the function from zero, or None if none
    is found. The function may have kinks.
    """
    if function.symbols != axis.symbol.symbols or any(b and b.symbols for b in (axis.low, axis.high)):
        return None
    f = function.substitute({axis.symbol: UNKNOWN})
    for point in axis.within(Real.of(2**window) for window in range(_MAX_WINDOWS)):
        if _keeps_its_sign(f, point.num[poly.UNIT]):
            return point
    return None


def _keeps_its_sign(f: Real, start: Rational) -> bool:
    """Whether, from `start` > 0 on, the fastest-growing terms outweigh all others together."""
    terms = growth(f, X)
    if terms is None:
        return False
    rate, degree = terms[0].rate, terms[0].degree
    for term in terms:
        if (sign(term.rate - rate), term.degree) > (0, degree):
            rate, degree = term.rate, term.degree
    with working_precision(_PRECISION):
        ratio = arb(0)
        for term in terms:
            size = enclose(term.bounded, _PRECISION)
            decay, excess = enclose(rate - term.rate, _PRECISION), term.degree - degree
            if excess > 0 and not decay * start > excess:
                return False
            if excess or sign(rate - term.rate):
                size *= arb(0).union((-decay * start).exp() * arb(start) ** excess)
            ratio += size
    return ball_sign(ratio) is not None
