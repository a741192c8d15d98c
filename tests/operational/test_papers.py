"""The results that the papers print, from the models in case_studies/."""

from checker.analyses.simulate import verdict_of
from semantics.operational import Ending
from semantics.operational.epsilon_limits import limit_of
from semantics.reals import ranges
from tests.operational.support import (
    after,
    assert_ends,
    assert_values,
    at,
    by_condition,
    checked_runs,
    component,
    equals,
    only_run,
    simulated,
    study,
)

EPS = "p[eps, 0, 1]"


def assert_range(run, expected):
    """`expected` is as in "[1; 2)"."""
    (box,) = ranges(run.region)
    (bounds,) = box.values()
    low, high = expected[1:-1].split("; ")
    assert equals(bounds.low, low) and equals(bounds.high, high), bounds
    assert (bounds.low_closed, bounds.high_closed) == (expected[0] == "[", expected[-1] == "]")


def test_hole_in_one():
    """Yamada (2021), Table 3.1. The upper bound of its second row is misprinted."""
    runs = checked_runs(study("2021_hole_in_one/golf"))
    holed = {len(run.trajectory.pieces): run for run in runs if verdict_of(run) == "assertion-failed"}
    assert (len(runs), len(holed)) == (5, 4)
    assert_range(holed[1], "[sqrt(5*(20 - sqrt(39))/2); sqrt(5*(20 + sqrt(39))/2)]")
    assert_range(holed[2], "[5*sqrt((36 - sqrt(935))/2)/3; (5*sqrt(14) - 10)/3]")
    assert_range(holed[3], "[5*sqrt((244 - sqrt(50511))/122); 5*sqrt(2*(61 - 6*sqrt(86))/61)]")
    assert_range(holed[4], "[5*sqrt((1476 - sqrt(1952951))/82)/3; 5*sqrt(2*(369 - 2*sqrt(30134))/41)/3]")


def test_breaking_floor():
    """Yamada (2021), Table 3.2."""
    runs = sorted(
        checked_runs(study("2021_breaking_floor/floor")),
        key=lambda run: next(iter(run.region.sample().values())).approximate(),
    )
    bounds = [
        "(5; 7812500/968561)",
        "[7812500/968561; 312500/36121)",
        "[312500/36121; 12500/1281)",
        "[12500/1281; 10)",
    ]
    for run, expected in zip(runs, bounds, strict=True):
        assert_range(run, expected)
    assert [verdict_of(run) for run in runs] == ["simulated"] * 2 + ["assertion-failed"] * 2
    assert [bool(run.steps[-1].next and run.steps[-1].next.fired) for run in runs[:2]] == [False, True]
    assert not any(run.zeno_times for run in runs)


def test_nondeterministic_switch():
    runs = checked_runs(study("2021_switch/switch"))
    lamps = {tuple(str(after(run, k)[component("lamp")]) for k in (1, 2)) for run in runs}
    assert len(runs) == 4 and lamps == {("0", "0"), ("0", "1"), ("1", "0"), ("1", "1")}


def test_three_balls_in_a_row():
    run = only_run(study("2021_three_balls/row"))
    assert_ends(run, "4", f"4 + {EPS}", "inf")
    assert_values(limit_of(run.trajectory, 1).phases[-1].values, "a = 4; b = 5; c = t + 2")


def test_three_masses_have_two_limits():
    text = study("2021_three_masses/squeeze")
    runs = by_condition(checked_runs(text))
    assert runs[f"{EPS} = 0"].stop.modules == ("HIT(a,1/5,b,1)", "HIT(b,1,c,5)")
    # Each run keeps the momentum -24/5 and the energy.
    for side in (f"0 < {EPS} < 1/10", f"-1/10 < {EPS} < 0"):
        a, b, c = (after(runs[side], -1)[component(name)] for name in ("a'", "b'", "c'"))
        assert equals(a / 5 + b + c * 5, "-24/5") and equals(a * a / 5 + b * b + c * c * 5, "26/5")
    assert equals(simulated(text).sides_differ[1], "4")


def test_delta_function():
    run = only_run(study("2021_delta/delta"))
    assert_ends(run, "1", f"1 + {EPS}", "inf")
    *_, pulse, _, rest = limit_of(run.trajectory, 1).phases
    assert pulse.start == pulse.end and component("v") in pulse.diverging
    assert_values(rest.values, "v = 0; area = 1")


def test_a_guard_that_holds_from_just_after_a_time():
    """Shibuya (2012), Figure 3.6."""
    run = only_run(study("2012_open_guard/open"))
    assert_ends(run, "3", "inf")
    assert_values(at(run, 1), "y = 1")
    assert_values(after(run, 1), "y = 2")


def test_an_event_from_a_change_of_the_maximal_set():
    """Shibuya (2012), Figure 3.7."""
    run = only_run(study("2012_crossing/crossing"))
    assert_ends(run, "5", "inf")
    assert_values(after(run, 0), "y = 0")
    assert_values(at(run, 1), "x = 5; y = 2")


def test_a_roof_that_only_some_throws_reach():
    """Shibuya (2012), Figure 3.8."""
    runs = by_condition(checked_runs(study("2012_roof/roof"), 4))
    heights = {condition: str(at(run, 1)[component("y")]) for condition, run in runs.items()}
    assert heights == {"9 < p[y, 0, 1] < 10": "0", "p[y, 0, 1] = 10": "15", "10 < p[y, 0, 1] < 11": "15"}


def test_newtons_cradle():
    """Shibuya (2012), Figure 3.9."""
    run = only_run(study("2012_cradle/cradle"))
    assert_ends(run, "1", f"1 + {EPS}/5", "inf")
    assert_values(after(run, 2), f"a = 1; b = 1 + {EPS}; c = 5*t - 4")


def test_delayed_pulse():
    """Ueda, Hosobe and Ishii (2011), Example 1."""
    run = only_run(study("2011_delay/delay"))
    assert_ends(run, "5", "7", "inf")
    assert [str(at(run, k)[component("g")]) for k in range(3)] == ["0", "0", "1"]
    assert run.stop.ending == Ending.TIME_LIMIT
