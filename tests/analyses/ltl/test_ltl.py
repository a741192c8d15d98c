from fractions import Fraction

import pytest

from checker.analyses.limits import Limits
from checker.analyses.ltl.search import ltl
from checker.formats.candidates import parse_candidate
from checker.formats.programs import read_program
from checker.formats.traj_writer import format_condition
from checker.views.ltl import counterexample_traj
from semantics.declarative.decide import check
from semantics.errors import Source
from semantics.model.load import parse_program
from semantics.reals import Real
from tests.support import CASES, corpus, expected

BOUNCING = ", [](y'' = -10) << [](y- = 0 => y' = -4/5*y'-)."
FROM_TEN = "y = 10 & y' = 0" + BOUNCING
ANY_HEIGHT = "y > 0 & y' = 0" + BOUNCING
TICKING = "{} & c = 0, ([](c' = 1), [](x' = 0)) << [](c- = 1 => c = 0 & {})."
GAIN = "0 < k < 2, [](k' = 0), " + TICKING.format("x = 1", "x = k*x-")
SAWTOOTH = "f = 0, [](f' = 3) << [](f- = 10 => f = 0)."
COUNTER = "x = 0 & n = 0, [](x' = 1 & n' = 0) << [](x- = 1 => x = 0 & n = n- + 1)."
RANDOM_RESET = "x = 0, [](x' = 1) << [](x- = 1 => 0 <= x <= 1/2)."
THERMOSTAT = (
    "x = 1 & on = 1, [](x' = 2*on - 1), [](on' = 0) << ([]({0} = 2 => on = 0), []({0} = 0 => on = 1))."
)
HEATER = """x = 20 & on = 1, [](on = 1 => x' = 30 - x), [](on = 0 => x' = 10 - x),
    [](on' = 0) << ([](x- = 22 => on = 0), [](x- = 18 => on = 1))."""
HOLE = """x = 0 & 1/2 < x' < 3 & y = 5 & y' = 0, [](x'' = 0),
    [](y'' = -10) << [](y- = 0 & (x- <= 2 | x- >= 5/2) => y' = -4/5*y'-)."""


def answer(program, formula, limits=Limits()):  # noqa: B008
    """Each counterexample is written, read back and checked."""
    program = parse_program(program, "program") if isinstance(program, str) else program
    result = ltl(program, formula, limits)
    for case in result.cases:
        assert (case.counterexample is not None) == (case.verdict == "fails")
        if case.counterexample:
            runs = parse_candidate(
                Source("written", counterexample_traj(case.counterexample, program)), program
            )
            assert [verdict.outcome for verdict in check(program, runs)] == ["solution"]
    return result


def cases(result):
    return {case.verdict: format_condition(case.region) for case in result.cases}


@pytest.mark.parametrize("row", expected("temporal"), ids=lambda row: f"{row['program']} {row['formula']}")
def test_expected_verdicts(row):
    assert (
        answer(read_program(CASES / "temporal" / f"{row['program']}.hydla"), row["formula"]).verdict
        == row["verdict"]
    )


@pytest.mark.parametrize("low", [0, 5])
def test_the_speed_reaches_ten_exactly_from_a_height_of_125_16ths(low):
    assert cases(answer(f"{low} < y < 10 & y' = 0" + BOUNCING, "[](y' < 10)")) == {
        "fails": "125/16 <= p[y, 0, 1] < 10",
        "holds": f"{low} < p[y, 0, 1] < 125/16",
    }


def test_the_ball_with_a_hole_falls_in_at_one_of_its_first_four_landings():
    # It lands at t = 1, 13/5, 97/25 and 613/125, and falls in if x is then between 2 and 5/2.
    result = answer(HOLE, "[](y != -1)")
    v = "p[x, 1, 1]"
    assert cases(result) == {
        "fails": f"1/2 < {v} < 625/1226 | 50/97 < {v} < 125/194 | 10/13 < {v} < 25/26 | 2 < {v} < 5/2",
        "holds": f"625/1226 <= {v} <= 50/97 | 125/194 <= {v} <= 10/13 | 25/26 <= {v} <= 2 | 5/2 <= {v} < 3",
    }
    example = result.cases[0].counterexample
    assert (example.kind, len(example.trajectory.pieces), str(example.time)) == ("prefix", 2, "sqrt(30)/5")


def test_hylagis_ball_with_a_hole():
    result = answer(read_program(corpus() / "runs" / "bouncing_particle_hole.hydla"), "[](y != -1)")
    assert cases(result)["fails"].endswith("7*sqrt(2)/2 < p[x, 1, 1] <= 5")
    assert cases(result)["holds"] == "25*sqrt(2)/13 <= p[x, 1, 1] <= 7*sqrt(2)/2"


