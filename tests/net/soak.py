"""The long run: `python -m tests.net.soak MINUTES FIRST_ROUND` repeats the generated tests with new seeds."""

import os
import subprocess
import sys
import time
from itertools import count

from tests.support import ROOT


def soak(minutes, first):
    """The rounds that failed. The last round starts before the time is up."""
    start, failed = time.monotonic(), []
    for number in count(first):
        if (elapsed := (time.monotonic() - start) / 60) >= minutes:
            print(f"{number - first} rounds in {elapsed:.1f} minutes; {len(failed)} failed")
            return failed
        print(f"round {number}", flush=True)
        command = [sys.executable, "-m", "pytest", "-q", "-n", "auto", "--dist", "worksteal", "tests/net"]
        if subprocess.run(command, cwd=ROOT, env={**os.environ, "HYDLA_ROUND": str(number)}).returncode:
            failed.append(number)


if __name__ == "__main__":
    failures = soak(float(sys.argv[1]), int(sys.argv[2]))
    for number in failures:
        print(f"to repeat: HYDLA_ROUND={number} python -m pytest tests/net")
    sys.exit(bool(failures))
