"""One step: from a configuration, through a point phase and an interval phase, to the next configuration."""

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
from semantics.operational.events import EventSearch, Goal, SignGoal, by_difficulty, every, goal
from semantics.operational.instant import Instant
from semantics.operational.interval_store import IntervalStore
from semantics.operational.joints import PhasePair
from semantics.operational.pair_search import PairSearch
from semantics.operational.point_store import PointStore
from semantics.operational.readoption import watchlist
from semantics.operational.store import NO_REASON, Modules, Open, Store, names_in
from semantics.operational.vetting import Vetting
from semantics.reals import ANY_SIGN, Real, Region, T, TooLarge, limit, union
from semantics.reals.budget import at_most
from semantics.reals.numbers.algebraic import plainest
from semantics.reals.numbers.printing import spelled_size
from semantics.syntax.ast import Component, Formula
from semantics.syntax.printer import show

Result = TypeVar("Result")
_MAX_PRODUCTS = 1_500_000
"""The budget for each stage of a step, over all cases of the parameters. Beyond it the run ends `undecided`.
It trades the wait for values that explode against large models: on HyLaGI's 31 recorded examples, the
costliest stage takes about 41,000.
"""
_MORE_PER_MODULE = 2_000
"""Added to that budget for each module, so that size alone does not exhaust it: the price of ten attempts at
a candidate set.
"""
_MAX_SPELLED_TIME = 20_000
"""The terms and factors in the exact time of an event. Beyond it the run ends `undecided`. Values repeat the
time, and must stay within the size that an expression in a candidate file may have.
"""


