"""Is a candidate a solution? Its steps are checked in order, for every value of its parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from semantics.declarative import assertions
from semantics.declarative.clauses import whole_store
from semantics.declarative.clusters import clusters
from semantics.declarative.omissions import other_joints, other_pieces, values_outlast_joints
from semantics.declarative.steps import Past, Phase, Rules, Step
from semantics.declarative.store import Carried
from semantics.declarative.verdict import Assertion, Clause, Fault, Reading, RunVerdict
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Claims, Joint, Piece, Trajectory
from semantics.model.values import at_parameters
from semantics.reals import Real, Region, Symbol, Undefined, union

_MAX_COMPLETED_RUNS = 40
_MAX_SAMPLES = 9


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
    rules = Rules.of(program, reading)
    run = _Checker(rules).completed(run)[0]
    return [found for _, found in run.given.cases(partial(_explained, rules, run)) if found.pieces]


class _Case(NamedTuple):
    """What is kept of a step."""

    region: Region
    past: Past
    fault: Fault | None
    doubt: str
    assertions: list[tuple[Region, Assertion]]


@dataclass
class _Outcome:
    fault: Fault | None = None
    region: Region = field(default_factory=Region)
    """The parameter values that have the fault."""
    step: int = 0
    doubt: str = ""
    complete: bool = True
    assertions: dict[object, Assertion] = field(default_factory=dict)


class _Checker:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.start = Past(Carried.at_start(rules.program))
        self.known: dict[tuple[Past, Joint, Piece | None, Region, bool], list[_Case]] = {}

    def verdict(self, run: Trajectory) -> RunVerdict:
        if not run.pieces or run.given.is_empty:
            return RunVerdict(
                "not-solution", Fault(Clause.TRAJECTORY, Real.of(0), False, "the span is empty")
            )
        run, outcome = self.completed(run)
        # What comes after a fault or an undecided step has not been looked at.
        unfailed = True if outcome.complete else None
        results = tuple(
            outcome.assertions.get(f) or Assertion(f, unfailed) for f in self.rules.program.assertions
        )
        if run.given.parameters and (outcome.fault or outcome.doubt):
            # A rejection names a value. One that fails is a proof, even if the whole range is undecided.
            first = [outcome.region.sample()] if outcome.fault else []
            for values in chain(first, islice(run.given.samples(), _MAX_SAMPLES)):
                if fault := self._fault_at(run, values):
                    return RunVerdict("not-solution", fault, assertions=results)
            doubt = (
                outcome.doubt
                or "the candidate fails for some parameter values, but for none that was tried alone"
            )
            return RunVerdict("undecided", reason=doubt, assertions=results)
        if outcome.fault:
            return RunVerdict("not-solution", self._first_fault(run, outcome), assertions=results)
        return RunVerdict(
            "undecided" if outcome.doubt else "solution", reason=outcome.doubt, assertions=results
        )

    def _fault_at(self, run: Trajectory, values: Mapping[Symbol, Real]) -> Fault | None:
        try:
            fault = self.verdict(run.at(values)).fault
        except Undefined:
            return None
        return fault and replace(fault, parameters={symbol.name: value for symbol, value in values.items()})

    def _first_fault(self, run: Trajectory, outcome: _Outcome) -> Fault | None:
        """A candidate that is no trajectory is reported as such, even if a clause fails earlier."""
        assert outcome.fault is not None
        if outcome.fault.clause is not Clause.TRAJECTORY and (broken := self._walk(run, True).fault):
            return broken
        note = f" (an earlier fault is not ruled out: {outcome.doubt})" if outcome.doubt else ""
        return replace(outcome.fault, message=outcome.fault.message + note)

    def completed(self, run: Trajectory) -> tuple[Trajectory, _Outcome]:
        """The default completion, unless that fails and another does not."""
        default = self._walk(run)
        pending = [(run, default)]
        for _ in range(_MAX_COMPLETED_RUNS):
            if not pending or not default.fault:
                return run, default
            tried, outcome = pending.pop()
            try:
                for other in self._other_completions(tried, outcome):
                    attempt = self._walk(other)
                    if not attempt.fault:
                        return other, attempt
                    pending += [(other, attempt)] if attempt.step > outcome.step else []
            except Undecided as error:
                doubt = f"the default completion fails, and others are undecided: {error.reason}"
                return run, _Outcome(doubt=doubt, complete=False)
        return run, _Outcome(doubt="there are too many ways to complete what is left out", complete=False)

    def _other_completions(self, run: Trajectory, outcome: _Outcome) -> Iterator[Trajectory]:
        """With other functions on the last two pieces up to the fault, or other values at any joint."""
        program, formula = self.rules.program, outcome.fault and outcome.fault.formula
        names = set(program.orders)
        if formula and (named := {c.name for c in formula.mentioned | formula.limited}):
            names = {n for c in clusters(program) if any(map(c.has, named)) for n in names if c.has(n)}
        on_pieces = program.local_orders or any(names - {c.name for c in p.functions} for p in run.pieces)
        at_joints = values_outlast_joints(program)
        if not (on_pieces or at_joints):
            return
        steps = outcome.region.cases(lambda region: list(_steps(self.rules, run, region)))[0][1]
        backwards = list(enumerate(steps))[::-1]
        for index, step in backwards[:2] if on_pieces else ():
            for _, pieces in step.region.cases(partial(_other_pieces, step)):
                for piece in pieces:
                    yield replace(run, pieces=(*run.pieces[:index], piece, *run.pieces[index + 1 :]))
        for index, step in backwards if at_joints else ():
            for _, joints in step.region.cases(partial(_other_joints, step)):
                for joint in joints:
                    yield replace(run, joints=(*run.joints[:index], joint, *run.joints[index + 1 :]))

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
                    continue
                groups: dict[Past, list[Region]] = {}
                for case in cases:
                    self._note_assertions(outcome, run, case)
                    if case.fault or case.doubt:
                        if (ours := _within(run, case.region)).is_empty:
                            continue
                        outcome.doubt = outcome.doubt or case.doubt
                        if case.fault:
                            return replace(outcome, fault=case.fault, region=ours, step=index, complete=False)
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
            rules = replace(self.rules, only_trajectory=only_trajectory)
            self.known[key] = [
                _Case(case, step.past, step.fault, step.doubt, _assertion_failures(step))
                for case, step in region.cases(partial(Step, rules, past, joint, piece))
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


def _other_pieces(step: Step, region: Region) -> list[Piece]:
    return list(other_pieces(step, region))


def _other_joints(step: Step, region: Region) -> list[Joint]:
    if region is not step.region:
        step = Step(step.rules, step.before, step.joint, step.piece, region)
    return list(other_joints(step))


def _assertion_failures(step: Step) -> list[tuple[Region, Assertion]]:
    return [found for formula in step.program.assertions for found in assertions.failures(formula, step)]


def _within(run: Trajectory, region: Region) -> Region:
    return region if region is run.given or not run.given.parameters else run.given.intersection(region)


def _explained(rules: Rules, run: Trajectory, region: Region) -> Trajectory:
    joints: list[Joint] = []
    pieces: list[Piece] = []
    for step in _steps(rules, run, region):
        first = len(pieces)
        for phase in step.phases:
            claims, moment = _claims(rules, phase), phase.situation.moment
            if phase.stretch is None:
                stated = (
                    step.joint.values
                    if step.piece is None
                    else {c: x.value for c, x in moment.locals.items()}
                )
                joints.append(Joint(moment.time, stated, claims if step.piece else Claims()))
                continue
            if len(pieces) > first and pieces[-1].claims == joints[-1].claims == claims:
                del pieces[-1], joints[-1]
            pieces.append(Piece(phase.stretch.end, step.functions, claims))
    return Trajectory(tuple(joints), tuple(pieces), region)


def _steps(rules: Rules, run: Trajectory, region: Region) -> Iterator[Step]:
    past = Past(Carried.at_start(rules.program))
    for joint, piece in zip_longest(run.joints, run.pieces):
        step = Step(rules, past, joint, piece, region)
        yield step
        if step.fault:
            return
        past = step.past


def _claims(rules: Rules, phase: Phase) -> Claims:
    written = range(rules.written)
    stores = {m: tuple(store) for m in written if (store := whole_store(phase.situation, m))}
    return Claims(phase.situation.adopted.intersection(written), stores=stores)
