"""Python prints and reads integers of at most 4,300 digits. That limit is the caller's: it stays as it is."""

import sys

import pytest

import hydla

LONG = "1" + "0" * 5000
BALL = "y = 5*10^10000 & y' = 0, [](y'' = -10) << [](y- = 0 => y' = -y'-)."
CLOCK = "0 <= x <= 10^5000, [](x' = 1/10^5000) << [](x- = 10^5000 + 1/2 => x = 0)."


@pytest.fixture(autouse=True)
def fixed_limit(monkeypatch):
    assert 0 < sys.get_int_max_str_digits() < len(LONG)
    monkeypatch.delattr(sys, "set_int_max_str_digits")


@pytest.mark.parametrize("source", [BALL, CLOCK], ids=["ball", "clock"])
@pytest.mark.parametrize("suffix", [".traj", ".hydat"])
def test_runs_are_written_read_and_drawn(source, suffix, tmp_path):
    program, file = hydla.parse(source), tmp_path / f"run{suffix}"
    assert hydla.simulate(program, phases=4, output=file).verdict == "simulated"
    assert LONG in file.read_text()
    assert hydla.check(program, file, explain=True).verdict == "solution"
    assert hydla.crosscheck(program, against=file, phases=4).verdict == "agree"
    assert hydla.report(program, file, output=tmp_path / "run.html").verdict == "solution"
    assert hydla.coq(program, file, output=tmp_path / "proof").verdict == "exported"


def test_a_fault_and_its_refutation(tmp_path):
    program = hydla.parse(BALL)
    through = hydla.parse_candidate("at 0: y = 5*10^10000\nuntil 10^5001: y = 5*10^10000 - 5*t^2", program)
    assert hydla.check(program, through).json["fault"]["time"] == LONG
    assert hydla.coq(program, through, output=tmp_path / "proof", refute=True).exit_code != 2


@pytest.mark.parametrize("suffix", [".dot", ".json", ".xml"])
def test_automata(suffix, tmp_path):
    assert hydla.automaton(hydla.parse(BALL), output=tmp_path / f"ball{suffix}").verdict == "closed"


def test_questions_about_all_runs(tmp_path):
    ball = hydla.parse(BALL)
    assert hydla.unique(ball, coq=tmp_path / "proof").verdict == "unique"
    assert hydla.ltl(ball, "[](y' < 10^5000)", report=tmp_path / "ltl.html").verdict == "fails"
    assert hydla.equiv(ball, hydla.parse(BALL.replace("-y'-", "-y'-/2"))).verdict == "different"
    assert hydla.simulate(ball, time=10**5000 // 2).verdict == "simulated"


@pytest.mark.parametrize(
    "source",
    [
        "x = {y}[10^5000].",
        "L := {1..10^5000}. x = L[1].",
        f"L := {{x1..x{LONG}}}. L[1] = 0.",
        f"x = log{LONG}(2) + y{LONG}[1].",
    ],
    ids=["index", "range", "range of names", "base"],
)
def test_bad_input_is_refused_as_such(source):
    with pytest.raises(hydla.InputError):
        hydla.parse(source)
