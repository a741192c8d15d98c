"""Folders that b741cd8 wrote and proved, with a user's proofs. The samples leave out the library's copy."""

import shutil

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
