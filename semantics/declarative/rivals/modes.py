"""Continuations: the smooth functions just after t that satisfy some candidate set.

The search decides modules and guards one at a time, and after each step draws what follows for the
right limits. That is only a necessary condition, so an empty search is a proof. A mode that survives
counts once an actual continuation has been built for it and evaluated afresh.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from math import factorial

from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.satisfaction import satisfied
from semantics.declarative.rivals.encoding import (
    SymbolicValue,
    WithFloors,
    comparison_constraint,
    guard_constraint,
)
from semantics.declarative.rivals.solved_form import (
    SINCE,
    RightLimits,
    SolvedForm,
    components_in,
    function,
    steady_floor,
)
from semantics.errors import Undecided
from semantics.model.hierarchy import Hierarchy, ModuleSet
from semantics.model.values import Value, guard_value
from semantics.reals import ANY_SIGN, ZERO, Condition, Real, Region, Signs, limit, sign_beside
from semantics.reals.solvers.conjunctions import unknowns_of
from semantics.reals.solvers.dpll import (
    Conjunction,
    Constraint,
    Junction,
    Model,
    Sign,
    all_of,
    any_of,
    has_sign,
    negated,
)
from semantics.reals.solvers.floors import floors_in
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula, Term

_MAX_STEPS = 20_000
"""Partial modes that one search looks at. They can double with each optional module and each open sign, so
this admits about 13 with no pruning at all. Beyond it the answer is undecided."""
_FREE_DEGREE = 4
"""How many derivatives above its highest a variable that no equation gives may use, to meet inequalities. It
matches the depth to which `SolvedForm.necessary` looks. If no future is built, the answer is undecided."""


class _JustAfter(WithFloors):
    """Just after t, the floor of a function of time alone is constant. A solved form settles the others."""

    def _function(self, name: str, x: Real) -> Value:
        since, zero = SINCE.as_symbol(), Real.of(0)
        of_time = name == "floor" and unknowns_of(x, self.region) == {since}
        if not (start := of_time and limit(x, since, zero, 1, self.region)):
            return super()._function(name, x)
        whole = self.region.floor(start)
        return Real.of(whole - (sign_beside(x - whole, since, zero, 1, self.region) < 0))


@dataclass(frozen=True)
class Setting:
    """What is in force just after t, over some variables that nothing else in the program touches."""

    time: Real
    hierarchy: Hierarchy
    optional: ModuleSet
    formulas: Mapping[int, tuple[Formula, ...]]
    components: tuple[Component, ...]
    copies: Copies

    @property
    def orders(self) -> dict[str, int]:
        return {c.name: c.order for c in sorted(self.components)}

    def constraint(self, comparison: Comparison, region: Region) -> Constraint:
        """Just after t every value is real, and is its own left limit."""

        def lookup(leaf: Term) -> SymbolicValue:
            if isinstance(leaf, ast.Variable | ast.LeftLimit):
                return SymbolicValue.known(function(leaf.component))
            return SymbolicValue.known(self.time + SINCE)

        return comparison_constraint(comparison, lookup, region, _JustAfter)


@dataclass(frozen=True)
class Continuation:
    """Smooth functions just after t, over the variables of a setting."""

    setting: Setting
    solved_form: SolvedForm
    dropped: ModuleSet = frozenset()
    """If it was built for a mode: the modules that the mode leaves out."""
    _truths: dict[Comparison, bool] = field(default_factory=dict, init=False)

    def holds(self, atom: Formula) -> bool:
        if not isinstance(atom, Comparison):  # a smooth function has every continuity
            return atom.value if isinstance(atom, ast.Truth) else True
        if atom not in self._truths:
            self._truths[atom] = self.solved_form.truth(
                self.setting.constraint(atom, self.solved_form.constraints.region)
            )
        return self._truths[atom]

    def is_true(self, guard: Formula) -> bool:
        return guard_value(guard, self.holds)

    def satisfies(self, module: int) -> bool:
        return satisfied(
            self, self.setting.formulas.get(module, ()), partial(self.setting.copies.body, module)
        )

    def starts_from(self, component: Component, limit: Real) -> bool:
        return self.solved_form.constraints.region.equal(self.solved_form.right_limit(component), limit)


class Continuations:
    """The continuations of all clusters, as one. The part that has a comparison's variables judges it."""

    def __init__(self, parts: Sequence[Continuation]) -> None:
        self.parts = parts
        self._part_of = {c.name: part for part in parts for c in part.setting.components}

    def holds(self, atom: Formula) -> bool:
        name = min((c.name for c in atom.mentioned | atom.limited), default="")
        return self._part_of.get(name, self.parts[0]).holds(atom)

    def is_true(self, guard: Formula) -> bool:
        return guard_value(guard, self.holds)


@dataclass(frozen=True)
class Mode:
    """A class of continuations that agree on the modules they adopt, and on the truth of each guard."""

    constraints: Conjunction
    """The constraints on the rival's values and right limits, with all that the mode implies for them."""
    inside: ModuleSet = frozenset()
    """The optional modules that are adopted."""
    outside: ModuleSet = frozenset()
    """The optional modules that are dropped."""
    active: tuple[Comparison, ...] = ()
    facts: tuple[Condition, ...] = ()
    """Signs that hold at all times just after t."""
    waiting: tuple[tuple[Constraint, int, Formula | None], ...] = ()
    """Guards not yet decided, each with its module and consequent. With no consequent it must be false."""


