"""State inclusion: formula (1) of Wakatsuki, Matsumoto and Ueda (2016).

A set of states is the image of a region under a tuple of values, so correlations between the values are
kept. The parameters of two sets have nothing to do with each other, even where they share a name.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property

from semantics.errors import Undecided
from semantics.model.values import Value
from semantics.reals import ZERO, Condition, Real, Region, Symbol, symbol, union
from semantics.reals.solvers.conjunctions import solve


@dataclass(frozen=True, eq=False)
class States:
    """The set {values(p) : p in region}. Sets with different keys, or ⊥ in different places, are disjoint."""

    region: Region
    values: Mapping[Hashable, Value]

    @cached_property
    def _as_unknowns(self) -> tuple[dict[Hashable, Value], list[list[Condition]]]:
        """The values and the cells of the region, over symbols that no region has."""
        fresh = {p: symbol(f"some {p.name}") for p in self.region.parameters}
        values = {key: x and x.substitute(fresh) for key, x in self.values.items()}
        return values, [[(x.substitute(fresh), s) for x, s in cell] for cell in self.region.conditions()]

    def sample(self) -> States:
        """One of the states."""
        point = self.region.sample()
        return States(Region(), {key: x and x.substitute(point) for key, x in self.values.items()})


def covered(small: States, large: States) -> Region:
    """The part of the region of `small` whose states are in `large`. May raise `Undecided`."""
    nowhere = Region((), small.region.parameters)
    values, cells = large._as_unknowns
    if small.values.keys() != values.keys():
        return nowhere
    equations: list[Condition] = []
    for key, own in small.values.items():
        other = values[key]
        if own is None or other is None:
            if own is not other:
                return nowhere
        elif not (difference := own - other).is_zero_form:
            if _never_zero(difference, small.region):
                return nowhere
            equations.append((difference, ZERO))

    def is_reached(case: Region) -> bool:
        return any(solve(case, [*cell, *equations]) is not None for cell in cells)

    return union([nowhere, *(case for case, reached in small.region.each_case(is_reached) if reached)])


def included(small: States, large: States) -> bool:
    """True only if every state of `small` is proved to be in `large`."""
    if small.region.is_empty:
        return True
    try:
        # One state that lies outside settles it, and costs far less than the whole region.
        if small.region.parameters and covered(small.sample(), large).is_empty:
            return False
        return small.region.difference(covered(small, large)).is_empty
    except Undecided:
        return False


def _never_zero(x: Real, region: Region) -> bool:
    return x.symbols <= set(region.parameters) and 0 not in region.possible(x)


def projected(region: Region, parameters: tuple[Symbol, ...]) -> Region:
    """The values of its first parameters that go with some values of the rest."""
    if region.parameters == parameters:
        return region
    part = Region((), parameters)
    for base in dict.fromkeys(
        c.layers()[len(parameters) - 1] if c and parameters else None for c in region.cells
    ):
        part = union([part, (base.region if base else Region()).difference(part)])
    return part
