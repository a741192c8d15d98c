"""Claims about programs: that they differ, are equivalent, are unique or are not."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from coq_export import rejected
from coq_export.development import Development, Goal
from coq_export.printing import Printer, listed
from coq_export.prover.phases import Run, Scene
from coq_export.prover.refutations import parted
from coq_export.refutation import bare, disproof, disproof_tactic, remark
from coq_export.symbolic.cells import TooHard
from coq_export.symbolic.syntax import BOTTOM, Component
from coq_export.thesis import Ball, as_ball
from coq_export.translation.model import Candidate, Model, Phase
from semantics.declarative.decide import check, explain
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory


def _solution(program: Program, run: Trajectory) -> Trajectory:
    """The run on its span, with all values stated. Raises `Undecided` unless the checker accepts it."""
    if run.given.parameters:
        raise Undecided("Coq compares runs that have no parameters")
    if (
        not run.pieces
        or check(program, [run])[0].outcome != "solution"
        or not (explained := explain(program, run))
    ):
        raise Undecided(f"the witness is not found to be a solution of {program.name}")
    return bare(replace(explained[0], joints=explained[0].joints[: len(explained[0].pieces)]))


def _seen_by(program: Program, run: Trajectory) -> Trajectory:
    joints = (replace(j, values={c: j.values[c] for c in program.components}) for j in run.joints)
    pieces = (replace(p, functions={c: p.functions[c] for c in program.components}) for p in run.pieces)
    return Trajectory(tuple(joints), tuple(pieces))


def difference(a: Program, b: Program, witness: Trajectory, prove: bool = True) -> Development:
    """The export which says that a witness with no parameters is a solution of `a` and none of `b`.

    It is checked first. Raises `Undecided` unless that is what the checker finds.
    """
    if not set(b.components) <= set(a.components):
        raise Undecided(
            f"{b.name} has variables or derivatives that the witness lacks, and Coq needs them all"
        )
    whole = _solution(a, witness)
    if (fault := check(b, [_seen_by(b, whole)])[0].fault) is None:
        raise Undecided(f"within its span, the witness is not found to fail {b.name}")
    first = Model(a)
    second = Model(b, a.orders, first.parameters)
    if found := disproof(second, _seen_by(b, whole), fault) if prove else None:
        whole = rejected.with_joint_at(whole, found.trajectory.joints[found.joint].time)[0]
    candidate = Candidate((), first.segments(explain(a, whole)[0]))
    development = Development(printer := Printer(first.variables, first.parameters))
    printer.program(first, "program_a")
    name = printer.candidate(candidate, f"For {b.name}: {remark(fault)}")
    development.add_solution(first, "program_a", candidate, name, prove)
    printer.program(second, "program_b")
    stated = printer.define("the_statements", "list statement", "[]")
    tactic = disproof_tactic(development, name, found) if found else None
    development.steps += ["", Goal(f"{name}_fails", f"fails program_b {name} {stated}", tactic)]
    proof = f"(separated_by program_a program_b {name} eq_refl {name}_solves {name}_fails)"
    development.conclude("the_difference", "separated program_a program_b", proof)
    return development


def _claimed(development: Development, name: str, statement: str, tactic: str | None) -> Development:
    development.steps += ["", Goal(f"claim_{name}", statement, tactic)]
    development.conclude(f"the_{name}", statement, f"claim_{name}")
    return development


def _parting(model: Model, runs: Sequence[Trajectory]) -> tuple[Scene, Scene, Component] | None:
    """A joint of each run, at one time, and a component in which the library sees them part there."""
    for time in rejected.parting_times(*runs):
        (first, j), (second, k) = (rejected.with_joint_at(run, time) for run in runs)
        ours, theirs = (
            Candidate((), model.segments(explain(model.source, cut)[0])) for cut in (first, second)
        )
        other = Run(model, theirs).scene(Phase(k, False))
        start, here = Phase(0, False), Phase(j, False)
        further = {start: [*theirs.described(start).stated.values()]}
        further[here] = [*further[start], *other.terms(), theirs.time(k) or BOTTOM]
        scene = Run(model, ours, further).scene(here)
        with suppress(TooHard):
            if component := parted(scene, other):
                return scene, other, component
    return None


def ambiguity(program: Program, first: Trajectory, second: Trajectory) -> Development:
    """The export which says that two solutions start alike and then part. May raise `Undecided`."""
    model, runs = Model(program), [_solution(program, run) for run in (first, second)]
    if not (found := _parting(model, runs)):
        raise Undecided("the two solutions are not seen to start alike and to part within their spans")
    development = Development(printer := Printer(model.variables, model.parameters))
    printer.program(model, "the_program")
    a, b = (printer.candidate(scene.run.candidate) for scene in found[:2])
    for name, scene in zip((a, b), found[:2], strict=True):
        development.add_solution(model, "the_program", scene.run.candidate, name, prove=True)
    atlas = development.add_atlas("claim_atlas", found[0].run.atlas)
    where = f"{found[0].phase.segment}%nat {found[1].phase.segment}%nat {printer.component(found[2])}"
    facts = f"{a}_times {b}_times {a}_as_stated {b}_as_stated"
    tactic = f"refine (parted the_program {a} {b} {atlas} {where} {facts} _); compute_it"
    return _claimed(development, "ambiguity", "ambiguous the_program", tactic)


def _by_thesis(
    development: Development, theorem: str, balls: Sequence[Ball | None], rest: str = ""
) -> str | None:
    """A tactic that applies a theorem of Balls.v, if the programs are balls with the same numbers."""
    known = [ball for ball in balls if ball]
    if len(known) < len(balls) or len({ball.numbers for ball in known}) > 1:
        return None
    development.uses_thesis = True
    words = [f"({q})%R" for q in known[0].numbers]
    for ball in known:
        words += [f"Ball.{ball.style}", *(f"({development.printer.show(e)})" for e in ball.terms)]
    return f"refine (Balls.{theorem} {' '.join(words)}{rest}{' _' * len(known)}); Balls.spell"


def uniqueness(program: Program) -> Development:
    """The export which says that a program is unique. That is not checked here.

    It is proved of a ball, and otherwise left open.
    """
    model = Model(program)
    development = Development(Printer(model.variables, model.parameters))
    development.printer.program(model, "the_program")
    tactic = _by_thesis(development, "ball_is_unique", [as_ball(model)])
    return _claimed(development, "uniqueness", "is_unique the_program", tactic)


def equivalence(a: Program, b: Program, observed: Iterable[str]) -> Development:
    """The export which says that two programs have the same runs. That is not checked here.

    It is proved of balls, and of programs that expand to the same modules; else it is left open.
    """
    observed = sorted(observed)
    if unshared := [name for name in observed if name not in a.orders or name not in b.orders]:
        raise Undecided(f"not both programs have {unshared[0]}, so they are not equivalent")
    first = Model(a, b.orders)
    second = Model(b, a.orders, first.parameters)
    development = Development(printer := Printer(first.variables, first.parameters))
    printer.program(first, "program_a")
    printer.program(second, "program_b")
    variables = listed(f"fst {printer.component((first.variables[name], 0))}" for name in observed)
    printer.define("the_observed", "component -> Prop", f"fun c => List.In (fst c) {variables}")
    if (first.components, first.bodies, first.priorities) == (
        second.components,
        second.bodies,
        second.priorities,
    ):
        tactic: str | None = "now apply equivalent_same_runs, equivalent_by_solutions"
    else:
        tactic = _by_thesis(
            development, "balls_are_equivalent", [as_ball(first), as_ball(second)], " the_observed"
        )
        tactic = tactic and f"apply equivalent_same_runs; {tactic}"
    development.steps += ["", Goal("claim_equivalence", "same_runs the_observed program_a program_b", tactic)]
    proof = f"(equivalent_if_shared program_a program_b {variables} eq_refl claim_equivalence)"
    development.conclude("the_equivalence", "equivalent the_observed program_a program_b", proof)
    return development
