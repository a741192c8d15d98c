"""The floor of a term in unknowns, as one more unknown."""

from __future__ import annotations

from functools import cache

from semantics.reals.cells.regions import Region
from semantics.reals.numbers.polynomials import Symbol
from semantics.reals.numbers.real import Real


class Floor(Symbol):
    """To the arithmetic this is any real, which only admits more solutions. A `Model` gives it its value."""

    def __init__(self, argument: Real) -> None:
        super().__init__(f"floor({argument})")
        self.argument = argument


def floor_of(x: Real, region: Region) -> Real:
    """An integer if `x` has only the region's parameters, which may raise `Split`. Else a `Floor`."""
    return Real.of(region.floor(x)) if x.symbols <= set(region.parameters) else _unknown_floor(x)


@cache
def _unknown_floor(x: Real) -> Real:
    return Real.of_new_atom(Floor(x))


def floors_in(x: Real) -> list[Floor]:
    return sorted((s for s in x.symbols if isinstance(s, Floor)), key=lambda floor: floor.name)
