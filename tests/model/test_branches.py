"""Functions that are spelled with `abs`, `Max` or `floor`: smooth ones, each beside one with a kink."""

import pytest

from tests.declarative.support import assert_verdict, verdict_of
from tests.guards.support import assert_undecided, gives_up
from tests.support import CASES

ANY = "[](x = x)."


@pytest.mark.parametrize(
    ("smooth", "kinked", "time"),
    [
        ("abs(sin(t) + 1)", "abs(sin(t) + 1/2)", "7*Pi/6"),
        ("Max(exp(t), 1 + t)", "Max(t, 1)", "1"),
        ("Max(t^2, 2*t - 1)", "Max(t^2, 2*t)", "2"),
        ("Max(t, 1)*Min(t, 1)", "Max(t, 1)*Max(t, 1)", "1"),
        ("abs(t - 1)^2", "abs(t - 1)^3", "1"),
        ("cos(abs(t - 1))", "sin(abs(t - 1))", "1"),
        ("cosh(abs(t - 1))", "exp(abs(t - 1))", "1"),
        ("abs(t - 1)*sin(abs(t - 1))", "abs(t - 1)*cos(abs(t - 1))", "1"),
        ("abs(abs(t - 1) + 5) - abs(t - 1)", "abs(abs(t - 1) - 5) + abs(t - 1)", "6"),
    ],
)
def test_a_kink_is_a_fault_only_if_it_is_there(smooth, kinked, time):
    assert_verdict(verdict_of(ANY, f"at 0: | until inf: x = {smooth}"), "solution")
    assert_verdict(verdict_of(ANY, f"at 0: | until inf: x = {kinked}"), f"trajectory {time}")


@pytest.mark.parametrize(
    ("candidate", "expected"),
    [
        ("given -1 < p < 3 | at 0: | until 2: x = cos(abs(t - p))", "solution"),
        ("given -1 < p < 3 | at 0: | until 2: x = abs(t - p)", "trajectory *"),
        ("given -1 < p < 1 | at 0: | until 2: x = abs(p*t)", "solution"),
        ("at 0: | until 2: x = abs(1/(t - 1))", "trajectory 1"),
        ("at 0: | until 1: x = abs(log(-t))", "trajectory 0+"),
        ("at 0: | until 0: x = floor(t)", "trajectory 0"),
        ("at 0: | until -1: x = abs(t)", "trajectory 0"),
        ("at 0: | until 1: x = abs(sin(1/(1 - t)))", "trajectory 1 - 1/Pi"),
    ],
)
def test_parameters_poles_and_empty_pieces(candidate, expected):
    assert_verdict(verdict_of(ANY, candidate), expected)


@pytest.mark.parametrize(
    ("function", "value"),
    [("floor(t)", "0"), ("floor(1 - t)", "0"), ("floor(-t)", "-1"), ("abs(t - 1)", "1 - t")],
)
def test_the_branch_is_that_of_the_open_piece(function, value):
    candidate = f"at 0: | until 1: x = {function}"
    assert_verdict(verdict_of(f"[](x = {value}).", candidate), "solution")
    assert_verdict(verdict_of(f"[](x = 1 + {value}).", candidate), "s1 *")


@pytest.mark.parametrize(
    "piece", ["until 2: x = floor(t)", "until 1: x = floor(1/t)", "until 1: x = floor(p + t/9)"]
)
def test_a_floor_that_may_jump_within_its_piece(piece):
    with gives_up("put a joint at each jump"):
        verdict_of(ANY, f"given 0 < p < 1 | at 0: | {piece}")


def test_the_floor_of_a_parameter_with_no_bound():
    with gives_up("ever more cases"):
        verdict_of(ANY, "given 0 < p | at 0: | until 1: x = floor(p)")


def test_a_branch_that_cannot_be_found():
    assert_undecided(verdict_of(ANY, "at 0: | until 1: x = abs(sin(1/t))"), "kinks")


@pytest.mark.parametrize(
    ("later", "expected"),
    [("sqrt(t - 1)", "solution"), ("sqrt(abs(1 - t))", "solution"), ("-sqrt(t - 1)", "s1 1+")],
)
def test_a_signed_square(later, expected):
    program = (CASES / "simulator" / "signed_square.hydla").read_text()
    candidate = f"at 0: | until 1: p = t - 1, q = -sqrt(1 - t) | at 1: | until inf: p = t - 1, q = {later}"
    assert_verdict(verdict_of(program, candidate), expected)
