"""The hand-written theories."""

import re

from checker.analyses.coq import export
from coq_export.library import sources
from tests.coq_export.building import assert_standard_axioms, case, coq

THEOREMS = """
    preserve_limit preserve_continuity preserve_deriv not_left_cont_at_bottom not_right_cont_at_bottom
    not_cont_at_bottom deriv_bottom_at_bottom same_continuity least_store
    ball_is_unique_to_its_first_bounce ball_is_unique balls_are_equivalent
""".split()  # noqa: SIM905


def test_nothing_is_admitted():
    assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Conjecture)\b", "".join(sources().values()))


def test_the_trusted_files_stand_alone_and_hold_only_definitions():
    trusted = {path.split("/")[-1][:-2]: text for path, text in sources().items() if "/Trusted/" in path}
    assert {"Dynamic", "Literal", "Goals"} <= trusted.keys()
    for text in trusted.values():
        assert set(" ".join(re.findall(r"From HydLa Require \w+ (.*)\.", text)).split()) <= trusted.keys()
        assert "Proof." not in text


def test_the_theorems_hold_and_the_ball_is_the_exported_one(tmp_path):
    export(*case("ball.bounces"), tmp_path)
    together = "".join(f"(conj {name} " for name in THEOREMS) + "I" + ")" * len(THEOREMS)
    done = coq(
        tmp_path,
        f"""From HydLa Require Import Library Literal Thesis Balls. Require Model.
        Goal Model.the_program = thesis_ball Prioritised. reflexivity. Qed.
        Definition all := {together}. Print Assumptions all.""",
    )
    assert done.returncode == 0, done.stderr
    assert_standard_axioms(done.stdout)
