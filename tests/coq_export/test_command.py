"""`hydla coq`, and what becomes of the user's file."""

import pytest

from coq_export.names import comment
from tests.cli.running import answer, run
from tests.coq_export.building import files, need_coq

BALL = files("ball.bounces")
STUB = "Lemma run1_joint0_s0 : goal the_program run1 (Joint 0) S0.\nProof. Admitted.\n"
PROOF = STUB.replace("Admitted.", "(* not Admitted *) certify (Build_atlas [] []) (By Claim). Qed.")


def test_only_coq_says_proved(tmp_path, monkeypatch):
    need_coq()
    code, found = answer("coq", *BALL, "-o", tmp_path, "--compile")
    assert (code, found["verdict"], found["open_goals"]) == (0, "proved", [])
    monkeypatch.setenv("PATH", str(tmp_path))
    code, found = answer("coq", *BALL, "-o", tmp_path)
    assert (code, found["verdict"], found["open_goals"]) == (0, "exported", [])
    code, found = answer("coq", *BALL, "-o", tmp_path, "--compile")
    assert (code, found["verdict"]) == (3, "undecided")
    assert "coqc" in found["reason"]


def test_a_rejected_candidate(tmp_path):
    code, found = answer("coq", *files("ball.kicked"), "-o", tmp_path / "out")
    assert (code, found["verdict"], found["fault"]["clause"]) == (1, "not-solution", "s2-2")
    assert not (tmp_path / "out").exists()
    code, found = answer("coq", *files("ball.kicked"), "-o", tmp_path / "out", "--refute")
    assert (code, found["refutation"], found["open_goals"]) == (1, "exported", [])


def test_the_users_proofs_are_kept_and_used(tmp_path):
    need_coq()
    own = tmp_path / "OpenGoals.v"
    found = answer("coq", *BALL, "-o", tmp_path, "--skeleton")[1]
    assert len(found["open_goals"]) == found["goals"] == own.read_text().count("Admitted") == 45
    assert STUB in own.read_text()
    own.write_text(edited := own.read_text().replace(STUB, PROOF) + "(* my notes *)\n")

    code, found = answer("coq", *BALL, "-o", tmp_path, "--skeleton", "--compile")
    assert (code, found["verdict"], len(found["open_goals"])) == (3, "open-goals", 44)
    assert own.read_text() == edited

    assert answer("coq", *BALL, "-o", tmp_path, "--compile")[1]["verdict"] == "proved"
    assert PROOF in own.read_text() and "my notes" in own.read_text()
    assert "Proof. Admitted." not in own.read_text()
    assert "Lemma run1_joint0_s0 " not in (tmp_path / "Proofs.v").read_text()


@pytest.mark.parametrize(
    ("text", "verdict", "left"),
    [
        (
            "Axiom magic : False.\n" + STUB.replace("Admitted.", "destruct magic. Qed."),
            "open-goals",
            ["magic"],
        ),
        ("Lemma run1_joint0_s0 : True.\nProof. easy. Qed.\n", "undecided", []),
    ],
)
def test_a_proof_that_is_none_does_not_count(text, verdict, left, tmp_path):
    need_coq()
    (tmp_path / "OpenGoals.v").write_text(
        f"From HydLa Require Import Library.\nRequire Import Model.\n{text}"
    )
    code, found = answer("coq", *BALL, "-o", tmp_path, "--compile")
    assert (code, found["verdict"], found["open_goals"]) == (3, verdict, left)


def test_an_unfinished_proof_is_kept(tmp_path):
    answer("coq", *BALL, "-o", tmp_path, "--skeleton")
    own, begun = tmp_path / "OpenGoals.v", STUB.replace("Admitted", "intros T p.\r\nAdmitted")
    own.write_bytes(own.read_text().replace(STUB, begun).encode())
    assert answer("coq", *BALL, "-o", tmp_path)[1]["open_goals"] == []
    assert begun.encode() in own.read_bytes()


@pytest.mark.parametrize("name", ["Makefile", "Model.v"])
def test_files_of_others_are_not_replaced(name, tmp_path):
    (tmp_path / name).write_text("mine\n")
    result = run("coq", *BALL, "-o", tmp_path)
    assert result.exit_code == 2 and name in result.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "mine\n")]
    assert run("coq", *BALL, "-o", tmp_path / name).exit_code == 2
    assert run("coq", *BALL, "-o", tmp_path / name / "below").exit_code == 2


def test_local_variables_in_consequents_are_refused(tmp_path):
    (tmp_path / "local.hydla").write_text(r"[](x = 0), [](x = 1 => \a. (a = 2)).")
    code, found = answer("coq", tmp_path / "local.hydla", "-o", tmp_path / "out")
    assert (code, found["verdict"]) == (3, "undecided")
    assert "local variables" in found["reason"]


def test_text_stays_within_its_comment():
    inner = comment('a *) Axiom no : False. (*) "\n(**)')[2:-2]
    assert not any(mark in inner for mark in ("(*", "*)", '"', "\n"))
