"""Trajectories of an earlier question, as the input of a new one. See `semantics.memo`."""

from __future__ import annotations

from copy import copy
from typing import Any

from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.reals import Real, Region
from semantics.reals.cells.regions import Cell
from semantics.reals.numbers.algebraic import recall_roots


def reused(trajectories: tuple[Trajectory, ...]) -> tuple[Trajectory, ...]:
    """Copies of the trajectories for a new question to work on, with their roots registered for it.

    A region remembers the signs that it is asked for, so the originals must stay untouched if they are to be
    used again. What the originals share, such as the phases of a tree, the copies share too.
    """
    copies: dict[int, Any] = {}
    reals: list[Real] = []

    def copied(x: Any) -> Any:
        if isinstance(x, Real):
            reals.append(x)
        elif type(x) is tuple:
            return tuple(map(copied, x))
        elif type(x) is dict:
            return {copied(key): copied(value) for key, value in x.items()}
        elif isinstance(x, Trajectory | Joint | Piece | Region | Cell):
            if id(x) not in copies:
                copies[id(x)] = copy(x)
                vars(copies[id(x)]).update(copied(vars(x)))
            return copies[id(x)]
        return x

    result: tuple[Trajectory, ...] = copied(trajectories)
    recall_roots(reals)
    return result
