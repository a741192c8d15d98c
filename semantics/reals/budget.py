"""Budgets of work. Work is counted, in products of two terms, so that a budget ends alike on any machine."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

from semantics.errors import Undecided
from semantics.memo import on_new_question

_spent = 0
_limit: float = inf
_allowed: float = inf


class Overdue(Exception):
    """An `allowance` is spent. It is no `Undecided`, so that handlers of those let it pass."""


def spend(products: int) -> None:
    """Counts work that is about to be done, or has been. Raises if that exceeds a budget."""
    global _spent
    _spent += products
    if _spent > _limit:
        raise Undecided("the exact values, or the cases, have grown too large to work with")
    if _spent > _allowed:
        raise Overdue


def spent() -> int:
    """The work done so far. Only differences mean anything."""
    return _spent


@contextmanager
def at_most(products: int) -> Iterator[None]:
    """A budget: arithmetic raises `Undecided` after about this much work, or an outer budget's."""
    global _limit
    outer, _limit = _limit, min(_limit, _spent + products)
    try:
        yield
    finally:
        _limit = outer


@contextmanager
def allowance(products: int) -> Iterator[None]:
    """Like `at_most`, but raises `Overdue`, which ends the whole attempt and not just one step of it."""
    global _allowed
    outer, _allowed = _allowed, min(_allowed, _spent + products)
    try:
        yield
    finally:
        _allowed = outer


def _lift_bounds() -> None:
    """Ends all budgets. A process that forks during another thread's question inherits that thread's budgets,
    but not the `with` blocks that would end them.
    """
    global _limit, _allowed
    _limit = _allowed = inf


on_new_question(_lift_bounds)
