"""Checks ASSERTs. They are no modules: their results stand beside the verdict, and never change it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from semantics.declarative.check.step import CheckedStep, throughout
from semantics.declarative.definition.verdict import Assertion
from semantics.errors import Undecided
from semantics.reals import Region
from semantics.syntax.ast import Formula


def failures(formula: Formula, step: CheckedStep) -> list[tuple[Region, Assertion]]:
    """The cases of the step's parameters in which an assertion fails or is undecided, with the results."""
    try:
        return [
            (case, found)
            for case, found in step.region.cases(partial(_first_failure, formula, step))
            if found
        ]
    except Undecided:
        return [(step.region, Assertion(formula, None))]


def worst(results: Iterable[Assertion]) -> tuple[Assertion, ...]:
    """For each formula its first failure, or else a result that is undecided, or else one that holds."""
    found: dict[Formula, Assertion] = {}
    for result in results:
        both = found.get(result.formula, result), result
        found[result.formula] = min(both, key=lambda a: [False, None, True].index(a.holds))
    return tuple(found.values())


def _first_failure(formula: Formula, step: CheckedStep, region: Region) -> Assertion | None:
    for time, stretch, true in throughout(step, region, lambda situation: situation.state.is_true(formula)):
        if not true:
            return Assertion(formula, False, time, just_after=stretch is not None)
    return None
