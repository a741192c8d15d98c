"""The runs that HyLaGI recorded, and near misses made from them."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

from checker.formats.candidates import read_candidate
from checker.formats.programs import read_program
from semantics.declarative.decide import check
from semantics.model.trajectory import Trajectory
from tests.declarative.support import assert_verdict
from tests.support import corpus, corpus_names

NAMES = corpus_names("runs/*.hydla")
HAIR = Fraction(1, 10**30)


@cache
def recorded(name):
    program = read_program(corpus() / name)
    return program, read_candidate((corpus() / name).with_suffix(".hydat"), program)


def outcome(program, run):
    return check(program, [run])[0].outcome


def longest(runs):
    """The last of them: in roof_bouncing the first only touches the roof, which changes nothing."""
    return max(reversed(runs), key=lambda run: len(run.pieces))


def replaced(items, index, item):
    return (*items[:index], item, *items[index + 1 :])


@pytest.mark.parametrize("name", NAMES)
def test_is_accepted_but_for_cars(name):
    for verdict in check(*recorded(name)):
        assert_verdict(verdict, "trajectory (8 + sqrt(523))/9" if name == "runs/cars.hydla" else "solution")


@pytest.mark.parametrize("name", NAMES)
def test_is_rejected_with_any_value_of_one_joint_shifted(name):
    program, runs = recorded(name)
    run = longest(runs)
    index = len(run.pieces) // 2
    joint = run.joints[index]
    for component, value in list(joint.values.items())[:12]:
        shifted = replace(joint, values={**joint.values, component: value + HAIR})
        assert (
            outcome(program, replace(run, joints=replaced(run.joints, index, shifted))) == "not-solution"
        ), component


@pytest.mark.parametrize("name", NAMES)
def test_is_rejected_with_a_function_shifted(name):
    program, runs = recorded(name)
    run = longest(runs)
    piece = run.pieces[-1]
    for component in [c for c in piece.functions if not c.order][:4]:
        shifted = replace(piece, functions={**piece.functions, component: piece.functions[component] + HAIR})
        assert outcome(program, replace(run, pieces=(*run.pieces[:-1], shifted))) == "not-solution", component


@pytest.mark.parametrize("name", NAMES)
def test_is_rejected_with_an_event_left_out(name):
    program, runs = recorded(name)
    run = longest(runs)
    if len(run.pieces) == 1:
        pytest.skip("this run has no event")
    for index in range(1, min(len(run.pieces), 4)):
        before, joint, after = run.pieces[index - 1], run.joints[index], run.pieces[index]
        longer = replace(before, end=after.end, given=None)
        left_out = Trajectory(run.joints[:index], (*run.pieces[: index - 1], longer), run.given)
        assert outcome(program, left_out) == "not-solution", joint.time
