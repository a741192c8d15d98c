"""All runs of a program, up to its limits."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from semantics.model.program import Program
from semantics.model.trajectory import Trajectory
from semantics.operational.configuration import Configuration, Ending, ProposedStep, Stop
from semantics.operational.epsilon import EPS, sides
from semantics.operational.free_variables import steered
from semantics.operational.simulator import Simulator
from semantics.operational.zeno import limit_times
from semantics.reals import Real, Region

_ZENO_PHASES = 200
"""With `RunLimits.zeno`, a run is tested after each multiple of this many phases, and ends as at a phase
limit if it looks Zeno. Fewer would save time on such runs, but give the guess less to go on.
"""
_ZENO_SLACK = 1.000001
"""Allows for rounding where the events pile up at the time limit itself."""


@dataclass(frozen=True)
class RunLimits:
    """HyLaGI's `-p`, `-t` and `-e`, and whether to follow only the first branch."""

    phases: int | None = None
    time: Real | None = None
    epsilon: int | None = None
    first: bool = False
    runs: int | None = None
    """The most runs to finish. The branches that are left then end `undecided`."""
    zeno: bool = False
    """Stop a run whose events pile up before the time limit, which it would never reach."""


@dataclass(frozen=True, eq=False)
class Run:
    """One path of steps, and why it ends. Runs share the steps of a common prefix."""

    steps: tuple[ProposedStep, ...]
    region: Region
    stop: Stop

    @cached_property
    def trajectory(self) -> Trajectory:
        joints = tuple(step.joint for step in self.steps if step.joint)
        return Trajectory(joints, tuple(step.piece for step in self.steps if step.piece), self.region)

    @property
    def approximate(self) -> bool:
        return any(step.approximate for step in self.steps[-1:])

    @property
    def undetermined(self) -> list[str]:
        """The variables for which the simulator chose a function on some piece."""
        return sorted(frozenset[str]().union(*(step.undetermined for step in self.steps)))

    @cached_property
    def zeno_times(self) -> list[float]:
        """If the run looks Zeno: about where its events pile up, for a few values of the parameters."""
        if self.stop.ending not in (Ending.PHASE_LIMIT, Ending.INTERRUPTED):
            return []
        return limit_times([piece.end for piece in self.trajectory.pieces if piece.end], self.region)


@dataclass(frozen=True, eq=False)
class _Path:
    step: ProposedStep
    before: _Path | None = field(repr=False)

    def steps(self) -> tuple[ProposedStep, ...]:
        steps: list[ProposedStep] = []
        path: _Path | None = self
        while path is not None:
            steps.append(path.step)
            path = path.before
        return tuple(reversed(steps))


class RunSearch:
    """A depth-first search for all runs. It can be interrupted anywhere, and still give the runs so far."""

    def __init__(self, program: Program, limits: RunLimits) -> None:
        self.limits, self._simulator = limits, Simulator(program, limits.epsilon)
        self.phases = 0
        """How many phases have been solved so far, in all branches."""
        self._finished: list[Run] = []
        self._pending: list[_Path | None] = [None]

    def complete(self, progress: Callable[[Configuration], None] | None = None) -> None:
        while self._pending and len(self._finished) != self.limits.runs:
            path = self._pending[-1]
            config = path.step.next if path else Configuration()
            if path and (stop := self._stop(path.step) or self._piles_up(path)):
                self._finished.append(Run(path.steps(), path.step.region, stop))
                self._pending.pop()
                continue
            assert config is not None
            if progress:
                progress(config)
            steps = self._simulator.step(
                config, horizon=self.limits.time, piece=config.phase != self.limits.phases
            )
            if path and (amended := steered(self._simulator, path.step, steps)):
                self._pending[-1] = _Path(amended, path.before)
                continue
            # A truncated value says nothing about a case that stays away from eps = 0.
            near = [
                s for s in steps if not s.approximate or EPS not in s.region.parameters or sides(s.region)
            ]
            steps = (near or steps)[: 1 if self.limits.first else None]
            self.phases += sum(bool(step.joint) + bool(step.piece) for step in steps)
            self._pending[-1:] = [_Path(step, path) for step in reversed(steps)]

    def _stop(self, step: ProposedStep) -> Stop | None:
        phases = self.limits.phases
        if step.next is not None and phases is not None and step.next.phase > phases:
            return Stop(Ending.PHASE_LIMIT)
        return step.stop

    def _piles_up(self, path: _Path) -> Stop | None:
        """A stop for a run whose events seem to pile up before the time limit; else None."""
        config, horizon = path.step.next, self.limits.time
        if not (self.limits.zeno and horizon and config and config.phase % _ZENO_PHASES == 1):
            return None
        run = Run(
            path.steps(), path.step.region, Stop(Ending.PHASE_LIMIT, "it would never reach the time limit")
        )
        return (
            run.stop
            if run.zeno_times and max(run.zeno_times) <= horizon.approximate() * _ZENO_SLACK
            else None
        )

    def runs(self) -> list[Run]:
        return [*self._finished, *self._unfinished()]

    def _unfinished(self) -> Iterator[Run]:
        stop = Stop(Ending.INTERRUPTED, "stopped before the end, by a timeout or an interrupt")
        if len(self._finished) == self.limits.runs:
            stop = Stop(
                Ending.UNDECIDED, f"there are more than {self.limits.runs} runs: use -p, -t or --first"
            )
        for path in reversed(self._pending):
            if path is None:
                yield Run((), Region(), stop)
            else:
                yield Run(path.steps(), path.step.region, self._stop(path.step) or stop)


def runs_of(program: Program, limits: RunLimits) -> list[Run]:
    search = RunSearch(program, limits)
    search.complete()
    return search.runs()
