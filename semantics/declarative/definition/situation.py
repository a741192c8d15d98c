"""What a state and its past fix: the modules that are satisfied, the adopted set E(t) and the stores Q."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import combinations

from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.satisfaction import violation
from semantics.declarative.definition.state import State
from semantics.declarative.definition.store import Justification, Promised, Site, Store, ii, iv, promises, s4
from semantics.declarative.definition.verdict import Clause
from semantics.errors import InputError, Problem, Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.syntax import ast
from semantics.syntax.ast import Always, Comparison, Component, Formula

_MAX_OPTIONAL_MAKERS = 6
"""Weak modules that make copies at one time. Each subset of them is evaluated, so this allows 64
evaluations of a state. With more the answer is undecided."""


@dataclass(frozen=True, eq=False)
class Situation:
    """A trajectory at one time, with its past, its adopted set and its stores. Modules are known by index."""

    program: Program
    promised: Promised
    state: State
    copies: Copies
    violations: Mapping[int, Formula]
    """The modules that the state does not satisfy, each with the part that is false."""
    adopted: ModuleSet

    @staticmethod
    def each(program: Program, promised: Promised, state: State) -> list[Situation]:
        """A situation for each maximal candidate set that the state satisfies.

        Priorities allow at most one, and an explicit family may have more. If there is none, the required
        modules stand in, and clause s1 fails.
        """
        found = _situations(program, promised, state, ())
        makers = {module for module, _ in found[0].copies.names}
        fresh = (c.name not in program.orders and c.name not in promised.copies for c in state.components)
        if all(makers <= situation.adopted for situation in found) or not any(fresh):
            return found
        return _with_each_numbering(program, promised, state, sorted(makers - program.hierarchy.required))

    def inherited(self, module: int) -> Sequence[Formula]:
        """R3: what a module has in force before any guard is looked at. A rival inherits only this."""
        return _inherited(self.program, self.promised, self.state, module)

    def with_earlier_promises(self) -> Situation:
        """R3 on an interval: what fires on it has fired before each of its times, so it is inherited."""
        promised = self.promised_after() if self.state.on_interval else self.promised
        return self if promised is self.promised else replace(self, promised=promised)

    @cached_property
    def stores(self) -> list[Store]:
        """Q(M)(t) for each module M, without the continuities."""
        return [self.store(module) for module in range(len(self.program.modules))]

    def store(self, module: int) -> Store:
        body, promised = self.program.modules[module].formula, self.promised.formulas[module]
        return iv(self.state, body, promised, module in self.adopted, partial(self.copies.body, module))

    def active(self, module: int) -> list[Comparison]:
        """The comparisons in a module's store, if the module is adopted."""
        return [f for f in self.stores[module] if isinstance(f, Comparison)] if module in self.adopted else []

    @cached_property
    def active_comparisons(self) -> list[Comparison]:
        return [comparison for module in sorted(self.adopted) for comparison in self.active(module)]

    def promised_after(self) -> Promised:
        """What is promised to the later times. It is `promised` itself if this time adds nothing."""
        formulas = list(self.promised.formulas)
        for module, store in enumerate(self.stores):
            if len(store) > len(formulas[module]):
                fired = promises(store)
                if not set(fired) <= set(formulas[module]):
                    formulas[module] = tuple(dict.fromkeys([*formulas[module], *fired]))
        for _, local in self.made:
            if self.state.on_interval and any(isinstance(node, Always) for node in local.walk()):
                message = "this guard stays true for a while, so that it would need uncountably many copies"
                hint = "make the guard true at single instants, or take the [] out from under the \\"
                raise InputError(Problem(f"{message} of {local.name}", local.span, hint))
        copies = self.promised.copies.union(self.made.values())
        after = Promised(tuple(formulas), copies, frozenset(self.made.items()))
        return self.promised if after.same(self.promised) else after

    @cached_property
    def made(self) -> dict[Site, str]:
        """The name of the copy for each `\\` that is in a store."""
        stores = self.stores
        return {site: name for site, name in self.copies.names.items() if site[1] in stores[site[0]]}

    def unstated_copies(self) -> dict[str, int]:
        """The copies that the state lacks, each with the module that would make it if it were adopted."""
        if not self.program.local_orders:
            return {}
        made = replace(self, adopted=self.program.hierarchy.everything).made
        return {name: site[0] for site, name in made.items() if Component(name) not in self.state.components}


def whole_store(situation: Situation, module: int) -> Store:
    """Q(M)(t) with its continuities. The static reading has no s4, for there continuities are modules."""
    static = situation.state.reading is Reading.STATIC
    continuities = () if static else s4(situation.state, situation.active(module))
    return situation.stores[module] | dict.fromkeys(continuities, Justification(Clause.S4))


def _inherited(program: Program, promised: Promised, state: State, module: int) -> Sequence[Formula]:
    return ii(state, program.modules[module].formula) or promised.formulas[module]


def _situations(
    program: Program, promised: Promised, state: State, dropped: Iterable[int]
) -> list[Situation]:
    """The situations in which some modules are `dropped`, and so number their copies after all others."""
    copies, hierarchy = Copies(program, promised), program.hierarchy
    violations = {module: program.modules[module].formula for module in dropped}

    def opened(module: int, formula: ast.Local | ast.Deferred) -> Formula | None:
        """A copy that has no values is not ⊥: it has not been made, so its module does not hold."""
        body = copies.body(module, formula)
        if (
            isinstance(formula, ast.Local)
            and Component(copies.names[module, formula]) not in state.components
        ):
            return None
        return body

    for module in sorted(range(hierarchy.size), key=violations.__contains__):
        formulas = _inherited(program, promised, state, module)
        if formulas and (part := violation(state, formulas, partial(opened, module))):
            violations[module] = part
    choices = hierarchy.largest_without(violations) or [hierarchy.required]
    return [Situation(program, promised, state, copies, violations, adopted) for adopted in choices]


def _with_each_numbering(
    program: Program, promised: Promised, state: State, makers: list[int]
) -> list[Situation]:
    """Only adopted modules make copies, so their numbers depend on which of the weak `makers` are adopted."""
    if len(makers) > _MAX_OPTIONAL_MAKERS:
        raise Undecided("too many weak modules make copies at one time to tell whose each copy is")
    options = [
        situation
        for count in range(len(makers), -1, -1)
        for adopted in combinations(makers, count)
        for situation in _situations(program, promised, state, sorted(set(makers).difference(adopted)))
        if situation.adopted.issuperset(adopted)
    ]
    fitting = [s for s in options if not s.adopted & s.violations.keys()] or options[-1:]
    return [s for s in fitting if not any(s.adopted < other.adopted for other in fitting)]
