"""From "for every time t of a piece" to finitely many questions.

The clauses of the definition hold at every time, and a piece has uncountably many. `at_every_time` makes
that quantifier a finite loop. On an endless, periodic piece `step.check_piece` stops after a period.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple, TypeVar

from semantics.declarative.check.trajectory import Functions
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
"""Stretches that are looked at on a piece with no end. Beyond them the answer is `undecided`.

An endless piece may have infinitely many stretches. A higher value finds later faults, and takes longer to
give up on a piece that has none.
"""
_MAX_CUTS_NEAR_A_SINGULARITY = 150
"""Cuts by a function that has no value at an end of the stretch. Only there can they pile up in a bounded
span, as those of `sin(1/(1 - t)) > 0` and `floor(1/t)` do. Beyond them the answer is `undecided`."""

Result = TypeVar("Result")


class Stretch(NamedTuple):
    """An open interval of time. An `end` of None is infinity."""

    start: Real
    end: Real | None


def at_every_time(
    question: Callable[[State], Result],
    functions: Functions,
    during: Stretch,
    region: Region,
    reading: Reading,
) -> Iterator[tuple[Real, Stretch | None, Result]]:
    """The answers to a question about the state of `functions`, for every time of an open interval.

    The interval is divided into stretches and the single points between them. In the order of time, this
    yields `(start, stretch, answer)` for a stretch and `(time, None, answer)` for a point. A question is put
    only when the caller asks for the next part, so it may depend on the earlier answers.

    Why one answer is true of a whole stretch: the question gets a state whose time is the symbol `TIME`,
    which its region has as one more parameter, ranging over the stretch. A question learns about reals only
    by asking that region for signs. The region answers only if the sign is the same at all of its points,
    and otherwise raises `Split`. So a question that returns would have taken the same branches at each single
    time. After a `Split`, the stretch is cut back to the exact time at which that sign first changes, and the
    question is put again. No time is sampled, and a guard that is true for one instant gets its own point.

    Raises `Split` of `region` itself if the parts depend on the other parameters, or `Undecided`.
    """
    for stretch, answer in cut(
        region, *during, lambda times: question(state_along(functions, times, reading))
    ):
        yield stretch.start, stretch, answer
        if stretch.end is not None and stretch.end is not during.end:
            yield stretch.end, None, question(state_within(functions, stretch.end, region, reading))


def cut(
    region: Region, start: Real, end: Real | None, compute: Callable[[Region], Result]
) -> Iterator[tuple[Stretch, Result]]:
    """The stretches from `start` to `end` on which `compute` returns without a `Split`, with its results.

    `compute` gets `region` extended by `TIME`. The points between the stretches are left to the caller.
    """
    singular = 0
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
                singular += not all(region.defines(split.value, T, time) for time in (start, end) if time)
                if singular > _MAX_CUTS_NEAR_A_SINGULARITY:
                    raise Undecided("a comparison may change its truth value without end") from None
                stop = region.first_change(split.value, split.signs, start, stop).time
                if stop is None:
                    raise Undecided(f"cannot tell where {split.value} changes its sign") from None
        yield Stretch(start, stop), result
        if stop is end or stop is None:
            return
        start = stop
    raise Undecided("a comparison goes on changing its truth value on an endless piece")


def state_along(functions: Functions, times: Region, reading: Reading) -> State:
    """The state of smooth functions at all times of a stretch at once. `times` has `TIME` as a parameter."""
    return State(times, reading, TIME, {c: ValueAndLimits(f, f, f) for c, f in functions.items()})


def state_within(functions: Functions, time: Real, region: Region, reading: Reading) -> State:
    """The state of smooth functions at one time within their piece, where each value equals its limits."""
    values = {c: function.substitute({T: time}, region.weak_sign) for c, function in functions.items()}
    return State(
        region, reading, time, {c: ValueAndLimits(value, value, value) for c, value in values.items()}
    )


def period_of(functions: Functions, program: Program) -> Real | None:
    """A period common to the functions and to the terms of the program, or None if none is found."""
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
