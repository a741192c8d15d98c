"""The answer of `check`, as text and as JSON."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from checker.analyses.check import Checked
from checker.formats.traj_writer import format_condition, format_traj
from checker.views.errors import excerpt, span_json
from checker.views.values import approximate, assignments, decimal, exact, readable, table, when
from semantics.declarative.check.assertions import worst
from semantics.declarative.definition.state import ValueAndLimits
from semantics.declarative.definition.verdict import Assertion, Clause, Fault, RivalReport, RunVerdict
from semantics.errors import Undecided
from semantics.model.trajectory import Trajectory
from semantics.model.values import Value
from semantics.syntax.ast import Component
from semantics.syntax.printer import show

Json = dict[str, Any]

RULES = {
    Clause.TRAJECTORY: "times increase, pieces are smooth, and x' is bottom just where x is not continuous",
    Clause.S0: "the adopted set holds the required modules and, with any module, all stronger ones",
    Clause.S1: "the trajectory satisfies every adopted module, and the required ones are always adopted",
    Clause.S2_1: "the adopted set is the largest candidate set that the trajectory satisfies",
    Clause.S2_2: "no trajectory with the same past does better",
    Clause.SPIKE: "after time 0, a real derivative at a joint equals its left or its right limit",
    Clause.II: "at time 0, a module's store holds its own formula",
    Clause.I: "once []C is in a store, C is in it for ever",
    Clause.S3: "an adopted module's store holds the consequents of its true guards",
    Clause.S4: "an adopted module's store holds the true continuities of what its active comparisons mention",
    Clause.IV: "a store holds nothing but what the other clauses put there",
}
"""What each clause asks for."""

_MOST_SHOWN = 3
"""The faults of a tree that are shown in full, to fit a screen. The others get one line each."""
_LONGEST_SPAN = 60
"""The characters of an exact span in the headline. A longer one is given as a decimal; JSON has it whole."""


def check_json(result: Checked) -> Json:
    answer: Json = {"verdict": result.verdict, "semantics": str(result.reading)}
    answer |= {key: value for key, value in run_json(result.verdicts[result.deciding]).items() if key in _TOP}
    answer["runs"] = [
        {**run_json(verdict), **_extent(run)}
        for run, verdict in zip(result.runs, result.verdicts, strict=True)
    ]
    if result.program.assertions:
        answer["assertions"] = [_assertion_json(assertion) for assertion in _assertions(result)]
    return answer | ({"notes": list(result.notes)} if result.notes else {})


_TOP = ("fault", "reason")


def _extent(run: Trajectory) -> Json:
    given = {"condition": format_condition(run.given)} if run.given.parameters else {}
    return {**given, "phases": len(run.joints) + len(run.pieces), "end": _end(run)}


def _end(run: Trajectory) -> str:
    if not run.pieces:
        return "0"
    return exact(run.pieces[-1].end) if run.pieces[-1].end else "inf"


def run_json(verdict: RunVerdict) -> Json:
    answer: Json = {"verdict": verdict.outcome}
    if verdict.fault:
        answer["fault"] = fault_json(verdict.fault)
    if verdict.outcome == "undecided":
        answer["reason"] = verdict.reason
    if verdict.assertions:
        answer["assertions"] = [_assertion_json(assertion) for assertion in verdict.assertions]
    return answer


def fault_json(fault: Fault) -> Json:
    answer: Json = {
        "clause": str(fault.clause),
        "time": exact(fault.time),
        "approx_time": approximate(fault.time),
        "just_after": fault.just_after,
        "message": fault.message,
        "values": _texts(fault.values),
    }
    if fault.module:
        answer["module"] = {"name": fault.module.name, **span_json(fault.module.span)}
    if fault.formula:
        answer["formula"] = {"text": show(fault.formula), **span_json(fault.formula.span)}
    if fault.parameters:
        answer["parameters"] = _texts(fault.parameters)
    if rival := fault.rival:
        answer["rival"] = {
            "gains": list(rival.gains),
            "adopted": list(rival.adopted),
            "values": _locals_json(rival.own),
            "candidate": _locals_json(rival.candidate),
        }
    return answer


def _texts(values: Mapping[str, Value]) -> dict[str, str]:
    return {name: exact(value) for name, value in values.items()}


def _locals_json(values: Mapping[Component, ValueAndLimits]) -> Json:
    return {str(component): _texts(local._asdict()) for component, local in values.items()}


def _assertion_json(assertion: Assertion) -> Json:
    answer: Json = {"formula": show(assertion.formula), "holds": assertion.holds}
    if assertion.time:
        time = assertion.time
        answer |= {"time": exact(time), "approx_time": approximate(time), "just_after": assertion.just_after}
    return answer | ({"parameters": _texts(assertion.parameters)} if assertion.parameters else {})


def _assertions(result: Checked) -> tuple[Assertion, ...]:
    return worst(assertion for verdict in result.verdicts for assertion in verdict.assertions)


def check_text(result: Checked) -> str:
    lines = [headline(result)]
    if len(result.runs) == 1:
        lines += _evidence(result.fault) if result.fault else []
    else:
        lines += _failing_runs(result)
    lines += [_assertion_text(assertion) for assertion in _assertions(result)]
    return "\n".join([*lines, *result.notes])


def headline(result: Checked) -> str:
    reading, total = f"{result.reading} semantics", len(result.runs)
    share = f"{sum(v.outcome == result.verdict for v in result.verdicts)} of {total} runs"
    if result.fault:
        what = f"{share} fail" if total > 1 else _summary(result.fault)
        return f"not a solution: {what} ({reading})"
    if result.verdict == "undecided":
        return f"undecided: {share if total > 1 else result.reason} ({reading})"
    if total > 1:
        endless = all(_end(part) == "inf" for run in result.runs for part in (run, *run.stubs))
        return (
            f"solution: all {total} runs, {'at every time' if endless else 'each up to its end'} ({reading})"
        )
    run = result.runs[0]
    given = f", given {format_condition(run.given)}" if run.given.parameters else ""
    span = f"for t in [0, {_end(run)})"
    if len(span) > _LONGEST_SPAN and (end := decimal(run.pieces[-1].end)):
        span = f"over {len(run.joints) + len(run.pieces)} phases, up to about t = {end}"
    stubs = ", and in its first phases for their other values" * bool(run.stubs)
    return f"solution: every clause holds {span}{given}{stubs} ({reading})"


def _failing_runs(result: Checked) -> Iterator[str]:
    # The paths of a tree share their faults, as they share their phases.
    groups: dict[str, list[int]] = {}
    for number, verdict in enumerate(result.verdicts, 1):
        if verdict.outcome != "solution":
            text = fault_text(verdict.fault) if verdict.fault else f"undecided: {verdict.reason}"
            groups.setdefault(text, []).append(number)
    for position, (text, numbers) in enumerate(groups.items()):
        label = f"run{'s' if numbers[1:] else ''} {', '.join(map(str, numbers))}"
        yield f"{label}: " + (text if position < _MOST_SHOWN else text.partition("\n")[0])


def _summary(fault: Fault) -> str:
    return f"clause {fault.clause} fails {when(fault.time, fault.just_after)}"


def fault_text(fault: Fault) -> str:
    """A fault as several lines, of which the first names the clause and the time."""
    return "\n".join([_summary(fault), *_evidence(fault)])


def _evidence(fault: Fault) -> Iterator[str]:
    yield f"  rule: {RULES[fault.clause]}"
    if fault.parameters:
        yield f"  for {assignments(fault.parameters)}"
    yield f"  {fault.message}"
    if fault.values:
        yield f"  where {assignments(fault.values)}"
    if fault.module:
        span = (fault.formula and fault.formula.span) or fault.module.span
        yield f"  module {fault.module.name}" + (f", {span}" if span else "")
        yield from (f"  {line}" for line in (excerpt(span) if span else ()))
    if fault.rival:
        yield from (f"  {line}" for line in table(_side_by_side(fault.rival)))


def _side_by_side(rival: RivalReport) -> Iterator[Sequence[str]]:
    """The rows of a table of the candidate beside its rival. A star marks what differs."""
    yield "", "", "left limit", "candidate", "rival"
    changed = {c.name for c, own in rival.own.items() if own != rival.candidate[c]}
    for component, own in sorted(rival.own.items()):
        if component.name in changed or not changed:
            ours = rival.candidate[component]
            for label, left, a, b in (
                (str(component), exact(ours.left), ours.value, own.value),
                (f"{component} just after", "", ours.right, own.right),
            ):
                yield "" if a == b else "*", label, left, exact(a), exact(b)


def _assertion_text(assertion: Assertion) -> str:
    outcome = "holds as far as the candidate was checked" if assertion.holds else "is undecided"
    if assertion.holds is False:
        outcome = f"fails {when(assertion.time, assertion.just_after)}" if assertion.time else "fails"
        outcome += f" for {assignments(assertion.parameters)}" if assertion.parameters else ""
    return f"ASSERT({show(assertion.formula)}) {outcome}"


def comparison_text(results: Sequence[Checked]) -> str:
    def detail(result: Checked) -> str:
        return f"{_summary(result.fault)}: {result.fault.message}" if result.fault else result.reason

    return "\n".join(table((str(r.reading), r.verdict, detail(r)) for r in results))


def with_explanation(result: Checked, json: Json, text: str) -> tuple[Json, str]:
    """The JSON and the text with the explanation added. The text becomes a comment, so that all that is
    printed reads back as a candidate.
    """
    explanation = _explanation(result)
    comment = "".join(f"// {line}".rstrip() + "\n" for line in text.splitlines())
    return json | {"explanation": explanation}, comment + explanation


def _explanation(result: Checked) -> str:
    """A `.traj` with the adopted set and the stores of every phase, up to the fault if there is one."""
    parts, notes = [], []
    for index, verdict in enumerate(result.verdicts):
        try:
            cases = result.explained(index)
        except Undecided as error:
            notes.append(f"// run {index + 1} cannot be explained: {error.reason}\n")
            continue
        if not cases:
            notes.append(f"// run {index + 1} has no piece before its fault\n")
        fault = verdict.fault
        stop = f"// up to the fault: t = {readable(fault.time)}\n" if fault else ""
        parts += [format_traj([case], result.program) + stop for case in cases]
    return "".join(notes) + "---\n".join(parts)
