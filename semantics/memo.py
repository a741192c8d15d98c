"""What is remembered while one question is answered, and forgotten before the next.

Work is bounded by counting it, and a remembered result costs nothing. If it outlived its question, a later
one would get further than it does alone. So a function that does exact arithmetic is cached with `memo`.
`functools.cache` is for interning, and for functions of syntax alone.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., object])
Table = TypeVar("Table")

question = 0
"""The number of the current question, to stamp what is remembered on an object."""
_erasers: list[Callable[[], object]] = []


def memo(size: int | None = None) -> Callable[[Function], Function]:
    """A decorator like `lru_cache(size)`, whose cache is emptied before each question."""

    def decorate(function: Function) -> Function:
        cached = lru_cache(size)(function)
        on_new_question(cached.cache_clear)
        return cast(Function, cached)

    return decorate


def table(empty: Table) -> Table:
    """Registers a module's own mapping, to be emptied before each question, and returns it."""
    on_new_question(cast(Any, empty).clear)
    return empty


def on_new_question(erase: Callable[[], object]) -> None:
    _erasers.append(erase)


def new_question() -> None:
    """Forgets all that earlier questions have remembered."""
    global question
    question += 1
    for erase in _erasers:
        erase()