@pytest.mark.parametrize(
    ("program", "holding", "failing"),
    [
        # Widening, as tight as the question needs.
        (FROM_TEN, "<>[](y < 1)", "[]<>(y > 1)"),
        (FROM_TEN, "[](y <= 10)", "[](y < 10)"),
        ("y = 10 & y' = 3" + BOUNCING, "[](y <= 209/20)", "[](y < 209/20)"),
        (COUNTER, "[](n >= 0) & <>(n = 9)", "[](n < 20)"),
        (COUNTER, "[]<>(n > 1000)", "<>[](n < 1000)"),
        (TICKING.format("x = 1", "x = -2*x-"), "[]<>(x > 1000)", "<>[](x < 1000)"),
        (TICKING.format("x = 1", "x = x-/(1 + x-)"), "<>(x < 1/1000)", "<>(x <= 0)"),
        # A Zeno run is infinite, and ends at its limit time.
        (FROM_TEN, "[](t < 9*sqrt(2))", "<>(t > 13)"),
        # The same values at another time are another state.
        ("x = 0, [](x' = 1) << [](x- = 1 & t < 7/2 => x = 0).", "<>[](x > 1)", "[](x < 1)"),
        ("x = 0, [](x' = 1) << [](x- = 1 & t > 1/2 => x = 0).", "[](x < 1)", "<>[](x > 0)"),
        (SAWTOOTH, "<>(t > 20)", "[](t > 20 => f < 5)"),
        # Unless it is a period later, or all that is asked of the time is past.
        ("x = 0, [](x' = cos(t)).", "[]<>(x = 0)", "<>[](x >= 0)"),
        ("[](sin(t) >= 0 => x = 1), [](sin(t) < 0 => x = -1).", "[]<>(x = -1)", "<>[](x = 1)"),
        ("x = 0, [](x' = 1) << [](x- = 1 & sin(t) < 2 & t^2 < 50 => x = 0).", "<>[](x > 1)", "[](x < 1)"),
        (SAWTOOTH, "<>(t > 10^6)", "<>[](t < 10^6)"),
        # So are they after a [] has fired.
        (
            "x = 0, [](x' = 1) << [](x- = 1 => x = 0) << [](x- = 1 => [](x- = 1/2 => x = 2)).",
            "<>(x = 3)",
            "[](x <= 1)",
        ),
        # An endless piece.
        ("x = 0 & x' = 1, [](x'' = -x).", "[]<>(x = 1/2) & [](x <= 1)", "<>[](x < 1)"),
        ("x = 0, [](x' = 1).", "(x < 5) U (x >= 5)", "(x <= 5) U (x > 5)"),
        ("x = 0, [](x' = 1).", "<>[](x > 5)", "<>(x < 0)"),
        # Points count, with their left limits and with ⊥.
        (SAWTOOTH, "[]<>(f- = 10)", "<>(f = 10)"),
        (SAWTOOTH, "[](f > 0 => f' = 3)", "[](f' = 3)"),
        # A value that is chosen anew in each turn.
        (RANDOM_RESET, "[](x < 1) & []<>(x = 3/4)", "[]<>(x < 1/4)"),
        (TICKING.format("x = 0", "x- + 1 <= x <= x- + 2"), "[](x >= 0)", "[](x <= 3)"),
        ("x = 0, [](x' = 1) << [](x- = 2 => x*(x - 1) = 0).", "[]<>(x = 1)", "[]<>(x = 0)"),
        (HEATER, "[](18 <= x <= 22) & [](on = 1 => on = 1 U x = 22)", "[](x < 22)"),
        (THERMOSTAT.format("x-"), "[](0 <= x <= 2)", "[](x < 2)"),
        # An ASSERT ends no run.
        (SAWTOOTH + "ASSERT(f < 5).", "[]<>(f = 9)", "[](f < 9)"),
    ],
)
def test_a_property_and_a_near_miss(program, holding, failing):
    assert answer(program, holding).verdict == "holds"
    assert answer(program, failing).verdict == "fails"


def test_a_prefix_reaches_the_failure_even_if_the_graph_foresees_it():
    example = answer(COUNTER, "[](n < 20)").cases[0].counterexample
    assert (example.kind, example.time, example.just_after) == ("prefix", Real.of(20), False)


def test_a_lasso_says_from_when_it_repeats():
    example = answer(SAWTOOTH, "<>(f = 10)").cases[0].counterexample
    assert (example.kind, example.time) == ("lasso", Real.of(Fraction(10, 3)))


@pytest.mark.parametrize(
    ("program", "formula", "holds", "fails"),
    [
        # The graph lets a high ball stay high for ever. No ball does.
        (ANY_HEIGHT, "<>[](y < 7)", "0 < p[y, 0, 1]", None),
        (ANY_HEIGHT, "[]<>(y > 7)", None, "0 < p[y, 0, 1]"),
        # From height h the bounces pile up at t = 9*sqrt(h/5), which is never reached.
        (ANY_HEIGHT, "<>(t >= 5)", "125/81 < p[y, 0, 1]", "0 < p[y, 0, 1] <= 125/81"),
        (ANY_HEIGHT, "[](t < 5)", "0 < p[y, 0, 1] <= 125/81", "125/81 < p[y, 0, 1]"),
        (GAIN, "[](x < 100)", "0 < p[k, 0, 1] <= 1", "1 < p[k, 0, 1] < 2"),
    ],
)
def test_borders_that_no_finite_depth_shows(program, formula, holds, fails):
    expected = {verdict: text for verdict, text in {"holds": holds, "fails": fails}.items() if text}
    assert cases(answer(program, formula)) == expected


