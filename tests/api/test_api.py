"""The Python API does what the commands do."""

import shutil
import subprocess
import sys
from importlib import import_module
from inspect import signature
from pathlib import Path

import pytest

import hydla
from checker.cli.main import COMMANDS
from tests.cli.running import BALL, BOUNCE, EXAMPLES, KICK, answer, run
from tests.support import CASES, ROOT

SAWTOOTH = EXAMPLES / "sawtooth.hydla"
SWITCH = ROOT / "case_studies" / "2021_switch" / "switch.hydla"
FLAT = ROOT / "case_studies" / "2021_flat_ball" / "flat.hydla"

CALLS = [
    ("check", [BALL, KICK], {}),
    ("check", [BALL, BOUNCE], {"semantics": "static", "explain": True}),
    ("simulate", [BALL], {"time": "2", "output": "out.hydat"}),
    ("crosscheck", [BALL], {"against": KICK, "time": 3}),
    ("unique", [SWITCH], {"witness": "out.traj", "report": "out.html"}),
    ("equiv", [BALL, FLAT], {"semantics": "static", "observe": "y", "witness": "out.traj"}),
    ("equiv", [BALL, CASES / "equivalence" / "ball_livelier.hydla"], {"coq": "out"}),
    ("automaton", [SAWTOOTH], {"output": "out.dot"}),
    ("ltl", [SAWTOOTH, "[](x < 1)"], {"witness": "out.traj"}),
    ("ltl", [SAWTOOTH, "[](x < 2)"], {"witness": "out.traj"}),
    ("coq", [SAWTOOTH, EXAMPLES / "sawtooth.traj"], {"output": "out", "skeleton": True}),
    ("report", [SAWTOOTH], {"output": "out.html"}),
]


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("name", "arguments", "keywords", "timeout"),
    [*((*call, None) for call in CALLS), (*CALLS[2], 600), (*CALLS[4], 600)],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_function_answers_and_writes_as_its_command(
    name, arguments, keywords, timeout, tmp_path, monkeypatch
):
    for folder in ("command", "function"):
        (tmp_path / folder).mkdir()
    monkeypatch.chdir(tmp_path / "command")
    options = [f"--{key}" + ("" if value is True else f"={value}") for key, value in keywords.items()]
    code, printed = answer(name, *arguments, *options)
    monkeypatch.chdir(tmp_path / "function")
    found = getattr(hydla, name)(*arguments, **keywords, timeout=timeout)
    printed.pop("report", None)
    assert (found.exit_code, found.json) == (code, printed) and code in (0, 1)
    assert files_in(tmp_path / "function") == files_in(tmp_path / "command")


@pytest.mark.parametrize("name", sorted(set(COMMANDS) - {"example"}))
def test_every_option_is_a_keyword(name):
    command = import_module(f"checker.cli.{name}").command
    options = {
        max(p.opts, key=len).removeprefix("--") for p in command.params if p.param_type_name == "option"
    }
    keywords = {*signature(getattr(hydla, name)).parameters, "json"}
    if "limits" in keywords:
        keywords |= {"phase", "time", "epsilon", "first", "fnd"}
    assert options - keywords == ({"compare", "jobs", "report"} if name == "check" else set())


def test_every_command_has_a_function_and_every_name_is_documented():
    assert set(COMMANDS) - set(hydla.__all__) == {"example"} and "examples" in hydla.__all__
    manual = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in hydla.__all__ if f"`{name}" not in manual] == []


def test_importing_loads_no_arithmetic():
    script = "import sys, hydla; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "hydla" in loaded.split() and not {"flint", "z3", "sympy", "click"} & set(loaded.split())


def test_truth_is_the_verdict_and_undecided_is_neither():
    assert hydla.check(BALL, BOUNCE) and not hydla.check(BALL, KICK)
    late = hydla.simulate(BALL, phases=-1, timeout=0.2)
    assert (late.exit_code, late.json["cases"]) == (3, [])
    for use in (bool, lambda found: found.result, lambda found: found.runs):
        with pytest.raises(hydla.Undecided, match="timeout"):
            use(late)
    with pytest.raises(hydla.Undecided):
        bool(hydla.automaton(SAWTOOTH, phases=2))


