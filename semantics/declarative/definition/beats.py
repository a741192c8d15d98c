"""When a rival beats the candidate at a time t."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.future import Future, has_future
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.satisfaction import mentions, satisfied, with_lower
from semantics.declarative.definition.situation import Situation, whole_store
from semantics.declarative.definition.state import SIDES, State
from semantics.model.hierarchy import ModuleSet
from semantics.syntax.ast import Component, Formula


class Rival(NamedTuple):
    """A trajectory that equals the candidate before t, so that it has the same left limits and promises."""

    state: State
    adopted: ModuleSet
    copies: Copies
    """It names its copies of local variables for itself."""
    future: Future | None


def beats(candidate: Situation, rival: Rival) -> bool:
    """Whether the rival beats the candidate, under the reading of the candidate's state."""
    state, adopted, copies, future = rival
    if not (
        state.derivative_rule()
        and candidate.program.hierarchy.is_candidate(adopted)
        and adopted >= candidate.adopted
    ):
        return False
    if state.reading is Reading.LITERAL:
        return _beats_as_printed(candidate, rival)
    return (
        state.no_spike()
        and keeps_start(candidate, rival)
        and _satisfies(rival, candidate.inherited, copies)
        and has_future(replace(candidate, state=state, copies=copies, violations={}, adopted=adopted), future)
        and better(candidate, rival)
    )


def better(candidate: Situation, rival: Rival) -> bool:
    """R1, R4 and R8: a rival must be better, in one of four ways. The static reading knows only the first."""
    if candidate.state.reading is Reading.STATIC:
        return rival.adopted > candidate.adopted
    return any(way(candidate, rival) for way in (adopts_more, jumps_less, bridges_more, is_smoother))


def adopts_more(candidate: Situation, rival: Rival) -> bool:
    """R4: it adopts a larger set, and keeps the continuities of the held components. Others may jump."""
    return rival.adopted > candidate.adopted and keeps(candidate.state, rival.state, sorted(held(candidate)))


def jumps_less(candidate: Situation, rival: Rival) -> bool:
    """R8: it keeps the candidate's one-sided continuities of the states, and has one more of a state."""
    ours, theirs = candidate.state, rival.state
    return keeps(ours, theirs, states(ours)) and not keeps(theirs, ours, states(ours))


def bridges_more(candidate: Situation, rival: Rival) -> bool:
    """R8: it keeps the continuities of the states and the candidate's bridges, and bridges one more gap."""
    ours, theirs = candidate.state, rival.state
    return keeps(ours, theirs, states(ours)) and _bridges(ours, ours) < _bridges(theirs, ours)


def is_smoother(candidate: Situation, rival: Rival) -> bool:
    """It keeps all the candidate's continuities and bridges, and has one more of a highest component."""
    ours, theirs = candidate.state, rival.state
    return (
        keeps(ours, theirs, ours.components)
        and _bridges(ours, ours) <= _bridges(theirs, ours)
        and not keeps(theirs, ours, (c for c in ours.components if not ours.is_state(c)))
    )


def states(state: State) -> list[Component]:
    return list(filter(state.is_state, state.components))


def keeps(first: State, second: State, components: Iterable[Component]) -> bool:
    """Whether the second state has each one-sided continuity of these components that the first has."""
    return all(
        second.continuous_from(side, c)
        for c in components
        for side in SIDES
        if first.continuous_from(side, c)
    )


def held(candidate: Situation) -> frozenset[Component]:
    """R4: a component is held if an active comparison mentions a higher derivative of it."""
    return held_by(candidate.active_comparisons)


def held_by(comparisons: Iterable[Formula]) -> frozenset[Component]:
    return with_lower({c.primitive for comparison in comparisons for c in comparison.mentioned if c.order})


def gap(state: State, c: Component) -> bool:
    """Whether the component is a derivative, not the highest, that is ⊥ after time 0."""
    return c.order > 0 and state.is_state(c) and state[c].value is None and not state.starts(c.name)


def bridged(state: State, c: Component) -> bool:
    """Whether the component's two limits are real and equal."""
    return state.same(state[c].left, state[c].right)


def _bridges(state: State, candidate: State) -> set[Component]:
    """The candidate's gaps that a state bridges."""
    return {c for c in candidate.components if gap(candidate, c) and bridged(state, c)}


def keeps_start(candidate: Situation, rival: Rival) -> bool:
    """R4 at time 0: the rival has the initial values that the candidate has `chosen`, ⊥ included."""
    ours, theirs = candidate.state, rival.state
    return all(ours.equal(ours[c].value, theirs[c].value) for c in sorted(chosen(candidate)))


def chosen(candidate: Situation) -> frozenset[Component]:
    """An uncertain initial value is the candidate's to choose, under the dynamic reading.

    These are the components at their time 0 that are held, and that an active comparison outside any `[]` or
    guard mentions.
    """
    state = candidate.state
    if state.reading is not Reading.DYNAMIC or not (state.first or state.newborn):
        return frozenset()
    initial = (f for m in candidate.adopted for f in candidate.active(m) if candidate.stores[m][f].initial)
    return frozenset(c for c in mentions(initial) & held(candidate) if state.starts(c.name))


def _beats_as_printed(candidate: Situation, rival: Rival) -> bool:
    """With no repair: the rival satisfies the candidate's own store, and differs in some continuity."""
    ours, theirs = candidate.state, rival.state
    return _satisfies(rival, partial(whole_store, candidate), candidate.copies) and not (
        keeps(ours, theirs, ours.components) and keeps(theirs, ours, ours.components)
    )


def _satisfies(rival: Rival, formulas: Callable[[int], Iterable[Formula]], copies: Copies) -> bool:
    """Whether the rival's state satisfies the formulas of each module that it adopts."""
    return all(satisfied(rival.state, formulas(m), partial(copies.body, m)) for m in sorted(rival.adopted))
