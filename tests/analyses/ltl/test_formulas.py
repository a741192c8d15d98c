import pytest

from checker.analyses.ltl.formulas import parse_formula
from semantics.errors import InputError
from semantics.model.load import parse_program

PROGRAM = parse_program("x = 0 & y = 0, [](x' = 1 & y' = 0).", "program")


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("[]<>x = 0", "[](<>(x = 0))"),
        ("□◇(x ≠ 0) ∧ ¬(y ≤ 1)", "([]<>(x != 0)) & (!(y <= 1))"),
        ("!x = 0 U y = 0", "(!(x = 0)) U (y = 0)"),
        ("x = 0 U x = 1 U x = 2", "x = 0 U (x = 1 U x = 2)"),
        ("x = 0 U x = 1 & y = 0", "(x = 0 U x = 1) & y = 0"),
        ("x = 0 | x = 1 & y = 0", "x = 0 | (x = 1 & y = 0)"),
        ("x = 0 \\/ x = 1 => y = 0", "!(x = 0 | x = 1) | y = 0"),
        ("[](x + 1)*(y - 1) < (2)", "[]((x + 1)*(y - 1) < 2)"),
        ("[](x->0)", "[](x- > 0)"),
        ("[](0 <= x- < 1)", "[](0 <= x- & x- < 1)"),
    ],
)
def test_how_operators_bind(text, meaning):
    assert parse_formula(text, PROGRAM) == parse_formula(meaning, PROGRAM)


def test_brackets_matter():
    assert parse_formula("[]x = 0 & y = 0", PROGRAM) != parse_formula("[](x = 0 & y = 0)", PROGRAM)


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("", 1, "missing"),
        ("x = 0 U", 8, "missing"),
        ("x = 0 && y = 0", 7, "no operator"),
        ("x = 0 & & y = 0", 9, "missing"),
        ("[](x > 0 -> y > 0)", 10, "no operator"),
        ("(x > 0) W (y > 0)", 9, "no operator"),
        ("[](x > 0", 3, "never closed"),
        ("[](x > 0))", 10, "not expected"),
        ("(x > 0) (y > 0)", 9, "not expected"),
        ("[](z > 0)", 4, "no `z`"),
        ("[](x'' > 0)", 4, "no `x''`"),
        ("G(x > 0)", 1, "no operator"),
        ("<>x", 3, "not a constraint"),
        ("[](p[x, 0, 1] > 0)", 4, "parameter"),
        ("!" * 300 + "x = 0", 201, "nesting"),
        ("(" * 300 + "x = 0" + ")" * 300, 201, "nesting"),
    ],
)
def test_bad_formulas(text, column, words):
    with pytest.raises(InputError) as error:
        parse_formula(text, PROGRAM)
    problem = error.value.problems[0]
    assert words in problem.message
    assert problem.span.column == column
