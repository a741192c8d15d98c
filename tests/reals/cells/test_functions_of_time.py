"""Roots, signs along an interval, and limits."""

from fractions import Fraction
from itertools import islice, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semantics.errors import Undecided
from semantics.reals import NONNEGATIVE, POSITIVE, Real, Region, T, between, limit
from semantics.reals.cells.sign_charts import Axis, chart
from tests.declarative.support import real

NUMBERS = Region()


@pytest.mark.parametrize(
    ("function", "signs", "roots"),
    [
        ("10 - 5*t^2", "+-", ["sqrt(2)"]),
        ("t*(t - 1)^2", "++", ["1"]),
        ("(t - 1)^2 + 1/10^40", "+", []),
        ("t^4 - 10*t^2 + 1", "+-+", ["sqrt(3) - sqrt(2)", "sqrt(3) + sqrt(2)"]),
        ("(t - sqrt(2))^2*(t - sqrt(3))", "--+", ["sqrt(2)", "sqrt(3)"]),
        ("8*exp(-t) - 2", "+-", ["log(4)"]),
        ("exp(t) + 6*exp(-t) - 5", "+-+", ["log(2)", "log(3)"]),
        ("exp(t - 1) - t", "++", ["1"]),
        ("sqrt(t) + 1 - t", "+-", ["(3 + sqrt(5))/2"]),
        ("t^(1/3) - 2", "-+", ["8"]),
        ("abs(t - 1) - (t - 1)", "+0", ["1"]),
        ("log(t) - 1", "-+", ["E"]),
        ("sin(t) - 1/2", "-+-+", ["Pi/6", "5*Pi/6", "13*Pi/6", "17*Pi/6"]),
        ("1 + cos(2*t)", "++++", ["Pi/2", "3*Pi/2", "5*Pi/2", "7*Pi/2"]),
        ("exp(-t)*cos(t) - 1/100", "+-", ["root(100*cos(t) - exp(t), 1, 2)"]),
    ],
)
def test_a_chart_from_zero_on(function, signs, roots):
    parts = list(islice(chart(real(function), Axis(T, Real.of(0), None, NUMBERS)), 4))
    assert "".join("0+-"[part.sign] for part in parts) == signs
    ends = [part.end for part in parts if part.end]
    assert all(NUMBERS.equal(end, real(root)) for end, root in zip(ends, roots, strict=True))


def test_a_touch_changes_a_strict_comparison_only():
    f, zero = real("1 + sin(t)"), Real.of(0)
    assert NUMBERS.first_change(f, NONNEGATIVE, zero, None) == (True, None, True)
    assert NUMBERS.first_change(f, POSITIVE, zero, None) == (True, real("3*Pi/2"), False)


def test_a_function_that_comes_ever_closer_to_zero_is_undecided():
    with pytest.raises(Undecided):
        NUMBERS.first_change(real("2 + sin(t) + sin(sqrt(2)*t)"), POSITIVE, Real.of(0), None)


TERMS = [
    "1",
    "t",
    "t^2",
    "t^3",
    "sqrt(2)*t",
    "exp(-t)",
    "exp(t/2)",
    "t*exp(-t)",
    "sin(t)",
    "cos(2*t)",
    "sqrt(t + 1)",
]
sums = st.dictionaries(st.sampled_from(TERMS), st.integers(-4, 4).filter(bool), min_size=2, max_size=3)


@settings(max_examples=120, derandomize=True, deadline=None)
@given(sums)
def test_a_chart_agrees_with_the_signs_at_many_points(terms):
    f = real(" + ".join(f"({c})*{term}" for term, c in terms.items()))
    parts = list(chart(f, Axis(T, Real.of(0), Real.of(5), NUMBERS)))
    edges = [Real.of(0), *(part.end for part in parts[:-1]), Real.of(5)]
    for part, (low, high) in zip(parts, pairwise(edges), strict=True):
        grid = [
            x
            for k in range(1, 40)
            if NUMBERS.less(low, x := Real.of(Fraction(k, 8))) and NUMBERS.less(x, high)
        ]
        assert {NUMBERS.sign(f.substitute({T: x})) for x in [between(low, high), *grid]} == {part.sign}


@pytest.mark.parametrize(
    ("function", "side", "expected"),
    [
        ("sin(t)/t", 1, "1"),
        ("(1 - cos(t))/t^2", -1, "1/2"),
        ("1/t", 1, None),
        ("1/sqrt(t)", 1, None),
        ("abs(t)/t", -1, "-1"),
        ("t*log(t)", 1, "0"),
        ("log(t)", 1, None),
        ("(sqrt(1 + t) - 1)/t", 1, "1/2"),
    ],
)
def test_a_limit_at_zero(function, side, expected):
    assert limit(real(function), T, Real.of(0), side, NUMBERS) == (expected and real(expected))
