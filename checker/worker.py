"""Work in a child process, so that a time limit and Ctrl-C hold even inside flint or z3.

The worker, and whatever it starts, shares a process group with a guard. The group is killed when the work
ends. If the caller itself is killed, the guard sees its pipe close and kills the group.
"""

from __future__ import annotations

import fcntl
import gc
import os
import pickle
import select
import signal
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, NoReturn, TypeVar

from semantics.errors import InputError, Undecided

Result = TypeVar("Result")
Send = Callable[[Any], None]

_GRACE = 0.2
"""Seconds that a stopped worker gets to remove its scratch files, before it is killed. They
delay the answer.
"""
_WIND_DOWN = signal.SIGUSR1
"""The signal that the worker sees as Ctrl-C. SIGINT itself would be caught by z3."""
_NOTICED = ("noticed", None)
_TO_NOTICE = 2
"""Seconds for a worker to notice that it should wind down. If it takes longer it is taken to be stuck in a
library, and is killed with no partial answer.
"""
_TO_FINISH = 5
"""Seconds, on top of half the timeout, for a worker to give its partial answer: writing runs out takes less
time than finding them. After that it is killed, and the answer is a bare `undecided`.
"""
_TO_FINISH_AFTER_CTRL_C = 60
"""The same after Ctrl-C. It is long, for whoever pressed that can press it again."""


class Crash(Exception):
    """A fault of ours or of a solver. It says nothing about the input."""

    def __init__(self, summary: str, trace: str = "") -> None:
        super().__init__(summary, trace)
        self.summary, self.trace = summary, trace

    def __str__(self) -> str:
        return self.summary

    @staticmethod
    def of(error: BaseException) -> Crash:
        import traceback

        return Crash(f"{type(error).__name__}: {error}"[:300], "".join(traceback.format_exception(error)))


def isolated(
    work: Callable[[Send], Result],
    timeout: float | None,
    listen: Send = lambda _: None,
    winds_down: bool = False,
    on_start: Callable[[], object] = lambda: None,
) -> Result:
    """The result of `work`, which must pickle. What it sends meanwhile goes to `listen`.

    Raises the worker's `InputError` or `Undecided`; `Undecided` on a timeout; and else `Crash`.
    Work that `winds_down` first gets a `KeyboardInterrupt`, on a timeout and on Ctrl-C, and a little time.
    If it then returns a result, `listen` gets that. `on_start` is called once the worker runs.
    """
    try:
        guard, worker, inbox, held = _started(work)
    except OSError as error:
        raise Undecided(f"cannot start a process for the work: {error.strerror}") from None
    last, unread = None, bytearray()
    try:
        on_start()
        last = _last_message(inbox, unread, timeout, listen)
    except (Undecided, KeyboardInterrupt) as stop:
        if winds_down:
            os.kill(worker, _WIND_DOWN)
            timed_out = isinstance(stop, Undecided)
            patience = _TO_FINISH + timeout / 2 if timeout and timed_out else _TO_FINISH_AFTER_CTRL_C
            with suppress(Undecided):
                first = _last_message(inbox, unread, _TO_NOTICE if timeout else patience, listen)
                last = _last_message(inbox, unread, patience, listen) if first == _NOTICED else first
                if last and last[0] == "return":
                    listen(last[1])
        raise
    finally:
        if last is None:
            with suppress(OSError):
                os.killpg(guard, signal.SIGTERM)
            _wait_for_close(inbox)
        with suppress(OSError):
            os.killpg(guard, signal.SIGKILL)
        ending = _reap(worker)
        _reap(guard)
        os.close(inbox)
        os.close(held)
    if last is None:
        raise Crash(f"the computation died ({ending})")
    kind, content = last
    if kind == "raise":
        raise content
    result: Result = content
    return result


def _started(work: Callable[[Send], object]) -> tuple[int, int, int, int]:
    """The ids of the guard and of the worker, the pipe from the worker, and the pipe to the guard."""
    for stream in (sys.stdout, sys.stderr):
        # A child must not print again what is still buffered. The stream may be None, closed or full.
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()
    with ExitStack() as on_failure, ExitStack() as childrens_ends:
        lifeline, held = _pipe(childrens_ends, on_failure)
        guard = os.fork()
        if guard == 0:
            _guard(lifeline, held)
        on_failure.callback(_reap, guard)
        on_failure.callback(os.kill, guard, signal.SIGKILL)
        os.setpgid(guard, guard)
        inbox, outbox = _pipe(on_failure, childrens_ends)
        worker = os.fork()
        if worker == 0:
            _work(work, guard, outbox, (lifeline, held, inbox))
        with suppress(OSError):
            os.setpgid(worker, guard)
        on_failure.pop_all()
    return guard, worker, inbox, held


