"""What `report` shows when it is given no candidate: the simulator's runs, checked like anyone's."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from checker.analyses.check import Checked, check
from checker.analyses.limits import Limits
from checker.analyses.simulate import simulate, verdict_of
from semantics.declarative.definition.readings import Reading
from semantics.errors import Undecided
from semantics.model.program import Program


def check_own_runs(
    program: Program, limits: Limits, reading: Reading, progress: Callable[[str], None] = lambda _: None
) -> Checked:
    """The checker's verdict on the simulator's runs. May raise `Undecided`.

    Epsilon mode is off, for a truncated run is no solution.
    """
    limits = replace(limits, epsilon=-1)
    simulation = simulate(program, limits, progress)
    lasting = [run.trajectory for run in simulation.runs if run.trajectory.pieces]
    if not lasting:
        reason = simulation.deciding.stop.reason
        raise Undecided("no run gets past time 0" + (f": {reason}" if reason else ""))
    notes = (
        f"a simulated run ends early ({verdict_of(run)}): {run.stop.reason}"
        for run in simulation.runs
        if verdict_of(run) != "simulated"
    )
    default = [f"no limit was given, so runs stop at {simulation.limits.phases} phases"] * (
        simulation.by_default and any(run.pieces[-1].end for run in lasting)
    )
    progress("checking the runs")
    return replace(check(program, lasting, reading), notes=(*dict.fromkeys(notes), *default))
