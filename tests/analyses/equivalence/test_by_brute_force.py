"""A yes is a claim about all solutions. Here the checker alone looks for one that contradicts it."""

import random
from fractions import Fraction

import pytest

from checker.analyses.evidence.parting import parting
from checker.analyses.limits import Limits
from checker.analyses.simulate import simulate
from semantics.declarative.decide import check
from semantics.model.load import parse_program
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.reals import TIME, Real, Region, T
from semantics.syntax.ast import Component
from tests.analyses.equivalence.models import compared, examined

X, N = Component("x"), Component("n")
PHASES = 4
SLOTS = [
    [
        "x' = 1",
        "x' = 1 - 2*n",
        "(n = 0 => x' = 1) & (n = 1 => x' = -1)",
        "(x- != 1 => x' = 1)",
        "x' = 2 - n",
    ],
    ["n' = 0", "n = 0", "(x < 1 => n' = 0)", "n' = 0 & n^2 = n"],
    ["x- = 1", "x = 1", "x >= 1", "x- >= 1", "t = 1", "x- = 1 & n- = 0"],
    ["x = 0", "n = 1", "x = 0 & n = 1 - n-", "[](n = 1)", "x <= 0", "x = n", "x' = -1", "n >= 1"],
    [
        "([]({0}), []({1})) << []({2} => {3})",
        "[]({0} & {1}) << []({2} => {3})",
        "[]({0}), []({1}) << []({2} => {3})",
        "[]({1}), []({0}) << []({2} => {3})",
        "[]({0}) << []({1}) << []({2} => {3})",
        "[]({1}) << []({0}) << []({2} => {3})",
        "([]({0}), []({1}), []({2} => {3})) << [](1 = 1)",
    ],
]


def text(slots):
    return "x = 0 & n = 0, " + slots[-1].format(*slots)


def detours(program, rng, number):
    """Runs that follow the simulator's to some time, and go on from there in any simple way."""
    for run in (found.trajectory for found in simulate(program, Limits(PHASES)).runs):
        for _ in range(number if run.pieces and not run.given.parameters else 0):
            k = rng.randrange(len(run.pieces))
            joints, pieces, time = list(run.joints[:k]), list(run.pieces[:k]), run.joints[k].time
            own = run.pieces[k]
            if rng.random() < 0.2 and (own.end is None or Region().less(time + Real.of(1) / 2, own.end)):
                time += Real.of(1) / 2
                joints, pieces = [*joints, run.joints[k]], [*pieces, Piece(time, own.functions)]
            values, functions = {}, {}
            for c in (X, N):
                left, right = (p.functions[c].substitute({T: time}) for p in ([own, *pieces][-1], own))
                usual = [left, left, right, right, *map(Real.of, (0, 1, Fraction(1, 2), -1))]
                values[c] = rng.choice(usual) if pieces else Real.of(0)
                slope = rng.choice([1, 1, -1, 0] if c is X else [0, 0, 0, 0, 1])
                functions[c] = rng.choice([values[c]] * 8 + usual) + (TIME - time) * slope
            last = Piece(time + Real.of(1) / 100, functions)
            yield run, Trajectory((*joints, Joint(time, values)), (*pieces, last))


def bare(run):
    return Trajectory(tuple(Joint(joint.time, {}) for joint in run.joints), run.pieces)


def outcome(program, run):
    return check(program, [run])[0].outcome


def challenge(seed, number=60):
    """How many claims stood up."""
    rng = random.Random(seed)
    slots = [rng.choice(options) for options in SLOTS]
    changed, k = list(slots), rng.randrange(len(SLOTS))
    changed[k] = rng.choice([option for option in SLOTS[k] if option != slots[k]])
    a, b = (parse_program(f"{text(s)}.") for s in (slots, changed))
    is_unique = examined(text(slots), phases=PHASES).cover is not None
    same = compared(text(slots), text(changed), phases=PHASES).verdict.startswith("equivalent")
    for run, detour in detours(a, rng, number) if is_unique or same else ():
        accepted = outcome(a, detour) == "solution"
        if is_unique and accepted:
            assert not parting(bare(run), bare(detour)), text(slots)
        if same and accepted:
            assert outcome(b, bare(detour)) == "solution", (text(slots), text(changed))
        if same and not accepted and outcome(b, detour) == "solution":
            assert outcome(a, bare(detour)) == "solution", (text(slots), text(changed))
    return is_unique + same


@pytest.mark.parametrize("seeds", [range(5), range(5, 10)])
def test_no_detour_contradicts_a_yes(seeds):
    assert sum(map(challenge, seeds))
