"""Adds to a rejected run the copies that it lacks, so that the fault shown says more than that."""

from __future__ import annotations

from dataclasses import replace

from semantics.declarative.check.run import RunChecker
from semantics.declarative.completion.stated import idle_joint
from semantics.declarative.definition.verdict import Clause
from semantics.model.trajectory import Trajectory
from semantics.reals import Real
from semantics.syntax.ast import Component

_MAX_DEFAULT_COPIES = 20
"""Joints or functions that are added for copies. Each costs another walk of the run.

The verdict is settled by then. At the bound, its fault names the formula whose copy is still lacking.
"""


def with_default_copies(checker: RunChecker, run: Trajectory) -> Trajectory:
    """The run with a joint where a missing copy is made within a piece, and 0 for that copy after it.

    An addition is kept only if the run still fails a clause. A run with parameters is left as it is.
    """
    for _ in range(0 if run.given.parameters else _MAX_DEFAULT_COPIES):
        checked = checker.walk(run)
        if not (checked.fault and checked.missing):
            break
        k, time, piece = checked.step, checked.fault.time, run.pieces[checked.step]
        if time != run.joints[k].time:
            joint = idle_joint(checker.rules.program, piece, time, run.given)
            joints = (*run.joints[: k + 1], joint, *run.joints[k + 1 :])
            longer = Trajectory(joints, (*run.pieces[:k], replace(piece, end=time), *run.pieces[k:]))
        elif checked.fault.just_after:
            zeros = {Component(name): Real.of(0) for name in sorted(checked.missing)}
            piece = replace(piece, functions={**zeros, **piece.functions})
            longer = Trajectory(run.joints, (*run.pieces[:k], piece, *run.pieces[k + 1 :]))
        else:
            break
        if (fault := checker.walk(longer).fault) is None or fault.clause is Clause.TRAJECTORY:
            break
        run = longer
    return run
