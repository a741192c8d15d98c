"""An automaton in the explicit form that other tools read: first-order flows, and resets as assignments.

The state is every component below the highest derivative, and each variable that has no derivative.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from checker.analyses.automaton.build import Automaton, Edge, Location
from checker.analyses.automaton.modes import difference
from semantics.declarative.definition.state import State
from semantics.errors import Undecided
from semantics.model.values import SIGNS
from semantics.reals import ANY_SIGN, ZERO, Condition, Real, Region, Signs, Symbol, T, Undefined, symbol
from semantics.reals.solvers.conjunctions import linear_in
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component
from semantics.syntax.printer import show


@dataclass(frozen=True)
class ExplicitLocation:
    name: str
    rates: Mapping[Component, Real]
    invariant: tuple[Condition, ...]
    """Closed conditions, since a jump is taken on their border."""
    given: Mapping[Symbol, Real]
    """The components that follow from the rest of the state here."""


@dataclass(frozen=True)
class ExplicitEdge:
    source: str
    target: str
    guard: tuple[Condition, ...]
    assignments: Mapping[Component, Real]


def variable(component: Component) -> Real:
    return symbol(str(component))


def _after(component: Component) -> Real:
    return symbol(f"{component} at the jump")


class Explicit:
    """The explicit form of an automaton.

    Raises `Undecided` unless equations fix each flow, and the time and the outcome of each jump.
    """

    def __init__(self, automaton: Automaton) -> None:
        self.program = program = automaton.program
        if program.local_orders:
            raise Undecided("a guard makes local variables, so the set of variables is not fixed")
        self.state = [c for c in program.components if c.order < max(program.orders[c.name], 1)]
        self._known = frozenset([T, *(variable(c).as_symbol() for c in self.state)])
        self.locations = {location.name: self._location(location) for location in automaton.locations}
        self.edges = [self._edge(edge) for edge in automaton.edges]

    def _rate(self, x: Real, rates: Mapping[Component, Real]) -> Real:
        """The derivative of a term over the state, along these rates."""
        return sum((x.derivative(variable(c).as_symbol()) * rates[c] for c in self.state), x.derivative(T))

    def _location(self, location: Location) -> ExplicitLocation:
        equations = [x for x, signs in _conditions(location.flow, variable) if signs == ZERO]
        formal, ties = {c: variable(c.derivative) for c in self.state}, list[Real]()
        # An equation between state variables fixes a rate only once it is differentiated.
        for x in equations:
            if x.symbols and x.symbols <= self._known and len(ties) <= len(self.state) ** 2:
                ties.append(x)
                equations.append(self._rate(x, formal))
        plain = [variable(c) for c in self.state if not self.program.orders[c.name]]
        given = _solved(plain, ties)
        highest = [x for x in formal.values() if not x.symbols <= self._known]
        given |= _solved(highest, [x.substitute(given) for x in equations if x not in ties])
        rates = {c: x.substitute(given) for c, x in formal.items()}
        for c, rate in rates.items():
            if not rate.symbols <= self._known:
                raise Undecided(f"no explicit equation gives {c.derivative} in {location.name}")
            if any(_is_refuted(rate, c, stay) for stay in location.stays):
                raise Undecided(f"an equation for {c.derivative} in {location.name} has a factor that is 0")
        bounds = [(x.substitute(given), s | ZERO) for x, s in _conditions(location.invariant, variable)]
        if not all(x.symbols <= self._known for x, _ in bounds):
            raise Undecided(f"the invariant of {location.name} mentions a value that no equation gives")
        return ExplicitLocation(location.name, rates, _plain([*((x, ZERO) for x in ties), *bounds]), given)

    def _edge(self, edge: Edge) -> ExplicitEdge:
        source, target = self.locations[edge.source], self.locations[edge.target]
        name = f"the jump from {edge.source} to {edge.target}"
        equations = [c for c in edge.reset if c.operator == "="]
        # Where each equation has one variable on its left, those are the ones to change.
        lefts = [c.left.component for c in equations if isinstance(c.left, ast.Variable)]
        changed = (
            lefts if len(lefts) == len(equations) else sorted({c for e in equations for c in e.mentioned})
        )
        changed = [c for c in changed if not _is_given_alike(c, source, target)]
        differences = _conditions(equations, lambda c: _after(c) if c in changed else variable(c))
        solved = _solved(list(map(_after, changed)), [x.substitute(source.given) for x, _ in differences])
        kept = {_after(c).as_symbol(): variable(c) for c in self.program.components}
        at_jump = {c: _after(c).substitute(solved).substitute(kept) for c in self.program.components}
        moved = {variable(c).as_symbol(): at_jump[c] for c in self.state}
        outcome = {c: variable(c).substitute(target.given).substitute(moved) for c in self.state}
        # A target that holds `y` at 0 stops `y'` too, though no reset says so.
        pinned = _solved([variable(c) for c in self.state], [x for x, s in target.invariant if s == ZERO])
        for c in self.state:
            if not _gives(outcome[c], c, edge):
                outcome[c] = variable(c).substitute(pinned).substitute(moved)
            if not outcome[c].symbols <= self._known or not _gives(outcome[c], c, edge):
                raise Undecided(f"no explicit equation gives {c} after {name}")
        at_jump |= {c: x for c, x in outcome.items() if c not in changed}
        stated = _conditions(edge.guard, at_jump.__getitem__)
        guard = _plain((x.substitute(source.given), signs) for x, signs in stated)
        if not all(_holds(x, signs, state) for x, signs in guard for state in edge.crossings):
            raise Undecided(f"the guard of {name} reads a value that lasts only for that instant")
        unchanged = {c: variable(c).substitute(source.given) for c in self.state}
        assignments = {c: x for c, x in outcome.items() if x not in (variable(c), unchanged[c])}
        borders = [(x, signs) for x, signs in source.invariant if signs != ZERO and (x, ZERO) in guard]
        if not borders and (assignments or source.rates != target.rates):
            raise Undecided(f"no border of {edge.source} marks the time of {name}")
        # A closed invariant holds on its border just after a jump too: the flow tells arriving from leaving.
        arriving = ((-self._rate(x, source.rates), signs) for x, signs in borders)
        return ExplicitEdge(edge.source, edge.target, _plain([*guard, *arriving]), assignments)


def _is_given_alike(component: Component, source: ExplicitLocation, target: ExplicitLocation) -> bool:
    x = variable(component)
    return x != x.substitute(source.given) == x.substitute(target.given)


def _conditions(comparisons: Iterable[Comparison], now: Callable[[Component], Real]) -> list[Condition]:
    found = []
    for comparison in comparisons:
        if (x := difference(comparison, now, variable)) is None:
            raise Undecided(f"{show(comparison)} has a side that is ⊥")
        found.append((x, SIGNS[comparison.operator]))
    return found


def _solved(unknowns: Sequence[Real], equations: Iterable[Real]) -> dict[Symbol, Real]:
    """The unknowns that Gauss's elimination gives, from equations that are linear with known slopes."""
    symbols = [x.as_symbol() for x in unknowns]
    solved: dict[Symbol, Real] = {}
    pending = list(equations)
    for equation in pending * 2:
        x = equation.substitute(solved)
        lines = ((u, linear_in(x, u)) for u in symbols if u in x.symbols)
        usable = [(u, line) for u, line in lines if line and line[1].symbols.isdisjoint(symbols)]
        if usable:
            unknown, (constant, slope) = min(usable, key=lambda found: len(found[1][1].symbols))
            value = {unknown: -constant / slope}
            solved = {u: known.substitute(value) for u, known in solved.items()} | value
    return solved


