"""R1, R4 and R8 for an unknown candidate: the conditions under which a known rival does not beat it.

This rules out many trajectories with one rival: the completions of a joint, or all the ways to go on from a
state. A rival is judged by its own guards (R3), so it is a rival of every candidate with the same past. No
`solution` rests on this file, but `unique`, `equivalent` and a rejection of all completions do.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property

from semantics.constraints.formulas import SymbolicValue, has_value
from semantics.declarative.definition.beats import bridged, gap, held_by
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.satisfaction import mentions
from semantics.declarative.definition.state import SIDES, State
from semantics.declarative.rivals.encoding import Unknowns
from semantics.model.hierarchy import ModuleSet
from semantics.reals.solvers.dpll import Constraint, all_of, any_of, negated
from semantics.syntax.ast import Comparison, Component, Formula


class UnknownCandidate:
    """A candidate at one time, with unknown values and with a flag in `adopts` for each optional module.

    The conditions here are meant for a candidate that keeps the derivative rule.
    """

    def __init__(self, unknowns: Unknowns, adopts: Mapping[int, Constraint]) -> None:
        self.unknowns, self.adopts, self.state = unknowns, adopts, unknowns.state

    @cached_property
    def entries(self) -> list[tuple[int, Formula, Constraint]]:
        """Each formula that a module may have in its store if it is adopted, with the condition for that."""
        situation = self.unknowns.situation
        return [
            (module, part, when)
            for module in range(len(situation.program.modules))
            for formula in situation.inherited(module)
            for part, when in self.unknowns.entries(module, formula, True)
        ]

    def mentioned(self, c: Component) -> Constraint:
        """That an active comparison mentions the component."""
        return any_of(active for _, _, active in self._mentioning[c])

    def held(self, c: Component) -> Constraint:
        """R4: that an active comparison mentions a higher derivative of the component."""
        return any_of(active for _, part, active in self._mentioning[c] if c in held_by([part]))

    def _chosen(self, c: Component) -> Constraint:
        """That its initial value is the candidate's to choose.

        For a new copy this may hold where the definition's `chosen` does not. Then fewer are ruled out.
        """
        if not self.state.starts(c.name):
            return False
        inherited = self.unknowns.situation.inherited
        initial = (x for m, part, x in self._mentioning[c] if self.state.newborn or part in inherited(m))
        return all_of([self.held(c), any_of(initial)])

    @cached_property
    def _mentioning(self) -> dict[Component, list[tuple[int, Formula, Constraint]]]:
        """For each component the comparisons that mention it: module, comparison, and when it is active."""
        found: dict[Component, list[tuple[int, Formula, Constraint]]] = {c: [] for c in self.state.components}
        for module, part, when in self.entries:
            if isinstance(part, Comparison):
                active = all_of([self.adopts.get(module, True), when])
                for c in mentions([part]) & found.keys():
                    found[c].append((module, part, active))
        return found

    def escapes(
        self, rival: State, adopted: ModuleSet, values: Mapping[Component, SymbolicValue]
    ) -> Iterator[Constraint]:
        """The ways for `beats` to be false: one holds of each candidate that the rival does not beat.

        The rival must satisfy `adopted`, and have no spike and a future. `values` are those of its state.
        """
        own, components = self.unknowns, self.state.components
        yield from (flag for module, flag in self.adopts.items() if module not in adopted)
        as_large = all_of(flag for module, flag in self.adopts.items() if module in adopted)
        if self.state.reading is Reading.STATIC:
            yield as_large
            return
        # The candidate's continuities: those that the rival shares, and those that it has lost.
        shared_states: list[Constraint] = []
        shared_highest: list[Constraint] = []
        lost_highest: list[Constraint] = []
        for c in components:
            if (chosen := self._chosen(c)) is not False:  # `keeps_start` fails
                yield all_of([chosen, negated(has_value(own.values[c], values[c], own.region))])
            for side in SIDES:
                continuous = own.continuous_from(side, c)
                if rival.continuous_from(side, c):
                    (shared_states if rival.is_state(c) else shared_highest).append(continuous)
                elif rival.is_state(c):  # `keeps` fails, for `adopts_more` too if the component is held
                    yield all_of([continuous, any_of([self.held(c), as_large])])
                else:
                    lost_highest.append(continuous)
        # What is left has no module and no continuity of a state that the rival lacks. If it has all those
        # that the rival has, then it has the same gaps, and only they and the highest components count.
        level, gaps = all_of([as_large, *shared_states]), [c for c in components if gap(rival, c)]
        yield from (all_of([level, own.bridged(c)]) for c in gaps if not bridged(rival, c))
        bridges = (own.bridged(c) for c in gaps if bridged(rival, c))
        yield all_of([level, *bridges, any_of([*lost_highest, all_of(shared_highest)])])
