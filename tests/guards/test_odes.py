"""A closed form is given only if it is shown to be the one solution."""

import pytest

from semantics.reals import TIME, Real, Region, guesses, log, odes, sqrt, symbol
from semantics.reals.odes import NoClosedForm, Singular, solve_odes
from tests.guards.support import U, giving_up

ZERO, ONE = Real.of(0), Real.of(1)


def solved(slope, initial):
    return solve_odes({U.as_symbol(): (slope, initial)}, ZERO, Region())[U.as_symbol()]


def offering(monkeypatch, *functions):
    monkeypatch.setattr(guesses, "guesses", lambda *arguments: ({U.as_symbol(): f} for f in functions))


def test_eigenvalues_with_no_closed_form():
    x = [symbol(f"x{k}") for k in range(5)]
    slopes = [*x[1:], x[0] + x[1]]
    with pytest.raises(NoClosedForm, match="degree 5"):
        solve_odes({u.as_symbol(): (f, ONE) for u, f in zip(x, slopes, strict=True)}, ZERO, Region())


def test_a_singular_start_may_have_other_solutions(monkeypatch):
    offering(monkeypatch, ZERO)
    with pytest.raises(Singular):
        solved(sqrt(U), ZERO)


@pytest.mark.parametrize(
    "wrong", [1 + TIME, 1 / (2 - TIME), 1 / TIME, log(TIME), sqrt(TIME) + 1, log(log(TIME))]
)
def test_a_wrong_guess_is_passed_over(monkeypatch, wrong):
    offering(monkeypatch, wrong, 1 / (1 - TIME))
    assert solved(U * U, ONE) == 1 / (1 - TIME)
    offering(monkeypatch, wrong)
    with pytest.raises(NoClosedForm, match="no other method"):
        solved(U * U, ONE)


def test_a_guess_that_cannot_be_checked_is_not_taken(monkeypatch):
    offering(monkeypatch, 1 / (1 - TIME))
    monkeypatch.setattr(odes, "_solves", giving_up)
    with pytest.raises(NoClosedForm, match="no other method"):
        solved(U * U, ONE)
