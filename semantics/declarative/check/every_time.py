"""From "at every time of a piece" to finitely many questions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple, TypeVar

from semantics.declarative.check.trajectory import (
    Functions,
)
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.state import State, ValueAndLimits
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.values import Evaluator
from semantics.reals import TIME, Real, Region, Split, T, symbol
from semantics.reals.cells.trigonometric import common_period
from semantics.syntax.ast import Comparison, Deferred, Time
from semantics.syntax.printer import show

_MAX_CUTS_OF_AN_ENDLESS_PIECE = 1000


Result = TypeVar("Result")


def period_of(functions: Functions, program: Program) -> Real | None:
    """A period of the functions, and of every term of the program in which `t` occurs."""
    if common_period(functions.values(), T) is None:
        return None
    evaluator = Evaluator(Region(), lambda leaf: TIME if isinstance(leaf, Time) else symbol(show(leaf)))
    nodes = [
        node
        for formula in (*(m.formula for m in program.modules), *program.assertions)
        for node in formula.walk()
    ]
    if any(isinstance(node, Deferred) for node in nodes):
        return None
    try:
        sides = [
            evaluator.value(side) for n in nodes if isinstance(n, Comparison) for side in (n.left, n.right)
        ]
    except Undecided:
        return None
    return common_period(
        [*functions.values(), *filter(None, sides), *(x for x, _ in evaluator.conditions)], T
    )


class Stretch(NamedTuple):
    """The times strictly between two others."""

    start: Real
    end: Real | None


def cut(
    region: Region, start: Real, end: Real | None, compute: Callable[[Region], Result]
) -> Iterator[tuple[Stretch, Result]]:
    """Stretches, in order, on each of which every question that `compute` asks has one answer.

    This stands in for "at every time": `compute` gets a region with `TIME` as one more parameter, and
    whenever an answer varies with it the stretch is cut back to the first change. The points between
    the stretches are left to the caller.
    """
    for _ in count() if end is not None else range(_MAX_CUTS_OF_AN_ENDLESS_PIECE):
        stop = end
        while True:
            times = region.extended(TIME, start, stop)
            try:
                result = compute(times)
                break
            except Split as split:
                if split.region is not times:
                    raise
                stop = region.first_change(split.value, split.signs, start, stop).time
                if stop is None:
                    raise Undecided(f"cannot tell where {split.value} changes its sign") from None
        yield Stretch(start, stop), result
        if stop is end or stop is None:
            return
        start = stop
    raise Undecided("a comparison goes on changing its truth value on an endless piece")


def state_along(functions: Functions, times: Region, reading: Reading) -> State:
    """All times of a stretch at once: `times` has `TIME` as a parameter."""
    return State(times, reading, TIME, {c: ValueAndLimits(f, f, f) for c, f in functions.items()})


def state_within(functions: Functions, time: Real, region: Region, reading: Reading) -> State:
    values = {c: function.substitute({T: time}, region.weak_sign) for c, function in functions.items()}
    return State(
        region, reading, time, {c: ValueAndLimits(value, value, value) for c, value in values.items()}
    )
