"""Checks on the name of an output, made before the work: a slip must cost neither a file nor the wait."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

from semantics.errors import InputError, Problem

PathName = str | os.PathLike[str]


def check_output(output: PathName | None, *others: PathName | None) -> None:
    """Raises `InputError` if `output` names no usable file, or one of `others`, the command's other files."""
    if output is None:
        return
    if not os.fspath(output):
        raise InputError(Problem("the name of the output is empty", hint="name a file"))
    if os.path.isdir(output):
        raise InputError(Problem(f"{output}: this is a folder", hint="name a file in it"))
    if not os.path.isdir(Path(output).parent):
        raise InputError(Problem(f"{output}: there is no such folder", hint="make it first"))
    if any(other and _same_file(output, other) for other in others):
        raise InputError(
            Problem(f"{output}: the command uses this file already", hint="write to another file")
        )


def check_report(report: PathName | None, *others: PathName | None) -> None:
    check_output(report, *others)
    if report and Path(report).suffix.lower() in (".hydla", ".traj", ".hydat"):
        raise InputError(Problem(f"{report}: a report is an HTML file", hint="end the name in .html"))


def _same_file(a: PathName, b: PathName) -> bool:
    with suppress(OSError, ValueError):
        return os.path.realpath(a) == os.path.realpath(b) or os.path.samefile(a, b)
    return False
