"""From "for every time t of a piece" to finitely many questions.

The clauses of the definition hold at every time, and a piece has uncountably many. `at_every_time` makes
that quantifier a finite loop. On an endless, periodic piece `step.check_piece` stops after a period.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from semantics.declarative.check.trajectory import Functions
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.state import State, ValueAndLimits
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.values import Evaluator
from semantics.reals import TIME, Real, Region, T, symbol
from semantics.reals.cells.stretches import Stretch, cut
from semantics.reals.cells.trigonometric import common_period
from semantics.syntax.ast import Comparison, Deferred, Time
from semantics.syntax.printer import show

Result = TypeVar("Result")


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
