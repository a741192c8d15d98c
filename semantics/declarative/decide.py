"""Is a candidate a solution? Its steps are checked in order, for every value of its parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice, zip_longest
from typing import NamedTuple

from semantics.declarative.check import assertions
from semantics.declarative.check.explain import explained
from semantics.declarative.check.instant import Rules
from semantics.declarative.check.step import CheckedStep, Past, check_step, check_trajectory_only
from semantics.declarative.completion.backtracking import completions
from semantics.declarative.completion.projection import projections
from semantics.declarative.completion.proposals import idle_joint
from semantics.declarative.completion.refutation import no_completion_helps
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.store import Promised
from semantics.declarative.definition.verdict import Assertion, Clause, Fault, RunVerdict
from semantics.declarative.deviations.search import may_start_with_a_spike
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.model.values import at_parameters
from semantics.reals import Real, Region, Symbol, Undefined, union
from semantics.syntax.ast import Always, Component, Implies

_MAX_SAMPLES = 9
"""Values of the parameters that are tried alone, for a rejection. If none fails, it is undecided."""
_MAX_DEFAULT_COPIES = 20
"""Times that a copy is added to the default completion. After that the fault says that one is lacking."""


def check(
    program: Program, runs: Sequence[Trajectory], reading: Reading = Reading.DYNAMIC
) -> list[RunVerdict]:
    """A verdict for each run. Steps that runs share, as the paths of a tree do, are checked once."""
    try:
        checker = _Checker(Rules.of(program, reading))
    except Undecided as error:
        return [RunVerdict("undecided", reason=error.reason) for _ in runs]
    return [checker.verdict(run) for run in runs]


def explain(program: Program, run: Trajectory, reading: Reading = Reading.DYNAMIC) -> list[Trajectory]:
    """The run up to its first fault, with all values, adopted sets and stores stated: one for each case.

    Pieces are cut wherever the adopted set or the store changes. May raise `Undecided`.
    """
    checker = _Checker(Rules.of(program, reading))
    return [
        found
        for part in checker.completed(run).runs or [checker.with_default_copies(run)]
        for _, found in part.given.cases(partial(explained, checker.rules, part))
        if found.pieces
    ]


class _Case(NamedTuple):
    """What is kept of a step."""

    region: Region
    past: Past
    fault: Fault | None
    doubt: str
    assertions: list[tuple[Region, Assertion]]
    choice: str
    """What the step leaves out that could change a verdict, as the advice to state it. Empty if nothing."""
    missing: frozenset[str]
    omitted: list[str]


@dataclass
class _Outcome:
    """Of the default completion."""

    fault: Fault | None = None
    region: Region = field(default_factory=Region)
    """The parameter values that have the fault."""
    step: int = 0
    doubt: str = ""
    complete: bool = True
    assertions: dict[object, Assertion] = field(default_factory=dict)
    choice: str = ""
    """As in `_Case`, of the last step so far that has one. If empty, every completion fares the same."""
    missing: frozenset[str] = frozenset()
    """The copies that the step with the fault lacks."""
    by_default: bool = False
    """Whether the fault mentions a variable that its piece leaves out."""

    @property
    def passes(self) -> bool:
        return not (self.fault or self.doubt)


class _Completed(NamedTuple):
    runs: Sequence[Trajectory] = ()
    """Solutions that complete the run, over cases that cover its parameters. Empty if none were found."""
    doubt: str = ""
    """If there are none: why there may be some all the same."""


class _Checker:
    def __init__(self, rules: Rules) -> None:
        self.rules = replace(rules, completing=True)
        self.start = Past(Promised.at_start(rules.program))
        self.known: dict[tuple[Past, Joint, Piece | None, Region, bool], list[_Case]] = {}

    def verdict(self, run: Trajectory) -> RunVerdict:
        if not run.pieces or run.given.is_empty:
            return RunVerdict(
                "not-solution", Fault(Clause.TRAJECTORY, Real.of(0), False, "the span is empty")
            )
        verdicts = [self._verdict(run), *(_of_a_stub(self._verdict(s), k) for k, s in enumerate(run.stubs))]
        worst = min(verdicts, key=lambda v: ["not-solution", "undecided", "solution"].index(v.outcome))
        return replace(worst, assertions=assertions.worst(a for v in verdicts for a in v.assertions))

    def _verdict(self, run: Trajectory) -> RunVerdict:
        outcome = self._walk(run)
        results = self._assertions(outcome)
        if outcome.passes:
            return RunVerdict("solution", assertions=results)
        # A rejection names a value. One that fails is a proof, even if the whole range is undecided.
        if run.given.parameters and outcome.fault and (fault := self._fault_at(run, outcome.region.sample())):
            return RunVerdict("not-solution", fault, assertions=results)
        runs, doubt = self.completed(run)
        if runs:
            each = (result for part in runs for result in self._assertions(self._walk(part)))
            return RunVerdict("solution", assertions=assertions.worst(each))
        if run.given.parameters:
            for values in islice(run.given.samples(), _MAX_SAMPLES):
                if fault := self._fault_at(run, values):
                    return RunVerdict("not-solution", fault, assertions=results)
            doubt = (
                doubt or "the candidate fails for some parameter values, but for none that was tried alone"
            )
        if doubt or not outcome.fault:
            unknown = self._assertions(_Outcome(complete=False)) if outcome.choice else results
            return RunVerdict("undecided", reason=doubt or outcome.doubt, assertions=unknown)
        return RunVerdict(
            "not-solution", self._first_fault(self.with_default_copies(run)), assertions=results
        )

    def _assertions(self, outcome: _Outcome) -> tuple[Assertion, ...]:
        # What comes after a fault or an undecided step has not been looked at.
        unfailed = True if outcome.complete else None
        return tuple(
            outcome.assertions.get(f) or Assertion(f, unfailed) for f in self.rules.program.assertions
        )

    def _fault_at(self, run: Trajectory, values: Mapping[Symbol, Real]) -> Fault | None:
        try:
            fault = self._verdict(run.at(values)).fault
        except Undefined:
            return None
        return fault and replace(fault, parameters={symbol.name: value for symbol, value in values.items()})

    def _first_fault(self, run: Trajectory) -> Fault:
        """A candidate that is no trajectory is reported as such, even if a clause fails earlier."""
        outcome = self._walk(run)
        assert outcome.fault is not None
        if outcome.fault.clause is not Clause.TRAJECTORY and (broken := self._walk(run, True).fault):
            return broken
        note = f" (an earlier fault is not ruled out: {outcome.doubt})" if outcome.doubt else ""
        if outcome.by_default:
            note += " (with the default for what is left out; no other completion is a solution either)"
        return replace(outcome.fault, message=outcome.fault.message + note)

    def with_default_copies(self, run: Trajectory) -> Trajectory:
        """A copy that is made within a piece gets a joint there, and then the default values."""
        for _ in range(0 if run.given.parameters else _MAX_DEFAULT_COPIES):
            outcome = self._walk(run)
            if not (outcome.fault and outcome.missing):
                break
            k, time, piece = outcome.step, outcome.fault.time, run.pieces[outcome.step]
            if time != run.joints[k].time:
                joints = (
                    *run.joints[: k + 1],
                    idle_joint(self.rules.program, piece, time, run.given),
                    *run.joints[k + 1 :],
                )
                longer = Trajectory(joints, (*run.pieces[:k], replace(piece, end=time), *run.pieces[k:]))
            elif outcome.fault.just_after:
                zeros = {Component(name): Real.of(0) for name in sorted(outcome.missing)}
                piece = replace(piece, functions={**zeros, **piece.functions})
                longer = Trajectory(run.joints, (*run.pieces[:k], piece, *run.pieces[k + 1 :]))
            else:
                break
            if (fault := self._walk(longer).fault) is None or fault.clause is Clause.TRAJECTORY:
                break
            run = longer
        return run

    def completed(self, run: Trajectory) -> _Completed:
        """With no runs and no doubt, no completion is a solution, at least for some parameter values."""
        default = self._walk(run)
        if default.passes:
            return _Completed([run])
        if not default.choice:
            return _Completed(doubt="" if default.fault and not run.given.parameters else default.doubt)
        runs, doubt, fails_at_0 = [run], "", False
        for projection in projections(self.rules, run):
            whole, own = projection.cluster is None, projection.of(run)
            if whole and not doubt and all(self._walk(part).passes for part in runs):
                return _Completed(runs)
            outcome = default if whole else _Checker(projection.rules)._walk(own)
            if outcome.passes:
                continue
            hopeless = partial(no_completion_helps, projection.rules, own)
            provable = outcome.fault is not None and not run.given.parameters
            if not (provable and (not outcome.choice or hopeless(thorough=False))):
                found = [] if whole and doubt else [completions(projection, part) for part in runs]
                if found and all(found):
                    runs = [part for parts in found for part in parts or ()]
                    continue
                if not (provable and hopeless(thorough=True)):
                    doubt = doubt or _gave_up(outcome)
                    continue
            # A spike that another cluster needs at time 0 leaves no rival there, so those get their turn.
            if whole or not (outcome.fault and outcome.fault.rival and outcome.fault.time == Real.of(0)):
                return _Completed(doubt="" if default.fault else default.doubt)
            fails_at_0 = True
        if not doubt and all(self._walk(part).passes for part in runs):
            return _Completed(runs)
        refuted = fails_at_0 and default.fault and not (doubt and self._may_start_with_a_spike())
        return _Completed(doubt="" if refuted else doubt or _gave_up(default))

    def _may_start_with_a_spike(self) -> bool:
        try:
            return may_start_with_a_spike(self.rules.program, self.rules.reading)
        except Undecided:
            return True

    @cached_property
    def _fires(self) -> bool:
        """Whether a value at a joint can matter later: only by firing a `[]`, as no left limit sees it."""
        program = self.rules.program
        return bool(program.local_orders) or any(
            isinstance(node, Implies) and any(isinstance(inner, Always) for inner in node.consequent.walk())
            for module in program.modules
            for node in module.formula.walk()
        )

    def _left_out(self, piece: Piece | None) -> str:
        names = [
            name for name in self.rules.program.orders if piece and Component(name) not in piece.functions
        ]
        return f"state {', '.join(names)} on each piece" if names else ""

    def _choice(self, step: CheckedStep) -> str:
        time = step.joint.time
        if step.omitted:
            return f"state {', '.join(step.omitted)} on the piece from t = {time}"
        if step.unsettled or not (self._fires and step.default and step.piece):
            return step.unsettled
        omitted = [str(c) for c in step.default.state.components if c not in step.joint.values]
        return f"state {', '.join(omitted)} at t = {time}" if omitted else ""

    def _walk(self, run: Trajectory, only_trajectory: bool = False) -> _Outcome:
        outcome = _Outcome()
        # While all parameter values have the same past, each step is checked under its own condition.
        frontier: list[tuple[Region | None, Past]] = [(None, self.start)]
        for index, (joint, piece) in enumerate(zip_longest(run.joints, run.pieces)):
            following: list[tuple[Region | None, Past]] = []
            for narrowed, past in frontier:
                region = narrowed or (piece and piece.given) or run.given
                try:
                    cases = self._cases(past, joint, piece, region, only_trajectory)
                except Undecided as error:
                    outcome.doubt = outcome.doubt or f"from t = {joint.time}: {error.reason}"
                    outcome.complete = False
                    outcome.choice = outcome.choice or self._left_out(piece)
                    continue
                groups: dict[Past, list[Region]] = {}
                for case in cases:
                    self._note_assertions(outcome, run, case)
                    outcome.choice = case.choice or outcome.choice
                    if case.fault or case.doubt:
                        if (ours := _within(run, case.region)).is_empty:
                            continue
                        outcome.doubt = outcome.doubt or case.doubt
                        if case.fault:
                            return replace(
                                outcome,
                                fault=case.fault,
                                region=ours,
                                step=index,
                                complete=False,
                                missing=case.missing,
                                by_default=any(
                                    name.rstrip("'+-") in case.omitted for name in case.fault.values
                                ),
                            )
                    alike = next((other for other in groups if other.same(case.past)), case.past)
                    groups.setdefault(alike, []).append(case.region)
                if len(groups) == 1:
                    following.append((narrowed, next(iter(groups))))
                else:
                    parts = [(_within(run, union(regions)), after) for after, regions in groups.items()]
                    following += [(part, after) for part, after in parts if not part.is_empty]
            frontier = following
        return outcome

    def _cases(
        self, past: Past, joint: Joint, piece: Piece | None, region: Region, only_trajectory: bool
    ) -> list[_Case]:
        key = past, joint, piece, region, only_trajectory
        if key not in self.known:
            check = check_trajectory_only if only_trajectory else check_step
            self.known[key] = [
                _Case(
                    case,
                    step.past,
                    step.fault,
                    step.doubt,
                    _assertion_failures(step),
                    self._choice(step),
                    frozenset(step.missing),
                    step.omitted,
                )
                for case, step in region.cases(partial(check, self.rules, past, joint, piece))
            ]
        return self.known[key]

    @staticmethod
    def _note_assertions(outcome: _Outcome, run: Trajectory, case: _Case) -> None:
        for region, result in case.assertions:
            earlier = outcome.assertions.get(result.formula)
            if (earlier is None or earlier.holds is None) and not (ours := _within(run, region)).is_empty:
                values = ours.sample()
                named = {symbol.name: value for symbol, value in values.items()}
                outcome.assertions[result.formula] = replace(
                    result, time=at_parameters(result.time, values), parameters=named
                )


def _of_a_stub(verdict: RunVerdict, stub: int) -> RunVerdict:
    fault = verdict.fault
    note = " (the tree states this phase for that value, though no path goes on with it)"
    return replace(
        verdict,
        fault=fault and replace(fault, message=fault.message + note * bool(fault.parameters)),
        stub=stub,
    )


def _gave_up(outcome: _Outcome) -> str:
    if not (fault := outcome.fault) or not outcome.choice:
        return outcome.doubt
    failure = f"clause {fault.clause} fails {'just after' if fault.just_after else 'at'} t = {fault.time}"
    return f"by default {failure}, and no other completion was found or ruled out: {outcome.choice}"


def _assertion_failures(step: CheckedStep) -> list[tuple[Region, Assertion]]:
    return [found for formula in step.program.assertions for found in assertions.failures(formula, step)]


def _within(run: Trajectory, region: Region) -> Region:
    return region if region is run.given or not run.given.parameters else run.given.intersection(region)
