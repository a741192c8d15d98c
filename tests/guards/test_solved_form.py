"""Just after t, what the Taylor coefficients do not settle is left open."""

import pytest

from semantics.constraints import solved_form
from semantics.constraints.formulas import SymbolicValue
from semantics.constraints.germs import unknown_limits
from semantics.constraints.solved_form import SINCE, SolvedForm, function
from semantics.reals import NEGATIVE, POSITIVE, ZERO, Real, Region, exp, log, sin, sqrt
from semantics.reals.solvers.dpll import Conjunction, Sign, negated
from semantics.syntax.ast import Component
from tests.guards.support import gives_up, giving_up

X, DX, Y = function(Component("x")), function(Component("x", 1)), function(Component("y"))


def flow(*equations, **limits):
    known = {Component(name): SymbolicValue.known(Real.of(value)) for name, value in limits.items()}
    return SolvedForm(Conjunction(Region()), unknown_limits("next", known), {"x": 1, "y": 0}).with_equations(
        equations
    )


@pytest.mark.parametrize("signs", [NEGATIVE, ZERO, POSITIVE])
@pytest.mark.parametrize(
    ("equations", "x"),
    [
        pytest.param([], sin(SINCE) ** 9, id="all coefficients looked at vanish"),
        pytest.param([], sqrt(SINCE), id="not analytic"),
        pytest.param([Y], 1 / Y, id="not defined"),
        pytest.param([DX - X * X - SINCE**9], X, id="a nonlinear equation"),
        pytest.param([DX - X - sin(SINCE) ** 9], X, id="an input that is no polynomial"),
        pytest.param([DX - SINCE * X - SINCE**9], X, id="a coefficient that varies"),
    ],
)
def test_an_open_sign_is_neither_ruled_out_nor_shown(equations, x, signs):
    assert flow(*equations, x=0).necessary(x, signs) is True
    assert flow(*equations, x=0).necessary(x, signs, decisive=True) is False


@pytest.mark.parametrize("decisive", [False, True])
@pytest.mark.parametrize(
    ("equations", "x", "sign"),
    [([], sin(SINCE) ** 3, 1), ([DX - X], X, 0), ([DX - X + SINCE**9], X, -1), ([DX - SINCE * X], X, 0)],
)
def test_a_sign_that_is_settled(equations, x, sign, decisive):
    possible = [
        s for s in (-1, 0, 1) if flow(*equations, x=0).necessary(x, frozenset([s]), decisive=decisive)
    ]
    assert possible == [sign]


def test_the_truth_of_what_is_too_flat_or_not_analytic(monkeypatch):
    assert flow().truth(Sign(sin(SINCE) ** 5, POSITIVE))
    with gives_up("cannot tell the truth"):
        flow().truth(Sign(sqrt(SINCE), POSITIVE))
    with gives_up("cannot tell the truth"):
        flow().truth(Sign(X, POSITIVE))
    monkeypatch.setattr(solved_form, "_CONFIRMING_DEPTH", 5)
    with gives_up("cannot tell the truth"):
        flow().truth(Sign(sin(SINCE) ** 5, POSITIVE))


@pytest.mark.parametrize("singular", [sqrt(SINCE), log(SINCE), 1 / SINCE])
def test_no_limit_is_claimed_where_a_rule_is_not_analytic(singular):
    rules = flow()
    rules.set_rule(Component("y"), exp(SINCE))
    assert rules.right_limit(Component("y")) == Real.of(1)
    rules.set_rule(Component("y"), singular)
    with gives_up("not analytic"):
        rules.right_limit(Component("y"))


def test_a_limit_that_is_not_defined_does_not_exist():
    assert flow(x=0).limit(1 / X)[0] is False
    assert flow(x=0)._limit(1 / X, [])[0] is False
    assert flow(x=2).limit(1 / X) == (True, Real.of(1) / 2)


def test_an_equation_that_is_not_defined_gives_no_rule_and_no_consequence():
    rules = flow(Y)
    assert not rules._solve(DX - log(Y)) and "x" not in rules.rules
    rules.set_rule(Component("x", 1), log(Y))
    assert rules.with_equations([]).rules["x"] == (1, log(Y))
    assert Conjunction(Region()).assume(rules.consequences([Component("x", 1)])) is not None


def test_a_kink_stays_unless_its_side_is_sure():
    size = sqrt(X * X)
    assert flow(x=-1).reduced(size) == -X
    assert flow().reduced(size) == size
    assert flow(x=0).reduced(size) == size
    # Here the rule that would settle the kink has the kink in it.
    circular = flow(x=0)
    circular.set_rule(Component("x", 1), size - 1)
    assert circular.reduced(size) == -X
    circular.set_rule(Component("x", 1), size / X)
    assert circular.reduced(size) == size
    undefined = flow(Y, x=0)
    undefined.set_rule(Component("x", 1), log(Y))
    assert undefined.reduced(size) == size


def test_signs_are_not_refuted_by_a_solver_that_gives_up(monkeypatch):
    facts = [(X, POSITIVE), (X + 1, NEGATIVE)]
    assert flow().refutes(facts) and not flow().refutes(facts[:1])
    monkeypatch.setattr(solved_form, "solve", giving_up)
    assert not flow().refutes(facts)


def test_what_starts_from_zero_has_the_sign_of_its_rate_at_some_time():
    assert flow(x=0).refutes([(X, POSITIVE), (DX, NEGATIVE)])
    assert not flow(x=1).refutes([(X, POSITIVE), (DX, NEGATIVE)])
    assert not flow(x=0).refutes([(X, POSITIVE), (DX, POSITIVE)])


def test_a_derivative_with_a_limit_gives_its_variable_one_but_not_the_reverse():
    x, dx = (flow().limits(Component("x", order)).real for order in (0, 1))
    system = Conjunction(Region()).assume(flow().consequences([Component("x"), Component("x", 1)]))
    assert system.assume(dx, negated(x)) is None
    assert system.assume(x, negated(dx)).model()


def test_an_equation_whose_rule_is_replaced_still_holds():
    rules = flow(DX - Y)
    assert rules.with_equations([X - SINCE**2]).reduced(Y) == 2 * SINCE
