"""Other solutions than the proposed one: guessed from deviations, and then checked.

At each of the bounds below a witness may be missed, which at worst leaves the answer undecided.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice

from checker.analyses.coverage.checked_steps import completed_joint, known_step_of, state_after
from checker.analyses.evidence.parting import NUMBERS
from checker.analyses.evidence.solutions import Solution
from semantics.constraints.formulas import SymbolicValue, comparison_constraint, same
from semantics.constraints.solved_form import SINCE, components_in, function
from semantics.declarative.deviations.search import Deviation, deviations, forks
from semantics.errors import Undecided
from semantics.model.trajectory import Joint, Piece
from semantics.reals import NEGATIVE, POSITIVE, TIME, ZERO, Real, Undefined, symbol
from semantics.reals.budget import spent
from semantics.reals.solvers.conjunctions import solve
from semantics.reals.solvers.dpll import Constraint, Model, Sign, all_of, negated
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Term

_MAX_DEVIATIONS = 6
"""Deviations of each kind (at a time, and just after it) to guess from. Their number can grow exponentially
with the guards, and each gives several guesses to check."""
_MAX_PROBES = 12
"""Comparisons of the other program that a guess tries to make true and false: those of a few modules. Each
costs two searches."""
_MAX_PRODUCTS = 150_000
"""After this much work no further guess is made at one place, so that other obstacles get their turn."""
_LONG = 10
"""A guessed piece lasts about this long, or else its reciprocal. Any length gives a true witness."""
_EXPONENTS = (2, 3, 1, 4)
"""The powers of time tried at a singular equation: 2 solves x' = sqrt(x), and 3 solves x' = x^(2/3)."""
_Guess = tuple[Joint, dict[Component, Real]]


def alternatives(
    solution: Solution,
    time: Real,
    same_start: bool = False,
    probes: Sequence[Comparison] = (),
    hint: Deviation | None = None,
) -> Iterator[Solution]:
    """Checked solutions that equal this one before `time`, and go past it.

    If `same_start`, they keep its values at time 0. They try to make each of the `probes` true and false, and
    the `hint` is the first deviation to be tried.
    """
    with suppress(Undecided):
        prefix, step = solution.before(time)
        past, rules = prefix.past, solution.side.rules
        if past.end is None or not NUMBERS.equal(past.end, time):
            return
        known_step = step and known_step_of(step)
        known_step = known_step and known_step.watching(known_step.read)
        given = completed_joint(step).values if step and same_start and past.first else {}
        state = state_after(rules, past, NUMBERS)
        found = chain(
            [hint] if hint and not hint.germs.region.parameters else (),
            islice(forks(known_step), _MAX_DEVIATIONS) if known_step else (),
            islice(
                deviations(rules.program, past.promised, state, [known_step] if known_step else [], given),
                _MAX_DEVIATIONS,
            ),
        )
        tried, start = set(), spent()
        for joint, functions in (guess for d in found for guess in _guesses(d, time, probes)):
            if (key := (*joint.values.items(), *functions.items())) not in tried:
                tried.add(key)
                yield from _extended(prefix, joint, functions)
            if spent() - start > _MAX_PRODUCTS:
                return


def _guesses(deviation: Deviation, time: Real, probes: Sequence[Comparison]) -> Iterator[_Guess]:
    """Joints, each with the functions of the piece after it, that may realize a deviation."""
    for restriction in _restrictions(deviation, time, probes):
        with suppress(Undecided):
            conjunction = deviation.mode.constraints.assume(restriction)
            if found := conjunction and deviation.germs.search.continuation(deviation.mode, conjunction):
                values = {c: value.within(found[1]) for c, value in deviation.values.items()}
                yield Joint(time, values), found[0].solved_form.closed_form(found[0].setting.orders, time)
    with suppress(Undecided):
        yield from _singular(deviation, time)


def _restrictions(deviation: Deviation, time: Real, probes: Sequence[Comparison]) -> Iterator[Constraint]:
    """Further constraints, each of which picks out some trajectories of a deviation, the plainest first."""
    values, germs = deviation.values, deviation.germs
    orders = germs.program.orders
    variables = [Component(name) for name in orders]
    yield all_of(same(values[c], germs.limits(c), NUMBERS) for c in variables)
    yield all_of(values[c].real for c in variables)
    yield True
    for name in sorted(orders.keys() - germs.solved_form(deviation.mode).rules.keys()):
        yield from (Sign(germs.limits(Component(name, orders[name] + 1)).value - k, ZERO) for k in (1, -1))

    def at_the_limits(leaf: Term) -> SymbolicValue:
        if isinstance(leaf, ast.Variable | ast.LeftLimit):
            return germs.limits(leaf.component)
        return SymbolicValue.known(time)

    for probe in probes[:_MAX_PROBES] if deviation.jumps else ():
        with suppress(Undecided):
            truth = comparison_constraint(probe, at_the_limits, NUMBERS)
            yield from (truth, negated(truth))


def _extended(prefix: Solution, joint: Joint, functions: Mapping[Component, Real]) -> Iterator[Solution]:
    """The prefix with the guessed step, if the checker accepts some of that."""
    time = joint.time
    # A long piece has more chances to differ, and a short one is easier to check.
    for end in (Real.of(time.floor_estimate() + _LONG), time + Real.of(1) / _LONG):
        if (longer := prefix.then(joint, Piece(end, functions))) is not prefix:
            yield longer
            return


def _singular(deviation: Deviation, time: Real) -> Iterator[_Guess]:
    """Guesses for an equation that gives no explicit ODE, as x' = sqrt(x) at 0: powers of the time since."""
    germs, mode = deviation.germs, deviation.mode
    equations = [x for x, signs in mode.facts if signs == ZERO]
    solved_form, size = germs.solved_form(mode), symbol("the size of the power")
    if all(solved_form.reduced(x).is_zero_form and solved_form.limit(x)[0] is not False for x in equations):
        return
    if (model := mode.constraints.model()) is None:
        return
    joint = Joint(time, {c: x.within(model) for c, x in deviation.values.items() if not c.order})
    for exponent, signs in [*((k, s) for k in _EXPONENTS for s in (POSITIVE, NEGATIVE)), (1, ZERO)]:
        with suppress(Undecided, Undefined):
            functions = {}
            for c in map(Component, germs.program.orders):
                given = solved_form.reduced(function(c))
                guess = model.value(germs.limits(c).value) + size * SINCE**exponent
                functions[c] = guess if components_in(given) else _at(model, given)
            try:
                values = solve(
                    NUMBERS, [(size, signs), *((_after_one(x, functions), ZERO) for x in equations)]
                )
            except Undecided:
                values = {size.as_symbol(): Real.of(min(signs))}
            if values:
                values[SINCE.as_symbol()] = TIME - time
                yield joint, {c: f.substitute(values) for c, f in functions.items()}


def _at(model: Model, x: Real) -> Real:
    return x.substitute({u: model.value(Real.of_atom(u)) for u in x.symbols - SINCE.symbols})


def _after_one(x: Real, functions: Mapping[Component, Real]) -> Real:
    """The value of a term one unit of time later, along some functions of `SINCE`."""
    since, values = SINCE.as_symbol(), {}
    for c in components_in(x):
        f = functions[Component(c.name)]
        for _ in range(c.order):
            f = f.derivative(since)
        values[function(c).as_symbol()] = f.substitute({since: Real.of(1)})
    return x.substitute({**values, since: Real.of(1)})
