"""Epsilon mode: the limit of a run as `eps` tends to 0, and where two such limits differ."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import zip_longest

from semantics.errors import Undecided
from semantics.model.trajectory import Trajectory
from semantics.model.values import Value
from semantics.operational.epsilon import EPS
from semantics.reals import TIME, ZERO, Real, Region, Split, T, limit
from semantics.reals.cells.series import taylor
from semantics.syntax.ast import Component


@dataclass(frozen=True)
class LimitPhase:
    """A point, or an interval that may have shrunk to one. None is a value with no finite limit, or ⊥."""

    start: Value
    end: Value
    values: Mapping[Component, Value]
    is_point: bool
    diverging: frozenset[Component]


@dataclass(frozen=True)
class Limit:
    side: int
    phases: tuple[LimitPhase, ...]


def limit_of(run: Trajectory, side: int) -> Limit:
    """The limit of each phase of a run as `eps` tends to 0 from above (1) or below (-1). May raise
    `Undecided`.
    """
    others = Region().with_parameters(p for p in (*run.given.parameters, T) if p is not EPS)

    def at_zero(x: Value) -> Value:
        if x is None or (series := taylor(x, EPS, 0)) is not None:
            return x and series
        try:
            return limit(x, EPS, Real.of(0), side, others)
        except Split:
            if x.den is not None and x.denominator.symbols == EPS.symbols:
                return None
            raise Undecided(f"the limit of {x} depends on time or on other parameters") from None

    def phase(start: Real, end: Real | None, values: Mapping[Component, Value], is_point: bool) -> LimitPhase:
        limits = {c: at_zero(value) for c, value in values.items()}
        diverging = frozenset(c for c in values if limits[c] is None and values[c] is not None)
        return LimitPhase(at_zero(start), at_zero(end), limits, is_point, diverging)

    phases = []
    for joint, piece in zip_longest(run.joints, run.pieces):
        phases.append(phase(joint.time, joint.time, joint.values, True))
        phases += [phase(joint.time, piece.end, piece.functions, False)] if piece else []
    return Limit(side, tuple(phases))


def difference(a: Limit, b: Limit) -> tuple[Component, Real] | None:
    """A component on which two limits differ for a while, and the time from which they do.

    Intervals that have shrunk to points do not count, nor does what lies past the end of either.
    """
    first, second = ([p for p in x.phases if not p.is_point and p.start and p.start != p.end] for x in (a, b))
    for p in first:
        for q in second:
            assert p.start and q.start
            reals = [x for phase in (p, q) for x in (phase.start, phase.end, *phase.values.values()) if x]
            region = Region().with_parameters(
                sorted(TIME.symbols.union(*(x.symbols for x in reals)), key=str)
            )
            if any(
                end and region.possible(end - start) <= {-1, 0}
                for start in (p.start, q.start)
                for end in (p.end, q.end)
            ):
                continue
            for component in sorted(p.values.keys() & q.values.keys()):
                x, y = p.values[component], q.values[component]
                if x != y and (x is None or y is None or region.possible(x - y) != ZERO):
                    return component, q.start if region.possible(q.start - p.start) == {1} else p.start
    return None
