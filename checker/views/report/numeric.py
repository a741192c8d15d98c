"""Formulas as nested lists, which the page evaluates in floating point. They serve only for drawing."""

from __future__ import annotations

from typing import Any

from checker.views.values import approximate
from semantics.errors import Undecided
from semantics.model.values import Value, to_guard
from semantics.reals import TIME, Real, Region, T, Undefined, to_term
from semantics.syntax import ast

Numeric = Any
"""A number, None for ⊥, `["name", NAME]`, or `[OPERATOR, OPERAND, ...]`."""

_OPERATORS: dict[type[ast.Node], str] = {
    ast.Time: "t",
    ast.Negation: "neg",
    ast.Sum: "+",
    ast.Product: "*",
    ast.Quotient: "/",
    ast.Power: "^",
    ast.And: "and",
    ast.Or: "or",
    ast.Not: "not",
}


def numeric(value: Value) -> Numeric:
    if value is None or not value.symbols:
        return approximate(value)
    coefficients = value.coefficients(T) if T in value.symbols else None
    if coefficients is None:
        return _node(to_term(value))
    return ["polynomial", *map(numeric, coefficients)]


def numeric_from(start: Real, function: Value) -> Numeric:
    """A function in the time since `start`: in absolute time, late pieces have huge terms that cancel."""
    if function is None or T not in function.symbols or start.symbols:
        return numeric(function)
    try:
        return ["since", approximate(start), numeric(function.substitute({T: TIME + start}))]
    except (Undecided, Undefined):
        return numeric(function)


def numeric_condition(region: Region) -> Numeric:
    return _node(to_guard(region))


def _node(node: ast.Node) -> Numeric:
    operands = [_node(child) for child in node.children()]
    match node:
        case ast.Number():
            return approximate(Real.of(node.value))
        case ast.Truth():
            return ["and"] if node.value else ["or"]
        case ast.Constant():
            return [node.name]
        case ast.Variable():
            return ["name", str(node.component)]
        case ast.Parameter():
            return ["name", node.name]
        case ast.Apply():
            return [node.function, *operands]
        case ast.Comparison():
            return [node.operator, *operands]
    return [_OPERATORS[type(node)], *operands]
