"""What the simulator stands by: no run that a rival beats, and `stuck` only if no solution goes on."""

from dataclasses import replace

import pytest

from semantics.model.load import parse_program
from semantics.operational import Ending, full_search
from semantics.operational.contest import ways_on
from tests.operational.support import (
    BALL,
    after,
    assert_ends,
    assert_values,
    at,
    by_condition,
    checked_runs,
    equals,
    may_go_on,
    only_run,
    simulated,
)

MODES = "[](m = 0 => x' = 0), [](m = 1 => x' = 2), [](m' = 0)"
LEAP = "x = 2, [](x' = 3 - x) << [](x- > 0 => x = x- + 3)."


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("x = 0, [](f = 0) << [](x- >= 0 => f = 1).", "f = 0"),
        (f"x = 1 & m = 0, {MODES} << [](x- = 1 => m = 1).", "m' = 0"),
        (
            "x = 1 & y = 1 & m = 0, ([](x' = 1), []((m = 0 => y' = 1) & (m = 1 => y' = -1)), [](m' = 0))"
            " << [](x- = y- => x = 1).",
            "x = 1 + t; m' = 0",
        ),
        (LEAP, "x = 3 - 4*exp(-t)"),
        ("(m = 3 & [](m' = 0)) << [](t > 0 => m = 7).", "m = 7"),
    ],
)
def test_a_way_on_is_found_where_the_first_guess_is_beaten(text, values):
    run = only_run(text, 4)
    assert run.stop.ending != Ending.STUCK and not run.region.parameters
    assert_values(after(run, 0), values)


@pytest.mark.parametrize(
    ("text", "time"),
    [
        # x cannot rest at 1, and beyond 1 it would have to.
        ("x = 0, [](x' = 0) << [](x- <= 1 => x' = 2).", "1/2"),
        # A rival rests at 1, and a rival of that one jumps away.
        ("x = 1 & x' = 0, [](x'' = f) << [](f = -1) << [](x = 1 => f = -2).", "0"),
        # The reset can hold at each instant, but on no interval.
        ("x = 0, [](x' = 2) << [](t >= 1 => x = x- + 1) << [](1 = 1).", "1"),
        # Only a spike has the acceleration that is asked for.
        ("x = 1 & x' = 3, [](x'' = 2) << [](t = 1 => x'' = -2).", "1"),
    ],
)
def test_a_run_is_stuck_where_every_way_on_is_beaten(text, time):
    run = only_run(text)
    assert run.stop.ending == Ending.STUCK and "a rival beats every way" in run.stop.reason
    assert equals(run.stop.time, time) and not may_go_on(parse_program(text), run)


def test_the_checker_would_see_a_run_that_is_stuck_too_early():
    run = only_run(BALL, 2)
    assert may_go_on(parse_program(BALL), replace(run, stop=replace(run.stop, ending=Ending.STUCK)))


def test_a_start_that_another_one_beats_is_stuck():
    runs = by_condition(checked_runs("0 <= x < 3, [](x' = 2) << [](x- >= 2 => x = 1).", 4))
    endings = {condition: run.stop.ending for condition, run in runs.items()}
    assert endings == {"0 <= p[x, 0, 1] < 2": Ending.PHASE_LIMIT, "2 <= p[x, 0, 1] < 3": Ending.STUCK}


@pytest.mark.parametrize(
    ("flow", "ending"), [("x' = 1", Ending.STUCK), ("x' = u & u >= 1", Ending.UNDECIDED)]
)
def test_a_run_is_not_called_stuck_if_a_chosen_function_led_there(flow, ending):
    assert only_run(f"x = 0, [](y' = x), y = 0, []({flow}), [](y <= 2).").stop.ending == ending


def test_an_unrelated_choice_does_not_hide_that_a_run_is_stuck():
    assert only_run("a = 1 & x = a, [](x' = 1), [](x <= 2).").stop.ending == Ending.STUCK


def test_a_mode_is_narrowed_by_the_limit_that_it_jumps_to():
    resets = "[](x <= 1) << [](t < 1 & m- = 0 => m = 1 - m-) << [](x- = -2 & x- >= 1 => m = 1)"
    runs = checked_runs(f"x = 1 & m = 0, ([](x' = 2), [](m' = 0)) << ({resets}).", 3)
    assert Ending.UNDECIDED not in [run.stop.ending for run in runs]


