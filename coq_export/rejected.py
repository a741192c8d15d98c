"""Prepares the runs for a disproof: their default completions, the times to look at, and rivals to try."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from math import factorial

from semantics.declarative.check.joint_values import by_default
from semantics.declarative.check.trajectory import Broken, completed_functions
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.state import State, ValueAndLimits
from semantics.declarative.definition.verdict import Fault, RivalReport
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Claims, Joint, Piece, Trajectory
from semantics.model.values import Value, at_parameters
from semantics.operational import Configuration, Simulator
from semantics.operational.configuration import Fired
from semantics.reals import TIME, Real, Region, T, between, limit, symbol
from semantics.syntax.ast import Component

Values = Mapping[Component, Value]
_NO_PARAMETERS = Region()
_HALVINGS = 12
"""Times that are tried within a piece, for a fault or a difference that is known to lie just after a time.

Each costs a search for a proof, and has longer numbers than the last. If none serves, a disproof is left
open, and the export of `not-unique` is `undecided`.
"""
_SHORTENINGS = (0, 2, 5, 10, 20)
"""A rival's piece is tried with the lengths 2^-n for these n. If none serves, the disproof is left open.

It has to end before its next event, whose time is not known. Long pieces come first, as their numbers are
shorter, and the steps grow so that five tries reach a millionth.
"""


def _functions(program: Program, piece: Piece, start: Real, last: Values) -> Values:
    """A piece's functions, completed by default; even if one is ⊥ or a stated derivative is wrong."""
    try:
        return completed_functions(piece, start, program.components, last, _NO_PARAMETERS)
    except Broken as broken:
        functions: dict[Component, Value] = {}
        faulty = None in piece.functions.values()
        for c in program.components:
            lower = functions.get(c.primitive)
            default = lower.derivative(T) if lower else last.get(c) or Real.of(0)
            functions[c] = piece.functions.get(c, default)
            faulty |= lower is not None and functions[c] != default
        # A corner within a piece, say, is a fault of the file and not of the function.
        if not faulty:
            raise Undecided(f"Coq's data cannot show this fault: {broken.fault.message}") from None
        return functions


def _limits(functions: Values, time: Real, side: int) -> dict[Component, Value]:
    return {c: f and limit(f, T, time, side, _NO_PARAMETERS) for c, f in functions.items()}


def completed(program: Program, run: Trajectory, fault: Fault) -> Trajectory:
    """The run at the parameter values of its fault, with the default for all that it leaves out.

    Raises `Undecided` if that is no function of time, or if the fault does not show on its span.
    """
    chosen = {symbol(name).as_symbol(): value for name, value in fault.parameters.items()}
    joints: list[Joint] = []
    pieces: list[Piece] = []
    start: Real | None = Real.of(0)
    run = run.at(chosen)
    for joint, piece in zip(run.joints, run.pieces, strict=False):
        time, end, stated = joint.time, piece.end, joint.values
        if (
            start is None
            or not _NO_PARAMETERS.equal(time, start)
            or (end and not _NO_PARAMETERS.less(time, end))
        ):
            raise Undecided("its times do not follow one another, so it is no function of time")
        lefts = _limits(pieces[-1].functions, time, -1) if pieces else {}
        last = {c: x for c, x in (*lefts.items(), *stated.items()) if x is not None}
        pieces.append(replace(piece, functions=_functions(program, piece, time, last)))
        rights = _limits(pieces[-1].functions, time, 1)
        blank = {c: ValueAndLimits(lefts.get(c), None, rights[c]) for c in program.components}
        state = by_default(
            State(_NO_PARAMETERS, Reading.DYNAMIC, time, blank, not joints), stated, closing=False
        )
        joints.append(replace(joint, values=state.values))
        start = end
    if start is not None and not _NO_PARAMETERS.less(fault.time, start):
        raise Undecided(
            "the fault is at the last joint, which lies outside the span that Coq's theorems cover"
        )
    return Trajectory(tuple(joints), tuple(pieces))


def with_joint_at(run: Trajectory, time: Real) -> tuple[Trajectory, int]:
    """The same function, with a joint at this time of its span; and which joint that is."""
    k = max(i for i, joint in enumerate(run.joints) if not _NO_PARAMETERS.less(time, joint.time))
    if _NO_PARAMETERS.equal(run.joints[k].time, time):
        return run, k
    piece = run.pieces[k]
    joints = (
        *run.joints[: k + 1],
        Joint(time, _limits(piece.functions, time, 1), piece.claims),
        *run.joints[k + 1 :],
    )
    return Trajectory(joints, (*run.pieces[:k], replace(piece, end=time), *run.pieces[k:])), k + 1


