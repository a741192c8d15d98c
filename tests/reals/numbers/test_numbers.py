"""Exact numbers: identities, near misses, and agreement with an independent high-precision evaluation."""

from fractions import Fraction

import mpmath
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from semantics.errors import Undecided
from semantics.reals import Region
from tests.declarative.support import real

sign = Region().sign

ZEROS = [
    "sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)",
    "sqrt(5 + 2*sqrt(6)) - sqrt(2) - sqrt(3)",
    "sqrt(2 + sqrt(2))*sqrt(2 - sqrt(2)) - sqrt(2)",
    "(7 + 5*sqrt(2))^(1/3) - (5*sqrt(2) - 7)^(1/3) - 2",
    "(2^(1/3) - 1)^(1/3) - (1/9)^(1/3) + (2/9)^(1/3) - (4/9)^(1/3)",
    "sqrt(1000000007^2*998244353*(10^30 + 57)) - 1000000007*sqrt(998244353)*sqrt(10^30 + 57)",
    "root(t^5 - t - 1, 1, 2)^5 - root(t^5 - t - 1, 0, 3) - 1",
    "(1 + Pi)*root((1 + Pi)*t^3 - t - 1, 0, 1)^3 - root((1 + Pi)*t^3 - t - 1, 0, 1) - 1",
    "root(t^3 - 2, 1, 2) - 2^(1/3)",
    "root(t^5 - t - 1, 1, 2)*root(t^5 + t^4 - 1, 0, 1) - 1",
    "exp(-root(t - exp(-t), 0, 1)) - root(t*exp(t) - 1, 0, 2)",
    "log(4) - 2*log(2)",
    "log(2 + sqrt(3)) + log(2 - sqrt(3))",
    "exp(log(18)/8)^4 - 3*sqrt(2)",
    "sin(1)^2 + cos(1)^2 - 1",
    "sin(3) - 3*sin(1) + 4*sin(1)^3",
    "cos(Pi/7) - cos(2*Pi/7) + cos(3*Pi/7) - 1/2",
    "4*atan(1/5) - atan(1/239) - Pi/4",
    "acos(3/5) - asin(4/5)",
    "tanh(atanh(1/3)) - 1/3",
    "floor(10*Pi) - 31",
    "log(2 + sqrt(3))^2 - log(2 - sqrt(3))^2",
    "(atan(1/2) + atan(1/3))^2 - Pi^2/16",
    "exp(-asin(3/5)) - exp(-atan(3/4))",
    "acos(cos(2)) - 2",
    "asin(sin(10)) + 10 - 3*Pi",
    "2*cos(acos(1/4)/3) - root(t^3 - 3*t - 1/2, 1, 2)",
    "3*sin(asin(-1/3)/3) - 4*sin(asin(-1/3)/3)^3 + 1/3",
    "cos(Pi/100) - sin(49*Pi/100)",
]


@pytest.mark.parametrize("text", ZEROS)
def test_a_zero_and_its_near_misses(text):
    hair = Fraction(1, 10**1500)
    assert [sign(real(text) + shift) for shift in (-hair, 0, hair)] == [-1, 0, 1]


@pytest.mark.parametrize(
    "text", ["1/0", "(-8)^(1/3)", "log(0)", "sqrt(1 - sqrt(2))", "asin(2)", "tan(Pi/2)", "0^(-1)"]
)
def test_outside_its_domain_a_function_is_bottom(text):
    assert real(text) is None


def test_a_zero_that_no_rule_covers_is_undecided_and_never_guessed():
    with pytest.raises(Undecided):
        sign(real("root(t + log(t), 1/10, 1) - root(exp(-t) - t, 0, 1)"))


def test_a_relation_that_balls_suggest_is_not_believed():
    near = "log(1 + sqrt(2) + 1/10^1500)"
    assert sign(real(f"{near}^2 - log(sqrt(2) - 1)^2")) == 1
    assert sign(real("atan(1/2) + atan(1/3 - 1/10^1500) - Pi/4")) == -1


def test_fifty_nested_roots():
    x = real("sqrt(2 + " * 50 + "0" + ")" * 50)
    assert (sign(2 - x), sign(2 - x - Fraction(1, 10**29))) == (1, -1)


def _binary(pair, operator):
    (a, x), (b, y) = pair
    if operator == "/":
        return f"({a})/(1 + ({b})^2)", lambda: x() / (1 + y() ** 2)
    apply = {"+": mpmath.fadd, "-": mpmath.fsub, "*": mpmath.fmul}[operator]
    return f"({a}) {operator} ({b})", lambda: apply(x(), y())


def _unary(operand, name):
    a, x = operand
    if name in ("sqrt", "log"):
        return f"{name}(1/2 + ({a})^2)", lambda: getattr(mpmath, name)(0.5 + x() ** 2)
    if name == "cbrt":
        return f"(1 + ({a})^2)^(1/3)", lambda: mpmath.cbrt(1 + x() ** 2)
    return f"{name}(({a})/4)", lambda: getattr(mpmath, name)(x() / 4)


numbers = st.recursive(
    st.integers(-5, 9).map(lambda n: (str(n), lambda: mpmath.mpf(n))) | st.just(("Pi", lambda: +mpmath.pi)),
    lambda inner: (
        st.builds(_binary, st.tuples(inner, inner), st.sampled_from("+-*/"))
        | st.builds(
            _unary, inner, st.sampled_from(["sqrt", "sqrt", "cbrt", "exp", "log", "sin", "cos", "atan"])
        )
    ),
    max_leaves=6,
)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(numbers, st.integers(0, 60))
def test_signs_agree_with_high_precision(number, digits):
    text, evaluate = number
    with mpmath.workdps(300):
        scaled = evaluate() * 10**digits
        assume(abs(scaled) < 10**100)
        below = int(mpmath.floor(scaled - 0.25))
    x = real(text)
    assert sign(x - Fraction(below, 10**digits)) == 1
    assert sign(x - Fraction(below + 2, 10**digits)) == -1


@settings(max_examples=150, derandomize=True, deadline=None)
@given(numbers)
def test_a_spelling_reads_back(number):
    x = real(number[0])
    assert sign(real(str(x)) - x) == 0
