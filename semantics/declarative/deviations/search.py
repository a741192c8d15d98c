"""The search for deviations: can a solution go on from a state other than along some known steps?

Given are a time, the left limits there and the promised formulas. All that a trajectory might do there is
described by unknowns, as a rival is. A trajectory that a known step beats is no solution, and nor is one that
has no germ after the state. What is left over is a `Deviation`. Only necessary conditions are used, so that
finding none is a proof, whereas a deviation need not be a solution.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from semantics.constraints.formulas import (
    SymbolicValue,
    adoption_flags,
    candidate_set,
    each_firing,
    has_value,
)
from semantics.constraints.germs import unknown_limits
from semantics.constraints.modes import Mode
from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import NOWHERE, State, ValueAndLimits
from semantics.declarative.definition.store import Promised
from semantics.declarative.deviations.germs import SolutionsAfter
from semantics.declarative.deviations.instances import Instance, instances
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.declarative.rivals.beaten import UnknownCandidate
from semantics.declarative.rivals.encoding import Unknowns, state_with
from semantics.declarative.rivals.search import find_rival
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.model.values import Value
from semantics.reals import Real, Region
from semantics.reals.solvers.dpll import Conjunction, Constraint, all_of, implies, negated
from semantics.syntax import ast
from semantics.syntax.ast import Component, Formula, unguarded

_MAX_FURTHER_RIVALS = 100
"""At one state. Each costs a search, and a family of deviations can need a new rival for each member.
When they are used up, the deviations that remain are reported, and so the proof fails."""
_MAX_RIVALS_IN_A_ROW = 8
"""Along one branch of cases. Each rival multiplies the cases by the ways to escape it, so depth costs far
more than breadth. Below this depth, the deviations that remain are reported."""


class Deviation(NamedTuple):
    """A mode that is not ruled out, with the values and the right limits that its constraints allow."""

    values: Mapping[Component, SymbolicValue]
    germs: SolutionsAfter
    mode: Mode
    jumps: bool
    """Whether it differs in a value or a right limit, and not only after them."""


def refuse_unless_covered(program: Program, reading: Reading) -> None:
    """Raises `Undecided` for the programs and readings to which the argument does not apply."""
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
    """The deviations that differ from each known step in a value or a right limit. May raise `Split`.

    Of `state` only the region, the time and the left limits are used. Some values may be `given`.
    """
    refuse_unless_covered(program, state.reading)
    smooth = state.on_interval and state.reading is Reading.DYNAMIC
    # With every module and every continuity, a known step beats all that differ from it.
    if not (smooth and any(c.region is state.region and not c.dropped for c in known_steps)):
        yield from _AnyTrajectory(program, promised, state).deviations(known_steps, given or {})


def may_shield_at_time_0(program: Program, reading: Reading) -> bool:
    """False only if it is proved that R5 would let a rival start as any solution does.

    The static reading allows a spike at time 0 in a candidate but in no rival. There a part of a program that
    needs one leaves the other parts with no rival at all.
    """
    blank = State(Region(), reading, Real.of(0), dict.fromkeys(program.components, NOWHERE), first=True)
    try:
        refuse_unless_covered(program, reading)
        if reading is not Reading.STATIC:
            return False
        unknown = _AnyTrajectory(program, Promised.at_start(program), blank)
        return any(unknown.deviations([], {}, negated(unknown.own.no_spike())))
    except Undecided:
        return True


def forks(known_step: KnownStep, others: Sequence[KnownStep] = ()) -> Iterator[Deviation]:
    """The deviations that have a known step's values and right limits, and part from it just afterwards.

    What follows one of `others` is no deviation. Those must be steps all over the region, which may `Split`.
    """
    situation, region = known_step.situation, known_step.region
    state = situation.state
    refuse_unless_covered(situation.program, state.reading)
    if any(around.right is None for around in state.components.values()):
        raise Undecided(f"a variable has no right limit at t = {state.time}")
    limits = unknown_limits("onward", known_step.rights)
    germs = SolutionsAfter(
        situation.program, state.reading, situation.promised_after(), state.time, limits, region
    )
    alike = [known_step, *(other for other in others if _starts_alike(known_step, other))]
    values = {c: SymbolicValue.known(around.value) for c, around in state.components.items()}
    for mode in germs.modes(
        Conjunction(region),
        known_step.dropped,
        lambda mode: any(germs.leaves_only(mode, c.functions) for c in alike),
    ):
        yield Deviation(values, germs, mode, jumps=False)


def _starts_alike(known_step: KnownStep, other: KnownStep) -> bool:
    """Whether two steps have the same values and right limits, and promise the same formulas."""
    own, theirs = known_step.situation.state, other.situation.state
    return _same_formulas(known_step.situation.promised_after(), other.situation.promised_after()) and all(
        own.same(around.right, theirs[c].right) and own.equal(around.value, theirs[c].value)
        for c, around in own.components.items()
    )


def _same_formulas(a: Promised, b: Promised) -> bool:
    def opened(promised: Promised) -> list[set[Formula]]:
        return [{part for f in formulas for part in unguarded(f)} for formulas in promised.formulas]

    return a is b or opened(a) == opened(b)


class _AnyTrajectory:
    """An unknown trajectory at a state, which satisfies some candidate set there."""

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
        self.inherited = [(m, f) for m in range(len(program.modules)) for f in self.situation.inherited(m)]
        self.candidate = UnknownCandidate(self.own, self.adopts)

    def deviations(
        self, known_steps: Sequence[KnownStep], given: Mapping[Component, Value], demand: Constraint = True
    ) -> Iterator[Deviation]:
        """The deviations that have the `given` values and meet the `demand`."""
        own = self.own
        constraints = Conjunction(self.region).assume(
            demand,
            own.no_spike(but_at_starts=True),
            own.derivative_rule(),
            candidate_set(self.program.hierarchy, self.adopts),
            *(implies(self.adopts.get(m, True), own.satisfies(m, formula)) for m, formula in self.inherited),
            *(
                has_value(own.values[c], SymbolicValue.known(value), self.region)
                for c, value in given.items()
            ),
        )
        if constraints is None:
            return
        known = [instance for known_step in known_steps for instance in instances(known_step, own)]
        rivals = [instance for instance in known if instance.known_step.is_a_rival]
        dropped = frozenset().union(*(known_step.dropped for known_step in known_steps))
        limits = unknown_limits("onward", self.own.rights)
        for fired, promised in self._firings(constraints):
            germs = SolutionsAfter(
                self.program, self.state.reading, promised, self.state.time, limits, self.region
            )
            differs = [
                negated(all_of([instance.applies, self._follows(instance)]))
                for instance in known
                if _same_formulas(promised, instance.known_step.situation.promised_after())
            ]
            for escaping in self._escaping(fired, rivals):
                if (differing := escaping.assume(*differs)) and differing.model():
                    yield from self._unbeaten(differing, germs, dropped, _MAX_RIVALS_IN_A_ROW)

    def _unbeaten(
        self, constraints: Conjunction, germs: SolutionsAfter, dropped: ModuleSet, depth: int
    ) -> Iterator[Deviation]:
        """The deviations that meet the constraints, less those that further rivals beat, one at a time."""
        for mode in germs.modes(constraints, dropped):
            deviation = Deviation(self.own.values, germs, mode, jumps=True)
            if depth and self.further_rivals and (rival := self._rival_of(deviation)):
                self.further_rivals -= 1
                for escaping in self._escaping(constraints, list(instances(rival, self.own))):
                    if escaping.model():
                        yield from self._unbeaten(escaping, germs, dropped, depth - 1)
                return
            yield deviation

    def _rival_of(self, deviation: Deviation) -> KnownStep | None:
        """A rival of one trajectory of the deviation, if one is found. It may well beat them all."""

        def situation(changed: Mapping[Component, ValueAndLimits]) -> Situation:
            return Situation.each(self.program, self.promised, state_with(self.state, changed))[0]

        try:
            model = deviation.mode.constraints.model()
            rival = model and find_rival(situation(self.own.components_within(model)), {})
        except Undecided:
            return None
        return KnownStep(situation(rival.state.components), {}) if rival else None

    def _firings(self, constraints: Conjunction) -> Iterator[tuple[Conjunction, Promised]]:
        """For each choice of the `[]` consequents that are fired, what is in force afterwards."""
        firings = [
            ((module, body), when)
            for module, formula in self.inherited
            for body, when in self.own.firings(module, formula, self.adopts.get(module, True))
            if not set(ast.parts_of(body)) <= set(self.promised.formulas[module])
        ]
        for narrowed, fired in each_firing(constraints, firings):
            formulas = list(self.promised.formulas)
            for module, body in fired:
                formulas[module] = tuple(dict.fromkeys([*formulas[module], *ast.parts_of(body)]))
            yield narrowed, replace(self.promised, formulas=tuple(formulas)) if fired else self.promised

    def _follows(self, instance: Instance) -> Constraint:
        """That the trajectory has the instance's right limits, and its values where they count."""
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

    def _escaping(self, constraints: Conjunction, rivals: list[Instance]) -> Iterator[Conjunction]:
        """Cases of the constraints that cover the trajectories which none of the rivals beats.

        The cases are tried one at a time: each settles most unknowns at once, as their disjunction does not.
        """
        pending = [(constraints, 0)]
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
