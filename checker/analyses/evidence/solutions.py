"""Solutions to show as witnesses: runs with no parameters, kept only as far as the checker accepts them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from checker.analyses.coverage.checked_steps import completed_joint, fails_at, known_step_of
from checker.analyses.coverage.free_values import loose
from checker.analyses.evidence.parting import NUMBERS
from checker.analyses.reachability.sides import Side, adapted
from semantics.declarative.check.step import CheckedStep, Past, check_step
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.errors import Undecided
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.reals import Real
from semantics.syntax.ast import Component


@dataclass(frozen=True, eq=False)
class Solution:
    """A solution of one side, as checked steps with no parameters, no fault and no doubt."""

    side: Side
    steps: tuple[CheckedStep, ...] = ()

    @staticmethod
    def along(side: Side, run: Trajectory) -> Solution:
        """The longest prefix of a run that is surely a solution. It may be empty."""
        solution = Solution(side)
        for joint, piece in zip(run.joints, run.pieces, strict=False):
            longer = solution.then(joint, piece)
            if longer is solution or longer.past.end is not piece.end:
                return longer
            solution = longer
        return solution

    @property
    def past(self) -> Past:
        return self.steps[-1].past if self.steps else self.side.start

    def then(self, joint: Joint, piece: Piece) -> Solution:
        """This solution with one more step, cut short at a fault. `self` if none of it is accepted."""
        with suppress(Undecided):
            step = check_step(self.side.rules, self.past, joint, piece, NUMBERS)
            if (end := fails_at(step)) and NUMBERS.less(joint.time, end):
                step = check_step(self.side.rules, self.past, joint, replace(piece, end=end), NUMBERS)
            if not (step.fault or step.doubt):
                return Solution(self.side, (*self.steps, step))
        return self

    def before(self, time: Real) -> tuple[Solution, CheckedStep | None]:
        """The prefix up to a time, and the step from there if there is one."""
        for index, step in enumerate(self.steps):
            prefix, piece = Solution(self.side, self.steps[:index]), step.piece
            if NUMBERS.equal(step.joint.time, time):
                return prefix, step
            if piece and (piece.end is None or NUMBERS.less(time, piece.end)):
                prefix = prefix.then(step.joint, replace(piece, end=time))
                return prefix, next(iter(prefix.then(Joint(time, {}), piece).steps[index + 1 :]), None)
        return self, None

    def trajectory(self) -> Trajectory:
        pieces = (
            Piece(s.past.end, {c: f for c, f in s.functions.items() if not c.order}) for s in self.steps
        )
        return Trajectory(tuple(map(completed_joint, self.steps)), tuple(pieces))

    def stated(self, kept: Container[Component]) -> Trajectory:
        """The trajectory of the `kept` components, with all their values at the joints."""
        return _stating(self.steps, kept, lambda _, own: frozenset(own.situation.state.components))

    def counted(self, kept: Container[Component], other: Side | None = None) -> Trajectory:
        """The trajectory of the `kept` components, with only the values at joints that count.

        A value counts if this program, or the `other`, mentions it or surely reads it there.
        """
        theirs = dict(zip(self.steps, self._counted_by(other) if other else (), strict=False))
        return _stating(
            self.steps, kept, lambda step, own: own.mentioned.union(own.surely_read, theirs.get(step, ()))
        )

    def _counted_by(self, other: Side) -> Iterator[frozenset[Component]]:
        """What a program with these variables mentions or reads at each joint, until it has to reject one."""
        past, run = other.start, self.trajectory()
        with suppress(Undecided):
            for joint, piece in zip(run.joints, run.pieces, strict=True):
                step = adapted(other, past, joint, piece, NUMBERS)
                known_step = known_step_of(step) or (step.default and KnownStep(step.default, step.functions))
                yield known_step.mentioned | known_step.surely_read if known_step else frozenset()
                if step.fault:
                    return
                past = step.past


def fixed_by(steps: Sequence[CheckedStep], kept: Collection[Component]) -> Trajectory:
    """The trajectory of the `kept` components along a branch, with the values that all its solutions have."""

    def fixed(_: CheckedStep, known_step: KnownStep) -> frozenset[Component]:
        state = known_step.situation.state
        steady = (c for c in kept if not state.first and state.continuous_in(c))
        return known_step.mentioned.union(known_step.surely_read, steady).difference(loose(known_step, kept))

    return _stating(steps, kept, fixed)


def _stating(
    steps: Sequence[CheckedStep],
    kept: Container[Component],
    stated: Callable[[CheckedStep, KnownStep], frozenset[Component]],
) -> Trajectory:
    """The trajectory of the `kept` components as far as the steps are solutions.

    At each joint it has only the values that `stated` picks.
    """
    joints, pieces = [], []
    for step in steps:
        if known_step := known_step_of(step):
            state, wanted = known_step.situation.state, stated(step, known_step)
            values = {c: x.value for c, x in state.components.items() if c in wanted and c in kept}
            joints.append(Joint(state.time, values))
            functions = {c: f for c, f in step.functions.items() if not c.order and c in kept}
            pieces.append(Piece(fails_at(step) or step.past.end, functions))
    return Trajectory(tuple(joints), tuple(pieces))
