"""The functions on an interval."""

import pytest

from semantics.operational import Ending
from tests.operational.support import after, assert_ends, assert_values, by_condition, checked_runs, only_run


@pytest.mark.parametrize(
    ("text", "functions"),
    [
        ("x = 1 & y = 0, [](x' = t & y' = x^2).", "y = t + t^3/3 + t^5/20"),
        ("x = 3, [](x' = 1 - x).", "x = 1 + 2*exp(-t)"),
        ("x = 1 & x' = 0, [](x'' = -4*x).", "x = cos(2*t)"),
        ("x = 1 & y = 0, [](x' = -x - y & y' = x - y).", "x = exp(-t)*cos(t); y = exp(-t)*sin(t)"),
        ("x = 1 & x' = 0, [](x'' + 2*x' + x = 0).", "x = (1 + t)*exp(-t)"),
        ("x = 0 & x' = 0, [](x'' = sin(t) - x).", "x = (sin(t) - t*cos(t))/2"),
        (
            "x = 1 & x' = 0 & y = 0 & y' = 0, [](x'' = y - 2*x & y'' = x - 2*y).",
            "y = (cos(t) - cos(sqrt(3)*t))/2",
        ),
        ("q = 0, [](5 - u = 2*i & q = u/2 & i = q').", "u = 5 - 5*exp(-t); i = 5/2*exp(-t)"),
        ("[](y = t^2 & z = y + 1).", "z = t^2 + 1"),
        ("y = 1, [](y^2 = 1 + t).", "y = sqrt(1 + t)"),
        ("x = 1/2, [](x' = x*(1 - x)).", "x = exp(t)/(1 + exp(t))"),
        ("x = 1, [](x' = t*x).", "x = exp(t^2/2)"),
        ("x = 1, [](x*x' = 1).", "x = sqrt(1 + 2*t)"),
        ("v = 1, [](v' = -1 - v^2).", "v = (cos(t) - sin(t))/(cos(t) + sin(t))"),
    ],
)
def test_closed_forms(text, functions):
    assert_values(after(only_run(text, 2), 0), functions)


@pytest.mark.parametrize(
    "flow",
    ["x' = y & y' = z & z' = -x - y & w' = 0", "x' = y & y' = w - 2*x - y & w' = z & z' = x - 3*w - z"],
)
def test_eigenvalues_that_are_roots_of_a_cubic_or_a_quartic(flow):
    assert_ends(only_run(f"x = 1 & y = 0 & z = 0 & w = 0, []({flow})."), "inf")


def test_a_parameter_decides_the_kind_of_the_eigenvalues():
    runs = by_condition(checked_runs("x = 1 & x' = 0 & 0 < c < 4 & [](c' = 0), [](x'' = -x - c*x')."))
    assert runs.keys() == {"0 < p[c, 0, 1] < 2", "p[c, 0, 1] = 2", "2 < p[c, 0, 1] < 4"}
    assert_values(after(runs["p[c, 0, 1] = 2"], 0), "x = (1 + t)*exp(-t)")


def test_a_closed_form_ends_where_its_equation_is_singular():
    """(2 - t/2)^2 rises again after 4, and the tank does not."""
    run = only_run("h = 4, [](h' = -sqrt(h)).")
    assert_ends(run, "4", "inf")
    assert_values(after(run, 1), "h = 0")


@pytest.mark.parametrize(
    ("text", "ends", "second"),
    [
        ("[](y = abs(t - 1)).", ["1", "inf"], "y = t - 1"),
        ("[](y = floor(2*t)).", ["1/2", "1"], "y = 1"),
        ("y = 1 & y' = 0, [](y'' = -abs(y)).", ["Pi/2", "inf"], "y = -sinh(t - Pi/2)"),
    ],
)
def test_a_corner_is_an_event(text, ends, second):
    run = only_run(text, 4)
    assert_ends(run, *ends)
    assert_values(after(run, 1), second)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("x = 0, [](t = 0 => x' = 1), [](t > 0 => x' = abs(x) - 1).", "x = exp(-t) - 1"),
        ("x = 0, [](t = 0 => x' = -1), [](t > 0 => x' = abs(x) + 1).", "x = exp(t) - 1"),
        ("x = 0 & x' = 0, [](x'' = 1 + abs(x)).", "x = cosh(t) - 1"),
        ("x = 0 & y = 0, [](x' + y' = 2*abs(x)), [](x' - y' = -2).", "x = exp(-t) - 1"),
    ],
)
def test_from_a_corner_the_flow_itself_chooses_the_branch(text, first):
    assert_values(after(only_run(text, 2), 0), first)


def test_a_dropped_module_is_watched_across_its_corners():
    run = only_run("x = 0, [](x' = floor(t)) << [](x' = 2).", 8)
    assert_ends(run, "1", "2", "3", "4")
    assert [len(step.adopted_on_piece) for step in run.steps] == [2, 2, 3, 2]


def test_with_no_closed_form_the_equation_is_named_and_the_past_is_kept():
    run = only_run("x = 0 & x' = 1, [](x'' = 0) << [](x- = 1 => [](x'' = -sin(x))).")
    assert run.stop.ending == Ending.UNDECIDED and "no closed form for x'' = -sin(x)" in run.stop.reason
    assert_ends(run, "1")
