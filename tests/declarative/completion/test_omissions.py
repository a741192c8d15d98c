"""A candidate that leaves values out is a solution if some completion is, and rejected only if none is."""

import pytest

from semantics.declarative.check import joint_values
from semantics.declarative.check.instant import Rules
from semantics.declarative.check.step import Past, check_step
from semantics.declarative.completion import approximation, backtracking, refutation
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.store import Promised
from semantics.errors import Undecided
from semantics.model.load import parse_program
from tests.declarative.support import assert_verdict, runs_of, verdict_of

BALL = "y = 10 & y' = 0, [](y'' = -10) << [](y- = 0 => y' = -y'-)."
FALL = "at 0: y = 10, y' = 0 | until sqrt(2): y'' = -10"
PULSE = "x = 0, [](x' = 1), [](y = 0) << [](x = 1 => y = 1)."
SAW = "x = 0, [](x' = 1) << [](x- = 1 => x = 0), [](c = t)."
SHIELD = "[](y = 0) << [](t = 1 => y > 5), [](t = 1 => x = 9) << [](y = {} => x' = 0), [](t != 1 => x = 0)."
AT_REST = "at 0: x = 0, y = 0 | until 1: x = 0, y = 0 | at 1: x = 0 | until 2: x = 0, y = 0"
ALARM = "0 < x < 5, [](x' = 1), [](y = 0) << [](x- = 6 => y = 1)."
SIGN = "[](t < 1 => y < 0), [](t > 1 => y > 1)"
RINGS = "at 0: | until {0}: y = 0 | at {0}: y = 1 | until 7: y = 0"
UNDEFINED = "[](t != 1 => x' = 0), [](t = 1 => \\a.(x = {} & a = 1 & (x < 0 | x >= 0 => $FALSE))), [](y = t)."
THROUGH_BOTTOM = "at 0: | until 1: x = 0 | at 1: x = bottom | until 2: x = 0"

