"""Views of a state, and the classes of terms that the library can differentiate (Terms.v, Regular.v)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from coq_export.symbolic.syntax import (
    TIME,
    Component,
    Node,
    add,
    apply,
    derivative,
    multiply,
    node,
    number,
    replaced,
)


@dataclass(frozen=True, eq=False)
class View:
    """A state described by terms."""

    initial: bool
    at_point: Callable[[Component], Node]
    beside: Callable[[str, Component], Node]
    _seen: dict[Node, Node] = field(default_factory=dict)

    def through(self, e: Node) -> Node:
        """The term with what this view has for each variable and limit put in."""
        if e not in self._seen:
            self._seen[e] = replaced(e, self._image)
        return self._seen[e]

    def _image(self, e: Node) -> Node | None:
        if e.head == "Var":
            return self.at_point(*e.arguments)
        return self.beside(*e.arguments) if e.head == "Limit" else None


@cache
def constant(e: Node) -> bool:
    """Whether a term is made of numbers and parameters."""
    return e.head not in ("Time", "Var", "Limit") and all(map(constant, e.children()))


@cache
def regular(e: Node, allowed: frozenset[Component] = frozenset()) -> bool:
    """Whether the library can differentiate a term. Only the `allowed` components may occur in it."""
    if constant(e) or e is TIME:
        return True
    if e.head in ("Var", "Limit"):
        return e.arguments[-1] in allowed
    if e.head == "Apply" and e.arguments[0] in ("Asin", "Acos", "Atan", "Floor"):
        return False
    return e.head in ("Add", "Mul", "Apply") and all(regular(a, allowed) for a in e.children())


def _linear(e: Node) -> bool:
    match e:
        case Node("Add") | Node("Apply", ("Neg", _)):
            return all(map(_linear, e.children()))
        case Node("Mul", (a, b)):
            return (constant(a) and _linear(b)) or (_linear(a) and constant(b))
    return constant(e) or e is TIME


@cache
def elementary(e: Node) -> bool:
    """Whether a term is of a kind whose comparisons change finitely often in a bounded span (Settling.v)."""
    match None if constant(e) or e is TIME else e:
        case Node("Add" | "Mul") | Node("Apply", ("Neg" | "Inv" | "Sqrt" | "Abs" | int(), _)):
            return all(map(elementary, e.children()))
        case Node("Apply", ("Exp" | "Sin" | "Cos", a)):
            return _linear(a)
        case Node():
            return False
    return True


def _outer_slope(f: str | int, a: Node) -> Node:
    if isinstance(f, int):
        return multiply(number(f), apply(max(f - 1, 0), a))
    known = {
        "Inv": apply("Neg", apply(2, apply("Inv", a))),
        "Sqrt": multiply(apply("Inv", number(2)), apply("Inv", apply("Sqrt", a))),
        "Abs": multiply(apply("Abs", a), apply("Inv", a)),
        "Exp": apply("Exp", a),
        "Log": apply("Inv", a),
        "Sin": apply("Cos", a),
        "Cos": apply("Neg", apply("Sin", a)),
    }
    return known.get(f, number(-1))


@cache
def slope(e: Node) -> Node:
    """The derivative in time of a `regular` term."""
    match None if constant(e) else e:
        case Node("Time"):
            return number(1)
        case Node("Var" | "Limit", (*_, c)):
            return node("Var", derivative(c))
        case Node("Add", (a, b)):
            return add(slope(a), slope(b))
        case Node("Mul", (a, b)):
            return add(multiply(slope(a), b), multiply(a, slope(b)))
        case Node("Apply", (f, a)):
            return multiply(slope(a), _outer_slope(f, a))
    return number(0)
