"""Folders that b741cd8 wrote and proved, with a user's proofs. The samples leave out the library's copy."""

import hashlib
import shutil

import pytest

from coq_export import claims, names
from coq_export.folder import layout
from semantics.model.load import parse_program
from tests.cli.running import answer
from tests.coq_export.building import TOUCH, make, need_coq
from tests.support import CASES

RELEASED = CASES / "released" / "coq"


def test_a_proof_of_a_goal_is_used_unchanged(tmp_path):
    need_coq()
    folder = shutil.copytree(RELEASED / "touch", tmp_path / "touch")
    (folder / "theories" / "built").touch()
    code, found = answer("coq", TOUCH, "-o", folder, "--compile")
    assert (code, found["verdict"]) == (0, "proved")
    for name in ("OpenGoals.v", "Model.v"):
        assert (folder / name).read_bytes() == (RELEASED / "touch" / name).read_bytes()
    assert make(folder).returncode == 0


def test_to_arithmetic_leaves_the_same_goal_of_a_state_that_needs_a_parameters_range(tmp_path):
    need_coq()
    folder = shutil.copytree(RELEASED / "dip", tmp_path / "dip")
    code, found = answer("coq", RELEASED / "dip.hydla", RELEASED / "dip.traj", "-o", folder, "--compile")
    assert (code, found["verdict"]) == (0, "proved")
    for name in ("OpenGoals.v", "Model.v"):
        assert (folder / name).read_bytes() == (RELEASED / "dip" / name).read_bytes()


def test_a_proof_that_names_satisfied_is_migrated_once(tmp_path):
    need_coq()
    folder = shutil.copytree(RELEASED / "clash", tmp_path / "clash")
    command = "unique", RELEASED / "clash.hydla", "--coq", folder
    before = (folder / "OpenGoals.v").read_text()
    assert answer(*command, "--compile")[1]["coq"]["verdict"] == "proved"
    after = (folder / "OpenGoals.v").read_text()
    assert after.count("satisfied the_program") == 3
    assert after.replace("satisfied the_program", "satisfied") == before
    assert (folder / "Model.v").read_text() == (RELEASED / "clash" / "Model.v").read_text()
    assert answer(*command)[1]["open_goals"] == []
    assert (folder / "OpenGoals.v").read_text() == after


@pytest.mark.parametrize(
    "text",
    [
        "assert (satisfied@ (state_at p (z) 0) (x = 1)%formula) by easy.",
        "assert (H : satisfied@ s' Model.f /\\ ~ satisfied@ (s)\n  g).",
        "change (satisfied@ s (* two words *) f) in H.",
        "Goal satisfied@ s f. exact H.",
        "assert (satisfied the_program s f /\\ satisfied _ s f /\\ satisfied (a b) s f).",
        "Check (satisfied the_program s). Check (Literal.satisfied s f). Check (my_satisfied s f).",
        "cbn [satisfied eval holds]. unfold satisfied in H. unfold satisfied at 1.",
        "(* satisfied s f *)",
        "Definition satisfied s f := True. Check (satisfied s f).",
        "Import Literal. Check (satisfied s f).",
        "Check (satisfied (s",
    ],
)
def test_the_program_is_put_in_only_where_it_is_missing(text):
    """An @ marks each place."""
    program = parse_program("[](x = 1).", "one")
    for claim, name in (
        (claims.uniqueness(program), "the_program"),
        (claims.equivalence(program, program, ["x"]), "_"),
    ):
        migrated = layout(claim, text.replace("@", "")).files["OpenGoals.v"]
        assert migrated.startswith(text.replace("@", f" {name}"))
        assert layout(claim, migrated).files["OpenGoals.v"] == migrated


def test_a_users_name_is_spelled_as_the_release_spelled_it():
    """If this fails, the library has a new word that belongs in `_FREE`, or has lost one."""
    needed_since = {"same_runs", "equivalent_if_shared", "equivalent_same_runs"}
    words = " ".join(sorted(names._reserved() - needed_since)).strip()
    assert hashlib.sha256(words.encode()).hexdigest()[:16] == "56c97c05adf172ea"
    assert [names.Names().fresh(word) for word in ("gains", "gap")] == ["gains", "gap_"]


def test_a_proof_of_equivalence_is_migrated_once(tmp_path):
    need_coq()
    folder = shutil.copytree(RELEASED / "stuck", tmp_path / "stuck")
    command = "equiv", RELEASED / "two.hydla", RELEASED / "three.hydla", "--coq", folder
    before = (folder / "OpenGoals.v").read_text().splitlines()
    assert answer(*command, "--compile")[1]["coq"]["verdict"] == "proved"
    after = (folder / "OpenGoals.v").read_text().splitlines()
    assert after[:4] + after[6:] == before and "same_runs" in after[5]
    # The user's proofs may use any name of Model.v.
    assert (folder / "Model.v").read_text() == (RELEASED / "stuck" / "Model.v").read_text()
    assert answer(*command)[1]["open_goals"] == []
    assert (folder / "OpenGoals.v").read_text().splitlines() == after


def test_a_proof_of_equivalence_may_still_apply_the_librarys_theorems(tmp_path):
    need_coq()
    (tmp_path / "OpenGoals.v").write_text(
        """From HydLa Require Import Library.\nRequire Import Model.\nFrom HydLa Require Import Balls.
        Lemma applied : equivalent the_observed program_a program_b.
        Proof. now apply equivalent_by_solutions. Qed.
        Lemma claim_equivalence : equivalent the_observed program_a program_b.
        Proof. refine (equivalent_by_solutions _ _ _ _ _); easy. Qed.\n"""
    )
    found = answer("equiv", TOUCH, TOUCH, "--coq", tmp_path, "--compile")[1]
    assert found["coq"]["verdict"] == "proved"
    assert "Yours.claim_equivalence" in (tmp_path / "Proofs.v").read_text()


def test_an_untouched_stub_is_brought_up_to_date(tmp_path):
    own = tmp_path / "OpenGoals.v"
    stub = "\nLemma claim_equivalence : {} the_observed program_a program_b.\nProof. Admitted.\n"
    own.write_text("Require Import Model.\n" + stub.format("equivalent"))
    found = answer("equiv", RELEASED / "two.hydla", RELEASED / "three.hydla", "--coq", tmp_path)[1]
    assert found["open_goals"] == ["claim_equivalence"]
    assert own.read_text() == "Require Import Model.\n" + stub.format("same_runs")
