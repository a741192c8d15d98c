"""The three readings of the semantics."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum

from semantics.errors import Undecided
from semantics.model.hierarchy import Hierarchy, Priority
from semantics.model.program import Module, Program
from semantics.syntax import ast
from semantics.syntax.ast import Component, Node


class Reading(StrEnum):
    DYNAMIC = "dynamic"
    """Definition 6 with its repairs."""
    LITERAL = "literal"
    """Definition 6 as printed."""
    STATIC = "static"
    """The older semantics, in which the program's text fixes implicit continuity."""


def with_static_continuity(program: Program) -> Program:
    """The program that the static reading judges.

    For each derivative that a module mentions it has two more modules, just stronger than that one: the
    component below is left continuous, and it is right continuous.
    """
    hierarchy = program.hierarchy
    if hierarchy.family is not None or program.local_orders:
        raise Undecided("the static reading is not defined for an explicit family or for local variables")
    modules = list(program.modules)
    added: dict[int, frozenset[int]] = {}
    for index, module in enumerate(program.modules):
        always: dict[Component, bool] = {}
        for derivative, under in _derivatives(module.formula, False):
            always[derivative.primitive] = always.get(derivative.primitive, False) or under
        before = len(modules)
        for component in sorted(always):
            for side in ("left", "right"):
                formula = ast.Continuity(side, component)
                name = f"{module.name}:{side.capitalize()}Cont({component})"
                modules.append(
                    Module(name, ast.Always(formula) if always[component] else formula, module.span)
                )
        added[index] = frozenset(range(before, len(modules)))
    priorities = [
        Priority(p.weaker.union(*(added[m] for m in p.weaker)), p.stronger) for p in hierarchy.priorities
    ]
    # A required module stays so: nothing is put above it.
    priorities += [
        Priority(frozenset([m]), own) for m, own in added.items() if own and m not in hierarchy.required
    ]
    return replace(program, modules=tuple(modules), hierarchy=Hierarchy(len(modules), tuple(priorities)))


def _derivatives(node: Node, under_always: bool) -> Iterator[tuple[Component, bool]]:
    """Each derivative that is mentioned, and whether the mention stands under a `[]`."""
    if isinstance(node, ast.Term):
        yield from ((component, under_always) for component in sorted(node.mentioned) if component.order)
    else:
        for child in node.children():
            yield from _derivatives(child, under_always or isinstance(node, ast.Always))
