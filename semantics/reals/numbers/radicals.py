"""Rational powers. Squares leave the radical and nested radicals are undone where that is cheap."""

from __future__ import annotations

from fractions import Fraction
from functools import cache, lru_cache

from flint import fmpz

from semantics.memo import memo
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.balls import Ball
from semantics.reals.numbers.polynomials import Atom, Exponent, Poly, Rational
from semantics.reals.numbers.real import Compound, Real, Undefined, WeakSign
from semantics.reals.numbers.signs import sign

HALF = Fraction(1, 2)
_MAX_DENESTED_RADICALS = 4
"""Radicals in a radicand that is tested for being a square. The test recurses up to three times for each.
Past this bound or the next two, the root stays nested: `signs.py` still decides its sign, at a higher cost.
"""
_MAX_DENESTED_BITS = 1 << 15
"""Bits that the coefficients may reach in that test, where each radical doubles them: about 10,000 digits."""
_MAX_DENESTED_TERMS = 64
"""Terms of such a radicand, which the test squares. Four square roots of numbers give at most 16."""
_MAX_FACTORED_BITS = 90
"""Bits of an integer that is factored into primes: about 27 digits. Factoring much longer ones can take for
ever. A longer integer loses only its small primes, so equal radicals may get different forms.
"""
_SMALL_PRIME_BITS = 15
"""Bits of the primes that such an integer loses: the default of flint's `factor_smooth`."""


