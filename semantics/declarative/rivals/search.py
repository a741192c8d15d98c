"""The search for a rival: a trajectory that equals the candidate before t, and beats it at t.

A rival's values and right limits are unknowns, and each dropped module has a flag, so that no candidate
set is ever listed. What the search finds counts only once the definition's `beats` has judged it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from semantics.constraints.formulas import (
    SymbolicValue,
    adoption_flags,
    candidate_set,
    each_firing,
    has_value,
)
from semantics.constraints.germs import unknown_limits
from semantics.constraints.modes import Setting
from semantics.declarative.definition.beats import Rival, beats, bridged, chosen, gap
from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.future import Future
from semantics.declarative.definition.situation import Situation, whole_store
from semantics.declarative.definition.state import ValueAndLimits
from semantics.declarative.rivals.continuations import Continuation, Continuations
from semantics.declarative.rivals.encoding import Unknowns, state_with
from semantics.declarative.rivals.futures import Futures
from semantics.declarative.rivals.gains import (
    IMPROVEMENTS,
    Gain,
    Improvement,
    keeps_bridges,
    kept_continuities,
    possible_gains,
)
from semantics.errors import Undecided
from semantics.model.partition import Cluster, clusters
from semantics.reals import Real, symbol
from semantics.reals.kleene import first_definite
from semantics.reals.solvers.dpll import Conjunction, Constraint, Model, all_of, implies, negated
from semantics.syntax.ast import Component, Formula, unguarded


class _Demands(NamedTuple):
    """What all rivals that are better in one way have in common."""

    situation: Situation
    next_piece: Mapping[Component, Real]
    improvement: Improvement
    kept: set[tuple[str, Component]]
    """The one-sided continuities that they keep."""
    chosen: frozenset[Component]
    """The components whose initial values they keep."""


@dataclass(frozen=True)
class _Share:
    """A rival's part in one cluster."""

    components: dict[Component, ValueAndLimits]
    adopts: frozenset[int]
    future: Continuation | None
    copies: Copies


def find_rival(situation: Situation, next_piece: Mapping[Component, Real]) -> Rival | None:
    """A rival that beats the candidate, or None as a proof that there is none. Else it raises `Undecided`.

    `next_piece` has the candidate's functions just after t. They only help to rule futures out.
    """
    return first_definite(lambda place: _rival_in(*place), _places(situation, next_piece))


def _places(
    situation: Situation, next_piece: Mapping[Component, Real]
) -> Iterator[tuple[_Demands, Cluster, list[Gain]]]:
    """Each improvement and cluster in which there is something to gain."""
    for improvement in IMPROVEMENTS[situation.state.reading]:
        if gains := list(possible_gains(situation, improvement)):
            kept = kept_continuities(situation, improvement)
            demands = _Demands(situation, next_piece, improvement, kept, chosen(situation))
            for cluster in clusters(situation.program):
                if wanted := [gain for gain in gains if cluster.has_subject(gain.subject)]:
                    yield demands, cluster, wanted


def _rival_in(demands: _Demands, cluster: Cluster, gains: list[Gain]) -> Rival | None:
    """A rival with one of the gains in this cluster, which is no worse in each of the others."""
    situation, shares = demands.situation, []
    for each in (cluster, *(other for other in clusters(situation.program) if other is not cluster)):
        if (share := _Problem(demands, each).share_with(gains if each is cluster else None)) is None:
            return None
        shares.append(share)
    if not beats(situation, rival := _assembled(situation, shares)):
        raise Undecided("a possible rival was found, but did not stand up to a second look")
    return rival


def _assembled(situation: Situation, shares: Sequence[_Share]) -> Rival:
    state = state_with(situation.state, {c: x for share in shares for c, x in share.components.items()})
    adopted = situation.adopted.union(*(share.adopts for share in shares))
    parts = [share.future for share in shares if share.future]
    later = situation.program.hierarchy.everything.difference(*(part.dropped for part in parts))
    # A program that makes copies is one cluster, so the first share has them all.
    return Rival(state, adopted, shares[0].copies, Future(Continuations(parts), later) if parts else None)


