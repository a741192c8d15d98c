"""The simulator's tree of runs, with each step judged by the declarative semantics of each side."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from checker.analyses.coverage.free_values import is_a_twin, loose, selections, with_values
from checker.analyses.coverage.gaps import Gap, completed_joint, gaps_along, gaps_at_joint, known_step_of
from checker.analyses.reachability.sides import Side
from semantics.declarative.check.step import CheckedStep, Past
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.operational import Configuration, Ending, Simulator
from semantics.reals import ZERO, Real, Region
from semantics.syntax.ast import Component


@dataclass(frozen=True, eq=False)
class Node:
    """A set of states just before a joint: one for each point of the region."""

    region: Region
    state: Configuration
    pasts: tuple[Past, ...]
    edge: Edge | None = None
    """The one that leads here."""

    @cached_property
    def depth(self) -> int:
        return self.edge.source.depth + 1 if self.edge else 0

    def path(self) -> list[Edge]:
        edges, edge = [], self.edge
        while edge:
            edges.append(edge)
            edge = edge.source.edge
        return edges[::-1]

    def run(self, side: int, last: Edge | None = None) -> Trajectory:
        """The way here as one side has it, and then along one more edge."""
        steps = [edge.steps[side] for edge in (*self.path(), *([last] if last else ()))]
        return Trajectory(
            tuple(map(completed_joint, steps)),
            tuple(step.piece for step in steps if step.piece),
            last.region if last else self.region,
        )


@dataclass(frozen=True, eq=False)
class Edge:
    """A joint and the piece after it, with the step that each side makes of them."""

    source: Node
    region: Region
    steps: tuple[CheckedStep, ...]
    agreed: bool
    """The sides accept it equally far, and have the same observed values."""
    next: Configuration | None
    twins: tuple[tuple[CheckedStep, ...], ...] = ()
    """Steps that take the other limit as a value at the joint, and have the same future on each side."""

    @property
    def stuck(self) -> bool:
        return any(step.fault for step in self.steps)

    @property
    def duration(self) -> Real | None:
        end = self.steps[0].past.end
        return end and end - self.steps[0].joint.time

    @property
    def cut_short(self) -> bool:
        """By the time limit."""
        return not self.stuck and self.next is None and self.steps[0].past.end is not None

    def target(self) -> Node | None:
        if self.stuck or not self.agreed or self.next is None:
            return None
        state = replace(self.next, region=self.region)
        return Node(self.region, state, tuple(step.past for step in self.steps), self)


class Obstacle(NamedTuple):
    """What keeps a node from being settled. With no gap, the sides do not agree on the edge."""

    node: Node
    edge: Edge | None
    side: int = 0
    gap: Gap | None = None


def reach(step: CheckedStep) -> Real | None:
    """The time up to which a step is a solution, if that is not all of it."""
    if step.fault is None:
        return None
    return step.fault.time if step.phases else step.joint.time


class Tree:
    """Methods may raise `Undecided`.

    If `single`, a choice between steps is an obstacle too. If `as_rivals`, each must be fit to be a rival.
    """

    def __init__(
        self,
        proposer: Program,
        sides: Sequence[Side],
        observed: frozenset[str] = frozenset(),
        *,
        single: bool = False,
        as_rivals: bool = False,
    ) -> None:
        self.simulator, self.sides, self.observed = Simulator(proposer), sides, observed
        self.single, self.as_rivals = single, as_rivals
        self.compared = frozenset(
            c
            for c in sides[0].program.components
            if c.name in observed and all(c in side.program.components for side in sides)
        )
        state = Configuration()
        self.root = Node(state.region, state, tuple(side.start for side in sides))

    def edges(self, node: Node, horizon: Real | None) -> tuple[list[Edge], str]:
        """And why some are missing, if they are."""
        edges, doubt = [], ""
        for proposed in self.simulator.step(node.state, horizon=horizon):
            if proposed.stop and proposed.stop.ending is Ending.UNDECIDED:
                doubt = doubt or proposed.stop.reason
            elif proposed.joint and proposed.piece:
                judge = partial(self._judged, node, proposed.joint, proposed.piece, proposed.next)
                edges += [edge for _, found in proposed.region.each_case(judge) for edge in found]
        return edges, doubt

    def _judged(
        self, node: Node, joint: Joint, piece: Piece, after: Configuration | None, region: Region
    ) -> list[Edge]:
        """The proposed edge, and those with other limits as values which only one side accepts."""
        steps = tuple(
            side.step(past, *side.share(joint, piece), region)
            for side, past in zip(self.sides, node.pasts, strict=True)
        )
        edge = Edge(node, region, steps, len(steps) == 1 or self._agree(*steps), after)
        if self.single or not edge.agreed:
            return [edge]
        watched, known_steps = self._watched(steps), filter(None, map(known_step_of, steps))
        twins, disputed = [], []
        for values in selections(
            {c: x for known_step in known_steps for c, x in loose(known_step, watched).items()}
        ):
            others = tuple(with_values(step, values, region) for step in steps)
            if all(map(is_a_twin, steps, others)):
                twins.append(others)
            elif len(others) > 1 and not self._agree(*others):
                disputed.append(replace(edge, steps=others, agreed=False))
        return [replace(edge, twins=tuple(twins)), *disputed]

    def _watched(self, steps: Sequence[CheckedStep]) -> frozenset[Component]:
        """The observed values at a joint that some side mentions or reads, and those that do not jump."""
        found: set[Component] = set()
        for known_step in filter(None, map(known_step_of, steps)):
            state = known_step.situation.state
            found |= known_step.mentioned | known_step.read
            found.update(c for c in self.compared if not state.first and state.continuous_in(c))
        return self.compared & found

    def _known_steps(self, edges: Sequence[Edge], side: int) -> list[KnownStep]:
        variants = (steps for edge in edges for steps in (edge.steps, *edge.twins))
        return [c.watching(self._watched(steps)) for steps in variants if (c := known_step_of(steps[side]))]

    def _agree(self, a: CheckedStep, b: CheckedStep) -> bool:
        region, start, ends = a.region, a.joint.time, (reach(a), reach(b))
        if ends[0] is not ends[1] and not (ends[0] and ends[1] and region.equal(ends[0], ends[1])):
            return False
        first, second = known_step_of(a), known_step_of(b)
        if not (first and second) or (ends[0] and region.equal(ends[0], start)):
            # Neither has a solution that goes past this joint along this edge.
            return True
        watched = self._watched((a, b))
        for c in sorted(self.compared):
            x, y = first.situation.state[c].value, second.situation.state[c].value
            if c in watched and x is not y and not first.situation.state.same(x, y):
                return False
            difference = a.functions[c] - b.functions[c]
            if not (c.order or difference.is_zero_form):
                change = region.first_change(difference, ZERO, start, ends[0] or a.past.end)
                if not change.first or change.time:
                    return False
        return True

    def gaps(self, node: Node, edges: Sequence[Edge]) -> Iterator[Obstacle]:
        """None if each solution of each side goes on from the node along an edge on which the sides agree."""
        agreed = [edge for edge in edges if edge.agreed]
        for index, (side, past) in enumerate(zip(self.sides, node.pasts, strict=True)):
            steps = [edge.steps[index] for edge in agreed]
            for gap in gaps_at_joint(
                side.rules, past, node.region, self._known_steps(agreed, index), self.single
            ):
                yield Obstacle(node, _edge_of(gap, agreed), index, gap)
            for edge in agreed:
                for gap in gaps_along(
                    edge.steps[index], lambda _: self.compared, () if self.single else steps
                ):
                    yield Obstacle(node, edge, index, gap)
            # Uniqueness can do without knowing that the steps are solutions. Agreement cannot.
            if not self.single and (doubt := next((step.doubt for step in steps if step.doubt), "")):
                raise Undecided(doubt)
            known_steps = (
                KnownStep(phase.situation, step.functions) for step in steps for phase in step.phases
            )
            if self.as_rivals and not all(known_step.is_a_rival for known_step in known_steps):
                raise Undecided("a step could not be a rival, and so may shield the rest of its program")


def _edge_of(gap: Gap, edges: Sequence[Edge]) -> Edge | None:
    """One that is open to some of the gap's parameter values."""
    return next((edge for edge in edges if not edge.region.intersection(gap.region).is_empty), None)
