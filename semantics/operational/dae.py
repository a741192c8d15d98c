"""Differential-algebraic equations, brought to a form that gives one derivative of each variable."""

from __future__ import annotations

from collections.abc import Iterable
from graphlib import TopologicalSorter
from typing import NamedTuple

from semantics.errors import Undecided
from semantics.operational.instant import Instant
from semantics.operational.store import Why
from semantics.operational.unknowns import unknown, unknowns_in
from semantics.reals import ZERO, Real, T
from semantics.reals.solvers.conjunctions import linear_in
from semantics.syntax.ast import Component

_MAX_REDUCTIONS = 2000
"""The substitutions of rules in one elimination. Beyond it the run ends `undecided`. It only has to stop
rules that raise each other's order without end, so it is generous.
"""
_MORE_PER_RULE = 20
"""Added to that bound for each rule, so that size alone does not reach it."""


class Rule(NamedTuple):
    """`component` equals `value`, in which no other rule's component or higher derivative occurs."""

    component: Component
    value: Real
    why: Why


class Dae:
    """Gauss's elimination, in which a rule also rewrites the derivatives of its component."""

    def __init__(self, instant: Instant, equations: Iterable[tuple[Real, Why]]) -> None:
        self.instant = instant
        self.rules: dict[str, Rule] = {}
        self.conflicts: list[Why] = []
        self.unsolved: list[tuple[Real, Why]] = []
        """Equations that are linear in no derivative that could be solved for."""
        self._steps = 0
        pending = list(equations)[::-1]
        while pending:
            x, why = self._reduced(*pending.pop())
            if not unknowns_in(x):
                if not instant.holds_after(x, ZERO):
                    self.conflicts.append(why)
            elif (rule := self._rule(x.numerator, why)) is None:
                self.unsolved.append((x, why))
            else:
                if (old := self.rules.get(rule.component.name)) is not None:
                    pending.append((unknown(old.component) - old.value, old.why))
                self.rules[rule.component.name] = rule
                pending, self.unsolved = self.unsolved + pending, []
        for name, rule in self.rules.items():
            self.rules[name] = Rule(rule.component, *self._reduced(rule.value, rule.why))

    def _reduced(self, x: Real, why: Why) -> tuple[Real, Why]:
        """`x` with the rules substituted until none applies, and `why` with the reasons of those rules."""
        while True:
            ruled = [c for c in unknowns_in(x) if c.name in self.rules and c >= self.rules[c.name].component]
            if not ruled:
                return x, why
            self._steps += 1
            if self._steps > _MAX_REDUCTIONS + _MORE_PER_RULE * len(self.rules):
                raise Undecided("a system of equations cannot be solved for its highest derivatives")
            component = max(ruled, key=lambda c: c.order)
            rule = self.rules[component.name]
            value = rule.value
            for _ in range(component.order - rule.component.order):
                value = total_derivative(value)
            x, why = x.substitute({unknown(component).as_symbol(): value}), why | rule.why

    def _rule(self, x: Real, why: Why) -> Rule | None:
        """Solves `x = 0` for the highest derivative of some variable in which it is linear; else None."""
        present = unknowns_in(x)
        highest = {c.name: c for c in present}
        for component in sorted(highest.values(), key=lambda c: -c.order):
            line = linear_in(x, unknown(component).as_symbol())
            if line is None:
                continue
            # A slope such as the x of x*x' = 1 is tested where the solution starts.
            slope = unknowns_in(line[1])
            if slope and not all(c.name == component.name for c in slope):
                continue
            if slope or not self.instant.holds_after(line[1], ZERO):
                return Rule(component, -line[0] / line[1], why)
        return None

    def blocks(self) -> list[list[Rule]]:
        """The rules in groups that must be solved together, each after those that it needs."""
        needs = {
            name: {c.name for c in unknowns_in(rule.value)} & self.rules.keys()
            for name, rule in self.rules.items()
        }
        reach = {name: _reachable(name, needs) for name in needs}
        block = {name: tuple(sorted(n for n in reach[name] if name in reach[n])) for name in needs}
        graph = {
            names: sorted({block[n] for name in names for n in needs[name]} - {names})
            for names in sorted(set(block.values()))
        }
        return [[self.rules[name] for name in names] for names in TopologicalSorter(graph).static_order()]


def _reachable(start: str, needs: dict[str, set[str]]) -> set[str]:
    found, pending = {start}, [start]
    while pending:
        new = needs[pending.pop()] - found
        found |= new
        pending += new
    return found


def total_derivative(x: Real) -> Real:
    result = x.derivative(T)
    for component in unknowns_in(x):
        result += x.derivative(unknown(component).as_symbol()) * unknown(component.derivative)
    return result
