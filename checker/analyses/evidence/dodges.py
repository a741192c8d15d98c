"""Guards that a solution dodges by a jump, and how to write them so that it cannot.

A guard is dodged at a joint if it would be true there, or just after, and is false because of a jump. No jump
changes a left limit, so the same guard on left limits is safe, provided that it is true at the joint itself
and not only after it. This is a remark on a witness: no verdict rests on it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import islice

from checker.analyses.check import check
from checker.analyses.coverage.checked_steps import completed_joint
from checker.analyses.evidence.parting import NUMBERS
from checker.analyses.evidence.solutions import Solution
from checker.analyses.reachability.sides import Side, without_assertions
from semantics.declarative.check.every_time import state_along
from semantics.declarative.check.step import CheckedStep, check_step, throughout
from semantics.declarative.definition.satisfaction import with_lower
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State, ValueAndLimits
from semantics.errors import InputError, Undecided
from semantics.model.program import Module, Program
from semantics.model.trajectory import Trajectory
from semantics.reals import Real, Region, Undefined
from semantics.reals.budget import at_most
from semantics.reals.cells.stretches import cut
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula, Implies, map_children

_MAX_PRODUCTS = 600_000
"""For all remarks on one witness, which is checked once more, and once for each guard that it dodges: as much
as the search for that witness may take. Beyond it the remaining remarks are left out."""
_OTHER_BOUNDARY: dict[ast.Operator, ast.Operator] = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
_ZERO = ast.Number(Fraction(0))
AFTER_THE_START, AT_THE_START = Comparison(">", ast.Time(), _ZERO), Comparison("=", ast.Time(), _ZERO)


@dataclass(frozen=True)
class Dodge:
    """A guard that a solution dodges. The checker rejects that solution once the guard is `rewritten`."""

    module: Module
    guard: Formula
    time: Real
    just_after: bool
    """Whether the guard would have been true only just after that time."""
    jumps: tuple[Component, ...]
    """The components by whose jumps it is dodged."""
    on_limits: Formula
    """The guard on left limits, and true at the boundary that it is about to cross."""
    fires_early: bool = False
    """Whether `on_limits` is true at time 0 for want of left limits (R6), as a `!` or a `!=` can make it."""
    at_start: Formula | None = None
    """The guard for time 0, where there are no left limits, if it has to be true then."""
    parameters: Mapping[str, Real] = field(default_factory=dict)
    """The solution's parameter values, if the answer does not show that solution."""

    @property
    def rewritten(self) -> Formula:
        later = ast.conjunction([AFTER_THE_START, self.on_limits]) if self.fires_early else self.on_limits
        return ast.Or((later, ast.conjunction([AT_THE_START, self.at_start]))) if self.at_start else later


def dodges(side: Side, run: Trajectory, since: Real | None, until: Real | None) -> tuple[Dodge, ...]:
    """The guards that a solution with no parameters dodges, each once, from `since` to `until` inclusive."""
    found: list[Dodge] = []
    with suppress(Undecided), at_most(_MAX_PRODUCTS):
        steps, suspects = Solution.along(side, run).steps, dict[tuple[int, Formula], list[Dodge]]()
        for index, step in enumerate(steps):
            time = step.joint.time
            if not ((since and NUMBERS.less(time, since)) or (until and NUMBERS.less(until, time))):
                for module, dodge in _at_the_last_joint(Solution(side, steps[: index + 1])):
                    suspects.setdefault((module, dodge.guard), []).append(dodge)
        for (module, _), occasions in suspects.items():
            found += islice(_confirmed(side, run, module, occasions), 1)
    return tuple(found)


def _replacing(old: Formula, new: Formula, formula: Formula) -> Formula:
    """The formula with a new guard wherever it has the old one."""
    if isinstance(formula, Implies):
        guard = new if formula.guard == old else formula.guard
        return replace(formula, guard=guard, consequent=_replacing(old, new, formula.consequent))
    is_atom = isinstance(formula, Comparison | ast.Deferred)
    return formula if is_atom else map_children(formula, partial(_replacing, old, new))


def _with_guard(program: Program, module: int, old: Formula, new: Formula) -> Program:
    modules = list(program.modules)
    modules[module] = replace(modules[module], formula=_replacing(old, new, modules[module].formula))
    return replace(without_assertions(program), modules=tuple(modules))


def _confirmed(side: Side, run: Trajectory, module: int, occasions: Sequence[Dodge]) -> Iterator[Dodge]:
    """Of one guard's dodges, those whose advice removes the run.

    A jump that does what the consequent asks, as in `x >= 1 => x = 0`, makes the guard false and is no dodge.
    """
    for advice in dict.fromkeys(dodge.rewritten for dodge in occasions):
        alike = [dodge for dodge in occasions if dodge.rewritten == advice]
        # The new guard may be refused, if it would make uncountably many copies of a local variable.
        with suppress(Undecided, InputError):
            program = _with_guard(side.program, module, alike[0].guard, advice)
            if fault := check(program, [run], side.reading).fault:
                yield next((d for d in reversed(alike) if not NUMBERS.less(fault.time, d.time)), alike[0])


def _at_the_last_joint(solution: Solution) -> Iterator[tuple[int, Dodge]]:
    """The guards that a solution's last joint keeps from being true, each with the index of its module."""
    situation = solution.steps[-1].phases[0].situation
    if not all(map(situation.state.continuous_in, situation.state.components)):
        for module in range(len(solution.side.program.modules)):
            for formula in situation.stores[module]:
                with suppress(Undecided, Undefined):
                    if isinstance(formula, Implies) and (kept := _kept_false(solution, module, formula)):
                        yield module, _dodge(solution, module, formula, *kept)


