"""Retries at a joint whose default completion fails: other omitted values, and copies that are not stated.

Whatever is proposed here is judged by the clauses, so a `solution` does not trust the proposals. A
`not-solution` trusts that none is missed, unless the result says so in `missing` or `gave_up`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from semantics.declarative.check import joint_values
from semantics.declarative.check.histories import judge_each
from semantics.declarative.check.instant import Judged, Rules, unsatisfiable
from semantics.declarative.check.trajectory import Functions
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State
from semantics.declarative.definition.store import Promised
from semantics.declarative.definition.verdict import Clause
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece
from semantics.syntax.ast import Component


class DefaultCompletion(NamedTuple):
    """A step with the default for all that it leaves out: its piece's functions, and its joint's state."""

    functions: Functions
    state: State


class JudgedJoint(NamedTuple):
    """A joint, judged for one history. The fields other than `answers` are as in `CheckedStep`."""

    answers: list[Judged]
    """One for each maximal set, of the completion that passes or else of the first that was judged."""
    functions: Functions
    default: Situation
    missing: frozenset[str]
    gave_up: str = ""

    @property
    def fails(self) -> bool:
        return bool(self.answers) and not any_passes(self.answers)


def any_passes(answers: Iterable[Judged]) -> bool:
    return any(not judged.fault for judged in answers)


def missing_copies(situations: Iterable[Situation], piece: Piece | None) -> frozenset[str]:
    """The copies that have no values in these situations or on the piece, and could make a module hold."""
    stated = piece.functions if piece else {}
    return frozenset(name for s in situations for name in joint_values.useful_copies(s, stated))


def with_other_values(rules: Rules, joint: Joint, piece: Piece, failed: JudgedJoint) -> JudgedJoint:
    """Tries other values for those that the joint leaves out, until some pass or none are left."""
    default, answers, gave_up = failed.default, failed.answers, ""
    missing = set(failed.missing)
    if len(joint.values) < len(default.state.components):
        completions = joint_values.Completions(default, joint.values, joint.claims.adopted)
        try:
            for attempt in attempts(rules, joint, piece, failed.functions, completions, answers, missing):
                if any_passes(attempt):
                    return failed._replace(answers=attempt, missing=frozenset(missing))
                answers = answers or attempt
        except Undecided as error:
            gave_up = f"{error.reason}; state {completions.wanted} at t = {joint.time}"
    answers = answers or [unsatisfiable(default)]
    return failed._replace(answers=answers, missing=frozenset(missing), gave_up=gave_up)


def attempts(
    rules: Rules,
    joint: Joint,
    piece: Piece,
    functions: Functions,
    completions: joint_values.Completions,
    failed: list[Judged],
    missing: set[str],
) -> Iterator[list[Judged]]:
    """Judges one completion after another, each chosen to avoid the faults of the last. Stop at a pass.

    Adds to `missing` the copies that any of them lacks. Raises `Undecided` if some are left untried.
    """
    while state := completions.next([(j.situation, j.fault) for j in failed if j.fault]):
        situations = Situation.each(rules.program, completions.default.promised, state)
        missing |= missing_copies(situations, piece)
        failed = judge_each(rules, situations, joint.claims, functions, joint.time)
        yield failed


def add_copies(
    program: Program,
    promised: Promised,
    plain: DefaultCompletion,
    completed_with: Callable[[Iterable[Component]], DefaultCompletion],
) -> DefaultCompletion | None:
    """The default completion with the copies that guards make at the joint, if it does not state them all.

    A copy's own formula may make further copies, hence the loop.
    """
    wider = plain
    while program.local_orders:
        if not (unstated := Situation.each(program, promised, wider.state)[0].unstated_copies()):
            break
        wider = completed_with([*wider.state.components, *map(Component, unstated)])
    return None if wider is plain else wider


def with_or_without_copies(
    judge_joint: Callable[[DefaultCompletion], JudgedJoint],
    wider: DefaultCompletion,
    plain: DefaultCompletion,
) -> JudgedJoint:
    """Judges a joint with its unstated copies and then, as their modules may be dropped, without them.

    If both fail, the fault is that with the copies, unless it only says that a copy should not be there.
    """
    first = judge_joint(wider)
    if not first.fails:
        return first
    second = judge_joint(plain)
    second = second._replace(missing=first.missing | second.missing, gave_up=second.gave_up or first.gave_up)
    if not second.fails:
        return second
    if second.missing:
        second = second._replace(functions=first.functions, default=first.default)
    fault = first.answers[0].fault
    return second if fault and fault.clause is Clause.TRAJECTORY else second._replace(answers=first.answers)
