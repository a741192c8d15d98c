"""The figures of docs/coq.md. Times are CPU seconds, with the library already built.

python benchmarks/coq_goals.py runs [NAME ...]      goals proved and open for HyLaGI's recorded runs
python benchmarks/coq_goals.py skeletons [NAME ...] the same with every goal left open
python benchmarks/coq_goals.py speed                the ball against a bare import, and 20 bounces against 2
"""

from __future__ import annotations

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from checker.analyses.coq import export
from checker.analyses.limits import Limits
from checker.formats.candidates import read_candidate
from checker.formats.programs import read_program

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases" / "conformance"
CORPUS = Path(os.environ.get("HYDLA_CORPUS", ROOT.parent / "shared" / "hylagi"))
COQ = ["coqc", "-q", "-noglob", "-w", "-ambiguous-paths", "-R", "theories", "HydLa"]
REPEATS = 5


def seconds(command: list[str], folder: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def recorded_runs(scratch: Path, names: list[str], skeleton: bool) -> None:
    paths = [p for p in sorted((CORPUS / "runs").glob("*.hydla")) if not names or p.stem in names]
    if not paths:
        sys.exit(f"no such runs in {CORPUS}: set HYDLA_CORPUS")
    print("| Run | Goals proved | Goals open | Export (s) | Coq (s) |\n|---|--:|--:|--:|--:|")
    for path in paths:
        program, folder, start = read_program(path), scratch / path.stem, time.process_time()
        runs = read_candidate(path.with_suffix(".hydat"), program)
        proofs = export(program, runs, folder, skeleton=skeleton).proofs
        exporting = time.process_time() - start
        if proofs is None:
            print(f"| `{path.stem}` | not a solution | | | |", flush=True)
            continue
        seconds(["make", "-C", "theories", "built"], folder)
        checking = seconds(["make"], folder)
        left = len(proofs.open_goals)
        compiled = None if left else export(program, runs, folder, compile=True).proofs
        if compiled and (assumed := compiled.open_goals):
            sys.exit(f"{path.stem} rests on {assumed}")
        print(
            f"| `{path.stem}` | {proofs.goals - left} | {left} | {exporting:.1f} | {checking:.1f} |",
            flush=True,
        )


def speed(scratch: Path) -> None:
    def compiling(folder: Path, *files: str) -> float:
        seconds(["make", "-C", "theories", "built"], folder)
        return min(sum(seconds([*COQ, file], folder) for file in files) for _ in range(REPEATS))

    def bouncing(bounces: int) -> float:
        export(ball, None, scratch / str(bounces), Limits(phases=2 * bounces + 2))
        return compiling(scratch / str(bounces), "Model.v", "Proofs.v")

    ball, folder = read_program(CASES / "ball.hydla"), scratch / "ball"
    export(ball, read_candidate(CASES / "ball.bounces.traj", ball), folder)
    (folder / "Bare.v").write_text("From HydLa Require Import Library.\n")
    bare, proof = compiling(folder, "Bare.v"), compiling(folder, "Model.v", "Proofs.v")
    print(f"a bare import {bare:.2f} s, the ball {proof:.2f} s: {proof / bare:.1f} times")
    two, twenty = bouncing(2), bouncing(20)
    print(f"2 bounces {two:.2f} s, 20 bounces {twenty:.2f} s: {twenty / two:.1f} times")


def main() -> None:
    what, *names = sys.argv[1:] or ["runs"]
    if what not in ("runs", "skeletons", "speed"):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        if what == "speed":
            speed(Path(scratch))
        else:
            recorded_runs(Path(scratch), names, what == "skeletons")


if __name__ == "__main__":
    main()
