"""`hydla simulate`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from checker.cli import frame

if TYPE_CHECKING:
    from checker.analyses.limits import Limits


@frame.command(
    example="hydla simulate ball.hydla -p 10\nhydla simulate ball.hydla -t 5 -o ball.hydat",
    undecided={"cases": []},
    winds_down=True,
)
@click.argument("program")
@click.option("-o", "--output", metavar="FILE", help="Write the runs to a .hydat or a .traj.")
@frame.limit_options
def command(program: str, output: str | None, limits: Limits) -> frame.Reply:
    """What are its runs?

    Each case of the parameters, and each nondeterministic branch, is a run. After a timeout or Ctrl-C
    the phases so far are shown and written.
    """
    from checker.analyses.simulate import lacks_eps, simulate
    from checker.views import simulate as view

    frame.check_output(output, program)
    if output and Path(output).suffix.lower() not in view.FORMATS:
        raise frame.misuse(
            f"{output}: the extension says which format to write", "end the name in .hydat or .traj"
        )
    simulation = simulate(frame.read_program(program), limits, frame.progress)
    if lacks_eps(simulation):
        frame.warn("epsilon mode changes nothing: it needs a variable eps with a range, as in 0 < eps < 0.1")
    files = {output: view.FORMATS[Path(output).suffix.lower()](simulation)} if output else {}
    # Spelling out a long run takes as long as finding it, so only the form that is asked for is made.
    if click.get_current_context().params["as_json"]:
        return frame.Reply(view.simulation_json(simulation), "", files)
    text = view.simulation_text(simulation, phases=not output) + f"\nwrote {output}" * bool(output)
    return frame.Reply({"verdict": simulation.verdict}, text, files)
