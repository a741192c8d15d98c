"""The remark on a dodged guard. Each piece of advice is put into the program's text, and tried."""

import pytest

import hydla
from tests.analyses.equivalence.models import ball, choice, heater, ordinary, saw
from tests.declarative.support import verdict_of

HEATER = "x = 1 & on = 1, [](x' = 2*on - 1 & on' = 0) << []({} => on = 0)."
SPEEDING = "x = 0 & x' = 0 & a = 1, [](x'' = a & a' = 0) << []({} => a = 0)."
NESTED = "x = 1 & on = 1, [](x' = 2*on - 1 & on' = 0) << [](t = 1 => ({} => on = 0))."
LATCH = "x = 1 & on = 1, [](x' = 2*on - 1 & on' = 0) << []({} => [](on = 0))."
PULSE = "c = 0, [](c' = 1) << [](c- = 2 => c = 0), [](u = 0) << []({} => u = 1)."
ALARM = "x = 0, [](x' = 1) << [](x- = 2 => x = 0), [](a = 0) << []({} => a = 1)."


def remarks(answer):
    parts = [answer.json, *answer.json.get("cases", ())]
    found = [remark for part in parts for remark in part.get("dodged_guards", ())]
    assert answer.text.count("dodges the guard") == len(found)
    for remark in found:
        assert f"dodges the guard `{remark['guard']}`" in answer.text
        assert f"write `{remark['rewritten']}`" in answer.text and remark["module"] in answer.text
    return found


def assert_removed(run, template, remark, reading="dynamic"):
    assert verdict_of(template.format(remark["guard"]), run, reading).outcome == "solution"
    assert verdict_of(template.format(remark["rewritten"]), run, reading).outcome == "not-solution"


@pytest.mark.parametrize(
    ("template", "guard", "rewritten", "time"),
    [
        (HEATER, "x >= 2", "x- >= 2", "1"),
        (HEATER, "x = 2", "x- = 2", "1"),
        (HEATER, "x>2", "x->=2", "1+"),
        (HEATER, "x- > 2", "x- >= 2", "1+"),
        (HEATER, "2 < x < 3", "2 <= x- < 3", "1+"),
        (HEATER, "!(x < 2)", "t > 0 & !(x- < 2)", "1"),
        (HEATER, "!(x <= 2)", "t > 0 & !(x- < 2)", "1+"),
        (HEATER, "Max(x, 0)-1.0 = 1", "Max(x-, 0)-1.0 = 1", "1"),
        (HEATER, "x-1 = 1", "x- - 1 = 1", "1"),
        (HEATER, "on > 0 & x > 2", "on- > 0 & x- >= 2", "1+"),
        (HEATER, "t = 1 & x > 0", "t = 1 & x- > 0", "1"),
        (HEATER, "x = 2 | x = 7", "x- = 2 | x- = 7", "1"),
        (SPEEDING, "x' >= 2", "x'- >= 2", "2"),
        (SPEEDING, "x' > 2", "x'- >= 2", "2+"),
        (NESTED, "x > 0", "x- > 0", "1"),
        (PULSE, "c < 1", "c- < 1 | t = 0 & c < 1", "1/2"),
        (LATCH, "x >= 2", "x- >= 2", "1"),
    ],
)
def test_the_advice_leaves_one_solution(template, guard, rewritten, time):
    answer = hydla.unique(hydla.parse(template.format(guard)))
    assert answer.verdict == "not-unique" and remarks(answer)
    for remark in remarks(answer):
        assert (remark["guard"], remark["rewritten"]) == (guard, rewritten)
        assert remark["time"] + "+" * remark["just_after"] == time
        assert_removed(answer.json["solutions"][remark["solution"]], template, remark)
    mended = hydla.unique(hydla.parse(template.format(rewritten)))
    assert mended.verdict == "unique" and not remarks(mended)


def test_a_dodge_just_after_time_0():
    """The guard has to hold at time 0 itself, where there is no left limit."""
    template = HEATER
    answer = hydla.unique(hydla.parse(template.format("x > 1")))
    assert remarks(answer) and "initial values have to agree" in answer.text
    for remark in remarks(answer):
        assert (remark["time"], remark["rewritten"]) == ("0", "x- >= 1 | t = 0 & x >= 1")
        run = answer.json["solutions"][remark["solution"]]
        assert_removed(run, template, remark)


def test_a_guard_that_is_true_at_time_0_stays_so():
    template = "x = 2, [](x' = 1) << [](x- = 3 => x = 0), [](a = 0) << []({} => a = 1)."
    answer = hydla.ltl(hydla.parse(template.format("x = 2 | x = 3")), "[](t = 1 => a = 1)")
    (remark,) = remarks(answer)
    assert remark["rewritten"] == "x- = 2 | x- = 3 | t = 0 & (x = 2 | x = 3)"
    run = answer.json["cases"][0]["counterexample"]["traj"]
    assert str(verdict_of(template.format(remark["rewritten"]), run).fault.time) == "1"


def test_the_remark_names_the_module_and_the_place():
    text = (
        "FLOW <=> [](x' = 2*on - 1 & on' = 0).\nOFF <=> [](x >= 2 => on = 0).\nx = 1 & on = 1, FLOW << OFF."
    )
    (remark,) = remarks(hydla.unique(hydla.parse(text)))
    assert [remark[key] for key in ("module", "line", "column", "jumps")] == ["OFF", 2, 12, ["x"]]


