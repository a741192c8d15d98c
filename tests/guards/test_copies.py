"""The bounds on the work that copies of local variables take."""

from semantics.declarative.check import joint_values
from semantics.declarative.completion import default_copies
from tests.declarative.support import assert_verdict, verdict_of
from tests.guards.support import assert_undecided


def weak_makers(count):
    """Each weak module makes a copy at 1. The first cannot hold, so that its number passes to the next."""
    modules = (f"[](t = 1 => \\a.(a = {k} & x = {int(k == 0)})) << [](1 = 1)" for k in range(count))
    return f"[](x = 0), {', '.join(modules)}."


def stating(values):
    copies = "".join(f", a${number} = {value}" for number, value in enumerate(values, 1))
    return f"at 0: x = 0 | until 1: x = 0 | at 1: x = 0{copies} | until 2: x = 0{copies}"


def test_copies_are_numbered_by_the_adopted_modules_while_those_are_few():
    assert_verdict(verdict_of(weak_makers(2), stating([1])), "solution")
    assert verdict_of(weak_makers(2), stating([1]).replace("2: x = 0", "2: x = 1")).outcome == "not-solution"
    assert_undecided(verdict_of(weak_makers(7), stating(range(1, 7))), "too many weak modules")


def test_completions_that_cover_one_numbering_only_prove_nothing(monkeypatch):
    monkeypatch.setattr(joint_values, "_MAX_COMPLETIONS_WITHOUT_PROOF", 0)
    assert_undecided(verdict_of(weak_makers(2), stating([])), "state a$1")


def test_a_fault_is_reported_even_if_no_default_copy_may_be_added(monkeypatch):
    question = "[](x = 0), [](t = 1 => \\a.[](a^2 >= 0 => x = 1)).", "at 0: x = 0 | until 3: x = 0"
    usual = verdict_of(*question)
    monkeypatch.setattr(default_copies, "_MAX_DEFAULT_COPIES", 0)
    bounded = verdict_of(*question)
    assert_verdict(usual, "s1 1+")
    assert_verdict(bounded, "s1 1")
    assert "x = 1 is false" in usual.fault.message and "x = 1)) is false" in bounded.fault.message
