"""sympy's closed forms for differential equations. They are guesses: `odes.py` checks them."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from itertools import count
from math import prod
from typing import Any

import sympy

from semantics.errors import Undecided
from semantics.reals import polynomials as poly
from semantics.reals.functions import PI, Asin, Atan, Log, Wave, acos, asin, atan, cos, exp, log, sin
from semantics.reals.polynomials import Atom, Poly, Symbol
from semantics.reals.radicals import power, sqrt
from semantics.reals.real import Compound, Exp, Radical, Real, T, total
from semantics.reals.regions import Region

# Methods that end soon. The general ones, such as Lie groups, can run for hours.
_HINTS = ("separable", "1st_linear", "Bernoulli")
_MAX_CALLS = 1_000_000
_FUNCTIONS: dict[Any, Callable[[Real], Real]] = {
    sympy.exp: exp,
    sympy.log: log,
    sympy.sin: sin,
    sympy.cos: cos,
    sympy.asin: asin,
    sympy.acos: acos,
    sympy.atan: atan,
    sympy.tan: lambda x: sin(x) / cos(x),
    sympy.cot: lambda x: cos(x) / sin(x),
    sympy.sinh: lambda x: (exp(x) - exp(-x)) / 2,
    sympy.cosh: lambda x: (exp(x) + exp(-x)) / 2,
    sympy.coth: lambda x: (exp(x * 2) + 1) / (exp(x * 2) - 1),
    sympy.asinh: lambda x: log(x + sqrt(x * x + 1)),
    sympy.tanh: lambda x: (exp(x * 2) - 1) / (exp(x * 2) + 1),
}


class _Translation:
    """Whatever does not vary is hidden from sympy behind a symbol, unless it is rational."""

    def __init__(self, unknowns: list[Symbol]) -> None:
        self.time = sympy.Symbol("t", real=True)
        self.varying: dict[Atom, Any] = {
            u: sympy.Function(f"u{i}")(self.time) for i, u in enumerate(unknowns)
        }
        self.varying[T] = self.time
        self.hidden: dict[Any, Real] = {self.time: Real.of_atom(T)}

    def to_sympy(self, x: Real) -> Any:
        return self._polynomial(x.num) / self._polynomial(x.denominator.num)

    def constant(self, x: Real) -> Any:
        if (value := x.as_fraction()) is not None:
            return sympy.Rational(value.numerator, value.denominator)
        name = next((name for name, hidden in self.hidden.items() if hidden == x), None)
        name = sympy.Symbol(f"k{len(self.hidden)}", real=True) if name is None else name
        self.hidden[name] = x
        return name

    def _polynomial(self, p: Poly) -> Any:
        varying = frozenset(s for s in self.varying if isinstance(s, Symbol))
        return sympy.Add(
            *(
                self.constant(Real(coefficient))
                * sympy.Mul(
                    *(
                        self._atom(atom) ** sympy.Rational(e.numerator, e.denominator)
                        for atom, e in term.powers
                    )
                )
                for term, coefficient in poly.separate(p, varying).items()
            )
        )

    def _atom(self, atom: Atom) -> Any:
        if not isinstance(atom, Compound):
            return self.varying[atom]
        argument = self.to_sympy(atom.argument)
        if isinstance(atom, Wave):
            return sympy.sin(argument) if atom.is_sine else sympy.cos(argument)
        return (
            argument
            if isinstance(atom, Radical)
            else {Exp: sympy.exp, Log: sympy.log, Asin: sympy.asin, Atan: sympy.atan}[type(atom)](argument)
        )

    def to_real(self, e: Any) -> Real:
        if e.is_Rational:
            return Real.of(Fraction(int(e.p), int(e.q)))
        if e in self.hidden or e in (sympy.pi, sympy.E):
            return self.hidden[e] if e in self.hidden else PI if e == sympy.pi else exp(Real.of(1))
        if not (e.is_Add or e.is_Mul or e.is_Pow or e.func in _FUNCTIONS):
            raise Undecided("a closed form needs a function that HydLa lacks")
        parts = [self.to_real(argument) for argument in e.args]
        if e.is_Pow:
            exponent = parts[1].as_fraction()
            return exp(parts[1] * log(parts[0])) if exponent is None else power(parts[0], exponent)
        return (
            total(iter(parts))
            if e.is_Add
            else prod(parts, start=Real.of(1))
            if e.is_Mul
            else _FUNCTIONS[e.func](parts[0])
        )


def guesses(
    problem: Mapping[Symbol, tuple[Real, Real]], start: Real, region: Region
) -> Iterator[dict[Symbol, Real]]:
    """For a system that can be solved one unknown at a time."""
    if not problem:
        yield {}
        return
    initial = {u: value for u, (_, value) in problem.items()}
    try:
        if all(slope.substitute(initial).is_zero_form for slope, _ in problem.values()):
            yield initial
    except Undecided:
        pass
    first = next((u for u, (slope, _) in problem.items() if slope.symbols & problem.keys() <= {u}), None)
    if first is None:
        return
    for function in _scalar(first, *problem[first], start):
        try:
            rest = {
                u: (slope.substitute({first: function}), x)
                for u, (slope, x) in problem.items()
                if u is not first
            }
        except Undecided:
            continue
        yield from ({first: function, **others} for others in guesses(rest, start, region))


class _OutOfCalls(BaseException):
    """Not an `Exception`, for sympy catches those and goes on."""


def _briefly(method: Callable[[], list[Any]]) -> list[Any]:
    """sympy has no bounds of its own. Counting calls, unlike a clock, ends it alike on any machine."""
    calls = count()

    def tracer(*_: object) -> None:
        if next(calls) > _MAX_CALLS:
            raise _OutOfCalls

    before = sys.gettrace()
    sys.settrace(tracer)
    try:
        return method()
    finally:
        sys.settrace(before)


def _scalar(u: Symbol, slope: Real, initial: Real, start: Real) -> Iterator[Real]:
    translation = _Translation([u])
    t, f, right = translation.time, translation.varying[u], translation.to_sympy(slope)
    t0, x0 = translation.constant(start), translation.constant(initial)

    def by_quadrature() -> list[Any]:
        integral = sympy.integrate(right, t)
        return [x0 + integral - integral.subs(t, t0)]

    def by_separation() -> list[Any]:
        # With the constant fixed first, no logarithm of a negative number is left over.
        y = sympy.Dummy("y")
        parts = sympy.separatevars(right.subs(f, y), [t, y], dict=True)
        own, other = sympy.integrate(1 / parts[y], y), sympy.integrate(parts[t] * parts["coeff"], t)
        return list(sympy.solve(own - own.subs(y, x0) - other + other.subs(t, t0), y, check=False))

    def by_hint(hint: str) -> list[Any]:
        found = sympy.dsolve(sympy.Eq(f.diff(t), right), f, hint=hint)
        general = [s.rhs for s in (found if isinstance(found, list) else [found]) if s.lhs == f]
        c = sympy.Symbol("C1")
        return [g.subs(c, value) for g in general for value in sympy.solve(g.subs(t, t0) - x0, c)]

    methods: list[Callable[[], list[Any]]] = [by_quadrature]
    if u in slope.symbols:
        methods = [by_separation, *(partial(by_hint, hint) for hint in _HINTS)]
    for method in methods:
        try:
            candidates = _briefly(method)
        except _OutOfCalls:
            return
        except Exception:  # sympy gives up with errors of many kinds
            continue
        for candidate in candidates:
            try:
                yield translation.to_real(candidate)
            except Undecided:
                continue
