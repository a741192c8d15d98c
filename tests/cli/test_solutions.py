"""`hydla equiv` and `hydla unique`."""

import pytest

from tests.cli.running import answer, run
from tests.support import CASES, expected

ROWS = expected("equivalence")
BALL, FLAT, LIVELIER, BAND = (
    CASES / "equivalence" / f"{name}.hydla" for name in ("ball", "ball_flat", "ball_livelier", "band")
)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: " ".join(row.values()))
def test_rows(row, tmp_path):
    programs = [CASES / "equivalence" / f"{row[key]}.hydla" for key in ("first", "second") if row[key] != "-"]
    options, witness = row["options"].split(), tmp_path / "witness.traj"
    code, result = answer(row["command"], *programs, *options, "--witness", witness)
    assert result["verdict"] in row["verdict"].split("|")
    assert code == witness.exists() == (result["verdict"] in ("different", "not-unique"))
    reading = options if "--semantics" in options else []
    if result["verdict"] == "different":
        accepting, rejecting = programs if result["witness"]["accepted_by"] == "first" else programs[::-1]
        assert answer("check", accepting, witness, *reading)[1]["verdict"] == "solution"
        fault = answer("check", rejecting, witness, *reading)[1]["fault"]
        assert (fault["clause"], fault["time"]) == (result["fault"]["clause"], result["witness"]["time"])
    elif result["verdict"] == "not-unique":
        checked = answer("check", *programs, witness)[1]
        assert checked["verdict"] == "solution" and len(checked["runs"]) == 2
        assert len(set(result["solutions"])) == 2
    else:
        assert result["argument"] and ("bound" in result) == result["verdict"].endswith("up-to")


def test_a_bound_is_given():
    bound = answer("unique", BALL, "-p", 4)[1]["bound"]
    assert (bound["phases"], bound["time"]) == (4, "13*sqrt(2)/5")


def test_observed_variables_add_up(tmp_path):
    (tmp_path / "a.hydla").write_text("[](x = 1 & y = 2 & z = 3).")
    (tmp_path / "b.hydla").write_text("[](x = 1 & y = 2 & z = 4).")
    programs = tmp_path / "a.hydla", tmp_path / "b.hydla"
    assert answer("equiv", *programs, "--observe", "x,y")[1]["verdict"] == "equivalent"
    assert answer("equiv", *programs, "--observe", "z", "--observe", "x")[1]["verdict"] == "different"


@pytest.mark.parametrize(
    "options",
    [
        ["--observe", "y'"],
        ["--observe", ""],
        ["--witness", FLAT],
        ["--compile"],
        ["--coq", ""],
        ["--coq", BALL],
    ],
    ids=["derivative", "nothing", "an input", "no folder", "no name", "a file"],
)
def test_misuse(options):
    before = FLAT.read_bytes(), BALL.read_bytes()
    result = run("equiv", BALL, FLAT, *options)
    assert result.exit_code == 2 and "error" in result.stderr
    assert (FLAT.read_bytes(), BALL.read_bytes()) == before


def test_a_report(tmp_path):
    assert run("equiv", BALL, LIVELIER, "--report", tmp_path / "page.html").exit_code == 1
    assert "the programs part at" in (tmp_path / "page.html").read_text("utf-8")


def test_coq_gets_a_difference_with_no_goal_open(tmp_path):
    code, result = answer("equiv", BALL, LIVELIER, "--coq", tmp_path)
    assert (code, result["coq"]["theorem"], result["open_goals"]) == (1, "the_difference", [])


def test_coq_gets_a_claim_with_a_bound_as_a_conjecture(tmp_path):
    late = CASES / "equivalence" / "ball_floor_gives_way.hydla"
    code, result = answer("equiv", BALL, late, "-p", 4, "--coq", tmp_path)
    assert code == 0 and result["coq"]["conjecture"] and result["open_goals"]
    assert result["coq"]["theorem"] in (tmp_path / "Proofs.v").read_text("utf-8")


def test_coq_gets_two_solutions(tmp_path):
    code, result = answer("unique", BAND, "--coq", tmp_path)
    assert (code, result["coq"]["verdict"], result["coq"]["conjecture"]) == (1, "exported", False)


def test_the_verdict_stands_where_coq_has_no_statement(tmp_path):
    code, result = answer("equiv", BALL, FLAT, "--semantics", "static", "--coq", tmp_path / "proof")
    assert (code, result["coq"]["verdict"]) == (1, "undecided") and not (tmp_path / "proof").exists()
