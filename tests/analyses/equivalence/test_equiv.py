"""Each pair that is equivalent stands beside a near miss."""

import pytest

from checker.analyses.equivalence import exploration
from checker.analyses.equivalence.agreement import Agreement
from checker.analyses.equivalence.exploration import Bound
from checker.analyses.limits import Limits
from checker.analyses.reachability.sides import Side
from semantics.declarative.definition.readings import Reading
from semantics.errors import InputError
from semantics.model.load import parse_program
from semantics.reals.budget import Overdue, allowance
from tests.analyses.equivalence.models import BALL, BAND, FLAT, SAW, ball, choice, compared, flat, heater, saw
from tests.declarative.support import real

RANGE, ELASTIC = "5 < y < 11 & y' = 0", "y' = -y'-"
TRAP = ", [](y- = 11 => y = 3)"
RATE = {"start": "x = 0 & 0 < k < 3 & [](k' = 0)", "flow": "x' = k"}
NOISE = "[](0 < z < 1)"
PULSE = "[](f = 0) << [](t >= 5 => f = 1)"


def first_order(rebound):
    return f"y = 10 & v = 0, [](y' = v), [](v' = -10) << [](y- = 0 => v = {rebound}*v-)"


def counting(guard):
    return f"y = 10 & y' = 0 & n = 0, [](y'' = -10 & n' = 0) << []({guard} => y' = -4/5*y'- & n = n- + 1)"


def steered(one, other):
    return choice(f"r = {one}", f"r = {other}", "r = 0 & x = 0 & [](x' = r/2)", "r' = 0")


TRIPLES = {
    "a stronger guard": (BALL, ball("y- = 0 & y'- < 0"), ball("y- = 0 & y'- < -10")),
    "an invariant": (BALL, f"{BALL}, [](y <= 10)", f"{BALL}, [](y < 10)"),
    "a time past the Zeno point": (BALL, ball("y- = 0 & t < 13"), ball("y- = 0 & t < 6")),
    "a root chosen": (BALL, ball(rebound="y'^2 = 16/25*y'-^2 & y' > 0"), ball(rebound="y'^2 = 16/25*y'-^2")),
    "an apex": (
        BALL,
        ball(beside=", [](y- = 10 & y'- > 0 => y' = 1)"),
        ball(beside=", [](y- = 32/5 & y'- = 0 => y' = 1)"),
    ),
    "one height of a range": (
        ball(start=RANGE, rebound=ELASTIC),
        ball(start=RANGE, rebound=ELASTIC, beside=TRAP),
        ball("y- = 0 & y'- != -13", ELASTIC, RANGE),
    ),
    "one irrational rate": (saw(**RATE), saw("x- = 1 & k^2 != 10", **RATE), saw("x- = 1 & k^2 != 2", **RATE)),
    "any height": (
        ball(start="y > 0 & y' = 0"),
        flat(start="y > 0 & y' = 0"),
        flat(start="y > 0 & y != 7 & y' = 0"),
    ),
    "a periodic guard": (SAW, saw("sin(Pi*t) = 0 & t > 0"), saw("sin(Pi*t/2) = 0 & t > 0")),
    "a closed form": ("x = 0 & x' = 1 & [](x'' = -x)", "[](x = sin(t))", "[](x = t - t^3/6)"),
    "a value at one instant": (PULSE, "[](f = 0) << [](t = 5 => [](f = 1))", PULSE.replace(">=", ">")),
    "a choice": (
        choice(),
        saw("t = 1", "(x-1)*(x-2) = 0", flow="x' = 0").replace("x", "s"),
        choice("1 <= s < 2"),
    ),
    "a choice in every cycle": (
        saw(reset="0 <= x < 1/2"),
        saw("x- >= 1", "0 <= x < 1/2"),
        saw(reset="0 < x < 1/2"),
    ),
    "getting stuck": ("[](x = t & x < 1)", "[](x = t & x <= 1)", "[](x = t & x <= 2)"),
    "no solution": ("x = 0 & x = 1", "[](x > 1 & x < 0)", "[](x = 0)"),
    "a band": (BAND, f"{BAND}, [](x > 2 => x = 5)", f"{BAND}, [](t = 5 => x < 9/10)"),
    "a weak module in a band": (BAND, f"[](x = 3) << {BAND}", f"[](x = 1/2) << {BAND}"),
    "a free rate": (
        "x = 0 & [](0 <= x' <= 1)",
        "x = 0 & [](x'*(1 - x') >= 0)",
        "x = 0 & [](0 <= x' <= 1 & x <= 100)",
    ),
    "a staircase": (
        "[](t < 2 => x = floor(t)), [](t >= 2 => x = 2)",
        "[](x = 0) << [](t >= 1 => x = 1) << [](t >= 2 => x = 2)",
        "[](x = 0) << [](t > 1 => x = 1) << [](t >= 2 => x = 2)",
    ),
    "a saturation": (
        "x = 3 & [](x' = -Min(x, 1))",
        "x = 3, [](x > 1 => x' = -1), [](!(x > 1) => x' = -x)",
        "x = 3, [](x > 1 => x' = -1), [](!(x > 1) => x' = -x^2)",
    ),
    "a guard that can be dodged": (heater(), heater().replace("x >= 2", "x > 2 | x = 2"), heater("x-")),
    "a free variable beside": (f"{BALL}, {NOISE}", f"{FLAT}, {NOISE}", f"{FLAT}, [](0 < z < 2)"),
    "a local variable": (
        saw(reset="\\a.(a = 0 & x = a)"),
        saw(reset="\\b.(x = b & b = 0)"),
        saw("x- = 2"),
    ),
}
OBSERVED = {
    "a speed": ("y", BALL, first_order("-4/5"), first_order("-3/5")),
    "a counter": ("y", BALL, counting("y- = 0"), counting("y- = 0 & n- < 2")),
    "a free variable": ("y", BALL, f"{BALL}, {NOISE}", f"{ball(rebound=ELASTIC)}, {NOISE}"),
    "a clock that gets stuck": ("y", BALL, f"{BALL}, [](z = t)", f"{BALL}, [](z = t & z < 3)"),
    "a parameter": (
        "x",
        "0 < k < 3 & [](k' = 0 & x = k*t)",
        "0 < m < 6 & [](m' = 0 & x = m*t/2)",
        "0 < m <= 6 & [](m' = 0 & x = m*t/2)",
    ),
    "a choice": ("x", choice(start="s = 0 & x = 0 & [](x' = s)"), steered(4, 2), steered(4, 3)),
    "an input": (
        "x",
        "x = 0 & [](0 <= u <= 1 & x' = u)",
        "x = 0 & [](0 <= w <= 1 & x' = w)",
        "x = 0 & [](0 <= u <= 2 & x' = u)",
    ),
}


