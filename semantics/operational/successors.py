"""From the values at a point to the intervals that can follow it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.values import Value
from semantics.operational.configuration import Configuration, Ending, Fired, Stop
from semantics.operational.interval_phase import Interval, intervals
from semantics.operational.interval_store import IntervalStart, NeedsStart
from semantics.operational.joints import Lost, PhasePair, Spike, final_pair, joined
from semantics.operational.parameters import can_be_chosen, parameter, with_parameters
from semantics.operational.point_store import PointStore
from semantics.operational.readoption import is_adoptable
from semantics.operational.store import (
    NO_REASON,
    Failure,
    Modules,
    Store,
    Why,
    continuities_in,
    held_by,
    modules_in,
)
from semantics.reals import Real, Region
from semantics.syntax.ast import Component

_MAX_LEAPING = 6
"""How many components are each tried for a leap, highest derivatives first. Each costs a search of the
interval with a new parameter. The others are not tried, so a run that needs one of them ends early or is
beaten.
"""
_MAX_LEAPING_TOGETHER = 3
"""If no single leap helps, all candidates leap at once, provided that there are at most this many: the cases
multiply with each parameter. With more, the run ends `stuck` or `undecided`.
"""


@dataclass(frozen=True)
class _Beaten:
    """An interval that leaves out modules, though at each of its instants they could be adopted."""

    modules: ModuleSet


@dataclass(frozen=True)
class _DeadEnd:
    """No interval can follow."""

    why: Why


_Outcome = PhasePair | Spike | Lost | _Beaten | _DeadEnd


class Successors:
    """Finds the intervals after a solved point phase. `adoptable` gives the modules that a rival could add at
    each instant of a pair's interval.
    """

    def __init__(
        self, modules: Modules, config: Configuration, adoptable: Callable[[PhasePair], ModuleSet]
    ) -> None:
        self.modules, self.program, self.config, self._adoptable = modules, modules.program, config, adoptable

    def stuck(self, why: Why, just_after: bool) -> Stop:
        """The stop for a conflict: `stuck`, or `undecided` if it rests on a function that was a choice."""
        names = self._names_of(modules_in(why))
        held = sorted(continuities_in(why))
        reason = f"{', '.join(names)} {'cannot hold' if len(names) == 1 else 'conflict'}"
        reason += f", given the continuity of {', '.join(map(str, held))}" if held else ""
        if lost := [str(c) for c in held if self.config.left.get(c, self.config.time) is None]:
            reason += f"; {', '.join(lost)} has no finite limit there"
        if chosen := sorted(self.config.undetermined.intersection(c.name for c in held)):
            reason += f"; but nothing determined {', '.join(chosen)} before, and another choice may go on"
            return Stop(Ending.UNDECIDED, reason, self.config.time, just_after, names)
        return Stop(Ending.STUCK, reason, self.config.time, just_after, names)

    def _names_of(self, modules: ModuleSet) -> tuple[str, ...]:
        return tuple(self.program.modules[module].name for module in sorted(modules))

    def pairs(self, point: PointStore, adopted: ModuleSet) -> list[PhasePair | Spike | Lost]:
        """The phase pairs that start with this point, and for each interval that does not fit it, the reason.

        An initial value that the interval needs, and the point leaves open, becomes a parameter.
        """
        try:
            return self._with_intervals(point, adopted)
        except NeedsStart as need:
            region, names = with_parameters(point, [need.component], self.config.phase)
        except Undecided as error:
            return [final_pair(point, adopted, Stop(Ending.UNDECIDED, error.reason, self.config.time, True))]

        def in_case(case: Region) -> list[PhasePair | Spike | Lost]:
            own = point.within(case)
            for component, value in names.items():
                own.equate(component, case.simplify(value), NO_REASON)
            return self.pairs(own, adopted)

        cases, before = region.cases(in_case), point.instant.region
        return [result for case, results in cases if can_be_chosen(case, before) for result in results]

    def _with_intervals(self, point: PointStore, adopted: ModuleSet) -> list[PhasePair | Spike | Lost]:
        start = self._start(point)
        outcomes = self._outcomes(point, adopted, start)
        # What has no future is no rival, so it must not stand in the way of a smaller set or another pair.
        for own in [outcome for outcome in outcomes if isinstance(outcome, PhasePair)]:
            losers = [
                o for o in outcomes if isinstance(o, Lost) or (isinstance(o, PhasePair) and own.beats(o))
            ]
            if losers and not self._has_future(point, start, own):
                outcomes.remove(own)
        pairs = [outcome for outcome in outcomes if isinstance(outcome, PhasePair)]
        leaps = self._leaping(point, adopted, start, outcomes)
        outcomes += [
            leap
            for leap in leaps
            if not pairs or (isinstance(leap, PhasePair) and any(map(leap.beats, pairs)))
        ]
        if not (pairs or leaps):
            for outcome in outcomes:
                if isinstance(outcome, _DeadEnd):
                    return [final_pair(point, adopted, self.stuck(outcome.why, just_after=True))]
                if isinstance(outcome, _Beaten):
                    names = ", ".join(self._names_of(outcome.modules))
                    raise Undecided(
                        f"{names} can be adopted at every instant, but no piece was found that does"
                    )
        return [outcome for outcome in outcomes if isinstance(outcome, PhasePair | Spike | Lost)]

    def _start(self, point: PointStore) -> IntervalStart:
        # What is ⊥ or free at the point goes on from its left limit: so a gap is bridged.
        values: dict[Component, Real] = {}
        for c in point.components:
            value: Value = point.values.get(c) if point.is_known(c) else None
            if value is None and (point.is_known(c) or not point.is_entangled(c)):
                value = self.config.left.get(c)
            if value is not None:
                values[c] = value
        required = self.program.hierarchy.required
        firm = {c for tell in point.store.tells if tell.why <= required for c in held_by(tell.comparison)}
        return IntervalStart(
            point.instant,
            values,
            self.config.memory,
            firm=frozenset(firm & point.held & values.keys()),
            restricted=frozenset(c for c in point.components if c not in values and point.is_entangled(c)),
        )

    def _intervals(self, point: PointStore, start: IntervalStart) -> list[Interval] | Failure:
        names, fired = (
            [*sorted(point.store.names), *point.store.born],
            _fired_with(self.config.fired, point.store),
        )
        empty = Store(names, point.store.scopes)
        empty.lasting = True
        return intervals(start, lambda adopted: self.modules.store(adopted, fired, empty), names)

    def _has_future(self, point: PointStore, start: IntervalStart, pair: PhasePair) -> bool:
        """R2: False if a larger set could be adopted after the point, were a free variable to start
        elsewhere.
        """
        assert pair.interval is not None
        adopted, store = pair.interval

        def is_enlarged(component: Component, case: Region) -> bool:
            values = {**start.values, component: case.simplify(parameter(component, 0))}
            own = point.within(case)
            found = self._intervals(own, IntervalStart(own.instant, values, start.memory))
            return not isinstance(found, Failure) and any(other.adopted > adopted for other in found)

        for component in sorted({Component(name) for name in store.chosen} - store.constraints.held):
            anywhere = pair.region.extended(parameter(component, 0))
            for case, enlarged in anywhere.each_case(partial(is_enlarged, component)):
                if enlarged and can_be_chosen(case, pair.region):
                    return False
        return True

    def _outcomes(self, point: PointStore, adopted: ModuleSet, start: IntervalStart) -> list[_Outcome]:
        """What comes of joining the point to each interval from `start`."""
        fired = _fired_with(self.config.fired, point.store)

        def outcome(interval: Interval) -> _Outcome:
            result = joined(point, adopted, interval, _fired_with(fired, interval.store.constraints))
            left_out = isinstance(result, PhasePair) and self._adoptable(result)
            return _Beaten(left_out) if left_out else result

        found = self._intervals(point, start)
        if isinstance(found, Failure):
            return [_DeadEnd(found.conflicts[0])]
        outcomes = [outcome(interval) for interval in found]
        if spikes := {own.component for own in outcomes if isinstance(own, Spike)}:
            # The interval may take up the new value, at the price of a module which that keeps out.
            again = self._intervals(point, replace(start, firm=start.firm | spikes))
            for interval in [] if isinstance(again, Failure) else again:
                if not is_adoptable(self.modules, interval, fired):
                    outcomes += [own for own in [outcome(interval)] if not isinstance(own, _Beaten)]
        return outcomes

    def _leaping(
        self, point: PointStore, adopted: ModuleSet, start: IntervalStart, outcomes: list[_Outcome]
    ) -> list[PhasePair | Lost]:
        """The phase pairs in which components leap: they start elsewhere than the point left them. Only those
        that the point does not hold may, unless the run cannot go on otherwise.
        """
        if point.instant.negligible:
            return []
        pairs = [own for own in outcomes if isinstance(own, PhasePair)]
        compelled = not pairs and any(isinstance(own, _Beaten | _DeadEnd) for own in outcomes)
        if isinstance(outcomes[0], _DeadEnd):
            free = continuities_in(outcomes[0].why) - start.firm
        else:
            free = {c.primitive for c in point.components if c.order}
            free |= {Component(name) for name in self._guarded if compelled}
            # What jumps anyway may do so to a place where more stays continuous.
            for own in pairs:
                broken = {c for c in point.components if (c, "right") not in own.continuities}
                free &= broken if any(map(own.is_real, broken)) else set()
            free -= start.firm if compelled else point.held
        # A jump of a higher derivative costs less continuity.
        choices = sorted(free & start.values.keys(), key=lambda c: (-c.order, c.name))[:_MAX_LEAPING]
        found = [own for c in choices for own in self._leaps(point, adopted, start, [c], compelled)]
        if not found and compelled and 1 < len(choices) <= _MAX_LEAPING_TOGETHER:
            found = self._leaps(point, adopted, start, choices, compelled)
        return [own for own in found if isinstance(own, PhasePair)] or [*dict.fromkeys(found)]

    @property
    def _guarded(self) -> set[str]:
        return {c.name for ask in self.modules.always.asks for c in ask.guard.mentioned | ask.guard.limited}

    def _leaps(
        self,
        point: PointStore,
        adopted: ModuleSet,
        start: IntervalStart,
        components: list[Component],
        compelled: bool,
    ) -> list[PhasePair | Lost]:
        """The phase pairs in which each of these components starts at a new parameter, for the cases of it in
        which the run goes on. `compelled` says that it cannot go on without a leap.
        """
        region, everything = point.instant.region, self.program.hierarchy.everything
        targets = {c: parameter(c, self.config.phase + 1) for c in components}

        def in_case(case: Region) -> list[PhasePair | Lost]:
            own, starts = point.within(case), {c: case.simplify(p) for c, p in targets.items()}
            if any(own.instant.same(x, start.values[c]) for c, x in starts.items()):
                return []
            moved = replace(start, instant=own.instant, values={**start.values, **starts})
            try:
                outcomes = self._outcomes(own, adopted, moved)
            except NeedsStart:
                return []
            except Undecided:
                if compelled:
                    raise
                return []
            lost = [own for own in outcomes if isinstance(own, Lost) and compelled]
            return lost + [
                replace(pair, leaps=targets)
                for pair in outcomes
                if isinstance(pair, PhasePair) and (interval := pair.interval)
                if all(own.instant.same(interval.store.start_of(c), x) for c, x in starts.items())
                # Otherwise it would be no future in the sense of R2, and so no reason to leap.
                if compelled or interval.adopted == everything or interval.store.held.keys() >= starts.keys()
            ]

        cases = region.with_parameters(p.as_symbol() for p in targets.values()).cases(in_case)
        return [own for case, found in cases if found and can_be_chosen(case, region) for own in found]


def _fired_with(fired: tuple[Fired, ...], store: Store) -> tuple[Fired, ...]:
    return tuple(dict.fromkeys([*fired, *store.fired]))
