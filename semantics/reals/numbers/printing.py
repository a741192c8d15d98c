"""Reals as terms of HydLa, which evaluate back to the same values."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import prod

from semantics.memo import memo
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.algebraic import Root, X
from semantics.reals.numbers.elementary import Asin, Atan, Exp, Log, Pi, Wave
from semantics.reals.numbers.polynomials import Atom, Exponent, Monomial, Poly, Rational, Symbol
from semantics.reals.numbers.radicals import Radical
from semantics.reals.numbers.real import Compound, Real, T
from semantics.syntax import ast
from semantics.syntax.ast import Term

_MAX_JOINED_POWER = 64
"""The highest power to which an argument is raised when logarithms are joined. Beyond it the argument gets
too long to read, and they stay apart.
"""
_SHORT_ARGUMENT = 100
"""A factor moves into a logarithm, as in log 4, only if the argument stays below this: two digits."""
_KINDS = (Pi, Radical, Root, Log, Asin, Atan, Symbol, Exp, Wave)


def to_term(x: Real) -> Term:
    if x.den is None:
        return _sum(x.num)
    scale = 1 / poly.content(x.den)
    top = poly.scale(x.num, scale)
    whole = poly.content(top).q
    return ast.Quotient(_sum(poly.scale(top, whole)), _sum(poly.scale(x.den, scale * whole)))


def spelled_size(x: Real) -> int:
    """About how many terms and factors `x` has as text, which shares nothing and can grow exponentially."""
    return sum(1 + sum(_size(a) for a, _ in term.powers) for p in (x.num, x.den or {}) for term in p)


@cache
def _size(atom: Atom) -> int:
    inner = atom.function if isinstance(atom, Root) else atom.argument if isinstance(atom, Compound) else None
    return 1 + (spelled_size(inner) if inner else 0)


def _number(value: int | Fraction | Rational) -> Term:
    whole = ast.Number(Fraction(abs(int(value.numerator))))
    top = ast.Negation(whole) if value < 0 else whole
    return top if value.denominator == 1 else ast.Quotient(top, _number(value.denominator))


@memo()
def _atom_order(atom: Atom) -> tuple[bool, int, str]:
    """A key that orders factors as people write them: numbers, then parameters, then functions of time."""
    name = atom.name if isinstance(atom, Symbol) else str(atom.argument) if isinstance(atom, Compound) else ""
    kind = next(place for place, kind in enumerate(_KINDS) if isinstance(atom, kind))
    return bool(atom.symbols & {T, X}), kind, name + "~" * getattr(atom, "is_sine", 0)


def _term_order(term: Monomial) -> list[tuple[tuple[bool, int, str], Exponent]]:
    return sorted(((_atom_order(atom), exponent) for atom, exponent in term.powers), reverse=True)


def _sum(p: Poly) -> Term:
    rest, logarithms = _joined_logarithms(p)
    signed = [*((rest[term], term, ()) for term in sorted(rest, key=_term_order)), *logarithms]
    terms: list[Term] = []
    for coefficient, term, extra in signed:
        if coefficient < 0 and terms:
            terms.append(ast.Negation(_product(term, -coefficient, extra)))
        else:
            terms.append(_product(term, coefficient, extra))
    return _number(0) if not terms else terms[0] if len(terms) == 1 else ast.Sum(tuple(terms))


def _joined_logarithms(p: Poly) -> tuple[Poly, list[tuple[Fraction, Monomial, tuple[Term, ...]]]]:
    """The other terms of `p`, and its logarithms of rationals joined into one term, if that is short.

    2·log 2 is written log 4, and 20·log 2 + 10·log 5 - 10·log 19 as 10·log(20/19).
    """
    bases = {
        term: base
        for term in p
        if len(term.powers) == 1 and term.powers[0][1] == 1 and isinstance(atom := term.powers[0][0], Log)
        if (base := atom.argument.as_fraction())
    }
    if not bases:
        return p, []
    multiple = poly.fraction(poly.content({term: p[term] for term in bases}))
    if any(abs(poly.fraction(p[term]) / multiple) > _MAX_JOINED_POWER for term in bases):
        return p, []
    argument = prod(
        (base ** int(poly.fraction(p[term]) / multiple) for term, base in bases.items()), start=Fraction(1)
    )
    if argument < 1:
        argument, multiple = 1 / argument, -multiple
    n = abs(multiple.numerator)
    if argument.denominator == 1 and 0 < n < _SHORT_ARGUMENT.bit_length() and argument**n < _SHORT_ARGUMENT:
        argument, multiple = argument**n, multiple / n
    rest = {term: coefficient for term, coefficient in p.items() if term not in bases}
    return rest, [(multiple, poly.UNIT, (ast.Apply("log", (_number(argument),)),))]


def _product(term: Monomial, coefficient: Rational, extra: tuple[Term, ...]) -> Term:
    # √2·√3 is written √6, and exp(1)·exp(-t) as one exponential.
    radicands: dict[Exponent, int] = {}
    exponent_of_e = Real.of(0)
    others = []
    for atom, exponent in sorted(term.powers, key=lambda power: _atom_order(power[0])):
        if isinstance(atom, Radical) and (whole := atom.argument.as_fraction()):
            radicands[exponent] = radicands.get(exponent, 1) * whole.numerator
        elif isinstance(atom, Exp):
            exponent_of_e += atom.argument * exponent
        else:
            others.append(_raised(_base(atom), exponent))
    factors = [_raised(_number(whole), exponent) for exponent, whole in sorted(radicands.items())] + others
    if not exponent_of_e.is_zero_form:
        factors.append(ast.Apply("exp", (to_term(exponent_of_e),)))
    factors += extra
    if abs(coefficient.numerator) != 1 or not factors:
        factors.insert(0, _number(abs(coefficient.numerator)))
    if coefficient < 0:
        factors[0] = ast.Negation(factors[0])
    top = factors[0] if len(factors) == 1 else ast.Product(tuple(factors))
    return top if coefficient.denominator == 1 else ast.Quotient(top, _number(coefficient.denominator))


def _raised(base: Term, exponent: Exponent) -> Term:
    if exponent == Fraction(1, 2):
        return ast.Apply("sqrt", (base,))
    return base if exponent == 1 else ast.Power(base, _number(exponent))


@memo()
def _base(atom: Atom) -> Term:
    if isinstance(atom, Symbol):
        if atom in (T, X):
            return ast.Time()
        return ast.Parameter(atom.name) if "[" in atom.name else ast.Variable(ast.Component(atom.name))
    if isinstance(atom, Pi):
        return ast.Constant("Pi")
    if isinstance(atom, Root):
        low, high = _number(atom.low), _number(atom.high)
        return ast.Apply("root", (to_term(atom.function), low, high))
    assert isinstance(atom, Compound)
    if isinstance(atom, Radical):
        return to_term(atom.argument)
    name = ("sin" if atom.is_sine else "cos") if isinstance(atom, Wave) else type(atom).__name__.lower()
    return ast.Apply(name, (to_term(atom.argument),))
