from fractions import Fraction

import pytest

from checker.analyses.reachability.clock import Clock
from semantics.model.load import parse_program
from semantics.reals import PI, Real, Region, symbol


def clock(constraint):
    return Clock(parse_program(f"x = t, [](x' = 1), []({constraint}).", "program"))


@pytest.mark.parametrize(
    ("constraint", "time", "earliest"),
    [
        ("y = x", 20, 0),
        ("t < 5 => y = 0", 20, 6),
        ("t < 5 => y = 0", 5, 5),
        ("1/(t - 9)^2 > 0 => y = 0", 8, 8),
        ("y = sin(t)", 20, 20 - PI * 6),
        ("y = sin(t)", PI * 4, PI * 2),
        ("y = sin(t) + cos(t/2)", 20, 20 - PI * 4),
        ("t > 10 => y = sin(t)", 20, 20 - PI * 2),
        *(
            (other, 20, 20)
            for other in ("y = t", "t < x => y = 0", "y = t*sin(t)", "y = sin(x*t)", "y = sin(t^2)")
        ),
        ("y = sin(t) + sin(sqrt(2)*t)", 20, 20),
        ("y = sin(t) + (t - 30)/(t - 30)", 20, 20),
    ],
)
def test_the_earliest_time_with_the_same_future(constraint, time, earliest):
    assert clock(constraint).earliest(Real.of(time), Region()) == Real.of(earliest)


def test_a_time_must_be_past_the_threshold_in_all_runs():
    p, late = symbol("p"), clock("t < 5 => y = 0")
    assert late.earliest(p, Region().extended(p, Real.of(5))) == Real.of(6)
    assert late.earliest(p, Region().extended(p, Real.of(Fraction(9, 2)))) == p
