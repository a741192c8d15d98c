"""Files of format version 1, as the first release wrote them, open whole."""

import pytest

import hydla
from tests.support import CASES

RUNS = CASES / "released" / "runs"


@pytest.mark.parametrize(("name", "runs"), [("cosine", 1), ("roof", 3)])
@pytest.mark.parametrize("suffix", ["traj", "hydat"])
def test_a_released_file_holds_the_programs_runs(name, runs, suffix):
    program, file = RUNS / f"{name}.hydla", RUNS / f"{name}.{suffix}"
    assert [run["verdict"] for run in hydla.check(program, file).json["runs"]] == ["solution"] * runs
    assert hydla.crosscheck(program, against=file, phases=4).verdict == "agree"
