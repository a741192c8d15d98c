"""Interval phases: the maximal sets just after a point, and the functions that go with them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from math import factorial
from typing import NamedTuple

from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.values import SIGNS, guard_value
from semantics.operational.interval_store import IntervalStart, IntervalStore, NeedsLeap, NeedsStart
from semantics.operational.maximal_sets import (
    BranchBudget,
    both_fail,
    conflict_to_report,
    maximal_sets,
    regardless,
)
from semantics.operational.store import (
    NO_REASON,
    Ask,
    Failure,
    Guess,
    Open,
    Store,
    Tell,
    continuities_in,
    names_in,
)
from semantics.operational.unknowns import put_in, unknown, unknowns_in
from semantics.reals import TIME, ZERO, Real, T, Undefined
from semantics.reals.solvers.conjunctions import connected, linear_in, solve
from semantics.syntax.ast import Comparison, Component, parts_of


class Interval(NamedTuple):
    """A solved interval phase, whose end is not known yet."""

    adopted: ModuleSet
    store: IntervalStore

    def flows_given_up(self) -> list[ModuleSet]:
        """The minimal additions that mention a variable which is free without them."""
        program, free = self.store.instant.program, self.store.chosen
        return [
            added
            for added in (program.hierarchy.minimal_additions(self.adopted) if free else ())
            if any(free & names_in(program.modules[module].formula) for module in added)
        ]


def intervals(
    start: IntervalStart, constraints_of: Callable[[ModuleSet], Store], names: list[str]
) -> list[Interval] | Failure:
    """The intervals that can follow `start`, for each maximal consistent set. `names` are the variables.

    A held component starts where the point left it, unless no candidate set allows that.
    """
    hierarchy = start.instant.program.hierarchy

    def attempt(adopted: ModuleSet) -> list[Interval] | Failure:
        found = _IntervalSearch(names).solutions(IntervalStore(start, constraints_of(adopted)))
        return found if isinstance(found, Failure) else [Interval(adopted, store) for store in found]

    found, conflicts = maximal_sets(hierarchy, attempt)
    if not found:
        why = conflict_to_report(hierarchy, conflicts)
        loose = (continuities_in(why) - start.firm) & start.values.keys()
        for component in sorted(loose, key=lambda c: (-c.order, c.name))[:1]:
            values = {c: value for c, value in start.values.items() if c != component}
            released = replace(start, values=values, released=start.released | {component})
            with suppress(NeedsLeap):
                if not isinstance(again := intervals(released, constraints_of, names), Failure):
                    return again
        return Failure([why])
    blamed = continuities_in(NO_REASON.union(*conflicts)) - start.firm
    result: list[Interval] = []
    for interval in found:
        # A module that was dropped for the sake of a component which jumps all the same can come back.
        limits = {c: interval.store.start_of(c) for c in sorted(blamed) if c.name in interval.store.why}
        jumped = {
            c: x
            for c, x in limits.items()
            if x and c in start.values and not start.instant.same(x, start.values[c])
        }
        again = [interval]
        if jumped:
            moved = replace(start, values={**start.values, **jumped}, firm=start.firm.union(jumped))
            again = intervals(moved, constraints_of, names)
        larger = [] if isinstance(again, Failure) else [i for i in again if i.adopted > interval.adopted]
        result += larger or [interval]
    return result


class _IntervalSearch:
    """Decides open guards by trying them, then chooses functions for the variables that are still free."""

    def __init__(self, names: list[str]) -> None:
        self.names, self.budget = names, BranchBudget()

    def solutions(self, store: IntervalStore) -> list[IntervalStore] | Failure:
        store.close()
        if store.conflicts:
            return Failure(store.conflicts)
        wanted = {name for tell in store.waiting for name in store.missing(tell.comparison)}
        if store.open:
            self.budget.spend()
            set_by_guards = {c for ask in store.open for c in ask.consequent.mentioned}
            return self._trying(
                store,
                min(
                    store.open,
                    key=lambda ask: bool(set_by_guards & (ask.guard.mentioned | ask.guard.limited)),
                ),
            )
        for name, doubt in store.doubts.items():
            if name not in store.why:
                raise doubt
        wanted |= {name for ask, _, _ in store.assumed for name in store.missing(ask.guard)}
        wanted |= {c.name for c in store.start.firm if c.name not in store.why}
        if wanted:
            self.budget.spend()
            return self._choosing(store, min(wanted, key=lambda name: (name in store.ruled, name)))
        for name in (*self.names, *store.constraints.born):
            if name not in store.why:
                store.define(name, _smooth(store, name), NO_REASON)
                store.chosen.add(name)
                store.idle.add(name)
        return [store]

    def _trying(self, store: IntervalStore, ask: Ask) -> list[IntervalStore] | Failure:
        """Branches on the truth value of an open guard. If `_at_start` gives one that works, only that."""
        likely, guess = _at_start(store, ask), Guess()
        store.open.remove(ask)

        def branch(own: IntervalStore, truth: bool) -> list[IntervalStore] | Failure:
            own.assumed.append((ask, truth, ask.why | {guess}))
            if truth:
                own.constraints.fire(ask, frozenset([guess]))
                # Solving the guard's equations refutes it for certain, where trying functions would not.
                trial = own.copy()
                equations = [
                    p for p in parts_of(ask.guard) if isinstance(p, Comparison) and p.operator == "="
                ]
                trial.waiting += [Tell(ask.module, equation, ask.why | {guess}) for equation in equations]
                with suppress(NeedsStart, NeedsLeap, Undecided):
                    if equations:
                        trial.close()
                if trial.conflicts:
                    return Failure(trial.conflicts)
            return self.solutions(own)

        first = branch(store.copy(), likely is not False)
        if isinstance(first, Failure):
            if failure := regardless(first, guess):
                return failure
        elif likely is not None:
            return first
        second = branch(store, likely is False)
        if isinstance(first, Failure):
            return both_fail(first.conflicts[0], second, guess) if isinstance(second, Failure) else second
        return first if isinstance(second, Failure) else first + second

    def _choosing(self, store: IntervalStore, name: str) -> list[IntervalStore] | Failure:
        """The solutions for the first of the `_choices` of a free variable that has any."""
        guess, blame = Guess(), NO_REASON
        tried: set[Real] = set()
        for function in _choices(store, name):
            if function in tried:
                continue
            tried.add(function)
            trial = store.copy()
            trial.define(name, function, frozenset([guess]))
            trial.chosen.add(name)
            result = self.solutions(trial)
            if not isinstance(result, Failure):
                return result
            if failure := regardless(result, guess):
                return failure
            blame |= result.conflicts[0]
        guarded = any(name in names_in(ask.guard) for ask, _, _ in store.assumed)
        firm = any(c.name == name for c in store.start.firm)
        # The full search makes up for this failure, but an approximate run has none.
        if store.instant.negligible and not (guarded or firm) and _witness(store, name) is not None:
            raise Undecided(f"the constraints leave {name} free, and no simple function satisfies them")
        own = [
            tell.why | store.reasons(tell.comparison)
            for tell in store.waiting
            if name in names_in(tell.comparison)
        ]
        # The choices start where the point left the variable.
        return Failure([blame.union(*own, [Component(name)] * guarded) - {guess}])


def _at_start(store: IntervalStore, ask: Ask) -> bool | None:
    """The truth of a guard if no free variable jumps; None if that takes more than their values."""

    def comparison(c: Comparison) -> bool:
        if not store.missing(c):
            return store.truth(c)
        x = store.difference(c)
        if isinstance(x, bool):
            return x
        starts = store.start.values
        if all(u in starts for u in unknowns_in(x)):
            try:
                value = store.instant.right_limit(put_in(x, starts))
            except Undefined:
                value = None
            if value is not None and not store.instant.holds(value, ZERO):
                return store.instant.holds(value, SIGNS[c.operator])
        raise Open(c)

    try:
        return guard_value(ask.guard, comparison)
    except Open:
        return None


def _smooth(store: IntervalStore, name: str, degree: int | None = None) -> Real:
    """The polynomial that keeps the components of a variable continuous, up to some order."""
    start, result = store.start, Real.of(0)
    for component in start.instant.program.components_of(name)[: None if degree is None else degree + 1]:
        if component in start.values:
            result += (
                start.values[component]
                * (TIME - start.instant.time) ** component.order
                / factorial(component.order)
            )
        elif component in start.restricted:
            raise NeedsStart(component)
    return result


def _choices(store: IntervalStore, name: str) -> Iterator[Real]:
    """Functions to try for a free variable: the smoothest, the edge of a comparison, then a jump."""
    for degree in reversed(range(len(store.instant.program.components_of(name)))):
        yield _smooth(store, name, degree)
    guards = [
        node for ask, _, _ in store.assumed for node in ask.guard.walk() if isinstance(node, Comparison)
    ]
    own = Component(name)
    for comparison in [*(tell.comparison for tell in store.waiting), *guards]:
        x = store.difference(comparison) if store.missing(comparison) == [name] else False
        if isinstance(x, bool) or len(unknowns_in(x)) != 1:
            continue
        (component,) = unknowns_in(x)
        line = linear_in(x, unknown(component).as_symbol())
        if line is None or store.instant.holds_after(line[1], ZERO):
            continue
        edge, elapsed = -line[0] / line[1], TIME - store.instant.time
        start = store.instant.right_limit(edge)
        if component == own and start is not None and own in store.start.values:
            if store.instant.same(start, store.start.values[own]):
                yield edge
            elif comparison not in guards:
                yield edge - start + store.start.values[own]
        elif component.order and T not in edge.symbols:
            order = component.order
            yield _smooth(store, name, order - 1) + edge * elapsed**order / factorial(order)
    if witness := _witness(store, name):
        jumps = {c: witness[c] for c in witness if c.name == name}
        moved = store.copy()
        moved.start = replace(store.start, values={**store.start.values, **jumps})
        yield _smooth(moved, name, max((c.order for c in jumps), default=0))


def _witness(store: IntervalStore, name: str) -> dict[Component, Real] | None:
    """Values that satisfy the comparisons around a variable at some later time. None if there are none."""
    group = next(
        (
            g
            for g in connected(store.waiting, lambda tell: store.missing(tell.comparison))
            if any(name in names_in(tell.comparison) for tell in g)
        ),
        [],
    )
    differences = [(store.difference(tell.comparison), SIGNS[tell.comparison.operator]) for tell in group]
    conditions = [(x, signs) for x, signs in differences if not isinstance(x, bool)]
    region, now = store.instant.region, store.instant.time
    try:
        # Conditions that fail even with their ends included fail for a while.
        if solve(region, [(x.substitute({T: now}), signs | ZERO) for x, signs in conditions]) is None:
            return None
    except Undefined:
        pass
    solution = solve(region, [(TIME - now, SIGNS[">"]), *conditions])
    if solution is None:
        return None
    return {c: solution[unknown(c).as_symbol()] for x, _ in conditions for c in unknowns_in(x)}
