"""Searches depth first for a completion that is a solution: step by step, and back when a later step fails.

It may add joints, at which only omitted variables do anything. Finding nothing proves nothing. So a bound
that is reached here leaves the answer `undecided`, unless a refutation succeeds.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import zip_longest

from semantics.declarative.check.instant import Rules
from semantics.declarative.check.step import (
    CheckedStep,
    Past,
    StepCheck,
    check_step,
    check_times_and_functions,
)
from semantics.declarative.completion.firings import other_joints
from semantics.declarative.completion.projection import Projection
from semantics.declarative.completion.proposals import proposals, within
from semantics.declarative.completion.stated import idle_joint
from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.store import Promised
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.model.values import Value
from semantics.reals import Region, Undefined
from semantics.reals.budget import Overdue, allowance, at_most
from semantics.reals.cells.regions import point_above

_MAX_STEPS = 300
"""Steps that one search checks before it gives up. One that cannot succeed often uses them all.

The searches that succeed in `test_omissions.py` check at most 22. The rest is room for
pieces with many events.
"""
_MAX_STEPS_PER_PIECE = 16
"""Further steps for each piece of the candidate, so that a long one can try several proposals on each."""
_BUDGET = 500_000
"""Products of two terms that one search may spend before it gives up.

Counting steps is not enough, as exact values can grow with each event. The searches that succeed in
`test_omissions.py` spend under 3,000, so this stops only such growth.
"""
_BUDGET_PER_PIECE = 50_000
"""Further products for each piece of the candidate, so that its length alone does not end the search."""
_MAX_OPEN_STARTS = 3
"""Starting values that are parameters at the same time. A proposal that needs more is not tried.

The cases of a region grow exponentially with its parameters. Three admit a position, a speed and one more.
"""
_BUDGET_WITH_OPEN_STARTS = 200_000
"""Products of two terms for one step that has starting values as parameters. Then that proposal is dropped.

It is well below `_BUDGET`, so that one such proposal leaves work for the others.
"""


@dataclass(frozen=True, eq=False)
class _Node:
    """A step that is yet to be checked, with the steps that have passed before it."""

    index: int
    """The index of the candidate's piece. After an added joint, `piece` is the rest of that one."""
    region: Region
    past: Past
    joint: Joint
    piece: Piece | None
    done: _Done | None = None


@dataclass(frozen=True, eq=False)
class _Done:
    """A step that has passed, with all its values, in a list that is linked back to the first."""

    index: int
    joint: Joint
    piece: Piece
    before: _Done | None


def completions(projection: Projection, run: Trajectory) -> list[Trajectory] | None:
    """Completions of the run that pass for the projection's cluster, in cases that cover its parameters.

    None if the search finds none for some parameter values.
    """
    search, rest, found = _Search(projection, run), run.given, []
    with suppress(Undecided, Overdue), allowance(_BUDGET + _BUDGET_PER_PIECE * len(run.pieces)):
        for node in search.ends():
            completed = _merged(projection.whole, run, node)
            if not (new := rest.intersection(completed.given)).is_empty:
                found.append(replace(completed, given=new))
                rest = search.rest = rest.difference(completed.given)
            if rest.is_empty:
                return found
    return None


