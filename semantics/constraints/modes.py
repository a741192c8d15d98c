"""The modes of the smooth functions just after t: which modules they adopt, and which guards they make true.

The search decides modules and guards one at a time, and after each step draws what follows for the right
limits. That is only a necessary condition, so an empty search is a proof, but a mode that survives may have
no functions.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Protocol

from semantics.constraints.formulas import guard_constraint
from semantics.constraints.germs import Drawn, Germs, SignsSoFar, holds_just_after
from semantics.constraints.outputs import output_equations
from semantics.constraints.solved_form import (
    RightLimits,
    steady_floor,
)
from semantics.errors import Undecided
from semantics.model.hierarchy import Hierarchy, ModuleSet
from semantics.reals import ANY_SIGN, ZERO, Condition, Real, Region, Signs
from semantics.reals.solvers.dpll import (
    Conjunction,
    Constraint,
    Junction,
    Sign,
    has_sign,
    negated,
)
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula

Tasks = list[tuple[int, Formula]]
"""Formulas to put in force, each with its module, or with -1 if it has none."""
_MAX_STEPS = 20_000
"""Partial modes that one search looks at. They can double with each optional module and each open sign, so
this admits about 13 with no pruning at all. Beyond it the answer is undecided."""


class CopyNames(Protocol):
    """Whoever names the copies of local variables."""

    taken: set[str]

    def body(self, module: int, formula: ast.Local | ast.Deferred) -> Formula:
        """The body of a `\\` with its copy's name put in, or the body of a recursive call."""


@dataclass(frozen=True)
class Setting:
    """What is in force just after t, over some variables that nothing else in the program touches."""

    time: Real
    hierarchy: Hierarchy
    optional: ModuleSet
    formulas: Mapping[int, tuple[Formula, ...]]
    components: tuple[Component, ...]
    copies: CopyNames

    @property
    def orders(self) -> dict[str, int]:
        return {c.name: c.order for c in sorted(self.components)}

    def without_outputs(self, active: Sequence[Comparison]) -> tuple[Setting, tuple[Comparison, ...]]:
        """The setting and some of its active comparisons, less the equations of outputs. The same modules can
        be satisfied from the same limits of the other variables.
        """
        outputs = output_equations(self.formulas, self.optional)
        formulas = {m: tuple(f for f in own if f not in outputs) for m, own in self.formulas.items()}
        return replace(self, formulas=formulas), tuple(each for each in active if each not in outputs)

    def constraint(self, comparison: Comparison, region: Region) -> Constraint:
        return holds_just_after(comparison, self.time, region)


@dataclass(frozen=True)
class Mode:
    """A class of continuations that agree on the modules they adopt, and on the truth of each guard."""

    constraints: Conjunction
    """The constraints on the values at t and the right limits, with all that the mode implies for them."""
    inside: ModuleSet = frozenset()
    """The optional modules that are adopted."""
    outside: ModuleSet = frozenset()
    """The optional modules that are dropped."""
    active: tuple[Comparison, ...] = ()
    promised: tuple[tuple[int, Formula], ...] = ()
    """The bodies of the `[]` consequents that fire, each with its module."""
    facts: tuple[Condition, ...] = ()
    """Signs that hold at all times just after t."""
    waiting: tuple[tuple[Constraint, int, Formula | None], ...] = ()
    """Guards not yet decided, each with its module and consequent. With no consequent it must be false."""
    drawn: Drawn | None = None


class ModeSearch:
    """The modes of the continuations whose right limits are `limits`."""

    def __init__(self, setting: Setting, limits: RightLimits, region: Region) -> None:
        self.setting, self.limits, self.region = setting, limits, region
        self.constraint = cache(partial(setting.constraint, region=region))
        self.germs = Germs(setting.components, limits)
        self.steps = 0

    def modes(
        self,
        constraints: Conjunction,
        inside: ModuleSet = frozenset(),
        demanded: tuple[Comparison, ...] = (),
        facts: tuple[Condition, ...] = (),
        hopeless: Callable[[Mode], bool] = lambda mode: False,
        outside: ModuleSet = frozenset(),
    ) -> Iterator[Mode]:
        """The modes that are not ruled out, those with larger sets first.

        They adopt the modules `inside` and none of `outside`, satisfy the `demanded` comparisons and have the
        `facts`. A partial mode that is `hopeless` is dropped with all that it could become.
        """
        setting = self.setting
        if not any(inside <= candidate for candidate in setting.hierarchy.largest_without(outside)):
            return  # an explicit family need not be closed under union
        fixed = [m for m in setting.formulas if m not in setting.optional or m in inside]
        tasks = [(-1, c) for c in demanded] + [(m, f) for m in fixed for f in setting.formulas[m]]
        pending: list[tuple[Mode, Tasks | None]] = [(Mode(constraints, inside, outside, facts=facts), tasks)]
        while pending:
            self.steps += 1
            if self.steps > _MAX_STEPS:
                raise Undecided("a possible rival has too many futures to look through")
            branch, new = pending.pop()
            mode = branch if new is None else self._closed(branch, new)
            if mode is None or hopeless(mode):
                continue
            if undecided := setting.optional - mode.inside - mode.outside:
                pending += self._module_branches(mode, min(undecided))
            elif mode.waiting:
                x, signs = _first_sign(mode.waiting[0][0])
                pending += [
                    (replace(mode, facts=(*mode.facts, (x, s))), []) for s in (signs, ANY_SIGN - signs)
                ]
            elif not self.germs.solved_form(mode.facts, mode.constraints).refutes(mode.facts):
                yield mode

    def _module_branches(self, mode: Mode, module: int) -> Iterator[tuple[Mode, Tasks | None]]:
        """The mode without a module, from which nothing new follows, and the mode with it."""
        hierarchy, optional = self.setting.hierarchy, self.setting.optional
        for inside, outside in (
            (mode.inside, mode.outside | hierarchy.with_weaker([module])),
            (mode.inside | (hierarchy.with_stronger([module]) & optional), mode.outside),
        ):
            if any(inside <= candidate for candidate in hierarchy.largest_without(outside)):
                added = [
                    (m, f) for m in sorted(inside - mode.inside) for f in self.setting.formulas.get(m, ())
                ]
                yield replace(mode, inside=inside, outside=outside), added or None

    def _closed(self, mode: Mode, tasks: Tasks) -> Mode | None:
        """The mode with the formulas of `tasks` in force, and the consequents of the guards that must hold.

        None if that is contradictory.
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
                    case ast.And():
                        tasks += [(module, part) for part in formula.parts]
                    case ast.Always():
                        tasks.append((module, formula.body))
                        mode = replace(mode, promised=(*mode.promised, tasks[-1]))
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
            if constraints is None or not all(facts.values()):
                return None
            constraints, drawn = self.germs.narrowed_further((*facts.items(),), constraints, mode.drawn)
            if constraints is None:
                return None
            mode = replace(mode, active=tuple(active), facts=tuple(facts.items()), drawn=drawn)
            if not waiting:
                return replace(mode, constraints=constraints, waiting=())
            judge = SignsSoFar(self.germs.solved_form(mode.facts, constraints), facts)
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


def _is_conjunction(constraint: Constraint) -> bool:
    return not isinstance(constraint, Junction) or constraint.of_all


def _first_sign(guard: Constraint) -> tuple[Real, Signs]:
    while isinstance(guard, Junction):
        guard = guard.parts[0]
    assert isinstance(guard, Sign)
    return guard.value.normalized(guard.signs)
