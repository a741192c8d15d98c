"""That checked steps cover all solutions: at each of their times, nothing can leave them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from semantics.declarative.check.step import Past, Rules, Step, moment_within
from semantics.declarative.definition.state import Moment
from semantics.declarative.definition.store import Carried
from semantics.declarative.definition.verdict import Local
from semantics.declarative.deviations.known_steps import Course
from semantics.declarative.deviations.search import Departure, departures, forks
from semantics.errors import Undecided
from semantics.model.trajectory import Joint
from semantics.reals import TIME, Real, Region, Split, T, limit
from semantics.syntax.ast import Component

Watch = Callable[[Course], frozenset[Component]]
"""The components whose values count at a time, beside those that an active comparison mentions."""


class Gap(NamedTuple):
    """Where another solution is not ruled out. If `time` is `TIME`, that is a parameter of the region."""

    region: Region
    time: Real
    jumps: bool
    """It would differ at that time, and not only after it."""
    departure: Departure | None = None


def state_after(rules: Rules, past: Past, region: Region) -> Moment:
    """The time and the left limits that a past leads to. May raise `Split`."""
    time = past.end
    assert time is not None
    lefts = {c: limit(f, T, time, -1, region) for c, f in past.functions.items()}
    blank = {c: Local(lefts.get(c), None, None) for c in rules.program.components}
    return Moment(region, rules.reading, time, blank, past.first)


def course_of(step: Step) -> Course | None:
    return Course(step.phases[0].situation, step.functions) if step.phases else None


def completed_joint(step: Step) -> Joint:
    if not step.phases:
        return step.joint
    return Joint(step.joint.time, step.phases[0].situation.moment.values)


def jumps(step: Step) -> bool:
    """Whether each solution that follows this step needs a joint there."""
    if (course := course_of(step)) is None:
        return False
    moment = course.situation.moment
    try:
        return any(
            not moment.same(left, right) or (c in course.mentioned and not moment.same(left, value))
            for c, (left, value, right) in moment.locals.items()
        )
    except (Split, Undecided):
        return False


def _flowing(course: Course) -> frozenset[Component]:
    """What a differential equation starts from is an initial value, even if it acts only after time 0."""
    moment = course.situation.moment
    lower = (c for c in moment.locals if c.derivative in moment.locals)
    return frozenset(c for c in lower if moment[c].value and moment[c].value == moment[c].right)


def _gaps(region: Region, time: Real, search: Callable[[Region], Iterator[Departure]]) -> Iterator[Gap]:
    try:
        for case, departure in region.each_case(lambda case: next(search(case), None)):
            if departure:
                yield Gap(case, time, departure.jumps, departure)
    except Split as split:
        raise Undecided(f"how a run goes on depends on the sign of {split.value}, which it chooses") from None


def _from_one(course: Course, carried: Carried, region: Region) -> Iterator[Departure]:
    own = course.within(region)
    moment = own.situation.moment
    # Uniqueness compares only runs that have the same values at time 0.
    given = {c: moment[c].value for c in sorted(own.counted)} if moment.first else {}
    return departures(own.situation.program, carried, moment, [own], given)


def _from_any(rules: Rules, past: Past, courses: Sequence[Course], region: Region) -> Iterator[Departure]:
    return departures(rules.program, past.carried, state_after(rules, past, region), courses)


def _forks(course: Course, siblings: Sequence[Course], region: Region) -> Iterator[Departure]:
    others = [s for s in siblings if s.region is course.region or not s.region.parameters]
    return forks(course.within(region), [other.within(region) for other in others])


def _where_it_fails(step: Step, time: Real, region: Region) -> Iterator[Departure]:
    state = moment_within(step.functions, time, region, step.rules.reading)
    return departures(step.program, step.carried, state, [])


def gaps_at_joint(
    rules: Rules, past: Past, region: Region, courses: Sequence[Course], single: bool
) -> Iterator[Gap]:
    """None if each solution with this past has the values and right limits of one of the courses.

    If `single`, they must also leave no choice between them, but for the values at time 0.
    """
    time = past.end
    assert time is not None
    if single and past.first:
        courses = [course.watching(_flowing(course)) for course in courses]
    plain = not past.first and all(course.region.parameters == region.parameters for course in courses)
    choices = (g for c in courses for g in _gaps(c.region, time, partial(_from_one, c, past.carried)))
    if single:
        yield from choices
    # One course at a time is much the cheaper, and enough where the courses only divide the region.
    if plain and (single or next(choices, None) is None):
        for course in courses:
            whole = region.is_empty or course.region is region
            region = Region((), region.parameters) if whole else region.difference(course.region)
        courses = []
    yield from _gaps(region, time, partial(_from_any, rules, past, courses))


def gaps_along(step: Step, watch: Watch, siblings: Sequence[Step] = ()) -> Iterator[Gap]:
    """None if each solution that starts like this step stays with it to its end, or starts a sibling."""
    others = [course for course in map(course_of, siblings) if course]
    for index, (situation, stretch) in enumerate(step.phases):
        course, time = Course(situation, step.functions), situation.moment.time
        if index:
            carried = situation.onward() if stretch else situation.carried
            yield from _gaps(course.region, time, partial(_from_one, course.watching(watch(course)), carried))
        yield from _gaps(course.region, time, partial(_forks, course, () if index else others))
    if step.phases and (fault := step.fault) and not fault.just_after:
        yield from _gaps(step.region, fault.time, partial(_where_it_fails, step, fault.time))


def describe(gap: Gap) -> str:
    where = "within a piece" if gap.time is TIME else f"at t = {gap.time}"
    return f"{where} a solution may {'take other values' if gap.jumps else 'go on in another way'}"
