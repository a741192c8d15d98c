"""Exports the theorem that a rejected candidate is no solution."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from coq_export import rejected
from coq_export.development import Development, Goal
from coq_export.printing import Printer, listed
from coq_export.prover.history import History
from coq_export.prover.phases import Run, Scene
from coq_export.prover.refutations import Beating, beaten, broken
from coq_export.prover.statements import Statement, misstated
from coq_export.symbolic.cells import TooHard
from coq_export.translation.model import Candidate, Model, Phase
from semantics.declarative.definition.verdict import Fault
from semantics.model.program import Program
from semantics.model.trajectory import Claims, Trajectory
from semantics.operational.configuration import Fired
from semantics.syntax.ast import Always, And, Formula, Implies, parts_of


class Disproof(NamedTuple):
    """Why a run fails at a joint: a `beating` rival, wrong `statements`, or else the joint's own values."""

    trajectory: Trajectory
    """The run, with a joint added at the fault if it had none."""
    joint: int
    run: Run
    beating: Beating | None = None
    statements: Sequence[Statement] = ()
    """The adopted set and the stores stated at that joint, if it is they that are wrong."""


def bare(run: Trajectory) -> Trajectory:
    """The run without its stated adopted sets and stores."""
    joints = tuple(replace(joint, claims=Claims()) for joint in run.joints)
    return Trajectory(joints, tuple(replace(piece, claims=Claims()) for piece in run.pieces))


def disproof(model: Model, run: Trajectory, fault: Fault) -> Disproof | None:
    """A proof that the library will accept of a fault that the checker found, or None."""
    try:
        return _first_disproof(model, run, fault)
    except TooHard:
        return None


def _guarded_always(f: Formula, guarded: bool = False) -> Iterator[Formula]:
    if isinstance(f, And):
        for part in f.parts:
            yield from _guarded_always(part, guarded)
    elif isinstance(f, Implies):
        yield from _guarded_always(f.consequent, True)
    elif isinstance(f, Always):
        yield from [f.body] * guarded
        yield from _guarded_always(f.body, guarded)


def _fired(scene: Scene) -> list[Fired]:
    """The `[]` consequents that may be in force, for the simulator."""
    model, history = scene.model, History(scene)
    bodies = ((m, f) for m in model.modules for f in _guarded_always(model.source.modules[m].formula))
    return [(m, f) for m, f in bodies if model.formula(f) in history.perhaps_inherited(m)]


def _first_disproof(model: Model, run: Trajectory, fault: Fault) -> Disproof | None:
    for time in rejected.fault_times(run, fault):
        claimed, k = rejected.with_joint_at(run, time)
        cut = bare(claimed)
        scene = Run(model, Candidate((), model.segments(cut))).scene(Phase(k, False))
        if broken(scene):
            return Disproof(cut, k, scene.run)
        if misstated(scene, statements := [*_statements(model, claimed.joints[k].claims)]):
            return Disproof(cut, k, scene.run, statements=statements)
        for last in rejected.diversions(model.source, cut, k, fault, _fired(scene)):
            if beating := beaten(scene, model.segments(last)[0]):
                return Disproof(cut, k, beating.run, beating)
    return None


def disproof_tactic(development: Development, name: str, found: Disproof) -> str:
    atlas, other = development.add_atlas(f"{name}_fault_atlas", found.run.atlas), "None"
    if found.statements:
        return f"contradict_statements {atlas} {found.joint}%nat"
    if found.beating:
        (_, rival, reason), printer = found.beating, development.printer
        last, hints = (
            printer.segment(rival.candidate.segments[-1]),
            development.add_atlas(f"{name}_rival_atlas", rival.atlas),
        )
        other = f"(Some ({last}, {hints}, {printer.certificate(reason)}))"
    return f"disprove {atlas} {found.joint}%nat {other}"


def _statements(model: Model, claims: Claims) -> Iterator[Statement]:
    def stored(owners: Iterable[int], formulas: tuple[Formula, ...]) -> Statement:
        return Statement(frozenset(owners), tuple(model.formula(p) for f in formulas for p in parts_of(f)))

    if claims.adopted is not None:
        yield Statement(claims.adopted)
    if claims.store is not None:
        yield stored(model.modules, claims.store)
    yield from (stored([m], formulas) for m, formulas in claims.stores.items())


def _all_statements(model: Model, run: Trajectory) -> Iterator[tuple[Phase, Statement]]:
    for k, (joint, piece) in enumerate(zip(run.joints, run.pieces, strict=True)):
        for is_piece, claims in ((False, joint.claims), (True, piece.claims)):
            yield from ((Phase(k, is_piece), statement) for statement in _statements(model, claims))


def _shown(printer: Printer, phase: Phase, statement: Statement) -> str:
    where = f"{phase} {printer.module_list(statement.modules)}"
    if statement.formulas is None:
        return f"Adopted {where}"
    return f"Stored {where} {listed(map(printer.formula, statement.formulas))}"


def remark(fault: Fault) -> str:
    values = "".join(f", for {name} = {value}" for name, value in fault.parameters.items())
    when = "just after" if fault.just_after else "at"
    return f"Fails {fault.clause} {when} t = {fault.time}{values}: {fault.message}"


def refutation(program: Program, run: Trajectory, fault: Fault, prove: bool = True) -> Development:
    """The export which says that a run with this fault is no solution. May raise `Undecided`."""
    model, run = Model(program), rejected.completed(program, run, fault)
    found = disproof(model, run, fault) if prove else None
    development = Development(printer := Printer(model.variables, model.parameters))
    printer.program(model, "the_program")
    name = printer.candidate(
        found.run.candidate if found else Candidate((), model.segments(bare(run))), remark(fault)
    )
    # The fewer statements a disproof needs, the more it says.
    needed = (
        [(Phase(found.joint, False), s) for s in found.statements] if found else _all_statements(model, run)
    )
    stated = printer.define("the_statements", "list statement", listed(_shown(printer, *s) for s in needed))
    statement = f"fails the_program {name} {stated}"
    development.steps += [
        Goal(f"{name}_fails", statement, disproof_tactic(development, name, found) if found else None)
    ]
    development.conclude("the_refutation", statement, f"{name}_fails")
    return development
