"""The long run: `python -m tests.operational.campaign FIRST COUNT` crosschecks generated programs."""

import argparse
import re
import signal
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

from checker.analyses.crosscheck import crosscheck
from checker.analyses.limits import Limits
from checker.analyses.simulate import verdict_of
from checker.views.crosscheck import crosscheck_text
from semantics.model.load import parse_program
from tests.operational.generated import program

PHASES = 7


class Trial(NamedTuple):
    seed: int
    verdict: str
    """`agree`, `disagree` or `undecided`; `no run` if the program is stuck at time 0; `error` for a crash."""
    stuck: bool = False
    reason: str = ""
    seconds: float = 0


def trial(seed):
    start = time.process_time()
    result = crosscheck(parse_program(program(seed)), Limits(PHASES))
    runs = result.simulation.runs
    verdict, reason = result.verdict, ""
    if verdict == "disagree":
        reason = crosscheck_text(result)
    elif all(verdict_of(run) == "stuck" and not run.trajectory.pieces for run in runs):
        verdict = "no run"
    elif verdict == "undecided":
        who = "simulator" if any(verdict_of(run) == "undecided" for run in runs) else "checker"
        reason = f"{who}: {result.reason}"
    stuck = any(verdict_of(run) == "stuck" for run in runs)
    return Trial(seed, verdict, stuck, reason, time.process_time() - start)


class _Timeout(BaseException):
    """It is no `Exception`, so that nothing in a trial catches it."""


def _trial_or_error(timeout, seed):
    def interrupt(*_):
        raise _Timeout

    signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, timeout, 1)
    try:
        return trial(seed)
    except _Timeout:
        return Trial(seed, "undecided", reason="timeout", seconds=timeout)
    except Exception as error:
        return Trial(seed, "error", reason=repr(error))
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def _kind(reason):
    """The reason, less the modules and the times that it names."""
    if "nothing determined" in reason:
        return "simulator: it is stuck after a choice"
    return re.sub(r"s2-2 .*?: ", "", reason)[:100]


def campaign(seeds, jobs, timeout):
    """Prints each program that fails or is undecided, then the counts. Returns whether none failed."""
    trials = []
    with ProcessPoolExecutor(jobs) as pool:
        for own in pool.map(partial(_trial_or_error, timeout), seeds):
            trials.append(own)
            if own.reason:
                reason = own.reason.replace("\n", "\n    ")
                print(f"seed {own.seed}: {own.verdict}\n  {program(own.seed)}\n    {reason}", flush=True)
    verdicts = Counter(own.verdict for own in trials)
    counts = [f"{verdicts[name]} {name}" for name in ("agree", "disagree", "undecided", "no run", "error")]
    print(f"\n{len(trials)} programs: {', '.join(counts)}")
    print(f"{sum(own.stuck for own in trials)} have a run that is stuck")
    kinds = Counter(_kind(own.reason) for own in trials if own.verdict == "undecided")
    for kind, count in kinds.most_common():
        print(f"{count:5} undecided, {kind}")
    slowest = max(trials, key=lambda own: own.seconds)
    total = sum(own.seconds for own in trials)
    print(f"{total:.0f} s of CPU; seed {slowest.seed} took the most, {slowest.seconds:.1f} s")
    return not verdicts["disagree"] and not verdicts["error"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("count", type=int, help="the number of programs")
    parser.add_argument("--jobs", type=int, default=1, help="the number of processes")
    parser.add_argument("--timeout", type=float, default=60, help="seconds of CPU for one program")
    options = parser.parse_args()
    sys.exit(not campaign(range(options.first, options.first + options.count), options.jobs, options.timeout))
