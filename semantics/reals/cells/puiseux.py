"""Puiseux series: a function on one side of a point, in rational powers of the distance h and in log h.

Unlike a Taylor polynomial, such a series exists at a kink, at a pole and at the edge of a domain.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from semantics.errors import Undecided
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.elementary import PI, Asin, Atan, Exp, Log, asin, atan, exp, log
from semantics.reals.numbers.polynomials import Atom, Exponent, Poly, Symbol
from semantics.reals.numbers.radicals import HALF, Radical, power
from semantics.reals.numbers.real import Compound, Real, symbol

if TYPE_CHECKING:
    from semantics.reals.cells.regions import Region

_LOG = symbol("the logarithm of the distance from a point")
_Y = symbol("the argument of a function that is expanded")
_ZERO, _ONE = Real.of(0), Real.of(1)
_MAX_TAYLOR_TERMS = 24
"""Terms of an outer function's Taylor series: with h^(1/1000) put in there would be thousands. It exceeds the
highest order of `limits.py`, so whole powers of h never reach it. The terms that are left out go into the
error, which may leave a sign undecided.
"""


class TooShort(Undecided):
    """A series has no term left where one is needed. One of a higher order may have."""

    def __init__(self) -> None:
        super().__init__("a function is too flat next to a point")


class Series(NamedTuple):
    """The sum of coefficient·h^exponent, and a rest of at most h^error times some power of log h.

    The exponents are below `error`. A coefficient is a polynomial in log h, and may be a hidden zero.
    """

    terms: dict[Exponent, Real]
    error: Exponent

    @property
    def least(self) -> Exponent:
        return min(self.terms, default=self.error)


class Lead(NamedTuple):
    """The term that outweighs the others: coefficient · h^exponent · (log h)^logs. It is not zero."""

    exponent: Exponent
    logs: int
    coefficient: Real

    @property
    def size(self) -> tuple[Exponent, int]:
        """A key that is larger for the term that outweighs another. That of a constant is (0, 0)."""
        return -self.exponent, self.logs


class PuiseuxSeries:
    """Expands functions of `s` up to h^order, where `s` is point + side·h, or with no point -side/h.

    They must be defined for small h. May raise `TooShort`, `Undecided` and `Split`.
    """

    def __init__(self, s: Symbol, point: Real | None, side: int, region: Region, order: int) -> None:
        self.s, self.region, self.order = s, region, order
        terms: dict[Exponent, Real] = {0: point, 1: Real.of(side)} if point else {-1: Real.of(-side)}
        self._powers: dict[tuple[Atom, Exponent], Series] = {(s, 1): self._series(terms, order)}

    def of(self, x: Real) -> Series:
        top = self._polynomial(x.num)
        return top if x.den is None else self._product(top, self._power(self._polynomial(x.den), -1))

    def lead(self, x: Series) -> Lead | None:
        """The leading term of a series, or None if all the terms that are known are zero."""
        for exponent in sorted(x.terms):
            coefficients = x.terms[exponent].coefficients(_LOG.as_symbol()) or []
            for logs, coefficient in reversed(list(enumerate(coefficients))):
                if self.region.sign(coefficient):
                    return Lead(exponent, logs, coefficient)
        return None

    def _series(self, terms: dict[Exponent, Real], error: Exponent) -> Series:
        error = min(error, self.order)
        return Series({e: c for e, c in terms.items() if e < error and not c.is_zero_form}, error)

    def _constant(self, c: Real) -> Series:
        return self._series({0: c}, self.order)

    def _sum(self, a: Series, b: Series) -> Series:
        terms = a.terms | {e: a.terms.get(e, _ZERO) + c for e, c in b.terms.items()}
        return self._series(terms, min(a.error, b.error))

    def _product(self, a: Series, b: Series) -> Series:
        error = min(a.error + b.least, b.error + a.least, self.order)
        terms: dict[Exponent, Real] = {}
        for e, c in a.terms.items():
            for f, d in b.terms.items():
                if e + f < error:
                    terms[e + f] = terms.get(e + f, _ZERO) + c * d
        return self._series(terms, error)

    def _scaled(self, x: Series, factor: Real, exponent: Exponent = 0) -> Series:
        """The series `x` times factor·h^exponent."""
        return self._series({e + exponent: c * factor for e, c in x.terms.items()}, x.error + exponent)

    def _polynomial(self, p: Poly) -> Series:
        total = self._constant(_ZERO)
        for term, coefficient in poly.separate(p, self.s.symbols).items():
            product = self._constant(_ONE)
            for atom, exponent in term.powers:
                product = self._product(product, self._atom(atom, exponent))
            total = self._sum(total, self._scaled(product, Real(coefficient)))
        return total

    def _atom(self, atom: Atom, exponent: Exponent) -> Series:
        if (atom, exponent) not in self._powers:
            if isinstance(atom, Radical):
                found = self._power(self.of(atom.argument), exponent)
            elif isinstance(atom, Exp):
                found = self._exp(self.of(atom.argument * exponent))
            elif exponent > 1:
                half = exponent // 2
                found = self._product(self._atom(atom, half), self._atom(atom, exponent - half))
            else:
                assert isinstance(atom, Compound)
                found = self._function(atom, self.of(atom.argument))
            self._powers[atom, exponent] = found
        return self._powers[atom, exponent]

    def _function(self, atom: Compound, x: Series) -> Series:
        """The series of a logarithm, wave, arcsine or arctangent whose argument has the series `x`."""
        if isinstance(atom, Log):
            lead, rest = self._factored(x)
            outside = log(lead.coefficient, self.region.weak_sign) + _LOG * lead.exponent
            return self._sum(self._constant(outside), self._taylor(log(_Y), _ONE, rest))
        start = self._limit(x)
        if start is None and isinstance(atom, Atan):
            side = self.region.sign(self._factored(x)[0].coefficient)
            return self._sum(
                self._constant(PI * side / 2), self._taylor(-atan(_Y), _ZERO, self._power(x, -1))
            )
        if start is None:
            # A wave whose angle grows without bound has no series, but it is bounded.
            return Series({}, 0)
        if isinstance(atom, Asin) and not self.region.sign(1 - start * start):
            cosine = self._power(
                self._sum(self._constant(_ONE), self._scaled(self._product(x, x), -_ONE)), HALF
            )
            return self._taylor((PI / 2 - asin(_Y)) * self.region.sign(start), _ZERO, cosine)
        return self._taylor(atom.rebuilt(_Y, 1, None), start, x)

    def _exp(self, x: Series) -> Series:
        if (start := self._limit(x)) is not None:
            return self._taylor(exp(_Y), start, x)
        lead, _ = self._factored(x)
        if lead.exponent == 0 or self.region.sign(lead.coefficient) > 0:
            raise Undecided("an exponential has no series next to a point")
        return self._constant(_ZERO)

    def _power(self, x: Series, exponent: Exponent) -> Series:
        if exponent > 0 and self.lead(x) is None:
            return self._series({}, x.error * exponent)
        lead, rest = self._factored(x)
        outside = power(lead.coefficient, Fraction(exponent), self.region.weak_sign)
        inside = self._taylor(power(_Y, Fraction(exponent)), _ONE, rest)
        return self._scaled(inside, outside, lead.exponent * exponent)

    def _factored(self, x: Series) -> tuple[Lead, Series]:
        """The leading term, and the quotient by it, which tends to 1."""
        if (lead := self.lead(x)) is None:
            raise TooShort
        if lead.logs:
            raise Undecided("a function of a logarithm has no series next to a point")
        return lead, self._scaled(x, 1 / lead.coefficient, -lead.exponent)

    def _limit(self, x: Series) -> Real | None:
        """The limit of a series as h tends to 0, or None if it is infinite."""
        lead = self.lead(x)
        if lead is not None and lead.size > (0, 0):
            return None
        if x.error <= 0:
            raise TooShort
        return lead.coefficient if lead and lead.size == (0, 0) else _ZERO

    def _taylor(self, function: Real, start: Real, x: Series) -> Series:
        """The series of a function of `_Y`, analytic at `start`, of a series `x` that tends to `start`."""
        y = _Y.as_symbol()
        step = Series({e: c for e, c in x.terms.items() if e > 0}, x.error)
        total, raised = self._constant(_ZERO), self._constant(_ONE)
        for k in range(1, _MAX_TAYLOR_TERMS):
            total = self._sum(
                total, self._scaled(raised, function.substitute({y: start}, self.region.weak_sign))
            )
            raised, function = self._product(raised, step), function.derivative(y) / k
            if not raised.terms:
                break
        return self._sum(total, Series({}, raised.least))
