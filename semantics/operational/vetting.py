"""Puts phase pairs before the contest, one cluster at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from semantics.constraints.formulas import SymbolicValue
from semantics.model.partition import Cluster, clusters
from semantics.model.program import Program
from semantics.operational.configuration import Configuration, Scope
from semantics.operational.contest.courses import Course
from semantics.operational.contest.merit import Merit
from semantics.operational.contest.moment import Formulas, Moment
from semantics.operational.contest.rivals import rival_of
from semantics.operational.events import Goal, signs_kept
from semantics.operational.joints import SIDES, PhasePair
from semantics.operational.store import up_to
from semantics.reals import Real, Region
from semantics.syntax.ast import Always, Comparison, Local, parts_of


class Vetting:
    """Tells whether a rival beats what is proposed for a program."""

    def __init__(self, program: Program) -> None:
        self.program, self.clusters = program, clusters(program)
        self._formulas: dict[Cluster, tuple[Formulas, Formulas]] = {}

    def moment(self, config: Configuration, cluster: Cluster, region: Region) -> Moment:
        """What a configuration fixes for one cluster."""
        if cluster not in self._formulas:
            parts = {m: parts_of(self.program.modules[m].formula) for m in cluster.modules}
            self._formulas[cluster] = (
                {m: cluster.share(m, (f for f in parts[m] if isinstance(f, Always))) for m in parts},
                {m: cluster.share(m, (f for f in parts[m] if not isinstance(f, Always))) for m in parts},
            )
        lasting, initial = self._formulas[cluster]
        if cluster.names is None:
            names = frozenset(self.program.orders).union(c.name for c in config.left)
        else:
            names = frozenset(name for name in cluster.names if name in self.program.orders)
        copies = _copies(config.scopes)
        initial = initial if config.phase == 1 else {}
        moment = Moment(
            self.program, cluster, region, config.time, config.left, names, lasting, initial, copies
        )
        return moment.having(config.fired)

    def beaten(self, config: Configuration, pair: PhasePair) -> Iterator[Cluster]:
        """The clusters in which a rival beats the pair, at its point or at all times just after it."""
        assert pair.values is not None and pair.interval is not None
        dropped = self.program.hierarchy.everything - (pair.adopted & pair.interval.adopted)
        broken = {
            c.name
            for c in pair.values
            if (c, "right") not in pair.continuities
            or (config.left.get(c) and (c, "left") not in pair.continuities)
        }
        for cluster in self.clusters:
            if dropped & cluster.optional or any(map(cluster.has, broken)):
                moment, course = self._moment_of(config, pair, cluster), self._course(config, pair, cluster)
                if (
                    rival_of(_merit(pair, moment), moment, course.known_after(moment))
                    or course.is_beaten_at_once()
                ):
                    yield cluster

    def unbeaten_until(
        self, config: Configuration, pair: PhasePair, end: Real | None, region: Region, unmet: Iterable[Goal]
    ) -> Real | None:
        """The first time before `end` at which a rival may beat the pair's piece, or else `end`. The goals
        `unmet` are known not to be met before that.
        """
        assert pair.interval is not None
        if dropped := self.program.hierarchy.everything - pair.interval.adopted:
            sure = signs_kept(unmet)
            for cluster in self.clusters:
                if dropped & cluster.optional:
                    end = self._course(config, pair, cluster).unbeaten_until(end, region, sure)
        return end

    def _moment_of(self, config: Configuration, pair: PhasePair, cluster: Cluster) -> Moment:
        """The moment of the pair's point, with the copies that it makes there."""
        assert pair.values is not None and pair.interval is not None
        moment = self.moment(config, cluster, pair.region)
        moment = replace(moment, truths=pair.interval.store.instant.truths)
        if not pair.scopes:
            return moment
        copies = _copies(pair.scopes)
        return replace(moment, names=moment.names.union(copies.values()), copies={**moment.copies, **copies})

    def _course(self, config: Configuration, pair: PhasePair, cluster: Cluster) -> Course:
        assert pair.interval is not None
        adopted, store = pair.interval
        moment = self.moment(config, cluster, pair.region).having(pair.fired)
        if cluster.names is None:
            copies = _copies(store.constraints.scopes)
            moment = replace(moment, names=frozenset(store.why), copies=copies)
        return Course(moment, pair.functions, adopted, store.constraints.held)


def _copies(scopes: Mapping[Scope, str]) -> dict[tuple[int, Local], str]:
    return {(module, local): name for (module, _, local), name in scopes.items()}


def _merit(pair: PhasePair, moment: Moment) -> Merit:
    assert pair.values is not None
    stated = (
        c
        for module, formulas in moment.initial.items()
        for formula in formulas
        if module in pair.adopted and isinstance(formula, Comparison)
        for c in formula.mentioned
    )
    return Merit(
        {c: SymbolicValue.known(pair.values[c]) for c in moment.components},
        {module: module in pair.adopted for module in moment.cluster.optional},
        {(c, side): (c, side) in pair.continuities for c in moment.components for side in SIDES},
        {c: c in pair.bridged for c in moment.components},
        {c: c in pair.held for c in moment.components},
        dict.fromkeys(up_to(stated), True),
    )
