"""A certificate for each goal of a candidate, as far as one is found (Certificates.v)."""

from __future__ import annotations

from coq_export.prover.logic import Condition, Refutation, negated
from coq_export.prover.phases import Run, Scene
from coq_export.prover.rivals import CLAIM, Rival
from coq_export.prover.search import refute
from coq_export.symbolic.cells import Cell, TooHard
from coq_export.symbolic.syntax import node

CLAUSES = {
    "trajectory": "Trajectory",
    "s0": "S0",
    "s1": "S1",
    "s2_1": "S2_1",
    "s2_2": "S2_2",
    "spike": "Spike",
    "ii": "II",
    "i": "I_",
    "s3": "S3",
    "s4": "S4",
    "iv": "IV",
}
"""Each clause's name in lemmas, with its Coq constructor, in the order of `every_clause`."""
DIRECT = Refutation(node("By", CLAIM))
"""The certificate of a claim that needs no cases."""


def _prove(cell: Cell, claim: Condition) -> Refutation | None:
    return refute(cell, [(CLAIM, negated(claim))])


def times_certificate(run: Run) -> Refutation | None:
    return _prove(run.atlas.constant_cell, run.times_claim())


def certificate(scene: Scene, clause: str) -> Refutation | None:
    """A certificate that one of the `CLAUSES` holds in a phase, or None if none is found."""
    if clause in ("s0", "ii", "i"):
        return DIRECT if getattr(scene, clause)() else None
    try:
        if not scene.transparent:
            return None
        if clause == "s2_1":
            return refute(scene.cell, Rival(scene).larger_set())
        if clause == "s2_2":
            rival = Rival(scene)
            return refute(
                scene.cell, rival.with_congruences(rival.now()), rival.with_congruences(rival.future())
            )
        return _prove(scene.cell, getattr(scene, clause)())
    except TooHard:
        return None
