"""The engine trusts neither a guess nor the simulator, under either strategy."""

from dataclasses import replace

import pytest

from checker.analyses.automaton.build import automaton
from checker.analyses.equivalence import induction
from checker.analyses.equivalence.unique import unique
from checker.analyses.limits import Limits
from checker.analyses.reachability import graph
from checker.analyses.reachability.inclusion import States
from semantics.model.load import parse_program
from semantics.model.trajectory import Joint
from semantics.operational import Simulator
from semantics.reals import POSITIVE, Real, Region, symbol
from semantics.syntax.ast import Component

HALVING = "x = 0 & k = 1, [](x' = 1 & k' = 0) << [](x- = 1 => x = 0 & k = k-/2)"
"""Before its nth step, `k-` is 4/2^n."""


def answers(text):
    program, limits = parse_program(f"{text}."), Limits(phases=10)
    return unique(program, limits), automaton(program, limits)


def guess_only(monkeypatch, low, high):
    """Makes `low < k- < high` the one guess."""

    def widenings(history, *_):
        k = symbol("k-")
        region = Region().extended(k).where(k - low, POSITIVE).where(-k + high, POSITIVE)
        yield States(region, {**history[-1].values, "k-": k})

    for strategy in (graph, induction):
        monkeypatch.setattr(strategy, "widenings", widenings)


@pytest.mark.parametrize(
    ("low", "high", "verdicts"),
    [(0, 1, ["unique", "closed"]), (-1, 0, ["unique-up-to", "not-closed"])],
    ids=["it includes the leaf", "it is closed, but lacks the leaf"],
)
def test_a_guess_has_to_include_the_leaf(monkeypatch, low, high, verdicts):
    guess_only(monkeypatch, low, high)
    assert [answer.verdict for answer in answers(HALVING)] == verdicts


def test_a_guess_has_to_be_closed(monkeypatch):
    guess_only(monkeypatch, 0, 9)
    counting = HALVING.replace("k-/2", "k- + 1")
    assert [answer.verdict for answer in answers(counting)] == ["unique-up-to", "not-closed"]


def test_an_inductive_set_has_no_gap(monkeypatch):
    guess_only(monkeypatch, 0, 1)
    late_choice = HALVING.replace("x = 0 & k = k-/2", "k = k-/2 & (k- > 1/999 => x = 0) & x^2 = -x")
    uniqueness, _ = answers(late_choice)
    assert uniqueness.verdict == "unique-up-to"


def test_a_case_that_the_simulator_leaves_out_is_noticed(monkeypatch):
    program = "-1 < x < 1 & y = 0, [](x' = 0), [](y' = 0) << [](t = 1 => (x- > 0 => y = 1))"
    assert [answer.verdict for answer in answers(program)] == ["unique", "closed"]
    step = Simulator.step

    def first_case_only(self, state, *others, **options):
        proposals = step(self, state, *others, **options)
        return proposals if state.phase == 1 else proposals[:1]

    monkeypatch.setattr(Simulator, "step", first_case_only)
    uniqueness, built = answers(program)
    assert uniqueness.verdict == "undecided" and "left no case out" in built.reason


def test_a_graph_does_not_follow_values_that_the_checker_rejects(monkeypatch):
    step = Simulator.step

    def with_a_wrong_start(self, *arguments, **options):
        (proposal,) = step(self, *arguments, **options)
        wrong = Joint(proposal.joint.time, {Component("x"): Real.of(5)})
        return [replace(proposal, joint=wrong)]

    monkeypatch.setattr(Simulator, "step", with_a_wrong_start)
    uniqueness, built = answers("x = 0 & [](x' = 1)")
    assert uniqueness.verdict == "unique" and "not confirmed" in built.reason
