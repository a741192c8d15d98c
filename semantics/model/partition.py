"""A program as independent parts. A rival is a rival in one of them, and no worse in the others."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.reals.solvers.conjunctions import connected
from semantics.syntax.ast import Always, Component, Continuity, Deferred, Formula, Local, unguarded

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
    stems: frozenset[str] = frozenset()
    """The names of the local variables whose copies belong to it."""

    def has(self, name: str) -> bool:
        return self.names is None or name in self.names or name.partition("$")[0] in self.stems

    def has_subject(self, subject: int | Component) -> bool:
        """Whether an optional module, or a component, belongs to it."""
        return subject in self.optional if isinstance(subject, int) else self.has(subject.name)

    def share(self, module: int, formulas: Iterable[Formula]) -> tuple[Formula, ...]:
        """This cluster's part of what a module has in force."""
        parts = dict.fromkeys(part for formula in formulas for part in unguarded(formula))
        return tuple(part for part in parts if module in self.optional or self.has(_names(part)[0]))


def _names(formula: Formula) -> list[str]:
    names = sorted(c.name for c in formula.mentioned | formula.limited | _continuous(formula))
    return names or [node.name for node in formula.walk() if isinstance(node, Local)] or [_NO_VARIABLE]


def _continuous(formula: Formula) -> frozenset[Component]:
    return frozenset([formula.component] if isinstance(formula, Continuity) else [])


@lru_cache(maxsize=8)
def clusters(program: Program) -> list[Cluster]:
    """The clusters for the search for rivals. A program that makes copies is one, to number them."""
    return [whole(program)] if program.local_orders else independent_parts(program)


@lru_cache(maxsize=8)
def whole(program: Program) -> Cluster:
    """The program as one cluster."""
    hierarchy = program.hierarchy
    return Cluster(None, hierarchy.everything - hierarchy.required, tuple(range(hierarchy.size)))


def independent_parts(program: Program) -> list[Cluster]:
    """The finest partition into clusters. An explicit family or a recursion ties everything together."""
    hierarchy, stems = program.hierarchy, program.local_orders.keys()
    optional = hierarchy.everything - hierarchy.required
    nodes = (node for module in program.modules for node in module.formula.walk())
    if hierarchy.family is not None or (stems and any(isinstance(node, Deferred) for node in nodes)):
        return [whole(program)]

    def with_stems(names: Iterable[str]) -> list[Hashable]:
        """The names, with the local variable that a copy such as `a$1` is numbered under."""
        return [
            key for name in names for key in (name, name.partition("$")[0]) if key == name or key in stems
        ]

    ties: list[tuple[list[Hashable], int | None]] = [(with_stems([name]), None) for name in program.orders]
    for index, module in enumerate(program.modules):
        for part in unguarded(module.formula):
            names = with_stems(_names(part))
            names += [node.name for node in part.walk() if isinstance(node, Local)] if stems else []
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
        own = [key for keys, _ in group for key in keys if isinstance(key, str)]
        modules = sorted({index for _, index in group if index is not None})
        found.append(
            Cluster(frozenset(own), optional.intersection(modules), tuple(modules), frozenset(stems & own))
        )
    return found
