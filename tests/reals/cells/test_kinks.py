"""Forms that are not analytic everywhere: kinks, poles that cancel, and edges of domains."""

from fractions import Fraction

import pytest
from flint import fmpq

from semantics.errors import InputError
from semantics.model.values import Evaluator, parameter_value, restrict
from semantics.reals import NEGATIVE, ZERO, Real, Region, T, limit, sign_beside, symbol, union
from semantics.reals.cells.root_isolation import root_between
from semantics.reals.cells.sign_charts import Axis, chart
from semantics.reals.cells.slopes import Slopes
from semantics.reals.solvers.conjunctions import solve
from semantics.syntax.parser import parse_guard, parse_term
from tests.declarative.support import assert_verdict, real, verdict_of
from tests.operational.support import assert_ends, equals, only_run

NUMBERS = Region()
P = symbol("p")


@pytest.mark.parametrize(
    ("function", "low", "high", "signs", "roots"),
    [
        (
            "abs(t - 1) - exp(t)/20", 0, 3, "+-+",
            ["root(1 - t - exp(t)/20, 0, 1)", "root(t - 1 - exp(t)/20, 1, 2)"],
        ),
        ("abs(t - 1) + exp(t)/10^9", 0, 3, "+", []),
        ("asin(sin(t)) - 3/2", 0, 3, "-+-", ["3/2", "Pi - 3/2"]),
        ("asin(sin(t)) - Pi/2", 0, 3, "--", ["Pi/2"]),
        ("asin(sin(t)) - t", 0, 3, "0-", ["Pi/2"]),
        ("acos(cos(t - 1)) - 1/1000", 0, 3, "+-+", ["999/1000", "1001/1000"]),
        ("acos(cos(t^2)) - 3", 0, 2, "-+-", ["sqrt(3)", "sqrt(2*Pi - 3)"]),
        ("sin(abs(t - 1) - (t - 1))", 0, 3, "+0", ["1"]),
        ("sin(sqrt(abs(t - 1) + t - 1))", 0, 3, "0+", ["1"]),
        ("abs(sin(t)) - sin(t)", 0, 7, "0+0", ["Pi", "2*Pi"]),
        ("1 - cos(t^2)", 0, 3, "++", ["sqrt(2*Pi)"]),
        ("atan(tan(t)) - t", 2, 4, "-", []),
        # Its angle has the derivative of t/3, but is π/3 less.
        ("sin(atan(tan(t))/3)", 2, 4, "-+", ["root(atan(tan(t)), 3, 4)"]),
        ("asin(sin(t)) - t - 1", 0, None, "-", []),
        ("asin(sin(t)) + t - 200", 0, None, "-+", ["100 + 32*Pi"]),
        ("abs(sin(t)) - exp(-t)/100 + 1/10", 0, None, "+", []),
    ],
)  # fmt: skip
def test_a_chart_across_kinks(function, low, high, signs, roots):
    parts = list(chart(real(function), Axis(T, Real.of(low), high and Real.of(high), NUMBERS)))
    assert "".join("0+-"[part.sign] for part in parts) == signs
    assert all(NUMBERS.equal(part.end, real(root)) for part, root in zip(parts[:-1], roots, strict=True))


@pytest.mark.parametrize(
    ("function", "point", "limits", "signs"),
    [
        ("abs(sin(t))/t", "0", ("-1", "1"), (-1, 1)),
        ("acos(cos(t - 1))/(t - 1)", "1", ("-1", "1"), (-1, 1)),
        ("asin(sin(t)) - t", "Pi/2", ("0", "0"), (0, -1)),
        ("abs(sin(t)) - sin(t)", "Pi", ("0", "0"), (0, 1)),
        ("atan(tan(t)) - t", "Pi/2", ("0", "-Pi"), (0, -1)),
        ("abs(t)^(1/3) - sin(t)", "0", ("0", "0"), (1, 1)),
        ("exp(-1/t^2)/t", "0", ("0", "0"), (-1, 1)),
        ("log(t^2) + 1000", "0", (None, None), (-1, -1)),
        ("t*(2 + sin(1/t))", "0", ("0", "0"), None),
    ],
)
def test_both_sides_of_a_point(function, point, limits, signs):
    f, at = real(function), real(point)
    assert [limit(f, T, at, side, NUMBERS) for side in (-1, 1)] == [x and real(x) for x in limits]
    assert signs is None or tuple(sign_beside(f, T, at, side, NUMBERS) for side in (-1, 1)) == signs


@pytest.mark.parametrize("function", ["abs(t)", "t*abs(t)^3", "asin(cos(t))", "atan(1/t)", "sin(log(t))"])
def test_a_slope_is_enclosed_only_where_the_function_is_analytic(function):
    slopes = Slopes(real(function), T, 64)
    assert not slopes.over(fmpq(-1, 100), fmpq(1, 100)).slope.is_finite()
    assert slopes.over(fmpq(1), fmpq(101, 100)).slope.is_finite()


