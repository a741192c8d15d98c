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
from semantics.operational.maximal_sets import Budget, both_fail, fatal, maximal_sets, regardless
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
    adopted: ModuleSet
    flow: IntervalStore


def intervals(
    start: IntervalStart, store: Callable[[ModuleSet], Store], names: list[str]
) -> list[Interval] | Failure:
    """The ways to go on. A held component starts where the point left it, unless no candidate set can."""
    hierarchy = start.instant.program.hierarchy

    def attempt(adopted: ModuleSet) -> list[Interval] | Failure:
        found = _FlowSearch(names).solutions(IntervalStore(start, store(adopted)))
        return found if isinstance(found, Failure) else [Interval(adopted, flow) for flow in found]

    found, conflicts = maximal_sets(hierarchy, attempt)
    if not found:
        why = fatal(hierarchy, conflicts)
        loose = (continuities_in(why) - start.firm) & start.values.keys()
        for component in sorted(loose, key=lambda c: (-c.order, c.name))[:1]:
            values = {c: value for c, value in start.values.items() if c != component}
            released = replace(start, values=values, released=start.released | {component})
            with suppress(NeedsLeap):
                if not isinstance(again := intervals(released, store, names), Failure):
                    return again
        return Failure([why])
    blamed = continuities_in(NO_REASON.union(*conflicts)) - start.firm
    result: list[Interval] = []
    for interval in found:
        # A module that was dropped for the sake of a component which jumps all the same can come back.
        limits = {c: interval.flow.start_of(c) for c in sorted(blamed) if c.name in interval.flow.why}
        jumped = {
            c: x
            for c, x in limits.items()
            if x and c in start.values and not start.instant.same(x, start.values[c])
        }
        again = [interval]
        if jumped:
            moved = replace(start, values={**start.values, **jumped}, firm=start.firm.union(jumped))
            again = intervals(moved, store, names)
        larger = [] if isinstance(again, Failure) else [i for i in again if i.adopted > interval.adopted]
        result += larger or [interval]
    return result


class _FlowSearch:
    """Decides open guards by trying them, then chooses functions for the variables that are still free."""

    def __init__(self, names: list[str]) -> None:
        self.names, self.budget = names, Budget()

    def solutions(self, flow: IntervalStore) -> list[IntervalStore] | Failure:
        flow.close()
        if flow.conflicts:
            return Failure(flow.conflicts)
        wanted = {name for tell in flow.waiting for name in flow.missing(tell.comparison)}
        if flow.open:
            self.budget.spend()
            set_by_guards = {c for ask in flow.open for c in ask.consequent.mentioned}
            return self._trying(
                flow,
                min(
                    flow.open, key=lambda ask: bool(set_by_guards & (ask.guard.mentioned | ask.guard.limited))
                ),
            )
        for name, doubt in flow.doubts.items():
            if name not in flow.why:
                raise doubt
        wanted |= {name for ask, _, _ in flow.assumed for name in flow.missing(ask.guard)}
        wanted |= {c.name for c in flow.start.firm if c.name not in flow.why}
        if wanted:
            self.budget.spend()
            return self._choosing(flow, min(wanted, key=lambda name: (name in flow.ruled, name)))
        for name in (*self.names, *flow.store.born):
            if name not in flow.why:
                flow.define(name, _smooth(flow, name), NO_REASON)
                flow.chosen.add(name)
                flow.idle.add(name)
        return [flow]

    def _trying(self, flow: IntervalStore, ask: Ask) -> list[IntervalStore] | Failure:
        likely, guess = _at_start(flow, ask), Guess()
        flow.open.remove(ask)

        def branch(own: IntervalStore, truth: bool) -> list[IntervalStore] | Failure:
            own.assumed.append((ask, truth, ask.why | {guess}))
            if truth:
                own.store.fire(ask, frozenset([guess]))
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

        first = branch(flow.copy(), likely is not False)
        if isinstance(first, Failure):
            if failure := regardless(first, guess):
                return failure
        elif likely is not None:
            return first
        second = branch(flow, likely is False)
        if isinstance(first, Failure):
            return both_fail(first.conflicts[0], second, guess) if isinstance(second, Failure) else second
        return first if isinstance(second, Failure) else first + second

    def _choosing(self, flow: IntervalStore, name: str) -> list[IntervalStore] | Failure:
        guess, blame = Guess(), NO_REASON
        tried: set[Real] = set()
        for function in _choices(flow, name):
            if function in tried:
                continue
            tried.add(function)
            trial = flow.copy()
            trial.define(name, function, frozenset([guess]))
            trial.chosen.add(name)
            result = self.solutions(trial)
            if not isinstance(result, Failure):
                return result
            if failure := regardless(result, guess):
                return failure
            blame |= result.conflicts[0]
        guarded = any(name in names_in(ask.guard) for ask, _, _ in flow.assumed)
        firm = any(c.name == name for c in flow.start.firm)
        if not guarded and not firm and _witness(flow, name) is not None:
            raise Undecided(f"the constraints leave {name} free, and no simple function satisfies them")
        own = [
            tell.why | flow.reasons(tell.comparison)
            for tell in flow.waiting
            if name in names_in(tell.comparison)
        ]
        # The choices start where the point left the variable.
        return Failure([blame.union(*own, [Component(name)] * guarded) - {guess}])


