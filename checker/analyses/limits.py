"""How far a program is run: HyLaGI's `-p`, `-t` and `-e`, over the defaults of a `#hylagi` comment."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from semantics.errors import InputError, Problem
from semantics.model.program import Options, Program
from semantics.model.values import constant
from semantics.reals import POSITIVE, Real, Region
from semantics.syntax.ast import Number, Term
from semantics.syntax.parser import parse_term
from semantics.syntax.printer import show

DEFAULT_PHASES = 100
"""Where a run stops if no limit is given; the answer then says so. It trades the wait, as exact values grow
from event to event, against showing enough of a run: 50 events.
"""


@dataclass(frozen=True)
class Limits:
    """The limits that a user gives. None leaves the program's default.

    As in HyLaGI, -1 phases and the time `Infinity` lift a limit.
    """

    phases: int | None = None
    time: str | int | Fraction | None = None
    """A constant in HydLa's syntax, such as `5/2` or `2*Pi`."""
    epsilon: int | None = None
    first: bool = False
    """Follow only the first branch."""

    def options(self, program: Program) -> Options:
        """The limits in force, where None is no limit."""
        defaults = program.options
        return Options(
            _count(self.phases, defaults.phases),
            defaults.time if self.time is None else _time(_text(self.time)),
            _count(self.epsilon, defaults.epsilon),
        )

    def horizon(self, program: Program) -> Real | None:
        """The time limit in force."""
        term = self.options(program).time
        if term is None:
            return None
        value = constant(term)
        if value is None or not Region().holds(value, POSITIVE):
            hint = "write it as in `-t 5/2`"
            raise InputError(Problem("the time limit must be a positive constant", term.span, hint))
        return value


def _count(given: int | None, default: int | None) -> int | None:
    if given is None:
        return default
    return given if given >= 0 else None


def _text(time: str | int | Fraction) -> str:
    # `str` refuses long integers.
    return show(Number(Fraction(time))) if isinstance(time, int | Fraction) else str(time)


def _time(text: str) -> Term | None:
    return None if text in ("Infinity", "inf") else parse_term(text, "-t")
