"""Exponentials, logarithms and trigonometry, each put in a normal form as it is applied.

A wave, here and elsewhere, is an atom that is a sine or a cosine.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product

from flint import arb, fmpq_poly, fmpz_poly

from semantics.errors import Undecided
from semantics.memo import memo
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.algebraic import real_roots
from semantics.reals.numbers.balls import Ball, enclose
from semantics.reals.numbers.polynomials import ONE, Atom, Exponent, Poly
from semantics.reals.numbers.radicals import HALF, Radical, power, prime_powers, sqrt
from semantics.reals.numbers.real import Compound, Real, Undefined, WeakSign, total
from semantics.reals.numbers.signs import sign

_MAX_MULTIPLE = 64
"""The largest n for which the sine and cosine of kπ/n, of n·asin(u) and of n·atan(u) are written as algebraic
expressions, whose degree grows with n. The value is a judgement. Beyond it they stay waves, so that a zero
among them is left to `identities.py`, and may be undecided.
"""
_MAX_TERMS_OF_AN_ANGLE = 4
"""Terms of an angle that is recovered from its expanded sine. Each one doubles the sums to try. The arcsine
of a longer angle's sine stays as it is written.
"""
_MAX_KNOWN_DENOMINATOR = 12
"""The denominator of a multiple of π that an arcsine or arctangent is recognised as. It admits the angles of
the usual tables, such as π/12, π/10 and π/8. Any other angle stays an atom.
"""
_STEPS_IN_PI = 120
"""An angle is rounded to a multiple of π/120 to find that candidate: 8, 10 and 12 all divide 120."""


class Pi(Compound):
    positive = True

    def apply(self, ball: Ball) -> Ball:
        return arb.pi()


class Exp(Compound):
    """Ball rational power of exp(argument), where the argument is a single term."""

    positive = True
    is_exponential = True

    def rebuilt(self, argument: Real, exponent: Exponent, weak_sign: WeakSign | None) -> Real:
        return exp(argument * Fraction(exponent))

    def slope(self, exponent: Exponent) -> Real:
        return Real.of_atom(self, exponent) * Fraction(exponent)

    def apply(self, ball: Ball) -> Ball:
        return ball.exp() if ball.is_finite() else arb("nan")


class Log(Compound):
    defined_at_edge = False

    def rebuilt(self, argument: Real, exponent: Exponent, weak_sign: WeakSign | None) -> Real:
        return log(argument, weak_sign) ** int(exponent)

    def slope(self, exponent: Exponent) -> Real:
        return Real.of_atom(self, exponent - 1) * exponent / self.argument

    def analytic_where(self) -> Real | None:
        return self.argument

    def apply(self, ball: Ball) -> Ball:
        return ball.log()


class Asin(Compound):
    def rebuilt(self, argument: Real, exponent: Exponent, weak_sign: WeakSign | None) -> Real:
        return asin(argument) ** int(exponent)

    def slope(self, exponent: Exponent) -> Real:
        return Real.of_atom(self, exponent - 1) * exponent / sqrt(1 - self.argument**2)

    def analytic_where(self) -> Real:
        return 1 - self.argument**2

    def apply(self, ball: Ball) -> Ball:
        if (angle := ball.asin()).is_finite():
            return angle
        # The ball reaches beyond the domain, though the argument does not.
        low, high = ball.lower(), ball.upper()
        below = low.asin() if -1 < low < 1 else -arb.pi() / 2
        return below.union(high.asin() if -1 < high < 1 else arb.pi() / 2)


class Atan(Compound):
    def rebuilt(self, argument: Real, exponent: Exponent, weak_sign: WeakSign | None) -> Real:
        return atan(argument) ** int(exponent)

    def slope(self, exponent: Exponent) -> Real:
        return Real.of_atom(self, exponent - 1) * exponent / (1 + self.argument**2)

    def apply(self, ball: Ball) -> Ball:
        return ball.atan() if ball.is_finite() else arb(0, arb.pi() / 2)


class Wave(Compound):
    """The sine or cosine of `multiple` times a single term. Products over one term become sums."""

    def __init__(self, is_sine: bool, unit: Real, multiple: Fraction) -> None:
        super().__init__(unit * multiple, unit, Real.of(is_sine))
        self.is_sine, self.unit, self.multiple = is_sine, unit.in_order(), multiple

    def overflow(self, exponent: Exponent) -> tuple[Exponent, Poly] | None:
        return (exponent - 2, self._times(self)) if exponent >= 2 else None

    def merge(self, other: Atom) -> Poly | None:
        return self._times(other) if isinstance(other, Wave) and other.unit == self.unit else None

    def _times(self, other: Wave) -> Poly:
        a, b, mixed = self.multiple, other.multiple, self.is_sine != other.is_sine
        of_sum = _wave(mixed, self.unit, a + b) * (-1 if self.is_sine and other.is_sine else 1)
        of_difference = _wave(mixed, self.unit, a - b if self.is_sine else b - a)
        return ((of_sum + of_difference) / 2).num

    def rebuilt(self, argument: Real, exponent: Exponent, weak_sign: WeakSign | None) -> Real:
        return sin(argument) if self.is_sine else cos(argument)

    def slope(self, exponent: Exponent) -> Real:
        return _wave(not self.is_sine, self.unit, self.multiple) * (1 if self.is_sine else -1)

    def apply(self, ball: Ball) -> Ball:
        return arb(0, 1) if not ball.is_finite() else ball.sin() if self.is_sine else ball.cos()


_exp, _log, _asin, _atan, _wave_atom = cache(Exp), cache(Log), cache(Asin), cache(Atan), cache(Wave)
PI = Real.of_new_atom(Pi(Real.of(0)))


def _terms(x: Real) -> Iterator[tuple[Real, Fraction, Atom | None]]:
    """Each term of `x` as a unit with leading coefficient 1, the rational that multiplies it, and the atom
    that the unit is, if it is a single atom.
    """
    for term, coefficient in x.num.items():
        alone = x.den is None and len(term.powers) == 1 and term.powers[0][1] == 1
        unit = Real({term: ONE}) / x.denominator
        ratio = unit.num[poly.leading(unit.num)]
        yield (
            unit / Real.of_rational(ratio),
            poly.fraction(coefficient * ratio),
            term.powers[0][0] if alone else None,
        )


def exp(x: Real) -> Real:
    result = Real.of(1)
    for unit, multiple, atom in _terms(x):
        if isinstance(atom, Log):
            result *= power(atom.argument, multiple)
        else:
            result *= Real.of_atom(_exp(unit), multiple)
    return result


def log(x: Real, weak_sign: WeakSign | None = None) -> Real:
    """The natural logarithm in normal form. `x` must be positive."""
    if x.is_zero_form or (not x.symbols and sign(x) <= 0):
        raise Undefined("the logarithm of a number that is not positive")
    if x.den is not None:
        side = sign(x.denominator) if not x.denominator.symbols else weak_sign and weak_sign(x.denominator)
        if side:
            return log(x.numerator * side, weak_sign) - log(x.denominator * side, weak_sign)
    content = poly.content(x.num)
    result = Real.of(0)
    for base, multiplicity in prime_powers(content):
        result += Real.of_atom(_log(Real.of(base))) * multiplicity
    rest = poly.scale(x.num, 1 / content)
    for atom, exponent in poly.common_powers(rest).items():
        if isinstance(atom, Exp):
            result += atom.argument * exponent
        elif isinstance(atom, Radical):
            result += log(atom.argument, weak_sign) * exponent
        elif atom.positive or (weak_sign and weak_sign(Real.of_atom(atom)) == 1):
            result += Real.of_atom(_log(Real.of_atom(atom))) * exponent
        else:
            continue
        rest = poly.without(rest, {atom: exponent})
    remainder = Real(rest, x.den)
    return result if remainder == Real.of(1) else result + Real.of_atom(_log(remainder))


def sin(x: Real) -> Real:
    return _cos_sin(x)[1]


def cos(x: Real) -> Real:
    return _cos_sin(x)[0]


def _wave(is_sine: bool, unit: Real, multiple: Fraction) -> Real:
    if not multiple:
        return Real.of(0 if is_sine else 1)
    value = Real.of_atom(_wave_atom(is_sine, unit, abs(multiple)))
    return -value if is_sine and multiple < 0 else value


CosSin = tuple[Real, Real]
"""The cosine and the sine of an angle."""


def _of_sum(a: CosSin, b: CosSin) -> CosSin:
    """The cosine and sine of the sum of two angles, from those of each."""
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def of_multiple(pair: CosSin, times: int) -> CosSin:
    """The cosine and sine of a whole multiple of an angle, from those of the angle."""
    result = Real.of(1), Real.of(0)
    for _ in range(abs(times)):
        result = _of_sum(result, pair)
    return result if times >= 0 else (result[0], -result[1])


def _cos_sin(x: Real) -> CosSin:
    result = Real.of(1), Real.of(0)
    for unit, multiple, atom in _terms(x):
        small = multiple.denominator <= 2 and abs(multiple) <= _MAX_MULTIPLE
        if isinstance(atom, Pi) and multiple.denominator <= _MAX_MULTIPLE:
            pair = cos_pi(multiple), cos_pi(HALF - multiple)
        elif isinstance(atom, Asin | Atan) and small:
            u = atom.argument
            c = sqrt(1 - u * u) if isinstance(atom, Asin) else 1 / sqrt(1 + u * u)
            s = u if isinstance(atom, Asin) else u * c
            if multiple.denominator == 2:
                c = sqrt((1 + c) / 2)
                s = s / (c * 2)
            pair = of_multiple((c, s), multiple.numerator)
        else:
            pair = _wave(False, unit, multiple), _wave(True, unit, multiple)
        result = _of_sum(result, pair)
    return result


@memo()
def cos_pi(multiple: Fraction) -> Real:
    """cos(multiple·π), which is algebraic."""
    multiple = abs((multiple + 1) % 2 - 1)
    if multiple >= HALF:
        return Real.of(0) if multiple == HALF else -cos_pi(1 - multiple)
    if multiple.denominator % 2 == 0:
        return sqrt((1 + cos_pi(multiple * 2)) / 2)
    n = (multiple / 2).denominator
    largest = real_roots(fmpq_poly(fmpz_poly.cos_minpoly(n)))[-1] / 2
    previous, current = largest, Real.of(1)
    for _ in range((multiple / 2).numerator):
        previous, current = current, largest * current * 2 - previous
    return current


def _known_angle(ball: Ball, sine: Real) -> Real | None:
    """A simple multiple of π whose sine is exactly `sine`, or None. `ball`, around the angle, only says which
    multiple to try.
    """
    turns = ball / arb.pi() * _STEPS_IN_PI
    if not turns.is_finite():
        return None
    multiple = Fraction(round(float(turns.mid())), _STEPS_IN_PI)
    if multiple.denominator > _MAX_KNOWN_DENOMINATOR or not enclose(sine - cos_pi(HALF - multiple)).contains(
        0
    ):
        return None
    try:
        return PI * multiple if sign(sine - cos_pi(HALF - multiple)) == 0 else None
    except Undecided:
        return None


def angle_of_sine(x: Real) -> Real | None:
    """An angle whose sine has just this form, if `x` is a sine or cosine that was multiplied out."""
    waves = sorted((atom for atom in x.atoms if isinstance(atom, Wave)), key=lambda atom: atom.rank)
    terms = list(dict.fromkeys(wave.argument for wave in waves))
    if x.den is not None or not 0 < len(terms) <= _MAX_TERMS_OF_AN_ANGLE:
        return None
    if len({wave.unit for wave in waves}) < len(terms):
        return None
    # What is left with all those terms at zero is the sine of the rest of the angle.
    rest = x
    for wave in reversed(waves):
        rest = Real(poly.collect(rest.num, wave).get(0, {})) if wave.is_sine else _with_one_for(rest, wave)
    if rest.symbols or (phase := _known_angle(enclose(rest).asin(), rest) if rest.num else rest) is None:
        return None
    for sides, offset in product(product((1, -1), repeat=len(terms)), (phase, PI - phase)):
        angle = total(term * side for term, side in zip(terms, sides, strict=True)) + offset
        if sin(angle) == x:
            return angle
    return None


def _with_one_for(x: Real, factor: Atom) -> Real:
    """`x` with 1 for an atom, at the top level only."""
    return total(map(Real, poly.collect(x.num, factor).values()))


def asin(x: Real) -> Real:
    """The arcsine in normal form. `x` must lie between -1 and 1."""
    if not x.symbols:
        if (inside := sign(1 - x * x)) < 0:
            raise Undefined("the arcsine of a number beyond 1")
        if (angle := PI * sign(x) / 2 if inside == 0 else _known_angle(enclose(x).asin(), x)) is not None:
            return angle
        if (angle := angle_of_sine(x)) is not None:
            n = (angle / PI + HALF).floor_estimate()
            n += (sign(angle - PI * (n + HALF)) > 0) - (sign(angle - PI * (n - HALF)) < 0)
            return (angle - PI * n) * (-1 if n % 2 else 1)
    return -asin(-x) if x.num[poly.leading(x.num)] < 0 else Real.of_atom(_asin(x))


def acos(x: Real) -> Real:
    return PI / 2 - asin(x)


def atan(x: Real) -> Real:
    if not x.symbols and (angle := _known_angle(enclose(x).atan(), x / sqrt(1 + x * x))) is not None:
        return angle
    return -atan(-x) if x.num[poly.leading(x.num)] < 0 else Real.of_atom(_atan(x))
