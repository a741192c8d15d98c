"""A path through the tree as a trajectory of the user's own program, which the checker has accepted."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from checker.analyses.ltl.words import Position
from checker.analyses.reachability.steps import Transition
from semantics.declarative.decide import check
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.reals import TIME, ZERO, Real, Region, Symbol, T


@dataclass(frozen=True)
class Counterexample:
    """A `prefix` fails however it goes on. A `lasso` ends in states from which every run fails."""

    kind: Literal["prefix", "lasso"]
    trajectory: Trajectory
    parameters: Mapping[str, Real]
    """The value that was chosen for each parameter."""
    time: Real | None
    """For a prefix, when the formula has failed. For a lasso, the start of its exact loop, if it has one."""
    just_after: bool = False


def run_along(leaf: Transition[Any], point: Mapping[Symbol, Real]) -> Trajectory:
    """The run to the end of a leaf, for these values of the parameters, in its own times."""
    joints: list[Joint] = []
    pieces: list[Piece] = []
    now = Real.of(0)
    for step in leaf.path():
        assert step.checked is not None
        shift = now - step.source.time.substitute(point)
        moved = {**point, T: TIME - shift}
        at_joint = step.checked.phases[0].situation.state.components
        joints.append(Joint(now, {c: x.value and x.value.substitute(point) for c, x in at_joint.items()}))
        end = step.duration and now + step.duration.substitute(point)
        pieces.append(
            Piece(end, {c: f.substitute(moved) for c, f in step.checked.functions.items() if not c.order})
        )
        now = end or now
    return Trajectory(tuple(joints), tuple(pieces))


def confirmed(program: Program, run: Trajectory) -> Trajectory:
    """The run itself. Raises `Undecided` unless the checker accepts it."""
    (verdict,) = check(program, [run])
    if verdict.outcome != "solution":
        reason = verdict.fault.message if verdict.fault else verdict.reason
        raise Undecided(
            f"a run seems to fail, but the checker does not confirm that it is a solution: {reason}"
        )
    return run


def replayed(
    program: Program, leaf: Transition[Any], region: Region, failure: Position | None = None
) -> Counterexample:
    """The run to the end of a leaf, at one point of a region, in its own times.

    It is a prefix if `failure` says where in the leaf it fails. Raises `Undecided` unless it is a solution.
    """
    point, path = region.sample(), leaf.path()
    run = confirmed(program, run_along(leaf, point))
    shift = run.joints[-1].time - leaf.source.time.substitute(point)
    named = {parameter.name: value for parameter, value in point.items()}
    if failure:
        return Counterexample(
            "prefix", run, named, failure.time.substitute(point) + shift, not failure.letter.point
        )
    loops = (
        joint.time
        for joint, step in zip(run.joints, path, strict=True)
        if _holds_at(returning(leaf, step), point)
    )
    return Counterexample("lasso", run, named, next(loops, None))


def returning(leaf: Transition[Any], earlier: Transition[Any]) -> Region:
    """The part of a leaf's region in which it ends in the very state that an earlier step began in."""
    region, nowhere = leaf.region, Region((), leaf.region.parameters)
    if leaf.target is None or not leaf.target.has_rules_of(earlier.source):
        return nowhere
    before = earlier.source.values.values
    differences = []
    for key, x in leaf.target.values.values.items():
        if x and (y := before[key]):
            differences.append(x - y)
        elif x is not before[key]:
            return nowhere
    try:
        for difference in sorted(differences, key=lambda x: len(x.symbols)):
            region = region if region.is_empty else region.where(difference, ZERO)
    except Undecided:
        return nowhere
    return region


def _holds_at(region: Region, point: Mapping[Symbol, Real]) -> bool:
    return any(
        all(Region().holds(x.substitute(point), signs) for x, signs in cell) for cell in region.conditions()
    )
