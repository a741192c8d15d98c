import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checker.formats.programs import read_program
from semantics.errors import InputError
from semantics.model.load import parse_program, show_program
from semantics.model.program import Options
from semantics.syntax.parser import parse_term
from semantics.syntax.printer import show
from tests.support import CASES, corpus, corpus_names

ABCD = "A <=> a = 1. B <=> b = 1. C <=> c = 1. D <=> d = 1. "


def names(text):
    return [module.name for module in parse_program(text).modules]


def formulas(text):
    return [show(module.formula) for module in parse_program(text).modules]


def problems(text):
    with pytest.raises(InputError) as caught:
        parse_program(text)
    return caught.value.problems


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("DROP(h, g) <=> [](h'' = -g). DROP(x1, 2 * 5).", ["DROP(x1,2*5)"]),
        ("A. A(). A <=> x = 1.", ["A"]),
        ("A(x) <=> x = 1. A <=> y = 1. A(z), A.", ["A(z)", "A"]),
        ("x=1, [](x=1), (x = 1).", ["x = 1", "[](x = 1)"]),
        (ABCD + "A & B.", ["a = 1 & b = 1"]),
        ("P(v) { v = 1 }. P(x).", ["P(x)"]),
        (ABCD + "P { A }. Q { B, C << D }. P, Q.", ["A", "B", "C", "D"]),
        ("A1 <=> x = 1. A2 <=> x = 2. {A1..A2}.", ["A1", "A2"]),
        (ABCD + "L := {A, B << C, D}. L[2].", ["B", "C"]),
        (ABCD + "L := {A, B, C} and {C, A} or {D, A}. L.", ["C", "A", "D"]),
        (ABCD + "L := {A, B}. {M << C | M in L}.", ["A", "C", "B"]),
        ("H(a, b) <=> a = b. X := {x1..x3}. {H(X[i], X[j]) | i in {1..|X|-1}, j in {i+1..|X|}}.",
         ["H(x1,x2)", "H(x1,x3)", "H(x2,x3)"]),
        ("H(a, b) <=> a = b. X := {x, y}. {H(u, v) | u in X, v in X, u != v}.", ["H(x,y)", "H(y,x)"]),
        ("E <=> x = E. E.", ["E"]),
    ],
)  # fmt: skip
def test_modules_and_their_names(text, expected):
    assert names(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("F(a) <=> y = 2*a^2. F(x + 1).", "y = 2*(x + 1)^2"),
        ("F(a) <=> a'- = a-. F(x').", "x''- = x'-"),
        ("F(a) <=> y = a-. F(2*x + 1).", "y = 2*x- + 1"),
        ("G <=> x = 1 | y = 1. !G => z = 1.", "!(x = 1 | y = 1) => z = 1"),
        ("F(a) <=> G & a = 1. G <=> a = 2. F(x).", "a = 2 & x = 1"),
        ("L := {x, 2*y}. L[1]'- = sum(L) + mul(L) + |L|.", "x'- = (x + 2*y) + x*(2*y) + 2"),
        ("x = sum({y}) + sum({2..1}) + mul({2..1}).", "x = y + 0 + 1"),
        ("x = sum({i^2 | i in {-1..1}}).", "x = (-1)^2 + 0^2 + 1^2"),
        ("L := {1..3}. x = y - |L| + {a, b}[|L| - 1].", "x = y - 3 + b"),
        ("x = sum({v- | v in {a, b}}).", "x = a- + b-"),
        ("{x = i | y = i => z = 1 | i in {1..1}}.", "x = 1 | y = 1 => z = 1"),
        ("L := $List[2]. L[1] = L[2].", "_list1_1 = _list1_2"),
        ("x = g*gg. // #define g 10", "x = 10*gg"),
        ("/* #define N 1+2\n #define SQ(a) a*a */ x = SQ(N).", "x = 1 + 2*1 + 2"),
        ("// #define A 2\n// #define B A*3 // six\nx = B.", "x = 2*3"),
        ("// #define x x+1\ny = x.", "y = x + 1"),
        ("// #define F(a,b) a \\\n + b\ny = F(sin(F(1,2)), 3).", "y = sin(1 + 2) + 3"),
        ("x = 5.y = 1.5.", "x = 5"),
        ("bottom = my_x.", "bottom = my_x"),
    ],
)
def test_expansion(text, expected):
    assert formulas(text)[0] == expected


