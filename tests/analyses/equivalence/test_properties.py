"""Generated programs, against their own rewritings and against copies that differ."""

from dataclasses import dataclass, replace
from fractions import Fraction

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from checker.analyses.check import check
from checker.analyses.evidence.parting import parting
from checker.analyses.limits import Limits
from checker.analyses.simulate import simulate
from semantics.model.load import parse_program
from tests.analyses.equivalence.models import compared

PHASES = 6
quick = settings(max_examples=30, derandomize=True, deadline=None)
numbers = st.sampled_from([Fraction(1, 2), Fraction(1), Fraction(2), Fraction(3)])
FLOWS = ["x' = {1}", "x' = {1} + n", "x'' = {1}"]
GUARDS = ["n- < {3}", "t < 3*{3}", "x'- > 0", "n- != {3}"]
RESETS = ["x = {0} - {4} & n = n- + 1", "x = x- - {4}", "x = 0 & n = {4} - n-"]


@dataclass(frozen=True)
class Model:
    """A rising x, reset at a level, and a counter n."""

    constants: tuple
    flow: str
    guard: str
    reset: str
    together: bool

    def text(self, names="ABCDE", order=range(3), nested=False, x="x", n="n"):
        start, flow, count, jump, _ = names
        level = "x- = {0} + {2}"
        modules = [
            f"{start} <=> x = {{0}} & n = 0" + " & x' = 0" * ("''" in self.flow),
            f"{flow} <=> []({self.flow}). {count} <=> [](n' = 0)",
            f"{jump} <=> []({level} => ({self.guard} => {self.reset}))"
            if nested
            else f"{jump} <=> []({level} & {self.guard} => {self.reset})",
        ]
        weak = f"{flow} & {count}" if self.together else f"({flow}, {count})"
        parts = [start, f"{weak} << {jump}", jump]
        text = ". ".join([*(modules[i] for i in order), ", ".join(parts[i] for i in order)])
        return text.format(*(f"({c})" for c in self.constants)).replace("x", x).replace("n", n)


models = st.builds(
    Model, st.tuples(*[numbers] * 5), *map(st.sampled_from, (FLOWS, GUARDS, RESETS)), st.booleans()
)


@quick
@given(models, st.permutations("PQRST"), st.permutations(range(3)), st.booleans())
def test_renaming_reordering_and_nesting_make_no_difference(model, names, order, nested):
    assert compared(model.text(), model.text(names, order, nested), phases=PHASES).verdict == "equivalent"


@quick
@given(models, st.booleans())
def test_nor_does_renaming_a_hidden_variable(model, nested):
    result = compared(model.text(), model.text(n="m", nested=nested), observe="x", phases=PHASES)
    assert result.verdict == "equivalent"


@settings(quick, max_examples=8)
@given(models)
def test_nor_does_a_module_that_only_the_runs_show_to_be_idle(model):
    result = compared(model.text(), f"{model.text()}, [](x- = -50 => n = 7)", phases=4)
    assert result.verdict != "different"


def runs(model):
    program = parse_program(f"{model.text()}.")
    found = [run.trajectory for run in simulate(program, Limits(PHASES)).runs if run.trajectory.pieces]
    return program, found


@settings(quick, max_examples=25)
@given(models, st.integers(0, 4), numbers)
def test_a_constant_that_matters_makes_a_difference(model, index, value):
    changed = replace(model, constants=(*model.constants[:index], value, *model.constants[index + 1 :]))
    (_, own), (program, other) = runs(model), runs(changed)
    assume(len(own) == len(other) == 1 and not (own[0].given.parameters or other[0].given.parameters))
    assume(parting(own[0], other[0]))
    assert check(program, other).verdict == "solution"
    assert compared(model.text(), changed.text(), phases=PHASES).verdict == "different"
