"""Where the search for a witness starts: the proposed solution at an obstacle, or at time 0."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from checker.analyses.coverage.checked_steps import completed_joint
from checker.analyses.equivalence.agreement import Agreement, Obstacle, agreed
from checker.analyses.evidence.solutions import Solution
from checker.analyses.reachability.sides import Side
from checker.analyses.reachability.steps import Stepper, TreeNode
from semantics.model.trajectory import Trajectory
from semantics.reals import Real, T


class Spot(NamedTuple):
    """An obstacle at one value of each parameter: the proposed solution, and the time to examine."""

    solution: Solution
    time: Real
    parameters: dict[str, Real]


def spot(obstacle: Obstacle, side: Side, index: int) -> Spot:
    """An obstacle at a sample of its region, as `side`, the tree's side of that index, sees it.

    May raise `Undecided`.
    """
    node, last, _, gap = obstacle
    region = gap.within(last.region) if last and gap else (last or gap or node.state).region
    values = region.sample()
    time = (gap.time if gap else node.state.time).substitute(values)
    values.pop(T, None)
    steps = [transition.steps[index] for transition in (last or node).path()]
    joints, pieces = map(completed_joint, steps), (step.piece for step in steps if step.piece)
    run = Trajectory(tuple(joints), tuple(pieces), (last or node.state).region).at(values)
    return Spot(Solution.along(side, run), time, {p.name: x for p, x in values.items()})


def first_steps(side: Side) -> Iterator[Solution]:
    """A solution of one step for each of the simulator's first steps that is one. May raise `Undecided`."""
    stepper = Stepper(side.program, [side], Agreement([side]))
    stepper.expand(root := TreeNode[None](stepper.start))
    for transition in agreed(root):
        if (solution := spot(Obstacle(root, transition), side, 0).solution).steps:
            yield solution
