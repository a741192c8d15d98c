"""Cutting an axis where a function is not analytic.

A function is continuous wherever its form is defined. It is analytic there too, except where a radicand is
zero or the argument of an arcsine is 1 or -1. Its derivatives need not show such a kink: as a form, the
second derivative of `abs(t)` is 0. So whatever argues from derivatives has to stay between two kinks.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from semantics.errors import Undecided
from semantics.reals.cells.limits import limit
from semantics.reals.numbers.balls import enclose
from semantics.reals.numbers.elementary import PI, Asin, angle_of_sine
from semantics.reals.numbers.radicals import HALF, Radical, power
from semantics.reals.numbers.real import Real

if TYPE_CHECKING:
    from semantics.reals.cells.sign_charts import Axis

_MAX_HALF_TURNS = 400
"""How many multiples of π the parameters may move an angle either way. Each is one more case of the region,
so the value trades reach against time. Beyond it the chart is undecided.
"""

Branch = tuple[Real, "Axis"]
"""A form that has the function's values on a part of an axis, and that part."""


def innermost_kinked(f: Real, axis: Axis) -> Radical | Asin | None:
    """An atom that may have a kink along the axis, though its argument has none. None if `f` is analytic."""
    atoms = (a for a in f.nested_atoms if isinstance(a, Radical | Asin) and axis.symbol in a.symbols)
    return min((a for a in atoms if a not in axis.analytic), key=lambda atom: atom.rank, default=None)


def branches(f: Real, atom: Radical | Asin, axis: Axis) -> Iterator[Branch]:
    """The parts of the axis between the kinks of one atom, in order. The last ends where the axis does."""
    if isinstance(atom, Asin) and (angle := angle_of_sine(atom.argument)) is not None:
        yield from _half_turns(f, atom, angle, axis)
        return
    low = axis.low
    for part in axis.chart(atom.analytic_where()):
        own = replace(axis, low=low, high=part.end or axis.high, analytic=axis.analytic | {atom})
        yield (_off_the_edge if part.sign else _on_the_edge)(f, atom, own), own
        low = part.end


def _on_the_edge(f: Real, atom: Radical | Asin, axis: Axis) -> Real:
    """`f` where the atom stays at the edge of its domain, and so is constant."""
    value = Real.of(0) if isinstance(atom, Radical) else PI * axis.beside(atom.argument, axis.low, 1) / 2
    return f.replace_atom(atom, value)


def _off_the_edge(f: Real, atom: Radical | Asin, axis: Axis) -> Real:
    """`f` with the squares taken out of a radicand that is positive: its factors keep their signs."""
    if isinstance(atom, Asin):
        return f

    def side(x: Real) -> int | None:
        try:
            return axis.beside(x, axis.low, 1)
        except Undecided:
            return None

    return f.replace_powers(atom, lambda exponent: power(atom.argument, Fraction(exponent), side))


def _half_turns(f: Real, atom: Asin, angle: Real, axis: Axis) -> Iterator[Branch]:
    """The branches of `f` at asin(sin(angle)), which is ±(angle - nπ) while the angle is within π/2 of nπ."""
    n = _nearest_half_turn(angle, axis)
    while True:
        while axis.beside(angle - PI * (n + HALF), axis.low, 1) > 0:
            n += 1
        while axis.beside(angle - PI * (n - HALF), axis.low, 1) < 0:
            n -= 1
        end = None
        for edge in (n - HALF, n + HALF):
            end = next(replace(axis, high=end or axis.high).chart(angle - PI * edge)).end or end
        value = (angle - PI * n) * (-1 if n % 2 else 1)
        yield f.replace_atom(atom, value), replace(axis, high=end or axis.high)
        if end is None:
            return
        axis = replace(axis, low=end)


def _nearest_half_turn(angle: Real, axis: Axis) -> int:
    """An integer near angle/π at the start of the axis, for one value of the parameters."""
    region = axis.region
    start = axis.low and limit(angle, axis.symbol, axis.low, 1, region)
    if start is None or (start.symbols and not enclose(start / PI, box=region.box).rad() < _MAX_HALF_TURNS):
        raise Undecided("cannot count the kinks of an arcsine from a start that has no bound")
    return (start.substitute(region.sample()) / PI).floor_estimate()
