"""From phrases to terms, with formals replaced by their actuals."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from semantics.errors import InputError, Span
from semantics.syntax import ast, input_limits
from semantics.syntax.ast import Component, Term
from semantics.syntax.lexer import Phrase, suggestion

_SPELLINGS = {name: name for name in ast.FUNCTIONS} | {"ln": "log"}
_SPELLINGS |= {"arc" + name[1:]: name for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh")}
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_FUNCTION_NAMES = {*_SPELLINGS, *_RECIPROCALS, "re", "ceiling", "power", "max", "min"}
_CONSTANTS: dict[str, Literal["Pi", "E", "Infinity"]] = {"Pi": "Pi", "E": "E", "Infinity": "Infinity"}


@lru_cache(maxsize=4096)
def _value(digits: str) -> Fraction:
    # Decimal has no cap on the length of a literal, unlike int.
    return Fraction(Decimal(digits))


def integer_term(value: int, span: Span | None) -> Term:
    number = ast.Number(Fraction(abs(value)), span=span)
    return number if value >= 0 else ast.Negation(number, span=span)


def is_variable_name(phrase: Phrase) -> bool:
    return phrase.type == "NAME" and not phrase.text[0].isupper()


def applied(phrase: Phrase, name: str, arguments: Sequence[Term]) -> Term:
    """The term for a call of a function, under any of its spellings, Mathematica's too."""
    span, key = phrase.span, name.lower()

    def of(function: str, argument: Term) -> Term:
        return ast.Apply(function, (argument,), span=span)

    match key, arguments:
        case "re", [x]:
            return x
        case "log", [base, x]:
            return ast.Quotient(of("log", x), of("log", base), span=span)
        case "ceiling", [x]:
            return ast.Negation(of("floor", ast.Negation(x, span=span)), span=span)
        case "power", [base, exponent]:
            return ast.Power(base, exponent, span=span)
        case "max" | "min", [x, y]:
            gap = of("abs", ast.Sum((x, ast.Negation(y, span=span)), span=span))
            twice = ast.Sum((x, y, gap if key == "max" else ast.Negation(gap, span=span)), span=span)
            return ast.Quotient(twice, integer_term(2, span), span=span)
        case "cot", [x]:
            return ast.Quotient(of("cos", x), of("sin", x), span=span)
        case _, [x] if key in _RECIPROCALS:
            return ast.Quotient(integer_term(1, span), of(_RECIPROCALS[key], x), span=span)
    if key not in _SPELLINGS:
        hint = suggestion(
            name, ast.FUNCTIONS, "a product needs its `*`; the functions are sin, exp, sqrt, ..."
        )
        raise phrase.error(f"there is no function `{name}` of {len(arguments)} argument(s)", hint)
    function = _SPELLINGS[key]
    if len(arguments) != (count := ast.FUNCTIONS[function]):
        raise phrase.error(f"`{name}` takes {count} argument(s), not {len(arguments)}", "mend the call")
    return ast.Apply(function, tuple(arguments), span=span)


@dataclass(frozen=True)
class Group:
    """A piece of a program: names of modules and further groups, joined by `<<` if `ordered`, else by `,`."""

    ordered: bool
    members: tuple[Group | str, ...]
    size: int
    """How many modules it names, repeats counted."""
    span: Span = field(compare=False)


Element = Term | Group | str
"""An element of a list, or the value of a bound name: a term, a group, or the name of a module."""
Scope = Mapping[str, Element]
NO_SCOPE: Scope = {}


