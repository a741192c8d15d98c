"""Sparse polynomials over the rationals in atoms: symbols, radicals, exponentials and the like.

Products are reduced by what each atom knows of itself (√2·√2 = 2, sin·cos is a sum of sines), so most
equal numbers get the same form. Atoms may still be dependent: only `signs.py` says what is not zero.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any
from zlib import crc32

from flint import fmpq, fmpq_mpoly_ctx

from semantics.memo import memo
from semantics.reals.budget import spend

Rational = Any  # flint's fmpq
Exponent = int | Fraction
Rank = tuple[Any, ...]
_MAX_DEGREE = 2000
"""The degree of a polynomial that flint is asked to factor or cancel: exp(1/10^30) beside exp(1) would have
degree 10^30. It admits the highest power that `real.py` expands. Above it a form stays unfactored, but is
still exact.
"""


class Atom:
    """A variable of the polynomials: a `Symbol`, or a `Compound` such as √2 or exp(t). Atoms are interned.

    Their order (`rank`) shapes normal forms, and their hashes order sets. Both follow from how an atom is
    built, and never from when or where it was made: an answer must not depend on earlier questions. Constants
    come first, then atoms with symbols. In each group an atom follows those that it is built from.
    """

    positive = False
    """Whether the atom is known to be positive wherever it is defined."""
    is_radical = False
    """A radical has only exponents between 0 and 1: whole powers are powers of its radicand."""
    is_exponential = False
    """An exponential has any rational exponent, negative ones too. Other atoms have whole, positive ones."""

    def __init__(self, symbols: frozenset[Symbol], depth: int, rank: Rank, digest: int) -> None:
        self.symbols, self.depth, self._digest = symbols, depth, digest
        self.rank: Rank = (bool(symbols), depth, *rank)

    def __hash__(self) -> int:
        return self._digest

    def overflow(self, exponent: Exponent) -> tuple[Exponent, Poly] | None:
        """A smaller exponent and a factor that make up this power. None if it is in normal form."""
        return None

    def merge(self, other: Atom) -> Poly | None:
        """The product with another atom as a polynomial. None if the normal form keeps both factors."""
        return None


class Symbol(Atom):
    """Time, a parameter or an unknown."""

    def __init__(self, name: str) -> None:
        self._digest = crc32(name.encode())
        super().__init__(frozenset([self]), 0, (name != "t", name), self._digest)
        self.name = name

    def __repr__(self) -> str:
        return self.name


class Monomial:
    """A product of powers of atoms. It is interned and hashes by identity, for speed, so a set of monomials
    has no fixed order: sort them by `key`.
    """

    __slots__ = ("digest", "key", "powers", "symbols")

    def __init__(self, powers: tuple[tuple[Atom, Exponent], ...]) -> None:
        self.powers = powers
        self.digest = hash(powers)
        self.symbols: frozenset[Symbol] = frozenset().union(*(atom.symbols for atom, _ in powers))
        self.key = tuple((atom.rank, exponent) for atom, exponent in reversed(powers))


Poly = dict[Monomial, Rational]
"""The coefficient of each monomial. None of them is zero, so the zero polynomial is empty."""
_monomials: dict[tuple[tuple[Atom, Exponent], ...], Monomial] = {}


def monomial(powers: Iterable[tuple[Atom, Exponent]]) -> Monomial:
    """The interned product of these powers, which must be reduced and in the order of their atoms' ranks."""
    key = tuple((atom, e.numerator if e.denominator == 1 else e) for atom, e in powers if e)
    found = _monomials.get(key)
    if found is None:
        found = _monomials[key] = Monomial(key)
    return found


UNIT = monomial(())
ONE = fmpq(1)


def rational(value: int | Fraction) -> Rational:
    return fmpq(value.numerator, value.denominator)