CASES = {
    # Only derivatives are stated
    "x = 5, [](x' = 1).": [
        ("at 0: x' = 1 | until 1: x' = 1", "solution"),
        ("at 0: x' = 1 | until 1: x' = 2", "s1 0"),
        ("at 0: | until 1: x' = 1 | at 1: x = 7 | until 2: x' = 1", "not-solution"),
    ],
    "x = 5, [](x' = cos(t)).": [
        ("at 0: | until 4: x' = cos(t)", "solution"),
        ("at 0: | until 4: x' = sin(t)", "not-solution"),
    ],
    "x = 5, [](x' = -x).": [
        ("at 0: | until 4: x' = -5*exp(-t)", "solution"),
        ("at 0: | until 4: x' = -4*exp(-t)", "not-solution"),
    ],
    "[](x' = 1), [](t = 1 => x = 5).": [("at 0: | until 2: x' = 1", "solution")],
    BALL: [
        (f"{FALL} | at sqrt(2): y = 0 | until 2: y'' = -10", "solution"),
        (f"{FALL} | at sqrt(2): y = 0 | until 2: y'' = -9", "not-solution"),
        ("at 0: | until 2: y'' = -10", "not-solution"),
        ("at 0: | until 10:", "solution"),
        ("at 0: | until 2*sqrt(2): | at 2*sqrt(2): y = 10", "solution"),
        ("at 0: | until 2*sqrt(2): | at 2*sqrt(2): y = 9 | until 3:", "not-solution"),
    ],
    # Values that are stated later
    "[](x = t), [](y' = 0).": [
        ("at 0: | until 3: x = t | at 3: y = 7 | until 4: x = t, y = 7", "solution"),
        ("at 0: | until 1: x = t | at 1: | until 3: x = t | at 3: y = 7 | until 4: x = t", "solution"),
        ("at 0: y = 8 | until 3: x = t | at 3: y = 7 | until 4: x = t", "not-solution"),
        ("given 0 < p < 1 | at 0: | until 3: x = t | at 3: y = p | until 4: x = t", "solution"),
    ],
    "[](y'' = -2).": [("at 0: | until 1: | at 1: y = 3 | until 2: | at 2: y = 5 | until 3:", "solution")],
    "[](y >= 0).": [("at 0: | until 1: y = 1 | at 1: | until 2: | at 2: | until 3: y = 3", "solution")],
    ALARM: [(RINGS.format(2), "solution"), ("at 0: x = 5 | until 1: y = 0", "s1 0")],
    # Inequalities
    "[](x = t & y > x).": [
        ("at 0: | until inf: x = t", "solution"),
        ("at 0: y = 0 | until 2: x = t", "s1 0"),
    ],
    "[](x = sin(t) & x < y < x + 1/10).": [("at 0: | until 9: x = sin(t)", "solution")],
    "[](x = t & x < y < 1).": [
        ("at 0: | until 1: x = t", "solution"),
        ("at 0: | until 2: x = t", "not-solution"),
    ],
    # Joints that only omitted variables need
    PULSE: [
        ("at 0: | until 2: x = t", "solution"),
        ("at 0: | until 2: y = 0", "not-solution"),
        ("given 0 < p < 3 | at 0: | until p: x = t", "solution"),
    ],
    SAW: [
        ("at 0: | until 7/2: c = t | at 7/2: x = 1/2", "solution"),
        ("at 0: | until 7/2: c = t | at 7/2: x = 1/3 | until 4: c = t", "not-solution"),
        ("at 0: | until 7/2: c = 2*t", "not-solution"),
    ],
    # Values at a joint
    SHIELD.format(7): [(AT_REST, "solution")],
    SHIELD.format(5): [(AT_REST, "s1 1")],
    "[](t != 1 => x = 0 & y = 0), [](y = 0) << [](t = 1 => x = 1) << [](t = 1 & y = 3 => [](x = 0)).": [
        ("at 0: | until 1: x = 0, y = 0 | at 1: | until 2: x = 0, y = 0", "solution"),
    ],
    # A jump of an omitted variable may have fired a `[]`
    f"{SIGN}, [](t > 0 & y != y- => [](t > 2 => x = 1)), [](x = 0) << [](1 = 1).": [
        ("at 0: | until 2: x = 0 | at 2: x = 0 | until 3: x = 1, y = 2", "solution"),
    ],
    # What one cluster leaves out does not hide the fault of another
    "x = 1 & x' = 0 & [](x'' = -sin(x)), [](y = 0) << [](t = 1 => y = 1).": [
        ("at 0: | until 2: y = 0", "not-solution"),
    ],
    # A spike at time 0 shields no other cluster
    "[](t = 0 => z' = 5), [](t > 0 => z' = 1), [](x >= 0).": [
        ("at 0: x = 2 | until 1: x = 2", "solution"),
        ("at 0: x = 1 | until 1: x = 2", "not-solution"),
    ],
    # R6 goes before R7, at the time 0 of a copy too
    UNDEFINED.format("a-"): [(THROUGH_BOTTOM, "solution")],
    UNDEFINED.format("x"): [(THROUGH_BOTTOM, "not-solution")],
    # Copies
    "[](x = 0), [](t = 1 => \\a.[](a^2 >= 0 => x = 1)).": [
        ("at 0: | until 3: x = 0", "s1 1+"),
        ("at 0: | until 1: x = 0 | at 1: x = 0 | until 3: x = 0", "s1 1+"),
    ],
    "[](x = 0), [](t = 1 => \\a.[](a^2 >= 1 => x = 1)).": [("at 0: | until 3: x = 0", "solution")],
    "[](x = 0), [](t > 1 => \\a.(a = a + 1)).": [
        ("at 0: | until 3: x = 0", "s1 1+"),
        ("at 0: | until 1: x = 0 | at 1: x = 0 | until 3: x = 0", "s1 1+"),
        ("at 0: | until 1: x = 0", "solution"),
    ],
    "[](x = 0), [](t > 1 => \\a.(a = t + 1)).": [("at 0: | until 3: x = 0", "solution")],
    "[](x = 0), [](t > 1 => \\a.(a = t & a' = 2)).": [("at 0: | until 3: x = 0", "not-solution")],
    "[](x = 0), [](t = 1 => \\a.(a = 0 & [](a' = 1 & a < 1))).": [
        ("at 0: | until 2: x = 0", "solution"),
        ("at 0: | until 1: x = 0 | at 1: | until 3: x = 0, a$1 = t - 1", "s1 2"),
    ],
    "[](x' = 0), [](t = 1 => \\a.[](a = 1)).": [
        ("at 0: | until 3: x = 0", "solution"),
        ("at 0: | until 2: x = 0 | at 2: | until 3: x = 1", "not-solution"),
    ],
    "[](x = 0) << [](t = 1 => \\a.(a = 1 & x = a)).": [
        ("at 0: | until 1: x = 0 | at 1: | until 3: x = 0", "solution"),
        ("at 0: | until 1: x = 0 | at 1: | until 3: x = 1", "not-solution"),
    ],
    "[](t = 1 => \\a.(a > t & y = 0)) << [](t = 1 => \\a.(a = 1)).": [("at 0: | until 3: y = 0", "solution")],
    "[](x = 0) << [](x- = 0 & t = 1 => \\a.(a = 2 & x = a)) << [](1 = 1).": [
        ("at 0: | until 2: x = 0", "s2-2 1"),
        ("at 0: | until 1: x = 0 | at 1: x = 2 | until 2: x = 0", "solution"),
    ],
    "([](t = 1 => \\a.(a = 1 & x = a)), [](t = 1 => \\a.(a = 2 & y = a))) << [](x = 0).": [
        (
            "at 0: | until 1: x = 0, y = 2 | at 1: x = 0, y = 2, a$1 = 2 | until 2: x = 0, y = 2, a$1 = 2",
            "solution",
        ),
    ],
}


@pytest.mark.parametrize(
    ("program", "candidate", "expected"), [(p, c, e) for p, rows in CASES.items() for c, e in rows]
)
def test_omitted_values(program, candidate, expected):
    assert_verdict(verdict_of(program, candidate), expected)


def assert_gives_up(verdict, advice):
    assert verdict.outcome == "undecided" and advice in verdict.reason, verdict


