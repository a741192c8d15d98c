from fractions import Fraction

import pytest

from checker.analyses.reachability.inclusion import States, covered, remainder, shares
from checker.formats.traj_writer import format_condition
from semantics.model.values import Evaluator, parameter_value, restrict
from semantics.reals import Real, Region, symbol
from semantics.syntax.parser import parse_guard, parse_term


def states(condition, *values):
    region = Region()
    if condition:
        guard = parse_guard(condition)
        names = sorted(c.name for c in guard.mentioned)
        region = restrict(region.with_parameters(symbol(name).as_symbol() for name in names), guard)
    return States(
        region, dict(enumerate(Evaluator(region, parameter_value).value(parse_term(v)) for v in values))
    )


@pytest.mark.parametrize(
    ("small", "large", "expected"),
    [
        (("", "1", "2"), ("", "1", "2"), True),
        (("", "1", "2"), ("", "1", "3"), False),
        (("", "bottom"), ("", "bottom"), True),
        (("", "bottom"), ("0 < p < 1", "p"), False),
        (("", "1"), ("", "1", "2"), False),
        (("", "1"), ("0 < p <= 1", "p"), True),
        (("", "1"), ("0 < p < 1", "p"), False),
        (("0 < h < 10", "0", "-4/5*sqrt(20*h)"), ("0 < h < 10", "0", "-sqrt(20*h)"), True),
        (("5 < h < 10", "0", "-4/5*sqrt(20*h)"), ("5 < h < 10", "0", "-sqrt(20*h)"), False),
        (("0 < h < 10", "0", "-sqrt(20*h)"), ("0 < h < 10", "0", "-4/5*sqrt(20*h)"), False),
        (("h > 0 & v = v", "-4/5*sqrt(v^2 + 20*h)"), ("h > 0 & v = v", "-sqrt(v^2 + 20*h)"), True),
        (("h > 0 & v = v", "sqrt(v^2 + 20*h)"), ("h > 0 & v = v", "-sqrt(v^2 + 20*h)"), False),
        (("h > 0 & v = v", "sqrt(v^2 + 20*h)"), ("h > 1 & v = v", "sqrt(v^2 + 20*h)"), False),
        (("0 < p < 1", "p/2", "p/2"), ("0 < p < 1", "p", "p"), True),
        # Each value alone is within the range of the other set's.
        (("0 < p < 1", "p", "1 - p"), ("0 < p < 1", "p", "p"), False),
        (("0 < p < 1", "p", "1 - p"), ("0 < p < 1 & 0 < q < 1", "p", "q"), True),
        (("0 < p < 1 & 0 < q < 1", "p", "q"), ("0 < p < 1", "p", "p"), False),
        (("0 < p < 2", "p"), ("0 < p < 1 | 1 < p < 2", "p"), False),
        (("0 < p < 1", "p"), ("-1 < p < 0", "p^2"), True),
        (("0 < p < 1", "p"), ("p > 0", "exp(-p)"), True),
    ],
)
def test_inclusion(small, large, expected):
    assert bool(shares(states(*small), [states(*large)])) is expected


def test_the_covered_part_is_exact():
    small, large = states("5 < h < 10", "4/5*sqrt(20*h)"), states("5 < h < 10", "sqrt(20*h)")
    assert format_condition(covered(small, large)) == "125/16 < h < 10"


def test_several_sets_may_share_one_but_must_leave_no_state_out():
    small, low = states("0 < p < 2", "p"), states("0 < p < 1", "p")
    found = shares(small, [states("", "5"), low, states("1 <= p < 3", "p")])
    assert {i: format_condition(part.region) for i, part in found.items()} == {
        1: "0 < p < 1",
        2: "1 <= p < 2",
    }
    assert not shares(small, [low, states("1 < p < 3", "p")])


def test_the_remainder_disregards_values_that_are_chosen_later():
    whole, part = states("0 < p < 2").region, states("0 < p < 1 & 0 < q < p").region
    assert format_condition(remainder(whole, [part])) == "1 <= p < 2"
    assert remainder(whole, [part, whole]).is_empty


def test_a_sample_is_one_of_the_states():
    assert states("0 < p < 1", "p", "2*p").sample().values == {0: Real.of(Fraction(1, 2)), 1: Real.of(1)}
