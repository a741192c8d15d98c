"""The clauses that judge a trajectory at one time t. `store.py` has those that build its store.

A trajectory is a solution if these hold at every time. `adopted` is the set E(t).
"""

from __future__ import annotations

from collections.abc import Callable

from semantics.declarative.definition.beats import Rival, beats
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet


def s0(situation: Situation, adopted: ModuleSet) -> bool:
    """E(t) is a candidate set."""
    return situation.program.hierarchy.is_candidate(adopted)


def s1(situation: Situation, adopted: ModuleSet) -> bool:
    """The trajectory satisfies the store of each module in E(t)."""
    return adopted.isdisjoint(situation.violations)


def s2_1(situation: Situation, adopted: ModuleSet) -> bool:
    """It satisfies no larger candidate set: E(t) is the maximal one that `Situation.each` derives."""
    return adopted == situation.adopted


def s2_2(situation: Situation, search: Callable[[Situation], Rival | None]) -> bool:
    """No rival beats it.

    `search` gives a rival, or None as a proof that no rival `beats` the candidate. Only its None is trusted.
    """
    rival = search(situation)
    if rival is not None and not beats(situation, rival):
        raise Undecided("the search has offered a rival that does not beat the candidate")
    return rival is None


def spike(situation: Situation) -> bool:
    """R5 for the candidate: a variable has a spike only at its time 0. On an interval there can be none."""
    state = situation.state
    if state.reading is Reading.LITERAL or state.on_interval:
        return True
    return all(state.starts(component.name) for component in state.spikes())
