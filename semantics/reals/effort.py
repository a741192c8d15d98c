"""Bounds on exact arithmetic. One on products ends hopeless work alike on any machine."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

from semantics.errors import Undecided

_spent = 0
_limit: float = inf
_deadline: float = inf
_allowed: float = inf
_next_look = 0
_PRODUCTS_PER_LOOK = 256


class Overdue(Exception):
    """The time of `within` is up. It is no `Undecided`, so that nothing on the way takes it for an answer."""


def spend(products: int) -> None:
    global _spent, _next_look
    _spent += products
    if _spent > _limit:
        raise Undecided("the exact values, or the cases, have grown too large to work with")
    if _spent > _allowed:
        raise Overdue
    if _spent >= _next_look:
        _next_look = _spent + _PRODUCTS_PER_LOOK
        if _deadline < inf and time.process_time() > _deadline:
            raise Overdue


@contextmanager
def at_most(products: int) -> Iterator[None]:
    """Arithmetic raises `Undecided` after about this many products of two terms, or an outer block's."""
    global _limit
    outer, _limit = _limit, min(_limit, _spent + products)
    try:
        yield
    finally:
        _limit = outer


@contextmanager
def within(seconds: float) -> Iterator[None]:
    """Arithmetic raises `Overdue` after this much processor time, or an outer block's."""
    global _deadline
    outer, _deadline = _deadline, min(_deadline, time.process_time() + seconds)
    try:
        yield
    finally:
        _deadline = outer


@contextmanager
def allowance(products: int) -> Iterator[None]:
    """Arithmetic raises `Overdue` after about this many products of two terms, or an outer block's."""
    global _allowed
    outer, _allowed = _allowed, min(_allowed, _spent + products)
    try:
        yield
    finally:
        _allowed = outer


def spent() -> int:
    """The work done so far, in products of two terms. Only differences mean anything."""
    return _spent
