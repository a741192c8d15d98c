"""One step of the simulation: from a state, through a point and an interval, to the next state."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from semantics.errors import InputError, Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece
from semantics.model.values import Value
from semantics.operational.configuration import Configuration, Ending, Memory, ProposedStep, Stop
from semantics.operational.epsilon import Truncation, near_zero
from semantics.operational.events import Goal, SignGoal, Watch, by_difficulty, every, goal
from semantics.operational.instant import Instant
from semantics.operational.interval_store import IntervalStore
from semantics.operational.joints import PhasePair
from semantics.operational.pair_search import Launcher
from semantics.operational.point_store import Point
from semantics.operational.readoption import outlook
from semantics.operational.store import NO_REASON, Modules, Open, Store, names_in
from semantics.reals import ANY_SIGN, Real, Region, T, TooLarge, limit, union
from semantics.reals.budget import at_most
from semantics.reals.numbers.algebraic import plainest
from semantics.reals.numbers.printing import spelled_size
from semantics.syntax.ast import Component, Formula
from semantics.syntax.printer import show

Result = TypeVar("Result")
_MAX_PRODUCTS = 1_500_000
_MORE_PER_MODULE = 2_000
_MAX_SPELLED_TIME = 20_000
"""Values repeat the time, and must stay within the size that a candidate file may have."""


class Simulator:
    """`epsilon` is the order of epsilon mode; 0 and None drop nothing."""

    def __init__(self, program: Program, epsilon: int | None = None) -> None:
        self.program, self._modules = program, Modules(program)
        self._truncation = Truncation(epsilon) if epsilon else None

    def step(
        self,
        state: Configuration,
        watch: Sequence[Formula] = (),
        horizon: Real | None = None,
        piece: bool = True,
    ) -> list[ProposedStep]:
        """Every way on from a state; `State()` is the one at time 0.

        Steps whose regions overlap are nondeterministic branches. A piece also ends where a guard in
        `watch` changes its truth value, and at `horizon`. With `piece` false a step stops at its joint.
        Never raises `Split` or `Undecided`: such a step has a `stop`.
        """
        negligible = self._truncation.negligible if self._truncation and state.approximate else None
        state = replace(state, region=near_zero(state.region)) if negligible else state
        launcher = Launcher(self._modules, state, negligible)
        try:
            region = launcher.initial_region()
        except Undecided as error:
            return [ProposedStep(state.region, stop=Stop(Ending.UNDECIDED, error.reason, state.time))]
        launches: list[PhasePair] = []
        for case, found in self._cases(region, launcher.launches):
            if isinstance(found, Undecided):
                found = [PhasePair(case, stop=Stop(Ending.UNDECIDED, found.reason, state.time))]
            launches += found
        # The branches that need no new parameter are the ones that a modeller expects, so they come first.
        launches.sort(key=lambda launch: len(launch.region.parameters))
        steps: list[ProposedStep] = []
        for case, launch in _merged([(launch.region, launch) for launch in launches], _outcome):
            steps += self._steps(state, replace(launch, region=case), watch, horizon, piece)
        return steps

    def _steps(
        self,
        state: Configuration,
        launch: PhasePair,
        watch: Sequence[Formula],
        horizon: Real | None,
        piece: bool,
    ) -> Iterator[ProposedStep]:
        if launch.values is None:
            yield ProposedStep(launch.region, stop=launch.stop, approximate=state.approximate)
            return
        values = {c: x and plainest(x) for c, x in launch.values.items()}
        if self._truncation and state.approximate:
            values = self._truncation.of_values(values)
        base = ProposedStep(
            launch.region,
            Joint(state.time, values),
            None,
            launch.adopted,
            constrained=launch.constrained,
            approximate=state.approximate,
        )
        verdicts = self._cases(launch.region, lambda case: self._asserted_at_point(state, launch, case))
        for case, verdict in _merged(verdicts, _plain):
            if isinstance(verdict, Undecided):
                verdict = Stop(Ending.UNDECIDED, verdict.reason, state.time)
            if not piece and not verdict:
                verdict = Stop(Ending.PHASE_LIMIT)
            if verdict or launch.stop:
                yield replace(base, region=case, stop=verdict or launch.stop)
            else:
                yield from self._pieces(state, launch, replace(base, region=case), watch, horizon)

    def _instant(self, state: Configuration, region: Region) -> Instant:
        negligible = self._truncation.negligible if self._truncation and state.approximate else None
        return Instant(self.program, region, state.time, state.left, negligible)

    def _asserted_at_point(self, state: Configuration, launch: PhasePair, region: Region) -> Stop | None:
        if not self.program.assertions:
            return None
        point = Point(self._instant(state, region), Store())
        for component, value in (launch.values or {}).items():
            point.assign(component, value, NO_REASON)
        for assertion in self.program.assertions:
            try:
                if not point.truth(assertion):
                    return Stop(Ending.ASSERTION_FAILED, f"ASSERT({show(assertion)}) fails", state.time)
            except Open:
                # Only a run that stops here anyway has a joint with values left out.
                continue
        return None

    def _pieces(
        self,
        state: Configuration,
        launch: PhasePair,
        base: ProposedStep,
        watch: Sequence[Formula],
        horizon: Real | None,
    ) -> Iterator[ProposedStep]:
        assert launch.interval is not None
        adopted, flow = launch.interval
        functions = launch.functions
        idle = flow.idle.difference(*map(names_in, self.program.assertions))
        base = replace(
            base,
            adopted_on_piece=adopted,
            undetermined=frozenset(flow.chosen),
            idle=frozenset(idle if adopted == self.program.hierarchy.everything else ()),
            leaps=launch.leaps,
        )
        memories: list[Memory] = []

        def end_of(region: Region) -> tuple[Real | None, Stop | None]:
            own = flow.within(self._instant(state, region))
            goals = self._goals(own, launch, functions.values(), watch)
            events = Watch(region, state.time, state.memory.changes)
            memories.append(
                Memory(functions, own.differences if region is base.region else {}, events.changes)
            )
            end = events.earliest(goals, horizon)
            if end and spelled_size(end) > _MAX_SPELLED_TIME:
                raise Undecided("the exact time of the next event has grown too long to write")
            for assertion in self.program.assertions:
                if not own.truth(assertion):
                    return end, Stop(
                        Ending.ASSERTION_FAILED, f"ASSERT({show(assertion)}) fails", state.time, True
                    )
            return end, Stop(Ending.TIME_LIMIT) if end is horizon else None

        for region, found in _merged(self._cases(base.region, end_of), _plain):
            if isinstance(found, Undecided):
                yield replace(
                    base, region=region, stop=Stop(Ending.UNDECIDED, found.reason, state.time, True)
                )
                continue
            end, stop = found
            own = {c: region.simplify(f) for c, f in functions.items()} if region.parameters else functions
            end = end and region.simplify(end)
            shown, approximate = own, state.approximate
            if self._truncation:
                shown = {c: self._truncation.of(f) for c, f in own.items()}
                exact, end = end, end and self._truncation.of(end)
                approximate = approximate or end != exact or shown != own
            step = replace(
                base, region=region, piece=Piece(end, shown, given=region), stop=stop, approximate=approximate
            )
            if stop or end is None:
                yield step
                continue
            following = Configuration(
                region,
                end,
                {},
                launch.fired,
                flow.store.scopes,
                state.phase + 2,
                base.undetermined,
                approximate,
                replace(memories[-1], functions=own),
            )
            yield from self._arrivals(step, following)

    def _arrivals(self, step: ProposedStep, following: Configuration) -> Iterator[ProposedStep]:
        functions = following.memory.functions

        def limits(region: Region) -> dict[Component, Value]:
            end = region.simplify(following.time)
            return {c: limit(region.simplify(f), T, end, -1, region) for c, f in functions.items()}

        for region, left in self._cases(step.region, limits):
            if isinstance(left, Undecided):
                yield replace(step, region=region, stop=Stop(Ending.UNDECIDED, left.reason, following.time))
                continue
            state = replace(following, region=region, time=region.simplify(following.time), left=left)
            if self._truncation:
                cut = self._truncation.of_values(left)
                approximate = following.approximate or cut != left
                state = replace(
                    state, left=cut, approximate=approximate, memory=Memory() if approximate else state.memory
                )
            yield replace(step, region=region, next=state, approximate=state.approximate)

    def _goals(
        self, flow: IntervalStore, launch: PhasePair, functions: Iterable[Real], watch: Sequence[Formula]
    ) -> list[Goal]:
        assert launch.interval is not None
        asks, chances = outlook(self._modules, launch.interval._replace(flow=flow), launch.fired)
        bounds = [tell.comparison for tell in flow.store.tells if tell.comparison.operator != "="]
        guards = [ask.guard for ask in (*flow.store.asks, *asks)]
        watched = dict.fromkeys([*guards, *bounds, *self.program.assertions, *watch])
        goals = [goal(guard, not flow.truth(guard), flow) for guard in watched]
        holds = flow.instant.holds_after
        goals += [
            every(SignGoal(*c) for c in chance) for chance in chances if not all(holds(*c) for c in chance)
        ]
        domain = [*flow.domain, *(condition for f in functions for condition in f.analytic_where())]
        edges: list[Goal] = [
            SignGoal(x, ANY_SIGN - signs if holds(x, signs) else signs)
            for x, signs in dict.fromkeys(domain)
            if T in x.symbols
        ]
        return edges + by_difficulty(goals)

    def _cases(
        self, region: Region, compute: Callable[[Region], Result]
    ) -> list[tuple[Region, Result | Undecided]]:
        """One case that is undecided does not spoil the others."""

        def guarded(case: Region) -> Result | Undecided:
            try:
                return compute(case)
            except Undecided as error:
                return error
            except InputError as error:
                # The limit on digits is one on the input. A value that outgrows it is not the user's fault.
                if not isinstance(error.__context__, TooLarge):
                    raise
                return error.__context__

        try:
            with at_most(_MAX_PRODUCTS + _MORE_PER_MODULE * len(self.program.modules)):
                return region.cases(guarded)
        except Undecided as error:
            return [(region, error)]


def _plain(result: Hashable) -> Hashable:
    return result.reason if isinstance(result, Undecided) else result


def _outcome(launch: PhasePair) -> Hashable:
    interval = launch.interval
    onward = interval and (
        interval.adopted,
        tuple(launch.functions.items()),
        tuple(interval.flow.store.scopes.items()),
        frozenset((t.module, t.comparison) for t in interval.flow.store.tells),
        frozenset((a.module, a.guard) for a in interval.flow.store.asks),
    )
    return launch.values and tuple(launch.values.items()), launch.adopted, launch.fired, launch.stop, onward


def _merged(
    cases: list[tuple[Region, Result]], key: Callable[[Result], Hashable]
) -> list[tuple[Region, Result]]:
    """Cases with the same outcome are one."""
    if len(cases) == 1:
        return cases
    groups: dict[Hashable, list[tuple[Region, Result]]] = {}
    for region, result in cases:
        groups.setdefault((region.parameters, key(result)), []).append((region, result))
    return [(union(dict.fromkeys(region for region, _ in group)), group[0][1]) for group in groups.values()]
