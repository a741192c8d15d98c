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

from semantics.declarative.definition.beats import chosen
from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.satisfaction import unguarded
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import NOWHERE, State, ValueAndLimits
from semantics.declarative.definition.store import Promised
from semantics.declarative.deviations.germs import Germs
from semantics.declarative.deviations.known_steps import KnownStep, completed_choice
from semantics.declarative.rivals.beaten import UnknownCandidate
from semantics.declarative.rivals.encoding import (
    SymbolicValue,
    Unknowns,
    adoption_flags,
    candidate_set,
    each_firing,
    has_value,
    state_with,
)
from semantics.declarative.rivals.futures import unknown_limits
from semantics.declarative.rivals.modes import Mode
from semantics.declarative.rivals.search import find_rival
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.model.values import Value
from semantics.reals import Real, Region, Symbol, Undefined
from semantics.reals.solvers.dpll import Conjunction, Constraint, all_of, any_of, has_sign, implies, negated
from semantics.syntax import ast
from semantics.syntax.ast import Component, Formula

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
    """False only if it is proved that no solution has a spike at time 0.

    R5 spares a candidate at time 0, but no rival, so such a start may leave no rival at all.
    """
    blank = State(Region(), reading, Real.of(0), dict.fromkeys(program.components, NOWHERE), first=True)
    try:
        refuse_unless_covered(program, reading)
        instant = _Instant(program, Promised.at_start(program), blank)
        return any(instant.deviations([], {}, negated(instant.own.no_spike())))
    except Undecided:
        return True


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
        self.candidate = UnknownCandidate(self.own, self.adopts)

    def deviations(
        self, known_steps: Sequence[KnownStep], given: Mapping[Component, Value], demand: Constraint = True
    ) -> Iterator[Deviation]:
        own = self.own
        system = Conjunction(self.region).assume(
            demand,
            self.state.first or own.no_spike(),
            own.derivative_rule(),
            candidate_set(self.program.hierarchy, self.adopts),
            *(implies(self.adopts.get(m, True), own.satisfies(m, formula)) for m, formula in self.roots),
            *(
                has_value(own.values[c], SymbolicValue.known(value), self.region)
                for c, value in given.items()
            ),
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
        return KnownStep(situation(rival.state.components), {}) if rival else None

    def _firings(self, system: Conjunction) -> Iterator[tuple[Conjunction, Promised]]:
        """For each choice of the `[]` consequents that are fired, what is in force afterwards."""
        firings = [
            ((module, body), when)
            for module, formula in self.roots
            for body, when in self.own.firings(module, formula, self.adopts.get(module, True))
            if not set(ast.parts_of(body)) <= set(self.promised.formulas[module])
        ]
        for narrowed, fired in each_firing(system, firings):
            formulas = list(self.promised.formulas)
            for module, body in fired:
                formulas[module] = tuple(dict.fromkeys([*formulas[module], *ast.parts_of(body)]))
            yield narrowed, replace(self.promised, formulas=tuple(formulas)) if fired else self.promised

    def _instances(self, known_step: KnownStep) -> Iterator[_Instance]:
        """What it chooses, it chooses as this trajectory does if it can; and else anyhow."""
        region, state = known_step.region, known_step.situation.state
        own_parameters = [p for p in region.parameters if p not in self.region.parameters]
        sample = {p: x for p, x in region.sample().items() if p in own_parameters} if own_parameters else {}
        alike: dict[Symbol, Real] = {}
        # A parameter may be the value of several components: the one that a rival must keep comes last.
        kept = chosen(known_step.situation)
        components = sorted(state.components, key=lambda c: (c in kept, -c.order))
        for unknowns, side in ((self.own.rights, "right"), (self.own.values, "value")):
            for c in components:
                alike |= {
                    p: unknowns[c].value for p in own_parameters if getattr(state[c], side) == Real.of_atom(p)
                }
        choices = [sample | alike, sample] if alike else [sample]
        if alike and len(alike) < len(own_parameters):
            choices += [
                found
                for cell in region.cells
                if cell and (found := completed_choice(alike, own_parameters, cell))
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

    def _follows(self, instance: _Instance) -> Constraint:
        """That it has the instance's limits, and its values where they count."""
        return all_of(
            all_of(
                [
                    has_value(self.own.rights[c], instance.rights[c], self.region),
                    implies(
                        c in instance.known_step.counted or self.candidate.mentioned(c),
                        has_value(self.own.values[c], instance.values[c], self.region),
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
            situation = rival.known_step.situation
            escapes = self.candidate.escapes(situation.state, situation.adopted, rival.values)
            for case in [negated(rival.applies), *(all_of([rival.applies, e]) for e in escapes)]:
                branch = narrowed.assume(case)
                if branch and (decided + 1 == len(rivals) or branch.model()):
                    pending.append((branch, decided + 1))
