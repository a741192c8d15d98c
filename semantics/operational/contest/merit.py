"""What counts when two trajectories compete at one time, and when one beats the other."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from semantics.constraints.formulas import SymbolicValue, same
from semantics.operational.contest.moment import Moment
from semantics.operational.joints import SIDES, Continuity
from semantics.reals.solvers.dpll import Constraint, Model, all_of, any_of, implies, negated
from semantics.syntax.ast import Component

Key = TypeVar("Key")
Traits = Mapping[Key, Constraint]
"""For each key, the condition under which a trajectory has that trait. A key that is missing is false."""


@dataclass(frozen=True)
class Merit:
    """A trajectory as the contest sees it. If it is known, each condition is a plain truth value."""

    values: Mapping[Component, SymbolicValue]
    adopts: Traits[int]
    continuous: Traits[Continuity]
    bridged: Traits[Component]
    """The two limits are equal."""
    held: Traits[Component]
    stated: Traits[Component]
    """An active comparison outside any `[]` or guard mentions it."""

    def within(self, model: Model) -> Merit:
        def known(traits: Traits[Key]) -> Traits[Key]:
            return {key: model.holds(condition) for key, condition in traits.items()}

        values = {c: SymbolicValue.known(x.within(model)) for c, x in self.values.items()}
        return Merit(
            values,
            known(self.adopts),
            known(self.continuous),
            known(self.bridged),
            known(self.held),
            known(self.stated),
        )

    @property
    def key(self) -> Hashable:
        """What a known trajectory shares with all that the same rivals beat."""
        traits = self.adopts, self.continuous, self.held
        gaps = frozenset((c, self.bridged.get(c)) for c, x in self.values.items() if not x.real)
        starts = frozenset((c, self.values[c]) for c, stated in self.stated.items() if stated)
        return *(frozenset(key for key, x in each.items() if x) for each in traits), gaps, starts

    def of(self, moment: Moment) -> Merit:
        """Its part in the variables of a moment."""
        values = {c: x for c, x in self.values.items() if c.name in moment.names}
        return replace(
            self, values=values, continuous={k: x for k, x in self.continuous.items() if k[0] in values}
        )

    def is_flawless(self, moment: Moment) -> bool:
        """Whether it is known to have all that there is to gain."""
        return all(self.adopts[m] is True for m in moment.cluster.optional) and all(
            self.continuous[c, side] is True
            for c in self.values
            for side in (SIDES if moment.left.get(c) else SIDES[1:])
        )


def ways_to_beat(rival: Merit, candidate: Merit, moment: Moment) -> list[Constraint]:
    """For each of the four ways of being better, the condition under which the rival wins by it."""
    ours, theirs = candidate.continuous, rival.continuous
    states = {key: x for key, x in ours.items() if moment.is_state(key[0])}
    highest = {key: x for key, x in ours.items() if key not in states}
    held = {key: all_of([x, candidate.held.get(key[0], False)]) for key, x in states.items()}
    gaps = {c: negated(x.real) for c, x in candidate.values.items() if c.order and c in moment.left}
    gaps = {c: gap for c, gap in gaps.items() if moment.is_state(c)}
    bridges = {c: all_of([gap, candidate.bridged[c]]) for c, gap in gaps.items()}
    new_bridges = {c: all_of([gap, rival.bridged[c]]) for c, gap in gaps.items()}
    no_worse = all_of([_keeps(rival.adopts, candidate.adopts), *_keeps_start(rival, candidate, moment)])
    keeps_states, keeps_bridges = _keeps(theirs, states), _keeps(rival.bridged, bridges)
    ways = (
        [_gains(rival.adopts, candidate.adopts), _keeps(theirs, held)],
        [_gains(theirs, states), keeps_states],
        [_gains(new_bridges, bridges), keeps_states, keeps_bridges],
        [_gains(theirs, highest), keeps_states, keeps_bridges, _keeps(theirs, highest)],
    )
    return [all_of([no_worse, *way]) for way in ways]


def _keeps(theirs: Traits[Key], ours: Traits[Key]) -> Constraint:
    return all_of(implies(condition, theirs.get(key, False)) for key, condition in ours.items())


def _gains(theirs: Traits[Key], ours: Traits[Key]) -> Constraint:
    return any_of(all_of([negated(condition), theirs.get(key, False)]) for key, condition in ours.items())


def _keeps_start(rival: Merit, candidate: Merit, moment: Moment) -> Iterable[Constraint]:
    """An uncertain initial value that is held is the candidate's to choose."""
    for c, stated in candidate.stated.items():
        ours, theirs = candidate.values[c], rival.values.get(c, SymbolicValue.known(None))
        equal = any_of([same(ours, theirs, moment.region), negated(any_of([ours.real, theirs.real]))])
        yield implies(all_of([stated, candidate.held.get(c, False)]), equal)