def _at_start(flow: IntervalStore, ask: Ask) -> bool | None:
    """The truth of a guard if no free variable jumps; None if that takes more than their values."""

    def comparison(c: Comparison) -> bool:
        if not flow.missing(c):
            return flow.truth(c)
        x = flow.difference(c)
        if isinstance(x, bool):
            return x
        starts = flow.start.values
        if all(u in starts for u in unknowns_in(x)):
            try:
                value = flow.instant.right_limit(put_in(x, starts))
            except Undefined:
                value = None
            if value is not None and not flow.instant.holds(value, ZERO):
                return flow.instant.holds(value, SIGNS[c.operator])
        raise Open(c)

    try:
        return guard_value(ask.guard, comparison)
    except Open:
        return None


def _smooth(flow: IntervalStore, name: str, degree: int | None = None) -> Real:
    """The polynomial that keeps the components of a variable continuous, up to some order."""
    start, result = flow.start, Real.of(0)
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


def _choices(flow: IntervalStore, name: str) -> Iterator[Real]:
    """For a free variable: go on as smoothly as will do, else along the edge of a comparison, else jump."""
    for degree in reversed(range(len(flow.instant.program.components_of(name)))):
        yield _smooth(flow, name, degree)
    guards = [node for ask, _, _ in flow.assumed for node in ask.guard.walk() if isinstance(node, Comparison)]
    own = Component(name)
    for comparison in [*(tell.comparison for tell in flow.waiting), *guards]:
        x = flow.difference(comparison) if flow.missing(comparison) == [name] else False
        if isinstance(x, bool) or len(unknowns_in(x)) != 1:
            continue
        (component,) = unknowns_in(x)
        line = linear_in(x, unknown(component).as_symbol())
        if line is None or flow.instant.holds_after(line[1], ZERO):
            continue
        edge, elapsed = -line[0] / line[1], TIME - flow.instant.time
        start = flow.instant.right_limit(edge)
        if component == own and start is not None and own in flow.start.values:
            if flow.instant.same(start, flow.start.values[own]):
                yield edge
            elif comparison not in guards:
                yield edge - start + flow.start.values[own]
        elif component.order and T not in edge.symbols:
            order = component.order
            yield _smooth(flow, name, order - 1) + edge * elapsed**order / factorial(order)
    if witness := _witness(flow, name):
        jumps = {c: witness[c] for c in witness if c.name == name}
        moved = flow.copy()
        moved.start = replace(flow.start, values={**flow.start.values, **jumps})
        yield _smooth(moved, name, max((c.order for c in jumps), default=0))


def _witness(flow: IntervalStore, name: str) -> dict[Component, Real] | None:
    """Values that satisfy the comparisons around a variable at some later time. None if there are none."""
    group = next(
        (
            g
            for g in connected(flow.waiting, lambda tell: flow.missing(tell.comparison))
            if any(name in names_in(tell.comparison) for tell in g)
        ),
        [],
    )
    differences = [(flow.difference(tell.comparison), SIGNS[tell.comparison.operator]) for tell in group]
    conditions = [(x, signs) for x, signs in differences if not isinstance(x, bool)]
    region, now = flow.instant.region, flow.instant.time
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
