"""Lists of expressions and of programs, ranges and comprehensions."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from semantics.errors import Span
from semantics.syntax import ast
from semantics.syntax.definitions import Definition, Statements
from semantics.syntax.formulas import Formulas
from semantics.syntax.input_limits import MAX_MODULES, too_many
from semantics.syntax.lexer import Phrase
from semantics.syntax.lr_parser import listed
from semantics.syntax.terms import NO_SCOPE, Element, Scope, integer_term

_NUMBERED = re.compile(r"(.*[^0-9$])([0-9]{1,18})")
_MOST_TURNS = 2 * MAX_MODULES
"""The turns of one comprehension's loops. It exceeds `MAX_MODULES`, as a later `!=` may discard some. Beyond
it the program is refused, under the module limit.
"""
_MOST_STEPS = 20 * MAX_MODULES
"""The steps of a whole expansion: twenty for each module that a program may have. Beyond it the program is
refused, under the module limit.
"""
_ARITHMETIC = ("NUMBER", "sum", "product", "sign", "power", "postfix", "root", "size")


class _Integers(Sequence[Element]):
    """A range of integers as a list of terms, each made only when it is used."""

    def __init__(self, numbers: range, span: Span) -> None:
        self._numbers, self._span = numbers, span

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, index: Any) -> Any:
        return integer_term(self._numbers[index], self._span)


class Lists(Formulas, ABC):
    """Reads lists. A subclass says how to read an element that is a program."""

    def __init__(self, statements: Statements) -> None:
        super().__init__()
        self.statements = statements
        self.used: set[Definition] = set()
        self._lists: dict[Definition, Sequence[Element] | None] = {}
        self._unnamed: dict[Phrase, int] = {}
        self.steps = 0

    def step(self, phrase: Phrase, count: int = 1) -> None:
        """Counts work against `_MOST_STEPS`: a loop may run long, and yet make few modules."""
        self.steps += count
        if self.steps > _MOST_STEPS:
            raise too_many(phrase.span)

    @abstractmethod
    def program(self, phrase: Phrase, scope: Scope) -> Element: ...

    def names_list(self, name: str) -> bool:
        return (name, 0) in self.statements.definitions

    def element(self, phrase: Phrase, scope: Scope) -> Element:
        head, *indices = phrase.parts
        if len(indices) != 1:
            raise phrase.error("a list takes one index", "write `L[i]`")
        elements, index = self.elements(head, scope), self.integer(indices[0], scope)
        if not 1 <= index <= len(elements):
            which = f"index {index}" if abs(index) < 10**18 else "the index"
            hint = f"indices run from 1 to {len(elements)}" if elements else "the list is empty"
            raise phrase.error(f"{which} is out of range in `{phrase.written}`", hint)
        return elements[index - 1]

    def elements(self, phrase: Phrase, scope: Scope) -> Sequence[Element]:
        kind, parts = phrase.type, phrase.parts
        if kind == "NAME" and phrase.text[0].isupper():
            return self._named(phrase)
        if kind == "bracket":
            return self.elements(parts[0], scope)
        if kind == "enumeration":
            if parts[0].type == "range":
                return self._range(parts[0], scope)
            return [self._member(part, scope) for part in listed(parts[0])]
        if kind == "comprehension":
            return [self._member(parts[0], inner) for inner in self.scopes(phrase, scope)]
        if kind == "lists":
            return self._combined(phrase, scope)
        if kind == "index" and parts[0].text == "$List" and len(parts) == 2:
            number = self._unnamed.setdefault(phrase, len(self._unnamed) + 1)
            indices = _numbers(1, self.integer(parts[1], scope), phrase)
            return [ast.Variable(ast.Component(f"_list{number}_{i}"), span=phrase.span) for i in indices]
        raise phrase.error(f"`{phrase.written}` is not a list", "write `{a, b}`, `{1..n}` or a list's name")

    def _named(self, phrase: Phrase) -> Sequence[Element]:
        definition = self.statements.definition_of(phrase)
        if definition.kind != "list":
            hint = f"define a list as `{phrase.text} := {{...}}.`"
            raise phrase.error(f"`{phrase.text}` is a {definition.kind}, not a list", hint)
        if definition not in self._lists:
            self.used.add(definition)
            self._lists[definition] = None
            try:
                self._lists[definition] = self.elements(definition.body, NO_SCOPE)
            finally:
                if self._lists[definition] is None:
                    del self._lists[definition]
        if (elements := self._lists[definition]) is None:
            raise phrase.error(f"the list `{phrase.text}` is defined by itself", "break the circle")
        return elements

    def _member(self, phrase: Phrase, scope: Scope) -> Element:
        """Reads an element of a list: as a term or as a program, according to its form and definition."""
        self.step(phrase)
        kind, name = phrase.type, phrase.text
        if kind == "bracket":
            return self._member(phrase.parts[0], scope)
        if kind == "index" and (phrase.parts[0].type != "NAME" or self.names_list(phrase.parts[0].text)):
            return self.element(phrase, scope)
        if kind == "NAME" and name in scope:
            return scope[name]
        if kind in ("NAME", "call"):
            arithmetic = (name, len(phrase.parts)) not in self.statements.definitions and self.is_built_in(
                name
            )
        else:
            arithmetic = kind in _ARITHMETIC or kind == "index" or name == "$t"
        return self.checked_term(phrase, scope) if arithmetic else self.program(phrase, scope)

    def _range(self, phrase: Phrase, scope: Scope) -> Sequence[Element]:
        low, high = phrase.parts
        first, last = (_NUMBERED.fullmatch(end.text) if end.type == "NAME" else None for end in (low, high))
        if not first or not last or (low.text in scope and high.text in scope):
            numbers = _numbers(self.integer(low, scope), self.integer(high, scope), phrase)
            return _Integers(numbers, phrase.span)
        if first[1] != last[1]:
            raise phrase.error("the ends of a range must differ only in their number", "write `{x1..x3}`")
        names = [f"{first[1]}{n}" for n in _numbers(int(first[2]), int(last[2]), phrase)]
        return [
            self._member(Phrase("NAME", n, phrase.source, phrase.start, phrase.end), scope) for n in names
        ]

    def scopes(self, phrase: Phrase, scope: Scope) -> list[Scope]:
        """A scope for each turn of a comprehension's loops. All are counted before any element is made."""
        scopes = [scope]
        for condition in listed(phrase.parts[1]):
            if condition.type == "member" and condition.parts[0].type == "NAME":
                name, source = condition.parts[0].text, condition.parts[1]
                ranges, steps = [], 0
                for outer in scopes:
                    ranges.append(self.elements(source, outer))
                    if (steps := steps + len(ranges[-1])) > _MOST_TURNS:
                        raise too_many(phrase.span, "a list may have")
                self.step(phrase, len(scopes) + steps)
                scopes = [
                    {**s, name: e} for s, elements in zip(scopes, ranges, strict=True) for e in elements
                ]
            elif condition.type == "relation" and [sign.text for sign in condition.parts[1::2]] == ["!="]:
                left, right = condition.parts[::2]
                scopes = [s for s in scopes if self._member(left, s) != self._member(right, s)]
            else:
                hint = "the conditions are `i in LIST` and `a != b`"
                raise condition.error(f"`{condition.written}` is not a condition of a comprehension", hint)
        if len(scopes) > MAX_MODULES:
            raise too_many(phrase.span, "a list may have")
        return scopes

    def _combined(self, phrase: Phrase, scope: Scope) -> Sequence[Element]:
        """The elements of lists joined by `and` and `or`, where `and` binds more tightly."""
        operands = [self.elements(phrase.parts[0], scope)]
        for word, part in zip(phrase.parts[1::2], phrase.parts[2::2], strict=True):
            elements = self.elements(part, scope)
            self.step(phrase, len(elements) + len(operands[-1]))
            if word.type == "MEET":
                known = set(operands.pop())
                elements = [element for element in elements if element in known]
            operands.append(elements)
        union, known = list(operands[0]), set(operands[0])
        for elements in operands[1:]:
            union += [element for element in dict.fromkeys(elements) if element not in known]
            known.update(elements)
            if len(union) > MAX_MODULES:
                raise too_many(phrase.span, "a list may have")
        return union


def _numbers(first: int, last: int, phrase: Phrase) -> range:
    if last - first >= MAX_MODULES:
        raise too_many(phrase.span, "a list may have")
    return range(first, last + 1)
