"""JSON with the position of every value, read without recursion.

The standard library's reader gives neither, and a `.hydat` nests two levels deeper with each phase.
"""

from __future__ import annotations

import json
import re
from typing import Any

from semantics.errors import InputError, Problem, Source, Span
from semantics.syntax.lexer import brief, suggestion

_MAX_DEPTH = 400_000
"""The levels of nesting, which admit a run of about 200,000 phases. A deeper file is refused as bad input,
before a file of brackets alone fills the memory.
"""
_TOKEN = re.compile(r'"[^"\\\n]*+(?:\\.[^"\\\n]*+)*+"|[-+.\w]+|\S')
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?")
_WORDS = {"true": True, "false": False, "null": None}
_KINDS = {dict: "an object", list: "a list", str: "a string", bool: "true or false"}


class Numeral(str):
    """A number, kept as it was written: no float is ever made."""


class Json:
    __slots__ = ("end", "source", "start", "value")

    def __init__(self, value: Any, source: Source, start: int, end: int) -> None:
        self.value, self.source, self.start, self.end = value, source, start, end

    @property
    def span(self) -> Span:
        """Where the value stands; for an object or a list, where its opening bracket does."""
        return Span(self.source, self.start, self.end)

    def error(self, message: str, hint: str) -> InputError:
        return InputError(Problem(message, self.span, hint))

    def _as(self, kind: type) -> Any:
        if not isinstance(self.value, kind):
            raise self.error(f"{_KINDS[kind]} was expected here", "compare with a file that HyLaGI wrote")
        return self.value

    def fields(self) -> dict[str, Json]:
        fields: dict[str, Json] = self._as(dict)
        return fields

    def items(self) -> list[Json]:
        items: list[Json] = self._as(list)
        return items

    def text(self) -> str:
        return str(self._as(str))

    def truth(self) -> bool:
        return bool(self._as(bool))

    def get(self, key: str) -> Json | None:
        found = self.fields().get(key)
        return None if found is None or found.value is None else found

    def __getitem__(self, key: str) -> Json:
        if (found := self.get(key)) is None:
            near = suggestion(key, self.fields()).removeprefix("did you mean ").removesuffix("?")
            hint = f"is {near} meant to be it?" if near else "compare with a file that HyLaGI wrote"
            raise self.error(f'this object has no "{key}"', hint)
        return found

    def position(self, offset: int) -> int:
        """Where a character of this string is in the file, escapes counted."""
        text, position = self.source.text, self.start + (not isinstance(self.value, Numeral))
        for _ in range(offset):
            position += 1 if text[position] != "\\" else 6 if text[position + 1] == "u" else 2
        return min(position, self.end)


def parse_json(source: Source) -> Json:
    top = Json([], source, 0, 0)
    opened = [top]
    key = ""
    expected = "a value"
    may_close = False
    for match in _TOKEN.finditer(source.text):
        token, inside = match[0], opened[-1].value
        closer = "]" if type(inside) is list else "}"
        if token == closer and len(opened) > 1 and may_close:
            opened.pop()
            expected = "`,`"
        elif expected == "`,`" and token == "," and len(opened) > 1:
            expected, may_close = "a value" if closer == "]" else "a key in quotes", False
        elif expected == "`:`" and token == ":":
            expected = "a value"
        elif expected == "a key in quotes" and token[0] == '"':
            key, expected, may_close = _string(source, match), "`:`", False
            if key in inside:
                raise _error(source, match, f"the key {brief(token)} occurs twice", "remove one of them")
        elif expected == "a value" and token not in ",:]}":
            node = Json(_value(source, match), source, *match.span())
            if closer == "]":
                inside.append(node)
            else:
                inside[key] = node
            expected, may_close = {"[": "a value", "{": "a key in quotes"}.get(token, "`,`"), True
            if token in "[{":
                opened.append(node)
                if len(opened) > _MAX_DEPTH:
                    message = f"nesting limit exceeded: a file may be nested at most {_MAX_DEPTH:,} deep"
                    raise node.error(message, "record fewer phases")
        else:
            wanted = "the end of the file" if len(opened) == 1 else expected + f" or `{closer}`" * may_close
            raise _error(
                source, match, f"not valid JSON: unexpected `{brief(token)}`", f"{wanted} was expected"
            )
    if len(opened) > 1 or not top.value:
        end = len(source.text.rstrip())
        hint = "the file seems to be cut short; write it again"
        raise InputError(Problem("not valid JSON: the file ends too early", Span(source, end, end), hint))
    document: Json = top.value[0]
    return document


def _error(source: Source, match: re.Match[str], message: str, hint: str) -> InputError:
    return InputError(Problem(message, Span(source, *match.span()), hint))


def _string(source: Source, match: re.Match[str]) -> str:
    token = match[0]
    if len(token) == 1:
        raise _error(source, match, "not valid JSON: this string is never closed", "is the file cut short?")
    if "\\" not in token:
        return token[1:-1]
    try:
        return str(json.loads(token, strict=False))
    except ValueError:
        raise _error(source, match, "not valid JSON: this string has a bad escape", "mend its `\\`") from None


def _value(source: Source, match: re.Match[str]) -> Any:
    token = match[0]
    if token[0] == '"':
        return _string(source, match)
    if token in "[{":
        return [] if token == "[" else {}
    if token in _WORDS:
        return _WORDS[token]
    if _NUMBER.fullmatch(token):
        return Numeral(token)
    raise _error(
        source, match, f"not valid JSON: unexpected `{brief(token)}`", 'text goes in "double quotes"'
    )
