"""Runs with the same observed values differ if hidden variables end one of them and not the other."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial
from itertools import pairwise

from checker.analyses.coverage.checked_steps import fails_at, jumps, state_after
from checker.analyses.equivalence.exploration import Bound, all_solutions
from checker.analyses.evidence.parting import NUMBERS, parting
from checker.analyses.evidence.solutions import Solution, fixed_by
from checker.analyses.reachability.sides import Side
from checker.analyses.reachability.steps import Transition
from semantics.declarative.deviations.search import deviations
from semantics.model.trajectory import Trajectory
from semantics.reals import Real, Region
from semantics.syntax.ast import Component

_PARTS_OF_A_UNIT = 100
"""The other program is followed for one such part of a unit of time past the end of a run. Any margin shows
that it goes on, and a small one takes few steps."""
_STEPS_TO_SHOW_A_TREND = 6
"""A shorter path is not taken to be Zeno, for its first steps may shrink by chance. The answer then is
`equivalent-up-to` those few phases."""


def is_stuck(solution: Solution) -> bool:
    """True only if it is proved that no solution goes past the end of this one. May raise `Undecided`."""
    past, rules = solution.past, solution.side.rules
    return past.end is not None and not any(
        deviations(rules.program, past.promised, state_after(rules, past, NUMBERS), [])
    )


def none_ends_like(run: Trajectory, side: Side, compared: Collection[Component]) -> bool:
    """True only if each run of `side` parts from this one, or ends at another time. May raise `Undecided`."""
    end = run.pieces[-1].end
    assert end is not None
    bound = Bound.to_exclude(run, end + Real.of(1) / _PARTS_OF_A_UNIT)
    if (walk := all_solutions(side, bound, frozenset(c.name for c in compared))) is None:
        return False

    def differs(path: list[Transition[None]], is_open: bool, region: Region) -> bool:
        steps = [transition.steps[0] for transition in path]
        reached = (fails_at(steps[-1]) or steps[-1].past.end) if steps else Real.of(0)
        order = 1 if reached is None else region.sign(reached - end)
        return (
            order > 0 or (order < 0 and not is_open) or bool(parting(run, fixed_by(steps, compared), region))
        )

    return all(
        found
        for path, region, why in [*walk.ends, *walk.dead_ends()]
        for _, found in region.each_case(partial(differs, path, why == "phase limit"))
    )


def may_be_zeno_alone(leaf: Transition[None]) -> bool:
    """Whether, on the path to this leaf, only one side has been jumping, and ever faster.

    No number of phases then gets past the time at which that side may end. This is a reason to withhold a
    claim, never one for a verdict. May raise `Undecided`.
    """
    path = leaf.path()
    if len(path) < _STEPS_TO_SHOW_A_TREND:
        return False
    size, values = len(path) // 4 or 1, leaf.region.sample()
    recent = path[-3 * size :]
    if (
        len({any(jumps(transition.steps[side]) for transition in recent) for side in range(len(leaf.steps))})
        == 1
    ):
        return False
    durations = [(transition.duration or Real.of(0)).substitute(values) for transition in recent]

    def longest(times: list[Real]) -> Real:
        return next(x for x in times if not any(NUMBERS.less(x, y) for y in times))

    thirds = (longest(durations[start : start + size]) for start in range(0, len(recent), size))
    return all(NUMBERS.less(later, earlier) for earlier, later in pairwise(thirds))
