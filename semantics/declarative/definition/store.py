"""The clauses that build the store Q(M)(t) of a module M: ii, i, s3 and s4 each ask for some formulas, and
iv says that there are no others. So a trajectory and its adopted sets fix the store.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from semantics.declarative.definition.satisfaction import mentions
from semantics.declarative.definition.state import SIDES, State
from semantics.declarative.definition.verdict import Clause
from semantics.model.program import Program
from semantics.syntax import ast
from semantics.syntax.ast import Always, Comparison, Formula, Implies, parts_of


class Justification(NamedTuple):
    """Why a formula is in the store."""

    clause: Clause
    source: Formula | None = None
    """The formula of the same store that it follows from."""
    initial: bool = False
    """Whether it stands outside any `[]` or guard, of its module or of a `\\`."""


Store = dict[Formula, Justification]


def ii(state: State, body: Formula) -> Sequence[Formula]:
    """Q(M)(0) holds the parts of M's own formula."""
    return parts_of(body) if state.first else ()


def i(formula: Formula) -> Sequence[Formula]:
    """□-closure: if []C is in Q(M)(t), then the parts of C are, at t and at all later times."""
    return parts_of(formula.body) if isinstance(formula, Always) else ()


def s3(state: State, adopted: bool, formula: Formula) -> Sequence[Formula]:
    """If M is adopted, G => C is in Q(M)(t) and G is true, then the parts of C are in Q(M)(t)."""
    if adopted and isinstance(formula, Implies) and state.is_true(formula.guard):
        return parts_of(formula.consequent)
    return ()


def s4(state: State, active: Iterable[Comparison]) -> Sequence[Formula]:
    """Q(M)(t) holds the continuities that are true of the components that M's active comparisons mention."""
    components = sorted(mentions(active))
    return [ast.Continuity(side, c) for c in components for side in SIDES if state.continuous_from(side, c)]


def iv(
    state: State,
    body: Formula,
    promised: Iterable[Formula],
    adopted: bool,
    opened: Callable[[ast.Local | ast.Deferred], Formula],
) -> Store:
    """Q(M)(t) holds nothing else: it is the least store that is closed under ii, i and s3.

    `promised` is what i carries over from earlier times. The continuities of s4 are added by whoever needs
    them, since nothing follows from one.
    """
    store: Store = {}

    def add(formulas: Iterable[Formula], why: Justification) -> None:
        for formula in formulas:
            if formula in store:
                continue
            store[formula] = why
            if parts := i(formula):
                add(parts, Justification(Clause.I, formula))
            elif parts := s3(state, adopted, formula):
                add(parts, Justification(Clause.S3, formula))
            elif isinstance(formula, ast.Local | ast.Deferred):
                add(parts_of(opened(formula)), Justification(why.clause, formula, initial=True))

    for part in ii(state, body):
        add([part], initial := Justification(Clause.II, initial=True))
        store[part] = initial  # even if another clause has asked for it first
    add(promised, Justification(Clause.I))
    return store


def promises(formulas: Iterable[Formula]) -> list[Formula]:
    """What some formulas of a store put in force for all later times, by i."""
    return [part for formula in formulas for part in i(formula)]


Site = tuple[int, ast.Local]
"""A `\\`, with the module in which it stands."""


@dataclass(frozen=True, eq=False)
class Promised:
    """All that the stores of earlier times hand on to a time."""

    formulas: tuple[tuple[Formula, ...], ...]
    """For each module, the parts of C for every `[]C` that has been in its store."""
    copies: frozenset[str] = frozenset()
    """The copies of local variables that have been made."""
    live: frozenset[tuple[Site, str]] = frozenset()
    """The copies whose guards were true until now. If such a guard stays true, it makes no new copy."""

    @staticmethod
    def at_start(program: Program) -> Promised:
        """A `[]` outside any guard is in force from time 0 on, whatever the trajectory does."""
        return Promised(tuple(tuple(_always(parts_of(module.formula))) for module in program.modules))

    def same(self, other: Promised) -> bool:
        if self is other:
            return True
        return (self.formulas, self.copies, self.live) == (other.formulas, other.copies, other.live)


def _always(formulas: Iterable[Formula]) -> dict[Formula, None]:
    """What follows from the formulas by i alone, in order."""
    found: dict[Formula, None] = {}
    for parts in filter(None, map(i, formulas)):
        found |= dict.fromkeys(parts) | _always(parts)
    return found
