"""Each place where the arithmetic gives up: it says so, or goes on by a method that is sound."""

from fractions import Fraction

import pytest
from flint import arb, fmpq

from semantics.errors import InputError, Undecided
from semantics.model.values import restrict
from semantics.reals import (
    POSITIVE,
    TIME,
    Real,
    Region,
    T,
    TooLarge,
    Undefined,
    asin,
    limit,
    log,
    power,
    ranges,
    sign_beside,
    symbol,
    union,
)
from semantics.reals.cells.root_isolation import bisected_roots, root_between
from semantics.reals.cells.series import taylor
from semantics.reals.cells.sign_charts import Axis, chart
from semantics.reals.kleene import any_true
from semantics.reals.numbers.algebraic import UNKNOWN, Root, plainest
from semantics.reals.numbers.balls import bounds
from semantics.reals.solvers.odes import NoClosedForm, Singular, solve_odes
from semantics.syntax.parser import parse_guard
from tests.declarative.support import real

NUMBERS = Region()
P, Q, X = map(symbol, "pqx")
UNPROVED = "(root(t + log(t), 1/10, 1) - root(exp(-t) - t, 0, 1))"
"""Zero, by an identity that is not known."""
HIDDEN = "(log(2 + sqrt(3)) + log(2 - sqrt(3)))"
"""Zero, though not by its form."""


def axis(low, high, parameter=None):
    region = NUMBERS if parameter is None else restrict(Region().extended(P), parse_guard(parameter))
    return Axis(T, low and real(low), high and real(high), region)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (UNPROVED, "cannot tell whether"),
        ("(3 + 2*sqrt(2))^(1/514) - (1 + sqrt(2))^(1/257)", "too high to eliminate"),
        ("(7 + 5*sqrt(2))^(1/3) - 1 - sqrt(2) + exp(-10^7)", "too close to zero"),
        (f"atan(1/2) + atan(1/3 + {UNPROVED}) - Pi/4", "cannot tell whether"),
        ("floor(exp(10^6))", "too large to find its floor"),
        ("floor(exp(exp(exp(exp(10)))))", "too large to find its floor"),
        ("floor(x)", "floor of a value that is not known"),
        ("x^y", "a power with a varying exponent"),
        ("(1 + t)^2001", "too large to expand"),
        ("1 + Infinity", "Infinity is no number"),
        ("root(t - x, 0, 1)", "depends on parameters or variables"),
        ("root(t - x/x, 0, 2)", "depends on parameters or variables"),
    ],
)
def test_a_sign_or_a_value(text, reason):
    with pytest.raises(Undecided, match=reason):
        NUMBERS.sign(real(text))


@pytest.mark.parametrize(
    "operation",
    [
        lambda: log(real(HIDDEN)),
        lambda: log(Real.of(-1)),
        lambda: asin(real("1 + 1/10^50")),
        lambda: power(real("1 - sqrt(2)"), Fraction(1, 3)),
        lambda: TIME / 0,
        lambda: real("1/t").substitute({T: Real.of(0)}),
        lambda: NUMBERS.sign(1 / real(HIDDEN)),
    ],
)
def test_an_operation_outside_its_domain(operation):
    with pytest.raises(Undefined):
        operation()


def test_a_constant_with_too_many_digits():
    large = Real.of(10**60_000)
    for operation in (lambda: large**2, (large * large).within_limit):
        with pytest.raises(TooLarge):
            operation()
    with pytest.raises(InputError, match="limit on digits"):
        real("10^floor(10^6)")


@pytest.mark.parametrize("ball", [arb(0, "inf"), arb("nan"), arb(2) ** 10**12])
def test_a_ball_with_no_bounds_that_can_be_written(ball):
    with pytest.raises(Undecided, match="too large"):
        bounds(ball)


def test_a_root_that_balls_cannot_narrow():
    noisy = UNKNOWN**3 + real("sin(exp(exp(100)))") / 10
    with pytest.raises(Undecided, match="could not be narrowed"):
        Root(noisy, fmpq(-1), fmpq(1)).narrowed(64)


