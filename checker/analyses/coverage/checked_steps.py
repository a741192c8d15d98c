"""What the coverage proof, and those who use it, read off a checked step."""

from __future__ import annotations

from collections.abc import Iterable

from semantics.declarative.check.instant import Rules
from semantics.declarative.check.step import CheckedStep, Past
from semantics.declarative.definition.state import State, ValueAndLimits
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.errors import Undecided
from semantics.model.trajectory import Joint
from semantics.reals import Real, Region, Split, T, limit


def state_after(rules: Rules, past: Past, region: Region) -> State:
    """The state at the end of a past, with only its time and left limits filled in. May raise `Split`."""
    time = past.end
    assert time is not None
    lefts = {c: limit(f, T, time, -1, region) for c, f in past.functions.items()}
    blank = {c: ValueAndLimits(lefts.get(c), None, None) for c in rules.program.components}
    return State(region, rules.reading, time, blank, past.first)


def known_step_of(step: CheckedStep) -> KnownStep | None:
    """A step as seen from its joint, or None if the checker has rejected that joint."""
    return KnownStep(step.phases[0].situation, step.functions) if step.phases else None


def known_steps_of(steps: Iterable[CheckedStep]) -> list[KnownStep]:
    """`known_step_of` each step whose joint is accepted."""
    return list(filter(None, map(known_step_of, steps)))


def completed_joint(step: CheckedStep) -> Joint:
    """The joint of a step with all the values that the checker gave it; as stated, if it was rejected."""
    if not step.phases:
        return step.joint
    return Joint(step.joint.time, step.phases[0].situation.state.values)


def fails_at(step: CheckedStep) -> Real | None:
    """The time up to which a step is a solution, or None if all of it is."""
    if step.fault is None:
        return None
    return step.fault.time if step.phases else step.joint.time


def jumps(step: CheckedStep) -> bool:
    """True only if it is proved that each solution that follows this step needs a joint there."""
    if (known_step := known_step_of(step)) is None:
        return False
    state = known_step.situation.state
    try:
        return any(
            not state.same(left, right) or (c in known_step.mentioned and not state.same(left, value))
            for c, (left, value, right) in state.components.items()
        )
    except (Split, Undecided):
        return False
