"""What the library makes of a hint: a fact about an atom, or nothing if the hint is wrong (Hints.v)."""

from __future__ import annotations

from collections.abc import Sequence

from coq_export.prover.encoding import defined
from coq_export.prover.logic import both, certain, either, sign
from coq_export.symbolic.cells import (
    ABOVE,
    ANY,
    BELOW,
    NOT_ABOVE,
    NOT_BELOW,
    NULL,
    SIGNS_FOR,
    Algebraic,
    Assumed,
    Between,
    Cell,
    Edge,
    Equals,
    Fact,
    Inherent,
    subset,
)
from coq_export.symbolic.enclosures import PI, exp_above, exp_below, solved_for_top
from coq_export.symbolic.polynomials import ONE, ZERO, Poly, expand
from coq_export.symbolic.syntax import Node, apply, divide, multiply, node, number, root_index, subtract


def exp_of(exponent: Node) -> Node:
    """The exponential of a sum of multiples, as a product of powers."""
    match exponent:
        case Node("Num", (0,)):
            return number(1)
        case Node("Add", (a, b)):
            return multiply(exp_of(a), exp_of(b))
        case Node("Mul", (Node("Num", (n,)), a)) if n > 0:
            return apply(n, exp_of(a))
        case Node("Mul", (Node("Apply", ("Inv", Node("Num") as n)), Node("Apply", ("Log", b)))):
            return node("Power", b, divide(number(1), n))
        case Node("Apply", ("Neg", a)):
            return apply("Inv", exp_of(a))
        case Node("Apply", ("Log", Node() as b)):
            return b
    return apply("Exp", exponent)


def range_of(x: Node, given: Sequence[Node]) -> list[Node]:
    """The guards from which a parameter's fact comes: its first equation, or its first bound on each side."""
    found: dict[str, Node] = {}
    for guard in given:
        match guard:
            case Node("Test", ("Equal", a, _)) if a is x:
                return [guard]
            case Node("Test", ("Less" | "AtMost", a, b)) if x in (a, b):
                found.setdefault("high" if a is x else "low", guard)
    return [*found.values()]


def parameter_fact(x: Node, given: Sequence[Node]) -> Equals | Between:
    fact = Between(x)
    for relation, a, b in (guard.arguments for guard in range_of(x, given)):
        if relation == "Equal":
            return Equals(x, expand(b))
        edge = Edge(expand(b if a is x else a), relation == "AtMost")
        fact = fact._replace(high=edge) if a is x else fact._replace(low=edge)
    return fact


def _enclosed(x: Node, otherwise: Edge | None, low: Node, high: Node, from_low: int, from_high: int) -> Fact:
    if subset(from_low, NULL):
        return Equals(x, expand(low))
    return Between(
        x,
        Edge(expand(low), bool(from_low & NULL)) if subset(from_low, NOT_BELOW) else otherwise,
        Edge(expand(high), bool(from_high & NULL)) if subset(from_high, NOT_ABOVE) else None,
    )


def _plain(given: Sequence[Node], cell: Cell, x: Node) -> Fact:
    match x:
        case Node("Param"):
            return parameter_fact(x, given)
        case Node("Apply", ("Sqrt" | "Inv" | "Abs", _)):
            return Inherent(x)
        case Node("Apply", ("Acos", Node("Apply", ("Neg", Node("Num", (1,)))))):
            return Between(x, *(Edge(Poly.of(q)) for q in PI))
        case Node("Apply", ("Exp", _)):
            return Between(x, Edge(ZERO))
        case Node("Apply", ("Sin" | "Cos" as f, a)):
            if certain(cell, sign(a, NULL)):
                return Equals(x, ZERO if f == "Sin" else ONE)
            return Between(x, Edge(-ONE, True), Edge(ONE, True))
    return Between(x)


def _near(cell: Cell, x: Node, low: Node, high: Node) -> Fact:
    def gap(bound: Node, a: Node, b: Node) -> int:
        return cell.signs(expand(subtract(a, b))) if certain(cell, defined(bound)) else ANY

    match x:
        case Node("Apply", ("Exp", a)):
            return _enclosed(x, Edge(ZERO), exp_of(low), exp_of(high), gap(low, a, low), gap(high, a, high))
        case Node("Apply", ("Log", b)) if certain(cell, sign(b, ABOVE)):
            return _enclosed(x, None, low, high, gap(low, b, exp_of(low)), gap(high, b, exp_of(high)))
        case Node("Apply", ("Sqrt", a)) | Node("Power", (a, _)):
            n = root_index(x)
            real = x.head == "Apply" or defined(a)
            if n and certain(cell, both(real, sign(low, ABOVE), sign(subtract(a, apply(n, low)), NULL))):
                return Equals(x, expand(low))
    return Between(x)


def _within(cell: Cell, x: Node, low: Node, high: Node) -> Fact:
    def holds(least: Poly, a: Node, most: Poly) -> bool:
        return all(subset(cell.signs(p), NOT_ABOVE) for p in (least - expand(a), expand(a) - most))

    ends = expand(low), expand(high)
    first, last = (end.rational for end in ends)
    assert first is not None and last is not None
    match x:
        case Node("Apply", ("Exp", a)):
            if (top := exp_above(last)) and holds(ends[0], a, ends[1]):
                return Between(x, Edge(Poly.of(exp_below(first)), True), Edge(Poly.of(top), True))
        case Node("Apply", ("Log", b)):
            if (top := exp_above(first)) and holds(Poly.of(top), b, Poly.of(exp_below(last))):
                return Between(x, *(Edge(end, True) for end in ends))
        case Node("Power", (a, _)) if (n := root_index(x)) and 0 <= first < last:
            inside = both(sign(subtract(a, apply(n, low)), ABOVE), sign(subtract(a, apply(n, high)), BELOW))
            if certain(cell, both(defined(a), inside)):
                return Algebraic(x, (expand(a), *[ZERO] * (n - 1)), *map(Edge, ends))
        case Node("Root", (f, _, _)):
            # Such a hint is only made of a root that is isolated, by halving its interval.
            return Algebraic(x, solved_for_top(f), *map(Edge, ends))
    return Between(x)


def fact_for(given: Sequence[Node], cell: Cell, hint: Node) -> Fact:
    """The fact that the library draws from a hint, over a cell for its inner atoms. May raise `TooHard`."""
    if hint.head == "Given":
        x, index = hint.arguments
        relation, a, b = given[index].arguments
        real = certain(cell, (both if relation == "Unequal" else either)(defined(a), defined(b)))
        return Assumed(x, expand(subtract(a, b)), SIGNS_FOR[relation]) if real else Assumed(x, ZERO, ANY)
    if hint.head == "Atom":
        return _plain(given, cell, *hint.arguments)
    return (_near if hint.head == "Near" else _within)(cell, *hint.arguments)