def _pipe(reader: ExitStack, writer: ExitStack) -> list[int]:
    """The two ends of a new pipe, each closed by its stack. Neither takes a standard stream's number."""
    first, ends = os.pipe(), []
    try:
        for descriptor, stack in zip(first, (reader, writer), strict=True):
            ends.append(fcntl.fcntl(descriptor, fcntl.F_DUPFD_CLOEXEC, 3))
            stack.callback(os.close, ends[-1])
    finally:
        for descriptor in first:
            os.close(descriptor)
    return ends


def _reap(child: int) -> str:
    """Waits for a child, and says how it ended."""
    try:
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    except ChildProcessError:  # The caller ignores SIGCHLD, so that the system has reaped it.
        return "cause unknown"
    return str(signal.strsignal(-code)) if code < 0 else f"exit code {code}"


def _guard(lifeline: int, held: int) -> NoReturn:
    try:
        os.close(held)
        os.setpgid(0, 0)
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        os.read(lifeline, 1)
        os.killpg(0, signal.SIGKILL)
    finally:
        os._exit(0)


def _work(work: Callable[[Send], object], group: int, outbox: int, unused: tuple[int, ...]) -> NoReturn:
    def post(kind: str, content: object) -> None:
        data = pickle.dumps((kind, content))
        # Winding down must not tear a message.
        signal.pthread_sigmask(signal.SIG_BLOCK, {_WIND_DOWN, signal.SIGALRM})
        try:
            pipe.write(len(data).to_bytes(8) + data)
            pipe.flush()
        finally:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, {_WIND_DOWN, signal.SIGALRM})

    def wind_down(*_: object) -> None:
        post(*_NOTICED)
        raise KeyboardInterrupt

    def unraisable(lost: sys.UnraisableHookArgs) -> None:
        # Python drops what is raised while it closes a generator, so the interrupt has to come again.
        if lost.exc_type is KeyboardInterrupt:
            signal.setitimer(signal.ITIMER_REAL, 0.01)
        else:
            sys.__unraisablehook__(lost)

    try:
        os.setpgid(0, group)
        for descriptor in unused:
            os.close(descriptor)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
        signal.signal(_WIND_DOWN, wind_down)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        # With SIGCHLD ignored, Python would report every exit code of a subprocess as 0.
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        sys.unraisablehook = unraisable
        # Outside the terminal's own group, a read from it would suspend the worker: let it fail instead.
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)
        # Exact arithmetic makes many objects and few cycles.
        gc.freeze()
        gc.set_threshold(50_000, 20, 100)
        with open(outbox, "wb", closefd=False) as pipe:
            try:
                post("return", work(lambda note: post("note", note)))
            except (InputError, Undecided, Crash) as error:
                post("raise", error)
            except MemoryError:
                post("raise", Undecided("out of memory"))
            except Exception as error:
                post("raise", Crash.of(error))
    finally:
        os._exit(1)


def _last_message(
    inbox: int, unread: bytearray, timeout: float | None, listen: Send
) -> tuple[str, Any] | None:
    """Passes the worker's notes to `listen`, and returns its next other message; None if it died first.

    Raises `Undecided` on a timeout. `unread` keeps the start of a message from one call to the next.
    """
    deadline = None if timeout is None else time.monotonic() + timeout
    while True:
        while len(unread) >= (end := 8 + int.from_bytes(unread[:8])):
            kind, content = pickle.loads(unread[8:end])
            del unread[:end]
            if kind != "note":
                return kind, content
            listen(content)
        # `poll` refuses very long waits.
        left = 3600 if deadline is None else min(deadline - time.monotonic(), 3600)
        if left <= 0:
            raise Undecided(f"timeout: no answer within {timeout:g} s")
        if _readable(inbox, left):
            if not (chunk := os.read(inbox, 1 << 20)):
                return None
            unread += chunk


def _readable(descriptor: int, seconds: float) -> bool:
    # `select` cannot watch a descriptor above 1023.
    watcher = select.poll()
    watcher.register(descriptor, select.POLLIN)
    return bool(watcher.poll(seconds * 1000))


def _wait_for_close(inbox: int) -> None:
    deadline = time.monotonic() + _GRACE
    while (left := deadline - time.monotonic()) > 0 and _readable(inbox, left):
        if not os.read(inbox, 1 << 20):
            return
