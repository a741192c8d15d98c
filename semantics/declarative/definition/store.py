"""The least store Q at one time, and what □-closure carries from it to later times."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from semantics.declarative.definition.verdict import Clause
from semantics.model.program import Program
from semantics.syntax import ast
from semantics.syntax.ast import Always, Formula, parts_of

Site = tuple[int, ast.Local]


@dataclass(frozen=True, eq=False)
class Promised:
    """What the past hands on to a time."""

    formulas: tuple[tuple[Formula, ...], ...]
    """For each module, the C of every `[]C` that has been in its store."""
    copies: frozenset[str] = frozenset()
    """The copies of local variables that have been made."""
    live: frozenset[tuple[Site, str]] = frozenset()
    """Those whose guards were true until now."""

    @staticmethod
    def at_start(program: Program) -> Promised:
        """A `[]` outside any guard is in force from time 0 on, whatever the trajectory does."""
        return Promised(tuple(tuple(_under_always(module.formula)) for module in program.modules))

    def same(self, other: Promised) -> bool:
        return self is other or (self.formulas, self.copies, self.live) == (
            other.formulas,
            other.copies,
            other.live,
        )


def _under_always(formula: Formula) -> dict[Formula, None]:
    found: dict[Formula, None] = {}
    for part in parts_of(formula):
        if isinstance(part, Always):
            found |= dict.fromkeys(parts_of(part.body)) | _under_always(part.body)
    return found


class Justification(NamedTuple):
    """Why a formula is in the store."""

    clause: Clause
    source: Formula | None = None
    """The formula of the same store that it follows from."""
    initial: bool = False
    """Whether it stands outside any `[]` or guard, of its module or of a `\\`."""


Store = dict[Formula, Justification]
