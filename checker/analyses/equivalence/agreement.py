"""What `unique` and `equiv` ask of a node: that the sides agree on its steps, and no solution escapes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from checker.analyses.coverage.checked_steps import fails_at, known_step_of, known_steps_of
from checker.analyses.coverage.gaps import Gap
from checker.analyses.reachability.completeness import gaps
from checker.analyses.reachability.sides import Side, adapted
from checker.analyses.reachability.steps import Observer, Steps, Transition, TreeNode
from semantics.declarative.check.step import CheckedStep, Past
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.errors import Undecided
from semantics.model.trajectory import Joint, Piece
from semantics.reals import ZERO, Region
from semantics.syntax.ast import Component


class Obstacle(NamedTuple):
    """Where the proof fails, and a witness may be found: a gap of one side, or else a disputed transition."""

    node: TreeNode[None]
    transition: Transition[None] | None
    side: int = 0
    gap: Gap | None = None


def agreed(node: TreeNode[None]) -> list[Transition[None]]:
    """The transitions that all sides accept equally far, with the same observed values."""
    return [transition for transition in node.transitions if not transition.obstacle]


def disputed(node: TreeNode[None]) -> list[Transition[None]]:
    """The transitions that were checked, and on which the sides do not agree."""
    return [transition for transition in node.transitions if transition.obstacle and transition.steps]


def why_incomplete(node: TreeNode[None]) -> str:
    """Why a step from this node could not be proposed or checked, or "" if all could."""
    return next((t.obstacle for t in node.transitions if not (t.steps or t.stuck)), "")


class Agreement(Observer[None]):
    """Compares one or two sides in the `observed` variables. A step that all reject alike ends its run.

    If `as_rivals`, each step must also be fit to be a rival, as slicing needs.
    """

    def __init__(
        self,
        sides: Sequence[Side],
        observed: frozenset[str] = frozenset(),
        *,
        single: bool = False,
        as_rivals: bool = False,
    ) -> None:
        self.sides, self.observed, self.single, self.as_rivals = sides, observed, single, as_rivals
        self.compared = frozenset(
            c
            for c in sides[0].program.components
            if c.name in observed and all(c in side.program.components for side in sides)
        )

    def label(self, step: CheckedStep, region: Region) -> None:
        return None

    def reads(self, step: KnownStep) -> frozenset[Component]:
        return self.compared

    def reads_at_joint(self, steps: Steps) -> frozenset[Component]:
        """Of the compared components, those that some side mentions or reads, and those that do not jump."""
        found: set[Component] = set()
        for known in known_steps_of(steps):
            state = known.situation.state
            found |= known.mentioned | known.read
            found.update(c for c in self.compared if not state.first and state.continuous_in(c))
        return self.compared & found

    def check(self, side: Side, past: Past, joint: Joint, piece: Piece, region: Region) -> CheckedStep:
        return adapted(side, past, joint, piece, region)

    def objection(self, steps: Steps) -> str:
        return "" if len(steps) == 1 or self._agree(*steps) else "the programs do not agree on this step"

    def _agree(self, a: CheckedStep, b: CheckedStep) -> bool:
        region, start, ends = a.region, a.joint.time, (fails_at(a), fails_at(b))
        if ends[0] is not ends[1] and not (ends[0] and ends[1] and region.equal(ends[0], ends[1])):
            return False
        first, second = known_step_of(a), known_step_of(b)
        if not (first and second) or (ends[0] and region.equal(ends[0], start)):
            # Neither has a solution that goes past this joint along this step.
            return True
        read = self.reads_at_joint((a, b))
        for c in sorted(self.compared):
            x, y = first.situation.state[c].value, second.situation.state[c].value
            if c in read and not first.situation.state.equal(x, y):
                return False
            difference = a.functions[c] - b.functions[c]
            if not (c.order or difference.is_zero_form):
                change = region.first_change(difference, ZERO, start, ends[0] or a.past.end)
                if not change.first or change.time:
                    return False
        return True

    def gaps(self, node: TreeNode[None]) -> Iterator[Obstacle]:
        """Empty if each solution of each side goes on along an agreed transition. May raise `Undecided`."""
        transitions = agreed(node)
        for side in range(len(self.sides)):
            for gap, along in gaps(self, node, node.state.region, transitions, side):
                meeting = (t for t in transitions if not t.region.intersection(gap.region).is_empty)
                yield Obstacle(node, along or next(meeting, None), side, gap)
            steps = [transition.steps[side] for transition in transitions]
            # Uniqueness can do without knowing that the steps are solutions. Agreement cannot.
            if not self.single and (doubt := next((step.doubt for step in steps if step.doubt), "")):
                raise Undecided(doubt)
            phases = (KnownStep(phase.situation, step.functions) for step in steps for phase in step.phases)
            if self.as_rivals and not all(phase.is_a_rival for phase in phases):
                raise Undecided("a step could not be a rival, and so may shield the rest of its program")
