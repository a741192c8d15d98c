"""That checked steps cover all solutions: at each of their times, no solution can leave them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from checker.analyses.coverage.checked_steps import (
    known_steps_of,
    state_after,
)
from semantics.declarative.check.every_time import state_within
from semantics.declarative.check.instant import Rules
from semantics.declarative.check.step import CheckedStep, Past
from semantics.declarative.definition.beats import states
from semantics.declarative.definition.store import Promised
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.declarative.deviations.search import Deviation, deviations, forks
from semantics.errors import Undecided
from semantics.reals import Real, Region, Split
from semantics.syntax.ast import Component

Watch = Callable[[KnownStep], frozenset[Component]]
"""The components whose values count at a time, beside those that an active comparison mentions."""


class Gap(NamedTuple):
    """A time at which another solution is not ruled out. If `time` is `TIME`, the region has its range."""

    region: Region
    time: Real
    jumps: bool
    """Whether it would differ in a value or a right limit at that time, and not only later."""
    deviation: Deviation | None = None

    @property
    def escape(self) -> str:
        """For a message: what the other solution may do."""
        return "take other values" if self.jumps else "go on in another way"

    def within(self, region: Region) -> Region:
        """Its part of the region of a step that it concerns. That step may choose further parameters."""
        extends = set(region.parameters) < set(self.region.parameters)
        return self.region if extends else region.intersection(self.region)


def _flowing(known_step: KnownStep) -> frozenset[Component]:
    """The states (R8) that go on continuously from their values at this joint.

    What a differential equation starts from is an initial value, even if it acts only after time 0.
    """
    state = known_step.situation.state
    return frozenset(c for c in states(state) if state[c].value and state[c].value == state[c].right)


def _gaps(region: Region, time: Real, search: Callable[[Region], Iterator[Deviation]]) -> Iterator[Gap]:
    """A gap for each case of the region in which `search` finds a deviation."""
    try:
        for case, deviation in region.each_case(lambda case: next(search(case), None)):
            if deviation:
                yield Gap(case, time, deviation.jumps, deviation)
    except Split as split:
        raise Undecided(f"how a run goes on depends on the sign of {split.value}, which it chooses") from None


def _from_one(known_step: KnownStep, promised: Promised, region: Region) -> Iterator[Deviation]:
    """The deviations from one known step, at its own state."""
    own = known_step.within(region)
    state = own.situation.state
    # Uniqueness compares only runs that have the same values at time 0.
    given = {c: state[c].value for c in sorted(own.counted)} if state.first else {}
    return deviations(own.situation.program, promised, state, [own], given)


def _from_any(
    rules: Rules, past: Past, known_steps: Sequence[KnownStep], region: Region
) -> Iterator[Deviation]:
    """The deviations from all of the known steps, at the end of a past. With none, all that can follow."""
    return deviations(rules.program, past.promised, state_after(rules, past, region), known_steps)


def _forks(known_step: KnownStep, siblings: Sequence[KnownStep], region: Region) -> Iterator[Deviation]:
    """The deviations that start with a known step's values and right limits, and follow no sibling."""
    others = [s for s in siblings if s.region is known_step.region or not s.region.parameters]
    return forks(known_step.within(region), [other.within(region) for other in others])


def _where_it_fails(step: CheckedStep, time: Real, region: Region) -> Iterator[Deviation]:
    """All that can follow from the time at which a piece stops being a solution."""
    state = state_within(step.functions, time, region, step.rules.reading)
    return deviations(step.program, step.promised, state, [])


def gaps_at_joint(
    rules: Rules, past: Past, region: Region, known_steps: Sequence[KnownStep], single: bool
) -> Iterator[Gap]:
    """Empty if each solution with this past has the values and right limits of one of the known steps.

    If `single`, these must also leave no choice between them, but for the values at time 0. May raise
    `Undecided`.
    """
    time = past.end
    assert time is not None
    if single and past.first:
        known_steps = [known_step.watching(_flowing(known_step)) for known_step in known_steps]
    plain = not past.first and all(
        known_step.region.parameters == region.parameters for known_step in known_steps
    )
    choices = (g for c in known_steps for g in _gaps(c.region, time, partial(_from_one, c, past.promised)))
    if single:
        yield from choices
    # One known step at a time is much the cheaper, and enough where the steps only divide the region.
    if plain and (single or next(choices, None) is None):
        for known_step in known_steps:
            whole = region.is_empty or known_step.region is region
            region = Region((), region.parameters) if whole else region.difference(known_step.region)
        known_steps = []
    yield from _gaps(region, time, partial(_from_any, rules, past, known_steps))


def gaps_along(step: CheckedStep, watch: Watch, siblings: Sequence[CheckedStep] = ()) -> Iterator[Gap]:
    """Empty if each solution that starts like this step stays with it to its end, or starts a sibling.

    Where the step has a fault, no solution may go on. May raise `Undecided`.
    """
    others = known_steps_of(siblings)
    for index, (situation, stretch) in enumerate(step.phases):
        known_step, time = KnownStep(situation, step.functions), situation.state.time
        if index:
            promised = situation.promised_after() if stretch else situation.promised
            yield from _gaps(
                known_step.region, time, partial(_from_one, known_step.watching(watch(known_step)), promised)
            )
        yield from _gaps(known_step.region, time, partial(_forks, known_step, () if index else others))
    if step.phases and (fault := step.fault) and not fault.just_after:
        yield from _gaps(step.region, fault.time, partial(_where_it_fails, step, fault.time))
