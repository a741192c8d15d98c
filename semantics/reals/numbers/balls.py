"""Enclosures by ball arithmetic. A ball can show that a real is not zero, never that it is."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from flint import arb, ctx, fmpq

from semantics.errors import Undecided
from semantics.memo import table
from semantics.reals.numbers.polynomials import Atom, Exponent, Poly, Rational, Symbol

if TYPE_CHECKING:
    from semantics.reals.numbers.real import Real

Ball = Any  # flint's arb. All six comparisons are False for one that straddles the other side.
Box = Mapping[Symbol, Ball]
"""A ball around the values of each symbol."""
ANYTHING = arb(0, "inf")
_PRECISION = 64
"""Bits of a ball, unless the caller asks for more: one machine word. Fewer bits only make a ball wider."""
_MAX_EXPONENT = 1 << 21
"""The exponent of the largest power of 2 that is written out as a rational, which then takes 256 KB. A ball
can hold exp(exp(100)), which memory cannot. What needs a larger number is undecided. A number below its
inverse is enclosed between two rationals around 0.
"""
_constants: dict[tuple[Atom, int], Ball] = table({})
"""The balls of atoms without symbols, by precision."""


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    before, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = before


def enclose(x: Real, precision: int = _PRECISION, box: Box | None = None) -> Ball:
    """A ball around all values of `x` with its symbols in `box`. Other symbols may have any value."""
    before, ctx.prec = ctx.prec, precision
    try:
        ball = _real(x, box or {}, {})
    finally:
        ctx.prec = before
    return ball if ball.is_finite() else ANYTHING


def ball_sign(ball: Ball) -> int | None:
    """The sign of all of a ball, or None if it holds zero."""
    return 1 if ball > 0 else -1 if ball < 0 else None


def exact(point: Ball) -> Rational:
    """The midpoint of a ball, as a rational; 0 if it is too small to write out."""
    if not point.is_finite() or magnitude(point) > _MAX_EXPONENT:
        raise Undecided("a number is too large to work with")
    mantissa, exponent = point.mid().man_exp()
    return fmpq(0) if magnitude(point) < -_MAX_EXPONENT else fmpq(mantissa) * fmpq(2) ** int(exponent)


def magnitude(point: Ball) -> int:
    """The number of binary digits before the point, of a finite ball's midpoint. Negative for small ones."""
    mantissa, exponent = point.mid().man_exp()
    return int(mantissa.bit_length() + exponent)


def bounds(ball: Ball) -> tuple[Rational, Rational]:
    """Rationals below and above all of a ball. Raises `Undecided` if there are none that can be written."""
    middle, radius = exact(ball), exact(ball.rad())
    if min(magnitude(ball), magnitude(ball.rad())) < -_MAX_EXPONENT:
        radius += fmpq(2) ** (1 - _MAX_EXPONENT)
    return middle - radius, middle + radius


def _real(x: Real, box: Box, seen: dict[Atom, Ball]) -> Ball:
    top = _poly(x.num, box, seen)
    return top if x.den is None else top / _poly(x.den, box, seen)


def _poly(p: Poly, box: Box, seen: dict[Atom, Ball]) -> Ball:
    total = arb(0)
    for term, coefficient in p.items():
        product = arb(coefficient)
        for atom, exponent in term.powers:
            base = _atom(atom, box, seen)
            product *= base if exponent == 1 else _power(base, exponent)
        total += product
    return total


def _atom(atom: Any, box: Box, seen: dict[Atom, Ball]) -> Ball:
    if isinstance(atom, Symbol):
        return box.get(atom, ANYTHING)
    cache: dict[Any, Ball] = seen if atom.symbols else _constants
    key = atom if atom.symbols else (atom, ctx.prec)
    if key not in cache:
        cache[key] = atom.apply(_real(atom.argument, box, seen))
    return cache[key]


def _power(base: Ball, exponent: Exponent) -> Ball:
    if exponent * 2 == 1:
        return base.sqrt()
    if exponent.denominator == 2:
        base, exponent = base.sqrt(), exponent.numerator
    if base > 0 or (base < 0 and exponent.denominator == 1):
        return base ** (exponent if isinstance(exponent, int) else fmpq(*exponent.as_integer_ratio()))
    # arb's own power is NaN for a ball that holds zero.
    if exponent < 0 or base < 0 or not base.is_finite():
        return arb("nan")
    if base.is_zero():
        return base
    top = base.abs_upper() ** fmpq(exponent.numerator, exponent.denominator)
    return top.union(-top if isinstance(exponent, int) and exponent % 2 else arb(0))
