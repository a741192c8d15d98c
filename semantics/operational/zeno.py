"""Whether the events of a run seem to pile up. This is a hint from finitely many of them, and no verdict.

The numbers below are judgements. They trade a false remark against a missing one.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise
from math import isfinite

from semantics.errors import Undecided
from semantics.reals import Real, Region, Symbol

_SAMPLES = 3
"""How many values of the parameters are tried. The remark needs all of them to agree."""
_SPANS = 6
"""How many successive spans must shrink at a steady ratio. A run with fewer gets no remark."""
_LONGEST_PATTERN = 4
"""The most events in one span: a cycle of several events may shrink only as a whole."""
_STEADY_RATIO = 0.999
"""A steady ratio must lie below this, so that equal spans do not pass by rounding."""
_DOUBLING_RATIO = 0.75
"""Or each doubling of the count of events must take less than this share of the time that the last took.
Spans 1/n^2, which converge, tend to 1/2; spans 1/n, which do not, tend to 1.
"""
_FEWEST_FOR_DOUBLING = 32
"""The events that the test by doubling needs, so that three halvings leave four."""


def limit_times(events: Sequence[Real], region: Region) -> list[float]:
    """About where the events tend to, for a few values of the parameters; empty unless they do for each."""
    try:
        times = [_limit_time(events, sample) for sample in islice(region.samples(), _SAMPLES)]
    except Undecided:
        return []
    finite = [time for time in times if time is not None and isfinite(time)]
    return finite if finite == times else []


def _limit_time(events: Sequence[Real], sample: Mapping[Symbol, Real]) -> float | None:
    """About where the events tend to for these values of the parameters; None if they seem not to."""
    for marks, steady in _marks(events):
        times = [mark.substitute(sample) for mark in marks]
        spans = [later - earlier for later, earlier in pairwise(times)]
        if any(span.is_zero_form for span in spans):
            return None
        ratios = [_ratio(later, earlier) for later, earlier in pairwise(spans)]
        if not all(map(isfinite, ratios)):
            return None
        most = max(ratios)
        # Spans such as 1/n have ratios that are close to each other, but no closer than this.
        alike = most < _STEADY_RATIO and most - min(ratios) < (1 - most) ** 2 / 2
        if alike if steady else most < _DOUBLING_RATIO:
            return times[0].approximate() + spans[0].approximate() * ratios[0] / (1 - ratios[0])
    return None


def _marks(events: Sequence[Real]) -> Iterator[tuple[Sequence[Real], bool]]:
    """Subsequences of the events to test, latest first, each with whether its ratio should be steady: every
    n-th event for each length of pattern, and then the last of all, of half, of a quarter, ...
    """
    for period in range(1, _LONGEST_PATTERN + 1):
        if len(marks := events[::-period][: _SPANS + 1]) > _SPANS:
            yield marks, True
    if len(events) >= _FEWEST_FOR_DOUBLING:
        yield [events[(len(events) >> halvings) - 1] for halvings in range(4)], False


def _ratio(a: Real, b: Real) -> float:
    x, y = a.approximate(), b.approximate()
    return x / y if x and y and isfinite(x + y) else (a / b).approximate()
