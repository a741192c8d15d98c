"""Kleene's three-valued logic: a question is true, false, or raises because it has no one answer.

It raises `Split` if the answer differs within the region, and `Undecided` if it is not known.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from semantics.errors import Undecided

Item = TypeVar("Item")
Found = TypeVar("Found")


class Split(Exception):
    """The real `value` has one of `signs` in a part of `region` only, so a question has no one answer there.

    `Region.holds` raises it. `Region.cases` catches it, and asks again in that part and in the rest.
    """

    def __init__(self, region: object, value: Any, signs: frozenset[int]) -> None:
        # A `Region` and a `Real`. Their modules lie above this one, which only passes them on.
        self.region, self.value, self.signs = region, value, signs


def first_definite(
    attempt: Callable[[Item], Found | None], items: Iterable[Item], split_at_once: bool = False
) -> Found | None:
    """The first result that is neither None nor False. None only if every attempt has answered so.

    An attempt that raises matters only if no other succeeds. Then the first `Split` is raised again, as a
    smaller region may settle the question; or else the last `Undecided`.

    `split_at_once` lets a `Split` pass. Where attempts are many and costly, that is much the cheaper: all
    the later ones would be made for the whole region, and then again for each of its parts.
    """
    obstacle: Split | Undecided | None = None
    for item in items:
        try:
            found = attempt(item)
        except (Split, Undecided) as error:
            if split_at_once and isinstance(error, Split):
                raise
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
