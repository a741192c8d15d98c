"""An explicit family need not be closed under union, nor have one largest set that a trajectory satisfies."""

import pytest

import hydla
from semantics.declarative.check import histories
from tests.declarative.support import assert_verdict, verdict_of
from tests.support import CASES

EITHER = [["A"], ["B"]]
JUMP = "A <=> [](x >= 0). B <=> [](x <= 5). A, B."
LATCH = "A <=> [](t = 1 => [](x = 0)). B <=> [](x = 0). A, B."
# Only a run that has adopted A at 1 has to leave 0 after 2, and only then is the jump no fault.
FORCED = "A <=> [](t = 1 => [](t > 2 => x = 1)). B <=> [](t < 2 => x = 0). A, B."
BOTH = "A <=> [](0 < t < 1 => [](t > 2 => x = 1)). B <=> [](0 < t < 1 => [](t > 2 => y = 1)). A, B."
LEAPS = "at 0: | until 2: x = 0, y = 0 | at 2: x = 0, y = 0 | until 3: x = 1, y = 1"


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize(
    ("text", "family", "candidate", "expected"),
    [
        (JUMP, EITHER, "at 0: | until 1: x = 1 | at 1: x = 2 | until 2: x = 2", "s2-2 1"),
        (JUMP, EITHER, "at 0: | until 2: x = 1", "solution"),
        (JUMP, EITHER, "at 0: | until 9: x = t - 1", "solution"),
        (JUMP, [["A"], ["A", "B"]], "at 0: | until 9: x = t", "s2-2 5+"),
        (LATCH, EITHER, "at 0: | until 2: x = 0 | at 2: | until 3: x = t - 2", "solution"),
        (LATCH, EITHER, "at 0: | until 2: x = 0 | adopt: A | at 2: | until 3: x = t - 2", "s1 2+"),
        (LATCH, EITHER, "at 0: | until 2: x = 0 | adopt: A, B", "s0 0+"),
        (FORCED, EITHER, "at 0: | until 2: x = 0 | at 2: x = 0 | until 3: x = 1", "s2-2 2"),
    ],
)
def test_verdict_in_either_order(text, family, candidate, expected, backwards):
    program = hydla.parse(text, family=family[::-1] if backwards else family)
    assert_verdict(verdict_of(program, candidate), expected)


@pytest.mark.parametrize("family", [EITHER, EITHER[::-1]])
@pytest.mark.parametrize(
    ("name", "expected"), [("family_jump", "not-solution"), ("family_order", "solution")]
)
def test_the_cases_that_went_wrong(name, expected, family):
    path = CASES / "faults" / name
    assert hydla.check(hydla.load(f"{path}.hydla", family=family), f"{path}.traj").verdict == expected


def test_one_set_after_another_fires_within_a_stretch():
    """Both consequents are needed for both jumps, as C and D are required."""
    text = BOTH.replace("A, B.", "C <=> [](t > 2 => x = 1 & y = 1). A, B, C.")
    program = hydla.parse(text, family=[["A", "C"], ["B", "C"]])
    store = " | store A: 0 < t & t < 1 => [](t > 2 => x = 1); t > 2 => x = 1; x = 1; Cont(x) | adopt: A, C"
    fired = " | store B: 0 < t & t < 1 => [](t > 2 => y = 1); t > 2 => y = 1"
    assert_verdict(verdict_of(program, LEAPS + store + fired), "solution")
    assert verdict_of(program, LEAPS + store + fired.replace("t > 2 => y = 1)", "y = 1)")).fault


@pytest.mark.parametrize(("text", "candidate"), [(LATCH, "at 0: | until 2: x = 0"), (BOTH, LEAPS)])
def test_too_many_choices_of_sets_give_no_verdict(monkeypatch, text, candidate):
    monkeypatch.setattr(histories, "_MAX_HISTORIES", 1)
    verdict = verdict_of(hydla.parse(text, family=EITHER), candidate)
    assert verdict.outcome == "undecided" and "choose the adopted sets" in verdict.reason


def test_a_copy_that_only_one_choice_of_sets_makes():
    program = hydla.parse("A <=> [](t = 1 => \\a.[](a = 1)). B <=> [](x = 0). A, B.", family=EITHER)
    assert_verdict(verdict_of(program, "at 0: | until 2: x = 0"), "solution")
    assert_verdict(
        verdict_of(program, "at 0: | until 1: x = 0 | at 1: | until 2: x = 0, a$1 = 1"), "solution"
    )
    assert verdict_of(program, "at 0: | until 1: x = 0 | at 1: a$1 = 2 | until 2: x = 0, a$1 = 2").fault
