"""From phrases to guards and constraints."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple, cast

from semantics.errors import InputError, Span
from semantics.syntax import ast
from semantics.syntax.ast import Formula
from semantics.syntax.input_limits import MAX_NESTING, too_deep
from semantics.syntax.lexer import Phrase, suggestion
from semantics.syntax.locals import bind
from semantics.syntax.terms import NO_SCOPE, Scope, Terms, is_variable_name


class Place(NamedTuple):
    """Where a formula stands."""

    guard: bool = False
    consequent: bool = False
    local: int = 0
    """How many `\\` it stands under."""


TOP = Place()
GUARD = Place(guard=True)
_ONLY_IN_GUARDS = {"or": "|", "not": "!"}
_NEVER_IN_GUARDS = {"always": "[]", "implies": "=>", "local": "\\"}
_SIDES: dict[str, tuple[Literal["left", "right"], ...]] = {
    "LeftCont": ("left",),
    "RightCont": ("right",),
    "Cont": ("left", "right"),
}


_INFINITY, _ONE = ast.Constant("Infinity"), ast.Number(Fraction(1))
_STAND_INS: dict[ast.Term, ast.Term] = {_INFINITY: _ONE, ast.Negation(_INFINITY): ast.Negation(_ONE)}


def _comparison(operator: ast.Operator, left: ast.Term, right: ast.Term, span: Span) -> ast.Comparison:
    """A comparison, with a side `Infinity` rewritten, for that is no value.

    `x < Infinity` becomes `0*x < 1`, which says the same, of ⊥ too.
    """
    sides = [left, right]
    if any(isinstance(side, ast.Constant | ast.Negation) and side in _STAND_INS for side in sides):
        sides = [_STAND_INS.get(side) or ast.Product((ast.Number(Fraction(0)), side)) for side in sides]
    return ast.Comparison(operator, *sides, span=span)


class Formulas(Terms):
    """Reads formulas. It knows no definitions: the only calls are those that a store may hold."""

    binders = 0
    """How many `\\` have been read."""

    def formula(self, phrase: Phrase, scope: Scope = NO_SCOPE, place: Place = TOP) -> Formula:
        kind, parts, span = phrase.type, phrase.parts, phrase.span
        if kind == "relation":
            terms = [self.term(part, scope) for part in parts[::2]]
            operators = cast("list[ast.Operator]", [part.text for part in parts[1::2]])
            if len(terms) == 2:
                return _comparison(operators[0], terms[0], terms[1], span)
            pairs = zip(operators, terms, terms[1:], strict=False)
            return ast.And(tuple([_comparison(*pair, span) for pair in pairs]), span=span)
        if kind == "bracket":
            return self.formula(parts[0], scope, place)
        if kind == "and":
            return ast.conjunction([self.formula(part, scope, place) for part in parts], span)
        if kind in _ONLY_IN_GUARDS:
            if not place.guard:
                hint = "put it before a `=>`, or write one guarded constraint for each case"
                raise phrase.error(f"`{_ONLY_IN_GUARDS[kind]}` is allowed only in a guard or an ASSERT", hint)
            operands = tuple([self.formula(part, scope, place) for part in parts])
            return ast.Or(operands, span=span) if kind == "or" else ast.Not(operands[0], span=span)
        if kind in _NEVER_IN_GUARDS and place.guard:
            hint = "a guard is made of comparisons, `&`, `|` and `!`"
            raise phrase.error(f"a guard or an ASSERT cannot hold `{_NEVER_IN_GUARDS[kind]}`", hint)
        if kind == "always":
            return ast.Always(self.formula(parts[0], scope, place), span=span)
        if kind == "implies":
            guard = self.formula(parts[0], scope, GUARD)
            return ast.Implies(
                guard, self.formula(parts[1], scope, Place(False, True, place.local)), span=span
            )
        if kind == "local":
            return self._local(phrase, scope, place)
        if phrase.text in ("$TRUE", "$FALSE"):
            return ast.Truth(phrase.text == "$TRUE", span=span)
        if kind in ("NAME", "call") and phrase.text[0].isupper():
            return self.called(phrase, scope, place)
        raise _no_formula(phrase)

    def _local(self, phrase: Phrase, scope: Scope, place: Place) -> Formula:
        name, body = phrase.parts
        if not is_variable_name(name) or name.text == "t":
            raise name.error(
                f"`{name.written}` cannot name a local variable", "use a small letter other than t"
            )
        if place.local > MAX_NESTING:
            raise too_deep(phrase.span)
        self.binders += 1
        stem = name.text.partition("$")[0]
        # No text can spell this, so it captures nothing while the body is expanded.
        unique = f"{stem}$#{self.binders}"
        inner = {**scope, name.text: ast.Variable(ast.Component(unique), span=name.span)}
        return bind(unique, self.formula(body, inner, place._replace(local=place.local + 1)), phrase.span)

    def called(self, phrase: Phrase, scope: Scope, place: Place) -> Formula:
        if place.guard:
            raise _no_formula(phrase)
        arguments = tuple([self.term(part, scope) for part in phrase.parts])
        if phrase.text in _SIDES:
            if len(arguments) != 1 or not isinstance(variable := arguments[0], ast.Variable):
                hint = f"write `{phrase.text}(x)` or `{phrase.text}(x')`"
                raise phrase.error(f"`{phrase.text}` takes one variable or derivative", hint)
            sides = _SIDES[phrase.text]
            return ast.conjunction(ast.Continuity(s, variable.component, span=phrase.span) for s in sides)
        hint = suggestion(phrase.text, _SIDES, "write the formula out; definitions belong in programs")
        unknown = phrase.error(f"`{phrase.text}` is not defined here", hint)
        if not place.local:
            raise unknown

        def undefined(_arguments: object) -> Formula:
            raise unknown

        return ast.Deferred(phrase.text, arguments, undefined, span=phrase.span)


def _no_formula(phrase: Phrase) -> InputError:
    hint = "compare it with something, as in `x = 0`"
    if phrase.type in ("several", "chain"):
        hint = (
            "`,` and `<<` join modules; within a constraint use `&`, and define a program as `NAME { ... }.`"
        )
    elif is_variable_name(phrase) or phrase.type == "call":
        hint += "; the name of a definition starts with a capital letter"
    elif phrase.type == "SPECIAL":
        hint = "the truth values are `$TRUE` and `$FALSE`"
    return phrase.error(f"`{phrase.written}` is not a constraint", hint)
