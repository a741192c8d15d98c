"""Checking all the candidates in a folder, each against its program, on several cores."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from checker.analyses.check import check
from checker.formats.candidates import read_candidate
from checker.formats.programs import read_program
from checker.worker import Crash
from semantics.declarative.definition.readings import Reading
from semantics.errors import InputError, Problem, Undecided
from semantics.memo import new_question


@dataclass(frozen=True)
class Entry:
    """One candidate of a folder. It holds only text, for it comes from another process."""

    candidate: Path
    program: Path | None
    verdict: str = "undecided"
    """`solution`, `not-solution`, `undecided` or `bad-input`."""
    reason: str = "timeout: not checked in time"
    """Why the candidate is not a solution, or not known to be one."""


def entries(folder: Path, program: Path | None = None) -> list[Entry]:
    """The candidates in a folder, still unchecked, each with its program.

    Unless `program` is given, `NAME.hydat`, `NAME.traj` and `NAME.MORE.traj` go with `NAME.hydla`.
    """
    found = [
        Entry(path, program or _program_of(path))
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() in (".hydat", ".traj") and not path.is_dir()
        if not any(part.startswith(".") for part in path.relative_to(folder).parts)
    ]
    if not found:
        hint = "put `NAME.hydat` or `NAME.traj` beside each `NAME.hydla`"
        raise InputError(Problem(f"{folder}: there is no candidate in this folder", hint=hint))
    return found


def _program_of(candidate: Path) -> Path | None:
    # HyLaGI writes its runs to a folder `hydat` beside the programs.
    folders = [candidate.parent, *([candidate.parent.parent] if candidate.parent.name == "hydat" else [])]
    words = candidate.stem.split(".")
    names = [".".join(words[:count]) + ".hydla" for count in range(len(words), 0, -1)]
    return next((folder / name for folder in folders for name in names if (folder / name).is_file()), None)


def check_entries(pending: Sequence[Entry], reading: Reading, jobs: int | None = None) -> Iterator[Entry]:
    """The entries with their verdicts, in the order in which they finish. By default on all cores."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(jobs or cores, len(pending))
    if workers <= 1:
        yield from (_checked(entry, reading) for entry in pending)
        return
    from concurrent.futures import ProcessPoolExecutor, as_completed
    from multiprocessing import get_context

    with ProcessPoolExecutor(workers, get_context("fork")) as pool:
        # The largest first, so that no core is left with a long job at the end.
        futures = [
            pool.submit(_checked, entry, reading) for entry in sorted(pending, key=_size, reverse=True)
        ]
        yield from (future.result() for future in as_completed(futures))


def _size(entry: Entry) -> int:
    return entry.candidate.stat().st_size if entry.candidate.exists() else 0


def _checked(entry: Entry, reading: Reading) -> Entry:
    if entry.program is None:
        missing = entry.candidate.name.partition(".")[0] + ".hydla"
        return replace(entry, verdict="bad-input", reason=f"there is no {missing} beside it")
    new_question()
    try:
        program = read_program(entry.program)
        result = check(program, read_candidate(entry.candidate, program), reading)
    except InputError as error:
        return replace(entry, verdict="bad-input", reason=str(error.problems[0]))
    except Undecided as error:
        return replace(entry, reason=error.reason)
    except Exception as error:  # A fault of ours in one file leaves the others their verdicts.
        return replace(entry, reason=f"internal error: {Crash.of(error)}")
    if fault := result.fault:
        when = f"{'just after' if fault.just_after else 'at'} t = {fault.time}"
        return replace(entry, verdict=result.verdict, reason=f"{fault.clause} {when}: {fault.message}")
    return replace(entry, verdict=result.verdict, reason=result.reason)


def folder_verdict(entries: Sequence[Entry]) -> str:
    """The verdict on a whole folder: the worst of its entries."""
    present = {entry.verdict for entry in entries}
    return next(v for v in ("bad-input", "not-solution", "undecided", "solution") if v in present)
