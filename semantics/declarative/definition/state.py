"""A trajectory at one time: its values, its limits, and what is true of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from semantics.declarative.definition.readings import Reading
from semantics.errors import Undecided
from semantics.model.values import Evaluator, Value, compare, guard_value
from semantics.reals import TIME, Real, Region
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula, Term

SIDES: tuple[Literal["left", "right"], ...] = ("left", "right")


class ValueAndLimits(NamedTuple):
    """A component at one time: its left limit, its value and its right limit. None is ⊥."""

    left: Value
    value: Value
    right: Value


NOWHERE = ValueAndLimits(None, None, None)


@dataclass(frozen=True, eq=False)
class State:
    """All that a formula can see of a trajectory at one time, for all parameter values in `region`."""

    region: Region
    reading: Reading
    time: Real
    components: Mapping[Component, ValueAndLimits]
    first: bool = False
    """Whether this is time 0."""
    newborn: frozenset[str] = frozenset()
    """The copies of local variables that are made now. For them, this is time 0."""
    _truths: dict[Comparison, bool] = field(default_factory=dict, init=False)
    _guards: dict[Formula, bool] = field(default_factory=dict, init=False)
    _continuities: dict[tuple[Component, str], bool] = field(default_factory=dict, init=False)

    def __getitem__(self, component: Component) -> ValueAndLimits:
        return self.components.get(component, NOWHERE)

    @property
    def on_interval(self) -> bool:
        """Whether this stands for all times of an open interval: the time is then a parameter of `region`."""
        return self.time is TIME

    @property
    def values(self) -> dict[Component, Value]:
        return {c: around.value for c, around in self.components.items()}

    def starts(self, name: str) -> bool:
        """Whether this is time 0 for a variable."""
        return self.first or name in self.newborn

    def same(self, a: Value, b: Value) -> bool:
        """Whether both are real, and equal."""
        return a is not None and b is not None and (a is b or self.region.equal(a, b))

    def equal(self, a: Value, b: Value) -> bool:
        """Whether both are the same real, or both ⊥."""
        return a is b or self.same(a, b)

    def continuous_from(self, side: str, component: Component) -> bool:
        if (component, side) not in self._continuities:
            left, value, right = self[component]
            self._continuities[component, side] = self.same(value, left if side == "left" else right)
        return self._continuities[component, side]

    def continuous_in(self, component: Component) -> bool:
        """At time 0, right continuity alone counts as continuity."""
        left = self.starts(component.name) or self.continuous_from("left", component)
        return left and self.continuous_from("right", component)

    def is_state(self, component: Component) -> bool:
        """R8: a component is a state if it is not the highest of its variable."""
        return component.derivative in self.components

    def derivative_rule(self) -> bool:
        """A derivative is ⊥ exactly where the component below it is not continuous."""
        return not self.misplaced_bottoms()

    def misplaced_bottoms(self) -> list[Component]:
        """The derivatives that break the derivative rule."""
        derivatives = (c for c in self.components if c.order)
        return [c for c in derivatives if (self[c].value is not None) != self.continuous_in(c.primitive)]

    def no_spike(self) -> bool:
        """R5 for a rival: no spike after a variable's time 0. The static reading allows none there either."""
        return all(self.starts(c.name) and self.reading is not Reading.STATIC for c in self.spikes())

    def spikes(self) -> list[Component]:
        """The real derivatives that equal neither of their limits."""
        real = (c for c, around in self.components.items() if c.order and around.value is not None)
        return [c for c in real if not (self.continuous_from("right", c) or self.continuous_from("left", c))]

    def lookup(self, leaf: Term) -> Value:
        """The value of a variable, a left limit or `t`."""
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
        """R6: at time 0, a comparison with a left limit is not evaluated. It has its `early_truth`."""
        if self.reading is Reading.LITERAL or not (self.first or self.newborn):
            return False
        return any(self.starts(component.name) for component in comparison.limited)

    def undefined(self, comparison: Comparison) -> bool:
        """R7: outside guards, a comparison is false if it mentions a variable that is a state and is ⊥."""
        return bool(self._undefined) and any(c.name in self._undefined for c in comparison.mentioned)

    @cached_property
    def _undefined(self) -> set[str]:
        bottoms = (c for c, around in self.components.items() if around.value is None and not c.order)
        return {c.name for c in bottoms if self.is_state(c) and self.reading is Reading.DYNAMIC}

    def is_true(self, guard: Formula) -> bool:
        truth = self._guards.get(guard)
        if truth is None:
            truth = self._guards[guard] = guard_value(guard, self._truth)
        return truth

    def holds(self, atom: Formula) -> bool:
        """Whether a comparison, a continuity, `true` or `false` holds, outside any guard."""
        if isinstance(atom, Comparison):
            return self._truth(atom, in_guard=False)
        if isinstance(atom, ast.Continuity):
            # The static reading demands left continuity under a `[]`, which at time 0 nothing could meet.
            exempt = atom.side == "left" and self.starts(atom.component.name)
            return exempt or self.continuous_from(atom.side, atom.component)
        assert isinstance(atom, ast.Truth)
        return atom.value

    def _truth(self, comparison: Comparison, in_guard: bool = True) -> bool:
        if self.too_early(comparison):
            return early_truth(comparison, in_guard)
        if not in_guard and self.undefined(comparison):
            return False
        truth = self._truths.get(comparison)
        if truth is None:
            left, right = self.value(comparison.left), self.value(comparison.right)
            truth = self._truths[comparison] = compare(comparison.operator, left, right, self.region)
        return truth


def early_truth(comparison: Comparison, in_guard: bool) -> bool:
    """R6: a comparison that comes too early is true outside guards. In a guard it is false, but for `!=`."""
    return not in_guard or comparison.operator == "!="
