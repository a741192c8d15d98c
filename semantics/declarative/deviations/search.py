"""The declarative step: can a solution go on from a state other than along some known courses?

A state is a time, the left limits there and the `[]` formulas in force. All that a trajectory might do at it
is described by unknowns, as a rival is. What a known course beats is no solution, nor is what has no germ.
What is left over is a `Deviation`. Only necessary conditions are used, so that "none" is a proof, whereas
a departure need not be a solution.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from semantics.declarative.definition.beats import held_by
from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.satisfaction import unguarded, with_lower
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import SIDES, State, ValueAndLimits
from semantics.declarative.definition.store import Promised
from semantics.declarative.deviations.germs import Germs
from semantics.declarative.deviations.known_steps import KnownStep, completed_choice
from semantics.declarative.rivals.encoding import (
    SymbolicValue,
    Unknowns,
    adoption_flags,
    candidate_set,
    same,
    state_with,
)
from semantics.declarative.rivals.futures import unknown_limits
from semantics.declarative.rivals.gains import is_bridged, is_gap
from semantics.declarative.rivals.modes import Mode
from semantics.declarative.rivals.search import find_rival
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.model.values import Value
from semantics.reals import Real, Region, Symbol, Undefined
from semantics.reals.solvers.dpll import Conjunction, Constraint, all_of, any_of, has_sign, implies, negated
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula

_MAX_FURTHER_RIVALS = 100
_MAX_RIVALS_IN_A_ROW = 8


class Deviation(NamedTuple):
    """A mode that is not ruled out, with the values and the limits that its system allows."""

    values: Mapping[Component, SymbolicValue]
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


def deviations(
    program: Program,
    promised: Promised,
    state: State,
    known_steps: Sequence[KnownStep],
    given: Mapping[Component, Value] | None = None,
) -> Iterator[Deviation]:
    """Those with other values or right limits than each course. May raise `Split` of the state's region.

    Of `state` only the region, the time and the left limits are used. Values may be `given`.
    """
    refuse_unless_covered(program, state.reading)
    smooth = state.on_interval and state.reading is Reading.DYNAMIC
    # With every module and every continuity, a course beats all that differ from it.
    if not (smooth and any(c.region is state.region and not c.dropped for c in known_steps)):
        yield from _Instant(program, promised, state).deviations(known_steps, given or {})


def may_start_with_a_spike(program: Program, reading: Reading) -> bool:
    """R5 spares a candidate at time 0, but no rival. Such a start may thus leave no rival at all."""
    refuse_unless_covered(program, reading)
    blank = dict.fromkeys(program.components, ValueAndLimits(None, None, None))
    instant = _Instant(program, Promised.at_start(program), State(Region(), reading, Real.of(0), blank, True))
    return any(instant.deviations([], {}, negated(instant.own.has_no_spike())))


def forks(known_step: KnownStep, others: Sequence[KnownStep] = ()) -> Iterator[Deviation]:
    """Those that have the course's values and right limits, and then follow neither it nor one of `others`.

    The others must be courses all over its region, which may `Split`.
    """
    situation, region = known_step.situation, known_step.region
    state = situation.state
    refuse_unless_covered(situation.program, state.reading)
    if any(around.right is None for around in state.components.values()):
        raise Undecided(f"a variable has no right limit at t = {state.time}")
    limits = unknown_limits("onward", known_step.rights)
    germs = Germs(situation.program, state.reading, situation.promised_after(), state.time, limits, region)
    alike = [known_step, *(other for other in others if _starts_alike(known_step, other))]
    values = {c: SymbolicValue.known(around.value) for c, around in state.components.items()}
    for mode in germs.modes(
        Conjunction(region),
        known_step.dropped,
        lambda mode: any(germs.leaves_only(mode, c.functions) for c in alike),
    ):
        yield Deviation(values, germs, mode, jumps=False)


def _starts_alike(known_step: KnownStep, other: KnownStep) -> bool:
    own, theirs = known_step.situation.state, other.situation.state
    return _same_formulas(known_step.situation.promised_after(), other.situation.promised_after()) and all(
        own.same(around.right, theirs[c].right)
        and (around.value is theirs[c].value or own.same(around.value, theirs[c].value))
        for c, around in own.components.items()
    )


def _same_formulas(a: Promised, b: Promised) -> bool:
    def opened(promised: Promised) -> list[set[Formula]]:
        return [{part for f in formulas for part in unguarded(f)} for formulas in promised.formulas]

    return a is b or opened(a) == opened(b)


class _Instance(NamedTuple):
    """A course with values put in for the parameters that it chooses."""

    known_step: KnownStep
    applies: Constraint
    values: dict[Component, SymbolicValue]
    rights: dict[Component, SymbolicValue]


class _Instant:
    """Any trajectory at a state that satisfies some candidate set there."""

    def __init__(self, program: Program, promised: Promised, state: State) -> None:
        self.program, self.promised, self.state, self.region = program, promised, state, state.region
        self.situation = Situation(program, promised, state, Copies(program, promised), {}, frozenset())
        self.own = Unknowns(
            self.situation,
            {c: SymbolicValue.unknown(f"{c} there") for c in program.components},
            {c: SymbolicValue.unknown(f"{c} onward") for c in program.components},
        )
        self.adopts = adoption_flags(program.hierarchy.everything, program.hierarchy.required)
        self.further_rivals = _MAX_FURTHER_RIVALS
        self.roots = [(m, f) for m in range(len(program.modules)) for f in self.situation.inherited(m)]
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
            if (deeper := all_of([when, self.own.is_true(formula.guard)])) is not False:
                yield from self._activations(formula.consequent, deeper)
        elif isinstance(formula, ast.And | ast.Always):
            for part in formula.parts if isinstance(formula, ast.And) else [formula.body]:
                yield from self._activations(part, when)

    def deviations(
        self, known_steps: Sequence[KnownStep], given: Mapping[Component, Value], demand: Constraint = True
    ) -> Iterator[Deviation]:
        own = self.own
        system = Conjunction(self.region).assume(
            demand,
            self.state.first or own.has_no_spike(),
            own.is_trajectory(),
            candidate_set(self.program.hierarchy, self.adopts),
            *(implies(self.adopts.get(m, True), own.satisfies(m, formula)) for m, formula in self.roots),
            *(self._equal(own.values[c], SymbolicValue.known(value)) for c, value in given.items()),
        )
        if system is None:
            return
        instances = [instance for known_step in known_steps for instance in self._instances(known_step)]
        rivals = [instance for instance in instances if instance.known_step.is_a_rival]
        dropped = frozenset().union(*(known_step.dropped for known_step in known_steps))
        limits = unknown_limits("onward", self.own.rights)
        for fired, promised in self._firings(system):
            germs = Germs(self.program, self.state.reading, promised, self.state.time, limits, self.region)
            differs = [
                negated(all_of([instance.applies, self._follows(instance)]))
                for instance in instances
                if _same_formulas(promised, instance.known_step.situation.promised_after())
            ]
            for escaping in self._escaping(fired, rivals):
                if (differing := escaping.assume(*differs)) and differing.model():
                    yield from self._unbeaten(differing, germs, dropped, _MAX_RIVALS_IN_A_ROW)

    def _unbeaten(
        self, system: Conjunction, germs: Germs, dropped: ModuleSet, depth: int
    ) -> Iterator[Deviation]:
        """Less those that further rivals beat, which are looked for one at a time."""
        for mode in germs.modes(system, dropped):
            deviation = Deviation(self.own.values, germs, mode, jumps=True)
            if depth and self.further_rivals and (rival := self._rival_of(deviation)):
                self.further_rivals -= 1
                for escaping in self._escaping(system, list(self._instances(rival))):
                    if escaping.model():
                        yield from self._unbeaten(escaping, germs, dropped, depth - 1)
                return
            yield deviation

    def _rival_of(self, deviation: Deviation) -> KnownStep | None:
        """What beats one trajectory of a departure may well beat them all. Its future has been confirmed."""

        def situation(changed: Mapping[Component, ValueAndLimits]) -> Situation:
            return Situation.each(self.program, self.promised, state_with(self.state, changed))[0]

        try:
            model = deviation.mode.system.model()
            rival = model and find_rival(situation(self.own.components_within(model)), {})
        except Undecided:
            return None
        return KnownStep(situation(rival.own), {}) if rival else None

    def _firings(self, system: Conjunction) -> Iterator[tuple[Conjunction, Promised]]:
        """For each choice of the `[]` consequents that are fired, what is in force afterwards."""
        firings = [
            (module, ast.parts_of(body), when)
            for module, formula in self.roots
            for body, when in self.own.firings(module, formula, self.adopts.get(module, True))
            if not set(ast.parts_of(body)) <= set(self.promised.formulas[module])
        ]
        pending = [(system, self.promised, 0)]
        while pending:
            narrowed, promised, decided = pending.pop()
            if decided == len(firings):
                yield narrowed, promised
                continue
            module, parts, when = firings[decided]
            formulas = list(promised.formulas)
            formulas[module] = tuple(dict.fromkeys([*formulas[module], *parts]))
            for condition, after in (
                (negated(when), promised),
                (when, replace(promised, formulas=tuple(formulas))),
            ):
                if (branch := narrowed.assume(condition)) and branch.model():
                    pending.append((branch, after, decided + 1))

    def _instances(self, known_step: KnownStep) -> Iterator[_Instance]:
        """What it chooses, it chooses as this trajectory does if it can; and else anyhow."""
        region, state = known_step.region, known_step.situation.state
        chosen = [p for p in region.parameters if p not in self.region.parameters]
        sample = {p: x for p, x in region.sample().items() if p in chosen} if chosen else {}
        alike: dict[Symbol, Real] = {}
        # A parameter may be the value of several components: the one that a rival must keep comes last.
        kept = known_step.situation.chosen
        components = sorted(state.components, key=lambda c: (c in kept, -c.order))
        for unknowns, side in ((self.own.rights, "right"), (self.own.values, "value")):
            for c in components:
                alike |= {p: unknowns[c].value for p in chosen if getattr(state[c], side) == Real.of_atom(p)}
        choices = [sample | alike, sample] if alike else [sample]
        if alike and len(alike) < len(chosen):
            choices += [
                found for cell in region.cells if cell and (found := completed_choice(alike, chosen, cell))
            ]
        for choice in choices:

            def put(x: Real | None, choice: Mapping[Symbol, Real] = choice) -> SymbolicValue:
                return SymbolicValue.known(x and x.substitute(choice))

            try:
                cells = [] if region is self.region else region.conditions()
                applies = region is self.region or any_of(
                    all_of(has_sign(x.substitute(choice), signs, self.region) for x, signs in cell)
                    for cell in cells
                )
                values = {c: put(around.value) for c, around in state.components.items()}
                yield _Instance(
                    known_step, applies, values, {c: put(x.right) for c, x in state.components.items()}
                )
            except Undefined:
                continue

    def _equal(self, a: SymbolicValue, b: SymbolicValue) -> Constraint:
        return negated(a.real) if b.real is False else same(a, b, self.region)

    def _follows(self, instance: _Instance) -> Constraint:
        """That it has the instance's limits, and its values where they count."""
        return all_of(
            all_of(
                [
                    self._equal(self.own.rights[c], instance.rights[c]),
                    implies(
                        c in instance.known_step.counted or any_of(self.mentions[c]),
                        self._equal(self.own.values[c], instance.values[c]),
                    ),
                ]
            )
            for c in self.program.components
        )

    def _escaping(self, system: Conjunction, rivals: list[_Instance]) -> Iterator[Conjunction]:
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
        situation, own = rival.known_step.situation, self.own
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
                if situation.state.continuous_from(side, c):
                    kept.append(own.continuous_from(side, c))
                else:
                    yield all_of([own.continuous_from(side, c), any_of([held, as_large])])
        # What is left has just the rival's modules and continuities, and so its gaps too.
        gaps = [c for c in self.program.components if is_gap(situation, c)]
        yield all_of([as_large, *kept, *(own.bridged(c) for c in gaps if is_bridged(situation, c))])
        yield from (all_of([as_large, *kept, own.bridged(c)]) for c in gaps if not is_bridged(situation, c))
