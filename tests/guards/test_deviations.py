"""That a program has no other way to go on is a proof. A step of it that gives up must not complete it."""

import pytest

import hydla
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State, ValueAndLimits
from semantics.declarative.definition.store import Promised
from semantics.declarative.deviations import germs, instances, known_steps, search
from semantics.declarative.deviations.instances import completed_choice
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.declarative.deviations.search import forks, refuse_unless_covered
from semantics.reals import Real, Region, Undefined
from semantics.syntax.ast import Component
from tests.guards.support import U, V, gives_up, giving_up

ONE, X = Real.of(1), Component("x")


def known_step(text, right=ONE):
    """At time 1, where x is 1 and stays so."""
    program = hydla.parse(text)
    state = State(Region(), Reading.DYNAMIC, ONE, {X: ValueAndLimits(ONE, ONE, right)})
    return KnownStep(Situation.each(program, Promised.at_start(program), state)[0], {X: ONE})


@pytest.mark.parametrize(
    ("text", "family", "reading", "reason"),
    [
        ("[](x = 1).", None, "literal", "literal"),
        ("[](t = 1 => \\a.(x = a)).", None, "dynamic", "local variables"),
        ("A <=> [](x = 1). A.", [["A"]], "dynamic", "explicit family"),
    ],
)
def test_what_the_argument_does_not_cover(text, family, reading, reason):
    with gives_up(reason):
        refuse_unless_covered(hydla.parse(text, family=family), Reading(reading))


def test_forks_from_a_known_step_with_no_right_limit():
    assert not list(forks(known_step("[](x = 1).")))
    with gives_up("no right limit"):
        list(forks(known_step("[](x = 1).", right=None)))


def test_equations_that_cannot_be_followed_may_have_other_solutions(monkeypatch):
    monkeypatch.setattr(germs, "following", giving_up)
    assert list(forks(known_step("[](x = 1).")))


def test_a_rival_that_is_not_confirmed_beats_nothing(monkeypatch):
    text = "[](x = 1) << [](x >= 0)."
    assert not list(forks(known_step(text)))
    monkeypatch.setattr(germs, "find_rival", giving_up)
    assert list(forks(known_step(text)))


def test_a_known_step_whose_future_is_in_doubt_is_no_rival(monkeypatch):
    text = "[](x = 0) << [](x > 0)."
    assert known_step(text).is_a_rival
    monkeypatch.setattr(known_steps.Futures, "find", giving_up)
    assert not known_step(text).is_a_rival


def test_a_guard_that_may_hold_lets_those_under_it_be_read(monkeypatch):
    text = "[](t = 2 => (x = 0 => t > 0))."
    assert not known_step(text).read
    doubtful = known_step(text)
    assert doubtful.situation.stores
    monkeypatch.setattr(State, "is_true", giving_up)
    assert doubtful.read == {X}
    assert not doubtful.surely_read


def test_a_guard_that_holds_lets_those_under_it_be_read_for_sure():
    assert known_step("[](t >= 0 => (x = 5 => t > 0)).").surely_read == {X}


def test_a_choice_for_which_a_bound_is_not_defined():
    (cell,) = Region().extended(U, Real.of(0), ONE).extended(V, 1 / U).cells
    chosen = [U.as_symbol(), V.as_symbol()]
    assert completed_choice({U.as_symbol(): ONE}, chosen, cell)
    assert completed_choice({U.as_symbol(): Real.of(0)}, chosen, cell) is None


def test_a_deviation_whose_rival_is_in_doubt_stays(monkeypatch):
    own = known_step("[](x = 1) << [](x >= 0).").situation

    monkeypatch.setattr(search, "find_rival", giving_up)
    assert list(search.deviations(own.program, own.promised, own.state, []))


def test_a_known_step_that_is_not_defined_for_a_choice_covers_no_trajectory(monkeypatch):
    own = known_step("[](x = 1).")
    wider, state = own.within(Region().extended(U, Real.of(0), ONE)), own.situation

    def found():
        return list(search.deviations(state.program, state.promised, state.state, [wider]))

    def undefined(*arguments):
        raise Undefined("division by zero")

    assert not found()
    monkeypatch.setattr(instances, "has_sign", undefined)
    assert found()
