"""The symbols that stand for components while their values or functions are being solved for."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from semantics.reals import Real, Symbol, symbol
from semantics.syntax.ast import Component

COMPONENTS: dict[Symbol, Component] = {}
"""The component that each symbol made by `unknown` stands for."""


@cache
def unknown(component: Component) -> Real:
    """The symbol for the value of a component that is being solved for."""
    x = symbol(f"<{component}>")
    COMPONENTS[x.as_symbol()] = component
    return x


def unknowns_in(x: Real) -> list[Component]:
    return sorted(COMPONENTS[s] for s in x.symbols if s in COMPONENTS)


def put_in(x: Real, values: Mapping[Component, Real]) -> Real:
    """Substitutes values for the unknowns in `x`. Unknowns that have no value stay."""
    return x.substitute({unknown(c).as_symbol(): values[c] for c in unknowns_in(x) if c in values})
