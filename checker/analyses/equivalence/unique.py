"""Is there one solution for each initial state?"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Literal

from checker.analyses.check import check
from checker.analyses.equivalence.agreement import Agreement, Obstacle
from checker.analyses.equivalence.exploration import Bound, Cover, Exploration, Progress
from checker.analyses.equivalence.witnesses import spot
from checker.analyses.evidence.dodges import Dodge, dodges
from checker.analyses.evidence.guesses import alternatives
from checker.analyses.evidence.parting import NUMBERS, Parting, parting
from checker.analyses.evidence.solutions import Solution
from checker.analyses.limits import Limits
from checker.analyses.reachability.sides import Side
from semantics.declarative.definition.readings import Reading
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory
from semantics.reals import Real

_MAX_FURTHER_STARTS = 4
"""Solutions other than the proposed one from which a fork is looked for, at one obstacle. Each repeats the
whole search for alternatives. If none has a fork, the answer may be undecided."""


@dataclass(frozen=True)
class Fork:
    """Two checked solutions with the same values at time 0, which differ."""

    solutions: tuple[Trajectory, Trajectory]
    parting: Parting
    parameters: Mapping[str, Real] = field(default_factory=dict)
    dodges: tuple[tuple[Dodge, ...], ...] = ((), ())
    """For each solution, the guards that it dodges where they part."""


@dataclass(frozen=True)
class Uniqueness:
    """The answer of `unique`: a `cover` proves it, a `fork` refutes it, or `reason` says why it is open."""

    program: Program
    cover: Cover | None = None
    fork: Fork | None = None
    reason: str = ""

    @property
    def verdict(self) -> Literal["unique", "unique-up-to", "not-unique", "undecided"]:
        if self.cover:
            return "unique-up-to" if self.cover.bound else "unique"
        return "not-unique" if self.fork else "undecided"


def unique(program: Program, limits: Limits | None = None, progress: Progress | None = None) -> Uniqueness:
    """Whether all solutions with the same values at time 0 are one run.

    That is over all solutions of the declarative semantics. Epsilon mode and `first` play no part.
    """
    side = Side(program, Reading.DYNAMIC)
    agreement = Agreement([side], frozenset(program.orders), single=True)
    exploration = Exploration(program, agreement, Bound.of(limits or Limits(), program), progress)
    if fork := exploration.run(lambda obstacle: next(_forks(side, obstacle), None)):
        time = fork.parting.time
        dodged = tuple(dodges(side, run, time, time) for run in fork.solutions)
        return Uniqueness(program, fork=replace(fork, dodges=dodged))
    if exploration.doubt:
        return Uniqueness(program, reason=exploration.doubt)
    return Uniqueness(program, exploration.cover())


def _forks(side: Side, obstacle: Obstacle) -> Iterator[Fork]:
    """The forks that are found where the proof has failed. May raise `Undecided`."""
    proposed, time, parameters = spot(obstacle, side, 0)
    yield from _from(proposed, time, parameters)
    # The proposed run may not get past this time, or lack the initial values that have a fork.
    for other in islice(alternatives(proposed, time), _MAX_FURTHER_STARTS):
        yield from _from(other, time, parameters if obstacle.node.parent else {})


def _from(solution: Solution, time: Real, parameters: Mapping[str, Real]) -> Iterator[Fork]:
    """The forks between this solution and others that leave it at this time."""
    for other in alternatives(solution, time, same_start=True):
        runs = solution.trajectory(), other.trajectory()
        found = _parting(solution, other)
        if found and _start_alike(*runs) and check(solution.side.program, runs).verdict == "solution":
            yield Fork(runs, found, parameters)


def _parting(a: Solution, b: Solution) -> Parting | None:
    """Where two solutions first differ. A value at a joint counts if it does in either."""
    kept = a.side.program.components
    one, other = parting(a.counted(kept), b.stated(kept)), parting(a.stated(kept), b.counted(kept))
    if one and other:
        return min(one, other, key=lambda p: (NUMBERS.sign(p.time - one.time), p.just_after))
    return one or other


def _start_alike(a: Trajectory, b: Trajectory) -> bool:
    first = parting(a, b)
    return first is None or first.just_after or not first.time.is_zero_form
