"""Values at a joint that may be either limit: a component jumps, and no active comparison mentions it.

The simulator proposes one of the two. If a guard, a formula or another program reads the value, then the
other limit makes another run, and it has to be followed too.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice, product

from checker.analyses.coverage.checked_steps import completed_joint
from semantics.declarative.check.step import CheckedStep, check_step
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.errors import Undecided
from semantics.model.trajectory import Joint
from semantics.reals import Real, Region
from semantics.syntax.ast import Component

_MAX_LOOSE_VALUES = 8
"""Each doubles the variants of a step, and eight make 255 further checks. With more the step is undecided."""


def loose(known_step: KnownStep, among: Iterable[Component]) -> dict[Component, Real]:
    """The other limit of each component `among` these whose value here may be either.

    Such a value is one of two different limits, and no active comparison mentions it. May raise `Split`.
    """
    state, found = known_step.situation.state, {}
    for c in sorted(set(among) - known_step.mentioned):
        left, _, right = state[c]
        if left and right and state.continuous_from("left", c) != state.continuous_from("right", c):
            found[c] = right if state.continuous_from("left", c) else left
    return found


def selections(others: Mapping[Component, Real]) -> Iterator[dict[Component, Real]]:
    """Each non-empty subset of the components, with their other limits. May raise `Undecided`."""
    if len(others) > _MAX_LOOSE_VALUES:
        raise Undecided("too many values that are read at a joint are left open there")
    for taken in islice(product((False, True), repeat=len(others)), 1, None):
        yield {c: x for (c, x), is_taken in zip(others.items(), taken, strict=True) if is_taken}


def with_values(step: CheckedStep, values: Mapping[Component, Real], region: Region) -> CheckedStep:
    """The same piece, checked again after a joint with these values."""
    joint = Joint(step.joint.time, {**completed_joint(step).values, **values})
    return check_step(step.rules, step.before, joint, step.piece, region)


def is_a_twin(step: CheckedStep, other: CheckedStep) -> bool:
    """Whether the checker accepts the joints of both steps, and the same formulas are in force after them."""
    if not (step.phases and other.phases) or other.doubt != step.doubt:
        return False
    return other.phases[0].situation.promised_after().same(step.phases[0].situation.promised_after())
