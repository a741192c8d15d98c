"""Known ways to go on from a state, against which departures are measured."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from semantics.declarative.definition.satisfaction import unguarded, with_lower
from semantics.declarative.definition.situation import Situation
from semantics.declarative.deviations.germs import setting_after
from semantics.declarative.rivals.encoding import SymbolicValue
from semantics.declarative.rivals.futures import Futures, following, unknown_limits
from semantics.declarative.rivals.modes import Setting
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.reals import Real, Region, Split, Symbol, Undefined, between
from semantics.reals.cells.regions import Cell
from semantics.reals.solvers.conjunctions import linear_in
from semantics.reals.solvers.dpll import Conjunction
from semantics.syntax.ast import Component, Formula, Implies


@dataclass(frozen=True, eq=False)
class KnownStep:
    """One way to go on from a state: a situation that satisfies its adopted set, and the piece after it.

    Its region may have more parameters than the state's, for values that are chosen here.
    """

    situation: Situation
    functions: Mapping[Component, Real]
    watched: frozenset[Component] = frozenset()
    """Components whose values here are to count even if no active comparison mentions them."""

    @property
    def region(self) -> Region:
        return self.situation.state.region

    @cached_property
    def mentioned(self) -> frozenset[Component]:
        """By an active comparison."""
        active = (f for module in self.situation.adopted for f in self.situation.active(module))
        return with_lower(c for f in active for c in f.mentioned)

    @cached_property
    def read(self) -> frozenset[Component]:
        """By a guard in force. Those of a dropped module count too: they may be why it is dropped."""
        return self._read(in_doubt=True)

    @cached_property
    def surely_read(self) -> frozenset[Component]:
        """Not under a guard whose truth is open. A proof needs all that may count, a witness only these."""
        return self._read(in_doubt=False)

    def _read(self, in_doubt: bool) -> frozenset[Component]:
        def guards(formula: Formula) -> Iterator[Formula]:
            for part in unguarded(formula):
                if isinstance(part, Implies):
                    yield part.guard
                    inner = any(isinstance(node, Implies) for node in part.consequent.walk())
                    if inner and self._holds(part.guard, in_doubt):
                        yield from guards(part.consequent)

        in_force = (f for store in self.situation.stores for f in store if isinstance(f, Implies))
        return with_lower(c for f in in_force for guard in guards(f) for c in guard.mentioned)

    def _holds(self, guard: Formula, in_doubt: bool) -> bool:
        try:
            return self.situation.state.is_true(guard)
        except (Split, Undecided):
            return in_doubt

    @property
    def counted(self) -> frozenset[Component]:
        """The components in whose values here another trajectory must agree, to follow this course."""
        return self.mentioned | self.watched

    def watching(self, components: Iterable[Component]) -> KnownStep:
        return replace(self, watched=self.watched.union(components))

    @cached_property
    def rights(self) -> dict[Component, SymbolicValue]:
        return {c: SymbolicValue.known(around.right) for c, around in self.situation.state.components.items()}

    def within(self, region: Region) -> KnownStep:
        """Over a part of its region."""
        if region is self.region:
            return self
        state = replace(self.situation.state, region=region)
        return replace(self, situation=replace(self.situation, state=state))

    @cached_property
    def _setting(self) -> Setting:
        return setting_after(
            self.situation.program, self.situation.promised_after(), self.situation.state.time
        )

    @cached_property
    def dropped(self) -> ModuleSet:
        """Just after this time, for some value of the parameters."""
        hierarchy = self.situation.program.hierarchy
        if self.situation.state.on_interval:
            return hierarchy.everything - self.situation.adopted

        def violated(case: Region) -> list[int]:
            own = following(self._setting, case, self.functions)
            return [module for module in hierarchy.everything if not own.satisfies(module)]

        return hierarchy.with_weaker(m for _, modules in self.region.cases(violated) for m in modules)

    @cached_property
    def is_a_rival(self) -> bool:
        """R5 and R2."""

        def has_a_future(case: Region) -> bool:
            limits = unknown_limits("next", self.rights)
            return Futures(self._setting, Conjunction(case), limits, self.functions).find() is not None

        try:
            return self.situation.state.no_spike() and (
                not self.dropped or all(found for _, found in self.region.each_case(has_a_future))
            )
        except Undecided:
            return False


def completed_choice(
    choice: Mapping[Symbol, Real], chosen: Sequence[Symbol], cell: Cell
) -> dict[Symbol, Real] | None:
    """With values for the other chosen parameters, which are likely to lie in the cell."""
    found = dict(choice)
    try:
        for layer in cell.layers():
            x = layer.point and (Real.of_atom(layer.symbol) - layer.point).substitute(found)
            lacking = [p for p in chosen if x and p in x.symbols]
            if x and len(lacking) == 1 and (line := linear_in(x, lacking[0])) and line[1].is_rational:
                found[lacking[0]] = -line[0] / line[1]
        for layer in cell.layers():
            if layer.symbol in chosen and layer.symbol not in found:
                low, high = (bound and bound.substitute(found) for bound in (layer.low, layer.high))
                found[layer.symbol] = between(low, high)
    except Undefined:
        return None
    return found
