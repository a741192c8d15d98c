"""Exponents as whole multiples of a few units, so that exponentials become products of few atoms.

The units are the logarithms of primes, a fraction of each other constant that occurs, and on a piece a
multiple of the time since its start.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import reduce

from coq_export.symbolic.polynomials import ONE, Monomial, Poly, expand
from coq_export.symbolic.syntax import (
    TIME,
    Node,
    add,
    apply,
    argument_of,
    multiply,
    number,
    root_index,
    subtract,
)
from coq_export.translation.model import Phase

_LARGEST_MULTIPLE = 64
"""The largest multiple of a unit in an exponent. It becomes the degree of a polynomial that Coq expands.

A larger one is not written in units, so that goals which need it exactly may be left open.
"""
_LARGEST_PRIME_TRIED = 10_000
"""Trial division stops here, which fully factors any number below 10^8.

What is left counts as a prime. A relation between logarithms may then be missed, and a goal left open.
"""


def _factors(n: int) -> Counter[int]:
    found: Counter[int] = Counter()
    for d in range(2, _LARGEST_PRIME_TRIED):
        while n % d == 0:
            found[d], n = found[d] + 1, n // d
        if d * d > n:
            break
    return found + Counter([n] * (n > 1))


def logarithm(b: Poly) -> Poly | None:
    """The logarithm of a positive rational, in logarithms of primes, or of an exponential. Otherwise None."""
    if (q := b.rational) is None:
        inner = argument_of("Exp", b.term())
        return expand(inner) if inner else None
    if q <= 0:
        return None
    powers = _factors(q.numerator)
    powers.subtract(_factors(q.denominator))
    return Poly(((apply("Log", number(p)),), Fraction(n)) for p, n in powers.items())


def _cancelled(monomial: Monomial) -> Monomial:
    for x in monomial:
        if (inverse := apply("Inv", x)) in monomial:
            return _cancelled(tuple((Counter(monomial) - Counter([x, inverse])).elements()))
    return monomial


def _normal(p: Poly) -> Poly:
    for x in p.atoms:
        if (b := argument_of("Log", x)) and (value := logarithm(expand(b))):
            p = p.substitute(x, value)
    return Poly((_cancelled(monomial), q) for monomial, q in p.terms.items())


def _common_unit(numbers: Iterable[Fraction]) -> Fraction:
    """The largest rational of which all are whole multiples."""
    pairs = [(q.numerator, q.denominator) for q in numbers if q] or [(1, 1)]
    return Fraction(math.gcd(*(n for n, _ in pairs)), math.lcm(*(d for _, d in pairs)))


def _ratio(p: Poly, unit: Poly) -> Fraction | None:
    monomial, q = next(iter(unit.terms.items()))
    ratio = p.terms.get(monomial, Fraction(0)) / q
    return ratio if p == unit * Poly.of(ratio) else None


def _rate(exponents: Sequence[Poly]) -> Poly | None:
    """A rate of which the slopes of these exponents may be multiples, with a negative first coefficient."""
    slopes = [line[1] for p in exponents if len(line := p.coefficients(TIME)) == 2]
    if not slopes:
        return None
    unit = _common_unit(_ratio(k, slopes[0]) or Fraction(0) for k in slopes)
    return slopes[0] * Poly.of(-unit if next(iter(slopes[0].terms.values())) > 0 else unit)


def _times(n: Fraction, unit: Node) -> Node | None:
    if n.denominator != 1 or abs(n) > _LARGEST_MULTIPLE:
        return None
    signed = unit if n > 0 else apply("Neg", unit)
    return signed if abs(n) == 1 else multiply(number(abs(n)), signed)


class Exponents:
    """The units for the exponentials and roots among the `atoms` of each phase.

    `times` are the ends of each phase: one for a joint, and one or two for a piece.
    """

    def __init__(self, atoms: Mapping[Phase, Sequence[Node]], times: Mapping[Phase, Sequence[Node]]) -> None:
        self.times = times
        found = {ph: [expand(a) for x in atoms[ph] if (a := argument_of("Exp", x))] for ph in atoms}
        self.rates = {phase: _rate(found[phase]) if phase.is_piece else None for phase in atoms}
        self.shares: dict[Monomial, list[Fraction]] = {}
        for phase, exponents in found.items():
            clock = self.clock(phase)
            for p in [*exponents, *([expand(clock)] if clock else [])]:
                for value in self.at_ends(p, phase):
                    for monomial, q in _normal(value).terms.items():
                        self.shares.setdefault(monomial, []).append(q)
        everything = dict.fromkeys(x for phase in atoms for x in atoms[phase])
        for x in (x for x in everything if x.head == "Power" and root_index(x)):
            self.shares.setdefault((apply("Log", x.arguments[0]),), []).append(Fraction(1, root_index(x)))
        for x in (x for x in everything if (b := argument_of("Sqrt", x)) and b.head == "Num"):
            for prime in map(number, _factors(x.arguments[1].arguments[0])):
                if self.finest_root(prime) > 1:
                    self.shares[apply("Log", prime),].append(Fraction(1, 2))

    def at_ends(self, p: Poly, phase: Phase) -> list[Poly]:
        return [p.substitute(TIME, expand(time)) for time in self.times[phase]]

    def clock(self, phase: Phase) -> Node | None:
        """The unit that varies with time, if a piece has one: its rate times the time since its start."""
        rate = self.rates[phase]
        return multiply(subtract(TIME, self.times[phase][0]), rate.term()) if rate else None

    def finest_root(self, base: Node) -> int:
        """The least n such that all powers of the base that occur are whole powers of its n-th root."""
        return _common_unit(self.shares.get((apply("Log", base),), [])).denominator

    def _unit(self, monomial: Monomial) -> tuple[Fraction, Node]:
        """The fraction of a monomial that is its unit, and that unit as a term which `exp_of` keeps whole."""
        if len(monomial) == 1 and (base := argument_of("Log", monomial[0])):
            n = self.finest_root(base)
            return Fraction(1, n), monomial[0] if n == 1 else multiply(apply("Inv", number(n)), monomial[0])
        q = _common_unit(self.shares.get(monomial, []))
        factor = Poly([(monomial, Fraction(1))]).term() if monomial else apply("Inv", ONE.term())
        return q, multiply(factor, number(q))

    def is_unit(self, exponent: Node) -> bool:
        terms = expand(exponent).terms
        return len(terms) == 1 and exponent is self._unit(next(iter(terms)))[1]

    def as_multiples(self, p: Poly, phase: Phase) -> Node | None:
        """A term for `exp_of` that is equal to p during the phase."""
        summands: list[Node | None] = []
        rate, clock, line = self.rates[phase], self.clock(phase), p.coefficients(TIME)
        if phase.is_piece and len(line) > 1:
            if not (rate and clock and len(line) == 2 and (n := _ratio(line[1], rate))):
                return None
            summands.append(_times(n, clock))
        for monomial, q in _normal(self.at_ends(p, phase)[0]).terms.items():
            whole = q.denominator == 1 and len(monomial) == 1 and argument_of("Log", monomial[0])
            size, unit = (Fraction(1), monomial[0]) if whole else self._unit(monomial)
            summands.append(_times(q / size, unit))
        known = [e for e in summands if e]
        return None if len(known) < len(summands) else reduce(add, known) if known else number(0)
