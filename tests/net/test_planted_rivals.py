"""The search for a rival misses none: each program is built round a trajectory that is one.

The candidate is that trajectory but for `z` at time 0, where it drops a module for no reason. The rival
needs a future, and the required comparisons, which are true of the planted functions, leave it few.
"""

import random
from fractions import Fraction

import pytest

from semantics.reals import Real, Region, T
from semantics.reals.budget import at_most
from tests.declarative.support import real, verdict_of
from tests.net.seeds import seeds

FUNCTIONS = [
    "0",
    "1",
    "-2",
    "t",
    "-t",
    "1 - t",
    "t^2",
    "-t^2",
    "t^3",
    "-t^5",
    "t - t^2",
    "exp(t)",
    "exp(-t) - 1",
]
FUNCTIONS += ["sin(t)", "1 - cos(t)", "1/(1 + t)"]
SINGULAR = ["sqrt(t)", "-sqrt(t)", "1/t", "log(t)", "t*log(t)", "t*sqrt(t)"]
TERMS = ["{a}", "{a}", "{a} + {b}", "{a} - {b}", "{a} - 2*{b}", "t*{a}", "t*{a} - {b}", "{a}*{b}", "{a}^2"]
TERMS += ["{a} - t", "{a} - t^2", "abs({a})", "{a}/(1 + t)"]
OPERATORS = {-1: ["<", "<=", "!="], 0: ["=", "=", "<=", ">="], 1: [">", ">=", "!="]}
SOON = Real.of(Fraction(1, 10**9))
"""No function here changes its sign between 0 and this time."""
PRODUCTS = 30_000
"""Hard systems end as `undecided`, and soon."""
ZERO = Real.of(0)


class Planted:
    def __init__(self, rng):
        self.rng = rng
        x, y = rng.choice(FUNCTIONS), rng.choice(FUNCTIONS)
        self.functions = {"x": x, "y": y, "u": rng.choice(SINGULAR if rng.random() < 0.25 else FUNCTIONS)}
        for name in ("x", "x'", "y"):
            self.functions[f"{name}'"] = str(real(self.functions[name]).derivative(T))

    def comparison(self, true):
        """One that is true, or else false, just after 0."""
        rng = self.rng
        term, names = rng.choice(TERMS), rng.sample(list(self.functions), 2)
        values = [self.functions[name] for name in names]
        if "abs" in term:
            values[0] = f"{self.sign(values[0])}*({values[0]})"
        value = term.replace("abs", "").format(a=f"({values[0]})", b=f"({values[1]})")
        start = "1" if "u" in names else str(real(value).substitute({T: ZERO}))
        other = rng.choice([value, value, "0", start])
        operators = OPERATORS[self.sign(f"{value} - ({other})")]
        if not true:
            operators = sorted({"<", "<=", "=", "!=", ">=", ">"}.difference(operators))
        return f"{term.format(a=names[0], b=names[1])} {rng.choice(operators)} {other}"

    @staticmethod
    def sign(text):
        return Region().sign(real(text).substitute({T: SOON}))

    def rule(self):
        kind, either = self.rng.random(), self.rng.random() < 0.5
        if kind < 0.6:
            return self.comparison(True)
        if kind < 0.7:
            return f"({self.comparison(True)} | {self.comparison(either)} => {self.comparison(True)})"
        if kind < 0.8:
            return f"({self.comparison(either)} & {self.comparison(False)} => {self.comparison(False)})"
        return f"({self.comparison(either)} => {self.comparison(either)})"

    def texts(self):
        starts = {n: real(f).substitute({T: ZERO}) for n, f in self.functions.items() if n != "u"}
        rules = " & ".join(self.rule() for _ in range(self.rng.randint(1, 4)))
        initial = " & ".join(f"{name} = {value}" for name, value in starts.items())
        program = f"{initial} & u = u, [](t > 0 => {rules}), [](z = 0) << [](1 = 1)."
        piece = ", ".join(f"{name} = {self.functions[name]}" for name in "xyu")
        return program, f"at 0: z = 1 | until {SOON}: z = 0, {piece}"


@pytest.mark.parametrize("seed", seeds(6))
def test_a_planted_rival_is_found_or_else_left_open(seed):
    rng, found, tries = random.Random(seed), 0, 20
    for _ in range(tries):
        program, candidate = Planted(rng).texts()
        with at_most(PRODUCTS):
            verdict = verdict_of(program, candidate)
        assert verdict.outcome != "solution", (program, candidate)
        if fault := verdict.fault:
            assert (fault.clause, fault.time, fault.just_after) == ("s2-2", ZERO, False), (program, candidate)
            found += 1
    assert found >= tries / 5
