"""`hydla ltl`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import click

from checker.cli import frame

if TYPE_CHECKING:
    from checker.analyses.limits import Limits


@frame.command(example="hydla ltl ball.hydla '[]<>(y = 0)'", undecided={"cases": []})
@click.argument("program")
@click.argument("formula")
@click.option("-o", "--witness", metavar="FILE.traj", help="Write the counterexample, if there is one.")
@frame.report_option
@frame.limit_options
def command(
    program: str, formula: str, witness: str | None, report: str | None, limits: Limits
) -> frame.Reply:
    """Does a property hold on all runs, for all time?

    FORMULA is made of comparisons, with [] (always), <> (eventually), U (until), !, &, | and =>.
    """
    from checker.analyses.ltl.search import LtlResult, ltl
    from checker.views.ltl import counterexamples_traj, ltl_json, ltl_text

    frame.check_output(witness, program)
    frame.check_output(report, program)
    model = frame.read_program(program)
    if limits.options(model).epsilon:
        frame.warn("epsilon mode is ignored: a claim about all time needs exact values")

    def answer(result: LtlResult) -> frame.Reply:
        files = {witness: counterexamples_traj(result)} if witness and result.verdict == "fails" else {}
        return frame.Reply(ltl_json(result), ltl_text(result), files)

    def so_far(result: Callable[[], LtlResult]) -> None:
        frame.on_timeout(lambda: answer(result()))

    result = ltl(model, formula, limits, so_far)
    so_far(lambda: result)
    frame.write_report(report, result)
    return answer(result)
