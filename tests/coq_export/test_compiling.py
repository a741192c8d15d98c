"""`proved` speaks of the intended statement and of the present sources, whatever else the folder holds."""

import os
import shutil
import subprocess

import pytest

from coq_export import cache
from tests.cli.running import answer
from tests.coq_export.building import TOUCH, files, make, need_coq
from tests.support import CASES

IMPORTS = "From HydLa Require Import Library.\nRequire Import Model.\n"
GOAL = "Lemma run1_piece0_s1 : goal the_program run1 (Piece 0) S1.\n"
PROOF = "Proof. to_arithmetic. intros p t after_start. pose proof (pow2_ge_0 (t ^ 2 - 2)). lra. Qed.\n"
LOOP = "(fix loop (n : nat) : False := loop n) O"
SHADOWING = (CASES / "faults" / "shadowing_goals.v").read_text()


def by(absurdity):
    return f"{GOAL}Proof. destruct ({absurdity}). Qed.\n"


def compiled(folder, text=None):
    need_coq()
    if text is not None:
        (folder / "OpenGoals.v").write_text(text)
    return answer("coq", TOUCH, "-o", folder, "--compile")[1]


def outcome(folder, text=None):
    found = compiled(folder, text)
    return found["verdict"], found["open_goals"]


def put_back(path, text):
    path.write_text(text)
    os.utime(path, (0, 0))


def test_an_older_file_that_is_moved_back_is_checked(tmp_path):
    assert outcome(tmp_path, IMPORTS + GOAL + PROOF) == ("proved", [])
    assert "run1_piece0_s1" not in make(tmp_path, "assumptions").stdout
    assert make(tmp_path, "-q").returncode == 0
    put_back(tmp_path / "OpenGoals.v", f"{IMPORTS}{GOAL}Proof. Admitted.\n")
    proved = {path: path.read_bytes() for path in tmp_path.glob("*.vo")}
    assert outcome(tmp_path) == ("open-goals", ["run1_piece0_s1"])
    for path, content in proved.items():
        path.write_bytes(content)
    assert "run1_piece0_s1" in make(tmp_path, "assumptions").stdout


@pytest.mark.parametrize(
    "text",
    [
        SHADOWING,
        f"{IMPORTS}Definition the_program := Build_program [] [] [].\n"
        f"{GOAL}Proof. intros T p R. cbv zeta. intros u D m []. Qed.\n",
        f"{IMPORTS}Notation \"'goal' a b c d\" := True (at level 10, a, b, c, d at level 9, only parsing).\n"
        f"{GOAL}Proof. exact I. Qed.\n",
    ],
    ids=["the theorem", "the program", "a notation"],
)
def test_a_proof_of_something_else_is_refused(text, tmp_path):
    found = compiled(tmp_path, text)
    assert found["verdict"] == "undecided" and "Yours.run1_piece0_s1" in found["reason"]
    assert make(tmp_path).returncode != 0


def test_the_users_names_do_no_harm_to_a_true_proof(tmp_path):
    """Nor does a proof have to stand at the top of the file, or in one file."""
    (tmp_path / "Squares.v").write_text(f"{IMPORTS}Lemma square r : 0 <= r ^ 2.\nProof. nra. Qed.\n")
    (tmp_path / "Unused.v").write_text("This is no Coq.")
    proof = PROOF.replace("pow2_ge_0", "square")
    text = f"{IMPORTS}Require Import Squares.\nModule Mine.\n{GOAL}{proof}End Mine.\nExport Mine.\n"
    assert outcome(tmp_path, text + "Definition solves := False. Definition run1 := 0.\n") == ("proved", [])
    put_back(tmp_path / "Squares.v", f"{IMPORTS}Lemma square r : 0 <= r ^ 2.\nAdmitted.\n")
    assert outcome(tmp_path) == ("open-goals", ["Squares.square"])
    (tmp_path / "Squares.v").unlink()
    assert (tmp_path / "Squares.vo").exists()
    assert "Squares" in compiled(tmp_path)["reason"]


def test_each_kind_of_assumption_is_listed(tmp_path):
    (tmp_path / "Classical_Prop.v").write_text("Axiom classic : False.\n")
    text = f"""{IMPORTS}Require Classical_Prop.
        Require Import String.
        Parameter sig_not_dec : False.
        Module ClassicalEpsilon. Axiom constructive_indefinite_description : False. End ClassicalEpsilon.
        Axiom zz_imitation : "\nAxioms:\nclassic : "%string = ""%string.
        Goal True. idtac "Axioms:". idtac "Closed under the global context". Abort.
        #[bypass_check(guard)] Definition unguarded := {LOOP}.
        #[bypass_check(positivity)] Inductive negative := Wrap (f : negative -> False).
        Unset Universe Checking. Definition large := Type. Definition paradox : large := large.
        Set Universe Checking.
        {GOAL}Proof.
          pose (used := (Classical_Prop.classic, ClassicalEpsilon.constructive_indefinite_description,
                         zz_imitation, unguarded, Wrap, paradox)).
          destruct ((fun _ => sig_not_dec) used).
        Qed.
        Global Set Printing Depth 2. Global Set Printing Width 3.
        """
    verdict, assumed = outcome(tmp_path, text)
    assert verdict == "open-goals"
    assert set(assumed) >= {
        "Classical_Prop.classic",
        "ClassicalEpsilon.constructive_indefinite_description",
        "sig_not_dec",
        "zz_imitation",
        "unguarded",
        "negative",
        "paradox",
    }


