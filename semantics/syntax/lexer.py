"""From text to tokens, and the look-ahead that tells apart the roles of `-`, `|` and `{`."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import islice

from semantics.errors import InputError, Problem, Source, Span
from semantics.syntax.input_limits import MAX_NESTING, MAX_TOKENS, too_deep, too_large

_BRIEF_LENGTH = 60
"""The most characters of a user's text that a message quotes, so that it fits a line or two."""
_MOST_COMPARED = 5000
"""A hint is sought among this many names only, so that an error in a huge program is still quick."""


class Phrase:
    """A token (its type is in capitals) or a stretch of tokens as the grammar groups them."""

    __slots__ = ("_span", "end", "parts", "source", "start", "text", "type")

    def __init__(
        self, type: str, text: str, source: Source, start: int, end: int, parts: Sequence[Phrase] = ()
    ) -> None:
        self.type = type
        self.text = text
        self.source = source
        self.start = start
        self.end = end
        self.parts = parts
        self._span: Span | None = None

    @property
    def span(self) -> Span:
        if self._span is None:
            self._span = Span(self.source, self.start, self.end)
        return self._span

    @property
    def written(self) -> str:
        """The phrase's text as the user wrote it, cut short for a message."""
        return brief(self.source.text[self.start : self.end])

    def walk(self) -> Iterator[Phrase]:
        pending = [self]
        while pending:
            yield (phrase := pending.pop())
            pending += phrase.parts

    def error(self, message: str, hint: str = "") -> InputError:
        return InputError(Problem(message, self.span, hint))


def brief(text: str) -> str:
    """A user's text on one line, printable and cut short, for a message."""
    text = " ".join(text[:200].split())
    text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    return text if len(text) <= _BRIEF_LENGTH else text[: _BRIEF_LENGTH - 3] + "..."


def suggestion(name: str, known: Iterable[str], otherwise: str = "") -> str:
    """A hint that names what was probably meant."""
    by_case = {other.lower(): other for other in islice(known, _MOST_COMPARED)}
    close = get_close_matches(name[:100].lower(), by_case, n=1)
    return f"did you mean `{by_case[close[0]]}`?" if close else otherwise


# Each entry is a type and its spellings. The first spelling becomes the token's text.
_SPELLINGS = [
    ("IFF", "<=> ⇔ ⟺"), ("ASSIGN", ":="), ("_COMMA", ","), ("_WEAKER", "<< ≪"), ("AND", "& /\\ ∧"),
    ("BAR", "|"), ("OR", "\\/ ∨"), ("IMPLIES", "=> ⇒ ⟹"), ("ALWAYS", "[] □ ◻"), ("NOT", "! ¬ ￢"),
    ("BACKSLASH", "\\ ∃"), ("DOT", "."), ("_DOTS", ".."), ("RELATION", "="), ("RELATION", "!= ≠"),
    ("RELATION", "<"), ("RELATION", "<= ≤ ≦"), ("RELATION", ">"), ("RELATION", ">= ≥ ≧"), ("PLUS", "+"),
    ("MINUS", "- − －"), ("TIMES", "*"), ("OVER", "/"), ("_POWER", "^ **"), ("PRIME", "' ′"),
    ("PRIME", "'' ″"), ("ROOT", "√"), ("NAME", "Pi π"), ("SPECIAL", "⊥"), ("LPAR", "("), ("RPAR", ")"),
    ("LBRACE", "{"), ("RBRACE", "}"), ("_LSQB", "["), ("RSQB", "]"), ("COLON", ":"), ("SEMICOLON", ";"),
]  # fmt: skip
_SYMBOLS = {s: (kind, spellings.split()[0]) for kind, spellings in _SPELLINGS for s in spellings.split()}
_TOKEN = re.compile(
    r"(?P<NUMBER>[0-9]+(?:\.[0-9]+)?)|(?P<NAME>[A-Za-z_]\w*(?:\$[0-9]+)?)|(?P<SPECIAL>\$\w+)"
    r'|"(?P<QUOTED>[A-Za-z]\w*)"|(?P<COMMENT>//[^\n]*|/\*.*?\*/)|(?P<UNCLOSED>/\*.*)|'
    + "".join(re.escape(s) + "|" for s in sorted(_SYMBOLS, key=len, reverse=True) if len(s) > 1)
    + r"(?u:[^\s\ufeff\u200b])",
    re.ASCII | re.DOTALL,
)
_DEEPER = {"LPAR": 1, "LBRACE": 1, "_LSQB": 1, "RPAR": -1, "RBRACE": -1, "RSQB": -1}
# A line that ends in the operator `/\` is not joined.
_JOIN = re.compile(r"(?<!/)\\\r?\n")


def scan(source: Source, start: int = 0, end: int | None = None) -> Iterator[Phrase]:
    """The tokens of a stretch of text, comments too. A character that starts none has the type UNKNOWN."""
    text = source.text[start:end]
    joins: list[int] = []
    shifts = [start]
    if "\\" in text:
        for join in _JOIN.finditer(text):
            joins.append(join.start() + start - shifts[-1])
            shifts.append(shifts[-1] + len(join[0]))
        text = _JOIN.sub("", text)
    depth = 0
    for count, match in enumerate(_TOKEN.finditer(text)):
        low, high = match.span()
        kind, word = match.lastgroup, match[0]
        if kind is None:
            kind, word = _SYMBOLS.get(word) or ("UNKNOWN", word)
        elif kind == "QUOTED":
            kind, word = "NAME", word[1:-1]
        if joins:
            low, high = low + shifts[bisect_right(joins, low)], high + shifts[bisect_right(joins, high - 1)]
        else:
            low, high = low + start, high + start
        # Refused here already, before a huge file has become a list of tokens.
        depth = 0 if kind == "DOT" else depth + _DEEPER.get(kind, 0)
        if depth > MAX_NESTING:
            raise too_deep(Span(source, low, high))
        if count > MAX_TOKENS:
            raise too_large(Span(source, low, high), "a text", MAX_TOKENS)
        yield Phrase(kind, word, source, low, high)


