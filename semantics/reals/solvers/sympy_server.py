"""sympy's solvers of one differential equation, as a program that `sympy_odes.py` starts and talks to.

How much work sympy needs depends on its caches, on its random numbers and on the hashes of strings. Only a
new process can fix all three, so that earlier questions cannot move the place where a bound ends that work.

Expressions travel as nested tuples: `("Rational", p, q)`, `("Symbol", name)`, `("unknown",)`, or the name of
one of sympy's functions or constants and then its arguments. No text is parsed.
"""

from __future__ import annotations

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import FrameType
from typing import Any

import sympy

Expression = tuple[Any, ...]

_TIME = sympy.Symbol("t", real=True)
_UNKNOWN = sympy.Function("u0")(_TIME)


def _decoded(e: Expression) -> Any:
    head, *arguments = e
    if head == "Rational":
        return sympy.Rational(*arguments)
    if head == "Symbol":
        return sympy.Symbol(*arguments, real=True)
    return _UNKNOWN if head == "unknown" else getattr(sympy, head)(*map(_decoded, arguments))


def _encoded(e: Any) -> Expression:
    if e.is_Rational:
        return "Rational", int(e.p), int(e.q)
    return ("Symbol", e.name) if e.is_Symbol else (type(e).__name__, *map(_encoded, e.args))


def _by_quadrature(slope: Any, start: Any, initial: Any) -> list[Any]:
    integral = sympy.integrate(slope, _TIME)
    return [initial + integral - integral.subs(_TIME, start)]


def _by_separation(slope: Any, start: Any, initial: Any) -> list[Any]:
    # With the constant fixed first, no logarithm of a negative number is left over.
    t, y = _TIME, sympy.Dummy("y")
    parts = sympy.separatevars(slope.subs(_UNKNOWN, y), [t, y], dict=True)
    own, other = sympy.integrate(1 / parts[y], y), sympy.integrate(parts[t] * parts["coeff"], t)
    return list(sympy.solve(own - own.subs(y, initial) - other + other.subs(t, start), y, check=False))


def _by_hint(hint: str, slope: Any, start: Any, initial: Any) -> list[Any]:
    found = sympy.dsolve(sympy.Eq(_UNKNOWN.diff(_TIME), slope), _UNKNOWN, hint=hint)
    general = [s.rhs for s in (found if isinstance(found, list) else [found]) if s.lhs == _UNKNOWN]
    c = sympy.Symbol("C1")
    return [g.subs(c, value) for g in general for value in sympy.solve(g.subs(_TIME, start) - initial, c)]


class _OutOfCalls(BaseException):
    """Not an `Exception`, for sympy catches those and goes on."""


def _bounded(method: Callable[[], list[Any]], calls: int) -> list[Any]:
    """The result of `method`, or `_OutOfCalls` after so many calls of Python functions: sympy has no bounds
    of its own. Calls within an import are not counted, as they depend on what is cached on the disk.
    """
    importing = False

    def on_call(frame: FrameType, *_: object) -> Any:
        nonlocal calls, importing
        if importing:
            return None
        if frame.f_code.co_name == "_find_and_load":
            importing = True
            return until_imported
        if (calls := calls - 1) < 0:
            raise _OutOfCalls
        return None

    def until_imported(_frame: FrameType, event: str, _argument: object) -> Any:
        nonlocal importing
        importing = event != "return"
        return until_imported

    sys.settrace(on_call)
    try:
        return method()
    finally:
        sys.settrace(None)


def _solutions(method: str, calls: int, problem: tuple[Expression, ...]) -> list[Expression] | None:
    """One method's candidates for a slope, a start and an initial value. None if its calls run out."""
    own = {"quadrature": _by_quadrature, "separation": _by_separation}
    solve = own.get(method) or partial(_by_hint, method)
    try:
        return list(map(_encoded, _bounded(partial(solve, *map(_decoded, problem)), calls)))
    except _OutOfCalls:
        return None
    except Exception:  # sympy gives up with errors of many kinds
        return []


def _serve() -> None:
    sys.set_int_max_str_digits(0)
    sympy.core.random.seed(0)
    sympy.Dummy._base_dummy_index = 10**6  # It is drawn at random, and goes into hashes.
    requests, replies, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    with suppress(EOFError):
        while True:
            pickle.dump(_solutions(*pickle.load(requests)), replies)
            replies.flush()


if __name__ == "__main__":
    _serve()
