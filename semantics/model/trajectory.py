"""Candidates as they are stated: joints and pieces in turn, perhaps with values left out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from semantics.errors import Span
from semantics.model.hierarchy import ModuleSet
from semantics.model.values import Value, at_parameters
from semantics.reals import Condition, Real, Region, Symbol, Undefined
from semantics.syntax.tree import Component, Formula


@dataclass(frozen=True)
class Claims:
    """What a candidate says about one phase, beyond its values."""

    adopted: ModuleSet | None = None
    store: tuple[Formula, ...] | None = None
    """The union over all modules."""
    stores: Mapping[int, tuple[Formula, ...]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Joint:
    """An omitted value is a missing key, which is not the same as ⊥."""

    time: Real
    values: Mapping[Component, Value]
    claims: Claims = Claims()
    span: Span | None = None


@dataclass(frozen=True, eq=False)
class Piece:
    """The open interval from the joint before it up to `end`; None is infinity."""

    end: Real | None
    functions: Mapping[Component, Value]
    """Functions of `TIME`. A ⊥ here breaks the rules for trajectories."""
    claims: Claims = Claims()
    span: Span | None = None
    given: Region | None = None
    """In a tree, the condition of this piece: runs that share it need it checked only once."""
    conditions: tuple[Condition, ...] = ()
    """What the functions, as they were written, need in order to be real: see `Evaluator`."""


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Piece i follows joint i. There may be one more joint than pieces, which lies outside the span."""

    joints: tuple[Joint, ...]
    pieces: tuple[Piece, ...]
    given: Region = field(default_factory=Region)

    def at(self, values: Mapping[Symbol, Real]) -> Trajectory:
        """For one value of each parameter. May raise `Undefined`."""

        def function(f: Value) -> Value:
            try:
                return at_parameters(f, values)
            except Undefined:
                return None

        joints = (
            replace(
                joint,
                time=joint.time.substitute(values),
                values={c: at_parameters(x, values) for c, x in joint.values.items()},
            )
            for joint in self.joints
        )
        pieces = (
            replace(
                piece,
                end=at_parameters(piece.end, values),
                functions={c: function(f) for c, f in piece.functions.items()},
                conditions=tuple((y, signs) for x, signs in piece.conditions if (y := function(x))),
                given=None,
            )
            for piece in self.pieces
        )
        return Trajectory(tuple(joints), tuple(pieces))
