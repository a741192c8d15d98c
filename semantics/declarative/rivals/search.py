"""The search for a rival: a trajectory that equals the candidate before t, and beats it at t.

A rival's values and right limits are unknowns, and each dropped module has a flag, so that no candidate
set is ever listed. What the search finds is evaluated again, as a plain trajectory, before it is reported.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.satisfaction import unguarded, violation
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import ValueAndLimits
from semantics.declarative.definition.verdict import RivalReport
from semantics.declarative.rivals.encoding import (
    SymbolicValue,
    Unknowns,
    adoption_flags,
    candidate_set,
    same,
    state_with,
)
from semantics.declarative.rivals.futures import Futures, unknown_limits
from semantics.declarative.rivals.gains import (
    IMPROVEMENTS,
    Gain,
    Improvement,
    gains_over,
    is_bridged,
    kept_sides,
    possible_gains,
)
from semantics.declarative.rivals.modes import Continuation, Setting
from semantics.declarative.rivals.partition import Cluster, clusters
from semantics.declarative.rivals.solved_form import SINCE
from semantics.errors import Undecided
from semantics.reals import TIME, Real, Split, symbol
from semantics.reals.solvers.dpll import Conjunction, Constraint, Model, all_of, implies, negated
from semantics.syntax.ast import Component, Formula

_DRAWN_DEGREE = 4


@dataclass(frozen=True)
class _Share:
    """A rival's part in one cluster."""

    components: dict[Component, ValueAndLimits]
    adopts: frozenset[int]
    future: Continuation | None
    copies: Copies


def find_rival(situation: Situation, onward: Mapping[Component, Real]) -> RivalReport | None:
    """`onward` is the candidate's next piece. `Undecided` if there may be a rival but none was confirmed."""
    obstacle: Split | Undecided | None = None
    for way in IMPROVEMENTS[situation.state.reading]:
        gains = list(possible_gains(situation, way))
        for cluster in clusters(situation.program) if gains else ():
            wanted = [gain for gain in gains if gain.lies_in(cluster)]
            try:
                if wanted and (rival := _rival_in(situation, way, cluster, wanted, onward)):
                    return rival
            except (Split, Undecided) as error:
                obstacle = obstacle if isinstance(obstacle, Split) else error
    if obstacle:
        raise obstacle
    return None


def _rival_in(
    situation: Situation,
    way: Improvement,
    cluster: Cluster,
    gains: list[Gain],
    onward: Mapping[Component, Real],
) -> RivalReport | None:
    share = _Problem(situation, way, cluster, onward).share_with(gains)
    if share is None:
        return None
    shares = [share]
    for other in clusters(situation.program):
        if other is not cluster:
            if (share := _Problem(situation, way, other, onward).share_with(None)) is None:
                return None
            shares.append(share)
    return _confirmed(situation, way, shares)


