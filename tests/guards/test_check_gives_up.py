"""Programs and candidates that the checker cannot judge. It says so, with the reason."""

from dataclasses import replace

import pytest

from semantics.constraints import modes
from semantics.declarative import decide
from semantics.declarative.definition import copies
from semantics.declarative.rivals import search
from semantics.declarative.rivals.continuations import ContinuationSearch
from semantics.declarative.rivals.encoding import Unknowns
from semantics.errors import InputError
from semantics.model.hierarchy import Hierarchy
from semantics.model.load import parse_program
from semantics.model.trajectory import Trajectory
from semantics.reals import Undefined
from semantics.reals.cells import stretches
from tests.declarative.support import assert_verdict, verdict_of
from tests.guards.support import assert_undecided

CURVES = "x^2 + y^2 = 3 & x^2 - y^2 = 2"
ONES = "at 0: x = 1, y = 1 | until 1: x = 1, y = 1"
STEP = "at 0: | until 1: x = 0 | at 1: x = 1 | until 2: x = 1"
BALL = "y = 5 & y' = 0, [](y'' = -10) << [](y- = 0 => y' = -y'-/2)."
BOUNCE = "at 0: | until 1: y = 5 - 5*t^2 | at 1: y' = 5 | until 2: y = 5*(t - 1) - 5*(t - 1)^2"


def droppable(formula):
    return f"[]({formula}) << [](1 = 1)."


@pytest.mark.parametrize(
    ("program", "candidate", "reason"),
    [
        # Each of these is beaten by a rival that adopts the dropped module.
        (droppable(CURVES), ONES, "cannot solve a nonlinear system"),
        (droppable("x^y = 8"), ONES, "a power with a varying exponent"),
        # No rival adopts it, but each round of the search rules out only one integer.
        (droppable("2*floor(x) = 2*floor(y) + 1"), ONES, "values with the floors that are asked for"),
        ("[](x = 1 & y = 1 & floor(1/(1 - t)) > 0).", ONES, "may change its truth value without end"),
        # A rival is continuous at 0, and goes on as x = sqrt(t), which has no Taylor series.
        ("[](x = sqrt(t)) << [](1 = 1).", "at 0: x = 1 | until 1: x = sqrt(t)", "neither build nor rule out"),
        # The ninth derivative jumps.
        ("[](x >= 0).", "at 0: | until 2: x = abs(t - 1)^9", "whether x is smooth"),
        ("[](x' = exp(t^2)).", "at 0: x = 0 | until 1: x' = exp(t^2)", "could not be integrated"),
        ("[](x = root(t^5 - t - y, 1, 2)).", "given 0 < p < 1 | at 0: | until 1: x = 1, y = p", "a root"),
        ("[](x = p[x, 0, 1] & y = 1).", ONES, "which is no variable"),
        ("[](x < Infinity - 1 & y = 1).", ONES, "Infinity is no number"),
        ("[](y = 1), [](x < Infinity - 1 => x = 2).", ONES, "Infinity is no number"),
        ("[](y = 1), [](x < Infinity - 1 & y = 1 => x = 2).", ONES, "Infinity is no number"),
        ("[](y = 1), [](x < Infinity - 1 | y = 2 => x = 2).", ONES, "Infinity is no number"),
    ],
)
def test_what_is_out_of_reach_is_undecided(program, candidate, reason):
    assert_undecided(verdict_of(program, candidate), reason)


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("[](x < Infinity - 1 & y = 2).", "s1 0"),
        ("[](x < Infinity - 1 & y = 2 => x = 2).", "solution"),
        ("[](x < Infinity - 1 | y = 1 => x = 2).", "s1 0"),
        (f"({CURVES}) << (1 = 1). (x = 7) << (1 = 1).", "s2-2 0"),
        (droppable(CURVES) + "[](t < 1/2).", "s1 1/2"),
    ],
)
def test_what_is_out_of_reach_hides_no_answer_beside_it(program, expected):
    assert_verdict(verdict_of(program, ONES), expected)


@pytest.mark.parametrize(("bound", "expected"), [("1/3", "solution"), ("1/5", "s2-2 0")])
def test_unknown_from_z3_is_neither_sat_nor_unsat(silence_z3, bound, expected):
    program = droppable(f"x^2 + y^2 < 1 & x^2*y^2 > {bound}")
    assert_verdict(verdict_of(program, ONES), expected)
    silence_z3()
    assert_undecided(verdict_of(program, ONES), "cannot solve a nonlinear system")


def test_too_many_futures(monkeypatch):
    program = droppable("x = 2 & y = 2")
    assert_verdict(verdict_of(program, ONES), "s2-2 0")
    monkeypatch.setattr(modes, "_MAX_STEPS", 1)
    assert_undecided(verdict_of(program, ONES), "too many futures")


def test_a_future_that_survives_but_is_not_built(monkeypatch):
    program = "([](y = 0), [](x = y + 1)) << [](y = 1)."
    assert_verdict(verdict_of(program, ONES), "s2-2 0")
    build = ContinuationSearch.continuation
    monkeypatch.setattr(
        ContinuationSearch,
        "continuation",
        lambda self, mode, system: None if mode.outside else build(self, mode, system),
    )
    assert_undecided(verdict_of(program, ONES), "could not build the future")


