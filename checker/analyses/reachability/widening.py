"""Widening: where values never repeat, guesses at ranges that hold all the later ones.

No verdict trusts a guess. It counts once the tree that starts from it has closed.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from checker.analyses.reachability.inclusion import States
from semantics.errors import Undecided
from semantics.model.values import Value
from semantics.reals import (
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Real,
    Region,
    Signs,
    Symbol,
    between,
    symbol,
)
from semantics.reals.cells.regions import Cell

_MAX_PARAMETERS = 3
"""Of a guess: those that are kept, and one for each value that changes by itself. The cells of a region
multiply with each, so no guess is made with more, and the leaf stays open."""
Trend = tuple[Real, Real, Real]
"""A value at three turns of a cycle."""


class _Bound(NamedTuple):
    value: Real
    side: int
    """1 if the range lies above the value, and -1 if below."""
    signs: Signs = NONNEGATIVE
    """`NONNEGATIVE` if the range includes the value, and `POSITIVE` if not."""


_Range = tuple[_Bound, ...]


def trends_of(history: Sequence[States]) -> dict[Hashable, Trend]:
    """The values that still change, from the states of one run at three turns of a cycle."""
    latest, trends = history[-1], {}
    for key in latest.values if all(s.values.keys() == latest.values.keys() for s in history) else ():
        a, b, c = (states.values[key] for states in history)
        if a and b and c and latest.region.possible(c - b) != ZERO:
            trends[key] = a, b, c
    return trends


def widenings(
    history: Sequence[States], landmarks: Sequence[Real] = (), base: Region | None = None
) -> Iterator[States]:
    """Guesses at supersets of the last of a run's states at three turns of a cycle, tightest first.

    `landmarks` are numbers at which a range may well end. If there is a `base`, over the first parameters,
    the guesses do without the others: a run that keeps making choices would pile them up.
    """
    region, values = history[-1].region, dict(history[-1].values)
    base = base or region
    kept, trends = set(base.parameters), trends_of(history)
    if not trends:
        return
    chosen = {key: (x, x, x) for key, x in values.items() if x and not x.symbols <= kept}
    leaders: dict[Real, Trend] = {}
    for key, trend in (chosen | trends).items():
        tied = ((leader, _in_step(region, trend, other, leader)) for leader, other in leaders.items())
        value = next((x for leader, x in tied if x and x.symbols <= kept | leader.symbols), None)
        if value is None:
            leaders[value := symbol(str(key))] = trend
        values[key] = value
    if len(kept) + len(leaders) > _MAX_PARAMETERS:
        return
    options = [_ranges(region, trend, landmarks, base.parameters) for trend in leaders.values()]
    for reach in range(max(map(len, options))):
        with suppress(Undecided):
            wider = base
            for leader, ranges in zip(leaders, options, strict=True):
                wider = wider.extended(leader)
                for bound in ranges[min(reach, len(ranges) - 1)]:
                    wider = wider.where((leader - bound.value) * bound.side, bound.signs)
            if not wider.is_empty:
                yield States(wider, values)


def _in_step(region: Region, trend: Trend, other: Trend, leader: Real) -> Value:
    """The value of `trend` as a linear function of `leader`, the symbol for `other`, if it has been one.

    That keeps their correlation. None if the two have not moved in step.
    """
    (a, b, c), (u, v, w) = trend, other
    with suppress(Undecided):
        if (
            region.possible(w - v) <= NONZERO
            and region.possible((b - a) * (w - v) - (c - b) * (v - u)) == ZERO
        ):
            return c + (c - b) / (w - v) * (leader - w)
    return None


def _ranges(
    region: Region, trend: Trend, landmarks: Sequence[Real], kept: tuple[Symbol, ...]
) -> list[_Range]:
    """Guesses at a range for one changing value, from the tightest to the widest."""
    a, b, c = trend

    def bound(x: Real, side: int) -> _Range:
        corners = (corner for cell in region.cells for corner in at_corners(x, cell, kept))
        return tuple(_Bound(y, side) for y in corners if _is_beyond(region, x, y, side, NONNEGATIVE))[:1]

    def marks(direction: int) -> list[_Range]:
        """Bounds in this direction: the next landmark, the one after it, and 0."""
        ahead = [
            x
            for x in dict.fromkeys([*landmarks, Real.of(0)])
            if _is_beyond(region, x, c, direction, POSITIVE)
        ]
        ahead.sort(key=lambda x: x.approximate() * direction)
        return [(_Bound(x, -direction, POSITIVE),) for x in ahead if x in ahead[:2] or x.is_zero_form]

    signs = region.possible(c - b)
    if signs not in (POSITIVE, NEGATIVE):
        hull = [bound(c, 1) + bound(c, -1)] if not c.symbols <= set(kept) else []
        return [*hull, *(low + high for low, high in zip(marks(-1), marks(1), strict=False)), ()]
    (direction,) = signs
    if region.possible(b - a) != signs:  # it swings to and fro
        return [bound(b, direction) + bound(c, -direction), ()]
    ends: list[_Range] = []
    if region.possible((b - a) - (c - b)) == signs:
        # Where a geometric sequence would end.
        limit = c + (c - b) ** 2 / ((b - a) - (c - b))
        ends += [(_Bound(limit, -direction, POSITIVE),)] if limit.symbols <= set(kept) else []
    return [bound(c, direction) + end for end in dict.fromkeys([*ends, *marks(direction), ()])]


def _is_beyond(region: Region, x: Real, y: Real, direction: int, signs: Signs) -> bool:
    """True only if `y` is proved to be defined, and `(x - y) * direction` to have one of these signs."""
    with suppress(Undecided):
        defined = all(region.possible(z) <= needed for z, needed in y.defined_where())
        return defined and region.possible((x - y) * direction) <= signs
    return False


def at_corners(x: Real, cell: Cell | None, kept: tuple[Symbol, ...]) -> Iterator[Real]:
    """Guesses at the extremes of `x` over the parameters that are not kept. They may be undefined."""
    if cell is None or x.symbols <= set(kept):
        yield x
        return
    corners = [bound for bound in (cell.low, cell.high) if bound] or [between(None, None)]
    for corner in dict.fromkeys(corners):
        with suppress(Undecided):
            yield from at_corners(x.substitute({cell.symbol: corner}, cell.below.weak_sign), cell.base, kept)
