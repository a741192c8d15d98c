"""The constraints in force in one phase, each with the reasons why it is."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeVar

from semantics.errors import InputError, Problem, Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.operational.configuration import Fired, Scope
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula
from semantics.syntax.locals import copy_name, instantiate, unfold

Forked = TypeVar("Forked")
_MAX_NEW_COPIES = 500
"""The local variables that one phase may make. Beyond it the run ends `undecided`. It stops a recursion with
no base case, and trades the wait for that against the depth of one that ends.
"""
_FALSE = Comparison("!=", ast.Time(), ast.Time())


class Guess:
    """A choice of the search, as a reason. If a conflict does not rest on it, no other choice mends that."""


Why = frozenset[int | Component | Guess]
"""The reasons that a fact rests on: modules by index, the continuity of components, and guesses."""
NO_REASON: Why = frozenset()


class Open(Undecided):
    """A comparison mentions a value that is not determined yet."""

    def __init__(self, comparison: Comparison) -> None:
        super().__init__("a guard is open")
        self.comparison = comparison


@dataclass(frozen=True, eq=False)
class Tell:
    """An active comparison. "Tell" and "ask" are the terms of concurrent constraint programming."""

    module: int
    comparison: Comparison
    why: Why


@dataclass(frozen=True, eq=False)
class Ask:
    """A guarded constraint."""

    module: int
    guard: Formula
    consequent: Formula
    why: Why


class Failure(NamedTuple):
    """A search has no solution. Each conflict is a set of reasons that cannot all hold together."""

    conflicts: list[Why]


def held_by(comparison: Comparison) -> Iterator[Component]:
    """The components that a comparison holds: `x` and `x'`, if it mentions `x''`."""
    for name, order in sorted(comparison.mentioned):
        for lower in range(order):
            yield Component(name, lower)


def held_in(comparisons: Iterable[Comparison]) -> frozenset[Component]:
    return frozenset(c for comparison in comparisons for c in held_by(comparison))


def outside_guards(formula: Formula) -> list[Formula]:
    """What a formula may put in force, if all its guards hold."""
    return [
        found
        for part in ast.parts_of(formula)
        for found in (outside_guards(part.consequent) if isinstance(part, ast.Implies) else [part])
    ]


def up_to(components: Iterable[Component]) -> list[Component]:
    """The components, with the lower ones of their variables."""
    return sorted({Component(name, lower) for name, order in components for lower in range(order + 1)})


@cache
def names_in(formula: Formula) -> frozenset[str]:
    return frozenset(c.name for c in formula.mentioned | formula.limited)


@cache
def is_plain(formula: Formula) -> bool:
    """Whether a formula applies no function, whose domain or branch would have to be watched."""
    return not any(isinstance(node, ast.Apply) for node in formula.walk())


def forked(original: Forked) -> Forked:
    """A copy for another branch of a search: its containers are its own, and their contents are shared."""
    other = copy(original)
    for name, value in vars(original).items():
        if isinstance(value, dict | list | set | Store):
            setattr(other, name, value.copy())
    return other


class Store:
    """The tells and asks of one phase, in the order of arrival. It grows as guards turn out true.

    `names` are the variables that exist already, and `scopes` the copies whose guards were true before.
    """

    def __init__(self, names: Iterable[str] = (), scopes: Mapping[Scope, str] | None = None) -> None:
        self.tells: list[Tell] = []
        self.asks: list[Ask] = []
        self.fired: list[Fired] = []
        self.scopes: dict[Scope, str] = {}
        self.born: list[str] = []
        """The copies of local variables that this phase has made."""
        self.lasting = False
        """Whether this is the store of an interval."""
        self.names, self._earlier_scopes = frozenset(names), scopes or {}

    def copy(self) -> Store:
        return forked(self)

    @property
    def held(self) -> frozenset[Component]:
        return held_in(tell.comparison for tell in self.tells)

    def fire(self, ask: Ask, why: Why) -> None:
        """Adds the consequent of an ask whose guard is true, for the reasons `why`."""
        self.add(ask.module, ask.consequent, ask.why | why, ask.guard)

    def add(self, module: int, formula: Formula, why: Why, guard: Formula | None = None) -> None:
        match formula:
            case Comparison():
                self.tells.append(Tell(module, formula, why))
            case ast.Truth(False):
                self.tells.append(Tell(module, _FALSE, why))
            case ast.And():
                for part in formula.parts:
                    self.add(module, part, why, guard)
            case ast.Implies():
                self.asks.append(Ask(module, formula.guard, formula.consequent, why))
            case ast.Always():
                self.fired.append((module, formula.body))
                self.add(module, formula.body, why, guard)
            case ast.Deferred():
                self.add(module, unfold(formula), why, guard)
            case ast.Local():
                self.add(module, instantiate(formula, self._copy((module, guard, formula))), why, guard)

    def _copy(self, scope: Scope) -> str:
        """The name of the copy of a local variable: a new one, unless its guard has stayed true."""
        local = scope[2]
        if self.lasting and any(isinstance(node, ast.Always) for node in local.walk()):
            message = f"a guard stays true for a while, so \\{local.name} would need uncountably many copies"
            raise InputError(Problem(message, local.span, "use a guard that is true at single instants"))
        if scope in self._earlier_scopes:
            self.scopes[scope] = self._earlier_scopes[scope]
        elif scope not in self.scopes:
            if len(self.born) >= _MAX_NEW_COPIES:
                raise Undecided(f"a recursion makes more than {_MAX_NEW_COPIES} local variables at one time")
            self.scopes[scope] = copy_name(local, self.names.union(self.born))
            self.born.append(self.scopes[scope])
        return self.scopes[scope]


class Modules:
    """The modules of a program, sorted once into what holds at time 0 only and what holds always."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.initial, self.always = Store(), Store()
        for index, module in enumerate(program.modules):
            for part in ast.parts_of(module.formula):
                store = self.always if isinstance(part, ast.Always) else self.initial
                store.add(index, part, frozenset([index]))

    def store(self, adopted: ModuleSet, fired: Iterable[Fired], empty: Store, initial: bool = False) -> Store:
        """The store of the adopted modules, before any guard is decided. It extends `empty`, which says what
        variables and copies exist. `initial` adds what holds at time 0 only.
        """
        store = empty.copy()
        for source in (self.initial, self.always) if initial else (self.always,):
            store.tells += [tell for tell in source.tells if tell.module in adopted]
            store.asks += [ask for ask in source.asks if ask.module in adopted]
        for module, body in fired:
            if module in adopted:
                store.add(module, body, frozenset([module]))
        return store


def continuities_in(why: Why) -> set[Component]:
    return {reason for reason in why if isinstance(reason, Component)}


def modules_in(why: Why) -> ModuleSet:
    return frozenset(reason for reason in why if isinstance(reason, int))
