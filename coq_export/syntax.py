"""The syntax of `theories/Trusted/Syntax.v`, and the translation of ours into it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, reduce
from typing import Any

from semantics.errors import Undecided
from semantics.syntax import ast

Component = tuple[int, int]
"""A variable's number, and the order of the derivative."""
SIDES = ("Left", "Right")
RELATIONS = {"<": "Less", "<=": "AtMost", "=": "Equal", "!=": "Unequal", ">=": "AtLeast", ">": "Greater"}
_LARGEST_UNROLLED_POWER = 200


class Node:
    """A constructor of Coq's with its arguments. `node` makes each once, so equal ones are identical."""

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
    """An integer stands for that power."""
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
    return e.children()[0] if e.head == "Apply" and e.arguments[0] == function else None


def root_index(e: Node) -> int:
    """n for an n-th root, and else 0."""
    match e:
        case Node("Power", (_, Node("Mul", (Node("Num", (1,)), Node("Apply", ("Inv", Node("Num", (n,)))))))):
            return int(n) if 0 < n <= _LARGEST_UNROLLED_POWER else 0
    return 2 if argument_of("Sqrt", e) else 0


def replaced(e: Node, image: Callable[[Node], Node | None]) -> Node:
    """With each outermost part that has an image replaced by it."""
    inner = [] if (found := image(e)) else [replaced(child, image) for child in e.children()]
    return found or node(e.head, *e.arguments[: len(e.arguments) - len(inner)], *inner)


def derivative(c: Component) -> Component:
    return c[0], c[1] + 1


def parts(formula: Node) -> list[Node]:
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
    """Mentioning x'' mentions x' and x. Only comparisons mention."""
    leaves = [e.arguments[0] for e in formula.walk() if e.head == "Var"] if formula.head == "Compare" else []
    return frozenset((v, k) for v, order in leaves for k in range(order + 1))


def read_by_guard(formula: Node) -> frozenset[Component]:
    """What the comparisons in the guard of an implication mention. Other formulas have no guard."""
    guard = formula.arguments[0].walk() if formula.head == "Implies" else ()
    return frozenset(c for g in guard if g.head == "Test" for c in mentioned(node("Compare", *g.arguments)))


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
    if q is None or max(abs(q.numerator), q.denominator) > _LARGEST_UNROLLED_POWER:
        return node("Power", base, exponent)
    if q.denominator > 1:
        base = (
            apply("Sqrt", base) if q.denominator == 2 else node("Power", base, number(abs(q / q.numerator)))
        )
    raised = base if abs(q.numerator) == 1 else apply(abs(q.numerator), base)
    return raised if q >= 0 else apply("Inv", raised)


def _function(name: str, a: Node) -> Node:
    """Those that the library lacks are written out, with the same domain."""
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
    """Numbers the variables and the parameters. A name that is no variable is a parameter."""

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
