"""From the values at a point to the intervals that can follow it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.values import Value
from semantics.operational.configuration import Configuration, Ending, Fired, Memory, Stop
from semantics.operational.conflicts import conflict
from semantics.operational.interval_phase import Interval, intervals
from semantics.operational.interval_store import IntervalStart, NeedsStart
from semantics.operational.joints import Lost, PhasePair, Spike, final_pair, joined
from semantics.operational.parameters import as_functions, can_be_chosen, with_parameters
from semantics.operational.point_store import PointStore
from semantics.operational.readoption import is_adoptable
from semantics.operational.store import NO_REASON, Failure, Modules, Store, held_by
from semantics.reals import Real
from semantics.reals.solvers.odes import NoClosedForm
from semantics.syntax.ast import Component

Outcome = PhasePair | Spike | Lost
"""A phase pair, or the reason why a point and an interval do not fit."""


class Successors:
    """Finds the intervals after a solved point phase."""

    def __init__(self, modules: Modules, config: Configuration) -> None:
        self.modules, self.program, self.config = modules, modules.program, config

    def pairs(self, point: PointStore, adopted: ModuleSet) -> list[Outcome]:
        """What comes of this point. An initial value that the interval needs, and the point leaves open,
        becomes a parameter.
        """
        try:
            return self._outcomes(point, adopted, self._start(point))
        except NeedsStart as need:
            region, names = with_parameters(point, [need.component], self.config.phase)
            if not names:
                raise Undecided(f"{need.component} has no value to start from") from None
        except Undecided as error:
            final = final_pair(point, adopted, Stop(Ending.UNDECIDED, error.reason, self.config.time, True))
            return [replace(final, is_beyond_reach=isinstance(error, NoClosedForm))]

        def starting(own: PointStore, value_of: Callable[[Real], Real]) -> list[Outcome]:
            for component, parameter in names.items():
                own.equate(component, value_of(parameter), NO_REASON)
            return self.pairs(own, adopted)

        before = point.instant.region
        if (functions := as_functions(region, before)) is not None:
            found = (starting(point.copy(), partial(Real.substitute, values=each)) for each in functions)
            return [result for results in found for result in results]
        cases = region.cases(lambda case: starting(point.within(case), case.simplify))
        return [result for case, results in cases if can_be_chosen(case, before) for result in results]

    def along(self, point: PointStore, adopted: ModuleSet, functions: Mapping[str, Real]) -> list[Outcome]:
        """What comes of this point, if the variables then follow these functions."""
        return self._outcomes(point, adopted, IntervalStart(point.instant, {}, Memory(), given=functions))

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

    def _outcomes(self, point: PointStore, adopted: ModuleSet, start: IntervalStart) -> list[Outcome]:
        """What comes of joining the point to each interval from `start`."""
        names = [*sorted(point.store.names), *point.store.born]
        fired = _fired_with(self.config.fired, point.store)
        empty = Store(names, point.store.scopes)
        empty.lasting = True

        def following(start: IntervalStart) -> list[Interval] | Failure:
            return intervals(start, lambda adopted: self.modules.store(adopted, fired, empty), names)

        def outcome(interval: Interval) -> Outcome:
            return joined(point, adopted, interval, _fired_with(fired, interval.store.constraints))

        found = following(start)
        if isinstance(found, Failure):
            return [final_pair(point, adopted, conflict(self.program, self.config, found.conflicts[0], True))]
        outcomes = [outcome(interval) for interval in found]
        if any(isinstance(own, Lost) for own in outcomes):
            # A mode that switches comes before a flow that stops, though the point has to give way for it.
            pairs = zip(found, outcomes, strict=True)
            outcomes = [
                own for interval, own in pairs if isinstance(own, Lost) or not interval.flows_given_up()
            ]
        if spikes := {own.component for own in outcomes if isinstance(own, Spike)}:
            # The interval may take up the new value, at the price of a module which that keeps out.
            again = following(replace(start, firm=start.firm | spikes))
            if not isinstance(again, Failure):
                outcomes += [outcome(own) for own in again if not is_adoptable(self.modules, own, fired)]
        return outcomes


def _fired_with(fired: tuple[Fired, ...], store: Store) -> tuple[Fired, ...]:
    return tuple(dict.fromkeys([*fired, *store.fired]))
