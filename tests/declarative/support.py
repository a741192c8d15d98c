"""Checking a candidate that is given as text."""

from checker.formats.candidates import parse_candidate
from semantics.declarative.decide import check
from semantics.declarative.definition.readings import Reading
from semantics.errors import Source
from semantics.model.load import parse_program
from semantics.model.values import Evaluator, parameter_value
from semantics.reals import Region
from semantics.syntax.parser import parse_term


def real(text):
    return Evaluator(Region(), parameter_value).value(parse_term(text))


def runs_of(program, candidate):
    """In a candidate, `|` stands for a line break."""
    return parse_candidate(Source("candidate.traj", candidate.replace(" | ", "\n")), program)


def verdict_of(program, candidate, reading="dynamic"):
    program = parse_program(program) if isinstance(program, str) else program
    verdicts = check(program, runs_of(program, candidate), Reading(reading))
    return next((v for v in verdicts if v.outcome != "solution"), verdicts[0])


def assert_verdict(verdict, expected):
    """`expected` is "solution", "undecided", or a clause and a time: "s1 2+", with `*` for any time."""
    if " " not in expected:
        assert verdict.outcome == expected, verdict
        return
    clause, time = expected.split(" ", 1)
    assert verdict.outcome == "not-solution", verdict
    assert verdict.fault.clause == clause, verdict
    if time != "*":
        assert verdict.fault.just_after == time.endswith("+"), verdict
        assert Region().equal(verdict.fault.time, real(time.removesuffix("+"))), verdict
