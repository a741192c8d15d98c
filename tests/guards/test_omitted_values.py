"""A search for omitted values that gives up proves nothing, and one dead end does not stop it."""

from dataclasses import replace

import pytest

from semantics.declarative.check import joint_values
from semantics.declarative.check.instant import Rules
from semantics.declarative.check.step import Past, check_step
from semantics.declarative.completion import approximation, backtracking, proposals, refutation
from semantics.declarative.completion.firings import other_joints
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.store import Promised
from semantics.declarative.deviations import search
from semantics.model.load import parse_program
from tests.declarative.support import assert_verdict, runs_of, verdict_of
from tests.guards.support import assert_undecided, gives_up, giving_up

CLOCK = "x = 3 & [](x' = 2), [](y = t).", "at 0: | until 1: y = t"
FIRES = (
    "[](t < 1 => x = 0), [](t > 1 => x = 1), [](t = 1 & x = 1 => [](t < 3)).",
    "at 0: | until 1: x = 0 | at 1: | until 4: x = 1",
)


@pytest.mark.parametrize(
    ("case", "steps"),
    [
        (CLOCK, [(backtracking, "_merged")]),
        (CLOCK, [(backtracking, "_merged"), (refutation, "_only_past")]),
        (
            CLOCK,
            [
                (backtracking, "_merged"),
                (refutation, "_only_past"),
                (approximation.Approximation, "_functions_of"),
            ],
        ),
        (
            CLOCK,
            [
                (backtracking, "_merged"),
                (refutation, "_only_past"),
                (approximation.Approximation, "_just_after"),
            ],
        ),
        (CLOCK, [(backtracking, "check_step"), (backtracking, "_unjudged")]),
        (CLOCK, [(proposals.ContinuationSearch, "continuation"), (proposals, "_from_open_starts")]),
        (FIRES, [(joint_values, "by_firings")]),
        (FIRES, [(backtracking, "_other_joints")]),
    ],
)
def test_a_solution_whose_completion_is_not_found(monkeypatch, case, steps):
    assert_verdict(verdict_of(*case), "solution")
    for owner, name in steps:
        monkeypatch.setattr(owner, name, giving_up)
    assert_undecided(verdict_of(*case), "")


@pytest.mark.parametrize("name", ["_from_neighbours", "_from_open_starts"])
def test_a_source_of_proposals_that_gives_up_leaves_the_others(monkeypatch, name):
    monkeypatch.setattr(proposals, name, giving_up)
    assert_verdict(verdict_of(*CLOCK), "solution")


def test_a_copy_that_the_past_has_made_and_the_candidate_lacks():
    program = parse_program("[](x = 0), [](t = 1 => \\a.[](a = a)).")
    (run,) = runs_of(program, "at 0: x = 0 | until 1/2: x = 0")
    past = Past(replace(Promised.at_start(program), copies=frozenset(["a$1"])))
    with gives_up("whether a.1 is made"):
        check_step(Rules.of(program, Reading.DYNAMIC), past, run.joints[0], run.pieces[0], run.given)


def test_an_approximation_that_gives_up_on_a_step_is_not_exact_after_it(monkeypatch):
    program = parse_program(CLOCK[0])
    (run,) = runs_of(program, CLOCK[1])
    sketch = approximation.Approximation(Rules.of(program, Reading.DYNAMIC), Promised.at_start(program))
    assert sketch.exact
    monkeypatch.setattr(approximation.Approximation, "_at", giving_up)
    assert sketch.after(run.joints[0], run.pieces[0]) is None
    assert not sketch.exact and sketch.end == run.pieces[0].end


@pytest.mark.parametrize("spikes_in_doubt", [False, True])
def test_a_rival_at_time_0_does_not_count_while_a_spike_elsewhere_may_rule_it_out(
    monkeypatch, spikes_in_doubt
):
    """Only under the static reading does R5 bind a rival at time 0."""
    program = "[](t = 0 => z' = 5), [](t > 0 => z' = 1), x = 1 << [](x >= 0)."
    case = program, "at 0: x = 2 | until 1: x = 2", "static"
    assert_verdict(verdict_of(*case[:2]), "not-solution")
    assert_verdict(verdict_of(*case), "solution")
    monkeypatch.setattr(backtracking, "_merged", giving_up)
    if spikes_in_doubt:
        monkeypatch.setattr(search, "refuse_unless_covered", giving_up)
    assert_undecided(verdict_of(*case), "state z")


def test_other_values_at_a_joint_may_make_a_copy_that_is_not_stated():
    def others(consequent):
        program = parse_program(f"[](t > 0 => y = 0), [](y = 1 => {consequent}).")
        (run,) = runs_of(program, "at 0: | until 1: y = 0")
        rules, past = Rules.of(program, Reading.DYNAMIC), Past(Promised.at_start(program))
        return list(other_joints(check_step(rules, past, run.joints[0], run.pieces[0], run.given)))

    assert others("[](y < 5)")
    with gives_up(r"may make a\$1"):
        others("\\a. [](a = 1)")
