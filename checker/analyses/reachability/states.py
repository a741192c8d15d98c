"""Symbolic states: all that the future depends on just before a joint, for each point of a region."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from checker.analyses.reachability.clock import Clock
from checker.analyses.reachability.inclusion import States
from checker.analyses.reachability.sides import Side
from semantics.declarative.check.step import Past
from semantics.declarative.definition.store import Promised
from semantics.model.values import Value
from semantics.operational.configuration import Configuration, Memory
from semantics.reals import Real, Region, Symbol, T, limit
from semantics.syntax import ast
from semantics.syntax.ast import Component


@dataclass(frozen=True, eq=False)
class SymbolicState:
    """The simulator goes on from `configuration`, and the checker of each side from its past."""

    sides: Sequence[Side] = field(repr=False)
    clock: Clock = field(repr=False)
    configuration: Configuration
    pasts: tuple[Past, ...]
    widened: bool = False
    """Whether it is a guess, which may hold states that no run reaches."""
    kept: tuple[Symbol, ...] = ()
    """In and below a widened state, the parameters of the initial values. A fold must not change them."""

    @property
    def region(self) -> Region:
        return self.configuration.region

    @property
    def time(self) -> Real:
        return self.configuration.time

    @cached_property
    def values(self) -> States:
        """The left limits, under names such as `y'-`, and the time if it matters.

        They come from the checked pieces, not from the simulator. May raise `Split` or `Undecided`.
        """
        end, limits = self.pasts[0].end, dict[Hashable, Value]()
        assert end is not None
        for side, past in zip(self.sides, self.pasts, strict=True):
            copies = (c for name in _copies_in_use(past.promised) for c in side.program.components_of(name))
            for c in sorted([*side.program.components, *copies]):
                function = past.functions.get(c)
                limits[f"{side.alias(c)}-"] = function and limit(function, T, end, -1, self.region)
        return States(self.region, self.clock.beside(limits, end, self.region))

    def with_kept(self, states: States) -> States:
        """Some states with the kept parameters as further values, so that inclusion has to match those."""
        kept: dict[Hashable, Value] = {parameter: Real.of_atom(parameter) for parameter in self.kept}
        return States(states.region, {**states.values, **kept}) if kept else states

    @cached_property
    def _rules(self) -> Hashable:
        promises = (past.promised for past in self.pasts)
        in_force = tuple((tuple(map(frozenset, p.formulas)), _copies_in_use(p), p.live) for p in promises)
        return self.pasts[0].first, in_force

    def has_rules_of(self, other: SymbolicState) -> bool:
        """Whether the same `[]` consequents have fired, and both or neither are at time 0.

        If so, equal `values` have the same future.
        """
        return self._rules == other._rules

    def within(self, region: Region) -> SymbolicState:
        """The states over a part of its region."""
        return replace(self, configuration=replace(self.configuration, region=region))

    def restarted(self, region: Region, time: Real, left: Mapping[Component, Value]) -> SymbolicState:
        """The state with the same rules, but this time and these left limits, under the proposer's names.

        Its pasts are constant functions: the checker asks no more of a past than its limits.
        """
        pasts = tuple(
            Past(
                past.promised, {c: x for c, name in side.own(left).items() if (x := left[name])}, time, False
            )
            for side, past in zip(self.sides, self.pasts, strict=True)
        )
        known = {c: left.get(c) for c in self.configuration.left}
        configuration = replace(self.configuration, region=region, time=time, left=known, memory=Memory())
        return replace(self, configuration=configuration, pasts=pasts)

    def widened_to(self, wider: States, kept: tuple[Symbol, ...] = ()) -> SymbolicState:
        """The state with the same rules whose `values` are `wider`. What those lack is unused, and 0."""
        components = [
            *self.configuration.left,
            *(s.alias(c) for s in self.sides for c in s.program.components),
        ]
        left = {c: wider.values.get(f"{c}-", Real.of(0)) for c in components}
        time = wider.values.get(self.clock.name) or Real.of(0)
        return replace(self.restarted(wider.region, time, left), widened=True, kept=kept)


def _copies_in_use(promised: Promised) -> frozenset[str]:
    """The copies of local variables that a formula may mention again. The others are no part of a state."""
    formulas = [formula for own in promised.formulas for formula in own] if promised.copies else []
    if any(isinstance(node, ast.Deferred) for formula in formulas for node in formula.walk()):
        return promised.copies
    mentioned = {c.name for formula in formulas for c in formula.mentioned | formula.limited}
    return promised.copies & (mentioned | {name for _, name in promised.live})
