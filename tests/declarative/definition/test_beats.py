"""`beats` on rivals that are written out, with no search: each that wins has a near miss that does not."""

from types import SimpleNamespace

import pytest

from semantics.declarative.definition.beats import Rival, beats
from semantics.declarative.definition.clauses import s2_2
from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.future import Future, enlarges
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State, ValueAndLimits
from semantics.declarative.definition.store import Promised
from semantics.errors import Undecided
from semantics.model.load import parse_program
from semantics.reals import Real, Region
from semantics.syntax.ast import Component


def state(text, time, reading="dynamic"):
    """`x 0 1 _` gives x the left limit 0, the value 1 and no right limit. `x 1` is short for `x 1 1 1`."""
    components = {}
    for name, *numbers in map(str.split, text.split(",")):
        values = [None if number == "_" else Real.of(int(number)) for number in numbers]
        components[Component(name.rstrip("'"), name.count("'"))] = ValueAndLimits(*(values * 3)[:3])
    return State(Region(), Reading(reading), Real.of(time), components, first=time == 0)


def contest(text, candidate, rival, adopts, later, time=1, reading="dynamic"):
    """`adopts` names the rival's modules. `later` is a state that stands for its future, with modules."""
    program = parse_program(text)
    promised, names = Promised.at_start(program), [module.name for module in program.modules]
    (situation,) = Situation.each(program, promised, state(candidate, time, reading))
    future = later and Future(state(later[0], time + 1), frozenset(map(names.index, later[1])))
    adopted = frozenset(map(names.index, adopts))
    return situation, Rival(state(rival, time, reading), adopted, Copies(program, promised), future)


DEFAULT = "A <=> [](f = 0). B <=> [](x' = 1 & f >= 0). A << B."
KEPT, BACK = "x 1, x' 1, f 1", ("x 2, x' 1, f 0", "AB")
FREE = "A <=> [](x >= 0 & y >= 0). A."
RESET = "A <=> [](t != 1 => x'' = 0). B <=> [](t = 1 => x = 0). A, B."
STOPS, ROLLS = "x 1 0 0, x' 1 _ 0, x'' 0 _ 0", ("x 1, x' 1, x'' 0", "AB")
START = "A <=> [](x' = 0 & x = 1). B <=> x >= 0 & [](x' = 0). A << B."
LATCH = "A <=> [](f = 0). B <=> [](f = 0 => [](g = 1)). A << B."


@pytest.mark.parametrize(
    ("program", "candidate", "rival", "adopts", "later", "wins"),
    [
        pytest.param(DEFAULT, KEPT, "x 1, x' 1, f 1 0 0", "AB", BACK, True, id="R4: f is not held"),
        pytest.param(DEFAULT, KEPT, "x 1, x' 1, f 1 0 0", "B", BACK, False, id="R1: only different"),
        pytest.param(DEFAULT, KEPT, "x 1, x' 1, f 1 0 0", "A", BACK, False, id="no candidate set"),
        pytest.param(DEFAULT, KEPT, KEPT, "AB", BACK, False, id="not satisfied"),
        pytest.param(DEFAULT, KEPT, "x 1, x' 2 1 2, f 1 0 0", "AB", BACK, False, id="R5: a spike"),
        pytest.param(DEFAULT, KEPT, "x 1, x' 1, f 1 0 0", "AB", None, False, id="R2: no future"),
        pytest.param(DEFAULT, KEPT, "x 1, x' 1, f 1 0 0", "AB", (KEPT, "AB"), False, id="R2: a false future"),
        pytest.param(DEFAULT, KEPT, "x 1, x' 1, f 1 0 0", "AB", (BACK[0], "A"), False, id="R2: no set later"),
        pytest.param(
            "A <=> [](x = 0). B <=> [](x' = x'). A << B.",
            *("x 1, x' 0", "x 1 0 0, x' 0 _ 0", "AB", ("x 0, x' 0", "AB"), False),
            id="R4: x is held",
        ),
        pytest.param(
            LATCH, "f 1, g 1", "f 1 0 0, g 1", "AB", ("f 0, g 1", "AB"), True, id="R2: keeps a promise"
        ),
        pytest.param(LATCH, "f 1, g 1", "f 1 0 0, g 1", "AB", ("f 1, g 0", "B"), False, id="R2: breaks one"),
        pytest.param(FREE, "x 1 1 2, y 1", "x 1, y 1", "A", ("x 1, y 1", "A"), True, id="a continuity"),
        pytest.param(FREE, "x 1 1 2, y 1", "x 1, y 1 1 2", "A", ("x 1, y 2", "A"), False, id="a trade"),
        pytest.param(RESET, STOPS, "x 1 0 0, x' 1 _ 1, x'' 0 _ 0", "AB", ROLLS, True, id="a bridge"),
        pytest.param(RESET, STOPS, "x 1 0 0, x' 1 _ 2, x'' 0 _ 0", "AB", ROLLS, False, id="no bridge"),
        pytest.param(RESET, STOPS, "x 1 0 0, x' 1, x'' 0", "AB", ROLLS, False, id="no trajectory"),
    ],
)
def test_after_time_0(program, candidate, rival, adopts, later, wins):
    assert beats(*contest(program, candidate, rival, adopts, later)) is wins


