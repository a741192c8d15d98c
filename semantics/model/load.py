"""From the text of a program to its modules and their hierarchy, and back."""

from __future__ import annotations

import re
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from itertools import count, pairwise
from pathlib import PurePath

from semantics.errors import InputError, Problem, Source, Span
from semantics.model.hierarchy import Hierarchy, Priority
from semantics.model.program import Module, Options, Program
from semantics.syntax import ast
from semantics.syntax.ast import Component, Formula, Term
from semantics.syntax.definitions import Statements
from semantics.syntax.directives import Directives
from semantics.syntax.expansion import Expansion, Named
from semantics.syntax.formulas import GUARD
from semantics.syntax.input_limits import collector_paused, nesting_limited, too_large
from semantics.syntax.lexer import brief
from semantics.syntax.locals import open_locals, unfold
from semantics.syntax.options import read_options
from semantics.syntax.printer import show
from semantics.syntax.terms import NO_SCOPE, Group

_MAX_RECURSIVE_CALLS = 5_000
"""Distinct calls of recursive definitions that are unfolded to find the variables. They can be exponentially
many in the number of arguments, and the value is a judgement. A program with more is refused as too large.
"""
_MAX_SHOWN_OF_A_CYCLE = 8
"""Modules that the message about a cycle of priorities names, so that it stays about a line long."""


@collector_paused()
def parse_program(text: str, name: str = "<program>") -> Program:
    """The program with this text. Raises `InputError` with all the problems found.

    `name` is that of the file: spans carry it, and its stem names the program.
    """
    source = Source(name, text)
    start = Span(source, 0, 0)
    warnings: list[Problem] = []
    with nesting_limited(start):
        directives = Directives(source, warnings)
        statements = Statements(directives.tokens, warnings)
        expansion = Expansion(statements)
        ranking = _Ranking()
        ranking.add(expansion.joined(statements.programs, NO_SCOPE, start))
    variables = _Variables({token.text for token in directives.tokens if "$" in token.text})
    modules, assertions = [], []
    for module_name in ranking.indices:
        named, binders = expansion.named[module_name], expansion.binders
        with expansion.problems.gathering(named.span):
            formula = expansion.formula_of(named)
            if expansion.binders == binders:
                variables.note(expansion.gauge.components)
            else:
                formula = variables.with_locals(formula)
            modules.append(Module(module_name, formula, named.span))
    for phrase in statements.assertions:
        with expansion.problems.gathering(phrase.span):
            assertions.append(expansion.formula_of(Named(phrase, NO_SCOPE, phrase.span), GUARD))
            variables.note(expansion.gauge.components)
    with expansion.problems.gathering():
        ranking.refuse_cycles()
    expansion.problems.raise_any()
    if not modules:
        hint = "after the definitions, say which modules run, as in `INIT, FALL << BOUNCE.`"
        raise InputError(Problem("the program has no modules", start, hint))
    for unused in statements.unused():
        if unused not in expansion.used:
            warnings.append(
                Problem(f"`{unused.name}` is defined but never used", unused.span, "use or remove it")
            )
    options = Options(*read_options(directives, warnings))
    return Program(
        PurePath(name).stem,
        tuple(modules),
        Hierarchy(len(modules), tuple(ranking.priorities)),
        dict(sorted(variables.orders.items())),
        dict(sorted(variables.local_orders.items())),
        tuple(assertions),
        options,
        tuple(sorted(dict.fromkeys(warnings), key=lambda w: w.span.start if w.span else 0)),
    )


class _Ranking:
    """Numbers the modules in order of first mention, and gathers the priorities."""

    def __init__(self) -> None:
        self.indices: dict[str, int] = {}
        self.priorities: dict[Priority, Span] = {}

    def add(self, member: Group | str) -> list[int]:
        """Records the modules and priorities of a group, or one module, and returns the indices."""
        if isinstance(member, str):
            return [self.indices.setdefault(member, len(self.indices))]
        levels = [self.add(inner) for inner in member.members]
        if member.ordered:
            for weaker, stronger in pairwise(frozenset(level) for level in levels if level):
                self.priorities.setdefault(Priority(weaker, stronger), member.span)
        return [index for level in levels for index in level]

    def refuse_cycles(self) -> None:
        # Only a module that is both weaker and stronger than something can lie on a cycle.
        middle = {m for p in self.priorities for m in p.weaker} & {
            m for p in self.priorities for m in p.stronger
        }
        graph: TopologicalSorter[int | Priority] = TopologicalSorter()
        for priority in self.priorities:
            if (weaker := priority.weaker & middle) and (stronger := priority.stronger & middle):
                graph.add(priority, *weaker)
                for module in stronger:
                    graph.add(module, priority)
        try:
            graph.prepare()
        except CycleError as error:
            cycle, names = error.args[1][1:], list(self.indices)
            modules = [brief(names[node]) for node in cycle if isinstance(node, int)]
            span = max((self.priorities[n] for n in cycle if isinstance(n, Priority)), key=lambda s: s.start)
            more = ["..."] if len(modules) > _MAX_SHOWN_OF_A_CYCLE else []
            shown = " << ".join([*modules[:_MAX_SHOWN_OF_A_CYCLE], *more, modules[0]])
            hint = "remove one of these priorities: no module can be weaker than itself"
            raise InputError(Problem(f"the priorities form a cycle: {shown}", span, hint)) from None