class Terms:
    """Reads terms. It knows no lists: `Lists` overrides `element`, `elements` and `names_list`."""

    def __init__(self, candidate: bool = False) -> None:
        self.candidate = candidate
        """Whether the text is a candidate's, where `bottom` is ⊥ and no variable."""
        self.gauge = input_limits.Gauge()
        self._terms: dict[str, Callable[[Phrase, Scope], Term]] = {
            "NUMBER": self._number,
            "NAME": self._name,
            "SPECIAL": self._special,
            "bracket": self._bracket,
            "sum": self._sum,
            "product": self._product,
            "sign": self._sign,
            "power": self._power,
            "postfix": self._postfix,
            "call": self._call,
            "index": self._index,
            "root": self._root,
            "size": self._size,
        }

    def term(self, phrase: Phrase, scope: Scope = NO_SCOPE) -> Term:
        read = self._terms.get(phrase.type)
        if read is None:
            raise _no_term(phrase)
        return read(phrase, scope)

    def checked_term(self, phrase: Phrase, scope: Scope = NO_SCOPE) -> Term:
        """As `term`, and refuses a term that exceeds the limits on input."""
        term = self.term(phrase, scope)
        if phrase.parts:
            self.gauge.check(term, phrase.span)
        return term

    def _number(self, phrase: Phrase, scope: Scope) -> Term:
        if len(phrase.text) - ("." in phrase.text) > input_limits.MAX_DIGITS:
            raise input_limits.too_long(phrase.span)
        return ast.Number(_value(phrase.text), span=phrase.span)

    def _name(self, phrase: Phrase, scope: Scope) -> Term:
        name = phrase.text
        if name in scope:
            if not isinstance(actual := scope[name], Term):
                raise _no_term(phrase)
            return actual
        if name == "t":
            return ast.Time(span=phrase.span)
        if name in _CONSTANTS:
            return ast.Constant(_CONSTANTS[name], span=phrase.span)
        if name[0].isupper():
            hint = suggestion(name, _CONSTANTS, "the name of a variable starts with a small letter")
            raise phrase.error(f"`{phrase.written}` is not a number or a variable", hint)
        if name == "bottom" and self.candidate:
            return ast.Constant("bottom", span=phrase.span)
        return ast.Variable(Component(name), span=phrase.span)

    def _special(self, phrase: Phrase, scope: Scope) -> Term:
        if phrase.text == "$t":
            return ast.Time(span=phrase.span)
        if phrase.text == "⊥" and self.candidate:
            return ast.Constant("bottom", span=phrase.span)
        if phrase.text == "$timer":
            hint = "use `t`, or a variable with `timer = 0 & [](timer' = 1)`"
            raise phrase.error("`$timer` has no defined meaning", hint)
        raise _no_term(phrase)

    def _bracket(self, phrase: Phrase, scope: Scope) -> Term:
        return self.term(phrase.parts[0], scope)

    def _root(self, phrase: Phrase, scope: Scope) -> Term:
        return applied(phrase, "sqrt", [self.term(phrase.parts[1], scope)])

    def _size(self, phrase: Phrase, scope: Scope) -> Term:
        return integer_term(len(self.elements(phrase.parts[0], scope)), phrase.span)

    def _sum(self, phrase: Phrase, scope: Scope) -> Term:
        parts = phrase.parts
        terms = [self.term(parts[0], scope)]
        for i in range(2, len(parts), 2):
            term = self.term(parts[i], scope)
            terms.append(term if parts[i - 1].text == "+" else ast.Negation(term, span=parts[i].span))
        return ast.Sum(tuple(terms), span=phrase.span)

    def _product(self, phrase: Phrase, scope: Scope) -> Term:
        parts, span = phrase.parts, phrase.span
        factors = [self.term(parts[0], scope)]
        for i in range(2, len(parts), 2):
            factor = self.term(parts[i], scope)
            if parts[i - 1].text == "*":
                factors.append(factor)
            else:
                factors = [ast.Quotient(_joined(ast.Product, factors, span), factor, span=span)]
        return _joined(ast.Product, factors, span)

    def _sign(self, phrase: Phrase, scope: Scope) -> Term:
        operand = self.term(phrase.parts[0], scope)
        return operand if phrase.text == "+" else ast.Negation(operand, span=phrase.span)

    def _power(self, phrase: Phrase, scope: Scope) -> Term:
        base, exponent = phrase.parts
        return ast.Power(self.term(base, scope), self.term(exponent, scope), span=phrase.span)

    def _postfix(self, phrase: Phrase, scope: Scope) -> Term:
        operand, *marks = phrase.parts
        limit = marks[-1].type == "LIMIT"
        order = sum([len(mark.text) for mark in marks]) - limit
        while operand.type == "bracket":
            operand = operand.parts[0]
        term = self.term(operand, scope)
        # A formal or a list element may stand for any term: its left limit is that of its variables.
        stands_in = operand.text in scope or operand.type == "index"
        if isinstance(term, ast.Variable):
            component = Component(term.component.name, term.component.order + order)
            if component.order > input_limits.MAX_NESTING:
                raise input_limits.too_deep(phrase.span)
            return (ast.LeftLimit if limit else ast.Variable)(component, span=phrase.span)
        if isinstance(term, ast.Time):
            return integer_term(int(order == 1), phrase.span) if order else term
        if order:
            message = f"`{operand.written}` is not a variable here, so it has no derivative"
            raise phrase.error(message, "put `'` on each variable")
        if not stands_in:
            hint = "put `-` on each variable; to subtract a negative number, write `a - (-1)`"
            raise phrase.error(f"`{operand.written}` is not a variable, so it has no left limit", hint)
        self.gauge.check(term, phrase.span)
        return _left_limit(term)

    def _call(self, phrase: Phrase, scope: Scope) -> Term:
        if phrase.text not in ("sum", "mul") or len(phrase.parts) != 1:
            return applied(phrase, phrase.text, [self.term(part, scope) for part in phrase.parts])
        terms = [_as_term(element, phrase) for element in self.elements(phrase.parts[0], scope)]
        if not terms:
            return integer_term(int(phrase.text == "mul"), phrase.span)
        return _joined(ast.Sum if phrase.text == "sum" else ast.Product, terms, phrase.span)

    def _index(self, phrase: Phrase, scope: Scope) -> Term:
        head, *arguments = phrase.parts
        if head.text == "p" and head.type == "NAME":
            return self._parameter(phrase, scope)
        is_function = self.candidate or head.text.lower() in _FUNCTION_NAMES
        if head.type == "NAME" and is_function and not self.names_list(head.text):
            return applied(phrase, head.text, [self.term(part, scope) for part in arguments])
        return _as_term(self.element(phrase, scope), phrase)

    def _parameter(self, phrase: Phrase, scope: Scope) -> Term:
        if len(phrase.parts) != 4 or not is_variable_name(phrase.parts[1]):
            hint = "write `p[x, 0, 1]`: a variable, the order of its derivative, and a phase"
            raise phrase.error(f"`{phrase.written}` is not a parameter", hint)
        _, variable, order, phase = phrase.parts
        numbers = [Decimal(self.integer(part, scope)) for part in (order, phase)]
        return ast.Parameter(f"p[{variable.text}, {numbers[0]}, {numbers[1]}]", span=phrase.span)

    def integer(self, phrase: Phrase, scope: Scope) -> int:
        value = input_limits.rational(self.checked_term(phrase, scope))
        if value is None or value.denominator != 1:
            hint = "use whole numbers, `+ - * ^` and lengths such as `|L|`"
            raise phrase.error(
                f"`{phrase.written}` must be a whole number that is known before the run", hint
            )
        return value.numerator

    @staticmethod
    def is_built_in(name: str) -> bool:
        """Whether a name means something in a term without a definition."""
        return not name[0].isupper() or name in _CONSTANTS or name.lower() in _FUNCTION_NAMES

    def element(self, phrase: Phrase, scope: Scope) -> Element:
        """The element that a phrase `L[i]` stands for."""
        raise _no_term(phrase)

    def elements(self, phrase: Phrase, scope: Scope) -> Sequence[Element]:
        raise phrase.error("a list cannot stand here", "lists belong in programs")

    def names_list(self, name: str) -> bool:
        return False


def _joined(kind: type[ast.Sum | ast.Product], terms: Sequence[Term], span: Span) -> Term:
    return terms[0] if len(terms) == 1 else kind(tuple(terms), span=span)


def _left_limit(term: Term) -> Term:
    if isinstance(term, ast.Variable):
        return ast.LeftLimit(term.component, span=term.span)
    return ast.map_children(term, _left_limit)


def _as_term(element: Element, phrase: Phrase) -> Term:
    if not isinstance(element, Term):
        raise phrase.error(f"`{phrase.written}` needs a list of expressions", "this list holds modules")
    return element


def _no_term(phrase: Phrase) -> InputError:
    hint = "a number, a variable or arithmetic on them was expected"
    if phrase.type == "lists":
        hint = "`and` and `or` join lists; constraints are joined by `&` and `|`"
    return phrase.error(f"`{phrase.written}` is not an arithmetic expression", hint)