@pytest.mark.parametrize(("program", "same", "other"), TRIPLES.values(), ids=TRIPLES)
def test_equivalent_and_a_near_miss(program, same, other):
    assert compared(program, same).verdict == "equivalent"
    assert compared(program, other).witness


@pytest.mark.parametrize(("names", "program", "same", "other"), OBSERVED.values(), ids=OBSERVED)
def test_hidden_variables(names, program, same, other):
    assert compared(program, same, observe=names).verdict == "equivalent"
    assert compared(program, other, observe=names).witness


@pytest.mark.parametrize(("reading", "verdict"), [("dynamic", "equivalent"), ("static", "different")])
def test_a_hidden_spike_at_time_0_shields_the_rest_only_from_static_rivals(reading, verdict):
    def beside(rate):
        return f"{BALL}, z = 0, [](t = 0 => z' = {rate}), [](t > 0 => z' = 1)"

    assert compared(BALL, beside(1), reading, "y").verdict == "equivalent"
    assert compared(BALL, beside(5), reading, "y").verdict == verdict


def test_a_rate_that_nothing_mentions_at_a_bounce_may_be_either_limit():
    """In the second-order ball the bounce itself mentions y', and so fixes it."""
    dropped = first_order("-4/5").replace("), [](v'", " & v'")
    witness = compared(BALL, dropped, observe="y").witness
    assert witness.accepted_by.name == "b" and witness.time == real("sqrt(2)")
    assert compared(BALL, dropped.replace("v-)", "v- & y' = v)"), observe="y").verdict == "equivalent"


SHARES = "[](t < 1 => x = 0 & y = 0), [](t >= 1 => x + y = 1 & x*y = 0)"


