"""Conjunctions of sign conditions over unknowns: an exact solution, or a proof that there is none.

The unknowns are the symbols that the region lacks. A solution may use the region's parameters, and is
one for all their values; where that cannot be, `Split` is raised.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TypeVar

from semantics.errors import Undecided
from semantics.reals.budget import at_most
from semantics.reals.cells.regions import Region
from semantics.reals.cells.sign_charts import Axis, chart
from semantics.reals.kleene import any_true
from semantics.reals.numbers.algebraic import between
from semantics.reals.numbers.polynomials import Symbol, collect
from semantics.reals.numbers.radicals import Radical
from semantics.reals.numbers.real import (
    ANY_SIGN,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Condition,
    Real,
    Signs,
    Undefined,
)

Solution = dict[Symbol, Real]
Item = TypeVar("Item")
_MAX_PAIRS = 400
"""Inequalities that the elimination of one unknown may make: one for each pair of a lower and an upper bound.
Each elimination can square their number, so this judgement stops that early, at 20 bounds on each side. With
more, the conjunction is undecided.
"""
_MAX_NONLINEAR_WORK = 2_000_000
"""The budget of a nonlinear conjunction: about a thousand answers of z3. Guesses multiply with each unknown;
past this the conjunction is undecided.
"""
_MAX_GUESSES = 4
"""Values that are tried for one nonlinear conjunction, each by a search over the other unknowns. They can
only find a solution: if all fail, and no equation is linear in an unknown, the conjunction is undecided.
"""


def solve(region: Region, conditions: Iterable[Condition]) -> Solution | None:
    """Values for all the unknowns that occur, at which each condition is defined and holds.

    None is a proof that there are none. May raise `Split` and `Undecided`.
    """
    given = list(conditions)
    guarded = [c for condition in given for c in (*condition[0].defined_where(), condition)]
    solution = _solve(region, guarded)
    if solution is None:
        return None
    return {u: Real.of(0) for x, _ in given for u in unknowns_of(x, region)} | solution


def unknowns_of(x: Real, region: Region) -> frozenset[Symbol]:
    return x.symbols.difference(region.parameters)


def connected(items: Iterable[Item], keys: Callable[[Item], Iterable[Hashable]]) -> list[list[Item]]:
    """The items in groups that share no key, each in the order given."""
    leader: dict[Hashable, Hashable] = {}

    def find(key: Hashable) -> Hashable:
        while leader.setdefault(key, key) != key:
            leader[key] = leader[leader[key]]
            key = leader[key]
        return key

    tagged = [(object(), item) for item in items]
    for tag, item in tagged:
        for key in keys(item):
            leader[find(tag)] = find(key)
    groups: dict[Hashable, list[Item]] = {}
    for tag, item in tagged:
        groups.setdefault(find(tag), []).append(item)
    return list(groups.values())


def linear_in(x: Real, unknown: Symbol) -> tuple[Real, Real] | None:
    """The constant term and the slope, if `x` is of degree one in the unknown."""
    coefficients = x.coefficients(unknown)
    return (coefficients[0], coefficients[1]) if coefficients and len(coefficients) == 2 else None


def _solve(region: Region, conditions: Iterable[Condition]) -> Solution | None:
    """`solve`, where each condition comes after those of its domain. Free unknowns may be left out."""
    merged: dict[Real, Signs] = {}
    for condition in conditions:
        # The normal form may have no unknown left: 1/u != 0 becomes 1 != 0.
        x, signs = condition[0].normalized(condition[1]) if unknowns_of(condition[0], region) else condition
        if not unknowns_of(x, region):
            if not region.holds(x, signs):
                return None
            continue
        merged[x] = merged.get(x, ANY_SIGN) & signs
        if not merged[x]:
            return None
    solution: Solution = {}

    def has_no_solution(group: list[Condition]) -> bool:
        part = _solve_connected(region, group)
        solution.update(part or {})
        return part is None

    groups = connected(merged.items(), lambda condition: unknowns_of(condition[0], region))
    return None if any_true(has_no_solution, groups) else solution


def _with_value(
    region: Region, conditions: Sequence[Condition], unknown: Symbol, value: Real
) -> Solution | None:
    """A solution in which `unknown` equals `value`, a term in the other unknowns, or None."""

    def substituted() -> Iterator[Condition]:
        # One at a time, so that a domain is tested before what needs it.
        for x, signs in conditions:
            try:
                yield x.substitute({unknown: value}, region.weak_sign), signs
            except Undefined:
                yield Real.of(0), NONZERO

    rest = _solve(region, substituted())
    return None if rest is None else _extended(region, rest, [value], unknown, lambda values: values[0])


def _extended(
    region: Region,
    solution: Solution,
    terms: list[Real],
    unknown: Symbol,
    choose: Callable[[list[Real]], Real],
) -> Solution:
    """The solution with one more unknown, whose value `choose` picks from the values of `terms`. Unknowns of
    the terms that are still free become 0.
    """
    solution = {u: Real.of(0) for x in terms for u in unknowns_of(x, region)} | solution
    return solution | {unknown: choose([x.substitute(solution, region.weak_sign) for x in terms])}


def _solve_connected(region: Region, conditions: list[Condition]) -> Solution | None:
    """Solves conditions that are linked by their unknowns, by the first method that fits: substitution, a
    sign chart, Fourier–Motzkin, squaring, z3.
    """
    unknowns = sorted({u for x, _ in conditions for u in unknowns_of(x, region)}, key=lambda u: u.name)

    def slope_known(x: Real, unknown: Symbol) -> tuple[Real, Real] | None:
        line = linear_in(x, unknown)
        return line if line and not unknowns_of(line[1], region) and region.sign(line[1]) else None

    for x, signs in conditions:
        for unknown in unknowns if signs == ZERO else ():
            if line := slope_known(x, unknown):
                return _with_value(region, conditions, unknown, -line[0] / line[1])
    if len(unknowns) == 1:
        return _along_axis(region, conditions, unknowns[0])
    for unknown in sorted(unknowns, key=lambda u: sum(u in x.symbols for x, _ in conditions)):
        if all(unknown not in x.symbols or slope_known(x, unknown) for x, _ in conditions):
            return _eliminate(region, conditions, unknown)
    for x, signs in conditions:
        if signs == ZERO and (squared := _squared(region, x)):
            return _solve(region, [*(c for c in conditions if c[0] is not x), *squared])
    with at_most(_MAX_NONLINEAR_WORK):
        return _nonlinear(region, conditions, unknowns)


def _squared(region: Region, x: Real) -> list[Condition] | None:
    """x = 0 as conditions without a square root, if unknowns occur only under that root. Else None."""
    atoms = [atom for atom in x.atoms if atom.symbols.difference(region.parameters)]
    if len(atoms) != 1 or not isinstance(atoms[0], Radical):
        return None
    parts = collect(x.num, atoms[0])
    if parts.keys() != {0, Fraction(1, 2)} or not region.sign(slope := Real(parts[Fraction(1, 2)])):
        return None
    root = -Real(parts[0]) / slope
    return [(root, NONNEGATIVE), (atoms[0].argument - root * root, ZERO)]


def _along_axis(region: Region, conditions: list[Condition], unknown: Symbol) -> Solution | None:
    """Solves conditions in one unknown, by their sign charts."""

    def values(index: int, low: Real | None, high: Real | None) -> Iterator[Real]:
        """A value from each interval and point between the bounds where `conditions[index:]` hold."""
        if index == len(conditions):
            yield between(low, high)
            return
        x, signs = conditions[index]
        for part in chart(x, Axis(unknown, low, high, region)):
            if part.sign in signs:
                yield from values(index + 1, low, part.end or high)
            point = part.end if part.end_sign in signs else None
            if point and _with_value(region, conditions[index + 1 :], unknown, point) is not None:
                yield point
            low = part.end

    # Zero first: it is the simplest value, and leaves two half-lines, which more methods can handle.
    zero = Real.of(0)
    if (solution := _with_value(region, conditions, unknown, zero)) is not None:
        return solution
    value = next(values(0, zero, None), None) or next(values(0, None, zero), None)
    return {unknown: value} if value else None


def _eliminate(region: Region, conditions: list[Condition], unknown: Symbol) -> Solution | None:
    """Fourier and Motzkin's elimination, of an unknown that occurs only linearly and in no equation."""
    rest, avoided = [], []
    bounds: dict[int, list[tuple[Real, bool]]] = {1: [], -1: []}
    for x, signs in conditions:
        if (line := linear_in(x, unknown)) is None:
            rest.append((x, signs))
        elif signs == NONZERO:
            avoided.append(-line[0] / line[1])
        elif signs != ANY_SIGN:
            bounds[sum(signs) * region.sign(line[1])].append((-line[0] / line[1], 0 in signs))
    lows, highs = bounds[1], bounds[-1]
    if len(lows) * len(highs) > _MAX_PAIRS:
        raise Undecided("too many inequalities to eliminate an unknown")

    def choose(values: list[Real]) -> Real:
        low = _extreme(region, values[: len(lows)], 1)
        high = _extreme(region, values[len(lows) : len(lows) + len(highs)], -1)
        if low and high and region.equal(low, high):
            return low
        value = between(low, high)
        while any(region.equal(value, other) for other in values[len(lows) + len(highs) :]):
            value = between(value, high)
        return value

    gaps = [
        (h - low, NONNEGATIVE if a and b and not avoided else POSITIVE) for low, a in lows for h, b in highs
    ]
    if (solution := _solve(region, rest + gaps)) is not None:
        return _extended(region, solution, [x for x, _ in lows + highs] + avoided, unknown, choose)
    # With values to avoid only an open interval was looked for: a single point may be left.
    for low, closed in lows if avoided and highs else ():
        if closed and (solution := _with_value(region, conditions, unknown, low)) is not None:
            return solution
    return None


