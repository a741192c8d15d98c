"""Exporting, and running Coq."""

import re
import shutil
import subprocess

from checker.analyses.coq import export
from checker.formats.candidates import parse_candidate, read_candidate
from checker.formats.programs import read_program
from semantics.errors import Source
from semantics.model.load import parse_program
from tests.support import CASES, lacking

CONFORMANCE = CASES / "conformance"
TOUCH = CASES / "faults" / "touch.hydla"


def files(name):
    return CONFORMANCE / f"{name.partition('.')[0]}.hydla", CONFORMANCE / f"{name}.traj"


def case(name):
    program = read_program(files(name)[0])
    return program, read_candidate(files(name)[1], program)


def written(program_text, candidate_text):
    program = parse_program(program_text, "model")
    return program, parse_candidate(Source("run", candidate_text), program)


def need_coq():
    if not (shutil.which("coqc") and shutil.which("make")):
        lacking("Coq is not installed")


def make(folder, *arguments):
    need_coq()
    return subprocess.run(
        ["make", "-s", "-C", folder, *arguments], capture_output=True, text=True, timeout=900
    )


def coq(folder, text):
    """Compiles a file of the test's own within an exported folder."""
    built = make(folder, "Proofs.vo", *["theories/thesis"] * ("Balls" in text))
    assert built.returncode == 0, built.stderr
    (folder / "Extra.v").write_text(text)
    command = ["coqc", "-q", "-w", "-ambiguous-paths", "-R", "theories", "HydLa", "Extra.v"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)


def compiled(program, runs, folder, **options):
    need_coq()
    return export(program, runs, folder, compile=True, **options)


def fails_at(folder):
    """The lemma of Proofs.v whose certificate Coq computes to be wrong."""
    built = make(folder)
    assert built.returncode != 0 and '"true = true"' in built.stderr, built.stderr
    line = int(re.search(r'Proofs.v", line (\d+)', built.stderr)[1])
    return re.findall(r"Lemma (\w+)", "\n".join((folder / "Proofs.v").read_text().splitlines()[:line]))[-1]


def assert_all_build(folders):
    """In one session of Coq, for to load the library takes longer than most proofs."""
    modules, theorems = [], []
    for n, folder in enumerate(folders):
        assert not (folder / "OpenGoals.v").exists(), folder
        text = (folder / "Model.v").read_text() + (folder / "Proofs.v").read_text()
        assert "Admitted." not in text
        body = "\n".join(line for line in text.splitlines() if not line.startswith(("From HydLa", "Require")))
        # Proofs.v declares the notation for time again.
        head, notation, rest = body.partition("Local Notation t := Time.")
        modules.append(f"Module Case{n}.\n{head}{notation}{rest.replace(notation, '')}\nEnd Case{n}.\n")
        theorems.append(
            (folder / "Assumptions.v").read_text().split()[-1].replace("Proofs.", f"Case{n}.")[:-1]
        )
    together = "".join(f"(conj {theorem} " for theorem in theorems) + "I" + ")" * len(theorems)
    thesis = "From HydLa Require Balls.\n" * ("Balls." in "".join(modules))
    text = f"From HydLa Require Import Library.\n{thesis}{''.join(modules)}Definition all := {together}.\n"
    done = coq(folders[0], text + "Print Assumptions all.\n")
    assert done.returncode == 0, done.stderr
    assert_standard_axioms(done.stdout)


def assert_standard_axioms(output):
    names = {line.split()[0].rpartition(".")[2] for line in output.splitlines() if line[:1].strip()}
    assert names - {"Axioms:"}
    assert names <= {
        "Axioms:",
        "classic",
        "sig_forall_dec",
        "sig_not_dec",
        "constructive_indefinite_description",
        "functional_extensionality_dep",
    }