def fraction(value: Rational) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def reduced(powers: Mapping[Atom, Exponent]) -> Poly:
    """The product of any powers, in normal form."""
    atoms = sorted((atom for atom, e in powers.items() if e), key=lambda atom: atom.rank)
    spend(len(atoms) ** 2)
    for atom in reversed(atoms):
        if (overflow := atom.overflow(powers[atom])) is not None:
            return multiply(reduced({**powers, atom: overflow[0]}), overflow[1])
    for first, second in itertools.combinations(atoms, 2):
        if (merged := first.merge(second)) is not None:
            return multiply(reduced({**powers, first: 0, second: 0}), merged)
    return {monomial((atom, powers[atom]) for atom in atoms): ONE}


@memo(1 << 17)
def _product(a: Monomial, b: Monomial) -> Monomial | Poly:
    powers = dict(a.powers)
    for atom, exponent in b.powers:
        powers[atom] = powers.get(atom, 0) + exponent
    result = reduced(powers)
    if len(result) == 1:
        ((only, coefficient),) = result.items()
        if coefficient == 1:
            return only
    return result


def add(a: Poly, b: Poly) -> Poly:
    if len(a) < len(b):
        a, b = b, a
    total = a.copy()
    for term, coefficient in b.items():
        if term not in total:
            total[term] = coefficient
        elif value := total[term] + coefficient:
            total[term] = value
        else:
            del total[term]
    return total


def scale(a: Poly, factor: Rational) -> Poly:
    return {term: coefficient * factor for term, coefficient in a.items()} if factor else {}


def multiply(a: Poly, b: Poly) -> Poly:
    if len(a) == 1 and UNIT in a:
        return scale(b, a[UNIT])
    if len(b) == 1 and UNIT in b:
        return scale(a, b[UNIT])
    spend(len(a) * len(b))
    total: Poly = {}
    for first, p in a.items():
        for second, q in b.items():
            product = _product(first, second)
            if isinstance(product, Monomial):
                total[product] = total[product] + p * q if product in total else p * q
            else:
                for term, r in product.items():
                    total[term] = total[term] + p * q * r if term in total else p * q * r
    return {term: coefficient for term, coefficient in total.items() if coefficient}


