import pytest

from checker.analyses import crosscheck as analysis
from checker.analyses.limits import Limits
from checker.analyses.simulate import simulate
from checker.formats.candidates import parse_candidate
from checker.views.simulate import as_hydat
from semantics.errors import Source
from semantics.model.load import parse_program
from tests.declarative.support import runs_of
from tests.operational.support import BALL, equals

FALL = "at 0: y = 5, y' = 0 | until 1: y = 5 - 5*t^2"
BOUNCE = f"{FALL} | at 1: y = 0, y' = 5 | until 2: y = 5*(t - 1) - 5*(t - 1)^2"
RAMP = "1 < x < 3, [](x' = 1)."


def against(text, candidate, phases=None):
    program = parse_program(text)
    return analysis.crosscheck(program, Limits(phases), runs_of(program, candidate))


@pytest.mark.parametrize(
    ("text", "candidate"),
    [
        (BALL, BOUNCE),
        (BALL, "at 0: y = 5 | until 1/2: y = 5 - 5*t^2 | at 1/2: y = 15/4 | until 1: y = 5*(1 - t)*(1 + t)"),
        (RAMP, "at 0: x = 2 | until inf: x = 2 + t"),
        (RAMP, "given 1 < h < 3/2 | at 0: x = 2*h | until inf: x = 2*h + t"),
        (
            "x = 0, [](x' = 1) << [](x- = 1 => 2 < x < 3).",
            "given 2 < k < 3 | at 0: x = 0 | until 1: x = t | at 1: x = k | until 5: x = k + t - 1",
        ),
        ("x = 0, [](x' = 1) << [](x- = 1 => 2 < x < 3).", "at 0: x = 0 | until 1/2: x = t"),
    ],
)
def test_runs_compare_by_value_whatever_their_joints_and_parameters(text, candidate):
    assert against(text, candidate, 6).verdict == "agree"


def test_the_first_difference_is_found():
    result = against(BALL, BOUNCE.replace("y' = 5", "y' = 6").replace("5*(t - 1) -", "6*(t - 1) -"), 6)
    found = result.recorded[0].difference
    assert result.verdict == "disagree" and str(found.component) == "y'" and not found.just_after
    assert equals(found.time, "1") and equals(found.recorded, "6") and equals(found.simulated, "5")


def test_a_record_may_differ_for_some_parameter_values_only():
    (recorded,) = against(RAMP, "given 2 < h < 4 | at 0: x = h | until inf: x = h + t").recorded
    assert recorded.difference and equals(next(iter(recorded.where.sample().values())), "7/2")


def test_a_longer_record_is_compared_up_to_the_limits():
    result = against(BALL, BOUNCE, 2)
    assert result.verdict == "agree" and result.recorded[0].outlasts


def test_a_record_that_goes_on_where_ours_is_stuck_differs():
    (recorded,) = against("x = 0, [](x' = 1 & x < 1).", "at 0: x = 0 | until 2: x = t").recorded
    assert recorded.difference.component is None and equals(recorded.difference.time, "1")


def test_another_choice_for_a_free_variable_is_no_disagreement():
    result = against("x = 0, [](0 <= x' <= 1).", "at 0: x = 0 | until 1: x = t^2/2")
    assert result.verdict == "undecided" and "nothing determines x" in result.reason


def test_our_own_hydat_is_among_our_runs():
    program = parse_program("0 < x < 2, [](x' = 1) << [](t = 1 & x- > 2 => 0 < x < 1).")
    runs = parse_candidate(Source("own.hydat", as_hydat(simulate(program))), program)
    result = analysis.crosscheck(program, against=runs)
    assert result.verdict == "agree" and len(result.recorded) == 2


@pytest.mark.parametrize(
    ("wrong", "right"), [(BALL.replace("/2", "/3"), BALL), (BALL, f"{BALL} ASSERT(y' < 1).")]
)
def test_a_simulator_that_goes_wrong_is_caught(monkeypatch, wrong, right):
    monkeypatch.setattr(analysis, "simulate", lambda _, *rest: simulate(parse_program(wrong), *rest))
    assert analysis.crosscheck(parse_program(right), Limits(4)).verdict == "disagree"
