"""Priorities between modules, and the candidate sets that they allow. Modules are known by index."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

ModuleSet = frozenset[int]


@dataclass(frozen=True)
class Priority:
    """`weaker << stronger`, between groups of modules, since their pairs could number millions."""

    weaker: ModuleSet
    stronger: ModuleSet


@dataclass(frozen=True)
class Hierarchy:
    """The candidate sets: those that `priorities` allow, or else exactly those of an explicit `family`."""

    size: int
    priorities: tuple[Priority, ...] = ()
    family: tuple[ModuleSet, ...] | None = None

    def __post_init__(self) -> None:
        if self.family is not None:  # a family is a set: no answer may depend on how it was listed
            object.__setattr__(self, "family", tuple(sorted(set(self.family), key=sorted)))

    @cached_property
    def everything(self) -> ModuleSet:
        return frozenset(range(self.size))

    @cached_property
    def required(self) -> ModuleSet:
        """The modules that every candidate set holds."""
        if self.family is not None:
            return self.everything.intersection(*self.family)
        return self.everything.difference(*(p.weaker for p in self.priorities if p.stronger))

    @cached_property
    def _upward(self) -> dict[int, list[ModuleSet]]:
        return _links((p.weaker, p.stronger) for p in self.priorities)

    @cached_property
    def _downward(self) -> dict[int, list[ModuleSet]]:
        return _links((p.stronger, p.weaker) for p in self.priorities)

    def with_stronger(self, modules: Iterable[int]) -> ModuleSet:
        """These modules, and all that are stronger than one of them."""
        return _closure(modules, self._upward)

    def with_weaker(self, modules: Iterable[int]) -> ModuleSet:
        """These modules, and all that are weaker than one of them."""
        return _closure(modules, self._downward)

    def is_candidate(self, modules: ModuleSet) -> bool:
        if self.family is not None:
            return modules in self.family
        return self.required <= modules and self.with_stronger(modules) == modules

    def largest_without(self, excluded: Iterable[int]) -> list[ModuleSet]:
        """The maximal candidate sets that avoid `excluded`. Priorities leave at most one."""
        if self.family is not None:
            avoided = frozenset(excluded)
            fitting = [s for s in self.family if not s & avoided]
            return [s for s in fitting if not any(s < other for other in fitting)]
        dropped = self.with_weaker(excluded)
        if not dropped:
            return [self.everything]
        return [] if dropped & self.required else [self.everything - dropped]

    def minimal_additions(self, adopted: ModuleSet) -> list[ModuleSet]:
        """Sets of modules that extend `adopted` to a candidate set. Each larger candidate set holds one."""
        if self.family is not None:
            return [larger - adopted for larger in self.family if larger > adopted]
        missing = self.everything - adopted
        if missing:
            missing = missing.difference(*(p.weaker for p in self.priorities if not p.stronger <= adopted))
        return [frozenset([module]) for module in sorted(missing)]


def _links(pairs: Iterator[tuple[ModuleSet, ModuleSet]]) -> dict[int, list[ModuleSet]]:
    links: dict[int, list[ModuleSet]] = {}
    for sources, targets in pairs:
        for module in sources:
            links.setdefault(module, []).append(targets)
    return links


def _closure(modules: Iterable[int], links: dict[int, list[ModuleSet]]) -> ModuleSet:
    reached = set(modules)
    pending = list(reached)
    followed: set[ModuleSet] = set()
    while pending:
        for group in links.get(pending.pop(), ()):
            if group not in followed:
                followed.add(group)
                pending.extend(group - reached)
                reached |= group
    return frozenset(reached)
