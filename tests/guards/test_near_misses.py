"""Small programs in which one step of the checker alone stands between a candidate and a wrong verdict."""

from dataclasses import replace

import pytest

from semantics.declarative.decide import check
from semantics.model.hierarchy import Hierarchy
from semantics.model.load import parse_program
from semantics.reals import Region
from tests.declarative.support import assert_verdict, runs_of, verdict_of

RESET = "x = 0 & x' = 1, [](x'' = 0) << [](t = 1 => x = 5)"
SIGN = "abs(t - 1)/(t - 1)"
FIRED = "store G: y > 5 => x <= 1; x <= 1; Cont(x)"
PULSE = "[](t < 1 => w = 0), [](t = 1 => w = 7), [](t > 1 => w = 1)"


def reset(speed, before="", at="", after=""):
    return f"at 0: | until 1: x = t{before} | at 1: x = 5{at} | until 2: x = 5 + {speed}*(t - 1){after}"


def copy(value, x):
    return f"at 0: | until 1: x = 0 | at 1: x = {x}, a$1 = {value} | until 2: x = 0, a$1 = {value}"


CASES = {
    # The store at time 0
    "x = 0 & (x = 0 => [](y = 1)).": [
        ("at 0: | until 1: x = 0, y = 1", "solution"),
        ("at 0: | until 1: x = 0, y = 1 + t", "s1 0+"),
    ],
    "[](x = x- & y = 1).": [
        ("at 0: x = 0, y = 1 | until 1: x = t, y = 1", "solution"),
        ("at 0: x = 0, y = 1 | until 1: x = t, y = 1 | at 1: x = 0, y = 1 | until 2: x = 0, y = 1", "s1 1"),
    ],
    "[](x = 0) << [](x- != 5 => x = 1).": [
        ("at 0: x = 1 | until 1: x = 1", "solution"),
        ("at 0: x = 0 | until 1: x = 1", "s1 0"),
    ],
    "[](x = 0) << [](x- != 0 => x >= 0).": [
        ("at 0: x = 0 | until 1: x = 0", "solution"),
        ("at 0: x = 1 | until 1: x = 0", "s2-2 0"),
    ],
    "(x- = 7 & x = 0) << (1 = 1).": [
        ("at 0: x = 0 | until 1: x = 0", "solution"),
        ("at 0: x = 1 | until 1: x = 1", "s2-2 0"),
    ],
    "[](t = 1 => \\a.(a- = 5 & x = 0)) << [](1 = 1).": [("at 0: x = 1 | until 2: x = 1", "s2-2 1")],
    # Parameter values whose pasts differ are each followed on.
    "[](x' = 0), [](t = 1 & x > 1 => [](t < 3)).": [
        ("given 0 < p <= 1 | at 0: x = p | until 2: x = p | at 2: x = p | until 4: x = p", "solution"),
        ("given 0 < p < 2 | at 0: x = p | until 2: x = p | at 2: x = p | until 4: x = p", "s1 3"),
    ],
    # A value left out is sought again if the store stated does not fit the first one found.
    "G <=> [](y > 5 => x <= 1). [](x = 0), [](t = 1 => y != 0), [](t != 1 => y = 0), G.": [
        (f"at 0: | until 1: x = 0, y = 0 | at 1: {value} | {FIRED} | until 2: x = 0, y = 0", expected)
        for value, expected in (("x = 0", "solution"), ("y = 1", "iv 1"))
    ],
    "[](x = 0 & 1 = 1).": [
        ("at 0: | until 1: x = 0 | store: x = 0; 2/2 = 1; Cont(x)", "solution"),
        ("at 0: | until 1: x = 0 | store: x = 0; 2 = 2; Cont(x)", "i 0+"),
    ],
    # The instant at which a copy is made is its time 0.
    "[](x = 0) << [](t = 1 => \\a.(0 <= a <= 2 & x = a & [](a' = 0))).": [
        (copy(1, 1), "solution"),
        (copy(3, 3), "s1 1"),
    ],
    "[](x = 0) << [](t = 1 => \\a.(0 <= a <= 2 & x = a)).": [
        (copy(0, 0), "solution"),
        (copy(1, 1), "s2-2 1"),
    ],
    "[](x = 0) << [](t = 1 => \\a.(a = 1 & a- = 5 & x = a)).": [
        (copy(1, 1), "solution"),
        (copy(1, 2), "s1 1"),
    ],
    # A rival keeps a bridge only where a bridge is its gain, and keeps no other limit.
    f"{RESET}, [](z = 1) << [](t = 1 & z = 1 => [](t > 1 => x' = 3)).": [
        (reset(3, ", z = 1", ", z = 1", ", z = 1"), "solution"),
        (reset(1, ", z = 1", ", z = 0", ", z = 1"), "s2-2 1"),
    ],
    f"{RESET}, {PULSE}.": [
        (reset(1, ", w = 0", ", w = 7", ", w = 1"), "solution"),
        (reset(2, ", w = 0", ", w = 7", ", w = 1"), "s2-2 1"),
    ],
    # One bridge is not traded for another.
    f"{RESET}, y = 0 & y' = 1, [](y'' = 0) << [](t = 1 => y = 5), [](t > 1 => x' + y' = 3).": [
        (reset(1, ", y = t", ", y = 5", ", y = 5 + 2*(t - 1)"), "solution"),
        (reset(3, ", y = t", ", y = 5", ", y = 5"), "s2-2 1"),
    ],
    # Each continuity is a gain on its own.
    "[](t < 1 => x = 0), [](t > 1 => x = 1), [](x != 1 => x = x).": [
        ("at 0: | until 1: x = 0 | at 1: x = 0 | until 2: x = 1", "solution"),
        ("at 0: | until 1: x = 0 | at 1: x = 2 | until 2: x = 1", "s2-2 1"),
    ],
    "[](t < 1 => x = 0), [](t > 1 => x = 1), [](t = 1 => x < 1).": [
        ("at 0: | until 1: x = 0 | at 1: x = -1 | until 2: x = 1", "s2-2 1"),
    ],
    "[](t < 1 => x = 0), [](t > 1 => x = 1), [](t = 1 => x > 0).": [
        ("at 0: | until 1: x = 0 | at 1: x = 2 | until 2: x = 1", "s2-2 1"),
    ],
    # A rival may be ⊥, and two sides that are ⊥ are equal.
    "[](sqrt(x) = log(y)) << [](x < 0 & y < 1).": [
        ("at 0: | until 1: x = -1, y = 0", "solution"),
        ("at 0: | until 1: x = -1, y = 1/2", "s2-2 0"),
    ],
    "[](t = 1 => x = 1/0) << [](1 = 1).": [
        ("at 0: | until 1: x = 0 | at 1: x = bottom | until 2: x = 0", "solution"),
        ("at 0: | until 2: x = 0", "s2-2 1"),
    ],
    # The guards of a rival
    "[](x = 1) << [](!(x = 0) & y = 0 => x = 0).": [
        ("at 0: | until 1: x = 1, y = 1", "solution"),
        ("at 0: | until 1: x = 0, y = 0", "s2-2 0"),
    ],
    "[](x = 1) << [](x = 1 | y = 0 => y = 2).": [
        ("at 0: | until 1: x = 1, y = 2", "solution"),
        ("at 0: | until 1: x = 0, y = 1", "s2-2 0"),
    ],
    # A priority ties modules that share no variable.
    "[](y = 0) << [](x = 0) << [](x >= 0).": [
        ("at 0: | until 1: x = 0, y = 0", "solution"),
        ("at 0: | until 1: x = 1, y = 0", "s2-2 0"),
    ],
    "[](y = 0) << [](x = 0) << [](x > 0).": [("at 0: | until 1: x = 1, y = 1", "solution")],
    # A rival in one part of a program needs a future in the others.
    "[](t <= 1), [](x = 0) << [](1 = 1).": [("at 0: | until 1: x = 0", "solution")],
    "[](x = 0) << [](x = 0 & t = 1 => [](t <= 1)).": [
        ("at 0: | until 1: x = 0 | at 1: x = 1 | until 2: x = 0", "solution"),
        ("at 0: | until 1/2: x = 0 | at 1/2: x = 1 | until 1: x = 0", "s2-2 1/2"),
    ],
    # Powers and floors
    "[](y = x^(t - 1)).": [
        ("at 0: y = bottom | until 1/2: x = 0, y = 0", "s1 0+"),
        ("at 0: | until 2: x = 2, y = exp((t - 1)*log(2))", "solution"),
    ],
    "[](y = x^sqrt(2)).": [
        ("at 0: | until 1: x = 0, y = 0", "solution"),
        ("at 0: x = 0, y = 1 | until 1: x = 0, y = 1", "s1 0"),
        ("at 0: x = -1, y = -1 | until 1: x = -1, y = -1", "s1 0"),
    ],
    "[](y = floor(x)).": [
        ("at 0: | until 1: x = 1 - 1/10^40, y = 0", "solution"),
        ("at 0: x = 1 - 1/10^40, y = 1 | until 1: x = 1 - 1/10^40, y = 1", "s1 0"),
        ("given 0 < p < 3 | at 0: x = p, y = 1 | until 1: x = p, y = 1", "s1 0"),
    ],
    # A last joint
    "x = 0 & [](x' = 1), [](x < 1).": [
        ("at 0: | until 1/2: x = t | at 1/2: x = 1/2", "solution"),
        ("at 0: | until 1: x = t | at 1: x = 1", "s1 1"),
    ],
    # A function that goes on as it was may still jump where it is not analytic.
    f"[](t != 1 => x = {SIGN}), [](t = 1 => x' = 0).": [
        (f"at 0: | until 1: x = {SIGN} | at 1: x = -1, x' = 0 | until 2: x = {SIGN}", "trajectory 1"),
    ],
}


