"""Candidates in files. A file's content tells its kind, whatever its name."""

from __future__ import annotations

import os
import re

from checker.formats.hydat import parse_hydat
from checker.formats.text import read_source
from checker.formats.traj import parse_traj
from semantics.errors import Source
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory


def read_candidate(path: str | os.PathLike[str], program: Program) -> list[Trajectory]:
    return parse_candidate(read_source(path), program)


def parse_candidate(source: Source, program: Program) -> list[Trajectory]:
    """One trajectory or more: one for each run of a `.traj` and each path of a `.hydat`.

    A run with a value that is ⊥ for only some values of the parameters gives one for each case.
    """
    if re.match(r"\s*[{\[]", source.text):
        return [run.trajectory for run in parse_hydat(source, program)]
    return parse_traj(source, program)
