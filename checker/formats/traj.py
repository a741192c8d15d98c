"""The `.traj` format: runs written by hand, or for people to read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from checker.formats.phases import (
    INFINITY,
    Path,
    Written,
    bad,
    component_named,
    leaves,
    parameter_name,
    require_component,
    timeless,
)
from checker.formats.traj_writer import format_traj
from semantics.errors import InputError, Source, Span
from semantics.model.program import Program
from semantics.model.trajectory import Claims, Trajectory
from semantics.model.values import restrict
from semantics.reals import Region, symbol
from semantics.syntax import ast
from semantics.syntax.ast import Component, Formula, Term
from semantics.syntax.definitions import Problems
from semantics.syntax.input_limits import MAX_NESTING, too_deep
from semantics.syntax.lexer import brief, suggestion, tokens_of
from semantics.syntax.locals import free_components, substitute
from semantics.syntax.parser import parse_constraint, parse_guard, parse_term
from semantics.syntax.printer import show

__all__ = ["format_traj", "parse_traj"]

_KEYWORDS = ("given", "at", "until", "adopt", "store")
_IGNORED = re.compile(r"//[^\n]*|/\*.*?\*/|(/\*.*)|(?<!/)\\\n|[\ufeff\u200b]", re.DOTALL)
_LINE = re.compile(r"\S(?:[^\n]*\S)?")
_SEPARATOR = re.compile(r"[-−]{3,}")
_PUNCTUATION = re.compile(r"[()\[\]{},;]")
_EXAMPLE = "a run is written `at 0: x = 0`, then `until 1: x = t`, and so on"
_MOST_SUGGESTED = 2000
"""A hint for a misspelled module is sought among this many only, so that the error is still quick."""


def parse_traj(source: Source, program: Program) -> list[Trajectory]:
    """The trajectories in a `.traj`. Raises `InputError` with all the problems found."""
    return _Reader(source, program).trajectories()


@dataclass
class _Run:
    parameters: dict[str, None] = field(default_factory=dict)
    given: list[Formula] = field(default_factory=list)
    phases: list[Written] = field(default_factory=list)
    unsure: bool = False
    """A line could not be read, so what seems amiss after it may not be."""


class _Reader:
    def __init__(self, source: Source, program: Program) -> None:
        self.source, self.program = source, program
        self.text = _IGNORED.sub(self._blank, source.text)
        """The text with spaces for its comments, so that positions stay true."""
        self.problems = Problems()
        self.runs = [_Run()]

    def _blank(self, ignored: re.Match[str]) -> str:
        if ignored[1]:
            span = Span(self.source, ignored.start(), ignored.start() + 2)
            raise bad("this comment is never closed", span, "end it with `*/`")
        return re.sub(r"[^\n]", " ", ignored[0]) if ignored[0].startswith("/*") else " " * len(ignored[0])

    def trajectories(self) -> list[Trajectory]:
        for line in self._lines():
            with self.problems.gathering(line):
                self._read(line)
        self.problems.raise_any()
        found: list[Trajectory] = []
        for run in self.runs:
            with self.problems.gathering(run.phases[0].span if run.phases else None):
                found += [trajectory for trajectory in _evaluated(run) if trajectory.pieces]
        self.problems.raise_any()
        if not found:
            spans = [phase.span for run in self.runs for phase in run.phases]
            message = "there is no run in this file" + ": a run needs a piece" * bool(spans)
            raise bad(message, spans[-1] if spans else Span(self.source, 0, 0), _EXAMPLE)
        return found

    def _lines(self) -> Iterator[Span]:
        """The logical lines. A line with no keyword and no colon continues the one before."""
        start = end = -1
        for line in _LINE.finditer(self.text):
            text = line[0]
            named = re.match(r"(given|at|until|adopt|store)\b(?!\s*[=′'])", text)
            apart = _SEPARATOR.fullmatch(text) or _SEPARATOR.fullmatch(self.text, start, end)
            if start < 0 or named or apart or ":" in text:
                if start >= 0:
                    yield Span(self.source, start, end)
                start = line.start()
            end = line.end()
        if start >= 0:
            yield Span(self.source, start, end)

    def _of(self, span: Span) -> str:
        return self.text[span.start : span.end]

    def _trimmed(self, start: int, end: int) -> Span:
        text = self.text[start:end]
        start = end - len(text.lstrip())
        return Span(self.source, start, start + len(text.strip()))

    def _items(self, span: Span, separator: str) -> Iterator[Span]:
        """The spans between those separators that are outside brackets."""
        start, depth = span.start, 0
        for mark in _PUNCTUATION.finditer(self.text, span.start, span.end):
            depth += (mark[0] in "([{") - (mark[0] in ")]}")
            if depth > MAX_NESTING:
                raise too_deep(Span(self.source, *mark.span()))
            if mark[0] == separator and depth <= 0:
                yield self._trimmed(start, mark.start())
                start = mark.end()
        if self.text[start : span.end].strip():
            yield self._trimmed(start, span.end)

    def _read(self, line: Span) -> None:
        text, run = self._of(line), self.runs[-1]
        if _SEPARATOR.fullmatch(text):
            self.runs.append(_Run())
            return
        keyword = re.split(r"\W", text, maxsplit=1)[0]
        after = line.start + len(keyword)
        colon = self.text.find(":", after, line.end)
        if keyword == "given":
            colon = colon if colon >= 0 and not self.text[after:colon].strip() else after - 1
            self._given(self._trimmed(colon + 1, line.end), line)
            return
        if keyword not in _KEYWORDS or colon < 0:
            run.unsure = True
            raise self._unreadable(line, keyword)
        head, body = self._trimmed(after, colon), self._trimmed(colon + 1, line.end)
        if keyword in ("at", "until"):
            self._phase(keyword == "at", head, body, line)
        elif run.phases:
            claim = self._adopted if keyword == "adopt" else self._store
            run.phases[-1].claims = claim(run.phases[-1].claims, head, body)
        elif not run.unsure:
            raise bad(f"`{keyword}` has no phase above it", line, "put it below an `at` or `until` line")

    def _unreadable(self, line: Span, keyword: str) -> InputError:
        text = self._of(line)
        if keyword in _KEYWORDS:
            return bad(f"this `{keyword}` line has no `:`", line, _EXAMPLE)
        if "<=>" in text or ":=" in text:
            return bad("this looks like a program, not a candidate", line, "name the program first")
        message = f"a line starts with {', '.join(_KEYWORDS)} or `---`, not `{brief(keyword or text[0])}`"
        return bad(message, line, suggestion(keyword, _KEYWORDS, _EXAMPLE))

    def _given(self, body: Span, line: Span) -> None:
        run = self.runs[-1]
        unsure, run.unsure = run.unsure, True
        if run.phases:
            raise bad("`given` comes before the run's first `at`", line, "move it up, or put `---` above it")
        for item in list(self._items(body, ",")) or [body]:
            guard = parse_guard(item)
            for leaf in leaves(guard):
                if isinstance(leaf, ast.Variable) and (leaf.component.order or leaf.component.name == "inf"):
                    raise bad(f"`{show(leaf)}` cannot name a parameter", leaf.span, "use a plain name")
                run.parameters[parameter_name(leaf)] = None
            run.given.append(guard)
        run.unsure = unsure

    def _phase(self, is_joint: bool, head: Span, body: Span, line: Span) -> None:
        run = self.runs[-1]
        values: dict[Component, Term] = {}
        after_joint = bool(run.phases) and run.phases[-1].is_joint
        phase = Written(is_joint, INFINITY, values, line)
        run.phases.append(phase)
        if is_joint == after_joint and not run.unsure:
            hint = "`at` and `until` alternate from `at 0`; a line `---` starts another run"
            self.problems.add(bad(f"`{'until' if is_joint else 'at'}` was expected here", line, hint))
        if self._of(head) not in ("inf", "Infinity", "∞"):
            with self.problems.gathering(head):
                phase.time = self._term(head)
        elif is_joint:
            self.problems.add(bad("a joint must be at a finite time", head, "end the run with `until inf`"))
        for item in self._items(body, ","):
            with self.problems.gathering(item):
                equals = self.text.find("=", item.start, item.end)
                if equals < 0:
                    hint = "write `x = value`, with commas between; a decimal point is `.`"
                    raise bad(f"`{brief(self._of(item))}` gives no variable a value", item, hint)
                name = self._trimmed(item.start, equals)
                component = component_named(self._of(name), name, self.program)
                if component in values:
                    raise bad(f"`{component}` is given twice in this phase", name, "remove one of them")
                values[component] = self._term(self._trimmed(equals + 1, item.end))

    def _term(self, span: Span) -> Term:
        term, run = parse_term(span), self.runs[-1]
        for leaf in leaves(term):
            if (name := parameter_name(leaf)) not in run.parameters and not run.unsure:
                if name.rstrip("'") in self.program.orders:
                    hint = "write the value out: it may use only `t` and the parameters of a `given` line"
                else:
                    declare = f"declare it above the run, as in `given 0 < {brief(name)} < 1`"
                    hint = suggestion(name, [*run.parameters, "bottom", "inf", "Pi", "E", "t"], declare)
                self.problems.add(bad(f"`{brief(name)}` is not a declared parameter", leaf.span, hint))
        return term

    @cached_property
    def _modules(self) -> dict[str, int]:
        return {module.name.replace(" ", ""): i for i, module in enumerate(self.program.modules)}

    def _module(self, span: Span) -> int:
        name = "".join(token.text for token in tokens_of(span.source, span.start, span.end))
        if (index := self._modules.get(name.removesuffix("()"))) is not None:
            return index
        # The same module may be spelled with other brackets, or with a chain for a conjunction.
        for prefix in ("", "\\_."):
            try:
                formula = parse_constraint(prefix + name)
            except InputError:
                continue
            spelled = show(formula.body if prefix and isinstance(formula, ast.Local) else formula)
            if (index := self._modules.get(spelled.replace(" ", ""))) is not None:
                return index
        names = [module.name for module in self.program.modules[:_MOST_SUGGESTED]]
        hint = suggestion(name, names, f"its modules are {brief(', '.join(names))}")
        raise bad(f"the program has no module `{brief(self._of(span))}`", span, hint)

    def _adopted(self, claims: Claims, head: Span, body: Span) -> Claims:
        if self._of(head) or claims.adopted is not None:
            raise bad("a phase has one line `adopt: ...`", head, "list all its modules after the colon")
        adopted = set()
        for item in self._items(body, ","):
            with self.problems.gathering(item):
                adopted.add(self._module(item))
        return replace(claims, adopted=frozenset(adopted))

    def _store(self, claims: Claims, head: Span, body: Span) -> Claims:
        formulas: list[Formula] = []
        for item in self._items(body, ";"):
            with self.problems.gathering(item):
                formula = self._with_parameters(parse_constraint(item))
                for component in sorted(free_components(formula)):
                    require_component(component, item, self.program)
                formulas += ast.parts_of(formula)
        if len(self.runs[-1].phases) == 1:
            formulas = [formula for formula in formulas if not self._is_left_half_of_cont(formula)]
        if not self._of(head):
            return replace(claims, store=(*(claims.store or ()), *formulas))
        module = self._module(head)
        return replace(claims, stores={**claims.stores, module: (*claims.stores.get(module, ()), *formulas)})

    def _with_parameters(self, formula: Formula) -> Formula:
        """In a store, a parameter's name stands for that parameter, unless a variable has it too."""
        parameters = self.runs[-1].parameters
        for leaf in formula.walk():
            if isinstance(leaf, ast.Parameter) and leaf.name not in parameters:
                hint = suggestion(leaf.name, parameters, "declare it above the run, in a `given` line")
                raise bad(f"`{brief(leaf.name)}` is not a declared parameter", leaf.span, hint)
        names = [name for name in parameters if name not in self.program.orders]
        terms: dict[Term, Term] = {ast.Variable(Component(name)): ast.Parameter(name) for name in names}
        return substitute(formula, terms) if terms else formula

    def _is_left_half_of_cont(self, formula: Formula) -> bool:
        """Whether this is the `LeftCont` of a written `Cont`, which at time 0 means `RightCont` alone."""
        left = isinstance(formula, ast.Continuity) and formula.side == "left"
        return left and formula.span is not None and self._of(formula.span).startswith("Cont")


def _evaluated(run: _Run) -> list[Trajectory]:
    region = Region().with_parameters(symbol(name).as_symbol() for name in run.parameters)
    for guard in run.given:
        region = restrict(region, guard, timeless)
        if region.is_empty:
            raise bad("no values of the parameters meet this condition", guard.span, "widen it")
    paths = [Path(region)]
    for phase in run.phases:
        paths = [longer for path in paths for longer in path.extended(phase)]
    return [path.trajectory() for path in paths]
