"""Programs and candidates, from files and from text."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from checker.outputs import PathName
from hydla.turns import turn
from semantics.errors import InputError, Problem, Source
from semantics.model.program import Program

if TYPE_CHECKING:
    from semantics.model.trajectory import Trajectory

Family = Iterable[Iterable[str]]
"""Candidate sets, each as the names of its modules."""


def load(path: PathName, *, family: Family | None = None) -> Program:
    """Reads a program. A `family` takes the place of the candidate sets that its priorities allow."""
    with turn():
        from checker.formats.programs import read_program

        return _prepared(read_program(path), family)


def parse(text: str, name: str = "<program>", *, family: Family | None = None) -> Program:
    """As `load`, from the text of a program."""
    with turn():
        from semantics.model.load import parse_program

        return _prepared(parse_program(_source(text, name).text, name), family)


def _source(text: str, name: str) -> Source:
    """With the line ends and the checks that a file gets."""
    from checker.formats.text import decode

    return decode(text.encode("utf-8", "replace"), name)


def _prepared(program: Program, family: Family | None) -> Program:
    for warning in program.warnings:
        warnings.warn(str(warning), stacklevel=3)
    return program if family is None else _with_family(program, family)


def _with_family(program: Program, family: Family) -> Program:
    from semantics.model.hierarchy import Hierarchy
    from semantics.syntax.lexer import suggestion

    names = [module.name for module in program.modules]
    indices = {"".join(name.split()): index for index, name in enumerate(names)}

    def index_of(name: str) -> int:
        if (index := indices.get("".join(name.split()))) is None:
            hint = suggestion(name, names, "`program.modules` has their names")
            raise InputError(Problem(f"the program has no module `{name}`", hint=hint))
        return index

    sets = list(family)
    if not sets or any(isinstance(members, str) for members in sets):
        hint = 'write it as in `[["A", "C"], ["A", "B", "C"]]`'
        raise InputError(Problem("a family is one list of module names or more", hint=hint))
    chosen = dict.fromkeys(frozenset(map(index_of, members)) for members in sets)
    return replace(program, hierarchy=Hierarchy(len(names), family=tuple(chosen)))


@dataclass(frozen=True, repr=False)
class Candidate:
    """Trajectories for a program. It prints as a `.traj`, and a notebook plots it."""

    program: Program
    trajectories: tuple[Trajectory, ...]

    def __len__(self) -> int:
        return len(self.trajectories)

    def __getitem__(self, index: int) -> Candidate:
        return Candidate(self.program, (self.trajectories[index],))

    @turn()
    def __repr__(self) -> str:
        from checker.formats.traj_writer import format_traj

        return format_traj(_reused(self), self.program).rstrip("\n")

    @turn()
    def _repr_html_(self) -> str | None:
        from checker.views.report.notebook import plots

        return plots(self.program, _reused(self)) if self.trajectories else None


@turn()
def load_candidate(path: PathName, program: Program | PathName) -> Candidate:
    """Reads a `.traj` or a `.hydat`."""
    from checker.formats.candidates import read_candidate

    model = as_program(program)
    return Candidate(model, tuple(read_candidate(path, model)))


@turn()
def parse_candidate(text: str, program: Program | PathName, name: str = "<candidate>") -> Candidate:
    """As `load_candidate`, from text."""
    from checker.formats import candidates

    model = as_program(program)
    return Candidate(model, tuple(candidates.parse_candidate(_source(text, name), model)))


def as_program(program: Program | PathName) -> Program:
    return program if isinstance(program, Program) else load(program)


def as_trajectories(candidate: Candidate | PathName, program: Program) -> tuple[Trajectory, ...]:
    if not isinstance(candidate, Candidate):
        return load_candidate(candidate, program).trajectories
    if candidate.program is program:
        return _reused(candidate)
    # Claims name modules by position, and the variables may differ: read it again for this program.
    return parse_candidate(repr(candidate), program).trajectories


def _reused(candidate: Candidate) -> tuple[Trajectory, ...]:
    from semantics.model.reuse import reused

    return reused(candidate.trajectories)


def paths(*inputs: Program | Candidate | PathName | None) -> list[Path]:
    """The files among a function's inputs, which its outputs must not replace."""
    found: list[Path] = []
    for given in inputs:
        if isinstance(given, Program):
            found += {Path(module.span.source.name) for module in given.modules if module.span}
        elif given is not None and not isinstance(given, Candidate):
            found.append(Path(given))
    return found
