"""The functions that the active comparisons of an interval determine, and the guards that those decide."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from textwrap import shorten

from semantics.errors import Undecided
from semantics.model.values import SIGNS, Value, compare, guard_value
from semantics.operational.configuration import Memory
from semantics.operational.dae import Dae, Rule
from semantics.operational.instant import Instant
from semantics.operational.piecewise import BranchEvaluator, leading_sign
from semantics.operational.roots import Unsolved, roots
from semantics.operational.store import (
    NO_REASON,
    Ask,
    Open,
    Store,
    Tell,
    Why,
    forked,
    held_by,
    is_plain,
    names_in,
)
from semantics.operational.unknowns import put_in, unknown, unknowns_in
from semantics.reals import TIME, ZERO, Condition, Real, T, Undefined
from semantics.reals.solvers.conjunctions import connected
from semantics.reals.solvers.odes import NoClosedForm, Singular, solve_odes
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula, Term
from semantics.syntax.printer import show


class NeedsStart(Exception):
    """An initial value is needed that the point phase left open."""

    def __init__(self, component: Component) -> None:
        self.component = component


class NeedsLeap(Exception):
    """A component has to jump, and no equation says to where."""


@dataclass(frozen=True)
class IntervalStart:
    """What an interval starts from."""

    instant: Instant
    values: Mapping[Component, Real]
    memory: Memory
    released: frozenset[Component] = frozenset()
    """The components that have to jump just after the point."""
    firm: frozenset[Component] = frozenset()
    """The components that must not jump just after the point, even if the interval does not hold them."""
    restricted: frozenset[Component] = frozenset()
    """The components that the point phase constrains, but gives no value."""
    given: Mapping[str, Real] = field(default_factory=dict)
    """Functions that are settled beforehand, so that the constraints only judge them."""


class IntervalStore:
    """The store of an interval phase, with its equations solved for functions of time."""

    def __init__(self, start: IntervalStart, constraints: Store) -> None:
        self.start, self.instant, self.constraints = start, start.instant, constraints
        self.functions: dict[Component, Real] = {}
        self.why: dict[str, Why] = {}
        """For each variable that has a function, the reasons that the function rests on."""
        self.waiting: list[Tell] = []
        """The comparisons that mention a variable with no function."""
        self.open: list[Ask] = []
        self.assumed: list[tuple[Ask, bool, Why]] = []
        """The asks whose guards have a guessed truth value, which is tested once their functions are known.
        """
        self.conflicts: list[Why] = []
        self.doubts: dict[str, Undecided] = {}
        """For each variable whose equations have no closed form, the error. A conflict may make that moot."""
        self.ruled: set[str] = set()
        """The variables that follow from others which have no function."""
        self.chosen: set[str] = set()
        """The variables whose function is one choice among many."""
        self.idle: set[str] = set()
        """The chosen variables that no comparison or guard needed."""
        self.domain: list[Condition] = []
        """What the terms that were evaluated need in order to stay real, or to stay ⊥."""
        self._unwatched: set[Term] = set()
        """Terms that are real only for some values of their unknowns, as `x/x` is though its form is 1."""
        self.held: dict[Component, Why] = dict.fromkeys(sorted(start.firm), NO_REASON)
        self._unchecked = set(start.firm)
        self.differences: dict[Comparison, Real] = {}
        """The results of `difference` that are defined at all times, and so can outlast this interval."""
        self._partial: dict[Comparison, Real | bool] = {}
        self._truth: dict[Comparison, bool] = {}
        self._told = self._asked = 0
        for name, function in start.given.items():
            self.define(name, function, NO_REASON)

    def copy(self) -> IntervalStore:
        return forked(self)

    def within(self, instant: Instant) -> IntervalStore:
        """A copy for another case of the parameters, in which a term may come out otherwise."""
        other = self.copy()
        if instant.region is not self.instant.region:
            other.instant, other.differences, other._partial, other._truth = instant, {}, {}, {}
        return other

    def function(self, component: Component) -> Real:
        if component not in self.functions:
            self.functions[component] = self.function(component.primitive).derivative(T)
        return self.functions[component]

    def define(self, name: str, function: Real, why: Why) -> None:
        self.functions[Component(name)], self.why[name] = function, why

    def missing(self, formula: Formula) -> list[str]:
        """The variables of a formula that have no function yet."""
        return sorted(name for name in names_in(formula) if name not in self.why)

    def reasons(self, formula: Formula) -> Why:
        return NO_REASON.union(*[self.why.get(name, NO_REASON) for name in names_in(formula)])

    def _lookup(self, leaf: Term) -> Value:
        if not isinstance(leaf, ast.Variable | ast.LeftLimit):
            return TIME
        return self.function(leaf.component) if leaf.component.name in self.why else unknown(leaf.component)

    def _leading_sign(self, x: Real) -> int:
        """The sign just after the start of a term in held components, if their values there show it."""
        if not self.held.keys() >= set(unknowns_in(x)):
            return 0
        starts = {c: value for c, value in self.start.values.items() if c in self.held}
        evaluator = BranchEvaluator(self.instant, self._lookup, [])
        equations = (
            left - right
            for tell in self.waiting
            if tell.comparison.operator == "="
            and (left := evaluator.value(tell.comparison.left))
            and (right := evaluator.value(tell.comparison.right))
        )
        return leading_sign(x, self.instant, starts, equations)

    def _side(self, term: Term) -> Value:
        """One side of a comparison as a function, or None if it is ⊥ just after the start."""
        evaluator = BranchEvaluator(self.instant, self._lookup, self.domain, self._leading_sign)
        value = evaluator.value(term)
        for x, signs in evaluator.conditions:
            if unknowns_in(x):
                self._unwatched.add(term)
                continue
            self.domain.append((x, signs))
            if not self.instant.holds_after(x, signs):
                return None
        return value

    def difference(self, comparison: Comparison) -> Real | bool:
        """The left side less the right; or, if one is ⊥, the truth of the comparison."""
        if (known := self.differences.get(comparison) or self._partial.get(comparison)) is not None:
            return known
        memory = self.start.memory
        if (earlier := memory.differences.get(comparison)) and all(
            name in self.why and self.functions[Component(name)] is memory.functions[Component(name)]
            for name in names_in(comparison)
        ):
            self.differences[comparison] = earlier
            return earlier
        conditions = len(self.domain)
        left, right = self._side(comparison.left), self._side(comparison.right)
        if left is None or right is None:
            truth = self._partial[comparison] = compare(comparison.operator, left, right, self.instant.region)
            return truth
        if self.missing(comparison):
            return left - right
        found = self.instant.trimmed(left - right)
        if len(self.domain) > conditions:
            self._partial[comparison] = found
        else:
            self.differences[comparison] = found
        return found

    def _comparison(self, comparison: Comparison) -> bool:
        if (truth := self._truth.get(comparison)) is None:
            if self.missing(comparison):
                raise Open(comparison)
            x = self.difference(comparison)
            truth = x if isinstance(x, bool) else self.instant.holds_after(x, SIGNS[comparison.operator])
            self._truth[comparison] = truth
        return truth

    def truth(self, guard: Formula) -> bool:
        """The truth value of a guard just after the start. Raises `Open` if a function is missing."""
        return guard_value(guard, self._comparison)

    def close(self) -> None:
        """Solves, and adds the consequents of true guards, until nothing changes or there is a conflict."""
        while True:
            for tell in self.constraints.tells[self._told :]:
                self.waiting.append(tell)
                for component in held_by(tell.comparison):
                    if component not in self.held:
                        self.held[component] = tell.why
                        self._unchecked.add(component)
            self._told = len(self.constraints.tells)
            while not self.conflicts and (self._solve(alone=True) or self._solve(alone=False)):
                pass
            self._check()
            if self.conflicts:
                return
            asks, self.open = self.open + self.constraints.asks[self._asked :], []
            self._asked = len(self.constraints.asks)
            for ask in asks:
                try:
                    if self.truth(ask.guard):
                        self.constraints.fire(ask, self.reasons(ask.guard))
                except Open:
                    self.open.append(ask)
            if (self._told, self._asked) == (len(self.constraints.tells), len(self.constraints.asks)):
                return

    def _check(self) -> None:
        """Records a conflict for each tell or guess that the known functions refute, and for each held
        component that does not start where the point left it.
        """
        tells, self.waiting = self.waiting, []
        for tell in tells:
            if self.missing(tell.comparison):
                self.waiting.append(tell)
            elif not self._comparison(tell.comparison):
                self.conflicts.append(tell.why | self.reasons(tell.comparison))
        assumed, self.assumed = self.assumed, []
        for ask, truth, why in assumed:
            try:
                if self.truth(ask.guard) != truth:
                    self.conflicts.append(why | self.reasons(ask.guard))
            except Open:
                self.assumed.append((ask, truth, why))
        for component in sorted(c for c in self._unchecked if c.name in self.why):
            self._unchecked.remove(component)
            if component in self.start.values and not self.is_continuous(component):
                self.conflicts.append(self.held[component] | self.why[component.name] | {component})

    def start_of(self, component: Component) -> Value:
        return self.instant.right_limit(self.function(component))

    def is_continuous(self, component: Component) -> bool:
        return self.instant.same(self.start_of(component), self.start.values.get(component))

    def _solve(self, alone: bool) -> bool:
        """Solves waiting equations, and returns whether that gave some variable a function.

        With `alone`, only equations in one variable: once those are solved, more of the others are linear.
        """
        equations = [
            (tell, missing)
            for tell in self.waiting
            if tell.comparison.operator == "=" and (missing := self.missing(tell.comparison))
            if not alone or len(missing) == 1
        ]
        before, done = len(self.why), set()
        self.ruled = set()
        for group in connected(equations, lambda equation: equation[1]):
            tells = [tell for tell, _ in group]
            if self._solve_group(tells):
                done.update(tells)
        self.waiting = [tell for tell in self.waiting if tell not in done]
        return len(self.why) > before

    def _solve_group(self, tells: list[Tell]) -> bool:
        """Solves connected equations. Returns whether they then hold for certain, and need no test."""
        equations, plain = [], True
        for tell in tells:
            x, why = self.difference(tell.comparison), tell.why | self.reasons(tell.comparison)
            if not isinstance(x, bool):
                equations.append((x, why))
                plain = plain and x.den is None and x.atoms <= x.symbols and is_plain(tell.comparison)
                plain = plain and self._unwatched.isdisjoint(tell.comparison.children())
            elif not x:
                self.conflicts.append(why)
        dae = Dae(self.instant, equations)
        self.conflicts += dae.conflicts
        if dae.conflicts:
            return False
        self.ruled |= dae.rules.keys()
        names = {c.name for x, _ in equations for c in unknowns_in(x)}
        try:
            for rules in dae.blocks():
                self._solve_block(rules)
            for x, why in dae.unsolved[:1] if names.isdisjoint(self.why) else ():
                self._solve_by_roots(x, why)
        except (NoClosedForm, Unsolved) as error:
            text = shorten(" & ".join(show(tell.comparison) for tell in tells), 240, placeholder=" ...")
            doubt = type(error)(f"no closed form for {text}: {error.reason}")
            self.doubts |= dict.fromkeys(sorted(names), doubt)
        return plain and not dae.unsolved and names <= self.why.keys()

    def _known(self, x: Real) -> Real:
        known = {unknown(c).as_symbol(): self.function(c) for c in unknowns_in(x) if c.name in self.why}
        return x.substitute(known, self.instant.region.weak_sign)

    def _initial(self, component: Component) -> Real:
        if component in self.start.released:
            raise NeedsLeap
        if component not in self.start.values:
            raise NeedsStart(component)
        return self.start.values[component]

    def _solve_block(self, rules: list[Rule]) -> None:
        """Gives functions to the variables of one block of a `Dae`, if all its inputs have theirs."""
        names = {rule.component.name for rule in rules}
        inputs = {c.name for rule in rules for c in unknowns_in(rule.value)} - names
        if not inputs <= self.why.keys():
            return
        slopes: dict[Component, Real] = {}
        for (name, order), value, _ in rules:
            slopes |= {Component(name, k): unknown(Component(name, k + 1)) for k in range(order - 1)}
            slopes |= {Component(name, order - 1): self._known(value)} if order else {}
        why = NO_REASON.union(*(rule.why for rule in rules), *(self.why[name] for name in inputs), slopes)
        if not slopes:
            self.define(rules[0].component.name, self._known(rules[0].value), why)
            return
        starts = {c: self._initial(c) for c in slopes}
        solution = self._as_before(slopes, starts)
        if solution is None:
            solution = self._solved(slopes, starts)
        self.functions |= solution
        # A solution is good only while its equations are analytic: a tank that drains does not fill again.
        conditions = [condition for slope in slopes.values() for condition in slope.analytic_where()]
        self.domain += [(put_in(x, solution), signs) for x, signs in conditions]
        self.why |= dict.fromkeys(sorted(c.name for c in solution), why)
        self._unchecked -= solution.keys()
        self.held = (
            {**dict.fromkeys(sorted(solution), why), **self.held}
            if solution.keys() - self.held.keys()
            else self.held
        )
        for rule in rules:
            if not rule.component.order:
                self.define(rule.component.name, self._known(rule.value), why)

    def _solved(self, slopes: dict[Component, Real], starts: dict[Component, Real]) -> dict[Component, Real]:
        """The solution of the ODEs `c' = slopes[c]` from the values `starts`. May raise `NoClosedForm`."""
        symbols = {c: unknown(c).as_symbol() for c in slopes}
        try:
            problem = {symbols[c]: (slopes[c], starts[c]) for c in slopes}
            found = solve_odes(problem, self.instant.time, self.instant.region)
        except Singular as singular:
            # It may rest there, though that need not be the only solution.
            with suppress(Undefined):
                if all(self.instant.holds_after(put_in(x, starts), ZERO) for x in slopes.values()):
                    self.chosen.update(c.name for c in slopes)
                    return starts
            raise singular from None
        return {c: found[symbols[c]] for c in slopes}

    def _as_before(
        self, slopes: Mapping[Component, Real], starts: Mapping[Component, Real]
    ) -> dict[Component, Real] | None:
        """The functions of the last interval, if they solve these ODEs from these values too; else None."""
        earlier, left = self.start.memory.functions, self.instant.left
        if not all(c.derivative in earlier and starts[c] == left.get(c) for c in slopes):
            return None
        values = {unknown(c).as_symbol(): earlier[c] for c in slopes}
        if all(
            x.den is None and x.atoms <= x.symbols and x.substitute(values) == earlier[c.derivative]
            for c, x in slopes.items()
        ):
            return {c: earlier[c] for c in slopes}
        return None

    def _solve_by_roots(self, x: Real, why: Why) -> None:
        """Solves `x = 0` for its one component. Of several roots, that one fits which starts at its value."""
        component, *others = unknowns_in(x)
        if any(c.name != component.name for c in others):
            return
        if others or (found := roots(x, component, self.instant)) is None:
            raise Unsolved(f"it cannot be solved for {[component, *others][-1]}")
        if not found:
            self.conflicts.append(why)
            return
        if len(found) > 1:
            start = self._initial(component)
            found = [root for root in found if self.instant.same(self.instant.right_limit(root), start)]
        if len(found) != 1:
            raise Unsolved(f"{component} may follow either of two roots")
        self._solve_block([Rule(component, found[0], why | {component})])

    def all_functions(self) -> dict[Component, Real]:
        components_of = self.instant.program.components_of
        return {c: self.function(c) for name in sorted(self.why) for c in components_of(name)}
