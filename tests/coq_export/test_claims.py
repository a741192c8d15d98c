"""Refutations, and claims about two programs."""

import pytest

from checker.analyses.coq import export, write
from checker.formats.programs import read_program
from coq_export import claims
from semantics.errors import Undecided
from semantics.model.load import parse_program
from tests.cli.running import run
from tests.coq_export.building import assert_all_build, case, compiled, coq, fails_at, make, written
from tests.support import CASES, expected

REJECTED = [
    row["candidate"].removesuffix(".traj")
    for row in expected("conformance")
    if (row["semantics"], row["verdict"]) == ("dynamic", "not-solution")
]
LEFT_OPEN = "ball.wrong_derivative"
OTHERS = {
    "a rival that is no polynomial": (
        "x = 20, [](x' = -x/2) << [](x- = 5 => x = 20).",
        "at 0: x = 20\nuntil 1: x = 20*exp(-t/3)",
    ),
    "a [] that is forgotten": (
        "y = 0, [](y' = 0) << [](t = 2 => [](y' = 1)).",
        "at 0: y = 0\nuntil 2: y = 0\nat 2: y' = 1\nuntil 3: y = t - 2\nat 3: y' = 1\nuntil 4: y = 1",
    ),
    "a [] that is never fired": (
        "y = 0, [](y' = 0) << [](t = 2 => [](y' = 1)).",
        "at 0: y = 0\nuntil 1: y = t",
    ),
}


def program(name):
    return read_program(CASES / "equivalence" / f"{name}.hydla")


def test_wrong_candidates_are_proved_to_be_no_solutions(tmp_path):
    assert {"ball.kicked", "ball.through_floor", "ball.forgets_speed"} < set(REJECTED)
    cases = [
        *(case(name) for name in REJECTED if name != LEFT_OPEN),
        *(written(*texts) for texts in OTHERS.values()),
    ]
    results = [export(*pair, tmp_path / str(n), refute=True) for n, pair in enumerate(cases)]
    assert {(r.verdict, r.proofs.theorem) for r in results} == {("not-solution", "the_refutation")}
    assert_all_build([result.proofs.folder for result in results])


def test_a_refutation_denies_the_definition_itself(tmp_path):
    export(*case("ball.kicked"), tmp_path, refute=True)
    text = """From HydLa Require Import Library. Require Import Model Proofs.
        Check (fails_not_solution _ _ the_refutation
               : forall p, ~ solution the_program p (signal_of run1 p) (span run1 p))."""
    assert coq(tmp_path, text).returncode == 0


@pytest.mark.parametrize(
    ("texts", "wrong", "right"),
    [
        (("[](x = 7).", "at 0:\nuntil 1: x = 3"), "x = 7", "x = 3"),
        (("[](x = 7) << [](x > 0).", "at 0:\nuntil 1: x = 3"), "x > 0", "x < 5"),
        (
            ("[](x = 7) << [](x > 0).", "at 0:\n adopt: [](x > 0)\nuntil 1: x = 7"),
            "Adopted (Joint 0) [",
            "Adopted (Joint 0) [module1; ",
        ),
    ],
    ids=["a violation", "a rival", "a statement"],
)
def test_a_disproof_fails_once_the_candidate_is_right(texts, wrong, right, tmp_path):
    assert export(*written(*texts), tmp_path, refute=True).proofs.open_goals == ()
    model = (tmp_path / "Model.v").read_text()
    assert wrong in model
    (tmp_path / "Model.v").write_text(model.replace(wrong, right))
    assert fails_at(tmp_path) == "run1_fails"


def test_a_refutation_that_is_not_found_is_left_open(tmp_path):
    result = compiled(*case(LEFT_OPEN), tmp_path, refute=True)
    assert (result.proofs.verdict, result.proofs.open_goals) == ("open-goals", ("run1_fails",))


@pytest.mark.parametrize(
    ("candidate", "reason"),
    [
        ("at 0: x = 0\nuntil 1: x = t\nat 1: x = 7", "last joint"),
        ("at 0: x = 0\nuntil 1: x = t\nat 1: x = 1\nuntil 1/2: x = t", "times"),
    ],
)
def test_no_false_goal_is_exported(candidate, reason, tmp_path):
    """Both functions are solutions on their spans."""
    result = export(*written("[](x = t).", candidate), tmp_path / "out", refute=True)
    assert (result.verdict, result.proofs) == ("not-solution", None)
    assert reason in result.reason
    assert not (tmp_path / "out").exists()


def test_a_witness_separates_two_programs(tmp_path):
    ball, (bounce,) = case("ball.bounces")
    others = ["ball_livelier", "ball_priority_reversed"]
    folders = [
        write(claims.difference(ball, program(name), bounce), tmp_path / name).folder for name in others
    ]
    assert_all_build(folders)
    with pytest.raises(Undecided, match="not found to fail"):
        claims.difference(ball, program("ball_flat"), bounce)
    with pytest.raises(Undecided, match="not found to be a solution"):
        claims.difference(program("ball_livelier"), ball, bounce)


def test_each_difference_and_ambiguity_of_the_corpus_is_proved(tmp_path):
    rows = [
        r
        for r in expected("equivalence")
        if r["verdict"] in ("different", "not-unique") and "--" not in r["options"]
    ]
    assert len(rows) >= 9
    for n, row in enumerate(rows):
        programs = (
            CASES / "equivalence" / f"{name}.hydla" for name in (row["first"], row["second"]) if name != "-"
        )
        assert (
            run(row["command"], *programs, *row["options"].split(), "--coq", tmp_path / str(n)).exit_code == 1
        )
    assert_all_build([tmp_path / str(n) for n in range(len(rows))])


def test_one_solution_twice_is_no_ambiguity():
    ball, (bounce,) = case("ball.bounces")
    with pytest.raises(Undecided, match="not seen"):
        claims.ambiguity(ball, bounce, case("ball.split")[1][0])


def test_the_balls_are_unique_and_equivalent(tmp_path):
    moon = "h = 7/2 & h' = 0, [](h'' = -1.62) << [](h- = 0 => h' = -h'-/3)."
    flat_moon = "h = 3.5 & h' = 0, [](h != 0 => h'' = -81/50), [](h = 0 => h' = -1/3*h'-)."
    stated = [
        claims.equivalence(program("ball"), program("ball_flat"), ["y"]),
        claims.equivalence(program("ball_flat_left_limits"), program("ball"), ["y"]),
        claims.equivalence(parse_program(moon, "a"), parse_program(flat_moon, "b"), ["h"]),
        claims.equivalence(program("band"), program("band"), ["x"]),
        claims.uniqueness(program("ball")),
        claims.uniqueness(parse_program(flat_moon, "b")),
    ]
    assert_all_build([write(contents, tmp_path / str(n)).folder for n, contents in enumerate(stated)])
    assert write(stated[0], tmp_path / "alone", compile=True).verdict == "proved"


@pytest.mark.parametrize("other", ["ball_livelier", "ball_priority_reversed", "ball_floor_gives_way"])
def test_other_programs_are_not_taken_for_the_same_ball(other, tmp_path):
    proofs = write(claims.equivalence(program("ball"), program(other), ["y"]), tmp_path)
    assert proofs.open_goals == ("claim_equivalence",)


def test_a_claim_that_is_left_open_compiles(tmp_path):
    assert write(claims.uniqueness(program("range_open")), tmp_path).open_goals == ("claim_uniqueness",)
    assert make(tmp_path).returncode == 0