@pytest.mark.parametrize(
    ("owner", "name", "answer", "program", "candidate", "reading"),
    [
        (Unknowns, "satisfies", True, "[](x = 0) << [](x = 1 & y = 1).", ONES, "dynamic"),
        (Unknowns, "satisfies", True, "[](x = floor(t)).", STEP, "literal"),
        (Unknowns, "derivative_rule", True, BALL, BOUNCE, "dynamic"),
        (Unknowns, "no_spike", True, "[](t = 1/2 => x' = 1) << [](x = 1 & y = 1).", ONES, "dynamic"),
        (search, "kept_continuities", [], "[](t < 1 => x = 0), [](t > 1 => x = 1).", STEP, "dynamic"),
        (search, "candidate_set", True, "[](y = 2) << [](x = 2) << [](x = 1).", ONES, "dynamic"),
    ],
)
def test_a_false_rival_does_not_stand_up(monkeypatch, owner, name, answer, program, candidate, reading):
    """The search is made to forget one of its constraints."""
    assert_verdict(verdict_of(program, candidate, reading), "solution")
    monkeypatch.setattr(owner, name, lambda *arguments: answer)
    assert_undecided(verdict_of(program, candidate, reading), "second look")


def test_an_endless_piece_with_ever_more_cuts(monkeypatch):
    program, candidate = "[](x = sin(t)), [](x > 0 => t < 20).", "at 0: | until inf: x = sin(t)"
    assert_verdict(verdict_of(program, candidate), "s1 20")
    monkeypatch.setattr(stretches, "_MAX_CUTS_OF_AN_ENDLESS_PIECE", 3)
    assert_undecided(verdict_of(program, candidate), "on an endless piece")


@pytest.mark.parametrize(
    ("late", "time"), [("floor(t) = 15", "15"), ("t >= 15", "15"), ("1/(t - 15) > 0", "15+")]
)
def test_a_periodic_piece_is_followed_on_if_the_program_may_not_be_periodic(late, time):
    program = f"[](x = sin(t)), [](x > 0 => x <= 1), []({late} => x = 2)."
    assert_verdict(verdict_of(program, "at 0: | until inf: x = sin(t)"), f"s1 {time}")


def test_the_static_reading_of_local_variables_and_families():
    assert_undecided(verdict_of("[](x = y), [](t = 2 => \\a.(a = 1)).", ONES, "static"), "static reading")
    family = Hierarchy(2, family=(frozenset([0]), frozenset([1])))
    program = replace(parse_program("[](x = 1), [](y = 1)."), hierarchy=family)
    assert_undecided(verdict_of(program, ONES, "static"), "static reading")


def test_an_assertion_that_is_out_of_reach_neither_holds_nor_fails():
    verdict = verdict_of("[](x = y). ASSERT(x < Infinity - 1). ASSERT(x < 2).", ONES)
    assert verdict.outcome == "solution"
    assert [assertion.holds for assertion in verdict.assertions] == [None, True]


def test_too_many_copies_at_once(monkeypatch):
    program = "[](t = 0 => \\a.(a = 1 & \\b.(b = 1 & x = a + b - y)))."
    assert_verdict(verdict_of(program, ONES), "solution")
    monkeypatch.setattr(copies, "_MAX_COPIES_AT_ONCE", 1)
    with pytest.raises(InputError, match="local variables are made at once"):
        verdict_of(program, ONES)


def test_a_constant_with_too_many_digits_is_bad_input():
    with pytest.raises(InputError, match="limit on digits"):
        verdict_of("[](x^1000 > 0).", "at 0: | until 1: x = 10^1000")


def test_a_fault_says_that_an_earlier_one_is_not_ruled_out():
    candidate = "at 0: x = 1, y = 1 | store: x = 5 | until 1: x = 1, y = 1"
    verdict = verdict_of(f"({CURVES}) << (1 = 1).", candidate)
    assert_verdict(verdict, "ii 0")
    assert "not ruled out" in verdict.fault.message


def test_a_stated_store_that_cannot_be_compared():
    hard_zero = "root(t + log(t), 1/10, 1) - root(exp(-t) - t, 0, 1)"
    verdict = verdict_of("[](x >= 0).", f"at 0: | until 1: x = 1 | store: x >= {hard_zero}; Cont(x)")
    assert_undecided(verdict, "from t = 0: cannot tell")


@pytest.mark.parametrize("obstacle", ["no fault", "not defined"])
def test_a_rejection_that_can_name_no_parameter_value(monkeypatch, obstacle):
    def undefined(*arguments):
        raise Undefined("division by zero")

    program, candidate = "[](x < 1).", "given 0 < p < 2 | at 0: x = p | until 1: x = p"
    assert_verdict(verdict_of(program, candidate), "s1 0")
    if obstacle == "no fault":
        monkeypatch.setattr(decide, "_fault_at", lambda *arguments: None)
    else:
        monkeypatch.setattr(Trajectory, "at", undefined)
    assert_undecided(verdict_of(program, candidate), "for none that was tried alone")


def test_a_copy_that_may_have_a_fitting_value_is_not_taken_to_have_none():
    verdict = verdict_of("[](x = 0), [](t = 1 => \\a.(a^a = 3)).", "at 0: x = 0 | until 2: x = 0")
    assert_undecided(verdict, "")


def test_a_store_with_a_parameter_that_the_run_does_not_have():
    candidate = "at 0: x = 1 | until 1: x = 1 | store: t < 0 => x = 2"
    assert_undecided(verdict_of("[](t < 0 => x = p[x, 0, 1]).", candidate), "the run does not have")


def test_an_assertion_is_not_said_to_hold_past_a_step_that_is_undecided():
    verdict = verdict_of("[](x < Infinity - 1 & y = 1). ASSERT(t < 1/2).", ONES)
    assert_undecided(verdict, "Infinity")
    assert [assertion.holds for assertion in verdict.assertions] == [None]
