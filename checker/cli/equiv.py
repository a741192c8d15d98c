"""`hydla equiv`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from checker.cli import frame
from checker.cli.solutions import Outputs, coq_options, progress, warn_of_shortcuts

if TYPE_CHECKING:
    from checker.analyses.limits import Limits


@frame.command(
    example="hydla equiv ball.hydla flat.hydla\nhydla equiv a.hydla b.hydla --observe x,y --witness run.traj"
)
@click.argument("a")
@click.argument("b")
@frame.semantics_option
@click.option("--observe", metavar="X,Y", multiple=True, help="Compare only these variables [default: all].")
@click.option("-o", "--witness", metavar="FILE.traj", help="Write a solution that only one of them has.")
@coq_options
@frame.report_option
@frame.limit_options
def command(
    a: str, b: str, semantics: str, observe: tuple[str, ...], limits: Limits, **wanted: Any
) -> frame.Reply:
    """Do two programs have the same solutions?

    The answer covers all solutions, also those that the simulator never produces. It is equivalent-up-to
    if no argument for all time is found within the limits.
    """
    from checker.analyses.equivalence.equiv import equiv
    from checker.views.solutions import equiv_json, equiv_text, witness_file
    from semantics.declarative.definition.readings import Reading

    outputs = Outputs(**wanted)
    outputs.check(a, b)
    warn_of_shortcuts(limits)
    programs = frame.read_program(a), frame.read_program(b)
    names = " ".join(observe).replace(",", " ").split() if observe else None
    result = equiv(*programs, Reading(semantics), names, limits, progress(semantics=semantics))
    return outputs.answer(result, equiv_json(result), equiv_text(result), witness_file(result))
