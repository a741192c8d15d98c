"""Coq's text for terms, formulas, data and certificates, under the user's names."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Mapping
from decimal import Decimal

from coq_export.names import Names, comment
from coq_export.prover.logic import Refutation
from coq_export.symbolic.syntax import Component, Node, parts, subformulas
from coq_export.translation.model import Candidate, Description, Model, Segment

WIDTH = 110
"""Of the lines that are written. It changes only their layout."""
_OPERATORS = {"Less": "<", "AtMost": "<=", "Equal": "=", "Unequal": "<>", "AtLeast": ">=", "Greater": ">"}
_SIGNS = ["no_sign", "below", "null", "not_above", "above", "not_null", "not_below", "any_sign"]
_ATOM, _APPLICATION, _POWER, _NEGATION, _PRODUCT, _SUM = 0, 10, 30, 35, 40, 50
"""The levels of Coq's notations for terms. A lower one binds more tightly."""
_COMPARISON, _NOT, _AND, _OR, _IMPLIES = 70, 75, 80, 85, 90
"""The same for guards and formulas."""


def listed(items: Iterable[str]) -> str:
    return "[" + "; ".join(items) + "]"


def stacked(items: Iterable[str], indent: int) -> str:
    """A list with an item on each line."""
    lines = [wrapped(item, indent + 4, indent + 2) for item in items]
    return "[\n" + ";\n".join(lines) + "]" if lines else "[]"


def wrapped(text: str, indent: int = 2, first: int = 0) -> str:
    if len(text) + first <= WIDTH:
        return " " * first + text
    margins = {"initial_indent": " " * first, "subsequent_indent": " " * indent}
    return textwrap.fill(text, WIDTH, break_long_words=False, break_on_hyphens=False, **margins)  # type: ignore[arg-type]


