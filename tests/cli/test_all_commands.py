"""What every command promises alike."""

import json
import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from checker.cli.main import COMMANDS
from tests.cli.running import BALL, EXAMPLES, PROGRAM, answer, run
from tests.support import lacking

CALLS = {
    "check": ["{program}", "{candidate}", "--report", "out.html"],
    "simulate": ["{program}", "-o", "out.hydat"],
    "crosscheck": ["{program}", "--against", "{candidate}"],
    "unique": ["{program}", "--report", "out.html"],
    "equiv": ["{program}", "{program}", "--report", "out.html"],
    "coq": ["{program}", "{candidate}", "-o", "out"],
    "automaton": ["{program}", "-o", "out.dot", "--report", "out.html"],
    "ltl": ["{program}", "[](x < 2)", "--report", "out.html"],
    "report": ["{program}", "{candidate}", "-o", "out.html"],
}
HOSTILE = '<img src=x>"];a->b[(* *) Axiom bad: False. $(touch gone)`touch gone`\\&amp;'


def call(name, program, candidate=EXAMPLES / "sawtooth.traj"):
    files = {"{program}": program, "{candidate}": candidate}
    return [name, *(files.get(word, word) for word in CALLS[name])]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_no_command_is_left_out():
    assert set(COMMANDS) - set(CALLS) == {"example"}


@pytest.mark.parametrize("name", CALLS)
def test_bad_input_has_its_place_and_leaves_no_file(name):
    Path("bad.hydla").write_text("x = 0,\n  [](x' = ).")
    code, found = answer(*call(name, "bad.hydla"))
    assert (code, found["verdict"]) == (2, "bad-input")
    assert [found["errors"][0][key] for key in ("file", "line")] == ["bad.hydla", 2]
    assert os.listdir() == ["bad.hydla"]


@pytest.mark.parametrize("name", CALLS)
def test_a_timeout_is_undecided_and_leaves_no_file(name):
    # Reading a pipe that nobody writes to never ends.
    os.mkfifo("slow.hydla")
    done = subprocess.run(
        [PROGRAM, *call(name, "slow.hydla"), "--json", "--timeout", "0.3"], capture_output=True, timeout=120
    )
    found = json.loads(done.stdout)
    assert (done.returncode, found["verdict"]) == (3, "undecided") and "timeout" in found["reason"]
    assert os.listdir() == ["slow.hydla"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["simulate", "-o"],
        ["unique", "--witness"],
        ["unique", "--report"],
        ["equiv", BALL, "--witness"],
        ["automaton", "-o"],
        ["ltl", "[](y > 0)", "--witness"],
        ["ltl", "[](y > 0)", "--report"],
        ["report", "-o"],
    ],
    ids=lambda arguments: f"{arguments[0]}{arguments[-1]}",
)
def test_a_slip_in_an_outputs_name_costs_nothing(arguments):
    name, *rest = arguments
    shutil.copy(BALL, "ball.hydla")
    os.symlink("ball.hydla", "link.traj")
    for output in ("ball.hydla", "link.traj", "missing/out.traj", ".", ""):
        assert run(name, "ball.hydla", *rest, output).exit_code == 2, output
    assert Path("ball.hydla").read_text() == BALL.read_text() and len(os.listdir()) == 2


@pytest.fixture
def hostile():
    """The sawtooth, with markup in its file's name and in comments, and Coq's words as names."""
    program = Path(f"{HOSTILE}.hydla")
    program.write_text(
        f"// {HOSTILE}\nQed <=> x = 0. Axiom(fun) <=> [](fun' = 1 /* {HOSTILE} */).\n"
        "Qed, Axiom(x) << [](x- = 2 => x = 0 & forall = 1), [](forall = 1 & 0<(forall*2)).\n// #hylagi -p4"
    )
    candidate = Path(f"{HOSTILE}.traj")
    candidate.write_text("at 0: x = 0, forall = 1\nuntil 2: x = t, forall = 1\n")
    return program, candidate


@pytest.mark.parametrize("name", CALLS)
def test_names_full_of_syntax_stay_text(name, hostile):
    result = run(*call(name, *hostile))
    assert result.exit_code == 0, result.output
    assert not Path("gone").exists()
    if "out.html" in CALLS[name]:
        page = Path("out.html").read_text("utf-8")
        assert "<img src=x>" not in page and "&lt;img src=x&gt;" in page


def test_an_automaton_with_such_names_is_well_formed(hostile):
    if not shutil.which("dot"):
        lacking("this test needs Graphviz")
    for name in ("out.dot", "out.xml"):
        assert run("automaton", hostile[0], "-o", name).exit_code == 0
    drawn = ElementTree.fromstring(
        subprocess.run(["dot", "-Tsvg", "out.dot"], capture_output=True, check=True).stdout
    )
    kinds = [element.get("class") for element in drawn.iter()]
    assert (kinds.count("node"), kinds.count("edge")) == (2, 2)
    assert not [element for element in ElementTree.parse("out.xml").iter() if element.tag.endswith("img")]
