"""Pieces: completing their functions, the rules they must keep, and cutting them where truth changes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from semantics.declarative.definition.verdict import Clause, Fault
from semantics.errors import Undecided
from semantics.memo import memo
from semantics.model.trajectory import Piece
from semantics.model.values import Value
from semantics.reals import TIME, ZERO, Condition, Real, Region, T, limit, symbol
from semantics.reals.solvers.odes import NoClosedForm, solve_odes
from semantics.syntax.ast import Component

Functions = Mapping[Component, Real]
_DERIVATIVES_COMPARED = 8


class Broken(Exception):
    """The candidate is no trajectory."""

    def __init__(
        self, time: Real, message: str, values: Mapping[str, Value], just_after: bool = False
    ) -> None:
        self.fault = Fault(Clause.TRAJECTORY, time, just_after, message, values=values)


@memo(1 << 12)
def derivative(function: Real) -> Real:
    return function.derivative(T)


def completed_functions(
    piece: Piece,
    start: Real,
    components: Iterable[Component],
    last: Mapping[Component, Value],
    region: Region,
) -> dict[Component, Real]:
    """By default a derivative is that of its variable, and a variable keeps its `last` value, or 0."""
    for x, signs in piece.conditions:
        if failure := _first_failure((x, signs), start, piece.end, region):
            raise Broken(
                failure[0], f"a function is ⊥ on this piece, where {x} has the wrong sign", {}, failure[1]
            )
    stated = {}
    for component, function in piece.functions.items():
        if function is None:
            raise Broken(start, f"{component} is ⊥ on a piece, where it has to be real", {}, just_after=True)
        stated[component] = _smooth(component, function, start, piece.end, region)
    functions: dict[Component, Real] = {}
    for c in components:
        if not c.order:
            functions[c] = stated.get(c) or _smooth(
                c, _from_derivatives(c, stated, start, last, region), start, piece.end, region
            )
            continue
        functions[c] = derivative(functions[c.primitive])
        excess = stated.get(c, functions[c]) - functions[c]
        if not excess.is_zero_form and (failure := _first_failure((excess, ZERO), start, piece.end, region)):
            values = {str(c): stated[c], f"d/dt {c.primitive}": functions[c]}
            raise Broken(failure[0], f"{c} is not the derivative of {c.primitive}", values, failure[1])
    return functions


def _from_derivatives(
    c: Component, stated: Functions, start: Real, last: Mapping[Component, Value], region: Region
) -> Real:
    """An omitted function: the one that goes on from its last value, at the rate stated if there is one."""
    if c in stated:
        return stated[c]
    value = last.get(c) or Real.of(0)
    if not any(other.name == c.name and other.order > c.order for other in stated):
        return value
    rate, unknown = _from_derivatives(c.derivative, stated, start, last, region), symbol(f"{c} to be found")
    try:
        return solve_odes({unknown.as_symbol(): (rate, value)}, start, region)[unknown.as_symbol()]
    except NoClosedForm:
        raise Undecided(f"{c} is left out, and {c.derivative} could not be integrated: state {c}") from None


def _first_failure(
    condition: Condition, start: Real, end: Real | None, region: Region
) -> tuple[Real, bool] | None:
    """A time, and whether the failure is only just after it."""
    first, time, then = region.first_change(*condition, start, end)
    return (start, True) if not first else (time, then) if time else None


def _smooth(component: Component, function: Real, start: Real, end: Real | None, region: Region) -> Real:
    if not any(T in x.symbols for x, _ in function.analytic_where()):
        return function
    function = function.substitute({T: TIME}, region.extended(TIME, start, end).weak_sign)
    for condition in function.analytic_where():
        if T in condition[0].symbols and (failure := _first_failure(condition, start, end, region)):
            time, higher = failure[0], function
            for _ in range(0 if failure[1] else _DERIVATIVES_COMPARED):
                left, right = (limit(higher, T, time, side, region) for side in (-1, 1))
                if left is None or right is None or not region.equal(left, right):
                    raise Broken(
                        time, f"{component} is not smooth here: a joint is needed", {str(component): function}
                    )
                higher = derivative(higher)
            raise Undecided(f"cannot tell whether {component} is smooth at t = {time}")
    return function
