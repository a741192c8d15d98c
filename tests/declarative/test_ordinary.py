"""Textbook programs: the run that the author means is a solution, and a run that nobody means is none."""

import pytest

from checker.formats.candidates import read_candidate
from checker.formats.programs import read_program
from semantics.declarative.decide import check
from semantics.declarative.definition.readings import Reading
from tests.support import CASES, expected


@pytest.mark.parametrize("row", expected("ordinary"), ids=lambda row: row["candidate"])
def test_verdict(row):
    program = read_program(CASES / "ordinary" / row["program"])
    candidate = read_candidate(CASES / "ordinary" / row["candidate"], program)
    (verdict,) = check(program, candidate, Reading(row["semantics"]))
    assert verdict.outcome == row["verdict"], verdict
