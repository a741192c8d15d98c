"""Regions of parameter values, and solving for unknowns."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semantics.model.values import SIGNS, restrict, to_guard
from semantics.reals import POSITIVE, Real, Region, Split, ranges, symbol
from semantics.reals.solvers.conjunctions import solve
from semantics.syntax.parser import parse_guard
from tests.declarative.support import real

P, Q = symbol("p"), symbol("q")
PLANE = Region().extended(P).extended(Q)


def region(guard, whole=PLANE):
    return restrict(whole, parse_guard(guard))


def condition(text):
    left, operator, right = text.split(" ", 2)
    return real(left) - real(right), SIGNS[operator]


def test_a_question_with_two_answers_splits_the_region():
    heights = Region().extended(P, Real.of(5), Real.of(15))
    with pytest.raises(Split):
        heights.sign(P - 10)
    cases = heights.cases(
        lambda r: r.first_change(real("p - 5*t^2"), POSITIVE, Real.of(0), Real.of(3) / 2).time
    )
    landing = [(ranges(case), time) for case, time in cases if time]
    assert [(box[P.as_symbol()].high, time) for (box,), time in landing] == [
        (real("45/4"), real("sqrt(p/5)"))
    ]


def test_a_bound_may_depend_on_an_earlier_parameter():
    disc = region("p^2 + q^2 < 1")
    (box,) = ranges(disc)
    assert box[Q.as_symbol()].high == real("sqrt(1 - p^2)")
    assert disc.possible(real("p + q - sqrt(2)")) == {-1}
    assert disc.possible(real("p + q - 1414/1000")) == {-1, 0, 1}


def test_an_arcsine_is_bounded_though_the_ball_of_its_argument_is_too_wide():
    assert region("1 < p < 100 & q = 0").possible(real("2 + asin((2*p^2 - 1)/(2*p^2))")) == {1}


polynomials = st.dictionaries(
    st.sampled_from(["1", "p", "q", "p*q", "p^2", "q^2"]), st.integers(-3, 3), min_size=1, max_size=3
).map(lambda terms: "+".join(f"({c})*{term}" for term, c in terms.items()))
comparisons = st.builds("{} {} 0".format, polynomials, st.sampled_from(list(SIGNS)))


def holds(comparison, point):
    x, signs = condition(comparison)
    return Region().sign(x.substitute(point)) in signs


@settings(max_examples=60, derandomize=True, deadline=None)
@given(comparisons, comparisons)
def test_set_operations_agree_with_points(a, b):
    first, second = region(a), region(b)
    both, only = first.intersection(second), first.difference(second)
    assert all(holds(a, point) and holds(b, point) for point in both.samples())
    assert all(holds(a, point) and not holds(b, point) for point in only.samples())
    assert not any(holds(a, point) for point in PLANE.difference(first).samples())
    again = restrict(PLANE, to_guard(both))
    assert again.difference(both).is_empty and both.difference(again).is_empty


@pytest.mark.parametrize(
    ("conditions", "solvable"),
    [
        ("x+y = 1, x-y = Pi", True),
        ("x < y, y < z, z <= x", False),
        ("x <= y, y <= 1, 1 <= x, x != 2", True),
        ("x <= y, y <= 1, 1 <= x, x+y != 2", False),
        ("x^2 = 2, x < 0", True),
        ("sqrt(x) = -1", False),
        ("1/x = 5, x^2 = 0", False),
        ("exp(x) = 2, x > 7/10", False),
        ("x^2+y^2 = 1, x*y > 49/100", True),
        ("x^2+y^2 = 1, x*y > 1/2", False),
        ("x*y = 1, x+y = 3", True),
    ],
)
def test_solving(conditions, solvable):
    parts = conditions.split(", ")
    solution = solve(Region(), map(condition, parts))
    assert (solution is not None) == solvable
    assert solution is None or all(holds(part, solution) for part in parts)
