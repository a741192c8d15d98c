"""What □ has put in force by a joint, and why a future cannot be enlarged (History.v)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from coq_export.prover.encoding import Germs, guard_in, related, right_limit
from coq_export.prover.logic import Condition, Literal, both, certain, every, implies, negated, some
from coq_export.prover.phases import Scene
from coq_export.prover.rivals import CLAIM, Premises, in_order
from coq_export.symbolic.syntax import Node, always_bodies, derivative, mentioned, node, parts

Passes = Callable[[Node], bool]


def _fired(passes: Passes, f: Node) -> list[Node]:
    """The bodies of the `[]`s that a formula puts in force, through the guards that pass."""
    match f:
        case Node("Both"):
            return [k for g in f.arguments for k in _fired(passes, g)]
        case Node("Implies", (guard, g)):
            found = _fired(passes, g)
            return found if found and passes(guard) else []
        case Node("Always", (g,)):
            return [g, *_fired(passes, g)]
    return []


def _throughout(scene: Scene) -> Passes:
    return lambda guard: scene.transparent and certain(scene.cell, guard_in(scene.own, guard))


def _standing(scene: Scene, m: int) -> list[Node]:
    body = scene.model.bodies[m]
    return [body] if scene.is_start else always_bodies(parts(body))


def _surely_active(after: Scene, f: Node) -> Iterator[Node]:
    if f.head == "Compare":
        yield f
    elif f.head != "Implies" or certain(after.cell, guard_in(after.own, f.arguments[0])):
        for g in f.arguments[f.head == "Implies" :]:
            yield from _surely_active(after, g)


class History:
    """What a candidate has surely, and what it has perhaps, promised by a joint, whatever it has adopted.

    In the methods, `rival` is the same joint in a run that is diverted there, and `m` is a module.
    """

    def __init__(self, scene: Scene) -> None:
        self.scene, self.model = scene, scene.model
        self.past = [*map(scene.run.scene, scene.run.candidate.phases[: scene.phase.place])]

    def surely_inherited(self, m: int) -> list[Node]:
        adopted = [] if m in self.model.optional else self.past
        fired = (k for old in adopted for f in _standing(old, m) for k in _fired(_throughout(old), f))
        return [*_standing(self.scene, m), *fired]

    def perhaps_inherited(self, m: int) -> list[Node]:
        def has_held(guard: Node) -> bool:
            return not all(_throughout(old)(node("Negate", guard)) for old in self.past)

        body = self.model.bodies[m]
        return [body] if self.scene.is_start else _fired(has_held, body)

    def _lasting_from(self, passes: Passes, inherited: Sequence[Node]) -> list[Node]:
        return [*inherited] * (not self.scene.is_start) + [k for f in inherited for k in _fired(passes, f)]

    def surely_lasting(self, rival: Scene, m: int) -> list[Node]:
        def passes(guard: Node) -> bool:
            return m in rival.adopted and certain(self.scene.cell, guard_in(rival.own, guard))

        return self._lasting_from(passes, self.surely_inherited(m))

    def perhaps_lasting(self, rival: Scene, m: int) -> list[Node]:
        def passes(guard: Node) -> bool:
            return not certain(self.scene.cell, negated(guard_in(rival.own, guard)))

        return self._lasting_from(passes, self.perhaps_inherited(m))

    def enlargement(self, rival: Scene, after: Scene) -> Premises:
        """What would be true of the right limits of a continuation that is larger than `after`."""
        germs = Germs(self.model.has)

        def has(m: int) -> Condition:
            return m in after.adopted or Literal(node("AdoptsAfter", m))

        def kept(f: Node) -> Condition:
            held = (c for c in self.model.components if derivative(c) in mentioned(f))
            same = (related("Equal", right_limit(c), rival.own.beside("Right", c)) for c in held)
            return both(germs.possibly(f), *same)

        yield CLAIM, some(map(has, sorted(after.data.dropped)))
        yield from in_order(self.model, "PriorityAfter", has)
        for m in self.model.modules:
            lasting = self.surely_lasting(rival, m)
            if m in after.adopted:
                yield node("Satisfies", m), every(kept(k) for f in lasting for k in _surely_active(after, f))
            yield node("SatisfiesAfter", m), implies(has(m), every(map(germs.possibly, lasting)))