class Radical(Compound):
    """The powers, with exponents between 0 and 1, of a polynomial that is not negative: the radicand."""

    is_radical = True

    def __init__(self, argument: Real) -> None:
        super().__init__(argument)
        self.positive = not argument.symbols

    def overflow(self, exponent: Exponent) -> tuple[Exponent, Poly] | None:
        return (exponent % 1, poly.power(self.argument.num, exponent // 1)) if exponent >= 1 else None

    def rebuilt(self, argument: Real, exponent: Exponent, weak_sign: WeakSign | None) -> Real:
        return power(argument, Fraction(exponent), weak_sign)

    def slope(self, exponent: Exponent) -> Real:
        return Real.of_atom(self, exponent) * Fraction(exponent) / self.argument

    def analytic_where(self) -> Real:
        return self.argument

    def apply(self, ball: Ball) -> Ball:
        return ball if ball > 0 or ball < 0 else ball.nonnegative_part()


_radical = cache(Radical)


def sqrt(x: Real, weak_sign: WeakSign | None = None) -> Real:
    return power(x, HALF, weak_sign)


def power(x: Real, exponent: Fraction, weak_sign: WeakSign | None = None) -> Real:
    """`x` to a rational power, in normal form. For a fractional exponent `x` must not be negative."""
    if exponent.denominator == 1:
        return x**exponent.numerator
    if exponent < 0:
        return 1 / power(x, -exponent, weak_sign)
    if x.is_zero_form or not (x.symbols or sign(x)):
        return Real.of(0)
    if not x.symbols and sign(x) < 0:
        raise Undefined("a fractional power of a negative number")
    if exponent > 1:
        return x ** (exponent // 1) * power(x, exponent % 1, weak_sign)

    def known(y: Real) -> int | None:
        return (sign(y) or 1) if not y.symbols else weak_sign(y) if weak_sign else None

    if x.den is None:
        return _polynomial_power(x, exponent, known)
    den, n = x.denominator, exponent.denominator
    if side := known(den):
        top = x.numerator * side * (den * side) ** (n - 1)
        return power(top, exponent, weak_sign) / (den * side) ** exponent.numerator
    return power(x.numerator * den, exponent, weak_sign) / power(den * den, exponent, weak_sign)


def prime_powers(value: Rational) -> list[tuple[int, int]]:
    """The prime factors of a positive rational, with their exponents. A large factor may be composite."""
    return [*_integer_factors(int(value.p)), *((base, -e) for base, e in _integer_factors(int(value.q)))]


@lru_cache(maxsize=1 << 12)
def _integer_factors(n: int) -> tuple[tuple[int, int], ...]:
    found = []
    is_short = n.bit_length() <= _MAX_FACTORED_BITS
    for base, exponent in fmpz(n).factor() if is_short else fmpz(n).factor_smooth(_SMALL_PRIME_BITS, 0):
        while base.is_square():
            base, exponent = base.isqrt(), exponent * 2
        found.append((int(base), int(exponent)))
    return tuple(found)


def _rational_power(value: Rational, exponent: Fraction) -> Real:
    result = Real.of(1)
    for base, multiplicity in prime_powers(value):
        whole, part = divmod(multiplicity * exponent, 1)
        result *= Fraction(base) ** whole
        if part:
            result *= Real.of_atom(_radical(Real.of(base)), part)
    return result


def _polynomial_power(x: Real, exponent: Fraction, known: WeakSign) -> Real:
    """A power between 0 and 1 of `x`, which has no denominator. Factors of `known` sign leave the radical."""
    if exponent == HALF and (root := _denested(x)) is not None and (side := known(root)):
        return root * side
    constant, common, factors = poly.factor(x.num)
    outside = _rational_power(abs(constant), exponent)
    inside = Real.of(1 if constant > 0 else -1)
    rest = [(Real(f), multiplicity) for f, multiplicity in factors]
    signed = any(y.symbols for y, _ in rest) or any(
        a.symbols and not (a.is_radical or a.is_exponential) for a in common
    )
    for atom, e in common.items():
        # Where a radical is zero, the rest of the product may be negative and have no root.
        if isinstance(atom, Radical) and atom.symbols and signed and not known(atom.argument):
            inside *= Real.of_atom(atom, e)
        elif atom.is_radical or atom.is_exponential:
            outside *= Real.of_atom(atom, e * exponent)
        else:
            rest.append((Real.of_atom(atom), int(e)))
    for factor, multiplicity in rest:
        whole, part = divmod(multiplicity, exponent.denominator)
        if part > 1 and (side := known(factor)):
            outside *= power(factor * side, multiplicity * exponent)
            inside *= side**multiplicity
        elif whole and (side := known(factor)):
            outside *= (factor * side) ** (whole * exponent.numerator)
            inside *= factor**part * side ** (whole * exponent.denominator)
        else:
            inside *= factor**multiplicity
    if (x.symbols or inside.is_rational) and not inside.symbols and sign(inside) <= 0:
        # What is never positive has a root only where it is zero.
        return Real.of(0)
    return outside if inside.is_rational else outside * Real.of_atom(_radical(inside), exponent)


def around_square_root(x: Real, atom: Atom) -> tuple[Real, Real, Real] | None:
    """a, b and r such that the numerator of `x` is a + b·√r, if the atom is √r and is not in a or b."""
    groups = poly.collect(x.num, atom)
    if not isinstance(atom, Radical) or not {HALF} <= groups.keys() <= {0, HALF}:
        return None
    a, b = Real(groups.get(0, {})), Real(groups[HALF])
    return None if atom in a.nested_atoms | b.nested_atoms else (a, b, atom.argument)


def without_kinks(x: Real, weak_sign: WeakSign) -> Real:
    """`x` with each `abs(u)`, whose form is √(u²), replaced by u or -u if `weak_sign` tells which."""
    kinks = [atom for atom in x.nested_atoms if isinstance(atom, Radical) and atom.symbols and is_kink(atom)]
    return x.substitute({s: Real.of_atom(s) for atom in kinks for s in atom.symbols}, weak_sign)


def linear_in_kink(x: Real) -> tuple[Real, Real, Real] | None:
    """(a, b, u) if `x` is a + b·abs(u), for rational a and b and a polynomial u. Else None."""
    kink = next(iter(x.atoms), None)
    if x.den is not None or len(x.atoms) != 1 or not isinstance(kink, Radical):
        return None
    constant, factors = x.replace_atom(kink, Real.of(0)), kink.argument.factors()[1]
    if len(factors) != 1 or not (argument := factors[0][0]).atoms <= argument.symbols:
        return None
    factor = (x - constant) / power(argument * argument, Fraction(1, 2), None)
    return (constant, factor, argument) if factor.is_rational else None


@memo()
def is_kink(atom: Radical) -> bool:
    """Whether the radicand has a square in it, as that of `abs` has."""
    return any(times > 1 for _, times in atom.argument.factors()[1]) or _denested(atom.argument) is not None


def _denested(x: Real) -> Real | None:
    """Some y with y² = x, if x has radicals and y needs no deeper ones."""
    radicals = sum(isinstance(atom, Radical) for atom in x.atoms)
    if not 0 < radicals <= _MAX_DENESTED_RADICALS or not 1 < len(x.num) <= _MAX_DENESTED_TERMS:
        return None
    root = _square_root(x)
    return root if root is not None and root.den is None and root * root == x else None


def _square_root(x: Real) -> Real | None:
    """A candidate for a square root of `x` with no deeper radicals, or None. `_denested` checks it."""
    if x.is_zero_form:
        return x
    top = max((a for a in x.atoms if isinstance(a, Radical)), key=lambda a: a.rank, default=None)
    if top is None:
        constant, common, factors = poly.factor(x.num)
        if constant < 0 or any(m % 2 for _, m in factors) or any(e % 2 for e in common.values()):
            return None
        root = _rational_power(constant, HALF) * Real(poly.reduced({a: e // 2 for a, e in common.items()}))
        for factor, multiplicity in factors:
            root *= Real(factor) ** (multiplicity // 2)
        return root
    groups = poly.collect(x.num, top)
    if groups.keys() != {0, HALF} or len(x.atoms) > 2 * _MAX_DENESTED_RADICALS:
        return None
    if max(c.height_bits() for c in x.num.values()) << len(x.atoms) > _MAX_DENESTED_BITS:
        return None
    # If x = a + b is (u + v)², with the top radical in b and v alone, then a² - b² = (u² - v²)².
    a = Real(groups[0])
    b = x - a
    norm = a * a - b * b
    difference = _square_root(norm)
    if difference is None or difference.den is not None or top in difference.atoms:
        return None
    if not difference.atoms <= x.atoms | norm.atoms:
        return None
    for square in ((a + difference) / 2, (a - difference) / 2):
        if not square.is_zero_form and (u := _square_root(square)) is not None and (u.symbols or sign(u)):
            return u + b / (u * 2)
    return None
