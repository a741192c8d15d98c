"""The clauses of Definition 6 at one time, a function each. One that holds gives None.

The trajectory fixes the adopted set and the store, which a `Situation` has. What the candidate claims
about them is compared with those.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeGuard

from semantics.declarative.check.faults import values_around, values_in
from semantics.declarative.check.formula_sets import FormulaSet
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation, whole_store
from semantics.declarative.definition.verdict import Clause, Fault
from semantics.declarative.rivals.search import find_rival
from semantics.model.trajectory import Claims
from semantics.reals import Real
from semantics.syntax import ast
from semantics.syntax.ast import Component, Formula, Node, parts_of
from semantics.syntax.printer import show


class Stated(NamedTuple):
    """The candidate's side of a situation."""

    claims: Claims
    onward: Mapping[Component, Real]
    """Its piece just after this time."""


def _fault(
    clause: Clause,
    situation: Situation,
    message: str,
    module: int | None = None,
    formula: Formula | None = None,
) -> Fault:
    state = situation.state
    culprit = None if module is None else situation.program.modules[module]
    values = values_in(state, formula) if formula else {}
    return Fault(clause, state.time, state.on_interval, message, culprit, formula, values)


def _names(situation: Situation, modules: Iterable[int]) -> str:
    return ", ".join(situation.program.modules[m].name for m in sorted(modules))


def s0(situation: Situation, stated: Stated) -> Fault | None:
    """E(t) is a candidate set."""
    claimed, hierarchy = stated.claims.adopted, situation.program.hierarchy
    if claimed is None or hierarchy.is_candidate(claimed):
        return None
    missing = (hierarchy.required | hierarchy.with_stronger(claimed)) - claimed
    reason = f": it lacks {_names(situation, missing)}, required or stronger than a member" if missing else ""
    return _fault(
        Clause.S0, situation, f"the adopted set is no candidate set{reason}", min(missing, default=None)
    )


def s1(situation: Situation, stated: Stated) -> Fault | None:
    """The trajectory satisfies the store of each adopted module."""
    adopted = situation.adopted if stated.claims.adopted is None else stated.claims.adopted
    hierarchy = situation.program.hierarchy
    violated = adopted & situation.violations.keys()
    if not violated and not hierarchy.is_candidate(adopted):
        violated = frozenset(situation.violations)
    if not violated:
        return None
    module = min(violated)
    formula = situation.violations[module]
    standing = "is required" if module in hierarchy.required else "is to be adopted"
    fault = _fault(
        Clause.S1,
        situation,
        f"{_names(situation, [module])} {standing}, but {show(formula)} is false",
        module,
        formula,
    )
    # The guards that put the comparison in force belong to the evidence.
    guards = [f.guard for root in situation.inherited(module) for f in root.walk() if _leads_to(f, formula)]
    around = {name: value for guard in guards for name, value in values_in(situation.state, guard).items()}
    return replace(fault, values={**fault.values, **around})


def _leads_to(node: Node, formula: Formula) -> TypeGuard[ast.Implies]:
    return isinstance(node, ast.Implies) and any(part is formula for part in node.consequent.walk())


def s2_1(situation: Situation, stated: Stated) -> Fault | None:
    """It satisfies no larger candidate set."""
    claimed = stated.claims.adopted
    if claimed is None or claimed == situation.adopted:
        return None
    more = situation.adopted - claimed
    message = f"the adopted set is not maximal: the trajectory also satisfies {_names(situation, more)}"
    return _fault(Clause.S2_1, situation, message, min(more))


def s2_2(situation: Situation, stated: Stated) -> Fault | None:
    """No rival beats it."""
    rival = find_rival(situation, stated.onward)
    if rival is None:
        return None
    dropped = sorted(situation.program.hierarchy.everything - situation.adopted)
    gained = [m for m in dropped if situation.program.modules[m].name in rival.adopted]
    module = next((m for m in gained if m in situation.violations), None)
    formula = None if module is None else situation.violations[module]
    message = "a rival with the same past beats it: " + "; ".join(rival.gains)
    return replace(_fault(Clause.S2_2, situation, message, module, formula), rival=rival)


def spike(situation: Situation, stated: Stated) -> Fault | None:
    """R5: after time 0, a real derivative at a joint equals its left or its right limit."""
    state = situation.state
    if state.reading is Reading.LITERAL or state.on_interval:
        return None
    for component in state.spikes():
        if not state.starts(component.name):
            fault = _fault(Clause.SPIKE, situation, f"{component} equals neither of its limits")
            return replace(fault, values=values_around(state, component))
    return None


def ii(situation: Situation, stated: Stated) -> Fault | None:
    """Q(M)(0) holds M's own formula."""
    return _missing(Clause.II, situation, stated, "is part of the module itself")


def i(situation: Situation, stated: Stated) -> Fault | None:
    """□-closure: if []C is in Q(M)(t), then C is in Q(M)(t') for all t' ≥ t."""
    return _missing(Clause.I, situation, stated, "stands under a [] that is, or has been, in the store")


def s3(situation: Situation, stated: Stated) -> Fault | None:
    """For M in E(t): if G => C is in Q(M)(t) and G is true, then C is in Q(M)(t)."""
    return _missing(Clause.S3, situation, stated, "follows from a guard that is true")


def s4(situation: Situation, stated: Stated) -> Fault | None:
    """For M in E(t): the true continuities of what its active comparisons mention are in Q(M)(t)."""
    return _missing(Clause.S4, situation, stated, "is true of a component that an active comparison mentions")


def iv(situation: Situation, stated: Stated) -> Fault | None:
    """Q holds nothing else."""
    for owner, modules, claimed in _claimed_stores(situation, stated):
        least = FormulaSet((f for module in modules for f in whole_store(situation, module)), claimed.region)
        for formula in claimed.written:
            if formula not in least:
                return _fault(
                    Clause.IV, situation, f"nothing puts {show(formula)} in the store", owner, formula
                )
    return None


CLAUSES: tuple[Callable[[Situation, Stated], Fault | None], ...] = (
    s0,
    s1,
    s2_1,
    s2_2,
    spike,
    ii,
    i,
    s3,
    s4,
    iv,
)
"""In the order in which faults at one time are reported."""


def _claimed_stores(
    situation: Situation, stated: Stated
) -> Iterator[tuple[int | None, Iterable[int], FormulaSet]]:
    claims: dict[int | None, tuple[Formula, ...] | None] = {None: stated.claims.store}
    for owner, formulas in (claims | dict(stated.claims.stores)).items():
        if formulas is not None:
            modules = range(len(situation.program.modules)) if owner is None else [owner]
            parts = (part for formula in formulas for part in parts_of(formula))
            yield owner, modules, FormulaSet(parts, situation.state.region)


def _missing(clause: Clause, situation: Situation, stated: Stated, reason: str) -> Fault | None:
    for _, modules, claimed in _claimed_stores(situation, stated):
        for module in modules:
            for formula, entry in whole_store(situation, module).items():
                # If what it follows from is missing too, the fault is that one's.
                due = entry.clause is clause and (entry.source is None or entry.source in claimed)
                if due and formula not in claimed:
                    return _fault(
                        clause, situation, f"the store lacks {show(formula)}, which {reason}", module, formula
                    )
    return None
