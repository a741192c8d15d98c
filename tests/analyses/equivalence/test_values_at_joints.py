"""A value at a joint counts if a comparison mentions it or a guard reads it, in any program at hand."""

from itertools import combinations

import pytest

from checker.analyses.ltl.search import ltl
from semantics.model.load import parse_program
from tests.analyses.equivalence.models import compared, examined, heater

LOOSE = "[](t < 1 => x = 0), [](t > 1 => x = 1)"
LEFT, RIGHT = LOOSE.replace("t < 1", "t <= 1"), LOOSE.replace("t > 1", "t >= 1")
READ = f"{LOOSE}, [](x > 5 => $FALSE)"
GAP = "[](t != 1 => x = 0)"
HOLE = f"{GAP}, [](t = 1 & x != 5 => $FALSE)"
CHOICE = f"{GAP}, ([](t = 1 & x != 5 => y = 1), [](t = 1 & x = 5 => y = 2)) << [](y = 0)"
CLASSES = [
    [LOOSE, READ],
    [LEFT, f"{LOOSE}, [](t = 1 & x = 1 => $FALSE)"],
    [RIGHT, f"{LOOSE}, [](t = 1 => (x = 0 => $FALSE))"],
    [HOLE, f"{GAP}, [](t = 1 => x = 5)"],
    [HOLE.replace("5", "6")],
    [GAP, "[](x = 0)"],
]


@pytest.mark.parametrize(("hidden", "observe"), [("", None), (", [](z = t), [](x- > 7 => z = 0)", "x")])
def test_programs_fall_into_classes(hidden, observe):
    numbered = [(number, program) for number, programs in enumerate(CLASSES) for program in programs]
    for (i, a), (j, b) in combinations(numbered, 2):
        assert compared(a + hidden, b, observe=observe).verdict == (
            "equivalent" if i == j else "different"
        ), (a, b)


@pytest.mark.parametrize(
    ("one", "several"), [(LOOSE, READ), (HOLE, CHOICE), (LEFT, HOLE.replace("x !=", "x^2 !="))]
)
def test_a_value_that_a_guard_reads_makes_another_run(one, several):
    assert examined(one).verdict == "unique"
    assert examined(several).verdict == "not-unique"


@pytest.mark.parametrize(
    ("program", "true", "false"),
    [
        (LOOSE, "[](x = 0 | x = 1)", "[](t = 1 => x = 0)"),
        (LOOSE, "x = 0 U (t >= 1)", "[](t = 1 => x = 1)"),
        (LEFT, "[](t = 1 => x = 0)", "[](t = 1 => x = 1)"),
        (HOLE, "<>(x = 5)", "[](x = 0)"),
        (heater("x-"), "[](x' = 1 | x' = -1)", "[](x- = 2 => x' = -1)"),
        (heater("x-"), "[]<>(x- = 2)", "[]<>(x- = 2 & x' = 1)"),
        (heater("x-"), "[]<>(x' = -1)", "[]<>(x- = 2 & x' = -1)"),
    ],
)
def test_a_formula_reads_values_as_a_guard_does(program, true, false):
    assert [ltl(parse_program(f"{program}."), f).verdict for f in (true, false)] == ["holds", "fails"]


def test_a_formula_does_not_hold_for_want_of_a_proposal():
    program = parse_program(f"{CHOICE}.")
    assert ltl(program, "[](x = 0)").verdict == "fails"
    assert ltl(program, "[](y = 0)").verdict == "holds"
