"""The limits on input. Input beyond one is refused as bad input, before it costs much time or memory.

The values are judgements: far above what a model needs, and low enough for a quick refusal.
"""

from __future__ import annotations

import gc
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from semantics.errors import InputError, Problem, Span
from semantics.syntax import ast
from semantics.syntax.ast import Component, Node

MAX_NESTING = 200
"""Levels in one expression. Trees are walked by recursion, so this bounds the stack: see `_FRAMES`."""
MAX_MODULES = 200_000
"""Modules after expansion, and elements of a list. HyLaGI's 31 recorded examples have at most 273."""
MAX_DIGITS = 100_000
"""Digits in a constant, written or computed. It stops a tower such as `9^9^9` before that is computed."""
MAX_SIZE = 500_000
"""Nodes in one expression or constraint after expansion. It stops definitions that double each other."""
MAX_TOTAL_SIZE = 20_000_000
"""Nodes in a whole program after expansion: 100 for each of `MAX_MODULES` modules."""
MAX_TOKENS = 5_000_000
"""Tokens in one text, which are all in memory at once: 25 for each of `MAX_MODULES` modules."""

_FRAMES = 12_000
"""Python's recursion limit is raised to this: one level of nesting is up to five nodes, and a walk takes a
few frames for each. Input that overflows it is refused under the nesting limit.
"""


class LimitError(InputError):
    """An error after which reading does not go on to look for more."""


def too_deep(span: Span | None) -> LimitError:
    message = f"nesting limit exceeded: an expression may be nested at most {MAX_NESTING} deep"
    return LimitError(Problem(message, span, "write it with fewer levels"))


def too_many(span: Span | None, what: str = "a program may have") -> LimitError:
    message = f"module limit exceeded: {what} at most {MAX_MODULES:,} modules or elements after expansion"
    return LimitError(Problem(message, span, "use shorter lists, or definitions that multiply less"))


def too_large(span: Span | None, what: str = "one expression", limit: int = MAX_SIZE) -> LimitError:
    message = f"size limit exceeded: {what} may have at most {limit:,} symbols after expansion"
    return LimitError(Problem(message, span, "look for definitions or macros that repeat one another"))


def too_long(span: Span | None) -> LimitError:
    message = f"digit limit exceeded: a constant may have at most {MAX_DIGITS:,} digits"
    return LimitError(Problem(message, span, "use a smaller number"))


@contextmanager
def nesting_limited(span: Span | None) -> Iterator[None]:
    """Makes room on the stack for every tree within the limit, and refuses what overflows it.

    The room stays, for whoever gets the tree will walk it too.
    """
    if sys.getrecursionlimit() < _FRAMES:
        sys.setrecursionlimit(_FRAMES)
    try:
        yield
    except RecursionError:
        raise too_deep(span) from None


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pauses the garbage collector. Reading makes no cycles, and looking for them would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _digits(value: Fraction) -> float:
    return math.log10(max(abs(value.numerator), value.denominator))


def rational(term: Node) -> Fraction | None:
    """The value of a term made of numbers, `+ - * /` and whole powers; None for any other."""
    if isinstance(term, ast.Number):
        return term.value
    if not isinstance(term, ast.Negation | ast.Sum | ast.Product | ast.Quotient | ast.Power):
        return None
    values = []
    for child in term.children():
        if (value := rational(child)) is None:
            return None
        values.append(value)
    result = -values[0] if isinstance(term, ast.Negation) else values[0]
    for value in values[1:]:
        if isinstance(term, ast.Sum):
            result += value
        elif isinstance(term, ast.Product):
            result *= value
        elif isinstance(term, ast.Quotient):
            if not value:
                return None
            result /= value
        elif value.denominator != 1 or (not result and value <= 0):
            return None
        elif (digits := _digits(result)) and abs(value) > MAX_DIGITS / digits:
            raise too_long(term.span)
        else:
            result **= value.numerator if digits else 2 + value.numerator % 2
        if _digits(result) >= MAX_DIGITS:
            raise too_long(term.span)
    return result


# A child nests in its parent unless it binds more tightly, so `a + b*c^2` is one level.
_RANKS: dict[type, int] = {
    ast.Local: 0, ast.Implies: 0, ast.Or: 1, ast.And: 2, ast.Always: 3, ast.Not: 3, ast.Deferred: 4,
    ast.Comparison: 4, ast.Sum: 5, ast.Quotient: 6, ast.Product: 7, ast.Negation: 8, ast.Power: 9,
    ast.Apply: 10,
}  # fmt: skip


class Gauge:
    """Refuses trees that exceed the limits. Shared subtrees count each time, as in any other walk."""

    def __init__(self) -> None:
        self.total = 0
        self.components: set[Component] = set()
        """The components that the last tree checked mentions."""
        self._size = 0
        self._span: Span | None = None

    def check(self, node: Node, span: Span | None) -> None:
        self._size, self._span = 0, span
        self.components = set()
        self._visit(node, -1, 0)
        self.total += self._size
        if self.total > MAX_TOTAL_SIZE:
            raise too_large(span, "a program", MAX_TOTAL_SIZE)

    def _visit(self, node: Node, outer_rank: int, nesting: int) -> float:
        """Returns a rough upper bound on the digits of the node's constants."""
        self._size += 1
        kind = type(node)
        rank = _RANKS.get(kind)
        if rank is None:
            if isinstance(node, ast.Number):
                return _digits(node.value)
            if isinstance(node, (ast.Variable, ast.LeftLimit, ast.Continuity)):
                self.components.add(node.component)
            return 0.5 if kind is ast.Constant else 0.0
        if self._size > MAX_SIZE:
            raise too_large(self._span)
        if kind is ast.Negation and outer_rank == _RANKS[ast.Sum]:
            rank = outer_rank  # a subtraction
        elif rank <= outer_rank and (nesting := nesting + 1) > MAX_NESTING:
            raise too_deep(self._span)
        if isinstance(node, ast.Power):
            digits = self._visit(node.base, rank, nesting)
            self._visit(node.exponent, rank, nesting)
            exponent = abs(rational(node.exponent) or Fraction(1))
            if not digits or exponent < MAX_DIGITS / digits:
                return digits and digits * float(exponent)
            if (value := rational(node)) is None:
                raise too_long(node.span)
            return _digits(value)
        digits = 0.0
        for child in node.children():
            digits += self._visit(child, rank, nesting)
        if digits >= MAX_DIGITS:
            return _digits(rational(node) or Fraction(1))
        return digits + 0.31 if kind is ast.Sum else digits  # a sum may double: log10(2)
