"""Programs in files."""

from __future__ import annotations

import os
import re

from checker.formats.text import read_source
from semantics.errors import InputError, Problem, Span
from semantics.model.load import parse_program
from semantics.model.program import Program

_CANDIDATE = re.compile(r'\A\s*\{\s*"\w+"\s*:|^[ \t]*at +0 *:', re.MULTILINE)


def read_program(path: str | os.PathLike[str]) -> Program:
    source = read_source(path)
    try:
        return parse_program(source.text, source.name)
    except InputError:
        if sign := _CANDIDATE.search(source.text):
            message, hint = "this is a candidate, not a program", "name the `.hydla` file first"
            raise InputError(Problem(message, Span(source, sign.end() - 1, sign.end()), hint)) from None
        raise
