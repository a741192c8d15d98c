"""When a state satisfies a formula, and which components a formula mentions."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Protocol

from semantics.reals.kleene import any_true
from semantics.syntax import ast
from semantics.syntax.ast import Always, Component, Formula, Implies

Opener = Callable[[ast.Local | ast.Deferred], Formula | None]
"""Gives the body of a `\\` or of a recursive call; None if the trajectory lacks the copy that it makes."""


class Valuation(Protocol):
    """What gives each comparison one truth value: a `State`, or a continuation just after some time."""

    def is_true(self, guard: Formula) -> bool: ...

    def holds(self, atom: Formula) -> bool: ...


def satisfied(valuation: Valuation, formulas: Iterable[Formula], opened: Opener) -> bool:
    return violation(valuation, formulas, opened) is None


def violation(valuation: Valuation, formulas: Iterable[Formula], opened: Opener) -> Formula | None:
    """The part, outside guards, that makes one of the formulas false. None if they are all satisfied."""
    found: list[Formula] = []

    def violated(formula: Formula) -> bool:
        match formula:
            case Implies():
                return valuation.is_true(formula.guard) and violated(formula.consequent)
            case ast.And():
                return any_true(violated, formula.parts)
            case Always():  # this time sees the body, and the store carries it to the later ones
                return violated(formula.body)
            case ast.Local() | ast.Deferred():
                if body := opened(formula):
                    return violated(body)
            case _ if valuation.holds(formula):
                return False
        found.append(formula)
        return True

    return found[0] if any_true(violated, formulas) else None


def mentions(formulas: Iterable[Formula]) -> frozenset[Component]:
    """The components that some of the formulas mention. `x''` mentions x' and x; `x-` mentions nothing."""
    return with_lower({c for formula in formulas for c in formula.mentioned})


def with_lower(components: Iterable[Component]) -> frozenset[Component]:
    """The components, and those of the same variables that have a lower order."""
    return frozenset(Component(c.name, order) for c in components for order in range(c.order + 1))
