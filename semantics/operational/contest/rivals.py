"""The search for a rival that beats a known trajectory: at a joint, or within a piece."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice

from semantics.constraints.formulas import SymbolicValue
from semantics.constraints.germs import Example, unknown_limits
from semantics.constraints.modes import Mode, ModeSearch
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.operational.contest.entrant import Entrant
from semantics.operational.contest.merit import Merit, ways_to_beat
from semantics.operational.contest.moment import Moment
from semantics.operational.joints import SIDES
from semantics.operational.parameters import SOON, can_be_chosen, just_after
from semantics.operational.store import held_by
from semantics.reals import TIME, ZERO, Real, Region
from semantics.reals.cells.regions import point_above
from semantics.reals.cells.stretches import cut
from semantics.reals.kleene import first_definite
from semantics.reals.solvers.conjunctions import unknowns_of
from semantics.reals.solvers.dpll import Conjunction, Constraint, Model, Sign, all_of, has_model, negated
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
        modes = (
            (search, mode) for own, _, search in rival.sequels(constraints) for mode in search.modes(own)
        )
        return first_definite(lambda found: _with_future(*found), modes, split_at_once=True)

    model = first_definite(winning, ways_to_beat(rival.merit, candidate, moment))
    return model and rival.merit.within(model)


def example_of(search: ModeSearch, mode: Mode, constraints: Conjunction | None) -> Example | None:
    """Functions of a mode that meet the constraints. None is a proof that there are none."""
    if constraints is None or not has_model(constraints):
        return None
    for example in search.germs.examples(mode.facts, constraints):
        return example
    raise Undecided("could neither build nor rule out one of the ways to go on")


def _with_future(search: ModeSearch, mode: Mode) -> Model | None:
    """R2: values and limits from which a continuation of this mode sets out that no other one enlarges."""
    constraints: Conjunction | None = mode.constraints
    if mode.outside and has_model(constraints):
        constraints = _where_none_enlarges(search, mode)
    example = example_of(search, mode, constraints)
    return example and example.model


def _where_none_enlarges(search: ModeSearch, mode: Mode) -> Conjunction | None:
    """The mode's constraints, with limits for the held components from which no larger set can be met."""
    region = search.region
    held = {c: search.limits(c) for c in sorted({c for each in mode.active for c in held_by(each)})}
    exist = all_of(limit.real for limit in held.values())
    if constraints := mode.constraints.assume(exist):
        starts = {c: constraints.value(limit.value) for c, limit in held.items()}
        free = sorted({u for x in starts.values() for u in unknowns_of(x, region)}, key=lambda u: u.name)

        def is_best(case: Region) -> bool:
            return bool(constraints and constraints.model(case)) and not _enlarged(search, mode, starts, case)

        for case, best in region.with_parameters(free).each_case(is_best):
            if best and can_be_chosen(first := Region(case.cells[:1], case.parameters), region):
                point = point_above(region, first)
                return constraints.assume(*(Sign(x - Real.of_atom(u), ZERO) for u, x in point.items()))
    if has_model(mode.constraints.assume(negated(exist))):
        raise Undecided("a possible rival may go on from no right limit")
    return None


def _enlarged(search: ModeSearch, mode: Mode, starts: Mapping[Component, Real], region: Region) -> bool:
    """Whether a continuation from these limits meets the mode's active comparisons, and a larger set."""
    setting, known = search.setting, {c: SymbolicValue.known(x) for c, x in starts.items()}
    other = ModeSearch(setting, unknown_limits("otherwise", known), region)
    additions = [setting.hierarchy.with_stronger([m]) & mode.outside for m in sorted(mode.outside)]
    larger = (
        found
        for added in additions
        if len(added) == 1
        for found in other.modes(Conjunction(region), mode.inside | added, mode.active)
    )
    return bool(
        first_definite(lambda own: example_of(other, own, own.constraints), larger, split_at_once=True)
    )


@dataclass(frozen=True)
class Course:
    """A piece in one cluster. `moment` is its start, with all that the piece has in force."""

    moment: Moment
    functions: Mapping[Component, Real]
    adopted: ModuleSet
    held: frozenset[Component]

    def _is_beaten(self, time: Real, region: Region) -> bool:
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
        return self._is_beaten(SOON, just_after(self.moment.time, self.moment.region))

    def unbeaten_until(self, end: Real | None, region: Region) -> Real | None:
        """The first time at or just after which a rival beats it, or else `end`."""
        stretches = cut(region, self.moment.time, end, partial(self._is_beaten, TIME))
        for (start, stop), beaten in islice(stretches, _MAX_STRETCHES):
            if beaten:
                return start
            if stop is end or stop is None or self._is_beaten(stop, region):
                break
        return stop
