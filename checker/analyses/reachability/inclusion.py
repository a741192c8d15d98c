"""State inclusion: formula (1) of Wakatsuki, Matsumoto and Ueda (2016).

A set of states is the image of a region under a tuple of values, so correlations between the values are
kept. The parameters of two sets have nothing to do with each other, even where they share a name.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from semantics.errors import Undecided
from semantics.model.values import Value
from semantics.reals import ZERO, Condition, Real, Region, Symbol, symbol, union
from semantics.reals.solvers.conjunctions import solve

_MAX_SHARES = 8
"""Sets among which one set may be divided. Each cuts its region up further; one that needs more counts as not
included, so its leaf is unrolled."""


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
        """The set that holds just one of these states."""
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


def shares(small: States, large: Sequence[States]) -> dict[int, States]:
    """Divides `small` among sets that include its parts: the index of each, with its part.

    Empty unless all of `small` is proved to be covered. Earlier sets are preferred. May raise `Undecided`.
    """
    found: dict[int, States] = {}
    rest = small
    while not rest.region.is_empty:
        # To place one state costs far less than a whole region, so a sample chooses the set.
        sample = rest.sample()
        unused = (i for i in range(len(large)) if i not in found and len(found) < _MAX_SHARES)
        if (index := next((i for i in unused if _meets(sample, large[i], if_undecided=False)), None)) is None:
            return {}
        found[index] = States(covered(rest, large[index]), rest.values)
        rest = States(rest.region.difference(found[index].region), rest.values)
    return found


def may_meet(some: States, others: States) -> bool:
    """False only if the two sets are proved to be disjoint."""
    return _meets(some, others, if_undecided=True)


def _meets(some: States, others: States, if_undecided: bool) -> bool:
    try:
        return not covered(some, others).is_empty
    except Undecided:
        return if_undecided


def _never_zero(x: Real, region: Region) -> bool:
    return x.symbols <= set(region.parameters) and 0 not in region.possible(x)


def projected(region: Region, parameters: tuple[Symbol, ...]) -> Region:
    """A region projected onto its first `parameters`: their values that go with some values of the rest."""
    if region.parameters == parameters:
        return region
    part = Region((), parameters)
    for base in dict.fromkeys(
        c.layers()[len(parameters) - 1] if c and parameters else None for c in region.cells
    ):
        part = union([part, (base.region if base else Region()).difference(part)])
    return part


def remainder(region: Region, parts: Sequence[Region]) -> Region:
    """What the parts leave of a region, or more if that is undecided. They may have further parameters."""
    if any(part is region for part in parts):
        return Region((), region.parameters)
    with suppress(Undecided):
        for part in parts:
            region = region if region.is_empty else region.difference(projected(part, region.parameters))
    return region
