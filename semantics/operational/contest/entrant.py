"""A trajectory at one time whose values and right limits are unknown, and what it has to satisfy."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from semantics.constraints.formulas import (
    SymbolicValue,
    WithFloors,
    adoption_flags,
    candidate_set,
    comparison_constraint,
    each_firing,
    guard_constraint,
    same,
)
from semantics.constraints.germs import unknown_limits
from semantics.constraints.modes import ModeSearch, Setting
from semantics.model.hierarchy import ModuleSet
from semantics.model.values import Value
from semantics.operational.configuration import Fired
from semantics.operational.contest.merit import Merit
from semantics.operational.contest.moment import Moment, OwnCopies
from semantics.operational.joints import SIDES, Continuity
from semantics.operational.store import held_by, outside_guards, up_to
from semantics.reals import Real
from semantics.reals.solvers.dpll import Conjunction, Constraint, all_of, any_of, iff, implies, negated
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula, Term


class Sequel(NamedTuple):
    """One choice of the `[]` consequents that an entrant fires."""

    constraints: Conjunction
    """Under which it makes that choice."""
    moment: Moment
    """With those consequents in force."""
    search: ModeSearch


class Entrant:
    """Any trajectory with the past of a moment that has the `fixed` values and adopts at least `adopted`.

    Its unknowns bear its `role`, for those of a candidate are parameters while its rivals are sought.
    """

    def __init__(
        self, role: str, moment: Moment, fixed: Mapping[Component, Value], adopted: ModuleSet = frozenset()
    ) -> None:
        self._role, self.moment, self._fixed = role, moment, fixed
        self.values: dict[Component, SymbolicValue] = {}
        self.rights: dict[Component, SymbolicValue] = {}
        for name in sorted(moment.names):
            self._declare(name)
        self.adopts = dict.fromkeys(sorted(moment.cluster.optional), True) | adoption_flags(
            sorted(moment.cluster.optional), adopted
        )
        self._copies = OwnCopies(moment)
        self._comparisons: dict[Comparison, Constraint] = {}
        self._read: list[tuple[Component, Constraint]] = []
        """Each component that a guard or a comparison reads, with the condition under which it does."""
        self._entries = [
            (module, *entry)
            for formulas in (moment.initial, moment.lasting)
            for module, own in formulas.items()
            for formula in own
            for entry in self._entered(
                module, formula, self.adopts.get(module, True), formulas is moment.initial
            )
        ]

    def _declare(self, name: str) -> None:
        for c in self.moment.program.components_of(name):
            if c not in self.values:
                fixed = c in self._fixed
                self.values[c] = (
                    SymbolicValue.known(self._fixed[c])
                    if fixed
                    else SymbolicValue.unknown(f"{c} now, {self._role}")
                )
                self.rights[c] = SymbolicValue.unknown(f"{c} next, {self._role}")

    def _entered(
        self, module: int, formula: Formula, when: Constraint, initial: bool
    ) -> Iterator[tuple[Formula, Constraint, bool]]:
        """What enters the store, by the entrant's own guards: each comparison, `false` and `[]`, with the
        condition for that, and whether it states an initial value.
        """
        match formula:
            case ast.Implies():
                self._read += [(c, when) for c in formula.guard.mentioned]
                when = all_of([when, guard_constraint(formula.guard, self._in_guard)])
                if when is not False:
                    yield from self._entered(module, formula.consequent, when, False)
            case ast.And():
                for part in formula.parts:
                    yield from self._entered(module, part, when, initial)
            case ast.Always():
                yield formula, when, False
                yield from self._entered(module, formula.body, when, False)
            case ast.Local() | ast.Deferred():
                if isinstance(formula, ast.Local):
                    self._declare(self._copies.name(module, formula))
                initial = initial or isinstance(formula, ast.Local)
                yield from self._entered(module, self._copies.body(module, formula), when, initial)
            case _:
                self._read += [(c, when) for c in formula.mentioned]
                yield formula, when, initial

    def _left(self, component: Component) -> SymbolicValue:
        return SymbolicValue.known(self.moment.left.get(component))

    def _lookup(self, leaf: Term) -> SymbolicValue:
        if isinstance(leaf, ast.Variable):
            return self.values[leaf.component]
        if isinstance(leaf, ast.LeftLimit):
            return self._left(leaf.component)
        return SymbolicValue.known(self.moment.time)

    def _compared(self, comparison: Comparison) -> Constraint:
        if comparison not in self._comparisons:
            region = self.moment.region
            self._comparisons[comparison] = comparison_constraint(
                comparison, self._lookup, region, WithFloors
            )
        return self._comparisons[comparison]

    def _lacks_limit(self, comparison: Comparison) -> bool:
        """R6: it reads the past of a variable that has none."""
        return any(c not in self.moment.left for c in comparison.limited)

    def _in_guard(self, comparison: Comparison) -> Constraint:
        if (known := self.moment.truths.get(comparison)) is not None:
            return known
        return comparison.operator == "!=" if self._lacks_limit(comparison) else self._compared(comparison)

    def _told(self, formula: Formula) -> Constraint:
        if not isinstance(formula, Comparison):
            return formula != ast.Truth(False)
        if self._lacks_limit(formula):
            return True
        variables = sorted({Component(c.name) for c in formula.mentioned})
        defined = (self.values[c].real for c in variables if self.moment.is_state(c))  # R7
        return all_of([*defined, self._compared(formula)])

    @cached_property
    def merit(self) -> Merit:
        region = self.moment.region
        continuous: dict[Continuity, Constraint] = {}
        for c, value in self.values.items():
            continuous[c, "left"] = same(value, self._left(c), region)
            continuous[c, "right"] = same(value, self.rights[c], region)
        held: dict[Component, Constraint] = {}
        stated: dict[Component, Constraint] = {}
        for _, formula, when, initial in self._entries:
            if isinstance(formula, Comparison):
                for c in held_by(formula):
                    held[c] = any_of([held.get(c, False), when])
                for c in up_to(formula.mentioned) if initial else ():
                    stated[c] = c not in self.moment.left and any_of([stated.get(c, False), when])
        bridged = {c: same(self._left(c), right, region) for c, right in self.rights.items() if c.order}
        return Merit(self.values, self.adopts, continuous, bridged, held, stated)

    def _derivative_rules(self) -> Iterator[Constraint]:
        """A derivative is real just where its primitive is continuous, and then it is no spike (R5)."""
        continuous = self.merit.continuous
        for c, value in self.values.items():
            if c.order:
                starts, lower = c not in self.moment.left, c.primitive
                yield iff(
                    value.real, all_of([starts or continuous[lower, "left"], continuous[lower, "right"]])
                )
                yield starts or any_of([negated(value.real), continuous[c, "left"], continuous[c, "right"]])

    @cached_property
    def constraints(self) -> Conjunction | None:
        """That it is a trajectory, and satisfies a candidate set. None if that is plainly impossible."""
        return Conjunction(self.moment.region).assume(
            *self._derivative_rules(),
            candidate_set(self.moment.program.hierarchy, self.adopts),
            *(implies(when, self._told(formula)) for _, formula, when, _ in self._entries),
        )

    @cached_property
    def _firings(self) -> list[tuple[Fired, Constraint]]:
        """Each `[]` consequent that is not in force yet, with the condition under which it fires."""
        moment = self.moment
        return [
            ((module, formula.body), when)
            for module, formula, when, _ in self._entries
            if isinstance(formula, ast.Always)
            and not set(moment.cluster.share(module, [formula])) <= set(moment.lasting[module])
        ]

    def sequels(self, constraints: Conjunction) -> Iterator[Sequel]:
        moment, limits = self.moment, unknown_limits(f"next, {self._role}", self.rights)
        hierarchy, optional = moment.program.hierarchy, moment.cluster.optional
        for narrowed, fired in each_firing(constraints, self._firings):
            after = moment.having(fired)
            setting = Setting(moment.time, hierarchy, optional, after.lasting, (*self.values,), self._copies)
            yield Sequel(narrowed, after, ModeSearch(setting, limits, moment.region))

    def named_limits(self) -> Iterator[Constraint]:
        """For each equation that gives one variable a constant: that its right limit is that constant."""
        for formulas in self.moment.lasting.values():
            for part in (part for formula in formulas for part in outside_guards(formula)):
                match part:
                    case Comparison("=", ast.Variable(c), ast.Number(value)) if not c.order:
                        yield same(self.rights[c], SymbolicValue.known(Real.of(value)), self.moment.region)

    def fits_any_future(self, steady: Collection[Component]) -> Constraint:
        """That it promises nothing new, and satisfies its modules whatever its right limits are, provided
        that the `steady` components are continuous.

        A derivative is then ⊥ by a jump that has been made, or equals its left limit, or is not read.
        """
        continuous = self.merit.continuous
        needs = [negated(when) for _, when in self._firings]
        needs += [continuous[c, side] for c in sorted(steady) for side in SIDES]
        needs += [continuous[c.derivative, "left"] for c in sorted(steady)]
        for c, when in sorted(self._read, key=lambda read: read[0]):
            loose = (lower for lower in up_to([c])[:-1] if lower not in steady)
            if first := next(loose, None):
                needs.append(implies(when, negated(continuous[first, "left"])))
        return all_of(needs)
