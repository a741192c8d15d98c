"""Terms in Mathematica's syntax, as a `.hydat` holds them."""

from __future__ import annotations

import re
from fractions import Fraction

from semantics.syntax import ast
from semantics.syntax.ast import Term
from semantics.syntax.printer import show

_SUM, _PRODUCT, _POWER, _ATOM = range(4)


def hydat_name(name: str) -> str:
    """A parameter's name in a `.hydat`. A plain name, as a `.traj` allows, would mean a variable there."""
    return name if "[" in name else f"p[{name}, 0, 0]"


def mathematica(term: Term) -> str:
    """A term in the part of Mathematica's syntax that webHydLa reads rightly: no decimals, no `Sqrt` or
    `Exp`, a sign only on a number, and brackets round every power of a power.
    """
    return _spelled(term)[0]


def _within(term: Term, rank: int) -> str:
    text, own = _spelled(term)
    return text if own >= rank and text[0] != "-" else f"({text})"


def _spelled(term: Term) -> tuple[str, int]:
    match term:
        case ast.Number() if term.value.denominator != 1:
            top, bottom = (ast.Number(Fraction(n)) for n in term.value.as_integer_ratio())
            return _spelled(ast.Quotient(top, bottom))
        case ast.Variable():
            return hydat_name(term.component.name), _ATOM
        case ast.Negation():
            text = _within(term.operand, _PRODUCT)
            return f"-{text}" if re.match(r"[0-9]++(?!\^)", text) else f"-1*{text}", _PRODUCT
        case ast.Sum():
            words = [mathematica(term.terms[0])]
            for other in term.terms[1:]:
                negated = isinstance(other, ast.Negation)
                operand = other.operand if isinstance(other, ast.Negation) else other
                words += "-" if negated else "+", _within(operand, _PRODUCT)
            return "".join(words), _SUM
        case ast.Product():
            return "*".join([_within(factor, _POWER) for factor in term.factors]), _PRODUCT
        case ast.Quotient():
            return f"{_within(term.numerator, _PRODUCT)}/{_within(term.denominator, _POWER)}", _PRODUCT
        case ast.Power():
            return f"{_within(term.base, _ATOM)}^{_within(term.exponent, _ATOM)}", _POWER
        case ast.Apply("sqrt"):
            return f"{_within(term.arguments[0], _ATOM)}^(1/2)", _POWER
        case ast.Apply("exp"):
            return f"E^{_within(term.arguments[0], _ATOM)}", _POWER
        case ast.Apply(name):
            inverse = name.startswith("a") and name != "abs"
            name = f"Arc{name[1:].capitalize()}" if inverse else name.capitalize()
            return f"{name}[{','.join([mathematica(argument) for argument in term.arguments])}]", _ATOM
    return show(term), _ATOM
