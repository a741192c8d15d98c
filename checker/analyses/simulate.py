"""What are a program's runs?"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Literal

from checker.analyses.limits import DEFAULT_PHASES, Limits
from semantics import operational
from semantics.errors import InputError, Problem, Undecided
from semantics.model.program import Program
from semantics.operational import Ending, Run, RunSearch
from semantics.operational.epsilon import EPS, sides
from semantics.operational.epsilon_limits import Limit, difference, limit_of
from semantics.reals import Real
from semantics.syntax.ast import Component

_DEFAULT_RUNS = 200
"""If no limit is given, the branches beyond this many runs end `undecided`. Runs may double at each event, so
`DEFAULT_PHASES` alone would not bound the work. A report draws as many.
"""

Verdict = Literal["simulated", "assertion-failed", "stuck", "undecided"]
_VERDICTS: dict[Ending, Verdict] = {
    Ending.ASSERTION_FAILED: "assertion-failed",
    Ending.STUCK: "stuck",
    Ending.UNDECIDED: "undecided",
    Ending.INTERRUPTED: "undecided",
    Ending.PHASE_LIMIT: "simulated",
    Ending.TIME_LIMIT: "simulated",
}
"""The verdict for each ending of a run. The first ending here that some run has decides for all."""


def verdict_of(run: Run) -> Verdict:
    return _VERDICTS[run.stop.ending]


@dataclass(frozen=True)
class Simulation:
    program: Program
    limits: operational.RunLimits
    runs: tuple[Run, ...]
    by_default: bool = False
    """No limit was given, so the runs stop at `DEFAULT_PHASES`."""

    @property
    def deciding(self) -> Run:
        return min(self.runs, key=lambda run: list(_VERDICTS).index(run.stop.ending))

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.deciding)

    @property
    def approximate(self) -> bool:
        return any(run.approximate for run in self.runs)

    @cached_property
    def eps_limits(self) -> dict[Run, list[Limit] | Undecided]:
        """In epsilon mode, each run as `eps` tends to 0, from each side that its case has."""
        found: dict[Run, list[Limit] | Undecided] = {}
        for run in self.runs if self.limits.epsilon is not None else ():
            try:
                found[run] = [limit_of(run.trajectory, side) for side in sorted(sides(run.region) - {0})]
            except Undecided as error:
                found[run] = error
        return found

    @cached_property
    def sides_differ(self) -> tuple[Component, Real] | Undecided | None:
        """A component and a time at which a limit from one side of `eps` = 0 parts from all those from the
        other side; None if no limit does.
        """
        limits: list[Limit] = []
        for found in self.eps_limits.values():
            if isinstance(found, Undecided):
                return found
            limits += found
        try:
            for own, side in product(limits, (-1, 1)):
                differences = [difference(own, other) for other in limits if other.side == side != own.side]
                if differences and all(differences):
                    return differences[0]
        except Undecided as error:
            return error
        return None


def simulate(
    program: Program, limits: Limits | None = None, progress: Callable[[str], None] = lambda _: None
) -> Simulation:
    """All runs of a program. After Ctrl-C it gives the runs so far, and the unfinished ones are undecided."""
    limits = limits or Limits()
    options = limits.options(program)
    if options.phases == 0:
        raise InputError(
            Problem("a run has at least one phase", hint="use `-p 1` or more, or -1 for no limit")
        )
    time = limits.horizon(program)
    unbounded = options.phases is None and limits.phases is None
    by_default = unbounded and time is None
    own = operational.RunLimits(options.phases, time, options.epsilon, limits.first, zeno=unbounded)
    if by_default:
        own = replace(own, phases=DEFAULT_PHASES, runs=_DEFAULT_RUNS)
    search = RunSearch(program, own)
    with suppress(KeyboardInterrupt):
        search.complete(
            lambda config: progress(f"{search.phases} phases solved; at phase {config.phase} of a run")
        )
    return Simulation(program, own, tuple(search.runs()), by_default)


def lacks_eps(simulation: Simulation) -> bool:
    """Whether epsilon mode was asked for, and had nothing to work on."""
    return simulation.limits.epsilon is not None and all(
        EPS not in r.region.parameters for r in simulation.runs
    )
