"""What one step of the simulator starts from, and what it yields."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from semantics.model.hierarchy import ModuleSet
from semantics.model.trajectory import Joint, Piece
from semantics.model.values import Value
from semantics.reals import Change, Condition, Real, Region
from semantics.syntax.ast import Comparison, Component, Formula, Local

Fired = tuple[int, Formula]
"""A module, and the body of a `[]` consequent that it has put in force for ever."""
Scope = tuple[int, Formula | None, Local]
"""A module, a guard of it, and a `\\` in the consequent."""


@dataclass(frozen=True)
class Memory:
    """A cache of work from the last interval that may still be valid. It changes no result."""

    functions: Mapping[Component, Real] = field(default_factory=dict)
    differences: Mapping[Comparison, Real] = field(default_factory=dict)
    """The left side less the right side of each comparison, as a function of time."""
    changes: Mapping[Condition, Change] = field(default_factory=dict)
    """When each sign condition that was watched first changes its truth value."""


@dataclass(frozen=True, eq=False)
class Configuration:
    """All that the future depends on, just before a point phase.

    To start from symbolic values, give `time` and `left` in terms of the parameters of `region`.
    """

    region: Region = field(default_factory=Region)
    time: Real = field(default_factory=lambda: Real.of(0))
    left: Mapping[Component, Value] = field(default_factory=dict)
    """The left limit of each component. There are none at time 0."""
    fired: tuple[Fired, ...] = ()
    scopes: Mapping[Scope, str] = field(default_factory=dict)
    """The copies of local variables whose guards are still true."""
    phase: int = 1
    """The position of the coming point phase on its path: 1, 3, ... New parameters are named after it."""
    undetermined: frozenset[str] = frozenset()
    """The variables whose function on some earlier piece was the simulator's choice."""
    approximate: bool = False
    """Epsilon mode has dropped a term."""
    memory: Memory = Memory()


class Ending(StrEnum):
    """Why a run goes no further."""

    TIME_LIMIT = "time-limit"
    """Also when the last piece has no end."""
    PHASE_LIMIT = "phase-limit"
    ASSERTION_FAILED = "assertion-failed"
    STUCK = "stuck"
    UNDECIDED = "undecided"
    INTERRUPTED = "interrupted"


@dataclass(frozen=True)
class Stop:
    """Why a run ends, and for an early end where: at `time`, or just after it."""

    ending: Ending
    reason: str = ""
    time: Real | None = None
    just_after: bool = False
    modules: tuple[str, ...] = ()
    """For a stuck run, the names of the modules that conflict."""


@dataclass(frozen=True, eq=False)
class ProposedStep:
    """A point phase and the interval after it, for the parameter values in `region`.

    It has either a `next` configuration or a `stop`; with a stop, the piece or both phases may be missing.
    All components have values. Steps that differ only in where the piece ends share their joint.
    """

    region: Region
    joint: Joint | None = None
    piece: Piece | None = None
    adopted_at_joint: ModuleSet = frozenset()
    adopted_on_piece: ModuleSet = frozenset()
    constrained: frozenset[Component] = frozenset()
    """The components that active comparisons mention or hold at the joint. The value of any other component
    there may be either of its limits.
    """
    undetermined: frozenset[str] = frozenset()
    """The variables that the constraints leave free, on the piece or in a jump. One choice stands for all."""
    idle: frozenset[str] = frozenset()
    """The undetermined variables that no constraint, guard or assertion mentions on the piece."""
    leaps: Mapping[Component, Real] = field(default_factory=dict)
    """The components that leap, each with its target. A leap is a jump, just after the joint, to a value that
    nothing determines: a new parameter if the program gives it a range, and otherwise one choice.
    """
    approximate: bool = False
    next: Configuration | None = None
    stop: Stop | None = None
