"""On an interval `abs` and `floor` follow one branch, and leaving that is an event."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

from semantics.errors import Undecided
from semantics.model.values import Evaluator, Lookup, Value
from semantics.operational.dae import total_derivative
from semantics.operational.instant import Instant
from semantics.operational.unknowns import put_in, unknown, unknowns_in
from semantics.reals import NONNEGATIVE, POSITIVE, ZERO, Condition, Real, T, Undefined
from semantics.reals.solvers.conjunctions import linear_in
from semantics.syntax.ast import Component


class BranchEvaluator(Evaluator):
    """Evaluates just after an instant, and appends to `domain` what keeps each term on its branch.

    `side` gives the sign there of a term with unknowns, or else 0.
    """

    def __init__(
        self,
        instant: Instant,
        lookup: Lookup,
        domain: list[Condition],
        side: Callable[[Real], int] = lambda _: 0,
    ) -> None:
        super().__init__(instant.region, lookup)
        self._instant, self._domain, self._side = instant, domain, side

    def _function(self, name: str, x: Real) -> Value:
        if name == "abs" and unknowns_in(x) and (side := self._side(x)):
            return x * side
        if name not in ("abs", "floor") or T not in x.symbols or unknowns_in(x):
            return super()._function(name, x)
        if name == "abs":
            x = x if self._instant.holds_after(x, NONNEGATIVE) else -x
            self._domain.append((x, NONNEGATIVE))
            return x
        start = self._instant.right_limit(x)
        whole = start and super()._function(name, start)
        if whole is None:
            raise Undecided("the floor of a value that has no limit")
        whole = whole if self._instant.holds_after(x - whole, NONNEGATIVE) else whole - 1
        self._domain += [(x - whole, NONNEGATIVE), (whole + 1 - x, POSITIVE)]
        return whole


def leading_sign(
    x: Real, instant: Instant, starts: Mapping[Component, Real], equations: Iterable[Real]
) -> int:
    """The sign of the first derivative of `x` whose right limit is not zero; 0 if none is known to be.

    Right limits beyond `starts` come from the interval's equations: those of the point may have been others.
    """
    with suppress(Undefined):
        if (value := _start_of(x, instant, starts)) is None:
            return 0
        if sign := instant.region.sign(value):
            return sign
        starts = _extended(starts, instant, equations)
        # Each derivative mentions a higher one, so the limits run out.
        while unknowns_in(x) and (value := _start_of(x := total_derivative(x), instant, starts)):
            if sign := instant.region.sign(value):
                return sign
    return 0


def _start_of(x: Real, instant: Instant, starts: Mapping[Component, Real]) -> Value:
    return instant.right_limit(put_in(x, starts)) if starts.keys() >= set(unknowns_in(x)) else None


def _extended(
    starts: Mapping[Component, Real], instant: Instant, equations: Iterable[Real]
) -> dict[Component, Real]:
    """`starts`, and the further right limits that follow from the equations by linear elimination."""
    solved: dict[Component, Real] = {}
    for equation in equations:
        x = put_in(put_in(equation, starts), solved)
        for component in unknowns_in(x):
            line = linear_in(x, unknown(component).as_symbol())
            if line and (slope := _start_of(line[1], instant, {})) and not instant.holds(slope, ZERO):
                found = {component: -line[0] / line[1]}
                solved = {c: put_in(value, found) for c, value in solved.items()} | found
                break
    return {**starts, **{c: limit for c, x in solved.items() if (limit := _start_of(x, instant, {}))}}
