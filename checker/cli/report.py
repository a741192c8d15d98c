"""`hydla report`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from checker.cli import frame
from checker.outputs import check_report

if TYPE_CHECKING:
    from checker.analyses.limits import Limits


@frame.command(
    example="hydla report ball.hydla ball.traj -o ball.html\nhydla report ball.hydla -p 10 -o ball.html",
    undecided={"runs": []},
)
@click.argument("program")
@click.argument("candidate", required=False)
@click.option("-o", "--output", required=True, metavar="FILE.html", help="Where to write the report.")
@frame.semantics_option
@frame.limit_options
def command(program: str, candidate: str | None, output: str, semantics: str, limits: Limits) -> frame.Reply:
    """The verdict, to look at: one HTML file that works offline.

    With no CANDIDATE it checks and draws the simulator's runs, as far as -p and -t say.
    """
    from checker.analyses.check import check
    from checker.analyses.limits import Limits
    from checker.analyses.report import check_own_runs
    from checker.formats.candidates import read_candidate
    from checker.views.check import check_json, check_text
    from semantics.declarative.definition.readings import Reading

    check_report(output, program, candidate)
    model = frame.read_program(program)
    if candidate is None:
        if limits.options(model).epsilon:
            frame.warn("epsilon mode is off in a report: a truncated run is no solution")
        result = check_own_runs(model, limits, Reading(semantics), frame.progress)
    else:
        if limits != Limits():
            frame.warn("-p, -t, -e and --first are ignored: the candidate is checked to its end")
        result = check(model, read_candidate(candidate, model), Reading(semantics))
    frame.write_report(output, result)
    return frame.Reply({**check_json(result), "report": output}, f"{check_text(result)}\nwrote {output}")
