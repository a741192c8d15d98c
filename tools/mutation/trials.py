"""Runs tests against mutants. Each trial is a fork of one pytest process, and changes code only in memory."""

from __future__ import annotations

import gc
import os
import resource
import signal
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from functools import partial
from multiprocessing import Pipe
from pathlib import Path
from types import CodeType, FunctionType
from typing import Literal, NamedTuple, TypeVar

import coverage
import pytest

from tools.mutation.mutants import Mutant

Message = TypeVar("Message")
_SLOWDOWN, _GRACE_SECONDS = 4, 3
"""A test hangs if it takes this many times as long as it should, and this much longer still."""
_MAX_BYTES = 8 << 30
"""A mutant may allocate without end."""


class Result(NamedTuple):
    status: Literal["killed", "hung", "survived", "unreached"]
    """`hung` is a kill too: the test ran out of time, or crashed its process."""
    killer: str = ""
    passed: int = 0
    covering: int = 0
    """How many tests run the mutant's lines. If fewer have passed, the time for the mutant ran out."""


class _Baseline(NamedTuple):
    seconds: float
    lines: dict[str, set[int]]


def _forked(work: Callable[[], Iterator[Message]]) -> list[Message]:
    """What `work` yields in a child process, up to its end or its death."""
    reader, writer = Pipe(duplex=False)
    if (pid := os.fork()) == 0:
        try:
            for message in work():
                writer.send(message)
        finally:
            os._exit(0)
    writer.close()
    messages = []
    try:
        while True:
            messages.append(reader.recv())
    except EOFError:
        os.waitpid(pid, 0)
    return messages


class Trials:
    """A pytest plugin that hands itself to `work` once the tests are collected, and runs none by itself.

    The parent never runs a test, so no cache holds a result of the code as it was before the mutation.
    """

    def __init__(self, root: Path, sources: Mapping[str, bytes], work: Callable[[Trials], None]) -> None:
        self.root, self.sources, self.work = root, sources, work
        self.tests: dict[str, pytest.Item] = {}
        self.baseline: dict[str, _Baseline] = {}
        self.functions: dict[tuple[str, str, int], list[FunctionType]] = defaultdict(list)
        self.sound: set[str] = set()
        """The tests that were seen to pass on their own, with no mutant."""
        self.failed = False

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            pytest.exit("some tests could not be collected")
        self.tests = {item.nodeid: item for item in session.items}
        session.config.pluginmanager.set_blocked("terminalreporter")
        warnings.simplefilter("ignore", SyntaxWarning)  # mutants are odd code
        for function in gc.get_objects():
            if type(function) is FunctionType:
                code = function.__code__
                self.functions[code.co_filename, code.co_qualname, code.co_firstlineno].append(function)
        gc.freeze()  # or each child would copy all of its parent's memory
        self.baseline = dict(_forked(self._record))
        if failing := next((test for test in self.tests if test not in self.baseline), None):
            pytest.exit(f"{failing} fails with no mutant")
        self.work(self)
        return True

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        """Notes a failure, and hides it from pytest, whose account of it would take longer than the test."""
        if call.excinfo and not call.excinfo.errisinstance((pytest.skip.Exception, pytest.xfail.Exception)):
            self.failed, call.excinfo = True, None
        return (yield)

    def _passes(self, test: str) -> bool:
        item = self.tests[test]
        item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
        return not self.failed

    def _record(self) -> Iterator[tuple[str, _Baseline]]:
        tracer = coverage.Coverage(data_file=None, include=[str(self.root / path) for path in self.sources])
        seconds = {}
        tracer.start()
        for test in self.tests:
            tracer.switch_context(test)
            start = time.process_time()
            if not self._passes(test):
                break
            seconds[test] = time.process_time() - start
        tracer.stop()
        found = {test: _Baseline(spent, defaultdict(set)) for test, spent in seconds.items()}
        for path in self.sources:
            for line, tests in tracer.get_data().contexts_by_lineno(str(self.root / path)).items():
                for test in found.keys() & tests:
                    found[test].lines[path].add(line)
        yield from found.items()

    def result(self, mutant: Mutant, seconds: float, suspect: str) -> Result:
        """Runs the covering tests, `suspect` and then the fastest first, for this much processor time."""
        covering = [
            test for test, run in self.baseline.items() if not run.lines[mutant.path].isdisjoint(mutant.lines)
        ]
        if not covering:
            return Result("unreached")
        covering.sort(key=lambda test: (test != suspect, self.baseline[test].seconds))
        functions, code = self._compiled(mutant)

        def trial() -> Iterator[tuple[str, bool | None]]:
            for function in functions:
                function.__code__ = code
            yield from self._run(covering, seconds)

        events = _forked(trial)
        test, passed = events[-1]
        count = sum(outcome is True for _, outcome in events)
        if passed:
            return Result("survived", "", count, len(covering))
        if test not in self.sound and not _forked(partial(self._run, [test], seconds))[-1][1]:
            pytest.exit(f"{test} fails on its own with no mutant")
        self.sound.add(test)
        return Result("hung" if passed is None else "killed", test, count, len(covering))

    def _run(self, tests: Sequence[str], seconds: float) -> Iterator[tuple[str, bool | None]]:
        """Each test twice: with None as it starts, and then with whether it has passed."""
        resource.setrlimit(resource.RLIMIT_AS, (_MAX_BYTES, _MAX_BYTES))
        for test in tests:
            yield test, None
            signal.setitimer(signal.ITIMER_PROF, self.baseline[test].seconds * _SLOWDOWN + _GRACE_SECONDS)
            yield test, self._passes(test)
            if self.failed or time.process_time() > seconds:
                return

    def _compiled(self, mutant: Mutant) -> tuple[list[FunctionType], CodeType]:
        """The loaded functions that the mutant changes, and their new code."""
        filename = str(self.root / mutant.path)
        pending = [compile(mutant.applied_to(self.sources[mutant.path]), filename, "exec", dont_inherit=True)]
        while (pending[-1].co_qualname, pending[-1].co_firstlineno) != (
            mutant.function,
            mutant.function_line,
        ):
            pending += [part for part in pending.pop().co_consts if isinstance(part, CodeType)]
        functions = self.functions[filename, mutant.function, mutant.function_line]
        assert functions, f"{mutant.function} is not loaded from {filename}"
        return functions, pending[-1]
