"""The entry points: `check` says whether a candidate is a solution, and `explain` writes out what it infers.

A run is a solution if it passes with the default for what it leaves out (`check/`), or else if some other
completion does (`completion/`).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

from semantics.declarative.check import assertions
from semantics.declarative.check.explain import explained
from semantics.declarative.check.instant import Rules
from semantics.declarative.check.run import CheckedRun, RunChecker
from semantics.declarative.check.step import check_trajectory_only
from semantics.declarative.completion.default_copies import with_default_copies
from semantics.declarative.completion.search import completed
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.verdict import Assertion, Clause, Fault, RunVerdict
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory
from semantics.reals import Real, Symbol, Undefined

_MAX_SAMPLES = 9
"""Parameter values that are checked alone, in search of one that a rejection can name.

Nine are the middle, the edges and the corners of one cell with two parameters. Each costs a whole check. If
none of them fails, the answer is `undecided`: a sample never accepts.
"""


def check(
    program: Program, runs: Sequence[Trajectory], reading: Reading = Reading.DYNAMIC
) -> list[RunVerdict]:
    """A verdict for each run. Steps that runs share, as the paths of a tree do, are checked once."""
    try:
        checker = RunChecker(Rules.of(program, reading))
    except Undecided as error:
        return [RunVerdict("undecided", reason=error.reason) for _ in runs]
    verdicts = []
    for run in runs:
        if not run.pieces or run.given.is_empty:
            fault = Fault(Clause.TRAJECTORY, Real.of(0), False, "the span is empty")
            verdicts.append(RunVerdict("not-solution", fault))
        else:
            verdicts.append(_with_stubs(checker, run, _verdict(checker, run)))
    return verdicts


def explain(program: Program, run: Trajectory, reading: Reading = Reading.DYNAMIC) -> list[Trajectory]:
    """The run up to its first fault, with all values, adopted sets and stores stated: one for each case.

    Pieces are cut wherever the adopted set or the store changes. May raise `Undecided`.
    """
    checker = RunChecker(Rules.of(program, reading))
    parts = completed(checker, run).runs or [with_default_copies(checker, run)]
    return [found for part in parts for found in explained(checker.rules, part)]


def _verdict(checker: RunChecker, run: Trajectory) -> RunVerdict:
    checked = checker.walk(run)
    results = _assertions(checker, checked)
    if checked.passes:
        return RunVerdict("solution", assertions=results)
    # A rejection names a value of the parameters. One that fails is a proof, whatever the others do.
    if run.given.parameters and checked.fault and (fault := _fault_at(checker, run, checked.region.sample())):
        return RunVerdict("not-solution", fault, assertions=results)
    runs, doubt = completed(checker, run)
    if runs:
        each = (result for part in runs for result in _assertions(checker, checker.walk(part)))
        return RunVerdict("solution", assertions=assertions.worst(each))
    if run.given.parameters:
        for values in islice(run.given.samples(), _MAX_SAMPLES):
            if fault := _fault_at(checker, run, values):
                return RunVerdict("not-solution", fault, assertions=results)
        doubt = doubt or "the candidate fails for some parameter values, but for none that was tried alone"
    if doubt or not checked.fault:
        # Where another completion may be the solution, the default's assertions say nothing.
        unknown = _assertions(checker, CheckedRun(complete=False)) if checked.to_state else results
        return RunVerdict("undecided", reason=doubt or checked.doubt, assertions=unknown)
    fault = _fault_to_report(checker, with_default_copies(checker, run))
    return RunVerdict("not-solution", fault, assertions=results)


def _with_stubs(checker: RunChecker, run: Trajectory, own: RunVerdict) -> RunVerdict:
    """The worst of a run's own verdict and those of its `stubs`."""
    verdicts = [own]
    for index, stub in enumerate(run.stubs):
        verdict = _verdict(checker, stub)
        if (fault := verdict.fault) and fault.parameters:
            note = " (the tree states this phase for that value, though no path goes on with it)"
            fault = replace(fault, message=fault.message + note)
        verdicts.append(replace(verdict, fault=fault, stub=index))
    worst = min(verdicts, key=lambda v: ["not-solution", "undecided", "solution"].index(v.outcome))
    return replace(worst, assertions=assertions.worst(a for v in verdicts for a in v.assertions))


def _assertions(checker: RunChecker, checked: CheckedRun) -> tuple[Assertion, ...]:
    """A result for each ASSERT. One that has not failed holds only if the whole run was looked at."""
    holds = True if checked.complete else None
    return tuple(checked.assertions.get(f) or Assertion(f, holds) for f in checker.rules.program.assertions)


def _fault_at(checker: RunChecker, run: Trajectory, values: Mapping[Symbol, Real]) -> Fault | None:
    """The fault of the run at one value of each parameter, if it is shown to be no solution there."""
    try:
        fault = _verdict(checker, run.at(values)).fault
    except Undefined:
        return None
    return fault and replace(fault, parameters={symbol.name: value for symbol, value in values.items()})


def _fault_to_report(checker: RunChecker, run: Trajectory) -> Fault:
    """The earliest fault; but a candidate that is no trajectory is reported as such, wherever that shows."""
    checked = checker.walk(run)
    assert checked.fault is not None
    if checked.fault.clause is not Clause.TRAJECTORY and (
        broken := checker.walk(run, check_trajectory_only).fault
    ):
        return broken
    note = f" (an earlier fault is not ruled out: {checked.doubt})" if checked.doubt else ""
    if checked.by_default:
        note += " (with the default for what is left out; no other completion is a solution either)"
    return replace(checked.fault, message=checked.fault.message + note)
