"""R1: the ways in which a rival can be better, what it must keep in each, and what it can gain."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import SIDES, State
from semantics.declarative.rivals.partition import Cluster
from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.syntax.ast import Component, Continuity


class Improvement(Enum):
    LARGER = auto()
    """A larger set, with the continuities of the held components."""
    CONTINUITY = auto()
    """All the candidate's continuities, and one more."""
    BRIDGE = auto()
    """All its continuities and bridges, and one more bridge."""
    DIFFERENT = auto()
    """Definition 6 as printed: any difference in continuity."""


IMPROVEMENTS = {
    Reading.DYNAMIC: (Improvement.LARGER, Improvement.CONTINUITY, Improvement.BRIDGE),
    Reading.LITERAL: (Improvement.DIFFERENT,),
    Reading.STATIC: (Improvement.LARGER,),
}


class Gain(NamedTuple):
    kind: str
    """One of module, left, right and bridge."""
    subject: int | Component

    def lies_in(self, cluster: Cluster) -> bool:
        return (
            self.subject in cluster.optional
            if isinstance(self.subject, int)
            else cluster.has(self.subject.name)
        )

    def describe(self, program: Program, rival: State) -> str:
        if isinstance(self.subject, int):
            return f"adopts {program.modules[self.subject].name}"
        if self.kind == "bridge":
            return f"carries {self.subject} across its gap"
        verb = "is" if rival.continuous_from(self.kind, self.subject) else "is not"
        return f"{self.subject} {verb} {self.kind} continuous"


def is_gap(situation: Situation, c: Component) -> bool:
    """A derivative, not the highest, that is ⊥ in the candidate after time 0."""
    state = situation.state
    return (
        c.order > 0
        and c.derivative in state.components
        and state[c].value is None
        and not state.starts(c.name)
    )


def is_bridged(situation: Situation, c: Component, state: State | None = None) -> bool:
    state = state or situation.state
    return is_gap(situation, c) and state.same(state[c].left, state[c].right)


def kept_sides(situation: Situation, way: Improvement, c: Component) -> list[str]:
    """The sides from which a rival has to keep a component continuous."""
    state = situation.state
    if state.reading is not Reading.DYNAMIC or (way is Improvement.LARGER and c not in situation.held):
        return []
    return [side for side in SIDES if state.continuous_from(side, c)]


def possible_gains(situation: Situation, way: Improvement) -> Iterator[Gain]:
    """Only a dropped module or a missing continuity can be gained. Most of any run has neither."""
    state = situation.state
    if way is Improvement.LARGER:
        yield from (
            Gain("module", m) for m in sorted(situation.program.hierarchy.everything - situation.adopted)
        )
    elif way is Improvement.DIFFERENT:
        stored = {formula for m in situation.adopted for formula in situation.continuities(m)}
        for c in state.components:
            yield from (Gain(side, c) for side in SIDES if Continuity(side, c) not in stored)
    elif not state.on_interval:
        for c, around in state.components.items():
            if way is Improvement.CONTINUITY:
                sides = SIDES if around.left is not None else SIDES[1:]
                yield from (Gain(side, c) for side in sides if not state.continuous_from(side, c))
            elif around.left is not None and is_gap(situation, c) and not is_bridged(situation, c):
                yield Gain("bridge", c)


def gains_over(situation: Situation, way: Improvement, rival: State, adopted: ModuleSet) -> list[Gain]:
    """What a rival that satisfies `adopted` gains in this way: nothing, if it loses what it has to keep."""
    own = situation.state
    for c, around in own.components.items():
        if not all(rival.continuous_from(side, c) for side in kept_sides(situation, way, c)):
            return []
        if way is Improvement.BRIDGE and is_bridged(situation, c) and not is_bridged(situation, c, rival):
            return []
        chosen = own.reading is Reading.DYNAMIC and c in situation.chosen
        if chosen and not (around.value is rival[c].value or own.same(around.value, rival[c].value)):
            return []

    def gained(gain: Gain) -> bool:
        if isinstance(gain.subject, int):
            return gain.subject in adopted
        if gain.kind == "bridge":
            return is_bridged(situation, gain.subject, rival)
        return rival.continuous_from(gain.kind, gain.subject) != own.continuous_from(gain.kind, gain.subject)

    return list(filter(gained, possible_gains(situation, way)))
