"""Trees as text that parses back to the same tree."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

from semantics.syntax import ast
from semantics.syntax.ast import Formula, Node, Term

# How tightly each form binds.
_ARROW, _OR, _AND, _UNIT, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(9)


def show(node: Node) -> str:
    """The text of a term or formula. A `Number` with no finite decimal form reads back as a `Quotient`."""
    if isinstance(node, Term):
        return _term(node)[0]
    assert isinstance(node, Formula)
    return _formula(node)[0]


def _within(shown: tuple[str, int], rank: int) -> str:
    return shown[0] if shown[1] >= rank else f"({shown[0]})"


def _operand(term: Term, rank: int) -> str:
    """The text of a term after an operator. A sign gets brackets: `x - -1` would read as a left limit."""
    text = _within(_term(term), rank)
    return f"({text})" if text[0] == "-" else text


def _number(value: Fraction) -> tuple[str, int]:
    # Decimal prints integers of any length, unlike str.
    numerator, denominator = value.numerator, value.denominator
    if denominator == 1:
        return str(Decimal(numerator)), _ATOM if numerator >= 0 else _SIGN
    places = denominator.bit_length()
    scale, remainder = divmod(10**places, denominator)
    if remainder or numerator < 0:
        return f"{Decimal(numerator)}/{Decimal(denominator)}", _PRODUCT
    digits = str(Decimal(numerator * scale)).rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:].rstrip('0')}", _ATOM


def _term(term: Term) -> tuple[str, int]:
    match term:
        case ast.Variable():
            return str(term.component), _ATOM
        case ast.Number():
            return _number(term.value)
        case ast.LeftLimit():
            return f"{term.component}-", _ATOM
        case ast.Sum():
            words = [_within(_term(term.terms[0]), _PRODUCT)]
            for other in term.terms[1:]:
                if isinstance(other, ast.Negation):
                    words += "-", _operand(other.operand, _PRODUCT)
                else:
                    words += "+", _operand(other, _PRODUCT)
            return " ".join(words), _SUM
        case ast.Product():
            first, *others = term.factors
            head = _within(_term(first), _PRODUCT if isinstance(first, ast.Quotient) else _SIGN)
            return "*".join([head] + [_operand(other, _SIGN) for other in others]), _PRODUCT
        case ast.Quotient():
            return f"{_within(_term(term.numerator), _PRODUCT)}/{_operand(term.denominator, _SIGN)}", _PRODUCT
        case ast.Negation():
            return "-" + _within(_term(term.operand), _POWER), _SIGN
        case ast.Power():
            return f"{_within(_term(term.base), _ATOM)}^{_within(_term(term.exponent), _ATOM)}", _POWER
        case ast.Apply():
            return f"{term.function}({', '.join([_term(a)[0] for a in term.arguments])})", _ATOM
        case ast.Constant() | ast.Parameter():
            return term.name, _ATOM
        case ast.Time():
            return "t", _ATOM
    raise TypeError(term)


def _formula(formula: Formula) -> tuple[str, int]:
    match formula:
        case ast.Comparison():
            return f"{_term(formula.left)[0]} {formula.operator} {_term(formula.right)[0]}", _UNIT
        case ast.And():
            return " & ".join([_within(_formula(part), _UNIT) for part in formula.parts]), _AND
        case ast.Always():
            return f"[]({_formula(formula.body)[0]})", _UNIT
        case ast.Implies():
            guard = _formula(formula.guard)[0]
            # A truth value would cut the guard short.
            if "$TRUE" in guard or "$FALSE" in guard:
                guard = f"({guard})"
            return f"{guard} => {_formula(formula.consequent)[0]}", _ARROW
        case ast.Or():
            return " | ".join([_within(_formula(part), _AND) for part in formula.parts]), _OR
        case ast.Not():
            return f"!({_formula(formula.operand)[0]})", _UNIT
        case ast.Truth():
            return "$TRUE" if formula.value else "$FALSE", _UNIT
        case ast.Local():
            return f"\\{formula.variable}.({_formula(formula.body)[0]})", _ARROW
        case ast.Deferred():
            return f"{formula.name}({', '.join([_term(a)[0] for a in formula.arguments])})", _UNIT
        case ast.Continuity():
            return f"{formula.side.capitalize()}Cont({formula.component})", _UNIT
    raise TypeError(formula)
