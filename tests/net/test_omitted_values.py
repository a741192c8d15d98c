"""Leaving values out of a solution never gives `not-solution`, and a completion that is found is one."""

import random
from collections import Counter
from unittest import mock

from checker.analyses.limits import Limits
from checker.analyses.simulate import simulate
from checker.formats.traj import format_traj
from semantics.declarative.completion import search
from semantics.declarative.decide import explain
from semantics.declarative.definition.readings import Reading
from semantics.model.load import parse_program
from semantics.reals import Region, T, limit
from tests.declarative.support import runs_of
from tests.declarative.test_conformance import ROWS, read
from tests.net.candidates import (
    flowing_program,
    story,
    switching_candidate,
    switching_program,
    verdict,
    with_values_left_out,
)
from tests.net.seeds import seeds


def outcome_with_less(seed, rng, text, program, solution, reading=Reading.DYNAMIC):
    partial = with_values_left_out(rng, solution)
    answer = verdict(program, partial, reading)
    told = story(seed, text, program, solution, partial)
    assert answer is None or answer.outcome != "not-solution", f"{told}{answer.fault}"
    # The proofs that no completion helps are seldom reached, as the search finds one first.
    with mock.patch.object(search, "completions", return_value=None):
        unsearched = verdict(program, partial, reading)
    assert unsearched is None or unsearched.outcome != "not-solution", f"{told}{unsearched.fault}"
    if answer and answer.outcome == "solution" and not partial.given.parameters:
        (whole,) = explain(program, partial, reading)
        assert_completes(whole, partial, told)
        (again,) = runs_of(program, format_traj([whole], program))
        assert verdict(program, again, reading).outcome == "solution", story(
            seed, text, program, partial, whole
        )
    return answer and answer.outcome


def assert_completes(whole, partial, told):
    numbers = Region()
    for joint, piece in zip(partial.joints, partial.pieces, strict=False):
        (own,) = (j for j in whole.joints if numbers.equal(j.time, joint.time))
        for c, x in joint.values.items():
            assert own.values[c] is x or numbers.equal(own.values[c], x), told
        for start, part in zip(whole.joints, whole.pieces, strict=False):
            if not numbers.less(start.time, joint.time) and (
                not piece.end or numbers.less(start.time, piece.end)
            ):
                for c, f in piece.functions.items():
                    middle = (start.time + (part.end or start.time + 2)) / 2
                    assert numbers.equal(
                        *(limit(g, T, middle, 1, numbers) for g in (f, part.functions[c]))
                    ), told


def assert_mostly_solutions(outcomes, least):
    print(outcomes)
    assert outcomes["solution"] >= max(least, 0.7 * outcomes.total()), outcomes


def test_of_the_conformance_cases():
    rows, outcomes = [row for row in ROWS if row["verdict"] == "solution"], Counter()
    for seed in seeds(24):
        rng = random.Random(seed)
        row = rng.choice(rows)
        program, (run,), reading = read(row)
        (whole,) = explain(program, run, reading) if not run.given.parameters else [run]
        outcomes[outcome_with_less(seed, rng, str(row), program, whole, reading)] += 1
    assert_mostly_solutions(outcomes, 15)


def test_of_the_simulators_runs():
    outcomes = Counter()
    for seed in seeds(16):
        rng = random.Random(seed)
        program = parse_program(text := flowing_program(rng))
        run = rng.choice(simulate(program, Limits(phases=6, time=4)).runs).trajectory
        if run.given.parameters and rng.random() < 0.7:
            run = run.at(run.given.sample())
        if run.pieces and (answer := verdict(program, run)) and answer.outcome == "solution":
            outcomes[outcome_with_less(seed, rng, text, program, run)] += 1
    assert_mostly_solutions(outcomes, 6)


def test_of_solutions_that_were_hit_by_chance():
    """These programs leave choices, so that a solution is seldom the one that a search finds first."""
    outcomes = Counter()
    for seed in seeds(60):
        rng = random.Random(seed)
        program = parse_program(text := switching_program(rng, copies=seed % 4 == 0))
        reading = rng.choice([Reading.DYNAMIC] * 4 + [Reading.LITERAL])
        for _ in range(4):
            (run,) = runs_of(program, switching_candidate(rng, program))
            if (answer := verdict(program, run, reading)) and answer.outcome == "solution":
                (whole,) = explain(program, run, reading)
                outcomes[outcome_with_less(seed, rng, text, program, whole, reading)] += 1
                break
    assert_mostly_solutions(outcomes, 6)
