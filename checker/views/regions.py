"""Parameter cases as text and as JSON."""

from __future__ import annotations

from typing import Any

from checker.formats.traj_writer import format_condition
from checker.views.values import approximate
from semantics.reals import Region, ranges


def region_json(region: Region) -> dict[str, Any]:
    """`condition`, and with one parameter `approx_range`, in which null is no bound."""
    found: dict[str, Any] = {"condition": format_condition(region)}
    if len(region.parameters) == 1:
        bounds = [box[region.parameters[0]] for box in ranges(region)]
        found["approx_range"] = [[approximate(r.low), approximate(r.high)] for r in bounds]
    return found
