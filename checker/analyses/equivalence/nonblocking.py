"""That no run of a program ends: none gets stuck, at a pole or elsewhere, and none is forced to be Zeno.

The programs here have only required modules. Such a program goes on from a state if anything satisfies its
modules there and just after: of all that do, some are beaten by none.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from functools import partial

from checker.analyses.equivalence.exploration import Bound, all_solutions
from checker.analyses.reachability.sides import Side
from semantics.constraints.formulas import SymbolicValue, comparison_constraint, guard_constraint
from semantics.declarative.definition.store import Promised
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.values import Evaluator
from semantics.reals import POSITIVE, ZERO, Real, Region, symbol
from semantics.reals.budget import Overdue, allowance
from semantics.reals.solvers.dpll import Conjunction, Constraint, Sign, all_of, has_model, implies
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula, Term, unguarded

_MAX_PHASES = 40
"""The depth of the tree in `every_branch_lasts`. A part that settles does so within a few events, and one
that never does costs all 20 steps. A deeper part is not set aside, and runs beside the rest."""
_MAX_PRODUCTS = 250_000
"""For each argument: under a quarter of what the comparison itself may spend, since slicing is only a short
cut. A part that needs more is not taken to last, and so is not set aside."""
_BOUND_ON_INPUTS = 10**30
"""Any number is sound, and this one is beyond a model's constants. A rate that may be larger is taken to be
unbounded, and its part is not set aside."""
_NOW = symbol("any time")


def demanded(
    formulas: Iterable[Formula], lookup: Callable[[Term], SymbolicValue], region: Region
) -> Constraint:
    """What some formulas demand of the values at one time, leaving aside any `[]` or `\\` within them."""
    truth = partial(guard_constraint, comparison=lambda c: comparison_constraint(c, lookup, region))

    def demand(formula: Formula) -> Constraint:
        if isinstance(formula, ast.Implies):
            return implies(truth(formula.guard), demand(formula.consequent))
        if isinstance(formula, ast.And):
            return all_of(map(demand, formula.parts))
        return truth(formula) if isinstance(formula, Comparison | ast.Truth) else True

    return all_of(map(demand, formulas))


def every_branch_lasts(side: Side) -> bool:
    """True only if a finite tree holds all a side's solutions, and each branch ends in an endless piece."""
    with suppress(Undecided, Overdue), allowance(_MAX_PRODUCTS):
        if walk := all_solutions(side, Bound(_MAX_PHASES)):
            cover = walk.cover()
            return not (cover.bound or cover.stuck or any(walk.dead_ends()))
    return False


def goes_on_from_any_state(program: Program) -> bool:
    """True only if no run of a program ends, given that it has one solution with no end.

    This needs no tree, so there may be any number of other solutions. Its formulas must be of three kinds. An
    input constraint is about highest components only, so that the known solution satisfies it at any time. A
    linear ODE with bounded inputs has no pole. A wall is a closed condition on the states, at which the whole
    program must be able to come to rest.
    """
    formulas = [part for own in Promised.at_start(program).formulas for f in own for part in unguarded(f)]
    guarded = (f for m in program.modules for f in unguarded(m.formula) if isinstance(f, ast.Implies))
    if any(f.limited for f in formulas) or _has(guarded, ast.Always):
        return False
    states = {c for c in program.components if c.order < program.orders[c.name]}
    rates = {c for c in program.components if c.order and c not in states}
    with suppress(Undecided, Overdue), allowance(_MAX_PRODUCTS):
        odes = {rate: f for f in formulas if (rate := _rate_given_by(f, rates, formulas))}
        rest = [f for f in formulas if f not in odes.values()]
        inputs = [f for f in rest if states.isdisjoint(f.mentioned)]
        walls = [f for f in rest if f not in inputs]
        if walls and not _can_rest(formulas, walls, states, rates):
            return False
        driving = rates.union(*(f.mentioned for f in odes.values())) - states - odes.keys()
        constraints = demanded(inputs, _unknown, Region())
        return not any(
            _is_satisfiable(constraints, Sign(symbol(str(c)) * sign - _BOUND_ON_INPUTS, POSITIVE))
            for c in sorted(driving)
            for sign in (1, -1)
        )
    return False


def _has(formulas: Iterable[Formula], kind: type[ast.Node]) -> bool:
    return any(isinstance(node, kind) for formula in formulas for node in formula.walk())


def _symbol_of(leaf: Term) -> Real:
    return symbol(str(leaf.component)) if isinstance(leaf, ast.Variable) else _NOW


def _unknown(leaf: Term) -> SymbolicValue:
    return SymbolicValue.known(_symbol_of(leaf))


def _is_satisfiable(*constraints: Constraint) -> bool:
    conjunction = Conjunction(Region()).assume(Sign(_NOW, POSITIVE), *constraints)
    return has_model(conjunction)


def _entire(comparison: Comparison) -> Real | None:
    """Left minus right, if that is analytic for all values."""
    evaluator = Evaluator(Region(), _symbol_of)
    x = evaluator.value(ast.Sum((comparison.left, ast.Negation(comparison.right))))
    return None if x is None or evaluator.conditions or x.analytic_where() else x


def _rate_given_by(
    formula: Formula, rates: Collection[Component], formulas: Sequence[Formula]
) -> Component | None:
    """The highest derivative for which this is an explicit linear ODE, if no other formula mentions it."""
    leaders = [c for c in sorted(formula.mentioned) if c in rates]
    if not (isinstance(formula, Comparison) and formula.operator == "=" and len(leaders) == 1):
        return None
    (leader,) = leaders
    if any(leader in f.mentioned for f in formulas if f != formula) or (x := _entire(formula)) is None:
        return None
    slopes = {c: x.derivative(symbol(str(c)).as_symbol()) for c in sorted(formula.mentioned)}
    linear = all(slope.symbols <= _NOW.symbols for slope in slopes.values())
    return leader if linear and not slopes[leader].symbols and Region().sign(slopes[leader]) else None


def _can_rest(
    formulas: Sequence[Formula], walls: Sequence[Formula], states: set[Component], rates: set[Component]
) -> bool:
    """Whether each limit of states within the walls is within them, and can be kept for ever."""
    others = [f for f in formulas if f not in walls]
    closed = all(
        isinstance(f, Comparison) and f.operator in ("<=", "=", ">=") and f.mentioned <= states and _entire(f)
        for f in walls
    )
    if not closed or _has(formulas, ast.Time) or any(c.order for c in states):
        return False
    still = (Sign(symbol(str(rate)), ZERO) for rate in sorted(rates))
    return all(states.isdisjoint(f.mentioned) for f in others) and _is_satisfiable(
        demanded(others, _unknown, Region()), *still
    )
