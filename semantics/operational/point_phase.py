"""Point phases: the search for the values at one instant, for one set of modules."""

from __future__ import annotations

from semantics.operational.maximal_sets import BranchBudget, both_fail, regardless
from semantics.operational.point_store import PointStore
from semantics.operational.store import (
    NO_REASON,
    Failure,
    Guess,
    Open,
    up_to,
)
from semantics.syntax.ast import Component


class PointSearch:
    """Decides the guards that the active comparisons leave open.

    A variable keeps its left limit if it can, for a run in which it did not would be beaten. Unless
    `dodging`, it does not jump merely to change a guard: not if a consequent would have held it, and not
    to a value that no active comparison asks for.
    """

    def __init__(self, dodging: bool) -> None:
        self.dodging, self.budget = dodging, BranchBudget()
        self._held: set[Component] = set()

    def solutions(
        self, point: PointStore, released: frozenset[Component] = frozenset()
    ) -> list[PointStore] | Failure:
        """The extensions of a store in which every guard is decided. The `released` components may jump."""
        point.close()
        self._held |= point.held
        if point.conflicts:
            return Failure(point.conflicts)
        if not point.open:
            return [point]
        self.budget.spend()
        wanted = set(up_to(c for ask in point.open for c in ask.guard.mentioned)) - released
        free = [c for c in wanted if c in point.instant.left and not point.is_known(c)]
        if not free:
            return self._both_ways(point, released)
        # What a consequent sets is meant to jump, so the others get the first chance not to.
        set_by_guards = {c for ask in point.open for c in ask.consequent.mentioned}
        return self._keeping(point, min(free, key=lambda c: (c.order, c in set_by_guards, c.name)), released)

    def _keeping(
        self, point: PointStore, component: Component, released: frozenset[Component]
    ) -> list[PointStore] | Failure:
        """Branches on a component: first it keeps its left limit, and then it is released to jump."""
        lower = component.primitive
        if component.order and component not in point.values and (lower in released or point.jumps(lower)):
            point.assign(component, None, point.reasons([lower]))
            return self.solutions(point, released)
        guess, kept = Guess(), point.copy()
        self._held.discard(component)
        kept.equate(component, point.instant.left[component], frozenset([guess]))
        first = self.solutions(kept, released)
        if not isinstance(first, Failure):
            # The interval may yet rule the first out.
            second = self.solutions(point, released | {component}) if self.dodging else []
            return first if isinstance(second, Failure) else first + second
        if failure := regardless(first, guess):
            return failure
        if component in self._held and not self.dodging:
            return Failure([why - {guess} for why in first.conflicts])
        second = self.solutions(point, released | {component})
        if isinstance(second, Failure):
            return Failure([(first.conflicts[0] | second.conflicts[0]) - {guess}])
        return second

    def _both_ways(self, point: PointStore, released: frozenset[Component]) -> list[PointStore] | Failure:
        """Branches on the truth value of a comparison in the first open guard."""
        try:
            point.truth(point.open[0].guard)
        except Open as open_guard:
            comparison = open_guard.comparison
        if not self.dodging and not all(map(point.is_asked_for, released & comparison.mentioned)):
            return Failure([NO_REASON])
        guess, other = Guess(), point.copy()
        point.assume(comparison, True, frozenset([guess]))
        first = self.solutions(point, released)
        if isinstance(first, Failure) and (failure := regardless(first, guess)):
            return failure
        other.assume(comparison, False, frozenset([guess]))
        second = self.solutions(other, released)
        if isinstance(first, Failure):
            return both_fail(first.conflicts[0], second, guess) if isinstance(second, Failure) else second
        return first if isinstance(second, Failure) else first + second
