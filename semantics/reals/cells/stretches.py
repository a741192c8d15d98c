"""An interval of time, cut into stretches on each of which a question has one answer."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple, TypeVar

from semantics.errors import Undecided
from semantics.reals.cells.regions import Region
from semantics.reals.kleene import Split
from semantics.reals.numbers.real import TIME, Real, T

_MAX_CUTS_OF_AN_ENDLESS_PIECE = 1000
"""Stretches that are looked at on a piece with no end. Beyond them the answer is `undecided`.

An endless piece may have infinitely many stretches. A higher value finds later faults, and takes longer to
give up on a piece that has none.
"""
_MAX_CUTS_NEAR_A_SINGULARITY = 150
"""Cuts by a function that has no value at an end of the stretch. Only there can they pile up in a bounded
span, as those of `sin(1/(1 - t)) > 0` and `floor(1/t)` do. Beyond them the answer is `undecided`."""

Result = TypeVar("Result")


class Stretch(NamedTuple):
    """An open interval of time. An `end` of None is infinity."""

    start: Real
    end: Real | None


def cut(
    region: Region, start: Real, end: Real | None, compute: Callable[[Region], Result]
) -> Iterator[tuple[Stretch, Result]]:
    """The stretches from `start` to `end` on which `compute` returns without a `Split`, with its results.

    `compute` gets `region` extended by `TIME`. The points between the stretches are left to the caller.
    """
    singular = 0
    for _ in count() if end is not None else range(_MAX_CUTS_OF_AN_ENDLESS_PIECE):
        stop = end
        while True:
            times = region.extended(TIME, start, stop)
            try:
                result = compute(times)
                break
            except Split as split:
                if split.region is not times:
                    raise
                singular += not all(region.defines(split.value, T, time) for time in (start, end) if time)
                if singular > _MAX_CUTS_NEAR_A_SINGULARITY:
                    raise Undecided("a comparison may change its truth value without end") from None
                stop = region.first_change(split.value, split.signs, start, stop).time
                if stop is None:
                    raise Undecided(f"cannot tell where {split.value} changes its sign") from None
        yield Stretch(start, stop), result
        if stop is end or stop is None:
            return
        start = stop
    raise Undecided("a comparison goes on changing its truth value on an endless piece")
