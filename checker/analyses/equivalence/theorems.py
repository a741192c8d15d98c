"""The answers of `unique` and `equiv` as theorems for Coq."""

from __future__ import annotations

from checker.analyses.equivalence.equiv import Equivalence
from checker.analyses.equivalence.unique import Uniqueness
from coq_export import claims
from coq_export.development import Development
from semantics.declarative.definition.readings import Reading
from semantics.errors import Undecided


def theorem_of(result: Equivalence | Uniqueness) -> Development:
    """The Coq statement of an answer. Raises `Undecided` if Coq has none for this question.

    For an answer that has a bound or is undecided, it is the conjecture for all time.
    """
    if isinstance(result, Uniqueness):
        fork = result.fork
        return (
            claims.ambiguity(result.program, *fork.solutions) if fork else claims.uniqueness(result.program)
        )
    if result.reading is not Reading.DYNAMIC:
        raise Undecided("Coq compares programs under the dynamic reading only")
    if result.verdict != "different":
        return claims.equivalence(result.first, result.second, result.observed)
    witness = result.witness
    if not (witness and witness.fault and witness.accepted_by.orders.keys() <= set(result.observed)):
        raise Undecided("Coq separates programs only if they have the same variables, and all are observed")
    return claims.difference(witness.accepted_by, witness.rejected_by, witness.trajectory)
