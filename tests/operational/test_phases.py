"""Points, intervals and events. The checker has accepted each run before its values are looked at."""

import pytest

from semantics.operational import Ending
from tests.operational.support import (
    BALL,
    after,
    assert_ends,
    assert_values,
    at,
    by_condition,
    checked_runs,
    equals,
    only_run,
    simulated,
    study,
)

CLOCK = "x = 0 & [](x' = 1)"


def test_a_bounce_drops_the_flow_for_one_instant():
    run = only_run(BALL, 6)
    assert_ends(run, "1", "2", "5/2")
    assert_values(at(run, 1), "y = 0; y' = 5; y'' = bottom")
    assert_values(after(run, 1), "y = 5*(t - 1) - 5*(t - 1)^2")
    assert (run.steps[1].adopted_at_joint, run.steps[1].adopted_on_piece) == ({0, 2}, {0, 1, 2})


@pytest.mark.parametrize(("phases", "joints", "pieces"), [(1, 1, 0), (2, 1, 1), (3, 2, 1), (4, 2, 2)])
def test_points_and_intervals_both_count(phases, joints, pieces):
    (run,) = simulated(BALL, phases).runs
    assert (len(run.trajectory.joints), len(run.trajectory.pieces)) == (joints, pieces)
    assert run.stop.ending == Ending.PHASE_LIMIT


@pytest.mark.parametrize(("time", "ends"), [("1", ["1"]), ("3/2", ["1", "3/2"]), ("Pi/4", ["Pi/4"])])
def test_only_events_before_the_time_limit_happen(time, ends):
    run = only_run(BALL, None, time)
    assert_ends(run, *ends)
    assert run.stop.ending == Ending.TIME_LIMIT


@pytest.mark.parametrize(
    ("guard", "ends", "at_first_event", "afterwards"),
    [
        ("x = 1", ["1", "inf"], 1, 0),
        ("x > 1", ["1", "inf"], 0, 1),
        ("x >= 1", ["1", "inf"], 1, 1),
        ("x != 1", ["1", "inf"], 0, 1),
        ("1 < x < 2", ["1", "2", "inf"], 0, 1),
        ("x = 3 | x = 2", ["2", "3", "inf"], 1, 0),
        ("(x - 1)^2 <= 0", ["1", "inf"], 1, 0),
        ("x^2 - 3*x + 2 = 0 & x > 3/2", ["2", "inf"], 1, 0),
        ("t = 2 & !(x < 2)", ["2", "inf"], 1, 0),
        ("exp(x) = 2", ["log(2)", "inf"], 1, 0),
        ("x^3 + x = 1", ["root(t^3 + t - 1, 0, 1)", "inf"], 1, 0),
    ],
)
def test_a_guard_that_changes_is_an_event(guard, ends, at_first_event, afterwards):
    run = only_run(f"{CLOCK}, [](y = 0) << []({guard} => y = 1).")
    assert_ends(run, *ends)
    assert_values(at(run, 1), f"y = {at_first_event}")
    assert_values(after(run, 1), f"y = {afterwards}")


def test_comparisons_that_are_never_true_together_make_no_event():
    assert_ends(only_run(f"{CLOCK}, [](y = 0) << [](x = 1 & x > 1 => y = 1)."), "inf")


def test_guards_are_closed_over():
    run = only_run(f"{CLOCK}, ([](a = 0), [](b = 0)) << ([](a = 1 => b = 2), [](x = 1 => a = 1)).")
    assert_values(at(run, 1), "a = 1; b = 2")


def test_an_always_consequent_outlasts_its_guard():
    run = only_run(f"{CLOCK}, [](y = 0) << [](x = 1 => [](y = x)).")
    assert_ends(run, "1", "inf")
    assert_values(after(run, 1), "y = t")


def test_a_derivative_is_bottom_where_the_value_jumps_just_after():
    run = only_run(f"{CLOCK} & y = 0, [](y' = 2) << [](x > 1 => y = 7).")
    assert_values(at(run, 1), "y = 2; y' = bottom")
    assert_values(after(run, 1), "y = 7")