@pytest.mark.parametrize(
    ("text", "required", "without_last"),
    [
        ("A, B << C << D.", "AD", None),
        ("(A, B) << D, C << A.", "D", None),
        ("D << A, B << D, C << B.", "A", "A"),
        ("A, A << B, C, D << B.", "BC", "ABC"),
        ("D << {A | i in {1..0}} << B, C << D.", "B", "B"),
    ],
)
def test_priorities(text, required, without_last):
    program = parse_program(ABCD + text)
    letters = [module.name for module in program.modules]

    def spelled(modules):
        return "".join(sorted(letters[i] for i in modules))

    assert spelled(program.hierarchy.required) == required
    largest = program.hierarchy.largest_without([letters.index("D")])
    assert [spelled(modules) for modules in largest] == ([without_last] if without_last else [])


def test_every_assertion_counts_and_is_expanded():
    program = parse_program("G <=> y'' > 0. L := {x}. x = 1. ASSERT(L[1] > 0). ASSERT(G | x- = 1).")
    assert [show(a) for a in program.assertions] == ["x > 0", "y'' > 0 | x- = 1"]
    assert program.orders == {"x": 0, "y": 2}


@pytest.mark.parametrize(
    ("comment", "options", "warned"),
    [
        ("// #hylagi -p6 --fnd", Options(6), False),
        ("/* #hylagi --phase 4 --time=5/2 -e 1 */", Options(4, parse_term("5/2"), 1), False),
        ("// #hylagi -p -1 -t Infinity\n// #hylagi -p3", Options(), False),
        ("// #define N 8\n//#hylagi -p N", Options(8), False),
        ("// #hylagi -p many -t x", Options(), True),
        (
            "// #hylagi --finterval --guards_to_interval_newton -theta<=v- -t 1",
            Options(time=parse_term("1")),
            True,
        ),
        ("// #hylagi --guards_to_interval_newton -p<=v- -p2", Options(2), True),
    ],
)
def test_options(comment, options, warned):
    program = parse_program("x = 1.\n" + comment)
    assert (program.options, bool(program.warnings)) == (options, warned)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("y = x - -1.", "left limit"),
        ("y = x-G. // #define G -10", "left limit"),
        ("A <=> x = 1. y = 1.", "never used"),
        ("[](a = 1) & b = 2 => c = 3.", "ends before"),
        ("x = 1. // art \\\ny = 1.", "takes in the next line"),
        ("# x = 1.", "`#` is ignored"),
    ],
)
def test_warnings(text, words):
    (warning,) = parse_program(text).warnings
    assert words in warning.message


def test_a_plain_left_limit_gives_no_warning():
    assert not parse_program("y = x- - 1 + (a--b-), y -= 1.").warnings


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("FALL <=> x = 1.\nFAL.", "2:1", "did you mean `FALL`"),
        ("F(a) <=> a = 1.\nF.", "2:1", "takes 1 argument"),
        ("A <=> x = 1.\nA() <=> x = 2. A.", "2:1", "already defined on line 1"),
        ("P { x = 1, y = 1 }.\nA <=> P. A.", "2:7", "cannot call"),
        ("P { P, x = 1 }. P.", "1:5", "recursive"),
        ("L := L. L.", "1:6", "defined by itself"),
        ("G <=> x = 1 | y = 1. G.", "1:7", "only in a guard"),
        ("A <=> x = 1, y = 1. A.", "1:7", "use `&`"),
        ("L := {x, y}. L[3] = 1.", "1:14", "from 1 to 2"),
        ("L := {x, y}. L[0] = 1.", "1:14", "from 1 to 2"),
        ("L := {x, y}. L[3/2] = 1.", "1:16", "whole number"),
        ("L := {x, y}. L.", "1:14", "not a module"),
        ("x = sum({x1..y3}).", "1:10", "differ only"),
        ("F(a) <=> a' = 1. F(2).", "1:10", "no derivative"),
        ("F(a, a) <=> a = 1. F(x, y).", "1:6", "distinct"),
        ("init <=> x = 1.", "1:1", "capital letter"),
        (ABCD + "A << B,\nB << C << A.", "2:1", "cycle"),
        (ABCD + "\nA << A.", "2:1", "A << A"),
        ("x = 1", "1:5", "full stop"),
        ("A <=> x = 1\nB <=> y = 1. A, B.", "1:11", "add a `.`"),
        ("#define G 10\nx = G.", "1:1", "inside a comment"),
        ("// #define G 1 +\nx = (G).", "2:7", "unexpected `)`"),
        ("// #define G sqr(1)\nx = 1 + G.", "2:9", "no function"),
        ("x = 1 + \\\n 2 + \\\n  ?.", "3:3", "unexpected character"),
        ("// nothing", "1:1", "no modules"),
    ],
)
def test_errors(text, place, words):
    (problem,) = problems(text)
    assert str(problem.span) == f"<program>:{place}"
    assert words in f"{problem.message} {problem.hint}"


