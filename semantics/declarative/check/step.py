"""Checks one step of a candidate, a joint and the piece after it, for one case of the parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TypeVar

from semantics.declarative.check import histories, joint_completion, joint_values, trajectory
from semantics.declarative.check.every_time import at_every_time, period_of
from semantics.declarative.check.histories import Answers, History, Phase, judge_each
from semantics.declarative.check.instant import Judged, Rules, early_copy, unsatisfiable
from semantics.declarative.check.joint_completion import DefaultCompletion, JudgedJoint, missing_copies
from semantics.declarative.check.trajectory import Broken, Functions
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State
from semantics.declarative.definition.store import Promised
from semantics.declarative.definition.verdict import Fault
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece
from semantics.reals import Real, Region
from semantics.reals.cells.stretches import Stretch
from semantics.syntax.ast import Component

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Past:
    """All that the clauses need to know of the times before a joint."""

    promised: Promised
    functions: Functions = field(default_factory=dict)
    """The functions of the previous piece. They give the left limits."""
    end: Real | None = field(default_factory=lambda: Real.of(0))
    """The end of the previous piece, and so the time that the joint must have."""
    first: bool = True
    """Whether there is no piece yet."""
    others: tuple[Promised, ...] = ()
    """What the other histories have promised. Only an explicit family has more than one history."""

    def same(self, other: Past) -> bool:
        ours, theirs = (self.promised, *self.others), (other.promised, *other.others)
        return (
            len(ours) == len(theirs)
            and all(map(Promised.same, ours, theirs))
            and self.functions == other.functions
        )


@dataclass(frozen=True, eq=False)
class CheckedStep:
    """A step with the result of checking it: a `fault`, or else the `past` of the next joint."""

    rules: Rules
    before: Past
    joint: Joint
    piece: Piece | None
    """None after a last joint, which lies outside the span."""
    region: Region
    histories: tuple[History, ...]
    """The choices of adopted sets that pass, up to the fault if there is one. Never empty."""
    functions: Functions = field(default_factory=dict)
    """Of every component on the piece, stated or by default."""
    default: Situation | None = None
    """The joint under the default completion. None if the times or the functions are at fault."""
    fault: Fault | None = None
    doubt: str = ""
    """Why a search for a rival was undecided. The step is then not known to pass, even with no fault."""
    missing: frozenset[str] = frozenset()
    """Copies that the step does not state, and with which a module could hold."""
    gave_up: str = ""
    """Why some values for those that the joint leaves out were not tried."""

    @property
    def program(self) -> Program:
        return self.rules.program

    @property
    def promised(self) -> Promised:
        """After the last of the `phases`."""
        return self.histories[0].promised

    @property
    def phases(self) -> tuple[Phase, ...]:
        """Of the first history, as far as they pass: the joint, then stretches and the points between."""
        return self.histories[0].phases

    @cached_property
    def past(self) -> Past:
        if self.piece is None:
            return self.before
        others = tuple(history.promised for history in self.histories[1:])
        return Past(self.promised, self.functions, self.piece.end, False, others)

    @property
    def omitted(self) -> list[str]:
        """The variables whose function the piece does not state, though it may state a derivative."""
        stated = self.piece.functions if self.piece else {}
        return sorted(c.name for c in self.functions if not c.order and c not in stated)

    @property
    def unsettled(self) -> str:
        """Why a fault may not be final even for these functions, as advice to the user; or empty."""
        if self.missing:
            return f"{min(self.missing)} may be made here: state it, from a joint on"
        return self.gave_up


StepCheck = Callable[[Rules, Past, Joint, Piece | None, Region], CheckedStep]
"""`check_step`, or a function that does only some of its parts."""


def check_step(rules: Rules, past: Past, joint: Joint, piece: Piece | None, region: Region) -> CheckedStep:
    """Checks the rules of a trajectory, the clauses at the joint, and the clauses at every time of the piece.

    The result is true of all of `region`. Raises `Split` if it would differ within it, or `Undecided`.
    """
    step, state = check_times_and_functions(rules, past, joint, piece, region)
    if state is None:
        return step
    step = _check_derivative_rule(step, state)
    if not step.fault:
        step = _check_joint(step, state)
    if not step.fault:
        step = check_piece(step)
    if step.fault and step.unsettled and not rules.completing:
        raise Undecided(step.unsettled)
    return step


def check_trajectory_only(
    rules: Rules, past: Past, joint: Joint, piece: Piece | None, region: Region
) -> CheckedStep:
    """`check_step` without the clauses."""
    step, state = check_times_and_functions(rules, past, joint, piece, region)
    return step if state is None else _check_derivative_rule(step, state)


def check_times_and_functions(
    rules: Rules, past: Past, joint: Joint, piece: Piece | None, region: Region
) -> tuple[CheckedStep, State | None]:
    """The step with its piece's functions, and its joint's default state; or with a fault, and None."""
    starts = tuple(History(promised, promised) for promised in (past.promised, *past.others))
    step = CheckedStep(rules, past, joint, piece, region, starts)
    try:
        trajectory.check_times(joint, piece, past.end, past.first, region)
        functions, state = _default_completion(step, joint.values)
    except Broken as broken:
        return replace(step, fault=broken.fault), None
    return replace(step, functions=functions), state


def _default_completion(step: CheckedStep, present: Iterable[Component]) -> DefaultCompletion:
    """For the program's variables, the copies of the past, and the copies that are `present` at the joint."""
    functions, limits = trajectory.around_joint(
        step.program, step.before.functions, step.joint, step.piece, present, step.region
    )
    known = step.before.functions
    newborn = frozenset(c.name for c in limits if c not in known and c.name not in step.program.orders)
    blank = State(step.region, step.rules.reading, step.joint.time, limits, step.before.first, newborn)
    return DefaultCompletion(functions, joint_values.by_default(blank, step.joint.values, step.piece is None))