def test_a_speed_outlasts_a_reset_of_the_position():
    run = only_run("x = 0 & x' = 2, [](x'' = 0) << [](x- = 2 => x = 0).", 4)
    assert_values(at(run, 1), "x' = bottom")
    assert_values(after(run, 1), "x' = 2")


def test_an_unguarded_inequality_is_watched():
    run = only_run("x = 0, [](x' = 1) << [](x <= 2).")
    assert_ends(run, "2", "inf")
    assert_values(after(run, 1), "x = 2")


def test_a_ball_rests_on_a_floor_that_some_module_states():
    run = only_run("y = 5 & y' = 0, [](y'' = -10) << ([](y >= 0), [](y- = 0 => y' = 0)).")
    assert_values(after(run, 1), "y = 0")


def test_a_dropped_module_is_adopted_again_when_it_can_be():
    run = only_run(f"[](y = 0) << [](x >= 2 & y = 1) << {CLOCK}.")
    assert_ends(run, "2", "inf")
    assert_values(after(run, 0), "y = 0")
    assert_values(after(run, 1), "y = 1")


def test_each_maximal_set_is_a_branch():
    choices = ", ".join(f"[](x- = 1 => y = {k})" for k in (1, 2, 3))
    text = f"{CLOCK} & y = 0, [](y' = 0) << ({choices}) << [](1 = 1)."
    assert sorted(str(at(run, 1)["y", 0]) for run in checked_runs(text)) == ["1", "2", "3"]
    assert len(simulated(text, first=True).runs) == 1


def test_a_speed_is_kept_though_that_makes_an_output_jump():
    """R8: the bridge of a state comes before the continuity of a highest component."""
    text = "x = -1 & x' = 0, [](x'' = 1) << [](t = 1 => x = 1), [](f = 0) << [](x- >= 1 => f = 1)."
    run = only_run(text)
    assert_values(after(run, 1), "f = 1; x' = t")


@pytest.mark.parametrize("other", ["", "y = 0 & [](y' = m), "])
def test_a_mode_does_not_jump_just_to_switch_a_flow_off(other):
    flows = "[]((m = 0 => x' = 1) & (m = 1 => x' = 2)), [](m' = 0)"
    assert_values(at(only_run(f"{other}x = 0 & m = 0, ({flows}) << [](x- = 3 => x = 0).", 6), 2), "m = 0")


def test_a_strict_guard_switches_a_mode_just_after_its_edge():
    flows = "[](m = 0 => x' = 1), [](m = 1 => x' = 2), [](m' = 0)"
    run = only_run(f"x = 0 & m = 0, ({flows}) << [](x- > 1 => m = 1).")
    assert_values(at(run, 1), "m = 0; m' = bottom")
    assert_values(after(run, 1), "m = 1; x = 2*t - 1")


def test_a_guard_is_dodged_if_that_adopts_more():
    runs = checked_runs("x = 0, [](x' = 1) << [](x = 1 => x = 2 & x = 3) << [](1 = 1).", 3)
    assert runs and all(2 in run.steps[1].adopted_at_joint for run in runs)


def test_candidate_sets_are_not_listed():
    """There are 2^60 of them."""
    text = "X := {x1..x60}. HOLD(x) <=> [](x' = 0). START(x) <=> x = 0. SET(x) <=> [](t = 1 => x = 1)."
    text += "{START(X[i]), HOLD(X[i]) << SET(X[i]) | i in {1..60}}."
    (run,) = simulated(text).runs
    assert all(equals(value, "bottom" if c.order else "1") for c, value in at(run, 1).items())


