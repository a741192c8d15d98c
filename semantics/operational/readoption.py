"""When a module that an interval has dropped could be adopted again."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from semantics.model.values import Evaluator
from semantics.operational.configuration import Fired
from semantics.operational.instant import Instant
from semantics.operational.interval_phase import Interval
from semantics.operational.interval_store import IntervalStore
from semantics.operational.piecewise import BranchEvaluator
from semantics.operational.point_store import PointStore
from semantics.operational.store import NO_REASON, Ask, Modules, Store, Tell, names_in
from semantics.operational.unknowns import unknown, unknowns_in
from semantics.reals import NONNEGATIVE, NONZERO, POSITIVE, TIME, Condition, Real, T
from semantics.reals.solvers.conjunctions import connected, linear_in


class Watchlist(NamedTuple):
    """What to watch on an interval for the sake of the dropped modules."""

    asks: list[Ask]
    """The asks of the dropped modules."""
    adoptions: list[list[Condition]]
    """For each minimal addition, conditions on time without which it cannot be adopted."""


def watchlist(modules: Modules, interval: Interval, fired: tuple[Fired, ...]) -> Watchlist:
    adopted, store = interval
    missing = modules.program.hierarchy.everything - adopted
    if not missing:
        return Watchlist([], [])
    dropped = modules.store(missing, fired, Store(store.why))
    for ask in dropped.asks:
        if not store.missing(ask.guard) and store.truth(ask.guard):
            dropped.fire(ask, NO_REASON)
    asks = [ask for ask in dropped.asks if not store.missing(ask.guard)]
    return Watchlist(asks, list(_adoption_conditions(interval, dropped)))


def is_adoptable(modules: Modules, interval: Interval, fired: tuple[Fired, ...]) -> bool:
    """Whether the necessary conditions for adopting some dropped module hold just after the start."""
    holds = interval.store.instant.holds_after
    return any(
        all(holds(*c) for c in conditions) for conditions in watchlist(modules, interval, fired).adoptions
    )


class _Inside(PointStore):
    """A point phase at an unknown time of an interval, which therefore ends where a term changes branch."""

    def __init__(self, instant: Instant, store: Store, around: IntervalStore) -> None:
        super().__init__(instant, store)
        self._around = around

    def _evaluator(self) -> Evaluator:
        return BranchEvaluator(self._around.instant, self._lookup, self._around.domain)


def _adoption_conditions(interval: Interval, dropped: Store) -> Iterator[list[Condition]]:
    """For each minimal addition with no conflict at a point inside the interval, what it needs of time."""
    adopted, store = interval
    instant = Instant(store.instant.program, store.instant.region, TIME, store.all_functions())
    groups = connected(store.constraints.tells, lambda tell: names_in(tell.comparison))
    group_of = {
        name: i for i, group in enumerate(groups) for tell in group for name in names_in(tell.comparison)
    }
    own: dict[int, list[Tell]] = {}
    for tell in dropped.tells:
        own.setdefault(tell.module, []).append(tell)
    for added in instant.program.hierarchy.minimal_additions(adopted):
        inside = Store()
        tells = [tell for module in sorted(added) for tell in own.get(module, ())]
        near = {group_of[name] for tell in tells for name in names_in(tell.comparison) if name in group_of}
        inside.tells = [*(tell for i in sorted(near) for tell in groups[i]), *tells]
        point = _Inside(instant, inside, store)
        point.propagate()
        if not point.conflicts:
            yield _projected([fact[:2] for fact in point.residue], instant)


def _projected(conditions: list[Condition], instant: Instant) -> list[Condition]:
    """Consequences of the conditions that have no unknowns, by Fourier-Motzkin elimination."""
    for component in sorted({c for x, _ in conditions for c in unknowns_in(x)}):
        symbol = unknown(component).as_symbol()
        bounds: dict[int, list[tuple[Real, bool]]] = {1: [], 0: [], -1: []}
        for x, signs in conditions:
            line = linear_in(x, symbol)
            if not line or signs == NONZERO or unknowns_in(line[1]) or T in line[1].symbols:
                continue
            if side := sum(signs) * instant.region.sign(line[1]):
                bounds[side].append((-line[0] / line[1], 0 in signs))
        conditions = [condition for condition in conditions if symbol not in condition[0].symbols]
        conditions += [
            (high - low, NONNEGATIVE if a and b else POSITIVE)
            for (low, a), (high, b) in product(bounds[1], bounds[-1])
        ]
    return conditions
