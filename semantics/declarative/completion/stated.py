"""What a piece states, and so all of its completions share."""

from __future__ import annotations

from semantics.constraints.solved_form import SINCE, function
from semantics.declarative.check.step import CheckedStep
from semantics.declarative.check.trajectory import Functions, derivative
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece
from semantics.reals import ZERO, Condition, Real, Region, T, limit
from semantics.syntax.ast import Component


def stated_functions(step: CheckedStep) -> dict[Component, Real]:
    """The step's functions that are the same in every completion: the stated ones and their derivatives."""
    stated = step.piece.functions if step.piece else {}
    return {
        c: f
        for c, f in step.functions.items()
        if any(Component(c.name, k) in stated for k in range(c.order + 1))
    }


def equations_after(time: Real, stated: Functions) -> tuple[Condition, ...]:
    """Equations, for a `ModeSearch`, which say that components follow these functions just after a time."""
    lowest = [c for c in stated if c.primitive not in stated]
    return tuple((function(c) - stated[c].substitute({T: time + SINCE}), ZERO) for c in lowest)


def idle_joint(program: Program, piece: Piece, time: Real, region: Region) -> Joint:
    """A joint within a piece, with the values of the piece's stated functions and of their derivatives."""
    functions = dict(piece.functions)
    for name in sorted({c.name for c in functions}):
        for c in program.components_of(name):
            if c not in functions and (lower := functions.get(c.primitive)):
                functions[c] = derivative(lower)
    return Joint(time, {c: f and limit(f, T, time, 1, region) for c, f in functions.items()}, piece.claims)
