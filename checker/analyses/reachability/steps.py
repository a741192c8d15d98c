"""Steps: a joint and the piece after it. The simulator proposes each, and the checker confirms it.

A step has a time of its own: the earliest one that has the same future (see `clock`).
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from math import inf
from typing import Any, Generic, NamedTuple, TypeVar

from checker.analyses.coverage.free_values import is_a_twin, loose, selections, with_values
from checker.analyses.coverage.gaps import Watch
from checker.analyses.reachability.clock import Clock
from checker.analyses.reachability.inclusion import States, projected
from semantics import operational
from semantics.declarative.check.instant import Rules
from semantics.declarative.check.step import CheckedStep, Past, check_step
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.store import Promised
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.values import Value
from semantics.operational.state import Memory
from semantics.reals import Real, Region, Split, Symbol, T, limit
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Formula

Label = TypeVar("Label")
_CLOCK = "the time"
_MAX_SPELLED_ATOMS = 8


@dataclass(frozen=True, eq=False)
class SymbolicState:
    """All that the future depends on, just before a joint, for each point of a region."""

    simulated: operational.Configuration
    promised: Promised
    timed: bool
    widened: bool = False
    kept: tuple[Symbol, ...] = ()
    """Within a widening, the initial values' parameters. Folds keep their values, so runs do."""

    @property
    def region(self) -> Region:
        return self.simulated.region

    @property
    def time(self) -> Real:
        return self.simulated.time

    @cached_property
    def past(self) -> Past:
        """Constants with these left limits: the checker asks no more of the past."""
        left = {c: x for c, x in self.simulated.left.items() if x}
        return Past(self.promised, left, self.time, self.simulated.phase == 1)

    @cached_property
    def _forgotten(self) -> frozenset[str]:
        """The copies of local variables that no formula will mention again."""
        if not (copies := self.promised.copies):
            return copies
        used = {c.name for own in self.promised.formulas for f in own for c in f.mentioned | f.limited}
        hidden = any(
            isinstance(n, ast.Deferred) for own in self.promised.formulas for f in own for n in f.walk()
        )
        return frozenset() if hidden else copies - used - {name for _, name in self.promised.live}

    @cached_property
    def values(self) -> States:
        left = sorted(self.simulated.left.items())
        values: dict[Hashable, Value] = {f"{c}-": x for c, x in left if c.name not in self._forgotten}
        return States(self.region, {**values, _CLOCK: self.time} if self.timed else values)

    @cached_property
    def _rules(self) -> Hashable:
        promised = self.promised
        return (
            self.simulated.phase == 1,
            tuple(map(frozenset, promised.formulas)),
            promised.copies - self._forgotten,
            promised.live,
        )

    def has_rules_of(self, other: SymbolicState) -> bool:
        """The same `[]` consequents have fired. With the same values, the same modules are then adopted."""
        return self._rules == other._rules

    def widened_to(self, wider: States, kept: tuple[Symbol, ...]) -> SymbolicState:
        left = {c: wider.values.get(f"{c}-", Real.of(0)) for c in self.simulated.left}
        time = wider.values.get(_CLOCK) or self.time
        simulated = replace(self.simulated, region=wider.region, time=time, left=left)
        return replace(self, simulated=simulated, widened=True, kept=kept)


@dataclass(eq=False)
class Transition(Generic[Label]):
    """For the parameter values in `region`. It has an `obstacle`, a `target`, or a piece with no end."""

    source: SymbolicState
    parent: Transition[Label] | None = field(repr=False)
    region: Region
    checked: CheckedStep | None = None
    label: Label | None = None
    target: SymbolicState | None = None
    obstacle: str = ""
    stuck: bool = False
    successors: list[Transition[Label]] | None = field(default=None, repr=False)
    """Its children in the tree, or the steps that it is folded onto. None while there are neither."""
    siblings: Sequence[Transition[Label]] = field(default=(), repr=False)
    """All the steps from its source."""
    twins: Sequence[CheckedStep] = field(default=(), repr=False)
    """It stands for these too, which take the other limit as a value at the joint."""

    def path(self) -> list[Transition[Label]]:
        steps = [self]
        while (parent := steps[-1].parent) is not None:
            steps.append(parent)
        return steps[::-1]

    def initial_part(self, region: Region) -> Region:
        """The initial values that go with some values of the parameters that were chosen later."""
        return projected(region, self.path()[0].region.parameters)

    def within(self, region: Region) -> Transition[Label]:
        """For a part of its region."""
        target = self.target and replace(self.target, simulated=replace(self.target.simulated, region=region))
        return replace(self, region=region, target=target)

    @cached_property
    def start(self) -> States:
        return States(self.region, self.source.values.values)

    @cached_property
    def duration(self) -> Real | None:
        end = self.checked and self.checked.piece and self.checked.piece.end
        return end - self.source.time if end else None

    @property
    def elapsed(self) -> Real:
        """From the start of its path to its joint."""
        return sum(filter(None, (step.duration for step in self.path()[:-1])), Real.of(0))

    @cached_property
    def kind(self) -> Hashable:
        """What tells the steps of a cycle apart."""
        situations = [phase.situation for phase in self.checked.phases] if self.checked else []
        truths = []
        for situation in situations[:1]:
            for comparison in {n for store in situation.stores for f in store for n in _guard_parts(f)}:
                try:
                    truths.append((comparison, situation.state.is_true(comparison)))
                except (Split, Undecided):
                    continue
        return frozenset(truths), tuple(situation.adopted for situation in situations)

    def when(self, time: Real | None = None) -> str:
        """Its joint, or another of its own times, as a user's time. Nested roots can take pages."""
        t = self.region.simplify(self.elapsed + (time - self.source.time if time else 0))
        if len(t.atoms) <= _MAX_SPELLED_ATOMS:
            return f"t = {t}"
        number = 0.0 if t.symbols else t.approximate()
        return f"about t = {number:.6g}" if 0 < number < inf else f"step {len(self.path())}"

    def trouble(self) -> str:
        when = self.when()
        return (
            f"a run gets stuck at {when}: {self.obstacle}" if self.stuck else f"from {when}: {self.obstacle}"
        )


