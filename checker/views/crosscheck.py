"""A crosscheck as text and as JSON."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import indent
from typing import Any

from checker.analyses.crosscheck import Crosscheck
from checker.analyses.recorded import Recorded
from checker.analyses.simulate import verdict_of
from checker.formats.traj_writer import format_condition
from checker.views.check import fault_text, run_json
from checker.views.regions import region_json
from checker.views.simulate import default_limits, ending
from checker.views.values import approximate, counted, exact, readable, when
from semantics.declarative.definition.verdict import RunVerdict

Json = dict[str, Any]


def crosscheck_json(result: Crosscheck) -> Json:
    answer: Json = {"verdict": result.verdict}
    answer |= {"reason": result.reason} if result.verdict == "undecided" else {}
    answer["simulated"] = [
        {
            **region_json(s.run.region),
            "simulation": verdict_of(s.run),
            "check": s.verdict and run_json(s.verdict),
        }
        for s in result.simulated
    ]
    answer["recorded"] = [_recorded_json(recorded) for recorded in result.recorded]
    return answer


def _recorded_json(recorded: Recorded) -> Json:
    answer: Json = {**region_json(recorded.trajectory.given), "check": run_json(recorded.verdict)}
    answer |= {
        "among_ours": None if recorded.doubt else not recorded.difference,
        "outlasts": recorded.outlasts,
    }
    if found := recorded.difference:
        answer["difference"] = {
            "time": exact(found.time),
            "approx_time": approximate(found.time),
            "just_after": found.just_after,
            "message": _difference(recorded),
        }
        if found.component:
            answer["difference"] |= {
                "component": str(found.component),
                "recorded": exact(found.recorded),
                "simulated": exact(found.simulated),
            }
    return answer


def _difference(recorded: Recorded) -> str:
    found, where = recorded.difference, recorded.where
    assert found is not None
    place = when(found.time, found.just_after) + (
        f", for {format_condition(where)}" if where and where.parameters else ""
    )
    if found.component is None:
        return f"{place}: no simulated run goes on"
    theirs, ours = readable(found.recorded), readable(found.simulated)
    return f"{place}: {found.component} is {theirs} in the record, and {ours} in ours"


def crosscheck_text(result: Crosscheck) -> str:
    checked = [s.verdict for s in result.simulated if s.verdict]
    summary = f"the checker accepts {_share(checked)} simulated"
    if recorded := result.recorded:
        found = sum(not (r.difference or r.doubt) for r in recorded)
        summary += f" and {_share([r.verdict for r in recorded])} recorded; "
        summary += f"{found} of {counted(len(recorded), 'recorded run')} among ours"
    head = (
        [f"undecided: {result.reason}", summary]
        if result.verdict == "undecided"
        else [f"{result.verdict}: {summary}"]
    )
    return "\n".join([*head, *_details(result)])


def _share(verdicts: list[RunVerdict]) -> str:
    return f"{sum(v.outcome == 'solution' for v in verdicts)} of {len(verdicts)}"


def _objection(name: str, verdict: RunVerdict | None) -> Iterator[str]:
    if verdict and verdict.fault:
        yield f"{name} is not a solution:\n{indent(fault_text(verdict.fault), '  ')}"
    elif verdict and verdict.outcome == "undecided":
        yield f"{name} could not be checked: {verdict.reason}"


def _details(result: Crosscheck) -> Iterator[str]:
    for number, simulated in enumerate(result.simulated, 1):
        name = f"simulated run {number}"
        yield from _objection(name, simulated.verdict)
        if simulated.missed_assertion:
            yield f"{name} breaks an ASSERT, which the simulator missed"
        if verdict_of(simulated.run) != "simulated":
            yield f"{name} {ending(simulated.run)}"
    for number, recorded in enumerate(result.recorded, 1):
        name = f"recorded run {number}"
        yield from _objection(name, recorded.verdict)
        if recorded.difference:
            yield f"{name} first differs {_difference(recorded)}"
        elif recorded.doubt:
            yield f"{name} could not be compared: {recorded.doubt}"
        elif recorded.outlasts:
            yield f"{name} goes on past the limits, and was compared up to them"
    yield from default_limits(result.simulation)
