"""The checker accepts the runs of generated programs. HYDLA_EXAMPLES sets how many are tried."""

import os

import pytest
from hypothesis import HealthCheck, event, example, given, settings
from hypothesis import strategies as st

from checker.analyses.crosscheck import crosscheck
from checker.analyses.limits import Limits
from checker.views.crosscheck import crosscheck_text
from semantics.model.load import parse_program
from tests.support import ROOT

LEAP_TO_NO_MODE = (
    "x = 1 & y = 1 & m = 0, ([](x' = 1), []((m = 0 => y' = 1) & (m = 1 => y' = -1)), [](m' = 0))"
    " << [](x- = y- => x = 1)."
)


@st.composite
def programs(draw):
    """Flows, which resets override; perhaps with a mode, an algebraic variable or an uncertain start."""

    def one_of(*options):
        return draw(st.sampled_from(options))

    def number():
        return one_of("1", "0", "2", "-1", "3", "-2", "1/2")

    orders = {name: one_of(1, 2) for name in one_of("x", "xy")}
    modal, algebraic = draw(st.booleans()), draw(st.booleans())

    def flow(name):
        inputs = ["x"] * (name == "y" and orders[name] == 1) + ["m + 1"] * modal
        return f"{name}{chr(39) * orders[name]} = {one_of('1', '-1', '2', '-3', *inputs)}"

    def crossing():
        name = one_of(*orders)
        speed = [f"{name}'- = {number()}"] * (orders[name] == 2)
        edge = one_of(f"{name}- = {number()}", f"t = {one_of(1, 2)}", *speed, *["x- = y-"] * ("y" in orders))
        return edge + one_of("", "", f" & x- >= {number()}", *[" & m- = 0", " & m- = 1"] * modal)

    def reset():
        name = one_of(*orders)
        speeds = [f"{name}' = -{name}'-", f"{name}' = -{name}'-/2", f"{name}' = 1"] * (orders[name] == 2)
        return one_of(f"{name} = {number()}", f"{name} = {name}- + 1", *speeds, *["m = 1 - m-"] * modal)

    start = [
        one_of(f"x = {number()}", f"x = {number()}", "0 < x < 2"),
        *[f"y = {number()}"] * ("y" in orders),
    ]
    start += [f"{name}' = {number()}" for name in orders if orders[name] == 2] + ["m = 0"] * modal
    weak = [
        one_of(f"[]({flow(name)})", *[f"[]((m = 0 => {flow(name)}) & (m = 1 => {flow(name)}))"] * modal)
        for name in orders
    ]
    weak += ["[](m' = 0)"] * modal
    strong = dict.fromkeys(f"[]({crossing()} => {reset()})" for _ in range(one_of(1, 2, 3)))
    modules = [" & ".join(start), f"({', '.join(weak)}) << ({one_of(', ', ' << ').join(strong)})"]
    modules[1] += one_of("", "", " << [](1 = 1)")
    if algebraic:
        consequent = one_of("f = 1", "f = x", "[](f = 2)")
        modules.append(f"[](f = 0) << [](x- {one_of('>', '>=', '=', '<')} {number()} => {consequent})")
    return ", ".join(modules) + "."


def beaten_after_a_leap(simulated):
    """The one listed kind that these programs reach: the run's own note says that it chose a jump."""
    leaps = any(step.leaps for step in simulated.run.steps)
    return leaps and simulated.verdict.fault.clause == "s2-2"


@settings(
    max_examples=int(os.environ.get("HYDLA_EXAMPLES", "150")),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
@given(programs())
@example(LEAP_TO_NO_MODE)
def test_the_checker_rejects_no_run_but_the_listed_kind(text):
    result = crosscheck(parse_program(text), Limits(7))
    event(f"{result.simulation.verdict}, {result.verdict}")
    rejected = [own for own in result.simulated if own.verdict and own.verdict.outcome == "not-solution"]
    assert all(map(beaten_after_a_leap, rejected)), crosscheck_text(result)
    assert rejected or result.verdict != "disagree", crosscheck_text(result)


@pytest.mark.parametrize(
    ("text", "gain"),
    [
        ("0 <= x < 3, [](x' = 2) << [](x- >= 2 => x = 1).", "adopts [](x' = 2)"),
        ("x = 0, [](f = 0) << [](x- >= 0 => f = 1).", "f is right continuous"),
        (
            "x = 1 & m = 0, [](m = 0 => x' = 0), [](m = 1 => x' = 2), [](m' = 0) << [](x- = 1 => m = 1).",
            "x' is right continuous",
        ),
        (LEAP_TO_NO_MODE, "y' is right continuous"),
        ("x = 1 & x' = 0, [](x'' = f) << [](f = -1) << [](x = 1 => f = -2).", "f is right continuous"),
        ("x = 2, [](x' = 3 - x) << [](x- > 0 => x = x- + 3).", "adopts [](x' = 3 - x)"),
    ],
)
def test_the_disagreements_that_the_manual_lists(text, gain):
    result = crosscheck(parse_program(text), Limits(4))
    assert result.verdict == "disagree" and gain in crosscheck_text(result)
    assert text in (ROOT / "docs" / "simulation.md").read_text("utf-8")
