"""z3, for nonlinear conditions. They are relaxed on the way, so that only "no solution" is an answer."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import z3
from flint import fmpq

from semantics.reals.budget import spend
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.balls import bounds, enclose
from semantics.reals.numbers.polynomials import Atom, Exponent, Poly, Symbol
from semantics.reals.numbers.radicals import Radical
from semantics.reals.numbers.real import Condition, Real, Signs

if TYPE_CHECKING:
    from semantics.reals.cells.regions import Region

_MAX_STEPS = 50_000
"""z3's own count of its work (`rlimit`), at which it rules nothing out. Our problems usually take a few
thousand. The bound is low because later steps get slow: 75,000 have taken minutes.
"""
_COST_OF_AN_ANSWER = 2_000
"""What a call that z3 answers takes from the budget: as many products of two terms as take about as long."""
_COST_OF_GIVING_UP = 50_000
"""What a call that runs out of steps takes from the budget, by the same measure."""
_MAX_POWER = 64
"""The highest power of an atom that z3 gets as a product. z3's work grows steeply with the degree, and the
value is a judgement. A higher power is a variable of its own, so that less is ruled out.
"""
_MAX_ROOT_DEGREE = 8
"""The degree of a radical whose equation z3 gets: it admits three nested square roots. A higher one gets only
bounds, so that less is ruled out.
"""


class _Translation:
    """Turns conditions into z3's formulas, which they imply. Each atom is a variable: `facts` gives a radical
    its equation, and any other function the bounds of its ball, if it has one.
    """

    def __init__(self, region: Region) -> None:
        self.region = region
        # In a shared context, the terms of earlier problems would steer z3's search.
        self.context = z3.Context()
        self.facts: list[Any] = []
        self.variables: dict[tuple[Atom, Exponent], Any] = {}

    def condition(self, x: Real, signs: Signs) -> Any:
        x, signs = x.normalized(signs)
        value = self._polynomial(x.num)
        return z3.Or(*((value < 0, value == 0, value > 0)[s + 1] for s in sorted(signs)), self.context)

    def _polynomial(self, p: Poly) -> Any:
        terms = [z3.Product([self._number(c), *(self._power(*q) for q in m.powers)]) for m, c in p.items()]
        return z3.Sum(terms) if terms else self._number(0)

    def _power(self, atom: Atom, exponent: Exponent) -> Any:
        if isinstance(exponent, int) and 1 < exponent <= _MAX_POWER:
            return z3.Product([self._power(atom, 1)] * exponent)
        if (atom, exponent) not in self.variables:
            y = self.variables[atom, exponent] = z3.FreshReal(ctx=self.context)
            if isinstance(atom, Radical) and exponent.denominator <= _MAX_ROOT_DEGREE:
                raised = self._polynomial(poly.power(atom.argument.num, exponent.numerator))
                # Off its domain a radical is free: some other condition says whether it is used there.
                defined = self._polynomial(atom.argument.num) >= 0
                self.facts += [y >= 0, z3.Implies(defined, z3.Product([y] * exponent.denominator) == raised)]
            elif not isinstance(atom, Symbol):
                ball = enclose(Real.of_atom(atom, exponent), box=self.region.box)
                if ball.is_finite():
                    self.facts += [y >= self._number(bounds(ball)[0]), y <= self._number(bounds(ball)[1])]
                self.facts += [y > 0] if atom.positive else []
        return self.variables[atom, exponent]

    def _number(self, value: poly.Rational) -> Any:
        return z3.RealVal(str(value), self.context)


def hints(region: Region, conditions: Iterable[Condition]) -> dict[Symbol, Real] | None:
    """None if z3 proves that the conditions hold nowhere in the region. Otherwise values of symbols that are
    worth trying, perhaps none: they need not be a solution.
    """
    translation = _Translation(region)
    context = translation.context
    # z3's default strategy for these problems changes its method by the clock.
    solver = z3.Tactic("qfnra-nlsat", context).solver()
    solver.set("rlimit", _MAX_STEPS)
    solver.add(*(translation.condition(*c) for c in conditions))
    cells = [z3.And(*(translation.condition(*c) for c in cell), context) for cell in region.conditions()]
    solver.add(z3.Or(*cells, context))
    solver.add(*translation.facts)
    answer = solver.check()
    spend(_COST_OF_GIVING_UP if answer == z3.unknown else _COST_OF_AN_ANSWER)
    if answer != z3.sat:
        return None if answer == z3.unsat else {}
    model = solver.model()
    values = {atom: model.eval(y, True) for (atom, e), y in translation.variables.items() if e == 1}
    return {
        atom: Real.of_rational(fmpq(value.as_string()))
        for atom, value in values.items()
        if isinstance(atom, Symbol) and z3.is_rational_value(value)
    }
