"""The message and the hint for a token that the grammar does not allow where it stands."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from semantics.errors import InputError
from semantics.syntax.lexer import CLOSERS, Phrase

_SLIPS = [
    (r"==", "equality is written `=`"),
    (r"&&", "`and` is written `&`"),
    (r"\|\|", "`or` is written `|`"),
    (r"=!=", "inequality is written `!=`"),
    (r"=<", "write `<=`"),
    (r">>", "priority is written `WEAKER << STRONGER`"),
    (r".?\[\s+\]", "`[]` has no space inside"),
    (r"-'", "the prime comes first: write `x'-`"),
    (r"[0-9][eE][-+]?[0-9]", "write a power of ten as in `2*10^3`"),
    (r".?#include", "HydLa has no `#include`; paste the definitions in"),
    (r".?#", "a directive works only inside a comment: put `//` before it"),
    (r".?[¥￥]", "write a backslash, `\\`"),
    (r".?\ufffd", "this byte fits no known encoding; save the file as UTF-8"),
    (r".?[’‘`´]", "a derivative is written with `'`"),
]
"""Hints for common slips, by a pattern for the text from one character before the unexpected token."""
_OPERAND_STARTS = ("NAME", "NUMBER", "SPECIAL", "LPAR", "_LCALL", "BODY", "ROOT", "ALWAYS")


def syntax_error(tokens: Sequence[Phrase], found: Phrase) -> InputError:
    """The error for the token `found`, at which the parser stopped in `tokens`."""
    before = tokens if found.type == "$END" else tokens[: tokens.index(found)]
    opened: list[Phrase] = []
    for token in before:
        if token.text in CLOSERS:
            opened.append(token)
        elif token.text in CLOSERS.values():
            opened.pop()
    if found.type == "UNCLOSED":
        return found.error("this comment is never closed", "end it with `*/`")
    complete = bool(before) and before[-1].type in (
        "NAME",
        "NUMBER",
        "RPAR",
        "RBRACE",
        "RSQB",
        "PRIME",
        "LIMIT",
    )
    if found.type == "$END":
        if opened and complete:
            last = opened[-1]
            return last.error(
                f"this `{last.text}` is never closed", f"add the missing `{CLOSERS[last.text]}`"
            )
        hint = "complete the expression; a number cannot start with `.`"
        return before[-1].error(f"something is missing after `{before[-1].written}`", hint)
    message = f"unexpected `{found.written}`"
    text = found.source.text
    near = (text[found.start - 1] if found.start else " ") + text[found.start : found.start + 12]
    for pattern, hint in _SLIPS:
        if re.match(pattern, near, re.DOTALL):
            return found.error(message, hint)
    if found.type == "UNKNOWN":
        plain = unicodedata.normalize("NFKC", found.text)
        hint = (
            f"write `{plain}`"
            if plain != found.text and plain.isascii()
            else "remove it; names are in ASCII letters and digits"
        )
        return found.error(f"unexpected character `{found.written}` (U+{ord(found.text):04X})", hint)
    if complete and found.text in CLOSERS.values():
        hint = f"close the `{opened[-1].text}` first" if opened else "it closes nothing; remove it"
    elif complete and found.type in _OPERAND_STARTS and "\n" in text[before[-1].end : found.start]:
        last = before[-1]
        return last.error(f"something is missing after `{last.written}`", "add a `.`, a `,` or an operator")
    elif complete and found.type in _OPERAND_STARTS:
        hint = "an operator is missing before it; a product needs its `*`"
    elif found.type in ("UNION", "MEET"):
        hint = "`and` and `or` join lists; constraints are joined by `&` and `|`"
    elif found.type in ("IFF", "ASSIGN"):
        hint = "a definition starts with its name; is the `.` before that missing?"
    elif complete:
        hint = "an operator such as `&` or `,`, or the end, was expected"
    else:
        hint = "a number, a name or a bracket was expected"
    return found.error(message, hint)
