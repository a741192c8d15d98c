"""The floor of a term in unknowns, as one more unknown."""

from __future__ import annotations

from functools import cache

from semantics.reals.cells.regions import Region
from semantics.reals.numbers.polynomials import Symbol
from semantics.reals.numbers.real import POSITIVE, Real

_MAX_SPREAD = 32
"""How far a real with parameters may lie from its sample, if its floor is to be split into cases. Each case
costs a search, and a limit that nothing bounds would have infinitely many. Beyond it the floor is left open.
"""


class Floor(Symbol):
    """To the arithmetic this is any real, which only admits more solutions. A `Model` gives it its value.

    Substitution does not reach the argument, so an unknown that may stand in one must not be renamed.
    """

    def __init__(self, argument: Real) -> None:
        super().__init__(f"floor({argument})")
        self.argument = argument.in_order()


def floor_of(x: Real, region: Region) -> Real:
    """An integer if `x` has only the region's parameters and few floors, which may raise `Split`. Else a
    `Floor`.
    """
    if x.symbols <= set(region.parameters) and not is_spread(x, region):
        return Real.of(region.floor(x))
    return _unknown_floor(x)


def is_spread(x: Real, region: Region) -> bool:
    """Whether a real in the region's parameters has too many floors to make a case of each."""
    if not x.symbols:
        return False
    excess = x - x.substitute(region.sample()).floor_estimate()
    return any(region.possible(_MAX_SPREAD + excess * side) != POSITIVE for side in (-1, 1))


@cache
def _unknown_floor(x: Real) -> Real:
    is_whole = any(x == Real.of_new_atom(floor) for floor in floors_in(x))
    return x if is_whole else Real.of_new_atom(Floor(x))


def floors_in(x: Real) -> list[Floor]:
    return sorted((s for s in x.symbols if isinstance(s, Floor)), key=lambda floor: floor.name)
