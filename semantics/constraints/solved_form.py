"""What equations say about the times just after t: their solved form, and signs by Taylor coefficients.

Nothing is assumed of a smooth function at the end of its piece, not even a limit. Each conclusion
about limits is drawn on the condition that the limits it speaks of exist.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from math import factorial

from semantics.constraints.formulas import SymbolicValue
from semantics.errors import Undecided
from semantics.memo import memo
from semantics.reals import (
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    TIME,
    ZERO,
    Condition,
    Real,
    Signs,
    Symbol,
    Undefined,
    symbol,
    without_kinks,
)
from semantics.reals.budget import spend
from semantics.reals.numbers.radicals import Radical
from semantics.reals.solvers.conjunctions import linear_in, solve, unknowns_of
from semantics.reals.solvers.dpll import (
    Conjunction,
    Constraint,
    Junction,
    Model,
    Sign,
    all_of,
    any_of,
    implies,
)
from semantics.reals.solvers.floors import Floor, floor_of, floors_in
from semantics.reals.solvers.odes import polynomial_integral, solve_odes
from semantics.syntax.ast import Component

SINCE = symbol("the time since")
"""The time that has passed since t."""
_S = SINCE.as_symbol()
_components: dict[Symbol, Component] = {}
_DEPTH = 4
"""Taylor coefficients that a necessary condition looks at: a contact up to the third derivative. Each more
adds unknowns and cases to every search. Past it nothing is concluded, so that a mode is kept."""
_CONFIRMING_DEPTH = 16
"""The same for one known continuation, where a coefficient is only a number and so costs little. If all of
them are zero, and the function is not proved zero, the answer is undecided."""

RightLimits = Callable[[Component], SymbolicValue]
"""The right limit at t of a derivative of any order."""


@cache
def function(component: Component) -> Real:
    """The symbol for a derivative as a function of time."""
    result = symbol(f"{component} just after")
    _components[result.as_symbol()] = component
    return result


def components_in(x: Real) -> list[Component]:
    return sorted(_components[s] for s in x.symbols if s in _components)


def _varies(x: Real) -> bool:
    """Whether `x` is a function of time."""
    return _S in x.symbols or bool(components_in(x) or _varying_floors(x))


def _varying_floors(x: Real) -> list[Floor]:
    """The floors of functions. They need not be constant just after t: a function may swing about 0."""
    return [floor for floor in floors_in(x) if _varies(floor.argument)]


def branching_parts(x: Real) -> list[Real]:
    """The arguments of the floors and the roots in `x`. An `abs` is the root of a square."""
    roots = (atom.argument for atom in x.nested_atoms if isinstance(atom, Radical))
    return [*(floor.argument for floor in _varying_floors(x)), *roots]


@memo(1 << 12)
def _rate(x: Real) -> Real:
    """The total derivative with respect to time, where each floor is constant."""
    terms = (x.derivative(function(c).as_symbol()) * function(c.derivative) for c in components_in(x))
    return sum(terms, x.derivative(_S))


def steady_floor(equation: Real) -> list[Condition]:
    """What follows just after t if the equation makes one floor equal to a smooth function.

    That function is an integer and does not jump, so it is constant. It also bounds the floor's argument.
    """
    floors = _varying_floors(equation)
    if len(floors) != 1 or not (line := linear_in(equation, floors[0])) or not line[1].is_rational:
        return []
    whole, x = -line[0] / line[1], floors[0].argument
    if whole.analytic_where() or x.defined_where():
        return []
    return [(_rate(whole), ZERO), (x - whole, NONNEGATIVE), (x - whole - 1, NEGATIVE)]


class SolvedForm:
    """Rules `derivative = expression`, one at most for a variable. All follow from the equations given.

    An expression has only derivatives of lower rank, so that rewriting ends. With the other variables
    chosen freely, the rules are an explicit ODE, which has a solution wherever it is analytic.
    """

    def __init__(self, constraints: Conjunction, limits: RightLimits, orders: Mapping[str, int]) -> None:
        self.constraints, self.limits, self.orders = constraints, limits, orders
        self.rules: dict[str, tuple[int, Real]] = {}
        self._normal: dict[Component, Real] = {}
        self._asked: set[Real] = set()
        """The terms whose sides are being found: a rule may hold the very kink that it is to settle."""

    def with_equations(self, equations: Iterable[Real]) -> SolvedForm:
        """Adds the rules that follow from these terms being zero. Those that give none are ignored."""
        pending = sorted(equations, key=lambda x: max(map(self._rank, components_in(x)), default=(-1, 0, "")))
        pending.sort(key=lambda x: bool(_varying_floors(x)))  # the others may tell which way a floor goes
        stuck: list[Real] = []
        while pending:
            equation = pending.pop(0)
            before = dict(self.rules)
            if not self._solve(equation):
                stuck.append(equation)
            elif before != self.rules:
                replaced = (name for name in before if before[name] != self.rules[name])
                pending += [function(Component(name, before[name][0])) - before[name][1] for name in replaced]
                pending, stuck = pending + stuck, []
        self._integrate()
        # A constant that is known by now may be the coefficient that held an equation up.
        progress = dict(self.rules)
        stuck = [equation for equation in stuck if not self._solve_without_replacing(equation)]
        return self.with_equations(stuck) if self.rules != progress else self

    def set_rule(self, component: Component, value: Real) -> None:
        self.rules[component.name] = component.order, value
        self._normal.clear()

    def changed_since(self, earlier: Mapping[str, tuple[int, Real]]) -> set[str]:
        """The variables whose rules differ from the earlier ones, and those that follow from them."""
        changed = {name for name in {*self.rules, *earlier} if self.rules.get(name) != earlier.get(name)}
        while more := {
            name
            for name, (_, value) in self.rules.items()
            if name not in changed and any(c.name in changed for c in components_in(value))
        }:
            changed |= more
        return changed

    def _rank(self, component: Component) -> tuple[int, int, str]:
        return component.order, -self.orders.get(component.name, 0), component.name

    def _leading_rule(self, equation: Real) -> tuple[Component, Real] | None:
        """The equation solved for its derivative of highest rank, if the coefficient starts off nonzero."""
        x = self.reduced(equation).numerator
        # An equation that is not linear in its leader has a derivative that is.
        for _ in range(2):
            if not components_in(x) or _varying_floors(x):
                return None
            leader = max(components_in(x), key=self._rank)
            if line := linear_in(x, function(leader).as_symbol()):
                return (leader, -line[0] / line[1]) if self._starts_at(line[1], NONZERO) else None
            x = self.reduced(_rate(x)).numerator
        return None

    def _solve(self, equation: Real) -> bool:
        try:
            rule = self._leading_rule(equation)
        except Undefined:
            return False
        if rule:
            self.set_rule(*rule)
        return rule is not None

    def _solve_without_replacing(self, equation: Real) -> bool:
        before = dict(self.rules)
        if self._solve(equation) and any(self.rules[name] != rule for name, rule in before.items()):
            self.rules = before
            self._normal.clear()
        return self.rules != before

    def _starts_at(self, x: Real, signs: Signs) -> bool:
        exists, value = self.limit(x)
        return self.constraints.simplified(all_of([exists, Sign(value, signs)])) is True

    def _integrate(self) -> None:
        """A derivative that is a polynomial in time gives its variable in closed form."""
        while True:
            for name, (order, value) in self.rules.items():
                rate = self._safely_reduced(value) if order else None
                if rate and not components_in(rate) and (coefficients := rate.coefficients(_S)) is not None:
                    lower = Component(name, order - 1)
                    terms = (c * SINCE**k for k, c in enumerate(polynomial_integral(coefficients)) if k)
                    self.set_rule(lower, sum(terms, self.constraints.value(self.limits(lower).value)))
                    break
            else:
                return

    def _safely_reduced(self, x: Real) -> Real | None:
        try:
            return self.reduced(x)
        except Undefined:
            return None

    def reduced(self, x: Real) -> Real:
        """The same function, in terms of derivatives that no rule gives. May raise `Undefined`."""
        # First, since a square no longer shows as one once a wave is put into it.
        x = without_kinks(x, self._side)
        if floors := {floor: n for floor in _varying_floors(x) if (n := self._floor(floor.argument))}:
            x = x.substitute(dict(floors.items()))
        given = [c for c in components_in(x) if c.name in self.rules and c.order >= self.rules[c.name][0]]
        return x.substitute({function(c).as_symbol(): self._normal_form(c) for c in given})

    def _floor(self, x: Real) -> Real | None:
        """The floor of `x` just after t, if its right limit and the side that it comes from show that."""
        x, region = self.reduced(x), self.constraints.region
        exists, start = self._limit(x, x.defined_where())
        if self.constraints.simplified(exists) is not True:
            return None
        whole = floor_of(start, region)
        if not unknowns_of(start - whole, region) and not region.equal(start, whole):
            return whole
        if side := self._side(x - start):
            return whole if side > 0 else -floor_of(-start, region) - 1
        return whole if self.necessary(x - start, ZERO, decisive=True) is True else None

    def _side(self, x: Real) -> int | None:
        """The sign of `x` just after t, if its first derivative with a nonzero right limit shows it.

        That one need only be continuous. No sign is assumed: a smooth `x` might change it infinitely often.
        """
        if x in self._asked:
            return None
        self._asked.add(x)
        try:
            rate = self.reduced(x)
            for _ in range(_DEPTH):
                exists, value = self._limit(rate, rate.defined_where())
                for side, signs in ((1, POSITIVE), (-1, NEGATIVE)):
                    if self.constraints.simplified(all_of([exists, Sign(value, signs)])) is True:
                        return side
                if not self._starts_at(rate, ZERO):
                    break
                rate = self.reduced(_rate(rate))
        except Undefined:
            pass
        finally:
            self._asked.remove(x)
        return None

    def _normal_form(self, component: Component) -> Real:
        if component not in self._normal:
            order, value = self.rules[component.name]
            expression = value if component.order == order else _rate(self._normal_form(component.primitive))
            if self._asked:  # not to be kept: it may still have the kink in question
                return self.reduced(expression)
            self._normal[component] = self.reduced(expression)
        return self._normal[component]

    def limit(self, x: Real) -> tuple[Constraint, Real]:
        """A condition under which `x` has a right limit at t and is analytic there, and that limit."""
        return self._limit(x, x.analytic_where())

    def _limit(self, x: Real, domain: Iterable[Condition]) -> tuple[Constraint, Real]:
        components = components_in(x)
        at = {function(c).as_symbol(): self.constraints.value(self.limits(c).value) for c in components}
        at[_S] = Real.of(0)
        weak_sign = self.constraints.region.weak_sign
        needs = [self.limits(c).real for c in components]
        try:
            for floor in _varying_floors(x):  # it is constant if its argument starts between two integers
                argument = self.reduced(floor.argument)
                exists, start = self._limit(argument, argument.defined_where())
                at[floor] = floor_of(start, self.constraints.region)
                needs.append(exists)
                if _S in argument.symbols or components_in(argument):  # else it has only constant floors
                    needs.append(self.constraints.simplified(Sign(start - at[floor], NONZERO)))
            for y, signs in domain:
                if _varies(y):
                    needs.append(self.constraints.simplified(Sign(y.substitute(at, weak_sign), signs)))
                    if needs[-1] is False:
                        return False, Real.of(0)
            return all_of(needs), x.substitute(at, weak_sign)
        except Undefined:
            return False, Real.of(0)

    def _linear_size(self, x: Real) -> int | None:
        """If `x` is an output of a closed linear ODE with polynomial input: a bound on the dimension."""
        seen: set[Component] = set()
        pending, degree = [x], 0
        while pending:
            rest = pending.pop()
            for c in components_in(rest):
                line = linear_in(rest, function(c).as_symbol())
                if not line or _S in line[1].symbols or components_in(line[1]) or c.name not in self.rules:
                    return None
                rest = line[0]
                if c not in seen:
                    seen.add(c)
                    pending.append(self.reduced(function(c.derivative)))
            if (forcing := rest.coefficients(_S)) is None:
                return None
            degree = max(degree, len(forcing))
        return len(seen) + degree

    def _derivatives(self, x: Real, depth: int) -> Iterator[tuple[Constraint, Real | None]]:
        """The limits of x, x', ...; then None, if x is zero just after t provided that all those are."""
        x = self.reduced(x)
        size = self._linear_size(x)
        earlier: list[Real] = []
        for order in range(depth if size is None else size + 1):
            exists, value = self.limit(x)
            # By uniqueness for linear ODEs.
            if x.is_zero_form or order == size or any(self._is_multiple(x, y) for y in earlier):
                yield exists, None
                return
            yield exists, value
            earlier.append(x)
            x = self.reduced(_rate(x))

    @staticmethod
    def _is_multiple(x: Real, y: Real) -> bool:
        if y.den is not None or not x.symbols.issuperset(y.symbols & _components.keys()):
            return False
        if y.analytic_where() or x.analytic_where():
            return False
        ratio = x / y
        return ratio.den is None and set(components_in(ratio)) <= {*components_in(x), *components_in(y)}

    def necessary(self, x: Real, signs: Signs, *, decisive: bool = False) -> Constraint:
        """What follows for the limits if `x` has one of these signs at all times just after t.

        It is left open if all the Taylor coefficients looked at vanish, unless `decisive`: then it is
        a condition that is sufficient, and perhaps not necessary.
        """
        spend(10)  # it multiplies little, but takes as long as this many products, and searches call it most
        levels: list[tuple[Constraint, Real]] = []
        result: Constraint = not decisive
        try:
            for exists, value in self._derivatives(x, _DEPTH):
                exists = self.constraints.simplified(exists)
                if value is None:
                    result = all_of([exists, 0 in signs]) if decisive else implies(exists, 0 in signs)
                    break
                levels.append((exists, value))
                if exists is False or self.constraints.simplified(Sign(value, ZERO)) is False:
                    break
        except Undefined:
            return not decisive
        for exists, value in reversed(levels):
            here = any_of(
                [bool(signs - ZERO) and Sign(value, signs - ZERO), all_of([Sign(value, ZERO), result])]
            )
            result = self.constraints.simplified(
                all_of([exists, here]) if decisive else implies(exists, here)
            )
        return result

    def consequences(self, components: Iterable[Component]) -> Constraint:
        """What the rules say about the limits of these components, and of their variables' rules."""
        found: list[Constraint] = []
        wanted = set(components)
        names = {c.name for c in wanted} | (self.rules.keys() - self.orders.keys())
        wanted.update(Component(name, order) for name, (order, _) in self.rules.items() if name in names)
        for component in sorted(wanted):
            own, x = self.limits(component), self._safely_reduced(function(component))
            if x is None:
                continue
            if x != function(component):
                exists, value = self._limit(x, x.defined_where())  # a kink has a limit too
                found.append(implies(exists, all_of([own.real, Sign(own.value - value, ZERO)])))
                found.append(implies(own.real, self._converge_together(x)))
            if component.name in self.rules and self._linear_size(x) is not None:
                found.append(own.real)
            if component.order:  # a bounded derivative makes its primitive converge
                found.append(implies(own.real, self.limits(component.primitive).real))
        return all_of(found)

    def _converge_together(self, x: Real) -> Constraint:
        """What follows if `x` has a limit: of its terms with constant factors, no single one lacks one."""
        found: list[Constraint] = []
        for c in components_in(x):
            if (line := linear_in(x, function(c).as_symbol())) and line[1].is_rational:
                found.append(implies(self.limit(line[0])[0], self.limits(c).real))
        return all_of(found)

    def refutes(self, facts: Iterable[Condition]) -> bool:
        """Whether signs cannot all hold just after t, for reasons that need no limit of a derivative."""
        try:
            signs = [(self.reduced(x), s) for x, s in facts]
            # By the mean value theorem, what starts from zero has its own sign as its rate at some time.
            rates = [
                [(self.reduced(_rate(x)), s)] for x, s in signs if s != ZERO and self._starts_at(x, ZERO)
            ]
            return any(
                solve(self.constraints.region, [(SINCE, POSITIVE), *signs, *rate]) is None
                for rate in rates or [[]]
            )
        except Undecided:
            return False

    def truth(self, constraint: Constraint) -> bool:
        """Whether a constraint holds just after t.

        The rules must have one solution: all limits are known, and each variable has a rule.
        """
        if isinstance(constraint, Sign):
            return self._sign(constraint.value) in constraint.signs
        if isinstance(constraint, bool):
            return constraint
        assert isinstance(constraint, Junction)
        return (all if constraint.of_all else any)(map(self.truth, constraint.parts))

    def _sign(self, x: Real) -> int:
        for exists, value in self._derivatives(x, _CONFIRMING_DEPTH):
            if not self._sure(exists):
                break
            if value is None:
                return 0
            if sign := self.constraints.region.sign(value):
                return sign
        raise Undecided("cannot tell the truth of a comparison just after a possible rival sets out")

    def _sure(self, constraint: Constraint) -> bool:
        return Model(self.constraints.region, {}, {}).holds(constraint)

    def right_limit(self, component: Component) -> Real:
        """The right limit at t. The rules must have one solution."""
        exists, value = self.limit(self.reduced(function(component)))
        if not self._sure(exists):
            raise Undecided("a possible rival is not analytic where it sets out")
        return value

    def taylor_polynomial(self, component: Component, degree: int) -> Real:
        terms = (
            self.right_limit(Component(component.name, component.order + k)) * SINCE**k / factorial(k)
            for k in range(degree + 1)
        )
        return sum(terms, Real.of(0))

    def closed_form(self, names: Iterable[str], start: Real) -> dict[Component, Real]:
        """These variables as functions of time, if the rules have one solution. May raise `NoClosedForm`."""

        def of_time(component: Component) -> Real:
            return self.reduced(function(component)).substitute({_S: TIME - start})

        state = [Component(name, k) for name, (order, _) in self.rules.items() for k in range(order)]
        problem = {function(c).as_symbol(): (of_time(c.derivative), self.right_limit(c)) for c in state}
        solution = solve_odes(problem, start, self.constraints.region) if problem else {}
        return {Component(name): of_time(Component(name)).substitute(solution) for name in names}
