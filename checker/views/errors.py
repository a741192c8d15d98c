"""Errors and warnings for people: file, line and column, the line itself, and what to do."""

from __future__ import annotations

import re
import unicodedata

from semantics.errors import Problem, Span

_WINDOW = 100
"""The characters of a line that an excerpt shows: a `.hydat` may be one line of megabytes."""
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """The text with control characters replaced, so that a user's text cannot steer the terminal."""
    return _CONTROL.sub("\ufffd", text)


def problem_text(problem: Problem, kind: str = "error") -> str:
    lines = [f"{problem.span or 'hydla'}: {kind}: {problem.message}"]
    if problem.span:
        lines += excerpt(problem.span)
    if problem.hint:
        lines.append(f"  hint: {problem.hint}")
    return "\n".join(lines)


def problem_json(problem: Problem) -> dict[str, object]:
    return {"message": problem.message, **span_json(problem.span), "hint": problem.hint}


def span_json(span: Span | None) -> dict[str, object]:
    return {"file": span.source.name, "line": span.line, "column": span.column} if span else {}


def excerpt(span: Span) -> list[str]:
    """The span's first line, with the span underlined."""
    line, column = span.line_text.replace("\t", " "), span.column - 1
    start = max(0, column - _WINDOW // 2) if len(line) > _WINDOW else 0
    end = start + _WINDOW
    before = ("..." if start else "") + line[start:column]
    marked = line[column : min(column + span.end - span.start, end)]
    number = f"  {span.line} | "
    return [
        f"{number}{before}{line[column:end]}{'...' if len(line) > end else ''}".rstrip(),
        f"{'| ':>{len(number)}}{' ' * _width(before)}{'^' * max(1, _width(marked))}",
    ]


def _width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c))
