"""Cases, and the runs that look Zeno."""

import pytest

from checker.analyses.simulate import verdict_of
from checker.formats.traj_writer import format_condition
from semantics.operational import Ending
from tests.operational.support import (
    BALL,
    after,
    assert_ends,
    assert_values,
    at,
    by_condition,
    checked_runs,
    only_run,
    simulated,
)


def verdicts(text, *limits):
    return {
        condition: verdict_of(run) for condition, run in by_condition(checked_runs(text, *limits)).items()
    }


def test_two_parameters_split_along_a_line():
    assert verdicts("0 < x < 2 & 1 < v < 3 & [](v' = 0), [](x' = v). ASSERT(!(t = 1 & x > 3)).") == {
        "1 < p[v, 0, 1] < 3 & 3 - p[v, 0, 1] < p[x, 0, 1] < 2": "assertion-failed",
        "1 < p[v, 0, 1] < 3 & 0 < p[x, 0, 1] <= 3 - p[v, 0, 1]": "simulated",
    }


def test_two_parameters_decide_which_event_is_first():
    text = "0 < x < 1 & 0 < y < 1, ([](x' = 1), [](y' = 1)) << ([](x- = 1 => x = 2), [](y- = 1 => y = 2))."
    assert sorted(len(run.trajectory.pieces) for run in checked_runs(text)) == [2, 3, 3]


def test_only_some_values_get_stuck():
    assert verdicts("0 <= v <= 2 & x = 0 & [](v' = 0 & x' = v), [](t = 1 => x <= 1).") == {
        "0 <= p[v, 0, 1] <= 1": "simulated",
        "1 < p[v, 0, 1] <= 2": "stuck",
    }


def test_the_parameter_is_the_variable_that_has_the_range():
    ((condition, run),) = by_condition(
        checked_runs("x = 4 + 4*z & [](x' = 0), 0 < z < 1 & [](z' = 0).")
    ).items()
    assert condition == "0 < p[z, 0, 1] < 1"
    assert_values(at(run, 0), "x = 4 + 4*p[z, 0, 1]")


def test_a_later_range_is_named_after_its_phase():
    run = only_run("x = 0, [](x' = 1) << [](x- = 1 => 0 <= x <= 1/2).", 4)
    assert_ends(run, "1", "2 - p[x, 0, 3]")


def test_an_initial_value_that_nothing_states_has_no_bounds():
    run = only_run("[](x' = 1).")
    assert_values(after(run, 0), "x = p[x, 0, 1] + t")


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (BALL, 3),
        ("x = 0 & n = 1, ([](x' = 1), [](n' = 0)) << [](x- = 1/(n-*(n- + 1)) => x = 0 & n = n- + 1).", 1),
    ],
)
def test_events_that_pile_up_look_zeno(text, limit):
    (run,) = simulated(text).runs
    assert run.zeno_times[0] == pytest.approx(limit, abs=0.02)


@pytest.mark.parametrize(
    "text",
    [
        BALL.replace("/2", ""),
        "x = 0 & n = 1, ([](x' = 1), [](n' = 0)) << [](x- = 1/n- => x = 0 & n = n- + 1).",
        "x = 0 & n = 1, ([](x' = 1), [](n' = 0)) << [](x- = 1 + n- => x = 0 & n = n-/2).",
    ],
)
def test_events_that_go_on_for_ever_do_not(text):
    assert simulated(text).runs[0].zeno_times == []


def test_a_zeno_run_is_stopped_short_of_a_time_limit_that_it_cannot_reach():
    (run,) = simulated(BALL, None, "4").runs
    assert len(run.trajectory.pieces) == 100 and run.zeno_times
    assert len(simulated(BALL, 300, "4").runs[0].trajectory.pieces) == 150


@pytest.mark.parametrize(
    ("text", "stuck"),
    [
        ("y = 0 & 0 <= k <= 2, [](k' = 0), [](y' = cos(t/k)/k).", ["p[k, 0, 1] = 0"]),
        ("y = 0 & 0 < k <= 2, [](k' = 0), [](y' = cos(t/k)/k).", []),
        ("y = 1/k & 0 <= k <= 2, [](y' = 1).", ["p[k, 0, 1] = 0"]),
        ("y = 0 & -1 <= k <= 2, [](k' = 0), [](y' = sqrt(k)).", ["-1 <= p[k, 0, 1] < 0"]),
        ("0 <= k <= 3, [](k' = 1), [](k >= 1).", ["0 <= p[k, 0, 1] < 1"]),
        ("y^2 = k & -1 < k < 1, [](y' = 1 & k' = 0).", ["-1 < p[k, 0, 1] < 0"]),
    ],
)
def test_a_value_with_no_run_is_a_stuck_case(text, stuck):
    runs = checked_runs(text, 4)
    assert [format_condition(run.region) for run in runs if run.stop.ending == Ending.STUCK] == stuck


@pytest.mark.parametrize(
    "text",
    [
        "1 < k < 2 & x = 0 & x' = 0, [](k' = 0), [](k*x'' = 3).",
        "1 < k < 2 & x = 0, [](k' = 0), [](p = k*x'), [](p = 3).",
        "v^2 = 2*k & 1 < k < 2 & v > 0, [](v' = 1 & k' = 0).",
        "z = 2*k & 1 < k < 2 & z < 5, [](k' = 0 & z' = 0).",
        "a = 2*k & 1 < k < 2 & a < 5, [](k' = 0 & a' = 0).",
        "1 < k < 2, [](k' = 1), [](w = k - floor(k)).",
    ],
)
def test_the_parameter_is_the_value_that_has_the_range(text):
    assert set(by_condition(checked_runs(text, 2))) == {"1 < p[k, 0, 1] < 2"}
