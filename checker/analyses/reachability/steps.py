"""The transitions from a symbolic state. The simulator proposes each step, and every side checks it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from math import inf
from typing import Generic, TypeVar

from checker.analyses.coverage.checked_steps import known_steps_of
from checker.analyses.coverage.free_values import is_a_twin, loose, selections, with_values
from checker.analyses.reachability.clock import Clock
from checker.analyses.reachability.inclusion import States, projected
from checker.analyses.reachability.sides import Side, without_assertions
from checker.analyses.reachability.states import SymbolicState
from semantics.declarative.check.step import CheckedStep, Past
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece
from semantics.operational import Configuration, Ending, ProposedStep, Simulator
from semantics.reals import Real, Region, T, limit
from semantics.syntax.ast import Comparison, Component

Label = TypeVar("Label")
Steps = tuple[CheckedStep, ...]
"""One proposed step, as each side has checked it."""
_MAX_SPELLED_ATOMS = 8
"""Nested roots can take pages, so a message rounds a time with more atoms. No verdict depends on it."""


@dataclass(eq=False)
class TreeNode(Generic[Label]):
    """A symbolic state at its place in a tree."""

    state: SymbolicState
    parent: Transition[Label] | None = field(default=None, repr=False)
    transitions: list[Transition[Label]] = field(default_factory=list, repr=False)
    """Empty until the node is expanded."""
    proposed: list[Region] = field(default_factory=list, repr=False)
    """The regions of the simulator's steps. Those of the transitions divide them further."""

    def path(self) -> list[Transition[Label]]:
        """The transitions from the root to here."""
        return self.parent.path() if self.parent else []


@dataclass(eq=False)
class Transition(Generic[Label]):
    """A joint and the piece after it, from the states of a node that lie over `region`."""

    node: TreeNode[Label] = field(repr=False)
    region: Region
    """It may have more parameters than the node's, for the values that this step chooses."""
    steps: Steps = ()
    """Empty if no step was proposed, or if its check is undecided."""
    twins: Sequence[Steps] = field(default=(), repr=False)
    """It stands for these too: they take the other limit as a value at the joint, with the same future."""
    obstacle: str = ""
    """Why it cannot be followed. It then has no label and no target."""
    stuck: bool = False
    """Whether the obstacle is that the simulator finds no step. That alone proves nothing."""
    label: Label | None = None
    target: SymbolicState | None = None
    """None also if the piece has no end, reaches the time limit, or has a fault."""
    successors: list[Transition[Label]] | None = field(default=None, repr=False)
    """Its children in the tree, or the transitions that a `Graph` folds it onto. None while it is a leaf."""

    @property
    def source(self) -> SymbolicState:
        return self.node.state

    @property
    def parent(self) -> Transition[Label] | None:
        return self.node.parent

    @property
    def checked(self) -> CheckedStep | None:
        """The step of the first side, unless there is an obstacle."""
        return None if self.obstacle else self.steps[0]

    def path(self) -> list[Transition[Label]]:
        """The transitions from the root, up to and including this one."""
        path = [self]
        while (parent := path[-1].parent) is not None:
            path.append(parent)
        return path[::-1]

    def initial_part(self, region: Region) -> Region:
        """A region of this branch, projected onto the parameters of the initial values."""
        return projected(region, self.path()[0].region.parameters)

    def within(self, region: Region) -> Transition[Label]:
        """The same transition, over a part of its region."""
        return replace(self, region=region, target=self.target and self.target.within(region))

    @cached_property
    def start(self) -> States:
        """The states from which it is taken."""
        return States(self.region, self.source.values.values)

    @cached_property
    def duration(self) -> Real | None:
        """None if its piece has no end, or if there is an obstacle."""
        end = self.checked and self.checked.past.end
        return end - self.source.time if end else None

    @property
    def elapsed(self) -> Real:
        """The time from the root to its joint. A clock that shifts times does not affect it."""
        return sum(filter(None, (step.duration for step in self.path()[:-1])), Real.of(0))

    def when(self, time: Real | None = None) -> str:
        """For a message: the run's time at its joint, or at another time of its own clock."""
        t = self.region.simplify(self.elapsed + (time - self.source.time if time else 0))
        if len(t.atoms) <= _MAX_SPELLED_ATOMS:
            return f"t = {t}"
        number = 0.0 if t.symbols else t.approximate()
        return f"about t = {number:.6g}" if 0 < number < inf else f"step {len(self.path())}"

    def trouble(self) -> str:
        """For a message: its obstacle, and when that is met."""
        when = self.when()
        return (
            f"a run gets stuck at {when}: {self.obstacle}" if self.stuck else f"from {when}: {self.obstacle}"
        )


