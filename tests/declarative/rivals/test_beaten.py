"""`escapes` is the negation of `beats`: the two are compared on every pair of states of a small grid."""

from itertools import product

import pytest

from semantics.constraints.formulas import SymbolicValue
from semantics.declarative.definition.beats import Rival, better, keeps_start
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State, ValueAndLimits
from semantics.declarative.definition.store import Promised
from semantics.declarative.rivals.beaten import UnknownCandidate
from semantics.declarative.rivals.encoding import Unknowns
from semantics.model.load import parse_program
from semantics.reals import Real, Region
from semantics.reals.solvers.dpll import any_of

PROGRAMS = [
    "x >= 0, [](x = 0) << [](x'' = x'').",
    "[](x = 1) << [](x = 1 => x' = x'), [](t = 5 => x'' = 0).",
    "[](x'' = 0) << [](t = 5 => x = 0).",
]


def situations(program, time, reading):
    """Those that keep the derivative rule and satisfy the required modules, with left limits of 0."""
    number = {None: None} | {n: Real.of(n) for n in (0, 1)}
    left = number[0] if time else None
    pairs = list(product((None, 0, 1), (0, 1)))
    for choice in product(pairs, pairs, [(None, 0), (0, 0)]):
        around = (ValueAndLimits(left, number[value], number[right]) for value, right in choice)
        components = dict(zip(program.components, around, strict=True))
        state = State(Region(), Reading(reading), Real.of(time), components, first=not time)
        (situation,) = Situation.each(program, Promised.at_start(program), state)
        if state.derivative_rule() and situation.adopted.isdisjoint(situation.violations):
            yield situation


def known(state, side):
    return {c: SymbolicValue.known(getattr(around, side)) for c, around in state.components.items()}


@pytest.mark.parametrize(("time", "reading"), [(0, "dynamic"), (1, "dynamic"), (1, "static")])
@pytest.mark.parametrize("text", PROGRAMS)
def test_a_candidate_escapes_just_the_rivals_that_do_not_beat_it(text, time, reading):
    program, outcomes = parse_program(text), set()
    optional = program.hierarchy.everything - program.hierarchy.required
    for own, other in product(list(situations(program, time, reading)), repeat=2):
        rival = Rival(other.state, other.adopted, other.copies, None)
        beaten = other.adopted >= own.adopted and keeps_start(own, rival) and better(own, rival)
        unknowns = Unknowns(own, known(own.state, "value"), known(own.state, "right"))
        candidate = UnknownCandidate(unknowns, {module: module in own.adopted for module in optional})
        escapes = any_of(candidate.escapes(other.state, other.adopted, known(other.state, "value")))
        assert escapes is (not beaten), (own.state, other.state)
        outcomes.add(beaten)
    assert outcomes == {True, False}
