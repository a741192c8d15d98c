"""Each test here reaches a place where the checker gives up, or guards against a wrong verdict.

If the checker learns to decide one of these questions, find a harder one: the branch still needs its test.
"""

import pytest

from semantics.errors import Undecided
from semantics.reals import ZERO, symbol

U, V, W = map(symbol, "uvw")
CIRCLE_AND_HYPERBOLA = [(U**2 + V**2 - 3, ZERO), (U**2 - V**2 - 2, ZERO)]
"""They meet, but only where both unknowns are irrational, so that z3's model is no hint."""


def gives_up(reason):
    return pytest.raises(Undecided, match=reason)


def giving_up(*arguments, **keywords):
    """Stands in for any function."""
    raise Undecided("given up by the test")


def assert_undecided(verdict, reason):
    assert verdict.outcome == "undecided" and reason in verdict.reason, verdict
