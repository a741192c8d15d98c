"""A step as a hybrid automaton sees it: the modes that it passes through, and the jumps between them."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from checker.analyses.reachability.steps import Observer
from semantics.declarative.check.step import CheckedStep, throughout
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.values import SIGNS, Evaluator, Value
from semantics.reals import ANY_SIGN, TIME, ZERO, Condition, Real, Region, Split, symbol
from semantics.reals.kleene import any_true
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula, Node, Term

_OPERATORS = {signs: operator for operator, signs in SIGNS.items()}
N = TypeVar("N", bound=Node)


@dataclass(frozen=True)
class AutomatonMode:
    """What is in force at a point, or throughout an interval."""

    adopted: ModuleSet
    active: tuple[Comparison, ...]
    reasons: tuple[Comparison, ...]
    """True comparisons that fix the truth of every guard."""
    state: State = field(compare=False)


class Passage(NamedTuple):
    """A point and the interval after it."""

    point: AutomatonMode
    interval: AutomatonMode


class Passages(Observer[tuple[Passage, ...]]):
    """Labels a step with the modes that it passes through. Those depend on the values that guards read."""

    def label(self, step: CheckedStep, region: Region) -> tuple[Passage, ...]:
        modes = [mode for _, _, mode in throughout(step, region, _mode)]
        return tuple(map(Passage, modes[::2], modes[1::2]))

    def reads(self, step: KnownStep) -> frozenset[Component]:
        return step.read


def _mode(situation: Situation) -> AutomatonMode:
    state = situation.state
    active = situation.active_comparisons
    guards = (f.guard for store in situation.stores for f in store if isinstance(f, ast.Implies))
    reasons = [reason for guard in guards for reason in _reasons(guard, state)]
    if state.on_interval:
        return AutomatonMode(
            situation.adopted, _distinct(map(current, active)), _distinct(map(current, reasons)), state
        )
    return AutomatonMode(situation.adopted, _distinct(active), _distinct(reasons), state)


def _distinct(comparisons: Iterable[Comparison]) -> tuple[Comparison, ...]:
    """The comparisons, each once, in an order that does not depend on when they came into force."""
    return tuple(sorted(set(comparisons), key=lambda c: (c.span.start if c.span else 0, repr(c))))


def _reasons(guard: Formula, state: State) -> list[Comparison]:
    """True comparisons that fix the truth of a guard at a state.

    They are convex where the guard is linear: `x != 0` is stated as `x < 0` or as `x > 0`.
    """
    if isinstance(guard, Comparison):
        left, right = state.value(guard.left), state.value(guard.right)
        if left is None or right is None:
            return []
        signs = SIGNS[guard.operator] if state.is_true(guard) else ANY_SIGN - SIGNS[guard.operator]
        if len(signs) == 2 and 0 not in signs:
            signs = frozenset([state.region.sign(left - right)])
        return [Comparison(_OPERATORS[signs], guard.left, guard.right, span=guard.span)]
    parts = [part for part in guard.children() if isinstance(part, Formula)]
    found: list[Comparison] = []

    def decides(part: Formula) -> bool:
        if state.is_true(part) != isinstance(guard, ast.Or):
            return False
        found.extend(_reasons(part, state))
        return True

    if isinstance(guard, ast.And | ast.Or) and any_true(decides, parts):
        return found
    return [reason for part in parts for reason in _reasons(part, state)]


def current(node: N) -> N:
    """The node with `x` in place of each `x-`, which is the same on an interval."""
    return ast.map_children(
        node, lambda n: ast.Variable(n.component) if isinstance(n, ast.LeftLimit) else current(n)
    )


def previous(node: N, components: Container[Component]) -> N:
    """The node with the left limits of these components in place of their values."""

    def change(n: Node) -> Node:
        if isinstance(n, ast.Variable) and n.component in components:
            return ast.LeftLimit(n.component)
        return previous(n, components)

    return ast.map_children(node, change)


def difference(
    comparison: Comparison, now: Callable[[Component], Real], before: Callable[[Component], Real]
) -> Value:
    """The left side of a comparison minus its right, over terms for the values and the left limits."""

    def lookup(leaf: Term) -> Real:
        if isinstance(leaf, ast.Variable):
            return now(leaf.component)
        return before(leaf.component) if isinstance(leaf, ast.LeftLimit) else TIME

    return Evaluator(Region(), lookup).value(ast.Sum((comparison.left, ast.Negation(comparison.right))))


def irredundant(comparisons: Iterable[Comparison]) -> tuple[Comparison, ...]:
    """The comparisons, less each that another implies by bounding the same term, as `x = 0` does `x < 1`."""
    kept: dict[Comparison, Condition] = {}
    for comparison in comparisons:
        x = difference(comparison, lambda c: symbol(str(c)), lambda c: symbol(f"{c}-"))
        condition = x.normalized(SIGNS[comparison.operator]) if x else (symbol(repr(comparison)), ZERO)
        if not any(_implies(other, condition) for other in kept.values()):
            kept = {c: other for c, other in kept.items() if not _implies(condition, other)}
            kept[comparison] = condition
    return tuple(kept)


def _implies(a: Condition, b: Condition) -> bool:
    if a[0].symbols != b[0].symbols or (offset := b[0] - a[0]).symbols:
        return False
    return Region().extended(TIME).where(TIME, a[1]).possible(TIME + offset) <= b[1]


def borders_reached(bounds: Iterable[Comparison], point: State) -> list[Comparison]:
    """The inequalities whose two sides have met on arrival at a point, as equations of left limits."""
    found = []
    for bound in bounds:
        border = previous(Comparison("=", bound.left, bound.right, span=bound.span), bound.mentioned)
        try:
            left, right = point.value(border.left), point.value(border.right)
            if bound.operator != "=" and left and right and point.region.possible(left - right) == ZERO:
                found.append(border)
        except (Split, Undecided):
            continue
    return found
