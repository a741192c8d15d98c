"""Expansion of a program's calls. Modules are first only named, so that too many are refused early."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from semantics.errors import InputError, Span
from semantics.syntax import ast
from semantics.syntax.ast import Formula, Term
from semantics.syntax.definitions import Definition, Problems, Statements, is_call
from semantics.syntax.formulas import TOP, Place
from semantics.syntax.input_limits import MAX_MODULES, MAX_SIZE, nesting_limited, too_large, too_many
from semantics.syntax.lexer import Phrase
from semantics.syntax.lists import Lists
from semantics.syntax.printer import show
from semantics.syntax.terms import NO_SCOPE, Element, Group, Scope

_MOST_MENTIONS = 10 * MAX_MODULES
"""How often one group may name modules, repeats counted: enough for each module to stand in ten priorities.
Beyond it the program is refused, under the module limit.
"""
_MOST_CALLED_TEXT = 8 * MAX_SIZE
"""The characters of all the bodies that one module calls, at eight for each node that it may have. Beyond it
the program is refused under the size limit, before the whole formula is built.
"""
_LISTS = ("enumeration", "comprehension", "lists")


@dataclass(frozen=True, slots=True)
class Named:
    """A module whose formula is still to be expanded."""

    body: Phrase
    scope: Scope
    span: Span
    definition: Definition | None = None


class Expansion(Lists):
    """Reads programs. `named` gathers the modules that they mention, and `problems` their errors."""

    def __init__(self, statements: Statements) -> None:
        super().__init__(statements)
        self.named: dict[str, Named] = {}
        self.problems = Problems()
        self._active: set[Definition] = set()
        self._called_text = 0
        self._weights: dict[Definition, int] = {}

    def program(self, phrase: Phrase, scope: Scope) -> Group | str:
        """The group that a phrase stands for, or the name of its one module."""
        self.step(phrase)
        kind = phrase.type
        if kind == "bracket":
            return self.program(phrase.parts[0], scope)
        if kind in ("several", "chain"):
            return self.joined(phrase.parts, scope, phrase.span, ordered=kind == "chain")
        if kind in _LISTS:
            return _group([_as_program(e, phrase) for e in self.elements(phrase, scope)], phrase.span)
        if kind == "index":
            return _as_program(self.element(phrase, scope), phrase)
        if kind == "NAME" and phrase.text in scope:
            return _as_program(scope[phrase.text], phrase)
        if is_call(phrase):
            return self._program_call(phrase, scope)
        named = Named(phrase, scope, phrase.span)
        return self._register(show(self.formula_of(named)), named)

    def joined(self, phrases: Sequence[Phrase], scope: Scope, span: Span, ordered: bool = False) -> Group:
        members = []
        for phrase in phrases:
            try:
                members.append(self.program(phrase, scope))
            except InputError as error:
                self.problems.add(error)
        return _group(members, span, ordered)

    def _program_call(self, phrase: Phrase, scope: Scope) -> Group | str:
        definition = self.statements.definition_of(phrase)
        self.used.add(definition)
        self._weight(definition)
        if definition.kind == "list":
            return _group([_as_program(e, phrase) for e in self.elements(phrase, scope)], phrase.span)
        actuals = [self.checked_term(part, scope) for part in phrase.parts]
        inner = dict(zip(definition.formals, actuals, strict=True))
        body = definition.body
        while body.type == "bracket":
            body = body.parts[0]
        is_program = is_call(body) or body.type in ("several", "chain", "index", *_LISTS)
        if definition.kind == "constraint" or not is_program:
            arguments = ",".join([show(actual) for actual in actuals]).replace(" ", "")
            name = f"{definition.name}({arguments})" if actuals else definition.name
            return self._register(name, Named(definition.body, inner, definition.span, definition))
        self._enter(definition, phrase)
        try:
            return self.program(body, inner)
        finally:
            self._active.remove(definition)

    def _register(self, name: str, named: Named) -> str:
        self.named.setdefault(name, named)
        if len(self.named) > MAX_MODULES:
            raise too_many(named.span)
        return name

    def formula_of(self, named: Named, place: Place = TOP) -> Formula:
        """Expands a module's formula. Afterwards `gauge.components` has the components that it mentions."""
        outer, self._active = self._active, {named.definition} if named.definition else set()
        self._called_text = 0
        try:
            formula = self.formula(named.body, named.scope, place)
        finally:
            self._active = outer
        self.gauge.check(formula, named.span)
        return formula

    def called(self, phrase: Phrase, scope: Scope, place: Place) -> Formula:
        definition = self.statements.definition_of(phrase)
        self.used.add(definition)
        if definition.kind != "constraint":
            hint = "join it with `,` or `<<`, or define it with `<=>`"
            raise phrase.error(
                f"`{phrase.text}` is a {definition.kind}, so a constraint cannot call it", hint
            )
        actuals = tuple([self.checked_term(part, scope) for part in phrase.parts])
        if place.local and place.consequent and self.statements.is_recursive(definition):
            return ast.Deferred(definition.name, actuals, partial(self._unfold, definition), span=phrase.span)
        self._weight(definition)
        self._called_text += definition.body.end - definition.body.start
        if self._called_text > _MOST_CALLED_TEXT:
            raise too_large(phrase.span)
        self._enter(definition, phrase)
        try:
            return self.formula(definition.body, dict(zip(definition.formals, actuals, strict=True)), place)
        finally:
            self._active.remove(definition)

    def _unfold(self, definition: Definition, actuals: tuple[Term, ...]) -> Formula:
        scope = dict(zip(definition.formals, actuals, strict=True))
        # A run may unfold for ever: only each step is limited.
        self.gauge.total = self.steps = 0
        with nesting_limited(definition.span):
            return self.formula_of(Named(definition.body, scope, definition.span, definition))

    def _weight(self, definition: Definition) -> int:
        """A lower bound on the calls that a definition expands to. Too many are refused here, unexpanded."""
        if definition not in self._weights:
            self._weights[definition] = 1
            weight = self._calls_in(definition.body, set(definition.formals))
            if weight > MAX_MODULES:
                raise too_many(definition.span, "a definition may stand for")
            self._weights[definition] = weight or 1
        return self._weights[definition]

    def _calls_in(self, phrase: Phrase, unknown: set[str]) -> int:
        if is_call(phrase):
            definition = self.statements.definitions.get((phrase.text, len(phrase.parts)))
            return self._weight(definition) if definition else 0
        if phrase.type == "comprehension":
            element, conditions = phrase.parts
            names = {part.text for part in conditions.walk()}
            if names & unknown or not (each := self._calls_in(element, unknown | names)):
                return 0
            # Many turns may name the same module, so they count only as far as it takes to see doubling.
            return each * min(len(self.scopes(phrase, NO_SCOPE)), 2)
        if phrase.type in ("index", "size", "lists", "relation", "call"):
            return 0
        return sum([self._calls_in(part, unknown) for part in phrase.parts])

    def _enter(self, definition: Definition, call: Phrase) -> None:
        if definition in self._active:
            hint = "recursion is allowed only under a `\\` in a consequent, as in `guard => \\a.(...)`"
            raise call.error(f"`{definition.name}` is recursive: it is called within its own expansion", hint)
        self._active.add(definition)


def _as_program(element: Element, phrase: Phrase) -> Group | str:
    if isinstance(element, Term):
        raise phrase.error(f"`{phrase.written}` gives an expression, not a module", "use a list of modules")
    return element


def _group(members: list[Group | str], span: Span, ordered: bool = False) -> Group:
    size = sum([1 if isinstance(member, str) else member.size for member in members])
    if size > _MOST_MENTIONS:
        raise too_many(span)
    return Group(ordered, tuple(members), size, span)
