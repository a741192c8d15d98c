"""A program after expansion: modules, their hierarchy, and what is said beside them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from semantics.errors import Problem, Span
from semantics.model.hierarchy import Hierarchy
from semantics.syntax.ast import Component, Formula, Term


@dataclass(frozen=True)
class Module:
    name: str
    formula: Formula
    span: Span | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Options:
    """Defaults from a `#hylagi` comment: `-p`, `-t` and `-e`."""

    phases: int | None = None
    time: Term | None = None
    epsilon: int | None = None


@dataclass(frozen=True, eq=False)
class Program:
    name: str
    modules: tuple[Module, ...]
    hierarchy: Hierarchy
    orders: dict[str, int]
    """The highest derivative of each variable, under a left limit or in an ASSERT too."""
    local_orders: dict[str, int] = field(default_factory=dict)
    """The highest derivative of each local variable of a consequent, whose copies are `a$1`, `a$2`, ..."""
    assertions: tuple[Formula, ...] = ()
    options: Options = Options()
    warnings: tuple[Problem, ...] = ()

    @cached_property
    def components(self) -> tuple[Component, ...]:
        """The components of all variables but the copies of local ones, by name and then by order."""
        return tuple(c for name in sorted(self.orders) for c in self.components_of(name))

    def names_of(self, modules: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.modules[module].name for module in sorted(modules))

    def components_of(self, name: str) -> tuple[Component, ...]:
        """The components of a variable, or of a copy of a local one."""
        highest = self.orders[name] if name in self.orders else self.local_orders[name.partition("$")[0]]
        return tuple(Component(name, order) for order in range(highest + 1))
