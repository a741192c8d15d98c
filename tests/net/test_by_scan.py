"""Signs, roots, limits, `check` and `simulate` against a numeric scan that shares no code with them."""

from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

from semantics.errors import Undecided
from semantics.model.values import Evaluator, parameter_value, restrict
from semantics.reals import Real, Region, T, limit, ranges, sign_beside, symbol
from semantics.reals.budget import at_most
from semantics.reals.cells.sign_charts import Axis, chart
from semantics.reals.numbers.balls import enclose, exact
from semantics.syntax.parser import parse_guard, parse_term
from tests.declarative.support import real, verdict_of
from tests.net.scan import END, KINKS, NUMBERS, RELATIONS, TANGENCIES, Function, Numbers
from tests.net.seeds import seeds
from tests.operational.support import after, at, component, simulated

P = symbol("p")
WORK = 150_000
"""Products of two terms for one question. A harder one counts as undecided."""
MOMENT = NUMBERS.of(Fraction(1, 10**10))
FINE = Numbers(1200)


def number(x, numbers=NUMBERS):
    """Reads out one of the product's numbers."""
    value = exact(enclose(x, 4 * numbers.mp.dps))
    return numbers.cleaned(numbers.of(Fraction(int(value.p), int(value.q))))


def same(a, b):
    return not NUMBERS.cleaned(a - b)


def assert_chart(sign_at, points, parts, low, high):
    """`parts` has a sign, an end and a sign at the end for each part from `low` to `high`."""
    edges = [low, *(end for _, end, _ in parts[:-1]), high]
    for (sign, end, end_sign), (a, b) in zip(parts, pairwise(edges), strict=True):
        assert a < b
        inside = [x for x in (*points, (a + b) / 2) if a + MOMENT < x < b - MOMENT]
        wrong = [float(x) for x in inside if sign_at(x) != sign]
        assert not wrong, f"the sign from {float(a)} to {float(b)} is not {sign} at {wrong[:3]}"
        assert end is None or sign_at(end) == end_sign, f"the sign at {float(end)} is not {end_sign}"


def assert_first_failure(holds, points, time, just_after):
    """`holds` is true until `time`, and false at it or else just after it. With no time, it stays true."""
    end = END if time is None else number(time)
    missed = [float(x) for x in points if x < end - MOMENT and not holds(x)]
    assert not missed, f"a failure at {missed[0]} is missed"
    if time is not None:
        assert holds(end) == just_after, f"wrong at {float(end)}"
        soon = (holds(end + MOMENT**k) for k in (1, 3))
        assert not (just_after and all(soon)), f"no failure just after {float(end)}"


def comparison(random, f):
    """A relation to 0 that holds at first, so that there is a first failure to find."""
    fitting = [r for r in RELATIONS if f.tree.holds(r, 0) and f.tree.holds(r, MOMENT)]
    return random.choice(fitting or list(RELATIONS))


def sign_at_a_point(random, f):
    text, point = random.choice(f.special_points())
    x = real(f.tree.text(t=text))
    assert (x and Region().sign(x)) == f.tree.sign(point), f"at {text}"


def roots(random, f):
    """From a special point on, for as long as the function is real."""
    text, start = random.choice([("0", NUMBERS.of(0)), *f.special_points()[:1]])
    evaluator, numbers = Evaluator(Region(), parameter_value), Region()
    x, low, high = evaluator.value(parse_term(f.tree.text())), real(text), Real.of(END)
    for condition in evaluator.conditions:
        first, time, _ = numbers.first_change(*condition, low, high)
        high, x = time or high, x if first else None
        if x is None:
            break
    if x is None:
        assert f.tree.at(start + MOMENT) is None
        return
    parts = [(s, end and number(end), e) for s, end, e in chart(x, Axis(T, low, high, numbers))]
    assert_chart(f.tree.sign, f.points(), parts, start, number(high))
    assert high == Real.of(END) or None in (f.tree.at(number(high) + step) for step in (0, MOMENT))


def first_change_without_end(random, f):
    """This rests on periods and on the growth of terms. The scan follows it for a while."""
    relation, evaluator = comparison(random, f), Evaluator(Region(), parameter_value)
    x, signs = evaluator.value(parse_term(f.tree.text())), frozenset(RELATIONS[relation])
    first, time, _ = Region().first_change(x, signs, Real.of(0), None)
    end = min(number(time), 3 * END) if time else 3 * END
    for point in (*f.points(), *(NUMBERS.of(Fraction(k, 8)) for k in range(8 * END, 24 * END))):
        if MOMENT < point < end - MOMENT:
            assert f.tree.holds(relation, point) == first, f"{relation} at {float(point)}"
    assert end == 3 * END or f.tree.sign(end) == 0


def roots_with_a_parameter(random, f):
    x = real(f.tree.text())
    cases = (
        Region()
        .extended(P, Real.of(0), Real.of(2))
        .cases(lambda region: list(chart(x, Axis(T, Real.of(0), Real.of(END), region))))
    )
    samples = [Real.of(Fraction(k, 4)) for k in random.sample(range(1, 8), 2)]
    for sample in [*samples, *(region.sample()[P.as_symbol()] for region, _ in cases[:4])]:
        value, values = number(sample), {P.as_symbol(): sample}
        (own,) = (parts for region, parts in cases if contains(region, value))
        parts = [(s, end and number(end.substitute(values)), e) for s, end, e in own]
        points = [NUMBERS.of(Fraction(k, 8)) for k in range(8 * END)] + [value, 1 / value]
        assert_chart(lambda t, p=value: f.tree.sign(t, p), points, parts, 0, END)


