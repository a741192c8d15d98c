"""Questions to the API as plain data. As a program, this answers those on standard input, in order."""

import json
import shlex
import sys
import warnings

import hydla
from semantics.reals.budget import spent
from tests.support import CASES, ROOT, expected

_KEYWORDS = {"-p": ("phases", int), "-t": ("time", str), "--observe": ("observe", str)}
_KEYWORDS["--semantics"] = ("semantics", str)


def question_of(folder, words):
    """From a command line: the function, its arguments and its keywords."""
    command, *rest = words
    arguments, keywords = [], {}
    while rest:
        word = rest.pop(0)
        if word in _KEYWORDS:
            keyword, kind = _KEYWORDS[word]
            keywords[keyword] = kind(rest.pop(0))
        else:
            arguments.append(str(folder / word) if word.endswith((".hydla", ".traj", ".hydat")) else word)
    return command, arguments, keywords


def questions():
    """Those of the tables of cases, and a crosscheck of each case study."""
    for row in expected("conformance"):
        words = ["check", row["program"], row["candidate"], "--semantics", row["semantics"]]
        yield question_of(CASES / "conformance", words)
    for row in expected("equivalence"):
        programs = [f"{name}.hydla" for name in (row["first"], row["second"]) if name != "-"]
        yield question_of(CASES / "equivalence", [row["command"], *programs, *shlex.split(row["options"])])
    for row in expected("temporal"):
        yield question_of(CASES / "temporal", ["ltl", f"{row['program']}.hydla", row["formula"]])
    for program in sorted((CASES / "temporal").glob("*.hydla")):
        yield "automaton", [str(program)], {}
    for row in expected("faults"):
        yield question_of(CASES / "faults", shlex.split(row["arguments"]))
    for program in sorted(ROOT.glob("case_studies/*/*.hydla")):
        yield "crosscheck", [str(program)], {"phases": 5}


def asked(command, arguments, keywords):
    """The answer, and the work that it took: any difference in the way to it shows in the count."""
    before = spent()
    with warnings.catch_warnings(action="ignore"):
        try:
            answer = getattr(hydla, command)(*arguments, **keywords).json
        except hydla.InputError as error:
            answer = {"verdict": "bad-input", "reason": str(error)}
    return {"answer": answer, "work": spent() - before}


if __name__ == "__main__":
    for question in json.load(sys.stdin):
        print(json.dumps(asked(*question)), flush=True)
