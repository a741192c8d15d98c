"""`hydla crosscheck`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from checker.cli import frame

if TYPE_CHECKING:
    from checker.analyses.limits import Limits


@frame.command(
    example="hydla crosscheck ball.hydla -p 10\nhydla crosscheck ball.hydla --against ball.hydat",
    undecided={"simulated": [], "recorded": []},
)
@click.argument("program")
@click.option("--against", metavar="RUN.hydat", help="Recorded runs, to check and to compare with ours.")
@frame.limit_options
def command(program: str, against: str | None, limits: Limits) -> frame.Reply:
    """Do the simulator, the checker and a recorded run agree?"""
    from checker.analyses.crosscheck import crosscheck
    from checker.formats.candidates import read_candidate
    from checker.views.crosscheck import crosscheck_json, crosscheck_text

    model = frame.read_program(program)
    if limits.options(model).epsilon:
        frame.warn("epsilon mode is off in a crosscheck: a truncated run is no solution")
    result = crosscheck(model, limits, read_candidate(against, model) if against else (), frame.progress)
    return frame.Reply(crosscheck_json(result), crosscheck_text(result))
