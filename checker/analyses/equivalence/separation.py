"""From an obstacle to a witness: a solution of one program that the other has not."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice

from checker.analyses.check import check
from checker.analyses.equivalence.agreement import Agreement, Obstacle
from checker.analyses.equivalence.endings import is_stuck, none_ends_like
from checker.analyses.equivalence.exploration import Bound, all_solutions
from checker.analyses.equivalence.nonblocking import demanded
from checker.analyses.equivalence.witnesses import first_steps, spot
from checker.analyses.evidence.dodges import Dodge
from checker.analyses.evidence.guesses import alternatives
from checker.analyses.evidence.parting import NUMBERS, parting
from checker.analyses.evidence.solutions import Solution, fixed_by
from checker.analyses.reachability.sides import Side
from semantics.constraints.formulas import SymbolicValue
from semantics.declarative.check.trajectory import derivative
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.verdict import Fault
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory
from semantics.model.values import Value
from semantics.reals import TIME, Real, Region, symbol
from semantics.reals.cells.stretches import cut
from semantics.reals.solvers.dpll import Conjunction, has_model
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Term

_MAX_STRETCHES = 20
"""Stretches of one piece on which the hidden values are examined. An endless piece may have no last one. A
contradiction beyond them is missed, and that run is then no witness."""


@dataclass(frozen=True)
class Witness:
    """A checked solution of one program, whose observed values no solution of the other has.

    Or, if it is `stuck`, a whole run: no run of the other has its observed values and ends when it does.
    """

    trajectory: Trajectory
    accepted_by: Program
    rejected_by: Program
    time: Real
    """When the programs part: at this time, or `just_after` it."""
    just_after: bool
    fault: Fault | None
    """The other program's fault with it. None if that depends on variables which the witness lacks."""
    parameters: Mapping[str, Real] = field(default_factory=dict)
    stuck: bool = False
    dodges: tuple[Dodge, ...] = ()
    """The guards of `accepted_by` that it dodges."""


def any_solution(program: Program, other: Program, reading: Reading) -> Witness | None:
    """A witness for programs that differ in their variables: any solution of `program`, if one is found."""
    with suppress(Undecided):
        side = Side(program, reading)
        for solution in first_steps(side):
            return Witness(solution.trajectory(), program, other, Real.of(0), False, None)
    return None


def witness_at(agreement: Agreement, obstacle: Obstacle) -> Witness | None:
    """A witness near an obstacle, or None. A solution that the other lacks is preferred to a stuck run."""
    found = _first(agreement, obstacle, [obstacle.side] if obstacle.gap else [0, 1], _against)
    hiding = [
        i for i, side in enumerate(agreement.sides) if not side.program.orders.keys() <= agreement.observed
    ]
    return found or _first(agreement, obstacle, hiding, _stuck_alone)


def _first(
    agreement: Agreement,
    obstacle: Obstacle,
    sides: Iterable[int],
    tells_apart: Callable[[Solution, Program, frozenset[str]], Witness | None],
) -> Witness | None:
    """The first witness that `tells_apart` makes of a solution of these sides, proposed or guessed."""
    for index in sides:
        side, other = agreement.sides[index], agreement.sides[1 - index].program
        probes = [n for module in other.modules for n in module.formula.walk() if isinstance(n, Comparison)]
        with suppress(Undecided):
            proposed, time, parameters = spot(obstacle, side, index)
            gap = obstacle.gap if obstacle.side == index else None
            others = alternatives(proposed, time, probes=probes, hint=gap.deviation) if gap else ()
            for solution in chain([proposed], others):
                with suppress(Undecided):
                    if solution.steps and (witness := tells_apart(solution, other, agreement.observed)):
                        started = solution is proposed or obstacle.node.parent or not time.is_zero_form
                        return replace(witness, parameters=parameters if started else {})
    return None


def _against(solution: Solution, other: Program, observed: frozenset[str]) -> Witness | None:
    """The solution as a witness, if it is proved that `other` has no solution with its observed values."""
    program, reading = solution.side.program, solution.side.reading
    compared = {c for c in program.components if c.name in observed and c in other.components}
    hidden = {c for step in solution.steps for c in step.functions if c.name not in observed}
    side, hides = Side(other, reading), bool(other.local_orders) or not other.orders.keys() <= observed
    if hides:
        # What the other program reads depends on its hidden values, so its own branches say which count.
        seen, whole = solution.stated(compared), solution.stated(compared | hidden)
    else:
        seen, whole = solution.counted(compared, side), solution.counted(compared | hidden, side)
    fault = check(other, [seen], reading).fault
    parts = fault and (fault.time, fault.just_after)
    if hides:
        # The checker tries only some functions for what is left out, so its "no" proves nothing.
        parts = _last_parting(seen, side, compared) or _unsatisfiable(seen, side)
        fault = fault if fault and parts and NUMBERS.equal(parts[0], fault.time) else None
    if parts and check(program, [whole], reading).verdict == "solution":
        return Witness(whole, program, other, *parts, fault)
    return None


