"""The search for phase pairs: a point phase together with the start of the next interval.

The two cannot be solved apart: a derivative at the point is ⊥ if the value jumps just after it, and otherwise
has to equal one of its limits (R5).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.operational.configuration import Configuration, Ending
from semantics.operational.instant import Instant
from semantics.operational.joints import SIDES, Continuity, PhasePair, Spike
from semantics.operational.maximal_sets import conflict_to_report, maximal_sets
from semantics.operational.parameters import SOON, just_after, with_parameters
from semantics.operational.point_phase import PointSearch
from semantics.operational.point_store import PointStore
from semantics.operational.readoption import bottoms_for, is_adoptable, minimal_additions
from semantics.operational.store import NO_REASON, Failure, Modules, Store, Why, continuities_in
from semantics.operational.successors import Successors
from semantics.reals import Real, Region, T
from semantics.syntax.ast import Component


class PairSearch:
    """Finds the phase pairs of one configuration.

    With `probing` the configuration lies within an interval, for `_adoptable`, and is not probed in turn.
    """

    def __init__(
        self,
        modules: Modules,
        config: Configuration,
        negligible: Callable[[Real], bool] | None,
        probing: bool = False,
    ) -> None:
        self.modules, self.program, self.config = modules, modules.program, config
        self.negligible, self.probing = negligible, probing
        self.names = sorted({*self.program.orders, *(c.name for c in config.left)})
        self.uncertain: dict[Component, Real] = {}
        self._successors = Successors(modules, config, self._adoptable)
        self._instants: dict[Region, Instant] = {}
        self._pruned = probing
        """Whether the search has given up on a set that a dodged guard or a leap might save."""

    def _point(self, region: Region, adopted: ModuleSet) -> PointStore:
        config = self.config
        store = self.modules.store(adopted, config.fired, Store(self.names, config.scopes), config.phase == 1)
        if region not in self._instants:
            self._instants[region] = Instant(
                self.program, region, config.time, config.left, self.negligible, config.memory.differences
            )
        point = PointStore(self._instants[region], store)
        for component, value in self.uncertain.items():
            point.assign(component, value, NO_REASON)
        return point

    def initial_region(self) -> Region:
        """The configuration's region. At time 0 it gains a parameter for each uncertain initial value: that
        is the run's to choose, before any module is dropped.
        """
        region, required = self.config.region, self.program.hierarchy.required
        if self.config.phase != 1:
            return region
        point = self._point(region, required)
        point.close()
        if point.conflicts:
            return region
        tells = [tell for tell in self.modules.initial.tells if tell.module in required]
        stated = {c for tell in tells for c in tell.comparison.mentioned}
        wanted = [c for c in sorted(stated) if c.order < self.program.orders[c.name]]
        region, self.uncertain = with_parameters(point, wanted, 1)
        return region

    def pairs(self, region: Region) -> list[PhasePair]:
        """The pairs that no other beats, or one that stops the run if there is none. May raise `Split`."""
        for dodging in (False, True):
            attempt = partial(self._attempt, region, dodging=dodging)
            found, conflicts = maximal_sets(self.program.hierarchy, attempt)
            if found:
                return self._unbeaten(region, self._improved(region, found))
        why = conflict_to_report(self.program.hierarchy, conflicts)
        # A required `v = x'` lets x jump all the same, if v may be ⊥.
        for name, order in sorted(continuities_in(why)):
            bottoms = frozenset(self.program.components_of(name)[order + 1 :])
            attempt = partial(self._attempt, region, dodging=True, bottoms=bottoms)
            if bottoms and (found := maximal_sets(self.program.hierarchy, attempt)[0]):
                return self._unbeaten(region, found)
        return [PhasePair(region, stop=self._successors.stuck(why, just_after=False))]

    def _improved(self, region: Region, pairs: list[PhasePair]) -> list[PhasePair]:
        """Replaces each pair by those that adopt more and would beat it, if there are any. The first search
        misses sets that only a dodged guard, a leap or ⊥ = ⊥ satisfies.
        """
        result: list[PhasePair] = []
        larger: dict[tuple[ModuleSet, frozenset[Continuity]], list[PhasePair]] = {}
        for pair in pairs:
            kept = frozenset(side for side in pair.continuities if side[0] in pair.held)
            if pair.interval and (pair.adopted, kept) not in larger:
                larger[pair.adopted, kept] = self._improved(region, self._larger(region, pair, kept))
            result += larger.get((pair.adopted, kept)) or [pair]
        return list(dict.fromkeys(result))

    def _larger(self, region: Region, pair: PhasePair, kept: frozenset[Continuity]) -> list[PhasePair]:
        """Phase pairs that adopt more than `pair` and have the continuities `kept`, if any are found."""
        pinned = [c for c, side in sorted(kept) if side == "left"]
        for added in minimal_additions(self.program.hierarchy, pair.adopted):
            options = [frozenset[Component]()] * self._pruned
            if bottoms := bottoms_for(self.program, added, pair):
                options.append(bottoms)
            for bottoms in options:
                found = self._attempt(region, pair.adopted | added, True, bottoms, pinned)
                if not isinstance(found, Failure):
                    if continuing := [own for own in found if own.interval and kept <= own.continuities]:
                        return continuing
                    if self.probing and (doubt := _first_doubt(found)):
                        raise Undecided(doubt)
        return []

    def _attempt(
        self,
        region: Region,
        adopted: ModuleSet,
        dodging: bool,
        bottoms: frozenset[Component] = frozenset(),
        pinned: Iterable[Component] = (),
    ) -> list[PhasePair] | Failure:
        """The phase pairs whose point adopts this set, with the components `bottoms` ⊥ and the components
        `pinned` at their left limits. For `dodging`, see `PointSearch`.
        """
        point = self._point(region, adopted)
        for component in sorted(bottoms):
            point.assign(component, None, frozenset([component.primitive] if component.order else []))
        for component in pinned:
            point.equate(component, self.config.left[component], NO_REASON)
        search = PointSearch(dodging)
        points = search.solutions(point)
        self._pruned |= search.refused_to_dodge
        if isinstance(points, Failure):
            return points
        pairs: list[PhasePair] = []
        conflicts: list[Why] = []
        for point in points:
            for component in point.components:
                if not (component.order and point.jumps(component.primitive)):
                    point = point.preferring(component, self.config.left.get(component))
            for result in self._successors.pairs(point, adopted):
                self._pruned |= not isinstance(result, PhasePair)
                if isinstance(result, PhasePair):
                    pairs.append(result)
                elif isinstance(result, Spike):
                    conflicts += result.failure.conflicts
                elif not result.components <= bottoms:
                    again = self._attempt(region, adopted, dodging, bottoms | result.components, pinned)
                    if isinstance(again, Failure):
                        conflicts += again.conflicts
                    else:
                        pairs += again
                else:
                    # It was taken for ⊥, and then nothing made its primitive jump.
                    conflicts.append(frozenset[int | Component](adopted) | result.components)
        if not pairs:
            return Failure([NO_REASON.union(*conflicts)] if len(points) > 1 else conflicts)
        continuing = [own for own in pairs if not own.stop or own.stop.ending != Ending.STUCK]
        return continuing if continuing and not self._chooses_start(region, pairs) else pairs

    def _chooses_start(self, region: Region, pairs: list[PhasePair]) -> bool:
        """Whether the pairs differ in their initial values, and so are no rivals of each other."""
        return self.config.phase == 1 and any(own.region is not region and not own.leaps for own in pairs)

    def _unbeaten(self, region: Region, pairs: list[PhasePair]) -> list[PhasePair]:
        if self._chooses_start(region, pairs):
            return pairs
        return [own for own in pairs if not any(other.beats(own) for other in pairs)]

    def _adoptable(self, pair: PhasePair) -> ModuleSet:
        """The modules that a point phase just inside the pair's interval could adopt besides."""
        assert pair.interval is not None
        adopted, store = pair.interval
        if self.probing or self.negligible or adopted == self.program.hierarchy.everything:
            return frozenset()
        if not store.chosen and not is_adoptable(self.modules, pair.interval, pair.fired):
            return frozenset()
        region = just_after(self.config.time, pair.region)
        left = {c: f.substitute({T: SOON}) for c, f in pair.functions.items()}
        config = Configuration(
            region, SOON, left, pair.fired, store.constraints.scopes, self.config.phase + 2
        )
        held = store.constraints.held
        kept = frozenset((c, side) for c in held for side in SIDES)
        inside = PhasePair(region, left, adopted, held, frozenset(left))
        larger = PairSearch(self.modules, config, None, probing=True)._larger(region, inside, kept)
        return larger[0].adopted - adopted if larger else frozenset()


def _first_doubt(pairs: list[PhasePair]) -> str:
    stops = [own.stop for own in pairs if own.stop and own.stop.ending == Ending.UNDECIDED]
    return stops[0].reason if stops else ""
