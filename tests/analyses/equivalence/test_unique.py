import pytest

from checker.analyses.equivalence.unique import unique
from checker.analyses.limits import Limits
from checker.formats.programs import read_program
from checker.views.solutions import fork_file
from semantics.reals import Region
from tests.analyses.equivalence.models import BALL, BAND, ball, choice, examined, heater, ordinary, saw
from tests.declarative.support import real, verdict_of
from tests.support import ROOT, corpus

PAIRS = {
    "a guard on a left limit": (heater("x-"), heater()),
    "a strict guard on a left limit": (heater("x-"), heater("x-").replace(">=", ">")),
    "a spike at time 0": (
        "x = 0, [](t = 0 => x' = 5), [](t > 0 => x' = 1), [](y^2 = 1)",
        "x = 0, [](t = 0 => x' = 5), [](t > 0 => x'^2 = 1), [](y^2 = 1)",
    ),
    "a rebound": (ball(start="y > 0 & y' = 0"), ball(rebound="y' > 0")),
    "a reset": (saw(reset="0 <= x <= 0"), saw(reset="0 <= x < 1/2")),
    "a choice": (choice(other="s^3 = 1"), choice()),
    "a late choice": (saw("t = 77", "x^3 = 1", flow="x' = 0"), saw("t = 77", "x^2 = 1", flow="x' = 0")),
    "a flow that starts late": ("[](t > 0 => x' = 1)", "x = 0 & [](t > 1 => x' = 1)"),
    "a flow that ends": ("x = 0 & [](x' = 1)", "x = 0 & [](t < 5 => x' = 1)"),
    "branches that meet": ("[](x^2 = 1)", "[](x^2 = (t - 1)^2)"),
    "a singular equation": ("x = 1 & [](x' = 2*sqrt(x))", "x = 0 & [](x' = 2*sqrt(x))"),
    "a fractional power": ("x = 1 & [](x' = 0*x^(2/3))", "x = 0 & [](x' = 3*x^(2/3))"),
    "a kink": ("[](x = abs(t - 1))", "[](x^2 = abs(t - 1)^2)"),
    "a default": ("[](x = 1) << [](x > 0)", "[](x = 1) << [](x > 2)"),
    "a rate in a weak module": (
        saw(start="x = 0 & 1 <= k <= 3, [](k' = 0)", flow="x' = k"),
        saw(start="x = 0 & [](1 <= k <= 3)", flow="x' = k"),
    ),
    "a free variable": (f"{BALL}, [](x = y)", f"{BALL}, {BAND}"),
    "no solution at all": ("x = 0 & x = 1", "x = 0"),
}


@pytest.mark.parametrize(("one", "several"), PAIRS.values(), ids=PAIRS)
def test_unique_and_a_near_miss(one, several):
    assert examined(one).verdict == "unique"
    assert examined(several).verdict == "not-unique"


ORDINARY = {
    "ball": ("h- = 0", "h = 0"),
    "heater_prev": ("x- = 1", "x = 1"),
    "trip_meter": ("t = 1 => x = 0", "t = 1 => x = v"),
    "impact_spring": ("v = -v-/2", "v^2 = v-^2/4"),
    "rocket": (" & m' = 0", ""),
    "growth_alarm": ("[](x' = x), [](s = 0)", "[](x' = x & s = 0)"),
    "blow_up": ("x' = x^2", "t != 1 => x' = x^2"),
}
"""Programs of `cases/ordinary`, each with a change that gives it a second solution."""


@pytest.mark.parametrize(("name", "change"), ORDINARY.items(), ids=ORDINARY)
def test_an_ordinary_program_and_a_near_miss(name, change):
    assert examined(ordinary(name)).verdict == "unique"
    assert examined(ordinary(name).replace(*change)).verdict == "not-unique"


def test_no_run_passes_a_pole():
    assert examined(ordinary("blow_up")).cover.stuck == 1


@pytest.mark.parametrize(
    "program",
    [
        "x = 0 & [](x' = Max(-1, Min(1, 3 - x)))",
        "x = 0 & [](x' = abs(t - 1))",
        "x = 1 & x' = 0 & [](x'' = -abs(x))",
        "x = 0 & x' = 0 & [](x'' = 1 + abs(x))",
    ],
)
def test_a_kink_that_is_crossed_leaves_no_choice(program):
    assert examined(program).verdict == "unique"


@pytest.mark.parametrize("start", [0, -1])
def test_a_kink_at_which_a_solution_may_rest_is_never_unique(start):
    assert examined(f"x = {start} & [](x' = sqrt(abs(x)))").verdict == "not-unique"


def test_a_fork_at_one_parameter_value():
    bounces = "[](y- = 0 => y' = -y'-/2), [](y- = 0 & y'- = -13 => y' = 1)"
    fork = examined(f"5 < y < 15 & y' = 0, [](y'' = -10) << ({bounces}) << [](1 = 1)").fork
    assert list(fork.parameters.values()) == [real("169/20")]
    assert fork.parting.time == real("13/10")


def test_a_bound_hides_only_what_lies_beyond_it():
    late = saw(reset="(t < 4 => x = 0) & (t >= 4 => x^2 = 1/4)")
    cover = examined(late, phases=8).cover
    assert cover.bound.phases == 8 and Region().equal(cover.until, real("4"))
    assert examined(late, phases=10).verdict == examined(late).verdict == "not-unique"


def test_a_time_beyond_the_zeno_point():
    assert examined(BALL, time=20).verdict == "unique"


def test_what_cannot_be_solved_is_undecided():
    assert "closed form" in examined("x = 1 & y = 2 & [](x' = x - x*y & y' = x*y - y)").reason


def listed():
    """The table in the manual: each verdict, with its programs."""
    rows = (ROOT / "docs" / "equivalence.md").read_text("utf-8").partition("## HyLaGI's programs")[2]
    cells = [row.replace("`", "").split("|") for row in rows.splitlines() if row.startswith("| `")]
    return {name.strip(): row[1].strip() for row in cells for name in row[2].split(",")}


SLOW = {"billiard", "bouncing_particle_hole", "calc_pi_billiard", "cars", "water_tanks"}


def test_the_manual_lists_all_recorded_programs():
    assert listed().keys() == {path.stem for path in corpus().glob("runs/*.hydla")}
    assert sum(verdict != "undecided" for name, verdict in listed().items() if name not in SLOW) >= 20


@pytest.mark.parametrize("name", sorted(listed().keys() - SLOW))
def test_recorded_programs_get_the_answers_in_the_manual(name):
    result = unique(read_program(corpus() / "runs" / f"{name}.hydla"), Limits())
    assert result.verdict == listed()[name]
    if result.fork:
        assert verdict_of(result.program, fork_file(result)).outcome == "solution"


def test_the_search_for_futures_leaves_enough_of_the_budget_for_the_cradle():
    """Its futures depend on many signs. A search that went on past each `Split` would run out."""
    cradle = read_program(ROOT / "case_studies" / "2012_cradle" / "cradle.hydla")
    assert unique(cradle).verdict == "unique"