class ModeSearch:
    """The modes of the continuations whose right limits are `limits`."""

    def __init__(self, setting: Setting, limits: RightLimits, region: Region) -> None:
        self.setting, self.limits, self.region = setting, limits, region
        self.constraint = cache(partial(setting.constraint, region=region))
        self.steps = 0

    def modes(
        self,
        constraints: Conjunction,
        inside: ModuleSet = frozenset(),
        demanded: tuple[Comparison, ...] = (),
        facts: tuple[Condition, ...] = (),
        hopeless: Callable[[Mode], bool] = lambda mode: False,
    ) -> Iterator[Mode]:
        """The modes that are not ruled out, those with larger sets first.

        They adopt at least the modules `inside`, satisfy the `demanded` comparisons and have the `facts`. A
        partial mode that is `hopeless` is dropped with all that it could become.
        """
        setting = self.setting
        if not any(inside <= candidate for candidate in setting.hierarchy.largest_without(())):
            return  # an explicit family need not be closed under union
        fixed = [m for m in setting.formulas if m not in setting.optional or m in inside]
        tasks = [(-1, c) for c in demanded] + [(m, f) for m in fixed for f in setting.formulas[m]]
        pending = [(Mode(constraints, inside, facts=facts), tasks)]
        while pending:
            self.steps += 1
            if self.steps > _MAX_STEPS:
                raise Undecided("a possible rival has too many futures to look through")
            mode = self._closed(*pending.pop())
            if mode is None or hopeless(mode):
                continue
            if undecided := setting.optional - mode.inside - mode.outside:
                pending += self._module_branches(mode, min(undecided))
            elif mode.waiting:
                x, signs = _first_sign(mode.waiting[0][0])
                pending += [
                    (replace(mode, facts=(*mode.facts, (x, s))), []) for s in (signs, ANY_SIGN - signs)
                ]
            elif not self.solved_form(mode, mode.constraints, self.limits).refutes(mode.facts):
                yield mode

    def _module_branches(self, mode: Mode, module: int) -> Iterator[tuple[Mode, list[tuple[int, Formula]]]]:
        hierarchy, optional = self.setting.hierarchy, self.setting.optional
        for inside, outside in (
            (mode.inside, mode.outside | hierarchy.with_weaker([module])),
            (mode.inside | (hierarchy.with_stronger([module]) & optional), mode.outside),
        ):
            if any(inside <= candidate for candidate in hierarchy.largest_without(outside)):
                added = [
                    (m, f) for m in sorted(inside - mode.inside) for f in self.setting.formulas.get(m, ())
                ]
                yield replace(mode, inside=inside, outside=outside), added

    def solved_form(self, mode: Mode, constraints: Conjunction, limits: RightLimits) -> SolvedForm:
        equations = [x for x, signs in mode.facts if signs == ZERO]
        return SolvedForm(constraints, limits, self.setting.orders).with_equations(equations)

    def _closed(self, mode: Mode, tasks: list[tuple[int, Formula]]) -> Mode | None:
        """The mode with the formulas of `tasks` in force, and the consequents of the guards that must hold.

        None if that is contradictory. A task is a formula with its module, or with -1 if it has none.
        """
        active, facts, waiting = list(mode.active), dict[Real, Signs](), list(mode.waiting)
        demands: list[Constraint] = [Sign(*fact) for fact in mode.facts]
        constraints: Conjunction | None = mode.constraints
        while True:
            while tasks:
                module, formula = tasks.pop()
                match formula:
                    case Comparison():
                        active.append(formula)
                        demands.append(self.constraint(formula))
                    case ast.Implies():
                        waiting.append(
                            (guard_constraint(formula.guard, self.constraint), module, formula.consequent)
                        )
                    case ast.And() | ast.Always():
                        tasks += [(module, part) for part in formula.children() if isinstance(part, Formula)]
                    case ast.Local() | ast.Deferred():
                        tasks.append((module, self.setting.copies.body(module, formula)))
                    case ast.Truth():
                        demands.append(formula.value)
            while demands:
                demand = demands.pop()
                if isinstance(demand, Sign):
                    x, signs = demand.value.normalized(demand.signs)
                    facts[x] = facts.get(x, ANY_SIGN) & signs
                    if signs == ZERO:
                        demands += [has_sign(*fact, self.region) for fact in steady_floor(x)]
                elif isinstance(demand, Junction) and demand.of_all:
                    demands += demand.parts
                elif demand is False:
                    return None
                elif demand is not True:
                    waiting.append((negated(demand), -1, None))
            mode = replace(mode, active=tuple(active), facts=tuple(facts.items()))
            if (
                constraints is None
                or not all(facts.values())
                or not (constraints := self._with_facts(mode, constraints))
            ):
                return None
            judge = _Judge(self.solved_form(mode, constraints, self.limits), facts)
            unjudged, waiting = waiting, []
            for open_guard, module, consequent in unjudged:
                guard = judge.simplified(open_guard)
                if consequent is None and _is_conjunction(negated(guard)):
                    demands.append(negated(guard))
                elif consequent is not None and guard is True:
                    tasks.append((module, consequent))
                elif guard is not False:
                    waiting.append((guard, module, consequent))
            if not tasks and not demands:
                return replace(mode, constraints=constraints, waiting=tuple(waiting))

    def _with_facts(self, mode: Mode, constraints: Conjunction) -> Conjunction | None:
        solved_form = self.solved_form(mode, constraints, self.limits)
        narrowed = constraints.assume(solved_form.consequences(self.setting.components))
        if narrowed is None:
            return None
        solved_form.constraints = narrowed
        return narrowed.assume(*(solved_form.necessary(x, signs) for x, signs in mode.facts))

    def continuation(self, mode: Mode, constraints: Conjunction) -> tuple[Continuation, Model] | None:
        """A continuation of this mode, with its model. None if there is none, and else `Undecided`."""
        if constraints.model() is None:
            return None
        solved_form = self.solved_form(mode, constraints, self.limits)
        names = {c.name for c in self.setting.components} | {
            c.name for x, _ in mode.facts for c in components_in(x)
        }
        reach = {
            n: max(self.setting.orders.get(n, 0), solved_form.rules.get(n, (0,))[0]) + _FREE_DEGREE
            for n in sorted(names)
        }
        with_limits = constraints.assume(
            *(self.limits(Component(n, k)).real for n in reach for k in range(reach[n]))
        )
        decisive = with_limits and with_limits.assume(
            *(solved_form.necessary(x, s, decisive=True) for x, s in mode.facts)
        )
        # A function that starts at an integer may have to stay there, though no equation says so.
        rates = (Component(n, k) for n in reach if n not in solved_form.rules for k in range(1, reach[n]))
        resting = (
            with_limits.assume(*(Sign(self.limits(c).value, ZERO) for c in rates))
            if with_limits and any(floors_in(x) for x, _ in mode.facts)
            else None
        )
        for attempt in (decisive, with_limits, resting):
            if attempt and (model := attempt.model()) and (found := self._built(mode, model, reach)):
                return found, model
        raise Undecided("could neither build nor rule out the future of a possible rival")

    def _built(self, mode: Mode, model: Model, reach: Mapping[str, int]) -> Continuation | None:
        """The continuation that starts from the model's limits, if it turns out to be of this mode.

        A variable that no equation gives follows its Taylor polynomial, with `reach` many terms.
        """

        def limits(component: Component) -> SymbolicValue:
            return SymbolicValue.known(model.value(self.limits(component).value))

        solved_form = self.solved_form(mode, Conjunction(model.region), limits)
        for name in sorted(reach.keys() - solved_form.rules.keys()):
            degrees = range(reach[name])
            terms = (limits(Component(name, k)).value * SINCE**k / factorial(k) for k in degrees)
            solved_form.set_rule(Component(name), sum(terms, Real.of(0)))
        found = Continuation(self.setting, solved_form.with_equations([]), mode.outside)
        modules = [m for m in self.setting.formulas if m not in mode.outside]
        try:
            # The rules have a solution if they are analytic at the start, which `right_limit` tests.
            starts = [
                Component(name, k) for name, (order, _) in solved_form.rules.items() for k in range(order + 1)
            ]
            fits = all(
                model.region.equal(solved_form.right_limit(c), limits(c).value)
                or c not in self.setting.components
                for c in sorted({*starts, *self.setting.components})
            )
            fits = fits and all(solved_form.truth(Sign(*fact)) for fact in mode.facts)
            return (
                found
                if fits and all(map(found.holds, mode.active)) and all(map(found.satisfies, modules))
                else None
            )
        except Undecided:
            return None


