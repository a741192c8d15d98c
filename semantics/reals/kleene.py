"""Kleene's three-valued logic: a question is true, false, or raises because it has no one answer.

It raises `Split` if the answer differs within the region, and `Undecided` if it is not known.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

from semantics.errors import Undecided
from semantics.reals.cells.regions import Split

Item = TypeVar("Item")
Found = TypeVar("Found")


def first_definite(attempt: Callable[[Item], Found | None], items: Iterable[Item]) -> Found | None:
    """The first result that is neither None nor False. None only if every attempt has answered so.

    An attempt that raises matters only if no other succeeds. Then the first `Split` is raised again, as a
    smaller region may settle the question; or else the last `Undecided`.
    """
    obstacle: Split | Undecided | None = None
    for item in items:
        try:
            found = attempt(item)
        except (Split, Undecided) as error:
            obstacle = obstacle if isinstance(obstacle, Split) else error
        else:
            if found is not None and found is not False:
                return found
    if obstacle is not None:
        raise obstacle
    return None


def any_true(test: Callable[[Item], bool], items: Iterable[Item]) -> bool:
    """Kleene's "or": like `any`, but a test that raises matters only if no other is true."""
    return first_definite(test, items) is not None
