import pytest

from semantics.errors import Undecided
from semantics.reals.effort import Overdue, at_most, spend, within


def test_an_inner_bound_does_not_lift_an_outer_one():
    with at_most(100):
        with at_most(1000):
            spend(60)
        with pytest.raises(Undecided), at_most(1000):
            spend(60)
    spend(10_000)


def test_time_that_is_up_ends_the_work():
    with pytest.raises(Overdue), within(-1), within(1000):
        spend(10_000)
    spend(10_000)
