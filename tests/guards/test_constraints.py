"""A search for a model says "none" only if it has ruled out every branch."""

from fractions import Fraction

import pytest

from semantics.reals import NEGATIVE, NONNEGATIVE, POSITIVE, ZERO, Real, Region, Split, log, symbol
from semantics.reals.solvers.dpll import Conjunction, Flag, Sign, all_of, any_of, has_sign
from tests.guards.support import CIRCLE_AND_HYPERBOLA, U, V, W, gives_up, giving_up

HARD = all_of(Sign(*condition) for condition in CIRCLE_AND_HYPERBOLA)
IMPOSSIBLE = Sign(W**2 + 1, NEGATIVE)
P = symbol("p")


def model(*constraints, region=None):
    return Conjunction(region or Region()).assume(*constraints).model()


def test_a_sign_that_cannot_be_told_stays_a_condition(monkeypatch):
    assert has_sign(Real.of(1), POSITIVE, Region()) is True
    monkeypatch.setattr(Region, "possible", giving_up)
    assert isinstance(has_sign(Real.of(1), POSITIVE, Region()), Sign)


def test_a_condition_is_false_where_it_is_not_defined():
    assert Conjunction(Region()).assume(Sign(U, ZERO)).simplified(Sign(1 / U, POSITIVE)) is False
    logarithm = Conjunction(Region()).assume(Sign(V - log(U + 1), ZERO))
    assert logarithm.assume(Sign(U + 2, ZERO)) is None
    assert logarithm.assume(Sign(U, ZERO)).value(V) == Real.of(0)


@pytest.mark.parametrize(
    "constraint",
    [HARD, all_of([HARD, Sign(W, POSITIVE)]), any_of([HARD, IMPOSSIBLE]), any_of([IMPOSSIBLE, HARD])],
)
def test_a_part_that_is_undecided_leaves_the_whole_so(constraint):
    with gives_up("nonlinear"):
        model(constraint)


def test_a_part_that_is_undecided_does_not_matter_beside_one_that_decides():
    assert model(HARD, IMPOSSIBLE) is None
    assert model(any_of([HARD, Flag("easy")])).holds(Flag("easy"))


@pytest.mark.parametrize("join", [all_of, any_of])
@pytest.mark.parametrize("order", [1, -1])
def test_a_split_goes_before_undecided_since_each_case_may_be_decided(join, order):
    region = Region().extended(P, Real.of(0), Real.of(1))
    with pytest.raises(Split):
        model(join([HARD, Sign(P - Fraction(1, 2), POSITIVE)][::order]), region=region)


def test_the_sign_of_a_product_does_not_settle_a_quotient_that_may_be_undefined():
    conjunction = Conjunction(Region()).assume(Sign(U * V, NONNEGATIVE))
    assert conjunction.simplified(Sign(U * V, NONNEGATIVE)) is True
    assert conjunction.assume(Sign(U / V, NONNEGATIVE), Sign(V, ZERO)) is None
    assert isinstance(conjunction.simplified(Sign(U / V, NONNEGATIVE)), Sign)


def test_an_unknown_that_is_solved_is_put_into_earlier_conditions():
    assert Conjunction(Region()).assume(Sign(U, POSITIVE)).assume(Sign(U + 1, ZERO)) is None
