"""The checker accepts the runs of generated programs, and confirms that the stuck ones cannot go on.

`campaign.py` counts the same over thousands of programs. HYDLA_EXAMPLES sets how many are tried here.
"""

import os
from collections import Counter
from contextlib import suppress

import pytest

from checker.analyses.crosscheck import crosscheck
from checker.analyses.limits import Limits
from checker.views.crosscheck import crosscheck_text
from semantics.errors import Undecided
from semantics.model.load import parse_program
from semantics.operational import Ending
from semantics.reals.budget import Overdue, allowance
from tests.operational.campaign import PHASES
from tests.operational.generated import program
from tests.operational.support import may_go_on, simulated

EXAMPLES = int(os.environ.get("HYDLA_EXAMPLES", "160"))
BATCHES = 4
PATIENCE = 60_000
"""The work for one program. A few take far more, and are left to the campaign."""


def verdicts_on(text):
    parsed = parse_program(text)
    result = crosscheck(parsed, Limits(PHASES))
    assert result.verdict != "disagree", f"{text}\n{crosscheck_text(result)}"
    yield result.verdict
    for run in result.simulation.runs:
        with suppress(Undecided):
            if run.stop.ending == Ending.STUCK:
                assert not may_go_on(parsed, run), text
                yield "stuck"


@pytest.mark.parametrize("batch", range(BATCHES))
def test_the_checker_rejects_no_run(batch):
    seeds, counts = range(batch, EXAMPLES, BATCHES), Counter()
    for text in map(program, seeds):
        with suppress(Overdue), allowance(PATIENCE):
            counts.update(verdicts_on(text))
    assert counts["agree"] >= len(seeds) * 0.75 and counts["stuck"], counts


def test_a_piece_is_filled_out_in_each_case_of_a_dodge():
    flows = "[](x' = v) & []((m = 0 => v' = m + 1) & (m = 1 => v' = -3)), [](m' = 0)"
    switches = "[](x- = 3 & m- = 1 => v' = 1), [](x > 3 & m- = 0 => v' = -1), [](v = -1 => v' = 1/2)"
    default = "[](f = 0) << [](x = -2 => [](f = 2)) << [](v = -1 => f = 3)"
    simulation = simulated(f"x = 1/2 & v = 1 & m = 0, ({flows}) << ({switches}), {default}.", 6)
    assert any(run.region.parameters and len(run.trajectory.pieces) == 3 for run in simulation.runs)


@pytest.mark.parametrize(
    "feature", ["- > ", "abs(", "floor(", "=> u = ", "x' = v", ") << [](t", "0 < x < 2", "=> [](f"]
)
def test_the_programs_have_each_feature(feature):
    assert any(feature in program(seed) for seed in range(EXAMPLES))
