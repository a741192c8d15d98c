"""Enclosures of a function and its slope over an interval, by automatic differentiation on balls.

The form of a derivative may have lost a kink, and has its denominators multiplied out, which makes for wide
balls. The chain rule on balls has neither fault: the slope is finite only where the function is analytic.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import arb

from semantics.reals.budget import spend
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.balls import Ball, enclose, working_precision
from semantics.reals.numbers.polynomials import Atom, Exponent, Poly, Rational, Symbol
from semantics.reals.numbers.real import Compound, Real, symbol

_ARGUMENT = symbol("the argument of a function that is enclosed")


class Sloped(NamedTuple):
    """Balls around the values and around the slopes over an interval."""

    value: Ball
    slope: Ball


class Slopes:
    """Encloses the values and slopes, over intervals, of a function whose only symbol is `s`."""

    def __init__(self, function: Real, s: Symbol, precision: int) -> None:
        self._function, self._s, self._precision = function, s, precision
        self._outer: dict[tuple[Atom, Exponent], tuple[Real, Real]] = {}

    def over(self, low: Rational, high: Rational) -> Sloped:
        with working_precision(self._precision):
            return self._real(self._function, low, high, {})

    def _real(self, x: Real, low: Rational, high: Rational, seen: dict[Real, Sloped]) -> Sloped:
        if x not in seen:
            value, slope = self._polynomial(x.num, low, high, seen)
            if x.den is not None:
                below = self._real(x.denominator, low, high, seen)
                value, slope = value / below.value, (slope - value / below.value * below.slope) / below.value
            if slope.is_finite():
                middle = enclose(x, self._precision, {self._s: arb((low + high) / 2)})
                mean = middle + slope * arb(0, (high - low) / 2)
                value = mean if mean.rad() < value.rad() else value
            seen[x] = Sloped(value, slope)
        return seen[x]

    def _polynomial(self, p: Poly, low: Rational, high: Rational, seen: dict[Real, Sloped]) -> Sloped:
        spend(10 * len(p))
        total = Sloped(arb(0), arb(0))
        for term, coefficient in poly.separate(p, self._s.symbols).items():
            value, slope = enclose(Real(coefficient), self._precision), arb(0)
            for atom, exponent in term.powers:
                if isinstance(atom, Compound):
                    inner = self._real(atom.argument, low, high, seen)
                else:
                    inner = Sloped(arb(low).union(arb(high)), arb(1))
                box = {_ARGUMENT.as_symbol(): inner.value}
                own, rate = (enclose(f, self._precision, box) for f in self._outer_function(atom, exponent))
                value, slope = value * own, slope * own + value * rate * inner.slope
            total = Sloped(total.value + value, total.slope + slope)
        return total

    def _outer_function(self, atom: Atom, exponent: Exponent) -> tuple[Real, Real]:
        """A power of an atom as a function of its argument, and the derivative of that."""
        if (atom, exponent) not in self._outer:
            if isinstance(atom, Compound):
                f = atom.rebuilt(_ARGUMENT, exponent, None)
            else:
                f = _ARGUMENT ** int(exponent)
            self._outer[atom, exponent] = f, f.derivative(_ARGUMENT.as_symbol())
        return self._outer[atom, exponent]
