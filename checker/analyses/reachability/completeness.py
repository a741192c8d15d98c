"""Are the simulator's steps all the steps? A program can have solutions that no simulator proposes.

Another solution would have a first time at which, or just after which, it parts from the proposed ones.
So it is enough to rule that out at each phase of each step.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from checker.analyses.coverage.gaps import Gap, Watch, gaps_along, gaps_at_joint, known_step_of
from checker.analyses.reachability.inclusion import projected
from checker.analyses.reachability.steps import Transition
from semantics.declarative.check.step import CheckedStep
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.errors import Undecided
from semantics.reals import TIME
from semantics.reals.budget import at_most

_MAX_PRODUCTS = 2_000_000


class Coverage:
    def __init__(self, reads: Watch) -> None:
        self._reads = reads
        self._known: dict[CheckedStep, str] = {}

    def doubt(self, step: Transition[Any]) -> str:
        """Why the semantics may allow more than the simulator's steps here; empty if it does not."""
        assert step.checked is not None
        if step.checked not in self._known:
            self._known[step.checked] = _doubt(step, step.checked, self._reads)
        return self._known[step.checked]


def _doubt(step: Transition[Any], checked: CheckedStep, reads: Watch) -> str:
    within = f"from {step.when()} on"
    try:
        with at_most(_MAX_PRODUCTS):
            gap = next(_gaps(step, checked, reads), None)
    except Undecided as error:
        return f"other solutions are not ruled out {within}: {error.reason}"
    if gap is None:
        return ""
    if gap.time is not TIME:
        within = f"at {step.when(gap.time)}"
    return f"{within} another solution may {'take other values' if gap.jumps else 'go on in another way'}"


def _gaps(step: Transition[Any], checked: CheckedStep, reads: Watch) -> Iterator[Gap]:
    def known_steps(steps: Iterable[Transition[Any]]) -> list[KnownStep]:
        found = dict.fromkeys(own for s in steps if s.checked for own in (s.checked, *s.twins))
        return [
            known_step.watching(reads(known_step)) for known_step in filter(None, map(known_step_of, found))
        ]

    source, proposed = step.source, list(dict.fromkeys(s.checked for s in step.siblings if s.checked))
    states = projected(checked.region, source.region.parameters)
    at_joint = partial(gaps_at_joint, checked.rules, source.past, states, single=False)
    # Its siblings matter only where there is a choice.
    if len(proposed) == 1 or any(at_joint(known_steps([step]))):
        yield from at_joint(known_steps(step.siblings))
    yield from gaps_along(checked, reads, proposed)
