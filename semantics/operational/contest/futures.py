"""R2: a rival counts only if it can go on, along functions that no others from its limits improve on."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from functools import partial

from semantics.constraints.formulas import SymbolicValue
from semantics.constraints.germs import Example, unknown_limits
from semantics.constraints.modes import Mode, ModeSearch
from semantics.errors import Undecided
from semantics.memo import memo
from semantics.operational.store import held_in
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
from semantics.syntax.ast import Component


def with_future(search: ModeSearch, constraints: Conjunction) -> Model | None:
    """Values and limits that meet the constraints, and have a future. None is a proof that there are none."""

    def in_mode(mode: Mode) -> Model | None:
        example = example_of(search, mode, _unimproved(search, mode) if mode.outside else mode.constraints)
        return example.model if example else None

    return first_definite(in_mode, search.modes(constraints), split_at_once=True)


def example_of(search: ModeSearch, mode: Mode, constraints: Conjunction | None) -> Example | None:
    """Functions of a mode that meet the constraints. None is a proof that there are none."""
    if constraints is None or not has_model(constraints):
        return None
    for example in search.germs.examples(mode.facts, constraints):
        return example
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
    setting, known = search.setting, {c: SymbolicValue.known(x) for c, x in starts.items()}
    other = ModeSearch(setting, unknown_limits("otherwise", known), region)
    larger = (
        found
        for added in setting.hierarchy.minimal_additions(setting.hierarchy.everything - mode.outside)
        for found in other.modes(
            Conjunction(region), mode.inside | added, mode.active, outside=mode.outside - added
        )
    )
    built = first_definite(lambda own: example_of(other, own, own.constraints), larger, split_at_once=True)
    return built is not None
