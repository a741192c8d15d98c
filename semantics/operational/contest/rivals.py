"""The search for a rival that beats a known trajectory: at a joint, or within a piece."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice

from semantics.constraints.formulas import SymbolicValue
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
    # Every way of being better keeps these, and known values make a guard easier than equations do.
    kept = (c for c, held in candidate.held.items() if held and candidate.continuous[c, "left"])
    adopted = frozenset(module for module, adopts in candidate.adopts.items() if adopts)
    rival = Entrant(moment, {c: moment.left[c] for c in kept}, adopted)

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

    def is_beaten(self, time: Real, region: Region) -> bool:
        moment = self.moment.along(self.functions, time, region)
        merit = Merit(
            {c: SymbolicValue.known(x) for c, x in moment.left.items()},
            {module: module in self.adopted for module in moment.cluster.optional},
            {(c, side): True for c in moment.left for side in SIDES},
            dict.fromkeys(moment.left, True),
            {c: c in self.held for c in moment.left},
            {},
        )
        return rival_of(merit, moment) is not None

    def is_beaten_at_once(self) -> bool:
        """Whether a rival beats it at all times just after its start."""
        if self.moment.cluster.optional <= self.adopted:
            return False
        return self.is_beaten(SOON, just_after(self.moment.time, self.moment.region))

    def unbeaten_until(self, end: Real | None, region: Region) -> Real | None:
        """The first time at or just after which a rival beats it, or else `end`."""
        stretches = cut(region, self.moment.time, end, partial(self.is_beaten, TIME))
        for (start, stop), beaten in islice(stretches, _MAX_STRETCHES):
            if beaten:
                return start
            if stop is end or stop is None or self.is_beaten(stop, region):
                break
        return stop
