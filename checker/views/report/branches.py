"""Runs as the page needs them: by parameter case, phase by phase, with adopted sets and stores."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from checker.analyses.check import Checked
from checker.formats.traj_writer import format_condition, format_store
from checker.views.report.numeric import numeric, numeric_condition, numeric_from
from checker.views.values import approximate, exact, readable
from semantics.declarative.decide import explain
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.verdict import Fault, RunVerdict
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Claims, Joint, Piece, Trajectory
from semantics.model.values import Value, at_parameters
from semantics.reals import Real, Region, Symbol, T, Undefined, ranges, union
from semantics.syntax.ast import Component

Json = dict[str, Any]


@dataclass(frozen=True)
class Mark:
    """A time to point at, in a run that has no fault."""

    time: Real
    text: str


@dataclass(frozen=True)
class Branch:
    """A run to draw. Its adopted sets and stores are worked out from the program."""

    label: str
    program: Program
    run: Trajectory
    reading: Reading = Reading.DYNAMIC
    verdict: RunVerdict | None = None
    mark: Mark | None = None


def branches_of(result: Checked) -> list[Branch]:
    """The runs of a check as branches. The deciding run comes first, for the page opens with it."""
    order = sorted(range(len(result.runs)), key=lambda i: i != result.deciding)
    return [branch for index in order for branch in _with_stubs(result, index)]


def _with_stubs(result: Checked, index: int) -> list[Branch]:
    """A run and its stubs. The one that the verdict speaks of comes first, and alone shows the fault."""
    run, verdict = result.runs[index], result.verdicts[index]
    label = f"run {index + 1}: {verdict.outcome}"
    branches = [
        Branch(
            label if stub is None else f"{label}, its first phases",
            result.program,
            part,
            result.reading,
            verdict if stub == verdict.stub else None,
        )
        for stub, part in [(None, run), *enumerate(run.stubs)]
    ]
    return sorted(branches, key=lambda branch: branch.verdict is None)


class Drawing:
    """Gathers the page's data. Stores repeat from phase to phase, so each text is kept once."""

    def __init__(self) -> None:
        self.programs: dict[Program, int] = {}
        self.texts: dict[str, int] = {}
        self.cases: list[Json] = []

    def add(self, branch: Branch) -> None:
        fault = branch.verdict and branch.verdict.fault
        for checked in _cases(branch):
            region = checked.given
            sample = region.sample()
            condition = format_condition(region) if region.parameters else ""
            self.cases.append(
                {
                    "label": branch.label + (f", given {condition}" if condition else ""),
                    "program": self.programs.setdefault(branch.program, len(self.programs)),
                    "condition": numeric_condition(region),
                    "parameters": _parameters(region, sample),
                    "phases": list(self._phases(branch, checked, sample)),
                    "fault": fault and _fault(fault),
                    "mark": branch.mark and {"time": numeric(branch.mark.time), "text": branch.mark.text},
                }
            )

    def json(self) -> Json:
        programs = [{"modules": [module.name for module in p.modules]} for p in self.programs]
        return {"programs": programs, "texts": list(self.texts), "cases": self.cases}

    def _phases(self, branch: Branch, checked: Trajectory, sample: Mapping[Symbol, Real]) -> Iterator[Json]:
        """What was checked, and after that the rest as the candidate states it."""
        start = Real.of(0)
        passed = list(_in_turn(checked))
        for index, phase in enumerate([*passed, *_rest(branch.run, passed, sample)]):
            known = index < len(passed)
            claims = self._claims(branch.program, phase.claims, initial=index == 0) if known else {}
            if isinstance(phase, Joint):
                start = phase.time
                drawn = {"title": f"t = {readable(start)}", "time": numeric(start)}
                values = {str(c): [exact(x), numeric(x)] for c, x in sorted(phase.values.items())}
            else:
                title = f"{exact(start)} < t" + (f" < {exact(phase.end)}" if phase.end else "")
                drawn = {"title": title, "start": numeric(start), "end": numeric(phase.end)}
                functions = _with_derivatives(branch.program, phase.functions)
                values = {str(c): [exact(f), numeric_from(start, f)] for c, f in sorted(functions.items())}
                start = phase.end or start
            yield {**drawn, "values": values, "checked": known, **claims}

    def _claims(self, program: Program, claims: Claims, initial: bool) -> Json:
        if claims.adopted is None:
            return {}
        stores = [
            [module, self.texts.setdefault(text, len(self.texts))]
            for module, store in sorted(claims.stores.items())
            if (text := format_store(store, initial))
        ]
        return {"dropped": sorted(program.hierarchy.everything - claims.adopted), "stores": stores}


