import pytest

from semantics.errors import Undecided
from semantics.reals.budget import Overdue, allowance, at_most, spend


def test_an_inner_bound_does_not_lift_an_outer_one():
    with at_most(100):
        with at_most(1000):
            spend(60)
        with pytest.raises(Undecided), at_most(1000):
            spend(60)
    spend(10_000)


def test_an_allowance_that_is_spent_ends_the_work():
    with pytest.raises(Overdue), allowance(100), allowance(100_000):
        spend(10_000)
    spend(10_000)