class Printer:
    """Gathers the definitions of Model.v. Each is made when it is first needed, and only once."""

    def __init__(self, variables: Mapping[str, int], parameters: Mapping[str, int]) -> None:
        self.names = Names()
        self.lines: list[str] = []
        self.variables = {index: self.names.fresh(name) for name, index in variables.items()}
        self.modules: list[str] = []
        self._parameters, self._declared = parameters, set[Component]()
        self._named: dict[object, str] = {}
        self._counts: dict[str, int] = {}

    def define(self, name: str, kind: str, body: str) -> str:
        text = f"Definition {name} : {kind} := {body}."
        self.lines.append(text if "\n" in body else wrapped(text))
        return name

    def _numbered(self, stem: str) -> str:
        self._counts[stem] = self._counts.get(stem, 0) + 1
        return f"{stem}{self._counts[stem]}"

    def component(self, c: Component) -> str:
        name = self.variables[c[0]] + "'" * c[1]
        if c not in self._declared:
            self._declared.add(c)
            self.define(name, "component", f"({c[0]}, {c[1]})%nat")
        return name

    def _parameter(self, e: Node) -> str:
        if e not in self._named:
            wish = next(name for name, index in self._parameters.items() if index == e.arguments[0])
            self._named[e] = self.define(self.names.fresh(wish), "term", f"Param {e.arguments[0]}")
        return self._named[e]

    def show(self, e: Node, level: int = _IMPLIES) -> str:
        """A term, guard or formula, in brackets if it binds more loosely than `level`."""
        text, own = self._shown(e)
        return text if own <= level else f"({text})"

    def _infix(self, a: Node, operator: str, b: Node, level: int, to_the_left: bool) -> tuple[str, int]:
        return (
            f"{self.show(a, level - (not to_the_left))} {operator} {self.show(b, level - to_the_left)}",
            level,
        )

    def _shown(self, e: Node) -> tuple[str, int]:
        match e:
            case Node("Num", (n,)):
                return str(Decimal(n)), _ATOM if n >= 0 else _NEGATION
            case Node("Time"):
                return "t", _ATOM
            case Node("Param"):
                return self._parameter(e), _ATOM
            case Node("Var", (c,)):
                return self.component(c), _ATOM
            case Node("Limit", ("Left", c)):
                return f"prev {self.component(c)}", _APPLICATION
            case Node("Add", (a, Node("Apply", ("Neg", b)))):
                return self._infix(a, "-", b, _SUM, True)
            case Node("Mul", (a, Node("Apply", ("Inv", b)))):
                return self._infix(a, "/", b, _PRODUCT, True)
            case Node("Add" | "Mul", (a, b)):
                return self._infix(a, *(("+", b, _SUM) if e.head == "Add" else ("*", b, _PRODUCT)), True)
            case Node("Apply", ("Neg", a)):
                return f"-{self.show(a, _APPLICATION)}", _NEGATION
            case Node("Apply", (int(n), a)):
                return f"{self.show(a, _APPLICATION)} ^ {n}", _POWER
            case Node("Apply", (f, a)):
                return f"{f} {self.show(a, _ATOM)}", _APPLICATION
            case Node("Test" | "Compare", (relation, a, b)):
                return self._infix(a, _OPERATORS[relation], b, _COMPARISON, False)
            case Node("Negate", (g,)):
                return f"~ {self.show(g, _ATOM)}", _NOT
            case Node("Conj" | "Both", (a, b)):
                return self._infix(a, "/\\", b, _AND, False)
            case Node("Disj", (a, b)):
                return self._infix(a, "\\/", b, _OR, False)
            case Node("Implies", (a, b)):
                return self._infix(a, "==>", b, _IMPLIES, False)
        return " ".join([e.head, *(self._argument(e.head, a) for a in e.arguments)]), _APPLICATION * bool(
            e.arguments
        )

    def _argument(self, head: str, a: object) -> str:
        if isinstance(a, Node):
            return self.show(a, _ATOM)
        if isinstance(a, tuple):
            return self.component(a)
        if isinstance(a, int) and head != "Given":
            return _SIGNS[a] if head == "Split" else self.modules[a]
        return f"{a}%nat" if isinstance(a, int) else str(a)

    def certificate(self, refutation: Refutation) -> str:
        return "(" + " ".join([self.show(refutation.step), *map(self.certificate, refutation.cases)]) + ")"

    def formula(self, f: Node) -> str:
        return self._named.get(f) or self.show(f, _ATOM) + "%formula" * (f.head != "Continuous")

    def module_list(self, modules: Iterable[int]) -> str:
        return listed(self.modules[m] for m in sorted(modules))

    def program(self, model: Model, name: str) -> None:
        """Defines a program and its modules. From then on, the number of a module refers to this program."""
        self.lines += ["", comment(f"The program {model.source.name}")]
        components = listed(map(self.component, model.components))
        self.modules, bodies = [], []
        for m, (module, body) in enumerate(zip(model.source.modules, model.bodies, strict=True)):
            is_call = re.fullmatch(r"[A-Z]\w*(\([^=<>]*\))?", module.name)
            self.lines += ["", comment(module.name)] if not module.name.isidentifier() else [""]
            own = self.define(
                self.names.fresh(module.name if is_call else f"module{m + 1}"), "nat", f"{m}%nat"
            )
            self.modules.append(own)
            bodies.append(
                self.define(self.names.fresh(f"{own}_says"), "formula", f"({self.show(body)})%formula")
            )
            self._named.setdefault(body, bodies[-1])
            inner = dict.fromkeys(p for f in subformulas(body) for p in parts(f) if p not in self._named)
            for k, part in enumerate(inner, 1):
                self._named[part] = self.define(self.names.fresh(f"{own}_{k}"), "formula", self.formula(part))
        priorities = listed(
            f"({self.module_list(low)}, {self.module_list(high)})" for low, high in model.priorities
        )
        self.lines.append("")
        self.define(
            name, "program", _record(components=components, bodies=listed(bodies), priorities=priorities)
        )

    def _store(self, in_force: tuple[tuple[Node, ...], ...]) -> str:
        if in_force and in_force not in self._named:
            rows = (
                f"(* {m} *) {listed(map(self.formula, row))}"
                for m, row in zip(self.modules, in_force, strict=True)
            )
            text = stacked(rows, 0)
            self.lines.append("")
            self._named[in_force] = self.define(self._numbered("store"), "list (list formula)", text)
        return self._named[in_force] if in_force else "[]"

    def _description(self, data: Description) -> str:
        values = stacked((f"({self.component(c)}, {self.show(e)})" for c, e in data.values), 4)
        rest = f"dropped := {self.module_list(data.dropped)}; in_force := {self._store(data.in_force)}"
        return f"{{|\n    values := {values};\n{wrapped(rest, 6, 4)} |}}"

    def segment(self, segment: Segment) -> str:
        if segment not in self._named:
            until = "None" if segment.until is None else f"Some {self.show(segment.until, _ATOM)}"
            text = _record(
                joint=self._description(segment.joint), piece=self._description(segment.piece), until=until
            )
            self.lines.append("")
            self._named[segment] = self.define(self._numbered("segment"), "segment", text)
        return self._named[segment]

    def candidate(self, candidate: Candidate, remark: str = "") -> str:
        given = listed(f"({self.show(guard)})%guard" for guard in candidate.given)
        text = _record(given=given, segments=listed(map(self.segment, candidate.segments)))
        self.lines += ["", comment(remark)] if remark else [""]
        return self.define(self._numbered("run"), "candidate", text)


def _record(**fields: str) -> str:
    lines = (
        f"  {key} := {text}" if "\n" in text else wrapped(f"{key} := {text}", 4, 2)
        for key, text in fields.items()
    )
    return "{|\n" + ";\n".join(lines) + " |}"
