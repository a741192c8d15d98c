"""A step as a word: it is cut wherever a comparison of the formula changes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from checker.analyses.coverage.free_values import loose, selections
from checker.analyses.ltl.tableau import Letter
from checker.analyses.reachability.steps import Observer
from semantics.declarative.check.every_time import state_along
from semantics.declarative.check.step import CheckedStep, throughout
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.errors import Undecided
from semantics.reals import Real, Region
from semantics.reals.cells.stretches import cut
from semantics.syntax.ast import Comparison, Component


class Position(NamedTuple):
    """A point, or the interval after one, in the step's own time."""

    time: Real
    letter: Letter
    alternatives: frozenset[Letter] = frozenset()
    """The letters with the other limits as values, where the program leaves those open."""


class Words(Observer[tuple[Position, ...]]):
    """Labels a step with its word. Unless it `labels_twins`, the letters of twins are alternatives in it."""

    def __init__(self, watched: Sequence[Comparison], labels_twins: bool) -> None:
        self.watched, self.labels_twins = watched, labels_twins

    def label(self, step: CheckedStep, region: Region) -> tuple[Position, ...]:
        return _positions(self.watched, step, region, alternatives=not self.labels_twins)

    def reads(self, step: KnownStep) -> frozenset[Component]:
        return frozenset(c for comparison in self.watched for c in comparison.mentioned)


def _positions(
    watched: Sequence[Comparison], step: CheckedStep, region: Region, alternatives: bool
) -> tuple[Position, ...]:
    """The word of a step. May raise `Split` or `Undecided`."""

    def look(situation: Situation) -> tuple[Letter, frozenset[Letter]]:
        at_joint = alternatives and situation.state.time is step.joint.time
        others = _with_other_limits(watched, situation) if at_joint else ()
        return _letter(watched, situation.state), frozenset(_letter(watched, state) for state in others)

    found = tuple(Position(time, *seen) for time, _, seen in throughout(step, region, look))
    last = step.phases[-1].stretch
    if step.piece and step.piece.end is None and (last is None or last.end is not None):
        # The checker stops after a period of an endless piece. That its letter then stays is checked here.
        start = found[-1].time
        stretch, _ = next(
            cut(
                region,
                start,
                None,
                lambda times: _letter(watched, state_along(step.functions, times, Reading.DYNAMIC)),
            )
        )
        if stretch.end is not None:
            raise Undecided("a comparison of the formula changes where the simulator saw no change")
    return found


def _letter(watched: Sequence[Comparison], state: State) -> Letter:
    return Letter(not state.on_interval, frozenset(filter(state.is_true, watched)))


def _with_other_limits(watched: Sequence[Comparison], situation: Situation) -> Iterator[State]:
    """The variants of a state with other limits for its open values. Not all need be solutions."""
    state = situation.state
    for values in selections(loose(KnownStep(situation, {}), (c for w in watched for c in w.mentioned))):
        chosen = {c: state[c]._replace(value=x) for c, x in values.items()}
        yield replace(state, components={**state.components, **chosen})
