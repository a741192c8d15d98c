"""The search for a rival that beats a known trajectory: at a joint, or within a piece."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import NamedTuple

from semantics.constraints.formulas import SymbolicValue
from semantics.constraints.germs import unknown_limits
from semantics.constraints.solved_form import SINCE, SolvedForm
from semantics.memo import memo
from semantics.model.hierarchy import ModuleSet
from semantics.operational.contest.entrant import Entrant
from semantics.operational.contest.futures import Known, with_future
from semantics.operational.contest.merit import Merit, ways_to_beat
from semantics.operational.contest.moment import Moment
from semantics.operational.joints import SIDES
from semantics.operational.parameters import SOON, just_after
from semantics.reals import ANY_SIGN, POSITIVE, TIME, Real, Region, Signs, Split, T
from semantics.reals.cells.neighbourhood import Neighbourhood
from semantics.reals.cells.stretches import cut
from semantics.reals.kleene import first_definite
from semantics.reals.solvers.dpll import Conjunction, Constraint, Model, has_model
from semantics.syntax.ast import Component

_MAX_STRETCHES = 100
"""The stretches of one piece that are searched for a rival. A piece may have no end of them, so it is ended
after this many, at a joint where nothing happens."""


class Rival(NamedTuple):
    entrant: Entrant
    model: Model

    def merit(self) -> Merit:
        """May raise `Split` where the mere existence of the rival did not."""
        return self.entrant.merit.within(self.model)


def rival_of(candidate: Merit, moment: Moment, known: Known | None) -> Rival | None:
    """A rival that has a future and beats a known candidate. None is a proof that there is none.

    How the candidate goes on, if that is known, only shortens the search.
    """
    if candidate.is_flawless(moment):
        return None
    found = _found(moment.key)
    if (key := candidate.key) not in found:
        found[key] = _searched(candidate, moment, known)
    return found[key]


@memo(1 << 6)
def _found(_moment: Hashable) -> dict[Hashable, Rival | None]:
    """The rivals so far at one moment. A way on is put before the contest more than once."""
    return {}


def _challenger(candidate: Merit, moment: Moment) -> Entrant:
    # Every way of being better keeps these, and known values make a guard easier than equations do.
    kept = (c for c, held in candidate.held.items() if held and candidate.continuous[c, "left"])
    adopted = frozenset(module for module, adopts in candidate.adopts.items() if adopts)
    return Entrant("rival", moment, {c: moment.left[c] for c in kept}, adopted)


def _searched(candidate: Merit, moment: Moment, known: Known | None) -> Rival | None:
    def questions() -> Iterator[tuple[Entrant, Constraint]]:
        # An output is a highest component, so it counts only in the last way.
        plain = moment.without_outputs
        rival = _challenger(candidate, plain)
        ways = ways_to_beat(rival.merit, candidate if plain is moment else candidate.of(plain), plain)
        yield from ((rival, way) for way in ways[:-1])
        if plain is not moment:
            rival = _challenger(candidate, moment)
            ways = ways_to_beat(rival.merit, candidate, moment)
        yield rival, ways[-1]

    def winning(rival: Entrant, way: Constraint) -> Rival | None:
        constraints = way and rival.constraints and rival.constraints.assume(way)
        if not constraints or not has_model(constraints):
            return None
        sequels = rival.sequels(constraints)
        model = first_definite(lambda own: with_future(own.search, own.constraints, known), sequels, True)
        return Rival(rival, model) if model else None

    return first_definite(lambda question: winning(*question), questions())


@dataclass(frozen=True)
class Course:
    """A piece in one cluster. `moment` is its start, with all that the piece has in force."""

    moment: Moment
    functions: Mapping[Component, Real]
    adopted: ModuleSet
    held: frozenset[Component]
    is_exact: bool = True
    """If not, the functions are mere values at one time, and the piece adopts and holds at most as much."""

    def known_after(self, moment: Moment) -> Known | None:
        """The piece as a continuation, from its start or from a moment within it."""
        if not self.is_exact or moment.program.local_orders:
            return None
        formulas = {m: own + self.moment.without_outputs.lasting[m] for m, own in self.moment.lasting.items()}
        return Known(partial(self._solved_form, moment), self.adopted, formulas)

    def _solved_form(self, moment: Moment) -> SolvedForm:
        orders = {c.name: c.order for c in moment.components}
        form = SolvedForm(Conjunction(moment.region), unknown_limits("next", {}), orders)
        for variable in map(Component, orders):
            form.set_rule(variable, self.functions[variable].substitute({T: moment.time + SINCE}))
        return form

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
        return self._rival(time, region) is not None

    def _rival(self, time: Real, region: Region) -> Rival | None:
        merit, moment = self._at(time, region)
        return rival_of(merit, moment, self.known_after(moment))

    def is_plainly_beaten(self, time: Real, region: Region) -> bool:
        """Whether a rival beats it that needs no particular future. This spares the search for one.

        The piece itself is one way for that rival to go on. If that can be enlarged, and so on, the last is a
        future. It has the piece's limits for all that unguarded comparisons hold, so only those may be held.
        """
        merit, moment = self._at(time, region)
        rival = _challenger(merit, moment)
        larger = ways_to_beat(rival.merit, merit, moment)[0]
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
            found[key] = self._rival(SOON, just_after(self.moment.time, self.moment.region))
        return found[key] is not None

    def unbeaten_until(self, end: Real | None, region: Region, sure: Mapping[Real, Signs]) -> Real | None:
        """The first time at or just after which a rival beats it, or else `end`.

        `sure` has the signs that some normalized functions are known to keep until then.
        """

        def allowed(x: Real) -> Signs:
            normal, positive = x.normalized(POSITIVE)
            return frozenset(sign * min(positive) for sign in sure.get(normal, ANY_SIGN))

        def is_beaten(times: Region) -> bool:
            informed = Neighbourhood(times, allowed)
            try:
                return self.is_beaten(TIME, informed)
            except Split as split:
                split.region = times if split.region is informed else split.region
                raise

        stretches = cut(region, self.moment.time, end, is_beaten)
        for (start, stop), beaten in islice(stretches, _MAX_STRETCHES):
            if beaten:
                return start
            if stop is end or stop is None or self.is_beaten(stop, region):
                break
        return stop
