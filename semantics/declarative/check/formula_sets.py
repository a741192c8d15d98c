"""Formulas of a store compare as trees, with numbers by value: `-4/5*x` and `-0.8*x` are alike."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from semantics.errors import Undecided
from semantics.model.values import Evaluator, Value, compare, parameter_value
from semantics.reals import Region
from semantics.reals.kleene import any_true
from semantics.syntax import ast
from semantics.syntax.ast import Formula, Node, Term


class FormulaSet:
    """A set of formulas. Asking for a member may raise `Split` of the region, or `Undecided`."""

    def __init__(self, formulas: Iterable[Formula], region: Region) -> None:
        self.region = region
        self.written = dict.fromkeys(formulas)
        self._by_shape: dict[Hashable, list[list[Term]]] = {}

    def __contains__(self, formula: Formula) -> bool:
        if formula in self.written:
            return True
        numbers: list[Term] = []
        for member in () if self._by_shape else self.written:
            self._by_shape.setdefault(_shape(member, numbers), []).append(numbers)
            numbers = []
        alike = self._by_shape.get(_shape(formula, numbers), ())
        return any_true(lambda other: not any_true(self._differ, zip(numbers, other, strict=True)), alike)

    def _differ(self, pair: tuple[Term, Term]) -> bool:
        return pair[0] != pair[1] and compare("!=", self._value(pair[0]), self._value(pair[1]), self.region)

    def _value(self, number: Term) -> Value:
        value = Evaluator(self.region, parameter_value).value(number)
        if value and not value.symbols <= set(self.region.parameters):
            raise Undecided(f"a store mentions {value}, with a parameter that the run does not have")
        return value


def _is_number(node: Node, time_is_bound: bool = False) -> bool:
    if isinstance(node, ast.Time):
        return time_is_bound
    if not isinstance(node, Term) or isinstance(node, ast.Variable | ast.LeftLimit):
        return False
    time_is_bound = time_is_bound or (isinstance(node, ast.Apply) and node.function == "root")
    return all(_is_number(child, time_is_bound) for child in node.children())


def _shape(node: Node, numbers: list[Term]) -> Hashable:
    """The tree with a hole for each number. The numbers are appended to `numbers`, from left to right."""
    if isinstance(node, Term) and _is_number(node):
        numbers.append(node)
        return None
    children = list(node.children())
    if isinstance(node, ast.Sum | ast.Product):
        # These are flat, but associate to the left: `2*3*x` starts with the number 6.
        terms = node.terms if isinstance(node, ast.Sum) else node.factors
        leading = next(k for k, term in enumerate(terms) if not _is_number(term))
        children[:leading] = [type(node)(terms[:leading])] if leading > 1 else terms[:leading]
    labelled = isinstance(node, ast.Comparison | ast.Apply | ast.Local | ast.Deferred)
    label = getattr(node, node.__match_args__[0]) if labelled else None
    return (
        (type(node).__name__, label, tuple(_shape(child, numbers) for child in children))
        if children
        else node
    )
