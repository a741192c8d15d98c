"""What a verdict carries beside yes or no, and programs beyond plain priorities."""

from dataclasses import replace

import pytest

from semantics.declarative.decide import explain
from semantics.model.hierarchy import Hierarchy
from semantics.model.load import parse_program
from semantics.reals import Real, sqrt
from semantics.syntax.ast import Component
from semantics.syntax.printer import show
from tests.declarative.support import assert_verdict, real, runs_of, verdict_of

BALL = """START <=> y = 10 & y' = 0.
FALL <=> [](y'' = -10).
BOUNCE <=> [](y- = 0 => y' = -4/5*y'-).
START, FALL << BOUNCE.
"""


def test_s1_names_the_module_its_line_and_the_values():
    fault = verdict_of(BALL, "at 0: | until 2: y = 10 - 5*t^2").fault
    assert (fault.module.name, fault.module.span.line) == ("BOUNCE", 3)
    assert fault.values == {"y'": real("-10*sqrt(2)"), "y'-": real("-10*sqrt(2)"), "y-": Real.of(0)}


def test_s2_2_shows_the_rival_and_what_it_gains():
    rival = verdict_of(
        BALL, "at 0: | until 1: y = 10 - 5*t^2 | at 1: y' = 0 | until 3/2: y = 5 - 5*(t - 1)^2"
    ).fault.rival
    assert rival.gains == ("adopts FALL",)
    speed = Component("y", 1)
    assert (rival.candidate[speed].value, rival.own[speed].value) == (Real.of(0), Real.of(-10))
    assert rival.onward[Component("y")] == real("10 - 5*t^2")


def test_a_rejection_names_the_one_parameter_value_that_fails():
    program = "0 <= x <= 2 & [](x' = 0), [](y = 0) << [](x^2 = 2 => y = 1)."
    fault = verdict_of(program, "given 0 <= p <= 2 | at 0: | until inf: x = p, y = 0").fault
    assert fault.parameters == {"p": sqrt(Real.of(2))}


@pytest.mark.parametrize(
    ("guard", "time", "just_after"), [("y > 5", "1", False), ("y >= 5", "1", True), ("y >= 0", None, False)]
)
def test_an_assertion_is_reported_beside_the_verdict(guard, time, just_after):
    verdict = verdict_of(f"{BALL} ASSERT({guard}).", "at 0: | until sqrt(2): y = 10 - 5*t^2")
    (assertion,) = verdict.assertions
    assert verdict.outcome == "solution"
    assert (assertion.holds, assertion.time, assertion.just_after) == (
        not time,
        time and real(time),
        just_after,
    )


def test_an_assertion_is_not_said_to_hold_of_what_was_never_checked():
    verdict = verdict_of(f"{BALL} ASSERT(y >= 0).", "at 0: | until 2: y = 10 - 5*t^2")
    assert_verdict(verdict, "s1 sqrt(2)")
    assert [assertion.holds for assertion in verdict.assertions] == [None]


def test_an_explanation_is_cut_where_the_store_changes():
    program = parse_program("[](x = t), [](x > 1 => x > 0).")
    assert_verdict(verdict_of(program, "at 0: | until 3: x = t"), "solution")
    (run,) = explain(program, *runs_of(program, "at 0: | until 3: x = t"))
    assert [piece.end for piece in run.pieces] == [Real.of(1), Real.of(3)]
    assert ["x > 0" in map(show, piece.claims.stores[1]) for piece in run.pieces] == [False, True]


@pytest.mark.parametrize(
    ("family", "value", "expected"),
    [
        ([{0}, {1}], 1, "solution"),
        ([{0}, {1}], 2, "solution"),
        ([{0}, {1}], 3, "s1 0"),
        ([{0}, {1}, {1, 2}], 2, "solution"),
        ([{2}, {1, 2}], 3, "s2-2 0"),
        ([{2}, {0, 2}], 3, "solution"),
    ],
)
def test_an_explicit_family(family, value, expected):
    program = parse_program("[](x = 1), [](x = 2), [](x > 1).")
    program = replace(program, hierarchy=Hierarchy(3, family=tuple(map(frozenset, family))))
    assert_verdict(verdict_of(program, f"at 0: | until 1: x = {value}"), expected)


@pytest.mark.parametrize(("restitution", "expected"), [("1", "solution"), ("1 + 1/10^30", "s1 19")])
def test_two_thousand_guarded_modules_over_ten_bounces(restitution, expected):
    program = """BLOCK(i) <=> [](i <= x- < i + 1 & y- = 0 => y' = -y'-).
        x = 0 & y = 5 & y' = 0, [](x' = 97), [](y'' = -10) << {BLOCK(i) | i in {0..1999}}."""
    phases = ["at 0: | until 1: x = 97*t, y = 5 - 5*t^2"]
    for start in range(1, 20, 2):
        speed = f"10*({restitution if start == 19 else 1})"
        phases.append(
            f"at {start}: | until {start + 2}: x = 97*t, y = {speed}*(t - {start}) - 5*(t - {start})^2"
        )
    assert_verdict(
        verdict_of(program, " | ".join(phases).replace("at 19:", f"at 19: y' = {speed}")), expected
    )
