"""Writes `semantics/syntax/table.py` from `grammar.lark`. Run it as `python -m tests.syntax.make_table`."""

from collections import Counter

from lark import Lark
from lark.lexer import Lexer
from lark.parsers.lalr_analysis import Shift

from tests.support import ROOT

FOLDER = ROOT / "semantics" / "syntax"
HEAD = '''"""The LALR table of `grammar.lark`, made by lark. Do not edit: see `tests/syntax/make_table.py`.

Making it at each start would take longer than checking a small run.
"""

# ruff: noqa: E501
# fmt: off
'''


class NoLexer(Lexer):
    def __init__(self, _configuration):
        pass

    def lex(self, _text):
        return iter(())


def table_text():
    grammar = (FOLDER / "grammar.lark").read_text(encoding="utf-8")
    # Strict, so that a conflict in the grammar is an error.
    lark = Lark(
        grammar,
        parser="lalr",
        lexer=NoLexer,
        start="statement",
        maybe_placeholders=False,
        debug=True,
        strict=True,
    )
    table = lark.parser.parser._parse_table
    # lark's numbers change from run to run, so states and rules are numbered as they are reached.
    states, rules, rows = [table.start_states["statement"]], [], []
    for state in states:
        row = {}
        for symbol, (action, target) in sorted(table.states[state].items()):
            known = states if action is Shift else rules
            if target not in known:
                known.append(target)
            row[str(symbol)] = known.index(target) if action is Shift else ~known.index(target)
        reductions = Counter(action for action in row.values() if action < 0)
        default = reductions.most_common(1)[0][0] if reductions else None
        rows.append(({symbol: action for symbol, action in row.items() if action != default}, default))
    lines = [HEAD, f"ACCEPT = {states.index(table.end_states['statement'])}", ""]
    lines += ["# For each rule: its name, the type of its phrase, and its symbols."]
    lines += ["RULES: list[tuple[str, str, str]] = ["]
    for rule in rules:
        name, symbols = str(rule.origin.name), " ".join(symbol.name for symbol in rule.expansion)
        lines.append(f"    {(name, str(rule.alias or name), symbols)},")
    lines += [
        "]",
        "",
        "# For each state: actions by symbol, and a default. n shifts to state n, ~n reduces by rule n.",
    ]
    lines += [
        "STATES: list[tuple[dict[str, int], int | None]] = [",
        *(f"    {row}," for row in rows),
        "]",
        "",
    ]
    return "\n".join(lines).replace("'", '"')


if __name__ == "__main__":
    (FOLDER / "table.py").write_text(table_text(), encoding="utf-8")
