"""Sides: the programs that judge each step of a tree. The program that proposes the steps may be another."""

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
        """The past at time 0."""
        return Past(Promised.at_start(self.rules.program))

    def alias(self, component: Component) -> Component:
        return Component(self.aliases.get(component.name, component.name), component.order)

    def own(self, proposed: Collection[Component]) -> dict[Component, Component]:
        """Its components and copies among the proposed ones, each with the proposer's name for it."""
        locals_ = self.program.local_orders
        copies = [
            c
            for c in proposed
            if c.name.partition("$")[2].isdigit() and c.order <= locals_.get(c.name.partition("$")[0], -1)
        ]
        return {c: self.alias(c) for c in (*self.program.components, *copies) if self.alias(c) in proposed}

    def step(self, past: Past, joint: Joint, piece: Piece, region: Region) -> CheckedStep:
        """Checks its own variables' part of a proposed step. May raise `Split` or `Undecided`."""
        joint = Joint(joint.time, {c: joint.values[name] for c, name in self.own(joint.values).items()})
        functions = {c: piece.functions[name] for c, name in self.own(piece.functions).items() if not c.order}
        return check_step(self.rules, past, joint, Piece(piece.end, functions), region)


def adapted(side: Side, past: Past, joint: Joint, piece: Piece, region: Region) -> CheckedStep:
    """A side's check of a step whose values at the joint may be another program's.

    If it rejects those, the checker may choose the derivatives, and then all values, between the same pieces.
    """
    first = side.step(past, joint, piece, region)
    stated, step = first.joint.values, first
    for values in ({c: x for c, x in stated.items() if not c.order}, {}):
        if not step.phases and len(values) < len(stated):
            step = check_step(side.rules, past, Joint(joint.time, values), first.piece, region)
    return step if step.phases else first


def without_assertions(program: Program) -> Program:
    """The program less its ASSERTs: an ASSERT is no module, and must not end a run."""
    return replace(program, assertions=())
