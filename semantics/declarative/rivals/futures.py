"""R2 for the search: a future for a rival, which no other continuation enlarges."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property

from semantics.constraints.formulas import SymbolicValue, same
from semantics.constraints.germs import form_along, unknown_limits
from semantics.constraints.modes import Mode, Setting
from semantics.constraints.solved_form import RightLimits
from semantics.declarative.definition.beats import held_by
from semantics.declarative.definition.future import enlarges
from semantics.declarative.rivals.continuations import Continuation, ContinuationSearch
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.reals import ZERO, Real, Region, Symbol
from semantics.reals.cells.regions import point_above
from semantics.reals.kleene import first_definite
from semantics.reals.solvers.conjunctions import unknowns_of
from semantics.reals.solvers.dpll import Conjunction, Model, Sign, any_of, negated
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula


def following(setting: Setting, region: Region, functions: Mapping[Component, Real]) -> Continuation:
    """The continuation along some functions of time, one for each variable."""
    return Continuation(setting, form_along(functions, setting.orders, setting.time, region))


class Futures:
    """The futures of the rivals that meet some constraints. `own` is the candidate's next piece."""

    def __init__(
        self, setting: Setting, constraints: Conjunction, limits: RightLimits, own: Mapping[Component, Real]
    ) -> None:
        self.setting, self.constraints, self.limits, self.own = setting, constraints, limits, own
        self.region = constraints.region
        self.search = ContinuationSearch(setting, limits, self.region)

    def find(self) -> tuple[Continuation, Model] | None:
        """A future, with the values of the rival that has it. None proves that no rival has one."""
        modes = self.search.modes(self.constraints, hopeless=self._enlarged_by_the_candidate)
        return first_definite(self._future_of, modes, split_at_once=True)

    def _future_of(self, mode: Mode) -> tuple[Continuation, Model] | None:
        """A continuation of this mode that no other enlarges. None proves that there is none."""
        if not mode.outside:
            return self.search.continuation(mode, mode.constraints)
        if mode.constraints.model() is None:
            return None
        held = sorted(held_by(mode.active))
        if with_limits := mode.constraints.assume(*(self.limits(c).real for c in held)):
            starts = {c: with_limits.value(self.limits(c).value) for c in held}
            free = sorted(
                {u for x in starts.values() for u in unknowns_of(x, self.region)}, key=lambda u: u.name
            )

            def survives(case: Region) -> bool:
                return with_limits.model(case) is not None and not self._can_be_enlarged(mode, starts, case)

            # Whether a larger continuation exists can depend on where it starts: so those limits become
            # parameters for a while, and every case of them is looked at.
            for case, survivor in self.region.with_parameters(free).each_case(survives):
                if survivor:
                    pinned = with_limits.assume(
                        *(Sign(Real.of_atom(u) - x, ZERO) for u, x in self._point_of(case).items())
                    )
                    if not (found := pinned and self.search.continuation(mode, pinned)):
                        raise Undecided("could not build the future of a possible rival")
                    return found
        without_limits = mode.constraints.assume(any_of(negated(self.limits(c).real) for c in held))
        if without_limits and without_limits.model():
            raise Undecided("a possible rival has a future with no right limit")
        return None

    def _point_of(self, case: Region) -> dict[Symbol, Real]:
        """Values of the free limits within a case. Raises `Split` unless they serve all of `self.region`."""
        for x, signs in case.conditions()[0]:
            if not unknowns_of(x, self.region):
                self.region.holds(x, signs)
        return point_above(self.region, case)

    def _can_be_enlarged(self, mode: Mode, starts: Mapping[Component, Real], region: Region) -> bool:
        """Whether a continuation `enlarges` the futures of a mode whose held components have these limits."""
        with suppress(Undecided):  # the candidate's own next piece often does, so it is tried first
            own = following(self.setting, region, self.own)
            if enlarges(own, self._satisfied_by(own), mode.inside, mode.active, starts):
                return True
        known = {c: SymbolicValue.known(x) for c, x in starts.items()}
        setting, active = self.setting.without_outputs(mode.active)
        search = ContinuationSearch(setting, unknown_limits("in another continuation", known), region)
        larger = (
            other
            for added in setting.hierarchy.minimal_additions(setting.hierarchy.everything - mode.outside)
            for other in search.modes(
                Conjunction(region), mode.inside | added, active, outside=mode.outside - added
            )
        )
        built = first_definite(
            lambda other: search.continuation(other, other.constraints), larger, split_at_once=True
        )
        return built is not None

    def _satisfied_by(self, continuation: Continuation) -> list[ModuleSet]:
        """The optional modules of each maximal candidate set that it satisfies."""
        violated = [m for m in self.setting.formulas if not continuation.satisfies(m)]
        return [s & self.setting.optional for s in self.setting.hierarchy.largest_without(violated)]

    @cached_property
    def _candidate(self) -> tuple[Continuation, list[ModuleSet]] | None:
        try:
            own = following(self.setting, self.region, self.own)
            return own, self._satisfied_by(own)
        except Undecided:
            return None

    def _enlarged_by_the_candidate(self, mode: Mode) -> bool:
        """Whether the candidate's next piece enlarges every future that this partial mode can become."""
        if not mode.outside or self._candidate is None or self.setting.copies.taken:
            return False
        own, satisfied = self._candidate
        if not any(self.setting.optional - mode.outside < larger for larger in satisfied):
            return False
        undecided = self.setting.optional - mode.inside - mode.outside
        possible: list[Formula] = [
            *mode.active,
            *(consequent for _, _, consequent in mode.waiting if consequent),
        ]
        possible += [f for module in undecided for f in self.setting.formulas.get(module, ())]
        active = [comparison for formula in possible for comparison in _unguarded_comparisons(formula)]
        with suppress(Undecided):
            return all(map(own.holds, active)) and all(
                mode.constraints.simplified(
                    same(self.limits(c), SymbolicValue.known(own.solved_form.right_limit(c)), self.region)
                )
                is True
                for c in sorted(held_by(active))
            )
        return False


def _unguarded_comparisons(formula: Formula) -> list[Comparison]:
    """The comparisons that stand outside the guards of a formula."""
    if isinstance(formula, Comparison):
        return [formula]
    parts = [formula.consequent] if isinstance(formula, ast.Implies) else formula.children()
    return [c for part in parts if isinstance(part, Formula) for c in _unguarded_comparisons(part)]
