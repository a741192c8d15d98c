"""The quick search for phase pairs: a point phase together with the start of the next interval.

The two cannot be solved apart: a derivative at the point is ⊥ if the value jumps just after it, and otherwise
has to equal one of its limits (R5). This search finds the pairs that a modeller expects. It may miss others,
and a rival may beat one that it finds.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.values import Value
from semantics.operational.configuration import Configuration
from semantics.operational.conflicts import conflict
from semantics.operational.instant import Instant
from semantics.operational.joints import PhasePair, Spike
from semantics.operational.maximal_sets import conflict_to_report, maximal_sets
from semantics.operational.parameters import uncertain_starts
from semantics.operational.point_phase import PointSearch
from semantics.operational.point_store import PointStore
from semantics.operational.store import NO_REASON, Failure, Modules, Store, Why, is_plain
from semantics.operational.successors import Successors
from semantics.reals import Real, Region
from semantics.syntax.ast import Component, Formula


class Proposals:
    """Proposes the phase pairs of one configuration."""

    def __init__(
        self, modules: Modules, config: Configuration, negligible: Callable[[Real], bool] | None
    ) -> None:
        self.modules, self.program, self.config, self.negligible = (
            modules,
            modules.program,
            config,
            negligible,
        )
        self.names = sorted({*self.program.orders, *(c.name for c in config.left)})
        self._uncertain: dict[Component, Real] = {}
        self._successors = Successors(modules, config)
        self._instants: dict[Region, Instant] = {}

    def _point(self, region: Region, adopted: ModuleSet, values: Mapping[Component, Value]) -> PointStore:
        config = self.config
        store = self.modules.store(adopted, config.fired, Store(self.names, config.scopes), config.phase == 1)
        if region not in self._instants:
            self._instants[region] = Instant(
                self.program, region, config.time, config.left, self.negligible, config.memory.differences
            )
        point = PointStore(self._instants[region], store)
        for component, value in values.items():
            point.assign(component, value, NO_REASON)
        return point

    def initial_region(self) -> Region:
        """The configuration's region. At time 0 it gains a parameter for each uncertain initial value: that
        is the run's to choose, before any module is dropped.
        """
        region = self.config.region
        if self.config.phase != 1:
            return region
        try:
            point = self._required_at_start(lambda _: True)
        except Undecided:
            # The floor of an uncertain value can wait until that value is a parameter.
            point = self._required_at_start(is_plain)
        if point.conflicts:
            return region
        in_force = set(point.store.tells)
        tells = [tell for tell in self.modules.initial.tells if tell in in_force]
        region, self._uncertain = uncertain_starts(point, tells)
        return region

    def _required_at_start(self, counts: Callable[[Formula], bool]) -> PointStore:
        point = self._point(self.config.region, self.program.hierarchy.required, {})
        point.store.tells = [tell for tell in point.store.tells if counts(tell.comparison)]
        point.store.asks = [ask for ask in point.store.asks if counts(ask.guard) and counts(ask.consequent)]
        point.spares_ranges = True
        point.close()
        return point

    def pairs(self, region: Region) -> list[PhasePair]:
        """The pairs of the maximal sets, or one that stops the run if there is none. May raise `Split`."""
        for dodging in (False, True):
            found, conflicts = maximal_sets(self.program.hierarchy, partial(self._attempt, region, dodging))
            if found:
                return found
        why = conflict_to_report(self.program.hierarchy, conflicts)
        return [PhasePair(region, stop=conflict(self.program, self.config, why, just_after=False))]

    def pairs_along(
        self, region: Region, values: Mapping[Component, Value], functions: Mapping[str, Real]
    ) -> list[PhasePair]:
        """The pairs that have these values and these functions: one for each maximal set that they meet."""

        def attempt(adopted: ModuleSet) -> list[PhasePair] | Failure:
            point = self._point(region, adopted, values)
            point.close()
            if point.conflicts:
                return Failure(point.conflicts)
            if point.open:
                raise Undecided("a guard reads a local variable that has no value")
            outcomes = self._successors.along(point, adopted, functions)
            return [own for own in outcomes if isinstance(own, PhasePair) and own.interval]

        return maximal_sets(self.program.hierarchy, attempt)[0]

    def _attempt(
        self, region: Region, dodging: bool, adopted: ModuleSet, bottoms: frozenset[Component] = frozenset()
    ) -> list[PhasePair] | Failure:
        """The phase pairs whose point adopts this set, with the components `bottoms` ⊥. For `dodging`, see
        `PointSearch`.
        """
        point = self._point(region, adopted, self._uncertain)
        for component in sorted(bottoms):
            point.assign(component, None, frozenset([component.primitive] if component.order else []))
        points = PointSearch(dodging).solutions(point)
        if isinstance(points, Failure):
            return points
        pairs: list[PhasePair] = []
        conflicts: list[Why] = []
        for point in points:
            for component in point.components:
                if not (component.order and point.jumps(component.primitive)):
                    point = point.preferring(component, self.config.left.get(component))
            for result in self._successors.pairs(point, adopted):
                if isinstance(result, PhasePair):
                    pairs.append(result)
                elif isinstance(result, Spike):
                    conflicts += result.failure.conflicts
                elif not result.components <= bottoms:
                    again = self._attempt(region, dodging, adopted, bottoms | result.components)
                    if isinstance(again, Failure):
                        conflicts += again.conflicts
                    else:
                        pairs += again
                else:
                    # It was taken for ⊥, and then nothing made its primitive jump.
                    conflicts.append(frozenset[int | Component](adopted) | result.components)
        if not pairs:
            return Failure([NO_REASON.union(*conflicts)] if len(points) > 1 else conflicts)
        return pairs
