"""LTL formulas: HydLa's guards, with `[]`, `<>`, `U` and `=>` anywhere."""

from __future__ import annotations

import re
from dataclasses import dataclass

from semantics.errors import InputError, Problem, Source, Span
from semantics.model.program import Program
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Formula
from semantics.syntax.input_limits import MAX_NESTING, nesting_limited, too_deep
from semantics.syntax.lexer import Phrase, suggestion, tokens_of
from semantics.syntax.parser import parse_guard

_DIAMONDS = ("◇", "◊", "♢", "⋄")
_CONNECTIVES = {"&": "&", "|": "|", "\\/": "|", "=>": "=>", "U": "U"}
_OPERATORS = "the operators are [], <>, U, !, &, | and =>"
_FOREIGN = {
    "&&": "write `&`",
    r"\|\|": "write `|`",
    "<[-=]>|⇔": "write `(a => b) & (b => a)`",
    r"(?<=[\s)])->|==>|→": "write `=>`",
    r"\bG\b": "write `[]` for always",
    r"\bF\b": "write `<>` for eventually",
    r"\bX\b": "dense time has no next",
    r"\bW\b": "write `(a U b) | []a`",
    r"\bR\b": "write `!(!a U !b)`",
    "~": "write `!`",
}
"""Patterns of other tools' operators, each with the hint to give."""


@dataclass(frozen=True, eq=False)
class Eventually(Formula):
    body: Formula


@dataclass(frozen=True, eq=False)
class Until(Formula):
    """`goal` holds now or later, and `meanwhile` from now until just before then."""

    meanwhile: Formula
    goal: Formula


def parse_formula(text: str, program: Program) -> Formula:
    """The formula of a text, over the program's variables. Raises `InputError` if it is ill-formed.

    Tightest first: `!`, `[]` and `<>`; `U`; `&`; `|`; `=>`. `U` and `=>` nest to the right.
    """
    whole = Span(Source("formula", text), 0, len(text))
    try:
        with nesting_limited(whole):
            formula = _Reader(whole).whole()
    except InputError as error:
        raise _foreign_spelling(whole.source) or error from None
    for node in formula.walk():
        _check_leaf(node, program)
    return formula


def comparisons(formula: Formula) -> tuple[Comparison, ...]:
    return tuple(dict.fromkeys(node for node in formula.walk() if isinstance(node, Comparison)))


def _foreign_spelling(source: Source) -> InputError | None:
    """The error for another tool's operator in the text, if it has one.

    That is looked for only in a formula that is wrong anyway: `x->0` is a right one, about a left limit.
    """
    for pattern, hint in _FOREIGN.items():
        if found := re.search(pattern, source.text):
            return InputError(Problem(f"`{found[0]}` is no operator here", Span(source, *found.span()), hint))
    return None


def _check_leaf(node: ast.Node, program: Program) -> None:
    if isinstance(node, ast.Parameter):
        raise InputError(Problem("a formula cannot mention a parameter", node.span, "use a variable"))
    if isinstance(node, ast.Variable | ast.LeftLimit) and node.component not in program.components:
        name = node.component.name
        if name in program.orders:
            hint = f"its highest derivative of {name} is {program.components_of(name)[-1]}"
        else:
            hint = suggestion(name, program.orders, f"its variables are {', '.join(sorted(program.orders))}")
        raise InputError(Problem(f"the program has no `{node.component}`", node.span, hint))


class _Reader:
    """Finds the temporal structure, and leaves each comparison to HydLa's own parser."""

    def __init__(self, span: Span) -> None:
        self.source, self.tokens = span.source, tokens_of(span.source)
        self.at = self.depth = 0

    def whole(self) -> Formula:
        formula = self._implication()
        if self.at < len(self.tokens):
            token = self.tokens[self.at]
            raise token.error(f"`{token.written}` was not expected here", _OPERATORS)
        return formula

    def _text(self, ahead: int = 0) -> str:
        return self.tokens[self.at + ahead].text if self.at + ahead < len(self.tokens) else ""

    def _takes(self, connective: str) -> bool:
        found = _CONNECTIVES.get(self._text()) == connective
        self.at += found
        return found

    def _implication(self) -> Formula:
        parts = [self._disjunction()]
        while self._takes("=>"):
            parts.append(self._disjunction())
        return parts[0] if len(parts) == 1 else ast.Or((*map(ast.Not, parts[:-1]), parts[-1]))

    def _disjunction(self) -> Formula:
        parts = [self._conjunction()]
        while self._takes("|"):
            parts.append(self._conjunction())
        return parts[0] if len(parts) == 1 else ast.Or(tuple(parts))

    def _conjunction(self) -> Formula:
        parts = [self._until()]
        while self._takes("&"):
            parts.append(self._until())
        return ast.conjunction(parts)

    def _until(self) -> Formula:
        self._descend()
        formula = self._unit()
        if self._takes("U"):
            formula = Until(formula, self._until())
        self.depth -= 1
        return formula

    def _descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise too_deep(self._here())

    def _here(self) -> Span:
        end = len(self.source.text)
        return self.tokens[self.at].span if self.at < len(self.tokens) else Span(self.source, end, end)

    def _unit(self) -> Formula:
        word = "<>" if (self._text(), self._text(1)) == ("<", ">") else self._text()
        if word in ("!", "[]", "<>", *_DIAMONDS):
            self.at += 2 if word == "<>" else 1
            self._descend()
            body = self._unit()
            self.depth -= 1
            return ast.Not(body) if word == "!" else ast.Always(body) if word == "[]" else Eventually(body)
        if word == "(" and any(map(_is_logical, self._bracketed())):
            opening = self.tokens[self.at]
            self.at += 1
            formula = self._implication()
            if not self._text():
                raise opening.error("this `(` is never closed", "add a `)`")
            if self._text() != ")":
                raise self.tokens[self.at].error(f"`{self._text()}` was not expected here", _OPERATORS)
            self.at += 1
            return formula
        return self._comparison()

    def _bracketed(self) -> list[Phrase]:
        """The tokens from this `(` to its partner."""
        depth = 0
        for end in range(self.at, len(self.tokens)):
            depth += {"(": 1, ")": -1}.get(self.tokens[end].text, 0)
            if not depth:
                return self.tokens[self.at : end]
        return self.tokens[self.at :]

    def _comparison(self) -> Formula:
        first, depth = self.at, 0
        if self._text() in ("G", "F", "X") and self._text(1):
            raise self.tokens[first].error(f"`{self._text()}` is no operator here", _OPERATORS)
        while (word := self._text()) and (depth or word not in (")", *_CONNECTIVES)):
            depth += {"(": 1, ")": -1}.get(word, 0)
            self.at += 1
        if self.at == first:
            raise InputError(Problem("a comparison is missing", self._here(), "write one, such as `x > 0`"))
        return parse_guard(Span(self.source, self.tokens[first].start, self.tokens[self.at - 1].end))


def _is_logical(token: Phrase) -> bool:
    """Whether no term can hold this token."""
    return token.type == "RELATION" or token.text in ("$TRUE", "$FALSE", "!", "[]", *_CONNECTIVES)
