"""Terms and formulas after expansion. Nodes compare as trees: spans play no part."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property
from operator import attrgetter, is_not
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar
from zlib import crc32

from semantics.errors import Span


class Component(NamedTuple):
    """A variable or one of its derivatives."""

    name: str
    order: int = 0

    def __str__(self) -> str:
        return self.name + "'" * self.order

    @property
    def derivative(self) -> Component:
        return Component(self.name, self.order + 1)

    @property
    def primitive(self) -> Component:
        return Component(self.name, self.order - 1)


@dataclass(frozen=True, eq=False)
class Node:
    __match_args__: ClassVar[tuple[Any, ...]]
    span: Span | None = field(default=None, kw_only=True, repr=False)

    def _fields(self) -> tuple[object, ...]:
        """The node's class, followed by its fields other than the span."""
        kind: type = type(self)
        return _field_getter(kind)(self)

    @cached_property
    def _hash(self) -> int:
        # The hash of a class or a string differs from one process to the next, and with it a set's order.
        named = (type, str, Component)
        return hash(tuple(crc32(ascii(x).encode()) if isinstance(x, named) else x for x in self._fields()))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        return type(other) is type(self) and self._hash == other._hash and self._fields() == other._fields()

    def children(self) -> Iterator[Node]:
        for value in self._fields():
            if isinstance(value, Node):
                yield value
            elif type(value) is tuple:
                yield from value

    def walk(self) -> Iterator[Node]:
        """This node and all below it, from left to right."""
        stack: list[Node] = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(list(node.children())))

    @cached_property
    def mentioned(self) -> frozenset[Component]:
        """The components that occur here, other than under a left limit."""
        return frozenset(n.component for n in self.walk() if isinstance(n, Variable))

    @cached_property
    def limited(self) -> frozenset[Component]:
        """The components that occur here under a left limit."""
        return frozenset(n.component for n in self.walk() if isinstance(n, LeftLimit))


@cache
def _field_getter(kind: type[Node]) -> Callable[[Node], tuple[object, ...]]:
    return attrgetter("__class__", *kind.__match_args__) if kind.__match_args__ else lambda _: (kind,)


class Term(Node):
    """An arithmetic expression."""


@dataclass(frozen=True, eq=False)
class Number(Term):
    """A literal. It is never negative: `-1` is a `Negation`."""

    value: Fraction


@dataclass(frozen=True, eq=False)
class Constant(Term):
    """A named constant. `bottom` occurs in candidates only."""

    name: Literal["Pi", "E", "Infinity", "bottom"]


@dataclass(frozen=True, eq=False)
class Time(Term):
    """`t`, absolute model time."""


@dataclass(frozen=True, eq=False)
class Variable(Term):
    component: Component


@dataclass(frozen=True, eq=False)
class LeftLimit(Term):
    component: Component


@dataclass(frozen=True, eq=False)
class Parameter(Term):
    """A parameter under HyLaGI's name for it, spelled as in `p[x, 0, 1]`."""

    name: str


@dataclass(frozen=True, eq=False)
class Negation(Term):
    operand: Term


@dataclass(frozen=True, eq=False)
class Sum(Term):
    """`a - b` is the sum of `a` and the negation of `b`."""

    terms: tuple[Term, ...]


@dataclass(frozen=True, eq=False)
class Product(Term):
    factors: tuple[Term, ...]


@dataclass(frozen=True, eq=False)
class Quotient(Term):
    numerator: Term
    denominator: Term


@dataclass(frozen=True, eq=False)
class Power(Term):
    base: Term
    exponent: Term


@dataclass(frozen=True, eq=False)
class Apply(Term):
    """A function under its name in `FUNCTIONS`; other spellings (`ln`, `Sin`) are mapped when read."""

    function: str
    arguments: tuple[Term, ...]


_UNARY = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log log2 log10 sqrt abs floor"
# `root(f, low, high)` is the only zero of f from low to high; within f, `t` names the unknown.
FUNCTIONS = dict.fromkeys(_UNARY.split(), 1) | {"root": 3}


class Formula(Node):
    """A constraint or a guard."""


Operator = Literal["=", "!=", "<", "<=", ">", ">="]


@dataclass(frozen=True, eq=False)
class Comparison(Formula):
    operator: Operator
    left: Term
    right: Term


@dataclass(frozen=True, eq=False)
class Truth(Formula):
    value: bool


@dataclass(frozen=True, eq=False)
class And(Formula):
    """A conjunction. It is flat: no part is itself a conjunction."""

    parts: tuple[Formula, ...]

    @cached_property
    def equations_first(self) -> list[Formula]:
        """The order to evaluate a guard in: an equation is the likeliest to be false."""
        return sorted(self.parts, key=lambda part: getattr(part, "operator", "") != "=")


@dataclass(frozen=True, eq=False)
class Or(Formula):
    """A disjunction. It occurs in guards only."""

    parts: tuple[Formula, ...]


@dataclass(frozen=True, eq=False)
class Not(Formula):
    """A negation. It occurs in guards only."""

    operand: Formula


@dataclass(frozen=True, eq=False)
class Implies(Formula):
    guard: Formula
    consequent: Formula


@dataclass(frozen=True, eq=False)
class Always(Formula):
    body: Formula


@dataclass(frozen=True, eq=False)
class Local(Formula):
    """`\\name. body` in a consequent. Outside any guard, expansion has made it one fresh variable."""

    name: str
    body: Formula
    mark: str = ""
    """Sets the variable apart from another of the same name in the body: `$0`, `$00`, ..."""

    @property
    def variable(self) -> str:
        """The local variable's name in the body. Its copies are named after `name` alone."""
        return self.name + self.mark


@dataclass(frozen=True, eq=False)
class Deferred(Formula):
    """A recursive call under a `Local`. `definition` expands it by one step, given its arguments."""

    __match_args__ = ("name", "arguments")
    name: str
    arguments: tuple[Term, ...]
    definition: Callable[[tuple[Term, ...]], Formula] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Continuity(Formula):
    """`LeftCont(x)` or `RightCont(x)`: in stores, and in the modules that the static reading adds."""

    side: Literal["left", "right"]
    component: Component


def parts_of(formula: Formula) -> tuple[Formula, ...]:
    """The conjuncts of a formula: itself, if it is no conjunction."""
    return formula.parts if isinstance(formula, And) else (formula,)


def unguarded(formula: Formula) -> Iterator[Formula]:
    """The parts of a formula, with each `[]` outside guards opened."""
    for part in parts_of(formula):
        yield from unguarded(part.body) if isinstance(part, Always) else (part,)


def conjunction(parts: Iterable[Formula], span: Span | None = None) -> Formula:
    """The flat conjunction of some formulas: the formula itself if there is one, and truth if none."""
    flat = tuple([part for formula in parts for part in parts_of(formula)])
    if len(flat) > 1:
        return And(flat, span=span)
    return flat[0] if flat else Truth(True, span=span)


N = TypeVar("N", bound=Node)


def map_children(node: N, change: Callable[[Any], Node]) -> N:
    """The node with `change` applied to each child; the very same node if none changed."""
    changed: dict[str, Any] = {}
    for name in node.__match_args__:
        old = getattr(node, name)
        if isinstance(old, Node):
            if (new := change(old)) is not old:
                changed[name] = new
        elif type(old) is tuple:
            several = tuple([change(child) for child in old])
            if any(map(is_not, several, old)):
                changed[name] = several
    return replace(node, **changed) if changed else node