def _plain(conditions: Iterable[Condition]) -> tuple[Condition, ...]:
    """The conditions in normal form, without repeats and without those that are plainly true."""
    kept = (
        x.normalized(s) for x, s in conditions if s != ANY_SIGN and (x.symbols or not Region().holds(x, s))
    )
    return tuple(dict.fromkeys(kept))


def _on_arrival(x: Real, state: State) -> Real | None:
    """The value of a term at the left limits of a state, or None if it has none there."""
    before = {variable(c).as_symbol(): around.left for c, around in state.components.items() if around.left}
    before[T] = state.time
    with suppress(Undefined):
        return x.substitute(before) if x.symbols <= before.keys() else None
    return None


def _holds(x: Real, signs: Signs, state: State) -> bool:
    value = _on_arrival(x, state)
    return value is not None and state.region.possible(value) <= signs


def _gives(value: Real, component: Component, edge: Edge) -> bool:
    """Whether the component went on from this value whenever the edge was taken."""
    for state in edge.crossings:
        arrived, right = _on_arrival(value, state), state[component].right
        if arrived is None or right is None or state.region.possible(arrived - right) != ZERO:
            return False
    return True


def _is_refuted(rate: Real, component: Component, stay: State) -> bool:
    """Whether a run has another rate. To solve `x*y' = 0` for `y'` is wrong where `x` stays at 0."""
    claimed, own = _on_arrival(rate, stay), stay[component].value
    return claimed is None or own is None or stay.region.possible(claimed - own.derivative(T)) != ZERO
