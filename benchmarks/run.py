"""The table of docs/performance.md: `python benchmarks/run.py [ROW ...]`, on an idle machine.

Each figure is the median of some rounds, and within a round the two sides of a ratio run back to back.
"""

from __future__ import annotations

import argparse
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import workloads

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parent / "checker" / "examples"
CORPUS = Path(os.environ.get("HYDLA_CORPUS", HERE.parent.parent / "shared" / "hylagi")) / "runs"
HYDLA = Path(sys.executable).with_name("hydla")
WARM = HERE / "warm.py"
MAX_MEGABYTES = 500


class Command(NamedTuple):
    words: Sequence[object]
    exits: Sequence[int] = (0,)
    """An answer that comes sooner because it is another answer must not count."""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Row(NamedTuple):
    work: str
    commands: Sequence[Command]
    against: Sequence[Command]
    limit: float | None
    """On the ratio of the times; in seconds if there is nothing to compare with."""
    memory_too: bool = False


def cost(commands: Sequence[Command]) -> Cost:
    """Wall time, and the peak resident memory of the largest process."""
    seconds, peak = 0.0, 0
    for words, exits in commands:
        warm, start = WARM in words, time.perf_counter()
        output = subprocess.PIPE if warm else subprocess.DEVNULL
        with subprocess.Popen(list(map(str, words)), stdout=output, stderr=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
            if (code := os.waitstatus_to_exitcode(status)) not in exits:
                sys.exit(f"exit code {code} from {process.args}")
            seconds += float(process.stdout.read()) if warm else time.perf_counter() - start
        peak = max(peak, usage.ru_maxrss)
    return Cost(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3))


def start_up(_scratch: Path) -> Iterator[Row]:
    ball = Command([HYDLA, "check", EXAMPLES / "ball.hydla", EXAMPLES / "ball.traj"])
    imports = Command([sys.executable, "-c", "import sympy, z3, lark"])
    yield Row("Check the ball, against importing sympy, z3 and lark", [ball], [imports], 1)


def corpus(_scratch: Path) -> Iterator[Row]:
    runs = sorted(CORPUS.glob("*.hydat"))
    if not runs:
        sys.exit(f"HyLaGI's runs are not in {CORPUS}: set HYDLA_CORPUS")
    baseline = [Command([sys.executable, HERE / "naive_baseline.py", *runs])]
    # `cars` is no solution, and some programs are there to fail an assertion.
    one, two = ([Command([HYDLA, "check", CORPUS, "--jobs", jobs], [1])] for jobs in (1, 2))
    simulations = [Command([HYDLA, "simulate", run.with_suffix(".hydla")], [0, 1]) for run in runs]
    yield Row(f"Check the {len(runs)} recorded runs on one core, against the baseline", one, baseline, 0.5)
    yield Row("The same on two cores, against one", two, one, None)
    yield Row("Simulate those programs, one command each, against the baseline", simulations, baseline, 3)


def growth(
    scratch: Path, work: str, sizes: Sequence[tuple[str, int]], limit: float, memory_too: bool = True
) -> Iterator[Row]:
    """`sizes` has a large and a small program, each with its number of events."""
    simulations, checks = [], []
    for index, (text, events) in enumerate(sizes):
        program, run = scratch / f"{index}.hydla", scratch / f"{index}.hydat"
        program.write_text(text)
        simulations.append(
            [Command([sys.executable, WARM, "simulate", program, "-p", 2 * events + 2, "-o", run])]
        )
        checks.append([Command([sys.executable, WARM, "check", program, run])])
    yield Row(f"{work}, simulate", *simulations, limit, memory_too)
    yield Row(f"{work}, check", *checks, limit, memory_too)


def bounces(scratch: Path) -> Iterator[Row]:
    return growth(scratch, "1,000 bounces against 100", [(workloads.BALL, n) for n in (1000, 100)], 12)


def blocks(scratch: Path) -> Iterator[Row]:
    sizes = [(workloads.floor_blocks(n), 10) for n in (2000, 200)]
    return growth(scratch, "2,000 floor blocks against 200, ten bounces", sizes, 12)


def balls(scratch: Path) -> Iterator[Row]:
    sizes = [(workloads.independent_balls(n), 10) for n in (100, 10)]
    return growth(scratch, "100 independent balls against 10, ten events", sizes, 15, memory_too=False)


def edges(scratch: Path) -> Iterator[Row]:
    program = scratch / "edges.hydla"
    program.write_text(workloads.blocks_with_variable_edges(100))
    simulate = Command([HYDLA, "simulate", program, "-p", 10])
    yield Row("100 floor blocks whose edges are variables, ten phases, simulate", [simulate], [], 3)


GROUPS: dict[str, Callable[[Path], Iterator[Row]]] = {
    group.__name__: group for group in (start_up, corpus, bounces, blocks, balls, edges)
}


def measured(row: Row, rounds: int) -> tuple[str, bool]:
    """A line of the table, and whether the target is met."""
    samples = [(cost(row.commands), cost(row.against)) for _ in range(rounds)]
    ours, theirs = (
        Cost(*map(statistics.median, zip(*side, strict=True))) for side in zip(*samples, strict=True)
    )
    if not row.against:
        figures, times, result, unit = [ours.seconds], f"{ours.seconds:.2f}", "", " s"
    else:
        figures, times = [ours.seconds / theirs.seconds], f"{ours.seconds:.2f} : {theirs.seconds:.2f}"
        result, unit = f"{figures[0]:.2f}", ""
    if row.memory_too:
        figures.append(ours.megabytes / theirs.megabytes)
        result += f", memory {figures[1]:.1f}"
    met = ours.megabytes < MAX_MEGABYTES and (row.limit is None or max(figures) <= row.limit)
    target = ("" if row.limit is None else f"≤ {row.limit:g}{unit}") + ("" if met else " **missed**")
    return f"| {row.work} | {times} | {result} | {target} | {ours.megabytes:.0f} |", met


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    names = (
        [line.partition(":")[2] for line in info.read_text().splitlines() if "model name" in line]
        if info.exists()
        else []
    )
    processor = names[0].strip() if names else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="ROW", help=f"some of: {', '.join(GROUPS)}")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - GROUPS.keys():
        parser.error(f"no such rows: {', '.join(sorted(unknown))}")
    print(f"{hardware()}\n\n| Work | Seconds | Ratio | Target | Peak MB |\n|---|--:|--:|--:|--:|")
    all_met = True
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.groups or GROUPS:
            for row in GROUPS[name](Path(scratch)):
                line, met = measured(row, arguments.rounds)
                print(line, flush=True)
                all_met &= met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
