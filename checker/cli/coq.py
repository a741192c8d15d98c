"""`hydla coq`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from checker.cli import frame

if TYPE_CHECKING:
    from checker.analyses.limits import Limits


@frame.command(
    example="hydla coq ball.hydla ball.traj -o proof --compile\nhydla coq ball.hydla -p 10 -o proof",
    undecided={"open_goals": []},
)
@click.argument("program")
@click.argument("candidate", required=False)
@click.option(
    "-o", "--output", required=True, metavar="DIR", help="The folder to write; `make -C DIR` builds it."
)
@click.option("--compile", "compile_", is_flag=True, help="Run Coq, and report what it says.")
@click.option("--skeleton", is_flag=True, help="Leave all goals open.")
@click.option("--refute", is_flag=True, help="If the candidate is rejected, export that it is no solution.")
@frame.limit_options
def command(
    program: str,
    candidate: str | None,
    output: str,
    compile_: bool,
    skeleton: bool,
    refute: bool,
    limits: Limits,
) -> frame.Reply:
    """Export the proof that a candidate is a solution, for Coq.

    With no CANDIDATE it takes the simulator's runs. Goals that are not proved are left in OpenGoals.v,
    where exporting again keeps what you write.
    """
    from checker.analyses.coq import export
    from checker.formats.candidates import read_candidate
    from checker.views.coq import coq_json, coq_text

    if not output:
        raise frame.misuse("the name of the folder is empty", "write it as in `-o proof`")
    parsed = frame.read_program(program)
    runs = None if candidate is None else read_candidate(candidate, parsed)
    result = export(
        parsed,
        runs,
        output,
        limits,
        skeleton=skeleton,
        compile=compile_,
        refute=refute,
        progress=frame.progress,
    )
    return frame.Reply(coq_json(result), coq_text(result))
