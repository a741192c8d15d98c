"""Is a recorded run among the simulator's? They compare as functions of time, case by case."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from checker.analyses.simulate import verdict_of
from semantics.declarative.definition.verdict import RunVerdict
from semantics.errors import Undecided
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.model.values import Value
from semantics.operational import ProposedStep, Run
from semantics.reals import ZERO, Real, Region, Symbol, T, limit, union
from semantics.reals.kleene import any_true
from semantics.syntax.ast import Component

Binding = dict[Symbol, Real]
"""Our parameters, in terms of those of a recorded run."""


@dataclass(frozen=True)
class Difference:
    """Where a recorded run first differs from a simulated one, and the two values there.

    With no component, the simulated run does not go on from `time`, though the recorded one does.
    """

    time: Real
    just_after: bool
    component: Component | None = None
    recorded: Value = None
    simulated: Value = None


@dataclass(frozen=True)
class Recorded:
    """A recorded run, the checker's verdict on it, and how it compares with the simulator's runs."""

    trajectory: Trajectory
    verdict: RunVerdict
    difference: Difference | None = None
    """How it differs from the simulated run that it follows longest, for the parameter values in `where`."""
    where: Region | None = None
    doubt: str = ""
    """If it is undecided whether the run is among ours, the reason."""
    outlasts: bool = False
    """Whether it goes on past our limits, and was compared up to those."""


def among(recorded: Recorded, runs: Sequence[Run]) -> Recorded:
    """`recorded`, with the result of comparing it with `runs` filled in.

    For each value of its parameters, it must equal one of them. So must its stubs.
    """
    whole = recorded.trajectory
    answers = [_among(recorded, part, runs) for part in (whole, *whole.stubs) if part.pieces]
    worst = min(answers, key=lambda answer: (not answer.difference, not answer.doubt), default=recorded)
    return replace(worst, outlasts=any(answer.outlasts for answer in answers))


def _among(recorded: Recorded, theirs: Trajectory, runs: Sequence[Run]) -> Recorded:
    """As `among`, for one trajectory. Each run covers the parameter values for which it equals `theirs`."""
    rest, outlasts = theirs.given, False
    misses: list[tuple[int, Difference, Region]] = []

    def covers_the_rest(run: Run) -> bool:
        nonlocal rest, outlasts
        binding, doubt = _binding(run, theirs), ""
        shared = _within(rest, run.region, binding)
        for region, (reached, found) in shared.each_case(partial(_compare, theirs, run, binding)):
            cut_short = found is not None and found.component is None
            chosen = sorted({name for step in run.steps[: reached // 2 + 1] for name in step.undetermined})
            if found is None or (cut_short and verdict_of(run) == "simulated"):
                rest, outlasts = rest.difference(region), outlasts or cut_short
            elif cut_short and verdict_of(run) == "undecided":
                doubt = run.stop.reason
            elif chosen and recorded.verdict.outcome != "not-solution":
                doubt = f"nothing determines {', '.join(chosen)}, and the simulator makes one choice of many"
            else:
                misses.append((reached, found, region))
        if doubt and not rest.is_empty:
            raise Undecided(doubt)
        return rest.is_empty

    try:
        if rest.is_empty or any_true(covers_the_rest, runs):
            return replace(recorded, outlasts=outlasts)
    except Undecided as error:
        return replace(recorded, doubt=error.reason)
    for _, found, region in sorted(misses, key=lambda miss: -miss[0]):
        if not (where := rest.intersection(region)).is_empty:
            return replace(recorded, difference=found, where=where)
    return replace(recorded, difference=Difference(Real.of(0), False), where=rest)


def _binding(run: Run, theirs: Trajectory) -> Binding:
    """The recorded run's value for each parameter of ours, found where that parameter first stands.

    Names do not help: HyLaGI's hold the ids of its phases.
    """
    binding: Binding = {}
    wanted, region = set(run.region.parameters), theirs.given
    for step in run.steps:
        if not step.joint or binding.keys() >= wanted or not step.joint.time.symbols <= binding.keys():
            break
        time = step.joint.time.substitute(binding, region.weak_sign)
        index = next((i for i, j in enumerate(theirs.joints) if region.possible(j.time - time) == ZERO), None)
        if index is None:
            continue
        piece = theirs.pieces[index] if index < len(theirs.pieces) else None
        for own, other in _counterparts(step, theirs.joints[index], piece, region):
            for parameter in own.symbols - binding.keys():
                if own == Real.of_atom(parameter):
                    binding[parameter] = other
        # A parameter that has one value only may have been replaced by it.
        for parameter in run.region.parameters:
            value = run.region.simplify(Real.of_atom(parameter))
            if parameter not in binding and value.symbols <= binding.keys():
                binding[parameter] = value.substitute(binding)
    return binding


def _counterparts(
    step: ProposedStep, joint: Joint, piece: Piece | None, region: Region
) -> Iterator[tuple[Real, Real]]:
    """Pairs of our value and the recorded run's, at a joint and where a component leaps after it."""
    assert step.joint is not None

    def start(component: Component) -> Value:
        function = piece.functions.get(Component(component.name)) if piece else None
        for _ in range(component.order):
            function = function and function.derivative(T)
        return function and limit(function, T, joint.time, 1, region)

    for component, own in step.joint.values.items():
        if own and own.symbols and (other := joint.values.get(component) or start(component)):
            yield own, other
    for component, own in step.leaps.items():
        if other := start(component):
            yield own, other


