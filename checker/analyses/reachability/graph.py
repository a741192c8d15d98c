"""The tree of a program's steps, grown breadth first and folded into a graph by state inclusion.

The tree is exact: each path through it is a run. A leaf is folded onto the steps that start from states
which include its own, so the graph has every run, and perhaps paths that no run follows. A leaf whose
question the graph does not settle is unrolled by one more step.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count, islice
from math import inf
from typing import Any, Generic

from checker.analyses.limits import DEFAULT_PHASES, Limits
from checker.analyses.reachability.inclusion import States, covered, projected
from checker.analyses.reachability.steps import Label, Stepper, SymbolicState, Transition
from checker.analyses.reachability.widening import trends_of, widenings
from semantics.errors import Undecided
from semantics.model.values import constant
from semantics.reals import NONNEGATIVE, Real, Region
from semantics.reals.budget import at_most
from semantics.reals.numbers.algebraic import Root
from semantics.syntax import ast

_MAX_STEPS = 500
"""In the whole tree, unless the user has set the number of phases."""
_MAX_COVERS = 8
_MAX_PARTS = 8
_MAX_WIDENED_STEPS = 40
_MAX_FRUITLESS_WIDENINGS = 24
_MAX_PRODUCTS = 150_000
"""For one widening: a guess must not keep the search from a counterexample."""
_Cut = Callable[[Transition[Any]], list[Region]]


@dataclass(frozen=True, eq=False)
class _Source(Generic[Label]):
    """States from which all the steps are known."""

    state: SymbolicState
    steps: list[Transition[Label]]


class Graph(Generic[Label]):
    def __init__(self, stepper: Stepper[Label], limits: Limits, divides: bool = False) -> None:
        """If it `divides`, a leaf may be settled part by part. The parts are leaves, but not in the tree."""
        self.stepper, self.limits, self.divides = stepper, limits, divides
        options = limits.options(stepper.program)
        unstated = inf if limits.phases == -1 else DEFAULT_PHASES
        self.phases = unstated if options.phases is None else options.phases
        self.horizon = limits.horizon(stepper.program)
        self.roots: list[Transition[Label]] = []
        self.tree: list[Transition[Label]] = []
        self.open: list[Transition[Label]] = []
        """The leaves that are not settled."""
        self.limit = ""
        """The one that has kept them so."""
        self._sources: list[_Source[Label]] = []
        self._next_widening: dict[Transition[Label], int] = {}
        self._fruitless = 0

    def grow(self, settles: Callable[[Transition[Label]], bool]) -> Iterator[None]:
        """Yields after each level. `settles` must be true of a step with no target."""
        leaves = self.roots = self.stepper.steps(self.stepper.start, None)
        left: list[Transition[Label]] = []
        for depth in count(1):
            self.tree += leaves
            for leaf in leaves:
                self._fold(leaf, self._sources)
            leaves = [leaf for leaf in leaves if not settles(leaf)]
            leaves = [part for leaf in leaves for part in self._widened(leaf, depth, settles)]
            self.open = left + leaves
            yield
            followed = self._to_follow(leaves, depth)
            left += [leaf for leaf in leaves if leaf not in followed]
            if not followed:
                return
            leaves = [step for leaf in followed for step in self._unroll(leaf, self._sources)]

    def _to_follow(self, leaves: list[Transition[Label]], depth: int) -> list[Transition[Label]]:
        if 2 * (depth + 1) > self.phases:
            self.limit = f"within {self.phases} phases"
            return []
        if len(self.tree) >= _MAX_STEPS and self.limits.phases is None:
            self.limit = f"within {_MAX_STEPS} steps, over all branches"
            return []
        timely = [leaf for leaf in leaves if not self._is_late(leaf)]
        if len(timely) < len(leaves):
            self.limit = f"by t = {self.horizon}"
        if self.limits.first and len(timely) > 1:
            self.limit = "along the first branch"
            return timely[:1]
        return timely

    def _is_late(self, step: Transition[Label]) -> bool:
        if self.horizon is None:
            return False
        end = step.elapsed + (step.duration or 0)
        try:
            return step.region.possible(end - self.horizon) <= NONNEGATIVE
        except Undecided:
            return False

    def _unroll(self, step: Transition[Label], sources: list[_Source[Label]]) -> list[Transition[Label]]:
        assert step.target is not None
        step.successors = self.stepper.steps(step.target, step)
        sources.append(_Source(step.target, step.successors))
        self._next_widening |= dict.fromkeys(step.successors, self._next_widening.get(step, 0))
        return step.successors

    def _fold(self, step: Transition[Label], sources: Sequence[_Source[Label]]) -> bool:
        """Onto the latest sources that will do, which in a converging run are the narrowest."""
        if step.target is None:
            return True
        target, found = step.target, list[Transition[Label]]()
        earlier = {ancestor.target for ancestor in step.path()}
        alike = [source for source in reversed(sources) if source.state.has_rules_of(target)]
        alike.sort(key=lambda source: not source.state.widened and source.state not in earlier)
        kept: dict[Hashable, Real] = {parameter: Real.of_atom(parameter) for parameter in target.kept}

        def whole(states: States) -> States:
            return States(states.region, {**states.values, **kept}) if kept else states

        rest = whole(target.values)
        with suppress(Undecided):
            for _ in range(_MAX_COVERS):
                sample = rest.sample()
                source = next((s for s in alike if _meets(sample, whole(s.state.values), doubt=False)), None)
                if source is None:
                    break
                alike.remove(source)
                part = States(covered(rest, whole(source.state.values)), rest.values)
                ways = source.steps
                found += [w for w in ways if len(ways) == 1 or _meets(part, whole(w.start), doubt=True)]
                rest = States(rest.region.difference(part.region), rest.values)
                if rest.region.is_empty:
                    step.successors = found
                    return True
        return False

    def _unsettled(
        self, leaf: Transition[Label], settles: Callable[[Transition[Label]], bool], cuts: Sequence[_Cut]
    ) -> list[Transition[Label]]:
        """What widening leaves open of a leaf. It is cut up only if that settles a part."""
        if any(self._widen(leaf, period) and settles(leaf) for period in _periods(leaf)):
            return []
        for index, cut in enumerate(cuts if leaf.region.parameters and _periods(leaf) else (), 1):
            with suppress(Undecided):
                if 1 < len(regions := cut(leaf)) <= _MAX_PARTS:
                    parts = list(map(leaf.within, regions))
                    left = [rest for part in parts for rest in self._unsettled(part, settles, cuts[index:])]
                    if left != parts:
                        return left
        return [leaf]

    def _widened(
        self, leaf: Transition[Label], depth: int, settles: Callable[[Transition[Label]], bool]
    ) -> list[Transition[Label]]:
        """A branch is widened ever more rarely, and then from ever narrower states."""
        if depth < self._next_widening.get(leaf, 0) or not _periods(leaf):
            return [leaf]
        if leaf.duration and any(isinstance(atom, Root) for atom in leaf.duration.atoms):
            return [leaf]  # an event with no closed form cannot be found for a whole range
        left = self._unsettled(leaf, settles, (_by_trend, _by_steps_ahead) if self.divides else ())
        self._next_widening |= dict.fromkeys(left, depth + (depth + 1) // 2)
        return left

    def _widen(self, leaf: Transition[Label], period: int) -> bool:
        """Whether a wider set of states than the leaf's has a closed graph, which the leaf now enters."""
        assert leaf.target is not None
        initial, guesses = Region(), list[States]()
        with suppress(Undecided):
            initial = leaf.initial_part(leaf.region)
            guesses += widenings(_turns(leaf, period), self._landmarks(), initial)
        while guesses and self._fruitless < _MAX_FRUITLESS_WIDENINGS:
            try:
                with at_most(_MAX_PRODUCTS):
                    sources = self._closure(
                        leaf.target.widened_to(guesses.pop(0), initial.parameters), period
                    )
                    if sources and self._fold(leaf, sources[:1]):
                        self._sources += sources
                        return True
                self._fruitless += 1
            except Undecided:
                # That took long. Only the last guess, which has the fewest bounds, may be easier.
                self._fruitless += _MAX_FRUITLESS_WIDENINGS // 4
                guesses = guesses[-1:]
        return False

    def _landmarks(self) -> list[Real]:
        formulas = [*(module.formula for module in self.stepper.program.modules), *self.stepper.watched]
        sides = {
            side
            for formula in formulas
            for node in formula.walk()
            if isinstance(node, ast.Comparison)
            for side in (node.left, node.right)
        }
        constants = filter(None, map(constant, sides))
        return sorted(constants, key=str)

    def _closure(self, state: SymbolicState, period: int) -> list[_Source[Label]]:
        """The sources of a closed graph from these states, or none. May raise `Undecided`."""
        leaves = self.stepper.steps(state, None)
        sources, size = [_Source(state, leaves)], 0
        # Its runs may leave the cycle, and go round another.
        for _ in range(2 * period + 1):
            size += len(leaves)
            if doubt := next((leaf.obstacle for leaf in leaves if not leaf.stuck and leaf.obstacle), ""):
                raise Undecided(doubt)
            if size > _MAX_WIDENED_STEPS or any(leaf.stuck for leaf in leaves):
                break
            leaves = [leaf for leaf in leaves if not self._fold(leaf, sources)]
            if not leaves:
                return sources
            if any(len(leaf.region.parameters) - len(state.region.parameters) > period for leaf in leaves):
                break  # more choices than in one turn of the cycle, and each multiplies the cases
            leaves = [step for leaf in leaves for step in self._unroll(leaf, sources)]
        return []


