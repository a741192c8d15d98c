"""The end of an interval: the first time at which something that is watched changes its truth value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from semantics.errors import Undecided
from semantics.memo import memo
from semantics.model.values import SIGNS
from semantics.operational.instant import holds_after
from semantics.operational.interval_store import IntervalStore
from semantics.reals import ANY_SIGN, TIME, ZERO, Change, Condition, Real, Region, Signs, T, limit
from semantics.reals.cells.trigonometric import period
from semantics.reals.numbers.balls import Box, ball_sign, enclose
from semantics.syntax import ast
from semantics.syntax.ast import Formula

_MAX_ADVANCES = 1000
"""How often the search for a time at which all parts of a conjunction hold may move on to the next time at
which one does. Beyond it the run ends `undecided`. Periodic parts may alternate for ever, so this trades the
wait for them against a late event. HyLaGI's 31 recorded examples need at most 4.
"""


class SignGoal(NamedTuple):
    function: Real
    signs: Signs


@dataclass(frozen=True)
class Every:
    parts: tuple[Goal, ...]


@dataclass(frozen=True)
class Some:
    parts: tuple[Goal, ...]


Goal = SignGoal | Every | Some
"""A condition on time. An event is the first time at or just after which a goal is met."""
ALWAYS, NEVER = Every(()), Some(())


class EventTime(NamedTuple):
    time: Real
    after: bool
    """Just after the time, and not at it."""


def goal(guard: Formula, truth: bool, store: IntervalStore) -> Goal:
    """The goal that a guard has this truth value, along the functions of an interval."""
    match guard:
        case ast.Comparison():
            x, signs = store.difference(guard), SIGNS[guard.operator]
            if isinstance(x, bool):
                return ALWAYS if x == truth else NEVER
            return SignGoal(x, signs if truth else ANY_SIGN - signs)
        case ast.Not():
            return goal(guard.operand, not truth, store)
        case ast.And() | ast.Or():
            parts = [goal(part, truth, store) for part in guard.parts]
            return every(parts) if isinstance(guard, ast.And) == truth else Some(tuple(parts))
    return ALWAYS if guard == ast.Truth(truth) else NEVER


def every(parts: Iterable[Goal]) -> Every:
    """A conjunction. Constants lead, then equations: at their few roots the rest is only evaluated."""
    return Every(tuple(sorted(parts, key=_search_order)))


def signs_kept(unmet: Iterable[Goal]) -> dict[Real, Signs]:
    """The signs that some normalized functions have, as long as none of these goals is met."""
    kept: dict[Real, Signs] = {}
    pending = list(unmet)
    while pending:
        if isinstance(wanted := pending.pop(), SignGoal):
            x, signs = wanted.function.normalized(wanted.signs)
            kept[x] = kept.get(x, ANY_SIGN) - signs
        elif isinstance(wanted, Some) or len(wanted.parts) == 1:
            pending += wanted.parts
    return kept


def _search_order(part: Goal) -> int:
    if isinstance(part, SignGoal):
        return 0 if T not in part.function.symbols else 1 if part.signs == ZERO else 2
    return (max if isinstance(part, Some) else min)(map(_search_order, part.parts), default=0)


def _difficulty(part: Goal) -> int:
    if isinstance(part, SignGoal):
        f = part.function
        curved = any(atom is not T and T in atom.symbols for atom in f.atoms)
        return 2 * curved + (len(f.symbols) > 1)
    return max(map(_difficulty, part.parts), default=0)


def by_difficulty(goals: Iterable[Goal]) -> list[Goal]:
    """The goals, easiest first: an easy event bounds the search for the hard ones."""
    return sorted(goals, key=_difficulty)


class EventSearch:
    """Looks for events after `start`, in one case of the parameters."""

    def __init__(self, region: Region, start: Real, known: Mapping[Condition, Change]) -> None:
        self.region, self.start, self._known = region, EventTime(start, True), known
        self.changes: dict[Condition, Change] = {}
        """The first change of some conditions after the start, with no bound: later intervals reuse them."""
        self._values: dict[tuple[Real, Real], Real | None] = {}
        self._boxes: dict[Real, Box] = {}
        self._found: dict[tuple[SignGoal, EventTime, Real | None], EventTime | None] = {}

    def earliest(self, goals: Iterable[Goal], bound: Real | None) -> Real | None:
        """The time of the first event, or else the bound. No goal may be met just after the start.

        Every goal needs an answer. One that is undecided is tried again whenever another tightens the bound.
        """
        doubtful: list[Goal] = []
        for wanted in goals:
            try:
                event = self._first(wanted, self.start, bound)
            except Undecided:
                doubtful.append(wanted)
            else:
                bound = event.time if event else bound
        while doubtful:
            before, failure = bound, None
            for item in list(doubtful):
                try:
                    event = self._first(item, self.start, bound)
                except Undecided as error:
                    failure = error
                else:
                    doubtful.remove(item)
                    bound = event.time if event else bound
            if failure and bound is before:
                raise failure
        return bound

    def _at(self, time: Real) -> Callable[[Real], Real | None]:
        def value(function: Real) -> Real | None:
            if (function, time) not in self._values:
                self._values[function, time] = limit(function, T, time, 1, self.region)
            return self._values[function, time]

        return value

    def _first(self, wanted: Goal, since: EventTime, bound: Real | None) -> EventTime | None:
        """The first time, from `since` on and before `bound`, at which a goal is met; else None."""
        if isinstance(wanted, SignGoal):
            key = wanted, since, bound
            if key not in self._found:
                self._found[key] = self._first_sign(wanted, since, bound)
            return self._found[key]
        if isinstance(wanted, Some):
            best = None
            for part in wanted.parts:
                if (event := self._first(part, since, bound)) == since:
                    return since
                if event and (best is None or self._precedes(event, best)):
                    best = event
            return best
        at_root = False
        for _ in range(_MAX_ADVANCES):
            for part in wanted.parts:
                if at_root and isinstance(part, SignGoal):
                    if self._holds_at(part, since.time):
                        continue
                    # The next root of the polynomial is easier to find than that of this part.
                    event, at_root = EventTime(since.time, True), False
                    break
                if (event := self._first(part, since, bound)) != since:
                    at_root = event is not None and not event.after and _has_few_roots(part)
                    break
            else:
                return since
            if event is None:
                return None
            since = event
        raise Undecided("the comparisons of a guard change without end, and may yet be true together")

    def _holds_at(self, wanted: SignGoal, time: Real) -> bool:
        if time not in self._boxes:
            self._boxes[time] = self.region.box_with(T, time, time)
        if sign := ball_sign(enclose(wanted.function, box=self._boxes[time])):
            return sign in wanted.signs
        value = self._at(time)(wanted.function)
        return value is not None and self.region.holds(value, wanted.signs)

    def _precedes(self, a: EventTime, b: EventTime) -> bool:
        return a.after < b.after if self.region.equal(a.time, b.time) else self.region.less(a.time, b.time)

    def _first_sign(self, wanted: SignGoal, since: EventTime, bound: Real | None) -> EventTime | None:
        f, signs = wanted
        if T not in f.symbols:
            return since if self.region.holds(f, signs) else None
        if since == self.start and f.symbols == T.symbols and not since.time.symbols and _low_degree(f):
            change = self._unbounded(wanted)
            if change.first:
                return since
            if change.time is None or (bound is not None and not self.region.less(change.time, bound)):
                return None
            return EventTime(change.time, not change.then)
        at = self._at(since.time)
        if not since.after and (value := at(f)) is not None and self.region.holds(value, signs):
            return since
        if holds_after(f, signs, since.time, self.region, at):
            return EventTime(since.time, True)
        change = self._change(wanted, since.time, bound)
        if change.time is None:
            return None
        # The root is known to be one; a test of that could be hard.
        self._values[f, change.time] = Real.of(0)
        return EventTime(change.time, not change.then)

    def _change(self, wanted: SignGoal, start: Real, bound: Real | None) -> Change:
        f, signs = wanted
        origin = self.start.time
        if period(f, T) is not None:
            # A wave that began with the interval is simpler in the time since then, and so are its roots.
            shifted = f.substitute({T: TIME + origin})
            if len(shifted.num) < len(f.num):
                change = self.region.first_change(shifted, signs, start - origin, bound and bound - origin)
                return change._replace(time=change.time and change.time + origin)
        return self.region.first_change(f, signs, start, bound)

    def _unbounded(self, wanted: SignGoal) -> Change:
        """The first change of a condition after the start, taken from an earlier interval if still ahead."""
        change = self.changes.get(wanted)
        if change is None:
            change = self._known.get(wanted)
            if change is None or (change.time and not self.region.less(self.start.time, change.time)):
                change = self.region.first_change(*wanted, self.start.time, None)
            self.changes[wanted] = change
            if change.time is not None:
                self._values[wanted.function, change.time] = Real.of(0)
        return change


def _has_few_roots(part: Goal) -> bool:
    return isinstance(part, SignGoal) and part.signs == ZERO and _low_degree(part.function)


@memo(256)
def _low_degree(f: Real) -> bool:
    coefficients = f.coefficients(T)
    return coefficients is not None and len(coefficients) <= 3