def test_a_slow_ball_stops_short_of_the_hole():
    # Its bounces pile up at t = 9.
    found = cases(answer(HOLE.replace("1/2 < x' < 3", "0 < x' < 1/2"), "[](y != -1)"))
    assert found == {"holds": "0 < p[x, 1, 1] <= 2/9", "fails": "2/9 < p[x, 1, 1] < 1/2"}


def test_a_step_that_gains_ever_less_may_be_taken_for_ever():
    halving = TICKING.format("x = 0", "x = (x- + 1)/2")
    assert answer(halving, "<>(x >= 1)").verdict == "fails"
    assert answer(halving, "<>(x >= 1 - 1/10^30)").verdict == "holds"
    # Here each turn may gain as little as it likes.
    assert (
        answer(TICKING.format("x = 0", "x- < x < x- + 1"), "<>(x > 1)", Limits(phases=6)).verdict != "holds"
    )


def test_a_failure_beyond_the_limit_is_foreseen():
    example = answer(COUNTER, "[](n < 1000)", Limits(phases=10)).cases[0].counterexample
    assert (example.kind, example.time) == ("lasso", None)


def test_a_widening_that_fails_is_no_counterexample():
    result = answer(COUNTER, "[](n != 1001/2)", Limits(phases=20))
    assert result.verdict == "undecided"
    assert "no run was found" in result.reason


@pytest.mark.parametrize(
    ("program", "formula"),
    [
        # x may jump in place of `on`.
        (
            "x = 1 & on = 1, [](x' = 2*on - 1 & on' = 0) << ([](x >= 2 => on = 0), [](x <= 0 => on = 1)).",
            "[]<>(on = 0)",
        ),
        ("x = 0 & x' = 0, [](0 <= x' <= 1).", "[](x = 0)"),
        ("x = 0 & y = 0, [](x' = 1).", "[](y = 0)"),
        # It may change from one rate to the other at any time.
        ("x = 0, ([](x' = 1), [](x' = -1)) << [](x = x).", "[](x >= 0) | [](x <= 0)"),
    ],
)
def test_what_holds_only_of_the_simulators_runs_does_not_hold(program, formula):
    assert answer(program, formula).verdict != "holds"


def test_a_value_that_may_be_either_limit_decides_nothing():
    program = "x = 0 & v = 0, [](x' = 1), [](x- < 1 => v = 0), [](x- > 1 => v = 1)."
    assert answer(program, "[](v = 0 | v = 1)").verdict == "holds"
    assert all(answer(program, f"[](x = 1 => v = {v})").verdict != "holds" for v in (0, 1))


def test_a_stuck_run_is_reported():
    program = "x = 0, [](x' = 1), [](x <= 3)."
    result = answer(program, "[](x <= 5)")
    assert (result.verdict, result.cases[0].verdict) == ("undecided", "stuck")
    assert "stuck at t = 3" in result.reason
    assert answer(program, "[](x <= 2)").verdict == "fails"


@pytest.mark.parametrize("limits", [Limits(phases=2), Limits(time=1)])
def test_nothing_holds_without_a_closed_graph(limits):
    result = answer(SAWTOOTH, "<>(f = 1)", limits)
    assert result.verdict == "undecided"
    assert "does not close" in result.reason


def test_one_branch_is_not_all_of_them():
    assert answer(HOLE, "[](y < 6)").verdict == "holds"
    assert answer(HOLE, "[](y < 6)", Limits(first=True)).verdict == "undecided"


SHARES = "[](t < 1 => x = 0 & y = 0), [](t >= 1 => x + y = 1 & x*y = 0)."


def test_a_state_jumps_last():
    """R8. Only the ASSERT makes x a state, and with two states or none either may jump."""
    assert answer(f"{SHARES} ASSERT(x' = 7).", "[](x = 0)").verdict == "holds"
    for others in ("", "ASSERT(x' = 7 & y' = 7)."):
        assert answer(f"{SHARES} {others}", "[](x = 0)").verdict == "fails"


@pytest.mark.parametrize(
    ("name", "true", "false"),
    [
        ("ball", "[](h >= 0)", "[](h' = v)"),
        ("ball", "[](h = 0 => v > 0)", "[](h = 0 => h' > 0)"),
        ("heater_prev", "[](1 <= x <= 3)", "[](x' = 2*m - 1)"),
        ("growth_alarm", "<>[](s = 1)", "[](x >= 2 => s = 1)"),
    ],
)
def test_an_ordinary_program_has_only_the_run_that_is_meant(name, true, false):
    program = read_program(CASES / "ordinary" / f"{name}.hydla")
    assert [answer(program, formula).verdict for formula in (true, false)] == ["holds", "fails"]


def test_no_formula_holds_of_a_run_that_ends_at_a_pole():
    (case,) = answer(read_program(CASES / "ordinary" / "blow_up.hydla"), "[](x > 0)").cases
    assert case.verdict == "stuck"
