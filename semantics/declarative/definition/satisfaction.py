"""What a formula says about one time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Protocol

from semantics.reals.kleene import any_true
from semantics.syntax import ast
from semantics.syntax.ast import Always, Component, Formula, Implies, parts_of


class Truths(Protocol):
    """A moment, or the times just after one."""

    def holds(self, formula: Formula) -> bool: ...

    def is_true(self, guard: Formula) -> bool: ...


def violation(
    formulas: Iterable[Formula], truths: Truths, opened: Callable[..., Formula | None]
) -> Formula | None:
    """A part that keeps these formulas from being satisfied.

    `opened` gives the body of a `\\`, or None if the trajectory lacks the copy that it makes.
    """
    found: list[Formula] = []

    def violated(formula: Formula) -> bool:
        match formula:
            case Implies():
                return truths.is_true(formula.guard) and violated(formula.consequent)
            case ast.And():
                return any_true(violated, formula.parts)
            case Always():
                return violated(formula.body)
            case ast.Local() | ast.Deferred():
                if body := opened(formula):
                    return violated(body)
            case _ if truths.holds(formula):
                return False
        found.append(formula)
        return True

    return found[0] if any_true(violated, formulas) else None


def with_lower(components: Iterable[Component]) -> frozenset[Component]:
    """Mentioning x'' mentions x' and x."""
    return frozenset(Component(c.name, order) for c in components for order in range(c.order + 1))


def unguarded(formula: Formula) -> Iterator[Formula]:
    """The parts of a formula, with each `[]` outside guards opened."""
    for part in parts_of(formula):
        yield from unguarded(part.body) if isinstance(part, Always) else (part,)
