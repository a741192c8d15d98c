"""Small programs that differ in one place, and trajectories that some of them may accept."""

from contextlib import suppress
from fractions import Fraction

from checker.analyses.limits import Limits
from checker.analyses.simulate import simulate
from semantics.errors import Undecided
from semantics.reals import Real
from tests.net.plain_runs import instant, joined, plain

HORIZON = Fraction(4)
NUMBERS = [Fraction(0), Fraction(1), Fraction(2), Fraction(1, 2), Fraction(-1)]

# A kind is a text with slots, and what may stand in each.
HOLES = (
    "[]({0} => x = 0), []({1} => x = {2}), {3}, {4}",
    ["t < 1", "t < 1", "t <= 1"],
    ["t > 1", "t > 1", "t >= 1", "t > 1 & t != 2"],
    ["0", "1", "t - 1"],
    [
        "[](1 = 1)",
        "[](x > 5 => $FALSE)",
        "[](t = 1 & x != 2 => $FALSE)",
        "[](t = 1 & x != 1 => $FALSE)",
        "[](t = 1 & x = 0 => $FALSE)",
        "[](t = 1 => (x = 1 => $FALSE))",
        "[](t = 2 & x < 2 => $FALSE)",
    ],
    [
        "[](n = 0)",
        "[](n = 0)",
        "[](n = 0) << [](t = 1 & x = 1 => [](n = 1))",
        "[](n = 0) << [](t = 1 & x = 0 => n = 1)",
        "([](t = 1 & x != 2 => n = 1), [](t = 1 & x = 2 => n = 2)) << [](n = 0)",
        "[](t = 1 & x != 2 => n = 1) << [](n = 0)",
    ],
)
RATES = (
    "x = 0 & n = 0, [](n' = 0), []({0} => x' = 1), []({1} => x' = {2}), {3}",
    ["t < 1", "t <= 1", "x < 1", "x- < 1 | t = 0"],
    ["t > 1", "t >= 1"],
    ["0", "1", "2"],
    [
        "[](1 = 1)",
        "[](x' > 5 => $FALSE)",
        "[](t = 1 & x' = 1 => $FALSE)",
        "[](x' = 2 => n = 0)",
        "[](x <= 2)",
    ],
)
SWITCHES = (
    "{0} & n = 0, {5}",
    ["x = 0", "x = 0", "0 <= x < 1", "0 < x <= 1/2"],
    ["x' = 1", "x' = 1 - 2*n", "(n = 0 => x' = 1) & (n = 1 => x' = -1)", "(x- != 1 => x' = 1)", "x' = 2 - n"],
    ["n' = 0", "n' = 0", "n' = 0 & n >= 0", "(x < 1 => n' = 0)"],
    ["x- = 1", "x- = 1", "x = 1", "x >= 1", "x- >= 1", "x- > 1", "t = 1", "x- = 1 & n- = 0"],
    ["x = 0", "n = 1", "x = 0 & n = 1 - n-", "[](n = 1)", "0 <= x <= 1/2", "x = n", "x*(x + 1) = 0"],
    [
        "([]({1}), []({2})) << []({3} => {4})",
        "[]({1} & {2}) << []({3} => {4})",
        "[]({2}), []({1}) << []({3} => {4})",
        "[]({1}) << []({2}) << []({3} => {4})",
        "([]({1}), []({2}), []({3} => {4})) << [](1 = 1)",
    ],
)
BALLS = (
    "{0} & n = 0, [](n' = 0), [](x'' = -2) << ([](x- = 0 => x' = -x'-), []({1} => {2}))",
    ["x = 0 & x' = 2", "x = 1 & x' = 0"],
    ["x- = 1 & x'- > 0", "x- > 1", "x- = 2", "x- = 3/4 & x'- > 0", "x'- = 0 & x- < 1", "x- >= 1 & n- = 1"],
    ["x' = -x'-", "x' = -1"],
)
FIRST_ORDER = (
    "{0}, {5}",
    ["x = 0 & v = 1", "x = 0 & v = 1", "x = 0 & v = 2", "x = 1 & v = 1", "x = 0 & v = 1 & x' = 2"],
    ["x' = v", "x' = v", "x' - v = 0", "(t > 0 => x' = v)", "(t != 1 => x' = v)"],
    ["v' = 0", "v' = 0", "v' = -2", "(t != 1 => v' = 0)", "v = 1 & v' = v'"],
    ["x- = 1", "x- = 1", "x >= 1", "x- > 1", "t = 1", "t = 0", "x' = 1 & t = 1"],
    ["v = -v-", "x = 0", "x + v = 0", "x' = -1", "x = 0 & v = 2", "x = 1/0", "x' = v'", "x != x-"],
    [
        "[]({1} & {2}) << []({3} => {4})",
        "([]({1}), []({2})) << []({3} => {4})",
        "[]({1}), []({2}) << []({3} => {4})",
        "[]({2}), []({1}) << []({3} => {4})",
        "[]({1}), []({2}), []({3} => {4})",
    ],
)
"""Here R5, R7 and R8 decide: a flow that ⊥ would satisfy, a state against a rate, and spikes at time 0."""


def variants(rng, kind, number):
    """Each differs from the one before it in one slot."""
    text, *slots = kind
    chosen = [rng.choice(options) for options in slots]
    for _ in range(number):
        yield text.format(*chosen).format(*chosen)
        k = rng.randrange(len(slots))
        chosen[k] = rng.choice([option for option in slots[k] if option != chosen[k]])


def simulated(program, rng):
    """The simulator's runs, at the middle of their parameters' ranges and at some other value."""
    for run in simulate(program, Limits(10, HORIZON)).runs[:6]:
        given = run.trajectory.given
        points = [given.sample()]
        with suppress(Undecided):
            for parameter in given.parameters:
                given = given.where(Real.of_atom(parameter) - Real.of(rng.choice(NUMBERS)), frozenset([0]))
            points += [given.sample()] if given.parameters and not given.is_empty else []
        yield from filter(
            None, (plain(run.trajectory.at(point), program.components, HORIZON) for point in points)
        )


def changed(run, rng):
    """The run up to some time, then with another value there, or another piece after it, or both."""
    times = [step.time for step in run[1:]] * 3 + [Fraction(k, 2) for k in range(5) if k < 2 * run[-1].end]
    time = rng.choice(times)
    before = [step._replace(end=min(step.end, time)) for step in run if step.time < time]
    own, *later = (step for step in run if step.end > time)
    at = instant(run, time)
    wanted, polynomials = dict(at.values), dict(own.polynomials)
    for c in rng.sample(list(wanted), rng.choice([1, 1, 2])):
        wanted[c] = rng.choice([at.lefts[c], at.lefts[c], at.rights[c], rng.choice(NUMBERS), Fraction(2)])
    if rng.random() < 0.6:
        return [*before, joined(before, time, polynomials, own.end, list(wanted), wanted), *later]
    for c in wanted:
        if not c.order and rng.random() < 0.6:
            start = rng.choice([at.values[c] if wanted[c] is None else wanted[c]] * 4 + NUMBERS) or Fraction(
                0
            )
            slope = rng.choice([own.at(c.derivative, time)] * 3 + [0, 1, -1])
            polynomials[c.name] = start - slope * time, Fraction(slope), Fraction(0)
    return [*before, joined(before, time, polynomials, time + Fraction(1, 4), list(wanted), wanted)]


def pool(runs, rng, changes):
    found = [*runs, *(changed(rng.choice(runs), rng) for _ in range(changes if runs else 0))]
    return list({repr(run): run for run in found}.values())