def _meets(some: States, others: States, doubt: bool) -> bool:
    try:
        return not covered(some, others).is_empty
    except Undecided:
        return doubt


def _periods(leaf: Transition[Label]) -> list[int]:
    """The lengths of the shortest cycles that its path has just gone round twice."""
    kinds = [step.kind for step in leaf.path()[1:]]
    lengths = range(1, len(kinds) // 2 + 1)
    return list(islice((n for n in lengths if kinds[-n:] == kinds[-2 * n : -n]), 2))


def _turns(leaf: Transition[Label], period: int) -> list[States]:
    return [step.target.values for step in leaf.path()[-1 - 2 * period :: period] if step.target]


def _by_trend(leaf: Transition[Label]) -> list[Region]:
    """With a gain as a parameter, a value grows in some runs and dies away in others."""
    parts = [leaf.region]
    for _, before, last in trends_of(_turns(leaf, _periods(leaf)[0])).values():
        if len(parts) <= _MAX_PARTS:
            parts = [case for part in parts for case, _ in part.cases(partial(Region.sign, x=last - before))]
    return parts


def _by_steps_ahead(leaf: Transition[Label]) -> list[Region]:
    """Whether a run ever takes a step may change at an initial value that no finite depth brings to light."""
    parts = [leaf.region]
    for step in future(leaf) or ():
        if step.source.kept and len(parts) <= _MAX_PARTS:
            shadow = projected(step.region, step.source.kept)
            halves = (half for part in parts for half in (part.intersection(shadow), part.difference(shadow)))
            parts = [half for half in halves if not half.is_empty]
    return parts


def future(step: Transition[Label]) -> list[Transition[Label]] | None:
    """This step and all that may follow it; None unless the graph is closed from here."""
    found, pending = {step: None}, [step]
    for current in pending:
        if current.target is not None and current.successors is None:
            return None
        fresh = [successor for successor in current.successors or () if successor not in found]
        found |= dict.fromkeys(fresh)
        pending += fresh
    return list(found)
