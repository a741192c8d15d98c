"""ASSERT is no module. Its result is reported beside the verdict, and never changes it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from semantics.declarative.check.every_time import cut, state_along, state_within
from semantics.declarative.check.step import CheckedStep
from semantics.declarative.definition.verdict import Assertion
from semantics.errors import Undecided
from semantics.reals import Region
from semantics.syntax.ast import Formula


def failures(formula: Formula, step: CheckedStep) -> list[tuple[Region, Assertion]]:
    """Where, among the step's parameter values, the assertion fails or is undecided in its phases."""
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
        rivals = found.get(result.formula, result), result
        found[result.formula] = min(rivals, key=lambda a: [False, None, True].index(a.holds))
    return tuple(found.values())


def _first_failure(formula: Formula, step: CheckedStep, region: Region) -> Assertion | None:
    reading = step.rules.reading
    for situation, stretch in step.phases:
        if stretch is None:
            state = replace(situation.state, region=region)
            if not state.is_true(formula):
                return Assertion(formula, False, state.time)
            continue
        for part, true in cut(
            region, *stretch, lambda times: state_along(step.functions, times, reading).is_true(formula)
        ):
            if not true:
                return Assertion(formula, False, part.start, just_after=True)
            inner = part.end if part.end is not stretch.end else None
            if inner and not state_within(step.functions, inner, region, reading).is_true(formula):
                return Assertion(formula, False, inner)
    return None
