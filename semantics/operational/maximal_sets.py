"""The maximal consistent candidate sets, found from conflicts; and backjumping over the guesses in one."""

from __future__ import annotations

import heapq
from collections.abc import Callable
from typing import TypeVar

from semantics.errors import Undecided
from semantics.model.hierarchy import Hierarchy, ModuleSet
from semantics.operational.store import Failure, Why, modules_in
from semantics.reals.budget import spend

_MAX_BRANCHES = 2000
"""The choices in one search over open guards and free variables. Beyond it the run ends `undecided`. It
admits every combination of about ten open guards; HyLaGI's 31 recorded examples need at most 18.
"""

Solution = TypeVar("Solution")
_PRODUCTS_PER_ATTEMPT = 200
"""What an attempt at a candidate set is charged besides its arithmetic, for it takes about as long as this
many products. So a search among very many sets exhausts the budget too, and ends `undecided`.
"""


def maximal_sets(
    hierarchy: Hierarchy, attempt: Callable[[ModuleSet], list[Solution] | Failure]
) -> tuple[list[Solution], list[Why]]:
    """The solutions of every maximal consistent set, and the conflicts that were met, in order.

    A consistent set lacks a module of each conflict, so from a set that fails only those are dropped.
    Larger sets come first, and so a set that lies within no earlier success is maximal.
    """
    solutions: list[Solution] = []
    successes: list[ModuleSet] = []
    conflicts: list[Why] = []
    known: list[ModuleSet] = []
    seen: set[ModuleSet] = set()
    queue: list[tuple[int, list[int], ModuleSet]] = []

    def without(dropped: ModuleSet) -> None:
        for candidate in hierarchy.largest_without(dropped):
            if candidate not in seen:
                seen.add(candidate)
                missing = sorted(hierarchy.everything - candidate)
                heapq.heappush(queue, (len(missing), missing, candidate))

    without(frozenset())
    while queue:
        *_, candidate = heapq.heappop(queue)
        if any(candidate <= success for success in successes):
            continue
        if not any(conflict <= candidate for conflict in known):
            spend(_PRODUCTS_PER_ATTEMPT)
            result = attempt(candidate)
            if not isinstance(result, Failure):
                successes.append(candidate)
                solutions += result
                continue
            conflicts += result.conflicts
            known += [modules_in(conflict) for conflict in result.conflicts]
        choices = [conflict - hierarchy.required for conflict in known if conflict <= candidate]
        dropped = hierarchy.everything - candidate
        fewest = min(choices, key=len)
        if len(fewest) == 1:
            without(dropped.union(*(choice for choice in choices if len(choice) == 1)))
        else:
            for module in fewest:
                without(dropped | {module})
    return solutions, conflicts


def conflict_to_report(hierarchy: Hierarchy, conflicts: list[Why]) -> Why:
    """When no set is consistent: the latest of the conflicts with the fewest modules that may be dropped."""
    return min(reversed(conflicts), key=lambda why: len(modules_in(why) - hierarchy.required))


def both_fail(first: Why, second: Failure, guess: object) -> Failure:
    """The conflicts that remain when a guess led to the conflict `first`, and its opposite to `second`."""
    return Failure(
        [why for why in second.conflicts if guess not in why] or [(first | second.conflicts[0]) - {guess}]
    )


def regardless(failure: Failure, guess: object) -> Failure | None:
    """The conflicts that do not rest on a guess, if there are any."""
    conflicts = [why for why in failure.conflicts if guess not in why]
    return Failure(conflicts) if conflicts else None


class BranchBudget:
    """Bounds a search over open guards, which can be exponential."""

    def __init__(self) -> None:
        self.left = _MAX_BRANCHES

    def spend(self) -> None:
        self.left -= 1
        if self.left < 0:
            raise Undecided("too many guards depend on variables that nothing determines")
