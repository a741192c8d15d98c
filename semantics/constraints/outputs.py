"""Outputs: variables that one required equation defines, and that nothing else mentions.

Any smooth functions for the other variables give an output its own. So where its continuity is not at stake,
its equation can be left out, and with it the cases of each `floor` and `abs` in that equation.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from semantics.model.hierarchy import ModuleSet
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula

_DEFINED_EVERYWHERE = (ast.Variable, ast.Number, ast.Negation, ast.Sum, ast.Product, ast.Time)


def output_equations(
    formulas: Mapping[int, tuple[Formula, ...]], optional: ModuleSet
) -> dict[Formula, Component]:
    """The outputs by their equations, as far as they hold no component and are defined for all reals."""
    required = [f for module, own in formulas.items() if module not in optional for f in own]
    candidates = [f for f in required if isinstance(f, Comparison) and _defines_its_left_side(f)]
    if not candidates:
        return {}
    every = [formula for own in formulas.values() for formula in own]
    if any(isinstance(node, ast.Deferred) for formula in every for node in formula.walk()):
        return {}  # a call does not show what it mentions
    uses = Counter(name for f in every for name in {c.name for c in f.mentioned | f.limited})
    return {f: c for f in candidates for c in f.left.mentioned if uses[c.name] == 1}


def _defines_its_left_side(equation: Comparison) -> bool:
    return (
        equation.operator == "="
        and isinstance(equation.left, ast.Variable)
        and equation.left.component not in equation.right.mentioned
        and not any(c.order for c in equation.mentioned)
        and all(
            isinstance(node, _DEFINED_EVERYWHERE) or _has_branches(node) for node in equation.right.walk()
        )
    )


def _has_branches(node: ast.Node) -> bool:
    return isinstance(node, ast.Apply) and node.function in ("abs", "floor")