def test_a_guard_in_a_definition_is_named_with_its_arguments():
    text = "OFF(z, k) <=> [](z >= k => on = 0). x = 1 & on = 1, [](x' = 2*on - 1 & on' = 0) << OFF(x, 2)."
    (remark,) = remarks(hydla.unique(hydla.parse(text)))
    assert (remark["module"], remark["guard"], remark["rewritten"]) == ("OFF(x,2)", "x >= 2", "x- >= 2")


@pytest.mark.parametrize(
    "program",
    [
        choice(),
        saw(reset="0 <= x < 1/2"),
        ball(rebound="y' > 0", beside=", [](y < 0 => $FALSE)"),
        saw(reset="0 <= x < 1/2") + ", [](x >= 5 => $FALSE)",
        saw(reset="0 <= x < 1/2") + ", [](x >= 1 => x >= 0)",
        choice() + ", x = 0, [](s = 0 => x' = 1), [](s != 0 => x' = 2)",
        "x = 0 & v = 1, [](x' = v), [](v' = 0) << [](x- = 1 => -2 < v < -1), [](x > 1 => $FALSE)",
        "x = 1, [](t > 0 => x^2 = 1/4), [](x > 1 => $FALSE)",
    ],
)
def test_a_choice_is_no_dodge(program):
    answer = hydla.unique(hydla.parse(f"{program}."))
    assert answer.verdict == "not-unique" and "dodged_guards" not in answer.json and not remarks(answer)


def test_a_jump_that_obeys_the_consequent_is_no_dodge():
    answer = hydla.unique(hydla.parse(f"{ordinary('saw_now')}."))
    obeys = [verdict_of(f"{saw('x- >= 1')}.", run).outcome == "solution" for run in answer.json["solutions"]]
    assert [remark["solution"] for remark in remarks(answer)] == [k for k in (0, 1) if not obeys[k]] != []
    assert not remarks(hydla.ltl(hydla.parse(f"{ordinary('saw_now')}."), "[](x < 1/2)"))


@pytest.mark.parametrize("observe", [None, ["on"]])
@pytest.mark.parametrize("guards", [("x >= 2", "x- >= 2"), ("x- >= 2", "x >= 2")])
def test_the_witness_of_a_difference(guards, observe):
    answer = hydla.equiv(*(hydla.parse(HEATER.format(guard)) for guard in guards), observe=observe)
    (remark,) = remarks(answer)
    assert (remark["guard"], remark["rewritten"], remark["time"]) == ("x >= 2", "x- >= 2", "1")
    assert_removed(answer.json["witness"]["trajectory"], HEATER, remark)


def test_a_difference_that_no_dodge_explains():
    other_threshold = hydla.equiv(*(hydla.parse(HEATER.format(f"x- >= {k}")) for k in (2, 3)))
    # Both programs miss the alarm at t = 2, and part only at t = 3.
    later = (
        ALARM.format("x >= 2").replace(".", f", [](t < 3 => z = 0), [](t >= 3 => z = {k}).") for k in (1, 2)
    )
    for answer in (other_threshold, hydla.equiv(*map(hydla.parse, later))):
        assert answer.verdict == "different" and not remarks(answer)


@pytest.mark.parametrize(
    ("template", "formula"),
    [(HEATER, "[](1 < t < 2 => on = 0)"), (ALARM, "<>(a = 1)")],
    ids=["free", "forced"],
)
def test_a_counterexample_that_dodges(template, formula):
    answer = hydla.ltl(hydla.parse(template.format("x >= 2")), formula)
    (remark,) = remarks(answer)
    assert answer.verdict == "fails"
    assert_removed(answer.json["cases"][0]["counterexample"]["traj"], template, remark)
    assert hydla.ltl(hydla.parse(template.format(remark["rewritten"])), formula).verdict == "holds"


@pytest.mark.parametrize(
    ("program", "formula"),
    [
        (HEATER.format("x- >= 2"), "[](on = 1)"),
        (ALARM.format("x >= 2"), "[](x < 1)"),
        (ordinary("heater_apart") + ".", "[](t < 5)"),
        (ball(beside=", [](y < 0 => $FALSE)") + ".", "[](y' < 10)"),
    ],
    ids=["it fires", "the dodge comes after the failure", "a switch of mode", "a bounce"],
)
def test_a_counterexample_that_does_not(program, formula):
    answer = hydla.ltl(hydla.parse(program), formula)
    assert answer.verdict == "fails" and not remarks(answer)


def test_a_dodge_that_keeps_a_formula_from_being_proved():
    answer = hydla.ltl(hydla.parse(f"{heater()}."), "[]<>(on = 0)")
    assert answer.verdict != "holds" and remarks(answer)[0]["rewritten"] == "x- >= 2"
    assert hydla.ltl(hydla.parse(f"{heater('x-')}."), "[]<>(on = 0)").verdict == "holds"


def test_a_dodge_fails_only_the_initial_value_that_it_is_shown_for():
    program = hydla.parse(HEATER.format("x >= 2").replace("x = 1", "0 < x < 1"))
    answer = hydla.ltl(program, "[](x- = 2 => on = 0)")
    failing, rest = answer.json["cases"]
    ((name, value),) = failing["counterexample"]["parameters"].items()
    assert (failing["condition"], rest["verdict"]) == (f"{name} = {value}", "undecided")
    assert rest["dodged_guards"][0]["parameters"] == {name: value}
