from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from semantics.errors import InputError, Source, Span
from semantics.syntax import ast
from semantics.syntax.ast import Component
from semantics.syntax.locals import bind
from semantics.syntax.parser import parse_constraint, parse_guard, parse_term
from semantics.syntax.printer import show


def test_a_term_has_the_expected_tree():
    x, two = ast.Variable(Component("x", 1)), ast.Number(Fraction(2))
    square = ast.Power(ast.LeftLimit(Component("y")), two)
    quotient = ast.Quotient(ast.Product((ast.Number(Fraction(49, 5)), ast.Time())), two)
    assert parse_term("-x' - y-^2 + 9.8*t/2") == ast.Sum((ast.Negation(x), ast.Negation(square), quotient))


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("x- y", "(x) - (y)"),
        ("x- (a)", "(x) - (a)"),
        ("x- - y-", "(x-) - (y-)"),
        ("x- -1", "(x-) - 1"),
        ("x--1", "(x-) - 1"),
        ("x - -1", "(x-) - 1"),
        ("x- - -1", "(x-) - (-1)"),
        ("y'-^2", "(y'-)^2"),
        ("x^y-", "x^(y-)"),
        ("x-*2", "(x-)*2"),
        ("x-+1", "(x-) + 1"),
        ("-x^2", "-(x^2)"),
        ("2*-3", "2*(-3)"),
        ("2^-1*3", "(2^(-1))*3"),
        ("2**3^4", "2^(3^4)"),
        ("a/b*c/d", "((a/b)*c)/d"),
        ("+x", "x"),
        ("$t", "t"),
        ("t'", "1"),
        ("0.250", "0.25"),
        ('ln(x) + Log[x] + "Abs"(x) + ArcSin[x] + Re[x]', "log(x) + log(x) + abs(x) + asin(x) + x"),
        ("Log[2, x] + Cot[x]", "log(x)/log(2) + cos(x)/sin(x)"),
        ("√2*π − √(x′)*y″", "sqrt(2)*Pi - sqrt(x')*y''"),
        ("⊥", "bottom"),
        ("p[x,0,1]", "p[x, 0, 1]"),
        ("1 /* one */ +\u3000ab\\\nc // two", "1 + abc"),
    ],
)
def test_terms_read_as(text, reading):
    assert parse_term(text) == parse_term(reading)


def test_without_left_limits_a_minus_subtracts():
    assert show(parse_term("t - -1", left_limits=False)) == "t - (-1)"


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("x->1", "x- > 1"),
        ("x-<-1", "x- < -1"),
        ("0 < x <= y", "0 < x & x <= y"),
        ("a=1 & b=2 => c=3 & d=4", "a = 1 & b = 2 => c = 3 & d = 4"),
        ("a=1 => b=2 & c=3 => d=4", "a = 1 => b = 2 & c = 3 => d = 4"),
        ("[](a=1) & b=2 => c=3", "[](a = 1) & (b = 2 => c = 3)"),
        ("[]a=1 & b=2 => c=3", "[](a = 1 & b = 2 => c = 3)"),
        ("[]x=1 & y=2", "[](x = 1) & y = 2"),
        ("[](x=1) => y=2", "[](x = 1 => y = 2)"),
        ("(a=1 => b=1) & c=1 => d=1", "(a = 1 => b = 1) & (c = 1 => d = 1)"),
        ("$FALSE & a=1 => b=1", "$FALSE & (a = 1 => b = 1)"),
        ("!a=1 & !0<b<1 | c=1 => d=1", "!(a = 1) & !(0 < b & b < 1) | c = 1 => d = 1"),
        ("a=1 /\\ (b=1 \\/ x=y-|c=1) => d=1", "a = 1 & (b = 1 | x = y- | c = 1) => d = 1"),
        ("x=1 & \\a. a=1 & b=2 => c=a", "x = 1 & (\\a.(a = 1 & b = 2 => c = a))"),
        ("□(¬a≤1 ∨ b≥2 ∧ c≠3 ⇒ d=1)", "[](!(a <= 1) | b >= 2 & c != 3 => d = 1)"),
        ("a=1 /\\\nb=1", "a = 1 & b = 1"),
        ("in + or = and*sum", "in + or = and*sum"),
        ("Cont(a$1')", "LeftCont(a$1') & RightCont(a$1')"),
    ],
)
def test_constraints_read_as(text, reading):
    assert show(parse_constraint(text)) == reading


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("x-' = 0", 3, "x'-"),
        ("x = 2 - -1", 5, "no left limit"),
        ("(x+y)' = 0", 1, "no derivative"),
        ("(x+y)- = 0", 1, "no left limit"),
        ("(x-)' = 0", 1, "no derivative"),
        ("x = - -1", 7, "unexpected `-`"),
        ("x == 1", 4, "equality is written `=`"),
        ("x=1 && y=1", 6, "`&`"),
        ("x=1 and y=1", 3, "constraints are joined by `&`"),
        ("x = 1e3", 6, "10^3"),
        ("x = 2 y", 7, "needs its `*`"),
        ("x = (1", 5, "never closed"),
        ("x = 1)", 6, "closes nothing"),
        ("x = (1]", 7, "close the `(`"),
        ("x = 1 /* y", 7, "never closed"),
        ("x ＝ 1", 3, "write `=`"),
        ("x = sqr(2)", 5, "did you mean `sqrt`"),
        ("x = sin(1, 2)", 5, "takes 1"),
        ("x = PI", 5, "did you mean `Pi`"),
        ("x = 1 | y = 1", 1, "only in a guard"),
        ("([](x = 1) | y = 1) => z = 1", 2, "cannot hold `[]`"),
        ("x + 1", 1, "not a constraint"),
        ("x = (y = 1)", 6, "not an arithmetic expression"),
        ("", 1, "missing"),
    ],
)
def test_errors_say_where_and_what(text, column, words):
    with pytest.raises(InputError) as caught:
        parse_constraint(text)
    (problem,) = caught.value.problems
    assert problem.span.column == column
    assert words in f"{problem.message} {problem.hint}"


