"""A trajectory at one time that is partly unknown, and the definition's demands on it as constraints."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial

from semantics.constraints.formulas import (
    SymbolicValue,
    WithFloors,
    comparison_constraint,
    guard_constraint,
    same,
)
from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State, ValueAndLimits, early_truth
from semantics.reals.solvers.dpll import (
    Constraint,
    Model,
    all_of,
    any_of,
    iff,
    implies,
    negated,
)
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula, Term


class Unknowns:
    """A state with unknown values and right limits, at the time and with the past of a situation.

    Most methods give the constraint under which their namesake in the definition is true. `entries` and
    `firings` stand for its `iv` and `promises`. The left limits are the situation's, but for those in
    `lefts`. If `smooth`, the time lies within a piece, where every copy is real and has a past.
    """

    def __init__(
        self,
        situation: Situation,
        values: Mapping[Component, SymbolicValue],
        rights: Mapping[Component, SymbolicValue],
        lefts: Mapping[Component, SymbolicValue] | None = None,
        smooth: bool = False,
    ) -> None:
        self.lefts, self.smooth = dict(lefts or {}), smooth
        self.situation, self.state, self.region = situation, situation.state, situation.state.region
        self.values, self.rights = dict(values), dict(rights)
        self.copies = Copies(situation.program, situation.promised)
        for module, local in situation.made:
            self.copies.body(module, local)
        self._unchanged = {c for c, v in values.items() if v.real is True and v.value is self.state[c].value}
        self._comparisons: dict[Comparison, Constraint] = {}

    def value(self, component: Component) -> SymbolicValue:
        if component not in self.values:  # of a copy that only this trajectory makes
            for c in self.situation.program.components_of(component.name):
                self.values[c], self.rights[c] = (
                    SymbolicValue.unknown(f"{c} now"),
                    SymbolicValue.unknown(f"{c} next"),
                )
                if self.smooth:
                    self.values[c] = self.rights[c] = SymbolicValue(True, self.values[c].value)
        return self.values[component]

    def left(self, component: Component) -> SymbolicValue:
        if self.smooth:
            return self.value(component)
        return self.lefts.get(component) or SymbolicValue.known(self.state[component].left)

    def starts(self, name: str) -> bool:
        return self.state.starts(name) or Component(name) not in self.state.components

    def continuous_from(self, side: str, component: Component) -> Constraint:
        value = self.value(component)
        limit = self.left(component) if side == "left" else self.rights[component]
        return same(value, limit, self.region)

    def bridged(self, component: Component) -> Constraint:
        return same(self.left(component), self.rights[component], self.region)

    def derivative_rule(self) -> Constraint:
        """At a joint, x' is ⊥ just if x is not continuous."""
        return all_of(
            iff(
                value.real,
                all_of(
                    [
                        self.starts(c.name) or self.continuous_from("left", c.primitive),
                        self.continuous_from("right", c.primitive),
                    ]
                ),
            )
            for c, value in self.values.items()
            if c.order
        )

    def no_spike(self, but_at_starts: bool = False) -> Constraint:
        """R5, which spares a variable at its time 0. The static reading spares only the candidate there."""
        but_at_starts = but_at_starts or self.state.reading is not Reading.STATIC
        return all_of(
            implies(value.real, any_of([self.continuous_from("right", c), self.continuous_from("left", c)]))
            for c, value in self.values.items()
            if c.order and not (but_at_starts and self.starts(c.name))
        )

    def _lookup(self, leaf: Term) -> SymbolicValue:
        if isinstance(leaf, ast.LeftLimit):
            return self.left(leaf.component)
        return (
            self.value(leaf.component)
            if isinstance(leaf, ast.Variable)
            else SymbolicValue.known(self.state.lookup(leaf))
        )

    def _too_early(self, comparison: Comparison) -> bool:
        new_copy = any(Component(c.name) not in self.state.components for c in comparison.limited)
        return (new_copy and not self.smooth) or self.state.too_early(comparison)

    def _truth(self, comparison: Comparison, in_guard: bool) -> Constraint:
        if self._too_early(comparison):
            return early_truth(comparison, in_guard)
        truth = self._compare(comparison)
        return truth if in_guard else all_of([negated(self.undefined(comparison)), truth])

    def undefined(self, comparison: Comparison) -> Constraint:
        """R7: that the comparison mentions a variable that is ⊥ and has a derivative."""
        if self.state.reading is not Reading.DYNAMIC:
            return False
        values = {
            name: self.value(Component(name)) for name in sorted({c.name for c in comparison.mentioned})
        }
        return any_of(negated(x.real) for name, x in values.items() if Component(name, 1) in self.values)

    def _compare(self, comparison: Comparison) -> Constraint:
        if comparison not in self._comparisons:
            self._comparisons[comparison] = comparison_constraint(
                comparison, self._lookup, self.region, WithFloors
            )
        return self._comparisons[comparison]

    def is_true(self, guard: Formula) -> Constraint:
        if guard.mentioned <= self._unchanged and not (self.copies.names or self.lefts):
            return self.state.is_true(guard)  # it reads no unknown, and the state has its truth at hand
        return guard_constraint(guard, partial(self._truth, in_guard=True))

    def _opened(self, module: int, formula: ast.Local | ast.Deferred) -> Formula:
        body = self.copies.body(module, formula)
        if isinstance(formula, ast.Local):
            self.value(Component(self.copies.names[module, formula]))
        return body

    def satisfies(self, module: int, formula: Formula) -> Constraint:
        match formula:
            case ast.Implies():
                guard = self.is_true(formula.guard)
                return guard is False or implies(guard, self.satisfies(module, formula.consequent))
            case ast.And():
                return all_of(map(partial(self.satisfies, module), formula.parts))
            case ast.Always():
                return self.satisfies(module, formula.body)
            case ast.Local() | ast.Deferred():
                return self.satisfies(module, self._opened(module, formula))
            case ast.Continuity():
                exempt = formula.side == "left" and self.starts(formula.component.name)
                return exempt or self.continuous_from(formula.side, formula.component)
            case Comparison():
                return self._truth(formula, in_guard=False)
        return self.state.holds(formula)

    def entries(
        self, module: int, formula: Formula, when: Constraint
    ) -> Iterator[tuple[Formula, Constraint]]:
        """The formula and its parts outside guards, each with the condition for it to enter the store."""
        yield formula, when
        match formula:
            case ast.Implies():
                if (deeper := all_of([when, self.is_true(formula.guard)])) is not False:
                    yield from self.entries(module, formula.consequent, deeper)
            case ast.And():
                for part in formula.parts:
                    yield from self.entries(module, part, when)
            case ast.Always():
                yield from self.entries(module, formula.body, when)
            case ast.Local() | ast.Deferred():
                yield from self.entries(module, self._opened(module, formula), when)

    def firings(
        self, module: int, formula: Formula, when: Constraint
    ) -> Iterator[tuple[Formula, Constraint]]:
        """The C of each `[]C` in the formula, with the condition under which it enters the store."""
        return ((f.body, w) for f, w in self.entries(module, formula, when) if isinstance(f, ast.Always))

    def components_within(self, model: Model) -> dict[Component, ValueAndLimits]:
        return {
            c: ValueAndLimits(self.state[c].left, value.within(model), self.rights[c].within(model))
            for c, value in self.values.items()
        }


def state_with(state: State, changed: Mapping[Component, ValueAndLimits]) -> State:
    """The state with some components changed. A copy that it did not have is newly made."""
    newborn = state.newborn.union(c.name for c in changed if c not in state.components)
    return State(
        state.region, state.reading, state.time, {**state.components, **changed}, state.first, newborn
    )
