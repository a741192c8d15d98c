"""The first time at which two runs differ."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.model.values import Value, at_parameters
from semantics.reals import ZERO, Real, Region, T
from semantics.syntax.ast import Component

NUMBERS = Region()
"""The region with no parameters, in which plain numbers are compared."""


class Parting(NamedTuple):
    """The first time at which, or just after which, two runs differ, and a component in which they do."""

    time: Real
    just_after: bool
    component: Component


def parting(a: Trajectory, b: Trajectory, region: Region = NUMBERS) -> Parting | None:
    """Where two runs first differ, within the span of both and in what both state; None if nowhere.

    May raise `Split` and `Undecided`.
    """
    i = j = 0
    time = Real.of(0)
    while i < len(a.pieces) and j < len(b.pieces):
        p, q = a.pieces[i], b.pieces[j]
        mine, theirs = _values_at(a.joints[i], p, time, region), _values_at(b.joints[j], q, time, region)
        for c in sorted(mine.keys() & theirs.keys()):
            x, y = mine[c], theirs[c]
            if x is not y and not (x and y and region.equal(x, y)):
                return Parting(time, False, c)
        order = (
            (q.end is not None) - (p.end is not None) if not (p.end and q.end) else region.sign(p.end - q.end)
        )
        end = p.end if order < 0 else q.end
        for c in sorted(p.functions.keys() & q.functions.keys()):
            x, y = p.functions[c], q.functions[c]
            if x and y and x != y:
                change = region.first_change(x - y, ZERO, time, end)
                if not change.first or change.time:
                    return Parting(change.time if change.first and change.time else time, True, c)
        if end is None:
            break
        time, i, j = end, i + (order <= 0), j + (order >= 0)
    return None


def _values_at(joint: Joint, piece: Piece, time: Real, region: Region) -> Mapping[Component, Value]:
    """A run's values at a time that is either this joint's or within the piece after it."""
    if region.equal(joint.time, time):
        return joint.values
    return {c: at_parameters(f, {T: time}) for c, f in piece.functions.items()}