class Simulator:
    """Proposes the steps of a program. `epsilon` is the order of epsilon mode; 0 and None drop nothing."""

    def __init__(self, program: Program, epsilon: int | None = None) -> None:
        self.program, self._modules, self._vetting = program, Modules(program), Vetting(program)
        self._truncation = Truncation(epsilon) if epsilon else None

    def step(
        self,
        config: Configuration,
        watch: Sequence[Formula] = (),
        horizon: Real | None = None,
        piece: bool = True,
    ) -> list[ProposedStep]:
        """The steps that the simulator finds from a configuration; `Configuration()` is the one at time 0.

        Steps whose regions overlap are nondeterministic branches. A piece also ends where a guard in `watch`
        changes its truth value, and at `horizon`. With `piece` false a step stops at its joint. Never raises
        `Split` or `Undecided`: such a step has a `stop`.
        """
        negligible = self._negligible(config)
        config = replace(config, region=near_zero(config.region)) if negligible else config
        search = PairSearch(self._modules, self._vetting, config, negligible)
        try:
            region = search.proposals.initial_region()
        except Undecided as error:
            return [ProposedStep(config.region, stop=Stop(Ending.UNDECIDED, error.reason, config.time))]
        pairs: list[PhasePair] = []
        for case, found in self._cases(region, search.pairs):
            if isinstance(found, Undecided):
                found = [PhasePair(case, stop=Stop(Ending.UNDECIDED, found.reason, config.time))]
            pairs += found
        # The branches that need no new parameter are the ones that a modeller expects, so they come first.
        pairs.sort(key=lambda pair: len(pair.region.parameters))
        steps: list[ProposedStep] = []
        for case, pair in _merged([(pair.region, pair) for pair in pairs], _outcome):
            steps += self._steps(config, replace(pair, region=case), watch, horizon, piece)
        return steps

    def _steps(
        self,
        config: Configuration,
        pair: PhasePair,
        watch: Sequence[Formula],
        horizon: Real | None,
        piece: bool,
    ) -> Iterator[ProposedStep]:
        """The steps that start with one phase pair. They stop at the joint where an assertion fails there."""
        if pair.values is None:
            yield ProposedStep(pair.region, stop=pair.stop, approximate=config.approximate)
            return
        values = {c: x and plainest(x) for c, x in pair.values.items()}
        if self._truncation and config.approximate:
            values = self._truncation.of_values(values)
        base = ProposedStep(
            pair.region,
            Joint(config.time, values),
            None,
            pair.adopted,
            constrained=pair.constrained,
            approximate=config.approximate,
        )
        stops = self._cases(pair.region, lambda case: self._asserted_at_point(config, pair, case))
        for case, stop in _merged(stops, _comparable):
            if isinstance(stop, Undecided):
                stop = Stop(Ending.UNDECIDED, stop.reason, config.time)
            if not piece and not stop:
                stop = Stop(Ending.PHASE_LIMIT)
            if stop or pair.stop:
                yield replace(base, region=case, stop=stop or pair.stop)
            else:
                yield from self._pieces(config, pair, replace(base, region=case), watch, horizon)

    def _negligible(self, config: Configuration) -> Callable[[Real], bool] | None:
        return self._truncation.negligible if self._truncation and config.approximate else None

    def _instant(self, config: Configuration, region: Region) -> Instant:
        return Instant(self.program, region, config.time, config.left, self._negligible(config))

    def _asserted_at_point(self, config: Configuration, pair: PhasePair, region: Region) -> Stop | None:
        if not self.program.assertions:
            return None
        point = PointStore(self._instant(config, region), Store())
        for component, value in (pair.values or {}).items():
            point.assign(component, value, NO_REASON)
        for assertion in self.program.assertions:
            try:
                if not point.truth(assertion):
                    return Stop(Ending.ASSERTION_FAILED, f"ASSERT({show(assertion)}) fails", config.time)
            except Open:
                # Only a run that stops here anyway has a joint with values left out.
                continue
        return None

    def _pieces(
        self,
        config: Configuration,
        pair: PhasePair,
        base: ProposedStep,
        watch: Sequence[Formula],
        horizon: Real | None,
    ) -> Iterator[ProposedStep]:
        """`base`, which has its joint, with a piece up to the next event: one step for each case."""
        assert pair.interval is not None
        adopted, store = pair.interval
        functions = pair.functions
        idle = store.idle.difference(*map(names_in, self.program.assertions))
        base = replace(
            base,
            adopted_on_piece=adopted,
            undetermined=pair.picked | store.chosen,
            idle=frozenset(idle if adopted == self.program.hierarchy.everything else ()),
            leaps=pair.leaps,
        )
        memories: list[Memory] = []

        def end_of(region: Region) -> tuple[Real | None, Stop | None]:
            own = store.within(self._instant(config, region))
            goals = self._goals(own, pair, functions.values(), watch)
            events = EventSearch(region, config.time, config.memory.changes)
            memories.append(
                Memory(functions, own.differences if region is base.region else {}, events.changes)
            )
            end = events.earliest(goals, horizon)
            if not self._negligible(config):
                end = self._vetting.unbeaten_until(config, pair, end, region, goals)
            if end and spelled_size(end) > _MAX_SPELLED_TIME:
                raise Undecided("the exact time of the next event has grown too long to write")
            for assertion in self.program.assertions:
                if not own.truth(assertion):
                    return end, Stop(
                        Ending.ASSERTION_FAILED, f"ASSERT({show(assertion)}) fails", config.time, True
                    )
            return end, Stop(Ending.TIME_LIMIT) if end is horizon else None

        for region, found in _merged(self._cases(base.region, end_of), _comparable):
            if isinstance(found, Undecided):
                yield replace(
                    base, region=region, stop=Stop(Ending.UNDECIDED, found.reason, config.time, True)
                )
                continue
            end, stop = found
            own = {c: region.simplify(f) for c, f in functions.items()} if region.parameters else functions
            end = end and region.simplify(end)
            shown, approximate = own, config.approximate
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
                pair.fired,
                store.constraints.scopes,
                config.phase + 2,
                config.undetermined | store.chosen,
                approximate,
                replace(memories[-1], functions=own),
            )
            yield from self._arrivals(step, following)

    def _arrivals(self, step: ProposedStep, following: Configuration) -> Iterator[ProposedStep]:
        """`step` with its next configuration: `following`, given the left limits at the end of the piece."""
        functions = following.memory.functions

        def limits(region: Region) -> dict[Component, Value]:
            end = region.simplify(following.time)
            return {c: limit(region.simplify(f), T, end, -1, region) for c, f in functions.items()}

        for region, left in self._cases(step.region, limits):
            if isinstance(left, Undecided):
                yield replace(step, region=region, stop=Stop(Ending.UNDECIDED, left.reason, following.time))
                continue
            config = replace(following, region=region, time=region.simplify(following.time), left=left)
            if self._truncation:
                cut = self._truncation.of_values(left)
                approximate = following.approximate or cut != left
                config = replace(
                    config,
                    left=cut,
                    approximate=approximate,
                    memory=Memory() if approximate else config.memory,
                )
            yield replace(step, region=region, next=config, approximate=config.approximate)

    def _goals(
        self, store: IntervalStore, pair: PhasePair, functions: Iterable[Real], watch: Sequence[Formula]
    ) -> list[Goal]:
        """The conditions that end the interval: a closed form leaves its domain, a guard, an inequality or an
        assertion changes its truth value, or a dropped module may be adoptable.
        """
        assert pair.interval is not None
        asks, adoptions = watchlist(self._modules, pair.interval._replace(store=store), pair.fired)
        # An equation that was solved holds as long as its closed form does.
        bounds = [tell.comparison for tell in store.constraints.tells]
        bounds = bounds if store.start.given else [each for each in bounds if each.operator != "="]
        guards = [ask.guard for ask in (*store.constraints.asks, *asks)]
        watched = dict.fromkeys([*guards, *bounds, *self.program.assertions, *watch])
        goals = [goal(guard, not store.truth(guard), store) for guard in watched]
        holds = store.instant.holds_after
        goals += [
            every(SignGoal(*c) for c in conditions)
            for conditions in adoptions
            if not all(holds(*c) for c in conditions)
        ]
        domain = [*store.domain, *(condition for f in functions for condition in f.analytic_where())]
        edges: list[Goal] = [
            SignGoal(x, ANY_SIGN - signs if holds(x, signs) else signs)
            for x, signs in dict.fromkeys(domain)
            if T in x.symbols
        ]
        return edges + by_difficulty(goals)

    def _cases(
        self, region: Region, compute: Callable[[Region], Result]
    ) -> list[tuple[Region, Result | Undecided]]:
        """The result of `compute` in each case of the region, within one budget. An `Undecided` is given as
        the result of its own case, so that it does not spoil the others.
        """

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


def _comparable(result: Hashable) -> Hashable:
    return result.reason if isinstance(result, Undecided) else result


def _outcome(pair: PhasePair) -> Hashable:
    """A key that two phase pairs share if they lead to the same steps, whatever their regions."""
    interval = pair.interval
    on_interval = interval and (
        interval.adopted,
        tuple(pair.functions.items()),
        tuple(interval.store.constraints.scopes.items()),
        frozenset((t.module, t.comparison) for t in interval.store.constraints.tells),
        frozenset((a.module, a.guard) for a in interval.store.constraints.asks),
    )
    return pair.values and tuple(pair.values.items()), pair.adopted, pair.fired, pair.stop, on_interval


def _merged(
    cases: list[tuple[Region, Result]], key: Callable[[Result], Hashable]
) -> list[tuple[Region, Result]]:
    """Unites the regions of those cases that have the same parameters and whose results have the same key."""
    if len(cases) == 1:
        return cases
    groups: dict[Hashable, list[tuple[Region, Result]]] = {}
    for region, result in cases:
        groups.setdefault((region.parameters, key(result)), []).append((region, result))
    return [(union(dict.fromkeys(region for region, _ in group)), group[0][1]) for group in groups.values()]