@pytest.mark.parametrize(
    ("function", "along", "reason"),
    [
        ("sin(t)", ("0", None), "changes its truth value without end"),
        ("sin(t)", ("p/(1 + p)", "9", "p > 0"), "cannot count the periods"),
        ("asin(sin(t)) - 1", ("p", "0", "p < 0"), "cannot count the kinks"),
        ("asin(sin(t)) - 1", (None, "0"), "cannot count the kinks"),
        ("asin(sin(t)) + log(t + 9)", ("0", None), "has kinks without end"),
        ("t + sin(t) - p", ("0", "1", "0 < p < 1"), "depends on parameters"),
        ("sin(t) + sin(sqrt(2)*t) + p", ("0", "9", "0 < p < 1"), "depends on parameters"),
        ("t + 2*sin(t) + p", ("0", None, "p > 9"), "turns without end"),
        ("sin(t) + sin(sqrt(2)*t)", (None, "0"), "cannot find the zeros"),
    ],
)
def test_a_chart(function, along, reason):
    own = axis(*along)
    with pytest.raises(Undecided, match=reason):
        own.region.cases(lambda region: list(chart(real(function), Axis(T, own.low, own.high, region))))


@pytest.mark.parametrize(
    ("function", "along", "reason"),
    [
        ("log(t) - 100", ("1", None), "ever reaches zero"),
        ("t - cos(t)", ("0", "p", "p > 1"), "has no bound"),
        ("log(t) + t", ("0", "1"), "not analytic at the end"),
        ("(t - sin(t))^3", ("0", "1"), "too flat at the end"),
        ("exp(t - 1) - t", ("0", "3"), "too flat to isolate"),
        ("sin(abs(t - 1/2) + abs(t - 5/2) - 2)", ("0", "3"), "too flat to isolate"),
        ("1/(t - 1/3) + t", ("0", "3"), "could not be isolated"),
    ],
)
def test_bisection(function, along, reason):
    with pytest.raises(Undecided, match=reason):
        list(bisected_roots(real(function), axis(*along)))


def test_bisection_finds_the_zeros_around_a_kink_that_it_was_not_told_of():
    roots = bisected_roots(real("abs(t - 1) - exp(t)/20"), axis("0", "3"))
    assert [round(root.approximate(), 2) for root in roots] == [0.88, 1.16]


def test_a_root_that_lies_too_far_to_bracket():
    with pytest.raises(Undecided, match="could not be bracketed"):
        root_between(real("log(t) + atan(t) - 1000"), axis("1", None), -1)


@pytest.mark.parametrize(
    ("function", "along", "signs"),
    [
        # Bisection gives up at a double root, and squaring on the endless zeros of sin(t).
        ("exp(t - 1) - t", ("0", "3"), [1, 1]),
        ("sqrt(t + 17/7) - 2*sin(t)", ("0", None), [1, -1]),
    ],
)
def test_another_method_takes_over(function, along, signs):
    parts = chart(real(function), axis(*along))
    assert [next(parts).sign for _ in signs] == signs


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        ("sin(1/t)", "cannot find the limit"),
        ("1/(1 + exp(1/t^2))", "an exponential has no series"),
        ("log(-log(t))", "a function of a logarithm"),
        ("atan(sin(1/t))", "cannot find the limit"),
        ("log(t^40)/t", "cannot find the limit"),
    ],
)
def test_a_limit_at_zero(function, reason):
    with pytest.raises(Undecided, match=reason):
        limit(real(function), T, Real.of(0), 1, NUMBERS)


@pytest.mark.parametrize(
    ("function", "point"), [("sin(1/t)", "0"), ("sin(t) + 1", None), ("t*sin(t) + 1", None)]
)
def test_a_sign_that_never_settles(function, point):
    with pytest.raises(Undecided, match="cannot tell the sign"):
        sign_beside(real(function), T, point and real(point), -1, NUMBERS)


