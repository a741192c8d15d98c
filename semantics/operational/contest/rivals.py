"""The search for a rival that beats a known trajectory: at a joint, or within a piece."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice

from semantics.constraints.formulas import SymbolicValue
from semantics.memo import memo
from semantics.model.hierarchy import ModuleSet
from semantics.operational.contest.entrant import Entrant
from semantics.operational.contest.futures import with_future
from semantics.operational.contest.merit import Merit, ways_to_beat
from semantics.operational.contest.moment import Moment
from semantics.operational.joints import SIDES
from semantics.operational.parameters import SOON, just_after
from semantics.reals import TIME, Real, Region
from semantics.reals.cells.stretches import cut
from semantics.reals.kleene import first_definite
from semantics.reals.solvers.dpll import Constraint, Model, has_model
from semantics.syntax.ast import Component

_MAX_STRETCHES = 100
"""The stretches of one piece that are searched for a rival. A piece may have no end of them, so it is ended
after this many, at a joint where nothing happens."""


def rival_of(candidate: Merit, moment: Moment) -> Merit | None:
    """A rival that has a future and beats a known candidate. None is a proof that there is none."""
    if candidate.is_flawless(moment):
        return None
    found = _found(moment.key)
    if (key := candidate.key) not in found:
        found[key] = _searched(candidate, moment)
    return found[key]


@memo(1 << 6)
def _found(_moment: Hashable) -> dict[Hashable, Merit | None]:
    """The rivals so far at one moment. A way on is put before the contest more than once."""
    return {}


def _challenger(candidate: Merit, moment: Moment) -> Entrant:
    # Every way of being better keeps these, and known values make a guard easier than equations do.
    kept = (c for c, held in candidate.held.items() if held and candidate.continuous[c, "left"])
    adopted = frozenset(module for module, adopts in candidate.adopts.items() if adopts)
    return Entrant(moment, {c: moment.left[c] for c in kept}, adopted)


def _searched(candidate: Merit, moment: Moment) -> Merit | None:
    rival = _challenger(candidate, moment)

    def winning(way: Constraint) -> Model | None:
        constraints = way and rival.constraints and rival.constraints.assume(way)
        if not constraints or not has_model(constraints):
            return None
        sequels = rival.sequels(constraints)
        return first_definite(
            lambda own: with_future(own.search, own.constraints), sequels, split_at_once=True
        )

    model = first_definite(winning, ways_to_beat(rival.merit, candidate, moment))
    return rival.merit.within(model) if model else None


@dataclass(frozen=True)
class Course:
    """A piece in one cluster. `moment` is its start, with all that the piece has in force."""

    moment: Moment
    functions: Mapping[Component, Real]
    adopted: ModuleSet
    held: frozenset[Component]

    def _at(self, time: Real, region: Region) -> tuple[Merit, Moment]:
        moment = self.moment.along(self.functions, time, region)
        merit = Merit(
            {c: SymbolicValue.known(x) for c, x in moment.left.items()},
            {module: module in self.adopted for module in moment.cluster.optional},
            {(c, side): True for c in moment.left for side in SIDES},
            dict.fromkeys(moment.left, True),
            {c: c in self.held for c in moment.left},
            {},
        )
        return merit, moment

    def is_beaten(self, time: Real, region: Region) -> bool:
        return rival_of(*self._at(time, region)) is not None

    def is_plainly_beaten(self, time: Real, region: Region) -> bool:
        """Whether a rival beats it that needs no particular future. This spares the search for one.

        The piece itself is one way for that rival to go on. If that can be enlarged, and so on, the last is a
        future. It has the piece's limits for all that unguarded comparisons hold, so only those may be held.
        """
        merit, moment = self._at(time, region)
        rival = _challenger(merit, moment)
        larger = next(ways_to_beat(rival.merit, merit, moment))
        return has_model(
            rival.constraints and rival.constraints.assume(larger, rival.fits_any_future(self.held))
        )

    def is_beaten_at_once(self) -> bool:
        """Whether a rival beats it at all times just after its start."""
        if self.moment.cluster.optional <= self.adopted:
            return False
        found = _found(self.moment.key)
        key = tuple(self.functions[c] for c in self.moment.components), self.adopted, self.held
        if key not in found:
            found[key] = rival_of(*self._at(SOON, just_after(self.moment.time, self.moment.region)))
        return found[key] is not None

    def unbeaten_until(self, end: Real | None, region: Region) -> Real | None:
        """The first time at or just after which a rival beats it, or else `end`."""
        stretches = cut(region, self.moment.time, end, partial(self.is_beaten, TIME))
        for (start, stop), beaten in islice(stretches, _MAX_STRETCHES):
            if beaten:
                return start
            if stop is end or stop is None or self.is_beaten(stop, region):
                break
        return stop
