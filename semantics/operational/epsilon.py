"""Epsilon mode: values as Taylor polynomials in the parameter `eps`, and their signs near 0."""

from __future__ import annotations

from collections.abc import Mapping

from semantics.errors import Undecided
from semantics.model.values import Value
from semantics.reals import Real, Region, Signs, ranges, sign_beside, symbol
from semantics.reals.cells.series import taylor
from semantics.syntax.ast import Component

EPS = symbol("p[eps, 0, 1]").as_symbol()
_ZERO = Real.of(0)


class Truncation:
    def __init__(self, order: int) -> None:
        self.order = order

    def of(self, x: Real) -> Real:
        """The Taylor polynomial of `x` in `eps`, or `x` itself if it is singular at 0."""
        return taylor(x, EPS, self.order) or x

    def of_values(self, values: Mapping[Component, Value]) -> dict[Component, Value]:
        return {component: value and self.of(value) for component, value in values.items()}

    def negligible(self, x: Real) -> bool:
        return EPS in x.symbols and self.of(x).is_zero_form


class _NearZero(Region):
    """Gives the signs that hold for all `eps` near enough to 0, where truncated values mean something."""

    def __init__(self, region: Region) -> None:
        super().__init__(region.cells, region.parameters)
        self._sides = sides(region)
        self._near: dict[Real, Signs] = {}

    def possible(self, x: Real) -> Signs:
        if x.symbols and x not in self._near:
            try:
                self._near[x] = frozenset(
                    sign_beside(x, EPS, _ZERO, side, Region())
                    if side
                    else Region().sign(x.substitute({EPS: _ZERO}))
                    for side in self._sides
                )
            except Undecided:
                self._near[x] = super().possible(x)
        return self._near[x] if x.symbols else super().possible(x)


def near_zero(region: Region) -> Region:
    return _NearZero(region) if region.parameters == (EPS,) and sides(region) else region


def sides(region: Region) -> set[int]:
    """From where `eps` can tend to 0 in a region: 1 for above, -1 for below, and 0 if it can be 0."""
    found: set[int] = set()
    for box in ranges(region) if EPS in region.parameters else ():
        bounds = box[EPS]
        if any(bound and bound.symbols for bound in (bounds.low, bounds.high)):
            # Such a bound may come near 0 for some values of the other parameters.
            found |= region.possible(Real.of_atom(EPS))
            continue
        low = Region().sign(bounds.low) if bounds.low else -1
        high = Region().sign(bounds.high) if bounds.high else 1
        found |= {1} if low <= 0 < high else set()
        found |= {-1} if low < 0 <= high else set()
        found |= (
            {0}
            if (low < 0 or (low == 0 and bounds.low_closed))
            and (high > 0 or (high == 0 and bounds.high_closed))
            else set()
        )
    return found
