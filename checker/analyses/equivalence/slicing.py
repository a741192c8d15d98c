"""Parts of a program that have no bearing on the rest, and so can be set aside when programs are compared.

Such a part shares no variable with the rest, and lies in required modules. Each of its solutions is then
fit to be its share of a rival, but for one that starts with a spike under the static reading. So the whole
program's solutions are, on the other variables, just those of the rest, provided that the part has a solution
with no end. The runs are the same too, if the part ends none, or if the other program has the same part.

What is left keeps its components, even those that only an ASSERT gave it, for R7 and R8 depend on them.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from checker.analyses.equivalence.congruence import have_the_same_steps
from checker.analyses.equivalence.nonblocking import every_branch_lasts, goes_on_from_any_state
from checker.analyses.equivalence.witnesses import first_steps
from checker.analyses.reachability.sides import Side, without_assertions
from semantics.declarative.definition.readings import Reading
from semantics.declarative.deviations.search import may_shield_at_time_0
from semantics.errors import Undecided
from semantics.model.hierarchy import Hierarchy
from semantics.model.partition import clusters
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory
from semantics.syntax import ast
from semantics.syntax.ast import Formula


@dataclass(frozen=True, eq=False)
class IndependentPart:
    """A part of a program that shares no variable with the rest, and has a solution with no end."""

    program: Program
    endless: Trajectory
    """That solution, in one piece."""


class Slice(NamedTuple):
    """What is left of a program, and the parts that were set aside."""

    rest: Program
    removed: Sequence[IndependentPart]

    def completed(self, run: Trajectory) -> Trajectory:
        """A solution of the whole program, from one of the rest."""
        joints, pieces = list(run.joints), list(run.pieces)
        for endless in (part.endless for part in self.removed):
            joints[0] = replace(joints[0], values={**joints[0].values, **endless.joints[0].values})
            pieces = [replace(p, functions={**p.functions, **endless.pieces[0].functions}) for p in pieces]
        return Trajectory(tuple(joints), tuple(pieces))


class Slicing(NamedTuple):
    """The slices of two programs, which may be compared in their place."""

    first: Slice
    second: Slice
    needs_rivals: bool
    """Whether that is sound only if each step of the rests is fit to be a rival, and shields no part."""
    may_end: bool
    """Whether a part that both programs have may end a run."""


def sliced(first: Program, second: Program, observed: frozenset[str], reading: Reading) -> Slicing | None:
    """Both programs less the hidden parts that end no run, and the parts that are the same in both.

    None if there is no such part.
    """
    programs = first, second
    parts = [list(filter(None, (_removable(part, reading) for part in _independent(p)))) for p in programs]
    hidden = [[a for a in own if observed.isdisjoint(a.program.orders)] for own in parts]
    harmless = [[a for a in own if goes_on_from_any_state(a.program)] for own in hidden]
    others = [[a for a in own if a not in gone] for own, gone in zip(parts, harmless, strict=True)]
    lasting = [
        [a for a in own if a in unseen and every_branch_lasts(Side(a.program, reading))]
        for own, unseen in zip(others, hidden, strict=True)
    ]
    mine, theirs = ([a for a in own if a not in gone] for own, gone in zip(others, lasting, strict=True))
    common = list(_pairs(mine, theirs, observed, reading))
    if observed <= {name for part, _ in common for name in part.program.orders}:
        common = [pair for pair in common if observed.isdisjoint(pair[0].program.orders)]
    if common or any(lasting):
        a, b = (
            _without(p, [*harmless[i], *lasting[i], *(pair[i] for pair in common)])
            for i, p in enumerate(programs)
        )
        # These parts keep their solutions only if the rest, in turn, is fit to be a share of their rivals.
        if not any(_may_shield(side.rest, reading) for side in (a, b)):
            return Slicing(a, b, needs_rivals=True, may_end=bool(common))
    a, b = (_without(p, harmless[i]) for i, p in enumerate(programs))
    return Slicing(a, b, needs_rivals=False, may_end=False) if any(harmless) else None


def _pairs(
    mine: Sequence[IndependentPart],
    theirs: Sequence[IndependentPart],
    observed: frozenset[str],
    reading: Reading,
) -> Iterator[tuple[IndependentPart, IndependentPart]]:
    """Pairs of a part of each program that have the same steps. No part is in two pairs."""
    unpaired = list(theirs)
    for a in mine:
        if b := next(
            (b for b in unpaired if have_the_same_steps(a.program, b.program, observed, reading)), None
        ):
            unpaired.remove(b)
            yield a, b


def _independent(program: Program) -> Iterator[Program]:
    """The parts of a program that share no variable with the rest, and lie in required modules."""
    for cluster in clusters(program):
        names = (cluster.names or frozenset()).intersection(program.orders)
        if names and names == cluster.names and not cluster.optional and len(names) < len(program.orders):
            yield _part(program, names)


def _part(program: Program, names: Collection[str]) -> Program:
    """What the required modules say about these variables, as a program."""
    modules = (program.modules[m] for m in sorted(program.hierarchy.required))
    kept = tuple(replace(m, formula=_only(m.formula, lambda f: _is_about(f, names))) for m in modules)
    return Program(
        program.name,
        kept,
        Hierarchy(len(kept)),
        {name: order for name, order in program.orders.items() if name in names},
    )


def _without(program: Program, removed: Sequence[IndependentPart]) -> Slice:
    names = {name for part in removed for name in part.program.orders}
    kept = (replace(m, formula=_only(m.formula, lambda f: not _is_about(f, names))) for m in program.modules)
    orders = {name: order for name, order in program.orders.items() if name not in names}
    return Slice(replace(without_assertions(program), modules=tuple(kept), orders=orders), removed)


def _is_about(formula: Formula, names: Collection[str]) -> bool:
    return any(c.name in names for c in formula.mentioned | formula.limited)


def _only(formula: Formula, wanted: Callable[[Formula], bool]) -> Formula:
    """The formula with only the `wanted` ones of its comparisons and implications outside guards."""

    def kept(parts: Iterable[Formula]) -> Iterator[Formula]:
        for part in parts:
            if not isinstance(part, ast.Always):
                yield from filter(wanted, [part])
            elif body := list(kept(ast.parts_of(part.body))):
                yield replace(part, body=ast.conjunction(body))

    return ast.conjunction(kept(ast.parts_of(formula)), formula.span)


def _may_shield(program: Program, reading: Reading) -> bool:
    """`may_shield_at_time_0`, and also true where the reading is not defined for the program."""
    with suppress(Undecided):
        return may_shield_at_time_0(Side(program, reading).rules.program, reading)
    return True


def _removable(part: Program, reading: Reading) -> IndependentPart | None:
    """The part with an endless solution. None if none is found, or if it may shield the rest from rivals."""
    with suppress(Undecided):
        for solution in () if _may_shield(part, reading) else first_steps(Side(part, reading)):
            if solution.past.end is None:
                return IndependentPart(part, solution.trajectory())
    return None