class _Problem:
    """The rivals that are no worse than the candidate in one cluster, for one way of being better."""

    def __init__(
        self, situation: Situation, way: Improvement, cluster: Cluster, onward: Mapping[Component, Real]
    ) -> None:
        self.situation, self.way, self.cluster, self.onward = situation, way, cluster, onward
        self.state, self.literal = situation.state, way is Improvement.DIFFERENT
        self.components = [c for c in self.state.components if cluster.has(c.name)]
        slots = {c: self._slot(c) for c in self.components}
        self.rival = Unknowns(
            situation, {c: v for c, (v, _) in slots.items()}, {c: r for c, (_, r) in slots.items()}
        )
        self.adopts = adoption_flags(cluster.optional, situation.adopted)
        self.in_force = {m: cluster.share(m, self._inherited(m)) for m in cluster.modules}

    def _slot(self, c: Component) -> tuple[SymbolicValue, SymbolicValue]:
        """The value and the right limit, with what the rival has to keep put in."""
        own, situation = self.state[c], self.situation
        left, right = (side in kept_sides(situation, self.way, c) for side in ("left", "right"))
        if left or (self.state.reading is Reading.DYNAMIC and c in situation.chosen):
            value = SymbolicValue.known(own.value)
        else:
            value = SymbolicValue(True, symbol(f"{c} now")) if right else SymbolicValue.unknown(f"{c} now")
        if right:
            return value, value
        if self.way is Improvement.BRIDGE and is_bridged(situation, c):
            return value, SymbolicValue.known(own.left)
        # With no future to look at, a limit that does not exist is no different from any other jump.
        return value, SymbolicValue(True, symbol(f"{c} next")) if self.literal else SymbolicValue.unknown(
            f"{c} next"
        )

    def _inherited(self, module: int) -> tuple[Formula, ...]:
        if self.literal:
            return (*self.situation.stores[module], *self.situation.continuities(module))
        return self.situation.inherited(module)

    def _system(self) -> Conjunction | None:
        rival = self.rival
        satisfied = all_of(
            implies(self.adopts.get(module, True), rival.satisfies(module, formula))
            for module, formulas in self.in_force.items()
            for formula in formulas
        )
        candidate = candidate_set(self.situation.program.hierarchy, self.adopts)
        return Conjunction(self.state.region).assume(
            self.literal or rival.has_no_spike(), rival.is_trajectory(), candidate, satisfied
        )

    def share_with(self, gains: list[Gain] | None) -> _Share | None:
        """With one of these gains; or, for None, with or without any, and like the candidate if it can be."""
        system = self._system()
        if system is None:
            return None
        goals = [self._like_the_candidate(), True] if gains is None else [self._goal(gain) for gain in gains]
        obstacle: Split | Undecided | None = None
        for goal in goals:
            try:
                if (narrowed := system.assume(goal)) and (share := self._with_a_future(narrowed)):
                    return share
            except (Split, Undecided) as error:
                obstacle = obstacle if isinstance(obstacle, Split) else error
        if obstacle:
            raise obstacle
        return None

    def _goal(self, gain: Gain) -> Constraint:
        if isinstance(gain.subject, int):
            return self.adopts[gain.subject]
        if gain.kind == "bridge":
            return self.rival.bridged(gain.subject)
        continuous = self.rival.continuous_from(gain.kind, gain.subject)
        return negated(continuous) if self.state.continuous_from(gain.kind, gain.subject) else continuous

    def _like_the_candidate(self) -> Constraint:
        region = self.state.region
        return all_of(
            negated(unknown.real) if own is None else same(unknown, SymbolicValue.known(own), region)
            for c in self.components
            for unknown, own in (
                (self.rival.values[c], self.state[c].value),
                (self.rival.rights[c], self.state[c].right),
            )
        )

    def _with_a_future(self, system: Conjunction) -> _Share | None:
        if (model := system.model()) is None:
            return None
        if self.literal:
            return self._share(model, None)
        doubt = None
        for narrowed, setting in self._settings(system):
            try:
                found = Futures(
                    setting, narrowed, unknown_limits("next", self.rival.rights), self.onward
                ).find()
            except Undecided as error:
                doubt = error
            else:
                if found:
                    return self._share(found[1], found[0])
        if doubt:
            raise doubt
        return None

    def _settings(self, system: Conjunction) -> Iterator[tuple[Conjunction, Setting]]:
        """For each choice of the `[]` consequents that the rival fires, what is in force after t."""
        situation = self.situation
        promised = {m: self.cluster.share(m, situation.promised.formulas[m]) for m in self.cluster.modules}
        firings = [
            (module, body, when)
            for module, formulas in self.in_force.items()
            for formula in formulas
            for body, when in self.rival.firings(module, formula, self.adopts.get(module, True))
            if not set(unguarded(body)) <= set(promised[module])
        ]
        pending = [(system, promised, 0)]
        while pending:
            narrowed, formulas, decided = pending.pop()
            if decided == len(firings):
                hierarchy, components = situation.program.hierarchy, tuple(self.rival.values)
                time, optional = self.state.time, self.cluster.optional
                yield narrowed, Setting(time, hierarchy, optional, formulas, components, self.rival.copies)
                continue
            module, body, when = firings[decided]
            fired = {**formulas, module: (*formulas[module], *unguarded(body))}
            for condition, after in ((negated(when), formulas), (when, fired)):
                if (branch := narrowed.assume(condition)) and branch.model():
                    pending.append((branch, after, decided + 1))

    def _share(self, model: Model, future: Continuation | None) -> _Share:
        adopts = frozenset(module for module, flag in self.adopts.items() if model.holds(flag))
        return _Share(self.rival.components_within(model), adopts, future, self.rival.copies)


def _confirmed(situation: Situation, way: Improvement, shares: list[_Share]) -> RivalReport:
    """Judges the rival by the same code as any trajectory, and not by the constraints that found it."""
    program, own = situation.program, situation.state
    state = state_with(own, {c: around for share in shares for c, around in share.components.items()})
    adopted = situation.adopted.union(*(share.adopts for share in shares))
    if way is Improvement.DIFFERENT:
        satisfied = not any(
            violation(
                [*situation.stores[m], *situation.continuities(m)], state, partial(situation.copies.body, m)
            )
            for m in adopted
        )
    else:
        # The names of a rival's copies are its own affair: no candidate states them.
        copies = shares[0].copies
        satisfied = not state.spikes() and not any(
            violation(situation.inherited(m), state, partial(copies.body, m)) for m in adopted
        )
    gains = gains_over(situation, way, state, adopted)
    if not (
        satisfied and gains and program.hierarchy.is_candidate(adopted) and not state.misplaced_bottoms()
    ):
        raise Undecided("a possible rival was found, but did not stand up to a second look")
    onward = {
        c: share.future.flow.taylor_polynomial(c, _DRAWN_DEGREE).substitute(
            {SINCE.as_symbol(): TIME - own.time}
        )
        for share in shares
        for c in share.components
        if share.future and not own.on_interval
    }
    return RivalReport(
        tuple(gain.describe(program, state) for gain in gains),
        tuple(program.modules[m].name for m in sorted(adopted)),
        {c: own[c] for c in state.components},
        state.components,
        onward,
    )
