"""Programs that the tests of `unique` and `equiv` share, and a second look at their witnesses."""

from checker.analyses.equivalence.equiv import equiv
from checker.analyses.equivalence.unique import unique
from checker.analyses.limits import Limits
from checker.views.solutions import equiv_json, equiv_text, fork_file, unique_json, unique_text, witness_file
from semantics.declarative.definition.readings import Reading
from semantics.model.load import parse_program
from tests.declarative.support import verdict_of
from tests.support import ROOT


def ball(guard="y- = 0", rebound="y' = -4/5*y'-", start="y = 10 & y' = 0", beside=""):
    return f"{start}, [](y'' = -10) << ([]({guard} => {rebound}){beside})"


def flat(rebound="y' = -4/5*y'-", start="y = 10 & y' = 0"):
    return f"{start}, [](y != 0 => y'' = -10), [](y = 0 => {rebound})"


def saw(guard="x- = 1", reset="x = 0", start="x = 0", flow="x' = 1"):
    return f"{start}, []({flow}) << []({guard} => {reset})"


def choice(one="s = 1", other="s = 2", start="s = 0", flow="s' = 0"):
    return f"{start}, []({flow}) << ([](t = 1 => {one}), [](t = 1 => {other})) << [](1 = 1)"


def heater(x="x"):
    return f"x = 1 & on = 1, [](x' = 2*on - 1 & on' = 0) << ([]({x} >= 2 => on = 0), []({x} <= 0 => on = 1))"


def ordinary(name):
    return (ROOT / "tests" / "cases" / "ordinary" / f"{name}.hydla").read_text("utf-8").rstrip(".\n")


BALL, FLAT, SAW, BAND = ball(), flat(), saw(), "[](0 < x < 1)"


def compared(a, b, reading="dynamic", observe=None, **limits):
    """A witness is read back from its text and checked again."""
    first, second = parse_program(f"{a}.", "a"), parse_program(f"{b}.", "b")
    result = equiv(first, second, Reading(reading), observe and observe.split(), Limits(**limits))
    assert equiv_text(result).startswith(f"{equiv_json(result)['verdict']}:")
    if witness := result.witness:
        assert verdict_of(witness.accepted_by, witness_file(result), reading).outcome == "solution"
        if all(c in witness.rejected_by.components for c in witness.trajectory.pieces[-1].functions):
            assert verdict_of(witness.rejected_by, witness_file(result), reading).outcome == "not-solution"
    return result


def examined(program, **limits):
    result = unique(parse_program(f"{program}."), Limits(**limits))
    assert unique_text(result).startswith(f"{unique_json(result)['verdict']}:")
    if result.fork:
        assert verdict_of(result.program, fork_file(result)).outcome == "solution"
    return result
