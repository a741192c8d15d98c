"""From some steps to all time: states that are among earlier ones, or in a set that steps never leave."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from checker.analyses.coverage.gaps import jumps, state_after
from checker.analyses.equivalence.agreement import Edge, Node, Tree
from checker.analyses.reachability.clock import Clock
from checker.analyses.reachability.inclusion import States, included
from checker.analyses.reachability.widening import widenings
from semantics.declarative.check.step import Past
from semantics.errors import Undecided
from semantics.model.values import Value
from semantics.operational.state import Memory
from semantics.reals import Real, Split, T
from semantics.reals.budget import Overdue, allowance, spent
from semantics.syntax.ast import Component

_LONGEST_CYCLE = 4
_MAX_ATTEMPTS = 12
_MAX_NODES = 16
_PRODUCTS_FOR_GUESSES = 250_000
"""For all guesses together. A guess that is given up costs only the claim for all time."""
_MAX_PARAMETERS = 2
_TIME = "time"


@dataclass(frozen=True)
class Recurrence:
    """Why a branch needs no further look: its states are in `states`, and those lead only to covered ones."""

    phase: int
    states: States
    """Left limits, under names such as `y'-`; and, if a program mentions it, a time with the same future."""
    earlier_phase: int | None
    """Where the branch had these states before. None if they are a wider set, which is inductive."""


class Induction:
    def __init__(self, tree: Tree, horizon: Real | None) -> None:
        self.tree, self.horizon = tree, horizon
        modules = tuple(module for side in tree.sides for module in side.program.modules)
        self.clock = Clock(replace(tree.sides[0].program, modules=modules))
        self._states: dict[Node, States | None] = {}
        self._inductive: list[Node] = []
        self._attempts = self._spent = 0

    def states(self, node: Node) -> States | None:
        """None at time 0, which is like no other, and where the limits depend on a case."""
        if node not in self._states:
            values: dict[Hashable, Value] = {}
            try:
                if self.clock.matters and (time := node.pasts[0].end):
                    values[_TIME] = self.clock.earliest(time, node.region)
                for side, past in zip(self.tree.sides, node.pasts, strict=True):
                    state = state_after(side.rules, past, node.region)
                    values |= {f"{side.alias(c)}-": around.left for c, around in state.components.items()}
                self._states[node] = None if node.pasts[0].first else States(node.region, values)
            except (Split, Undecided):
                self._states[node] = None
        return self._states[node]

    def closes(self, node: Node) -> Recurrence | None:
        if (states := self.states(node)) is None:
            return None
        phase = 2 * node.depth + 1
        if earlier := self._recurs(node, self.horizon is not None):
            return Recurrence(phase, states, 2 * earlier.depth + 1)
        for wider in self._wider(node, states):
            if (found := self.states(wider)) and included(states, found):
                if wider not in self._inductive:
                    start = spent()
                    with suppress(Overdue), allowance(_PRODUCTS_FOR_GUESSES - self._spent):
                        self._inductive += [wider] if self._is_inductive(wider) else []
                    self._spent += spent() - start
                if wider in self._inductive:
                    return Recurrence(phase, found, None)
        return None

    def _recurs(self, node: Node, limited: bool) -> Node | None:
        """An earlier node of the branch that has all these states."""
        states, jumped, slow = self.states(node), [False] * len(node.pasts), False
        for edge in reversed(node.path()) if states else ():
            jumped = [before or jumps(step) for before, step in zip(jumped, edge.steps, strict=True)]
            slow = slow or (len(jumped) > 1 and not all(jumped) and _takes_time(edge))
            earlier, start = self.states(edge.source), edge.source.pasts[0].end
            # Under a time limit the earlier node must have no less time left.
            if not (states and earlier and start and _alike(node, edge.source)) or (
                limited and start.symbols
            ):
                continue
            # Cycles may pile up before some time. No solution passes it, provided that each has a jump.
            if (all(jumped) or slow or not node.region.parameters) and included(states, earlier):
                return edge.source
        return None

    def _wider(self, node: Node, states: States) -> Iterator[Node]:
        yield from (other for other in list(self._inductive) if _alike(node, other))
        path = node.path()
        for length in range(1, _LONGEST_CYCLE + 1):
            # As soon as a cycle of this length has turned twice, and once more when the start has worn off.
            if node.depth not in (2 * length + 1, 3 * length + 4):
                continue
            cycles = path[-2 * length : -length], path[-length:]
            if list(map(_shape, cycles[0])) != list(map(_shape, cycles[1])):
                continue
            # Each further parameter multiplies the cases, unless all is linear.
            most = _MAX_PARAMETERS + all(map(_is_linear, cycles[1]))
            turns = [cycle[0].source for cycle in cycles]
            history = [found for turn in turns if _alike(node, turn) and (found := self.states(turn))]
            try:
                guesses = list(widenings([*history, states])) if len(history) == 2 else []
            except Undecided:
                continue
            guesses = [guess for guess in guesses if len(guess.region.parameters) <= most]
            for guess in guesses:
                if self._attempts >= _MAX_ATTEMPTS or self._spent > _PRODUCTS_FOR_GUESSES:
                    return
                self._attempts += 1
                if wider := self._node_of(guess, node):
                    yield wider

    def _node_of(self, states: States, like: Node) -> Node | None:
        """Programs that do not mention the time are the same at all times after 0."""
        time = states.values.get(_TIME) or Real.of(1)
        if not states.region.possible(time) <= {1}:
            return None
        pasts: list[Past] = []
        lefts: dict[Component, Value] = {}
        for side, past in zip(self.tree.sides, like.pasts, strict=True):
            limits = {c: states.values[f"{side.alias(c)}-"] for c in side.program.components}
            pasts.append(Past(past.promised, {c: x for c, x in limits.items() if x}, time, first=False))
            lefts |= {side.alias(c): x for c, x in limits.items()}
        left = {c: lefts.get(c) for c in like.state.left}
        state = replace(like.state, region=states.region, time=time, left=left, memory=Memory())
        return Node(states.region, state, tuple(pasts))

    def _is_inductive(self, root: Node) -> bool:
        pending = [root]
        try:
            for _ in range(_MAX_NODES):
                node = pending.pop(0)
                if node.depth > _LONGEST_CYCLE:
                    return False
                edges, doubt = self.tree.edges(node, None)
                if doubt or not all(edge.agreed for edge in edges):
                    return False
                targets = filter(None, map(Edge.target, edges))
                pending += [target for target in targets if not self._recurs(target, False)]
                if next(self.tree.gaps(node, edges), None):
                    return False
                if not pending:
                    return True
        except Undecided:
            return False
        return False


def _alike(a: Node, b: Node) -> bool:
    return all(mine.promised.same(theirs.promised) for mine, theirs in zip(a.pasts, b.pasts, strict=True))


def _shape(edge: Edge) -> list[Hashable]:
    """What is in force in each phase."""
    situations = (phase.situation for step in edge.steps for phase in step.phases)
    return [frozenset((m, f) for m in s.adopted for f in s.active(m)) for s in situations]


def _takes_time(edge: Edge) -> bool:
    """Whether its duration is one number, so that cycles through it cannot pile up."""
    return edge.duration is not None and not edge.region.simplify(edge.duration).symbols


def _is_linear(edge: Edge) -> bool:
    functions = (f for step in edge.steps for f in step.functions.values())
    return all(f.derivative(T).is_rational for f in functions)
