"""Do the simulator, the checker and a recorded run agree?"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from checker.analyses.check import check
from checker.analyses.limits import Limits
from checker.analyses.recorded import Recorded, among
from checker.analyses.simulate import Simulation, simulate, verdict_of
from checker.formats.traj import format_traj, parse_traj
from semantics.declarative.definition.verdict import RunVerdict
from semantics.errors import InputError, Source, Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory
from semantics.operational import Ending, Run


@dataclass(frozen=True)
class Simulated:
    run: Run
    verdict: RunVerdict | None
    """The checker's verdict; None for a run with no piece, which is no trajectory yet."""

    @property
    def missed_assertion(self) -> bool:
        """Whether the checker finds an ASSERT false that the simulator ran past."""
        failed = self.verdict is not None and any(a.holds is False for a in self.verdict.assertions)
        return failed and self.run.stop.ending != Ending.ASSERTION_FAILED


@dataclass(frozen=True)
class Crosscheck:
    simulation: Simulation
    simulated: tuple[Simulated, ...]
    recorded: tuple[Recorded, ...] = ()

    def _verdicts(self) -> list[RunVerdict]:
        return [*(s.verdict for s in self.simulated if s.verdict), *(r.verdict for r in self.recorded)]

    @property
    def reason(self) -> str:
        """Why something is undecided; empty if nothing is."""
        reasons = [s.run.stop.reason for s in self.simulated if verdict_of(s.run) == "undecided"]
        reasons += [v.reason for v in self._verdicts() if v.outcome == "undecided"]
        reasons += [r.doubt for r in self.recorded if r.doubt]
        if not self._verdicts():
            reasons.append("no run gets past time 0, so there is nothing to check")
        return reasons[0] if reasons else ""

    @property
    def verdict(self) -> Literal["agree", "disagree", "undecided"]:
        if (
            any(verdict.outcome == "not-solution" for verdict in self._verdicts())
            or any(simulated.missed_assertion for simulated in self.simulated)
            or any(recorded.difference for recorded in self.recorded)
        ):
            return "disagree"
        return "undecided" if self.reason else "agree"


def crosscheck(
    program: Program,
    limits: Limits | None = None,
    against: Sequence[Trajectory] = (),
    progress: Callable[[str], None] = lambda _: None,
) -> Crosscheck:
    """Checks the simulator's runs, and checks the runs `against` and compares them with those.

    Epsilon mode is off here, for a truncated run is no solution.
    """
    limits = replace(limits or Limits(), epsilon=-1)
    simulation = simulate(program, limits, progress)
    simulated = []
    for number, run in enumerate(simulation.runs, 1):
        progress(f"checking run {number} of {len(simulation.runs)}")
        simulated.append(Simulated(run, _checked_as_text(program, run.trajectory)))
    progress("checking the recorded runs")
    verdicts = check(program, against).verdicts if against else ()
    recorded = [among(Recorded(*pair), simulation.runs) for pair in zip(against, verdicts, strict=True)]
    return Crosscheck(simulation, tuple(simulated), tuple(recorded))


def _checked_as_text(program: Program, run: Trajectory) -> RunVerdict | None:
    """The checker's verdict on a run that is written as `.traj` text and read back.

    So the checker sees none of the signs that the simulator has cached.
    """
    if not run.pieces:
        return None
    try:
        checked = check(program, parse_traj(Source("<simulated>", format_traj([run], program)), program))
    except (InputError, Undecided) as error:
        return RunVerdict("undecided", reason=f"a simulated run cannot be read back: {error}")
    return checked.verdicts[checked.deciding]
