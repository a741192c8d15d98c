"""The options of a `#hylagi` comment. Whatever is wrong with them gives only a warning."""

from __future__ import annotations

import re

from semantics.errors import InputError, Problem, Span
from semantics.syntax import ast
from semantics.syntax.directives import Directives
from semantics.syntax.input_limits import nesting_limited
from semantics.syntax.lexer import Phrase, brief, tokens_of
from semantics.syntax.lr_parser import parse
from semantics.syntax.terms import Terms

_OPTION = re.compile(r"(?:--(phase|time|epsilon)(?:=|\s+|$)|-([pte])\s*)(\S*)|\S+")
# These ask for what is done anyway, or only for more output.
_HARMLESS = re.compile(r"--f?(no-)?(nd|ignore_warnings|dump_in_progress)|[^-].*|-[^-A-Za-z].*|-\w+[^\w].*")


def read_options(
    directives: Directives, warnings: list[Problem]
) -> tuple[int | None, ast.Term | None, int | None]:
    """The limit on phases, the limit on time, and the order of epsilon mode."""
    line = directives.options
    if line is None:
        return None, None, None
    counts: dict[str, int | None] = {}
    time = None
    ignored = []
    for option in _OPTION.finditer(line.source.text, line.start, line.end):
        letter = (option[1] or option[2] or " ")[0]
        if letter == " ":
            if not _HARMLESS.fullmatch(option[0]):
                ignored.append(option[0])
            continue
        value = Span(line.source, *option.span(3))
        try:
            with nesting_limited(value):
                if letter == "t":
                    time = _time(_phrase(directives, value))
                else:
                    number = Terms().integer(_phrase(directives, value), {})
                    counts[letter] = number if number >= 0 else None
        except InputError as error:
            message = f"the option `{brief(option[0])}` is ignored: {error.problems[0].message}"
            warnings.append(Problem(message, value, "write it as in `-p 10`, `-t 5/2` or `-e 1`"))
    if ignored:
        message = f"options without effect here: {brief(' '.join(ignored))}"
        warnings.append(Problem(message, line, "only -p, -t and -e are read"))
    return counts.get("p"), time, counts.get("e")


def _phrase(directives: Directives, value: Span) -> Phrase:
    tokens = directives.replaced(tokens_of(value.source, value.start, value.end))
    if not tokens:
        raise InputError(Problem("it has no value", value))
    return parse(tokens, [])


def _time(phrase: Phrase) -> ast.Term | None:
    term = Terms().checked_term(phrase)
    if any(isinstance(n, ast.Variable | ast.LeftLimit | ast.Time | ast.Parameter) for n in term.walk()):
        raise phrase.error("the time must be a constant")
    return None if term == ast.Constant("Infinity") else term
