"""The floor of a variable in a rival. Beside each rival that is found, a near miss that has none."""

import pytest

from semantics.operational import Ending
from tests.declarative.support import assert_verdict, verdict_of
from tests.operational.support import only_run
from tests.support import CASES

HALF = "at 0: x = 1/2, y = 3 | until 1: x = 1/2, y = 3"
FALLS = "at 0: | until 1: x = 3 - t, y = 1 | at 1: {} | until 3: x = 3 - t, y = 0"
MODULO = (
    "at 0: | until 1/2: a = 2*t, b = 2*t, d = 2*t | at 1/2: | until 1: a = 2*t, b = 2*t, d = 2*t - 1"
    " | at 1: | until 3/2: a = 2*t, b = 2*t, d = 2*t - 2 | at 3/2: {} | until 2: a = 2*t, b = {}, d = 2*t - 3"
)


@pytest.mark.parametrize(
    ("dropped", "admits_a_rival", "admits_none"),
    [
        ("floor(x) = 3", "x <= 3", "x < 3"),
        ("floor(x) = -3", "x > -5/2", "x >= -2"),
        ("floor(x) != 0", "0 < x <= 1", "0 <= x < 1"),
        ("floor(x) > 1/2", "x <= 1", "x < 1"),
        ("floor(x) >= 1", "x <= 1", "x < 1"),
        ("floor(x) > 1", "x <= 2", "x < 2"),
        ("floor(x) < 0", "x > -1/9", "x >= 0"),
        ("1 - 2*floor(x) >= 2", "x > -1/9", "x >= 0"),
        ("Ceiling(x) = 2", "x < 9/8", "x <= 1"),
        ("floor(x) = y", "x <= 3", "x < 3"),
        ("floor(x) = x", "0 < x <= 1", "0 < x < 1"),
        ("floor(x)^2 = y + 1", "-1 <= x <= 2", "-1 <= x < 2"),
        ("floor(floor(x)/2) = 2", "x < 9/2", "x < 4"),
        ("floor(x) + floor(-x) = 0", "0 < x < 2", "0 < x < 1"),
        ("floor(1/x) = y", "x > 1/4", "x > 1/3"),
        ("floor(x + t) = 3", "x < 9/4", "x <= 2"),
    ],
)
def test_a_rival_adopts_a_module_with_a_floor(dropped, admits_a_rival, admits_none):
    program = f"[]({dropped}) << [](y = 3 & {{}})."
    assert_verdict(verdict_of(program.format(admits_a_rival), HALF), "s2-2 *")
    assert_verdict(verdict_of(program.format(admits_none), HALF), "solution")


@pytest.mark.parametrize("dropped", ["floor(x) = 1/2", "2*floor(x) = y", "floor(x)^2 = y", "floor(x) > x"])
def test_a_floor_is_an_integer_and_no_more_than_its_argument(dropped):
    assert_verdict(verdict_of(f"[]({dropped}) << [](y = 3).", HALF), "solution")


@pytest.mark.parametrize(("stated", "expected"), [("", "solution"), ("y = 1", "solution"), ("y = 0", "s1 1")])
def test_a_floor_of_a_floor(stated, expected):
    program = "[](y = floor(floor(x)/2)), x = 3, [](x' = -1)."
    assert_verdict(verdict_of(program, FALLS.format(stated)), expected)


@pytest.mark.parametrize(("speed", "expected"), [(1, "solution"), (0, "s2-2 0"), (-1, "solution")])
def test_the_future_of_a_rival_depends_on_the_side_of_the_integer(speed, expected):
    """A rival keeps y continuous only if x stays at 1. From below the floor is 0, and from above, y is 2."""
    program = "x = 1 & y = 1, [](x' = {}), [](t > 0 & (floor(x) = 0 | x > 1) => y = 2), [](y >= 0)."
    assert_verdict(
        verdict_of(program.format(speed), f"at 0: y = 1 | until 1: x = 1 + {speed}*t, y = 2"), expected
    )


@pytest.mark.parametrize(
    ("stated", "b", "expected"),
    [("", "2*t - 3", "solution"), ("b = 3", "2*t - 3", "s1 3/2"), ("", "2*t", "s1 *")],
)
def test_a_remainder(stated, b, expected):
    program = (CASES / "simulator" / "floor_mod.hydla").read_text()
    assert_verdict(verdict_of(program, MODULO.format(stated, b)), expected)


@pytest.mark.parametrize(("equation", "expected"), [("3", "solution"), ("1/2", "s1 1")])
def test_a_copy_takes_a_value_with_the_floor_that_is_asked_for(equation, expected):
    program = f"[](x = 0), [](t = 1 => \\a.(floor(a) = {equation}))."
    assert_verdict(verdict_of(program, "at 0: x = 0 | until 2: x = 0"), expected)


@pytest.mark.parametrize(
    ("dropped", "admits_a_rival", "admits_none"),
    [
        ("abs(x) = 2", "-2 <= x < 1", "-2 < x < 2"),
        ("abs(x - 1) > 2", "-3/2 < x < 1", "-1 <= x <= 3"),
        ("abs(x - 1) >= 2", "0 < x <= 3", "-1 < x < 3"),
        ("1 - 2*abs(x) > 0", "x > 1/4", "x >= 1/2"),
        ("abs(2*x + 2) <= 0", "x >= -1", "x > -1"),
        ("abs(x - 1/2) != 0", "1/2 <= x < 1", "x = 1/2"),
        ("abs(x) = -1 + y - y + 2", "x <= 1", "-1 < x < 1"),
    ],
)
def test_a_rival_adopts_a_module_with_abs(dropped, admits_a_rival, admits_none):
    test_a_rival_adopts_a_module_with_a_floor(dropped, admits_a_rival, admits_none)


def test_two_floors_of_one_unknown_are_settled_together():
    """A falling x has the floor -1 - floor(-x), and y'' needs that beside floor(x)."""
    flows = "[](x' = u) << [](y'' = floor(x)) << [](m' = 0)"
    control = "[](u = -2) << [](x <= 1 => u = 0)"
    program = f"x = -2 & y = 0 & y' = 2 & m = 0, ({flows}) << [](x- = y- => x = -2), {control}."
    assert only_run(program, 2).stop.ending != Ending.UNDECIDED
