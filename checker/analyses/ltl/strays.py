"""Solutions that the simulator does not propose, looked for where they could not be ruled out."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from checker.analyses.coverage.gaps import Gap
from checker.analyses.evidence.guesses import alternatives
from checker.analyses.evidence.solutions import Solution
from checker.analyses.ltl.counterexamples import run_along
from checker.analyses.reachability.steps import Transition
from semantics.reals import ZERO, Real, Region, T


class Stray(NamedTuple):
    """A checked solution that follows a path of the tree, and leaves it at `time`."""

    solution: Solution
    time: Real
    parameters: dict[str, Real]
    start: Region
    """Its initial values: one point, among those of the path."""


def strays(step: Transition[Any], gap: Gap) -> Iterator[Stray]:
    """The solutions that are found at one point of a gap in this step. May raise `Undecided`."""
    region = gap.within(step.region)
    if region.is_empty:
        return
    point = region.sample()
    time = (step.elapsed + gap.time - step.source.time).substitute(point)
    point.pop(T, None)
    start = step.initial_part(step.region)
    for parameter in start.parameters:
        start = start.where(Real.of_atom(parameter) - point[parameter], ZERO)
    proposed = Solution.along(step.source.sides[0], run_along(step, point))
    for solution in alternatives(proposed, time, same_start=True):
        yield Stray(solution, time, {p.name: x for p, x in point.items()}, start)