def contains(region, value):
    def side(bound, closed, direction):
        return closed if same(number(bound), value) else (value - number(bound)) * direction > 0

    spans = (box[P.as_symbol()] for box in ranges(region))
    return any(side(r.low, r.low_closed, 1) and side(r.high, r.high_closed, -1) for r in spans)


def range_of_a_parameter(random, f):
    relation = random.choice(list(RELATIONS))
    whole = Region().extended(P, Real.of(0), Real.of(END))
    region = restrict(whole, parse_guard(f"{f.tree.text(t='p')} {relation} 0"))
    edges = [number(x) for box in ranges(region) for r in box.values() for x in (r.low, r.high)]
    for value in [*f.points()[::3], *(x for _, x in f.special_points()), *edges]:
        if MOMENT < value < END - MOMENT:
            assert contains(region, value) == f.tree.holds(relation, value), f"{relation} at {float(value)}"


def limits(random, f):
    text, point = random.choice(f.special_points(FINE)[:3])
    x, side = real(f.tree.text()), random.choice([-1, 1])
    far, near = (f.tree.at(point + side * FINE.mp.mpf(10) ** -k, numbers=FINE) for k in (30, 60))
    if x is None or near is None:
        return
    found = limit(x, T, real(text), side, Region())
    if found is None:
        assert abs(near - far) > 1e-5, f"there is a limit at {text}, side {side}"
    else:
        value = number(found, FINE)
        assert abs(near - value) <= max(abs(far - value) * 0.9, 1e-20), f"at {text}, side {side}"
    # A logarithm may take longer than this to outweigh a constant.
    if not far or not 1e-3 < abs(near / far) < 0.999:
        assert sign_beside(x, T, real(text), side, Region()) == FINE.mp.sign(near), f"beside {text}, {side}"


def definite(verdict):
    if verdict.outcome == "undecided":
        raise Undecided(verdict.reason)
    return verdict


def check_of_a_constraint(random, f):
    relation = comparison(random, f)
    formula = f"{f.tree.text(t=random.choice('xxt'))} {relation} 0"
    module = random.choice([f"[]({formula})", f"[](f = 0) << [](!({formula}) => f = 1)"])
    own = ", f = 0" * ("<<" in module)
    candidate = f"at 0: x = 0{own} | until {END}: x = t{own}"
    fault = definite(verdict_of(f"x = 0, [](x' = 1), {module}.", candidate)).fault
    assert fault is None or fault.clause == "s1", module
    assert_first_failure(
        lambda t: f.tree.holds(relation, t), f.points(), fault and fault.time, fault and fault.just_after
    )


def check_with_a_parameter(random, f):
    relation = comparison(random, f)
    program = f"x < 9, [](x' = 0), []({f.tree.text(t='x')} {relation} 0)."
    fault = definite(verdict_of(program, f"given 0 <= p < {END} | at 0: x = p | until 1: x = p")).fault
    if fault is None:
        assert all(f.tree.holds(relation, x) for x in f.points()), program
    else:
        assert fault.clause == "s1" and not f.tree.holds(relation, number(fault.parameters["p"])), program


def only_run(program):
    (run,) = simulated(program, 40, Real.of(END)).runs
    if run.stop.ending in ("undecided", "phase-limit"):
        raise Undecided(run.stop.reason)
    return run


def simulation_with_an_assertion(random, f):
    relation = comparison(random, f)
    stop = only_run(f"x = 0, [](x' = 1). ASSERT({f.tree.text(t='x')} {relation} 0).").stop
    assert stop.ending in ("assertion-failed", "time-limit"), relation
    time = stop.time if stop.ending == "assertion-failed" else None
    if time is None or not same(number(time), END):
        assert_first_failure(lambda t: f.tree.holds(relation, t), f.points(), time, stop.just_after)


def simulation_with_a_guard(random, f):
    relation = random.choice(list(RELATIONS))
    run = only_run(f"[](f = 0) << []({f.tree.text()} {relation} 0 => f = 1).")
    assert run.stop.ending == "time-limit", relation
    flag, (_, *joints), pieces = component("f"), run.trajectory.joints, run.trajectory.pieces
    parts = [
        (number(after(run, k)[flag]), number(joints[k].time), number(at(run, k + 1)[flag]))
        for k in range(len(pieces) - 1)
    ]
    parts.append((number(after(run, -1)[flag]), None, None))
    assert_chart(lambda t: int(f.tree.holds(relation, t)), f.points(), parts, 0, END)


@pytest.mark.parametrize(
    ("question", "count", "least_definite"),
    [
        (sign_at_a_point, 100, 0.9),
        (roots, 150, 0.8),
        (first_change_without_end, 30, 0.4),
        (roots_with_a_parameter, 40, 0.3),
        (range_of_a_parameter, 30, 0.6),
        (limits, 200, 0.9),
        (check_of_a_constraint, 80, 0.75),
        (check_with_a_parameter, 25, 0.6),
        (simulation_with_an_assertion, 40, 0.7),
        (simulation_with_a_guard, 25, 0.55),
    ],
)
def test_the_scan_agrees(question, count, least_definite):
    wrong, undecided = [], []
    for seed in seeds(count):
        random = Random(f"{question.__name__} {seed}")
        if question in (roots_with_a_parameter, first_change_without_end):
            f = Function(random, [KINKS, KINKS, TANGENCIES], parameter=question is roots_with_a_parameter)
        else:
            f = Function(random)
        try:
            with at_most(WORK):
                question(random, f)
        except Undecided as error:
            undecided.append(f"seed {seed}: {f.tree.text()}: {error.reason}")
        except Exception as error:
            wrong.append(f"seed {seed}: {f.tree.text()}: {error!r}")
    print(f"{len(undecided)} of {count} undecided", *undecided, sep="\n")
    assert not wrong, "\n".join(wrong)
    assert len(undecided) <= count * (1 - least_definite)
