"""Functions to try for the variables that a piece leaves out. They are proposals: each is checked in full."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice, pairwise
from math import factorial
from typing import NamedTuple

from semantics.constraints.formulas import SymbolicValue
from semantics.constraints.germs import unknown_limits
from semantics.constraints.modes import Mode, Setting
from semantics.constraints.solved_form import components_in
from semantics.declarative.check.joint_values import Completions
from semantics.declarative.check.step import CheckedStep, StepCheck, check_step
from semantics.declarative.check.trajectory import Functions, derivative
from semantics.declarative.completion.stated import equations_after, stated_functions
from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import SIDES
from semantics.declarative.definition.store import Promised
from semantics.declarative.rivals.continuations import Continuation, ContinuationSearch
from semantics.errors import Undecided
from semantics.model.trajectory import Joint, Piece
from semantics.model.values import Value
from semantics.reals import TIME, ZERO, Real, Region, T, Undefined, limit, symbol
from semantics.reals.solvers.conjunctions import unknowns_of
from semantics.reals.solvers.dpll import Conjunction
from semantics.syntax.ast import Component

_MAX_MODES = 8
"""Modes that are turned into proposals from one start, those with the most modules first.

There may be exponentially many, each needs an ODE solved, and a solution adopts a maximal set, so the early
ones are the likely ones. If only a later one would do, the answer is `undecided`.
"""

Proposal = tuple[Region, Functions]
"""Functions for some variables. The region may have new parameters, for starting values that are open."""
Later = Sequence[tuple[Joint, Piece | None]]
"""The steps that the candidate states after the one in hand."""


def within(step: CheckedStep, region: Region, check: StepCheck = check_step) -> CheckedStep:
    """The same step over a part of its region. `check` is the function that gave it."""
    return step if region is step.region else check(step.rules, step.before, step.joint, step.piece, region)


def proposals(
    step: CheckedStep, later: Later, open_starts: int, check: StepCheck = check_step
) -> Iterator[list[Proposal]]:
    """Functions for the variables that a step leaves out, in groups, the likelier groups first.

    As many starting values as `open_starts` may become parameters. `check` is the function that gave `step`.
    """
    if step.piece is None or step.default is None or not (step.omitted or step.missing):
        return
    sources: list[Callable[[CheckedStep], list[Proposal]]] = [
        partial(_from_neighbours, later=later),
        partial(_from_the_program, backwards=False),
        partial(_from_open_starts, room=open_starts),
        partial(_towards_the_next, later=later),
        partial(_from_the_program, backwards=True),
        _from_anywhere,
    ]
    for source in sources:
        with suppress(Undecided, Undefined):
            for _, found in step.region.each_case(partial(_proposed_within, step, check, source)):
                yield found


def _proposed_within(
    step: CheckedStep, check: StepCheck, source: Callable[[CheckedStep], list[Proposal]], region: Region
) -> list[Proposal]:
    return source(within(step, region, check))


def _from_neighbours(step: CheckedStep, later: Later) -> list[Proposal]:
    """The functions of the next piece that states them, and those of the piece before."""
    wanted = [Component(name) for name in step.omitted]
    after = {c: f for _, piece in reversed(later) if piece for c in wanted if (f := piece.functions.get(c))}
    before = {c: step.before.functions[c] for c in wanted if c in step.before.functions}
    return [(step.region, functions) for functions in (after, before) if functions]


def _towards_the_next(step: CheckedStep, later: Later) -> list[Proposal]:
    """For a variable that the program leaves free: a polynomial that meets what is stated at both ends."""
    if not later or not (start := _best_start(step, backwards=False)):
        return []
    (joint, piece), functions = later[0], {}
    for name in step.omitted:
        components, onward = (
            step.program.components_of(name),
            piece.functions.get(Component(name)) if piece else None,
        )
        ends: list[Value] = []
        for c in components:
            ends.append(joint.values.get(c) or (onward and limit(onward, T, joint.time, 1, step.region)))
            onward = onward and derivative(onward)
        if ends[0]:
            starts = [start.rights.get(c) or Real.of(0) for c in components]
            functions[Component(name)] = _hermite(step.joint.time, starts, joint.time, ends)
    return [(step.region, functions)] if functions else []


def _hermite(start: Real, starts: Sequence[Real], end: Real, ends: Sequence[Value]) -> Real:
    """A polynomial with these derivatives, from order 0 up, at two times."""
    found = sum((x * (TIME - start) ** k / factorial(k) for k, x in enumerate(starts)), Real.of(0))
    for k, target in enumerate(ends):
        rate = found
        for _ in range(k):
            rate = derivative(rate)
        if target:
            term = ((TIME - start) / (end - start)) ** len(starts) * (TIME - end) ** k / factorial(k)
            found += (target - rate.substitute({T: end})) * term
    return found


class _Start(NamedTuple):
    """Where the omitted variables may start from, just after a joint."""

    rights: dict[Component, Real]
    """Right limits of the components that are left out."""
    general: dict[Component, Real]
    """The same, in terms of the unknowns that no equation fixes."""
    promised: Promised
    """What is in force just after the joint."""


def _best_start(step: CheckedStep, backwards: bool) -> _Start | None:
    """Right limits, chosen greedily so that the joint adopts many modules and then has many continuities.

    `backwards` takes the modules and the sides in reverse order. None if the joint has no completion.
    """
    assert step.default is not None
    default, stated = step.default, stated_functions(step)
    free = sorted((c for c in default.state.components if c not in stated), key=lambda c: c.order)
    completions = Completions(default, step.joint.values, step.joint.claims.adopted, free)
    unknowns, conjunction, order = completions.unknowns, completions.constraints, -1 if backwards else 1
    for wish in (
        *(unknowns.rights[c].real for c in free),
        *list(completions.adopts.values())[::order],
        *(unknowns.continuous_from(side, c) for c in free for side in SIDES[::order]),
        *(unknowns.bridged(c) for c in free),
    ):
        if conjunction and (granted := conjunction.assume(wish)) and granted.model():
            conjunction = granted
    if not (conjunction and (model := conjunction.model())):
        return None
    found = completions.state_of(model)
    situation = Situation.each(step.program, default.promised, found)[0]
    rights = {c: right for c in free if (right := found[c].right)}
    return _Start(
        rights, {c: conjunction.value(unknowns.rights[c].value) for c in rights}, situation.promised_after()
    )


def _initial_values(step: CheckedStep, values: Mapping[Component, Real]) -> dict[Component, Real]:
    """Of these values, the initial values of an ODE: the omitted variables' components but the highest."""
    return {c: x for c, x in values.items() if c.derivative in step.functions and c.name in step.omitted}


