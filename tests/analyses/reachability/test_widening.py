from fractions import Fraction

import pytest

from checker.analyses.reachability.inclusion import States, shares
from checker.analyses.reachability.widening import widenings
from checker.formats.traj_writer import format_condition
from semantics.reals import Real, Region


def history(**sequences):
    turns = zip(*sequences.values(), strict=True)
    return [States(Region(), dict(zip(sequences, map(Real.of, turn), strict=True))) for turn in turns]


@pytest.mark.parametrize(
    ("values", "ranges"),
    [
        ((9, 5, 3), ["1 < x <= 3", "0 < x <= 3", "x <= 3"]),
        ((1, 2, 3), ["3 <= x < 7", "3 <= x < 20", "3 <= x"]),
        ((4, -2, 1), ["-2 <= x <= 1", "x = x"]),
        ((1, 1, 1), []),
    ],
)
def test_ranges_come_tightest_first(values, ranges):
    turns = history(x=values)
    found = list(widenings(turns, [Real.of(7), Real.of(20)]))
    assert [format_condition(states.region) for states in found] == ranges
    assert all(shares(turns[-1], [states]) for states in found)


def test_values_that_move_in_step_stay_correlated():
    tightest = next(widenings(history(x=(8, 4, 2), y=(17, 9, 5))))
    half = Fraction(1, 2)
    assert shares(history(x=[half], y=[2])[0], [tightest])
    assert not shares(history(x=[half], y=[3])[0], [tightest])
