"""The simulator: point and interval phases, parameter cases, epsilon mode.

`Simulator(program).step(State())` makes one step, and `runs_of(program, Limits(...))` makes them all.
"""

from semantics.operational.runs import Exploration, Limits, Run, runs_of
from semantics.operational.simulator import Simulator
from semantics.operational.state import Ending, State, Step, Stop

__all__ = ["Ending", "Exploration", "Limits", "Run", "Simulator", "State", "Step", "Stop", "runs_of"]
