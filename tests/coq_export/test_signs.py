"""The search's idea of a sign, against exact evaluation."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coq_export.symbolic.cells import ABOVE, BELOW, NULL, Between, Cell, Edge, Inherent, TooHard
from coq_export.symbolic.enclosures import exp_above, exp_below
from coq_export.symbolic.polynomials import Poly, compose, expand
from coq_export.symbolic.syntax import TIME, apply, number
from semantics.reals import Real, Region, exp, sqrt

SMALL = st.integers(-6, 6)
BITS = {-1: BELOW, 0: NULL, 1: ABOVE}


def with_roots(*radicands):
    cell = Cell()
    for n in radicands:
        cell = Cell(Inherent(apply("Sqrt", number(n))), cell)
    return cell


def root(n):
    return Poly.atom(apply("Sqrt", number(n)))


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.lists(SMALL, min_size=4, max_size=4))
def test_square_roots_have_their_exact_sign(k):
    p = sum((Poly.of(a) * root(n) for a, n in zip(k, (2, 3, 8, 12), strict=True)), Poly())
    exact = sum((a * sqrt(Real.of(n)) for a, n in zip(k, (2, 3, 8, 12), strict=True)), Real.of(0))
    assert with_roots(2, 3, 8, 12).signs(p) == BITS[Region().sign(exact)]
    assert expand(p.term()) == p


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.lists(SMALL, min_size=1, max_size=5), SMALL, st.integers(1, 6), st.booleans())
def test_an_interval_has_every_sign_that_occurs_in_it(k, low, length, closed):
    cell = Cell(Between(TIME, Edge(Poly.of(low), closed), Edge(Poly.of(low + length), closed)), Cell())
    line = [*map(Poly.of, k)]
    signs = cell.signs(compose(line, Poly.atom(TIME)))
    for step in range(not closed, 12 + closed):
        value = compose(line, Poly.of(low + Fraction(step * length, 12))).rational
        assert signs & BITS[(value > 0) - (value < 0)]


@settings(derandomize=True, deadline=None, max_examples=100)
@given(st.fractions(-20, 20, max_denominator=1000))
def test_the_bounds_of_an_exponential_are_true_and_close(q):
    low, high = exp_below(q), exp_above(q)
    assert not Region().less(exp(Real.of(q)), Real.of(low)) and not Region().less(
        Real.of(high), exp(Real.of(q))
    )
    assert high / low < 1 + Fraction(1, 10**5)


def test_a_sign_that_would_stall_coq_is_given_up():
    primes = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29)
    with pytest.raises(TooHard):
        with_roots(*primes).signs(sum((Poly.of((-1) ** i) * root(n) for i, n in enumerate(primes)), Poly()))
