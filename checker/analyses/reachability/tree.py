"""The tree of steps: grown level by level, folded by state inclusion, and widened where it does not fold.

The tree is exact: each path from its root is a run. A leaf is *folded* onto expanded nodes whose states
include those of its target. Each future of the leaf is then a future of those nodes, so it need not be
unrolled. Where states never repeat, the target is *widened* to a guessed superset, from which a second tree
is grown. If each leaf of that tree folds into it, it is *closed*, and the first leaf is folded onto its root.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from typing import Generic

from checker.analyses.reachability.inclusion import States, shares
from checker.analyses.reachability.states import SymbolicState
from checker.analyses.reachability.steps import Label, Stepper, Transition, TreeNode
from semantics.errors import Undecided
from semantics.reals import Real, Split

Fold = list[tuple[TreeNode[Label], States]]
"""Nodes that together include the target of a leaf, each with the part of the target that it takes."""


class Tree(ABC, Generic[Label]):
    """The algorithm. A subclass gives the strategy, in the abstract methods at the end."""

    def __init__(self, stepper: Stepper[Label]) -> None:
        self.stepper = stepper
        self.root = TreeNode[Label](stepper.start)
        self.nodes: list[TreeNode[Label]] = []
        """The expanded nodes of this tree and of the closed trees, oldest first."""
        self.failed_guesses = self.undecided_guesses = 0

    def grow(
        self, to_unroll: Callable[[], Sequence[Transition[Label]]], horizon: Real | None = None
    ) -> Iterator[Iterator[TreeNode[Label]]]:
        """The levels of the tree, whose nodes are expanded as they are read.

        After each level, `to_unroll` gives the leaves whose targets make the next. It ends with none.
        """
        return self._levels(self.root, self.nodes, to_unroll, horizon)

    def _levels(
        self,
        root: TreeNode[Label],
        nodes: list[TreeNode[Label]],
        to_unroll: Callable[[], Sequence[Transition[Label]]],
        horizon: Real | None,
    ) -> Iterator[Iterator[TreeNode[Label]]]:
        def expanded(node: TreeNode[Label]) -> TreeNode[Label]:
            self.expand(node, horizon)
            nodes.append(node)
            return node

        level = [root]
        while level:
            yield map(expanded, level)
            level = [TreeNode(leaf.target, leaf) for leaf in to_unroll() if leaf.target]

    def expand(self, node: TreeNode[Label], horizon: Real | None) -> None:
        self.stepper.expand(node, horizon)
        if node.parent:
            node.parent.successors = node.transitions

    def fold(self, leaf: Transition[Label], nodes: Sequence[TreeNode[Label]]) -> bool:
        """Whether the leaf needs no unrolling: it has no target, or is now folded onto some of `nodes`."""
        if (target := leaf.target) is None:
            return True
        for group in self.candidates(leaf, nodes):
            if fold := _fold_of(target, group):
                self.folded(leaf, fold)
                return True
        return False

    def widen(self, leaf: Transition[Label], period: int) -> bool:
        """Whether the leaf is now folded onto a closed tree. Its path ends in two turns of `period` steps."""
        assert leaf.target is not None
        guesses = list[SymbolicState]()
        with suppress(Split, Undecided):
            guesses += self.guesses(leaf, period)
        while guesses and self.may_guess():
            root = TreeNode[Label](guesses.pop(0))
            try:
                with self.budget_of_a_guess():
                    if (fold := _fold_of(leaf.target, [root])) and (closed := self._closure(root, period)):
                        self.folded(leaf, fold)
                        self.nodes += closed
                        return True
                self.failed_guesses += 1
            except Undecided:
                # That took long. Only the last guess, which has the fewest bounds, may be easier.
                self.undecided_guesses += 1
                guesses = guesses[-1:]
        return False

    def _closure(self, root: TreeNode[Label], period: int) -> list[TreeNode[Label]]:
        """The nodes of a closed tree from this root, or none if it is given up. May raise `Undecided`."""
        nodes: list[TreeNode[Label]] = []
        leaves: list[Transition[Label]] = []
        for level in self._levels(root, nodes, leaves.copy, None):
            leaves.clear()
            for node in level:
                if not self.admits(node, nodes):
                    return []
                leaves += node.transitions
            leaves[:] = [leaf for leaf in leaves if not self.fold(leaf, nodes)]
            if leaves and not self.may_close(leaves, nodes, period):
                return []
        return nodes

    @abstractmethod
    def candidates(
        self, leaf: Transition[Label], nodes: Sequence[TreeNode[Label]]
    ) -> Iterable[Sequence[TreeNode[Label]]]:
        """Which of these nodes the leaf may be folded onto, best first. Those of a group may share it."""

    @abstractmethod
    def folded(self, leaf: Transition[Label], fold: Fold[Label]) -> None:
        """Records what the command needs to know of a fold."""

    @abstractmethod
    def guesses(self, leaf: Transition[Label], period: int) -> Iterable[SymbolicState]:
        """Wider states to try in place of the leaf's target, tightest first."""

    @abstractmethod
    def may_guess(self) -> bool:
        """Whether the budget for all guesses allows one more."""

    @abstractmethod
    def budget_of_a_guess(self) -> AbstractContextManager[None]:
        """Bounds the work on one guess."""

    @abstractmethod
    def admits(self, node: TreeNode[Label], nodes: Sequence[TreeNode[Label]]) -> bool:
        """Whether a closed tree may have this node, the latest of its `nodes`. May raise `Undecided`."""

    @abstractmethod
    def may_close(
        self, leaves: Sequence[Transition[Label]], nodes: Sequence[TreeNode[Label]], period: int
    ) -> bool:
        """Whether a widened tree with these open leaves is worth another level."""


def turns(leaf: Transition[Label], period: int) -> list[SymbolicState]:
    """The states of a branch two turns of a cycle ago, one turn ago, and now."""
    return [step.target for step in leaf.path()[-1 - 2 * period :: period] if step.target]


def _fold_of(target: SymbolicState, nodes: Sequence[TreeNode[Label]]) -> Fold[Label]:
    """Empty unless it is proved that some of these nodes have the target's rules and all its states."""
    nodes = [node for node in nodes if node.state.has_rules_of(target)]
    with suppress(Split, Undecided):
        small, *large = (target.with_kept(state.values) for state in (target, *(n.state for n in nodes)))
        return [(nodes[index], part) for index, part in shares(small, large).items()]
    return []
