"""Guards and formulas as conditions: at one time (Encoding.v), and just after it (Germs.v)."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from coq_export.prover.logic import Condition, Literal, both, either, every, iff, implies, negated, sign, some
from coq_export.symbolic.cells import ABOVE, ANY, BELOW, NOT_ABOVE, NOT_BELOW, NOT_NULL, NULL, SIGNS_FOR
from coq_export.symbolic.enclosures import isolated
from coq_export.symbolic.syntax import (
    SIDES,
    Component,
    Node,
    derivative,
    has_left_limit,
    mentioned,
    multiply,
    node,
    number,
    subtract,
)
from coq_export.symbolic.terms import View, constant, regular, slope

_TAYLOR_DEPTH = 3
"""Derivatives that are looked at for a sign just after a time. It must equal the 3 in Germs.v.

A goal that needs a higher one is left open.
"""


def _in_domain(f: str | int, a: Node) -> Condition:
    if f in ("Asin", "Acos"):
        return sign(subtract(multiply(a, a), number(1)), NOT_ABOVE)
    needed = {"Inv": NOT_NULL, "Sqrt": NOT_BELOW, "Log": ABOVE}.get(str(f))
    return needed is None or sign(a, needed)


@cache
def defined(e: Node) -> Condition:
    """The condition that a term is not ⊥."""
    match e:
        case Node("Num" | "Time" | "Param" | "Bottom"):
            return e.head != "Bottom"
        case Node("Add" | "Mul", (a, b)):
            return both(defined(a), defined(b))
        case Node("Apply", (f, a)):
            return both(defined(a), _in_domain(f, a))
        case Node("Power", (a, b)):
            return either(both(defined(a), defined(b), sign(a, ABOVE)), Literal(node("Defined", e)))
    return (e.head == "Root" and isolated(e)) or Literal(node("Defined", e))


def inner(e: Node, image: Callable[[Node], Node] = lambda a: a) -> Condition:
    """The condition that each argument in a term that varies lies where its function is smooth."""
    if constant(e) or e.head not in ("Add", "Mul", "Apply"):
        return True
    needed = {"Inv": NOT_NULL, "Abs": NOT_NULL, "Sqrt": ABOVE, "Log": ABOVE}.get(e.arguments[0])
    return both(
        *(inner(a, image) for a in e.children()), needed is None or sign(image(e.arguments[1]), needed)
    )


def reals_in(signs: int, a: Node, b: Node) -> Condition:
    """The condition that a and b are real, and a - b has one of these signs."""
    return both(defined(a), defined(b), sign(subtract(a, b), signs))


def related(relation: str, a: Node, b: Node) -> Condition:
    """The condition that a comparison of a and b holds, with the rules for ⊥."""
    real = reals_in(SIGNS_FOR[relation], a, b)
    if relation == "Unequal":
        return either(real, negated(iff(defined(a), defined(b))))
    return either(real, bool(SIGNS_FOR[relation] & NULL) and both(negated(defined(a)), negated(defined(b))))


def continuity_in(view: View, side: str, c: Component) -> Condition:
    return reals_in(NULL, view.at_point(c), view.beside(side, c))


def bridged_in(view: View, c: Component) -> Condition:
    return reals_in(NULL, view.beside("Left", c), view.beside("Right", c))


def guard_in(view: View, g: Node) -> Condition:
    """The condition that a guard is true in a view."""
    match g:
        case Node("Test", (relation, a, b)):
            if view.initial and has_left_limit(g):
                return bool(relation == "Unequal")
            return related(relation, view.through(a), view.through(b))
        case Node("Negate", (h,)):
            return negated(guard_in(view, h))
    return (some if g.head == "Disj" else every)(guard_in(view, h) for h in g.arguments)


def _undefined_in(view: View, components: frozenset[Component], comparison: Node) -> Condition:
    """R7: the condition that a comparison mentions a variable that is a state and is ⊥."""
    variables = (c for c in sorted(mentioned(comparison)) if not c[1] and derivative(c) in components)
    return some(negated(defined(view.at_point(c))) for c in variables)


def formula_in(view: View, components: frozenset[Component], f: Node) -> Condition:
    """The condition that a view satisfies a formula of a program with these components."""
    match f:
        case Node("Compare", (relation, a, b)):
            return (view.initial and has_left_limit(f)) or both(
                negated(_undefined_in(view, components, f)),
                related(relation, view.through(a), view.through(b)),
            )
        case Node("Implies", (g, h)):
            guard = guard_in(view, g)
            return guard is False or implies(guard, formula_in(view, components, h))
        case Node("Continuous", (side, c)):
            return continuity_in(view, side, c)
    return every(formula_in(view, components, g) for g in f.arguments)


def derivative_rule_in(view: View, components: frozenset[Component], c: Component) -> Condition:
    if derivative(c) not in components:
        return True
    continuous = both(view.initial or continuity_in(view, "Left", c), continuity_in(view, "Right", c))
    return iff(defined(view.at_point(derivative(c))), continuous)


def no_spike_in(view: View, c: Component) -> Condition:
    if view.initial or not c[1]:
        return True
    return implies(defined(view.at_point(c)), some(continuity_in(view, d, c) for d in SIDES))


def right_limit(c: Component) -> Node:
    return node("Limit", "Right", c)


class Germs:
    """What a rival's right limits tell about the times just after."""

    def __init__(self, components: frozenset[Component]) -> None:
        self.components = components
        self.with_slope = frozenset(c for c in components if derivative(c) in components)
        self.limit = View(False, right_limit, lambda _, c: right_limit(c)).through
        self.possibly = cache(self._possibly)
        self.surely = cache(self._surely)

    def _converges(self, e: Node) -> Condition:
        return both(defined(self.limit(e)), inner(e, self.limit))

    def _rising(self, e: Node, depth: int = _TAYLOR_DEPTH) -> Condition:
        """Enough for e to be positive just after: so is its first Taylor coefficient that is not zero."""
        if not regular(e, self.components):
            return False
        limit = self.limit(e)
        later = (
            depth > 0
            and regular(e, self.with_slope)
            and both(sign(limit, NULL), self._rising(slope(e), depth - 1))
        )
        return both(self._converges(e), either(sign(limit, ABOVE), later))

    def _surely(self, value: bool, g: Node) -> Condition:
        """Enough for a guard to have this truth value just after."""
        match g:
            case Node("Test" | "Compare", (relation, a, b)):
                signs = SIGNS_FOR[relation] if value else ANY - SIGNS_FOR[relation]
                gaps = (ABOVE, subtract(a, b)), (BELOW, subtract(b, a))
                return some(self._rising(gap) for side, gap in gaps if signs & side)
            case Node("Negate", (h,)):
                return self.surely(not value, h)
        return (every if value == (g.head == "Conj") else some)(self.surely(value, h) for h in g.arguments)

    def _follows(self, a: Node, b: Node) -> Condition:
        if a.head != "Var" or not regular(b, self.components):
            return True
        return implies(self._converges(b), reals_in(NULL, self.limit(a), self.limit(b)))

    def _possibly(self, f: Node) -> Condition:
        """Needed for a formula to be satisfied just after."""
        match f:
            case Node("Compare", (relation, a, b)):
                follow = relation != "Equal" or both(self._follows(a, b), self._follows(b, a))
                return both(follow, negated(self.surely(False, f)))
            case Node("Implies", (g, h)):
                return implies(self.surely(True, g), self.possibly(h))
        return every(map(self.possibly, f.children()))

    def when_active(self, wanted: Callable[[Node], Condition], f: Node) -> Condition:
        """Enough for each comparison that a formula makes active to meet `wanted`."""
        match f:
            case Node("Compare"):
                return wanted(f)
            case Node("Implies", (g, h)):
                return either(self.surely(False, g), self.when_active(wanted, h))
        return every(self.when_active(wanted, g) for g in f.children())
