"""A trajectory at one time that is partly unknown, and the definition's demands on it as constraints."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State, ValueAndLimits, early_truth
from semantics.model.hierarchy import Hierarchy, ModuleSet
from semantics.model.values import SIGNS, Evaluator, Value
from semantics.reals import NEGATIVE, NONNEGATIVE, ZERO, Real, Region, Signs, symbol
from semantics.reals.solvers.conjunctions import linear_in
from semantics.reals.solvers.dpll import (
    Conjunction,
    Constraint,
    Flag,
    Model,
    all_of,
    any_of,
    has_sign,
    iff,
    implies,
    negated,
)
from semantics.reals.solvers.floors import floor_of, floors_in
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula, Term

Fired = TypeVar("Fired")


@dataclass(frozen=True)
class SymbolicValue:
    """A value that is ⊥ unless `real` holds."""

    real: Constraint
    value: Real

    @staticmethod
    def known(value: Value) -> SymbolicValue:
        return SymbolicValue(value is not None, value or Real.of(0))

    @staticmethod
    def unknown(name: str) -> SymbolicValue:
        return SymbolicValue(Flag(name), symbol(name))

    def within(self, model: Model) -> Value:
        return model.value(self.value) if model.holds(self.real) else None


class WithFloors(Evaluator):
    """Evaluates terms in unknowns: the floor of one is a `Floor`, which the solver settles."""

    def _function(self, name: str, x: Real) -> Value:
        return floor_of(x, self.region) if name == "floor" else super()._function(name, x)


def same(a: SymbolicValue, b: SymbolicValue, region: Region) -> Constraint:
    """That both are real, and equal."""
    if a.real is False or b.real is False:
        return False
    return all_of([a.real, b.real, has_sign(a.value - b.value, ZERO, region)])


def has_value(unknown: SymbolicValue, known: SymbolicValue, region: Region) -> Constraint:
    """That an unknown has a value which is plainly real or plainly ⊥."""
    return negated(unknown.real) if known.real is False else same(unknown, known, region)


def _has_sign_of_steps(x: Real, signs: Signs, region: Region) -> Constraint:
    """`has_sign`, where one floor against a number becomes bounds on its argument.

    Those keep their truth just after a time if the comparison does, as the argument has no floor to jump by.
    """
    floor = next(iter(floors_in(x)), None)
    line = floor and len(x.symbols) == 1 and not floors_in(floor.argument) and linear_in(x, floor)
    if not (floor and line):
        return has_sign(x, signs, region)
    level, slope = -line[0] / line[1], region.sign(line[1])
    least, most = -region.floor(-level), region.floor(level)
    if least > most and signs == ZERO:
        return False
    beside = {
        -slope: has_sign(floor.argument - least, NEGATIVE, region),
        slope: has_sign(floor.argument - most - 1, NONNEGATIVE, region),
    }
    if 0 in signs:
        return all_of(negated(beside[side]) for side in (-1, 1) if side not in signs)
    return any_of(beside[side] for side in sorted(signs))


def comparison_constraint(
    comparison: Comparison,
    lookup: Callable[[Term], SymbolicValue],
    region: Region,
    kind: type[Evaluator] = Evaluator,
) -> Constraint:
    """That a comparison is true, ⊥ included: against a real only `!=` holds, and against ⊥ it is equal."""

    def side(term: Term) -> SymbolicValue:
        needs: list[Constraint] = []

        def leaf_value(leaf: Term) -> Value:
            found = lookup(leaf)
            needs.append(found.real)
            return None if found.real is False else found.value

        evaluator = kind(region, leaf_value)
        if (value := evaluator.value(term)) is None:
            return SymbolicValue.known(None)
        return SymbolicValue(
            all_of([*needs, *(has_sign(x, s, region) for x, s in evaluator.conditions)]), value
        )

    left, right = side(comparison.left), side(comparison.right)
    signs = SIGNS[comparison.operator if comparison.operator != "!=" else "="]
    both = all_of([left.real, right.real])
    reals = both and all_of([both, _has_sign_of_steps(left.value - right.value, signs, region)])
    result = any_of([reals, 0 in signs and all_of([negated(left.real), negated(right.real)])])
    return negated(result) if comparison.operator == "!=" else result


def guard_constraint(guard: Formula, comparison: Callable[[Comparison], Constraint]) -> Constraint:
    """That a guard is true, given the constraint for each of its comparisons."""
    match guard:
        case Comparison():
            return comparison(guard)
        case ast.And():
            return all_of(guard_constraint(part, comparison) for part in guard.parts)
        case ast.Or():
            return any_of(guard_constraint(part, comparison) for part in guard.parts)
        case ast.Not():
            return negated(guard_constraint(guard.operand, comparison))
    assert isinstance(guard, ast.Truth)
    return guard.value


def candidate_set(hierarchy: Hierarchy, adopts: Mapping[int, Constraint]) -> Constraint:
    """That the adopted set is a candidate set. A module with no flag in `adopts` counts as adopted."""
    if hierarchy.family is not None:
        return any_of(
            all_of(iff(adopts.get(m, True), m in members) for m in hierarchy.everything)
            for members in hierarchy.family
        )
    return all_of(
        implies(any_of(adopts[m] for m in weaker), all_of(adopts[m] for m in p.stronger & adopts.keys()))
        for p in hierarchy.priorities
        if (weaker := p.weaker & adopts.keys())
    )


def adoption_flags(modules: Iterable[int], settled: ModuleSet) -> dict[int, Constraint]:
    """For each module that is not `settled` as adopted, a flag that says whether it is adopted."""
    return {module: Flag(("adopts", module)) for module in modules if module not in settled}


def each_firing(
    constraints: Conjunction, firings: Sequence[tuple[Fired, Constraint]]
) -> Iterator[tuple[Conjunction, tuple[Fired, ...]]]:
    """Each possible choice of the `[]` consequents that fire, with the constraints under which it is made.

    `firings` has each consequent with the condition under which it fires.
    """
    pending: list[tuple[Conjunction, tuple[Fired, ...], int]] = [(constraints, (), 0)]
    while pending:
        narrowed, fired, decided = pending.pop()
        if decided == len(firings):
            yield narrowed, fired
            continue
        consequent, when = firings[decided]
        for condition, after in ((negated(when), fired), (when, (*fired, consequent))):
            if (branch := narrowed.assume(condition)) and branch.model():
                pending.append((branch, after, decided + 1))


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
