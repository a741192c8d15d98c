"""Conditions, their three-valued truth on a branch, and the replay of refutations (Logic.v)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from coq_export.symbolic.cells import ANY, NOT_NULL, Between, Cell, Edge, Equals, signs_from, subset
from coq_export.symbolic.polynomials import Poly, expand
from coq_export.symbolic.syntax import Node, subtract


class Literal(NamedTuple):
    """A flag; or, with `signs`, that a term has one of them."""

    subject: Node
    signs: int | None = None
    positive: bool = True


class Junction(NamedTuple):
    is_and: bool
    parts: tuple[Condition, ...]


Condition = bool | Literal | Junction


def _joined(is_and: bool, parts: Iterable[Condition]) -> Condition:
    kept: list[Condition] = []
    for part in parts:
        if part is (not is_and):
            return part
        if part is not is_and:
            kept += part.parts if isinstance(part, Junction) and part.is_and == is_and else [part]
    return Junction(is_and, tuple(kept)) if len(kept) > 1 else kept[0] if kept else is_and


def every(parts: Iterable[Condition]) -> Condition:
    return _joined(True, parts)


def some(parts: Iterable[Condition]) -> Condition:
    return _joined(False, parts)


def both(*parts: Condition) -> Condition:
    return every(parts)


def either(*parts: Condition) -> Condition:
    return some(parts)


def negated(a: Condition) -> Condition:
    if isinstance(a, Junction):
        return Junction(not a.is_and, tuple(map(negated, a.parts)))
    return not a if isinstance(a, bool) else a._replace(positive=not a.positive)


def implies(a: Condition, b: Condition) -> Condition:
    return either(negated(a), b)


def iff(a: Condition, b: Condition) -> Condition:
    return both(implies(a, b), implies(b, a))


def sign(e: Node, signs: int) -> Condition:
    return Literal(e, signs) if expand(e).atoms else subset(Cell().signs(expand(e)), signs)


def literals(a: Condition) -> Iterator[Literal]:
    if isinstance(a, Junction):
        for part in a.parts:
            yield from literals(part)
    elif isinstance(a, Literal):
        yield a


def _settled(possible: int, signs: int) -> bool | None:
    return True if subset(possible, signs) else False if not possible & signs else None


@dataclass(frozen=True, eq=False)
class Branch:
    """What is known in one case of a refutation: a cell, flags, solved unknowns and assumed signs."""

    region: Cell
    flags: Mapping[Node, bool] = field(default_factory=dict)
    solved: tuple[tuple[Node, Poly], ...] = ()
    """The unknowns that have been solved for, oldest first, each with its value."""
    assumed: tuple[tuple[Poly, int], ...] = ()
    _truths: dict[tuple[Node, int], bool | None] = field(default_factory=dict, init=False)

    def simplified(self, e: Node) -> Poly:
        p = expand(e)
        for x, q in self.solved:
            p = p.substitute(x, q)
        return p

    def possible(self, p: Poly) -> int:
        inner = self.region.signs_if_described
        signs = inner(p)
        for k, known in self.assumed:
            signs = signs_from(inner, p, k, known, signs)
        return signs

    def _sign_truth(self, e: Node, signs: int) -> bool | None:
        if (e, signs) not in self._truths:
            p = self.simplified(e)
            answer = _settled(self.region.signs_if_described(p), signs)
            self._truths[e, signs] = _settled(self.possible(p), signs) if answer is None else answer
        return self._truths[e, signs]

    def residue(self, a: Condition) -> Condition:
        """A condition with each literal that this branch decides replaced by its truth value."""
        if isinstance(a, bool):
            return a
        if isinstance(a, Junction):
            return _joined(a.is_and, map(self.residue, a.parts))
        truth = self.flags.get(a.subject) if a.signs is None else self._sign_truth(a.subject, a.signs)
        return a if truth is None else truth == a.positive

    def _with_sign(self, e: Node, signs: int) -> Branch:
        return replace(self, assumed=(*self.assumed, (self.simplified(e), signs)))

    def cases(self, step: Node) -> list[Branch]:
        """The branches that a step opens. A step is a refutation's constructor, less its subtrees."""
        match step:
            case Node("Decide", (flag,)):
                return [replace(self, flags={**self.flags, flag: value}) for value in (True, False)]
            case Node("Split", (e, signs)):
                return [self._with_sign(e, signs), self._with_sign(e, ANY - signs)]
            case Node("Solve", (x, e)):
                q = self.simplified(e)
                assumed = tuple((k.substitute(x, q), signs) for k, signs in self.assumed)
                solved = replace(self, solved=(*self.solved, (x, q)), assumed=assumed)
                return [solved, self._with_sign(subtract(x, e), NOT_NULL)]
        x, at = step.arguments[0], Edge(expand(step.arguments[1]))
        whole = next(f for f in self.region.facts() if isinstance(f, Between) and f.subject is x)
        parts = whole._replace(high=at), Equals(x, at.at), whole._replace(low=at)
        return [replace(self, region=self.region.replaced(whole, part)) for part in parts]


def certain(cell: Cell, a: Condition) -> bool:
    """Whether the library sees, with no case split, that a condition holds all over a cell."""
    return Branch(cell).residue(a) is True


class Refutation(NamedTuple):
    """A tree of case splits. Each leaf names a premise that is false there, or a term that has no sign."""

    step: Node
    cases: tuple[Refutation, ...] = ()


def refutes(says: Callable[[Node], Condition], branch: Branch, refutation: Refutation) -> bool:
    """Whether a refutation closes a branch. `says` gives the condition of each premise."""
    match refutation.step:
        case Node("By", (premise,)):
            return branch.residue(says(premise)) is False
        case Node("Absurd", (e,)):
            return not branch.possible(branch.simplified(e))
    return all(
        refutes(says, *case) for case in zip(branch.cases(refutation.step), refutation.cases, strict=True)
    )
