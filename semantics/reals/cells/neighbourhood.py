"""A part of a region that is known only by what it says about signs."""

from __future__ import annotations

from collections.abc import Callable

from semantics.reals.cells.regions import Region
from semantics.reals.numbers.real import ANY_SIGN, Real, Signs


class Neighbourhood(Region):
    """The points of a region at which each real has one of the signs that `allowed` gives it.

    "Close enough to a limit" is such a part: it has no bounds that could be written down. What is true all
    over this region is true of those points. But there may be none, so its samples mean nothing.
    """

    def __init__(self, region: Region, allowed: Callable[[Real], Signs]) -> None:
        super().__init__(region.cells, region.parameters, region._known)
        self._allowed = allowed

    def possible(self, x: Real) -> Signs:
        allowed = self._allowed(x) if x.symbols else ANY_SIGN
        if len(allowed) == 1:
            return allowed
        possible = super().possible(x)
        # If the two contradict each other there is no point, and any answer is right.
        return possible & allowed or possible

    def where(self, x: Real, signs: Signs) -> Region:
        part = super().where(x, signs)
        return part if part is self else Neighbourhood(part, self._allowed)

    def extended(self, parameter: Real, low: Real | None = None, high: Real | None = None) -> Region:
        return Neighbourhood(super().extended(parameter, low, high), self._allowed)
