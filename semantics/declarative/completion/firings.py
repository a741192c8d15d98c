"""Other values for a joint that passes, which fire other `[]` consequents and so lead to other futures."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from semantics.declarative.check import joint_values
from semantics.declarative.check.joint_completion import any_passes, attempts
from semantics.declarative.check.step import CheckedStep
from semantics.declarative.definition.situation import Situation
from semantics.errors import Undecided
from semantics.model.trajectory import Joint


def other_joints(step: CheckedStep) -> Iterator[Joint]:
    """The step's joint with all values stated: one that passes for each choice of the consequents that fire.

    Yields nothing if the omitted values have no say in that. Raises `Undecided` if some may be lacking.
    """
    joint, piece, default = step.joint, step.piece, step.default
    if not (step.phases and default and piece) or len(joint.values) == len(default.state.components):
        return
    missing: set[str] = set()
    for promised in (step.before.promised, *step.before.others):
        start = Situation.each(step.program, promised, default.state)[0]
        for completions in joint_values.by_firings(start, joint.values, joint.claims.adopted):
            judged = attempts(step.rules, joint, piece, step.functions, completions, [], missing)
            if found := next(filter(any_passes, judged), None):
                yield replace(joint, values=found[0].situation.state.values)
    if missing:
        raise Undecided(f"other values at t = {joint.time} may make {min(missing)}")
