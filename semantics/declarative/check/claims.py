"""The stores that a candidate claims in its `store:` lines, against those that the definition derives.

A formula that is lacking breaks the clause that asks for it: ii, i, s3 or s4. One too many breaks iv.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from semantics.declarative.check.faults import fault_at
from semantics.declarative.check.formula_sets import FormulaSet
from semantics.declarative.definition.situation import Situation, whole_store
from semantics.declarative.definition.verdict import Clause, Fault
from semantics.model.trajectory import Claims
from semantics.syntax.ast import Formula, parts_of
from semantics.syntax.printer import show

_WHY_IT_IS_DUE = {
    Clause.II: "is part of the module itself",
    Clause.I: "stands under a [] that is, or has been, in the store",
    Clause.S3: "follows from a guard that is true",
    Clause.S4: "is true of a component that an active comparison mentions",
}


class _Claim(NamedTuple):
    owner: int | None
    """The module whose store it is; None for the union of all stores."""
    modules: Sequence[int]
    formulas: FormulaSet


def store_fault(situation: Situation, claims: Claims) -> Fault | None:
    """The first clause that the claimed stores break. None if they are right, or if none is claimed."""
    if claims.store is None and not claims.stores:
        return None
    claimed = list(_each_claim(situation, claims))
    lacking = (_lacking(situation, claim, clause) for clause in _WHY_IT_IS_DUE for claim in claimed)
    surplus = (_surplus(situation, claim) for claim in claimed)
    return next(filter(None, lacking), None) or next(filter(None, surplus), None)


def _each_claim(situation: Situation, claims: Claims) -> Iterator[_Claim]:
    written: dict[int | None, tuple[Formula, ...] | None] = {None: claims.store}
    for owner, formulas in (written | dict(claims.stores)).items():
        if formulas is not None:
            modules = range(len(situation.program.modules)) if owner is None else [owner]
            parts = (part for formula in formulas for part in parts_of(formula))
            yield _Claim(owner, modules, FormulaSet(parts, situation.state.region))


def _lacking(situation: Situation, claim: _Claim, clause: Clause) -> Fault | None:
    for module in claim.modules:
        for formula, why in whole_store(situation, module).items():
            # If the formula that it follows from is lacking too, the fault lies there.
            due = why.clause is clause and (why.source is None or why.source in claim.formulas)
            if due and formula not in claim.formulas:
                message = f"the store lacks {show(formula)}, which {_WHY_IT_IS_DUE[clause]}"
                return fault_at(situation, clause, message, module, formula)
    return None


def _surplus(situation: Situation, claim: _Claim) -> Fault | None:
    derived = (formula for module in claim.modules for formula in whole_store(situation, module))
    least = FormulaSet(derived, situation.state.region)
    for formula in claim.formulas.written:
        if formula not in least:
            message = f"nothing puts {show(formula)} in the store"
            return fault_at(situation, Clause.IV, message, claim.owner, formula)
    return None
