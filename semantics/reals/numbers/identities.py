"""Zeros that the normal form hides. Balls only suggest an identity: it is used once it has been proved."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from flint import fmpq, fmpz_mat

from semantics.errors import Undecided
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.algebraic import UNKNOWN, Root, isolated_root, proportional
from semantics.reals.numbers.balls import enclose, exact
from semantics.reals.numbers.elementary import (
    PI,
    Asin,
    Atan,
    Exp,
    Log,
    Pi,
    Wave,
    cos,
    cos_pi,
    exp,
    of_multiple,
    sin,
)
from semantics.reals.numbers.polynomials import Atom
from semantics.reals.numbers.radicals import HALF, sqrt
from semantics.reals.numbers.real import Compound, Real, total
from semantics.reals.numbers.signs import sign

_MAX_COEFFICIENT = 64
"""The largest coefficient in an integer relation between logarithms or angles, and the largest multiple of an
angle. The proof raises to such powers, so the bound trades its cost against the identities that are found.
Past this bound or the next two, no identity applies, and a hidden zero stays undecided.
"""
_MAX_PARTS_OF_AN_ANGLE = 12
"""The largest n for which the cosine of asin(u)/n or atan(u)/n becomes a root of a polynomial, of degree n.
Viète's roots of a cubic need 3.
"""
_MAX_PARTS_OF_PI = 360
"""The largest n for which waves of kπ/n are made algebraic. It admits whole and half degrees."""
_BITS = 512
"""Bits to which a relation must hold before its proof is tried. Chance relations with coefficients this small
would need dozens of numbers, and one would cost only time.
"""


def sign_by_identity(x: Real) -> int | None:
    """The sign of a real without symbols, once an identity removes an atom. None if none applies."""
    atoms = sorted(x.nested_atoms, key=lambda atom: atom.rank)
    if any(_is_defining_equation(x, a) for a in atoms if isinstance(a, Root) and a.coefficients is None):
        return 0
    for index, atom in enumerate(atoms):
        if (same := _by_relation(atom, atoms[:index]) or _as_algebraic(atom)) is not None:
            return sign(x.replace_atom(atom, same))
    return None


def _is_defining_equation(x: Real, root: Root) -> bool:
    """Whether x has, as a factor, the function that this root is a zero of."""
    factors = x.replace_atom(root, UNKNOWN).numerator.factors()[1]
    return any(proportional(factor, root.function) for factor, _ in factors)


def _by_relation(atom: Atom, earlier: list[Atom]) -> Real | None:
    """A logarithm or an inverse trigonometric atom, as a proved rational combination of `earlier` ones, of π,
    and of the arguments of the exponentials or waves in them. None if none is found.
    """
    is_zero: Callable[[Real], bool]
    if isinstance(atom, Log):
        kin: list[Compound] = [a for a in earlier if isinstance(a, Log)]
        inverted = [a.argument for a in _inside([*kin, atom]) if isinstance(a, Exp)]
        is_zero = _logarithms_cancel
    elif isinstance(atom, Asin | Atan):
        kin = [a for a in earlier if isinstance(a, Asin | Atan)]
        inverted = [PI, *(a.unit for a in _inside([*kin, atom]) if isinstance(a, Wave))]
        is_zero = _angles_cancel
    else:
        return None
    own = Real.of_atom(atom)
    others = list(dict.fromkeys([*map(Real.of_atom, kin), *inverted]))
    for first, *rest in _likely_relations([own, *others]) if others else ():
        combination = total(y * k for y, k in zip(others, rest, strict=True))
        try:
            if first and is_zero(own * first + combination):
                return combination / -first
        except Undecided:
            continue
    return None


def _inside(atoms: list[Compound]) -> list[Atom]:
    return sorted({inner for atom in atoms for inner in atom.argument.nested_atoms}, key=lambda a: a.rank)


def _logarithms_cancel(x: Real) -> bool:
    return sign(exp(x) - 1) == 0


def _angles_cancel(x: Real) -> bool:
    """Whether a sum of angles is zero: its sine is, and it is too small to be another multiple of π."""
    return bool(abs(enclose(x, _BITS)) < 1) and sign(sin(x)) == 0


def _likely_relations(values: list[Real]) -> Iterator[list[int]]:
    """Small integers that bring a combination of the values very near to zero, by lattice reduction."""
    balls = [enclose(value, 2 * _BITS) for value in values]
    if not all(ball.is_finite() for ball in balls):
        return
    rows = [
        [int(i == j) for j in range(len(balls))] + [(exact(ball) * fmpq(2) ** _BITS).floor()]
        for i, ball in enumerate(balls)
    ]
    for *coefficients, residue in fmpz_mat(rows).lll().tolist():
        if max(map(abs, coefficients)) <= _MAX_COEFFICIENT and abs(residue) <= _MAX_COEFFICIENT * len(rows):
            yield [int(c) for c in coefficients]


def _as_algebraic(atom: Atom) -> Real | None:
    """A wave of a rational multiple of π, of an arcsine or of an arctangent, as an algebraic expression. None
    for any other atom.
    """
    if not isinstance(atom, Wave) or len(inner := atom.unit.atoms) != 1:
        return None
    (angle,), parts = inner, atom.multiple.denominator
    if atom.unit != Real.of_atom(angle) or atom.multiple > _MAX_COEFFICIENT:
        return None
    if isinstance(angle, Pi) and parts <= _MAX_PARTS_OF_PI:
        return cos_pi(HALF - atom.multiple if atom.is_sine else atom.multiple)
    if not isinstance(angle, Asin | Atan) or parts > _MAX_PARTS_OF_AN_ANGLE:
        return None
    if parts <= 2:
        return sin(atom.argument) if atom.is_sine else cos(atom.argument)
    # The angle is at most π/2 in size, and Chebyshev's polynomial increases from cos(π/parts) on.
    before, chebyshev = Real.of(1), UNKNOWN
    for _ in range(parts - 1):
        before, chebyshev = chebyshev, UNKNOWN * chebyshev * 2 - before
    c = isolated_root(chebyshev - cos(atom.unit), 1 - fmpq(2, parts * parts), poly.ONE * 2)
    return of_multiple((c, sqrt(1 - c * c) * sign(angle.argument)), atom.multiple.numerator)[atom.is_sine]
