"""The declarative step: can a solution go on from a state other than along some known courses?

A state is a time, the left limits there and the `[]` formulas in force. All that a trajectory might do at it
is described by unknowns, as a rival is. What a known course beats is no solution, nor is what has no germ.
What is left over is a `Departure`. Only necessary conditions are used, so that "none" is a proof, whereas
a departure need not be a solution.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from semantics.declarative.definition.beats import SIDES, is_bridged, is_gap
from semantics.declarative.definition.state import Moment
from semantics.declarative.definition.store import Carried, Copies, Situation, held_by, unguarded, with_lower
from semantics.declarative.definition.verdict import Local, Reading
from semantics.declarative.deviations.germs import Germs
from semantics.declarative.deviations.known_steps import Course, completed_choice
from semantics.declarative.rivals.encoding import (
    Maybe,
    Unknowns,
    adoption_flags,
    candidate_set,
    moment_with,
    same,
)
from semantics.declarative.rivals.futures import unknown_limits
from semantics.declarative.rivals.modes import Mode
from semantics.declarative.rivals.search import find_rival
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.model.values import Value
from semantics.reals import TIME, Real, Region, Symbol, Undefined
from semantics.reals.solvers.dpll import Constraint, System, all_of, any_of, has_sign, implies, negated
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula

_MAX_FURTHER_RIVALS = 100
_MAX_RIVALS_IN_A_ROW = 8


class Departure(NamedTuple):
    """A mode that is not ruled out, with the values and the limits that its system allows."""

    values: Mapping[Component, Maybe]
    germs: Germs
    mode: Mode
    jumps: bool
    """Whether it differs in a value or a right limit, and not only after them."""


def refuse_unless_covered(program: Program, reading: Reading) -> None:
    if reading is Reading.LITERAL:
        raise Undecided("under the literal reading a rival need not be better, so no run can rule out others")
    if program.local_orders:
        raise Undecided("a guard makes local variables, so the state has no fixed set of variables")
    if program.hierarchy.family is not None:
        raise Undecided(
            "with an explicit family of candidate sets, a trajectory does not fix its adopted set"
        )


def departures(
    program: Program,
    carried: Carried,
    state: Moment,
    courses: Sequence[Course],
    given: Mapping[Component, Value] | None = None,
) -> Iterator[Departure]:
    """Those with other values or right limits than each course. May raise `Split` of the state's region.

    Of `state` only the region, the time and the left limits are used. Values may be `given`.
    """
    refuse_unless_covered(program, state.reading)
    smooth = state.time is TIME and state.reading is Reading.DYNAMIC
    # With every module and every continuity, a course beats all that differ from it.
    if not (smooth and any(c.region is state.region and not c.dropped for c in courses)):
        yield from _Instant(program, carried, state).departures(courses, given or {})


def may_start_with_a_spike(program: Program, reading: Reading) -> bool:
    """R5 spares a candidate at time 0, but no rival. Such a start may thus leave no rival at all."""
    refuse_unless_covered(program, reading)
    blank = dict.fromkeys(program.components, Local(None, None, None))
    instant = _Instant(program, Carried.at_start(program), Moment(Region(), reading, Real.of(0), blank, True))
    return any(instant.departures([], {}, negated(instant.own.has_no_spike())))


def forks(course: Course, others: Sequence[Course] = ()) -> Iterator[Departure]:
    """Those that have the course's values and right limits, and then follow neither it nor one of `others`.

    The others must be courses all over its region, which may `Split`.
    """
    situation, region = course.situation, course.region
    moment = situation.moment
    refuse_unless_covered(situation.program, moment.reading)
    if any(local.right is None for local in moment.locals.values()):
        raise Undecided(f"a variable has no right limit at t = {moment.time}")
    limits = unknown_limits("onward", course.rights)
    germs = Germs(situation.program, moment.reading, situation.onward(), moment.time, limits, region)
    alike = [course, *(other for other in others if _starts_alike(course, other))]
    values = {c: Maybe.known(local.value) for c, local in moment.locals.items()}
    for mode in germs.modes(
        System(region), course.dropped, lambda mode: any(germs.leaves_only(mode, c.functions) for c in alike)
    ):
        yield Departure(values, germs, mode, jumps=False)


def _starts_alike(course: Course, other: Course) -> bool:
    own, theirs = course.situation.moment, other.situation.moment
    return _same_formulas(course.situation.onward(), other.situation.onward()) and all(
        own.same(local.right, theirs[c].right)
        and (local.value is theirs[c].value or own.same(local.value, theirs[c].value))
        for c, local in own.locals.items()
    )


def _same_formulas(a: Carried, b: Carried) -> bool:
    def opened(carried: Carried) -> list[set[Formula]]:
        return [{part for f in formulas for part in unguarded(f)} for formulas in carried.formulas]

    return a is b or opened(a) == opened(b)


class _Instance(NamedTuple):
    """A course with values put in for the parameters that it chooses."""

    course: Course
    applies: Constraint
    values: dict[Component, Maybe]
    rights: dict[Component, Maybe]


class _Instant:
    """Any trajectory at a state that satisfies some candidate set there."""

    def __init__(self, program: Program, carried: Carried, state: Moment) -> None:
        self.program, self.carried, self.state, self.region = program, carried, state, state.region
        self.situation = Situation(program, carried, state, Copies(program, carried), {}, frozenset())
        self.own = Unknowns(
            self.situation,
            {c: Maybe.unknown(f"{c} there") for c in program.components},
            {c: Maybe.unknown(f"{c} onward") for c in program.components},
        )
        self.adopts = adoption_flags(program.hierarchy.everything, program.hierarchy.required)
        self.further_rivals = _MAX_FURTHER_RIVALS
        self.roots = [(m, f) for m in range(len(program.modules)) for f in self.situation.roots(m)]
        self.mentions: dict[Component, list[Constraint]] = {c: [] for c in program.components}
        self.holds: dict[Component, list[Constraint]] = {c: [] for c in program.components}
        self.starts: dict[Component, list[Constraint]] = {c: [] for c in program.components}
        for module, formula in self.roots:
            adopted = self.adopts.get(module, True)
            for comparison, active in self._activations(formula, adopted):
                for c in sorted(with_lower(comparison.mentioned)):
                    self.mentions[c].append(active)
                    self.starts[c] += [active] if state.first and comparison is formula else []
                for c in sorted(held_by([comparison])):
                    self.holds[c].append(active)

    def _activations(self, formula: Formula, when: Constraint) -> Iterator[tuple[Comparison, Constraint]]:
        if isinstance(formula, Comparison):
            yield formula, when
        elif isinstance(formula, ast.Implies):
            if (deeper := all_of([when, self.own.guard(formula.guard)])) is not False:
                yield from self._activations(formula.consequent, deeper)
        elif isinstance(formula, ast.And | ast.Always):
            for part in formula.parts if isinstance(formula, ast.And) else [formula.body]:
                yield from self._activations(part, when)

    def departures(
        self, courses: Sequence[Course], given: Mapping[Component, Value], demand: Constraint = True
    ) -> Iterator[Departure]:
        own = self.own
        system = System(self.region).assume(
            demand,
            self.state.first or own.has_no_spike(),
            own.is_trajectory(),
            candidate_set(self.program.hierarchy, self.adopts),
            *(implies(self.adopts.get(m, True), own.satisfies(m, formula)) for m, formula in self.roots),
            *(self._equal(own.values[c], Maybe.known(value)) for c, value in given.items()),
        )
        if system is None:
            return
        instances = [instance for course in courses for instance in self._instances(course)]
        rivals = [instance for instance in instances if instance.course.is_a_rival]
        dropped = frozenset().union(*(course.dropped for course in courses))
        limits = unknown_limits("onward", self.own.rights)
        for fired, carried in self._firings(system):
            germs = Germs(self.program, self.state.reading, carried, self.state.time, limits, self.region)
            differs = [
                negated(all_of([instance.applies, self._follows(instance)]))
                for instance in instances
                if _same_formulas(carried, instance.course.situation.onward())
            ]
            for escaping in self._escaping(fired, rivals):
                if (differing := escaping.assume(*differs)) and differing.model():
                    yield from self._unbeaten(differing, germs, dropped, _MAX_RIVALS_IN_A_ROW)

    def _unbeaten(self, system: System, germs: Germs, dropped: ModuleSet, depth: int) -> Iterator[Departure]:
        """Less those that further rivals beat, which are looked for one at a time."""
        for mode in germs.modes(system, dropped):
            departure = Departure(self.own.values, germs, mode, jumps=True)
            if depth and self.further_rivals and (rival := self._rival_of(departure)):
                self.further_rivals -= 1
                for escaping in self._escaping(system, list(self._instances(rival))):
                    if escaping.model():
                        yield from self._unbeaten(escaping, germs, dropped, depth - 1)
                return
            yield departure

    def _rival_of(self, departure: Departure) -> Course | None:
        """What beats one trajectory of a departure may well beat them all. Its future has been confirmed."""

        def situation(changed: Mapping[Component, Local]) -> Situation:
            return Situation.each(self.program, self.carried, moment_with(self.state, changed))[0]

        try:
            model = departure.mode.system.model()
            rival = model and find_rival(situation(self.own.locals_within(model)), {})
        except Undecided:
            return None
        return Course(situation(rival.own), {}) if rival else None

    def _firings(self, system: System) -> Iterator[tuple[System, Carried]]:
        """For each choice of the `[]` consequents that are fired, what is in force afterwards."""
        firings = [
            (module, ast.parts_of(body), when)
            for module, formula in self.roots
            for body, when in self.own.firings(module, formula, self.adopts.get(module, True))
            if not set(ast.parts_of(body)) <= set(self.carried.formulas[module])
        ]
        pending = [(system, self.carried, 0)]
        while pending:
            narrowed, carried, decided = pending.pop()
            if decided == len(firings):
                yield narrowed, carried
                continue
            module, parts, when = firings[decided]
            formulas = list(carried.formulas)
            formulas[module] = tuple(dict.fromkeys([*formulas[module], *parts]))
            for condition, after in (
                (negated(when), carried),
                (when, replace(carried, formulas=tuple(formulas))),
            ):
                if (branch := narrowed.assume(condition)) and branch.model():
                    pending.append((branch, after, decided + 1))

    def _instances(self, course: Course) -> Iterator[_Instance]:
        """What it chooses, it chooses as this trajectory does if it can; and else anyhow."""
        region, moment = course.region, course.situation.moment
        chosen = [p for p in region.parameters if p not in self.region.parameters]
        sample = {p: x for p, x in region.sample().items() if p in chosen} if chosen else {}
        alike: dict[Symbol, Real] = {}
        # A parameter may be the value of several components: the one that a rival must keep comes last.
        kept = course.situation.chosen
        components = sorted(moment.locals, key=lambda c: (c in kept, -c.order))
        for unknowns, side in ((self.own.rights, "right"), (self.own.values, "value")):
            for c in components:
                alike |= {p: unknowns[c].value for p in chosen if getattr(moment[c], side) == Real.of_atom(p)}
        choices = [sample | alike, sample] if alike else [sample]
        if alike and len(alike) < len(chosen):
            choices += [
                found for cell in region.cells if cell and (found := completed_choice(alike, chosen, cell))
            ]
        for choice in choices:

            def put(x: Real | None, choice: Mapping[Symbol, Real] = choice) -> Maybe:
                return Maybe.known(x and x.substitute(choice))

            try:
                cells = [] if region is self.region else region.conditions()
                applies = region is self.region or any_of(
                    all_of(has_sign(x.substitute(choice), signs, self.region) for x, signs in cell)
                    for cell in cells
                )
                values = {c: put(local.value) for c, local in moment.locals.items()}
                yield _Instance(course, applies, values, {c: put(x.right) for c, x in moment.locals.items()})
            except Undefined:
                continue

    def _equal(self, a: Maybe, b: Maybe) -> Constraint:
        return negated(a.real) if b.real is False else same(a, b, self.region)

    def _follows(self, instance: _Instance) -> Constraint:
        """That it has the instance's limits, and its values where they count."""
        return all_of(
            all_of(
                [
                    self._equal(self.own.rights[c], instance.rights[c]),
                    implies(
                        c in instance.course.counted or any_of(self.mentions[c]),
                        self._equal(self.own.values[c], instance.values[c]),
                    ),
                ]
            )
            for c in self.program.components
        )

    def _escaping(self, system: System, rivals: list[_Instance]) -> Iterator[System]:
        """Systems that cover the trajectories which none of the rivals beats.

        The cases are tried one at a time: each settles most unknowns at once, as their disjunction does not.
        """
        pending = [(system, 0)]
        while pending:
            narrowed, decided = pending.pop()
            if decided == len(rivals):
                yield narrowed
                continue
            rival = rivals[decided]
            for case in [negated(rival.applies), *(all_of([rival.applies, e]) for e in self._escapes(rival))]:
                branch = narrowed.assume(case)
                if branch and (decided + 1 == len(rivals) or branch.model()):
                    pending.append((branch, decided + 1))

    def _escapes(self, rival: _Instance) -> Iterator[Constraint]:
        """R1 and R4, negated: one of these holds of each trajectory that the rival does not beat."""
        situation, own = rival.course.situation, self.own
        yield from (flag for module, flag in self.adopts.items() if module not in situation.adopted)
        as_large = all_of(flag for module, flag in self.adopts.items() if module in situation.adopted)
        if self.state.reading is Reading.STATIC:
            yield as_large
            return
        kept = []
        for c in self.program.components:
            held = any_of(self.holds[c])
            if self.starts[c]:
                yield all_of(
                    [held, any_of(self.starts[c]), negated(self._equal(own.values[c], rival.values[c]))]
                )
            for side in SIDES:
                if situation.moment.continuous_from(side, c):
                    kept.append(own.continuous_from(side, c))
                else:
                    yield all_of([own.continuous_from(side, c), any_of([held, as_large])])
        # What is left has just the rival's modules and continuities, and so its gaps too.
        gaps = [c for c in self.program.components if is_gap(situation, c)]
        yield all_of([as_large, *kept, *(own.bridged(c) for c in gaps if is_bridged(situation, c))])
        yield from (all_of([as_large, *kept, own.bridged(c)]) for c in gaps if not is_bridged(situation, c))
