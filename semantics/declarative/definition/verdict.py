"""What the checker answers, as data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

from semantics.declarative.definition.state import ValueAndLimits
from semantics.model.program import Module
from semantics.model.values import Value
from semantics.reals import Real
from semantics.syntax.ast import Component, Formula


class Clause(StrEnum):
    """The clauses, by their names in the manual, in the order in which faults at one time are reported."""

    TRAJECTORY = "trajectory"
    S0 = "s0"
    S1 = "s1"
    S2_1 = "s2-1"
    S2_2 = "s2-2"
    SPIKE = "spike"
    II = "ii"
    I = "i"  # noqa: E741
    S3 = "s3"
    S4 = "s4"
    IV = "iv"


@dataclass(frozen=True)
class RivalReport:
    """What a user is shown of the rival that beats the candidate at the time of a fault."""

    gains: tuple[str, ...]
    """Each a phrase, such as "adopts FALL" or "y' is right continuous"."""
    adopted: tuple[str, ...]
    candidate: Mapping[Component, ValueAndLimits]
    own: Mapping[Component, ValueAndLimits]
    """The rival's own values and limits, for the same components as `candidate`."""
    onward: Mapping[Component, Real] = field(default_factory=dict)
    """How the rival goes on, as Taylor polynomials in `TIME`, for drawing."""


@dataclass(frozen=True)
class Fault:
    """A clause that fails at a time, with the evidence."""

    clause: Clause
    time: Real
    just_after: bool
    """The fault is at all times just after `time`. Its values are then functions of `TIME`."""
    message: str
    module: Module | None = None
    formula: Formula | None = None
    values: Mapping[str, Value] = field(default_factory=dict)
    """Under the names that the program uses: `y`, `y'-`."""
    rival: RivalReport | None = None
    parameters: Mapping[str, Real] = field(default_factory=dict)
    """The parameter values for which this is the fault. The other fields have them substituted."""


@dataclass(frozen=True)
class Assertion:
    """The result of an ASSERT. `holds` is None if that is undecided, or checking stopped before the end."""

    formula: Formula
    holds: bool | None
    time: Real | None = None
    just_after: bool = False
    parameters: Mapping[str, Real] = field(default_factory=dict)


@dataclass(frozen=True)
class RunVerdict:
    outcome: Literal["solution", "not-solution", "undecided"]
    fault: Fault | None = None
    reason: str = ""
    assertions: tuple[Assertion, ...] = ()
    stub: int | None = None
    """Which of the run's `stubs` the fault or the reason belongs to, if not to the run itself."""
