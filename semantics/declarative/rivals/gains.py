"""R1, R4 and R8 for the search: for each way of being better, what a rival has to keep and what it can gain.

`definition/beats.py` states the rule. The search is complete if each rival that is `better` there keeps the
`kept_continuities` and has one of the `possible_gains` of some improvement.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from semantics.declarative.definition.beats import bridged, gap, held, states
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import SIDES
from semantics.declarative.definition.store import s4
from semantics.syntax.ast import Component, Continuity


class Improvement(Enum):
    """A way in which a rival can be better."""

    LARGER = auto()
    """`adopts_more`: a larger set, with the continuities of the held components."""
    STATE = auto()
    """`jumps_less`: the candidate's continuities of the states, and one more."""
    BRIDGE = auto()
    """`bridges_more`: its continuities of the states and its bridges, and one more bridge."""
    HIGHEST = auto()
    """`is_smoother`: all its continuities and bridges, and one more continuity of a highest component."""
    DIFFERENT = auto()
    """Definition 6 as printed: any difference in continuity."""


IMPROVEMENTS = {
    Reading.DYNAMIC: (Improvement.LARGER, Improvement.STATE, Improvement.BRIDGE, Improvement.HIGHEST),
    Reading.LITERAL: (Improvement.DIFFERENT,),
    Reading.STATIC: (Improvement.LARGER,),
}


class Gain(NamedTuple):
    """Something that a rival may have and the candidate lacks."""

    kind: str
    """`module`; `left` or `right`, for a continuity; or `bridge`."""
    subject: int | Component


def kept_continuities(situation: Situation, improvement: Improvement) -> set[tuple[str, Component]]:
    """The candidate's one-sided continuities that a rival has to keep.

    R4: for a larger set, only those of the held components. R8: for a gain in a state, only those of states.
    """
    state = situation.state
    if state.reading is not Reading.DYNAMIC:
        return set()
    if improvement is Improvement.LARGER:
        components = sorted(held(situation))
    else:
        components = list(state.components) if improvement is Improvement.HIGHEST else states(state)
    return {(side, c) for c in components for side in SIDES if state.continuous_from(side, c)}


def keeps_bridges(improvement: Improvement) -> bool:
    """Whether a rival has to bridge each gap that the candidate bridges."""
    return improvement in (Improvement.BRIDGE, Improvement.HIGHEST)


def possible_gains(situation: Situation, improvement: Improvement) -> Iterator[Gain]:
    """Only a dropped module or a missing continuity can be gained. At most times there is neither."""
    state = situation.state
    if improvement is Improvement.LARGER:
        dropped = situation.program.hierarchy.everything - situation.adopted
        yield from (Gain("module", module) for module in sorted(dropped))
    elif improvement is Improvement.DIFFERENT:
        stored = set(s4(state, situation.active_comparisons))
        for c in state.components:
            yield from (Gain(side, c) for side in SIDES if Continuity(side, c) not in stored)
    elif not state.on_interval:
        for c, around in state.components.items():
            # A rival has the candidate's left limits. Where there is none, nothing is gained from the left.
            if improvement is Improvement.BRIDGE:
                if around.left is not None and gap(state, c) and not bridged(state, c):
                    yield Gain("bridge", c)
            elif state.is_state(c) == (improvement is Improvement.STATE):
                sides = SIDES if around.left is not None else SIDES[1:]
                yield from (Gain(side, c) for side in sides if not state.continuous_from(side, c))
