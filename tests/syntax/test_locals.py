import pickle

import pytest

from semantics.errors import InputError
from semantics.model.load import parse_program
from semantics.syntax import ast
from semantics.syntax.locals import copy_name, instantiate, rename, substitute, unfold
from semantics.syntax.parser import parse_constraint, parse_term
from semantics.syntax.printer import show


def first(kind, formula):
    return next(node for node in formula.walk() if isinstance(node, kind))


def test_outside_a_guard_each_local_is_one_fresh_variable():
    program = parse_program("A(x) <=> \\a.(a = x & [](a' = 1)). A(1) & A(2), A(a), A(a).")
    assert [show(module.formula) for module in program.modules] == [
        "a$1 = 1 & [](a$1' = 1) & a$2 = 2 & [](a$2' = 1)",
        "a$3 = a & [](a$3' = 1)",
    ]
    assert program.orders == {"a": 0, "a$1": 1, "a$2": 1, "a$3": 1}
    assert program.local_orders == {}


def test_in_a_consequent_a_local_stays_and_plain_calls_are_expanded():
    program = parse_program("B(v) <=> [](v'' = 0). [](x = 1 => \\a. B(a)).")
    local = first(ast.Local, program.modules[0].formula)
    assert (program.orders, program.local_orders) == ({"x": 0}, {"a": 2})
    assert show(instantiate(local, copy_name(local, {"a$1", "a$3"}))) == "[](a$2'' = 0)"


@pytest.mark.parametrize(
    "text",
    ["F(y) <=> g = 1 => \\a. a = y. F(a).", "G(v) <=> v = a. g = 1 => \\a. G(a)."],
    ids=["actual", "global"],
)
def test_a_local_captures_nothing(text):
    program = parse_program(text)
    local = first(ast.Local, program.modules[0].formula)
    assert show(instantiate(local, copy_name(local, ()))) == "a$1 = a"
    assert "a" in program.orders


def test_recursion_unfolds_one_step_at_a_time():
    program = parse_program("F(r, n) <=> n > 0 => \\x.(r = n*x & F(x, n - 1)). F(x, 2).")
    body = instantiate(first(ast.Local, program.modules[0].formula), "x$1")
    assert show(body) == "x = 2*x$1 & F(x$1, 2 - 1)"
    step = unfold(first(ast.Deferred, body))
    assert show(instantiate(step.consequent, "x$2")) == "x$1 = (2 - 1)*x$2 & F(x$2, (2 - 1) - 1)"


def test_a_recursive_program_can_be_sent_to_another_process():
    program = pickle.loads(pickle.dumps(parse_program("F(n) <=> n > 0 => \\x. F(x). F(y).")))
    assert show(unfold(first(ast.Deferred, program.modules[0].formula))) == "x > 0 => \\x.(F(x))"


def test_orders_cover_what_deferred_calls_will_mention():
    text = "F(u, v) <=> u' = 0 & (g = 1 => \\a. G(v, a)). G(u, v) <=> w'' = v'' & F(u, v). F(x, y)."
    program = parse_program(text)
    assert program.orders == {"g": 0, "w": 2, "x": 1, "y": 1}
    assert program.local_orders == {"a": 2}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A <=> x = 1 => A. A.", "recursive"),
        ("A <=> \\a.(a = 1 & A). A.", "recursive"),
        ("A <=> \\a.(a = 1 & A). x = 1 => \\b. A.", "recursive"),
        ("F(x) <=> x = 1 => \\a. F(x'). F(y).", "limit"),
    ],
)
def test_recursion_without_end_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        parse_program(text)


def test_renaming_is_simultaneous_and_avoids_capture():
    formula = parse_constraint("x = y'- => \\a.(a = x & (\\y. y = a))")
    assert show(rename(formula, {"x": "a", "y": "x"})) == "a = x'- => \\a$0.(a$0 = a & (\\y.(y = a$0)))"


def test_substitution_takes_whole_terms_and_spares_bound_ones():
    formula = parse_constraint("x = x' + x- => (\\x. x = 1) & (\\a. a = x)")
    result = substitute(formula, {parse_term("x"): parse_term("2*a")})
    assert show(result) == "2*a = x' + x- => (\\x.(x = 1)) & (\\a$0.(a$0 = 2*a))"