class _Problem:
    """The rivals that are no worse than the candidate in one cluster, as constraints."""

    def __init__(self, demands: _Demands, cluster: Cluster) -> None:
        self.demands, self.cluster = demands, cluster
        self.situation, self.state = demands.situation, demands.situation.state
        self.literal = demands.improvement is Improvement.DIFFERENT
        self.components = [c for c in self.state.components if cluster.has(c.name)]
        values = {c: self._value(c) for c in self.components}
        self.rival = Unknowns(self.situation, values, {c: self._right_limit(c, values[c]) for c in values})
        self.adopts = adoption_flags(cluster.optional, self.situation.adopted)
        self.in_force = {m: cluster.share(m, self._inherited(m)) for m in cluster.modules}

    def _value(self, c: Component) -> SymbolicValue:
        """The rival's value: an unknown, unless what it has to keep fixes it."""
        if ("left", c) in self.demands.kept or c in self.demands.chosen:
            return SymbolicValue.known(self.state[c].value)
        if ("right", c) in self.demands.kept:
            return SymbolicValue(True, symbol(f"{c} now"))
        return SymbolicValue.unknown(f"{c} now")

    def _right_limit(self, c: Component, value: SymbolicValue) -> SymbolicValue:
        """The rival's right limit: an unknown, unless what it has to keep fixes it."""
        if ("right", c) in self.demands.kept:
            return value
        if keeps_bridges(self.demands.improvement) and gap(self.state, c) and bridged(self.state, c):
            return SymbolicValue.known(self.state[c].left)
        # With no future to look at, a limit that does not exist is no different from any other jump.
        return (
            SymbolicValue(True, symbol(f"{c} next")) if self.literal else SymbolicValue.unknown(f"{c} next")
        )

    def _inherited(self, module: int) -> Sequence[Formula]:
        """R3. With no repair, a rival is held to the candidate's whole store."""
        return list(whole_store(self.situation, module)) if self.literal else self.situation.inherited(module)

    def _constraints(self) -> Conjunction | None:
        """All that `beats` asks of the rival's state, but for a gain. None if that is plainly impossible."""
        rival = self.rival
        satisfied = all_of(
            implies(self.adopts.get(module, True), rival.satisfies(module, formula))
            for module, formulas in self.in_force.items()
            for formula in formulas
        )
        candidate = candidate_set(self.situation.program.hierarchy, self.adopts)
        return Conjunction(self.state.region).assume(
            self.literal or rival.no_spike(), rival.derivative_rule(), candidate, satisfied
        )

    def share_with(self, gains: list[Gain] | None) -> _Share | None:
        """A share that has one of the gains. For None, any share: the candidate's values are tried first."""
        constraints = self._constraints()
        if constraints is None:
            return None
        goals = [self._like_the_candidate(), True] if gains is None else [self._goal(gain) for gain in gains]
        return first_definite(lambda goal: self._with_a_future(constraints.assume(goal)), goals)

    def _goal(self, gain: Gain) -> Constraint:
        if isinstance(gain.subject, int):
            return self.adopts[gain.subject]
        if gain.kind == "bridge":
            return self.rival.bridged(gain.subject)
        continuous = self.rival.continuous_from(gain.kind, gain.subject)
        return negated(continuous) if self.state.continuous_from(gain.kind, gain.subject) else continuous

    def _like_the_candidate(self) -> Constraint:
        return all_of(
            has_value(unknown, SymbolicValue.known(own), self.state.region)
            for c in self.components
            for unknown, own in (
                (self.rival.values[c], self.state[c].value),
                (self.rival.rights[c], self.state[c].right),
            )
        )

    def _with_a_future(self, constraints: Conjunction | None) -> _Share | None:
        """R2: a share that meets the constraints and has a future. The literal reading asks for none."""
        if constraints is None or (model := constraints.model()) is None:
            return None
        if self.literal:
            return self._share(model, None)

        def future(choice: tuple[Conjunction, Setting]) -> tuple[Continuation, Model] | None:
            limits = unknown_limits("next", self.rival.rights)
            return Futures(choice[1], choice[0], limits, self.demands.next_piece).find()

        found = first_definite(future, self._settings(constraints), split_at_once=True)
        return self._share(found[1], found[0]) if found else None

    def _settings(self, constraints: Conjunction) -> Iterator[tuple[Conjunction, Setting]]:
        """For each choice of the `[]` consequents that the rival fires, what is in force after t."""
        situation, cluster = self.situation, self.cluster
        promised = {m: cluster.share(m, situation.promised.formulas[m]) for m in cluster.modules}
        firings = [
            ((module, body), when)
            for module, formulas in self.in_force.items()
            for formula in formulas
            for body, when in self.rival.firings(module, formula, self.adopts.get(module, True))
            if not set(unguarded(body)) <= set(promised[module])
        ]
        for narrowed, fired in each_firing(constraints, firings):
            lasting = dict(promised)
            for module, body in fired:
                lasting[module] = (*lasting[module], *unguarded(body))
            hierarchy, components = situation.program.hierarchy, tuple(self.rival.values)
            copies = self.rival.copies
            yield narrowed, Setting(self.state.time, hierarchy, cluster.optional, lasting, components, copies)

    def _share(self, model: Model, future: Continuation | None) -> _Share:
        adopts = frozenset(module for module, flag in self.adopts.items() if model.holds(flag))
        return _Share(self.rival.components_within(model), adopts, future, self.rival.copies)
