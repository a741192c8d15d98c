"""What is exported: data, goals with or without a proof, and the theorems that follow from the goals."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from coq_export.printing import Printer, listed, stacked, wrapped
from coq_export.prover.choose_hints import Atlas
from coq_export.prover.goals import CLAUSES, certificate, times_certificate
from coq_export.prover.logic import Refutation
from coq_export.prover.phases import Run
from coq_export.symbolic.syntax import Node
from coq_export.translation.model import Candidate, Model
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory


@dataclass(frozen=True)
class Goal:
    name: str
    statement: str
    tactic: str | None
    """None if no proof was found."""


@dataclass
class Development:
    """One export: the definitions of Model.v, which the `printer` gathers, and the contents of Proofs.v."""

    printer: Printer
    steps: list[Goal | str] = field(default_factory=list)
    """The goals of Proofs.v and the text between them, in order."""
    theorem: str = ""
    """The name of the last theorem, which rests on all the goals."""
    statement: str = ""
    """The statement of that theorem."""
    uses_thesis: bool = False
    """Whether a proof needs `theories/Thesis`, which is not built otherwise."""

    @property
    def goals(self) -> list[Goal]:
        return [step for step in self.steps if isinstance(step, Goal)]

    def conclude(self, name: str, statement: str, proof: str) -> None:
        self.steps.append(
            f"\n{wrapped(f'Theorem {name} : {statement}.')}\n{wrapped(f'Proof. exact {proof}. Qed.')}"
        )
        self.theorem, self.statement = name, statement

    def add_atlas(self, name: str, atlas: Atlas) -> str:
        def hints(found: dict[Node, Node]) -> list[str]:
            return [self.printer.show(hint) for hint in reversed(found.values())]

        varying = [*map(hints, atlas.varying.values())] if any(atlas.varying.values()) else []
        self.steps.append(
            f"\nDefinition {name} : atlas := {{|\n  constants := {stacked(hints(atlas.constants), 2)};\n"
            f"  varying := {stacked(map(listed, varying), 2)} |}}."
        )
        return name

    def add_solution(self, model: Model, program: str, candidate: Candidate, name: str, prove: bool) -> None:
        """Adds a goal for each phase and clause of a candidate, and from them the theorem `NAME_solves`."""
        run, atlas = Run(model, candidate), f"{name}_atlas"

        def tactic(word: str, found: Refutation | None) -> str | None:
            return f"{word} {atlas} {self.printer.certificate(found)}" if found else None

        self.steps.append(f"\n(** * {name} *)")
        if prove:
            self.add_atlas(atlas, run.atlas)
        times = tactic("certify_times", times_certificate(run) if prove else None)
        self.steps += ["", Goal(f"{name}_times", f"times_increase {name}", times)]
        for phase in candidate.phases:
            stem, statement = f"{name}_{phase.name}", f"goal {program} {name} {phase}"
            self.steps.append("")
            for clause, constructor in CLAUSES.items():
                found = certificate(run.scene(phase), clause) if prove else None
                self.steps.append(
                    Goal(f"{stem}_{clause}", f"{statement} {constructor}", tactic("certify", found))
                )
            lemmas = " ".join(f"{stem}_{clause}" for clause in CLAUSES)
            self.steps.append(wrapped(f"Definition {stem} := every_clause ({statement}) {lemmas}."))
        segments = "I"
        for k in range(len(candidate.segments)):
            segments = f"(conj {segments} (conj {name}_joint{k} {name}_piece{k}))"
        self.conclude(
            f"{name}_as_stated",
            f"solves_as_stated {program} {name}",
            f"(solves_by_phases {program} {name} {name}_times {segments})",
        )
        self.conclude(
            f"{name}_solves", f"solves {program} {name}", f"(solves_if_stated _ _ {name}_as_stated)"
        )


def _conjunction(proofs: Sequence[str]) -> str:
    return "".join(f"(conj {proof} " for proof in proofs[:-1]) + proofs[-1] + ")" * (len(proofs) - 1)


def solution(
    program: Program,
    runs: Iterable[Trajectory],
    prove: bool = True,
    progress: Callable[[str], None] = lambda _: None,
) -> Development:
    """The export which says that the runs are solutions.

    They must state all values, adopted sets and stores. They are not checked here.
    """
    model = Model(program)
    candidates = [*dict.fromkeys(c for run in runs if run.pieces for c in model.candidates(run))]
    if not candidates:
        raise Undecided("no run has a piece, so there is no span to prove anything about")
    development = Development(Printer(model.variables, model.parameters))
    development.printer.program(model, "the_program")
    names = [development.printer.candidate(candidate) for candidate in candidates]
    for done, (candidate, name) in enumerate(zip(candidates, names, strict=True)):
        progress(f"finding proofs: {done} of {len(names)} runs done")
        development.add_solution(model, "the_program", candidate, name, prove)
    statement = " /\\ ".join(f"solves the_program {name}" for name in names)
    development.conclude("the_solution", statement, _conjunction([f"{name}_solves" for name in names]))
    return development
