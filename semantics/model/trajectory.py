"""Candidates as they are stated: joints and pieces in turn, perhaps with values left out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from semantics.errors import Span
from semantics.model.hierarchy import ModuleSet
from semantics.model.values import Value, at_parameters
from semantics.reals import Condition, Real, Region, Symbol, Undefined, to_term
from semantics.syntax.ast import Component, Formula, Parameter, Term
from semantics.syntax.locals import substitute


@dataclass(frozen=True)
class Claims:
    """What `adopt:` and `store:` lines state about one phase, beyond its values. None is no claim."""

    adopted: ModuleSet | None = None
    store: tuple[Formula, ...] | None = None
    """The union of the stores of all modules."""
    stores: Mapping[int, tuple[Formula, ...]] = field(default_factory=dict)
    """The stores of single modules, by their indices."""

    def at(self, values: Mapping[Symbol, Real]) -> Claims:
        """These claims with a value put in for each parameter."""
        if not (self.store or self.stores):
            return self
        terms: dict[Term, Term] = {Parameter(symbol.name): to_term(x) for symbol, x in values.items()}

        def put(formulas: tuple[Formula, ...]) -> tuple[Formula, ...]:
            return tuple(substitute(formula, terms) for formula in formulas)

        stores = {module: put(formulas) for module, formulas in self.stores.items()}
        return Claims(self.adopted, self.store and put(self.store), stores)


@dataclass(frozen=True, eq=False)
class Joint:
    """The values of the components at one time. An omitted value is a missing key, and not ⊥."""

    time: Real
    values: Mapping[Component, Value]
    claims: Claims = Claims()
    span: Span | None = None


@dataclass(frozen=True, eq=False)
class Piece:
    """The functions on the open interval from the joint before it up to `end`, where None is infinity."""

    end: Real | None
    functions: Mapping[Component, Value]
    """Functions of `TIME`. A ⊥ here breaks the rules for trajectories."""
    claims: Claims = Claims()
    span: Span | None = None
    given: Region | None = None
    """In a tree, the parameter values that it is stated for. Runs that share it need only one check."""
    conditions: tuple[Condition, ...] = ()
    """What the functions, as they were written, need in order to be real: see `Evaluator`."""


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Piece i follows joint i. There may be one more joint than pieces, which lies outside the span."""

    joints: tuple[Joint, ...]
    pieces: tuple[Piece, ...]
    given: Region = field(default_factory=Region)
    """The parameter values for which it is claimed to be a solution."""
    stubs: tuple[Trajectory, ...] = ()
    """In a tree: prefixes of this path, each over the parameter values that its phases are stated for and
    that no longer path covers.

    They are part of what the candidate says, and are checked too. A stub may be just the joint at 0.
    """

    def at(self, values: Mapping[Symbol, Real]) -> Trajectory:
        """This trajectory with a value put in for each parameter, and no stubs. May raise `Undefined`."""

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
                claims=joint.claims.at(values),
            )
            for joint in self.joints
        )
        pieces = (
            replace(
                piece,
                end=at_parameters(piece.end, values),
                functions={c: function(f) for c, f in piece.functions.items()},
                conditions=tuple((y, signs) for x, signs in piece.conditions if (y := function(x))),
                claims=piece.claims.at(values),
                given=None,
            )
            for piece in self.pieces
        )
        return Trajectory(tuple(joints), tuple(pieces))
