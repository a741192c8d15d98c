"""The rival search against section 5 of the semantics, written out again over a finite grid.

Programs compare x, x' and y with 0 and 1 only. The grid has a value in every gap between those, so trying
every candidate set with every rival on the grid decides whether there is one.
"""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import pytest

from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State, ValueAndLimits
from semantics.declarative.definition.store import Promised
from semantics.declarative.rivals.search import find_rival
from semantics.model.load import parse_program
from semantics.reals import TIME, Real, Region
from semantics.syntax.ast import Component

GRID = (-1, 0, Fraction(1, 2), 1, 2)
SIGNS = {"=": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
NAMES = ("x", "x'", "y")
# Just after t = 1: the limit, slope and curvature of x, and the limit and slope of y.
GERMS = list(product(GRID, GRID, (-1, 0, 1), GRID, (-1, 0, 1)))


class Rule(NamedTuple):
    guard: tuple | None
    comparison: tuple
    lasting: bool = False

    def text(self):
        body = "{} {} {}".format(*self.comparison)
        body = f"[]({body})" if self.lasting else body
        return "({} {} {} => {})".format(*self.guard, body) if self.guard else body


def sign(*coefficients):
    return next(((c > 0) - (c < 0) for c in coefficients if c), 0)


def after(comparison, germ):
    name, operator, k = comparison
    jet = {"x": germ[:3], "x'": germ[1:3], "y": germ[3:], "t": (1, 1)}[name.rstrip("-")]
    return sign(jet[0] - k, *jet[1:]) in SIGNS[operator]


def limits(germ):
    return germ[0], germ[1], germ[3]


class Model:
    def __init__(self, modules, edges, left):
        self.modules, self.edges, self.left = modules, edges, left
        indices = range(len(modules))
        subsets = (frozenset(s) for n in range(len(modules) + 1) for s in combinations(indices, n))
        required = {m for m in indices if all(weak != m for weak, _ in edges)}
        self.sets = [s for s in subsets if required <= s and all(b in s for a, b in edges if a in s)]
        self.futures = cache(self.futures)

    def now(self, comparison, values):
        name, operator, k = comparison
        source = self.left if name.endswith("-") else values
        value = 1 if name == "t" else source[NAMES.index(name.rstrip("-"))]
        return operator == "!=" if value is None else sign(value - k) in SIGNS[operator]

    def active(self, rules, holds):
        return [rule for rule in rules if not rule.guard or holds(rule.guard)]

    def satisfied(self, modules, holds):
        good = {
            m
            for m, rules in enumerate(modules)
            if all(holds(r.comparison) for r in self.active(rules, holds))
        }
        return [s for s in self.sets if s <= good]

    def instants(self, germ):
        """The values that make a trajectory with no spike."""
        for x, y in product((None, *GRID), repeat=2):
            continuous = x == self.left[0] == germ[0]
            for slope in {self.left[1], germ[1]} if continuous else (None,):
                yield x, slope, y

    def continuities(self, values, germ):
        sides = (("left", self.left), ("right", limits(germ)))
        return {(side, i) for side, limit in sides for i in range(3) if values[i] == limit[i]}

    def futures(self, fired):
        """R2: the germs that are a future, once these consequents have fired."""
        modules = [
            [*rules, *(Rule(None, c) for n, c in fired if n == m)] for m, rules in enumerate(self.modules)
        ]
        satisfied = {g: self.satisfied(modules, lambda c, g=g: after(c, g)) for g in GERMS}

        @cache
        def enlarged(chosen, active, start):
            others = (g for g in GERMS if start in (None, g[0]) and all(after(c, g) for c in active))
            return any(chosen < larger for g in others for larger in satisfied[g])

        def survives(germ, chosen):
            active = frozenset(
                r.comparison for m in chosen for r in self.active(modules[m], lambda c: after(c, germ))
            )
            return not enlarged(chosen, active, germ[0] if any(c[0] == "x'" for c in active) else None)

        return {g for g in GERMS if any(survives(g, chosen) for chosen in satisfied[g])}

    def is_beaten(self, values, germ):
        adopted = max(self.satisfied(self.modules, lambda c: self.now(c, values)), key=len)
        active = [
            r.comparison for m in adopted for r in self.active(self.modules[m], lambda c: self.now(c, values))
        ]
        own = self.continuities(values, germ)
        held = {pair for pair in own if pair[1] == 0 and any(c[0] == "x'" for c in active)}

        @cache
        def choices(rival):
            def holds(c):
                return self.now(c, rival)

            return [
                (
                    s,
                    frozenset(
                        (m, r.comparison) for m in s for r in self.active(self.modules[m], holds) if r.lasting
                    ),
                )
                for s in self.satisfied(self.modules, holds)
                if s >= adopted
            ]

        for onward in GERMS:
            for rival in self.instants(onward):
                for larger, fired in choices(rival):
                    theirs = self.continuities(rival, onward)
                    if (theirs > own or (larger > adopted and theirs >= held)) and onward in self.futures(
                        fired
                    ):
                        return True
        return False

    def text(self):
        lines = [
            f"M{m} <=> []({' & '.join(r.text() for r in rules)})." for m, rules in enumerate(self.modules)
        ]
        lines += [f"M{m}." for m in range(len(self.modules))] + [f"M{a} << M{b}." for a, b in self.edges]
        return "\n".join([*lines, "1 = 0 => x' = y."])


def random_model(rng):
    def comparison(names):
        return rng.choice(names), rng.choice(["="] * 5 + list(SIGNS)), rng.choice((0, 1))

    def rule():
        if rng.random() < 0.45:
            return Rule(None, comparison(NAMES))
        guard = comparison((*NAMES, "x-", "y-", "x'-", "t"))
        return Rule(guard, comparison(NAMES), rng.random() < 0.2)

    modules = [[rule() for _ in range(rng.choice((1, 1, 2)))] for _ in range(rng.randint(2, 4))]
    edges = [pair for pair in combinations(range(len(modules)), 2) if rng.random() < 0.55]
    return Model(modules, edges, tuple(rng.choice((0, 1, 0, 1, *GRID)) for _ in NAMES))


def random_candidate(model, rng):
    """The best of some tries, since a poor candidate is beaten too easily to test much."""
    found = []
    for germ in rng.sample(GERMS, rng.choice((3, 30, 300))):
        for values in rng.sample(list(model.instants(germ)), 12):
            if sets := model.satisfied(model.modules, lambda c, values=values: model.now(c, values)):
                found.append((max(map(len, sets)) * 2 + len(model.continuities(values, germ)), values, germ))
    return max(found, key=lambda row: row[0])[1:] if found else None


def search_finds_a_rival(model, values, germ):
    program, since = parse_program(model.text()), TIME - 1
    x = since * since * germ[2] + since * germ[1] + germ[0]
    components = Component("x"), Component("x", 1), Component("y")
    onward = dict(
        zip(components, (x, x.derivative(TIME.as_symbol()), since * germ[4] + germ[3]), strict=True)
    )
    rows = zip(model.left, values, limits(germ), strict=True)
    around = {
        c: ValueAndLimits(*(None if v is None else Real.of(v) for v in row))
        for c, row in zip(components, rows, strict=True)
    }
    state = State(Region(), Reading.DYNAMIC, Real.of(1), around)
    (situation,) = Situation.each(program, Promised.at_start(program), state)
    return find_rival(situation, onward) is not None


@pytest.mark.parametrize("seed", range(60))
def test_the_search_agrees_with_trying_every_candidate_set(seed):
    """A search that gives up raises, and so fails the test."""
    rng = random.Random(seed)
    while not (candidate := random_candidate(model := random_model(rng), rng)):
        pass
    assert search_finds_a_rival(model, *candidate) == model.is_beaten(*candidate), model.text()
