"""`solve` gives a solution, or None as a proof that there is none, or else gives up."""

from fractions import Fraction

import pytest

from semantics.reals import (
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Real,
    Region,
    Split,
    log,
    sqrt,
    symbol,
)
from semantics.reals.cells import smt
from semantics.reals.solvers import conjunctions
from semantics.reals.solvers.conjunctions import solve
from tests.guards.support import CIRCLE_AND_HYPERBOLA, U, V, W, gives_up, giving_up


def in_the_disc(bound):
    """The product reaches 1/4 at most."""
    return [(U**2 + V**2 - 1, NEGATIVE), (U**2 * V**2 - bound, POSITIVE)]


def assert_solved(conditions):
    solution = solve(Region(), conditions)
    assert solution is not None
    assert all(Region().holds(x.substitute(solution), signs) for x, signs in conditions), solution


def test_only_unsat_from_z3_is_a_refutation(silence_z3):
    impossible, possible = in_the_disc(Fraction(1, 3)), in_the_disc(Fraction(1, 5))
    assert smt.hints(Region(), impossible) is None and solve(Region(), impossible) is None
    assert_solved(possible)
    silence_z3()
    for conditions in (impossible, possible):
        assert smt.hints(Region(), conditions) == {}
        with gives_up("nonlinear"):
            solve(Region(), conditions)


def test_a_wrong_model_from_z3_is_no_solution(monkeypatch):
    monkeypatch.setattr(smt, "hints", lambda *arguments: {U.as_symbol(): Real.of(5)})
    with gives_up("nonlinear"):
        solve(Region(), in_the_disc(Fraction(1, 5)))


def test_a_group_that_is_undecided_matters_unless_another_has_no_solution():
    with gives_up("nonlinear"):
        solve(Region(), [*CIRCLE_AND_HYPERBOLA, (W, POSITIVE)])
    assert solve(Region(), [*CIRCLE_AND_HYPERBOLA, (W**2, NEGATIVE)]) is None


@pytest.mark.parametrize("order", [1, -1])
def test_a_group_that_splits_the_region_matters_unless_another_has_no_solution(order):
    p = symbol("p")
    line, splitting = Region().extended(p), (U**2 - p, ZERO)
    with pytest.raises(Split):
        solve(line, [splitting, (W, POSITIVE)][::order])
    assert solve(line, [splitting, (W**2, NEGATIVE)][::order]) is None


def test_a_guess_that_is_undecided_rules_nothing_out(monkeypatch):
    monkeypatch.setattr(conjunctions, "_along_axis", giving_up)
    with gives_up("nonlinear"):
        solve(Region(), in_the_disc(Fraction(1, 5)))


def test_too_many_inequalities(monkeypatch):
    square = [(U + V, POSITIVE), (U - V, POSITIVE), (2 - U - V, POSITIVE), (2 - U + V, POSITIVE)]
    assert_solved(square)
    monkeypatch.setattr(conjunctions, "_MAX_PAIRS", 3)
    with gives_up("too many inequalities"):
        solve(Region(), square)


def test_a_value_outside_a_domain_is_no_solution():
    assert solve(Region(), [(U, ZERO), (1 / U, NONZERO)]) is None
    assert conjunctions._with_value(Region(), [(1 / U, NONZERO)], U.as_symbol(), Real.of(0)) is None
    assert solve(Region(), [(U + 1, ZERO), (log(U) - V, NONNEGATIVE)]) is None
    assert_solved([(U - 2, ZERO), (log(U) - V, NONNEGATIVE)])


@pytest.mark.parametrize(("root", "solvable"), [(2, True), (0, True), (-2, False)])
def test_squaring_adds_no_solution(root, solvable):
    conditions = [(sqrt(U * V + 1) - root, ZERO), (U * U - V * V, POSITIVE)]
    if solvable:
        assert_solved(conditions)
    else:
        assert solve(Region(), conditions) is None


@pytest.mark.parametrize(("root", "solvable"), [(2, True), (-2, False)])
def test_a_square_root_with_all_the_unknowns_in_it(root, solvable):
    conditions = [(sqrt(U**2 + V**2 + 3) - root, ZERO)]
    if solvable:
        assert_solved(conditions)
    else:
        assert solve(Region(), conditions) is None


def test_a_single_point_is_left_between_closed_bounds_only():
    def narrow(lower):
        return [(U - V, lower), (V - U + W, NONNEGATIVE), (-W, NONNEGATIVE), (U + V - 7, NONZERO)]

    assert_solved(narrow(NONNEGATIVE))
    assert solve(Region(), narrow(POSITIVE)) is None


@pytest.mark.parametrize(("low", "high"), [(25, 36), (36, 64)])
def test_an_equation_whose_slope_may_be_zero(monkeypatch, low, high):
    """Without a hint, and with the first guesses ruled out, the slope is taken to be zero or not."""
    monkeypatch.setattr(smt, "hints", lambda *arguments: {})
    assert_solved([((V - 3) * U - (V - 3) * 7, ZERO), (U * U - low, POSITIVE), (U * U - high, NEGATIVE)])


def test_a_slope_of_zero_solves_no_equation_with_a_constant_term(monkeypatch):
    monkeypatch.setattr(smt, "hints", lambda *arguments: {})
    conditions = [(U * V - 1, ZERO), (U**2 * V**2 - Fraction(1, 2), NEGATIVE)]
    assert solve(Region(), conditions) is None


@pytest.mark.parametrize(("avoided", "solvable"), [(U - 7, True), (U - V, False)])
def test_eliminating_an_unknown_that_has_one_value_left(avoided, solvable):
    conditions = [(U - V, NONNEGATIVE), (V - U, NONNEGATIVE), (avoided, NONZERO)]
    assert (conjunctions._eliminate(Region(), conditions, U.as_symbol()) is not None) == solvable


def test_guessing_at_a_nonlinear_system_is_bounded(monkeypatch):
    assert_solved(in_the_disc(Fraction(1, 5)))
    monkeypatch.setattr(conjunctions, "_MAX_NONLINEAR_WORK", 100)
    with gives_up("too large"):
        solve(Region(), in_the_disc(Fraction(1, 5)))


def test_a_condition_whose_unknown_is_only_in_its_denominator():
    assert_solved([(1 / (1 + U), NONZERO)])
    assert_solved([(1 / U, NONZERO), (U - 1, NEGATIVE)])
    assert solve(Region(), [(1 / (1 + U), ZERO)]) is None


def test_z3_rules_nothing_out_once_its_steps_are_spent(monkeypatch):
    impossible = in_the_disc(Fraction(1, 3))
    assert smt.hints(Region(), impossible) is None
    monkeypatch.setattr(smt, "_MAX_STEPS", 10)
    assert smt.hints(Region(), impossible) == {}
