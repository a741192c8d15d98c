"""Near misses of the definitions in `Trusted/`: Coq proves that they fall short."""

import pytest

from checker.analyses.coq import export, write
from coq_export import claims
from semantics.errors import Undecided
from semantics.model.load import parse_program
from tests.coq_export.building import assert_all_build, coq, written

IMPORTS = "From HydLa Require Import Library. Require Import Model Proofs.\n"


def test_a_candidate_whose_times_go_back_does_not_solve(tmp_path):
    """The last segment starts before the first ends, so the function is that of the solution."""
    export(*written("[](x = 1).", "at 0:\nuntil 1: x = 1"), tmp_path)
    text = """
        Definition until_ (e : term) := Build_segment (joint segment1) (piece segment1) (Some e).
        Definition back := Build_candidate [] [until_ (Num 2); until_ (Num 1)].
        Definition still := Build_candidate [] [until_ (Num 1); until_ (Num 1)].
        Definition never := Build_candidate [] [until_ Bottom; until_ (Num 1)].
        Definition any (_ : nat) := 0.
        Check (the_solution : solves the_program (Build_candidate [] [until_ (Num 1)])).
        Goal forall C, In C [back; still; never] ->
          ~ solves the_program C /\\ ~ solves_as_stated the_program C.
        Proof.
          intros C I. enough (~ times_increase C) by now split; intros [].
          intros T. destruct I as [<- | [<- | [<- | []]]]; destruct (T any ltac:(now intros ? [])) as [_ U];
            pose proof (U 0%nat ltac:(cbn; lia)); pose proof (U 1%nat ltac:(cbn; lia)); cbn in *; lra.
        Qed."""
    done = coq(tmp_path, IMPORTS + text)
    assert done.returncode == 0, done.stderr


def test_programs_that_differ_by_a_variable_are_not_equivalent(tmp_path):
    one, two = parse_program("[](x = 1).", "one"), parse_program("[](x = 1), [](y = 2).", "two")
    with pytest.raises(Undecided, match="not both programs have y"):
        claims.equivalence(one, two, ["x", "y"])
    write(claims.equivalence(one, two, ["x"]), tmp_path)
    text = """
        Goal ~ equivalent (fun _ => True) program_a program_b /\\
             ~ equivalent (fun _ => True) program_b program_a.
        Proof. split; intros [V _]; specialize (V y I); cbn in V; lia. Qed.
        Goal same_variables the_observed program_a program_b.
        Proof. intros c [<- | []]. cbn. tauto. Qed."""
    done = coq(tmp_path, IMPORTS + text)
    assert done.returncode == 0, done.stderr


def parting(program):
    """Of two runs that differ only in the value of x at time 1."""
    run = "at 0: x = 0, y = 0\nuntil 1: x = 0, y = 0\nat 1: x = {}, y = 0\nuntil 2: x = 1, y = 0"
    (parsed, (first,)), (_, (second,)) = (written(program, run.format(x)) for x in (0, 1))
    return claims.ambiguity(parsed, first, second)


def test_a_value_matters_if_a_guard_reads_it(tmp_path):
    step = "[](t < 1 => x = 0), [](t > 1 => x = 1), [](y = 0)"
    assert_all_build([write(parting(f"{step}, [](x > 5 => y = 1)."), tmp_path).folder])
    for unread in (f"{step}.", f"{step}, [](x- > 5 => y = 1).", f"{step}, [](t > 3 => (x > 5 => y = 1))."):
        with pytest.raises(Undecided, match="not seen"):
            parting(unread)
    text = """
        Goal map (fun g => guard_reads g x) [x > 5; y = 0 \\/ ~ x > 5; prev x > 5; y > 5]%guard
          = [true; true; false; false].
        Proof. reflexivity. Qed.
        Goal forall s, some_guard_reads s (y > 5 ==> x > 5 ==> y = 1)%formula x <-> is_true s (y > 5)%guard.
        Proof. cbn. intuition discriminate. Qed."""
    done = coq(tmp_path, IMPORTS + text)
    assert done.returncode == 0, done.stderr


def test_two_parameters_are_not_taken_for_one(tmp_path):
    a, b = (parse_program(f"[](x = p[{name}, 0, 1]).", name) for name in "ab")
    assert write(claims.equivalence(a, b, ["x"]), tmp_path / "two").open_goals == ("claim_equivalence",)
    assert write(claims.equivalence(a, a, ["x"]), tmp_path / "one").open_goals == ()


def test_infinity_is_not_taken_for_bottom():
    with pytest.raises(Undecided, match="Infinity"):
        claims.uniqueness(parse_program("[](x = Infinity + 1).", "a"))
