"""From tokens to phrases, by `grammar.lark`. A phrase's type is the name of its rule, except that
`logic` is sorted out into `and`, `or`, `not`, `implies`, `always` and `local`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from semantics.errors import Problem
from semantics.syntax.lexer import Phrase, assign_roles
from semantics.syntax.syntax_errors import syntax_error
from semantics.syntax.table import ACCEPT, RULES, STATES

# A rule with one symbol passes its phrase on, unless it starts a repetition.
_REDUCTIONS = [
    (name, kind, len(symbols.split()), " " not in symbols and not name.startswith("_"))
    for name, kind, symbols in RULES
]


def parse(tokens: Sequence[Phrase], warnings: list[Problem], left_limits: bool = True) -> Phrase:
    """Parses one or more tokens as one statement, and appends to `warnings`. Raises `InputError`.

    Without `left_limits`, a `-` after an operand always subtracts.
    """
    assign_roles(tokens, warnings, left_limits)
    last = tokens[-1]
    states = [0]
    values: list[Any] = []
    for token in [*tokens, Phrase("$END", "", last.source, last.end, last.end)]:
        symbol, state = token.type, states[-1]
        while True:
            actions, otherwise = STATES[state]
            action = actions.get(symbol, otherwise)
            if action is None:
                if state == ACCEPT and symbol == "$END":
                    break
                raise syntax_error(tokens, token)
            if action >= 0:
                states.append(action)
                values.append(token)
                break
            name, kind, length, passes_on = _REDUCTIONS[~action]
            if not passes_on:
                values[-length:] = [_reduced(kind, values[-length:])]
                del states[len(states) - length + 1 :]
            state = states[-1] = STATES[states[-2]][0][name]
    return _nested(values[0], warnings)


def _reduced(kind: str, values: list[Any]) -> Phrase | list[Phrase]:
    """The value of a rule, from those of its symbols.

    As in lark, a repetition is a list that its parent takes in, and tokens named `_...` are dropped.
    """
    parts: list[Phrase] = values.pop(0) if type(values[0]) is list else []
    for value in values:
        if type(value) is list:
            parts += value
        elif value.type[0] != "_":
            parts.append(value)
    if kind[0] == "_":
        return parts
    first, last = parts[0], parts[-1]
    if kind == "call":
        return _spanning(kind, first, last, listed(parts[1]) if len(parts) == 3 else (), first.text)
    if kind == "index":
        return _spanning(kind, first, last, [first, *listed(parts[1])])
    if kind == "sign":
        operand = last if len(parts) == 2 else _spanning("power", parts[1], last, parts[1:])
        return _spanning(kind, first, last, [operand], first.text)
    if kind in ("bracket", "enumeration", "comprehension", "size"):
        parts = parts[1:-1]
    return Phrase(kind, "", first.source, first.start, last.end, parts)


def statements(tokens: Sequence[Phrase]) -> Iterator[tuple[Sequence[Phrase], Phrase | None]]:
    """Splits tokens into statements, each with its full stop if it has one, to be parsed apart."""
    start = 0
    for i, token in enumerate(tokens):
        if token.type == "DOT" and not (i >= 2 and tokens[i - 2].type == "BACKSLASH"):
            yield tokens[start:i], token
            start = i + 1
    if start < len(tokens):
        yield tokens[start:], None


def listed(phrase: Phrase) -> Sequence[Phrase]:
    """The phrases between the commas."""
    return phrase.parts if phrase.type == "several" else (phrase,)


def _spanning(kind: str, first: Phrase, last: Phrase, parts: Sequence[Phrase], text: str = "") -> Phrase:
    return Phrase(kind, text, first.source, first.start, last.end, parts)


# Connectives


def _nested(phrase: Phrase, warnings: list[Problem]) -> Phrase:
    """The phrase with each flat run of connectives in it nested by precedence."""
    if phrase.type in ("logic", "item"):
        return _Connectives(phrase, warnings).nested()
    if phrase.parts:
        phrase.parts = [_nested(part, warnings) if part.parts else part for part in phrase.parts]
    return phrase


class _Connectives:
    """A run of items between `&`, `|` and `=>`. An arrow takes the longest guard on its left, and like
    `\\` it takes everything on its right, so the run is folded from the right."""

    def __init__(self, phrase: Phrase, warnings: list[Problem]) -> None:
        parts = phrase.parts if phrase.type == "logic" else [phrase]
        self.warnings = warnings
        self.after = [connective.type for connective in parts[1::2]] + [""]
        self.prefixes = [list(item.parts[:-1]) if item.type == "item" else [] for item in parts[::2]]
        self.operands = [_nested(i.parts[-1] if i.type == "item" else i, warnings) for i in parts[::2]]

    def nested(self) -> Phrase:
        rest: list[tuple[Phrase, str]] = []  # last first, each with the connective after it
        i = len(self.operands) - 1
        while i >= 0:
            unit, after = self.operands[i], self.after[i]
            if after == "IMPLIES":
                first = self._guard_start(i)
                guard = _joined([(self._negated(j), self.after[j]) for j in range(i, first - 1, -1)])
                consequent = _joined(rest)
                unit, rest, i = _spanning("implies", guard, consequent, [guard, consequent]), [], first
            for prefix in reversed(self.prefixes[i]):
                if prefix.type == "binder":
                    body = _joined([*rest, (unit, after)])
                    unit, rest = _spanning("local", prefix, body, [prefix.parts[1], body]), []
                else:
                    unit = _spanning(prefix.type.lower(), prefix, unit, [unit])
            rest.append((unit, after))
            i -= 1
        return _joined(rest)

    def _negated(self, i: int) -> Phrase:
        unit = self.operands[i]
        while self.prefixes[i] and self.prefixes[i][-1].type == "NOT":
            unit = _spanning("not", self.prefixes[i].pop(), unit, [unit])
        return unit

    def _guard_start(self, i: int) -> int:
        """The index of the first item of the longest guard that ends with item `i`."""
        while i > 0 and self.after[i - 1] != "IMPLIES" and all(p.type == "NOT" for p in self.prefixes[i]):
            operand, prefixes = self.operands[i - 1], self.prefixes[i - 1]
            if self.after[i - 1] == "AND":
                if not _may_be_guard(operand):
                    break
                if prefixes and prefixes[-1].type == "ALWAYS":
                    closed = operand.type == "bracket"
                    reach = "ends before the `&`" if closed else "covers the whole implication"
                    hint = "write `[](a & b => c)` or `[](a) & (b => c)`"
                    self.warnings.append(Problem(f"this `[]` {reach}", prefixes[-1].span, hint))
                    if closed:
                        break
            i -= 1
        return i


def _may_be_guard(phrase: Phrase) -> bool:
    if phrase.type in ("bracket", "and"):
        return all(map(_may_be_guard, phrase.parts))
    return phrase.type not in ("always", "implies", "local", "SPECIAL")


def _joined(backwards: list[tuple[Phrase, str]]) -> Phrase:
    """The disjunction of conjunctions that some items make. They come last first, each with the connective
    after it.
    """
    alternatives: list[list[Phrase]] = [[]]
    for unit, after in reversed(backwards):
        alternatives[-1].append(unit)
        if after == "OR":
            alternatives.append([])
    return _all("or", [_all("and", units) for units in alternatives if units])


def _all(kind: str, parts: list[Phrase]) -> Phrase:
    return parts[0] if len(parts) == 1 else _spanning(kind, parts[0], parts[-1], parts)