class _Search:
    def __init__(self, projection: Projection, run: Trajectory) -> None:
        own = projection.of(run)
        self.rules, self.given = projection.rules, run.given
        self.stated = list(zip_longest(own.joints, own.pieces))
        """The candidate's steps, as far as they concern the cluster."""
        self.checked: dict[Hashable, list[CheckedStep]] = {}
        self.rest = run.given
        """The values of the candidate's parameters that have no completion yet."""

    def ends(self) -> Iterator[_Node]:
        """The nodes that lie beyond the candidate's last step, in depth-first order."""
        first = _Node(0, self.given, Past(Promised.at_start(self.rules.program)), *self.stated[0])
        stack, seen = [iter([first])], set()
        while stack and len(self.checked) < _MAX_STEPS + _MAX_STEPS_PER_PIECE * len(self.stated):
            if (node := next(stack[-1], None)) is None:
                stack.pop()
            elif node.index == len(self.stated):
                yield node
            elif (key := _key(node)) not in seen and self._is_wanted(node.region):
                seen.add(key)
                stack.append(self._children(node))

    def _is_wanted(self, region: Region) -> bool:
        return self.rest is self.given or not region.intersection(self.rest).is_empty

    def _room_for_starts(self, region: Region) -> int:
        """How many more starting values may become parameters. Those with one value left do not count."""
        count = len(self.given.parameters)
        return _MAX_OPEN_STARTS - max(
            sum(not layer.point for layer in c.layers()[count:]) if c else 0 for c in region.cells
        )

    def _steps(self, node: _Node) -> list[CheckedStep]:
        if (key := _key(node)) not in self.checked:
            self.checked[key] = self._cases(node, check_step)
        return self.checked[key]

    def _cases(self, node: _Node, check: StepCheck) -> list[CheckedStep]:
        """The node's step, checked in each case of its region. Empty if that is undecided."""
        has_starts = node.region.parameters != self.given.parameters
        with (
            suppress(Undecided, Undefined),
            at_most(_BUDGET_WITH_OPEN_STARTS) if has_starts else nullcontext(),
        ):
            return [
                step
                for _, step in node.region.cases(
                    partial(check, self.rules, node.past, node.joint, node.piece)
                )
            ]
        return []

    def _children(self, node: _Node) -> Iterator[_Node]:
        """The next step where this one passes, and then the other ways to complete this one."""
        steps = self._steps(node)
        yield from (self._after(node, step) for step in steps if _passes(step))
        # Where the default cannot be judged, a proposal may yet be.
        check = check_step if steps else _unjudged
        for step in steps or self._cases(node, check):
            # A proposal that holds for a while has met an event. The default has more likely just gone wrong.
            if not step.omitted:
                yield from self._at_the_event(node, step)
            yield from self._proposed(node, step, check)
            if step.omitted:
                yield from self._at_the_event(node, step)
            with suppress(Undecided):
                for region, joints in step.region.each_case(partial(_other_joints, step)):
                    yield from (replace(node, region=region, joint=joint) for joint in joints)

    def _proposed(self, node: _Node, step: CheckedStep, check: StepCheck) -> Iterator[_Node]:
        """The node with each proposal for its omitted functions.

        Within a group, those that pass to the end of the piece come first, as the others need more joints.
        """
        for group in proposals(
            step, self.stated[node.index + 1 :], self._room_for_starts(step.region), check
        ):
            short = []
            for region, functions in group:
                if node.piece and any(step.functions.get(c) != f for c, f in functions.items()):
                    piece = replace(node.piece, functions={**node.piece.functions, **functions})
                    if any(map(_passes, self._steps(child := replace(node, region=region, piece=piece)))):
                        yield child
                    else:
                        short.append(child)
            yield from short

    def _after(self, node: _Node, step: CheckedStep) -> _Node:
        joint, piece = (
            self.stated[node.index + 1] if node.index + 1 < len(self.stated) else (node.joint, None)
        )
        return _Node(node.index + 1, step.region, step.past, joint, piece, _done(node, step))

    def _at_the_event(self, node: _Node, step: CheckedStep) -> Iterator[_Node]:
        """If the step fails within its piece, a new joint there, at which omitted variables may change."""
        stated = self.stated[node.index][1]
        if not (step.fault and len(step.phases) > 1 and node.piece and stated):
            return
        if step.missing or any(c not in stated.functions for c in step.functions if not c.order):
            time = step.fault.time
            for short in self._steps(replace(node, region=step.region, piece=replace(node.piece, end=time))):
                if _passes(short):
                    joint = idle_joint(step.program, stated, time, short.region)
                    yield _Node(node.index, short.region, short.past, joint, stated, _done(node, short))


def _unjudged(rules: Rules, past: Past, joint: Joint, piece: Piece | None, region: Region) -> CheckedStep:
    """A step with its default completion, to which no clause is applied: enough to make proposals from."""
    step, state = check_times_and_functions(rules, past, joint, piece, region)
    if state is None:
        return step
    program, promised = rules.program, past.promised
    return replace(
        step, default=Situation(program, promised, state, Copies(program, promised), {}, frozenset())
    )


def _passes(step: CheckedStep) -> bool:
    return not (step.fault or step.doubt)


def _other_joints(step: CheckedStep, region: Region) -> list[Joint]:
    """As many of `other_joints` as can be found. This search need not have them all."""
    found: list[Joint] = []
    with suppress(Undecided):
        found += other_joints(within(step, region)) if step.phases else ()
    return found


def _key(node: _Node) -> Hashable:
    """Equal for nodes whose steps are checked alike, however they were reached."""
    past = node.past
    return (
        node.index,
        node.joint.time,
        node.piece.end if node.piece else None,
        frozenset(node.joint.values.items()),
        frozenset(node.piece.functions.items() if node.piece else ()),
        frozenset(past.functions.items()),
        tuple((c.formulas, c.copies, c.live) for c in (past.promised, *past.others)),
        node.region.parameters,
        tuple(map(tuple, node.region.conditions())),
    )


def _done(node: _Node, step: CheckedStep) -> _Done | None:
    if step.piece is None:
        return node.done
    values = step.phases[0].situation.state.values
    functions = {c: f for c, f in step.functions.items() if not c.order}
    return _Done(node.index, Joint(step.joint.time, values), Piece(step.piece.end, functions), node.done)


def _merged(program: Program, run: Trajectory, end: _Node) -> Trajectory:
    """The run with all that it states, and what the search has found for the rest."""
    cell, count = end.region.cells[0], len(run.given.parameters)
    given = end.region
    if cell and len(given.parameters) > count:
        given = cell.layers()[count - 1].region if count else Region()
    point = point_above(given, end.region)

    def put(value: Value) -> Value:
        return value and value.substitute(point, given.weak_sign)

    joints, pieces, done = list(run.joints[len(run.pieces) :]), [], end.done
    while done:
        stated, time = run.pieces[done.index], done.joint.time.substitute(point, given.weak_sign)
        added = done.before and done.before.index == done.index
        joint = idle_joint(program, stated, time, given) if added else run.joints[done.index]
        joints.append(
            replace(joint, values={c: put(x) for c, x in done.joint.values.items()} | dict(joint.values))
        )
        functions = {c: put(f) for c, f in done.piece.functions.items()} | dict(stated.functions)
        pieces.append(replace(stated, end=put(done.piece.end), functions=functions, given=None))
        done = done.before
    return Trajectory(tuple(reversed(joints)), tuple(reversed(pieces)), given)
