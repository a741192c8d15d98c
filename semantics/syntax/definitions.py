"""The statements of a program, sorted into definitions, assertions and what is to run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from semantics.errors import InputError, Problem, Span
from semantics.syntax.input_limits import LimitError, nesting_limited
from semantics.syntax.lexer import Phrase, suggestion
from semantics.syntax.lr_parser import parse, statements
from semantics.syntax.terms import is_variable_name

_MOST_PROBLEMS = 20
"""Reading stops at this many different errors, and reports them: more would not be read."""
_MOST_REPEATS = 200
"""It also stops after this many errors in all, for a comprehension meets the same one for each element."""
_KINDS = {"IFF": "constraint", "BODY": "program", "ASSIGN": "list"}
Signature = tuple[str, int]
"""The name of a definition, and its number of parameters."""


class Problems:
    """Gathers errors, so that one reading of a file reports them all."""

    def __init__(self) -> None:
        self._found: dict[Span | str, Problem] = {}
        self._repeats = 0

    def add(self, error: InputError) -> None:
        for problem in error.problems:
            self._found.setdefault(problem.span or problem.message, problem)
        self._repeats += 1
        if (
            isinstance(error, LimitError)
            or len(self._found) >= _MOST_PROBLEMS
            or self._repeats > _MOST_REPEATS
        ):
            raise LimitError(*self._in_order()) from None

    @contextmanager
    def gathering(self, span: Span | None = None) -> Iterator[None]:
        try:
            with nesting_limited(span):
                yield
        except InputError as error:
            self.add(error)

    def raise_any(self) -> None:
        if self._found:
            raise InputError(*self._in_order())

    def _in_order(self) -> list[Problem]:
        return sorted(self._found.values(), key=lambda problem: problem.span.start if problem.span else 0)


@dataclass(frozen=True, eq=False)
class Definition:
    kind: str
    name: str
    formals: tuple[str, ...]
    body: Phrase
    span: Span

    @cached_property
    def calls(self) -> list[Signature]:
        return _calls(self.body)


def is_call(phrase: Phrase) -> bool:
    return phrase.type in ("NAME", "call") and phrase.text[0].isupper()


def _calls(phrase: Phrase) -> list[Signature]:
    return [(part.text, len(part.parts)) for part in phrase.walk() if is_call(part)]


class Statements:
    """Parses a program's tokens. Raises `InputError` with the errors of all its statements."""

    def __init__(self, tokens: Sequence[Phrase], warnings: list[Problem]) -> None:
        self.definitions: dict[Signature, Definition] = {}
        self.assertions: list[Phrase] = []
        self.programs: list[Phrase] = []
        self._recursive: dict[Definition, bool] = {}
        problems = Problems()
        for words, stop in statements(tokens):
            with problems.gathering(words[0].span if words else None):
                if stop and not words:
                    raise stop.error("unexpected `.`", "a statement ends with one full stop")
                self._add(parse(words, warnings))
                if stop is None:
                    raise words[-1].error("the last statement has no full stop", "end it with `.`")
        problems.raise_any()

    def _add(self, statement: Phrase) -> None:
        if statement.type == "definition":
            self._define(statement)
        elif statement.type == "call" and statement.text == "ASSERT":
            if len(statement.parts) != 1:
                raise statement.error("ASSERT takes one guard", "join the conditions with `&`")
            self.assertions.append(statement.parts[0])
        else:
            self.programs.append(statement)

    def _define(self, statement: Phrase) -> None:
        head, sign, body = statement.parts[:3]
        kind, name = _KINDS[sign.type], head.text
        if not name[0].isupper():
            hint = f"write `{name.lstrip('_').upper()}`"
            raise head.error("the name of a definition starts with a capital letter", hint)
        if kind == "list" and head.parts:
            raise head.error("a list takes no arguments", f"write `{name} := ...`")
        formals: dict[str, None] = {}
        for formal in head.parts:
            if not is_variable_name(formal) or formal.text in formals:
                hint = "parameters are distinct names that start with a small letter"
                raise formal.error(f"`{formal.written}` cannot be a parameter of `{name}`", hint)
            formals[formal.text] = None
        if earlier := self.definitions.get((name, len(formals))):
            raise head.error(f"`{name}` is already defined on line {earlier.span.line}", "rename one of them")
        self.definitions[name, len(formals)] = Definition(kind, name, tuple(formals), body, statement.span)

    def definition_of(self, call: Phrase, name: str | None = None) -> Definition:
        name, count = name or call.text, len(call.parts)
        if definition := self.definitions.get((name, count)):
            return definition
        if counts := [str(n) for other, n in self.definitions if other == name]:
            message = f"`{name}` takes {' or '.join(counts)} argument(s), not {count}"
            raise call.error(message, "give one for each parameter")
        hint = suggestion(
            name, (other for other, _ in self.definitions), f"define it, as in `{name} <=> ...`"
        )
        raise call.error(f"`{name}` is not defined", hint)

    def is_recursive(self, definition: Definition) -> bool:
        if definition not in self._recursive:
            self._recursive[definition] = definition in self._reached(definition.calls)
        return self._recursive[definition]

    def unused(self) -> list[Definition]:
        reached = self._reached([c for phrase in self.programs + self.assertions for c in _calls(phrase)])
        return [definition for definition in self.definitions.values() if definition not in reached]

    def _reached(self, calls: Sequence[Signature]) -> set[Definition]:
        reached: set[Definition] = set()
        pending = list(calls)
        while pending:
            definition = self.definitions.get(pending.pop())
            if definition and definition not in reached:
                reached.add(definition)
                pending += definition.calls
        return reached
