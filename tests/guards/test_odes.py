"""A closed form is given only if it is shown to be the one solution."""

import pytest

from semantics.reals import TIME, Real, Region, T, exp, log, sqrt, symbol
from semantics.reals.solvers import odes, sympy_odes
from semantics.reals.solvers.odes import NoClosedForm, Singular, solve_odes
from tests.declarative.support import real
from tests.guards.support import U, giving_up

ZERO, ONE = Real.of(0), Real.of(1)


def solved(slope, initial):
    return solve_odes({U.as_symbol(): (slope, initial)}, ZERO, Region())[U.as_symbol()]


def offering(monkeypatch, *functions):
    monkeypatch.setattr(sympy_odes, "guesses", lambda *arguments: ({U.as_symbol(): f} for f in functions))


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


@pytest.mark.parametrize(
    "equations",
    [
        "u' = 3*v, v' = t^2",
        "u' = -2*u + 3",
        "u' = 2*u + t*exp(2*t)",
        "u' = u + sin(2*t) + t^2",
        "u' = 3*v, v' = -3*u + cos(3*t)",
        "u' = 2*v, v' = 3*u + v",
        "u' = v, v' = -4*u - 4*v",
        "u' = v, v' = -5*u - 2*v + exp(-t)*sin(t)",
        "u' = v, v' = w, w' = 2*u",
        "u' = v, v' = w, w' = z, z' = -u",
        "u' = v, v' = w, w' = z, z' = -u - 3*w",
    ],
)
def test_a_closed_form_solves_its_equations(equations):
    slopes = {symbol(part[0]).as_symbol(): real(part[5:]) for part in equations.split(", ")}
    problem = {u: (slope, Real.of(k + 2)) for k, (u, slope) in enumerate(slopes.items())}
    solution = solve_odes(problem, ONE, Region())
    for u, (slope, initial) in problem.items():
        assert Region().equal(solution[u].substitute({T: ONE}), initial)
        error = solution[u].derivative(T) - slope.substitute(solution)
        assert Region().sign(error.substitute({T: Real.of(2)})) == 0


@pytest.mark.parametrize("slope", [U + exp(TIME**2), U + 1 / (1 + TIME), U + sqrt(1 + TIME), TIME * U])
def test_what_is_not_linear_with_a_plain_input_is_not_solved_as_if_it_were(monkeypatch, slope):
    offering(monkeypatch)
    with pytest.raises(NoClosedForm):
        solved(slope, ONE)


def test_a_quartic_with_no_real_root_is_split_into_the_right_quadratics():
    """Its eigenvalues are those of (s² + √2·s + 2 + √2)(s² - √2·s + 2 - √2) = s⁴ + 2s² - 4s + 2."""
    x = [symbol(f"x{k}") for k in range(4)]
    slopes = [*x[1:], -2 * x[2] + 4 * x[1] - 2 * x[0]]
    problem = {u.as_symbol(): (f, ONE) for u, f in zip(x, slopes, strict=True)}
    found = solve_odes(problem, ZERO, Region())
    for u, (slope, _) in problem.items():
        miss = found[u].derivative(T) - slope.substitute(found)
        assert abs(miss.substitute({T: ONE}).approximate()) < 1e-30
        assert abs(found[u].substitute({T: ZERO}).approximate() - 1) < 1e-15