@pytest.mark.parametrize(
    ("constraint", "end", "expected"),
    [
        ("sqrt(x^2 + (2*x)^2) > sin(t)/10", "inf", "s1 root(sqrt(5)*(1 - t) - sin(t)/10, 0, 1)"),
        ("sqrt(x^2 + (2*x)^2) + 1/10 > sin(t)/10", "inf", "solution"),
        ("asin(sin(x)) < Pi/2", "inf", "s1 1 + Pi/2"),
        ("asin(sin(x)) <= Pi/2", "inf", "solution"),
        ("asin(sin(x)) = x", "3", "s1 1 + Pi/2+"),
        ("asin(sin(x)) = x", "1 + Pi/2", "solution"),
        ("x/x = 1", "3", "s1 1"),
    ],
)
def test_a_constraint_with_a_kink(constraint, end, expected):
    candidate = f"at 0: x = -1 | until {end}: x = t - 1"
    assert_verdict(verdict_of(f"x = -1, [](x' = 1 & {constraint}).", candidate), expected)


@pytest.mark.parametrize(("end", "expected"), [("3", "trajectory Pi/2"), ("Pi/2", "solution")])
def test_a_piece_has_no_kink(end, expected):
    assert_verdict(
        verdict_of("[](x = asin(sin(t))).", f"at 0: x = 0 | until {end}: x = asin(sin(t))"), expected
    )


def test_the_simulator_sees_a_guard_that_is_true_around_a_kink():
    program = "x = 0, [](x' = 1), [](f = 0) << [](acos(cos(x- - 1)) <= 1/1000 => f = 1)."
    assert_ends(only_run(program, 10, Real.of(3)), "999/1000", "1001/1000", "3")


@pytest.mark.parametrize(("start", "end", "leaps"), [(1, "1", True), (4, "3", False)])
def test_the_simulator_stops_at_a_pole_that_cancels(start, end, leaps):
    """Where x is 0 its derivative is ⊥, so it can go on only by a jump."""
    run = only_run(f"x = {start}, [](x' = -x/x).", 4, Real.of(3))
    assert any(step.leaps for step in run.steps) == leaps
    assert equals(run.trajectory.pieces[0].end, end)


def test_a_root_between_bounds_that_depend_on_a_parameter_is_not_that_of_another_cell():
    cells = union(Region().extended(P, Real.of(low), Real.of(low) + Fraction(1, 8)) for low in (2, 5))
    f = real("sin(t) - 1/t")

    def root(region):
        return root_between(f, Axis(T, P, P + Fraction(3, 2), region), region.sign(f.substitute({T: P})))

    assert sorted(round(x.approximate(), 2) for _, x in cells.cases(root)) == [2.77, 6.44]


def test_a_radical_keeps_the_points_where_a_factor_of_it_is_zero():
    assert solve(NUMBERS, [(real("sqrt(abs(x)*y)"), ZERO), (real("y"), NEGATIVE)]) is not None
    region = restrict(Region().extended(P), parse_guard("p = 0 | p >= 1"))
    assert region.possible(Evaluator(region, parameter_value).value(parse_term("sqrt(p^2*(p - 1))"))) == {
        0,
        1,
    }


@pytest.mark.parametrize(
    ("text", "zeros"),
    [
        ("root((t - 1/2)*(t - cos(t)), 0, root(t - cos(t), 0, 1))", "2 isolated"),
        ("root((t - 1)*(t - cos(t)), root(t - cos(t), 0, 1), 2)", "2 isolated"),
        ("root(abs(t - 1) - exp(t)/20, 0, 3)", "2 isolated"),
        ("root(abs(t) - t, -1, 1)", "many"),
        ("root(sin(t), 1, 10^9)", "many"),
        ("root(t*log(t), 0, 1/2)", "0 isolated"),
    ],
)
def test_the_bounds_of_a_root_hold_just_one_zero(text, zeros):
    with pytest.raises(InputError, match=f"has {zeros} zeros"):
        real(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("root((t - 1)*(t - cos(t)), 0, root(t - cos(t), 0, 1))", "root(t - cos(t), 0, 1)"),
        ("root(sqrt(1 - t), 0, 1)", "1"),
        ("root(t*log(t), 0, 2)", "1"),
        ("root(abs(t - 1)*exp(t), 0, 2)", "1"),
        ("root(t*(t - 1)/t, -1, 2)", None),
    ],
)
def test_a_root_at_a_bound_a_kink_or_past_a_pole(text, expected):
    assert real(text) == (expected and real(expected))
