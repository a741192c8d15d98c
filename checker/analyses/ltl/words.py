"""A step as a word: it is cut wherever a comparison of the formula changes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from checker.analyses.coverage.free_values import loose, selections
from checker.analyses.ltl.tableau import Letter
from checker.analyses.reachability.observation import along, observed
from semantics.declarative.check import step as declarative
from semantics.declarative.check.pieces import cut
from semantics.declarative.definition.state import Moment
from semantics.declarative.definition.store import Situation
from semantics.declarative.deviations.known_steps import Course
from semantics.errors import Undecided
from semantics.reals import TIME, Real, Region
from semantics.syntax.ast import Comparison


class Place(NamedTuple):
    """A point, or the interval after one, in the step's own time."""

    time: Real
    letter: Letter
    alternatives: frozenset[Letter] = frozenset()
    """With other values where the program leaves them open."""


def places(
    watched: Sequence[Comparison], step: declarative.Step, region: Region, alternatives: bool = True
) -> tuple[Place, ...]:
    def look(situation: Situation) -> tuple[Letter, frozenset[Letter]]:
        at_joint = alternatives and situation.moment.time is step.joint.time
        others = _with_other_limits(watched, situation) if at_joint else ()
        return _letter(watched, situation.moment), frozenset(_letter(watched, moment) for moment in others)

    found = tuple(Place(time, *seen) for time, seen in observed(step, region, look))
    last = step.phases[-1].stretch
    if step.piece and step.piece.end is None and (last is None or last.end is not None):
        # The checker stops after a period of an endless piece. That its letter then stays is checked here.
        start = found[-1].time
        stretch, _ = next(
            cut(region, start, None, lambda times: _letter(watched, along(step.functions, times)))
        )
        if stretch.end is not None:
            raise Undecided("a comparison of the formula changes where the simulator saw no change")
    return found


def _letter(watched: Sequence[Comparison], moment: Moment) -> Letter:
    return Letter(moment.time is not TIME, frozenset(filter(moment.guard, watched)))


def _with_other_limits(watched: Sequence[Comparison], situation: Situation) -> Iterator[Moment]:
    """Not all of these need be solutions."""
    moment = situation.moment
    for values in selections(loose(Course(situation, {}), (c for w in watched for c in w.mentioned))):
        chosen = {c: moment[c]._replace(value=x) for c, x in values.items()}
        yield replace(moment, locals={**moment.locals, **chosen})