@pytest.mark.parametrize(
    ("text", "time", "just_after", "modules"),
    [
        ("A <=> x = 0. B <=> x = 1. C <=> y = 1. A, B, C.", "0", False, ("A", "B")),
        ("I <=> x = 0. F <=> [](x' = 1). R <=> [](x- = 1 => x = 0). I, F, R.", "1", False, ("F", "R")),
        ("I <=> x = 0. F <=> [](x' = 1). B <=> [](x < 2). I, F, B.", "2", False, ("F", "B")),
        ("I <=> x = 0. F <=> [](x' = 1). B <=> [](x <= 2). I, F, B.", "2", True, ("F", "B")),
        ("I <=> x = 1. F <=> [](x' = x^2). I, F.", "1", False, ("F",)),
    ],
)
def test_a_stuck_run_names_the_conflict(text, time, just_after, modules):
    stop = only_run(text).stop
    assert (stop.ending, stop.just_after, stop.modules) == (Ending.STUCK, just_after, modules)
    assert equals(stop.time, time)


@pytest.mark.parametrize(
    ("assertion", "time", "just_after"),
    [("x < 3", "3", False), ("x <= 3", "3", True), ("x > 0", "0", False), ("x != 1/2", "1/2", False)],
)
def test_an_assertion_ends_a_run_where_it_first_fails(assertion, time, just_after):
    stop = only_run(f"{CLOCK}. ASSERT({assertion}).").stop
    assert (stop.ending, stop.just_after) == (Ending.ASSERTION_FAILED, just_after)
    assert equals(stop.time, time)


def test_an_assertion_that_holds_ends_nothing():
    assert only_run(f"{BALL} ASSERT(y >= 0).", 8).stop.ending == Ending.PHASE_LIMIT


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("y = 5 & y' = 0, [](a = y''), [](y'' = -10) << [](y- = 0 => y' = 1).", "a = bottom; y'' = bottom"),
        ("x = 0 & v = 1, [](x' = v & v' = -v) << [](x- = 1/2 => x = 0).", "x = 0; x' = bottom; v = 1/2"),
        ("x = 0 & v = 1, [](v' = -v), [](x' = v) << [](x- = 1/2 => x = 0).", "x = 0; v = 1/2"),
        ("x = -1, [](x' = 1), [](y = 1/x).", "y = bottom"),
    ],
)
def test_an_output_may_be_bottom_but_a_state_may_not(text, values):
    assert_values(at(only_run(text, 4), 1), values)


def test_a_jump_that_no_module_asks_for_is_one_choice():
    run = only_run(study("2011_failed_pulse/pulse"))
    assert_values(at(run, 1), "b = 1; b' = bottom")
    assert not equals(after(run, 1)["b", 0], "1") and run.steps[1].leaps == {("b", 0): after(run, 1)["b", 0]}
    assert run.undetermined == ["b"] and not run.region.parameters


def test_jumps_into_ranges_get_parameters():
    text = "[](t <= 1 => x = 0 & y = 0), [](t > 1 => x' = 0 & x > 5 & y' = 0 & y > 5)."
    ((condition, run),) = by_condition(checked_runs(text)).items()
    assert condition == "5 < p[x, 0, 4] & 5 < p[y, 0, 4]"
    assert_values(after(run, 1), "x = p[x, 0, 4]; y = p[y, 0, 4]")


def test_a_variable_that_nothing_mentions_arrives_where_it_is_needed():
    run = only_run(f"{CLOCK}, [](x- >= 1 => y'' = 2), [](x- = 1 => y = 3 & y' = -1).")
    assert_values(after(run, 1), "y = 3 - (t - 1) + (t - 1)^2")
    assert run.undetermined == ["y"]


def test_each_firing_makes_a_copy_of_a_local_variable():
    pulse = "[](c- = 1 => c = 0 & \\a.(a = 0 & [](a' = 1) & [](a- = 3/2 => g = 1)))"
    run = only_run(f"c = 0, ([](c' = 1), [](g = 0)) << {pulse}.", 8)
    assert_ends(run, "1", "2", "5/2", "3")
    assert_values(at(run, 3), "g = 1; a$1 = 3/2; a$2 = 1/2")


def test_values_that_outgrow_the_limit_on_digits_are_undecided():
    (run,) = simulated("x = 2 & c = 0, ([](x' = 0), [](c' = 1)) << [](c- = 1 => c = 0 & x = x-^9).").runs
    assert run.stop.ending == Ending.UNDECIDED and "digits" in run.stop.reason
    assert_values(at(run, 1), "x = 512")
