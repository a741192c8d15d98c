"""Give-ups in evaluating terms and guards, in dividing, and in cutting a piece."""

from fractions import Fraction

import pytest

from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.model.values import constant
from semantics.reals import NONNEGATIVE, POSITIVE, TIME, Real, Region, Split, T, Undefined, sin, sqrt, symbol
from semantics.reals.cells.kinks import branches
from semantics.reals.cells.regions import Cell
from semantics.reals.cells.sign_charts import Axis
from semantics.reals.cells.stretches import cut
from semantics.reals.kleene import any_true, first_definite
from semantics.reals.numbers.radicals import Radical
from semantics.reals.numbers.real import _quotient
from semantics.syntax import ast
from semantics.syntax.ast import Component
from semantics.syntax.parser import parse_term
from tests.guards.support import gives_up, giving_up

ZERO, ONE, P = Real.of(0), Real.of(1), symbol("p")


def splitting():
    raise Split(Region(), P, POSITIVE)


@pytest.mark.parametrize("order", [1, -1])
def test_any_true(order):
    def any_of(*tests):
        return any_true(lambda test: test(), tests[::order])

    assert any_of(giving_up, lambda: True) and any_of(splitting, lambda: True)
    with gives_up("by the test"):
        any_of(giving_up, lambda: False)
    with pytest.raises(Split):
        any_of(giving_up, splitting)


def test_a_split_at_once_spares_the_later_attempts():
    def first_of(*attempts):
        return first_definite(lambda attempt: attempt(), attempts, split_at_once=True)

    assert first_of(giving_up, lambda: 0) == 0
    with pytest.raises(Split):
        first_of(splitting, lambda: 0)


def test_a_function_with_no_meaning():
    with gives_up("no meaning"):
        constant(ast.Apply("gamma", (parse_term("1"),)))


def test_a_function_that_a_parameter_value_leaves_undefined_is_bottom():
    x = Component("x")
    run = Trajectory((Joint(ZERO, {}),), (Piece(ONE, {x: TIME / P}),))
    assert [run.at({P.as_symbol(): p}).pieces[0].functions[x] for p in (ZERO, ONE)] == [None, TIME]


def test_a_cut_that_cannot_be_placed():
    def compute(times):
        raise Split(times, TIME + 1, POSITIVE)

    with gives_up("cannot tell where"):
        list(cut(Region(), ZERO, ONE, compute))


def test_a_split_of_the_parameters_is_no_cut_of_the_piece():
    region = Region().extended(P, -ONE, ONE)
    with pytest.raises(Split) as split:
        list(cut(region, ZERO, ONE, lambda times: region.holds(P, POSITIVE)))
    assert split.value.region is region


def test_a_split_of_another_region_is_not_taken_for_no_cases():
    with pytest.raises(Split):
        Region().extended(P).cases(lambda region: splitting())


def test_a_division_by_a_hidden_zero():
    with pytest.raises(Undefined):
        1 / (Real.of_atom(Radical(Real.of(4)), Fraction(1, 2)) - 2)
    with pytest.raises(Undefined):
        _quotient(ONE.num, ZERO.num)


def test_a_kink_stays_in_a_branch_whose_side_cannot_be_told(monkeypatch):
    size, axis = sqrt(TIME * TIME), Axis(T, ONE, ONE + 1, Region())
    (atom,) = size.atoms
    assert [branch for branch, _ in branches(size, atom, axis)] == [TIME]
    monkeypatch.setattr(Axis, "beside", giving_up)
    assert [branch for branch, _ in branches(size, atom, axis)] == [size]


def test_z3_may_rule_signs_out_where_a_chart_gives_up(monkeypatch):
    q = symbol("q")
    monkeypatch.setattr(Cell, "_charted_signs", giving_up)
    plane = Region().extended(P).extended(q)
    assert plane.possible(P * P + q * q - P * q) == NONNEGATIVE
    for x in (P - q, P * P + sin(q) + 1):
        with gives_up("by the test"):
            plane.possible(x)
