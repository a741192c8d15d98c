"""The sign of a real without symbols: by balls, then by identities and by eliminating radicals and roots.

The method is complete for algebraic numbers, up to the bounds below. For others it is sound, or undecided.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import lcm

from semantics import memo
from semantics.errors import Undecided
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.balls import ball_sign, enclose
from semantics.reals.numbers.polynomials import Exponent, Poly
from semantics.reals.numbers.real import Compound, Real, Undefined, polynomial

_MAX_RADICAL_DEGREE = 256
"""The degree of a radical that is eliminated by polynomial gcds, whose cost grows at least with the square of
the degree. The value is a judgement. Above it, a sign that no ball shows is undecided.
"""
_QUICK_PRECISIONS = (64, 512, 4096)
"""Bits of the balls that come before exact methods. They stop early, since every hidden zero pays for all of
them, and nothing is lost: longer ones follow.
"""
_LONG_PRECISION = 1 << 15
"""Bits of the ball that is tried when exact methods fail or would be slow: about 10,000 digits."""
_LONGEST_PRECISION = 1 << 19
"""Bits of a last ball, if the atoms are cheap to enclose. It exceeds `MAX_DIGITS`, so that the longest
constant can be told from, say, π. After it the sign is undecided.
"""
_ROOT_PRECISIONS = tuple(1 << k for k in range(6, 21))
"""Bits of the balls in `_sign_at_root`. Some precision always suffices there, so the last, a million bits,
only bounds the time. After it the sign is undecided.
"""


def sign(x: Real) -> int:
    """-1, 0 or 1, for a real without symbols. May raise `Undecided`."""
    if x.known_sign[0] != memo.question:
        if x.den is None:
            found = _polynomial_sign(x)
        elif below := sign(x.denominator):
            found = sign(x.numerator) * below
        else:
            raise Undefined("division by zero")
        x.known_sign = memo.question, found
    return x.known_sign[1]


def sign_of_sum(first: int, second: int, of_squares: Callable[[], int]) -> int:
    """The sign of u + v, from the signs of u and v and, only if those are opposite, that of u² - v².

    This is how a square root is eliminated: for a + b·√r, the last is the sign of a² - b²·r.
    """
    return (first or second) if first * second >= 0 else first * of_squares()


def _polynomial_sign(x: Real) -> int:
    if not x.num:
        return 0
    if len(x.num) == 1:
        ((term, coefficient),) = x.num.items()
        if all(atom.positive for atom, _ in term.powers):
            return 1 if coefficient > 0 else -1
    assert not x.symbols, "only a region knows the sign of what has symbols"
    if found := _ball_sign(x, *_QUICK_PRECISIONS):
        return found
    try:
        return _algebraic_sign(x)
    except Undecided:
        if found := _ball_sign(x, _LONG_PRECISION, _LONGEST_PRECISION if _is_cheap(x) else _LONG_PRECISION):
            return found
        raise


def _is_cheap(x: Real) -> bool:
    """Whether each atom is a function of a rational, so that a very long ball around it is affordable."""
    from semantics.reals.numbers.algebraic import Root

    return all(
        isinstance(a, Compound) and a.argument.is_rational and not isinstance(a, Root) for a in x.atoms
    )


def _ball_sign(x: Real, *precisions: int) -> int | None:
    return next(filter(None, (ball_sign(enclose(x, precision)) for precision in precisions)), None)


def _algebraic_sign(x: Real) -> int:
    """The sign of `x` by an identity, or by eliminating its outermost radical or root of a polynomial."""
    from semantics.reals.numbers.algebraic import Root
    from semantics.reals.numbers.identities import sign_by_identity

    if (found := sign_by_identity(x)) is not None:
        return found
    compounds = (a for a in x.atoms if isinstance(a, Compound))
    algebraic = [a for a in compounds if a.is_radical or (isinstance(a, Root) and a.coefficients)]
    if not algebraic:
        raise Undecided(f"cannot tell whether {str(x)[:200]} is zero")
    top = max(algebraic, key=lambda atom: atom.rank)
    groups = poly.collect(x.num, top)
    degree = lcm(*(exponent.denominator for exponent in groups))
    if degree == 2:
        a = Real(groups.get(0, {}))
        b = Real(next(p for exponent, p in groups.items() if exponent))
        return sign_of_sum(sign(a), sign(b), lambda: sign(a * a - b * b * top.argument))
    # Elimination in a higher degree costs more than a very long ball.
    if found := _ball_sign(x, _LONG_PRECISION):
        return found
    if degree > _MAX_RADICAL_DEGREE:
        raise Undecided(f"a radical of degree {degree} is too high to eliminate")
    if isinstance(top, Root):
        assert top.coefficients is not None
        defining, generator = top.coefficients, Real.of_atom(top)
    else:
        defining = [-top.argument, *[Real.of(0)] * (degree - 1), Real.of(1)]
        generator = Real.of_atom(top, Fraction(1, degree))
    return _sign_at_root(x, _dense(groups, degree), defining, generator)


def _dense(groups: dict[Exponent, Poly], degree: int) -> list[Real]:
    by_power = {int(exponent * degree): p for exponent, p in groups.items()}
    return [Real(by_power.get(power, {})) for power in range(max(by_power) + 1)]


def _sign_at_root(x: Real, coefficients: list[Real], defining: list[Real], generator: Real) -> int:
    """The sign of x = P(g), where P has the `coefficients`, g is the `generator`, and M(g) = 0 is `defining`.

    x is zero just if g is a root of gcd(P, M). With M made square-free, g is a root of the gcd or of its
    cofactor and not of both, so that one of the two balls must come to exclude zero.
    """
    slope = [c * power for power, c in enumerate(defining)][1:]
    defining = _divide(defining, _gcd(defining, slope))[0]
    cofactor = polynomial(_divide(defining, _gcd(defining, coefficients))[0], generator)
    for precision in _ROOT_PRECISIONS:
        if found := _ball_sign(x, precision):
            return found
        if _ball_sign(cofactor, precision):
            return 0
    raise Undecided("an algebraic number is too close to zero to tell its sign")


def _trimmed(coefficients: list[Real]) -> list[Real]:
    while coefficients and sign(coefficients[-1]) == 0:
        coefficients = coefficients[:-1]
    return coefficients


def _divide(a: list[Real], b: list[Real]) -> tuple[list[Real], list[Real]]:
    """The quotient and the remainder of two polynomials, all as coefficients from the constant term up."""
    quotient, rest = [], list(a)
    while len(rest) >= len(b):
        quotient.append(rest.pop() / b[-1])
        for i, c in enumerate(b[:-1], len(rest) - len(b) + 1):
            rest[i] -= c * quotient[-1]
    return quotient[::-1], _trimmed(rest)


def _gcd(a: list[Real], b: list[Real]) -> list[Real]:
    a, b = _trimmed(a), _trimmed(b)
    while b:
        a, b = b, _divide(a, b)[1]
    return a
