"""The values at a joint, once the piece after it is known."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from semantics.model.hierarchy import ModuleSet
from semantics.model.values import Value
from semantics.operational.configuration import Fired, Scope, Stop
from semantics.operational.interval_phase import Interval
from semantics.operational.interval_store import IntervalStore
from semantics.operational.point_store import PointStore
from semantics.operational.store import Failure
from semantics.reals import Real, Region
from semantics.syntax.ast import Component

Side = Literal["left", "right"]
SIDES: tuple[Side, ...] = ("left", "right")
Continuity = tuple[Component, Side]


@dataclass(frozen=True, eq=False)
class PhasePair:
    """A point phase, and the interval phase that starts there, whose end is not known yet.

    With a `stop` it has no interval, and perhaps no values. `adopted` and `held` are those of the point.
    """

    region: Region
    values: Mapping[Component, Value] | None = None
    adopted: ModuleSet = frozenset()
    held: frozenset[Component] = frozenset()
    constrained: frozenset[Component] = frozenset()
    stop: Stop | None = None
    interval: Interval | None = None
    fired: tuple[Fired, ...] = ()
    continuities: frozenset[Continuity] = frozenset()
    bridged: frozenset[Component] = frozenset()
    """The derivatives, not the highest, that are ⊥ at the point and have equal limits on both sides."""
    leaps: Mapping[Component, Real] = field(default_factory=dict)
    picked: frozenset[str] = frozenset()
    """The variables that jump, at the point or just after it, to one value of several that would do."""
    scopes: Mapping[Scope, str] = field(default_factory=dict)
    """The copies of local variables that the point has in use."""
    is_beyond_reach: bool = False
    """Whether the stop is for equations with no closed form, which no further search would mend."""

    @cached_property
    def functions(self) -> dict[Component, Real]:
        assert self.interval is not None
        return self.interval.store.all_functions()


@dataclass(frozen=True)
class Spike:
    """A derivative that equals neither of its limits (R5)."""

    component: Component
    failure: Failure


@dataclass(frozen=True)
class Lost:
    """Components that turn out ⊥, though the point phase relied on them."""

    components: frozenset[Component]


def _constrained(point: PointStore) -> frozenset[Component]:
    return frozenset(point.held).union(*(tell.comparison.mentioned for tell in point.store.tells))


def final_pair(point: PointStore, adopted: ModuleSet, stop: Stop) -> PhasePair:
    """The phase pair that ends a run: a joint with no piece after it."""
    point = point.copy()
    point.settle()
    values = {c: point.values[c] for c in point.components if c in point.values}
    for component in point.components:
        lower = component.primitive
        if component.order and (point.jumps(lower) or (lower in values and values[lower] is None)):
            values[component] = None
    return PhasePair(point.instant.region, values, adopted, point.store.held, _constrained(point), stop)


def joined(
    point: PointStore, adopted: ModuleSet, interval: Interval, fired: tuple[Fired, ...]
) -> PhasePair | Spike | Lost:
    """The phase pair of a point and an interval, or the reason why the two do not fit.

    What the point leaves open takes its right limit, and a derivative is ⊥ where its primitive jumps.
    """
    instant, left, components = point.instant, point.instant.left, point.components
    right = {c: _right_limit(interval.store, c) for c in components}
    point = point.copy()
    for component in components:
        point = point.preferring(component, right[component])
    point.settle()
    values: dict[Component, Value] = {}
    continuities: set[Continuity] = set()
    for c in components:
        lower = c.primitive
        smooth = (lower, "right") in continuities and ((lower, "left") in continuities or lower not in left)
        value = values[c] = point.values.get(c) if smooth or not c.order else None
        if value is None and smooth:
            return Lost(frozenset([c]))
        limits = zip(SIDES, (left.get(c), right[c]), strict=True)
        sides = [(c, side) for side, limit in limits if instant.same(value, limit)]
        if smooth and c in left and not sides:
            return Spike(c, Failure([point.why[c] | {c}]))
        continuities.update(sides)
    if lost := frozenset(c for c in components if values[c] is None and point.values.get(c) is not None):
        formulas = [*(tell.comparison for tell in point.store.tells), *(a.guard for a in point.store.asks)]
        if any(not lost.isdisjoint(formula.mentioned) for formula in formulas):
            return Lost(lost)
    gaps = [c for c in components if values[c] is None and c.order and c.derivative in values]
    return PhasePair(
        instant.region,
        values,
        adopted,
        point.store.held,
        _constrained(point),
        scopes=point.store.scopes,
        interval=interval,
        fired=fired,
        continuities=frozenset(continuities),
        bridged=frozenset(c for c in gaps if instant.same(left.get(c), right[c])),
    )


def _right_limit(store: IntervalStore, component: Component) -> Value:
    function = store.function(component)
    if function is store.start.memory.functions.get(component):
        return store.instant.left[component]
    return store.instant.right_limit(function)