def _kept_false(solution: Solution, module: int, formula: Implies) -> tuple[Formula, set[Component]] | None:
    """If jumps keep a guard from being true: that guard, closed to hold at the joint, and the jumps."""

    def fires(situation: Situation) -> bool:
        return formula in situation.stores[module] and situation.state.is_true(formula.guard)

    def firings(step: CheckedStep) -> Iterator[bool]:
        return (fired for _, _, fired in throughout(step, NUMBERS, fires))

    step, guard = solution.steps[-1], formula.guard
    state, read = step.phases[0].situation.state, with_lower(guard.mentioned | guard.limited)
    steady, (now, afterwards) = _without_jumps(state), islice(firings(step), 2)
    if now:
        return None
    was_true = not state.first and list(firings(solution.steps[-2]))[-1]
    if steady.is_true(guard):
        jumps = {c for c in read if not state.continuous_in(c)}
        # A guard on a mode is meant to turn false when the mode is switched for some other cause.
        dodged = jumps and not state.first and (not was_true or _is_the_cause(step, module, guard))
        return (guard, jumps) if dodged else None
    # At time 0 no earlier piece shows where the run was heading, so any boundary may be about to be crossed.
    heading = None if state.first else partial(_is_about_to_hold, step)
    closed = _closed(guard, steady, heading)
    if was_true or afterwards or not steady.is_true(closed) or (heading and not heading(guard)):
        return None
    jumps = {c for c in state.components if not state.same(steady[c].value, state[c].right)}
    # A jump in a rate turns the run back. So does a bounce, which has another cause and is no dodge.
    if (heading and jumps & read) or (jumps and _is_the_cause(step, module, guard)):
        return closed, jumps & read or jumps
    return None


def _is_the_cause(step: CheckedStep, module: int, guard: Formula) -> bool:
    """Whether the checker accepts a step's joint only because of a guard, and not if that is never true."""
    never, promised = ast.Truth(False), step.before.promised
    formulas = list(promised.formulas)
    formulas[module] = tuple(_replacing(guard, never, formula) for formula in formulas[module])
    rules = replace(step.rules, program=_with_guard(step.program, module, guard, never))
    past = replace(step.before, promised=replace(promised, formulas=tuple(formulas)))
    fault = check_step(rules, past, completed_joint(step), step.piece, NUMBERS).fault
    return fault is not None and NUMBERS.equal(fault.time, step.joint.time)


def _dodge(
    solution: Solution, module: int, formula: Implies, closed: Formula, jumps: set[Component]
) -> Dodge:
    first, guard = solution.steps[0].phases[0].situation, formula.guard
    start, state = first.state, solution.steps[-1].phases[0].situation.state
    reads_the_start = bool(guard.mentioned) and formula in first.stores[module]
    on_limits = _reading(closed, ast.LeftLimit)
    if state.first:
        at_start: Formula | None = _reading(closed, ast.Variable)
    else:
        at_start = guard if reads_the_start and start.is_true(guard) else None
    return Dodge(
        solution.side.program.modules[module],
        guard,
        state.time,
        just_after=closed != guard or state.first,
        # A jump takes the higher derivatives with it, so only the lowest is named.
        jumps=tuple(sorted(c for c in jumps if not jumps & (with_lower([c]) - {c}))),
        on_limits=on_limits,
        fires_early=reads_the_start and start.is_true(on_limits),
        at_start=at_start,
    )


def _without_jumps(state: State) -> State:
    """The state in which each component stays at its left limit, or at time 0 at its value."""
    stay = {c: around.value if state.first else around.left for c, around in state.components.items()}
    return State(NUMBERS, state.reading, state.time, {c: ValueAndLimits(x, x, x) for c, x in stay.items()})


def _is_about_to_hold(step: CheckedStep, guard: Formula) -> bool:
    """Whether a guard would be true just after a step's joint, if the piece before it went on."""

    def holds(times: Region) -> bool:
        return state_along(step.before.functions, times, step.rules.reading).is_true(guard)

    return next(cut(NUMBERS, step.joint.time, step.joint.time + 1, holds))[1]


def _closed(
    guard: Formula, state: State, heading: Callable[[Formula], bool] | None, wanted: bool = True
) -> Formula:
    """The guard with each inequality that is about to cross its boundary changed to have crossed it already.

    The others stay as they are: to close `m > 0`, for a mode m that rests at 0, would make another guard.
    """
    if not isinstance(guard, Comparison):
        inner = wanted != isinstance(guard, ast.Not)
        return map_children(guard, partial(_closed, state=state, heading=heading, wanted=inner))
    other = replace(guard, operator=_OTHER_BOUNDARY.get(guard.operator, guard.operator))
    helps = state.is_true(guard) != wanted == state.is_true(other)
    return other if helps and (heading is None or heading(guard) == wanted) else guard


def _reading(node: ast.N, kind: type[ast.Variable | ast.LeftLimit]) -> ast.N:
    """The node with current values throughout, or with left limits throughout."""

    def read(child: ast.Node) -> ast.Node:
        if isinstance(child, ast.Variable | ast.LeftLimit):
            return kind(child.component, span=child.span)
        return _reading(child, kind)

    return map_children(node, read)
