"""The terms, guards and formulas of `theories/Trusted/Syntax.v`, as Python objects."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

Component = tuple[int, int]
"""A variable's number, and the order of the derivative."""
SIDES = ("Left", "Right")
LARGEST_UNROLLED_POWER = 200
"""The largest numerator or denominator of an exponent that is written as a whole power or an n-th root.

Coq counts those in unary, and multiplies them out. A larger exponent stays a general `Power`, of which the
library knows little, so that goals about it may be left open.
"""


class Node:
    """A Coq constructor with its arguments. `node` makes each only once, so equal nodes are identical."""

    __slots__ = ("arguments", "head", "rank")
    __match_args__ = ("head", "arguments")

    def __init__(self, head: str, arguments: tuple[Any, ...]) -> None:
        self.head, self.arguments = head, arguments
        depth = max((a.rank[0] + 1 for a in arguments if isinstance(a, Node)), default=0)
        parts = ((type(a).__name__, a.rank if isinstance(a, Node) else a) for a in arguments)
        self.rank: tuple[Any, ...] = (depth, head != "Time", head, *parts)
        """Orders nodes by how they are built, so that a proof does not depend on earlier exports."""

    def __repr__(self) -> str:
        return f"({' '.join([self.head, *map(str, self.arguments)])})"

    def children(self) -> list[Node]:
        # In `Root f low high`, time is bound within f.
        return [a for a in self.arguments[self.head == "Root" :] if isinstance(a, Node)]

    def walk(self) -> Iterator[Node]:
        stack = [self]
        while stack:
            yield (top := stack.pop())
            stack += reversed(top.children())


@cache
def node(head: str, *arguments: Any) -> Node:
    return Node(head, arguments)


TIME, BOTTOM = node("Time"), node("Bottom")


def apply(function: str | int, a: Node) -> Node:
    """The term `function(a)`. An integer n in place of a name gives `a ^ n`."""
    return node("Apply", function, a)


def add(a: Node, b: Node) -> Node:
    return node("Add", a, b)


def subtract(a: Node, b: Node) -> Node:
    return add(a, apply("Neg", b))


def multiply(a: Node, b: Node) -> Node:
    return node("Mul", a, b)


def divide(a: Node, b: Node) -> Node:
    return multiply(a, apply("Inv", b))


def number(value: Fraction | int) -> Node:
    top = node("Num", value.numerator)
    return top if value.denominator == 1 else divide(top, node("Num", value.denominator))


def argument_of(function: str, e: Node) -> Node | None:
    """`a` if the term is `function(a)`, and otherwise None."""
    return e.children()[0] if e.head == "Apply" and e.arguments[0] == function else None


def root_index(e: Node) -> int:
    """n if the term is an n-th root, and otherwise 0."""
    match e:
        case Node("Power", (_, Node("Mul", (Node("Num", (1,)), Node("Apply", ("Inv", Node("Num", (n,)))))))):
            return int(n) if 0 < n <= LARGEST_UNROLLED_POWER else 0
    return 2 if argument_of("Sqrt", e) else 0


def replaced(e: Node, image: Callable[[Node], Node | None]) -> Node:
    """The term with each outermost subterm that has an `image` replaced by that image."""
    inner = [] if (found := image(e)) else [replaced(child, image) for child in e.children()]
    return found or node(e.head, *e.arguments[: len(e.arguments) - len(inner)], *inner)


def derivative(c: Component) -> Component:
    return c[0], c[1] + 1


def parts(formula: Node) -> list[Node]:
    """The conjuncts of a formula."""
    return [p for f in formula.arguments for p in parts(f)] if formula.head == "Both" else [formula]


def subformulas(formula: Node) -> list[Node]:
    return [f for f in formula.walk() if f.head in ("Compare", "Both", "Implies", "Always", "Continuous")]


def always_bodies(formulas: Sequence[Node]) -> list[Node]:
    return [f.arguments[0] for f in formulas if f.head == "Always"]


@cache
def has_left_limit(comparison: Node) -> bool:
    return any(e.head == "Limit" for e in comparison.walk())


@cache
def mentioned(formula: Node) -> frozenset[Component]:
    """The components that a comparison mentions: x'' brings in x' and x. Other formulas mention none."""
    leaves = [e.arguments[0] for e in formula.walk() if e.head == "Var"] if formula.head == "Compare" else []
    return frozenset((v, k) for v, order in leaves for k in range(order + 1))


def read_by_guard(formula: Node) -> frozenset[Component]:
    """What the comparisons in the guard of an implication mention. Other formulas have no guard."""
    guard = formula.arguments[0].walk() if formula.head == "Implies" else ()
    return frozenset(c for g in guard if g.head == "Test" for c in mentioned(node("Compare", *g.arguments)))