class _Judge:
    """Settles the signs in a guard as far as a solved form and the facts assumed do."""

    def __init__(self, solved_form: SolvedForm, facts: Mapping[Real, Signs]) -> None:
        self.solved_form, self.facts = solved_form, facts
        self._settled = cache(self._sign)

    def simplified(self, guard: Constraint) -> Constraint:
        if isinstance(guard, Junction):
            return (all_of if guard.of_all else any_of)(map(self.simplified, guard.parts))
        if isinstance(guard, Sign):
            settled = self._settled(*guard.value.normalized(guard.signs))
            return guard if settled is None else settled
        return guard

    def _sign(self, x: Real, signs: Signs) -> bool | None:
        known = self.facts.get(x, ANY_SIGN)
        if not known & signs or known <= signs:
            return known <= signs
        if self.solved_form.necessary(x, signs) is False:
            return False
        return True if self.solved_form.necessary(x, ANY_SIGN - signs) is False else None


def _is_conjunction(constraint: Constraint) -> bool:
    return not isinstance(constraint, Junction) or constraint.of_all


def _first_sign(guard: Constraint) -> tuple[Real, Signs]:
    while isinstance(guard, Junction):
        guard = guard.parts[0]
    assert isinstance(guard, Sign)
    return guard.value.normalized(guard.signs)
