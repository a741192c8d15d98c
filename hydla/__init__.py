"""The reference checker for HydLa: a function for each command. See docs/api.md.

The analyses, and the libraries under them, are imported when a function first needs them. This package
only passes their verdicts on. In reading order: `questions`, `inputs`, `answers`, `turns`.
"""

from checker.starters import copy_example, examples
from hydla.answers import Answer
from hydla.inputs import Candidate, load, load_candidate, parse, parse_candidate
from hydla.questions import (
    automaton,
    check,
    check_folder,
    compare,
    coq,
    crosscheck,
    equiv,
    ltl,
    report,
    simulate,
    unique,
)
from semantics.errors import InputError, Undecided
from semantics.model.program import Program

__all__ = [
    "Answer",
    "Candidate",
    "InputError",
    "Program",
    "Undecided",
    "automaton",
    "check",
    "check_folder",
    "compare",
    "copy_example",
    "coq",
    "crosscheck",
    "equiv",
    "examples",
    "load",
    "load_candidate",
    "ltl",
    "parse",
    "parse_candidate",
    "report",
    "simulate",
    "unique",
]
