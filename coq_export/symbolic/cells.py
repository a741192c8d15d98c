"""The signs that a polynomial can have on a cell (Signs.v, Cells.v). A set of signs is a bit mask."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import zip_longest
from typing import NamedTuple

from coq_export.symbolic.polynomials import ONE, ZERO, Poly, compose, expand
from coq_export.symbolic.syntax import Node

BELOW, NULL, ABOVE = 1, 2, 4
"""The bits for the signs -1, 0 and 1."""
NOT_ABOVE, NOT_NULL, NOT_BELOW, ANY = 3, 5, 6, 7
"""Their unions."""
SIGNS_FOR = {
    "Less": BELOW,
    "AtMost": NOT_ABOVE,
    "Equal": NULL,
    "Unequal": NOT_NULL,
    "AtLeast": NOT_BELOW,
    "Greater": ABOVE,
}
Inner = Callable[[Poly], int]
"""Gives the possible signs of a polynomial from which the atom in hand has been eliminated."""
_MAX_WORK = 300_000
"""Roughly the operations on short rationals that one sign may take. Beyond them it is `TooHard`.

A goal that needs that sign is left open. The value trades goals proved against the time that Coq takes, as
it repeats this work on far slower numbers.
"""


def subset(s: int, t: int) -> bool:
    return not s & ~t


def _signs(fall: object, vanish: object, rise: object) -> int:
    return BELOW * bool(fall) + NULL * bool(vanish) + ABOVE * bool(rise)


def _opposite(s: int) -> int:
    return _signs(s & ABOVE, s & NULL, s & BELOW)


def _may_cancel(s: int, t: int) -> bool:
    return bool(s & _opposite(t) & NOT_NULL)


def sign_sum(s: int, t: int) -> int:
    return (s | t) & NOT_NULL | NULL * bool(s & _opposite(t))


def sign_product(s: int, t: int) -> int:
    return _signs(_may_cancel(s, t), (s | t) & NULL, s & t & NOT_NULL)


def _by_norm(u: int, v: int, norm: int) -> int:
    """The signs of a sum, from those of its two terms and of the difference of their squares."""
    pairs = [(a, b) for a in (BELOW, NULL, ABOVE) for b in (BELOW, NULL, ABOVE) if a & u and b & v]
    found = (
        sign_sum(a, b) if a | b != NOT_NULL else norm if a == ABOVE else _opposite(norm) for a, b in pairs
    )
    return reduce(int.__or__, found, 0)


class Edge(NamedTuple):
    at: Poly
    closed: bool = False


class Equals(NamedTuple):
    subject: Node
    value: Poly


class Between(NamedTuple):
    subject: Node
    low: Edge | None = None
    high: Edge | None = None


class Inherent(NamedTuple):
    """A square root, a reciprocal or an absolute value, which is its own definition."""

    subject: Node


class Algebraic(NamedTuple):
    """A root of a polynomial, between two edges. `tail` has the n coefficients of its n-th power."""

    subject: Node
    tail: tuple[Poly, ...]
    low: Edge
    high: Edge


class Assumed(NamedTuple):
    """A polynomial has one of these signs. This is used for any polynomial in which the subject occurs."""

    subject: Node
    polynomial: Poly
    signs: int


Fact = Equals | Between | Inherent | Algebraic | Assumed


def _added(first: Sequence[Poly], second: Sequence[Poly]) -> list[Poly]:
    return [a + b for a, b in zip_longest(first, second, fillvalue=ZERO)]


def _times_linear(a: Poly, b: Poly, line: Sequence[Poly]) -> list[Poly]:
    return _added([a * k for k in line], [ZERO, *(b * k for k in line)])


def _moebius(a: Poly, b: Poly, c: Poly, d: Poly, line: Sequence[Poly]) -> tuple[list[Poly], list[Poly]]:
    """Puts (a + b w) / (c + d w) for the atom of a polynomial. Gives a numerator and a denominator in w."""
    top, bottom = [line[-1]], [ONE]
    for k in reversed(line[:-1]):
        bottom = _times_linear(c, d, bottom)
        top = _added([k * part for part in bottom], _times_linear(a, b, top))
    return top, bottom


def _on_ray(inner: Inner, line: Sequence[Poly]) -> int:
    """The signs of a polynomial for all w > 0: by Descartes' rule, or else by the discriminant."""
    signs = reduce(lambda rest, k: sign_sum(inner(k), rest), reversed(line), NULL)
    if len(line) == 3 and subset(NOT_NULL, signs) and subset(inner(line[2]), NOT_NULL):
        c, b, a = line
        signs &= sign_product(inner(a), sign_sum(NOT_BELOW, inner(Poly.of(4) * a * c - b * b)))
    return signs


def _between(inner: Inner, line: Sequence[Poly], low: Edge | None, high: Edge | None) -> int:
    def starting(a: Poly, b: Poly, d: Poly) -> int:
        return _on_ray(inner, _moebius(a, b, ONE, d, line)[0])

    if low and high:
        signs = starting(low.at, high.at, ONE)
    elif edge := low or high:
        signs = starting(edge.at, ONE if low else -ONE, ZERO)
    else:
        signs = inner(line[0]) | starting(ZERO, ONE, ZERO) | starting(ZERO, -ONE, ZERO)
    return reduce(int.__or__, (inner(compose(line, e.at)) for e in (low, high) if e and e.closed), signs)


