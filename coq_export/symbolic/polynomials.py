"""Polynomials with rational coefficients, whose variables are terms (Polynomials.v)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, cached_property, reduce
from operator import attrgetter

from coq_export.symbolic.syntax import Node, add, divide, multiply, number, subtract

Monomial = tuple[Node, ...]
_rank = attrgetter("rank")


class Poly:
    def __init__(self, terms: Iterable[tuple[Monomial, Fraction]] = ()) -> None:
        summed: dict[Monomial, Fraction] = {}
        for monomial, q in terms:
            summed[monomial] = summed[monomial] + q if monomial in summed else q
        self.terms = {monomial: q for monomial, q in summed.items() if q}

    @staticmethod
    def of(q: Fraction | int) -> Poly:
        return Poly([((), Fraction(q))])

    @staticmethod
    def atom(a: Node) -> Poly:
        return Poly([((a,), Fraction(1))])

    @cached_property
    def _hash(self) -> int:
        return hash(frozenset((m, q.numerator, q.denominator) for m, q in self.terms.items()))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Poly) and self.terms == other.terms

    def __add__(self, other: Poly) -> Poly:
        return Poly([*self.terms.items(), *other.terms.items()])

    def __neg__(self) -> Poly:
        return Poly((m, -q) for m, q in self.terms.items())

    def __sub__(self, other: Poly) -> Poly:
        return self + -other

    def __mul__(self, other: Poly) -> Poly:
        return Poly(
            (tuple(sorted(m + n, key=_rank)) if m and n else m or n, q * r)
            for m, q in self.terms.items()
            for n, r in other.terms.items()
        )

    @cached_property
    def atoms(self) -> dict[Node, None]:
        """Its variables, as a set that keeps the order in which they first occur."""
        return dict.fromkeys(a for monomial in self.terms for a in monomial)

    @property
    def rational(self) -> Fraction | None:
        return None if self.atoms else self.terms.get((), Fraction(0))

    def coefficients(self, x: Node) -> list[Poly]:
        """Its coefficients as a polynomial in x, from the lowest power up."""
        powers: dict[int, list[tuple[Monomial, Fraction]]] = {}
        for monomial, q in self.terms.items():
            powers.setdefault(monomial.count(x), []).append((tuple(a for a in monomial if a is not x), q))
        return [Poly(powers.get(n, ())) for n in range(max(powers, default=-1) + 1)]

    def substitute(self, x: Node, q: Poly) -> Poly:
        return compose(self.coefficients(x), q) if x in self.atoms else self

    def term(self) -> Node:
        """A term that expands to this."""
        total = None
        for monomial, q in self.terms.items():
            size = q if total is None else abs(q)
            factors = [number(size.numerator)] * (size.numerator != 1 or not monomial) + [*monomial]
            top = reduce(multiply, factors)
            part = top if q.denominator == 1 else divide(top, number(q.denominator))
            total = part if total is None else (add if q > 0 else subtract)(total, part)
        return total or number(0)


ZERO, ONE = Poly(), Poly.of(1)


def compose(coefficients: Sequence[Poly], q: Poly) -> Poly:
    """The polynomial with these coefficients, lowest first, evaluated at q."""
    return reduce(lambda rest, c: c + q * rest, reversed(coefficients), ZERO)


@cache
def expand(e: Node) -> Poly:
    """A term as a polynomial. Each subterm that is no polynomial operation becomes an atom."""
    match e:
        case Node("Num", (n,)):
            return Poly.of(n)
        case Node("Add", (a, b)):
            return expand(a) + expand(b)
        case Node("Mul", (a, b)):
            return expand(a) * expand(b)
        case Node("Apply", ("Neg", a)):
            return -expand(a)
        case Node("Apply", (int(n), a)):
            return reduce(Poly.__mul__, [expand(a)] * n, ONE)
        case Node("Apply", ("Inv", a)) if (q := expand(a).rational) is not None:
            return Poly.of(1 / q if q else 0)
    return Poly.atom(e)
