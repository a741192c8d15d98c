"""A proof that no completion of a candidate is a solution. The candidate has no parameters.

The past is followed for as long as all completions that are solutions share it. Where they need not, the
omitted values are unknowns, and only the modules that have to be adopted are asked about.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice, zip_longest

from semantics.declarative.constraints import Constraint, Flag, System, negated
from semantics.declarative.continuations import Search, Setting
from semantics.declarative.courses import Course
from semantics.declarative.departures import Departure, departures, forks, refuse_unless_covered
from semantics.declarative.futures import unknown_limits
from semantics.declarative.moment import NOWHERE, Moment
from semantics.declarative.omissions import idle_joint, proposals, stated_facts, stated_functions
from semantics.declarative.pieces import Functions, cut
from semantics.declarative.steps import Past, Rules, Step
from semantics.declarative.store import Carried, Copies, Situation
from semantics.declarative.unknowns import Maybe, Unknowns, guard_constraint, same
from semantics.errors import Undecided
from semantics.model.trajectory import Claims, Joint, Piece, Trajectory
from semantics.reals import TIME, ZERO, Real, Region, T, Undefined, limit, symbol
from semantics.syntax.tree import Comparison, Component, Formula, parts_of

_NUMBERS = Region()
_MAX_EVENTS = 60
"""That are followed within one piece. After them the past counts as unknown."""
_MAX_COURSES = 6
"""Proposals that are tried as the one way to go on. After them the past counts as unknown."""


class _Refuted(Exception):
    pass


def no_completion_helps(rules: Rules, run: Trajectory, thorough: bool) -> bool:
    """If `thorough`, it is also asked whether the program leaves the omitted variables no choice."""
    start = Carried.at_start(rules.program)
    past: Past | None = Past(start)
    outline = _Outline(rules, start)
    try:
        for joint, piece in zip_longest(run.joints, run.pieces):
            known, past = past, None
            with suppress(Undecided, Undefined):
                past = known and _only_past(rules, known, joint, piece, thorough)
            if past:
                outline.go_on_from(past)
            else:
                past = outline.after(joint, piece)
    except _Refuted:
        return True
    return False


def _only_past(rules: Rules, past: Past, joint: Joint, piece: Piece | None, thorough: bool) -> Past | None:
    """The past that every solution has after this step, if it has the one given before it; or None."""
    for _ in range(_MAX_EVENTS):
        step = Step(rules, past, joint, piece, _NUMBERS)
        if step.fault and step.default is None:  # the times or the stated functions are at fault
            raise _Refuted
        if piece is None or not (step.omitted or step.missing):
            return _as_stated(step)
        if not thorough or (course := _only_course(step, piece)) is None:
            return None
        if course.fault is None:
            return course.past
        time = course.fault.time
        past, joint = Past(course.carried, course.functions, time, False), idle_joint(piece, time, _NUMBERS)
    return None


def _as_stated(step: Step) -> Past | None:
    """Only values at the joint are left out, so that pasts differ at most in what is in force."""
    others = step.other_joints() if step.phases else ()
    steps = [step, *(Step(step.rules, step.before, joint, step.piece, _NUMBERS) for joint in others)]
    if any(s.unsettled or s.omitted for s in steps):
        return None
    if not (pasts := [s.past for s in steps if not s.fault]):
        raise _Refuted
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
        _courses(Step(step.rules, step.before, step.joint, Piece(piece.end, {}), _NUMBERS)), None
    )
    courses = [Course(own.phases[0].situation, own.functions)] if own else []
    found = departures(step.program, step.before.carried, step.default.moment, courses, step.joint.values)
    if any(_has_the_stated_limits(departure, step) for departure in found):
        return None
    if own is None:
        raise _Refuted
    if any(forks(courses[0])):
        return None
    if agreeing is None:
        for c, f in stated_functions(step).items():
            stretch = own.phases[1].stretch
            if stretch and not _NUMBERS.first_change(f - own.functions[c], ZERO, *stretch).first:
                raise _Refuted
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
    found = (functions for _, functions in proposals(step, (), open_starts=0))
    for functions in islice(chain([{}], found), _MAX_COURSES):
        piece = replace(step.piece, functions={**stated, **functions})
        with suppress(Undecided):
            other = Step(step.rules, step.before, step.joint, piece, _NUMBERS) if functions else step
            if len(other.phases) > 1:
                yield other


def _has_the_stated_limits(departure: Departure, step: Step) -> bool:
    assert step.default is not None
    moment = step.default.moment
    stated = [(c, right) for c in stated_functions(step) if (right := moment[c].right)]
    system = departure.mode.system.assume(
        *(same(departure.germs.limits(c), Maybe.known(x), _NUMBERS) for c, x in stated)
    )
    return bool(system and system.model())


def _can_leave(course: Course, carried: Carried, region: Region) -> bool:
    own = course.within(region)
    return any(departures(own.situation.program, carried, own.situation.moment, [own])) or any(forks(own))


class _PieceAlone(Step):
    """A step whose joint is not judged, as its left limits are not known."""

    def _check(self) -> None:
        self._blank(())
        if self.piece and not self.rules.only_trajectory:
            self._along(self.piece)


class _AnyCopies(Unknowns):
    """It is not known which copy is which, nor which are new: so nothing is known of any."""

    def guard(self, guard: Formula) -> Constraint:
        return guard_constraint(
            guard, lambda c: c.operator == "!=" if self._lacks_a_past(c) else self._compare(c)
        )

    def _lacks_a_past(self, comparison: Comparison) -> bool:
        return self.moment.lacks_a_past(comparison)

    def _compare(self, comparison: Comparison) -> Constraint:
        if not self.smooth and any(c not in self.moment.locals for c in comparison.limited):
            return Flag(comparison)
        return super()._compare(comparison)


class _Outline:
    """What is known of every solution where the candidate leaves a choice."""

    def __init__(self, rules: Rules, start: Carried) -> None:
        self.rules, self.program = rules, rules.program
        self.carried = start
        """In force in every solution."""
        self.exact = not rules.program.local_orders
        """Whether nothing else is in force in any."""
        self.functions: Functions = {}
        """Of the last piece, as far as they are known."""
        self.end: Real | None = Real.of(0)
        self.first = True

    def go_on_from(self, past: Past) -> None:
        if past.others:
            self.exact = False
        else:
            self.carried, self.exact = replace(past.carried, live=frozenset()), not self.program.local_orders
        self.functions, self.end, self.first = past.functions, past.end, False

    def after(self, joint: Joint, piece: Piece | None) -> Past | None:
        """The past after a step, if that is known in full again."""
        past, stated = None, {}
        try:
            step = self._alone(replace(self.rules, only_trajectory=True), joint, piece)
            stated = {c: f for c, f in stated_functions(step).items() if c.name in self.program.orders}
            system, rights = self._at(joint, stated, piece is None)
            if piece and self.exact and not step.omitted:
                self.go_on_from(past := self._alone(self.rules, joint, piece).past)
            elif piece:
                self._just_after(step, system, rights)
                self._along(joint.time, piece, stated)
        except (Undecided, Undefined):
            self.exact = False
        self.functions, self.end, self.first = stated, piece.end if piece else None, False
        return past

    def _alone(self, rules: Rules, joint: Joint, piece: Piece | None) -> Step:
        step = _PieceAlone(rules, Past(self.carried, {}, self.end, first=False), joint, piece, _NUMBERS)
        if step.fault:
            raise _Refuted
        return step

    def _at(self, joint: Joint, onward: Functions, closing: bool) -> tuple[System, dict[Component, Maybe]]:
        """What the joint demands, of the right limits too."""

        def limits(functions: Functions, side: int, name: str) -> dict[Component, Maybe]:
            return {
                c: Maybe.known(limit(functions[c], T, joint.time, side, _NUMBERS))
                if c in functions
                else Maybe.unknown(f"{c} {name}")
                for c in self.program.components
            }

        values = {
            c: Maybe.known(joint.values[c]) if c in joint.values else Maybe.unknown(f"{c} now")
            for c in self.program.components
        }
        lefts = {} if self.first else limits(self.functions, -1, "before")
        situation = self._situation(_NUMBERS, joint.time, self.first)
        unknowns = _AnyCopies(situation, values, limits(onward, 1, "next"), lefts)
        system, self.carried, self.exact = self._demands(unknowns, Claims() if closing else joint.claims)
        return system, unknowns.rights

    def _just_after(self, step: Step, system: System, rights: dict[Component, Maybe]) -> None:
        """Here derivatives are those of their variables, which at a single time cannot be seen."""
        program = self.program
        formulas = {m: self.carried.formulas[m] for m in sorted(program.hierarchy.required)}
        copies = Copies(program, self.carried)
        setting = Setting(
            step.joint.time, program.hierarchy, frozenset(), formulas, program.components, copies
        )
        with suppress(Undecided):
            if not program.local_orders or all(c.name in program.orders for c in stated_functions(step)):
                search = Search(setting, unknown_limits("next", rights), _NUMBERS)
                if not any(mode.system.model() for mode in search.modes(system, facts=stated_facts(step))):
                    raise _Refuted

    def _along(self, start: Real, piece: Piece, stated: Functions) -> None:
        def within(time: Real, region: Region) -> tuple[Carried, bool]:
            values = {
                c: Maybe.known(
                    stated[c].substitute({T: time}, region.weak_sign) if c in stated else symbol(f"{c} now")
                )
                for c in self.program.components
            }
            unknowns = _AnyCopies(self._situation(region, time, False), values, values, smooth=True)
            return self._demands(unknowns, piece.claims)[1:]

        for count, (stretch, known) in enumerate(cut(_NUMBERS, start, piece.end, partial(within, TIME))):
            self.carried, self.exact = known
            if count == _MAX_EVENTS:
                raise Undecided("too many events")
            if stretch.end and stretch.end is not piece.end:
                # A completion may have a joint here, at which the omitted variables jump.
                self.functions, self.first = stated, False
                self._at(idle_joint(replace(piece, functions=stated), stretch.end, _NUMBERS), stated, False)

    def _situation(self, region: Region, time: Real, first: bool) -> Situation:
        program = self.program
        moment = Moment(region, self.rules.reading, time, dict.fromkeys(program.components, NOWHERE), first)
        return Situation(program, self.carried, moment, Copies(program, self.carried), {}, frozenset())

    def _demands(self, unknowns: Unknowns, claims: Claims) -> tuple[System, Carried, bool]:
        """That the modules which must be adopted hold, if they can; and `carried` and `exact` afterwards."""
        situation, hierarchy = unknowns.situation, self.program.hierarchy
        adopted = hierarchy.required | (claims.adopted or frozenset())
        satisfied = [unknowns.satisfies(m, f) for m in sorted(adopted) for f in situation.roots(m)]
        system = System(unknowns.region).assume(*satisfied, unknowns.is_trajectory())
        if system is None or system.model() is None:
            raise _Refuted

        def may_hold(condition: Constraint) -> bool:
            return bool((narrowed := system.assume(condition)) and narrowed.model())

        formulas, exact = list(self.carried.formulas), self.exact
        for module in range(len(formulas)):
            for body, when in (x for f in situation.roots(module) for x in unknowns.firings(module, f, True)):
                if not set(parts_of(body)) <= set(formulas[module]) and may_hold(when):
                    if module in adopted and not may_hold(negated(when)):
                        formulas[module] = tuple(dict.fromkeys([*formulas[module], *parts_of(body)]))
                    else:
                        exact = False
        return (
            system,
            Carried(tuple(formulas), self.carried.copies.union(unknowns.copies.names.values())),
            exact,
        )
