"""Real roots with no closed form: of polynomials of any degree, and of other analytic functions."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cache, cmp_to_key
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly

from semantics.errors import Undecided
from semantics.memo import memo, table
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.balls import Ball, ball_sign, bounds, enclose, exact, working_precision
from semantics.reals.numbers.polynomials import Exponent, Poly, Rational
from semantics.reals.numbers.radicals import power, sqrt
from semantics.reals.numbers.real import Compound, Real, polynomial, symbol
from semantics.reals.numbers.signs import sign

UNKNOWN = symbol("the unknown of a root")
X = UNKNOWN.as_symbol()
_GUARD_BITS = 64
"""Bits beyond those asked for, with which a root is narrowed, to absorb the rounding in its function."""
_MAX_PRECISION_FACTOR = 64
"""How far that precision may grow where cancellation hides the sign of the function: six doublings, which is
a judgement. After them whatever needs the root is undecided.
"""
_SEPARATING_PRECISIONS = (64, 1024, 1 << 14)
"""Bits of the balls that may show a rational between two reals. If none does, their mean serves instead."""
_GUESS_PRECISION = 256
"""Bits of the ball from which a rational value is guessed: far more than the next bound needs."""
_MAX_GUESSED_DENOMINATOR = 10**6
"""The denominator of a guessed rational value: it admits decimals of six places. A guess is checked exactly,
and if it fails the real keeps its form.
"""


class Root(Compound):
    """The only zero of `function`, in `X`, from `low` to `high`.

    The function is analytic on that bracket, and its sign changes at the zero.
    """

    def __init__(self, function: Real, low: Rational, high: Rational) -> None:
        super().__init__(Real.of(0), function, Real.of_rational(low), Real.of_rational(high))
        self.function, self.low, self.high = function.in_order(), low, high
        self.coefficients = self.function.coefficients(X)

    def overflow(self, exponent: Exponent) -> tuple[Exponent, Poly] | None:
        known = self.coefficients
        if known is None or exponent < len(known) - 1 or not known[-1].is_rational:
            return None
        lower = polynomial(known[:-1], Real.of_atom(self)) / -known[-1]
        return exponent - len(known) + 1, lower.num

    def apply(self, ball: Ball) -> Ball:
        low, high = self.narrowed(ctx.prec)
        return arb(low).union(arb(high))

    def narrowed(self, bits: int) -> tuple[Rational, Rational]:
        """A bracket of relative width 2^-bits, by interval Newton steps, or else by halving."""
        low, high = _brackets.get(self, (self.low, self.high))
        slope = self.function.derivative(X)
        precision = bits + _GUARD_BITS
        while high - low > max(abs(low), abs(high), 1) / fmpq(2) ** bits:
            middle, width = (low + high) / 2, high - low
            with working_precision(precision):
                value = enclose(self.function, precision, {X: arb(middle)})
                step = arb(middle) - value / enclose(slope, precision, {X: arb(low).union(arb(high))})
            if step.is_finite():
                low, high = max(low, bounds(step)[0]), min(high, bounds(step)[1])
            if (side := ball_sign(value)) is not None:
                low, high = (
                    (max(low, middle), high) if side == _sign_below(self) else (low, min(high, middle))
                )
            elif high - low > width / 2:
                precision *= 2
                if precision > _MAX_PRECISION_FACTOR * (bits + _GUARD_BITS):
                    raise Undecided("a root could not be narrowed down")
        _brackets[self] = low, high
        return low, high


_root = cache(Root)
_brackets: dict[Root, tuple[Rational, Rational]] = table({})
_roots: dict[frozenset[poly.Monomial], list[Root]] = table({})
"""The roots that this question has named, by the terms of their functions. Each gets only one name."""


@memo()
def _sign_below(root: Root) -> int:
    return sign(root.function.substitute({X: Real.of_rational(root.low)}))


def _named_like(function: Real) -> list[Root]:
    return _roots.setdefault(frozenset(poly.separate(function.num, X.symbols)), [])


def recall_roots(reals: Iterable[Real]) -> None:
    """Registers the roots in reals of an earlier question, so that this one reuses their atoms and does not
    name the same roots again.
    """
    seen: set[poly.Atom] = set()
    pending = list(reals)
    while pending:
        for atom in sorted(pending.pop().atoms - seen, key=lambda atom: atom.rank):
            seen.add(atom)
            if isinstance(atom, Root) and atom not in (known := _named_like(atom.function)):
                known.append(atom)
            if isinstance(atom, Compound):
                pending.append(atom.function if isinstance(atom, Root) else atom.argument)


def proportional(f: Real, g: Real) -> bool:
    """Whether two polynomials in atoms are constant multiples of each other, as functions of `X`."""
    a, b = poly.separate(f.num, X.symbols), poly.separate(g.num, X.symbols)
    if a.keys() != b.keys():
        return False
    first = next(iter(a))
    p, q = Real(a[first]), Real(b[first])
    return bool(sign(p) and sign(q)) and not any(sign(Real(a[m]) * q - Real(b[m]) * p) for m in a)


def isolated_root(function: Real, low: Rational, high: Rational) -> Real:
    """The zero of `function`, in `X`, between two rationals, as an atom that is reused if it has one already.

    The function must have just one zero in the bracket, and opposite signs at its ends.
    """
    known = _named_like(function)
    for root in known:
        value = Real.of_atom(root)
        inside = sign(value - Real.of_rational(low)) > 0 > sign(value - Real.of_rational(high))
        if inside and proportional(function, root.function):
            return value
    known.append(_root(function.numerator, low, high))
    return Real.of_atom(known[-1])


def simplest_between(low: Rational, high: Rational) -> Rational:
    """A rational with few digits, strictly between two others."""
    if low < 0 < high:
        return fmpq(0)
    scale = 1
    while True:
        candidate = fmpq((low * scale).floor() + 1 if low >= 0 else (high * scale).ceil() - 1, scale)
        if low < candidate < high:
            return candidate
        scale = scale * 2 if scale < 1024 else scale * scale


def between(low: Real | None, high: Real | None) -> Real:
    """A simple real strictly between two bounds, where None is infinite."""
    if not any(bound and bound.symbols for bound in (low, high)):
        for precision in _SEPARATING_PRECISIONS:
            with suppress(Undecided):
                a = None if low is None else bounds(enclose(low, precision))[1]
                b = None if high is None else bounds(enclose(high, precision))[0]
                a, b = (min(b or 0, 0) - 2 if a is None else a), (max(a or 0, 0) + 2 if b is None else b)
                if a < b:
                    return Real.of_rational(simplest_between(a, b))
    return (low + high) / 2 if low and high else low + 1 if low else (high or Real.of(0)) - 1


def plainest(x: Real) -> Real:
    """`x` as a simple rational, if a `Root` in its form hides that it is one. Otherwise `x`."""
    if x.symbols or not any(isinstance(atom, Root) for atom in x.nested_atoms):
        return x
    with suppress(Undecided):
        near = poly.fraction(exact(enclose(x, _GUESS_PRECISION)))
        guess = Real.of(near.limit_denominator(_MAX_GUESSED_DENOMINATOR))
        return x if sign(x - guess) else guess
    return x


def _order(a: Real, b: Real) -> int:
    return sign(a - b)


def real_roots(irreducible: Any) -> list[Real]:
    """The real roots of an irreducible `fmpq_poly`, in increasing order, as radicals if those are simple."""
    coefficients = [Real.of_rational(c) for c in irreducible.coeffs()]
    if len(coefficients) == 2:
        return [-coefficients[0] / coefficients[1]]
    if len(coefficients) == 3:
        c, b, a = coefficients
        spread = (b * b - a * c * 4) / (a * a * 4)
        return [-b / (a * 2) + sqrt(spread) * side for side in (-1, 1)] if sign(spread) > 0 else []
    shift = -irreducible[irreducible.degree() - 1] / irreducible[irreducible.degree()] / irreducible.degree()
    inner, n = irreducible(fmpq_poly([shift, 1])).deflation()
    if n > 1 and inner.degree() <= 2:
        found: list[Real] = []
        for u in real_roots(inner):
            size = power(u * sign(u), Fraction(1, int(n)))
            found += [size * sign(u)] if n % 2 else [-size, size] if sign(u) > 0 else []
        return [root + Real.of_rational(shift) for root in sorted(found, key=cmp_to_key(_order))]
    # flint's balls are disjoint, and real roots get an imaginary part of exactly zero.
    balls = [root.real for root, _ in irreducible.complex_roots() if root.imag.is_zero()]
    edges = [bounds(ball) for ball in sorted(balls, key=exact)]
    function = polynomial(coefficients, UNKNOWN)
    roots = []
    for i, (low, high) in enumerate(edges):
        below = max(edges[i - 1][1], low - 1) if i else low - 1
        above = min(edges[i + 1][0], high + 1) if i + 1 < len(edges) else high + 1
        roots.append(isolated_root(function, simplest_between(below, low), simplest_between(high, above)))
    return roots
