"""The search for a model of constraints, against trying every point of a grid in plain fractions."""

import operator
import random
from fractions import Fraction
from itertools import product

import pytest

from semantics.errors import Undecided
from semantics.reals import NONZERO, Region, symbol
from semantics.reals.solvers.dpll import Conjunction, Flag, Sign, all_of, any_of
from tests.net.seeds import seeds

GRID = [Fraction(k, 2) for k in (-2, -1, 0, 1, 2, 4)]
UNKNOWNS = [symbol(name) for name in "uvw"]
SIGNS = [{0}, {0}, {0}, {1}, {-1}, {0, 1}, {-1, 0}, {-1, 1}]
SHAPES = [lambda a, b: a, lambda a, b: -a, operator.add, operator.sub, lambda a, b: 2 * a - b] * 2
SHAPES += [operator.mul, operator.truediv, lambda a, b: a * a]


def constraint_and_test(rng, depth):
    """A constraint, and a function that tells its truth from the unknowns' values and the flags."""
    if depth and rng.random() < 0.5:
        parts, tests = zip(*(constraint_and_test(rng, depth - 1) for _ in range(2)), strict=True)
        join, truth = rng.choice([(all_of, all), (any_of, any), (any_of, any)])
        return join(parts), lambda *point: truth(test(*point) for test in tests)
    if rng.random() < 0.2:
        name, value = rng.randrange(2), rng.random() < 0.5
        return Flag(name, value), lambda values, flags: flags[name] == value
    shape, (i, j), k = rng.choice(SHAPES), rng.sample(range(3), 2), rng.choice((0, 0, 1))
    signs = frozenset(rng.choice(SIGNS))

    def test(values, flags):
        if shape is operator.truediv and values[j] == 0:
            return False
        x = shape(values[i], values[j]) - k
        return (x > 0) - (x < 0) in signs

    # As in the constraint for a comparison, the domain is stated: 0/v is 0, which hides it.
    defined = shape is not operator.truediv or Sign(UNKNOWNS[j], NONZERO)
    return all_of([defined, Sign(shape(UNKNOWNS[i], UNKNOWNS[j]) - k, signs)]), test


@pytest.mark.parametrize("seed", seeds(20))
def test_a_model_is_one_and_none_is_missed(seed):
    rng, decided, tries = random.Random(seed), 0, 12
    for _ in range(tries):
        parts, tests = zip(*(constraint_and_test(rng, 2) for _ in range(rng.randint(3, 7))), strict=True)
        try:
            system = Conjunction(Region()).assume(*parts[:2])
            system = system and system.assume(*parts[2:])
            model = system and system.model()
        except Undecided:
            continue
        decided += 1
        if model is None:
            for point in product(product(GRID, repeat=3), product((False, True), repeat=2)):
                assert not all(test(*point) for test in tests), (parts, point)
        elif None not in (values := [model.value(u).as_fraction() for u in UNKNOWNS]):
            flags = [model.holds(Flag(name)) for name in range(2)]
            assert all(test(values, flags) for test in tests), (parts, model)
    assert decided >= tries / 2