def test_a_guess_that_cannot_be_proved_is_not_used():
    assert asin(real(f"1/2 + {UNPROVED}")) != real("Pi/6")
    assert plainest(real(UNPROVED)) == real(UNPROVED)
    assert plainest(real("root(t^5 - t - 1, 1, 2)*root(t^5 + t^4 - 1, 0, 1)")) == Real.of(1)


def test_ranges_are_not_joined_at_bounds_that_may_differ():
    below = Region().extended(P, Real.of(-1), Real.of(1)).where(P, frozenset([-1, 0]))
    assert len(ranges(union([below, Region().extended(P, real(UNPROVED), Real.of(1))]))) == 2
    assert len(ranges(union([below, Region().extended(P, real(HIDDEN), Real.of(1))]))) == 1


def test_a_weak_sign_that_is_undecided_is_none():
    assert Region().extended(P).weak_sign(real(f"p^2 + {UNPROVED}")) is None


def test_z3_rules_signs_out_but_does_not_show_both():
    square = restrict(Region().extended(P).extended(Q), parse_guard("0 < p < 1 & 0 < q < 2"))
    assert square.possible(real("q^6 - q*p + p^2 + 1/10")) == POSITIVE
    for text in ("q^5 + p*q - 1", "q + sin(q) - p"):
        with pytest.raises(Undecided, match="depends on parameters"):
            square.possible(real(text))


@pytest.mark.parametrize("text", ["abs(t)", "t*abs(t)", "1/t", "t/t^10", "acos(cos(t))", "log(t)"])
def test_no_taylor_polynomial_at_a_kink_or_a_pole(text):
    assert taylor(real(text), T, 2) is None


def test_a_taylor_coefficient_that_may_be_zero_is_kept():
    assert taylor(real(f"{UNPROVED} + {HIDDEN}*t"), T, 1) == real(UNPROVED)


def test_an_undecided_item_matters_only_if_no_other_is_true():
    def positive(text):
        return NUMBERS.sign(real(text)) > 0

    assert any_true(positive, [UNPROVED, "1"])
    with pytest.raises(Undecided):
        any_true(positive, [UNPROVED, "-1"])


def solved(**equations):
    problem = {symbol(u).as_symbol(): (real(slope), real(x)) for u, (slope, x) in equations.items()}
    return solve_odes(problem, Real.of(0), NUMBERS)


@pytest.mark.parametrize(
    ("equations", "error", "reason"),
    [
        ({"x": ("sqrt(x)", "0")}, Singular, "singular at its start"),
        ({"x": ("abs(x)", "0")}, Singular, "singular at its start"),
        ({"x": ("exp(-t^2)", "0")}, NoClosedForm, "no other method"),
        ({"x": ("x^2 + t", "1")}, NoClosedForm, "no other method"),
        ({"x": ("x*y", "1"), "y": ("x + y", "1")}, NoClosedForm, "no other method"),
        (
            {"x": ("y", "1"), "y": ("z", "0"), "z": ("u", "0"), "u": ("v", "0"), "v": ("2*x + 2*y", "0")},
            NoClosedForm,
            "irreducible polynomial of degree 5",
        ),
    ],
)
def test_an_equation_with_no_closed_form(equations, error, reason):
    with pytest.raises(error, match=reason):
        solved(**equations)


def test_sympy_is_stopped_after_a_number_of_calls(monkeypatch):
    assert solved(x=("x^2", "1")) == {X.as_symbol(): real("1/(1 - t)")}
    monkeypatch.setattr("semantics.reals.solvers.sympy_odes._MAX_CALLS", 10)
    with pytest.raises(NoClosedForm):
        solved(x=("x^2", "1"))


@pytest.mark.parametrize("wrong", ["1/t", "1 + t", "2/(1 - 2*t)", f"1/(1 - t + {UNPROVED})"])
def test_a_wrong_guess_is_passed_over(monkeypatch, wrong):
    offers = [{X.as_symbol(): real(text)} for text in (wrong, "1/(1 - t)")]
    monkeypatch.setattr("semantics.reals.solvers.sympy_odes.guesses", lambda *_: iter(offers))
    assert solved(x=("x^2", "1")) == offers[1]