def fault_times(run: Trajectory, fault: Fault) -> Iterator[Real]:
    """The time of the fault; or, if that is just after a time, ever closer ones."""
    if not fault.just_after:
        yield fault.time
        return
    cut, k = with_joint_at(run, fault.time)
    end = cut.pieces[k].end
    for _ in range(_HALVINGS):
        yield (time := between(fault.time, end))
        end = (fault.time + time) / 2


def _checkers_rival(program: Program, run: Trajectory, k: int, rival: RivalReport) -> tuple[Joint, Values]:
    """The checker's rival at joint k, and the polynomials with its right limits that it goes on as."""
    joint, own = run.joints[k], rival.own

    def at_joint(value: Value) -> Value:
        return at_parameters(value, {T: joint.time})

    def taylor(name: str) -> Real:
        limits = [at_joint(own[c].right) if c in own else None for c in program.components_of(name)]
        return sum(
            (x * (TIME - joint.time) ** n / factorial(n) for n, x in enumerate(limits) if x), Real.of(0)
        )

    functions: dict[Component, Value] = {}
    for c in program.components:
        if c.order:
            functions[c] = (lower := functions[c.primitive]) and lower.derivative(T)
        else:
            functions[c] = rival.onward.get(c) or (taylor(c.name) if c in own else run.pieces[k].functions[c])
    values = {**joint.values, **{c: at_joint(local.value) for c, local in own.items()}}
    adopted = frozenset(m for m, module in enumerate(program.modules) if module.name in rival.adopted)
    return Joint(joint.time, values, Claims(adopted)), functions


def _simulators_rivals(
    program: Program, run: Trajectory, k: int, fired: Sequence[Fired]
) -> Iterator[tuple[Joint, Values]]:
    """The simulator's steps from joint k, as rivals. A value that it leaves open is the candidate's."""
    joint = run.joints[k]
    left = _limits(run.pieces[k - 1].functions, joint.time, -1) if k else {}
    configuration = Configuration(time=joint.time, left=left, fired=tuple(fired), phase=2 * k + 1)
    for step in Simulator(program).step(configuration, horizon=joint.time + 1):
        if step.joint and step.piece:
            pairs = ((x, joint.values[c]) for c, x in step.joint.values.items())
            chosen = {s: own for x, own in pairs if x and own for s in x.symbols if x == Real.of_atom(s)}
            values, functions = (
                {c: at_parameters(x, chosen) for c, x in part.items()}
                for part in (step.joint.values, step.piece.functions)
            )
            if all(x.symbols <= {T} for x in (*values.values(), *functions.values()) if x):
                yield Joint(joint.time, values, Claims(step.adopted_at_joint)), functions


def diversions(
    program: Program, run: Trajectory, k: int, fault: Fault, fired: Sequence[Fired]
) -> Iterator[Trajectory]:
    """Rivals from joint k on, each ever shorter: the checker's, and then those that the simulator finds."""
    if fault.rival is None:
        return
    checkers = _checkers_rival(program, run, k, fault.rival)
    for joint, functions in chain([checkers], _simulators_rivals(program, run, k, fired)):
        for n in _SHORTENINGS:
            yield Trajectory((joint,), (Piece(joint.time + Real.of(1) / 2**n, functions),))


def parting_times(first: Trajectory, second: Trajectory) -> Iterator[Real]:
    """Times of both spans at which two runs differ, in a value or in a right limit."""
    ends = [end for run in (first, second) if (end := run.pieces[-1].end)]
    joints = (joint.time for run in (first, second) for joint in run.joints)
    for start in (t for t in dict.fromkeys(joints) if all(_NO_PARAMETERS.less(t, end) for end in ends)):
        time = start
        for _ in range(_HALVINGS):
            cuts = [with_joint_at(run, time) for run in (first, second)]
            ours, theirs = (
                (cut.joints[k].values, _limits(cut.pieces[k].functions, time, 1)) for cut, k in cuts
            )
            if ours != theirs:
                yield time
            nearer = [between(time, cut.pieces[k].end) for cut, k in cuts]
            time = nearer[_NO_PARAMETERS.less(nearer[1], nearer[0])]
