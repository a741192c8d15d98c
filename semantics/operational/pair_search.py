"""A point phase together with the start of the next interval.

The two cannot be solved apart: a derivative at the point is ⊥ if the value jumps just after it, and
otherwise has to equal one of its limits (R5).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.operational.configuration import Configuration, Ending
from semantics.operational.instant import Instant
from semantics.operational.joints import SIDES, Continuity, PhasePair, Spike
from semantics.operational.maximal_sets import fatal, maximal_sets
from semantics.operational.parameters import SOON, just_after, with_parameters
from semantics.operational.point_phase import PointSearch
from semantics.operational.point_store import Point
from semantics.operational.readoption import bottoms_for, is_adoptable, next_in_line
from semantics.operational.store import NO_REASON, Failure, Modules, Store, Why, continuities_in
from semantics.operational.successors import Onward
from semantics.reals import Real, Region, T
from semantics.syntax.ast import Component


class Launcher:
    """With `probing` it only asks what one instant allows, and does not look into the interval after that."""

    def __init__(
        self,
        modules: Modules,
        state: Configuration,
        negligible: Callable[[Real], bool] | None,
        probing: bool = False,
    ) -> None:
        self.modules, self.program, self.state = modules, modules.program, state
        self.negligible, self.probing = negligible, probing
        self.names = sorted({*self.program.orders, *(c.name for c in state.left)})
        self.uncertain: dict[Component, Real] = {}
        self._onward = Onward(modules, state, self._adoptable)
        self._instants: dict[Region, Instant] = {}
        self._hasty = probing
        """Whether the search has given up on a set that a dodged guard or a leap might save."""

    def _point(self, region: Region, adopted: ModuleSet) -> Point:
        state = self.state
        store = self.modules.store(adopted, state.fired, Store(self.names, state.scopes), state.phase == 1)
        if region not in self._instants:
            self._instants[region] = Instant(
                self.program, region, state.time, state.left, self.negligible, state.memory.differences
            )
        point = Point(self._instants[region], store)
        for component, value in self.uncertain.items():
            point.assign(component, value, NO_REASON)
        return point

    def initial_region(self) -> Region:
        """An uncertain initial value is the run's to choose: a parameter before any module is dropped."""
        region, required = self.state.region, self.program.hierarchy.required
        if self.state.phase != 1:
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

    def launches(self, region: Region) -> list[PhasePair]:
        """Raises `Split`."""
        for dodging in (False, True):
            attempt = partial(self._attempt, region, dodging=dodging)
            found, conflicts = maximal_sets(self.program.hierarchy, attempt)
            if found:
                return self._unbeaten(region, self._improved(region, found))
        why = fatal(self.program.hierarchy, conflicts)
        # A required `v = x'` lets x jump all the same, if v may be ⊥.
        for name, order in sorted(continuities_in(why)):
            bottoms = frozenset(self.program.components_of(name)[order + 1 :])
            attempt = partial(self._attempt, region, dodging=True, bottoms=bottoms)
            if bottoms and (found := maximal_sets(self.program.hierarchy, attempt)[0]):
                return self._unbeaten(region, found)
        return [PhasePair(region, stop=self._onward.stuck(why, just_after=False))]

    def _improved(self, region: Region, launches: list[PhasePair]) -> list[PhasePair]:
        """The search leaves out sets that only odd values satisfy, unless a rival could adopt one."""
        result: list[PhasePair] = []
        larger: dict[tuple[ModuleSet, frozenset[Continuity]], list[PhasePair]] = {}
        for launch in launches:
            kept = frozenset(side for side in launch.continuities if side[0] in launch.held)
            if launch.interval and (launch.adopted, kept) not in larger:
                larger[launch.adopted, kept] = self._improved(region, self._larger(region, launch, kept))
            result += larger.get((launch.adopted, kept)) or [launch]
        return list(dict.fromkeys(result))

    def _larger(self, region: Region, launch: PhasePair, kept: frozenset[Continuity]) -> list[PhasePair]:
        """Launches that adopt more, and keep the continuity of what this one holds."""
        pinned = [c for c, side in sorted(kept) if side == "left"]
        for added in next_in_line(self.program.hierarchy, launch.adopted):
            options = [frozenset[Component]()] * self._hasty
            if bottoms := bottoms_for(self.program, added, launch):
                options.append(bottoms)
            for bottoms in options:
                found = self._attempt(region, launch.adopted | added, True, bottoms, pinned)
                if not isinstance(found, Failure):
                    if going := [own for own in found if own.interval and kept <= own.continuities]:
                        return going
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
        point = self._point(region, adopted)
        for component in sorted(bottoms):
            point.assign(component, None, frozenset([component.primitive] if component.order else []))
        for component in pinned:
            point.equate(component, self.state.left[component], NO_REASON)
        search = PointSearch(dodging)
        points = search.solutions(point)
        self._hasty |= search.refused_to_dodge
        if isinstance(points, Failure):
            return points
        launches: list[PhasePair] = []
        conflicts: list[Why] = []
        for point in points:
            for component in point.components:
                if not (component.order and point.jumps(component.primitive)):
                    point = point.preferring(component, self.state.left.get(component))
            for result in self._onward.launches(point, adopted):
                self._hasty |= not isinstance(result, PhasePair)
                if isinstance(result, PhasePair):
                    launches.append(result)
                elif isinstance(result, Spike):
                    conflicts += result.failure.conflicts
                elif not result.components <= bottoms:
                    again = self._attempt(region, adopted, dodging, bottoms | result.components, pinned)
                    if isinstance(again, Failure):
                        conflicts += again.conflicts
                    else:
                        launches += again
                else:
                    # It was taken for ⊥, and then nothing made its primitive jump.
                    conflicts.append(frozenset[int | Component](adopted) | result.components)
        if not launches:
            return Failure([NO_REASON.union(*conflicts)] if len(points) > 1 else conflicts)
        going = [own for own in launches if not own.stop or own.stop.ending != Ending.STUCK]
        return going if going and not self._chooses_start(region, launches) else launches

    def _chooses_start(self, region: Region, launches: list[PhasePair]) -> bool:
        """Whether launches differ in their initial values, and so are no rivals of each other."""
        return self.state.phase == 1 and any(own.region is not region and not own.leaps for own in launches)

    def _unbeaten(self, region: Region, launches: list[PhasePair]) -> list[PhasePair]:
        if self._chooses_start(region, launches):
            return launches
        return [own for own in launches if not any(other.beats(own) for other in launches)]

    def _adoptable(self, launch: PhasePair) -> ModuleSet:
        """Solves a point phase within the interval, to see whether that adopts more."""
        assert launch.interval is not None
        adopted, flow = launch.interval
        if self.probing or self.negligible or adopted == self.program.hierarchy.everything:
            return frozenset()
        if not flow.chosen and not is_adoptable(self.modules, launch.interval, launch.fired):
            return frozenset()
        region = just_after(self.state.time, launch.region)
        left = {c: f.substitute({T: SOON}) for c, f in launch.functions.items()}
        state = Configuration(region, SOON, left, launch.fired, flow.store.scopes, self.state.phase + 2)
        held = flow.store.held
        kept = frozenset((c, side) for c in held for side in SIDES)
        inside = PhasePair(region, left, adopted, held, frozenset(left))
        larger = Launcher(self.modules, state, None, probing=True)._larger(region, inside, kept)
        return larger[0].adopted - adopted if larger else frozenset()


def _first_doubt(launches: list[PhasePair]) -> str:
    stops = [own.stop for own in launches if own.stop and own.stop.ending == Ending.UNDECIDED]
    return stops[0].reason if stops else ""