def test_an_unchecked_term_that_print_assumptions_misses_is_refused(tmp_path):
    text = f"""{IMPORTS}Module Type Absurd. Parameter Inline w : False. End Absurd.
        Module Loop. #[bypass_check(guard)] Definition w : False := {LOOP}. End Loop.
        Module Copy (X : Absurd). Definition w := X.w. End Copy.
        Module Inlined := Copy Loop.
        {by("Inlined.w")}"""
    found = compiled(tmp_path, text)
    assert found["verdict"] == "undecided" and "IllFormedRecBody" in found["reason"]


def test_edited_and_planted_files_have_no_bearing(tmp_path, monkeypatch):
    assert outcome(tmp_path) == ("open-goals", ["run1_piece0_s1"])
    with (tmp_path / "Makefile").open("a") as makefile:
        makefile.write("assumptions:\n\t@echo Axioms:\n")
    (tmp_path / "GNUmakefile").write_text("assumptions:\n\t@echo Axioms:\n")
    with (tmp_path / "theories" / "Trusted" / "Goals.v").open("a") as goals:
        goals.write("Axiom all_goals : False.\n")
    (tmp_path / "theories" / "Checking" / "Extra.v").write_text("This is no Coq.")
    shutil.copy(tmp_path / "Model.vo", tmp_path / "theories" / "Checking" / "Library.vo")
    monkeypatch.setenv("COQC", "echo Axioms:; true")
    assert outcome(tmp_path) == ("open-goals", ["run1_piece0_s1"])


def test_a_compiled_file_from_elsewhere_is_not_loaded(tmp_path):
    need_coq()
    (tmp_path / "Planted.v").write_text("Lemma planted : True. Proof. easy. Qed.\n")
    subprocess.run(["coqc", "-Q", ".", "Far", "Planted.v"], cwd=tmp_path, check=True)
    (tmp_path / "out").mkdir()
    text = f'{IMPORTS}Add LoadPath "{tmp_path}" as Far.\nRequire Far.Planted.\n{GOAL}{PROOF}'
    assert "Far.Planted" in compiled(tmp_path / "out", text)["reason"]


@pytest.mark.parametrize(
    ("command", "lemma", "shadow"),
    [
        (("unique", TOUCH, "--coq"), "claim_uniqueness : is_unique the_program", "is_unique (P : program)"),
        (
            ("equiv", TOUCH, TOUCH, "--coq"),
            "claim_equivalence : same_runs the_observed program_a program_b",
            "same_runs (o : component -> Prop) (A B : program)",
        ),
        (
            ("coq", *files("ball.wrong_derivative"), "--refute", "-o"),
            "run1_fails : fails the_program run1 the_statements",
            "fails (P : program) (C : candidate) (l : list statement)",
        ),
    ],
    ids=["unique", "equiv", "refute"],
)
def test_no_other_claim_can_be_redefined(command, lemma, shadow, tmp_path):
    need_coq()
    text = f"{IMPORTS}Definition {shadow} := True.\nLemma {lemma}.\nProof. exact I. Qed.\n"
    (tmp_path / "OpenGoals.v").write_text(text)
    found = answer(*command, tmp_path, "--compile")[1]
    found = found.get("coq", found)
    assert found["verdict"] == "undecided" and f"Yours.{lemma.split()[0]}" in found["reason"]


def test_the_cache_gives_only_what_was_stored_under_the_key(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    stored = {"theories/A.vo": b"first object", "theories/built": b"sums"}
    cache.store("old", stored)
    (entry,) = tmp_path.rglob("*.zip")
    whole = entry.read_bytes()
    assert cache.load("old", [*stored]) == stored
    assert cache.load("new", [*stored]) is None
    entry.with_stem("new").write_bytes(whole)
    assert cache.load("new", [*stored]) is None
    for place in range(len(whole)):
        for damaged in (whole[:place], whole[:place] + bytes([whole[place] ^ 9]) + whole[place + 1 :]):
            entry.write_bytes(damaged)
            assert cache.load("old", [*stored]) in (None, stored)
    entry.write_bytes(whole.replace(b"first", b"other"))
    assert cache.load("old", [*stored]) is None


def test_a_cache_that_cannot_be_written_is_no_error(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    cache.store("key", {"a": b"b"})
    assert cache.load("key", ["a"]) is None
