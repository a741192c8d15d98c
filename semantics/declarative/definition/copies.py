"""The copies of local variables: each time that a guard turns true, a `\\` under it makes a fresh one."""

from __future__ import annotations

from semantics.declarative.definition.store import Promised, Site
from semantics.errors import InputError, Problem
from semantics.model.program import Program
from semantics.syntax import ast
from semantics.syntax.ast import Formula
from semantics.syntax.locals import copy_name, instantiate, unfold

_MAX_COPIES_AT_ONCE = 200
"""Stops a recursion that makes copies without end at one time, with an input error, before Python's stack
runs out. A model makes a few at a time."""


class Copies:
    """Names the copy that each `\\` makes at one time: the lowest number that is free."""

    def __init__(self, program: Program, promised: Promised) -> None:
        self.taken = {*program.orders, *promised.copies} if program.local_orders else set()
        self.live = dict(promised.live)
        self.names: dict[Site, str] = {}

    def body(self, module: int, formula: ast.Local | ast.Deferred) -> Formula:
        """The body of a `\\` with its copy's name put in, or the body of a recursive call."""
        if isinstance(formula, ast.Deferred):
            return unfold(formula)
        site = module, formula
        if site not in self.names:
            if len(self.names) >= _MAX_COPIES_AT_ONCE:
                message = (
                    f"limit on nesting: more than {_MAX_COPIES_AT_ONCE} local variables are made at once"
                )
                raise InputError(Problem(message, formula.span, "does this recursion ever end?"))
            self.names[site] = self.live.get(site) or copy_name(formula, self.taken)
            self.taken.add(self.names[site])
        return instantiate(formula, self.names[site])
