"""An export to Coq, as JSON and as text."""

from __future__ import annotations

from typing import Any

from checker.analyses.coq import Exported, Proofs
from checker.views.check import fault_json, fault_text

_GOALS_NAMED = 10
"""The open goals that the text names, to fit a few lines. JSON has them all."""


def coq_json(result: Exported) -> dict[str, Any]:
    json: dict[str, Any] = {"verdict": result.verdict, "open_goals": []}
    if result.fault:
        json["fault"] = fault_json(result.fault)
    if result.reason:
        json["reason"] = result.reason
    if proofs := result.proofs:
        json |= {"folder": str(proofs.folder), "theorem": proofs.theorem, "goals": proofs.goals}
        json["open_goals"] = list(proofs.open_goals)
        if result.fault:
            json["refutation"] = proofs.verdict
    return json


def coq_text(result: Exported) -> str:
    lines = [f"not a solution: {fault_text(result.fault)}"] if result.fault else []
    if result.reason:
        lines.append(f"no refutation is exported: {result.reason}")
    if result.proofs:
        lines.append("refutation " * bool(result.fault) + proofs_text(result.proofs))
    return "\n".join(lines)


def proofs_text(proofs: Proofs) -> str:
    left, where = proofs.open_goals, f"{proofs.theorem} in {proofs.folder / 'Proofs.v'}"
    goals = f"{proofs.goals} goal{'s' * (proofs.goals != 1)}, {len(left) or 'none'} open"
    lines = [f"{proofs.verdict.replace('-', ' ')}: {where}; {goals}"]
    if left:
        more = f", and {len(left) - _GOALS_NAMED} more" * (len(left) > _GOALS_NAMED)
        lines.append(f"  left in {proofs.folder / 'OpenGoals.v'}: {', '.join(left[:_GOALS_NAMED])}{more}")
    if not proofs.compiled:
        lines.append(f"  Coq has not checked it yet: run `make -C {proofs.folder}`, or add --compile")
    return "\n".join(lines)