def _check_derivative_rule(step: CheckedStep, state: State) -> CheckedStep:
    """A fault if the default breaks the rule for derivatives at a joint, and all other omitted values do."""
    if not (fault := trajectory.derivative_fault(state)):
        return step
    default = Situation.each(step.program, step.promised, state)[0]
    if joint_values.can_be_a_trajectory(default, step.joint.values, step.piece is None):
        return step
    return replace(step, default=default, fault=fault)


def _check_joint(step: CheckedStep, state: State) -> CheckedStep:
    """The clauses at the joint, for each history. `state` is its default completion."""
    plain = DefaultCompletion(step.functions, state)
    answers: Answers = []
    for history in step.histories:
        judge_joint = partial(_judge_joint, step, history.promised)
        wider = joint_completion.add_copies(
            step.program, history.promised, plain, partial(_default_completion, step)
        )
        found = (
            joint_completion.with_or_without_copies(judge_joint, wider, plain)
            if wider
            else judge_joint(plain)
        )
        step = replace(
            step,
            functions=found.functions,
            default=found.default,
            missing=found.missing,
            gave_up=found.gave_up or step.gave_up,
        )
        if not found.answers:  # a last joint that some completion satisfies
            return step
        answers += [(history, judged) for judged in found.answers]
    return _advanced(step, answers, None)


def _judge_joint(step: CheckedStep, promised: Promised, completion: DefaultCompletion) -> JudgedJoint:
    """Judges the joint with its default values and, if those fail, with others."""
    (functions, state), joint, piece = completion, step.joint, step.piece
    situations = Situation.each(step.program, promised, state)
    default, answers, missing = situations[0], [], step.missing
    if piece is None:
        return JudgedJoint(_judge_last_joint(default, joint), functions, default, missing)
    if state.derivative_rule():
        missing |= missing_copies(situations, piece)
        answers = judge_each(step.rules, situations, joint.claims, functions, joint.time)
    found = JudgedJoint(answers, functions, default, missing)
    if joint_completion.any_passes(answers):
        return found
    return joint_completion.with_other_values(step.rules, joint, piece, found)


def _judge_last_joint(default: Situation, joint: Joint) -> list[Judged]:
    """A last joint lies outside the span, so that only the required modules count.

    There is no answer if the default fails and other values would do: nothing later needs those values.
    """
    required = default.program.hierarchy.required
    if default.state.derivative_rule() and not required & default.violations.keys():
        return [Judged(default, early_copy(default))]
    if joint_values.can_close(default, joint.values):
        return []
    return [unsatisfiable(replace(default, adopted=required))]


def check_piece(step: CheckedStep) -> CheckedStep:
    """The clauses at every time of the piece, if there is one, up to the first fault."""
    if (piece := step.piece) is None:
        return step
    period = None if piece.end else period_of(step.functions, step.program)
    unchanged_since, promised = step.joint.time, [history.promised for history in step.histories]

    def clauses(state: State) -> tuple[Answers, frozenset[str]]:
        return _judge_within(step, piece, state)  # with `step` as the loop below has advanced it

    during = Stretch(step.joint.time, piece.end)
    for time, stretch, (answers, missing) in at_every_time(
        clauses, step.functions, during, step.region, step.rules.reading
    ):
        step = _advanced(replace(step, missing=missing), answers, stretch)
        if step.fault:
            break
        if period and stretch is None:
            if promised != (now := [history.promised for history in step.histories]):
                unchanged_since, promised = time, now
            if step.region.less(unchanged_since + period, time):
                break  # with the same store and the same values, each later time is like one that has passed
    return step


def _judge_within(step: CheckedStep, piece: Piece, state: State) -> tuple[Answers, frozenset[str]]:
    """Judges a stretch or a point of the piece, for each history. Also gives the copies `missing` so far."""
    answers: Answers = []
    missing, pending = step.missing, list(step.histories)
    for history in pending:
        situations = Situation.each(step.program, history.promised, state)
        missing |= missing_copies(situations, piece)
        for judged in judge_each(step.rules, situations, piece.claims, step.functions, step.joint.time):
            answers.append((history, judged))
            # In a family the adopted set may change within a stretch, so that one set after another fires
            # its `[]`s. So what a set promises starts one more history for this same stretch.
            if state.on_interval and step.program.hierarchy.family is not None and not judged.fault:
                promised = judged.situation.promised_after()
                if not any(promised.same(other.promised) for other in pending):
                    pending.append(history._replace(promised=promised))
                    histories.refuse_too_many(pending)
    return answers, missing


def _advanced(step: CheckedStep, answers: Answers, stretch: Stretch | None) -> CheckedStep:
    """The step with one more phase in each history that passes; if none does, with the first one's fault."""
    passing, doubt = histories.extended(answers, stretch)
    if passing:
        return replace(step, histories=passing, doubt=step.doubt or doubt)
    _, first = answers[0]
    fault = replace(first.fault, time=stretch.start) if first.fault and stretch else first.fault
    return replace(step, fault=fault, doubt=step.doubt or first.doubt)


def throughout(
    step: CheckedStep, region: Region, question: Callable[[Situation], Result]
) -> Iterator[tuple[Real, Stretch | None, Result]]:
    """`at_every_time` over all the phases of a checked step, for a part `region` of its parameter values."""
    for situation, stretch in step.phases:

        def ask(state: State, situation: Situation = situation) -> Result:
            return question(replace(situation, state=state))

        if stretch is None:
            yield situation.state.time, None, ask(replace(situation.state, region=region))
        else:
            yield from at_every_time(ask, step.functions, stretch, region, step.rules.reading)
