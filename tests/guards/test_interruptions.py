"""Wherever a step of the work gives up, the verdict is the right one or `undecided`: no handler guesses."""

from itertools import count

import pytest

from semantics.constraints.solved_form import SolvedForm
from semantics.declarative.decide import check
from semantics.reals import Region
from semantics.reals.solvers.dpll import Conjunction
from tests.declarative.test_conformance import ROWS, name, read
from tests.guards.support import giving_up

STEPS = [(Region, "possible"), (Conjunction, "model"), (SolvedForm, "limit")]
PLACES = 4


def interrupted(case, owner, method, fails):
    """The outcome if each call whose number `fails` gives up, and how many calls there were."""
    calls, original = count(), getattr(owner, method)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, method, lambda *a: (giving_up if fails(next(calls)) else original)(*a))
        (verdict,) = check(*case)
    return verdict.outcome, next(calls)


@pytest.mark.parametrize("row", [row for row in ROWS if row["clause"] in ("-", "s2-2")], ids=name)
def test_a_verdict_is_never_turned_round(row):
    case, outcomes = read(row), set()
    for owner, method in STEPS:
        outcome, calls = interrupted(case, owner, method, lambda call: False)
        assert outcome == row["verdict"]
        for place in {calls * k // PLACES for k in range(PLACES)} if calls else ():
            for fails in (place.__eq__, place.__le__):
                outcome, _ = interrupted(case, owner, method, fails)
                assert outcome in (row["verdict"], "undecided"), (method, fails.__name__, place)
                outcomes.add(outcome)
    assert "undecided" in outcomes
