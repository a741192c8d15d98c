"""The modes in which rivals beat every piece, at all times just after its start. No solution is in one."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from itertools import islice

from semantics.constraints.modes import Mode, ModeSearch
from semantics.constraints.nearby import DELAY, nearby_states
from semantics.errors import Undecided
from semantics.operational.contest.moment import Moment
from semantics.operational.contest.rivals import Course
from semantics.operational.store import held_by
from semantics.reals import Real, Signs
from semantics.reals.cells.neighbourhood import Neighbourhood
from semantics.syntax.ast import Always, Comparison, Formula, Implies, parts_of

_MAX_CASES = 40
"""The cases of the values in one mode. Each costs a search for a rival. With more, the mode is kept."""


class Overtaken:
    """Judges the modes of one search. `moment` has all that is in force as they begin."""

    def __init__(self, moment: Moment, search: ModeSearch) -> None:
        self.moment, self.search = moment, search
        self._proofs: dict[Hashable, list[dict[Real, Signs]]] = {}
        """For each question, the proofs so far: each as the signs that it took for granted."""
        self._tried: set[Hashable] = set()

    def all_of(self, mode: Mode) -> bool:
        """Whether rivals are shown to beat every piece of this mode, or of any that it can still become.

        Such a piece adopts and holds no more than one with all the modules and consequents still open.
        """
        moment = self.moment
        if not mode.outside or moment.program.local_orders:
            return False
        most = moment.cluster.optional - mode.outside
        still_open = [f for module in sorted(most - mode.inside) for f in moment.lasting[module]]
        still_open += [consequent for _, _, consequent in mode.waiting if consequent]
        possible = [part for formula in still_open for part in _outside_guards(formula)]
        # What a rival inherits changes its future, so that has to be known exactly.
        if any(isinstance(part, Always) for part in possible):
            return False
        comparisons = [*mode.active, *(part for part in possible if isinstance(part, Comparison))]
        held = frozenset(c for comparison in comparisons for c in held_by(comparison))
        with suppress(Undecided):
            region, allowed, values = nearby_states(self.search, mode)
            question = most, held, mode.promised, tuple(values.values())
            proofs = self._proofs.setdefault(question, [])
            if any(all(allowed(x) <= signs for x, signs in granted.items()) for granted in proofs):
                return True
            # While guards are open, one failure stands for the modes that only know more signs.
            if still_open and question in self._tried:
                return False
            self._tried.add(question)
            granted: dict[Real, Signs] = {}
            near = Neighbourhood(region, lambda x: granted.setdefault(x, allowed(x)))
            course = Course(moment.having(mode.promised), values, most, held)
            cases = near.each_case(partial(course.is_beaten, moment.time + DELAY))
            if all(beaten for _, beaten in islice(cases, _MAX_CASES)) and next(cases, None) is None:
                proofs.append(granted)
                return True
        return False


def _outside_guards(formula: Formula) -> list[Formula]:
    """What a formula may put in force, if all its guards hold."""
    return [
        found
        for part in parts_of(formula)
        for found in (_outside_guards(part.consequent) if isinstance(part, Implies) else [part])
    ]
