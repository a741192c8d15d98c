"""The benchmarks run. How fast is no matter here."""

import runpy
import sys

import pytest

from tests.support import ROOT


def test_a_command_is_measured_only_if_it_gives_the_expected_answer(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    run = runpy.run_path(str(ROOT / "benchmarks" / "run.py"))

    def cost(candidate):
        files = (run["EXAMPLES"] / name for name in ("ball.hydla", candidate))
        return run["cost"]([run["Command"]([sys.executable, run["WARM"], "check", *files])])

    assert min(cost("ball.traj")) > 0
    with pytest.raises(SystemExit, match="exit code 1"):
        cost("ball.kicked.traj")
