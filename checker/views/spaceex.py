"""A hybrid automaton as a SpaceEx model."""

from __future__ import annotations

import re
from collections.abc import Iterable
from xml.etree import ElementTree

from checker.analyses.automaton.build import Automaton
from checker.analyses.automaton.explicit import Explicit
from checker.views.values import exact
from semantics.errors import Undecided
from semantics.model.values import SIGNS
from semantics.reals import Condition, Real, T
from semantics.syntax.printer import show

_NAMESPACE = "http://www-verimag.imag.fr/xml-namespaces/sspaceex"
_OPERATORS = {signs: operator for operator, signs in SIGNS.items()}
_DERIVATIVE = re.compile(r"[\w$]+'+|\w+\$[\w$]*")


def spaceex_model(automaton: Automaton, notes: Iterable[str]) -> str:
    """The XML, with `notes` in it. Raises `Undecided` if the automaton leaves a flow or a jump open."""
    try:
        explicit = Explicit(automaton)
    except Undecided as error:
        raise Undecided(f"the automaton cannot be written for SpaceEx: {error.reason}") from None
    names = {str(c): c.name for c in automaton.program.components}
    taken = {*automaton.program.orders, "t"}
    for c in automaton.program.components:
        if c.order or "$" in c.name:
            name = c.name.replace("$", "_") + ("_" + "d" * c.order if c.order else "")
            while name in taken:
                name += "_"
            taken.add(names.setdefault(name, name))
            names[str(c)] = name

    def spelled(text: str) -> str:
        return re.sub(
            r"(?<![<>!])=", "==", _DERIVATIVE.sub(lambda found: names.get(found[0], found[0]), text)
        )

    def conjunction(conditions: Iterable[Condition]) -> str:
        return " & ".join(spelled(_comparison(*condition)) for condition in conditions)

    values = [
        x for place in explicit.locations.values() for x in (*place.rates.values(), *dict(place.invariant))
    ]
    values += [x for edge in explicit.edges for x in (*edge.assignments.values(), *dict(edge.guard))]
    clock = ["t"] if any(T in x.symbols for x in values) else []
    root = ElementTree.Element("sspaceex", xmlns=_NAMESPACE, version="0.2", math="SpaceEx")
    component = ElementTree.SubElement(root, "component", id="system")
    starts = (
        " & ".join(
            [
                f"loc(system) == {start.location}",
                spelled(show(start.condition)).replace("$TRUE", "true"),
                *(f"{t} == 0" for t in clock),
            ]
        )
        for start in automaton.starts
    )
    initially = " | ".join(f"({start})" for start in starts)
    _add(component, "note", "\n".join([*notes, f'initially = "{initially}"']))
    for name in [*(names[str(c)] for c in explicit.state), *clock]:
        ElementTree.SubElement(
            component, "param", name=name, type="real", local="false", d1="1", d2="1", dynamics="any"
        )
    numbers = {name: str(number) for number, name in enumerate(explicit.locations, 1)}
    for name, place in explicit.locations.items():
        location = ElementTree.SubElement(component, "location", id=numbers[name], name=name)
        rates = [f"{names[str(c)]}' == {spelled(exact(x))}" for c, x in place.rates.items()]
        _add(location, "invariant", conjunction(place.invariant))
        _add(location, "flow", " & ".join([*rates, *(f"{t}' == 1" for t in clock)]))
    for edge in explicit.edges:
        transition = ElementTree.SubElement(
            component, "transition", source=numbers[edge.source], target=numbers[edge.target]
        )
        _add(transition, "guard", conjunction(edge.guard))
        _add(
            transition,
            "assignment",
            " & ".join(f"{names[str(c)]} := {spelled(exact(x))}" for c, x in edge.assignments.items()),
        )
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


def _add(parent: ElementTree.Element, tag: str, text: str) -> None:
    if text:
        ElementTree.SubElement(parent, tag).text = text


def _comparison(x: Real, signs: frozenset[int]) -> str:
    """That `x` has one of these signs, as text with the constant term on the right."""
    constant = x.substitute(dict.fromkeys(x.symbols, Real.of(0))) if not x.defined_where() else Real.of(0)
    return f"{exact(x - constant)} {_OPERATORS[signs]} {exact(-constant)}"
