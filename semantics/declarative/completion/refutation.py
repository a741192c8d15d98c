"""A proof that no completion of a candidate is a solution. The candidate has no parameters.

The past is followed for as long as all completions that are solutions share it. Where they need not, an
`Outline` of them all stands in.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice, zip_longest

from semantics.declarative.check.step import Past, Rules, Step
from semantics.declarative.completion.approximation import MAX_EVENTS, NUMBERS, Outline, Refuted
from semantics.declarative.completion.proposals import idle_joint, proposals, stated_functions
from semantics.declarative.definition.store import Carried
from semantics.declarative.deviations.known_steps import Course
from semantics.declarative.deviations.search import Departure, departures, forks, refuse_unless_covered
from semantics.declarative.rivals.encoding import Maybe, same
from semantics.errors import Undecided
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.reals import ZERO, Region, Split, Undefined
from semantics.reals.budget import Overdue, allowance
from semantics.reals.solvers.dpll import has_model

_MAX_EFFORT_OF_A_COURSE = 40_000
"""To show that there is one way to go on, in products of two terms. After that the past counts as unknown."""
_MAX_COURSES = 6
"""Proposals that are tried as the one way to go on. After them the past counts as unknown."""


def no_completion_helps(rules: Rules, run: Trajectory, thorough: bool) -> bool:
    """If `thorough`, it is also asked whether the program leaves the omitted variables no choice."""
    start = Carried.at_start(rules.program)
    past: Past | None = Past(start)
    outline = Outline(rules, start)
    try:
        for joint, piece in zip_longest(run.joints, run.pieces):
            known, past = past, None
            with suppress(Undecided, Undefined, Split, Overdue):
                past = known and _only_past(rules, known, *outline.seen(joint, piece), thorough)
            if past:
                outline.go_on_from(past)
            else:
                past = outline.after(joint, piece)
    except Refuted:
        return True
    return False


def _only_past(rules: Rules, past: Past, joint: Joint, piece: Piece | None, thorough: bool) -> Past | None:
    """The past that every solution has after this step, if it has the one given before it; or None."""
    for _ in range(MAX_EVENTS):
        step = Step(rules, past, joint, piece, NUMBERS)
        if step.fault and step.default is None:  # the times or the stated functions are at fault
            raise Refuted
        if piece is None or not (step.omitted or step.missing):
            return _as_stated(step)
        with allowance(_MAX_EFFORT_OF_A_COURSE):
            if not thorough or (course := _only_course(step, piece)) is None:
                return None
        if course.fault is None:
            return course.past
        time = course.fault.time
        past, joint = (
            Past(course.carried, course.functions, time, False),
            idle_joint(rules.program, piece, time, NUMBERS),
        )
    return None


def _as_stated(step: Step) -> Past | None:
    """Only values at the joint are left out, so that pasts differ at most in what is in force."""
    others = step.other_joints() if step.phases else ()
    steps = [step, *(Step(step.rules, step.before, joint, step.piece, NUMBERS) for joint in others)]
    if any(s.unsettled or s.omitted for s in steps):
        return None
    if not (pasts := [s.past for s in steps if not s.fault]):
        raise Refuted
    carried, *more = (c for past in pasts for c in (past.carried, *past.others))
    distinct = {(c.formulas, c.copies, c.live): c for c in more if not c.same(carried)}
    return replace(pasts[0], others=tuple(distinct.values()))


def _only_course(step: Step, piece: Piece) -> Step | None:
    """A step that every solution follows up to its end or its fault, or None if that is not shown."""
    refuse_unless_covered(step.program, step.rules.reading)
    assert step.default is not None
    if step.before.others:
        return None
    # Failing one that has the stated functions, the program's own way shows that they are wrong.
    agreeing = next(_courses(step), None)
    own = agreeing or next(
        _courses(Step(step.rules, step.before, step.joint, Piece(piece.end, {}), NUMBERS)), None
    )
    courses = [Course(own.phases[0].situation, own.functions)] if own else []
    found = departures(step.program, step.before.carried, step.default.moment, courses, step.joint.values)
    if any(_has_the_stated_limits(departure, step) for departure in found):
        return None
    if own is None:
        raise Refuted
    if any(forks(courses[0])):
        return None
    if agreeing is None:
        for c, f in stated_functions(step).items():
            stretch = own.phases[1].stretch
            if stretch and not NUMBERS.first_change(f - own.functions[c], ZERO, *stretch).first:
                raise Refuted
        return None
    for situation, stretch in own.phases[1:]:
        carried = situation.onward() if stretch else situation.carried
        course = Course(situation, own.functions)
        if any(leaves for _, leaves in course.region.each_case(partial(_can_leave, course, carried))):
            return None
    return own


def _courses(step: Step) -> Iterator[Step]:
    """Completions of a step that pass for some time."""
    assert step.piece is not None
    stated = step.piece.functions
    found = (functions for group in proposals(step, (), open_starts=0) for _, functions in group)
    for functions in islice(chain([{}], found), _MAX_COURSES):
        piece = replace(step.piece, functions={**stated, **functions})
        with suppress(Undecided):
            other = Step(step.rules, step.before, step.joint, piece, NUMBERS) if functions else step
            if len(other.phases) > 1:
                yield other


def _has_the_stated_limits(departure: Departure, step: Step) -> bool:
    assert step.default is not None
    moment = step.default.moment
    stated = [(c, right) for c in stated_functions(step) if (right := moment[c].right)]
    system = departure.mode.system.assume(
        *(same(departure.germs.limits(c), Maybe.known(x), NUMBERS) for c, x in stated)
    )
    return has_model(system)


def _can_leave(course: Course, carried: Carried, region: Region) -> bool:
    own = course.within(region)
    return any(departures(own.situation.program, carried, own.situation.moment, [own])) or any(forks(own))