def _with_radical(inner: Inner, line: Sequence[Poly], r: Poly) -> int:
    if inner(r) & BELOW:
        return ANY
    u, v = compose(line[::2], r), compose(line[1::2], r)
    first, second = inner(u), sign_product(inner(v), inner(r))
    if _may_cancel(first, second):
        return _by_norm(first, second, inner(u * u - v * v * r))
    return sign_sum(first, second)


def _with_quotient(inner: Inner, line: Sequence[Poly], r: Poly) -> int:
    if inner(r) & NULL:
        return ANY
    top, bottom = _moebius(ONE, ZERO, r, ZERO, line)
    return sign_product(inner(top[0]), inner(bottom[0]))


def _with_magnitude(inner: Inner, line: Sequence[Poly], r: Poly) -> int:
    signs = inner(r)
    values = [r] if subset(signs, NOT_BELOW) else [-r] if subset(signs, NOT_ABOVE) else [r, -r]
    return reduce(int.__or__, (inner(compose(line, value)) for value in values))


def _remainder(tail: Sequence[Poly], line: Sequence[Poly]) -> list[Poly]:
    rest: list[Poly] = []
    for k in reversed(line):
        rest = [k, *rest]
        if len(rest) > len(tail):
            rest = _added(rest[:-1], [rest[-1] * part for part in tail])
    return rest


def signs_from(inner: Inner, p: Poly, k: Poly, known: int, signs: int) -> int:
    """Narrows the `signs` of p, by writing it as a multiple of k, whose signs are `known`, plus a rest."""
    for monomial in (m for m in k.terms if m in p.terms):
        ratio = p.terms[monomial] / k.terms[monomial]
        signs &= sign_sum(known if ratio > 0 else _opposite(known), inner(p - Poly.of(ratio) * k))
    return signs


class TooHard(Exception):
    """Coq would take too long over a sign: each square root can triple the work."""


class _Work:
    """Counts the work for one sign, up to `_MAX_WORK`."""

    done = 0

    def add(self, amount: int) -> None:
        self.done += amount
        if self.done > _MAX_WORK:
            raise TooHard


class Cell:
    """A fact about one atom, over a cell that describes the atoms which the fact speaks of."""

    def __init__(self, fact: Fact | None = None, rest: Cell | None = None) -> None:
        self.fact, self.rest = fact, rest
        self.subjects: frozenset[Node] = rest.subjects | {fact.subject} if fact and rest else frozenset()
        self._known: dict[Poly, tuple[int, int]] = {}

    def facts(self) -> Iterator[Fact]:
        cell = self
        while cell.fact and cell.rest:
            yield cell.fact
            cell = cell.rest

    def replaced(self, old: Fact, new: Fact) -> Cell:
        assert self.fact and self.rest
        return Cell(new, self.rest) if self.fact is old else Cell(self.fact, self.rest.replaced(old, new))

    def inside(self, fact: Fact) -> Cell:
        """The cell below one of its facts, which describes the atoms that this fact speaks of."""
        assert self.rest
        return self.rest if self.fact is fact else self.rest.inside(fact)

    def describes(self, p: Poly) -> bool:
        return self.subjects.issuperset(p.atoms)

    def signs(self, p: Poly) -> int:
        """The signs that a polynomial may have on this cell. May raise `TooHard`."""
        return self._signs(p, _Work())

    def _signs(self, p: Poly, work: _Work) -> int:
        if (q := p.rational) is not None:
            return _signs(q < 0, q == 0, q > 0)
        cell = self
        while cell.fact and cell.rest and cell.fact.subject not in p.atoms:
            cell = cell.rest
        if p in cell._known:
            # Coq remembers nothing, and does this work again.
            work.add(cell._known[p][1])
        else:
            before = work.done
            cell._known[p] = cell._eliminated(p, work), work.done - before
        return cell._known[p][0]

    def signs_if_described(self, p: Poly) -> int:
        return self.signs(p) if self.describes(p) else ANY

    def _eliminated(self, p: Poly, work: _Work) -> int:
        if not (self.fact and self.rest):
            return ANY
        fact, inner = self.fact, partial(self.rest._signs, work=work)
        line = p.coefficients(fact.subject)
        bits = (q.numerator.bit_length() + q.denominator.bit_length() for q in p.terms.values())
        work.add((len(line) + len(p.terms)) * sum(1 + (n // 32) ** 2 for n in bits))
        if isinstance(fact, Equals):
            return inner(compose(line, fact.value))
        if isinstance(fact, Between):
            return _between(inner, line, fact.low, fact.high)
        if isinstance(fact, Algebraic):
            return _between(inner, _remainder(fact.tail, line), fact.low, fact.high)
        if isinstance(fact, Assumed):
            signs = inner(p)
            return signs if signs in (0, BELOW, NULL, ABOVE) else signs_from(inner, p, *fact[1:], signs)
        function, argument = fact.subject.arguments
        rules = {"Sqrt": _with_radical, "Inv": _with_quotient, "Abs": _with_magnitude}
        return rules[function](inner, line, expand(argument))
