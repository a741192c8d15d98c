"""Two programs as one, so that the simulator can propose steps for both when some variables are hidden."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from checker.analyses.reachability.sides import without_assertions
from semantics.model.hierarchy import Hierarchy, Priority
from semantics.model.program import Module, Program
from semantics.syntax import ast
from semantics.syntax.ast import Component
from semantics.syntax.locals import rename


def renamed(program: Program, names: Mapping[str, str]) -> Program:
    """The program with these new names for its variables, and without its ASSERTs."""
    modules = tuple(replace(m, formula=rename(m.formula, names)) for m in program.modules)
    orders = {names.get(name, name): order for name, order in program.orders.items()}
    return replace(without_assertions(program), modules=modules, orders=orders)


def side_by_side(first: Program, second: Program, observed: Iterable[str]) -> tuple[Program, dict[str, str]]:
    """One program that runs both from the same observed values, and its names for the second's variables."""
    aliases = {name: f"{name}$second" for name in second.orders}
    other, shift = renamed(second, aliases), len(first.modules)
    ties = [
        ast.Comparison("=", ast.Variable(Component(name, k)), ast.Variable(Component(aliases[name], k)))
        for name in sorted(observed)
        for k in range(max(1, min(first.orders[name], second.orders[name])))
    ]
    modules = (
        *first.modules,
        *(Module(f"{m.name}$second", m.formula) for m in other.modules),
        Module("the same start", ast.conjunction(ties)),
    )
    shifted = (
        Priority(frozenset(m + shift for m in p.weaker), frozenset(m + shift for m in p.stronger))
        for p in second.hierarchy.priorities
    )
    hierarchy = Hierarchy(len(modules), (*first.hierarchy.priorities, *shifted))
    orders = first.orders | other.orders
    return Program(first.name, modules, hierarchy, orders, first.local_orders | second.local_orders), aliases
