"""The choice of hints for a candidate, and the cells of its phases."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cache, reduce

from coq_export.prover.estimates import bounds, denested_root, estimate
from coq_export.prover.exponents import Exponents, logarithm
from coq_export.prover.hints import exp_of, fact_for, parameter_fact, range_of
from coq_export.symbolic.cells import Between, Cell, Edge, Equals, TooHard
from coq_export.symbolic.enclosures import halves, isolated
from coq_export.symbolic.polynomials import Poly, expand
from coq_export.symbolic.syntax import (
    TIME,
    Node,
    apply,
    argument_of,
    divide,
    multiply,
    node,
    number,
    root_index,
)
from coq_export.symbolic.terms import constant
from coq_export.translation.model import Candidate, Phase

_ZERO = number(0)
_HIGHEST_ROOT = 12
"""The largest n for which an n-th root gets a hint. Goals that need a higher root are left open.

Beyond it, the powers of a root's bounds get too long for Coq's arithmetic.
"""


def _as_products(atoms: Iterable[Node], apart: Iterable[int]) -> dict[Node, Node]:
    """Square roots of integers as products of fewer independent ones: √6 as √2·√3."""
    radicands = {x: argument_of("Sqrt", x) for x in atoms}
    roots = {x: a.arguments[0] for x, a in radicands.items() if a and a.head == "Num" and a.arguments[0] > 1}
    coprime: list[int] = []
    pending = [*roots.values(), *apart]
    while pending:
        n = pending.pop()
        if shared := next((m for m in coprime if math.gcd(m, n) > 1), None):
            coprime.remove(shared)
            common = math.gcd(shared, n)
            pending += [common, shared // common, n // common]
        elif n > 1:
            coprime.append(n)
    factors = {x: [m for m in sorted(coprime) if n % m == 0] for x, n in roots.items()}
    return {
        x: reduce(multiply, (apply("Sqrt", number(m)) for m in found))
        for x, found in factors.items()
        if len(found) > 1 and math.prod(found) == roots[x]
    }


@cache
def _all_atoms(e: Node) -> tuple[Node, ...]:
    """A term's atoms, inner ones first, with those that cancel and so only tell whether it is ⊥."""
    inner = dict.fromkeys(a for child in e.children() for a in _all_atoms(child))
    is_atom = e.head not in ("Num", "Add", "Mul") and e in expand(e).atoms
    return (*inner, e) if is_atom else tuple(inner)


def _has_parameter(e: Node) -> bool:
    return any(x.head == "Param" for x in e.walk())


def _near(x: Node, ends: Sequence[Node | None]) -> Node:
    """The hint that x lies between the first and the last known end. With none, 0 is tried, for a sign."""
    known = [end for end in ends if end] or [_ZERO]
    return node("Near", x, known[0], known[-1])


