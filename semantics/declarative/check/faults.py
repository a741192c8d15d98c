"""The words and the evidence for a clause that fails."""

from __future__ import annotations

from semantics.declarative.definition.state import State
from semantics.model.values import Value
from semantics.syntax import ast
from semantics.syntax.ast import Component, Formula


def values_in(state: State, formula: Formula) -> dict[str, Value]:
    if isinstance(formula, ast.Continuity):
        return values_around(state, formula.component)
    # A variable under a `\` has no value of its own: its copies have.
    values = {str(c): state[c].value for c in sorted(formula.mentioned) if c in state.components}
    return values | {f"{c}-": state[c].left for c in sorted(formula.limited) if c in state.components}


def values_around(state: State, c: Component) -> dict[str, Value]:
    return {f"{c}-": state[c].left, str(c): state[c].value, f"{c}+": state[c].right}