class _Variables:
    """Gathers the highest derivative of each variable, also in what recursive calls may unfold to."""

    # Stands for any argument that is not a variable, so that recursion has finitely many cases.
    _ANY = ast.Parameter("any")

    def __init__(self, written: set[str]) -> None:
        self.orders: dict[str, int] = {}
        self.local_orders: dict[str, int] = {}
        self._written = written
        self._copies: dict[str, count[int]] = {}
        self._unfolded: set[ast.Deferred] = set()

    def note(self, components: Iterable[Component]) -> None:
        for name, order in components:
            if self.orders.get(name, -1) < order:
                self.orders[name] = order

    def with_locals(self, formula: Formula) -> Formula:
        """The formula with a fresh variable for each local one outside guards. Its components are noted."""
        formula = open_locals(formula, self._fresh)
        pending = [formula]
        while pending:
            self._note_all(pending.pop(), frozenset(), pending)
        return formula

    def _fresh(self, local: ast.Local) -> str:
        numbers = self._copies.setdefault(local.name, count(1))
        return next(name for n in numbers if (name := f"{local.name}${n}") not in self._written)

    def _note_all(self, node: ast.Node, bound: frozenset[str], pending: list[Formula]) -> None:
        if isinstance(node, ast.Variable | ast.LeftLimit):
            name, order = node.component
            if name in bound or name.endswith("$"):
                stem = name.partition("$")[0]
                self.local_orders[stem] = max(order, self.local_orders.get(stem, 0))
            else:
                self.note([node.component])
        elif isinstance(node, ast.Local):
            bound |= {node.variable}
            self.local_orders.setdefault(node.name, 0)
        elif isinstance(node, ast.Deferred):
            call = ast.Deferred(
                node.name, tuple(self._abstracted(a, bound) for a in node.arguments), node.definition
            )
            if call not in self._unfolded:
                self._unfolded.add(call)
                if len(self._unfolded) > _MAX_RECURSIVE_CALLS:
                    raise too_large(node.span, "recursive calls", _MAX_RECURSIVE_CALLS)
                pending.append(unfold(call))
        for child in node.children():
            self._note_all(child, bound, pending)

    def _abstracted(self, argument: Term, bound: frozenset[str]) -> Term:
        """An argument of a recursive call, as one of finitely many cases: `a$` stands for every copy of a
        local `a`, and `_ANY` for any term but a variable or `t`.
        """
        if not isinstance(argument, ast.Variable):
            return argument if isinstance(argument, ast.Time) else self._ANY
        name, order = argument.component
        return ast.Variable(Component(name.partition("$")[0] + "$", order)) if name in bound else argument


def show_program(program: Program) -> str:
    """The expanded program, as text that reads back to the same formulas, priorities and options.

    A module that a call with arguments named, such as `DROP(x,10)`, becomes a definition `DROP_x_10`.
    """
    if program.hierarchy.family is not None:
        raise ValueError("HydLa has no syntax for an explicit family of candidate sets")
    lines = _recursive_definitions(module.formula for module in program.modules)
    taken = {line.partition("(")[0] for line in lines} | {"ASSERT"}
    names = []
    for module in program.modules:
        text = show(module.formula)
        if module.name == text:
            names.append(f"({text})")
            continue
        stem = "_".join(re.findall(r"[A-Za-z0-9_]+", module.name))
        name = stem = stem if stem[:1].isupper() else f"M_{stem}"
        numbers = count(2)
        while name in taken:
            name = f"{stem}_{next(numbers)}"
        taken.add(name)
        names.append(name)
        lines.append(f"{name} <=> {text}.")

    def group(modules: frozenset[int]) -> str:
        text = ", ".join(names[i] for i in sorted(modules))
        return text if len(modules) == 1 else f"({text})"

    lines.append(", ".join(names) + ".")
    priorities = [p for p in program.hierarchy.priorities if p.weaker and p.stronger]
    lines += [f"{group(p.weaker)} << {group(p.stronger)}." for p in priorities]
    lines += [f"ASSERT({show(assertion)})." for assertion in program.assertions]
    options = program.options
    time = options.time and show(options.time).replace(" ", "")
    flags = [
        f"-{k} {v}" for k, v in (("p", options.phases), ("t", time), ("e", options.epsilon)) if v is not None
    ]
    if flags:
        lines.append("// #hylagi " + " ".join(flags))
    return "\n".join(lines) + "\n"


def _recursive_definitions(formulas: Iterable[Formula]) -> list[str]:
    lines: dict[tuple[str, int], str] = {}
    pending = list(formulas)
    while pending:
        for call in pending.pop().walk():
            if isinstance(call, ast.Deferred) and (key := (call.name, len(call.arguments))) not in lines:
                formals = [f"_argument{i + 1}" for i in range(len(call.arguments))]
                body = call.definition(tuple(ast.Variable(Component(formal)) for formal in formals))
                lines[key] = f"{call.name}({', '.join(formals)}) <=> {show(body)}."
                pending.append(body)
    return list(lines.values())