@pytest.mark.parametrize("beside", ["", ", [](0 < w < 1)"], ids=["whole", "sliced"])
@pytest.mark.parametrize(
    "program", [SHARES, "[](x = 1/(t - 1)), [](y = 0)"], ids=["which one jumps (R8)", "a pole (R7)"]
)
def test_programs_that_differ_only_in_which_components_are_states(program, beside):
    def asserting(term):
        return f"{program}{beside}. ASSERT({term} != 7)"

    assert compared(asserting("x'"), asserting("2*x'"), observe="x y").same_steps
    assert compared(asserting("x'"), asserting("y'"), observe="x y").witness
    assert compared(asserting("x'"), asserting("x"), observe="x y").witness


def test_a_witness_has_the_value_the_time_and_the_clause():
    witness = compared(ball(start=RANGE), ball("y- = 0 & y'- != -13", start=RANGE)).witness
    assert list(witness.parameters.values()) == [real("169/20")]
    assert (witness.time, witness.just_after, witness.fault.clause) == (real("13/10"), False, "s2-2")


def test_a_witness_against_hidden_variables_has_a_clause_too():
    witness = compared(BALL, f"{ball(rebound=ELASTIC)}, {NOISE}", observe="y").witness
    assert (witness.time, witness.fault.clause) == (real("sqrt(2)"), "s1")


def test_a_solution_that_leaves_a_singular_equation():
    witness = compared("x = 0 & [](x' = 0)", "x = 0 & [](x' = 2*sqrt(x))").witness
    assert witness.accepted_by.name == "b"


@pytest.mark.parametrize(("reading", "verdict"), [("dynamic", "equivalent"), ("static", "different")])
def test_the_reading_decides(reading, verdict):
    assert compared(BALL, FLAT, reading).verdict == verdict


def test_static_and_literal_readings():
    assert compared(BALL, ball("y- = 0 & y'- < 0"), "static").verdict == "equivalent"
    assert compared(BAND, "[](x^2 < x)", "literal").verdict == "equivalent"
    assert compared(BALL, ball(rebound=ELASTIC), "literal").verdict == "different"
    assert compared(BALL, FLAT, "literal").verdict == "undecided"


@pytest.mark.parametrize(
    ("limits", "verdict"),
    [
        ({"phases": 10}, "equivalent-up-to"),
        ({"phases": 12}, "different"),
        ({"time": 5}, "equivalent-up-to"),
        ({"time": "11/2"}, "different"),
    ],
)
def test_a_bound_hides_only_what_lies_beyond_it(limits, verdict):
    assert compared(SAW, saw("x- = 1 & t < 5"), **limits).verdict == verdict


def test_a_default_limit_gives_way_to_work_but_one_that_was_asked_for_does_not(monkeypatch):
    monkeypatch.setattr(exploration, "_MAX_PRODUCTS_UNASKED", 0)
    late = ball("y- = 0 & t < 6")
    cover = compared(BALL, late).cover
    assert cover.bound.phases < 8 and cover.note
    assert compared(BALL, late, phases=20).verdict == "different"


def test_a_walk_that_its_caller_cuts_short_is_not_taken_for_complete():
    program = parse_program(f"{ball(start=RANGE)}.")
    walk = exploration.Exploration(
        program, Agreement([Side(program, Reading.DYNAMIC)]), Bound(20), induct=False
    )
    with pytest.raises(Overdue), allowance(0):
        walk.run(lambda obstacle: obstacle)


def test_of_two_defaults_the_further_counts():
    short, long = (parse_program(f"{SAW}. // #hylagi -p {n}") for n in (4, 30))
    assert Bound.of(Limits(), short, long).phases == Bound.of(Limits(), long, short).phases == 30
    assert Bound.of(Limits(phases=2), short, long).phases == 2
    assert Bound.of(Limits(phases=-1), short, long).phases is None


def test_a_variable_that_only_one_program_has():
    assert compared(BALL, f"{BALL}, [](z = 1)").unshared == ("z",)
    assert compared("\\a.(a = 0 & [](a' = 1 & x = 2*a))", "[](x = 2*t)").verdict == "equivalent"


def test_an_assertion_is_no_module():
    assert compared(f"{BALL}. ASSERT(y > 1)", FLAT).verdict == "equivalent"


def test_an_unknown_variable_cannot_be_observed():
    with pytest.raises(InputError, match="neither program has the variable `q`"):
        compared(BALL, FLAT, observe="q")


def test_no_claim_rests_on_the_simulators_run_alone():
    # They are equivalent, for x never falls. No tree holds all the solutions, so that is not found.
    rising = "x = 0 & [](0 <= x' <= 1)"
    assert compared(rising, f"{rising}, [](x >= 0)").verdict == "undecided"
