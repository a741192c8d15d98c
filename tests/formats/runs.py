"""Shared by the tests of both formats."""

import pytest

from checker.formats.candidates import parse_candidate
from semantics.errors import InputError, Source
from semantics.model.load import parse_program
from semantics.reals import TIME

BALL = parse_program("""
    START <=> y = 10 & y' = 0.
    FALL(g, v) <=> [](v'' = -g).
    START, FALL(2*5, y) << [](y- = 0 => y' = -y'- & \\a. a' = 0), 0 < k < 1.
""")


def read(text, program=BALL):
    return parse_candidate(Source("f", text), program)


def problems(text):
    with pytest.raises(InputError) as caught:
        read(text)
    return caught.value.problems


def spelled(values):
    return {str(component): value and str(value) for component, value in values.items()}


def assert_same_runs(runs, others):
    for run, other in zip(runs, others, strict=True):
        region = run.given
        assert region.difference(other.given).is_empty and other.given.difference(region).is_empty
        for a, b in zip(run.joints, other.joints, strict=True):
            assert_same_values({"time": a.time, **a.values}, {"time": b.time, **b.values}, region)
        for a, b in zip(run.pieces, other.pieces, strict=True):
            assert_same_values({"end": a.end, **a.functions}, {"end": b.end, **b.functions}, region)


def assert_same_values(values, others, region):
    assert values.keys() == others.keys()
    for key, value in values.items():
        if value != others[key]:
            assert region.extended(TIME).equal(value, others[key])
