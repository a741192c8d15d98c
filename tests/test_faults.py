"""Every row of the table of faults, through the command line."""

import shlex

import pytest

from checker.verdicts import EXIT_CODES
from tests.cli.running import answer
from tests.support import CASES, expected

_OUT_OF_REACH = {
    "equiv clock.hydla clock_hidden_may_zeno.hydla --observe x": "jump ever faster",
}
"""The table allows `undecided` in several rows. Only these may use that, for the reason given."""


@pytest.mark.parametrize("row", expected("faults"), ids=lambda row: row["arguments"])
def test_the_verdict_is_the_true_one(row, monkeypatch):
    monkeypatch.chdir(CASES / "faults")
    code, found = answer(*shlex.split(row["arguments"]))
    reason = _OUT_OF_REACH.get(row["arguments"])
    verdict = row["verdict"].split("|")[1 if reason else 0]
    assert (found["verdict"], code) == (verdict, EXIT_CODES[verdict]), found
    assert reason is None or reason in found["reason"]
