"""The simulator: it proposes runs, one point phase and one interval phase at a time.

Only `simulated`, `assertion-failed` and `stuck` trust it. For any other verdict its runs go before the
checker. `Simulator(program).step(Configuration())` makes the first step, and
`runs_of(program, RunLimits(...))` makes them all. In the order to read them:

    configuration    What a step starts from, and what it yields
    simulator        One step: a phase pair, then the event that ends its interval
    runs             All runs, up to the limits

    store            The constraints in force, each with the reasons for it
    unknowns         The symbols for what is being solved for
    instant          Signs at the time of an event, and just after it
    maximal_sets     The maximal consistent candidate sets, found from conflicts
    point_store      A point phase: what its constraints determine,
    point_phase      and the search over what they leave open
    interval_store   An interval phase: what its constraints determine (with `dae`, `roots` and `piecewise`),
    interval_phase   and the search over what they leave open

    joints           A phase pair: a point phase joined to the start of the next interval
    successors       The phase pairs of one solved point phase
    proposals        The phase pairs of a configuration that a modeller expects
    parameters       Values that the constraints leave to the run
    readoption       When a dropped module could be adopted again
    events           The first time at which something that is watched changes

    pair_search      The phase pairs that the simulator stands by
    contest/         Rivals, and all the ways to go on, searched in full
    vetting          Whether a rival beats a phase pair
    full_search      A phase pair where no proposal stands, or the proof that the run is stuck
    conflicts        What a stuck run says of the reason

    free_variables   A second choice for a variable that nothing constrains
    epsilon          Epsilon mode (with `epsilon_limits`)
    zeno             The remark that a run looks Zeno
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
