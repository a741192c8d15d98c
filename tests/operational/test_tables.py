"""The simulator on the textbook programs, and on those that it once got wrong."""

import shlex

import pytest

import hydla
from checker.analyses.crosscheck import crosscheck
from checker.analyses.limits import Limits
from checker.formats.candidates import read_candidate
from checker.formats.programs import read_program
from checker.views.crosscheck import crosscheck_text
from tests.net.asking import question_of
from tests.support import CASES, expected

MEANT = sorted({row["program"] for row in expected("ordinary") if ".meant" in row["candidate"]})
HAVE_OTHER_SOLUTIONS = {"hold_now.hydla", "mode_invariant.hydla"}
"""The simulator does not give every solution, and for these it need not give the one that is meant."""


@pytest.mark.parametrize("row", expected("simulator"), ids=lambda row: row["arguments"])
def test_verdict(row):
    command, arguments, keywords = question_of(CASES / "simulator", shlex.split(row["arguments"]))
    answer = getattr(hydla, command)(*arguments, **keywords).json
    assert answer["verdict"] == row["verdict"], answer


@pytest.mark.parametrize("name", MEANT)
def test_the_meant_run_is_among_the_simulated(name):
    program = read_program(CASES / "ordinary" / name)
    meant = read_candidate(CASES / "ordinary" / name.replace(".hydla", ".meant.traj"), program)
    result = crosscheck(program, Limits(2 * len(meant[0].pieces)), meant)
    assert all(own.verdict.outcome == "solution" for own in result.simulated)
    if name not in HAVE_OTHER_SOLUTIONS:
        assert result.verdict == "agree" and not result.recorded[0].outlasts, crosscheck_text(result)
