"""Steps that no run takes for ever, though the graph has a cycle through them.

A ball cannot keep rising above 7, and a counter cannot stay below 1000. The proof is a measure of the
state that no step of the cycle lowers, and that one step raises by some least amount while it is below
some bound. The amount and the bound may depend on the parameters that a run keeps.
"""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from checker.analyses.reachability.steps import Transition
from checker.analyses.reachability.widening import at_corners
from semantics.errors import Undecided
from semantics.reals import NONNEGATIVE, POSITIVE, Real, Region, Symbol
from semantics.reals.cells.regions import Cell

_MARGIN = 1000
"""A guess at a bound is loosened by this much before it is checked, since the extreme may not be at a corner.
Any value is sound. If the check fails, the cycle is not ruled out and its leaf stays open."""


def transient(steps: Collection[Transition[Any]]) -> set[Transition[Any]]:
    """Steps that a run takes only finitely often, if from some time on it takes none but `steps`.

    The measures that are tried are each value, its square, and their negatives.
    """
    ends = [(step, step.source.values.values, step.target.values.values) for step in steps if step.target]
    if len(ends) < len(steps):
        return set()
    for key in ends[0][1]:
        changes = [(step, x, y) for step, old, new in ends if (x := old.get(key)) and (y := new.get(key))]
        if len(changes) == len(steps) and any(x != y for _, x, y in changes):
            for sign, power in ((1, 1), (-1, 1), (-1, 2), (1, 2)):
                with suppress(Undecided):
                    if found := _ranked([(step, x**power * sign, y**power * sign) for step, x, y in changes]):
                        return found
    return set()


def _ranked(measures: list[tuple[Transition[Any], Real, Real]]) -> set[Transition[Any]]:
    """The steps that a measure proves transient, given its value before and after each step of a cycle."""
    if not all(step.region.possible(after - before) <= NONNEGATIVE for step, before, after in measures):
        return set()
    return {
        step
        for step, before, after in measures
        if all(
            _has_least(after - before, cell, step.source.kept, positive=True)
            and _has_least(-before, cell, step.source.kept, positive=False)
            for cell in step.region.cells
        )
    }


def _has_least(x: Real, cell: Cell | None, kept: tuple[Symbol, ...], positive: bool) -> bool:
    """Whether `x` has a lower bound, perhaps a positive one, that depends only on the kept parameters."""
    region = cell.region if cell else Region()
    if positive and region.possible(x) != POSITIVE:
        return False
    if x.symbols <= set(kept) or (not positive and region.possible(x) <= NONNEGATIVE):
        return True
    for guess in dict.fromkeys(at_corners(x, cell, kept)):
        with suppress(Undecided):
            if all(region.possible(y) <= signs for y, signs in guess.defined_where()):
                bound = guess / _MARGIN if positive else guess - _MARGIN
                if (not positive or region.possible(bound) == POSITIVE) and (
                    region.possible(x - bound) <= NONNEGATIVE
                ):
                    return True
    return False