def _extreme(region: Region, values: list[Real], direction: int) -> Real | None:
    """The largest (`direction` 1) or the least (-1) of the values, or None if there are none."""
    best = None
    for value in values:
        if best is None or region.holds((value - best) * direction, POSITIVE):
            best = value
    return best


def _nonlinear(region: Region, conditions: list[Condition], unknowns: list[Symbol]) -> Solution | None:
    """Solves what no elimination fits. z3 may refute it, but its models are only hints to be checked."""
    from semantics.reals.cells import smt

    hints = smt.hints(region, conditions)
    if hints is None:
        return None
    guesses = [(u, hints[u]) for u in unknowns if u in hints]
    for unknown, value in [*guesses, *((unknowns[0], Real.of(k)) for k in (0, 1))][:_MAX_GUESSES]:
        try:
            if (solution := _with_value(region, conditions, unknown, value)) is not None:
                return solution
        except Undecided:
            continue
    # An equation of degree one in some unknown, whose slope is zero or is not.
    for x, signs in conditions:
        for unknown in unknowns if signs == ZERO else ():
            if line := linear_in(x, unknown):
                sloped = _with_value(region, [(line[1], NONZERO), *conditions], unknown, -line[0] / line[1])
                if sloped is not None:
                    return sloped
                return _solve(
                    region, [(line[0], ZERO), (line[1], ZERO), *(c for c in conditions if c[0] is not x)]
                )
    raise Undecided("cannot solve a nonlinear system of " + ", ".join(u.name for u in unknowns))