def _within(theirs: Region, ours: Region, binding: Binding) -> Region:
    """The part of their region that maps into ours. Our parameters that they never reach are left out."""
    parts = [Region((), theirs.parameters)]
    for conjunction in ours.conditions():
        part = theirs
        for x, signs in conjunction:
            if not part.is_empty and x.symbols <= binding.keys():
                part = part.where(x.substitute(binding, part.weak_sign), signs)
        if not part.is_empty:
            parts.append(part)
            theirs = theirs.difference(part) if len(binding) < len(ours.parameters) else theirs
    return union(parts)


def _compare(theirs: Trajectory, run: Run, binding: Binding, region: Region) -> tuple[int, Difference | None]:
    """How many phases of our run agree with theirs, and the first difference, if any.

    A joint that only one run has is compared with the piece of the other.
    """
    ours = run.trajectory
    i = j = 0
    time, their_joint, our_joint = Real.of(0), True, True

    def bound(x: Value) -> Value:
        if x and not x.symbols <= {T, *binding}:
            raise Undecided("the recorded run leaves out a value that is a parameter of ours")
        return x and x.substitute(binding, region.weak_sign)

    def now(functions: Mapping[Component, Value]) -> Mapping[Component, Value]:
        return {c: f and limit(f, T, time, 1, region) for c, f in functions.items()}

    while i < len(theirs.joints):
        if j >= len(ours.joints):
            return 2 * j, Difference(time, False)
        recorded = theirs.joints[i].values if their_joint else now(theirs.pieces[i].functions)
        if our_joint:
            # What no active comparison mentions at a joint may be either limit.
            values = ours.joints[j].values
            simulated: Mapping[Component, Value] = {
                c: bound(values[c])
                for c in sorted(values.keys() & recorded.keys() & run.steps[j].constrained)
            }
        else:
            simulated = now({c: bound(f) for c, f in ours.pieces[j].functions.items()})
        for c in sorted(recorded.keys() & simulated.keys()):
            a, b = recorded[c], simulated[c]
            if a != b and (a is None or b is None or not region.equal(a, b)):
                return 2 * j - our_joint, Difference(time, False, c, a, b)
        if i >= len(theirs.pieces):
            break
        if j >= len(ours.pieces):
            return 2 * j, Difference(time, True)
        their, our, our_end = theirs.pieces[i], ours.pieces[j], bound(ours.pieces[j].end)
        order = region.sign(their.end - our_end) if their.end and our_end else bool(our_end) - bool(their.end)
        end = their.end if order <= 0 else our_end
        for c in sorted(their.functions.keys() & our.functions.keys()):
            a, b = their.functions[c], bound(our.functions[c])
            if a != b and (a is None or b is None or not _same_function(a, b, time, end, region)):
                return 2 * j, Difference(time, True, c, a, b)
        if end is None:
            break
        time, their_joint, our_joint = end, order <= 0, order >= 0
        i, j = i + their_joint, j + our_joint
    return 2 * j, None


def _same_function(a: Real, b: Real, start: Real, end: Real | None, region: Region) -> bool:
    gap = a - b
    if (coefficients := gap.coefficients(T)) is not None:
        return all(region.holds(c, ZERO) for c in coefficients)
    change = region.first_change(gap, ZERO, start, end)
    return change.first and change.time is None
