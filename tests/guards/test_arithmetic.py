"""Signs, roots and regions in corners where a slip would give a wrong answer, and not just none."""

from fractions import Fraction

import pytest

from semantics.model.values import restrict, to_guard
from semantics.reals import TIME, Real, Region, T, symbol
from semantics.reals.cells import sign_charts
from semantics.reals.cells.kinks import _nearest_half_turn
from semantics.reals.cells.root_isolation import root_between
from semantics.reals.cells.sign_charts import Axis, Part
from semantics.syntax.parser import parse_guard
from tests.declarative.support import real
from tests.guards.support import gives_up

ZERO, P = Real.of(0), symbol("p")
LINE = Region().extended(P)


@pytest.mark.parametrize(
    ("text", "sign"), [("Pi*sin(4)", -1), ("-sqrt(2)*cos(2)", 1), ("E*log(sqrt(2) - 1)", -1), ("-Pi*E", -1)]
)
def test_the_sign_of_a_single_term(text, sign):
    assert Region().sign(real(text)) == sign


def test_a_root_is_bracketed_from_within_the_axis():
    root = root_between(real("sqrt(2 - t) - 1/2"), Axis(T, ZERO, Real.of(2), Region()), 1)
    assert Region().equal(root, Real.of(Fraction(7, 4)))


@pytest.mark.parametrize(("offset", "sign"), [("Pi/2", 0), ("1", 1)])
def test_a_constant_in_disguise_has_one_sign(offset, sign):
    constant, axis = real(f"atan(t) + atan(1/t) - {offset}"), Axis(T, Real.of(1), Real.of(2), Region())
    assert list(sign_charts._by_monotone_parts(constant, axis)) == [Part(sign)]


def members(region):
    """Those of 0, 1 and 2 that it holds."""
    return [k for k in range(3) if not region.where(P - k, frozenset([0])).is_empty]


@pytest.mark.parametrize(
    ("guard", "inside"), [("p > 1", [2]), ("p <= 1", [0, 1]), ("p = 1", [1]), ("0 < p <= 2", [1, 2])]
)
def test_a_region_its_guard_and_its_complement(guard, inside):
    region = restrict(LINE, parse_guard(guard))
    assert members(region) == members(restrict(LINE, to_guard(region))) == inside
    assert sorted(members(LINE.difference(region)) + inside) == [0, 1, 2]


def test_the_kinks_of_an_arcsine_are_counted_only_from_a_start_that_is_bounded():
    def kinks(region):
        return _nearest_half_turn(TIME, Axis(T, P, None, region))

    assert kinks(Region().extended(P, Real.of(7), Real.of(8))) == 2
    with gives_up("no bound"):
        kinks(LINE)