def test_a_control_variable_follows_its_guards():
    run = only_run("x = 0 & x' = 1, [](x'' = u), [](x <= 1 => u = 0), [](x > 1 => u = 2).")
    assert_values(after(run, 1), "x = t + (t - 1)^2; u = 2")
    assert not run.undetermined


def test_an_unrelated_module_changes_nothing():
    timer = (
        "x = 0 & x' = 1 & c = 0, ([](x'' = 0), [](c = 0)) << [](x'- < 4 => c' = 1) << [](c- >= 1 => x'' = 3)"
    )
    run = only_run(f"{timer} << [](z = 0).", 4)
    assert_values(after(run, 1), "x'' = 3")


def test_an_equation_with_abs_changes_its_root():
    run = only_run("p = -1, [](p' = 1), [](abs(q)*q = p).")
    assert_ends(run, "1", "inf")
    assert [str(after(run, k)["q", 0]) for k in (0, 1)] == ["-sqrt(1 - t)", "sqrt(-1 + t)"]


def test_an_output_decides_between_jumps():
    """x has to leave 3/2, and keeps w continuous only if it stays between 1 and 2."""
    run = only_run("x = 3/2, [](x' = 0) << [](t = 1 => x != x-), [](w = floor(x)).", 4)
    assert_values(at(run, 1), "w = 1")


@pytest.mark.parametrize(
    ("module", "bound", "value", "reason"),
    [
        (full_search, "_MAX_PRODUCTS_OF_A_FULL_SEARCH", 10, "too large"),
        (ways_on, "_MAX_RIVALS", 0, "too many ways"),
    ],
)
def test_a_search_that_gives_up_is_not_stuck(monkeypatch, module, bound, value, reason):
    monkeypatch.setattr(module, bound, value)
    (run,) = simulated("x = 1 & x' = 0, [](x'' = f) << [](f = -1) << [](x = 1 => f = -2).").runs
    assert run.stop.ending == Ending.UNDECIDED and reason in run.stop.reason


def test_a_piece_ends_where_a_rival_first_appears():
    """The guard of the weak module never changes, but from t = 1 on a rival could dodge it."""
    text = "x = 0, [](x' = 1), [](u >= 1 - x & u <= 2), ([](u > 0 => f = 1) & [](f = 0)) << [](1 = 1)."
    (run,) = [run for run in checked_runs(text, 4) if equals(at(run, 0)["u", 0], "2")]
    assert_ends(run, "1", "inf")
    assert_values(after(run, 1), "u = 0")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("x = 0, [](x' = 1), [](Max(x, 1) < 2).", "[](x' = 1), [](Max(x, 1) < 2) conflict"),
        ("0 < x < 1 & x > 2, [](x' = 1).", "0 < x < 1 & x > 2 cannot hold"),
        ("P(v) { v = 0, [](v' = 1) }. B <=> [](x < 1). P(x), B.", "[](x' = 1), B conflict"),
        ("L := {a, b}. {L[i] = i | i in {1..2}}, a = b.", "a = 1, b = 2, a = b conflict"),
    ],
)
def test_a_conflict_names_what_the_user_wrote(text, named):
    (run,) = simulated(text).runs
    assert run.stop.reason.startswith(named)


@pytest.mark.parametrize(("guard", "ending"), [("y > 1", Ending.UNDECIDED), ("y- = 5", Ending.STUCK)])
def test_a_run_is_not_stuck_if_another_part_leaves_its_rivals_no_future(guard, ending):
    """A clamped y has no future, so nothing beats the run in which x falls."""
    beaten = "x = 1 & x' = 0, [](x'' = f) << [](f = -1) << [](x = 1 => f = -2)"
    text = f"{beaten}, y = 1, [](y' = 1) << []({guard} => y = 1)."
    run = only_run(text, 4)
    assert run.stop.ending == ending
    assert may_go_on(parse_program(text), run) == (ending == Ending.UNDECIDED)


@pytest.mark.parametrize(
    ("flow", "ending"), [("x' = 1", Ending.STUCK), ("x' = u & u >= 1", Ending.UNDECIDED)]
)
def test_an_approximate_run_is_not_stuck_after_a_choice(flow, ending):
    clock = "0 < eps < 1/10 & c = 0, [](eps' = 0), [](c' = 1 + eps) << [](c- = 1/2 => c = 0)"
    runs = simulated(f"{clock}, x = 0, []({flow}), [](x <= 1).", 10, epsilon=1).runs
    assert {run.stop.ending for run in runs if run.approximate} == {ending}