def _from_the_program(step: CheckedStep, backwards: bool) -> list[Proposal]:
    """The functions that the program gives the omitted variables, from the `_best_start`."""
    if start := _best_start(step, backwards):
        for limits in (start.rights, _initial_values(step, start.rights)):
            if found := list(_continuations(step, start.promised, limits, step.region)):
                if len(limits) > len(_initial_values(step, limits)):
                    found += _continuations(step, start.promised, _initial_values(step, limits), step.region)
                return [(step.region, functions) for functions in found]
    return []


def _from_anywhere(step: CheckedStep) -> list[Proposal]:
    """The program's functions from the left limits, whatever the joint's values; then from any start."""
    assert step.default is not None
    lefts = {c: around.left for c, around in step.default.state.components.items() if around.left}
    return [
        (step.region, functions)
        for limits in (_initial_values(step, lefts), {})
        for functions in _continuations(step, step.promised, limits, step.region)
    ]


def _from_open_starts(step: CheckedStep, room: int) -> list[Proposal]:
    """Starting values that nothing fixes yet become parameters, for the later phases to choose."""
    if not room or not (start := _best_start(step, backwards=False)):
        return []
    general, region = _initial_values(step, start.general), step.region
    unknowns = sorted({u for x in general.values() for u in unknowns_of(x, region)}, key=lambda u: u.name)
    if not 0 < len(unknowns) <= room:
        return []
    names = {u: symbol(f"start {len(region.parameters) + k}") for k, u in enumerate(unknowns)}
    limits = {c: x.substitute(names) for c, x in general.items()}
    wider = region.with_parameters(name.as_symbol() for name in names.values())
    cases = wider.cases(lambda case: next(_continuations(step, start.promised, limits, case), None))
    return [(case, functions) for case, functions in cases if functions]


def _continuations(
    step: CheckedStep, promised: Promised, limits: Mapping[Component, Real], region: Region
) -> Iterator[Functions]:
    """The omitted variables as the program gives them just after the joint, largest sets of modules first."""
    program, hierarchy, start = step.program, step.program.hierarchy, step.joint.time
    # A copy that is missing only later on has to wait for a joint of its own.
    copies = sorted(step.missing) if len(step.phases) == 1 else []
    components = dict.fromkeys(
        [*step.functions, *(c for name in copies for c in program.components_of(name))]
    )
    optional, formulas = hierarchy.everything - hierarchy.required, dict(enumerate(promised.formulas))
    setting = Setting(start, hierarchy, optional, formulas, tuple(components), Copies(program, promised))
    search = ContinuationSearch(
        setting, unknown_limits("next", {c: SymbolicValue.known(x) for c, x in limits.items()}), region
    )
    for mode in islice(
        search.modes(Conjunction(region), facts=equations_after(start, stated_functions(step))), _MAX_MODES
    ):
        with suppress(Undecided):
            if found := search.continuation(mode, mode.constraints):
                for continuation in (*_keeping_their_distance(search, mode, found[0]), found[0]):
                    yield continuation.solved_form.closed_form([*step.omitted, *copies], start)


def _keeping_their_distance(
    search: ContinuationSearch, mode: Mode, found: Continuation
) -> Iterator[Continuation]:
    """Continuations whose inequalities last: they keep the margins that they start with, or their ratios."""
    solved_form = found.solved_form
    margins = [
        (x, solved_form.limit(solved_form.reduced(x))[1])
        for x, signs in mode.facts
        if signs != ZERO and components_in(x)
    ]
    constant = [x - margin for x, margin in margins]
    in_ratio = [x * b - y * a for (x, a), (y, b) in pairwise(margins)]
    for equations in (constant, in_ratio):
        facts, steady = mode.facts, None
        for equation in equations:
            with suppress(Undecided):
                more = (*facts, (equation, ZERO))
                narrower = next(search.modes(mode.constraints, mode.inside, facts=more), None)
                if narrower and (better := search.continuation(narrower, narrower.constraints)):
                    facts, steady = more, better[0]
        if steady:
            yield steady
