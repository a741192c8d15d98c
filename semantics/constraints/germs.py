"""Smooth functions just after a time t that have given signs: what follows for them, and examples."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from math import factorial
from typing import NamedTuple

from semantics.constraints.formulas import SymbolicValue, WithFloors, comparison_constraint
from semantics.constraints.solved_form import (
    SINCE,
    RightLimits,
    SolvedForm,
    branching_parts,
    components_in,
    function,
)
from semantics.errors import Undecided
from semantics.model.values import Value
from semantics.reals import ANY_SIGN, ZERO, Condition, Real, Region, Signs, T, limit, sign_beside
from semantics.reals.solvers.conjunctions import unknowns_of
from semantics.reals.solvers.dpll import (
    Conjunction,
    Constraint,
    Junction,
    Model,
    Sign,
    all_of,
    any_of,
    has_model,
)
from semantics.reals.solvers.floors import floors_in
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Term

_SHIFTS = (Fraction(1, 3), Fraction(-1, 3), *map(Fraction, (0, 1, -1, 2, -2)))
"""A model's values are mostly whole numbers, where a floor or an `abs` may go either way. Examples are sought
at these distances from them."""
_FREE_DEGREE = 4
"""How many derivatives above its highest a variable that no equation gives may use, to meet inequalities. It
matches the depth to which `SolvedForm.necessary` looks. If no future is built, the answer is undecided."""


class _JustAfter(WithFloors):
    """Just after t, the floor of a function of time alone is constant. A solved form settles the others."""

    def _function(self, name: str, x: Real) -> Value:
        since, zero = SINCE.as_symbol(), Real.of(0)
        of_time = name == "floor" and unknowns_of(x, self.region) == {since}
        if not (start := of_time and limit(x, since, zero, 1, self.region)):
            return super()._function(name, x)
        whole = self.region.floor(start)
        return Real.of(whole - (sign_beside(x - whole, since, zero, 1, self.region) < 0))


def holds_just_after(comparison: Comparison, time: Real, region: Region) -> Constraint:
    """That a comparison holds just after a time. There every value is real, and is its own left limit."""

    def lookup(leaf: Term) -> SymbolicValue:
        if isinstance(leaf, ast.Variable | ast.LeftLimit):
            return SymbolicValue.known(function(leaf.component))
        return SymbolicValue.known(time + SINCE)

    return comparison_constraint(comparison, lookup, region, _JustAfter)


def unknown_limits(name: str, known: Mapping[Component, SymbolicValue]) -> RightLimits:
    """Right limits for derivatives of every order: the `known` ones, and else unknowns with this name."""
    return cache(lambda component: known.get(component) or SymbolicValue.unknown(f"{component} {name}"))


def form_along(
    functions: Mapping[Component, Real], orders: Mapping[str, int], time: Real, region: Region
) -> SolvedForm:
    """Functions of time, as the solved form just after a time. A variable that has none stays free."""
    form = SolvedForm(Conjunction(region), unknown_limits("next", {}), orders)
    for variable in map(Component, orders):
        if variable in functions:
            form.set_rule(variable, functions[variable].substitute({T: time + SINCE}))
    return form


class Example(NamedTuple):
    """Functions that exist, as rules with one solution; and the values of the unknowns that go with them."""

    solved_form: SolvedForm
    model: Model
    free: frozenset[str]
    """The variables that no equation gives. They follow polynomials."""


class Drawn(NamedTuple):
    """The rules and the facts from which conclusions about the limits have been drawn."""

    rules: Mapping[str, tuple[int, Real]]
    facts: frozenset[Condition]


@dataclass(frozen=True)
class Germs:
    """The functions of some variables whose right limits at t are `limits`.

    A fact is a sign that holds at all times just after t.
    """

    components: Sequence[Component]
    limits: RightLimits

    @cached_property
    def orders(self) -> dict[str, int]:
        return {c.name: c.order for c in sorted(self.components)}

    def solved_form(self, facts: Sequence[Condition], constraints: Conjunction) -> SolvedForm:
        equations = [x for x, signs in facts if signs == ZERO]
        return SolvedForm(constraints, self.limits, self.orders).with_equations(equations)

    def narrowed(self, facts: Sequence[Condition], constraints: Conjunction) -> Conjunction | None:
        """The constraints, with what the facts imply for the limits. None if that is contradictory."""
        return self.narrowed_further(facts, constraints, None)[0]

    def narrowed_further(
        self, facts: Sequence[Condition], constraints: Conjunction, before: Drawn | None
    ) -> tuple[Conjunction | None, Drawn]:
        """The same, for constraints that have the conclusions drawn `before`. Only new ones are drawn."""
        solved_form = self.solved_form(facts, constraints)
        drawn = Drawn(solved_form.rules, frozenset(facts))
        components = self.components
        if before and not any(branching_parts(x) for x, _ in facts):
            changed = solved_form.changed_since(before.rules)
            components = [c for c in components if c.name in changed]
            facts = [
                fact
                for fact in facts
                if fact not in before.facts or any(c.name in changed for c in components_in(fact[0]))
            ]
        narrowed = constraints.assume(solved_form.consequences(components))
        if narrowed is None:
            return None, drawn
        solved_form.constraints = narrowed
        return narrowed.assume(*(solved_form.necessary(x, signs) for x, signs in facts)), drawn

    def examples(self, facts: Sequence[Condition], constraints: Conjunction) -> Iterator[Example]:
        """Functions that have the facts, with limits that meet the constraints. Some may be missed."""
        yield from self._examples(facts, constraints)
        # The branch of a floor or an `abs` shows only once it is settled how its argument sets out.
        arguments = sorted({c for x, _ in facts for part in branching_parts(x) for c in components_in(part)})
        for shift in _SHIFTS if arguments else ():
            if settled := self._settled(arguments, shift, facts, constraints):
                yield from self._examples(facts, settled)

    def _settled(
        self, arguments: Sequence[Component], shift: Fraction, facts: Sequence[Condition], start: Conjunction
    ) -> Conjunction | None:
        """The constraints, with values for the limits of some components and of their rates: those of a
        model, each moved by `shift` if it can be. None if that leads nowhere, or nothing could be moved.
        """
        settled, moved = start, False
        for c in sorted({*arguments, *(c.derivative for c in arguments)}, key=lambda c: (c.order, c.name)):
            limit = self.limits(c)
            if not (existing := settled.assume(limit.real)) or not (model := existing.model()):
                return None
            # At a whole number the function may have to rest.
            near, rests = model.value(limit.value), c not in arguments and shift.denominator == 1
            for value in (Real.of(0) if rests else near + shift, near):
                trial = existing.assume(Sign(limit.value - value, ZERO))
                if (trial := trial and self.narrowed(facts, trial)) and has_model(trial):
                    settled, moved = trial, moved or (not rests and value == near + shift)
                    break
            else:
                return None
        return settled if moved else None

    def _examples(self, facts: Sequence[Condition], constraints: Conjunction) -> Iterator[Example]:
        solved_form = self.solved_form(facts, constraints)
        names = {*self.orders, *(c.name for x, _ in facts for c in components_in(x))}
        reach = {
            n: max(self.orders.get(n, 0), solved_form.rules.get(n, (0,))[0]) + _FREE_DEGREE
            for n in sorted(names)
        }
        with_limits = constraints.assume(
            *(self.limits(Component(n, k)).real for n in reach for k in range(reach[n]))
        )
        decisive = with_limits and with_limits.assume(
            *(solved_form.necessary(x, s, decisive=True) for x, s in facts)
        )
        # A function that starts at an integer may have to stay there, though no equation says so.
        rates = (Component(n, k) for n in reach if n not in solved_form.rules for k in range(1, reach[n]))
        resting = (
            with_limits.assume(*(Sign(self.limits(c).value, ZERO) for c in rates))
            if with_limits and any(floors_in(x) for x, _ in facts)
            else None
        )
        for attempt in (decisive, with_limits, resting):
            if attempt and (model := attempt.model()) and (found := self._built(facts, model, reach)):
                yield found

    def _built(self, facts: Sequence[Condition], model: Model, reach: Mapping[str, int]) -> Example | None:
        """The functions that start from the model's limits, if they turn out to have the facts.

        A variable that no equation gives follows its Taylor polynomial, with `reach` many terms.
        """

        def limits(component: Component) -> SymbolicValue:
            return SymbolicValue.known(model.value(self.limits(component).value))

        solved_form = replace(self, limits=limits).solved_form(facts, Conjunction(model.region))
        free = frozenset(reach.keys() - solved_form.rules.keys())
        for name in sorted(free):
            terms = (limits(Component(name, k)).value * SINCE**k / factorial(k) for k in range(reach[name]))
            solved_form.set_rule(Component(name), sum(terms, Real.of(0)))
        solved_form.with_equations([])
        with suppress(Undecided):
            # The rules have a solution if they are analytic at the start, which `right_limit` tests.
            starts = [
                Component(name, k) for name, (order, _) in solved_form.rules.items() for k in range(order + 1)
            ]
            if all(
                model.region.equal(solved_form.right_limit(c), limits(c).value) or c not in self.components
                for c in sorted({*starts, *self.components})
            ) and all(solved_form.truth(Sign(*fact)) for fact in facts):
                return Example(solved_form, model, free)
        return None


class SignsSoFar:
    """Settles the signs in a guard as far as a solved form and the facts assumed do."""

    def __init__(self, solved_form: SolvedForm, facts: Mapping[Real, Signs]) -> None:
        self.solved_form, self.facts = solved_form, facts
        self._settled = cache(self._sign)

    def simplified(self, guard: Constraint) -> Constraint:
        if isinstance(guard, Junction):
            return (all_of if guard.of_all else any_of)(map(self.simplified, guard.parts))
        if isinstance(guard, Sign):
            settled = self._settled(*guard.value.normalized(guard.signs))
            return guard if settled is None else settled
        return guard

    def _sign(self, x: Real, signs: Signs) -> bool | None:
        known = self.facts.get(x, ANY_SIGN)
        if not known & signs or known <= signs:
            return known <= signs
        if self.solved_form.necessary(x, signs) is False:
            return False
        return True if self.solved_form.necessary(x, ANY_SIGN - signs) is False else None
