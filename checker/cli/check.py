"""`hydla check`."""

from __future__ import annotations

import os
from pathlib import Path

import click

from checker.cli import frame


@frame.command(
    example="hydla check ball.hydla ball.traj --explain\nhydla check models/ --jobs 2", undecided={"runs": []}
)
@click.argument("program")
@click.argument("candidate", required=False)
@frame.semantics_option
@click.option("--explain", is_flag=True, help="Print each phase's adopted set and store, as a .traj.")
@click.option("--compare", is_flag=True, help="Give the verdict under all three readings.")
@click.option("-j", "--jobs", type=click.IntRange(1), metavar="N", help="Cores for a folder [default: all].")
@frame.report_option
def command(
    program: str,
    candidate: str | None,
    semantics: str,
    explain: bool,
    compare: bool,
    jobs: int | None,
    report: str | None,
) -> frame.Reply:
    """Is this .traj or .hydat a solution?

    CANDIDATE may be a folder of candidates. Given only a folder, each NAME.hydat, NAME.traj and
    NAME.MORE.traj in it is checked against NAME.hydla.
    """
    if os.path.isdir(candidate or program):
        if explain or compare or report:
            raise frame.misuse(
                "--explain, --compare and --report take one candidate", "name a file in the folder"
            )
        return _folder(Path(candidate or program), Path(program) if candidate else None, semantics, jobs)
    if candidate is None:
        frame.read_program(program)
        hint = "name a .traj or .hydat after the program; `hydla simulate -o FILE` makes one"
        raise frame.misuse("the program reads well, but there is no candidate to check", hint)
    frame.check_output(report, program, candidate)
    return _one(program, candidate, semantics, explain, compare, report)


def _one(
    program_file: str, candidate: str, semantics: str, explain: bool, compare: bool, report: str | None
) -> frame.Reply:
    from checker.analyses.check import check
    from checker.formats.candidates import read_candidate
    from checker.views import check as view
    from semantics.declarative.definition.readings import Reading

    program = frame.read_program(program_file)
    runs = read_candidate(candidate, program)
    frame.progress(f"checking {candidate}")
    result = check(program, runs, Reading(semantics))
    frame.write_report(report, result)
    json, text = view.check_json(result), view.check_text(result)
    if compare:
        results = [result if reading == semantics else check(program, runs, reading) for reading in Reading]
        json["compare"] = {str(other.reading): view.check_json(other) for other in results}
        text += "\n\n" + view.comparison_text(results)
    if explain:
        json, text = view.with_explanation(result, json, text)
    return frame.Reply(json, text)


def _folder(folder: Path, program: Path | None, semantics: str, jobs: int | None) -> frame.Reply:
    from checker.analyses.batch import check_entries, entries
    from checker.views.batch import folder_json, folder_text
    from semantics.declarative.definition.readings import Reading

    if program:
        frame.read_program(str(program))
    found = {entry.candidate: entry for entry in entries(folder, program)}

    def answer() -> frame.Reply:
        rows = list(found.values())
        return frame.Reply(folder_json(rows, semantics), folder_text(rows))

    for done, entry in enumerate(check_entries(list(found.values()), Reading(semantics), jobs), 1):
        found[entry.candidate] = entry
        frame.progress(f"{done}/{len(found)} {entry.candidate}")
        frame.on_timeout(answer)
    return answer()
