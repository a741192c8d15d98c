"""The strategy of `unique` and `equiv` for the tree of steps: from some steps to all time, by induction.

A branch is done when its states are among earlier ones of that branch, or in an inductive set: the root of a
closed tree, at each node of which the sides agree and no solution escapes.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from checker.analyses.coverage.checked_steps import jumps
from checker.analyses.equivalence.agreement import Agreement, disputed, why_incomplete
from checker.analyses.reachability.inclusion import States
from checker.analyses.reachability.states import SymbolicState
from checker.analyses.reachability.steps import Stepper, Transition, TreeNode
from checker.analyses.reachability.tree import Fold, Tree, turns
from checker.analyses.reachability.widening import widenings
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.reals import POSITIVE, Real, T
from semantics.reals.budget import Overdue, allowance, spent

_LONGEST_CYCLE = 4
"""In steps: the longest cycle that is widened, and the depth of an inductive set's tree. It admits a ball
that meets four walls in turn. A longer cycle must repeat its states, or the answer has a bound."""
_MAX_GUESSES = 12
"""In one walk: a few ranges for each of a few branches. After that, a branch must repeat its states,
or the answer has a bound."""
_MAX_NODES = 16
"""In the tree of one guess: the longest cycle with a few branches. A guess with more is given up."""
_PRODUCTS_FOR_GUESSES = 250_000
"""For all guesses together. That is under a quarter of a walk's default budget, so that most of it is left
for the bounded answer. A guess that is given up costs only the claim for all time."""
_MAX_PARAMETERS = 2
"""Of a guess, and one more if all is linear. Each multiplies the cases, so a guess with more is not tried."""


@dataclass(frozen=True)
class Recurrence:
    """Why a branch ends before `phase`: its states lie in `states`, which lead only to covered ones."""

    phase: int
    states: States
    """Left limits, under names such as `y'-`; and, if a program mentions it, a time with the same future."""
    earlier_phase: int | None
    """Where the branch had these states before. None if they are a wider set, which is inductive."""


class Induction(Tree[None]):
    """Its times are the runs' own, since witnesses are read off the tree. They end by `horizon`."""

    def __init__(self, proposer: Program, agreement: Agreement, horizon: Real | None) -> None:
        super().__init__(Stepper(proposer, agreement.sides, agreement))
        self.agreement, self.horizon = agreement, horizon
        self._onto: dict[Transition[None], TreeNode[None]] = {}
        self._guesses = self._spent = 0

    def recurrence(self, leaf: Transition[None]) -> Recurrence | None:
        """Why the branch of this leaf needs no further step, or None if no reason is found."""
        assert leaf.target is not None
        if not (self.fold(leaf, self.nodes) or any(self.widen(leaf, period) for period in _periods(leaf))):
            return None
        phase, onto = 2 * len(leaf.path()) + 1, self._onto[leaf]
        if onto.state.widened:
            return Recurrence(phase, onto.state.values, None)
        return Recurrence(phase, leaf.target.values, 2 * len(onto.path()) + 1)

    def candidates(
        self, leaf: Transition[None], nodes: Sequence[TreeNode[None]]
    ) -> Iterator[list[TreeNode[None]]]:
        """One at a time: the ancestors that it is sound to return to, nearest first; then inductive sets."""
        path = leaf.path()
        exact = path[0].node is self.root
        jumped, slow = [False] * len(leaf.steps), False
        for step in reversed(path):
            jumped = [before or jumps(own) for before, own in zip(jumped, step.steps, strict=True)]
            slow = slow or (len(jumped) > 1 and not all(jumped) and _takes_time(step))
            # Under a time limit the earlier node must have no less time left.
            start = step.source.pasts[0].end
            if exact and self.horizon and start and start.symbols:
                continue
            # The turns of a cycle may pile up before some time, and the induction says nothing beyond it. So
            # each side must jump in a turn, which keeps its solutions from passing that time; or the turns
            # must not shrink, as one step has a fixed duration or the very same state returns.
            if all(jumped) or slow or not leaf.region.parameters:
                yield [step.node]
        if exact:
            yield from ([node] for node in nodes if node.state.widened)

    def folded(self, leaf: Transition[None], fold: Fold[None]) -> None:
        ((self._onto[leaf], _),) = fold

    def guesses(self, leaf: Transition[None], period: int) -> list[SymbolicState]:
        """They keep all parameters. None is tried that has too many, or whose time may not be after 0."""
        history = turns(leaf, period)
        if not all(map(history[-1].has_rules_of, history)):
            return []
        most = _MAX_PARAMETERS + all(map(_is_linear, leaf.path()[-period:]))
        wider = map(history[-1].widened_to, widenings([state.values for state in history]))
        return [
            guess
            for guess in wider
            if len(guess.region.parameters) <= most
            and (not guess.clock.matters or guess.region.possible(guess.time) <= POSITIVE)
        ]

    def may_guess(self) -> bool:
        return self._guesses < _MAX_GUESSES and self._spent <= _PRODUCTS_FOR_GUESSES

    @contextmanager
    def budget_of_a_guess(self) -> Iterator[None]:
        """All that is left of the budget for guesses."""
        start = spent()
        with suppress(Overdue, Undecided), allowance(_PRODUCTS_FOR_GUESSES - self._spent):
            yield
        self._guesses += 1
        self._spent += spent() - start

    def admits(self, node: TreeNode[None], nodes: Sequence[TreeNode[None]]) -> bool:
        return not (why_incomplete(node) or disputed(node) or any(self.agreement.gaps(node)))

    def may_close(
        self, leaves: Sequence[Transition[None]], nodes: Sequence[TreeNode[None]], period: int
    ) -> bool:
        return len(leaves[0].path()) <= _LONGEST_CYCLE and len(nodes) + len(leaves) <= _MAX_NODES


def _periods(leaf: Transition[None]) -> Iterator[int]:
    """The lengths of the cycles for which it is time to widen this leaf."""
    path = leaf.path()
    for length in range(1, _LONGEST_CYCLE + 1):
        # As soon as a cycle of this length has turned twice, and once more when the start has worn off.
        if len(path) in (2 * length + 1, 3 * length + 4):
            shapes = list(map(_shape, path[-2 * length :]))
            if shapes[:length] == shapes[length:]:
                yield length


def _shape(transition: Transition[None]) -> list[Hashable]:
    """What tells the steps of a cycle apart: the active comparisons in each phase, on each side."""
    situations = (phase.situation for step in transition.steps for phase in step.phases)
    return [frozenset((m, f) for m in s.adopted for f in s.active(m)) for s in situations]


def _takes_time(transition: Transition[None]) -> bool:
    """Whether its duration is one number, so that cycles through it cannot pile up."""
    return transition.duration is not None and not transition.region.simplify(transition.duration).symbols


def _is_linear(transition: Transition[None]) -> bool:
    """Whether each function of its piece has a rational slope."""
    functions = (f for step in transition.steps for f in step.functions.values())
    return all(f.derivative(T).is_rational for f in functions)