class Atlas:
    """Gives every atom of some terms a hint, after those of the atoms that its hint speaks of."""

    def __init__(self, candidate: Candidate, terms: dict[Phase, list[Node]]) -> None:
        self.given = candidate.given
        self.constants: dict[Node, Node] = {}
        self.varying: dict[Phase, dict[Node, Node]] = {phase: {} for phase in candidate.phases}
        self._begun: set[tuple[Node, Phase | None]] = set()
        atoms = {phase: [*dict.fromkeys(a for e in terms[phase] for a in _all_atoms(e))] for phase in terms}
        self.times = {
            phase: [t for k in range(1 + phase.is_piece) if (t := candidate.time(phase.segment + k))]
            for phase in terms
        }
        self.exponents = Exponents(atoms, self.times)
        everything = [(a, phase) for phase in terms for a in atoms[phase]]
        bases = (argument_of("Log", m[0]) for m in self.exponents.shares if len(m) == 1)
        rooted = (
            b.arguments[0] for b in bases if b and b.head == "Num" and self.exponents.finest_root(b) > 1
        )
        self.products = _as_products((a for a, _ in everything), rooted)
        # Numbers are taken out last, and before them the parameters with what is given of them.
        for atom, phase in everything:
            if not _has_parameter(atom):
                self._add(atom, phase)
        self._add_given(candidate.phases[0])
        for atom, phase in everything:
            self._add(atom, phase)
        self.constant_cell = self._extended(self.constants, Cell())
        self.cell = {phase: self._cell(phase) for phase in terms}

    def _add_given(self, phase: Phase) -> None:
        """Adds hints for the guards on parameters that are no plain bounds, the shortest guards first."""
        parameters = [*dict.fromkeys(x for g in self.given for x in g.walk() if x.head == "Param")]
        plain = {guard for x in parameters for guard in range_of(x, self.given)}
        others = [(n, g) for n, g in enumerate(self.given) if g.head == "Test" and g not in plain]
        for index, guard in sorted(others, key=lambda entry: len([*entry[1].walk()])):
            atoms = [a for e in guard.children() for a in expand(e).atoms]
            for atom in atoms:
                self._add(atom, phase)
            if subject := next((x for x in reversed(self.constants) if x in atoms), None):
                self.constants[node("Given", subject, index)] = node("Given", subject, index)

    def _within(self, x: Node, estimated: Node) -> Node | None:
        ends = bounds(estimated)
        return ends and node("Within", x, *map(number, ends))

    def _exponential(self, x: Node, a: Node, phase: Phase) -> Node:
        exponents = self.exponents
        if a is exponents.clock(phase):
            ends = [exponents.as_multiples(p, phase) for p in reversed(exponents.at_ends(expand(a), phase))]
            return _near(x, ends)
        if not exponents.is_unit(a) and (same := exponents.as_multiples(expand(a), phase)):
            return _near(x, [same])
        return self._within(x, a) or _near(x, [])

    def _extremes(self, b: Poly, phase: Phase) -> list[Poly]:
        """A polynomial's values at the ends of the phase, or of the range of its one parameter."""
        if TIME in b.atoms:
            return self.exponents.at_ends(b, phase)
        if len(b.atoms) != 1 or (x := next(iter(b.atoms))).head != "Param":
            return [b]
        fact = parameter_fact(x, self.given)
        ends = [fact.value] if isinstance(fact, Equals) else [e.at for e in (fact.low, fact.high) if e]
        return [b.substitute(x, end) for end in ends]

    def _logarithm(self, x: Node, b: Node, phase: Phase) -> Node:
        values = [v for end in self._extremes(expand(b), phase) if (v := logarithm(end))]
        values.sort(key=lambda v: estimate(v.term()) or 0)
        if values and values != [Poly.atom(x)]:
            return _near(x, [self.exponents.as_multiples(v, phase) for v in values])
        return self._within(x, x) or _near(x, [])

    def _root(self, x: Node, base: Node) -> Node | None:
        index, finest = root_index(x), self.exponents.finest_root(base)
        if product := self.products.get(x):
            return _near(x, [product])
        if x.head == "Power" and (root := denested_root(x)):
            return _near(x, [root.term()])
        if max(index, finest) > _HIGHEST_ROOT:
            return None
        if finest % index == 0 and x is not (unit := node("Power", base, divide(number(1), number(finest)))):
            return _near(x, [apply(finest // index, unit)])
        return self._within(x, x) if x.head == "Power" else None

    def _hint(self, x: Node, phase: Phase) -> Node | None:
        if a := argument_of("Exp", x):
            return self._exponential(x, a, phase)
        if b := argument_of("Log", x):
            return self._logarithm(x, b, phase)
        if root_index(x):
            return self._root(x, x.children()[0])
        if x.head == "Root" and isolated(x):
            return node("Within", x, *halves(x)[-1].children())
        return None

    def _add(self, x: Node, phase: Phase) -> None:
        hints, place = (self.constants, None) if constant(x) else (self.varying[phase], phase)
        if (
            x is TIME
            or (x, place) in self._begun
            or any(e.head in ("Var", "Limit", "Bottom") for e in x.walk())
        ):
            return
        self._begun.add((x, place))
        hint = self._hint(x, phase) or node("Atom", x)
        ends = hint.children()[1:]
        needed = [*x.children(), *ends]
        if hint.head == "Near" and x.arguments[0] in ("Exp", "Log"):
            needed += map(exp_of, ends)
        if x.head == "Param":
            needed = [e for guard in range_of(x, self.given) for e in guard.children()]
        for atom in (a for e in needed for a in _all_atoms(e)):
            self._add(atom, phase)
        hints[x] = hint

    def _extended(self, hints: dict[Node, Node], cell: Cell) -> Cell:
        """The cell with a fact for each hint. A hint that is too hard to check is made plain, or dropped."""
        for key, hint in [*hints.items()]:
            try:
                cell = Cell(fact_for(self.given, cell, hint), cell)
            except TooHard:
                if hint.head in ("Given", "Atom"):
                    del hints[key]
                else:
                    hints[key] = node("Atom", key)
                    cell = Cell(fact_for(self.given, cell, hints[key]), cell)
        return cell

    def _cell(self, phase: Phase) -> Cell:
        times = [*map(expand, self.times[phase])]
        time = Between(TIME, *map(Edge, times)) if phase.is_piece else Equals(TIME, times[0])
        return self._extended(self.varying[phase], Cell(time, self.constant_cell))