def test_all_errors_come_at_once():
    assert [p.span.line for p in problems("A <=> x == 1.\nB <=> y = 1.\nC <=> (z = 1.\nA.")] == [1, 3]
    assert [p.span.line for p in problems("A <=> x = sn(1).\nB <=> F.\nA, B,\nC, D.")] == [1, 2, 4, 4]


def test_a_module_points_at_its_definition():
    program = parse_program("\n\n  F(a) <=> a = 1.\nF(x),\ny = 1.", "models/two.hydla")
    assert program.name == "two"
    assert [str(module.span) for module in program.modules] == [
        "models/two.hydla:3:3",
        "models/two.hydla:5:1",
    ]


def assert_reads_back(program):
    again = parse_program(show_program(program))
    assert [m.formula for m in again.modules] == [m.formula for m in program.modules]
    for part in ("hierarchy", "orders", "local_orders", "assertions", "options"):
        assert getattr(again, part) == getattr(program, part)


@pytest.mark.parametrize("name", corpus_names("**/*.hydla"))
def test_hylagis_programs_expand_and_read_back(name):
    assert_reads_back(read_program(corpus() / name))


def test_our_programs_expand_and_read_back():
    for path in CASES.glob("*/*.hydla"):
        assert_reads_back(read_program(path))


WORDS = [
    "A",
    "B",
    "L",
    "P",
    "x",
    "y",
    "i",
    "t",
    "1",
    "2.5",
    "(",
    ")",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ",",
    ".",
    ".",
    "..",
    "|",
    "&",
    "!",
    "=>",
    "[]",
    "<<",
    "<=>",
    ":=",
    "\\",
    "'",
    "-",
    "-",
    "+",
    "*",
    "/",
    "^",
    "=",
    "!=",
    "<",
    "in",
    "or",
    "and",
    "sum",
    "sin",
    "ASSERT",
    "$TRUE",
    "$List",
    "p",
    "√",
    "//",
    "/*",
    "*/",
    "#define",
    "#hylagi",
    "-t",
    "\n",
]
SEED = [
    "L",
    ":=",
    "{",
    "x",
    ",",
    "y",
    "}",
    ".",
    "A",
    "(",
    "i",
    ")",
    "<=>",
    "[]",
    "(",
    "i",
    "-",
    "=",
    "|",
    "L",
    "|",
    "=>",
    "\\",
    "y",
    ".",
    "y",
    "'",
    "=",
    "-",
    "2",
    "^",
    "i",
    "&",
    "A",
    "(",
    "y",
    ")",
    ")",
    ".",
    "P",
    "{",
    "{",
    "A",
    "(",
    "L",
    "[",
    "i",
    "]",
    ")",
    "|",
    "i",
    "in",
    "{",
    "1",
    "..",
    "2",
    "}",
    ",",
    "i",
    "!=",
    "x",
    "}",
    "<<",
    "x",
    "<",
    "sum",
    "(",
    "L",
    "or",
    "L",
    ")",
    "}",
    ".",
    "P",
    ".",
    "ASSERT",
    "(",
    "!",
    "x",
    "=",
    "1",
    ")",
    ".",
]
edits = st.lists(
    st.tuples(st.integers(0, len(SEED)), st.integers(0, 2), st.sampled_from(["", *WORDS])), max_size=4
)


@settings(derandomize=True, deadline=None, max_examples=1000)
@given(edits)
def test_a_damaged_program_is_read_or_refused_with_a_place(changes):
    words = list(SEED)
    for position, length, word in changes:
        words[position : position + length] = [word]
    try:
        program = parse_program(" ".join(words))
    except InputError as error:
        assert changes and all(problem.span and problem.hint for problem in error.problems)
    else:
        assert len(parse_program(show_program(program)).modules) == len(program.modules)
