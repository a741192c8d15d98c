"""The search through all ways to go on from a moment, for one that no rival beats.

Each rival that is found rules out all that it beats. So the search ends, and if it ends with nothing and
has skipped nothing, no solution goes on.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

from semantics.constraints.germs import Example
from semantics.constraints.modes import Mode, ModeSearch
from semantics.constraints.solved_form import branching_parts
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.values import Value
from semantics.operational.contest.courses import Course
from semantics.operational.contest.entrant import Entrant, Sequel
from semantics.operational.contest.futures import Known, example_of
from semantics.operational.contest.merit import Merit, ways_to_beat
from semantics.operational.contest.moment import Moment
from semantics.operational.contest.overtaken import Overtaken
from semantics.operational.contest.rivals import rival_of
from semantics.operational.store import held_in
from semantics.reals import NONZERO, ZERO, Real, T
from semantics.reals.kleene import first_definite
from semantics.reals.solvers.dpll import (
    Conjunction,
    Constraint,
    Model,
    Sign,
    all_of,
    any_of,
    has_model,
    negated,
)
from semantics.syntax.ast import Component

_MAX_RIVALS = 60
"""The rivals that one search may find. There can be one for each set of modules and continuities, though a
few usually beat all the rest. Beyond it the run ends `undecided`."""


@dataclass(frozen=True)
class WayOn:
    """Values at a joint, and the functions after it, in one cluster."""

    values: Mapping[Component, Value]
    functions: Mapping[Component, Real]
    free: frozenset[str]
    """The variables that no equation gives."""
    picked: frozenset[Component]
    """The components that jump, at the joint or just after it, to one value of several that would do."""
    leaps: Mapping[Component, Real]
    """The right limits of those that do so just after it."""


class Wishes(NamedTuple):
    """What is asked of a piece: some right limits, and some modules."""

    targets: Mapping[Component, Real] = MappingProxyType({})
    adopted: ModuleSet = frozenset()


class WaysOn:
    """The ways on that have the `fixed` values, and meet the wishes."""

    def __init__(self, moment: Moment, fixed: Mapping[Component, Value], wishes: Wishes) -> None:
        self.moment, self._fixed, self._entrant = moment, fixed, Entrant("candidate", moment, fixed)
        self._inside = wishes.adopted & moment.cluster.optional
        self.rivals: list[Merit] = []
        self.rests_on_highest = False
        """Whether one of those has won only by the continuity of a highest component."""
        self.is_beaten_after = False
        """Whether a piece has been met that rivals beat at all times just after the moment."""
        rights = self._entrant.rights
        self._demands: list[Constraint] = [
            all_of([rights[c].real, Sign(rights[c].value - x, ZERO)])
            for c, x in wishes.targets.items()
            if c in rights
        ]

    @property
    def rests_on_rivals(self) -> bool:
        """Whether some way on has been ruled out as beaten, and not as impossible."""
        return bool(self.rivals) or self.is_beaten_after

    def with_only(self, modules: ModuleSet) -> WaysOn:
        """The same search, if the other modules asked for nothing."""
        return WaysOn(self.moment.restricted(modules), self._fixed, Wishes())

    def has_values(self) -> bool:
        """Whether a candidate set can hold at the moment itself."""
        return has_model(self._entrant.constraints)

    def is_blocked(self) -> bool:
        """Whether it is certain that no trajectory at all goes on, beaten or not."""
        constraints = self._entrant.constraints
        return not constraints or not any(
            has_model(mode.constraints)
            for own, _, search in self._entrant.sequels(constraints)
            for mode in search.modes(own)
        )

    def unbeaten(self) -> WayOn | None:
        """A way on that no rival beats, at the moment or just after. None is a proof that there is none."""
        constraints = self._entrant.constraints
        if not constraints or not has_model(constraints):
            return None
        return first_definite(self._in_sequel, self._entrant.sequels(constraints), split_at_once=True)

    def _in_sequel(self, sequel: Sequel) -> WayOn | None:
        overtaken = Overtaken(sequel.moment, sequel.search)

        def hopeless(mode: Mode) -> bool:
            # It seldom holds, so it is asked only once some piece has been beaten.
            if self.is_beaten_after and overtaken.plainly(mode):
                return True
            return not has_model(self._not_ruled_out(mode))

        def in_mode(mode: Mode, may_narrow: bool = True) -> WayOn | None:
            if not (found := self._example(sequel, mode)):
                return None
            example, constraints = found
            way, held = self._built(mode, example, constraints), held_in(mode.active)
            course = Course(sequel.moment.having(mode.promised), way.functions, mode.inside, held)
            if not course.is_beaten_at_once():
                return way
            self.is_beaten_after = True
            if not may_narrow:
                raise Undecided("rivals beat each piece that was found, but perhaps not every piece")
            narrower = overtaken.what_is_left(replace(mode, constraints=constraints))
            return first_definite(partial(in_mode, may_narrow=False), narrower, split_at_once=True)

        modes = sequel.search.modes(sequel.constraints, self._inside, hopeless=hopeless)
        return first_definite(in_mode, modes, split_at_once=True)

    def _not_ruled_out(self, mode: Mode) -> Conjunction | None:
        return mode.constraints.assume(*self._demands)

    def _example(self, sequel: Sequel, mode: Mode) -> tuple[Example, Conjunction] | None:
        """Functions of a mode that no rival beats at the moment itself, and the constraints on all such."""
        while (constraints := self._not_ruled_out(mode)) and has_model(constraints):
            example = None
            with suppress(Undecided):
                example = example_of(sequel.search, mode, self._smoothest(constraints, sequel.search, mode))
            try:
                example = example or example_of(sequel.search, mode, constraints)
            except Undecided:
                # What cannot be built may be beaten all the same.
                if (model := constraints.model()) and self._rules_out(model, None):
                    continue
                raise
            if example is None:
                break
            known = Known.of(example, mode, sequel.moment.lasting)
            if not self._rules_out(example.model, None if self.moment.program.local_orders else known):
                return example, constraints
        return None

    def _smoothest(self, constraints: Conjunction, search: ModeSearch, mode: Mode) -> Conjunction:
        """The constraints, with as many modules and continuities as fit. That spares most rivals.

        What is still open then goes to where some equation would set it, as a mode variable does.
        """
        merit, is_state = self._entrant.merit, self.moment.is_state
        continuous = sorted(merit.continuous.items(), key=lambda item: item[0][0].order)
        for trait in (
            *merit.adopts.values(),
            *(x for (c, _), x in continuous if is_state(c)),
            *(x for c, x in merit.bridged.items() if is_state(c)),
            *(x for (c, _), x in continuous if not is_state(c)),
            *(x.real for x in merit.values.values()),
            *self._entrant.named_limits(),
        ):
            if isinstance(trait := constraints.simplified(trait), bool):
                continue
            narrowed = constraints.assume(trait)
            if narrowed and any(branching_parts(x) for x, _ in mode.facts):
                narrowed = search.germs.narrowed(mode.facts, narrowed)
            if narrowed and has_model(narrowed):
                constraints = narrowed
        return constraints

    def _rules_out(self, model: Model, known: Known | None) -> bool:
        """Whether a rival beats it. If so, all that this rival beats is ruled out."""
        candidate = self._entrant.merit.within(model)
        if found := rival_of(candidate, self.moment, known):
            rival = found.merit()
            if len(self.rivals) == _MAX_RIVALS:
                raise Undecided("too many ways to go on compete with each other")
            self.rivals.append(rival)
            self.rests_on_highest |= not any(ways_to_beat(rival, candidate, self.moment)[:-1])
            self._demands.append(negated(any_of(ways_to_beat(rival, self._entrant.merit, self.moment))))
        return found is not None

    def _built(self, mode: Mode, example: Example, constraints: Conjunction) -> WayOn:
        moment, model = self.moment, example.model
        names = {c.name for c in self._entrant.values}
        functions = example.solved_form.closed_form(sorted(names), moment.time)
        for c in self._entrant.values:
            functions[c] = functions[c.primitive].derivative(T) if c.order else functions[c]
        held = held_in(mode.active)
        merit = self._entrant.merit.within(model)

        def is_choice(unknown: Real) -> bool:
            return has_model(constraints.assume(Sign(unknown - model.value(unknown), NONZERO)))

        # A derivative that an equation gives merely follows the choices below it.
        free = [c for c in merit.values if c in held or not c.order]
        values = {c: x.within(model) for c, x in self._entrant.values.items()}
        jumps = [c for c in free if values[c] and not merit.continuous[c, "left"]]
        leaps = {
            c: model.value(right)
            for c in free
            if not merit.continuous[c, "right"] and is_choice(right := self._entrant.rights[c].value)
        }
        picked = frozenset(c for c in jumps if is_choice(self._entrant.values[c].value)).union(leaps)
        return WayOn(values, functions, example.free, picked, leaps)
