"""Substitution and renaming that never capture, and the copies of local variables."""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping
from dataclasses import replace
from itertools import count

from semantics.errors import Span
from semantics.syntax.ast import (
    Always,
    And,
    Component,
    Continuity,
    Deferred,
    Formula,
    LeftLimit,
    Local,
    N,
    Node,
    Term,
    Variable,
    conjunction,
    map_children,
)

_NAMING = (Variable, LeftLimit, Continuity)


def instantiate(local: Local, copy: str) -> Formula:
    """The body of a `\\`, with its local variable renamed to `copy`."""
    return rename(local.body, {local.variable: copy})


def unfold(deferred: Deferred) -> Formula:
    """The body of the definition that is called. Calls in it are deferred in turn."""
    return deferred.definition(deferred.arguments)


def copy_name(local: Local, used: Container[str]) -> str:
    """The first of `a$1`, `a$2`, ... that is not in use."""
    return next(name for n in count(1) if (name := f"{local.name}${n}") not in used)


def open_locals(formula: Formula, fresh: Callable[[Local], str]) -> Formula:
    """Replaces each `\\a.` outside any guard by its body, with `a` renamed to what `fresh` gives."""
    if isinstance(formula, Local):
        return open_locals(instantiate(formula, fresh(formula)), fresh)
    if isinstance(formula, And):
        return conjunction([open_locals(part, fresh) for part in formula.parts], formula.span)
    if isinstance(formula, Always):
        return Always(open_locals(formula.body, fresh), span=formula.span)
    return formula


def free_components(node: Node) -> set[Component]:
    """The components that occur in a node, in any way, and are not bound by a `Local`."""
    if isinstance(node, _NAMING):
        return {node.component}
    found: set[Component] = set()
    for child in node.children():
        found |= free_components(child)
    return {c for c in found if c.name != node.variable} if isinstance(node, Local) else found


def bind(variable: str, body: Formula, span: Span | None = None) -> Local:
    """Makes a variable of the body local."""
    name, dollar, rest = variable.partition("$")
    return rename(Local(name, body, dollar + rest, span=span), {})


def rename(node: N, names: Mapping[str, str]) -> N:
    """Renames free variables, all at once, with their derivatives and left limits.

    Each local variable gets the plainest mark that captures nothing, so that formulas compare as trees.
    """
    if isinstance(node, _NAMING):
        name, order = node.component
        return replace(node, component=Component(names[name], order)) if name in names else node
    if isinstance(node, Local):
        mark = _plainest_mark(node, {names.get(c.name, c.name) for c in free_components(node)})
        return replace(node, body=rename(node.body, {**names, node.variable: node.name + mark}), mark=mark)
    return map_children(node, lambda child: rename(child, names))


def substitute(node: N, terms: Mapping[Term, Term]) -> N:
    """Replaces whole subterms, all at once: `x`, `x'` and `x-` are three different terms."""
    if isinstance(node, Term) and node in terms:
        return terms[node]  # type: ignore[return-value]
    if isinstance(node, Local):
        involved: list[Node] = [node, *terms, *terms.values()]
        mark = _plainest_mark(node, {c.name for part in involved for c in free_components(part)})
        body = substitute(rename(node.body, {node.variable: node.name + mark}), terms)
        return rename(replace(node, body=body, mark=mark), {})
    return map_children(node, lambda child: substitute(child, terms))


def _plainest_mark(local: Local, taken: set[str]) -> str:
    mark = ""
    while local.name + mark in taken:
        mark = (mark or "$") + "0"
    return mark
