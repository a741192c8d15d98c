"""Corners of the definition. Each program has accepted candidates and near misses."""

import pytest

from semantics.errors import InputError
from tests.declarative.support import assert_verdict, verdict_of

BALL = "y = 5 & y' = 0, [](y'' = -10) << [](y- = 0 => y' = -y'-/2)."
FALL = "at 0: | until 1: y = 5 - 5*t^2"
DRAG = "at 0: | until 1: x = 1 - E^-t, v = E^-t | at 1: v = {} | until 2: x = 1/E - E^-t, v = E^-t"
PULSE = "x = 0 & [](x' = 1), [](b = 0) << [](x- = 1 => \\a.(a = 0 & [](a' = 1) & [](a- = 2 => b = 1)))."
FACTORIAL = """F(r, n) <=> (n = 0 => r = 1) & (n > 0 => \\k.(r = n*k & F(k, n - 1))).
    [](x = 0) << [](t = 1 => F(x, 3))."""

CASES = {
    # Values, and ⊥
    "[](x = 1/(t - 1)).": [
        ("at 0: | until 1: x = 1/(t - 1) | at 1: x = bottom | until 2: x = 1/(t - 1)", "solution"),
        ("at 0: | until 1: x = 1/(t - 1) | at 1: | until 2: x = 1/(t - 1)", "solution"),
        ("at 0: | until 1: x = 1/(t - 1) | at 1: x = 0 | until 2: x = 1/(t - 1)", "s1 1"),
        ("at 0: | until 2: x = 1/(t - 1)", "trajectory 1"),
    ],
    "[](x = 1), [](t != 1 => x = (t - 1)/(t - 1)).": [("at 0: | until 2: x = 1", "solution")],
    "[](x = (t - 1)/(t - 1)).": [("at 0: | until 2: x = 1", "s1 1")],
    "[](x = 1 - t), [](x^(1/2) >= 0).": [
        ("at 0: | until 1: x = 1 - t", "solution"),
        ("at 0: | until 2: x = 1 - t", "s1 1+"),
    ],
    "x = 3, [](x' = -Min(x, 1)) << [](x > 0).": [
        ("at 0: | until 2: x = 3 - t | at 2: | until 3: x = exp(2 - t)", "solution"),
        ("at 0: | until 2: x = 3 - t | at 2: x = 1, x' = -1 | until 3: x = 1", "s2-2 2"),
    ],
    "x = 0, [](x' = floor(2 - t)) << [](x < 5).": [
        ("at 0: | until 1: x = t | at 1: | until 2: x = 1", "solution"),
        ("at 0: | until 1: x = t | at 1: x = 1, x' = 1 | until 2: x = t", "s2-2 1+"),
        ("at 0: | until 1: x = t | at 1: x = 1, x' = 0 | until 2: x = 1", "s2-2 1"),
    ],
    "[](x >= 0).": [
        ("at 0: | until 1: x = abs(t - 1)", "solution"),
        ("at 0: | until 2: x = abs(t - 1)", "trajectory 1"),
        ("at 0: | until 2: x = sqrt(t)", "solution"),
        ("at 0: | until 2: x = sqrt(1 - t)", "trajectory 1+"),
        ("at 0: | until 1: x = bottom", "trajectory 0+"),
        ("at 0: | until 1: x = 1 | at 1: | until 1: x = 1", "trajectory 1"),
        ("at 0: | until 1: x = 1 | at 1: x = 2 | until 2: x = 2", "s2-2 1"),
        ("at 0: | until inf: x = 1 + sin(t)", "solution"),
        ("at 0: | until inf: x = 1 + sin(t) - 1/10^30", "s1 3*Pi/2 - acos(1 - 1/10^30)+"),
        ("at 0: | until inf: x = exp(t) - 1 - t", "solution"),
        ("at 0: | until inf: x = 2 + sin(t) + cos(sqrt(2)*t)/2 + exp(-t)", "solution"),
        ("at 0: | until 2: x = 1 + t - t^5", "s1 root(t^5 - t - 1, 1, 2)+"),
        ("at 0: | until 2: x = exp(-t) - t", "s1 root(exp(-t) - t, 0, 1)+"),
    ],
    "[](x = sin(t)), [](x > 0 => x <= 1).": [("at 0: | until inf: x = sin(t)", "solution")],
    "[](x = sin(t)), [](x > 0 => t < 1000).": [("at 0: | until inf: x = sin(t)", "not-solution")],
    "[](-Infinity < x < Infinity).": [
        ("at 0: | until 1: x = t", "solution"),
        ("at 0: x = bottom | until 1: x = t", "s1 0"),
    ],
    "[](x < Infinity - 1).": [("at 0: | until 1: x = t", "undecided")],
    "[](x = floor(t)).": [
        ("at 0: | until 1: x = 0 | at 1: | until 2: x = 1", "solution"),
        ("at 0: | until 2: x = 0", "s1 1"),
    ],
    # The last joint
    BALL: [
        (f"{FALL} | at 1: y = 0, y' = 5", "solution"),
        (f"{FALL} | at 1:", "solution"),
        (f"{FALL} | at 1: y = 0, y' = 4", "s1 1"),
        (f"{FALL} | at 1: y = 1, y' = 5", "trajectory 1"),
        (f"{FALL} | at 2: y = 0", "trajectory 1"),
        ("at 0: | until 2: y = 5 - 5*t^2 | at 2: y = 3, y' = 1 | until 3: y = 1", "trajectory 2"),
        ("at 0: y = 5 | until 1: y' = -10*t", "solution"),
        ("at 0: y = 5 | until 1: y'' = -9", "s2-2 0"),
    ],
    # Omitted values
    "[](x = t), [](y = 2*x).": [
        ("at 0: | until 1: x = t", "solution"),
        ("at 0: | until 1: x = 2*t", "s1 0+"),
    ],
    "x = 3 & [](x' = 2), [](y = t).": [
        ("at 0: | until 1: y = t", "solution"),
        ("at 0: x = 4 | until 1: y = t", "s1 0"),
    ],
    "x = 3 & [](x' = x), [](y = t).": [("at 0: | until 1: y = t", "solution")],
    "x = 3 & [](x' = x), [](y = 0) << [](x- = 6 => y = 1).": [
        ("at 0: | until log(2): y = 0 | at log(2): y = 1 | until 1: y = 0", "solution"),
        ("at 0: | until 1/2: y = 0 | at 1/2: y = 1 | until 1: y = 0", "not-solution"),
    ],
    "x = 1 & x' = 0 & [](x'' = -sin(x)), [](y = t).": [("at 0: | until 1: y = t", "undecided")],
    "x = 0 & [](x' = x), [](y = t).": [
        ("at 0: | until 1: y = t", "solution"),
        ("at 0: | until 1: y = 2*t", "s1 0+"),
    ],
    "[](x = t), [](1 < y < 2).": [("at 0: | until 1: x = t", "solution")],
    "[](x = t), [](y = 0) << [](t = 1 => y = 7).": [
        ("at 0: | until 1: x = t, y = 0 | at 1: | until 2: x = t, y = 0", "solution"),
        ("at 0: | until 1: x = t, y = 0 | at 1: y = 7 | until 2: x = t", "solution"),
        ("at 0: | until 1: x = t, y = 0 | at 1: y = 6 | until 2: x = t", "s1 1"),
    ],
    "[](t < 1 => x = 0), [](t > 1 => x = 1), [](t = 1 & x = 1 => [](t < 3)).": [
        ("at 0: | until 1: x = 0 | at 1: | until 2: x = 1 | at 2: | until 4: x = 1", "solution"),
        ("at 0: | until 1: x = 0 | at 1: x = 1 | until 2: x = 1 | at 2: | until 4: x = 1", "s1 3"),
    ],
    "[](t < 1 => x = 0), [](t > 1 => x = 1), [](t = 1 & x < 2 => [](t < 3)).": [
        ("at 0: | until 1: x = 0 | at 1: | until 4: x = 1", "s1 3"),
    ],
    "[](t < 1 => x = 0), [](t > 1 => x = 1), [](z = 0) << [](t = 1 & x = 0 => [](t > 2 => z = 1)).": [
        (
            "at 0: | until 1: x = 0 | at 1: | until 2: x = 1, z = 0 | at 2: | until 3: x = 1, z = 1",
            "solution",
        ),
        ("at 0: | until 1: x = 0 | at 1: x = 1 | until 2: x = 1 | at 2: | until 3: x = 1, z = 1", "s2-2 2"),
    ],
    "[](t < 1 => x = 0), [](t > 1 => x = 1), [](t = 1 & x = 1 => [](z = 1)), [](z = 0) << [](1 = 1).": [
        ("at 0: | until 1: x = 0, z = 0 | at 1: | until 2: x = 1, z = 0", "solution"),
    ],
    # Rivals
    "x = 1, [](x' = -x) << [](t = 1 => x = 2).": [
        ("at 0: | until 1: x = exp(-t) | at 1: x = 2 | until inf: x = 2*exp(1 - t)", "solution"),
        ("at 0: | until 1: x = exp(-t) | at 1: x = 2 | until inf: x = 3*exp(1 - t)", "s2-2 1"),
        ("at 0: | until 1: x = exp(-t) | at 1: x = 2 | until inf: x = 2", "s2-2 1+"),
    ],
    "x = 1, [](x' = x^2) << [](1 = 1).": [
        ("at 0: | until 1: x = 1/(1 - t)", "solution"),
        ("at 0: | until 1: x = 1 + t", "s2-2 0+"),
    ],
    "x = 1 & x' = 0, [](x'' = -sin(x)) << [](1 = 1).": [("at 0: | until 1: x = 1", "s2-2 0")],
    "[](x^2 + y^2 = 1) << [](x = 2).": [
        ("at 0: | until 1: x = 2, y = 0", "solution"),
    ],
    "[](x^2 + y^2 = 25) << [](x = 3).": [
        ("at 0: | until 1: x = 3, y = -4", "solution"),
        ("at 0: | until 1: x = 3, y = 0", "s2-2 0"),
    ],
    "[](x*y = 1 & x + y = 1) << [](1 = 1).": [("at 0: | until 1: x = 3, y = 0", "solution")],
    "[](x*y = 1 & x + y = 3) << [](1 = 1).": [("at 0: | until 1: x = 3, y = 0", "s2-2 0")],
    "[](x = 0) << [](x >= t - 1).": [
        ("at 0: | until 1: x = 0 | at 1: | until inf: x = t - 1", "solution"),
        ("at 0: | until 1/2: x = 0 | at 1/2: | until inf: x = t - 1/2", "s2-2 1/2+"),
    ],
    "x = 0 & [](x' = 1), [](x < 1) << [](1 = 1).": [("at 0: | until inf: x = t", "solution")],
    "x = 0, [](x' = 1) << [](x <= 1).": [
        ("at 0: | until 1: x = t | at 1: | until inf: x = 1", "solution"),
        ("at 0: | until 1: x = t | at 1: | until inf: x = 2 - t", "s2-2 1+"),
    ],
    "s = 0, [](s' = 0) << ([](t = 1 => s = 1), [](t = 1 => s = 2)) << [](1 = 1).": [
        ("at 0: | until 1: s = 0 | at 1: | until inf: s = 1", "solution"),
        ("at 0: | until 1: s = 0 | at 1: | until inf: s = 2", "solution"),
        ("at 0: | until 1: s = 0 | at 1: s = 3 | until inf: s = 3", "s2-2 1"),
        ("at 0: | until inf: s = 0", "s2-2 1"),
    ],
    "x = 0 & [](x' = 1), [](y = 0) << [](x > 1 => [](y = 1)).": [
        ("at 0: | until 1: x = t, y = 0 | at 1: y = 0 | until inf: x = t, y = 1", "solution"),
        ("at 0: | until 1: x = t, y = 0 | at 1: y = 1 | until inf: x = t, y = 1", "s2-2 1"),
    ],
    "m = 2 & [](m' = 0), x = 0 & x' = 0, [](m*x'' = 4) << [](t = 1 => x' = 0).": [
        ("at 0: | until 1: m = 2, x = t^2 | at 1: | until 2: m = 2, x = 1 + (t - 1)^2", "solution"),
        ("at 0: | until 1: m = 2, x = t^2 | at 1: | until 2: m = 2, x = 1", "s2-2 1+"),
    ],
    "x = 0 & v = 1, [](x' = v & v' = -v) << [](t = 1 => x = 0).": [
        (DRAG.format("1/E"), "solution"),
        (DRAG.format("bottom"), "s2-2 1"),
    ],
    "x = 0 & v = 1, [](v' = -v), [](x' = v) << [](t = 1 => x = 0).": [(DRAG.format("1/E"), "solution")],
    # Parameters
    "0 < k < 2 & [](k' = 0), x = 1, [](x' = -k*x) << [](x- = 1/2 => x = 1).": [
        ("given 0 < p < 2 | at 0: | until log(2)/p: k = p, x = exp(-p*t) | at log(2)/p: x = 1", "solution"),
        ("given 0 < p < 2 | at 0: | until 1/2: k = p, x = exp(-p*t)", "s1 *"),
        ("given 0 < p < 2 | at 0: | until 1/4: k = p, x = exp(-p*t)", "solution"),
    ],
    "0 <= x <= 2 & [](x' = 0), [](y = 0) << [](x^2 = 2 => y = 1).": [
        ("given 0 <= p <= 2 | at 0: | until inf: x = p, y = 0", "s1 0"),
        ("given 0 <= p <= 2 & p^2 != 2 | at 0: | until inf: x = p, y = 0", "solution"),
    ],
    "[](x' = 0 & y' = 0), [](x^5 + y^5 + x*y < 4).": [
        ("given 0 < p < 1 & 0 < q < 1 | at 0: | until 1: x = p, y = q", "solution"),
        ("given 0 < p < 2 & 0 < q < 1 | at 0: | until 1: x = p, y = q", "s1 *"),
    ],
    "[](x' = 0 & y' = 0), [](x^6 + y^6 + 1 >= 3*x^2*y^2).": [
        ("given 0 < p < 2 & 0 < q < 2 | at 0: | until 1: x = p, y = q", "solution"),
    ],
    # Local variables
    PULSE: [
        (
            "at 0: | until 1: x = t, b = 0 | at 1: | until 3: x = t, b = 0, a$1 = t - 1"
            " | at 3: b = 1 | until inf: x = t, b = 0, a$1 = t - 1",
            "solution",
        ),
        ("at 0: | until 1: x = t, b = 0 | at 1: | until inf: x = t, b = 0, a$1 = t - 1", "s1 3"),
        ("at 0: | until 1: x = t, b = 0 | at 1: | until 2: x = t, b = 0, a$1 = t", "s1 1"),
        ("at 0: | until 1: x = t, b = 0, a$1 = 0", "trajectory 0+"),
        ("at 0: | until 1: x = t, b = 0 | at 1: | until 2: x = t, b = 0", "solution"),
    ],
    FACTORIAL: [
        (
            "at 0: | until 1: x = 0 | at 1: x = 6, k$1 = 2, k$2 = 1, k$3 = 1"
            " | until 2: x = 0, k$1 = 2, k$2 = 1, k$3 = 1",
            "solution",
        ),
        ("at 0: | until 1: x = 0 | at 1: x = 6 | until 2: x = 0", "solution"),
        ("at 0: | until 1: x = 0 | at 1: x = 5 | until 2: x = 0", "s1 1"),
    ],
    "\\a.(a = 0 & [](a' = 1 & x = 2*a)).": [
        ("at 0: | until 1: x = 2*t, a$1 = t", "solution"),
        ("at 0: | until 1: x = 2*t + 2, a$1 = t + 1", "s1 0"),
    ],
    "[](x = 0) << [](t > 1 => \\a.(a = t & x = a)).": [
        ("at 0: | until 1: x = 0 | at 1: x = 0 | until 2: x = t, a$1 = t", "solution"),
        ("at 0: | until 1: x = 0 | at 1: x = 0 | until 2: x = 1, a$1 = 1", "s1 1+"),
    ],
}


@pytest.mark.parametrize(
    ("program", "candidate", "expected"), [(p, c, e) for p, rows in CASES.items() for c, e in rows]
)
def test_corner(program, candidate, expected):
    assert_verdict(verdict_of(program, candidate), expected)


def test_a_guard_that_stays_true_cannot_make_lasting_copies():
    with pytest.raises(InputError, match="uncountably many"):
        verdict_of(
            "[](x = t), [](1 < x => \\a.([](a = 1))).",
            "at 0: | until 1: x = t | at 1: | until 2: x = t, a$1 = 1",
        )