@pytest.mark.parametrize(
    ("program", "candidate", "advice"),
    [
        ("x = 1 & x' = 0 & [](x'' = -sin(x)), [](y = t).", "at 0: | until 1: y = t", "state x on the piece"),
        ("x = 0, [](x' = exp(-t^2)).", "at 0: | until 1: x' = exp(-t^2)", "state x"),
        (SAW, "at 0: | until inf: c = t", "state x on the piece from t = 0"),
        (ALARM, RINGS.format("1/2"), "state x on the piece from t = 0"),
        ("x = 1 & x' = 0 & [](x'' = -sin(x)).", "given 0 < p < 1 | at 0: | until p:", "state x on the piece"),
        (
            "([](t = 1 => \\a.(a = 1 & x = a)), [](t = 1 => \\a.(a = 2 & y = a))) << [](x = 0).",
            "at 0: | until 1: x = 0, y = 2 | at 1: x = 0, y = 2 | until 2: x = 0, y = 2",
            "a$1",
        ),
    ],
)
def test_a_search_that_finds_nothing_names_the_value_to_state(monkeypatch, program, candidate, advice):
    monkeypatch.setattr(backtracking, "_MAX_STEPS", 30)
    assert_gives_up(verdict_of(program, candidate), advice)


@pytest.mark.parametrize(
    ("part", "static"),
    [
        ("[](t = 0 => z' = 1), [](t > 0 => z' = 1)", "not-solution"),
        ("[](t = 0 => z' = 5), [](t > 0 => z' = 1)", "solution"),
        ("[](t = 0 => z'' = 5), [](t > 0 => z'' = -sin(z)), z = 1 & z' = 0", "undecided"),
    ],
)
def test_only_a_static_rival_is_ruled_out_by_a_spike_in_another_cluster(monkeypatch, part, static):
    monkeypatch.setattr(backtracking, "_MAX_STEPS", 30)
    case = f"{part}, [](x = 0) << [](1 = 1).", "at 0: x = 1 | until 1: x = 0"
    assert_verdict(verdict_of(*case), "not-solution")
    assert_verdict(verdict_of(*case, "static"), static)


FIRES = "[](t < 1 => x = 0), [](t > 1 => x = 1), [](t = 1 & x = 1 => [](t < 3))."
LATE = "at 0: | until 7/2: c = t | at 7/2: x = 1/3 | until 4: c = t"


@pytest.mark.parametrize(
    ("module", "bound", "program", "candidate", "advice"),
    [
        (joint_values, "_MAX_COMPLETIONS", SHIELD.format(7), AT_REST, "state x', y at t = 1"),
        (
            joint_values,
            "_MAX_COMPLETIONS",
            FIRES,
            "at 0: | until 1: x = 0 | at 1: | until 4: x = 1",
            "state x at",
        ),
        (backtracking, "_MAX_OPEN_STARTS", ALARM, RINGS.format(2), "state x"),
        (backtracking, "_BUDGET_WITH_OPEN_STARTS", ALARM, RINGS.format(2), "state x"),
        (refutation, "MAX_EVENTS", SAW, LATE, "state x"),
        (refutation, "_BUDGET_OF_ONE_STEP", SAW, LATE, "state x"),
        (refutation, "_MAX_KNOWN_STEPS", SAW, LATE, "state x"),
        (approximation, "MAX_EVENTS", "[](x = t & x < y < 1).", "at 0: | until 2: x = t", "state y"),
    ],
)
def test_a_bound_that_is_reached_gives_no_verdict(monkeypatch, module, bound, program, candidate, advice):
    monkeypatch.setattr(backtracking, "_MAX_STEPS", 30)
    assert verdict_of(program, candidate).outcome != "undecided"
    monkeypatch.setattr(module, bound, 0)
    assert_gives_up(verdict_of(program, candidate), advice)


def test_a_search_that_runs_out_of_budget_gives_no_verdict(monkeypatch):
    monkeypatch.setattr(backtracking, "_BUDGET", 0)
    monkeypatch.setattr(backtracking, "_BUDGET_PER_PIECE", 0)
    assert_gives_up(verdict_of(BALL, "at 0: | until 10:"), "state y")


def test_a_step_on_its_own_is_undecided_where_a_copy_could_mend_it():
    program = parse_program("[](x = 0), [](t > 1 => \\a.(a = 1)).")
    (run,) = runs_of(program, "at 0: | until 2: x = 0")
    rules, past = Rules.of(program, Reading.DYNAMIC), Past(Promised.at_start(program))
    with pytest.raises(Undecided, match=r"a\$1 may be made"):
        check_step(rules, past, run.joints[0], run.pieces[0], run.given)


def test_an_added_joint_gives_a_stated_function_no_spike():
    program = "[](x = t), [](t = 1 => x' = 5 & y = x)."
    assert_verdict(verdict_of(program, "at 0: | until 2: x = t", "literal"), "not-solution")


def test_a_fault_of_the_default_says_so():
    message = verdict_of("x = 5, [](x' = 1), [](y = 0).", "at 0: | until 1: y = 1").fault.message
    assert "no other completion is a solution" in message
