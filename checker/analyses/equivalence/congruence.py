"""Programs that have the same step at every state, because the clauses cannot tell their modules apart.

Of a module the clauses use just this: what the comparisons that its guards make active demand, which
components those mention, and which `[]` formulas the guards fire. These are compared for all values, ⊥ and
time 0 included. Guards and comparisons read separate values, for R2 holds one continuation to the
comparisons that are active in another.

Beside the modules, the clauses use which components are states (R7 and R8). The modules do not fix that: a
derivative may occur only in an ASSERT, or in a part that has been set aside.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import islice, permutations
from typing import NamedTuple

from checker.analyses.equivalence.product import renamed
from semantics.constraints.formulas import SymbolicValue, comparison_constraint, guard_constraint, same
from semantics.declarative.definition.readings import Reading, with_static_continuity
from semantics.declarative.definition.satisfaction import mentions
from semantics.declarative.definition.state import early_truth
from semantics.errors import Undecided
from semantics.model.load import show_program
from semantics.model.program import Program
from semantics.reals import POSITIVE, Real, Region, symbol
from semantics.reals.budget import at_most
from semantics.reals.solvers.dpll import (
    Conjunction,
    Constraint,
    Sign,
    all_of,
    any_of,
    has_model,
    implies,
    negated,
)
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula, Term, parts_of
from semantics.syntax.locals import instantiate

Guards = tuple[Formula, ...]
"""Nested guards, from the outside in."""
_NOW = symbol("any time")
_MAX_RENAMINGS = 24
"""Pairings of hidden variables that are tried: all those of four variables. If the right one lies beyond, the
programs are compared by their runs."""
_MAX_LINKS = 3
"""How many shared variables away a formula may be, and still serve as a premise. That keeps each question
small in a program with a long chain of variables. A premise that is left out loses this proof at worst."""
_MAX_PRODUCTS = 100_000
"""For one question to the solver. There is one for each comparison that differs, so each must be cheap.
Beyond it this proof fails, and the programs are compared by their runs."""


class _Values(NamedTuple):
    """Any values of all components and their left limits, at time 0 or later."""

    name: str
    first: bool

    def lookup(self, leaf: Term) -> SymbolicValue:
        if isinstance(leaf, ast.Variable):
            return SymbolicValue.unknown(f"{leaf.component} {self.name}")
        if isinstance(leaf, ast.LeftLimit):
            return (
                SymbolicValue.known(None)
                if self.first
                else SymbolicValue.unknown(f"{leaf.component}- {self.name}")
            )
        if isinstance(leaf, ast.Parameter):
            raise Undecided(f"the program mentions the parameter {leaf.name}, which is no variable")
        return SymbolicValue.known(Real.of(0) if self.first else _NOW)


@dataclass(frozen=True)
class _Meaning:
    """Some formulas, taken apart into what their guards lead to."""

    comparisons: frozenset[tuple[Guards, Formula]] = frozenset()
    lasting: frozenset[tuple[Guards, _Meaning]] = frozenset()
    others: frozenset[tuple[Guards, Hashable]] = frozenset()
    """Continuities and local variables, which are compared as they stand."""
    initial: bool = False
    """Whether these are a module's own formulas, and not those under a `[]`."""

    @staticmethod
    def of(program: Program, formulas: Iterable[Formula], initial: bool = True) -> _Meaning:
        comparisons, others = set[tuple[Guards, Formula]](), set[tuple[Guards, Hashable]]()
        bodies: dict[Guards, list[Formula]] = {}
        for guards, leaf in (found for formula in formulas for found in _leaves(formula, (), initial)):
            if isinstance(leaf, ast.Always):
                bodies.setdefault(guards, []).append(leaf.body)
            elif isinstance(leaf, Comparison | ast.Truth):
                comparisons.add((guards, leaf))
            else:
                others.add((guards, _nameless(program, leaf) if isinstance(leaf, ast.Local) else leaf))
        lasting = frozenset((guards, _Meaning.of(program, fs, False)) for guards, fs in bodies.items())
        return _Meaning(frozenset(comparisons), lasting, frozenset(others), initial)

    @cached_property
    def always(self) -> _Meaning:
        """What stands under a `[]` outside guards."""
        return next((meaning for guards, meaning in self.lasting if not guards), _Meaning())

    @cached_property
    def unguarded(self) -> _Meaning:
        return _Meaning(frozenset(item for item in self.comparisons if not item[0]))


def _leaves(formula: Formula, guards: Guards, initial: bool) -> Iterator[tuple[Guards, Formula]]:
    for part in parts_of(formula):
        if isinstance(part, ast.Implies):
            yield from _leaves(part.consequent, (*guards, part.guard), initial)
        elif isinstance(part, ast.Always) and not (initial or guards):
            yield from _leaves(part.body, guards, initial)
        else:
            yield guards, part


def _nameless(program: Program, local: ast.Local) -> Hashable:
    """A `\\` in a form that does not depend on the name of its variable."""
    return program.local_orders[local.name], frozenset(parts_of(instantiate(local, "$")))


