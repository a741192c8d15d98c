"""Known ways to go on from a state, against which deviations are measured."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from semantics.constraints.formulas import SymbolicValue
from semantics.constraints.germs import unknown_limits
from semantics.constraints.modes import Setting
from semantics.declarative.definition.satisfaction import mentions
from semantics.declarative.definition.situation import Situation
from semantics.declarative.deviations.germs import setting_after
from semantics.declarative.rivals.futures import Futures, following
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.reals import Real, Region, Split
from semantics.reals.solvers.dpll import Conjunction
from semantics.syntax.ast import Component, Formula, Implies, unguarded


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
        """The components that an active comparison mentions."""
        return mentions(self.situation.active_comparisons)

    @cached_property
    def read(self) -> frozenset[Component]:
        """The components that a guard in force may read, as a proof has to assume.

        A dropped module's guards count too: they may be why it is dropped.
        """
        return self._read(in_doubt=True)

    @cached_property
    def surely_read(self) -> frozenset[Component]:
        """`read`, less the guards under one whose truth is open. A witness may rest only on these."""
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
        return mentions(guard for f in in_force for guard in guards(f))

    def _holds(self, guard: Formula, in_doubt: bool) -> bool:
        try:
            return self.situation.state.is_true(guard)
        except (Split, Undecided):
            return in_doubt

    @property
    def counted(self) -> frozenset[Component]:
        """The components in whose values here another trajectory must agree, to follow this step."""
        return self.mentioned | self.watched

    def watching(self, components: Iterable[Component]) -> KnownStep:
        return replace(self, watched=self.watched.union(components))

    @cached_property
    def rights(self) -> dict[Component, SymbolicValue]:
        return {c: SymbolicValue.known(around.right) for c, around in self.situation.state.components.items()}

    def within(self, region: Region) -> KnownStep:
        """The same step, over a part of its region."""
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
        """The modules that it drops just after this time, for some value of the parameters."""
        hierarchy = self.situation.program.hierarchy
        if self.situation.state.on_interval:
            return hierarchy.everything - self.situation.adopted

        def violated(case: Region) -> list[int]:
            own = following(self._setting, case, self.functions)
            return [module for module in hierarchy.everything if not own.satisfies(module)]

        return hierarchy.with_weaker(m for _, modules in self.region.cases(violated) for m in modules)

    @cached_property
    def is_a_rival(self) -> bool:
        """Whether it is proved fit to be a rival of other trajectories: no spike (R5), and a future (R2)."""

        def has_a_future(case: Region) -> bool:
            limits = unknown_limits("next", self.rights)
            return Futures(self._setting, Conjunction(case), limits, self.functions).find() is not None

        try:
            return self.situation.state.no_spike() and (
                not self.dropped or all(found for _, found in self.region.each_case(has_a_future))
            )
        except Undecided:
            return False
