"""A region as people write it: for each parameter a range, whose bounds may use earlier parameters."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import permutations

from semantics.errors import Undecided
from semantics.reals.cells.regions import Region
from semantics.reals.numbers.polynomials import Symbol
from semantics.reals.numbers.real import Real
from semantics.reals.numbers.signs import sign


@dataclass(frozen=True)
class Range:
    """An interval of values of one parameter. A bound of None is infinite."""

    low: Real | None
    high: Real | None
    low_closed: bool = False
    high_closed: bool = False

    @property
    def point(self) -> Real | None:
        return self.low if self.low_closed and self.low == self.high else None


Ranges = dict[Symbol, Range]


def ranges(region: Region) -> list[Ranges]:
    """The region as a union of boxes, ordered by the first parameter. Plain neighbours are joined."""
    boxes = [
        {c.symbol: Range(c.low, c.high, c.point is not None, c.point is not None) for c in cell.layers()}
        if cell
        else {}
        for cell in region.cells
    ]
    while True:
        for i, j in permutations(range(len(boxes)), 2):
            if (joined := _join(boxes[i], boxes[j])) is not None:
                boxes[i] = joined
                del boxes[j]
                break
        else:
            return sorted(boxes, key=_position)


def _position(box: Ranges) -> float:
    low = next(iter(box.values())).low if box else None
    return low.approximate() if low else float("-inf")


def _same(a: Real | None, b: Real | None) -> bool:
    if a is None or b is None or a == b:
        return a == b
    try:
        return not a.symbols and not b.symbols and sign(a - b) == 0
    except Undecided:
        return False


def _join(left: Ranges, right: Ranges) -> Ranges | None:
    """The union of two boxes that differ in one range, where `left` ends as `right` starts. Else None."""

    def alike(a: Range, b: Range) -> bool:
        ends = (a.low_closed, a.high_closed) == (b.low_closed, b.high_closed)
        return ends and _same(a.low, b.low) and _same(a.high, b.high)

    differing = [s for s in left if not alike(left[s], right[s])]
    if len(differing) != 1:
        return None
    a, b = left[differing[0]], right[differing[0]]
    if a.high is None or a.high_closed == b.low_closed or not _same(a.high, b.low):
        return None
    return {**left, differing[0]: replace(a, high=b.high, high_closed=b.high_closed)}
