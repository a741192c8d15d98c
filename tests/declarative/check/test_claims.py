"""Formulas of a stated store compare as trees, with numbers by value."""

import pytest

from semantics.errors import InputError
from tests.declarative.support import assert_verdict, verdict_of

HARD_ZERO = "root(t + log(t), 1/10, 1) - root(exp(-t) - t, 0, 1)"


@pytest.mark.parametrize(
    ("formula", "stated", "expected"),
    [
        ("x = atan(1/2) + atan(1/3)", "x = Pi/4", "solution"),
        ("x = atan(1/2) + atan(1/3)", "x = Pi/4 + 1/10^40", "i 0+"),
        ("x >= sqrt(3 + 2*sqrt(2)) - 3", "x >= sqrt(2) - 2", "solution"),
        ("x <= sqrt(2)", "x <= root(t^2 - 2, 1, 2)", "solution"),
        ("2*3*x >= 0", "6*x >= 0", "solution"),
        ("2*3*x >= 0", "x*6 >= 0", "i 0+"),
        ("x != 1/0", "x != log(0)", "solution"),
        ("x != 1/0", "x != 0", "i 0+"),
        ("x >= 0", "x >= t - t", "i 0+"),
        ("x >= 0", "x >= 0; x >= 1/2", "iv 0+"),
        ("x >= 0", f"x >= {HARD_ZERO}", "undecided"),
    ],
)
def test_numbers(formula, stated, expected):
    candidate = f"at 0: | until 1: x = Pi/4 | store: {stated}; Cont(x)"
    assert_verdict(verdict_of(f"[]({formula}).", candidate), expected)


@pytest.mark.parametrize(
    ("given", "stated", "expected"),
    [
        ("p = 2", "x >= p/2", "solution"),
        ("0 < p < 3", "x >= (p + 1) - p", "solution"),
        ("p^2 = 4", "x >= p^2/4", "solution"),
        ("2 <= p <= 3", "x >= p/2", "i 0+"),
    ],
)
def test_parameters(given, stated, expected):
    candidate = f"given {given} | at 0: | until 1: x = 4 + p | store: {stated}; Cont(x)"
    assert_verdict(verdict_of("[](x >= 1).", candidate), expected)


def test_a_parameter_has_to_be_declared():
    with pytest.raises(InputError, match="not a declared parameter"):
        verdict_of("[](x >= 1).", "at 0: | until 1: x = 4 | store: x >= p[x, 0, 1]")
