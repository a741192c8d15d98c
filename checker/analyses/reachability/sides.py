"""The programs that are followed along one tree of runs, and the program that proposes that tree."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from semantics.declarative.check.instant import Rules
from semantics.declarative.check.step import CheckedStep, Past, check_step
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.store import Promised
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece
from semantics.reals import Region
from semantics.syntax.ast import Component


@dataclass(frozen=True, eq=False)
class Side:
    """A program under a reading. `aliases` are the proposer's names for its variables, where they differ."""

    program: Program
    reading: Reading
    aliases: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def rules(self) -> Rules:
        return Rules.of(self.program, self.reading)

    @cached_property
    def start(self) -> Past:
        return Past(Promised.at_start(self.rules.program))

    def alias(self, component: Component) -> Component:
        return Component(self.aliases.get(component.name, component.name), component.order)

    def _own(self, proposed: Collection[Component]) -> dict[Component, Component]:
        """Each of its components that the proposer has, under both names. Copies keep theirs."""
        locals_ = self.program.local_orders
        copies = [
            c
            for c in proposed
            if c.name.partition("$")[2].isdigit() and c.order <= locals_.get(c.name.partition("$")[0], -1)
        ]
        return {c: self.alias(c) for c in (*self.program.components, *copies) if self.alias(c) in proposed}

    def share(self, joint: Joint, piece: Piece) -> tuple[Joint, Piece]:
        """Its part of what the proposer suggests."""
        values = {c: joint.values[alias] for c, alias in self._own(joint.values).items()}
        functions = {
            c: piece.functions[alias] for c, alias in self._own(piece.functions).items() if not c.order
        }
        return Joint(joint.time, values), Piece(piece.end, functions)

    def step(self, past: Past, joint: Joint, piece: Piece, region: Region) -> CheckedStep:
        """If the values at the joint do not suit this program, others between the same pieces may."""
        step = check_step(self.rules, past, joint, piece, region)
        for values in ({c: x for c, x in joint.values.items() if not c.order}, {}):
            if not step.phases and len(values) < len(joint.values):
                other = check_step(self.rules, past, Joint(joint.time, values), piece, region)
                step = other if other.phases else step
        return step


def alone(program: Program) -> Program:
    """An ASSERT is no module, and must not end a run."""
    return replace(program, assertions=())
