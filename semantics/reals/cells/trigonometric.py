"""Functions of sines and cosines: their periods, and the zeros of trigonometric polynomials."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count
from typing import TYPE_CHECKING

from semantics.errors import Undecided
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.balls import bounds, enclose
from semantics.reals.numbers.elementary import PI, Wave, acos
from semantics.reals.numbers.polynomials import Atom, Symbol
from semantics.reals.numbers.radicals import sqrt
from semantics.reals.numbers.real import Compound, Real, total

if TYPE_CHECKING:
    from semantics.reals.cells.sign_charts import Axis

_MAX_DEGREE = 32
"""The degree of a trigonometric polynomial that is solved through the exact roots of a polynomial of up to
twice the degree. Their cost grows steeply, and the value is a judgement. A higher degree goes on to
bisection, and no period is found for it.
"""
_MAX_PERIODS = 400
"""Periods whose zeros are listed on an axis that may have no end. The list would never stop, so the value
trades reach against the time to give up. After them the chart is undecided.
"""


def has_waves(f: Real) -> bool:
    """Whether a sine or cosine of something with symbols occurs in `f`, at any depth."""
    return any(isinstance(atom, Wave) and atom.symbols for atom in f.nested_atoms)


def common_period(functions: Iterable[Real], s: Symbol) -> Real | None:
    """A constant period that all the functions have, if they plainly have one and are not all constant."""
    angle = common_angle({atom for f in functions for atom in f.atoms if s in atom.symbols}, s)
    if angle is None or angle.symbols != s.symbols:
        return None
    speed = angle.derivative(s)
    return PI * 2 / sqrt(speed * speed)


def period(f: Real, s: Symbol) -> Real | None:
    """A period of the sign of `f`, if `s` occurs in its factors only through waves that have one."""
    if not has_waves(f):
        return None
    return common_period((x for factor, _ in f.factors()[1] for x in _innermost(factor, s)), s)


def _innermost(f: Real, s: Symbol) -> Iterator[Real]:
    """The atoms through which `f` depends on `s`: `s` itself, and waves of its multiples."""
    for atom in f.atoms:
        if atom is s or (isinstance(atom, Wave) and atom.unit.rate(s)):
            yield Real.of_atom(atom)
        elif isinstance(atom, Compound) and s in atom.symbols:
            yield from _innermost(atom.argument, s)


def common_angle(atoms: set[Atom], s: Symbol) -> Real | None:
    """An angle, proportional to `s`, such that all the atoms are waves of its whole multiples, or None."""
    waves = [atom for atom in atoms if isinstance(atom, Wave)]
    if not waves or len(waves) < len(atoms) or any(wave.unit != waves[0].unit for wave in waves):
        return None
    step = poly.common_step(wave.multiple for wave in waves)
    if max(wave.multiple for wave in waves) / step > _MAX_DEGREE or not waves[0].unit.rate(s):
        return None
    return waves[0].unit * step


def trigonometric_zeros(f: Real, angle: Real, speed: Real, axis: Axis) -> Iterator[Real] | None:
    """The zeros along the axis, in order, of a trigonometric polynomial. None if it is zero all along.

    `speed` is the derivative of the angle, and is not zero. With u the cosine of the angle, `f` is
    P(u) + sine·Q(u), whose zeros are among those of the polynomial P² - (1 - u²)·Q².
    """
    direction = axis.region.sign(speed)
    inner = axis.inner(Real.of(-1), Real.of(1))
    u = Real.of_atom(inner.symbol)
    even, odd = _chebyshev(f, angle, u, axis.symbol)
    odd *= direction
    mixed = not (odd.is_zero_form or even.is_zero_form)
    norm = even * even - (1 - u * u) * odd * odd if mixed else even + odd
    parts = list(inner.chart(norm))
    if parts[0].sign == 0:
        return None
    below, above = [], []
    for cosine in (part.end for part in parts if part.end is not None):
        side = -inner.at(even, cosine) * inner.at(odd, cosine)
        below += [-acos(cosine)] if side <= 0 else []
        above += [acos(cosine)] if side >= 0 else []
    at_zero, at_pi = (inner.at(even, Real.of(cosine)) == 0 for cosine in (1, -1))
    angles = [*below, *[Real.of(0)] * at_zero, *reversed(above), *[PI] * at_pi]
    return axis.within(_repeating(angles, speed * direction, axis))


def _chebyshev(f: Real, angle: Real, u: Real, s: Symbol) -> tuple[Real, Real]:
    """P(u) and Q(u) with f = P(u) + sin(angle)·Q(u) for u = cos(angle), by Chebyshev's polynomials."""
    cosines, sines = [Real.of(1), u], [Real.of(0), Real.of(1)]
    halves: tuple[list[Real], list[Real]] = [], []
    for term, coefficient in poly.separate(f.num, s.symbols).items():
        wave = term.powers[0][0] if term.powers else None
        n = int((wave.argument / angle).as_fraction() or 0) if isinstance(wave, Wave) else 0
        while len(cosines) <= n:
            cosines.append(u * cosines[-1] * 2 - cosines[-2])
            sines.append(u * sines[-1] * 2 - sines[-2])
        is_sine = isinstance(wave, Wave) and wave.is_sine
        halves[is_sine].append(Real(coefficient) * (sines if is_sine else cosines)[n])
    return total(iter(halves[0])), total(iter(halves[1]))


def _repeating(angles: list[Real], speed: Real, axis: Axis) -> Iterator[Real]:
    """The points, in order and from before the start of the axis on, at which `speed` times the symbol is one
    of the `angles`, modulo 2π. Those increase within (-π, π], and `speed` is positive.
    """
    if not angles:
        return
    assert axis.low is not None
    turns = axis.low * speed / (PI * 2)
    if not turns.symbols:
        first = turns.floor_estimate() - 1
    elif (ball := enclose(turns, box=axis.region.box)).is_finite():
        first = int(bounds(ball)[0].floor())
    else:
        raise Undecided("cannot count the periods before a start that has no bound")
    for number, turn in enumerate(count(first)):
        if number > _MAX_PERIODS and (axis.high is None or axis.high.symbols or speed.symbols):
            raise Undecided("a comparison changes its truth value without end")
        for angle in angles:
            yield (angle + PI * (2 * turn)) / speed
