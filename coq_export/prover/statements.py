"""Whether the library will see that an adopted set or a store, stated of a joint, is wrong (Statements.v)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from coq_export.prover.encoding import continuity_in, guard_in
from coq_export.prover.history import History
from coq_export.prover.logic import Condition, certain, negated
from coq_export.prover.phases import Scene
from coq_export.prover.refutations import excluded, visible
from coq_export.symbolic.syntax import SIDES, Node, mentioned, node


class Statement(NamedTuple):
    """The adopted set; or, with formulas, the union of the stores of these modules."""

    modules: frozenset[int]
    formulas: tuple[Node, ...] | None = None


def _unfolded(passes: Callable[[Node], bool], f: Node) -> Iterator[Node]:
    if f.head != "Both":
        yield f
    if f.head in ("Both", "Always") or (f.head == "Implies" and passes(f.arguments[0])):
        for g in f.arguments[f.head == "Implies" :]:
            yield from _unfolded(passes, g)


class _Store:
    def __init__(self, scene: Scene) -> None:
        self.scene, self.history = scene, History(scene)
        self.kept = frozenset(scene.model.modules) - excluded(self.history)

    def _truth(self, f: Node) -> Condition:
        """The condition that a guard or a continuity is true."""
        own = self.scene.own
        return continuity_in(own, *f.arguments) if f.head == "Continuous" else guard_in(own, f)

    def _true(self, f: Node) -> bool:
        return certain(self.scene.cell, self._truth(f))

    def _false(self, f: Node) -> bool:
        return certain(self.scene.cell, negated(self._truth(f)))

    def surely(self, m: int) -> set[Node]:
        inherited = self.history.surely_inherited(m)
        found = {k for f in inherited for k in _unfolded(lambda g: m in self.kept and self._true(g), f)}
        return found | {*filter(self._true, self._continuities(m, found))}

    def perhaps(self, m: int) -> set[Node]:
        inherited = self.history.perhaps_inherited(m)
        found = {k for f in inherited for k in _unfolded(lambda g: m in self.kept and not self._false(g), f)}
        return found | {f for f in self._continuities(m, found) if not self._false(f)}

    def _continuities(self, m: int, formulas: set[Node]) -> list[Node]:
        return [
            node("Continuous", d, c) for f in formulas if m in self.kept for c in mentioned(f) for d in SIDES
        ]

    def denies(self, statement: Statement) -> bool:
        modules, formulas = statement
        if formulas is None:
            return modules != self.kept
        least, most = ({f for m in modules for f in bound(m)} for bound in (self.surely, self.perhaps))
        return not least <= set(formulas) <= most


def misstated(scene: Scene, statements: Sequence[Statement]) -> bool:
    """Whether the library sees that some of the statements about a joint fit no solution."""
    if not (statements and visible(scene)):
        return False
    store = _Store(scene)
    asked = (f for m in store.kept for f in store.perhaps(m) if f.head != "Continuous")
    return (
        scene.model.source.hierarchy.is_candidate(store.kept)
        and certain(scene.cell, scene.satisfies(asked))
        and any(map(store.denies, statements))
    )
