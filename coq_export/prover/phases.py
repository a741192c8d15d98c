"""A candidate phase by phase, and the clauses that do not speak of rivals (Phases.v, Claims.v)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import pairwise

from coq_export.prover.choose_hints import Atlas
from coq_export.prover.encoding import (
    continuity_in,
    defined,
    derivative_rule_in,
    formula_in,
    guard_in,
    inner,
    no_spike_in,
    reals_in,
    related,
)
from coq_export.prover.logic import Condition, both, certain, every, negated, some
from coq_export.symbolic.cells import BELOW, NULL, Cell
from coq_export.symbolic.syntax import (
    BOTTOM,
    SIDES,
    Component,
    Node,
    always_bodies,
    derivative,
    mentioned,
    parts,
    subformulas,
)
from coq_export.symbolic.terms import View, elementary, regular, slope
from coq_export.translation.model import Candidate, Model, Phase


class Run:
    """A candidate of a program, with the hints for its terms and a `Scene` for each phase."""

    def __init__(
        self, model: Model, candidate: Candidate, further: Mapping[Phase, Sequence[Node]] = {}
    ) -> None:
        """`further` are terms of another run, which the cells of some phases are to describe too."""
        self.model, self.candidate, self._further = model, candidate, further
        self.comparisons = [
            *dict.fromkeys(f for b in model.bodies for f in b.walk() if f.head in ("Test", "Compare"))
        ]
        self.scene = cache(lambda phase: Scene(self, phase))

    @cached_property
    def atlas(self) -> Atlas:
        return Atlas(
            self.candidate, {phase: [*self._terms(self.scene(phase))] for phase in self.candidate.phases}
        )

    def _terms(self, scene: Scene) -> Iterator[Node]:
        yield from (e for guard in self.candidate.given for e in guard.children())
        yield from self._further.get(scene.phase, ())
        yield self.candidate.time(scene.phase.segment + 1) or BOTTOM
        yield from scene.terms()
        for e in (e for f in self.comparisons for e in f.children()):
            yield from (scene.own.through(e), scene.onward.through(e), scene.onward.through(slope(e)))

    def times_claim(self) -> Condition:
        times = [self.candidate.time(k) for k in range(len(self.candidate.segments) + 1)]
        return every(
            a is not None and (defined(a) if b is None else reals_in(BELOW, a, b)) for a, b in pairwise(times)
        )


class Scene:
    """One phase of a run. The methods named after clauses give the conditions under which those hold."""

    def __init__(self, run: Run, phase: Phase) -> None:
        self.run, self.model, self.phase = run, run.model, phase
        self.data = run.candidate.described(phase)
        self.is_start = phase.place == 0
        self.adopted = [m for m in self.model.modules if m not in self.data.dropped]
        k, segments = phase.segment, run.candidate.segments
        self._beside = {"Right": segments[k].piece.stated}
        self._beside["Left"] = {} if self.is_start else segments[k - (not phase.is_piece)].piece.stated
        self.own = View(
            self.is_start,
            lambda c: self.data.stated.get(c, BOTTOM),
            lambda d, c: self._beside[d].get(c, BOTTOM),
        )
        self.onward = View(
            False, lambda c: self.own.beside("Right", c), lambda _, c: self.own.beside("Right", c)
        )

    @cached_property
    def transparent(self) -> bool:
        return self.is_smooth_on(self.cell)

    def terms(self) -> Iterator[Node]:
        for c in self.model.components:
            yield from (self.own.at_point(c), *(self.own.beside(side, c) for side in SIDES))
            yield slope(self.own.at_point(c))

    def is_smooth_on(self, cell: Cell) -> bool:
        """Whether the terms beside the phase are smooth all over a cell, so that they give its limits."""
        return all(
            regular(e) and certain(cell, inner(e)) for piece in self._beside.values() for e in piece.values()
        )

    @property
    def cell(self) -> Cell:
        return self.run.atlas.cell[self.phase]

    @cached_property
    def promises(self) -> list[list[Node]]:
        """For each module, what □ has put in force before each time of this phase."""
        earlier = self.run.candidate.phases[: self.phase.place + self.phase.is_piece]
        stores = {id(d): d for d in map(self.run.candidate.described, earlier)}.values()
        return [
            [*dict.fromkeys(g for d in stores for g in always_bodies(d.formulas(m)))]
            for m in self.model.modules
        ]

    def _active(self) -> Iterator[tuple[tuple[Node, ...], Node]]:
        return ((self.data.formulas(m), f) for m in self.adopted for f in self.data.formulas(m))

    def _carried(self, m: int) -> set[Node]:
        return {f for g in always_bodies(self.data.formulas(m)) + self.promises[m] for f in parts(g)}

    def satisfies(self, formulas: Iterable[Node]) -> Condition:
        return every(formula_in(self.own, self.model.has, f) for f in formulas)

    def derivatives(self) -> Condition:
        return every(derivative_rule_in(self.own, self.model.has, c) for c in self.model.components)

    def smooth(self) -> Condition:
        def follows(c: Component) -> Condition:
            e, higher = self.own.at_point(c), derivative(c)
            return regular(e) and both(
                inner(e),
                defined(e),
                higher not in self.model.has or reals_in(NULL, slope(e), self.own.at_point(higher)),
            )

        return every(map(follows, self.model.components))

    def settled(self) -> bool:
        def settles(relation: str, a: Node, b: Node) -> bool:
            a, b = self.own.through(a), self.own.through(b)
            if elementary(a) and elementary(b):
                return True
            return certain(self.cell, related(relation, a, b)) or certain(
                self.cell, negated(related(relation, a, b))
            )

        return all(settles(*f.arguments) for f in self.run.comparisons)

    def trajectory(self) -> Condition:
        return both(self.derivatives(), not self.phase.is_piece or (self.settled() and self.smooth()))

    def s0(self) -> Condition:
        return self.model.is_candidate_set(self.data.dropped)

    def s1(self) -> Condition:
        return self.satisfies(f for _, f in self._active())

    def spike(self) -> Condition:
        return every(no_spike_in(self.own, c) for c in self.model.components)

    def ii(self) -> Condition:
        bodies = enumerate(self.model.bodies)
        return not self.is_start or all(set(parts(body)) <= set(self.data.formulas(m)) for m, body in bodies)

    def i(self) -> Condition:
        return all(self._carried(m) <= set(self.data.formulas(m)) for m in self.model.modules)

    def s3(self) -> Condition:
        return every(
            negated(guard_in(self.own, f.arguments[0]))
            for store, f in self._active()
            if f.head == "Implies" and not set(parts(f.arguments[1])) <= set(store)
        )

    def s4(self) -> Condition:
        return every(
            negated(continuity_in(self.own, side, c))
            for store, f in self._active()
            for c in sorted(mentioned(f))
            for side in SIDES
            if not any(g.arguments == (side, c) for g in store)
        )

    def iv(self) -> Condition:
        return every(self._has_reason(m, f) for m in self.model.modules for f in self.data.formulas(m))

    def _has_reason(self, m: int, f: Node) -> Condition:
        store, body = self.data.formulas(m), self.model.bodies[m]
        if f.head == "Continuous":
            is_mentioned = any(f.arguments[1] in mentioned(g) for g in store)
            return m not in self.data.dropped and is_mentioned and self.satisfies([f])
        if f not in subformulas(body):
            return False
        if (self.is_start and f in parts(body)) or f in self._carried(m):
            return True
        guards = (g.arguments[0] for g in store if g.head == "Implies" and f in parts(g.arguments[1]))
        return m not in self.data.dropped and some(guard_in(self.own, g) for g in guards)