def _stuck_alone(solution: Solution, other: Program, observed: frozenset[str]) -> Witness | None:
    """The solution as a witness, if it is stuck and no run of `other` with its observed values ends then."""
    program, reading, end = solution.side.program, solution.side.reading, solution.past.end
    compared = {c for c in program.components if c.name in observed and c in other.components}
    run, seen = solution.trajectory(), solution.stated(compared)
    if not (end and is_stuck(solution) and none_ends_like(seen, Side(other, reading), compared)):
        return None
    accepted = check(program, [run], reading).verdict == "solution"
    return Witness(run, program, other, end, False, None, stuck=True) if accepted else None


def as_observed(witness: Witness, observed: Container[str], reading: Reading) -> Witness:
    """The witness without its hidden variables, if the checker can complete it; or else as it is.

    It can then be checked against both programs.
    """
    run = witness.trajectory
    if witness.stuck or all(c.name in observed for piece in run.pieces for c in piece.functions):
        return witness

    def kept(values: Mapping[Component, Value]) -> dict[Component, Value]:
        return {c: x for c, x in values.items() if c.name in observed and c in witness.rejected_by.components}

    seen = Trajectory(
        tuple(replace(joint, values=kept(joint.values)) for joint in run.joints),
        tuple(replace(piece, functions=kept(piece.functions)) for piece in run.pieces),
    )
    accepted = check(witness.accepted_by, [seen], reading).verdict == "solution"
    return replace(witness, trajectory=seen) if accepted else witness


def _unsatisfiable(run: Trajectory, side: Side) -> tuple[Real, bool] | None:
    """A time just after which no hidden values satisfy the required modules along with the run's."""
    promised, required = side.start.promised, side.program.hierarchy.required
    formulas = [formula for module in required for formula in promised.formulas[module]]

    def is_satisfiable(functions: Mapping[Component, Value], times: Region) -> bool:
        def lookup(leaf: Term) -> SymbolicValue:
            if not isinstance(leaf, ast.Variable | ast.LeftLimit):
                return SymbolicValue.known(TIME)
            f = functions.get(Component(leaf.component.name))
            for _ in range(leaf.component.order):
                f = f and derivative(f)
            return SymbolicValue.known(f or symbol(f"hidden {leaf.component}"))

        conjunction = Conjunction(times).assume(demanded(formulas, lookup, times))
        return has_model(conjunction)

    for joint, piece in zip(run.joints, run.pieces, strict=True):
        stretches = cut(NUMBERS, joint.time, piece.end, partial(is_satisfiable, piece.functions))
        for stretch, satisfiable in islice(stretches, _MAX_STRETCHES):
            if not satisfiable:
                return stretch.start, True
    return None


def _last_parting(run: Trajectory, side: Side, compared: set[Component]) -> tuple[Real, bool] | None:
    """A time by which each solution of a program has parted from a run, if that can be proved."""
    bound = Bound.to_exclude(run, run.pieces[-1].end)
    if (exploration := all_solutions(side, bound, frozenset(c.name for c in compared))) is None:
        return None
    last = Real.of(0), False
    for path, region, why in exploration.ends:
        branch = fixed_by([transition.steps[0] for transition in path], compared)
        for case, found in region.each_case(partial(_leaves, run, branch, why == "stuck")):
            if found is None:
                return None
            time = found[0].substitute(case.sample())
            last = max(last, (time, found[1]), key=lambda x: (NUMBERS.sign(x[0] - last[0]), x[1]))
    return last


def _leaves(run: Trajectory, branch: Trajectory, stuck: bool, region: Region) -> tuple[Real, bool] | None:
    """When a branch parts from a run, or is `stuck` before its end: the time, and whether just after it."""
    if found := parting(run, branch, region):
        return found.time, found.just_after
    end, reached = run.pieces[-1].end, branch.pieces[-1].end if branch.pieces else Real.of(0)
    return (reached, False) if stuck and reached and (end is None or region.less(reached, end)) else None
