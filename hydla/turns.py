"""Threads take turns: flint's precision, the count of work and the memos belong to the whole process.

The lazy imports happen in a turn too. A process that forks during another thread's import would inherit
a half-made module, and a lock that nobody releases.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from semantics.errors import Undecided
from semantics.memo import new_question

_PRECISION = 53
"""flint's default, in bits. The caller may have set another."""

_lock = threading.Lock()
_turns: dict[int, ExitStack] = {}
"""What ends the current turn, by the thread that has it."""


@contextmanager
def turn(timeout: float | None = None) -> Iterator[None]:
    """Runs one question alone, with nothing remembered. Within this thread's own turn it does nothing."""
    thread = threading.get_ident()
    if thread in _turns:
        yield
        return
    with ExitStack() as ending:
        if not _lock.acquire(timeout=-1 if timeout is None else min(timeout, threading.TIMEOUT_MAX)):
            raise Undecided(f"timeout: another thread's question did not end within {timeout:g} s")
        ending.callback(_lock.release)
        _turns[thread] = ending
        ending.callback(_turns.clear)
        from semantics.reals.numbers.balls import working_precision

        new_question()
        ending.callback(new_question)
        ending.enter_context(working_precision(_PRECISION))
        yield


def end_turn() -> None:
    """Ends this thread's turn early, once a child process has taken its question over."""
    _turns[threading.get_ident()].close()


def _after_fork() -> None:
    """Frees the lock in a child if another thread had it: only the forking thread lives on there."""
    global _lock
    if threading.get_ident() not in _turns:
        _lock = threading.Lock()
        _turns.clear()


os.register_at_fork(after_in_child=_after_fork)
