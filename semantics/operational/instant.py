"""The time of an event, and the signs of values at it and just after it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from semantics.model.program import Program
from semantics.model.values import Value
from semantics.reals import ZERO, Real, Region, Signs, T, limit, sign_beside
from semantics.reals.numbers.balls import Box, ball_sign, enclose
from semantics.syntax.ast import Comparison, Component


@dataclass(frozen=True)
class Instant:
    """The time of an event and the left limits there, in one case of the parameters."""

    program: Program
    region: Region
    time: Real
    left: Mapping[Component, Value]
    negligible: Callable[[Real], bool] | None = None
    """Once epsilon mode has dropped a term: whether a real is of the dropped order, and so counts as 0."""
    earlier: Mapping[Comparison, Real] = field(default_factory=dict)
    """The left side less the right side of comparisons, as functions on the interval before."""
    truths: dict[Comparison, bool] = field(default_factory=dict, init=False)
    """The truth values of comparisons that mention only left limits, and so hold whatever is adopted."""
    _limits: dict[Real, Value] = field(default_factory=dict, init=False)

    def holds(self, x: Real, signs: Signs) -> bool:
        return 0 in signs if self.negligible and self.negligible(x) else self.region.holds(x, signs)

    @cached_property
    def _box(self) -> Box:
        return self.region.box_with(T, self.time, self.time)

    def plain_sign(self, function: Real) -> int | None:
        """The sign of a function at this time, if a ball shows it; else None. For most guards one does."""
        return ball_sign(enclose(function, box=self._box))

    def same(self, a: Value, b: Value) -> bool:
        """Whether two values are both real, and equal."""
        return a is not None and b is not None and (a == b or self.holds(a - b, ZERO))

    def right_limit(self, function: Real) -> Value:
        if T not in function.symbols:
            return function
        if function not in self._limits:
            self._limits[function] = limit(function, T, self.time, 1, self.region)
        return self._limits[function]

    def trimmed(self, function: Real) -> Real:
        """The function, less its value at this time if negligible: that would cause a root just after."""
        start = self.negligible and self.right_limit(function)
        return function - start if self.negligible and start and self.negligible(start) else function

    def holds_after(self, function: Real, signs: Signs) -> bool:
        return holds_after(self.trimmed(function), signs, self.time, self.region, self.right_limit)


def holds_after(
    function: Real, signs: Signs, time: Real, region: Region, at: Callable[[Real], Value]
) -> bool:
    """Whether a function has one of these signs just after a time. `at` gives right limits there."""
    if T not in function.symbols:
        return region.holds(function, signs)
    start = at(function)
    if start is not None and not region.holds(start, ZERO):
        return region.holds(start, signs)
    return sign_beside(function, T, time, 1, region) in signs
