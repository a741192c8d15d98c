"""Translates our terms, guards and formulas into those of `theories/Trusted/Syntax.v`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce

from coq_export.symbolic.syntax import (
    BOTTOM,
    LARGEST_UNROLLED_POWER,
    TIME,
    Component,
    Node,
    add,
    apply,
    divide,
    multiply,
    node,
    number,
    subtract,
)
from semantics.errors import Undecided
from semantics.syntax import ast

RELATIONS = {"<": "Less", "<=": "AtMost", "=": "Equal", "!=": "Unequal", ">=": "AtLeast", ">": "Greater"}


def _rational(term: Node) -> Fraction | None:
    match term:
        case Node("Num", (n,)):
            return Fraction(n)
        case Node("Add" | "Mul", (a, b)) if (u := _rational(a)) is not None and (
            v := _rational(b)
        ) is not None:
            return u + v if term.head == "Add" else u * v
        case Node("Apply", ("Neg" | "Inv" as f, a)) if u := _rational(a):
            return -u if f == "Neg" else 1 / u
    return None


def _power(base: Node, exponent: Node) -> Node:
    if base is apply("Exp", number(1)):
        return apply("Exp", exponent)
    q = _rational(exponent)
    if q is None or max(abs(q.numerator), q.denominator) > LARGEST_UNROLLED_POWER:
        return node("Power", base, exponent)
    if q.denominator > 1:
        base = (
            apply("Sqrt", base) if q.denominator == 2 else node("Power", base, number(abs(q / q.numerator)))
        )
    raised = base if abs(q.numerator) == 1 else apply(abs(q.numerator), base)
    return raised if q >= 0 else apply("Inv", raised)


def _function(name: str, a: Node) -> Node:
    """The term `name(a)`. A function that the library lacks is written out, with the same domain."""
    one, up, down = number(1), apply("Exp", a), apply("Exp", apply("Neg", a))
    match name:
        case "tan":
            return divide(apply("Sin", a), apply("Cos", a))
        case "sinh":
            return divide(subtract(up, down), number(2))
        case "cosh":
            return divide(add(up, down), number(2))
        case "tanh":
            return divide(subtract(up, down), add(up, down))
        case "asinh":
            return apply("Log", add(a, apply("Sqrt", add(apply(2, a), one))))
        case "acosh":
            return apply("Log", add(a, apply("Sqrt", subtract(apply(2, a), one))))
        case "atanh":
            return divide(subtract(apply("Log", add(one, a)), apply("Log", subtract(one, a))), number(2))
        case "log2" | "log10":
            return divide(apply("Log", a), apply("Log", number(int(name[3:]))))
    return apply(name.capitalize(), a)


def _nested(head: str, items: Sequence[Node]) -> Node:
    return reduce(lambda rest, first: node(head, first, rest), reversed(items))


class Translator:
    """Translates with these numbers for variables. Any other name is a parameter, numbered when met."""

    def __init__(self, variables: Mapping[str, int], parameters: dict[str, int]) -> None:
        self.variables, self.parameters = variables, parameters

    def component(self, c: ast.Component) -> Component:
        return self.variables[c.name], c.order

    def parameter(self, name: str) -> Node:
        return node("Param", self.parameters.setdefault(name, len(self.parameters)))

    def term(self, term: ast.Term) -> Node:
        match term:
            case ast.Number():
                return number(term.value)
            case ast.Constant(name="Infinity"):
                raise Undecided("Infinity is no number, so Coq has no term for it")
            case ast.Constant():
                known = {"Pi": apply("Acos", apply("Neg", number(1))), "E": apply("Exp", number(1))}
                return known.get(term.name, BOTTOM)
            case ast.Time():
                return TIME
            case ast.Variable() if term.component.name in self.variables:
                return node("Var", self.component(term.component))
            case ast.Variable():
                return self.parameter(term.component.name)
            case ast.Parameter():
                return self.parameter(term.name)
            case ast.LeftLimit():
                return node("Limit", "Left", self.component(term.component))
            case ast.Negation():
                return apply("Neg", self.term(term.operand))
            case ast.Sum():
                return reduce(add, map(self.term, term.terms))
            case ast.Product():
                return reduce(multiply, map(self.term, term.factors))
            case ast.Quotient():
                return divide(self.term(term.numerator), self.term(term.denominator))
            case ast.Power():
                return _power(self.term(term.base), self.term(term.exponent))
        assert isinstance(term, ast.Apply)
        arguments = [self.term(argument) for argument in term.arguments]
        return node("Root", *arguments) if term.function == "root" else _function(term.function, *arguments)

    def _comparison(self, head: str, formula: ast.Formula) -> Node:
        if isinstance(formula, ast.Truth):
            return node(head, "Equal" if formula.value else "Unequal", number(0), number(0))
        if not isinstance(formula, ast.Comparison):
            raise Undecided("the Coq library has no local variables in consequents")
        return node(head, RELATIONS[formula.operator], self.term(formula.left), self.term(formula.right))

    def guard(self, guard: ast.Formula) -> Node:
        match guard:
            case ast.And() | ast.Or():
                return _nested(
                    "Conj" if isinstance(guard, ast.And) else "Disj", [*map(self.guard, guard.parts)]
                )
            case ast.Not():
                return node("Negate", self.guard(guard.operand))
        return self._comparison("Test", guard)

    def formula(self, formula: ast.Formula) -> Node:
        match formula:
            case ast.And():
                return _nested("Both", [*map(self.formula, formula.parts)])
            case ast.Implies():
                return node("Implies", self.guard(formula.guard), self.formula(formula.consequent))
            case ast.Always():
                return node("Always", self.formula(formula.body))
            case ast.Continuity():
                return node("Continuous", formula.side.capitalize(), self.component(formula.component))
        return self._comparison("Compare", formula)
