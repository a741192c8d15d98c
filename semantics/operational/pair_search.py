"""The phase pairs that the simulator stands by: the proposals that no rival beats, or else what the full
search finds.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from semantics.errors import Undecided
from semantics.operational.configuration import Configuration, Ending, Stop
from semantics.operational.conflicts import unless_chosen
from semantics.operational.full_search import FullSearch
from semantics.operational.joints import PhasePair
from semantics.operational.parameters import can_be_chosen, is_pinned, parameter
from semantics.operational.proposals import Proposals
from semantics.operational.store import Modules, names_in
from semantics.operational.vetting import Vetting
from semantics.reals import Real, Region


class PairSearch:
    """Finds the phase pairs of one configuration."""

    def __init__(
        self,
        modules: Modules,
        vetting: Vetting,
        config: Configuration,
        negligible: Callable[[Real], bool] | None,
    ) -> None:
        self.vetting, self.config = vetting, config
        self.proposals = Proposals(modules, config, negligible)
        self._full = FullSearch(self.proposals, vetting)

    def pairs(self, region: Region) -> list[PhasePair]:
        """Pairs that no rival beats, or ones that stop the run. May raise `Split`."""
        if self.proposals.negligible:
            return self._approximate(region)
        try:
            proposed = self.proposals.pairs(region)
        except Undecided as error:
            proposed = [PhasePair(region, stop=Stop(Ending.UNDECIDED, error.reason, self.config.time))]
        starts = [own for own in proposed if own.region is not region and self._is_a_start(own, region)]
        others = [own for own in proposed if own not in starts]
        result = self._settled(others, region) if others else []
        for pair in starts:
            for case, found in pair.region.cases(partial(self._settled, [pair])):
                result += found if can_be_chosen(case, region) else []
        return result

    def _approximate(self, region: Region) -> list[PhasePair]:
        """Once epsilon mode has dropped a term the run is no solution, so the proposals are not vetted."""
        found = self.proposals.pairs(region)
        stuck = {own: own.stop for own in found if own.stop and own.stop.ending == Ending.STUCK}
        if len(stuck) < len(found):
            return [own for own in found if own not in stuck]

        def doubted(stop: Stop) -> Stop:
            named = (module for module in self.proposals.program.modules if module.name in stop.modules)
            return unless_chosen(self.config, stop, (n for each in named for n in names_in(each.formula)))

        return [replace(own, stop=doubted(stop)) for own, stop in stuck.items()]

    def _is_a_start(self, pair: PhasePair, region: Region) -> bool:
        """Whether each value of the pair's own parameters needs an answer, even if that is `stuck`: they are
        initial values in a range that the program states, or at which its modules conflict.
        """
        if self.config.phase != 1:
            return False
        stated = (tell.comparison for tell in self.proposals.modules.initial.tells)
        ranged = {
            parameter(c, 1).as_symbol() for each in stated if each.operator != "=" for c in each.mentioned
        }
        return not pair.interval or not ranged.isdisjoint(pair.region.parameters[len(region.parameters) :])

    def _settled(self, proposed: Sequence[PhasePair], region: Region) -> list[PhasePair]:
        """Those of some alternatives that stand. If none does, the result of the full search."""
        beyond_reach = [_within(own, region) for own in proposed if own.is_beyond_reach]
        judged = [each for own in proposed if own.interval for each in self._judged(own, region)]
        standing = [own for own, stands in judged if stands]
        # Where rivals leave a new parameter single values, the full search finds one with no parameter.
        if len(standing) < len(judged) and all(is_pinned(own.region, region) for own in standing):
            standing = [own for own in standing if own.region is region]
        if standing or beyond_reach:
            fullest = [own for own in standing if not any(_is_fuller(other, own) for other in standing)]
            return [each for own in fullest for each in self._at_its_fullest(own)] + beyond_reach
        plain = [_within(own, region) for own in proposed if own.region.parameters == region.parameters]
        return self._full.pairs(region, plain)

    def _at_its_fullest(self, pair: PhasePair) -> list[PhasePair]:
        """The pair, or in each case of its region a fuller one. The region may have its own parameters."""

        def fullest(case: Region) -> PhasePair:
            own = _within(pair, case)
            return self._full.fuller(own) or own

        return [found for _, found in pair.region.cases(fullest)]

    def _judged(self, pair: PhasePair, region: Region) -> list[tuple[PhasePair, bool]]:
        """The pair for each case of its own new parameters, and whether no rival beats it there."""

        def judged(case: Region) -> tuple[PhasePair, bool]:
            own = replace(pair, region=case)
            return own, not any(self.vetting.beaten(self.config, own))

        if pair.region.parameters == region.parameters:
            return [judged(region)]
        return [found for case, found in pair.region.cases(judged) if can_be_chosen(case, region)]


def _is_fuller(pair: PhasePair, other: PhasePair) -> bool:
    """Whether a pair adopts all that another does, and on its piece a flow that the other gives up."""
    assert pair.interval is not None and other.interval is not None
    adopted, flows = other.interval.adopted, other.interval.flows_given_up()
    keeps_a_flow = any(adopted | added <= pair.interval.adopted for added in flows)
    return keeps_a_flow and pair.adopted >= other.adopted and pair.region is other.region


def _within(pair: PhasePair, region: Region) -> PhasePair:
    """The pair for a case of its region. One with parameters of its own is left as it is."""
    is_case = pair.region is not region and pair.region.parameters == region.parameters
    return replace(pair, region=region) if is_case else pair
