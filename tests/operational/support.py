"""Simulating a program that is given as text."""

from checker.analyses.coverage.checked_steps import state_after
from checker.analyses.crosscheck import crosscheck
from checker.analyses.limits import Limits
from checker.analyses.reachability.sides import Side
from checker.analyses.simulate import simulate
from checker.formats.traj_writer import format_condition
from checker.views.crosscheck import crosscheck_text
from semantics.declarative.definition.readings import Reading
from semantics.declarative.deviations.search import deviations
from semantics.model.load import parse_program
from semantics.operational.parameters import parameter
from semantics.reals import ZERO, Region, T
from semantics.syntax.ast import Component
from tests.declarative.support import real
from tests.support import ROOT

BALL = "y = 5 & y' = 0, [](y'' = -10) << [](y- = 0 => y' = -y'-/2)."


def study(name):
    return (ROOT / "case_studies" / f"{name}.hydla").read_text("utf-8")


def simulated(text, *limits, **more):
    return simulate(parse_program(text), Limits(*limits, **more))


def checked_runs(text, *limits):
    """The runs, once the checker has accepted them all."""
    result = crosscheck(parse_program(text), Limits(*limits))
    assert all(s.verdict is None or s.verdict.outcome == "solution" for s in result.simulated), (
        crosscheck_text(result)
    )
    assert result.verdict != "disagree", crosscheck_text(result)
    return result.simulation.runs


def only_run(text, *limits):
    (run,) = checked_runs(text, *limits)
    return run


def by_condition(runs):
    return {format_condition(run.region): run for run in runs}


def component(name):
    return Component(name.rstrip("'"), name.count("'"))


def equals(value, text):
    """By value, for all values of the symbols. "bottom" and "inf" stand for None."""
    if value is None or text in ("bottom", "inf"):
        return value is None and text in ("bottom", "inf")
    gap = value - real(text)
    symbols = sorted(gap.symbols, key=lambda symbol: symbol is T)
    return gap.is_zero_form or Region().with_parameters(symbols).possible(gap) == ZERO


def assert_values(values, expected):
    """`expected` is as in a `.traj`, with `;` between the entries."""
    for entry in expected.split("; "):
        name, text = entry.split(" = ")
        assert equals(values[component(name)], text), f"{name} is {values[component(name)]}, not {text}"


def assert_ends(run, *times):
    ends = [piece.end for piece in run.trajectory.pieces]
    assert len(ends) == len(times) and all(map(equals, ends, times)), ends


def at(run, joint):
    return run.trajectory.joints[joint].values


def after(run, joint):
    return run.trajectory.pieces[joint].functions


def may_go_on(program, run):
    """Whether the checker's own search leaves open that a solution goes on from where a run ends."""
    side = Side(program, Reading.DYNAMIC)

    def in_case(region):
        past = side.start
        for joint, piece in zip(run.trajectory.joints, run.trajectory.pieces, strict=False):
            past = side.step(past, joint, piece, region).past
        starts = {c: parameter(c, 1) for c in program.components if past.first}
        given = {c: p for c, p in starts.items() if p.as_symbol() in region.parameters}
        return any(deviations(program, past.promised, state_after(side.rules, past, region), [], given))

    return any(found for _, found in run.region.each_case(in_case))
