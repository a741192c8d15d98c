"""Phase pairs from the search through all ways to go on, which takes one cluster at a time."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from semantics.errors import Undecided
from semantics.model.partition import Cluster, whole
from semantics.operational.configuration import Ending, Stop
from semantics.operational.conflicts import explained
from semantics.operational.contest.moment import Moment
from semantics.operational.contest.ways_on import WayOn, WaysOn, Wishes
from semantics.operational.joints import PhasePair
from semantics.operational.parameters import can_be_chosen, parameter
from semantics.operational.proposals import Proposals
from semantics.operational.vetting import Vetting
from semantics.reals import Real, Region
from semantics.reals.budget import at_most
from semantics.syntax.ast import Component

_MAX_RANGED_LEAPS = 3
"""The leaps at one joint whose targets become parameters. The cases multiply with each, so with more the
simulator makes one choice for all."""
_MAX_PRODUCTS_OF_A_FULL_SEARCH = 400_000
"""The budget of one full search, for one case of the parameters. Beyond it the run ends `undecided`."""
_MAX_PRODUCTS_OF_A_DETOUR = 20_000
"""The budget for improving on a pair that stands already: by parameters for its leaps, or by a larger set on
its piece. Beyond it the pair is taken as it is."""


class _Beaten(Undecided):
    """What a search has found is beaten, once it is put together."""


class FullSearch:
    """Searches the configuration of some proposals in full. Its methods may raise `Split`."""

    def __init__(self, proposals: Proposals, vetting: Vetting) -> None:
        self.proposals, self.vetting = proposals, vetting
        self.program, self.config = proposals.program, proposals.config

    def pairs(self, region: Region, proposed: Sequence[PhasePair]) -> list[PhasePair]:
        """Pairs that stand, or one that stops the run. None of the `proposed` stands, but a cluster in which
        the first is not beaten keeps its share of that.
        """
        try:
            with at_most(_MAX_PRODUCTS_OF_A_FULL_SEARCH):
                return self._searched(region, proposed)
        except Undecided as error:
            return [PhasePair(region, stop=Stop(Ending.UNDECIDED, error.reason, self.config.time))]

    def fuller(self, pair: PhasePair) -> PhasePair | None:
        """If a piece leaves a variable free by dropping its flow: a pair that adopts more on its piece.

        Both are solutions, but a modeller means the mode to switch, and not the flow to stop.
        """
        assert pair.interval is not None and pair.values is not None
        adopted, store = pair.interval
        # It is the mode that should jump, and not what the guards read.
        read = (Component(name) for name in sorted(store.chosen - store.idle))
        targets = {c: x for c in read if (x := pair.values.get(c))}
        for added in pair.interval.flows_given_up():
            kept = {own: _share(pair, own) for own in self.vetting.clusters if not own.optional & added}
            with suppress(Undecided), at_most(_MAX_PRODUCTS_OF_A_DETOUR):
                found = self._completed(pair.region, kept, Wishes(targets, adopted | added))
                if isinstance(found, PhasePair):
                    return found
        return None

    def _searched(self, region: Region, proposed: Sequence[PhasePair]) -> list[PhasePair]:
        kept: dict[Cluster, WayOn] = {}
        for pair in [own for own in proposed if own.interval][:1]:
            beaten = set(self.vetting.beaten(self.config, pair))
            kept = {own: _share(pair, own) for own in self.vetting.clusters if beaten and own not in beaten}
        found = self._completed(region, kept, Wishes())
        if isinstance(found, PhasePair):
            return self._over_ranges(found, kept) or [found]
        if found.rests_on_rivals:
            self._rule_out_shields(found)
        stuck = {own.stop: own for own in proposed if own.stop and own.stop.ending == Ending.STUCK}
        stop = explained(self.config, found, stuck)
        # Where the run ends just after the point, a proposal has the values there.
        final = next((own for own in stuck.values() if own.values and stop.just_after), PhasePair(region))
        return [replace(final, stop=stop)]

    def _rule_out_shields(self, ways: WaysOn) -> None:
        """Raises `Undecided` unless the rivals that leave one cluster no way on do so in the whole program.

        A rival needs a future in every cluster (R2). Another one that drops modules may give it none.
        """
        own, region = ways.moment.cluster, ways.moment.region
        if any(other.optional for other in self.vetting.clusters if other is not own):
            moment = self.vetting.moment(self.config, whole(self.program), region)
            if WaysOn(moment, self._starts(region), Wishes()).unbeaten():
                raise Undecided("a run may go on only because its rivals have no future in another part")

    def _starts(self, region: Region) -> dict[Component, Real]:
        """The initial values that are parameters of the region."""
        starts = {c: parameter(c, 1) for c in self.program.components if self.config.phase == 1}
        return {c: p for c, p in starts.items() if p.as_symbol() in region.parameters}

    def _completed(self, region: Region, kept: Mapping[Cluster, WayOn], wishes: Wishes) -> PhasePair | WaysOn:
        """A pair that stands and has the `kept` shares, or else a search that has found none."""
        moments = [
            self.vetting.moment(self.config, own, region) for own in self.vetting.clusters if own not in kept
        ]
        plain = [moment.without_outputs for moment in moments]
        if plain != moments:
            # Outputs seldom decide a contest, and their floors make it long.
            with suppress(_Beaten):
                found = self._completed_at(plain, kept.values(), wishes)
                if not (isinstance(found, WaysOn) and found.rests_on_highest):
                    return found
        return self._completed_at(moments, kept.values(), wishes)

    def _completed_at(
        self, moments: Sequence[Moment], kept: Iterable[WayOn], wishes: Wishes
    ) -> PhasePair | WaysOn:
        shares, doubt, region = list(kept), None, moments[0].region
        for moment in moments:
            ways = WaysOn(moment, self._starts(region), wishes)
            try:
                way = ways.unbeaten()
            except Undecided as error:  # another cluster may yet show that the run is stuck
                doubt = error
                continue
            if way is None:
                return ways
            shares.append(way)
        if doubt:
            raise doubt
        return self._assembled(region, shares)

    def _assembled(self, region: Region, shares: Sequence[WayOn]) -> PhasePair:
        values = {c: x for share in shares for c, x in share.values.items()}
        functions = {c.name: f for share in shares for c, f in share.functions.items() if not c.order}
        leaps = {c: x for share in shares for c, x in share.leaps.items()}
        for pair in self.proposals.pairs_along(region, values, functions):
            assert pair.interval is not None
            pair.interval.store.chosen.update(*(share.free for share in shares))
            if not any(self.vetting.beaten(self.config, pair)):
                picked = frozenset(c.name for share in shares for c in share.picked)
                return replace(pair, leaps=leaps, picked=picked)
        raise _Beaten("a way to go on was found, but did not stand up to a second look")

    def _over_ranges(self, pair: PhasePair, kept: Mapping[Cluster, WayOn]) -> list[PhasePair]:
        """The pairs in which each leap that an inequality gives a range has a new parameter as its target.
        Empty if there is no such leap, or if their cases cannot be told apart.
        """
        assert pair.interval is not None
        comparisons = (tell.comparison for tell in pair.interval.store.constraints.tells)
        ranged = {c for each in comparisons if each.operator != "=" for c in each.mentioned}
        targets = {c: parameter(c, self.config.phase + 1) for c in sorted(ranged.intersection(pair.leaps))}
        if 0 < len(targets) <= _MAX_RANGED_LEAPS:
            region = pair.region.with_parameters(p.as_symbol() for p in targets.values())
            with suppress(Undecided), at_most(_MAX_PRODUCTS_OF_A_DETOUR):
                return [
                    replace(found, leaps={**found.leaps, **targets})
                    for case, found in region.cases(lambda case: self._completed(case, kept, Wishes(targets)))
                    if isinstance(found, PhasePair) and can_be_chosen(case, pair.region)
                ]
        return []


def _share(pair: PhasePair, cluster: Cluster) -> WayOn:
    assert pair.values is not None and pair.interval is not None
    return WayOn(
        {c: x for c, x in pair.values.items() if cluster.has(c.name)},
        {c: f for c, f in pair.functions.items() if cluster.has(c.name)},
        frozenset(filter(cluster.has, pair.interval.store.chosen)),
        frozenset(),
        {},
    )
