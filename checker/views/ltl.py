"""The answer of `hydla ltl`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from checker.analyses.ltl.counterexamples import Counterexample
from checker.analyses.ltl.search import LtlCase, LtlResult
from checker.analyses.reachability.graph import Widening
from checker.formats.traj_writer import format_condition, format_traj
from checker.views.dodges import dodge_json, dodge_lines, dodged_guards
from checker.views.regions import region_json
from checker.views.values import approximate, assignments, counted, exact, readable, when
from semantics.model.program import Program


def ltl_json(result: LtlResult) -> dict[str, Any]:
    reason = {"reason": result.reason} if result.reason else {}
    cases = [_case_json(case, result.program) for case in result.cases]
    return {"verdict": result.verdict, **reason, "cases": cases, "steps": result.steps}


def _case_json(case: LtlCase, program: Program) -> dict[str, Any]:
    found: dict[str, Any] = {**region_json(case.region), "verdict": case.verdict}
    if case.reason:
        found["reason"] = case.reason
    if case.widenings:
        found["widenings"] = [widening_text(widening) for widening in case.widenings]
    if example := case.counterexample:
        found["counterexample"] = {
            "kind": example.kind,
            "parameters": {name: exact(value) for name, value in example.parameters.items()},
            "time": example.time and exact(example.time),
            "approx_time": approximate(example.time),
            "just_after": example.just_after,
            "traj": counterexample_traj(example, program),
        }
    return found | dodged_guards(list(map(dodge_json, case.dodges)))


def ltl_text(result: LtlResult) -> str:
    if result.verdict == "holds":
        head = f"holds: on all runs, for all time; the graph closed after {counted(result.steps, 'step')}"
    elif result.verdict == "fails":
        head = f"fails: {'for some initial values' if len(result.cases) > 1 else 'there is a counterexample'}"
    else:
        head = f"undecided: {result.reason}"
    return "\n".join([head, *(line for case in result.cases for line in _case_lines(case, result))])


def _case_lines(case: LtlCase, result: LtlResult) -> Iterator[str]:
    indent = "  " if case.region.parameters else ""
    if indent:
        yield f"{format_condition(case.region)}: {case.verdict}"
    if case.reason and len(result.cases) > 1:
        yield indent + case.reason
    for widening in case.widenings:
        yield f"{indent}widened to {widening_text(widening)}"
    if case.counterexample:
        yield from (
            indent + line for line in counterexample_traj(case.counterexample, result.program).splitlines()
        )
    subject = "this run" if case.counterexample else "another solution"
    yield from (indent + line for line in dodge_lines(case.dodges, subject))


def widening_text(widening: Widening) -> str:
    return format_condition(widening.states.region)


def counterexamples_traj(result: LtlResult) -> str:
    examples = (case.counterexample for case in result.cases if case.counterexample)
    return "---\n".join(counterexample_traj(example, result.program) for example in examples)


def counterexample_traj(example: Counterexample, program: Program) -> str:
    if example.kind == "prefix":
        assert example.time is not None
        story = f"The formula has failed {when(example.time, example.just_after)}, however the run goes on."
    elif example.time is not None:
        story = f"The run repeats its part from t = {readable(example.time)} on for ever, and so fails."
    elif example.trajectory.pieces[-1].end is None:
        story = "This is the whole run."
    else:
        story = "The run goes on for ever, and fails the formula whichever way it does."
    chosen = f"// With {assignments(example.parameters)}.\n" if example.parameters else ""
    return f"{chosen}// {story}\n{format_traj([example.trajectory], program)}"
