"""sympy's closed forms for differential equations. They are guesses: `odes.py` checks them."""

from __future__ import annotations

import atexit
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from math import prod
from pathlib import Path
from typing import TYPE_CHECKING

from semantics.errors import Undecided
from semantics.memo import on_new_question
from semantics.reals.cells.regions import Region
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.elementary import PI, Wave, acos, asin, atan, cos, exp, log, sin
from semantics.reals.numbers.polynomials import Atom, Poly, Symbol
from semantics.reals.numbers.radicals import Radical, power, sqrt
from semantics.reals.numbers.real import TIME, Compound, Real, T, total

if TYPE_CHECKING:
    from semantics.reals.solvers.sympy_server import Expression

# Methods that end soon. The general ones, such as Lie groups, can run for hours.
_METHODS = ("separation", "separable", "1st_linear", "Bernoulli")
_MAX_CALLS = 1_000_000
"""Calls of Python functions that one of sympy's methods may make: a second or two. After that there is no
further guess for the equation, and what needs its solution is undecided.
"""
_FUNCTIONS: dict[str, Callable[[Real], Real]] = {
    "exp": exp,
    "log": log,
    "sin": sin,
    "cos": cos,
    "asin": asin,
    "acos": acos,
    "atan": atan,
    "tan": lambda x: sin(x) / cos(x),
    "cot": lambda x: cos(x) / sin(x),
    "sinh": lambda x: (exp(x) - exp(-x)) / 2,
    "cosh": lambda x: (exp(x) + exp(-x)) / 2,
    "coth": lambda x: (exp(x * 2) + 1) / (exp(x * 2) - 1),
    "asinh": lambda x: log(x + sqrt(x * x + 1)),
    "tanh": lambda x: (exp(x * 2) - 1) / (exp(x * 2) + 1),
}


class _Translation:
    """Turns reals into sympy's expressions and back. Constants that are not rational become symbols."""

    def __init__(self, unknown: Symbol) -> None:
        self.varying = frozenset([unknown, T])
        self.names = {TIME: "t"}

    def expression(self, x: Real) -> Expression:
        below = "Pow", self._polynomial(x.denominator.num), _rational(-1)
        return "Mul", self._polynomial(x.num), below

    def constant(self, x: Real) -> Expression:
        if (value := x.as_fraction()) is not None:
            return _rational(value)
        return "Symbol", self.names.setdefault(x, f"k{len(self.names)}")

    def _polynomial(self, p: Poly) -> Expression:
        return "Add", *(
            ("Mul", self.constant(Real(c)), *(("Pow", self._atom(a), _rational(e)) for a, e in term.powers))
            for term, c in poly.separate(p, self.varying).items()
        )

    def _atom(self, atom: Atom) -> Expression:
        if not isinstance(atom, Compound):
            return ("Symbol", "t") if atom is T else ("unknown",)
        argument = self.expression(atom.argument)
        if isinstance(atom, Wave):
            return "sin" if atom.is_sine else "cos", argument
        return argument if isinstance(atom, Radical) else (type(atom).__name__.lower(), argument)

    def real(self, e: Expression) -> Real:
        head, *arguments = e
        if head == "Rational":
            return Real.of(Fraction(*arguments))
        if head in ("Pi", "Exp1"):
            return PI if head == "Pi" else exp(Real.of(1))
        if hidden := [x for x, name in self.names.items() if e == ("Symbol", name)]:
            return hidden[0]
        if head not in ("Add", "Mul", "Pow", *_FUNCTIONS):
            raise Undecided("a closed form needs a function that HydLa lacks")
        parts = [self.real(argument) for argument in arguments]
        if head == "Pow":
            exponent = parts[1].as_fraction()
            return exp(parts[1] * log(parts[0])) if exponent is None else power(parts[0], exponent)
        if head in _FUNCTIONS:
            return _FUNCTIONS[head](parts[0])
        return total(iter(parts)) if head == "Add" else prod(parts, start=Real.of(1))


def _rational(value: int | Fraction) -> Expression:
    return "Rational", value.numerator, value.denominator


def guesses(
    problem: Mapping[Symbol, tuple[Real, Real]], start: Real, region: Region
) -> Iterator[dict[Symbol, Real]]:
    """Candidates for the solution of an initial value problem: a rest at its initial values, and what sympy
    finds by solving for one unknown at a time.
    """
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


def _scalar(u: Symbol, slope: Real, initial: Real, start: Real) -> Iterator[Real]:
    """sympy's candidates for the solution of u' = slope, in which no other unknown occurs."""
    translation = _Translation(u)
    problem = translation.expression(slope), translation.constant(start), translation.constant(initial)
    for method in _METHODS if u in slope.symbols else ["quadrature"]:
        if (candidates := _SYMPY.solutions(method, problem)) is None:
            return
        for candidate in candidates:
            try:
                yield translation.real(candidate)
            except Undecided:
                continue


class _Server:
    """The process of `sympy_server.py`. Each question that needs one gets a new one."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        on_new_question(self._stop)
        atexit.register(self._stop)

    def solutions(self, method: str, problem: tuple[Expression, ...]) -> list[Expression] | None:
        """One method's candidates for a slope, a start and an initial value. None if its calls run out."""
        try:
            process = self._process = self._process or self._started()
            assert process.stdin and process.stdout
            pickle.dump((method, _MAX_CALLS, problem), process.stdin)
            process.stdin.flush()
            found: list[Expression] | None = pickle.load(process.stdout)
        except BaseException as error:
            # After an interrupt its reply would be taken for that to the next request.
            self._stop()
            if isinstance(error, OSError | EOFError | pickle.UnpicklingError):
                raise Undecided(f"the process for sympy has failed ({error})") from None
            raise
        return found

    @staticmethod
    def _started() -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("sympy_server.py")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONHASHSEED": "0", "PYTHONPATH": os.pathsep.join(sys.path)},
        )

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()


_SYMPY = _Server()
