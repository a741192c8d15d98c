"""`hydla automaton`."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import PurePath
from typing import TYPE_CHECKING

import click

from checker.cli import frame

if TYPE_CHECKING:
    from checker.analyses.limits import Limits


@frame.command(example="hydla automaton ball.hydla -o ball.dot")
@click.argument("program")
@click.option("-o", "--output", metavar="FILE", help="Write it as .txt, .json, .dot or .xml (SpaceEx).")
@frame.report_option
@frame.limit_options
def command(program: str, output: str | None, report: str | None, limits: Limits) -> frame.Reply:
    """Fold a program's runs into a hybrid automaton."""
    from contextlib import suppress

    from checker.analyses.automaton.build import Automaton, automaton
    from checker.views.automaton import FORMATS, automaton_json, automaton_text
    from semantics.errors import Undecided

    frame.check_output(output, program)
    frame.check_output(report, program)
    view = FORMATS.get(PurePath(output).suffix.lower()) if output else None
    if output and not view:
        raise frame.misuse(f"{output}: its format is not known", "end the name in .txt, .json, .dot or .xml")
    model = frame.read_program(program)
    if limits.options(model).epsilon:
        frame.warn("epsilon mode is ignored: a claim about all time needs exact values")

    def answer(found: Automaton) -> frame.Reply:
        files = {output: view(found)} if output and view else {}
        return frame.Reply(automaton_json(found), automaton_text(found), files)

    def so_far(found: Callable[[], Automaton]) -> None:
        with suppress(Undecided):
            frame.on_timeout(lambda: answer(found()))

    result = automaton(model, limits, so_far)
    so_far(lambda: result)
    frame.write_report(report, result)
    return answer(result)