def test_spans_point_into_the_larger_text():
    source = Source("f", "junk\n  x > 1 + y' junk")
    span = parse_guard(Span(source, 7, 17)).right.terms[1].span
    assert (str(span), source.text[span.start : span.end]) == ("f:2:11", "y'")


def test_a_long_number_reads_and_prints():
    text = "7" * 9000 + "." + "3" * 9000
    assert show(parse_term(text)) == text


components = st.builds(
    Component, st.sampled_from(["x", "in", "or", "p", "e", "a$1", "y_2"]), st.integers(0, 2)
)
numbers = st.builds(lambda n, k: ast.Number(Fraction(n, 10**k)), st.integers(0, 2000), st.integers(0, 3))
constants = st.sampled_from([ast.Time(), ast.Constant("Pi"), ast.Constant("E"), ast.Parameter("p[x, 0, 1]")])


def several(parts):
    return st.lists(parts, min_size=2, max_size=3).map(tuple)


terms = st.recursive(
    numbers | constants | st.builds(ast.Variable, components) | st.builds(ast.LeftLimit, components),
    lambda inner: (
        st.builds(ast.Negation, inner)
        | st.builds(ast.Sum, several(inner))
        | st.builds(ast.Product, several(inner))
        | st.builds(ast.Quotient, inner, inner)
        | st.builds(ast.Power, inner.filter(lambda base: base.mentioned), inner.filter(lambda e: e.mentioned))
        | st.builds(ast.Apply, st.sampled_from(["sin", "sqrt"]), st.tuples(inner))
    ),
    max_leaves=6,
)
operators = st.sampled_from(["=", "!=", "<", "<=", ">", ">="])
sides = st.sampled_from(["x", "x-", "-1", "or", "(a$1 + 1)/x'-", "2.5", "p[x, 0, 1]"]).map(parse_term)
atoms = st.builds(ast.Comparison, operators, sides, sides) | st.builds(ast.Truth, st.booleans())
guards = st.recursive(
    atoms,
    lambda inner: (
        several(inner).map(ast.conjunction) | st.builds(ast.Or, several(inner)) | st.builds(ast.Not, inner)
    ),
    max_leaves=4,
)
constraints = st.recursive(
    atoms | st.builds(ast.Continuity, st.sampled_from(["left", "right"]), components),
    lambda inner: (
        several(inner).map(ast.conjunction)
        | st.builds(ast.Always, inner)
        | st.builds(ast.Implies, guards, inner)
        | st.builds(lambda body: bind("x", body), inner)
    ),
    max_leaves=5,
)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(terms)
def test_print_then_parse_is_the_identity_on_terms(term):
    assert parse_term(show(term)) == term
    assert parse_term(show(term).replace(" ", "")) == term


@settings(derandomize=True, deadline=None, max_examples=150)
@given(constraints)
def test_print_then_parse_is_the_identity_on_constraints(constraint):
    assert parse_constraint(show(constraint)) == constraint
