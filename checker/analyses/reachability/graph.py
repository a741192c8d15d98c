"""The strategy of `ltl` and `automaton`: one program's tree of steps, folded into a graph.

A leaf is folded onto any nodes that include it, and its successors are their transitions. So the graph has
every run of the simulator, and perhaps paths that no run follows. A leaf whose question the graph does not
settle is unrolled by one more step, even if it is folded.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from functools import cache, partial
from itertools import islice
from math import inf
from typing import Any, NamedTuple

from checker.analyses.coverage.gaps import Gap
from checker.analyses.limits import DEFAULT_PHASES, Limits
from checker.analyses.reachability.completeness import gaps
from checker.analyses.reachability.inclusion import States, may_meet, projected, remainder
from checker.analyses.reachability.sides import Side, without_assertions
from checker.analyses.reachability.states import SymbolicState
from checker.analyses.reachability.steps import Label, Observer, Stepper, Transition, TreeNode
from checker.analyses.reachability.tree import Fold, Tree, turns
from checker.analyses.reachability.widening import trends_of, widenings
from semantics.declarative.check.step import CheckedStep
from semantics.declarative.definition.readings import Reading
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.values import constant
from semantics.reals import NONNEGATIVE, TIME, Real, Region, Split
from semantics.reals.budget import at_most
from semantics.reals.numbers.algebraic import Root
from semantics.syntax import ast

_MAX_STEPS = 500
"""Transitions in the whole tree, unless the user has set the number of phases. A tree that branches grows
exponentially, so the limit on phases alone would not end the search. What is open then is undecided."""
_MAX_PERIODS = 2
"""Cycle lengths that are tried for one leaf. The second catches a value that swings to and fro, whose cycle
is twice that of the steps. With no guess that closes, the leaf is unrolled."""
_MAX_PARTS = 8
"""Parts into which one cut may divide a leaf. Each is widened by itself; with more, the cut is not made."""
_MAX_WIDENED_STEPS = 40
"""Transitions in the tree of one guess: room for a few turns of a short cycle that branches. A guess with
more is given up, which leaves the leaf open."""
_MAX_FRUITLESS_GUESSES = 24
"""Guesses that may fail in one search, so that a program with no invariant of the kind guessed does not pay
for one at every level. After that, leaves are only folded or unrolled."""
_COST_OF_AN_UNDECIDED_GUESS = 6
"""In failed guesses. It has often spent its whole budget, so four of them end the guessing."""
_MAX_PRODUCTS_FOR_A_GUESS = 150_000
"""A tenth of what the simulator may spend on one step: a guess must not keep the search from a
counterexample. One that needs more counts as undecided."""
_MAX_PRODUCTS_FOR_COVERAGE = 2_000_000
"""To rule out other solutions along one transition. `holds` cannot do without that, so it gets about as much
as the simulator has for the step. Beyond it there is a `doubt`."""
_Cut = Callable[[Transition[Any]], list[Region]]


class Graph(Tree[Label]):
    def __init__(
        self, program: Program, observer: Observer[Label], limits: Limits, divides: bool = False
    ) -> None:
        """If it `divides`, a leaf may be settled part by part. The parts are leaves, but not in `steps`."""
        side = Side(without_assertions(program), Reading.DYNAMIC)
        super().__init__(Stepper(program, [side], observer, shifts_time=True))
        self.program, self.limits, self.divides = program, limits, divides
        stated, unstated = limits.options(program).phases, inf if limits.phases == -1 else DEFAULT_PHASES
        self.phases = unstated if stated is None else stated
        self.horizon = limits.horizon(program)
        self.steps: list[Transition[Label]] = []
        """The transitions of the exact tree, level by level."""
        self.open: list[Transition[Label]] = []
        """The leaves that are not settled."""
        self.limit = ""
        """For a message: the limit that keeps them from being unrolled."""
        self._next_widening: dict[Transition[Label] | None, int] = {}
        """The depth before which a leaf, and all below it, is not widened again."""
        self._doubts: dict[CheckedStep | None, tuple[str, Gap | None]] = {}
        self._kind = cache(_kind)

    def search(self, settles: Callable[[Transition[Label]], bool]) -> Iterator[None]:
        """Grows the graph, and yields after each level.

        `settles` says whether the graph answers the question for a leaf. It must if there is no target.
        """
        followed: list[Transition[Label]] = []
        abandoned: list[Transition[Label]] = []
        for depth, level in enumerate(self.grow(followed.copy), 1):
            leaves = [leaf for node in level for leaf in node.transitions]
            self.steps += leaves
            for leaf in leaves:
                self._next_widening[leaf] = self._next_widening.get(leaf.parent, 0)
                self.fold(leaf, self.nodes)
            leaves = [leaf for leaf in leaves if not settles(leaf)]
            leaves = [part for leaf in leaves for part in self._widened(leaf, depth, settles)]
            self.open = abandoned + leaves
            yield
            followed[:] = self._within_limits(leaves, depth)
            abandoned += [leaf for leaf in leaves if leaf not in followed]

    def doubt(self, step: Transition[Label]) -> str:
        """Why the semantics may allow more than the simulator's steps here, or "" if it does not."""
        return self._doubted(step)[0]

    def gap(self, step: Transition[Label]) -> Gap | None:
        """Where another solution may leave this step, if that is the `doubt`."""
        return self._doubted(step)[1]

    def _doubted(self, step: Transition[Label]) -> tuple[str, Gap | None]:
        if step.checked not in self._doubts:
            self._doubts[step.checked] = _doubt(self.stepper.observer, step)
        return self._doubts[step.checked]

    def _within_limits(self, leaves: list[Transition[Label]], depth: int) -> list[Transition[Label]]:
        if 2 * (depth + 1) > self.phases:
            self.limit = f"within {self.phases} phases"
            return []
        if len(self.steps) >= _MAX_STEPS and self.limits.phases is None:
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

    def _widened(
        self, leaf: Transition[Label], depth: int, settles: Callable[[Transition[Label]], bool]
    ) -> list[Transition[Label]]:
        """The parts of a leaf that stay open. A branch is widened ever more rarely as it grows."""
        if depth < self._next_widening[leaf] or not self._periods(leaf):
            return [leaf]
        if leaf.duration and any(isinstance(atom, Root) for atom in leaf.duration.atoms):
            return [leaf]  # an event with no closed form cannot be found for a whole range
        left = self._unsettled(leaf, settles, (self._by_trend, _by_steps_ahead) if self.divides else ())
        self._next_widening |= dict.fromkeys(left, depth + (depth + 1) // 2)
        return left

    def _unsettled(
        self, leaf: Transition[Label], settles: Callable[[Transition[Label]], bool], cuts: Sequence[_Cut]
    ) -> list[Transition[Label]]:
        """The parts of a leaf that no widening settles. It is cut up only if that settles a part."""
        periods = self._periods(leaf)
        if any(self.widen(leaf, period) and settles(leaf) for period in periods):
            return []
        for index, cut in enumerate(cuts if leaf.region.parameters and periods else (), 1):
            with suppress(Undecided):
                if 1 < len(regions := cut(leaf)) <= _MAX_PARTS:
                    parts = list(map(leaf.within, regions))
                    left = [rest for part in parts for rest in self._unsettled(part, settles, cuts[index:])]
                    if left != parts:
                        return left
        return [leaf]

    def _periods(self, leaf: Transition[Label]) -> list[int]:
        """The lengths of the shortest cycles that the path to a leaf has just gone round twice."""
        kinds = [self._kind(step.checked) for step in leaf.path()[1:]]
        lengths = range(1, len(kinds) // 2 + 1)
        return list(islice((n for n in lengths if kinds[-n:] == kinds[-2 * n : -n]), _MAX_PERIODS))

    def _by_trend(self, leaf: Transition[Label]) -> list[Region]:
        """Cuts by whether each value rises or falls: with a gain as a parameter, runs differ in that."""
        parts = [leaf.region]
        for _, before, last in trends_of([s.values for s in turns(leaf, self._periods(leaf)[0])]).values():
            if len(parts) <= _MAX_PARTS:
                sign = partial(Region.sign, x=last - before)
                parts = [case for part in parts for case, _ in part.cases(sign)]
        return parts

    def expand(self, node: TreeNode[Label], horizon: Real | None) -> None:
        """The graph must have all the simulator's runs, so states with no transition get an obstacle."""
        super().expand(node, horizon)
        if not (rest := remainder(node.state.region, node.proposed)).is_empty:
            obstacle = "it is not known that the simulator left no case out"
            node.transitions.append(Transition(node, rest, obstacle=obstacle))

    def candidates(
        self, leaf: Transition[Label], nodes: Sequence[TreeNode[Label]]
    ) -> Iterator[list[TreeNode[Label]]]:
        """One group: ancestors and widened nodes first, and the latest first, which are the narrowest."""
        earlier = {step.target for step in leaf.path()}
        yield sorted(nodes, key=lambda node: node.state.widened or node.state in earlier)[::-1]

    def folded(self, leaf: Transition[Label], fold: Fold[Label]) -> None:
        assert leaf.target is not None
        leaf.successors = [
            step
            for node, part in fold
            for step in node.transitions
            if len(node.transitions) == 1 or may_meet(part, leaf.target.with_kept(step.start))
        ]

    def guesses(self, leaf: Transition[Label], period: int) -> Iterator[SymbolicState]:
        """They keep the parameters of the initial values, by which the answer is sorted, and no others."""
        formulas = [*(module.formula for module in self.program.modules), *self.stepper.observer.watched]
        comparisons = (n for formula in formulas for n in formula.walk() if isinstance(n, ast.Comparison))
        terms = {term for comparison in comparisons for term in (comparison.left, comparison.right)}
        landmarks = sorted(filter(None, map(constant, terms)), key=str)
        initial, history = leaf.initial_part(leaf.region), turns(leaf, period)
        for wider in widenings([state.values for state in history], landmarks, initial):
            yield history[-1].widened_to(wider, initial.parameters)

    def may_guess(self) -> bool:
        fruitless = self.failed_guesses + _COST_OF_AN_UNDECIDED_GUESS * self.undecided_guesses
        return fruitless < _MAX_FRUITLESS_GUESSES

    def budget_of_a_guess(self) -> AbstractContextManager[None]:
        return at_most(_MAX_PRODUCTS_FOR_A_GUESS)

    def admits(self, node: TreeNode[Label], nodes: Sequence[TreeNode[Label]]) -> bool:
        if reason := next((t.obstacle for t in node.transitions if t.obstacle and not t.stuck), ""):
            raise Undecided(reason)
        size = sum(len(other.transitions) for other in nodes)
        return size <= _MAX_WIDENED_STEPS and not any(t.stuck for t in node.transitions)

    def may_close(
        self, leaves: Sequence[Transition[Label]], nodes: Sequence[TreeNode[Label]], period: int
    ) -> bool:
        """Its runs may leave the cycle and go round another, but not choose more values than in one turn."""
        chosen = max(len(leaf.region.parameters) for leaf in leaves) - len(nodes[0].state.region.parameters)
        return len(leaves[0].path()) <= 2 * period and chosen <= period


def _kind(step: CheckedStep | None) -> Hashable:
    """What tells the steps of a cycle apart: the truths in the guards at the joint, and the adopted sets."""
    situations = [phase.situation for phase in step.phases] if step else []
    truths = []
    for situation in situations[:1]:
        guards = (f.guard for store in situation.stores for f in store if isinstance(f, ast.Implies))
        for comparison in {n for guard in guards for n in guard.walk() if isinstance(n, ast.Comparison)}:
            with suppress(Split, Undecided):
                truths.append((comparison, situation.state.is_true(comparison)))
    return frozenset(truths), tuple(situation.adopted for situation in situations)


def _by_steps_ahead(leaf: Transition[Label]) -> list[Region]:
    """Cuts at the initial values where a later step stops being reachable. No finite depth may show those."""
    parts = [leaf.region]
    for step in future(leaf) or ():
        if step.source.kept and len(parts) <= _MAX_PARTS:
            shadow = projected(step.region, step.source.kept)
            halves = (half for part in parts for half in (part.intersection(shadow), part.difference(shadow)))
            parts = [half for half in halves if not half.is_empty]
    return parts


def _doubt(observer: Observer[Label], step: Transition[Label]) -> tuple[str, Gap | None]:
    assert step.checked is not None
    within = f"from {step.when()} on"
    try:
        with at_most(_MAX_PRODUCTS_FOR_COVERAGE):
            region = projected(step.checked.region, step.source.region.parameters)
            gap = next((gap for gap, _ in gaps(observer, step.node, region, [step])), None)
    except Undecided as error:
        return f"other solutions are not ruled out {within}: {error.reason}", None
    if gap is None:
        return "", None
    if gap.time is not TIME:
        within = f"at {step.when(gap.time)}"
    return f"{within} another solution may {gap.escape}", gap


def future(step: Transition[Label]) -> list[Transition[Label]] | None:
    """This transition and all that may follow it; None unless the graph is closed from here."""
    found, pending = {step: None}, [step]
    for current in pending:
        if current.target is not None and current.successors is None:
            return None
        fresh = [successor for successor in current.successors or () if successor not in found]
        found |= dict.fromkeys(fresh)
        pending += fresh
    return list(found)


class Widening(NamedTuple):
    """Left limits, and perhaps the time, that were given ranges: the last parameters of the region."""

    states: States


def widenings_in(steps: Iterable[Transition[Any]]) -> tuple[Widening, ...]:
    """The widened states from which some of these transitions start."""
    return tuple(dict.fromkeys(Widening(step.source.values) for step in steps if step.source.widened))