def _names(formulas: Iterable[Formula]) -> frozenset[str]:
    return frozenset(c.name for formula in formulas for c in formula.mentioned | formula.limited)


def _near(formulas: Sequence[Formula], others: Sequence[Formula]) -> list[Formula]:
    """The `others` that are linked to these formulas by shared variables, or have no variable."""
    near: list[Formula] = []
    for _ in range(_MAX_LINKS):
        names = _names([*formulas, *near])
        near = [f for f in others if not (own := _names([f])) or own & names]
    return near


def _same_states(first: Program, second: Program) -> bool:
    """Whether two programs have the same components, and so the same states among them."""
    return first.orders == second.orders


def congruent(first: Program, second: Program, reading: Reading) -> bool:
    """True only if it is proved that two programs with the same variables have the same step everywhere.

    They then have the same solutions, however many and however long.
    """
    if not (_same_states(first, second) and _is_plain(first) and _is_plain(second)):
        return False
    if reading is Reading.STATIC:
        first, second = with_static_continuity(first), with_static_continuity(second)
    a, b = (_Meaning.of(p, (p.modules[m].formula for m in p.hierarchy.required)) for p in (first, second))
    bare = _Prover(first, reading, [])
    if not (bare.covers(a.always, b.always.unguarded) and bare.covers(b.always, a.always.unguarded)):
        return False
    prover = _Prover(first, reading, [f for m in (a, b) for _, f in m.always.unguarded.comparisons])
    return prover.alike(a, b) and _same_order(prover, first, second)


def _is_plain(program: Program) -> bool:
    """Whether this argument applies: the program has no explicit family, and no nested or repeated `\\`.

    A `\\` that occurs twice shares its copies, or not, according to its module and its name.
    """
    found = [node for m in program.modules for node in m.formula.walk() if isinstance(node, ast.Local)]
    inner = (node for local in found for node in local.body.walk())
    return (
        program.hierarchy.family is None
        and not any(isinstance(node, ast.Local | ast.Deferred) for node in inner)
        and len({_nameless(program, local) for local in found}) == len(found)
    )


def _same_order(prover: _Prover, first: Program, second: Program) -> bool:
    """Whether the modules that are not required match one to one, in meaning and in priority.

    Modules that are never adopted, or whenever they may be, are left out.
    """
    import networkx

    known: dict[frozenset[str], list[_Meaning]] = {}

    def graph(program: Program) -> networkx.DiGraph:
        hierarchy, order = program.hierarchy, networkx.DiGraph()
        formulas = {m: [program.modules[m].formula] for m in hierarchy.everything - hierarchy.required}
        meanings = {m: _Meaning.of(program, formula) for m, formula in formulas.items()}
        never = hierarchy.with_weaker(m for m in meanings if prover.contradicts(meanings[m].always))
        for m, own in meanings.items():
            if m not in never and not prover.covers(_Meaning(), own):
                others = known.setdefault(_names(formulas[m]), [])
                label = next((i for i, other in enumerate(others) if prover.alike(own, other)), len(others))
                others += [own] * (label == len(others))
                order.add_node(m, meaning=others[label])
        order.add_edges_from(
            [(m, n) for m in order for n in hierarchy.with_stronger([m]) - {m} if n in order]
        )
        return order

    a, b = graph(first), graph(second)
    return not (a or b) or bool(networkx.vf2pp_is_isomorphic(a, b, node_label="meaning"))


