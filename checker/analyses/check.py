"""Is a candidate a solution? It is if all its runs are."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from semantics.declarative import decide
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.verdict import Fault, RunVerdict
from semantics.errors import InputError, Problem
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory


@dataclass(frozen=True)
class Checked:
    program: Program
    reading: Reading
    runs: tuple[Trajectory, ...]
    verdicts: tuple[RunVerdict, ...]
    """The verdict on each run."""
    notes: tuple[str, ...] = ()
    """Remarks on where the runs came from."""

    @property
    def deciding(self) -> int:
        """The index of the first run that is rejected, else of the first that is undecided, else 0."""
        order = ["not-solution", "undecided", "solution"]
        return min(range(len(self.runs)), key=lambda i: order.index(self.verdicts[i].outcome))

    @property
    def verdict(self) -> Literal["solution", "not-solution", "undecided"]:
        return self.verdicts[self.deciding].outcome

    @property
    def fault(self) -> Fault | None:
        return self.verdicts[self.deciding].fault

    @property
    def reason(self) -> str:
        return self.verdicts[self.deciding].reason

    @property
    def at_fault(self) -> Trajectory:
        """The deciding run, or that one of its stubs which has the fault."""
        run, stub = self.runs[self.deciding], self.verdicts[self.deciding].stub
        return run if stub is None else run.stubs[stub]

    def explained(self, run: int) -> Sequence[Trajectory]:
        """A run and its stubs up to any fault, with all values, adopted sets and stores: one trajectory for
        each case of the parameters. May raise `Undecided`.
        """
        parts = self.runs[run], *self.runs[run].stubs
        return [case for part in parts for case in decide.explain(self.program, part, self.reading)]


def check(program: Program, runs: Iterable[Trajectory], reading: Reading = Reading.DYNAMIC) -> Checked:
    runs = tuple(runs)
    if not runs:
        raise InputError(Problem("the candidate has no run", hint="give at least one"))
    return Checked(program, reading, runs, tuple(decide.check(program, runs, reading)))
