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

from semantics.constraints.formulas import SymbolicValue, same
from semantics.declarative.check.instant import Rules
from semantics.declarative.check.step import CheckedStep, Past, check_step
from semantics.declarative.completion.approximation import MAX_EVENTS, NO_PARAMETERS, Approximation, Refuted
from semantics.declarative.completion.firings import other_joints
from semantics.declarative.completion.proposals import proposals
from semantics.declarative.completion.stated import idle_joint, stated_functions
from semantics.declarative.definition.store import Promised
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.declarative.deviations.search import Deviation, deviations, forks, refuse_unless_covered
from semantics.errors import Undecided
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.reals import ZERO, Region, Split, Undefined
from semantics.reals.budget import Overdue, allowance
from semantics.reals.solvers.dpll import has_model

_BUDGET_OF_ONE_STEP = 40_000
"""Products of two terms, to show that all solutions follow one step. Then the past counts as unknown.

That can only cost a refutation, and so leave `undecided`. The proofs in `test_omissions.py`
spend under 1,000, so this stops only values that grow with each event.
"""
_MAX_KNOWN_STEPS = 6
"""Completions that are tried as the step that all solutions follow. Then the past counts as unknown.

Each is checked in full. Where the program leaves no choice, the step is likely among the first: the
default, the function of the piece before, and the program's own.
"""


def no_completion_helps(rules: Rules, run: Trajectory, thorough: bool) -> bool:
    """True if no completion of the run is a solution. False only means that this was not shown.

    If `thorough`, it also tries to show that the program leaves the omitted variables no choice.
    """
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
    """The past that all solutions share after this step, given that they share `past` before it.

    None if that is not shown. Raises `Refuted` if no solution gets through the step.
    """
    for _ in range(MAX_EVENTS):
        step = check_step(rules, past, joint, piece, NO_PARAMETERS)
        if step.fault and step.default is None:  # the times or the stated functions are at fault
            raise Refuted
        if piece is None or not (step.omitted or step.missing):
            return _as_stated(step)
        with allowance(_BUDGET_OF_ONE_STEP):
            if not thorough or (known_step := _only_step(step, piece)) is None:
                return None
        if known_step.fault is None:
            return known_step.past
        time = known_step.fault.time
        past, joint = (
            Past(known_step.promised, known_step.functions, time, False),
            idle_joint(rules.program, piece, time, NO_PARAMETERS),
        )
    return None


def _as_stated(step: CheckedStep) -> Past | None:
    """`_only_past` for a step that states its piece. Its joint's values can only change what is promised.

    The result has one history for each thing that they can promise.
    """
    steps = [
        step,
        *(
            check_step(step.rules, step.before, joint, step.piece, NO_PARAMETERS)
            for joint in other_joints(step)
        ),
    ]
    if any(s.unsettled or s.omitted for s in steps):
        return None
    if not (pasts := [s.past for s in steps if not s.fault]):
        raise Refuted
    promised, *more = (c for past in pasts for c in (past.promised, *past.others))
    distinct = {(c.formulas, c.copies, c.live): c for c in more if not c.same(promised)}
    return replace(pasts[0], others=tuple(distinct.values()))


def _only_step(step: CheckedStep, piece: Piece) -> CheckedStep | None:
    """A completion of the step that every solution follows, up to its end or its fault; or None.

    Raises `Refuted` if no solution can go on from the joint as the candidate states.
    """
    refuse_unless_covered(step.program, step.rules.reading)
    assert step.default is not None
    if step.before.others:
        return None
    # If none with the stated functions passes, one with the program's own functions can show them wrong.
    agreeing = next(_known_steps(step), None)
    own = agreeing or next(
        _known_steps(check_step(step.rules, step.before, step.joint, Piece(piece.end, {}), NO_PARAMETERS)),
        None,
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
            if stretch and not NO_PARAMETERS.first_change(f - own.functions[c], ZERO, *stretch).first:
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
    """Completions of a step that pass at its joint and for some time after it."""
    assert step.piece is not None
    stated = step.piece.functions
    found = (functions for group in proposals(step, (), open_starts=0) for _, functions in group)
    for functions in islice(chain([{}], found), _MAX_KNOWN_STEPS):
        piece = replace(step.piece, functions={**stated, **functions})
        with suppress(Undecided):
            other = (
                check_step(step.rules, step.before, step.joint, piece, NO_PARAMETERS) if functions else step
            )
            if len(other.phases) > 1:
                yield other


def _has_the_stated_limits(deviation: Deviation, step: CheckedStep) -> bool:
    """Whether a deviation can have the right limits of the stated functions, as a completion must."""
    assert step.default is not None
    state = step.default.state
    stated = [(c, right) for c in stated_functions(step) if (right := state[c].right)]
    conjunction = deviation.mode.constraints.assume(
        *(same(deviation.germs.limits(c), SymbolicValue.known(x), NO_PARAMETERS) for c, x in stated)
    )
    return has_model(conjunction)


def _can_leave(known_step: KnownStep, promised: Promised, region: Region) -> bool:
    """Whether some solution may leave a known step at a time within its piece."""
    own = known_step.within(region)
    return any(deviations(own.situation.program, promised, own.situation.state, [own])) or any(forks(own))