class _Prover:
    """Proves implications between meanings. Each of its tests is true only if that is proved.

    `invariants` are comparisons that are always active, so that all solutions and rivals satisfy them.
    """

    def __init__(self, program: Program, reading: Reading, invariants: list[Formula]) -> None:
        self.program, self.literal, self.invariants = program, reading is Reading.LITERAL, invariants
        self.mentioned = mentions(invariants)
        self.must_be_real = {n for n, order in program.orders.items() if order and reading is Reading.DYNAMIC}
        """R7: the variables of which ⊥ makes a comparison false, outside guards."""
        self.truth, self.covers = cache(self._truth), cache(self._covers)

    def alike(self, a: _Meaning, b: _Meaning) -> bool:
        return self.covers(a, b) and self.covers(b, a)

    def contradicts(self, meaning: _Meaning) -> bool:
        """Whether the unguarded comparisons of a meaning never hold together."""
        formulas = [formula for _, formula in meaning.unguarded.comparisons]
        with suppress(Undecided):
            return all(
                self._refutes(all_of(self._holds(f, first) for f in formulas), formulas, first)
                for first in (True, False)
            )
        return False

    def _covers(self, a: _Meaning, b: _Meaning) -> bool:
        """Whether `a` demands, mentions and fires all that `b` does."""
        with suppress(Undecided):
            return all(
                all(self._has_comparison(a, b, *item, first) for item in b.comparisons - a.comparisons)
                and all(self._fires(a, *item, first) for item in b.lasting - a.lasting)
                and all(
                    self._among(guards, [g for g, own in a.others if own == leaf], first)
                    for guards, leaf in b.others - a.others
                )
                for first in ([True] if b.initial else [False, True])
            )
        return False

    def _has_comparison(
        self, a: _Meaning, b: _Meaning, guards: Guards, formula: Formula, first: bool
    ) -> bool:
        """Whether `a` mentions and demands all that one comparison of `b` does, when its guards are true."""
        # An initial value is the candidate's to choose only if such a comparison mentions it (R4).
        chooses = b.initial and not guards
        for c in sorted(mentions([formula]) - (frozenset() if chooses else self.mentioned)):
            mentioning = [g for g, own in a.comparisons if c in mentions([own])]
            if not (() in mentioning if chooses else self._among(guards, mentioning, first)):
                return False
        near = set(_near([formula], [own for _, own in a.comparisons]))
        related = [(g, own) for g, own in a.comparisons if own in near]
        premises = (implies(self._active(g, first), self._holds(own, first)) for g, own in related)
        denial = all_of([self._active(guards, first), negated(self._holds(formula, first)), *premises])
        return self._refutes(denial, [*guards, formula], first)

    def _fires(self, a: _Meaning, guards: Guards, body: _Meaning, first: bool) -> bool:
        """Whether, when these guards are true, `a` fires `[]` formulas that cover `body`.

        Those are either several that are all fired then, or any one of several.
        """
        fired = [own for g, own in a.lasting if self._among(guards, [g], first)]
        together = _Meaning(
            frozenset().union(*(own.comparisons for own in fired)),
            frozenset().union(*(own.lasting for own in fired)),
            frozenset().union(*(own.others for own in fired)),
        )
        return self.covers(together, body) or self._among(
            guards, [g for g, own in a.lasting if self.covers(own, body)], first
        )

    def _among(self, guards: Guards, others: list[Guards], first: bool) -> bool:
        """Whether, when these guards are true, so are some of the others."""
        if guards in others:
            return True
        denial = all_of([self._active(guards, first), *(negated(self._active(g, first)) for g in others)])
        return self._refutes(denial, guards, first)

    def _active(self, guards: Guards, first: bool) -> Constraint:
        """The constraint that all these nested guards are true.

        A literal rival inherits the outer guards that are true, and judges the rest by its own values.
        """
        read, own = _Values("in guards", first), _Values("in comparisons", first)
        return any_of(
            all_of(self.truth(guard, read if level < k else own, True) for level, guard in enumerate(guards))
            for k in range(0 if self.literal else len(guards), len(guards) + 1)
        )

    def _holds(self, formula: Formula, first: bool) -> Constraint:
        return self.truth(formula, _Values("in comparisons", first), False)

    def _truth(self, formula: Formula, values: _Values, in_guard: bool) -> Constraint:
        def truth(comparison: Comparison) -> Constraint:
            if values.first and comparison.limited and not self.literal:  # R6
                return early_truth(comparison, in_guard)
            names = () if in_guard else sorted(self.must_be_real & {c.name for c in comparison.mentioned})
            defined = (values.lookup(ast.Variable(Component(name))).real for name in names)
            return all_of([*defined, comparison_constraint(comparison, values.lookup, Region())])

        return guard_constraint(formula, truth)

    def _refutes(self, constraint: Constraint, about: Sequence[Formula], first: bool) -> bool:
        """Whether a constraint has no model, given what always holds of the variables that it is `about`."""
        names, invariants = _names(about), _near(about, self.invariants)
        facts: list[Constraint] = [Sign(_NOW, POSITIVE)]
        for values in (_Values("in guards", first), _Values("in comparisons", first)):
            facts += [self.truth(f, values, False) for f in invariants]
            facts += map(
                partial(_is_trajectory, values), (c for c in self.program.components if c.name in names)
            )
        with at_most(_MAX_PRODUCTS):
            conjunction = Conjunction(Region()).assume(constraint, *facts)
            return not has_model(conjunction)


def _is_trajectory(values: _Values, c: Component) -> Constraint:
    """The rule of trajectories that a derivative is real only where its primitive is continuous."""
    if not c.order:
        return True
    value, left = values.lookup(ast.Variable(c.primitive)), values.lookup(ast.LeftLimit(c.primitive))
    return implies(
        values.lookup(ast.Variable(c)).real, value.real if values.first else same(value, left, Region())
    )


def have_the_same_steps(first: Program, second: Program, observed: Collection[str], reading: Reading) -> bool:
    """True only if the programs are `congruent`, under some renaming of their hidden variables."""
    if _same_states(first, second) and _same_text(first, second):
        return True
    mine, theirs = (sorted(p.orders.keys() - set(observed)) for p in (first, second))
    pairings = islice(permutations(mine), _MAX_RENAMINGS) if len(mine) == len(theirs) else ()
    others = (renamed(second, dict(zip(theirs, names, strict=True))) for names in pairings)
    return any(congruent(first, other, reading) for other in others)


def _same_text(first: Program, second: Program) -> bool:
    """Whether two programs are printed alike. An explicit family has no syntax, and is compared apart."""
    a, b = (show_program(replace(p, hierarchy=replace(p.hierarchy, family=None))) for p in (first, second))
    return a == b and first.hierarchy.family == second.hierarchy.family
