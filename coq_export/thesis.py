"""Recognises the balls of which `theories/Thesis/Balls.v` has theorems."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from coq_export.symbolic.polynomials import Poly, expand
from coq_export.symbolic.syntax import Node, node, number
from coq_export.translation.model import Model

_Y, _SPEED, _ACCELERATION = (node("Var", (0, order)) for order in range(3))
_Y_BEFORE, _SPEED_BEFORE = (node("Limit", "Left", (0, order)) for order in range(2))
_HEIGHTS = {"Prioritised": _Y_BEFORE, "Flat": _Y, "FlatOnLeftLimit": _Y_BEFORE}


class Ball(NamedTuple):
    numbers: tuple[Fraction, ...]
    """Height, gravity and restitution."""
    style: str
    terms: tuple[Node, ...]
    """The height, the acceleration and the speed after a bounce, as the program writes them."""


def _bodies(style: str, start: Node, pull: Node, kick: Node) -> list[Node]:
    def equal(a: Node, b: Node) -> Node:
        return node("Compare", "Equal", a, b)

    def when(relation: str, f: Node) -> Node:
        return node("Implies", node("Test", relation, _HEIGHTS[style], number(0)), f)

    gravity = equal(_ACCELERATION, pull)
    return [
        node("Both", equal(_Y, start), equal(_SPEED, number(0))),
        node("Always", gravity if style == "Prioritised" else when("Unequal", gravity)),
        node("Always", when("Equal", equal(_SPEED, kick))),
    ]


def as_ball(model: Model) -> Ball | None:
    """The ball that a program is, if it has exactly one of the three forms that the theorems cover."""
    sides = [[f.arguments[2] for f in body.walk() if f.head == "Compare"] for body in model.bodies]
    if [*map(len, sides)] != [2, 1, 1] or model.components != [(0, 0), (0, 1), (0, 2)]:
        return None
    terms = start, pull, kick = sides[0][0], sides[1][0], sides[2][0]
    factor = expand(kick).terms.get((_SPEED_BEFORE,), Fraction(0))
    numbers = expand(start).rational or Fraction(0), -(expand(pull).rational or Fraction(0)), -factor
    leaves = [e for term in terms for e in term.walk() if not e.children() and e.head != "Num"]
    if min(numbers) <= 0 or leaves != [_SPEED_BEFORE] or expand(kick) != Poly([((_SPEED_BEFORE,), factor)]):
        return None
    for style in _HEIGHTS:
        priorities = [(frozenset({1}), frozenset({2}))] if style == "Prioritised" else []
        if model.bodies == _bodies(style, *terms) and model.priorities == priorities:
            return Ball(numbers, style, terms)
    return None
