"""Parameters: values that the constraints leave open, and that a run is free to choose."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from semantics.errors import Undecided
from semantics.operational.point_store import PointStore
from semantics.operational.store import Tell
from semantics.operational.unknowns import unknown, unknowns_in
from semantics.reals import ANY_SIGN, ZERO, Real, Region, Signs, Symbol, sign_beside, symbol
from semantics.reals.cells.neighbourhood import Neighbourhood
from semantics.reals.cells.regions import point_above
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


def uncertain_starts(point: PointStore, stated: Sequence[Tell]) -> tuple[Region, dict[Component, Real]]:
    """The parameters for the values that the comparisons `stated` at time 0 leave open, and their region.

    That is the range which those comparisons give. It has the values at which an invariant fails, or a term
    is undefined, so that they get runs which are stuck. What an equation ties to a value with a range is no
    parameter of its own. Changes `point`.
    """
    point.keep_only_ranges(stated)
    equations = [unknowns_in(x) for x, signs, _ in point.residue if signs == ZERO]
    most = [max(point.bounds[c] for c in own) if own else 0 for own in equations]
    follow = {c for own, top in zip(equations, most, strict=True) for c in own if point.bounds[c] < top}
    lead = {c for own in equations if follow.intersection(own) for c in own} - follow
    point.residue = [fact for fact in point.residue if follow.isdisjoint(unknowns_in(fact[0]))]
    orders = point.instant.program.orders
    wanted = [
        c
        for c in sorted({c for tell in stated for c in tell.comparison.mentioned})
        if c.order < orders[c.name] and (x := point.value(c)) and follow.isdisjoint(unknowns_in(x))
    ]
    return with_parameters(point, [*wanted, *sorted(lead)], 1)


def is_pinned(case: Region, region: Region) -> bool:
    """Whether the further parameters of `case` have one value in each of its cells."""
    return all(_points(case, region))


def _points(case: Region, region: Region) -> list[Real | None]:
    return [layer.point for cell in case.cells if cell for layer in cell.layers()[len(region.parameters) :]]


def as_functions(case: Region, region: Region) -> list[dict[Symbol, Real]] | None:
    """The values that the further parameters of `case` can have, if they are functions of those of `region`,
    as the roots of y² = k are. Else None. Raises `Split` unless each function serves all of `region`.
    """
    if not is_pinned(case, region) or not any(point and point.symbols for point in _points(case, region)):
        return None
    cells = [cell.region for cell in case.cells if cell]
    return [point_above(region, cell) for cell in cells if can_be_chosen(cell, region)]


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
