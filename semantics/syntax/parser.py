"""Terms, guards and constraints that stand alone, outside any program.

Each function takes a string, or a span so that errors and nodes point into a larger text.
"""

from __future__ import annotations

from semantics.errors import InputError, Problem, Source, Span
from semantics.syntax.ast import Formula, Term
from semantics.syntax.formulas import GUARD, TOP, Formulas, Place
from semantics.syntax.input_limits import nesting_limited
from semantics.syntax.lexer import Phrase, tokens_of
from semantics.syntax.lr_parser import parse


def parse_term(text: str | Span, name: str = "<term>", *, left_limits: bool = True) -> Term:
    """Reads a term, in which `bottom` is ⊥.

    Without `left_limits`, as in Mathematica, a `-` after an operand always subtracts.
    """
    span = _span(text, name)
    with nesting_limited(span):
        return Formulas(candidate=True).checked_term(_phrase(span, left_limits))


def parse_guard(text: str | Span, name: str = "<guard>") -> Formula:
    """Reads a guard: comparisons under `&`, `|` and `!`."""
    return _formula(_span(text, name), GUARD)


def parse_constraint(text: str | Span, name: str = "<constraint>") -> Formula:
    """Reads a formula as a store holds it, so also `Cont(x)`, `LeftCont(x)` and `RightCont(x)`."""
    return _formula(_span(text, name), TOP)


def _span(text: str | Span, name: str) -> Span:
    return text if isinstance(text, Span) else Span(Source(name, text), 0, len(text))


def _phrase(span: Span, left_limits: bool = True) -> Phrase:
    tokens = tokens_of(span.source, span.start, span.end)
    if not tokens:
        raise InputError(Problem("an expression is missing", span, "write one here"))
    return parse(tokens, [], left_limits)


def _formula(span: Span, place: Place) -> Formula:
    reader = Formulas(candidate=True)
    with nesting_limited(span):
        formula = reader.formula(_phrase(span), place=place)
        reader.gauge.check(formula, span)
    return formula
