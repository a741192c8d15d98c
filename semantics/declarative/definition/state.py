"""A trajectory at one time: its values, its limits, and what is true of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from semantics.declarative.definition.readings import Reading
from semantics.errors import Undecided
from semantics.model.values import Evaluator, Value, compare, guard_value
from semantics.reals import TIME, Real, Region
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula, Term

SIDES: tuple[Literal["left", "right"], ...] = ("left", "right")


class ValueAndLimits(NamedTuple):
    """A component at one time: its left limit, its value and its right limit."""

    left: Value
    value: Value
    right: Value


NOWHERE = ValueAndLimits(None, None, None)


@dataclass(frozen=True, eq=False)
class State:
    """A joint; or, if `time` is `TIME`, all times of a part of a piece at once, `TIME` being a parameter."""

    region: Region
    reading: Reading
    time: Real
    components: Mapping[Component, ValueAndLimits]
    first: bool = False
    """Whether this is time 0."""
    newborn: frozenset[str] = frozenset()
    """The copies of local variables for which this is time 0."""
    _truths: dict[Comparison, bool] = field(default_factory=dict, init=False)
    _continuities: dict[tuple[Component, str], bool] = field(default_factory=dict, init=False)

    def __getitem__(self, component: Component) -> ValueAndLimits:
        return self.components.get(component, NOWHERE)

    @property
    def on_interval(self) -> bool:
        return self.time is TIME

    @property
    def values(self) -> dict[Component, Value]:
        return {c: around.value for c, around in self.components.items()}

    def starts(self, name: str) -> bool:
        return self.first or name in self.newborn

    def same(self, a: Value, b: Value) -> bool:
        """Whether both are real, and equal."""
        return a is not None and b is not None and (a is b or self.region.equal(a, b))

    def continuous_from(self, side: str, component: Component) -> bool:
        if (component, side) not in self._continuities:
            left, value, right = self[component]
            self._continuities[component, side] = self.same(value, left if side == "left" else right)
        return self._continuities[component, side]

    def continuous_in(self, component: Component) -> bool:
        left = self.starts(component.name) or self.continuous_from("left", component)
        return left and self.continuous_from("right", component)

    def misplaced_bottoms(self) -> list[Component]:
        """At a joint x' is ⊥ if x is not continuous, and otherwise real: the derivatives that break this."""
        derivatives = (c for c in self.components if c.order)
        return [c for c in derivatives if (self[c].value is not None) != self.continuous_in(c.primitive)]

    def spikes(self) -> list[Component]:
        """R5: the real derivatives that equal neither of their limits."""
        real = (c for c, around in self.components.items() if c.order and around.value is not None)
        return [c for c in real if not (self.continuous_from("right", c) or self.continuous_from("left", c))]

    def lookup(self, leaf: Term) -> Value:
        if isinstance(leaf, ast.Variable):
            return self[leaf.component].value
        if isinstance(leaf, ast.LeftLimit):
            return self[leaf.component].left
        if isinstance(leaf, ast.Parameter):
            raise Undecided(f"the program mentions the parameter {leaf.name}, which is no variable")
        return self.time

    def value(self, term: Term) -> Value:
        return Evaluator(self.region, self.lookup).value(term)

    def too_early(self, comparison: Comparison) -> bool:
        """R6: whether the comparison mentions a left limit at time 0."""
        if self.reading is Reading.LITERAL or not (self.first or self.newborn):
            return False
        return any(self.starts(component.name) for component in comparison.limited)

    def holds(self, formula: Formula) -> bool:
        """Of a comparison or a continuity outside any guard."""
        if isinstance(formula, Comparison):
            return self.too_early(formula) or self._compare(formula)
        if isinstance(formula, ast.Continuity):
            exempt = formula.side == "left" and self.starts(formula.component.name)
            return exempt or self.continuous_from(formula.side, formula.component)
        assert isinstance(formula, ast.Truth)
        return formula.value

    def is_true(self, guard: Formula) -> bool:
        return guard_value(guard, self._in_guard)

    def _in_guard(self, comparison: Comparison) -> bool:
        return comparison.operator == "!=" if self.too_early(comparison) else self._compare(comparison)

    def _compare(self, comparison: Comparison) -> bool:
        truth = self._truths.get(comparison)
        if truth is None:
            left, right = self.value(comparison.left), self.value(comparison.right)
            truth = self._truths[comparison] = compare(comparison.operator, left, right, self.region)
        return truth
