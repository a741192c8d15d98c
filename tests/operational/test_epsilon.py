import pytest

from semantics.operational.epsilon_limits import limit_of
from tests.operational.support import after, assert_ends, assert_values, at, equals, simulated

EPS = "p[eps, 0, 1]"
DROP = "0 < eps < 1/10 & [](eps' = 0), y = 5 + eps & y' = 0, [](y'' = -10) << [](y- = 0 => y' = -y'-/2)."


@pytest.mark.parametrize(
    ("order", "landing"),
    [(0, f"sqrt(25 + 5*{EPS})/5"), (1, f"1 + {EPS}/10"), (2, f"1 + {EPS}/10 - {EPS}^2/200")],
)
def test_higher_orders_are_dropped_and_that_is_said(order, landing):
    (run,) = simulated(DROP, 2, epsilon=order).runs
    assert_ends(run, landing)
    assert run.approximate == bool(order)


def test_a_guard_is_true_though_truncation_makes_it_miss():
    (run,) = simulated(DROP, 6, epsilon=1).runs
    assert_ends(run, f"1 + {EPS}/10", f"2 + {EPS}/5", f"5/2 + {EPS}/4")
    assert_values(at(run, 2), f"y = 0; y' = 5/2 + {EPS}/4")


def test_the_limit_is_the_run_without_eps():
    (run,) = simulated(DROP, 4, epsilon=1).runs
    last = limit_of(run.trajectory, 1).phases[-1]
    assert equals(last.end, "2")
    assert_values(last.values, "y = 5*(t - 1) - 5*(t - 1)^2")


def test_the_response_to_an_impulse():
    pulse = "[](v = 0) << [](1 < t < 1 + eps => v = 1/eps)"
    (run,) = simulated(f"0 < eps < 1 & [](eps' = 0), i = 0 & [](i' = v - i), {pulse}.", epsilon=1).runs
    assert_values(after(run, 2), f"i = (1 + {EPS}/2)*exp(1 - t)")


@pytest.mark.parametrize(("value", "differ"), [("1", True), ("eps", False)])
def test_the_two_one_sided_limits_are_compared(value, differ):
    text = f"-1 < eps < 1 & [](eps' = 0), [](y = 0) << [](t > 1 & eps > 0 => y = {value})."
    found = simulated(text, epsilon=1).sides_differ
    assert (found is not None) == differ
    assert not differ or (str(found[0]) == "y" and equals(found[1], "1"))
