"""R2: "no future" rules a rival out and a future confirms one, so a doubt must give neither."""

import pytest

from semantics.constraints import solved_form
from semantics.constraints.formulas import SymbolicValue
from semantics.constraints.germs import unknown_limits
from semantics.constraints.modes import Setting
from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.store import Promised
from semantics.declarative.rivals.futures import Futures
from semantics.model.load import parse_program
from semantics.reals import Real, Region
from semantics.reals.solvers.dpll import Conjunction
from semantics.syntax.ast import Component
from tests.declarative.support import real
from tests.guards.support import gives_up


def future(text, limits, **own):
    """Of a rival with these right limits at time 0, where None is ⊥. The candidate goes on as `own`."""
    program = parse_program(text)
    promised, hierarchy = Promised.at_start(program), program.hierarchy
    setting = Setting(
        Real.of(0),
        hierarchy,
        hierarchy.everything - hierarchy.required,
        dict(enumerate(promised.formulas)),
        program.components,
        Copies(program, promised),
    )
    known = {
        Component(name): SymbolicValue.known(x if x is None else Real.of(x)) for name, x in limits.items()
    }
    onward = {Component(name): real(function) for name, function in own.items()}
    return Futures(setting, Conjunction(Region()), unknown_limits("next", known), onward).find()


def test_a_future_that_is_not_analytic():
    assert future("[](x = t).", {"x": 0}, x="t")
    assert future("[](x = t).", {"x": 1}, x="t") is None
    with gives_up("neither build nor rule out"):
        future("[](x = sqrt(t)).", {"x": 0}, x="t")


def test_a_future_that_is_built_but_cannot_be_evaluated():
    with gives_up("neither build nor rule out"):
        future("[](x = t & x + 1 > sqrt(t)).", {"x": 0}, x="t")


def test_a_future_that_is_built_and_turns_out_false(monkeypatch):
    """The search looks at fewer Taylor coefficients than it takes to see that."""
    monkeypatch.setattr(solved_form, "_DEPTH", 1)
    assert future("[](x = sin(t) & x > 0).", {"x": 0}, x="t")
    with gives_up("neither build nor rule out"):
        future("[](x = sin(t) & x <= 0).", {"x": 0}, x="t")


def test_a_future_with_no_right_limit():
    with gives_up("no right limit"):
        future("[](x = 0) << [](x = 1 & y' = 1/t).", {"y": None}, x="1", y="log(t)")


@pytest.mark.parametrize("own", ["1", "2*sqrt(t)"])
def test_a_larger_continuation_that_can_neither_be_built_nor_ruled_out(own):
    """Neither can it be told whether the candidate's next piece is one."""
    assert future("[](z = 0 & x = t) << [](1 = 1).", {"z": 1}, x="1", z="0") is None
    with gives_up("neither build nor rule out"):
        future("[](z = 0 & x = sqrt(t)) << [](1 = 1).", {"z": 1}, x=own, z="0")


def test_a_candidate_that_cannot_be_evaluated_enlarges_nothing():
    program = "[](z = 0) << [](y > 0 => x = {} & z = 1)."
    assert future(program.format("t"), {"z": 1}, x="1", y="0", z="0")
    with gives_up("neither build nor rule out"):
        future(program.format("sqrt(t)"), {"z": 1}, x="1", y="0", z="0")


def test_a_candidate_that_cannot_be_evaluated_hides_no_answer():
    assert future("[](x = 0) << [](x > 0).", {"x": 1}, x="sqrt(t)")
    assert future("[](x = 2) << [](x > 0).", {"x": 1}, x="sqrt(t)") is None


def test_a_candidate_that_satisfies_no_candidate_set_enlarges_nothing():
    program = "[](z = 0) << [](z = 1 & (w = 0 => z = 2))."
    assert future(program, {"z": 1, "w": 1}, z="1", w="0")


def test_the_candidate_enlarges_only_a_future_that_starts_where_it_does():
    program = "[](z = 0) << [](x' = 0 & z >= x)."
    assert future(program, {"x": 1, "z": 1}, x="0", z="0")
    assert future(program, {"x": 0, "z": 1}, x="0", z="0") is None


def test_the_candidate_enlarges_only_a_future_whose_comparisons_it_satisfies():
    program = "[](z = 0) << [](y > 0 => z = 1)."
    assert future(program, {"y": 1, "z": 1}, y="0", z="0")
    assert future(program, {"y": -1, "z": 1}, y="0", z="0") is None


def test_whether_a_future_can_be_enlarged_depends_on_its_free_limits():
    program = "[](z = 0) << [](x' = 0 & x {} 0 & z >= x)."
    found, _ = future(program.format(">="), {"z": 1}, x="0", z="0")
    assert Region().sign(found.solved_form.right_limit(Component("x"))) == 1
    assert future(program.format("<="), {"z": 1}, x="0", z="0") is None
