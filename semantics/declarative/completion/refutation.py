"""A proof that no completion of a candidate is a solution. The candidate has no parameters.

The past is followed for as long as all completions that are solutions share it. Where they need not, an
`Approximation` of them all stands in.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice, zip_longest

from semantics.declarative.check.instant import Rules
from semantics.declarative.check.step import CheckedStep, Past, check_step
from semantics.declarative.completion.approximation import MAX_EVENTS, NUMBERS, Approximation, Refuted
from semantics.declarative.completion.firings import other_joints
from semantics.declarative.completion.proposals import proposals
from semantics.declarative.completion.stated import idle_joint, stated_functions
from semantics.declarative.definition.store import Promised
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.declarative.deviations.search import Deviation, deviations, forks, refuse_unless_covered
from semantics.declarative.rivals.encoding import SymbolicValue, same
from semantics.errors import Undecided
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.reals import ZERO, Region, Split, Undefined
from semantics.reals.budget import Overdue, allowance
from semantics.reals.solvers.dpll import has_model

_MAX_EFFORT_OF_ONE_STEP = 40_000
"""To show that there is one way to go on, in products of two terms. After that the past counts as unknown."""
_MAX_KNOWN_STEPS = 6
"""Proposals that are tried as the one way to go on. After them the past counts as unknown."""


def no_completion_helps(rules: Rules, run: Trajectory, thorough: bool) -> bool:
    """If `thorough`, it is also asked whether the program leaves the omitted variables no choice."""
    start = Promised.at_start(rules.program)
    past: Past | None = Past(start)
    approximation = Approximation(rules, start)
    try:
        for joint, piece in zip_longest(run.joints, run.pieces):
            known, past = past, None
            with suppress(Undecided, Undefined, Split, Overdue):
                past = known and _only_past(rules, known, *approximation.seen(joint, piece), thorough)
            if past:
                approximation.go_on_from(past)
            else:
                past = approximation.after(joint, piece)
    except Refuted:
        return True
    return False


def _only_past(rules: Rules, past: Past, joint: Joint, piece: Piece | None, thorough: bool) -> Past | None:
    """The past that every solution has after this step, if it has the one given before it; or None."""
    for _ in range(MAX_EVENTS):
        step = check_step(rules, past, joint, piece, NUMBERS)
        if step.fault and step.default is None:  # the times or the stated functions are at fault
            raise Refuted
        if piece is None or not (step.omitted or step.missing):
            return _as_stated(step)
        with allowance(_MAX_EFFORT_OF_ONE_STEP):
            if not thorough or (known_step := _only_step(step, piece)) is None:
                return None
        if known_step.fault is None:
            return known_step.past
        time = known_step.fault.time
        past, joint = (
            Past(known_step.promised, known_step.functions, time, False),
            idle_joint(rules.program, piece, time, NUMBERS),
        )
    return None


def _as_stated(step: CheckedStep) -> Past | None:
    """Only values at the joint are left out, so that pasts differ at most in what is in force."""
    steps = [
        step,
        *(check_step(step.rules, step.before, joint, step.piece, NUMBERS) for joint in other_joints(step)),
    ]
    if any(s.unsettled or s.omitted for s in steps):
        return None
    if not (pasts := [s.past for s in steps if not s.fault]):
        raise Refuted
    promised, *more = (c for past in pasts for c in (past.promised, *past.others))
    distinct = {(c.formulas, c.copies, c.live): c for c in more if not c.same(promised)}
    return replace(pasts[0], others=tuple(distinct.values()))


def _only_step(step: CheckedStep, piece: Piece) -> CheckedStep | None:
    """A step that every solution follows up to its end or its fault, or None if that is not shown."""
    refuse_unless_covered(step.program, step.rules.reading)
    assert step.default is not None
    if step.before.others:
        return None
    # Failing one that has the stated functions, the program's own way shows that they are wrong.
    agreeing = next(_known_steps(step), None)
    own = agreeing or next(
        _known_steps(check_step(step.rules, step.before, step.joint, Piece(piece.end, {}), NUMBERS)), None
    )
    known_steps = [KnownStep(own.phases[0].situation, own.functions)] if own else []
    found = deviations(step.program, step.before.promised, step.default.state, known_steps, step.joint.values)
    if any(_has_the_stated_limits(deviation, step) for deviation in found):
        return None
    if own is None:
        raise Refuted
    if any(forks(known_steps[0])):
        return None
    if agreeing is None:
        for c, f in stated_functions(step).items():
            stretch = own.phases[1].stretch
            if stretch and not NUMBERS.first_change(f - own.functions[c], ZERO, *stretch).first:
                raise Refuted
        return None
    for situation, stretch in own.phases[1:]:
        promised = situation.promised_after() if stretch else situation.promised
        known_step = KnownStep(situation, own.functions)
        if any(
            leaves for _, leaves in known_step.region.each_case(partial(_can_leave, known_step, promised))
        ):
            return None
    return own


def _known_steps(step: CheckedStep) -> Iterator[CheckedStep]:
    """Completions of a step that pass for some time."""
    assert step.piece is not None
    stated = step.piece.functions
    found = (functions for group in proposals(step, (), open_starts=0) for _, functions in group)
    for functions in islice(chain([{}], found), _MAX_KNOWN_STEPS):
        piece = replace(step.piece, functions={**stated, **functions})
        with suppress(Undecided):
            other = check_step(step.rules, step.before, step.joint, piece, NUMBERS) if functions else step
            if len(other.phases) > 1:
                yield other


def _has_the_stated_limits(deviation: Deviation, step: CheckedStep) -> bool:
    assert step.default is not None
    state = step.default.state
    stated = [(c, right) for c in stated_functions(step) if (right := state[c].right)]
    system = deviation.mode.system.assume(
        *(same(deviation.germs.limits(c), SymbolicValue.known(x), NUMBERS) for c, x in stated)
    )
    return has_model(system)


def _can_leave(known_step: KnownStep, promised: Promised, region: Region) -> bool:
    own = known_step.within(region)
    return any(deviations(own.situation.program, promised, own.situation.state, [own])) or any(forks(own))
