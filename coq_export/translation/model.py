"""Programs and candidates as the data of `theories/Trusted/Candidates.v`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

from coq_export.symbolic.enclosures import halves, isolated
from coq_export.symbolic.syntax import BOTTOM, Component, Node, argument_of, number, replaced, subtract
from coq_export.translation.formulas import Translator
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Claims, Trajectory
from semantics.model.values import Value, to_guard
from semantics.reals import TIME, Real, T, to_term
from semantics.syntax import ast


class Phase(NamedTuple):
    """The joint or the piece of one segment. Phases compare in the order of time."""

    segment: int
    is_piece: bool

    @property
    def place(self) -> int:
        """Its index among all phases."""
        return 2 * self.segment + self.is_piece

    @property
    def name(self) -> str:
        return f"{'piece' if self.is_piece else 'joint'}{self.segment}"

    def __str__(self) -> str:
        return f"({'Piece' if self.is_piece else 'Joint'} {self.segment})"


@dataclass(frozen=True)
class Description:
    """What a candidate says of one phase: its values, its dropped modules, and the store of each module."""

    values: tuple[tuple[Component, Node], ...]
    dropped: frozenset[int] = frozenset()
    in_force: tuple[tuple[Node, ...], ...] = ()

    @cached_property
    def stated(self) -> dict[Component, Node]:
        return dict(self.values)

    def formulas(self, module: int) -> tuple[Node, ...]:
        return self.in_force[module] if module < len(self.in_force) else ()


class Segment(NamedTuple):
    """A joint and the piece after it. An `until` of None is infinity."""

    joint: Description
    piece: Description
    until: Node | None


@dataclass(frozen=True)
class Candidate:
    """A run, for the parameter values that satisfy all the guards in `given`."""

    given: tuple[Node, ...]
    segments: tuple[Segment, ...]

    @property
    def phases(self) -> list[Phase]:
        return [Phase(k, is_piece) for k in range(len(self.segments)) for is_piece in (False, True)]

    def described(self, phase: Phase) -> Description:
        segment = self.segments[phase.segment]
        return segment.piece if phase.is_piece else segment.joint

    def time(self, joint: int) -> Node | None:
        return self.segments[joint - 1].until if joint else number(0)


def _has(function: str, e: Node) -> bool:
    return any(argument_of(function, part) for part in e.walk())


def _narrowed(e: Node) -> Node | None:
    """The same root between ends at which its polynomial is monotonic, or None.

    Only then does the library know that the root exists.
    """
    return next(filter(isolated, halves(e)), None) if e.head == "Root" else None


class Model:
    """A program as Coq data, with methods that translate its runs.

    To compare two programs, both must number things alike. `further` then has the other's variables, and
    `parameters` is the other's numbering of parameters, which the two go on sharing.
    """

    def __init__(
        self, program: Program, further: Iterable[str] = (), parameters: dict[str, int] | None = None
    ) -> None:
        if program.hierarchy.family is not None:
            raise Undecided("the Coq library takes priorities, and no explicit family of candidate sets")
        self.source = program
        self.variables = {name: i for i, name in enumerate(sorted({*program.orders, *further}))}
        self.parameters = {} if parameters is None else parameters
        translator = Translator(self.variables, self.parameters)
        self.formula = cache(translator.formula)
        self.component = translator.component
        self._values = Translator({}, self.parameters)
        self.bodies = [self.formula(module.formula) for module in program.modules]
        self.components = [self.component(c) for c in program.components]
        self.has = frozenset(self.components)
        self.modules = range(len(self.bodies))
        self.priorities = [(p.weaker, p.stronger) for p in program.hierarchy.priorities]
        self.optional = program.hierarchy.everything - program.hierarchy.required

    def is_candidate_set(self, dropped: frozenset[int]) -> bool:
        hierarchy = self.source.hierarchy
        return hierarchy.is_candidate(hierarchy.everything - dropped)

    def value(self, value: Value) -> Node:
        return BOTTOM if value is None else replaced(self._values.term(to_term(value)), _narrowed)

    def function(self, f: Value, start: Real) -> Node:
        """The term for a function on a piece that begins at `start`.

        If `start` has a logarithm, exponentials are written in the time since then, which is simpler.
        """
        plain, origin = self.value(f), self.value(start)
        if (
            f is None
            or not (_has("Log", origin) and _has("Exp", plain))
            or _has("Sin", plain)
            or _has("Cos", plain)
        ):
            return plain
        since = self.value(f.substitute({T: TIME + start}))
        return replaced(since, lambda e: subtract(e, origin) if e.head == "Time" else None)

    def description(self, values: Mapping[ast.Component, Value], start: Real, claims: Claims) -> Description:
        terms = tuple((self.component(c), self.function(values[c], start)) for c in sorted(values))
        if claims.adopted is None:
            return Description(terms)
        stores = (tuple(map(self.formula, claims.stores.get(m, ()))) for m in self.modules)
        return Description(terms, frozenset(self.modules) - claims.adopted, tuple(stores))

    def segments(self, run: Trajectory) -> tuple[Segment, ...]:
        """The run's segments. A last joint with no piece after it lies outside the span, and is left out."""
        return tuple(
            Segment(
                self.description(joint.values, joint.time, joint.claims),
                self.description(piece.functions, joint.time, piece.claims),
                None if piece.end is None else self.value(piece.end),
            )
            for joint, piece in zip(run.joints, run.pieces, strict=False)
        )

    def candidates(self, run: Trajectory) -> list[Candidate]:
        """A run with all values stated, as one candidate for each cell of its parameters' range."""
        guard, segments = to_guard(run.given), self.segments(run)
        boxes = guard.parts if isinstance(guard, ast.Or) else (guard,)
        return [Candidate(self._given(box), segments) for box in boxes]

    def _given(self, box: ast.Formula) -> tuple[Node, ...]:
        """The guards of a cell, less those that only declare a parameter, as `h = h` does."""
        guards = map(self._values.guard, ast.parts_of(box))
        return tuple(g for g in guards if g.arguments != ("Equal", g.arguments[-1], g.arguments[-1]))
