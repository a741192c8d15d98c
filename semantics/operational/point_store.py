"""The values that the active comparisons of a point phase determine, and the guards that those decide."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from semantics.errors import Undecided
from semantics.model.values import SIGNS, Evaluator, Value, compare, guard_value
from semantics.operational.instant import Instant
from semantics.operational.store import NO_REASON, Ask, Open, Store, Tell, Why, forked, held_by, up_to
from semantics.operational.unknowns import COMPONENTS, unknown, unknowns_in
from semantics.reals import ANY_SIGN, ZERO, Real, Region, Signs, T, Undefined
from semantics.reals.solvers.conjunctions import connected, linear_in, solve
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Term

Fact = tuple[Real, Signs, Why]
"""A real that must have one of some signs, and the reasons why."""


class PointStore:
    """The store of a point phase, with its linear equations solved. Values may mention other unknowns."""

    def __init__(self, instant: Instant, store: Store) -> None:
        self.instant, self.store = instant, store
        self.values: dict[Component, Value] = {}
        self.why: dict[Component, Why] = {}
        self.residue: list[Fact] = []
        """The conditions that the remaining unknowns have to satisfy."""
        self.conflicts: list[Why] = []
        self.held: set[Component] = set()
        self.open: list[Ask] = []
        """The asks whose guards need a value that is not known yet."""
        self.decided: list[tuple[Ask, bool]] = []
        self.bounds: Counter[Component] = Counter()
        """How plainly each component is given a range. One bound of its own outweighs two that it shares."""
        self.spares_ranges = False
        """Whether an equation is left unsolved, if it could be solved only for a value with a range."""
        self._dependent: set[Component] = set()
        self._truth: dict[Comparison, bool] = {}
        self._assumed: dict[Comparison, Why] = {}
        self._told = self._asked = 0

    def copy(self) -> PointStore:
        return forked(self)

    def within(self, region: Region) -> PointStore:
        """A copy, for a region with more parameters."""
        other = self.copy()
        other.instant = replace(self.instant, region=region)
        return other

    @cached_property
    def components(self) -> tuple[Component, ...]:
        """All components, lower orders first. Ask only once the store is closed, for that may make copies."""
        names = (*sorted(self.store.names), *self.store.born)
        every = (c for name in names for c in self.instant.program.components_of(name))
        return tuple(sorted(every, key=lambda c: c.order))

    def value(self, component: Component) -> Value:
        return self.values[component] if component in self.values else unknown(component)

    def is_known(self, component: Component) -> bool:
        return component in self.values and component not in self._dependent

    def _lookup(self, leaf: Term) -> Value:
        if isinstance(leaf, ast.Variable):
            return self.value(leaf.component)
        return self.instant.left[leaf.component] if isinstance(leaf, ast.LeftLimit) else self.instant.time

    def reasons(self, components: Iterable[Component]) -> Why:
        return NO_REASON.union(*[self.why.get(c, NO_REASON) for c in components])

    def assign(self, component: Component, value: Value, why: Why) -> None:
        """Gives a value to a component that has none yet, and substitutes it in all that mentions it."""
        self.values[component], self.why[component] = value, why
        symbol = unknown(component).as_symbol()
        stale = [fact for fact in self.residue if symbol in fact[0].symbols]
        self.residue = (
            [fact for fact in self.residue if symbol not in fact[0].symbols] if stale else self.residue
        )
        for other in sorted(c for c in self._dependent if symbol in self._real(c).symbols):
            self.why[other] |= why
            if (new := self._substituted(self._real(other), component)) is None:
                self.conflicts.append(self.why[other])
            self.values[other] = new
            if new is None or not unknowns_in(new):
                self._dependent.remove(other)
        if value is not None and unknowns_in(value):
            self._dependent.add(component)
        for x, signs, reasons in stale:
            self.impose(x, signs, reasons)

    def _real(self, component: Component) -> Real:
        value = self.values[component]
        assert value is not None
        return value

    def _substituted(self, x: Real, component: Component) -> Value:
        value = self.values[component]
        try:
            return value and x.substitute(
                {unknown(component).as_symbol(): value}, self.instant.region.weak_sign
            )
        except Undefined:
            return None

    def impose(self, x: Real, signs: Signs, why: Why) -> None:
        """Requires `x` to have one of the signs: tests that, solves it, or adds it to the residue."""
        while solved := [c for c in unknowns_in(x) if c in self.values]:
            why |= self.why[solved[0]]
            if (new := self._substituted(x, solved[0])) is None:
                self.conflicts.append(why)
                return
            x = new
        unknowns = unknowns_in(x)
        if not unknowns and T not in x.symbols:
            if not self.instant.holds(x, signs):
                self.conflicts.append(why)
            return
        # What is not solved for may become a parameter, and that should be what the program gives a range.
        unknowns.sort(key=lambda c: (c.name == "eps", self.bounds[c], -c.order))
        if self.spares_ranges:
            unknowns = [c for c in unknowns if self.bounds[c] <= self.bounds[unknowns[0]]]
        for component in unknowns if signs == ZERO else ():
            line = linear_in(x.numerator, unknown(component).as_symbol())
            if not line or unknowns_in(line[1]) or T in line[1].symbols:
                continue
            if not self.instant.region.holds(line[1], ZERO):
                self.assign(component, -line[0] / line[1], why)
                return
        self.residue.append((x, signs, why))

    def equate(self, component: Component, value: Value, why: Why) -> None:
        own = self.value(component)
        if own is None or value is None:
            self.conflicts.append(why | self.reasons([component]))
        elif component not in self.values:
            self.assign(component, value, why)
        elif own != value:
            self.impose(own - value, ZERO, why | self.why[component])

    def _evaluator(self) -> Evaluator:
        return Evaluator(self.instant.region, self._lookup)

    def _require(self, comparison: Comparison, truth: bool, why: Why) -> None:
        evaluator = self._evaluator()
        left, right = evaluator.value(comparison.left), evaluator.value(comparison.right)
        why |= self.reasons(comparison.mentioned)
        if left is None or right is None:
            if compare(comparison.operator, left, right, self.instant.region) == truth:
                return
            # Both sides may yet be ⊥, if the other is a variable that nothing else restricts.
            other = comparison.left if right is None else comparison.right
            if isinstance(other, ast.Variable) and not self.is_entangled(other.component):
                self.assign(other.component, None, why)
                self._require(comparison, truth, why)
            else:
                self.conflicts.append(why)
            return
        for x, signs in evaluator.conditions:
            self.impose(x, signs, why)
        signs = SIGNS[comparison.operator]
        self.impose(left - right, signs if truth else ANY_SIGN - signs, why)

    def _lacks_limit(self, comparison: Comparison) -> bool:
        return any(c not in self.instant.left for c in comparison.limited)

    def propagate(self) -> None:
        """Takes in the new active comparisons, and the continuity that they imply."""
        tells, self._told = self.store.tells[self._told :], len(self.store.tells)
        required = self.instant.program.hierarchy.required
        for each in (tell.comparison for tell in tells):
            if each.operator != "=":
                self.bounds.update(dict.fromkeys(each.mentioned, 3 if len(each.mentioned) == 1 else 1))
        # A conflict that blames a required module leaves fewer sets to try.
        for tell in sorted(tells, key=lambda tell: tell.module not in required):
            for component in held_by(tell.comparison):
                # A derivative that is ⊥ holds nothing.
                if component not in self.held and self.value(component.derivative) is not None:
                    self.held.add(component)
                    if component in self.instant.left:
                        self.equate(component, self.instant.left[component], tell.why | {component})
        # R6: a comparison with a left limit counts as true where there is none yet.
        waiting = [tell for tell in tells if not self._lacks_limit(tell.comparison)]
        while waiting:
            later: list[Tell] = []
            for tell in waiting:
                if sum(c not in self.values for c in tell.comparison.mentioned) > 1:
                    later.append(tell)
                else:
                    self._require(tell.comparison, True, tell.why)
            if len(later) == len(waiting):
                first = later.pop(0)
                self._require(first.comparison, True, first.why)
            waiting = later

    def _comparison(self, comparison: Comparison) -> bool:
        truths = self._truth if comparison.mentioned else self.instant.truths
        if (truth := truths.get(comparison)) is not None:
            return truth
        earlier = None if comparison.mentioned else self.instant.earlier.get(comparison)
        if earlier and (sign := self.instant.plain_sign(earlier)):
            truth = truths[comparison] = sign in SIGNS[comparison.operator]
            return truth
        if self._lacks_limit(comparison):
            return comparison.operator == "!="
        if not all(self.is_known(c) for c in comparison.mentioned):
            raise Open(comparison)
        value = self._evaluator().value
        left, right = value(comparison.left), value(comparison.right)
        if left is None or right is None:
            truth = compare(comparison.operator, left, right, self.instant.region)
        else:
            truth = self.instant.holds(left - right, SIGNS[comparison.operator])
        truths[comparison] = truth
        return truth

    def truth(self, guard: ast.Formula) -> bool:
        """The truth value of a guard. Raises `Open` if that needs a value that is not known."""
        return guard_value(guard, self._comparison)

    def assume(self, comparison: Comparison, truth: bool, why: Why) -> None:
        self._truth[comparison], self._assumed[comparison] = truth, why
        self._require(comparison, truth, why)

    def close(self) -> None:
        """Adds the consequents of true guards until nothing changes, or there is a conflict."""
        while True:
            self.propagate()
            if self.conflicts:
                return
            asks, self.open = self.open + self.store.asks[self._asked :], []
            self._asked = len(self.store.asks)
            for ask in asks:
                try:
                    self.decided.append((ask, truth := self.truth(ask.guard)))
                except Open:
                    self.open.append(ask)
                    continue
                if truth:
                    assumed = (
                        [
                            self._assumed[n]
                            for n in ask.guard.walk()
                            if isinstance(n, Comparison) and n in self._assumed
                        ]
                        if self._assumed
                        else []
                    )
                    self.store.fire(ask, self.reasons(ask.guard.mentioned).union(*assumed))
            if (self._told, self._asked) == (len(self.store.tells), len(self.store.asks)):
                self._check_defined()
                self.check_residue()
                return

    def _check_defined(self) -> None:
        """R7: no active comparison mentions a variable that has a derivative and is ⊥."""
        components_of = self.instant.program.components_of
        for c in [c for c, x in self.values.items() if x is None and not c.order]:
            if len(components_of(c.name)) > 1:
                self.conflicts += [
                    tell.why | self.why[c]
                    for tell in self.store.tells
                    if c in up_to(tell.comparison.mentioned) and not self._lacks_limit(tell.comparison)
                ]

    def keep_only_ranges(self, stated: Iterable[Tell]) -> None:
        """Forgets each inequality and each domain in the residue, but for the inequalities in `stated`."""
        self.residue = [fact for fact in self.residue if fact[1] == ZERO]
        for tell in stated:
            if tell.comparison.operator != "=" and not self._lacks_limit(tell.comparison):
                self._require(tell.comparison, True, tell.why)

    def check_residue(self) -> None:
        for group in connected(self.residue, lambda fact: unknowns_in(fact[0])):
            if solve(self.instant.region, [fact[:2] for fact in group]) is None:
                self.conflicts.append(NO_REASON.union(*(fact[2] for fact in group)))

    def is_entangled(self, component: Component) -> bool:
        """Whether some constraint restricts a component that has no known value."""
        symbol = unknown(component).as_symbol()
        others = [*(fact[0] for fact in self.residue), *map(self._real, self._dependent)]
        return component in self.values or any(symbol in x.symbols for x in others)

    def is_asked_for(self, component: Component) -> bool:
        """Whether an active comparison mentions the component, and no derivative of another variable."""
        return any(
            component in (mentioned := tell.comparison.mentioned)
            and not any(c.order and c.name != component.name for c in mentioned)
            for tell in self.store.tells
        )

    def preferring(self, component: Component, value: Value) -> PointStore:
        """The store with this value for the component, if it has none and the constraints allow it; else the
        store as it is. May change `self`.
        """
        if value is None or self.is_known(component):
            return self
        if not self.is_entangled(component):
            self.assign(component, value, NO_REASON)
            return self
        trial = self.copy()
        trial.equate(component, value, NO_REASON)
        trial.check_residue()
        return self if trial.conflicts else trial

    def settle(self) -> None:
        """Gives the unknowns that are left some values that satisfy the residue."""
        solution = solve(self.instant.region, [fact[:2] for fact in self.residue])
        if solution is None:
            raise Undecided("the values at a point could not be completed")
        self.residue = []
        for symbol, value in solution.items():
            self.assign(COMPONENTS[symbol], value, NO_REASON)
        while self._dependent:
            self.assign(unknowns_in(self._real(min(self._dependent)))[0], Real.of(0), NO_REASON)

    def jumps(self, component: Component) -> bool:
        """Whether a component is known not to be left continuous. What is new counts as continuous."""
        left = self.instant.left
        return (
            component in left
            and self.is_known(component)
            and not self.instant.same(self.values[component], left[component])
        )
