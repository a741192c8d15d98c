"""A checked step as alternating points and intervals, on each of which a command's view is constant."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

from semantics.declarative.check.every_time import cut, state_along, state_within
from semantics.declarative.check.step import CheckedStep
from semantics.declarative.check.trajectory import Functions
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State
from semantics.reals import Real, Region

Seen = TypeVar("Seen")


def along(functions: Functions, times: Region) -> State:
    """The state of a piece at all the `times` at once, under the dynamic reading."""
    return state_along(functions, times, Reading.DYNAMIC)


def observed(
    step: CheckedStep, region: Region, look: Callable[[Situation], Seen]
) -> Iterator[tuple[Real, Seen]]:
    """The start of each point and interval of a step, with what `look` gives there.

    An interval is cut wherever that changes. May raise `Split` or `Undecided`.
    """
    for situation, stretch in step.phases:

        def at(state: State, situation: Situation = situation) -> Seen:
            return look(replace(situation, state=state))

        if stretch is None:
            yield situation.state.time, at(replace(situation.state, region=region))
            continue
        for part, seen in cut(region, *stretch, lambda times: at(along(step.functions, times))):
            yield part.start, seen
            if part.end is not None and part.end is not stretch.end:
                yield (
                    part.end,
                    at(state_within(step.functions, part.end, region, Reading.DYNAMIC)),
                )
