"""Exports a program and its runs to Coq, and asks Coq whether the proofs hold."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from checker.analyses.check import check
from checker.analyses.limits import Limits
from checker.analyses.simulate import simulate
from checker.formats.text import write_atomically
from coq_export import development
from coq_export.compiling import assumptions
from coq_export.development import Development
from coq_export.folder import MARK, OPEN_GOALS, layout
from coq_export.refutation import refutation
from semantics.declarative.definition.verdict import Fault
from semantics.errors import InputError, Problem, Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory
from semantics.operational import Ending

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Proofs:
    """A Coq folder that has been written."""

    folder: Path
    theorem: str
    goals: int
    open_goals: tuple[str, ...]
    compiled: bool
    """Whether Coq has run. Then `open_goals` is all that the theorem assumes, beyond the library's axioms."""

    @property
    def verdict(self) -> Literal["exported", "proved", "open-goals"]:
        return "exported" if not self.compiled else "open-goals" if self.open_goals else "proved"


@dataclass(frozen=True)
class Exported:
    proofs: Proofs | None
    """The folder. For a rejected candidate it holds the refutation, if that was asked for and
    can be stated.
    """
    fault: Fault | None = None
    reason: str = ""
    """Why a refutation that was asked for is missing."""

    @property
    def verdict(self) -> Literal["exported", "proved", "open-goals", "not-solution"]:
        return "not-solution" if self.fault or not self.proofs else self.proofs.verdict


def export(
    program: Program,
    runs: Sequence[Trajectory] | None,
    folder: str | os.PathLike[str],
    limits: Limits | None = None,
    *,
    skeleton: bool = False,
    compile: bool = False,
    refute: bool = False,
    progress: Progress = lambda _: None,
) -> Exported:
    """Checks the runs, by default the simulator's, and writes their proof to a folder. May
    raise `Undecided`.
    """
    refuse_foreign(folder)
    checked = check(program, _simulated(program, limits, progress) if runs is None else runs)
    if checked.verdict == "undecided":
        raise Undecided(f"the candidate is not known to be a solution: {checked.reason}")
    if checked.fault is None:
        explained = (case for run in range(len(checked.runs)) for case in checked.explained(run))
        return Exported(
            write(development.solution(program, explained, not skeleton, progress), folder, compile, progress)
        )
    if runs is None:
        raise Undecided(f"the checker rejects a run of the simulator: {checked.fault.message}")
    if not refute:
        return Exported(None, checked.fault)
    try:
        contents = refutation(program, checked.at_fault, checked.fault, not skeleton)
    except Undecided as error:
        return Exported(None, checked.fault, error.reason)
    return Exported(write(contents, folder, compile, progress), checked.fault)


def _simulated(program: Program, limits: Limits | None, progress: Progress) -> list[Trajectory]:
    runs = simulate(program, limits, progress).runs
    for run in runs:
        if run.stop.ending in (Ending.UNDECIDED, Ending.INTERRUPTED):
            raise Undecided(f"the simulator cannot go on: {run.stop.reason}")
        if run.approximate:
            raise Undecided("epsilon mode drops terms, so its runs are no solutions")
    if not (found := [run.trajectory for run in runs if run.trajectory.pieces]):
        raise Undecided("the simulator finds no run that lasts for any time")
    return found


def write(
    contents: Development,
    folder: str | os.PathLike[str],
    compile: bool = False,
    progress: Progress = lambda _: None,
) -> Proofs:
    """Writes a development to a folder, and with `compile` runs Coq on it.

    Only files that differ are written, so that `make` does no more than it must.
    """
    root = Path(folder)
    refuse_foreign(root)
    laid_out = layout(contents, _text(root / OPEN_GOALS))
    for name, text in laid_out.files.items():
        try:
            (root / name).parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise _unusable(root, f"cannot be written: {error.strerror}") from None
        if _text(root / name) != text:
            write_atomically(root / name, text)
    open_goals = laid_out.open_goals
    if compile:
        progress("running Coq")
        assumed = dict.fromkeys(name.removeprefix("OpenGoals.") for name in assumptions(laid_out, root))
        open_goals = tuple({**{name: None for name in open_goals if name in assumed}, **assumed})
    return Proofs(root, contents.theorem, len(contents.goals), open_goals, compile)


def _unusable(path: Path, why: str) -> InputError:
    return InputError(
        Problem(f"{path}: {why}", hint="name a new folder, or one that `hydla coq` has written")
    )


def _text(path: Path) -> str | None:
    try:
        return path.read_bytes().decode("utf-8")
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise _unusable(path, f"cannot be read: {error.strerror}") from None
    except ValueError:
        raise _unusable(path, "is not UTF-8 text") from None


def refuse_foreign(folder: str | os.PathLike[str]) -> None:
    """Raises `InputError` for a folder in which an export would replace what is not ours."""
    root = Path(folder)
    if os.path.exists(root) and not os.path.isdir(root):
        raise _unusable(root, "is not a folder")
    for name in ("Makefile", "_CoqProject", "Model.v", "Proofs.v", "Assumptions.v", "theories/Makefile"):
        text = _text(root / name)
        if text is not None and MARK not in text.partition("\n")[0]:
            raise _unusable(root / name, "was not written by `hydla coq`, and would be replaced")
