"""Writes `table.py` from `grammar.lark`: run `make table`. It needs lark, so the product never imports it.

The LALR automaton is read off lark's interactive parser, by feeding that each symbol which it can shift.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lark import Lark, Token
from lark.grammar import Rule
from lark.lexer import Lexer

GRAMMAR = Path(__file__).with_name("grammar.lark")
TABLE = Path(__file__).with_name("table.py")

_START = "statement"
_TEMPLATE = '''\
"""The LALR table of `grammar.lark`. Do not edit: `make table` writes it, with `make_table.py`.

Making it at each start would take longer than checking a small run.
"""

# ruff: noqa: E501
# fmt: off

ACCEPT = {accept}

# For each rule: its name, the type of its phrase, and its symbols.
RULES: list[tuple[str, str, str]] = [
{rules}
]

# For each state: actions by symbol, and a default. n shifts to state n, ~n reduces by rule n.
STATES: list[tuple[dict[str, int], int | None]] = [
{states}
]
'''

Actions = dict[str, int]
"""One state's action for each symbol: n shifts to state n, and ~n reduces by rule n."""


class _NoLexer(Lexer):
    """Stands in for `lexer.py`: the grammar only declares its tokens."""

    def __init__(self, _configuration: object) -> None:
        pass

    def lex(self, *_: object) -> Iterator[Token]:
        return iter(())


def _automaton(grammar: str) -> tuple[list[Actions], list[Rule]]:
    """The states and the rules of a grammar. Raises lark's `GrammarError` if it is not LALR(1).

    lark's own numbers change from run to run, so both are numbered breadth first, by sorted symbols.
    """
    lark = Lark(grammar, parser="lalr", lexer=_NoLexer, start=_START, maybe_placeholders=False, strict=True)
    numbers: dict[object, int] = {}
    rules: dict[Rule, int] = {}
    states: list[Actions] = []
    # A parser in each state. lark lets none enter the accepting state, which has no actions.
    parsers: list[Any] = [lark.parse_interactive("")]
    for parser in parsers:
        actions: Actions = {}
        for symbol, (_, target) in sorted(parser.choices().items()) if parser else ():
            if isinstance(target, Rule):
                actions[str(symbol)] = ~rules.setdefault(target, len(rules))
                continue
            if target not in numbers:
                numbers[target] = len(parsers)
                parsers.append(
                    None if symbol == _START else parser.as_immutable().feed_token(Token(symbol, ""))
                )
            actions[str(symbol)] = numbers[target]
        states.append(actions)
    return states, list(rules)


def _with_default(actions: Actions) -> tuple[Actions, int | None]:
    """Makes a state's commonest reduction its default. A syntax error is still met at the same token."""
    reductions = Counter(action for action in actions.values() if action < 0)
    default = reductions.most_common(1)[0][0] if reductions else None
    return {symbol: action for symbol, action in actions.items() if action != default}, default


def _described(rule: Rule) -> tuple[str, str, str]:
    name = str(rule.origin.name)
    return name, str(rule.alias or name), " ".join(symbol.name for symbol in rule.expansion)


def table_text(grammar: str) -> str:
    """The source of `table.py` for the text of a grammar."""
    states, rules = _automaton(grammar)
    return _TEMPLATE.format(
        accept=states[0][_START],
        rules="\n".join(f"    {_described(rule)}," for rule in rules),
        states="\n".join(f"    {_with_default(actions)}," for actions in states),
    ).replace("'", '"')


def write_table(grammar: Path, table: Path) -> None:
    """Replaces the table in one step, so that a failure leaves the old one whole."""
    scratch = table.with_suffix(".tmp")
    try:
        scratch.write_text(table_text(grammar.read_text(encoding="utf-8")), encoding="utf-8")
        scratch.replace(table)
    finally:
        scratch.unlink(missing_ok=True)


if __name__ == "__main__":
    write_table(GRAMMAR, TABLE)
