"""Parts of a program that have no bearing on the rest, and so can be set aside when programs are compared.

Such a part shares no variable with the rest, and lies in required modules. Each of its solutions is then
fit to be its share of a rival, unless it starts with a spike. So the whole program's solutions are, on the
other variables, just those of the rest, provided that the part has a solution with no end.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from checker.analyses.solutions.sides import Side, alone
from checker.analyses.solutions.witnesses import first_steps
from semantics.declarative.clusters import clusters
from semantics.declarative.congruence import congruent
from semantics.declarative.departures import may_start_with_a_spike
from semantics.declarative.verdict import Reading
from semantics.errors import Undecided
from semantics.model.hierarchy import Hierarchy
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory
from semantics.syntax import tree
from semantics.syntax.tree import Formula


class Aside(NamedTuple):
    program: Program
    endless: Trajectory
    """One of its solutions, in one piece."""


class Reduced(NamedTuple):
    rest: Program
    asides: Sequence[Aside]

    def completed(self, run: Trajectory) -> Trajectory:
        """A solution of the whole program, from one of the rest."""
        joints, pieces = list(run.joints), list(run.pieces)
        for _, endless in self.asides:
            joints[0] = replace(joints[0], values={**joints[0].values, **endless.joints[0].values})
            pieces = [replace(p, functions={**p.functions, **endless.pieces[0].functions}) for p in pieces]
        return Trajectory(tuple(joints), tuple(pieces))


def reduced(
    first: Program, second: Program, observed: frozenset[str], reading: Reading
) -> tuple[Reduced, Reduced] | None:
    """Without the parts that are hidden, and those that are the same in both. None if there are none."""
    parts = [list(_independent(program)) for program in (first, second)]
    chosen = [
        [aside for p in own if observed.isdisjoint(p.orders) for aside in _aside(p, reading)] for own in parts
    ]
    common = [
        pair
        for a in parts[0]
        for b in parts[1]
        if not observed.isdisjoint(a.orders) and congruent(a, b, reading)
        for aside in _aside(a, reading)
        for pair in [(aside, aside._replace(program=b))]
    ]
    without_hidden = _without(first, chosen[0]), _without(second, chosen[1])
    if common and not observed <= {name for aside, _ in common for name in aside.program.orders}:
        a, b = (
            _without(p, [*chosen[i], *(pair[i] for pair in common)]) for i, p in enumerate((first, second))
        )
        # An observed part keeps its solutions only if the rest, in turn, is fit to be a share of its rivals.
        if not any(_may_spike(side.rest, reading) for side in (a, b)):
            return a, b
    return without_hidden if any(chosen) else None


def _independent(program: Program) -> Iterator[Program]:
    for cluster in clusters(program):
        names = (cluster.names or frozenset()).intersection(program.orders)
        if names and names == cluster.names and not cluster.optional and len(names) < len(program.orders):
            yield _part(program, names)


def _part(program: Program, names: Collection[str]) -> Program:
    modules = (program.modules[m] for m in sorted(program.hierarchy.required))
    kept = tuple(replace(m, formula=_only(m.formula, lambda f: _is_about(f, names))) for m in modules)
    return Program(program.name, kept, Hierarchy(len(kept)), {name: program.orders[name] for name in names})


def _without(program: Program, asides: Sequence[Aside]) -> Reduced:
    names = {name for aside in asides for name in aside.program.orders}
    kept = (replace(m, formula=_only(m.formula, lambda f: not _is_about(f, names))) for m in program.modules)
    orders = {name: order for name, order in program.orders.items() if name not in names}
    return Reduced(replace(alone(program), modules=tuple(kept), orders=orders), asides)


def _is_about(formula: Formula, names: Collection[str]) -> bool:
    return any(c.name in names for c in formula.mentioned | formula.limited)


def _only(formula: Formula, wanted: Callable[[Formula], bool]) -> Formula:
    """Those of its comparisons and implications outside guards that are wanted."""

    def kept(parts: Iterable[Formula]) -> Iterator[Formula]:
        for part in parts:
            if not isinstance(part, tree.Always):
                yield from filter(wanted, [part])
            elif body := list(kept(tree.parts_of(part.body))):
                yield replace(part, body=tree.conjunction(body))

    return tree.conjunction(kept(tree.parts_of(formula)), formula.span)


def _may_spike(program: Program, reading: Reading) -> bool:
    with suppress(Undecided):
        return may_start_with_a_spike(Side(program, reading).rules.program, reading)
    return True


def _aside(part: Program, reading: Reading) -> list[Aside]:
    """None, or one."""
    with suppress(Undecided):
        for solution in () if _may_spike(part, reading) else first_steps(Side(part, reading)):
            if solution.past.end is None:
                return [Aside(part, solution.trajectory())]
    return []