def tokens_of(source: Source, start: int = 0, end: int | None = None) -> list[Phrase]:
    return [token for token in scan(source, start, end) if token.type != "COMMENT"]


CLOSERS = {"(": ")", "{": "}", "[": "]"}
_OPERAND_ENDS = {"NAME", "NUMBER", "SPECIAL", "RPAR", "RBRACE", "RSQB", "RSIZE", "PRIME", "LIMIT"}
_ATOM_STARTS = {"NAME", "NUMBER", "SPECIAL", "LPAR", "LBRACE", "ROOT"}
_WORDS = {"in": "_IN", "or": "UNION", "and": "MEET"}
_PLAIN = {"NUMBER", "TIMES", "OVER", "PLUS", "_POWER", "RELATION", "PRIME", "AND"}


@dataclass(slots=True)
class _Open:
    """A bracket that is not closed yet."""

    token: Phrase
    bars: list[Phrase] = field(default_factory=list)
    """The undecided `|` in braces: "or" if an arrow follows in the same element, and else "such that"."""


def assign_roles(tokens: Sequence[Phrase], warnings: list[Problem], left_limits: bool = True) -> None:
    """Gives each token the type that the grammar knows it by, and matches the brackets."""
    opened: list[_Open] = []
    arrows = {0: 0}
    previous = ""
    for i, token in enumerate(tokens):
        kind = token.type
        if kind in _PLAIN:
            previous = kind
            continue
        after_operand = previous in _OPERAND_ENDS
        if kind in ("IMPLIES", "_COMMA", "_WEAKER"):
            # Each arrow nests all that follows it.
            arrows[len(opened)] = arrows[len(opened)] + 1 if kind == "IMPLIES" else 0
            if arrows[len(opened)] > MAX_NESTING + 1:
                raise too_deep(token.span)
        if kind == "NAME":
            if after_operand:
                kind = _WORDS.get(token.text, kind)
        elif kind == "MINUS":
            if left_limits and after_operand and previous != "LIMIT" and not _atom_starts(tokens, i + 1):
                kind = "LIMIT"
                _warn_of_sign(tokens, i, warnings)
        elif kind == "BAR":
            if not after_operand and _size_starts(tokens, i):
                kind = "LSIZE"
            elif opened and opened[-1].token.type == "LSIZE":
                kind = "RSIZE"
                opened.pop()
            else:
                kind = "OR"
                if opened and opened[-1].token.type == "LBRACE":
                    opened[-1].bars.append(token)
        elif kind == "LPAR" and previous == "NAME":
            kind = "_LCALL"
        elif kind == "LBRACE" and after_operand:
            kind = "BODY"
        elif opened and opened[-1].bars and kind in ("IMPLIES", "_COMMA", "RBRACE"):
            if kind != "IMPLIES":
                opened[-1].bars[-1].type = "_SUCH"
            opened[-1].bars.clear()
        token.type = previous = kind
        if kind == "LSIZE" or token.text in CLOSERS:
            opened.append(_Open(token))
            arrows[len(opened)] = 0
            if len(opened) > MAX_NESTING:
                raise too_deep(token.span)
        elif kind in ("RPAR", "RBRACE", "RSQB") and opened:
            opened.pop()


def _atom_starts(tokens: Sequence[Phrase], i: int) -> bool:
    if i == len(tokens):
        return False
    return tokens[i].type in _ATOM_STARTS or (tokens[i].type == "BAR" and _size_starts(tokens, i))


def _size_starts(tokens: Sequence[Phrase], bar: int) -> bool:
    """Whether a whole `|list|` starts at this bar."""
    depth = inner = 0
    for i in range(bar + 1, len(tokens)):
        text = tokens[i].text
        if text in ("{", "["):
            inner += 1
        elif inner:
            inner -= text in ("}", "]")
        elif text in ("(", ")"):
            depth += 1 if text == "(" else -1
        elif text == "|":
            return depth == 0 and i > bar + 1
        elif not (text[0].isupper() or text in ("or", "and", "$List")):
            return False
        if inner + depth > MAX_NESTING:
            raise too_deep(tokens[i].span)
    return False


def _warn_of_sign(tokens: Sequence[Phrase], i: int, warnings: list[Problem]) -> None:
    """`x - -y` and `x--1` look like subtractions; `x- - 1` and `x--y-` are how left limits are written."""
    if i + 2 >= len(tokens) or tokens[i + 1].type not in ("MINUS", "PLUS"):
        return
    variable, limit, sign, operand = tokens[i - 1 : i + 3]
    set_off = variable.end < limit.start
    signed_number = sign.type == "MINUS" and operand.type == "NUMBER" and operand.start <= sign.end
    if set_off or signed_number:
        message = f"this `-` is a left limit: `x - {sign.text}1` means `(x-) {sign.text} 1`"
        hint = f"write `x- {sign.text} 1` for the left limit, or `x - ({sign.text}1)` to subtract"
        warnings.append(Problem(message, limit.span, hint))
