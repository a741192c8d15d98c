"""Checks the steps of a run in order, for all values of its parameters, with defaults for what it omits.

A `solution` trusts this file: that verdict is given only to runs whose `walk` passes.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import zip_longest
from typing import NamedTuple

from semantics.declarative.check import assertions
from semantics.declarative.check.instant import Rules
from semantics.declarative.check.step import CheckedStep, Past, StepCheck, check_step
from semantics.declarative.definition.store import Promised
from semantics.declarative.definition.verdict import Assertion, Fault
from semantics.errors import Undecided
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.model.values import at_parameters
from semantics.reals import Region, union
from semantics.syntax.ast import Always, Component, Formula, Implies


@dataclass
class CheckedRun:
    """The result of checking a run with its default completion, up to the first fault that is found."""

    fault: Fault | None = None
    region: Region = field(default_factory=Region)
    """Parameter values that have the fault."""
    step: int = 0
    """The index of the step that has the fault."""
    doubt: str = ""
    """Why some step is undecided: the first such reason."""
    complete: bool = True
    """Whether every step was looked at, for all parameter values."""
    assertions: dict[Formula, Assertion] = field(default_factory=dict)
    """The ASSERTs that fail or are undecided."""
    to_state: str = ""
    """Advice to state the last thing left out that could change the verdict.

    If it is empty, then every completion fares as the default does.
    """
    missing: frozenset[str] = frozenset()
    """The copies that the step with the fault lacks."""
    by_default: bool = False
    """Whether the fault mentions a variable that its piece leaves out."""

    @property
    def passes(self) -> bool:
        return not (self.fault or self.doubt)


class _Case(NamedTuple):
    """What is remembered of a `CheckedStep`. Its phases, with every module's store, would be too large."""

    region: Region
    past: Past
    fault: Fault | None
    doubt: str
    assertions: list[tuple[Region, Assertion]]
    to_state: str
    missing: frozenset[str]
    omitted: list[str]


_Branch = tuple[Region | None, Past]
"""Some parameter values with the past that they share. None stands for all of them."""


class RunChecker:
    """Checks runs of one program. A step that several share, as the paths of a tree do, is checked once."""

    def __init__(self, rules: Rules) -> None:
        self.rules = replace(rules, completing=True)
        self._start = Past(Promised.at_start(rules.program))
        self._known: dict[tuple[StepCheck, Past, Joint, Piece | None, Region], list[_Case]] = {}

    def walk(self, run: Trajectory, check: StepCheck = check_step) -> CheckedRun:
        """Applies `check` to each step of the run in turn, in each case of the parameters."""
        result = CheckedRun()
        frontier: list[_Branch] = [(None, self._start)]
        for index, (joint, piece) in enumerate(zip_longest(run.joints, run.pieces)):
            following: list[_Branch] = []
            for narrowed, past in frontier:
                # While all values have one past, a step of a tree is checked under its own condition, which
                # is wider than the run's. So the result serves all the paths through that step.
                region = narrowed or (piece and piece.given) or run.given
                try:
                    cases = self._cases(check, past, joint, piece, region)
                except Undecided as error:
                    result.doubt = result.doubt or f"from t = {joint.time}: {error.reason}"
                    result.complete = False
                    result.to_state = result.to_state or self._functions_to_state(piece)
                    continue
                going_on = []
                for case in cases:
                    _note_assertions(result, run, case)
                    result.to_state = case.to_state or result.to_state
                    if case.fault or case.doubt:
                        if (ours := _within(run, case.region)).is_empty:
                            continue
                        result.doubt = result.doubt or case.doubt
                        if case.fault:
                            return replace(
                                result,
                                fault=case.fault,
                                region=ours,
                                step=index,
                                complete=False,
                                missing=case.missing,
                                by_default=any(n.rstrip("'+-") in case.omitted for n in case.fault.values),
                            )
                    going_on.append(case)
                following += _branches(run, narrowed, going_on)
            frontier = following
        return result

    def _cases(
        self, check: StepCheck, past: Past, joint: Joint, piece: Piece | None, region: Region
    ) -> list[_Case]:
        key = check, past, joint, piece, region
        if key not in self._known:
            self._known[key] = [
                _Case(
                    case,
                    step.past,
                    step.fault,
                    step.doubt,
                    [x for formula in step.program.assertions for x in assertions.failures(formula, step)],
                    self._to_state(step),
                    step.missing,
                    step.omitted,
                )
                for case, step in region.cases(partial(check, self.rules, past, joint, piece))
            ]
        return self._known[key]

    def _to_state(self, step: CheckedStep) -> str:
        """Advice to state what the step leaves out, if that could change the verdict; or else empty."""
        time = step.joint.time
        if step.omitted:
            return f"state {', '.join(step.omitted)} on the piece from t = {time}"
        if step.unsettled or not (self._joint_values_matter_later and step.default and step.piece):
            return step.unsettled
        omitted = [str(c) for c in step.default.state.components if c not in step.joint.values]
        return f"state {', '.join(omitted)} at t = {time}" if omitted else ""

    def _functions_to_state(self, piece: Piece | None) -> str:
        """The same for a step that is undecided, of which only the piece as written is known."""
        names = [
            name for name in self.rules.program.orders if piece and Component(name) not in piece.functions
        ]
        return f"state {', '.join(names)} on each piece" if names else ""

    @cached_property
    def _joint_values_matter_later(self) -> bool:
        """No later left limit sees a value at a joint. It can only fire a `[]` consequent, or make a copy."""
        program = self.rules.program
        return bool(program.local_orders) or any(
            isinstance(node, Implies) and any(isinstance(inner, Always) for inner in node.consequent.walk())
            for module in program.modules
            for node in module.formula.walk()
        )


def _branches(run: Trajectory, narrowed: Region | None, cases: list[_Case]) -> Iterator[_Branch]:
    """The branches after a step. Its cases are joined again where they lead to the same past."""
    groups: dict[Past, list[Region]] = {}
    for case in cases:
        alike = next((other for other in groups if other.same(case.past)), case.past)
        groups.setdefault(alike, []).append(case.region)
    for past, regions in groups.items():
        if len(groups) == 1:
            yield narrowed, past
        elif not (part := _within(run, union(regions))).is_empty:
            yield part, past


def _note_assertions(result: CheckedRun, run: Trajectory, case: _Case) -> None:
    """Keeps the first failure of each ASSERT among the run's own parameter values, and names one of them."""
    for region, found in case.assertions:
        earlier = result.assertions.get(found.formula)
        if (earlier is None or earlier.holds is None) and not (ours := _within(run, region)).is_empty:
            values = ours.sample()
            named = {symbol.name: value for symbol, value in values.items()}
            result.assertions[found.formula] = replace(
                found, time=at_parameters(found.time, values), parameters=named
            )


def _within(run: Trajectory, region: Region) -> Region:
    """The part of a region that the run is stated for."""
    return region if region is run.given or not run.given.parameters else run.given.intersection(region)