@pytest.mark.parametrize(
    ("program", "candidate", "expected"), [(p, c, e) for p, rows in CASES.items() for c, e in rows]
)
def test_near_miss(program, candidate, expected):
    assert_verdict(verdict_of(program, candidate), expected)


@pytest.mark.parametrize(
    ("program", "candidate", "expected"),
    [
        ("[](x' = 0) << [](x >= 1).", "at 0: x = 1 | until 1: x = 1", "solution"),
        ("[](x' = 0) << [](x >= 1).", "at 0: x = 2 | until 1: x = 1", "s2-2 0"),
        ("(x = 1) << (x' = 0), [](t > 0 => x = 0).", "at 0: x = 0 | until 1: x = 0", "solution"),
        ("A <=> [](x' = 0). A << [](x >= 1).", "at 0: x = 1 | until 1: x = 1 | adopt: A", "s0 0+"),
        ("A <=> [](x' = 0). B <=> [](x >= 1). A << B.", "at 0: | until 1: x = 1 | adopt: A, B", "solution"),
        ("x' = 0, [](x >= 0).", "at 0: | until 1: x = 0 | at 1: x = 1 | until 2: x = 1", "solution"),
        ("[](t < 1 => x' = 0).", "at 0: | until 1: x = 0 | at 1: x = 1 | until 2: x = 1", "s1 1"),
    ],
)
def test_the_static_reading(program, candidate, expected):
    assert_verdict(verdict_of(program, candidate, "static"), expected)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("claim", "expected"), [("", "solution"), (" | adopt: A", "s2-2 0"), (" | adopt: B", "solution")]
)
def test_one_maximal_set_that_passes_is_enough_unless_another_is_claimed(order, claim, expected):
    program = parse_program("A <=> [](x >= 0). B <=> [](x <= 0). C <=> [](x = 1). A, B, C.")
    family = tuple(map(frozenset, [{0}, {1}, {0, 2}]))[::order]
    program = replace(program, hierarchy=Hierarchy(3, family=family))
    assert_verdict(verdict_of(program, f"at 0: x = 0{claim} | until 1: x = -t"), expected)


def test_a_candidate_that_covers_nothing_is_no_solution():
    program = parse_program("[](x = 1).")
    (run,) = runs_of(program, "given 0 < p < 1 | at 0: x = 1 | until 1: x = 1")
    nowhere = Region((), run.given.parameters)
    whole, no_piece, no_value = check(program, [run, replace(run, pieces=()), replace(run, given=nowhere)])
    assert_verdict(whole, "solution")
    assert_verdict(no_piece, "trajectory 0")
    assert_verdict(no_value, "trajectory 0")
