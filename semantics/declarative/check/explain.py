"""Writes out all that the checker infers of a run: values, adopted sets and stores. No verdict needs it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import zip_longest

from semantics.declarative.check.histories import Phase
from semantics.declarative.check.instant import Rules
from semantics.declarative.check.step import CheckedStep, Past, check_step
from semantics.declarative.definition.situation import whole_store
from semantics.declarative.definition.store import Promised
from semantics.model.trajectory import Claims, Joint, Piece, Trajectory
from semantics.reals import Region


def explained(rules: Rules, run: Trajectory) -> list[Trajectory]:
    """For each case of the parameters, the run up to its first fault, with pieces cut where a store changes.

    A case that fails before its first piece is left out. May raise `Undecided`.
    """
    return [found for _, found in run.given.cases(partial(_explained_in, rules, run)) if found.pieces]


def _explained_in(rules: Rules, run: Trajectory, region: Region) -> Trajectory:
    joints: list[Joint] = []
    pieces: list[Piece] = []
    for step, phases in _one_history(list(_steps(rules, run, region))):
        first = len(pieces)
        for phase in phases:
            claims, state = _claims(rules, phase), phase.situation.state
            if phase.stretch is None:
                stated = step.joint.values if step.piece is None else state.values
                joints.append(Joint(state.time, stated, claims if step.piece else Claims()))
                continue
            if len(pieces) > first and pieces[-1].claims == joints[-1].claims == claims:
                del pieces[-1], joints[-1]
            pieces.append(Piece(phase.stretch.end, step.functions, claims))
    return Trajectory(tuple(joints), tuple(pieces), region)


def _steps(rules: Rules, run: Trajectory, region: Region) -> Iterator[CheckedStep]:
    past = Past(Promised.at_start(rules.program))
    for joint, piece in zip_longest(run.joints, run.pieces):
        step = check_step(rules, past, joint, piece, region)
        yield step
        if step.fault:
            return
        past = step.past


def _one_history(steps: list[CheckedStep]) -> list[tuple[CheckedStep, tuple[Phase, ...]]]:
    """Each step with the phases of one history that gets furthest. It is traced back from the last step."""
    chosen, wanted = [], None
    for step in reversed(steps):
        history = next(h for h in step.histories if wanted is None or h.promised.same(wanted))
        chosen.append((step, history.phases))
        wanted = history.origin
    return chosen[::-1]


def _claims(rules: Rules, phase: Phase) -> Claims:
    written = range(rules.written)
    stores = {m: tuple(store) for m in written if (store := whole_store(phase.situation, m))}
    return Claims(phase.situation.adopted.intersection(written), stores=stores)
