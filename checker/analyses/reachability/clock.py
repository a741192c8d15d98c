"""How much of the time a future depends on.

If a program never mentions `t`, all times after 0 have the same future. If it only compares `t` with numbers,
all times past those do. If its terms in `t` are periodic, times that are whole periods apart do.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from itertools import islice

from semantics.declarative.check.every_time import state_along
from semantics.declarative.definition.readings import Reading
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.values import Evaluator, Value
from semantics.reals import POSITIVE, TIME, Real, Region, T, symbol
from semantics.reals.cells.stretches import cut
from semantics.reals.cells.trigonometric import common_period
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Formula
from semantics.syntax.printer import show

_MAX_CHANGES = 20
"""Changes of one comparison in `t` alone that are followed to find its last: more than a hand-written
polynomial has roots. Past that, the time stays in the state as it is, and states do not recur."""


class Clock:
    """The dependence on `t` of a program, and of the comparisons that are `watched` beside it.

    If it `shifts`, each step starts at the earliest time that has the same future, which keeps its functions
    small. If not, steps have the times of the run, and only the comparison of states uses the earliest one.
    """

    def __init__(self, program: Program, watched: Sequence[Comparison] = (), shifts: bool = False) -> None:
        self.shifts = shifts
        self.name = "the time" if shifts else "time"
        """The key of the time among the values of a state. Answers show it."""
        nodes = [node for formula in (*watched, *_lasting(program)) for node in formula.walk()]
        timed = [n for n in nodes if isinstance(n, Comparison) and ast.Time() in n.walk()]
        # What a recursive definition holds is not known before it is unfolded.
        hidden = any(isinstance(node, ast.Deferred) for node in nodes)
        self.matters = hidden or bool(timed)
        self._settled: Real | None = None
        """After this time nothing depends on `t`, but with the period."""
        self._period: Real | None = None
        with suppress(Undecided):
            if timed and not hidden:
                self._settled, self._period = _rhythm(dict.fromkeys(timed))

    def beside(self, limits: dict[Hashable, Value], time: Real, region: Region) -> dict[Hashable, Value]:
        """The values of a state: its left limits, with its earliest time if the future depends on that."""
        if not self.matters:
            return limits
        return (
            {**limits, self.name: time} if self.shifts else {self.name: self.earliest(time, region), **limits}
        )

    def earliest(self, time: Real, region: Region) -> Real:
        """For a time after 0, a canonical one that has the same future, so that states can recur."""
        if not self.matters:
            return Real.of(0)
        if self._settled is None:
            return time
        with suppress(Undecided):
            if region.possible(since := time - self._settled) != POSITIVE:
                return time
            if self._period is None:
                return self._settled + 1
            turns = (since.substitute(region.sample()) / self._period).floor_estimate()
            for whole in (turns, turns - 1):
                if whole > 0 and region.possible(since - self._period * whole) == POSITIVE:
                    return time - self._period * whole
        return time


def _lasting(program: Program) -> Iterable[Formula]:
    """The parts of a program that can be in force after time 0."""
    nodes = (node for module in program.modules for node in module.formula.walk())
    return (node for node in nodes if isinstance(node, ast.Always | ast.Deferred))


def _rhythm(comparisons: Iterable[Comparison]) -> tuple[Real | None, Real | None]:
    """The time after which the comparisons depend on `t` only periodically, and the period if any do.

    Both are None if there is no such time, or none is found.
    """
    settled, waves = Real.of(0), list[Real]()
    for comparison in comparisons:
        terms = _terms(comparison)
        if comparison.mentioned or comparison.limited or common_period(terms, T):
            waves += terms
        elif (last := _last_change(comparison)) is None:
            return None, None
        elif Region().less(settled, last):
            settled = last
    period = common_period(waves, T) if waves else None
    return (None if waves and period is None else settled), period


def _terms(comparison: Comparison) -> list[Real]:
    """The sides of a comparison, and the terms that decide whether they are ⊥, if they depend on `t`."""
    evaluator = Evaluator(Region(), lambda leaf: TIME if isinstance(leaf, ast.Time) else symbol(show(leaf)))
    sides = [evaluator.value(side) for side in (comparison.left, comparison.right)]
    return [x for x in (*sides, *(x for x, _ in evaluator.conditions)) if x and T in x.symbols]


def _last_change(comparison: Comparison) -> Real | None:
    """The time after which a comparison in `t` alone keeps its truth value, or None if none is found."""
    stretches = cut(
        Region(), Real.of(0), None, lambda times: state_along({}, times, Reading.DYNAMIC).is_true(comparison)
    )
    return next((part.start for part, _ in islice(stretches, _MAX_CHANGES) if part.end is None), None)