@pytest.mark.parametrize(("program", "wins"), [(START, False), (START.replace("x >= 0 & ", ""), True)])
def test_an_uncertain_initial_value_is_the_candidates_to_choose(program, wins):
    rival = "x _ 1 1, x' _ 0 0", "AB", ("x 1, x' 0", "AB")
    assert beats(*contest(program, "x _ 2 2, x' _ 0 0", *rival, time=0)) is wins


@pytest.mark.parametrize(("reading", "wins"), [("dynamic", True), ("literal", True), ("static", False)])
def test_a_continuity_counts_for_nothing_under_the_static_reading(reading, wins):
    assert beats(*contest(FREE, "x 1 1 2, y 1", "x 1, y 1", "A", ("x 1, y 1", "A"), reading=reading)) is wins


@pytest.mark.parametrize(
    ("rival", "wins"), [("x 1, y 1 1 2", True), ("x 1 1 2, y 1", False), ("x 1, y 1", False)]
)
def test_as_printed_any_loss_of_a_continuity_that_is_not_in_the_store_wins(rival, wins):
    program = "A <=> [](x >= 0 & y- >= 0). A."
    assert beats(*contest(program, "x 1, y 1", rival, "A", None, reading="literal")) is wins


def test_s2_2_takes_no_rival_on_the_word_of_the_search():
    situation, true_rival = contest(DEFAULT, KEPT, "x 1, x' 1, f 1 0 0", "AB", BACK)
    assert s2_2(situation, lambda _: None) and not s2_2(situation, lambda _: true_rival)
    with pytest.raises(Undecided, match="does not beat"):
        s2_2(situation, lambda _: true_rival._replace(future=None))


@pytest.mark.parametrize(
    ("other", "satisfies", "limit", "enlarged"),
    [
        ("x 1, y 1", {0, 1}, 1, True),
        ("x 1, y 1", {0}, 1, False),
        ("x 1, y 0", {0, 1}, 1, False),
        ("x 1, y 1", {0, 1}, 2, False),
    ],
)
def test_to_enlarge_takes_a_larger_set_all_active_comparisons_and_the_limits(
    other, satisfies, limit, enlarged
):
    after = state(other, 1)
    germ = SimpleNamespace(holds=after.holds, starts_from=lambda c, x: after.same(after[c].right, x))
    active = [module.formula for module in parse_program("x = 1, y = 1.").modules]
    limits = {Component("x"): Real.of(limit)}
    assert enlarges(germ, [frozenset(satisfies)], frozenset({0}), active, limits) is enlarged