def power(a: Poly, exponent: int) -> Poly:
    if exponent <= 1:
        return a if exponent else {UNIT: ONE}
    half = power(a, exponent // 2)
    square = multiply(half, half)
    return multiply(square, a) if exponent % 2 else square


def atoms_of(a: Poly) -> set[Atom]:
    return {atom for term in a for atom, _ in term.powers}


def leading(a: Poly) -> Monomial:
    return max(a, key=lambda term: term.key)


def content(a: Poly) -> Rational:
    """The positive rational that leaves coprime integers when `a` is divided by it."""
    result = fmpq(0)
    for coefficient in a.values():
        result = result.gcd(coefficient)
    return result


def common_step(exponents: Iterable[Exponent]) -> Fraction:
    """The largest rational of which all the exponents are whole multiples."""
    found = list(exponents)
    return Fraction(gcd(*(e.numerator for e in found)), lcm(*(e.denominator for e in found)))


def collect(a: Poly, atom: Atom) -> dict[Exponent, Poly]:
    """The coefficient of each power of one atom."""
    groups: dict[Exponent, Poly] = {}
    for term, coefficient in a.items():
        exponent = next((e for other, e in term.powers if other is atom), 0)
        rest = monomial(p for p in term.powers if p[0] is not atom) if exponent else term
        groups.setdefault(exponent, {})[rest] = coefficient
    return groups


def separate(a: Poly, symbols: frozenset[Symbol]) -> dict[Monomial, Poly]:
    """`a` as a polynomial in the atoms that depend on `symbols`: the coefficient of each monomial."""
    groups: dict[Monomial, Poly] = {}
    for term, coefficient in a.items():
        inner, outer = _separated(term, term.symbols & symbols)
        groups.setdefault(inner, {})[outer] = coefficient
    return groups


@memo(1 << 16)
def _separated(term: Monomial, symbols: frozenset[Symbol]) -> tuple[Monomial, Monomial]:
    return (
        monomial(p for p in term.powers if p[0].symbols & symbols),
        monomial(p for p in term.powers if not p[0].symbols & symbols),
    )


def common_powers(a: Poly) -> dict[Atom, Exponent]:
    """The monomial that all terms share: each atom's least exponent in `a`, if that is not zero."""
    terms = [dict(term.powers) for term in a]
    least = {atom: min(term.get(atom, 0) for term in terms) for atom in atoms_of(a)}
    return {atom: exponent for atom, exponent in least.items() if exponent}


def without(a: Poly, powers: Mapping[Atom, Exponent]) -> Poly:
    """`a` divided by powers that all its terms have."""
    result: Poly = {}
    for term, coefficient in a.items():
        own = dict(term.powers)
        atoms = sorted(own.keys() | powers.keys(), key=lambda atom: atom.rank)
        result[monomial((atom, own.get(atom, 0) - powers.get(atom, 0)) for atom in atoms)] = coefficient
    return result


class _Ring:
    """flint's view of some polynomials: each atom, to its finest power, is an independent variable."""

    def __init__(self, polys: Sequence[Poly]) -> None:
        self.steps: dict[Atom, int] = {}
        powers = {p for poly in polys for term in poly for p in term.powers}
        for atom, exponent in powers:
            self.steps[atom] = lcm(self.steps.get(atom, 1), exponent.denominator)
        self.practical = all(e * self.steps[atom] <= _MAX_DEGREE for atom, e in powers)
        self.atoms = sorted(self.steps, key=lambda atom: atom.rank)
        self.context = fmpq_mpoly_ctx.get(("x", max(1, len(self.atoms))), "lex")

    def to_flint(self, a: Poly) -> Any:
        spend(len(a) * len(self.atoms) * 4)
        terms = {}
        for term, coefficient in a.items():
            own = dict(term.powers)
            terms[tuple(int(own.get(atom, 0) * self.steps[atom]) for atom in self.atoms)] = coefficient
        return self.context.from_dict(terms)

    def from_flint(self, a: Any) -> Poly:
        return {
            monomial(
                (atom, int(e) if self.steps[atom] == 1 else Fraction(int(e), self.steps[atom]))
                for atom, e in zip(self.atoms, exponents, strict=True)
            ): coefficient
            for exponents, coefficient in a.terms()
        }


def cancel(a: Poly, b: Poly) -> tuple[Poly, Poly]:
    """`a` and `b`, each divided by their greatest common divisor. Neither may have `common_powers`."""
    if len(a) == 1 or len(b) == 1:
        return a, b
    ring = _Ring([a, b])
    if not ring.practical:
        return a, b
    first, second = ring.to_flint(a), ring.to_flint(b)
    divisor = first.gcd(second)
    if divisor.is_one():
        return a, b
    return ring.from_flint(first / divisor), ring.from_flint(second / divisor)


def factor(a: Poly) -> tuple[Rational, dict[Atom, Exponent], list[tuple[Poly, int]]]:
    """`a` as a product: a rational, its `common_powers`, and primitive factors with their multiplicities."""
    common = common_powers(a)
    rest = without(a, common) if common else a
    if len(rest) == 1:
        return rest[UNIT], common, []
    ring = _Ring([rest])
    constant, factors = ONE, [(rest, 1)]
    if ring.practical:
        constant, found = ring.to_flint(rest).factor()
        factors = [(ring.from_flint(f), int(multiplicity)) for f, multiplicity in found]
    primitive = []
    for f, multiplicity in factors:
        unit = content(f) if f[leading(f)] > 0 else -content(f)
        constant *= unit**multiplicity
        primitive.append((scale(f, 1 / unit), multiplicity))
    return constant, common, primitive
