"""The premises of s2-1 and s2-2: what would be true if something beat the candidate (Rivals.v)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from coq_export.prover.encoding import (
    Germs,
    bridged_in,
    continuity_in,
    defined,
    derivative_rule_in,
    formula_in,
    guard_in,
    no_spike_in,
    related,
    right_limit,
)
from coq_export.prover.logic import (
    Branch,
    Condition,
    Literal,
    both,
    certain,
    either,
    every,
    implies,
    literals,
    negated,
    sign,
    some,
)
from coq_export.prover.phases import Scene
from coq_export.symbolic.cells import NOT_NULL, NULL
from coq_export.symbolic.polynomials import expand
from coq_export.symbolic.syntax import (
    SIDES,
    Component,
    Node,
    derivative,
    mentioned,
    multiply,
    node,
    number,
    parts,
    subtract,
)
from coq_export.symbolic.terms import View, constant
from coq_export.translation.model import Model, Phase

CLAIM = node("Claim")
Premises = Iterator[tuple[Node, Condition]]
Wanted = Callable[[Node], Condition]


def is_gap(scene: Scene, c: Component) -> Condition:
    inner = not scene.is_start and c[1] > 0 and derivative(c) in scene.model.has
    return inner and negated(defined(scene.own.at_point(c)))


def gains_in(scene: Scene, view: View, components: Iterable[Component]) -> Condition:
    """The condition that a view has a continuity of one of these components that the candidate lacks."""
    return some(
        both(negated(continuity_in(scene.own, side, c)), continuity_in(view, side, c))
        for c in components
        for side in SIDES
    )


def bridges_one_more(scene: Scene, view: View) -> Condition:
    """The condition that a view bridges a gap that the candidate does not."""
    return some(
        both(is_gap(scene, c), negated(bridged_in(scene.own, c)), bridged_in(view, c))
        for c in scene.model.components
    )


def in_order(model: Model, name: str, has: Callable[[int], Condition]) -> Premises:
    """The premises that a set which `has` a module also has those that are stronger."""
    for weaker, stronger in model.priorities:
        for high in sorted(m for m in stronger if has(m) is not True):
            for low in sorted(weaker):
                yield node(name, low, high), implies(has(low), has(high))


class Rival:
    """Any rival in one phase. It has the candidate's left limits, and unknown values and right limits."""

    def __init__(self, scene: Scene) -> None:
        self.scene, self.model, self.own = scene, scene.model, scene.own
        self.view = View(
            scene.is_start,
            lambda c: node("Var", c),
            lambda side, c: scene.own.beside(side, c) if side == "Left" else right_limit(c),
        )
        self.dropped = sorted(scene.data.dropped)
        self.gains_module = some(map(self._adopting, self.dropped))

    def _adopting(self, m: int) -> Condition:
        return m not in self.scene.data.dropped or Literal(node("Adopts", m))

    def _continuing(self, m: int) -> Condition:
        return m not in self.model.optional or Literal(node("AdoptsAfter", m))

    def larger_set(self) -> Premises:
        """The premises that s2-1 refutes: the candidate itself satisfies a larger set."""
        yield CLAIM, self.gains_module
        yield from in_order(self.model, "Priority", self._adopting)
        for m in self.dropped:
            satisfied = self.scene.satisfies(self.scene.data.formulas(m))
            yield node("Satisfies", m), implies(self._adopting(m), satisfied)

    def _inheritance(self, m: int) -> list[Node]:
        return [self.model.bodies[m]] * self.scene.is_start + self.scene.promises[m]

    def now(self) -> Premises:
        """The premises that s2-2 refutes, as far as they speak of the instant itself."""
        scene, own, view, components = self.scene, self.own, self.view, self.model.components
        gains_state = gains_in(scene, view, (c for c in components if derivative(c) in self.model.has))
        gains_bridge = bridges_one_more(scene, view)
        yield CLAIM, either(self.gains_module, gains_in(scene, view, components), gains_bridge)
        yield from in_order(self.model, "Priority", self._adopting)
        for m in self.model.modules:
            satisfied = every(formula_in(view, self.model.has, f) for f in self._inheritance(m))
            yield node("Satisfies", m), implies(self._adopting(m), satisfied)
        active = {c for m in scene.adopted for f in scene.data.formulas(m) for c in mentioned(f)}
        chosen = {c for m in scene.adopted for f in parts(self.model.bodies[m]) for c in mentioned(f)}
        for c in components:
            held = derivative(c) in active
            is_highest = derivative(c) not in self.model.has
            excused = either(not held and self.gains_module, is_highest and either(gains_state, gains_bridge))
            for side in SIDES:
                kept = either(continuity_in(view, side, c), excused)
                yield node("Keeps", side, c), implies(continuity_in(own, side, c), kept)
            if (bridged := both(is_gap(scene, c), bridged_in(own, c))) is not False:
                kept = either(bridged_in(view, c), self.gains_module, gains_state)
                yield node("KeepsBridge", c), implies(bridged, kept)
            if scene.is_start and held and c in chosen:
                yield node("KeepsStart", c), related("Equal", view.at_point(c), own.at_point(c))
            yield node("Derivative", c), derivative_rule_in(view, self.model.has, c)
            yield node("NoSpike", c), no_spike_in(view, c)
        for e in dict.fromkeys(e for f in scene.run.comparisons for e in f.walk() if not constant(e)):
            if e.head == "Apply" and e.arguments[0] == "Inv":
                a = view.through(e.arguments[1])
                unit = subtract(multiply(a, view.through(e)), number(1))
                yield node("Reciprocal", a), either(sign(a, NULL), sign(unit, NULL))

    def with_congruences(self, premises: Premises) -> Premises:
        """The premises, and that f(a) = f(b) if a = b, for a term a of the rival and its image b."""
        atoms: dict[Node, None] = {}
        for premise, condition in premises:
            yield premise, condition
            for literal in literals(condition):
                atoms |= expand(literal.subject).atoms if literal.signs is not None else {}
        for x in dict.fromkeys(e for atom in atoms for e in reversed([*atom.walk()]) if e in expand(e).atoms):
            if x.head == "Apply" and (image := self.own.through(x)) is not x:
                (f, a), b = x.arguments, image.arguments[1]
                if self.scene.cell.describes(expand(image)):
                    yield (
                        node("Congruent", f, a, b),
                        either(sign(subtract(a, b), NOT_NULL), sign(subtract(x, image), NULL)),
                    )

    def _when_fired(self, m: int, wanted: Wanted, f: Node) -> Condition:
        match f:
            case Node("Both"):
                return every(self._when_fired(m, wanted, g) for g in f.arguments)
            case Node("Implies", (guard, g)):
                met = self._when_fired(m, wanted, g)
                return met is True or implies(both(self._adopting(m), guard_in(self.view, guard)), met)
            case Node("Always", (g,)):
                return both(wanted(g), self._when_fired(m, wanted, g))
        return True

    def _when_lasting(self, m: int, wanted: Wanted) -> Condition:
        fired = (self._when_fired(m, wanted, f) for f in self._inheritance(m))
        return both(*map(wanted, self.scene.promises[m]), *fired)

    def future(self) -> Premises:
        """The further premises that s2-2 refutes: the rival has a future (R2)."""
        germs = Germs(self.model.has)
        yield from in_order(self.model, "PriorityAfter", self._continuing)
        for m in self.model.modules:
            yield (
                node("SatisfiesAfter", m),
                implies(self._continuing(m), self._when_lasting(m, germs.possibly)),
            )
        yield node("NotEnlarged"), negated(self._enlarged_by_next(germs))

    def _enlarged_by_next(self, germs: Germs) -> Condition:
        after = self.scene.run.scene(Phase(self.scene.phase.segment, True))
        if not (after.transparent and after.s0() and certain(after.cell, after.smooth())):
            return False
        throughout = Branch(after.cell)

        def satisfied(f: Node) -> Condition:
            return throughout.residue(after.satisfies([f])) is True

        def matched(f: Node) -> Condition:
            held = (c for c in self.model.components if derivative(c) in mentioned(f))
            return both(
                satisfied(f), *(related("Equal", self.own.beside("Right", c), right_limit(c)) for c in held)
            )

        def covered(m: int) -> Condition:
            if m in after.data.dropped:
                return negated(self._continuing(m))
            active = self._when_lasting(m, partial(germs.when_active, matched))
            return both(self._when_lasting(m, satisfied), implies(self._continuing(m), active))

        more = some(negated(self._continuing(m)) for m in after.adopted)
        return both(more, *map(covered, self.model.modules))
