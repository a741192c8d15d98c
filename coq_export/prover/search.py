"""The search for a refutation: unit propagation and case splits, keeping only the steps that mattered."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product

from coq_export.prover.logic import Branch, Condition, Junction, Literal, Refutation, literals, refutes
from coq_export.symbolic.cells import ANY, NOT_NULL, NULL, Between, Cell, TooHard, subset
from coq_export.symbolic.polynomials import ONE, Poly, expand
from coq_export.symbolic.syntax import Node, node

Open = list[tuple[Node, Condition]]
"""The premises that are not yet true, each with what is left of it."""

_MOST_STEPS = 4000
"""Branches that one search visits, before its goal is left open.

Their number can be exponential in the unknowns. The value trades goals proved against the time of an export,
in which each goal that cannot be proved may use them all.
"""
_DEEPEST = 200
"""Nested steps in one refutation, before its goal is left open.

It ends a branch that goes on splitting and never closes. The search and the replay recurse once for each
step, so the value trades their depth against programs with many flags and unknowns.
"""
_MOST_CUTS = 8
"""Cuts of intervals along one branch. After them it splits on signs instead, and may leave the goal open.

Halving never ends where a polynomial touches zero at an irrational point, and each cut opens three cases.
"""


class _Stuck(Exception):
    """A branch cannot be closed, or the search has had its share of work."""


def refute(cell: Cell, *rounds: Iterable[tuple[Node, Condition]]) -> Refutation | None:
    """A refutation of some premises on a cell, or None if none is found.

    It works outwards from the first premise. A later round of premises is used only on the branches that the
    earlier rounds leave open.
    """
    search = _Search(cell, rounds)
    try:
        found = search.close(Branch(cell), [], 0, 0, 0)
        return found if search.refutes(Branch(cell), found) else None
    except (_Stuck, TooHard):
        return None


def _units(a: Condition) -> Sequence[Literal]:
    if isinstance(a, Junction):
        return [part for part in a.parts if isinstance(part, Literal)] if a.is_and else ()
    return [a] if isinstance(a, Literal) else ()


class _Search:
    def __init__(self, cell: Cell, rounds: Sequence[Iterable[tuple[Node, Condition]]]) -> None:
        self.root, self.rounds = Branch(cell), rounds
        self.says: dict[Node, Condition] = {}
        self.opened: list[Open] = []
        self.steps = 0

    def refutes(self, branch: Branch, refutation: Refutation) -> bool:
        return refutes(self.says.__getitem__, branch, refutation)

    def _round(self, index: int) -> Open:
        if index == len(self.opened):
            found: Open = []
            for premise, condition in self.rounds[index]:
                self.says[premise] = condition
                found.append((premise, self.root.residue(condition)))
                if found[-1][1] is False:
                    break
            self.opened.append(found)
        return self.opened[index]

    def _unknowns(self, branch: Branch, a: Condition) -> set[Node]:
        found: set[Node] = set()
        for subject, signs, _ in literals(a):
            if signs is None:
                found.add(subject.arguments[0] if subject.head == "Defined" else subject)
            else:
                found.update(expand(subject).atoms.keys() - branch.region.subjects)
        return found

    def _by_relevance(self, branch: Branch, premises: Open) -> Open:
        """The premises in breadth-first order from the first one, where neighbours share an unknown."""
        unknowns = [self._unknowns(branch, a) for _, a in premises]
        users: dict[Node, list[int]] = {}
        for index, found in enumerate(unknowns):
            for x in found:
                users.setdefault(x, []).append(index)
        order = dict.fromkeys([0] if premises else [])
        frontier = list(order)
        while frontier:
            near = {i for j in frontier for x in unknowns[j] for i in users.pop(x, ())}
            frontier = sorted(near - order.keys())
            order.update(dict.fromkeys(frontier))
        return [premises[i] for i in {**order, **dict.fromkeys(range(len(premises)))}]

    def close(self, branch: Branch, premises: Open, rounds: int, depth: int, cuts: int) -> Refutation:
        """Refutes a branch, or raises `_Stuck`. The numbers count the rounds, steps and cuts so far."""
        self.steps += 1
        if self.steps > _MOST_STEPS or depth > _DEEPEST:
            raise _Stuck
        for k, _ in branch.assumed:
            if not branch.possible(k):
                return Refutation(node("Absurd", k.term()))
        left: Open = []
        for premise, condition in premises:
            if (rest := branch.residue(condition)) is False:
                return Refutation(node("By", premise))
            if rest is not True:
                left.append((premise, rest))
        step = self._next_step(branch, left, cuts)
        if step is None:
            if rounds == len(self.rounds):
                raise _Stuck
            more = [entry for entry in left + self._round(rounds) if entry[1] is not True]
            return self.close(
                branch, more if rounds else self._by_relevance(branch, more), rounds + 1, depth, cuts
            )
        closed = []
        for case in branch.cases(step):
            closed.append(self.close(case, left, rounds, depth + 1, cuts + (step.head == "Cut")))
            # If this did not need the step, the other cases do not either.
            if self.refutes(branch, closed[-1]):
                return closed[-1]
        return Refutation(step, tuple(closed))

    def _next_step(self, branch: Branch, premises: Open, cuts: int) -> Node | None:
        for k, _ in branch.assumed:
            if branch.possible(k) == NULL and (step := _solution(branch, k)):
                return step
        units = [unit for _, a in premises for unit in _units(a)]
        if step := next(filter(None, (_assignment(branch, unit) for unit in units)), None):
            return step
        if not (pending := units or [*literals(premises[0][1] if premises else True)]):
            return None
        first = pending[0]
        if step := _assignment(branch, first):
            return step
        if cuts < _MOST_CUTS and branch.region.describes(branch.simplified(first.subject)):
            open_signs = [branch.simplified(x.subject) for x in pending if x.signs is not None]
            if step := next(_cuts(branch.region, open_signs), None):
                return step
        assert first.signs is not None
        signs = first.signs if first.positive else ANY - first.signs
        return node("Split", branch.simplified(first.subject).term(), signs)


def _solution(branch: Branch, p: Poly) -> Node | None:
    """A step that solves p = 0 for an unknown."""
    for x in p.atoms:
        if x not in branch.region.subjects:
            rest, *higher = p.coefficients(x)
            if len(higher) == 1 and (k := higher[0].rational):
                return node("Solve", x, (rest * Poly.of(-1 / k)).term())
    return None


def _assignment(branch: Branch, literal: Literal) -> Node | None:
    """A step that gives a flag or an unknown its value."""
    if literal.signs is None:
        return node("Decide", literal.subject)
    return (
        _solution(branch, branch.simplified(literal.subject)) if literal.signs in (NULL, NOT_NULL) else None
    )


def _landmarks(cell: Cell, p: Poly, interval: Between) -> Iterator[Poly]:
    """Where to cut for p: a line's zero; or a parabola's other zero, if an end is one, and its vertex."""
    *lower, top = p.coefficients(interval.subject)
    if len(lower) <= 2 and (k := top.rational):
        sum_of_zeros = lower[-1] * Poly.of(-1 / k)
        for end in (interval.low, interval.high) if len(lower) == 2 else ():
            if end and cell.signs(p.substitute(interval.subject, end.at)) == NULL:
                yield sum_of_zeros - end.at
        yield sum_of_zeros * Poly.of(Fraction(1, len(lower)))


def _middle(_cell: Cell, _p: Poly, interval: Between) -> Iterator[Poly]:
    if interval.low and interval.high:
        yield (interval.low.at + interval.high.at) * Poly.of(Fraction(1, 2))
    elif interval.low:
        yield interval.low.at + interval.low.at + ONE


def _cuts(cell: Cell, polynomials: Sequence[Poly]) -> Iterator[Node]:
    """Steps that cut an interval of the cell, so that the polynomials may have one sign on each part."""
    for places, p in product((_landmarks, _middle), filter(cell.describes, polynomials)):
        for interval in (f for f in cell.facts() if isinstance(f, Between) and f.subject in p.atoms):
            x, inner = interval.subject, cell.inside(interval)
            for at in places(cell, p, interval):
                if inner.describes(at) and subset(NOT_NULL, cell.signs(Poly.atom(x) - at)):
                    yield node("Cut", x, at.term())
