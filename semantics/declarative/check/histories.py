"""The choices of adopted sets along a step.

With priorities the trajectory fixes the adopted set, and there is one history. With an explicit family it may
satisfy several maximal sets, which promise different things. It is a solution if some choice of one set at
each time is, so all choices are followed side by side.
"""

from __future__ import annotations

from collections.abc import Sized
from typing import NamedTuple

from semantics.declarative.check.instant import Judged, Rules, judge
from semantics.declarative.check.trajectory import Functions
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.store import Promised
from semantics.errors import Undecided
from semantics.model.trajectory import Claims
from semantics.reals import Real
from semantics.reals.cells.stretches import Stretch

_MAX_HISTORIES = 64
"""Histories that are followed side by side. Beyond them the answer is `undecided`.

Their number can double with each `[]` consequent that only some sets fire, and each is judged at every time.
This admits six independent choices of that kind.
"""


class Phase(NamedTuple):
    """A part of a step at which the clauses hold: a stretch or, if `stretch` is None, a single time."""

    situation: Situation
    stretch: Stretch | None


class History(NamedTuple):
    """One choice of adopted sets along a step."""

    origin: Promised
    """What was promised before the step."""
    promised: Promised
    """What is promised after the last of the phases."""
    phases: tuple[Phase, ...] = ()


Answers = list[tuple[History, Judged]]
"""For one time or stretch: each history so far, with each maximal set that it may adopt there, judged."""


def judge_each(
    rules: Rules, situations: list[Situation], claims: Claims, functions: Functions, since: Real
) -> list[Judged]:
    """Judges each maximal set of one state; if some contain the claimed adopted set, then only those."""
    if claims.adopted is not None:
        situations = [s for s in situations if claims.adopted <= s.adopted] or situations
    return [judge(rules, situation, claims, functions, since) for situation in situations]


def extended(answers: Answers, stretch: Stretch | None) -> tuple[tuple[History, ...], str]:
    """The histories that have no fault, each longer by one phase, and the first doubt about any of them.

    Histories that promise the same have the same future, so one is kept: if possible, one without a doubt.
    """
    passing = sorted((a for a in answers if not a[1].fault), key=lambda answer: bool(answer[1].doubt))
    histories: list[History] = []
    doubt = ""
    for history, judged in passing:
        promised = judged.situation.promised_after()
        if not any(promised.same(other.promised) for other in histories):
            phases = (*history.phases, Phase(judged.situation, stretch))
            histories.append(History(history.origin, promised, phases))
            doubt = doubt or judged.doubt
    refuse_too_many(histories)
    return tuple(histories), doubt


def refuse_too_many(histories: Sized) -> None:
    if len(histories) > _MAX_HISTORIES:
        raise Undecided("there are too many ways to choose the adopted sets from the family: state them")
