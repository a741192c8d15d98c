"""The simulator: point and interval phases, parameter cases, epsilon mode.

`Simulator(program).step(State())` makes one step, and `runs_of(program, Limits(...))` makes them all.
"""

from semantics.operational.configuration import Configuration, Ending, ProposedStep, Stop
from semantics.operational.runs import Run, RunLimits, RunSearch, runs_of
from semantics.operational.simulator import Simulator

__all__ = [
    "Configuration",
    "Ending",
    "ProposedStep",
    "Run",
    "RunLimits",
    "RunSearch",
    "Simulator",
    "Stop",
    "runs_of",
]