def _cases(branch: Branch) -> list[Trajectory]:
    """The checked part of the run for each case of its parameters. It may have no phase at all."""
    given = branch.run.given
    try:
        cases = explain(branch.program, branch.run, branch.reading)
        left = given.difference(union(case.given for case in cases)) if cases else given
    except Undecided:
        cases, left = [], given
    return cases + ([] if left.is_empty else [Trajectory((), (), left)])


def _in_turn(run: Trajectory) -> Iterator[Joint | Piece]:
    for index, joint in enumerate(run.joints):
        yield joint
        yield from run.pieces[index : index + 1]


def _rest(run: Trajectory, done: list[Joint | Piece], sample: Mapping[Symbol, Real]) -> list[Joint | Piece]:
    """The phases of a run that lie beyond those `done`, judged at a sample of the parameters."""
    phases = list(_in_turn(run))
    if not done:
        return phases
    last = done[-1]
    if isinstance(last, Piece) and last.end is None:
        return []
    reached = last.time if isinstance(last, Joint) else last.end

    def beyond(phase: Joint | Piece) -> bool:
        time = phase.time if isinstance(phase, Joint) else phase.end
        if time is None or reached is None:
            return True
        lead = _number(time - reached, sample) or 0
        return lead > 0 or (lead == 0 and isinstance(phase, Joint) and isinstance(last, Piece))

    return next((phases[index:] for index, phase in enumerate(phases) if beyond(phase)), [])


def _number(value: Value, sample: Mapping[Symbol, Real]) -> float | None:
    try:
        return approximate(at_parameters(value, sample))
    except (Undecided, Undefined):
        return None


def _with_derivatives(program: Program, functions: Mapping[Component, Value]) -> dict[Component, Value]:
    whole = dict(functions)
    for component in program.components:
        if component not in whole and (primitive := whole.get(component.primitive)):
            whole[component] = primitive.derivative(T)
    return whole


def _parameters(region: Region, sample: Mapping[Symbol, Real]) -> Json:
    """For each parameter: a value within the region, and its approximate bounds. None is no bound."""
    boxes = ranges(region)
    found = {}
    for symbol in region.parameters:
        lows = [_number(box[symbol].low, sample) for box in boxes]
        highs = [_number(box[symbol].high, sample) for box in boxes]
        low = min(-math.inf if x is None else x for x in lows)
        high = max(math.inf if x is None else x for x in highs)
        bounds = {key: x if math.isfinite(x) else None for key, x in (("low", low), ("high", high))}
        found[symbol.name] = {"sample": approximate(sample[symbol]), **bounds}
    return found


def _fault(fault: Fault) -> Json:
    drawn: Json = {
        "clause": str(fault.clause),
        "time": approximate(fault.time),
        "justAfter": fault.just_after,
        "parameters": {name: approximate(value) for name, value in fault.parameters.items()},
        "about": [name.rstrip("+-") for name in fault.values],
    }
    if rival := fault.rival:
        differing = {c.name for c, local in rival.own.items() if local != rival.candidate[c]}
        drawn["rival"] = {
            str(c): {
                "value": numeric(local.value),
                "right": numeric(local.right),
                "onward": numeric_from(fault.time, rival.onward.get(c)),
            }
            for c, local in rival.own.items()
            if c.name in differing or not differing
        }
    return drawn
