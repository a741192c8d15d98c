"""The rules that make a candidate a trajectory, as in `Trusted/Trajectories.v`.

| Rule | Here | In Coq |
|---|---|---|
| Time starts at 0 and increases | `check_times` | `within_span` |
| On a piece each component is smooth, and x' is the derivative of x | `completed_functions` | `smooth_at` |
| The limits at a joint are those of the pieces beside it | `around_joint` | `state_at` |
| At a joint x' is ⊥ exactly if x is not continuous | `derivative_fault` | `derivative_rule` |

Coq's `settles`, that truth changes finitely often in a bounded span, is shown by `stretches.cut` ending.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from semantics.declarative.check.faults import values_around
from semantics.declarative.definition.state import State, ValueAndLimits
from semantics.declarative.definition.verdict import Clause, Fault
from semantics.errors import Undecided
from semantics.memo import memo
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece
from semantics.model.values import Value
from semantics.reals import TIME, ZERO, Condition, Real, Region, T, limit, symbol
from semantics.reals.solvers.odes import NoClosedForm, solve_odes
from semantics.syntax.ast import Component

Functions = Mapping[Component, Real]
"""The components on a piece, as functions of `TIME`."""
_DERIVATIVES_COMPARED = 8
"""Orders, from 0 up, in which a jump is looked for where a function may not be analytic.

A jump is a fault. Finding none proves nothing, so the answer is then `undecided`: a higher value only rejects
more functions, such as `abs(t - 1)^9`, at the price of larger derivatives.
"""
_MAX_POINTS_IN_DOUBT = 3
"""Points at which one radical is searched for such a jump. Kinks may cancel at one and not at the next, and
waves have them without end. If none has a jump, the answer is `undecided`."""


class Broken(Exception):
    """The candidate breaks a rule of trajectories. `fault` says which, and where."""

    def __init__(
        self, time: Real, message: str, values: Mapping[str, Value], just_after: bool = False
    ) -> None:
        self.fault = Fault(Clause.TRAJECTORY, time, just_after, message, values=values)


@memo(1 << 12)
def derivative(function: Real) -> Real:
    return function.derivative(T)


def check_times(
    joint: Joint, piece: Piece | None, expected: Real | None, first: bool, region: Region
) -> None:
    """Raises `Broken` unless the joint is at the time `expected`, and its piece ends after that."""
    time = joint.time
    if expected is None:
        raise Broken(time, "a joint follows a piece that has no end", {})
    if not region.equal(time, expected):
        message = "the first joint is not at 0" if first else "a piece ends here, but not at the next joint"
        raise Broken(expected, message, {"the joint's time": time})
    if piece and piece.end and not region.less(time, piece.end):
        raise Broken(time, "times do not increase", {"the piece's end": piece.end})


def derivative_fault(state: State) -> Fault | None:
    """A fault if some derivative at a joint is ⊥ though its primitive is continuous, or the reverse."""
    if not (misplaced := state.misplaced_bottoms()):
        return None
    c = misplaced[0]
    wording = "is ⊥, but {} is" if state[c].value is None else "is real, but {} is not"
    message = f"{c} {wording.format(c.primitive)} continuous here"
    values = {str(c): state[c].value, **values_around(state, c.primitive)}
    return Fault(Clause.TRAJECTORY, state.time, False, message, values=values)


def around_joint(
    program: Program,
    before: Functions,
    joint: Joint,
    piece: Piece | None,
    present: Iterable[Component],
    region: Region,
) -> tuple[Functions, dict[Component, ValueAndLimits]]:
    """The functions of the piece after a joint, and both limits at the joint, with no values between them.

    `before` has the functions of the piece before. Raises `Broken` as `completed_functions` does.
    """
    lefts = {c: limit(function, T, joint.time, -1, region) for c, function in before.items()}
    at_joint = _components(program, [*before, *present])
    after: Functions = {}
    if piece is not None:
        last = {c: value for c, value in (*lefts.items(), *joint.values.items()) if value}
        on_piece = _components(program, [*at_joint, *piece.functions])
        after = completed_functions(piece, joint.time, on_piece, last, region)

    def right(c: Component) -> Value:
        function = after.get(c)
        # A function that is analytic everywhere, and the same on both sides, has the same limit on both.
        if function is not None and function == before.get(c) and not function.analytic_where():
            return lefts[c]
        return function and limit(function, T, joint.time, 1, region)

    return after, {c: ValueAndLimits(lefts.get(c), None, right(c)) for c in at_joint}


def _components(program: Program, mentioned: Iterable[Component]) -> list[Component]:
    """All components of the program's variables, and then of the copies that are mentioned."""
    copies = {c.name for c in mentioned} - program.orders.keys()
    return [*program.components, *(c for name in sorted(copies) for c in program.components_of(name))]


def completed_functions(
    piece: Piece,
    start: Real,
    components: Iterable[Component],
    last: Mapping[Component, Value],
    region: Region,
) -> dict[Component, Real]:
    """A function for each of the `components` on a piece: the stated one, or else the default.

    By default a derivative is that of its variable, and a variable goes on from its `last` value, or from 0.
    Raises `Broken` if a function is not real and smooth throughout, or a stated derivative is wrong.
    """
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
    """The default function of `c`: its last value, plus the integral of any derivative that is stated."""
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
    """The first time at which a condition fails and whether it fails only just after that; None if never."""
    first, time, then = region.first_change(*condition, start, end)
    return (start, True) if not first else (time, then) if time else None


def _smooth(component: Component, function: Real, start: Real, end: Real | None, region: Region) -> Real:
    """The function, simplified, if it is analytic on the piece. Otherwise raises `Broken` or `Undecided`."""
    if not any(T in x.symbols for x, _ in function.analytic_where()):
        return function
    function = function.substitute({T: TIME}, region.extended(TIME, start, end).weak_sign)
    doubt = None
    for condition in (c for c in function.analytic_where() if T in c[0].symbols):
        since = start
        for _ in range(_MAX_POINTS_IN_DOUBT):
            if not (failure := _first_failure(condition, since, end, region)):
                break
            since, just_after = failure
            doubt = doubt or since
            if just_after:
                break
            if _has_a_jump(function, since, region):
                message = f"{component} is not smooth here: a joint is needed"
                raise Broken(since, message, {str(component): function})
    if doubt:
        raise Undecided(f"cannot tell whether {component} is smooth at t = {doubt}")
    return function


def _has_a_jump(function: Real, time: Real, region: Region) -> bool:
    """Whether the function or one of its first derivatives is shown to jump."""
    for _ in range(_DERIVATIVES_COMPARED):
        left, right = (limit(function, T, time, side, region) for side in (-1, 1))
        if left is None or right is None or not region.equal(left, right):
            return True
        function = derivative(function)
    return False
