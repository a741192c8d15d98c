"""The roots, just after an instant, of an equation that is not linear in its one component."""

from __future__ import annotations

from semantics.errors import Undecided
from semantics.operational.instant import Instant
from semantics.operational.unknowns import put_in, unknown, unknowns_in
from semantics.reals import NONNEGATIVE, ZERO, Real, sqrt, without_kinks
from semantics.syntax.ast import Component


class Unsolved(Undecided):
    """An equation gives no rule for a variable, though another method might solve it."""


def roots(x: Real, component: Component, instant: Instant) -> list[Real] | None:
    """The functions for the component that make `x` zero. None if `x` is of no form that is solved here:
    quadratic, once the sign within one `abs` is known.
    """
    kinks: set[Real] = set()

    def on_side(side: int) -> Real:
        def sign(argument: Real) -> int | None:
            kinks.update([argument] * bool(unknowns_in(argument)))
            return side if argument in kinks else None

        return without_kinks(x, sign)

    found: list[Real] = []
    for side in (1, -1):
        own = _of_polynomial(on_side(side), component, instant)
        if own is None or len(kinks) > 1:
            return None
        found += [
            root
            for root in own
            if all(instant.holds_after(put_in(kink, {component: root}) * side, NONNEGATIVE) for kink in kinks)
        ]
    return list(dict.fromkeys(found))


def _of_polynomial(x: Real, component: Component, instant: Instant) -> list[Real] | None:
    coefficients = x.numerator.coefficients(unknown(component).as_symbol())
    if not coefficients or len(coefficients) not in (2, 3) or instant.holds_after(coefficients[-1], ZERO):
        return None
    if len(coefficients) == 2:
        return [-coefficients[0] / coefficients[1]]
    c, b, a = coefficients
    discriminant = b * b - a * c * 4
    if not instant.holds_after(discriminant, NONNEGATIVE):
        return []
    reach = sqrt(discriminant, lambda y: 1 if instant.holds_after(y, NONNEGATIVE) else -1)
    return [(side - b) / (a * 2) for side in (reach, -reach)]