def test_a_result_is_there_after_a_timeout_that_did_not_strike():
    found = hydla.check(BALL, KICK, timeout=600)
    assert found.result.fault.time.as_fraction() == 1 and len(found.runs) == 1
    assert found.text + "\n" == run("check", BALL, KICK).stdout


def test_compare_and_a_folder():
    verdicts = {name: found.verdict for name, found in hydla.compare(FLAT, BOUNCE).items()}
    assert verdicts == {"dynamic": "solution", "literal": "solution", "static": "not-solution"}
    assert hydla.check_folder(EXAMPLES, jobs=1).json == answer("check", EXAMPLES, "-j1")[1]


def test_a_candidate_is_read_again_for_another_program():
    first, second = (
        hydla.parse(f"A <=> [](x = 0). B <=> [](x = 1). {text}.") for text in ("A << B", "B, A << B")
    )
    claim = hydla.parse_candidate("at 0: x = 1\n adopt: B\nuntil 1: x = 1", first)
    assert hydla.check(first, claim) and hydla.check(second, claim)
    with pytest.raises(hydla.InputError):
        hydla.check(BALL, claim)


def test_a_family_replaces_the_priorities():
    text = "A <=> [](x = 0). B(v) <=> [](x = v). A << B(1)."
    for family, value in [(None, 1), ([["A"], ["A", "B( 1 )"]], 0)]:
        program = hydla.parse(text, family=family)
        assert hydla.simulate(program).json["cases"][0]["phases"][0]["values"] == {"x": str(value)}
        for x in (0, 1):
            candidate = hydla.parse_candidate(f"at 0: x = {x}\nuntil 1: x = {x}", program)
            assert bool(hydla.check(program, candidate)) == (x == value)


@pytest.mark.parametrize("timeout", [None, 600])
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda **_: hydla.load(BALL, family=[["INIT", "FAL"]]), "no module `FAL`"),
        (lambda **_: hydla.load(BALL, family=["INIT", "FALL"]), "list of module names"),
        (lambda **_: hydla.load(BALL, family=[]), "list of module names"),
        (lambda **rest: hydla.check("missing.hydla", BOUNCE, **rest), "missing.hydla"),
        (lambda **rest: hydla.check(BALL, BOUNCE, semantics="dynamc", **rest), "no reading"),
        (lambda **rest: hydla.simulate(BALL, output="runs.txt", **rest), "extension"),
        (lambda **rest: hydla.simulate(BALL, time=-1, **rest), "positive"),
        (lambda **rest: hydla.ltl(BALL, "[](z > 0)", **rest), "`z`"),
    ],
)
def test_bad_input_raises(call, message, timeout):
    with pytest.raises(hydla.InputError, match=message):
        call(timeout=timeout)


def test_an_output_never_replaces_an_input(tmp_path):
    copy = Path(shutil.copy(SWITCH, tmp_path))
    for program in (copy, hydla.load(copy)):
        with pytest.raises(hydla.InputError):
            hydla.unique(program, witness=copy)
    assert copy.read_text() == SWITCH.read_text()


def test_warnings_are_pythons():
    with pytest.warns(UserWarning, match="`SPARE` is defined but never used"):
        hydla.parse("SPARE <=> x = 1. x = 0.")


def test_numbers_may_be_longer_than_python_prints():
    found = hydla.simulate(hydla.parse("[](x = 10^5000)."))
    assert "0" * 5000 in str(found.json) and "0" * 5000 in str(found.runs)
    assert "[cut short]" in found.text and "about" not in found.text


def test_a_notebook_gets_text_as_text():
    program = hydla.parse("[](a<b) // <img src=x>\n.", "<b>name.hydla")
    candidate = hydla.parse_candidate("at 0: a = 1, b = 0\nuntil 1: a = 1, b = 0", program)
    card = hydla.check(program, candidate)._repr_html_()
    assert "&lt;img src=x&gt;" in card and "<img" not in card and "<b>" not in card
    page = hydla.report(program, candidate)._repr_html_()
    assert page.startswith("<iframe") and page.count("<") == 2


def test_programs_with_explicit_families_are_compared():
    def either(*family):
        return hydla.parse("A <=> [](x = 1). B <=> [](x = 2). A, B.", family=family)

    assert hydla.equiv(either(["A"], ["B"]), either(["A"], ["B"])).verdict == "equivalent"
    assert hydla.equiv(either(["A"], ["B"]), either(["A"])).verdict == "different"
