"""The values that the functions of a mode can have a short while after t."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from semantics.constraints.modes import Mode, ModeSearch
from semantics.constraints.solved_form import SINCE, components_in, function
from semantics.reals import ANY_SIGN, NEGATIVE, POSITIVE, Real, Region, Signs, Symbol, symbol
from semantics.reals.solvers.conjunctions import unknowns_of
from semantics.syntax.ast import Component

DELAY = symbol("a short while")


class NearbyStates(NamedTuple):
    """Values at the time t + `DELAY`. That, and the values which no equation gives, are parameters."""

    region: Region
    allowed: Callable[[Real], Signs]
    """The signs that a real in those parameters can have that close to t, and perhaps more."""
    values: dict[Component, Real]
    as_functions: dict[Symbol, Real]
    """For each parameter that varies with time, its symbol in the facts of a mode."""


def nearby_states(search: ModeSearch, mode: Mode) -> NearbyStates:
    solved_form = search.germs.solved_form(mode.facts, mode.constraints)
    reduced = {c: solved_form.reduced(function(c)) for c in search.setting.components}
    # The search for a rival has its own use for the symbols of a solved form.
    names = {
        function(c).as_symbol(): symbol(f"{c} by then") for x in reduced.values() for c in components_in(x)
    }
    names[SINCE.as_symbol()] = DELAY
    back: dict[Symbol, Real] = {new.as_symbol(): Real.of_atom(old) for old, new in names.items()}
    values = {c: x.substitute(names) for c, x in reduced.items()}
    free = {u for x in values.values() for u in unknowns_of(x, search.region)}
    region = search.region.extended(DELAY, Real.of(0)).with_parameters(sorted(free, key=lambda u: u.name))
    facts: dict[Real, Signs] = {}
    for fact, signs in mode.facts:
        x, signs = solved_form.reduced(fact).normalized(signs)
        facts[x] = facts.get(x, ANY_SIGN) & signs

    @cache
    def allowed(y: Real) -> Signs:
        if not y.symbols <= set(region.parameters) or y.symbols.isdisjoint(back):
            return ANY_SIGN
        x = y.substitute(back)
        exists, start = solved_form.limit(x)
        known = exists is True and not unknowns_of(start, search.region)
        if known and (signs := search.region.possible(start)) in (POSITIVE, NEGATIVE):
            return signs
        return frozenset(s for s in ANY_SIGN if may_have(x, frozenset([s])))

    def may_have(x: Real, signs: Signs) -> bool:
        normal, wanted = x.normalized(signs)
        if not facts.get(normal, ANY_SIGN) & wanted:
            return False
        return mode.constraints.assume(solved_form.necessary(x, signs)) is not None

    return NearbyStates(region, allowed, values, back)