def _guard_parts(formula: Formula) -> list[Comparison]:
    nodes = formula.guard.walk() if isinstance(formula, ast.Implies) else ()
    return [node for node in nodes if isinstance(node, Comparison)]


class Widening(NamedTuple):
    """Left limits, and perhaps the time, that were given ranges: the last parameters of the region."""

    states: States


def widenings_in(steps: Iterable[Transition[Any]]) -> tuple[Widening, ...]:
    return tuple(dict.fromkeys(Widening(step.source.values) for step in steps if step.source.widened))


class Stepper(Generic[Label]):
    """`observe` labels a step, and may split its region. Endless pieces are cut by what is `watched`.

    `reads` says which values at a joint a label depends on. If such a value may be either limit, and the
    stepper `branches`, then there is a step for each label.
    """

    def __init__(
        self,
        program: Program,
        observe: Callable[[CheckedStep, Region], Label],
        reads: Watch,
        watched: Sequence[Comparison] = (),
        branches: bool = True,
    ) -> None:
        self.reads, self.branches = reads, branches
        # An ASSERT is no module: it ends no run.
        self.program, self.observe, self.watched = replace(program, assertions=()), observe, watched
        self._simulator = operational.Simulator(self.program)
        self._rules = Rules.of(self.program, Reading.DYNAMIC)
        self._clock = Clock(program, watched)
        self.start = SymbolicState(
            operational.Configuration(), Promised.at_start(program), self._clock.matters
        )

    def steps(self, state: SymbolicState, parent: Transition[Label] | None) -> list[Transition[Label]]:
        """Their regions cover the state's."""
        proposals = self._simulator.step(state.simulated)
        if self.watched and any(proposal.piece and not proposal.piece.end for proposal in proposals):
            proposals = self._simulator.step(state.simulated, self.watched)
        steps: list[Transition[Label]] = []
        for proposal in proposals:
            blank = Transition(state, parent, proposal.region, siblings=steps)
            try:
                steps += list(self._confirmed(blank, proposal))
            except Undecided as error:
                steps.append(replace(blank, obstacle=error.reason))
        if not (rest := _left_out(state.region, proposals)).is_empty:
            steps.append(
                Transition(
                    state, parent, rest, obstacle="it is not known that the simulator left no case out"
                )
            )
        return steps

    def _confirmed(
        self, blank: Transition[Label], proposal: operational.ProposedStep
    ) -> Iterator[Transition[Label]]:
        state, stop = blank.source, proposal.stop
        if proposal.joint is None or proposal.piece is None or (proposal.piece.end and not proposal.next):
            assert stop is not None
            yield replace(blank, obstacle=stop.reason, stuck=stop.ending is operational.Ending.STUCK)
            return
        check = partial(check_step, self._rules, state.past, proposal.joint, proposal.piece)
        for region, checked in proposal.region.cases(check):
            if checked.fault or checked.doubt:
                reason = checked.fault.message if checked.fault else checked.doubt
                yield replace(
                    blank, region=region, obstacle=f"the simulator's step is not confirmed: {reason}"
                )
                continue
            for _, steps in region.each_case(partial(self._labelled, blank, proposal, checked)):
                yield from steps

    def _labelled(
        self,
        blank: Transition[Label],
        proposal: operational.ProposedStep,
        checked: CheckedStep,
        case: Region,
    ) -> list[Transition[Label]]:
        label, target = self._outcome(blank.source, proposal, checked, case)
        known_step = KnownStep(checked.phases[0].situation, checked.functions).within(case)
        others = (
            with_values(checked, values, case)
            for values in selections(loose(known_step, self.reads(known_step)))
        )
        groups = {label: [checked]}
        for twin in filter(partial(is_a_twin, checked), others):
            groups.setdefault(self.observe(twin, case) if self.branches else label, []).append(twin)
        return [
            replace(blank, region=case, checked=first, twins=twins, label=own, target=target)
            for own, (first, *twins) in groups.items()
        ]

    def _outcome(
        self,
        source: SymbolicState,
        proposal: operational.ProposedStep,
        checked: CheckedStep,
        case: Region,
    ) -> tuple[Label, SymbolicState | None]:
        """The next state is that of the piece as it was checked, and not the simulator's word for it."""
        label = self.observe(checked, case)
        if proposal.next is None or checked.past.end is None:
            return label, None
        end = case.simplify(checked.past.end)
        left = {c: limit(case.simplify(f), T, end, -1, case) for c, f in checked.functions.items()}
        time = self._clock.earliest(end, case)
        reached = replace(proposal.next, region=case, time=time, left=left, memory=Memory())
        return label, SymbolicState(reached, checked.promised, source.timed, kept=source.kept)


def _left_out(region: Region, proposals: Sequence[operational.ProposedStep]) -> Region:
    if any(proposal.region is region for proposal in proposals):
        return Region((), region.parameters)
    with suppress(Undecided):
        for proposal in proposals:
            region = (
                region
                if region.is_empty
                else region.difference(projected(proposal.region, region.parameters))
            )
    return region
