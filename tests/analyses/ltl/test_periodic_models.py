"""Verdicts against the definition of LTL, on runs that are unrolled here with no help from the product."""

import operator
from fractions import Fraction
from functools import cache

from hypothesis import given, settings
from hypothesis import strategies as st

from checker.analyses.limits import Limits
from checker.analyses.ltl.search import ltl
from semantics.model.load import parse_program
from semantics.reals import ZERO, symbol

OPERATORS = {
    "=": operator.eq, "!=": operator.ne,
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
HALF, QUARTER = Fraction(1, 2), Fraction(1, 4)

# All events and all changes of a comparison are at whole times.
atoms = st.tuples(st.sampled_from(sorted(OPERATORS)), st.sampled_from("ffn"), st.integers(-1, 5))
formulas = st.recursive(
    atoms,
    lambda inner: (
        st.tuples(st.sampled_from(["[]", "<>", "[]", "<>", "!"]), inner)
        | st.tuples(st.sampled_from(["U", "U", "&", "|", "=>"]), inner, inner)
    ),
    max_leaves=5,
)
temporal_formulas = st.tuples(st.sampled_from(["[]", "<>"]), formulas) | st.tuples(
    st.just("U"), formulas, formulas
)


@st.composite
def models(draw):
    """A wave f between two levels, and the count n of its peaks, modulo `turns`."""
    low, height, turns = draw(st.integers(0, 2)), draw(st.integers(1, 3)), draw(st.integers(1, 3))
    high, folded = low + height, draw(st.booleans())
    start = draw(st.integers(low if folded else low - 2, high - 1))
    length = height * (2 if folded else 1)
    count = (
        f"[](n' = 0) << [](f- = {high} => (n- < {turns - 1} => n = n- + 1) & (n- >= {turns - 1} => n = 0))"
    )
    if folded:
        wave = f"f' = 1, [](f'' = 0) << [](f- = {high} | f- = {low} => f' = -f'-)"
    else:
        wave = f"[](f' = 1) << [](f- = {high} => f = {low})"

    def values(t):
        if t < high - start:
            return {"f": start + t, "n": 0}
        peaks, since = divmod(t - (high - start), length)
        return {"f": low + (abs(height - since) if folded else since), "n": (peaks + 1) % turns}

    return f"f = {start} & n = 0, {wave}, {count}.", values, high - start, length * turns


def written(formula):
    head, *parts = formula
    if head in OPERATORS:
        return f"{parts[0]} {head} {parts[1]}"
    return (
        f"{head}({written(parts[0])})"
        if len(parts) == 1
        else f"({written(parts[0])}) {head} ({written(parts[1])})"
    )


def is_true(whole, values, prefix, period):
    def times(start, end, step):
        return (start + k * step for k in range(int((end - start) / step)))

    @cache
    def at(formula, t):
        if t >= prefix + period:
            return at(formula, t - period)
        if t.denominator > 2:
            return at(formula, t // 1 + HALF)
        head, *parts = formula
        if head in OPERATORS:
            return OPERATORS[head](values(t)[parts[0]], parts[1])
        later = times(t, t + prefix + period + 1, HALF)
        match head:
            case "[]":
                return all(at(parts[0], u) for u in later)
            case "<>":
                return any(at(parts[0], u) for u in later)
            case "U":
                return any(
                    at(parts[1], u) and all(at(parts[0], v) for v in times(t, u, QUARTER)) for u in later
                )
            case "!":
                return not at(parts[0], t)
        a, b = (at(part, t) for part in parts)
        return {"&": a and b, "|": a or b, "=>": b or not a}[head]

    return at(whole, Fraction(0))


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(models(), temporal_formulas)
def test_verdicts_are_those_of_the_unrolled_run(model, formula):
    text, *run = model
    result = ltl(parse_program(text, "model"), written(formula))
    assert result.verdict == ("holds" if is_true(formula, *run) else "fails"), result.reason


GAINS = [-2, -1, -HALF, HALF, 1, 2]
TURNS = 12
"""By then f has passed each whole number that it ever will, so its comparisons have period 2."""


@settings(max_examples=15, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(GAINS), st.integers(-1, 2), temporal_formulas)
def test_cases_are_those_of_runs_that_never_repeat(gain, offset, formula):
    reset = f"c = 0 & f = ({gain})*f- + ({offset}) & n = 1 - n-"
    text = f"0 <= f <= 3 & n = 0 & c = 0, [](c' = 1 & f' = 0 & n' = 0) << [](c- = 1 => {reset})."
    result = ltl(parse_program(text, "model"), written(formula), Limits(phases=16))
    for start in (k * HALF for k in range(7)):
        run = [start]
        while len(run) < TURNS + 2:
            run.append(gain * run[-1] + offset)
        true = is_true(formula, lambda t, run=run: {"f": run[t // 1], "n": t // 1 % 2}, TURNS, 2)
        here = symbol("p[f, 0, 1]") - start
        (verdict,) = (case.verdict for case in result.cases if not case.region.where(here, ZERO).is_empty)
        assert verdict == ("holds" if true else "fails")
