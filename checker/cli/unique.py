"""`hydla unique`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from checker.cli import frame
from checker.cli.solutions import Outputs, coq_options, progress, warn_of_shortcuts

if TYPE_CHECKING:
    from checker.analyses.limits import Limits


@frame.command(example="hydla unique ball.hydla\nhydla unique switch.hydla -p 20 --witness two.traj")
@click.argument("program")
@click.option("-o", "--witness", metavar="FILE.traj", help="If it is not unique, write the two solutions.")
@coq_options
@frame.report_option
@frame.limit_options
def command(program: str, limits: Limits, **wanted: Any) -> frame.Reply:
    """Is there one solution for each initial state?

    The answer covers all solutions, also those that the simulator never produces. It is unique-up-to
    if no argument for all time is found within the limits.
    """
    from checker.analyses.equivalence.unique import unique
    from checker.views.solutions import fork_file, unique_json, unique_text

    outputs = Outputs(**wanted)
    outputs.check(program)
    warn_of_shortcuts(limits)
    result = unique(frame.read_program(program), limits, progress())
    return outputs.answer(result, unique_json(result), unique_text(result), fork_file(result))
