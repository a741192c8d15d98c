"""Parameters: values that the constraints leave open, and that a run is free to choose."""

from __future__ import annotations

from collections.abc import Iterable

from semantics.errors import Undecided
from semantics.operational.point_store import PointStore
from semantics.operational.unknowns import unknown, unknowns_in
from semantics.reals import ANY_SIGN, Real, Region, Signs, sign_beside, symbol
from semantics.reals.cells.neighbourhood import Neighbourhood
from semantics.reals.solvers.conjunctions import connected
from semantics.syntax.ast import Component

_MAX_CELLS = 800
"""The cells in the region of new parameters. Beyond it the run ends `undecided`. Each closed range triples
them (two ends and the inside), so this admits six such ranges, which have 729.
"""
SOON = symbol("a time just after the event")


def parameter(component: Component, phase: int) -> Real:
    return symbol(f"p[{component.name}, {component.order}, {phase}]")


def with_parameters(
    point: PointStore, wanted: Iterable[Component], phase: int
) -> tuple[Region, dict[Component, Real]]:
    """Makes parameters of the unknowns in `wanted` and of those tied to them. Returns the region of the
    values that they can have, and the parameter for each component.
    """
    free = {u for c in wanted if (x := point.value(c)) is not None for u in unknowns_in(x)}
    facts = [
        fact
        for group in connected(point.residue, lambda fact: unknowns_in(fact[0]))
        if any(free.intersection(unknowns_in(x)) for x, _, _ in group)
        for fact in group
    ]
    names = {c: parameter(c, phase) for c in sorted(free.union(*(unknowns_in(x) for x, _, _ in facts)))}
    region = point.instant.region.with_parameters(p.as_symbol() for p in names.values())
    renaming = {unknown(c).as_symbol(): p for c, p in names.items()}
    for x, signs, _ in sorted(facts, key=lambda fact: (bool(fact[0].defined_where()), len(fact[0].symbols))):
        x = x.substitute(renaming)
        for condition in (*x.defined_where(), (x, signs)):
            region = region if region.is_empty else region.where(*condition)
        if len(region.cells) > _MAX_CELLS:
            raise Undecided(f"the ranges of {len(names)} parameters have too many corners to tell apart")
    return region, names


def can_be_chosen(case: Region, region: Region) -> bool:
    """Whether, throughout `region`, the further parameters of `case` have values that lie in `case`. Raises
    `Split` if that varies.
    """
    own = set(region.parameters)
    return any(
        all(region.holds(x, signs) for x, signs in conjunction if x.symbols <= own)
        for conjunction in case.conditions()
    )


def just_after(time: Real, region: Region) -> Region:
    """The region with a parameter `SOON`, so little later than `time` that each real has one sign."""
    known = {*region.parameters, *SOON.symbols}

    def signs(x: Real) -> Signs:
        if not x.symbols <= known:
            return ANY_SIGN
        return frozenset([sign_beside(x, SOON.as_symbol(), time, 1, region)])

    return Neighbourhood(region.extended(SOON, time), signs)
