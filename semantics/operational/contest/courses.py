"""Whether a rival beats a piece: just after its start, or at any time within it."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice

from semantics.constraints.formulas import SymbolicValue
from semantics.constraints.germs import form_along
from semantics.memo import memo
from semantics.model.hierarchy import ModuleSet
from semantics.operational.contest.futures import Known
from semantics.operational.contest.merit import Merit, ways_to_beat
from semantics.operational.contest.moment import Moment
from semantics.operational.contest.rivals import challenger, rival_of
from semantics.operational.joints import SIDES
from semantics.operational.parameters import SOON, just_after
from semantics.reals import ANY_SIGN, POSITIVE, TIME, Real, Region, Signs, Split
from semantics.reals.cells.neighbourhood import Neighbourhood
from semantics.reals.cells.stretches import cut
from semantics.reals.solvers.dpll import has_model
from semantics.syntax.ast import Component

_MAX_STRETCHES = 100
"""The stretches of one piece that are searched for a rival. A piece may have no end of them, so it is ended
after this many, at a joint where nothing happens."""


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
        orders = {c.name: c.order for c in moment.components}
        solve = partial(form_along, self.functions, orders, moment.time, moment.region)
        return Known(solve, self.adopted, formulas)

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
        merit, moment = self._at(time, region)
        return rival_of(merit, moment, self.known_after(moment)) is not None

    def is_plainly_beaten(self, time: Real, region: Region) -> bool:
        """Whether a rival beats it that needs no particular future. This spares the search for one.

        The piece itself is one way for that rival to go on. If that can be enlarged, and so on, the last is a
        future. It has the piece's limits for all that unguarded comparisons hold, so only those may be held.
        """
        merit, moment = self._at(time, region)
        rival = challenger(merit, moment)
        larger = ways_to_beat(rival.merit, merit, moment)[0]
        return has_model(
            rival.constraints and rival.constraints.assume(larger, rival.fits_any_future(self.held))
        )

    def is_beaten_at_once(self) -> bool:
        """Whether a rival beats it at all times just after its start."""
        if self.moment.cluster.optional <= self.adopted:
            return False
        known = _beaten_at_once(self.moment.key)
        key = tuple(self.functions[c] for c in self.moment.components), self.adopted, self.held
        if key not in known:
            known[key] = self.is_beaten(SOON, just_after(self.moment.time, self.moment.region))
        return known[key]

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


@memo(1 << 6)
def _beaten_at_once(_moment: Hashable) -> dict[Hashable, bool]:
    """The answers so far for the pieces that start at one moment."""
    return {}
