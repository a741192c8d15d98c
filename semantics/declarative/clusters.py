"""A program as independent parts. A rival is a rival in one of them, and no worse in the others."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from semantics.declarative.store import unguarded
from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.reals.solving import connected
from semantics.syntax.tree import Always, Component, Continuity, Formula

_NO_VARIABLE = ""


@dataclass(frozen=True, eq=False)
class Cluster:
    """Variables and optional modules that comparisons, guards or priorities tie together.

    A required module is always adopted, so that its formulas may fall in several clusters.
    """

    names: frozenset[str] | None
    """None if this is the whole program."""
    optional: ModuleSet
    modules: tuple[int, ...]

    def has(self, name: str) -> bool:
        return self.names is None or name in self.names

    def share(self, module: int, formulas: Iterable[Formula]) -> tuple[Formula, ...]:
        """This cluster's part of what a module has in force."""
        parts = dict.fromkeys(part for formula in formulas for part in unguarded(formula))
        return tuple(part for part in parts if module in self.optional or self.has(_names(part)[0]))


def _names(formula: Formula) -> list[str]:
    return [c.name for c in formula.mentioned | formula.limited | _continuous(formula)] or [_NO_VARIABLE]


def _continuous(formula: Formula) -> frozenset[Component]:
    return frozenset([formula.component] if isinstance(formula, Continuity) else [])


@lru_cache(maxsize=8)
def clusters(program: Program) -> list[Cluster]:
    hierarchy = program.hierarchy
    optional = hierarchy.everything - hierarchy.required
    if program.local_orders or hierarchy.family is not None:
        return [Cluster(None, optional, tuple(range(hierarchy.size)))]
    ties: list[tuple[list[Hashable], int | None]] = [([name], None) for name in program.orders]
    for index, module in enumerate(program.modules):
        for part in unguarded(module.formula):
            names = _names(part)
            # What a consequent puts in force for ever may mention no variable at all.
            lasting = [
                n
                for node in part.walk()
                if isinstance(node, Always)
                for f in unguarded(node)
                for n in _names(f)
            ]
            ties.append(([*names, *lasting, *([index] if index in optional else [])], index))
    for priority in hierarchy.priorities:
        if stronger := priority.stronger & optional:
            ties.append(([*priority.weaker, *stronger], None))
    found = []
    for group in connected(ties, lambda tie: tie[0]):
        names = [key for keys, _ in group for key in keys if isinstance(key, str)]
        modules = sorted({index for _, index in group if index is not None})
        found.append(Cluster(frozenset(names), optional.intersection(modules), tuple(modules)))
    return found
