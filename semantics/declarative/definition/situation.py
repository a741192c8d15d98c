"""A state, with all that the definition derives from it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import combinations

from semantics.declarative.definition.beats import held_by
from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.satisfaction import violation, with_lower
from semantics.declarative.definition.state import State
from semantics.declarative.definition.store import Justification, Promised, Site, Store
from semantics.declarative.definition.verdict import Clause
from semantics.errors import InputError, Problem, Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.syntax import ast
from semantics.syntax.ast import Always, Comparison, Component, Formula, Implies, parts_of

_MAX_OPTIONAL_MAKERS = 6
"""Weak modules that make copies at one time, each subset of which is tried. Beyond that it is undecided."""


@dataclass(frozen=True, eq=False)
class Situation:
    """A moment of a trajectory, with all that the definition derives from it."""

    program: Program
    promised: Promised
    state: State
    copies: Copies
    violations: Mapping[int, Formula]
    """The modules that are not satisfied, each with a reason."""
    adopted: ModuleSet

    @staticmethod
    def each(program: Program, promised: Promised, state: State) -> list[Situation]:
        """One for each maximal satisfied candidate set: priorities allow just one, a family may have more.

        If there is none, the required modules stand in, and clause s1 fails.
        """
        hierarchy, everything = program.hierarchy, range(len(program.modules))

        def named(copies: Copies, violations: dict[int, Formula]) -> list[Situation]:
            choices = hierarchy.largest_without(violations) or [hierarchy.required]
            return [Situation(program, promised, state, copies, violations, adopted) for adopted in choices]

        def names_fit(situation: Situation) -> bool:
            return all(module in situation.adopted for module, _ in situation.copies.names)

        found = named(*_violations(program, promised, state, everything))
        fresh = (c.name not in program.orders and c.name not in promised.copies for c in state.components)
        if all(map(names_fit, found)) or not any(fresh):
            return found
        # Only adopted modules make copies, and so the names depend on who is adopted: each way is tried.
        makers = sorted({module for module, _ in found[0].copies.names} - hierarchy.required)
        if len(makers) > _MAX_OPTIONAL_MAKERS:
            raise Undecided("too many weak modules make copies at one time to tell whose each copy is")
        options = []
        for subset in (s for k in range(len(makers), -1, -1) for s in combinations(makers, k)):
            last = set(makers).difference(subset)
            copies, violations = _violations(
                program, promised, state, sorted(everything, key=last.__contains__)
            )
            reasons = {module: program.modules[module].formula for module in last} | violations
            options += [s for s in named(copies, reasons) if s.adopted.issuperset(subset)]
        fitting = [s for s in options if not s.adopted & s.violations.keys()] or options[-1:]
        return [s for s in fitting if not any(s.adopted < other.adopted for other in fitting)]

    def inherited(self, module: int) -> tuple[Formula, ...]:
        """What the module has in force before any guard is looked at (R3)."""
        return _roots(self.program, self.promised, self.state, module)

    @cached_property
    def stores(self) -> list[Store]:
        """Q(M) for each module M, by (ii), (i) and (s3). `continuities` has what (s4) adds."""
        return [self._least_store(module) for module in range(len(self.program.modules))]

    def _least_store(self, module: int) -> Store:
        store: Store = {}

        def add(formula: Formula, entry: Justification) -> None:
            for part in parts_of(formula):
                if part in store:
                    continue
                store[part] = entry
                if isinstance(part, Always):
                    add(part.body, Justification(Clause.I, part))
                elif isinstance(part, Implies):
                    if module in self.adopted and self.state.is_true(part.guard):
                        add(part.consequent, Justification(Clause.S3, part))
                elif isinstance(part, ast.Local | ast.Deferred):
                    add(self.copies.body(module, part), Justification(entry.clause, part, initial=True))

        if self.state.first:
            for part in parts_of(self.program.modules[module].formula):
                add(part, Justification(Clause.II, initial=True))
                store[part] = Justification(Clause.II, initial=True)
        for formula in self.promised.formulas[module]:
            add(formula, Justification(Clause.I))
        return store

    def active(self, module: int) -> list[Comparison]:
        return [f for f in self.stores[module] if isinstance(f, Comparison)] if module in self.adopted else []

    def continuities(self, module: int) -> Store:
        """(s4): those that are true, of the components that the module's active comparisons mention."""
        return {
            ast.Continuity(side, component): Justification(Clause.S4)
            for component in sorted(with_lower(c for f in self.active(module) for c in f.mentioned))
            for side in ("left", "right")
            if self.state.continuous_from(side, component)
        }

    @cached_property
    def held(self) -> frozenset[Component]:
        return held_by(f for module in self.adopted for f in self.active(module))

    @cached_property
    def chosen(self) -> frozenset[Component]:
        """The initial values that are the candidate's to choose: a rival keeps them (R4)."""
        if not (self.state.first or self.state.newborn):
            return frozenset()
        initial = (f for m in self.adopted for f in self.active(m) if self.stores[m][f].initial)
        mentioned = with_lower(c for f in initial for c in f.mentioned)
        return frozenset(c for c in mentioned & self.held if self.state.starts(c.name))

    @cached_property
    def made(self) -> dict[Site, str]:
        """The copies that the adopted modules use now."""
        stores = self.stores
        return {site: name for site, name in self.copies.names.items() if site[1] in stores[site[0]]}

    def unstated_copies(self) -> dict[str, int]:
        """Those that some module would make now, and that have no values; each with that module."""
        if not self.program.local_orders:
            return {}
        made = replace(self, adopted=self.program.hierarchy.everything).made
        return {name: site[0] for site, name in made.items() if Component(name) not in self.state.components}

    def promised_after(self) -> Promised:
        """(i): what is in force from now on."""
        formulas = list(self.promised.formulas)
        for module, store in enumerate(self.stores):
            if len(store) > len(formulas[module]):
                fired = [part for f in store if isinstance(f, Always) for part in parts_of(f.body)]
                if not set(fired) <= set(formulas[module]):
                    formulas[module] = tuple(dict.fromkeys([*formulas[module], *fired]))
        for _, local in self.made:
            if self.state.on_interval and any(isinstance(node, Always) for node in local.walk()):
                message = "this guard stays true for a while, so that it would need uncountably many copies"
                hint = "make the guard true at single instants, or take the [] out from under the \\"
                raise InputError(Problem(f"{message} of {local.name}", local.span, hint))
        onward = Promised(
            tuple(formulas), self.promised.copies.union(self.made.values()), frozenset(self.made.items())
        )
        return self.promised if onward.same(self.promised) else onward


def _roots(program: Program, promised: Promised, state: State, module: int) -> tuple[Formula, ...]:
    return parts_of(program.modules[module].formula) if state.first else promised.formulas[module]


def _violations(
    program: Program, promised: Promised, state: State, order: Iterable[int]
) -> tuple[Copies, dict[int, Formula]]:
    copies, found = Copies(program, promised), {}

    def opened(module: int, formula: ast.Local | ast.Deferred) -> Formula | None:
        """A copy that has no values is not ⊥: it has not been made, so its module does not hold."""
        body = copies.body(module, formula)
        absent = (
            isinstance(formula, ast.Local)
            and Component(copies.names[module, formula]) not in state.components
        )
        return None if absent else body

    for module in order:
        roots = _roots(program, promised, state, module)
        if roots and (reason := violation(roots, state, partial(opened, module))):
            found[module] = reason
    return copies, found


def whole_store(situation: Situation, module: int) -> Store:
    static = situation.state.reading is Reading.STATIC
    return situation.stores[module] | ({} if static else situation.continuities(module))
