"""Rewritings that keep the step at every state, and ones that only seem to."""

import pytest

from checker.analyses.equivalence.congruence import congruent
from semantics.declarative.definition.readings import Reading
from semantics.model.load import parse_program

WEAK = "[](y = 0) << "
PAIRS = {
    "nested guards": (True, "[](x > 0 & x < 2 => y = 1)", "[](x > 0 => (x < 2 => y = 1))"),
    "a split guard": (True, "[](x < 0 | x > 2 => y = 1)", "[](x < 0 => y = 1), [](x > 2 => y = 1)"),
    "a split guard, in two weak modules": (
        False,
        "[](x < 0 | x > 2 => y = 1) << [](z = 1)",
        "([](x < 0 => y = 1), [](x > 2 => y = 1)) << [](z = 1)",
    ),
    "a negated guard, which ⊥ makes true": (False, "[](x >= 0 => y = 1)", "[](!(x < 0) => y = 1)"),
    "the same, where x is real": (True, "[](x < 9 & (x >= 0 => y = 1))", "[](x < 9 & (!(x < 0) => y = 1))"),
    "an equation that ⊥ satisfies": (False, "[](x = y)", "[](x - y = 0)"),
    "the same, of a state": (True, "[](x = y & y' = y')", "[](x - y = 0 & y' = y')"),
    "a flow that ⊥ does not satisfy": (True, "[](x' = sin(x))", "[](x' - sin(x) = 0)"),
    "a mention that is false of ⊥": (False, "[](x = x'-)", "[](x = x'- & x = x)"),
    "the same, of no state": (True, "[](x = y-)", "[](x = y- & x = x)"),
    "another state": (False, "[](x = y). ASSERT(x' > 0)", "[](x = y). ASSERT(y' > 0)"),
    "a mention that holds x": (False, "[](x > 0), [](0*x'- = 0)", "[](x > 0 & x' = x'), [](0*x'- = 0)"),
    "a guard's value put in": (False, "[](x = 1 => y = x)", "[](x = 1 => y = 1 & x = x)"),
    "a left limit at time 0": (False, "[](x' = 1 & (x- = 1 => y = 1))", "[](x' = 1 & (x = 1 => y = 1))"),
    "a left limit later": (
        True,
        "[](x' = 1 & (x- = 1 => y = 1))",
        "[](x' = 1 & (x = 1 & t > 0 => y = 1))",
    ),
    "an initial value that is chosen": (False, "x > 0 & [](x' = 0)", "(t = 0 => x > 0) & [](x' = 0)"),
    "a [] that is fired": (
        True,
        "[](t = 1 => [](x = 1 & y = 1))",
        "[](t = 1 => [](y = 1)), [](1 = t => [](x = 1))",
    ),
    "a [] that is not": (False, "[](t = 1 => [](x = 1))", "[](t = 1 => x = 1)"),
    "a module that always holds": (True, "[](0 < x < 1)", "[](x < 3) << [](0 < x < 1)"),
    "one that does not": (False, "[](0 < x < 1)", "[](x < 1/2) << [](0 < x < 1)"),
    "a module that never holds": (
        True,
        f"{WEAK}[](x = 3) << [](x < 1)",
        "[](y = 5) << [](x = 2) << [](x < 1)",
    ),
    "one that fails at time 0 only": (False, f"{WEAK}x = 3 << [](x < 1)", "[](y = 5) << x = 2 << [](x < 1)"),
    "a priority turned round": (False, f"{WEAK}[](y = x) << [](x > 0)", f"[](y = x) << {WEAK}[](x > 0)"),
    "an invariant of one program": (False, "[](x > 0)", "[](x > 0 & x < 1)"),
    "a local variable": (True, "[](t = 1 => \\a.(a = 2 & x = a))", "[](t = 1 => \\b.(x = b & b = 2))"),
    "another local variable": (False, "[](t = 1 => \\a.(a = 2 & x = a))", "[](t = 1 => \\a.(a = 3 & x = a))"),
}


def is_congruent(a, b, reading=Reading.DYNAMIC):
    first, second = parse_program(f"{a}."), parse_program(f"{b}.")
    assert congruent(first, second, reading) == congruent(second, first, reading)
    return congruent(first, second, reading)


@pytest.mark.parametrize(("expected", "a", "b"), PAIRS.values(), ids=PAIRS)
def test_rewritings(expected, a, b):
    assert is_congruent(a, b) == expected


@pytest.mark.parametrize("reading", [Reading.LITERAL, Reading.STATIC])
def test_a_flow_is_true_of_bottom_in_the_other_readings(reading):
    assert not is_congruent(*PAIRS["a flow that ⊥ does not satisfy"][1:], reading)


@pytest.mark.parametrize(
    ("reading", "dead"), [(Reading.LITERAL, "x = 1 => (x = 2 => x = 3)"), (Reading.STATIC, "0 = 1 => x' = 0")]
)
def test_a_dead_guard_counts_in_the_other_readings(reading, dead):
    base = "[](x > 0 & (x'- = 5 => x > 1))"
    assert is_congruent(base, f"{base}, []({dead})")
    assert not is_congruent(base, f"{base}, []({dead})", reading)
