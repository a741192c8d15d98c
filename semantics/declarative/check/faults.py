"""The words and the evidence for a clause that has failed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeGuard

from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State
from semantics.declarative.definition.verdict import Clause, Fault, RivalReport
from semantics.model.hierarchy import ModuleSet
from semantics.model.values import Value
from semantics.syntax import ast
from semantics.syntax.ast import Component, Formula, Node
from semantics.syntax.printer import show


def fault_at(
    situation: Situation,
    clause: Clause,
    message: str,
    module: int | None = None,
    formula: Formula | None = None,
) -> Fault:
    """A fault at the situation's time, with the values of what the formula mentions."""
    state = situation.state
    culprit = None if module is None else situation.program.modules[module]
    values = _values_in(state, formula) if formula else {}
    return Fault(clause, state.time, state.on_interval, message, culprit, formula, values)


def no_candidate_set(situation: Situation, adopted: ModuleSet) -> Fault:
    hierarchy = situation.program.hierarchy
    missing = (hierarchy.required | hierarchy.with_stronger(adopted)) - adopted
    reason = f": it lacks {_names(situation, missing)}, required or stronger than a member" if missing else ""
    message = f"the adopted set is no candidate set{reason}"
    return fault_at(situation, Clause.S0, message, min(missing, default=None))


def not_satisfied(situation: Situation, adopted: ModuleSet) -> Fault:
    """Blames the first adopted module that is violated. If none is, it blames the first violated one."""
    module = min(adopted & situation.violations.keys() or situation.violations)
    formula = situation.violations[module]
    standing = "is required" if module in situation.program.hierarchy.required else "is to be adopted"
    message = f"{_names(situation, [module])} {standing}, but {show(formula)} is false"
    fault = fault_at(situation, Clause.S1, message, module, formula)
    # The guards that put the comparison in force belong to the evidence.
    guards = [f.guard for root in situation.inherited(module) for f in root.walk() if _leads_to(f, formula)]
    read = {name: value for guard in guards for name, value in _values_in(situation.state, guard).items()}
    return replace(fault, values={**fault.values, **read})


def not_maximal(situation: Situation, adopted: ModuleSet) -> Fault:
    more = situation.adopted - adopted
    message = f"the adopted set is not maximal: the trajectory also satisfies {_names(situation, more)}"
    return fault_at(situation, Clause.S2_1, message, min(more))


def beaten(situation: Situation, rival: RivalReport) -> Fault:
    """Blames a module that the rival adopts and the candidate violates, if there is one."""
    dropped = sorted(situation.program.hierarchy.everything - situation.adopted)
    gained = [m for m in dropped if situation.program.modules[m].name in rival.adopted]
    module = next((m for m in gained if m in situation.violations), None)
    formula = None if module is None else situation.violations[module]
    message = "a rival with the same past beats it: " + "; ".join(rival.gains)
    return replace(fault_at(situation, Clause.S2_2, message, module, formula), rival=rival)


def spiking(situation: Situation) -> Fault:
    state = situation.state
    component = next(c for c in state.spikes() if not state.starts(c.name))
    fault = fault_at(situation, Clause.SPIKE, f"{component} equals neither of its limits")
    return replace(fault, values=values_around(state, component))


def values_around(state: State, c: Component) -> dict[str, Value]:
    """A component's left limit, value and right limit, as `x-`, `x` and `x+`."""
    return {f"{c}-": state[c].left, str(c): state[c].value, f"{c}+": state[c].right}


def _values_in(state: State, formula: Formula) -> dict[str, Value]:
    if isinstance(formula, ast.Continuity):
        return values_around(state, formula.component)
    # A variable under a `\` has no value of its own: its copies have.
    values = {str(c): state[c].value for c in sorted(formula.mentioned) if c in state.components}
    return values | {f"{c}-": state[c].left for c in sorted(formula.limited) if c in state.components}


def _names(situation: Situation, modules: Iterable[int]) -> str:
    return ", ".join(situation.program.modules[m].name for m in sorted(modules))


def _leads_to(node: Node, formula: Formula) -> TypeGuard[ast.Implies]:
    return isinstance(node, ast.Implies) and any(part is formula for part in node.consequent.walk())