class Observer(ABC, Generic[Label]):
    """What a command looks at in a step. Its methods may raise `Split` and `Undecided`."""

    watched: Sequence[Comparison] = ()
    """Comparisons beside the program's. They count for the clock, and end a piece that has no other end."""
    single = False
    """Whether the claim is that there is no choice. A twin or a sibling then counts as a gap."""
    labels_twins = True
    """Whether a twin with another label is a transition of its own. If not, the label must speak for all."""

    @abstractmethod
    def label(self, step: CheckedStep, region: Region) -> Label:
        """What the command needs to know of the first side's step, over a part of its region."""

    @abstractmethod
    def reads(self, step: KnownStep) -> frozenset[Component]:
        """The components whose values count at this time, even if no active comparison mentions them."""

    def reads_at_joint(self, steps: Steps) -> frozenset[Component]:
        """The same at the joint of a step, for all sides together."""
        return frozenset(c for known in known_steps_of(steps) for c in self.reads(known))

    def check(self, side: Side, past: Past, joint: Joint, piece: Piece, region: Region) -> CheckedStep:
        """The step that a side makes of a proposal. By default it takes the values as they are."""
        return side.step(past, joint, piece, region)

    def objection(self, steps: Steps) -> str:
        """Why these steps are not to be followed, or "". By default each must be a solution beyond doubt."""
        reason = next(filter(None, (step.fault.message if step.fault else step.doubt for step in steps)), "")
        return reason and f"the simulator's step is not confirmed: {reason}"


class Stepper(Generic[Label]):
    """Expands nodes with the steps of `proposer`. For `shifts_time`, see `Clock`."""

    def __init__(
        self, proposer: Program, sides: Sequence[Side], observer: Observer[Label], shifts_time: bool = False
    ) -> None:
        self.observer, self._simulator = observer, Simulator(without_assertions(proposer))
        modules = tuple(module for side in sides for module in side.program.modules)
        clock = Clock(replace(proposer, modules=modules), observer.watched, shifts_time)
        self.start = SymbolicState(sides, clock, Configuration(), tuple(side.start for side in sides))

    def expand(self, node: TreeNode[Label], horizon: Real | None = None) -> None:
        """Gives a node its transitions, which end by `horizon`. What is undecided becomes an obstacle."""
        propose = partial(self._simulator.step, node.state.configuration, horizon=horizon)
        proposals = propose()
        if self.observer.watched and any(p.piece and not p.piece.end for p in proposals):
            proposals = propose(self.observer.watched)
        node.proposed = [proposal.region for proposal in proposals]
        for proposal in proposals:
            try:
                node.transitions += list(self._transitions(node, proposal))
            except Undecided as error:
                node.transitions.append(Transition(node, proposal.region, obstacle=error.reason))

    def _transitions(self, node: TreeNode[Label], proposal: ProposedStep) -> Iterator[Transition[Label]]:
        """Of one proposal: its region is split as far as the check needs, and then further for the labels."""
        stop = proposal.stop
        if stop and stop.ending is not Ending.TIME_LIMIT:
            yield Transition(node, proposal.region, obstacle=stop.reason, stuck=stop.ending is Ending.STUCK)
            return
        assert proposal.joint and proposal.piece
        check = partial(self._checked, node, proposal.joint, proposal.piece)
        for region, (transition, *disputed) in proposal.region.cases(check):
            if transition.obstacle:
                yield transition
            else:
                for _, labelled in region.each_case(partial(self._labelled, transition, proposal.next)):
                    yield from labelled
            yield from disputed

    def _checked(
        self, node: TreeNode[Label], joint: Joint, piece: Piece, region: Region
    ) -> list[Transition[Label]]:
        """The proposed step with its twins; then its variants, with other limits, that the sides dispute."""
        state, observer = node.state, self.observer
        steps = tuple(
            observer.check(side, past, joint, piece, region)
            for side, past in zip(state.sides, state.pasts, strict=True)
        )
        proposed = Transition(node, region, steps, obstacle=observer.objection(steps))
        if proposed.obstacle or observer.single:
            return [proposed]
        read, twins, disputed = observer.reads_at_joint(steps), [], []
        other_limits = {c: x for known in known_steps_of(steps) for c, x in loose(known, read).items()}
        for values in selections(other_limits):
            variant = tuple(with_values(step, values, region) for step in steps)
            if all(map(is_a_twin, steps, variant)):
                twins.append(variant)
            elif len(variant) > 1 and (objection := observer.objection(variant)):
                disputed.append(Transition(node, region, variant, obstacle=objection))
        return [replace(proposed, twins=twins), *disputed]

    def _labelled(
        self, checked: Transition[Label], reached: Configuration | None, region: Region
    ) -> list[Transition[Label]]:
        """A checked transition with its label and its target: one for each label that its twins have."""
        label = self.observer.label(checked.steps[0], region)
        target = _target(checked, reached, region) if reached else None
        groups = {label: [checked.steps]}
        for twin in checked.twins:
            own = self.observer.label(twin[0], region) if self.observer.labels_twins else label
            groups.setdefault(own, []).append(twin)
        return [
            Transition(checked.node, region, steps, twins, label=own, target=target)
            for own, (steps, *twins) in groups.items()
        ]


def _target(transition: Transition[Label], reached: Configuration, region: Region) -> SymbolicState | None:
    """The state at the end of the piece as it was checked, or None if the piece has a fault or no end."""
    source, steps, end = transition.source, transition.steps, transition.steps[0].past.end
    if end is None or any(step.fault for step in steps):
        return None
    pasts = tuple(step.past for step in steps)
    target = replace(source, configuration=replace(reached, region=region), pasts=pasts, widened=False)
    if not source.clock.shifts:
        return target
    end = region.simplify(end)
    left = {
        side.alias(c): limit(region.simplify(function), T, end, -1, region)
        for side, step in zip(source.sides, steps, strict=True)
        for c, function in step.functions.items()
    }
    return target.restarted(region, source.clock.earliest(end, region), left)
