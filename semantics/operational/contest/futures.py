"""R2: a rival counts only if it can go on, along functions that no others from its limits improve on."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial

from semantics.constraints.formulas import SymbolicValue, same
from semantics.constraints.germs import Example, unknown_limits
from semantics.constraints.modes import Mode, ModeSearch, Setting
from semantics.constraints.solved_form import SolvedForm
from semantics.errors import Undecided
from semantics.memo import memo
from semantics.model.hierarchy import ModuleSet
from semantics.operational.contest.moment import Formulas
from semantics.operational.store import held_by, held_in, outside_guards
from semantics.reals import Real, Region
from semantics.reals.kleene import first_definite
from semantics.reals.solvers.conjunctions import unknowns_of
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
from semantics.syntax.ast import Comparison, Component, Formula


def with_future(search: ModeSearch, constraints: Conjunction, known: Known | None) -> Model | None:
    """Values and limits that meet the constraints, and have a future. None is a proof that there are none."""

    def in_mode(mode: Mode) -> Model | None:
        example = example_of(search, mode, _unimproved(search, mode) if mode.outside else mode.constraints)
        return example.model if example else None

    def hopeless(mode: Mode) -> bool:
        return known is not None and known.enlarges(mode, search)

    return first_definite(in_mode, search.modes(constraints, hopeless=hopeless), split_at_once=True)


@dataclass(frozen=True)
class Known:
    """A continuation that is at hand, as the candidate's own is. It shows of most modes that they hold no
    future, before they are searched.
    """

    solve: Callable[[], SolvedForm]
    """Gives its functions, which most searches never need."""
    adopted: ModuleSet
    """Some modules that it satisfies, with these `formulas` in force."""
    formulas: Formulas
    _truths: dict[Comparison, bool] = field(default_factory=dict, init=False)

    @staticmethod
    def of(example: Example, mode: Mode, formulas: Formulas) -> Known:
        return Known(lambda: example.solved_form, mode.inside, formulas)

    @cached_property
    def _functions(self) -> SolvedForm:
        return self.solve()

    def enlarges(self, mode: Mode, search: ModeSearch) -> bool:
        """Whether it enlarges every future in the modes that this one can still become."""
        setting = search.setting
        if not setting.optional - mode.outside < self.adopted & setting.optional:
            return False
        if any(not set(formulas) <= set(self.formulas[m]) for m, formulas in setting.formulas.items()):
            return False
        possible = possibly_in_force(mode, setting)
        comparisons = [part for part in possible if isinstance(part, Comparison)]
        with suppress(Undecided):
            return len(comparisons) == len(possible) and all(
                self._holds(each, search) and all(self._starts_alike(c, mode, search) for c in held_by(each))
                for each in comparisons
            )
        return False

    def _holds(self, comparison: Comparison, search: ModeSearch) -> bool:
        if comparison not in self._truths:
            self._truths[comparison] = self._functions.truth(search.constraint(comparison))
        return self._truths[comparison]

    def _starts_alike(self, component: Component, mode: Mode, search: ModeSearch) -> bool:
        own = SymbolicValue.known(self._functions.right_limit(component))
        return mode.constraints.simplified(same(search.limits(component), own, search.region)) is True


def possibly_in_force(mode: Mode, setting: Setting) -> list[Formula]:
    """All that is in force outside guards, in any mode that this one can still become."""
    undecided = sorted(setting.optional - mode.inside - mode.outside)
    still_open = [formula for module in undecided for formula in setting.formulas[module]]
    still_open += [consequent for _, _, consequent in mode.waiting if consequent]
    return [*mode.active, *(part for formula in still_open for part in outside_guards(formula))]


def example_of(search: ModeSearch, mode: Mode, constraints: Conjunction | None) -> Example | None:
    """Functions of a mode that meet the constraints. None is a proof that there are none."""
    if constraints is None or not has_model(constraints):
        return None
    for example in search.germs.examples(mode.facts, constraints):
        return example
    # What was added to the mode's constraints may have settled a branch, and so show a contradiction.
    if not has_model(search.germs.narrowed(mode.facts, constraints)):
        return None
    raise Undecided("could neither build nor rule out one of the ways to go on")


def _unimproved(search: ModeSearch, mode: Mode) -> Conjunction | None:
    """The mode's constraints, with limits for the held components from which no larger set can be met."""
    held = {c: search.limits(c) for c in sorted(held_in(mode.active))}
    exist = all_of(limit.real for limit in held.values())
    if constraints := mode.constraints.assume(exist):
        starts = {c: constraints.value(limit.value) for c, limit in held.items()}
        known = _known(search.region, search.setting.time, tuple(search.setting.formulas.items()))
        question = mode.inside, frozenset(mode.active), tuple(starts.values())
        if question not in known and has_model(constraints):
            known[question] = _where_not_enlarged(search, mode, starts)
        if has_model(constraints := constraints.assume(known.get(question, False))):
            return constraints
    if has_model(mode.constraints.assume(negated(exist))):
        raise Undecided("a possible rival may go on from no right limit")
    return None


@memo(1 << 8)
def _known(*_setting: Hashable) -> dict[Hashable, Constraint]:
    """The results of `_where_not_enlarged` in one setting. Many modes and rivals ask the same."""
    return {}


def _where_not_enlarged(search: ModeSearch, mode: Mode, starts: Mapping[Component, Real]) -> Constraint:
    """The unknowns in the limits become parameters for a while, and every case of them is looked at."""
    free = sorted({u for x in starts.values() for u in unknowns_of(x, search.region)}, key=lambda u: u.name)
    if not free:
        return not _enlarged(search, mode, starts, search.region)
    cases = search.region.with_parameters(free).cases(partial(_enlarged, search, mode, starts))
    best = [case for case, enlarged in cases if not enlarged]
    return len(best) == len(cases) or any_of(
        all_of(Sign(*condition) for condition in cell) for case in best for cell in case.conditions()
    )


def _enlarged(search: ModeSearch, mode: Mode, starts: Mapping[Component, Real], region: Region) -> bool:
    """Whether a continuation from these limits meets the mode's active comparisons, and a larger set."""
    setting, active = search.setting.without_outputs(mode.active)
    known = {c: SymbolicValue.known(x) for c, x in starts.items()}
    other = ModeSearch(setting, unknown_limits("otherwise", known), region)
    larger = (
        found
        for added in setting.hierarchy.minimal_additions(setting.hierarchy.everything - mode.outside)
        for found in other.modes(
            Conjunction(region), mode.inside | added, active, outside=mode.outside - added
        )
    )
    built = first_definite(lambda own: example_of(other, own, own.constraints), larger, split_at_once=True)
    return built is not None
