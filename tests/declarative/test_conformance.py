"""Every row of the conformance table."""

import pytest

from checker.formats.candidates import parse_candidate, read_candidate
from checker.formats.programs import read_program
from checker.formats.traj_writer import format_traj
from semantics.declarative.decide import check, explain
from semantics.declarative.definition.readings import Reading
from semantics.errors import Source
from tests.declarative.support import assert_verdict
from tests.support import CASES, expected

ROWS = expected("conformance")


def name(row):
    return f"{row['candidate']}-{row['semantics']}"


def read(row):
    program = read_program(CASES / "conformance" / row["program"])
    return (
        program,
        read_candidate(CASES / "conformance" / row["candidate"], program),
        Reading(row["semantics"]),
    )


@pytest.mark.parametrize("row", ROWS, ids=name)
def test_verdict_clause_and_time(row):
    (verdict,) = check(*read(row))
    assert_verdict(verdict, "solution" if row["verdict"] == "solution" else f"{row['clause']} {row['time']}")


@pytest.mark.parametrize("row", [row for row in ROWS if row["verdict"] == "solution"], ids=name)
def test_an_explanation_reads_back_as_a_solution(row):
    program, (run,), reading = read(row)
    explained = explain(program, run, reading)
    assert all(phase.claims.adopted for case in explained for phase in case.pieces)
    again = parse_candidate(Source("explained.traj", format_traj(explained, program)), program)
    assert {verdict.outcome for verdict in check(program, again, reading)} == {"solution"}
