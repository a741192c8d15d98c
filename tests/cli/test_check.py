import math
import shutil

import pytest

from tests.cli.running import BALL, BOUNCE, CONFORMANCE, EXAMPLES, KICK, answer, run
from tests.support import corpus, expected

ROWS = expected("conformance")


def conformance(name):
    return CONFORMANCE / f"{name.partition('.')[0]}.hydla", CONFORMANCE / f"{name}.traj"


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['candidate']}-{row['semantics']}")
def test_conformance_and_explanations_that_read_back(row, tmp_path):
    program, reading = CONFORMANCE / row["program"], ("--semantics", row["semantics"])
    code, found = answer("check", program, CONFORMANCE / row["candidate"], *reading, "--explain")
    assert (found["verdict"], found["semantics"]) == (row["verdict"], row["semantics"])
    assert code == (row["verdict"] != "solution")
    assert found.get("fault", {}).get("clause", "-") == row["clause"]
    if code and row["time"] != "*":
        assert found["fault"]["just_after"] == row["time"].endswith("+")
    if "\nuntil " in found["explanation"]:
        (tmp_path / "explained").write_text(found["explanation"])
        assert answer("check", program, tmp_path / "explained", *reading)[1]["verdict"] == "solution"


def test_a_rejection_in_json():
    code, found = answer("check", *conformance("ball.elastic"))
    fault = found["fault"]
    assert (code, found["runs"][0]["fault"]) == (1, fault)
    assert (fault["clause"], fault["time"], fault["just_after"]) == ("s1", "sqrt(2)", False)
    assert fault["approx_time"] == pytest.approx(math.sqrt(2))
    assert (fault["module"]["name"], fault["module"]["line"]) == ("REBOUND", 3)
    assert fault["values"] == {"y'": "10*sqrt(2)", "y'-": "-10*sqrt(2)", "y-": "0"}


def test_the_rival_stands_beside_the_candidate():
    rival = answer("check", BALL, KICK)[1]["fault"]["rival"]
    assert rival["gains"] == ["adopts FALL"]
    assert (rival["candidate"]["y'"]["value"], rival["values"]["y'"]["value"]) == ("5", "-10")
    rows = [line.split() for line in run("check", BALL, KICK).stdout.splitlines()]
    assert ["*", "y'", "-10", "5", "-10"] in rows and ["y", "5", "5", "5"] in rows


def test_a_rejection_names_a_parameter_value():
    assert "\n  for h = " in run("check", *conformance("drop.too_long")).stdout


def test_all_that_explain_prints_is_a_candidate(tmp_path):
    printed = run("check", BALL, BOUNCE, "--explain", "--compare").stdout
    assert "  adopt: INIT, BOUNCE\n  store FALL: y'' = -10\n" in printed
    saved = tmp_path / "explained.traj"
    saved.write_text(printed)
    assert run("check", BALL, saved).exit_code == 0
    saved.write_text(printed.replace("; RightCont(y')\nuntil", "\nuntil"))
    assert answer("check", BALL, saved)[1]["fault"]["clause"] == "s4"


@pytest.mark.parametrize(("semantics", "code"), [("dynamic", 0), ("static", 1)])
def test_compare_exits_by_the_chosen_reading(semantics, code):
    exit_code, found = answer("check", *conformance("step.steps"), "--compare", "--semantics", semantics)
    assert exit_code == code and list(found["compare"]) == ["dynamic", "literal", "static"]
    assert [found["compare"][reading]["verdict"] for reading in ("dynamic", "static")] == [
        "solution",
        "not-solution",
    ]


def test_one_bad_run_rejects_the_file(tmp_path):
    both = tmp_path / "both.traj"
    both.write_text("---\n".join(path.read_text() for path in (BOUNCE, KICK, KICK)))
    code, found = answer("check", BALL, both)
    assert (code, [r["verdict"] for r in found["runs"]]) == (1, ["solution", "not-solution", "not-solution"])
    assert "2 of 3 runs fail (dynamic semantics)\nruns 2, 3: clause s2-2" in run("check", BALL, both).stdout


def test_an_assertion_is_reported_beside_the_verdict(tmp_path):
    program = tmp_path / "a.hydla"
    program.write_text(BALL.read_text() + "ASSERT(y > 5). ASSERT(y >= 0).\n")
    code, found = answer("check", program, BOUNCE)
    assert (code, [(a["holds"], a.get("time")) for a in found["assertions"]]) == (
        0,
        [(False, "1"), (True, None)],
    )
    assert "ASSERT(y > 5) fails at t = 1\n" in run("check", program, BOUNCE).stdout


def test_a_time_beyond_floats_is_still_json(tmp_path):
    (tmp_path / "a.hydla").write_text("x = 0 & [](x' = 1) & [](x < 10^5000).")
    (tmp_path / "a.traj").write_text("at 0: x = 0\nuntil inf: x = t\n")
    code, found = answer("check", tmp_path / "a.hydla", tmp_path / "a.traj")
    assert code == 1 and 1e308 < found["fault"]["approx_time"] < math.inf


def test_a_long_end_time_stays_out_of_the_headline(tmp_path):
    (tmp_path / "a.traj").write_text("at 0: y = 10, y' = 0\nuntil 1 + 10^-70: y = 10 - 5*t^2\n")
    assert "holds over 2 phases, up to about t = 1 (" in run("check", BALL, tmp_path / "a.traj").stdout
    assert answer("check", BALL, tmp_path / "a.traj")[1]["runs"][0]["end"].endswith("/1" + "0" * 70)


def test_a_tree_has_a_run_for_each_path():
    runs = corpus() / "runs"
    code, found = answer("check", runs / "roof_bouncing.hydla", runs / "roof_bouncing.hydat")
    assert code == 0 and len({run["condition"] for run in found["runs"]}) == len(found["runs"]) > 1


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_folder(jobs):
    code, found = answer("check", EXAMPLES, "--jobs", jobs)
    assert (code, found["summary"]) == (1, {"not-solution": 1, "solution": 4})
    assert (found["results"][0]["candidate"], found["results"][0]["program"]) == (str(KICK), str(BALL))


def test_a_folder_with_nothing_or_something_unchecked_is_no_yes(tmp_path):
    shutil.copy(BALL, tmp_path)
    assert run("check", tmp_path).exit_code == 2
    (tmp_path / "hydat").mkdir()
    shutil.copy(BOUNCE, tmp_path / "hydat")
    assert run("check", tmp_path).exit_code == 0
    shutil.copy(BOUNCE, tmp_path / "stray.traj")
    assert answer("check", tmp_path)[1]["summary"] == {"solution": 1, "bad-input": 1}
    assert run("check", tmp_path).exit_code == 2
    assert answer("check", BALL, tmp_path)[1]["summary"] == {"solution": 2}
    (tmp_path / "stray.traj").write_text("at 0: z = 1\n")
    assert "stray.traj:1:7" in answer("check", BALL, tmp_path)[1]["reason"]
