"""Values that a candidate leaves out at a joint. It is a solution if some completion is."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace

from semantics.constraints.formulas import SymbolicValue, adoption_flags, candidate_set
from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import SIDES, State, ValueAndLimits
from semantics.declarative.definition.verdict import Clause, Fault, RivalReport
from semantics.declarative.rivals.beaten import UnknownCandidate
from semantics.declarative.rivals.encoding import Unknowns, state_with
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.values import Value
from semantics.reals import Real
from semantics.reals.solvers.dpll import (
    Conjunction,
    Constraint,
    Model,
    all_of,
    any_of,
    has_model,
    implies,
    negated,
)
from semantics.syntax import ast
from semantics.syntax.ast import Always, Component, Continuity, parts_of

_MAX_COMPLETIONS = 64
"""Completions tried at one joint. Each costs a search for rivals, and six values that may each take
either limit have this many. Beyond them the answer is undecided."""
_MAX_COMPLETIONS_WITHOUT_PROOF = 8
"""The same, once going through them all would prove nothing: only a lucky find can help, so try few."""


def by_default(blank: State, stated: Mapping[Component, Value], closing: bool) -> State:
    """The joint with its default values: ⊥ where the derivative rule forces it, and else the right limit.

    A `closing` joint has no piece after it: there the right limits are whatever suits the values.
    """
    filled: dict[Component, ValueAndLimits] = {}
    state = State(blank.region, blank.reading, blank.time, filled, blank.first, blank.newborn)
    for c, (left, _, right) in blank.components.items():
        if c in stated:
            value = stated[c]
        elif c.order and not state.continuous_in(c.primitive):
            value = None
        else:
            value = right or left or Real.of(0)
        if closing:
            right = None if stated.get(c.derivative, value) is None else value
        filled[c] = ValueAndLimits(left, value, right)
    return state


def _unknowns(
    default: Situation, stated: Mapping[Component, Value], closing: bool, free: Container[Component] = ()
) -> Unknowns:
    """Unknowns for the omitted values, and right limits at a `closing` joint, or of `free` components."""
    state = default.state
    return Unknowns(
        default,
        {
            c: SymbolicValue.known(stated[c]) if c in stated else SymbolicValue.unknown(f"{c} now")
            for c in state.components
        },
        {
            c: SymbolicValue.unknown(f"{c} next")
            if closing or c in free
            else SymbolicValue.known(state[c].right)
            for c in state.components
        },
    )


def can_be_a_trajectory(default: Situation, stated: Mapping[Component, Value], closing: bool) -> bool:
    """Whether some completion of a joint keeps the derivative rule."""
    return has_model(
        Conjunction(default.state.region).assume(_unknowns(default, stated, closing).derivative_rule())
    )


def _satisfied(unknowns: Unknowns, module: int) -> Constraint:
    return all_of(unknowns.satisfies(module, formula) for formula in unknowns.situation.inherited(module))


def can_close(default: Situation, stated: Mapping[Component, Value]) -> bool:
    """Whether some completion of a last joint satisfies the required modules."""
    unknowns = _unknowns(default, stated, closing=True)
    satisfied = [_satisfied(unknowns, module) for module in sorted(default.program.hierarchy.required)]
    return has_model(Conjunction(unknowns.region).assume(*satisfied, unknowns.derivative_rule()))


def useful_copies(situation: Situation, stated: Container[Component]) -> set[str]:
    """The copies that have no values, here or among those `stated`, and with which a module could hold."""
    unstated = {name: m for name, m in situation.unstated_copies().items() if Component(name) not in stated}
    if not unstated:
        return set()
    state = situation.state
    values = {c: SymbolicValue.known(around.value) for c, around in state.components.items()}
    unknowns = Unknowns(situation, values, values, smooth=state.on_interval)

    def could_hold(module: int) -> bool:
        try:
            return has_model(Conjunction(state.region).assume(_satisfied(unknowns, module)))
        except Undecided:
            return True

    return {name for name, module in unstated.items() if could_hold(module)}


class Completions:
    """The completions of a joint that satisfy a candidate set, less those that are known to fail.

    The clauses see a completion only through its signature: which guards, modules and continuities are
    true, and what is ⊥. So a failure rules out its whole signature, and a rival all that it beats.
    """

    def __init__(
        self,
        default: Situation,
        stated: Mapping[Component, Value],
        claimed: ModuleSet | None,
        free: Container[Component] = (),
    ) -> None:
        program, state = default.program, default.state
        self.default, self.stated = default, stated
        # Copies are numbered as if every module made its own, if there are values for that many.
        in_turn = replace(
            default, copies=Copies(program, default.promised), adopted=program.hierarchy.everything
        )
        makers = [(site[1].name, site[0]) for site in in_turn.made] if program.local_orders else []
        default = default if not makers or in_turn.unstated_copies() else in_turn
        self.unknowns = unknowns = _unknowns(default, stated, False, free)
        self.adopts = adoption_flags(program.hierarchy.everything, program.hierarchy.required)
        self.candidate = UnknownCandidate(unknowns, self.adopts)
        self.satisfied = [_satisfied(unknowns, module) for module in range(len(program.modules))]
        self.constraints = Conjunction(state.region).assume(
            *(implies(self.adopts.get(module, True), holds) for module, holds in enumerate(self.satisfied)),
            unknowns.derivative_rule(),
            state.reading is Reading.LITERAL or unknowns.no_spike(but_at_starts=True),
            candidate_set(program.hierarchy, self.adopts),
            *(self.adopts.get(module, True) for module in claimed or ()),
        )
        self._model: Model | None = None
        self._signatures: list[list[bool]] = []
        # Where a weak module's number can pass to another, only one numbering is looked through.
        self._exhaustive = not any(
            stem == other and weak < later and weak in self.adopts
            for stem, weak in makers
            for other, later in makers
        )

    @property
    def wanted(self) -> str:
        """The omitted components, as the advice on what to state."""
        return ", ".join(str(c) for c in self.default.state.components if c not in self.stated)

    def where(self, *conditions: Constraint) -> Completions:
        """The completions that also meet these conditions."""
        narrowed = copy(self)
        narrowed.constraints, narrowed._signatures = (
            self.constraints and self.constraints.assume(*conditions),
            [],
        )
        return narrowed

    def next(self, failures: Sequence[tuple[Situation, Fault]]) -> State | None:
        """A completion that is not known to fail. None is a proof that none is left.

        `failures` are those of the last completion given, or at first those of the default.
        """
        if any(fault.clause is Clause.S0 for _, fault in failures):
            return None
        self.constraints = self.constraints and self.constraints.assume(
            *map(negated, self._failing(failures))
        )
        self._model = self.constraints.model() if self.constraints else None
        if self._model is None and self._exhaustive:
            return None
        most = _MAX_COMPLETIONS if self._exhaustive else _MAX_COMPLETIONS_WITHOUT_PROOF
        if self._model is None or len(self._signatures) >= most:
            raise Undecided("there are too many ways to complete what is left out")
        return self.state_of(self._model)

    def state_of(self, model: Model) -> State:
        state, found = self.default.state, self.unknowns.components_within(model)
        return state_with(state, {c: around for c, around in found.items() if c in state.components})

    def _failing(self, failures: Sequence[tuple[Situation, Fault]]) -> list[Constraint]:
        """Conditions under each of which a completion fails as the last one did, which meets one of them."""
        state, unknowns = self.default.state, self.unknowns
        rivals = [
            fault.rival for _, fault in failures if fault.rival and state.reading is not Reading.LITERAL
        ]
        same_variables = unknowns.values.keys() == state.components.keys()
        beaten = [self._beaten_by(rival) for rival in rivals if same_variables]
        if self._model is None:
            return beaten
        of_stores = [*self.satisfied, *dict.fromkeys(when for _, _, when in self.candidate.entries)]
        of_values = [unknowns.continuous_from(side, c) for c in state.components for side in SIDES]
        questions = [*of_stores, *of_values, *(unknowns.values[c].real for c in state.components)]
        signature = list(map(self._model.holds, questions))
        repeated = signature in self._signatures
        self._signatures.append(signature)
        if not repeated and len(beaten) == 1 == len(failures) and self._model.holds(beaten[0]):
            return beaten
        # At its time 0 a rival keeps the candidate's very value, which no signature tells.
        if rivals and (state.first or state.newborn):
            self._exhaustive = False
        if not any(_turns_on_continuity(fault) for _, fault in failures):
            questions = of_stores
        return [
            *beaten,
            all_of(q if true else negated(q) for q, true in zip(questions, signature, strict=False)),
        ]

    def _beaten_by(self, rival: RivalReport) -> Constraint:
        """That a completion is beaten by the rival that was found against another."""
        modules, state = self.default.program.modules, state_with(self.default.state, rival.own)
        adopted = frozenset(m for m in self.adopts if modules[m].name in rival.adopted)
        values = {c: SymbolicValue.known(value) for c, value in state.values.items()}
        return negated(any_of(self.candidate.escapes(state, adopted, values)))


def _turns_on_continuity(fault: Fault) -> bool:
    return fault.clause in (Clause.S2_2, Clause.SPIKE, Clause.S1) or isinstance(fault.formula, Continuity)


def by_firings(
    default: Situation, stated: Mapping[Component, Value], claimed: ModuleSet | None
) -> Iterator[Completions]:
    """The completions, in a group for each choice of the `[]` consequents that fire and the copies made.

    No group, if the values left out have no say in that. Raises `Undecided` if the list is incomplete.
    """
    whole, hierarchy = Completions(default, stated, claimed), default.program.hierarchy
    whens: dict[Constraint, None] = {}
    for module, part, when in whole.candidate.entries:
        new = isinstance(part, Always) and not set(parts_of(part.body)) <= set(
            default.promised.formulas[module]
        )
        if new or isinstance(part, ast.Local):
            # With priorities a module is adopted if it and all stronger ones hold. In a family, all count.
            deciding = hierarchy.with_stronger([module]) - hierarchy.required
            whens[all_of([when, *(whole.satisfied[m] for m in sorted(deciding))])] = None
            whens |= dict.fromkeys(whole.satisfied if hierarchy.family and deciding else ())
    open_whens = [when for when in whens if not isinstance(when, bool)]
    choices = [whole] if open_whens else []
    for when in open_whens:
        wider = [choice.where(wish) for choice in choices for wish in (when, negated(when))]
        choices = [choice for choice in wider if has_model(choice.constraints)]
        if len(choices) > _MAX_COMPLETIONS:
            raise Undecided(f"too many `[]` consequents turn on {whole.wanted} at t = {default.state.time}")
    yield from choices if len(choices) > 1 else ()
