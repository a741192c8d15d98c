"""The modes in which rivals beat every piece, at all times just after its start. No solution is in one."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import count

from semantics.constraints.modes import Mode, ModeSearch
from semantics.constraints.nearby import DELAY, NearbyStates, nearby_states
from semantics.errors import Undecided
from semantics.operational.contest.courses import Course
from semantics.operational.contest.futures import possibly_in_force
from semantics.operational.contest.moment import Moment
from semantics.operational.store import held_in
from semantics.reals import Condition, Real, Region
from semantics.reals.cells.neighbourhood import Neighbourhood
from semantics.reals.solvers.conjunctions import unknowns_of
from semantics.reals.solvers.dpll import Sign
from semantics.syntax.ast import Always, Comparison

_MAX_QUESTIONS = 120
"""How often a rival is sought for the cases of the values in one mode, which double with each guard that the
mode leaves open. Beyond it the mode is kept."""


class Overtaken:
    """Judges the modes of one search. `moment` has all that is in force as they begin."""

    def __init__(self, moment: Moment, search: ModeSearch) -> None:
        self.moment, self.search = moment, search
        self._failed: set[Hashable] = set()

    def plainly(self, mode: Mode) -> bool:
        """Whether rivals that need no particular future beat every piece of any mode that this can become.

        Such a piece adopts and holds no more than one with all the modules and consequents that are open.
        """
        moment = self.moment
        most = moment.cluster.optional - mode.outside
        possible = possibly_in_force(mode, self.search.setting)
        adopted = (m for m in moment.lasting if m in mode.inside or m not in moment.cluster.optional)
        unguarded = [f for module in adopted for f in moment.lasting[module]]
        held, steady = (
            held_in(f for f in each if isinstance(f, Comparison)) for each in (possible, unguarded)
        )
        question = most, held, mode.promised, frozenset(mode.facts)
        if not mode.outside or moment.program.local_orders or not held <= steady or question in self._failed:
            return False
        # What a rival inherits has to be known exactly.
        if any(isinstance(part, Always) for part in possible):
            return False
        with suppress(Undecided):
            nearby = nearby_states(self.search, mode)
            course = Course(moment.having(mode.promised), nearby.values, most, held, is_exact=False)
            if not any(self._cases_without(course.is_plainly_beaten, nearby)):
                return True
        self._failed.add(question)
        return False

    def what_is_left(self, mode: Mode) -> Iterator[Mode]:
        """Narrower modes, with all the pieces of this one that rivals may not beat."""
        if self.moment.program.local_orders:
            raise Undecided("rivals beat the piece that was found, but perhaps not every piece")
        if self.plainly(mode):
            return
        nearby = nearby_states(self.search, mode)
        course = Course(
            self.moment.having(mode.promised), nearby.values, mode.inside, held_in(mode.active), False
        )
        for case in self._cases_without(course.is_beaten, nearby):
            for cell in case.conditions():
                yield from self._within(mode, nearby, cell)

    def _within(self, mode: Mode, nearby: NearbyStates, cell: Sequence[Condition]) -> Iterator[Mode]:
        """The modes that have the conditions of a cell too, but for those that mix functions with limits."""
        varying, region = nearby.as_functions, self.moment.region
        constant = (Sign(x, signs) for x, signs in cell if x.symbols.isdisjoint(varying))
        facts = tuple(
            (x.substitute(varying), signs)
            for x, signs in cell
            if set() < unknowns_of(x, region) <= varying.keys()
        )
        if constraints := mode.constraints.assume(*constant):
            yield from self.search.modes(
                constraints, mode.inside, (), mode.facts + facts, outside=mode.outside
            )

    def _cases_without(self, rival: Callable[[Real, Region], bool], nearby: NearbyStates) -> Iterator[Region]:
        """The cases of the values, a short while after the moment, in which there is no such rival."""
        questions = count()

        def is_beaten(case: Region) -> bool:
            if next(questions) > _MAX_QUESTIONS:
                raise Undecided("the pieces that might go on fall into too many cases")
            return rival(self.moment.time + DELAY, case)

        cases = Neighbourhood(nearby.region, nearby.allowed).each_case(is_beaten)
        return (case for case, beaten in cases if not beaten)
