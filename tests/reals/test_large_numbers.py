"""Numbers beyond the range and the precision of a float."""

import json
import sys
from math import isqrt

import pytest
from flint import arb

import hydla
from checker.views.values import approximate, readable
from semantics.reals import NEGATIVE, Real, Region, between
from semantics.reals.numbers.balls import bounds
from tests.declarative.support import real


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("10^17/3", 10**17 // 3),
        ("-10^17/3", -(10**17) // 3),
        ("10^400 - 1/10^400", 10**400 - 1),
        ("10^30000*sqrt(2)", isqrt(2 * 10**60000)),
        ("exp(-exp(100))", 0),
        ("-exp(-exp(100))", -1),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_floor(text, expected):
    assert real(f"floor({text})").as_fraction() == expected


@pytest.mark.parametrize(
    ("text", "number", "digits"),
    [
        ("exp(exp(exp(10)))", sys.float_info.max, None),
        ("-exp(exp(100))", -sys.float_info.max, None),
        ("exp(-1000)", 0, None),
        ("exp(exp(exp(exp(10))))", None, None),
        ("sin(exp(exp(100)))", None, None),
        ("exp(700)", pytest.approx(1.0142320547e304), "1.01423e+304"),
        ("sqrt(10^4000 + 10^2000) - 10^2000", 0.5, "0.5"),
    ],
)
def test_a_decimal_is_shown_only_if_it_is_right(text, number, digits):
    assert approximate(real(text)) == number
    assert readable(real(text)).partition(" (about ")[2] == (f"{digits})" if digits else "")


@pytest.mark.parametrize("period", ["10^400", "exp(exp(100))", "exp(-exp(100))", "exp(exp(exp(10)))"])
def test_json_has_only_finite_numbers(period):
    answer = hydla.simulate(hydla.parse(f"x = 0, [](x' = 1) << [](x- = {period} => x = 0)."), phases=20)
    assert answer.verdict == "simulated"
    assert json.loads(json.dumps(answer.json, allow_nan=False))["verdict"] == "simulated"


@pytest.mark.parametrize(("low", "high"), [("0", "exp(-exp(100))"), ("exp(exp(100))", "exp(exp(101))")])
def test_a_number_between_two_that_cannot_be_written_out(low, high):
    x = between(real(low), real(high))
    assert Region().less(real(low), x) and Region().less(x, real(high))


def test_the_bounds_of_a_tiny_ball_hold_it():
    low, high = bounds(arb(2) ** -(10**12))
    assert low <= 0 < high


@pytest.mark.parametrize("function", ["sin(t) - 1/2", "sin(t) - 1/t", "asin(sin(t)) - 1"])
def test_a_late_root_is_the_first_one(function):
    start = Real.of(10**70)
    assert 0 < (Region().first_change(real(function), NEGATIVE, start, None).time - start).approximate() < 7
