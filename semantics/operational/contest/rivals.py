"""The search for a rival that beats a known trajectory at one time."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from semantics.memo import memo
from semantics.operational.contest.entrant import Entrant
from semantics.operational.contest.futures import Known, with_future
from semantics.operational.contest.merit import Merit, ways_to_beat
from semantics.operational.contest.moment import Moment
from semantics.reals.kleene import first_definite
from semantics.reals.solvers.dpll import Constraint, Model, has_model


class Winner(NamedTuple):
    """A rival that beats a candidate."""

    entrant: Entrant
    model: Model

    def merit(self) -> Merit:
        """May raise `Split` where the mere existence of the rival did not."""
        return self.entrant.merit.within(self.model)


def rival_of(candidate: Merit, moment: Moment, known: Known | None) -> Winner | None:
    """A rival that has a future and beats a known candidate. None is a proof that there is none.

    How the candidate goes on, if that is known, only shortens the search.
    """
    if candidate.is_flawless(moment):
        return None
    found = _found(moment.key)
    if (key := candidate.key) not in found:
        found[key] = _searched(candidate, moment, known)
    return found[key]


@memo(1 << 6)
def _found(_moment: Hashable) -> dict[Hashable, Winner | None]:
    """The rivals so far at one moment. A way on is put before the contest more than once."""
    return {}


def challenger(candidate: Merit, moment: Moment) -> Entrant:
    """An entrant that may beat a known candidate."""
    # Every way of being better keeps these, and known values make a guard easier than equations do.
    kept = (c for c, held in candidate.held.items() if held and candidate.continuous[c, "left"])
    adopted = frozenset(module for module, adopts in candidate.adopts.items() if adopts)
    return Entrant("rival", moment, {c: moment.left[c] for c in kept}, adopted)


def _searched(candidate: Merit, moment: Moment, known: Known | None) -> Winner | None:
    def questions() -> Iterator[tuple[Entrant, Constraint]]:
        # An output is a highest component, so it counts only in the last way.
        plain = moment.without_outputs
        rival = challenger(candidate, plain)
        ways = ways_to_beat(rival.merit, candidate if plain is moment else candidate.of(plain), plain)
        yield from ((rival, way) for way in ways[:-1])
        if plain is not moment:
            rival = challenger(candidate, moment)
            ways = ways_to_beat(rival.merit, candidate, moment)
        yield rival, ways[-1]

    def winning(rival: Entrant, way: Constraint) -> Winner | None:
        constraints = way and rival.constraints and rival.constraints.assume(way)
        if not constraints or not has_model(constraints):
            return None
        sequels = rival.sequels(constraints)
        model = first_definite(lambda own: with_future(own.search, own.constraints, known), sequels, True)
        return Winner(rival, model) if model else None

    return first_definite(lambda question: winning(*question), questions())
