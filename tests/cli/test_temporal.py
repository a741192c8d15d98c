import json

import pytest

from tests.cli.running import answer, run
from tests.support import CASES

BALL, SAWTOOTH = (CASES / "temporal" / f"{name}.hydla" for name in ("ball", "sawtooth"))


def test_ltl_answers_per_case_with_a_counterexample_that_check_accepts(tmp_path):
    witness = tmp_path / "witness.traj"
    code, found = answer("ltl", BALL, "[](y' < 10)", "-o", witness)
    assert (code, found["verdict"]) == (1, "fails")
    assert [(case["verdict"], case["approx_range"]) for case in found["cases"]] == [
        ("fails", [[7.8125, 10]]),
        ("holds", [[0, 7.8125]]),
    ]
    assert witness.read_text() == found["cases"][0]["counterexample"]["traj"]
    assert run("check", BALL, witness).exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "code", "verdict"),
    [
        (["[](f < 10)"], 0, "holds"),
        (["[](f < 10)", "-p", 2], 3, "undecided"),
        (["[](g < 10)"], 2, "bad-input"),
    ],
)
def test_ltl_writes_no_counterexample_unless_it_fails(arguments, code, verdict, tmp_path):
    status, found = answer("ltl", SAWTOOTH, *arguments, "-o", tmp_path / "witness.traj")
    assert (status, found["verdict"]) == (code, verdict)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "start"), [("a.txt", "closed:"), ("a.dot", "digraph"), ("a.XML", "<?xml"), ("a.json", "{")]
)
def test_the_automaton_is_written_by_extension(name, start, tmp_path):
    assert run("automaton", SAWTOOTH, "-o", tmp_path / name).exit_code == 0
    assert (tmp_path / name).read_text().startswith(start)


def test_an_automaton_that_is_not_closed_is_written_too(tmp_path):
    code, found = answer("automaton", SAWTOOTH, "-p", 2, "-o", tmp_path / "a.json")
    assert (code, found["verdict"], len(found["locations"])) == (3, "not-closed", 1)
    assert json.loads((tmp_path / "a.json").read_text()) == found


def test_an_automaton_that_cannot_be_written_leaves_no_file(tmp_path):
    program = tmp_path / "band.hydla"
    program.write_text("x = 0, [](0 <= x' <= 1).")
    assert run("automaton", program, "-o", tmp_path / "a.png").exit_code == 2
    assert run("automaton", program, "-o", tmp_path / "a.xml").exit_code == 3
    assert list(tmp_path.iterdir()) == [program]
