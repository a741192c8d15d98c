import pytest

from semantics.errors import InputError
from semantics.model.load import parse_program
from semantics.syntax.parser import parse_term
from semantics.syntax.printer import show


def doubling(first, step, use, times=60):
    return first + "".join(step.replace("@", str(i + 1)).replace("%", str(i)) for i in range(times)) + use


REFUSED = {
    "brackets": ("x = " + "(" * 100_000 + "1" + ")" * 100_000 + ".", "nesting"),
    "one bracket too many": ("x = " + "(" * 201 + "1" + ")" * 201 + ".", "nesting"),
    "powers": ("x = " + "y^" * 20_000 + "1.", "nesting"),
    "quotients": ("x = 1" + "/y" * 300 + ".", "nesting"),
    "negations": ("!" * 20_000 + "x = 1 => y = 1.", "nesting"),
    "arrows": ("x = 1 => " * 300 + "y = 1.", "nesting"),
    "nesting by calls": (doubling("A0(x) <=> y = x.", "A@(x) <=> A%(sin(x)).", "A300(z).", 300), "nesting"),
    "range": ("x = sum({1..10^9}).", "module"),
    "loops": ("{x = i + j | i in {1..1000}, j in {1..1000}}.", "module"),
    "constraints that double": (doubling("A0 <=> x = 1.", "A@ <=> A% & A%.", "A60."), "module"),
    "programs that double": (doubling("A0(x) {y = x}.", "A@(x) {A%(2*x), A%(2*x+1)}.", "A60(1)."), "module"),
    "loops that double": (
        doubling("A0(x) {y = x}.", "A@(x) {{A%(2*x+i) | i in {0..1}}}.", "A60(1)."),
        "module",
    ),
    "lists that double": (doubling("L0 := {x = 1}.", "L@ := {L%, L%}.", "L60."), "module"),
    "arguments that double": (doubling("A0(x) <=> y = x.", "A@(x) <=> A%(x + x).", "A60(z)."), "size"),
    "macros that double": (doubling("// #define M0 x\n", "// #define M@ M%+M%\n", "y = M60."), "size"),
    "tower": ("x = 10^(10^10).", "digit"),
    "small tower": ("x = (1/2)^(10^10/3).", "digit"),
    "irrational tower": ("x = Pi^(10^10).", "digit"),
    "one digit too many": ("x = 10^100000.", "digit"),
    "product": ("x = 10^60000*10^60000.", "digit"),
    "literal": ("x = " + "9" * 100_001 + ".", "digit"),
    "index": ("x = {y}[9^9^9^9].", "digit"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_each_limit_is_refused_by_name(case):
    text, limit = REFUSED[case]
    with pytest.raises(InputError, match=f"<program>:\\d+:\\d+: {limit} limit exceeded"):
        parse_program(text)


@pytest.mark.parametrize(
    "text",
    [
        "x = " + "(" * 200 + "1" + ")" * 200 + ".",
        "x = 10^99999.",
        "x = 10^60000/10^60000*10^60000.",
        "x = 1^(10^10) + (-1)^(10^10).",
        "x = 1" + " + y" * 5000 + ".",
        doubling("A0 <=> x = 1.", "A@ <=> A%.", "A1000.", 1000),
    ],
    ids=range(6),
)
def test_what_is_just_within_is_read(text):
    assert len(parse_program(text).modules) == 1


def test_the_deepest_term_prints_and_compares():
    term = parse_term("(1 - 2*" * 199 + "y" + "^z)" * 199)
    assert parse_term(show(term)) == term


def test_the_limit_on_modules_counts_distinct_ones(monkeypatch):
    monkeypatch.setattr("semantics.syntax.expansion.MAX_MODULES", 10)
    assert len(parse_program("{x = i, x = i | i in {1..10}}.").modules) == 10
    with pytest.raises(InputError, match="module limit"):
        parse_program("{x = i | i in {1..10}}, y = 1.")
