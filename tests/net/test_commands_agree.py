"""A yes of `equiv`, `unique`, `ltl` or `automaton` speaks of each run that `check` accepts."""

import random
from collections import Counter
from contextlib import suppress
from functools import partial
from itertools import combinations, permutations

import pytest

from checker.analyses.automaton.build import automaton
from checker.analyses.check import check
from checker.analyses.equivalence.equiv import equiv
from checker.analyses.equivalence.unique import unique
from checker.analyses.limits import Limits
from checker.analyses.ltl.search import ltl
from checker.views.automaton import automaton_json, spaceex_xml
from semantics.errors import Undecided
from semantics.model.load import parse_program
from semantics.reals.budget import Overdue, allowance
from semantics.syntax.parser import parse_guard
from tests.net import pools
from tests.net.paths import leaves_json_at, leaves_spaceex_at
from tests.net.plain_runs import counted, difference, instants, plain, text, trajectory, true
from tests.net.seeds import seeds

LIMITS = Limits(10)
WORK = 40_000
CHANGES = 30


def answer(question, *arguments, **options):
    """None if it takes too much work."""
    with suppress(Overdue), allowance(WORK):
        return question(*arguments, **options)
    return None


def outcome(program, candidate):
    return check(program, [candidate]).verdict


def covered(runs, cover):
    """Those that a claim is about. A bound in phases alone does not say which."""
    if cover.bound is None:
        return runs
    until = cover.until and cover.until.as_fraction()
    return [run for run in runs if until and run[-1].end <= until]


class Trial:
    """Three programs, and those trajectories of one pool that each accepts."""

    def __init__(self, kind, seed, tally):
        self.rng, self.tally = random.Random(seed), tally
        self.programs = [parse_program(f"{text}.", text) for text in pools.variants(self.rng, kind, 3)]
        self.simulated = {p: answer(list, pools.simulated(p, self.rng)) or [] for p in self.programs}
        pool = pools.pool([run for runs in self.simulated.values() for run in runs], self.rng, CHANGES)
        self.accepted = {
            p: [run for run in pool if answer(outcome, p, trajectory(run)) == "solution"]
            for p in self.programs
        }
        tally["solutions"] += sum(map(len, self.accepted.values()))

    def note(self, result):
        self.tally["asked"] += 1
        self.tally["answered"] += bool(result) and result.verdict not in ("undecided", "not-closed")
        self.tally[result and result.verdict] += 1
        return result

    def equivalence(self):
        a, b, c = self.programs
        verdicts = {pair: self.compared(*pair) for pair in ((a, b), (b, c), (c, a), (b, a))}
        assert {verdicts[a, b], verdicts[b, a]} != {"equivalent", "different"}, (a.name, b.name)
        triangle = sorted(map(str, (verdicts[a, b], verdicts[b, c], verdicts[c, a])))
        assert triangle != ["different", "equivalent", "equivalent"], (a.name, b.name, c.name)

    def compared(self, a, b):
        if not (result := self.note(answer(equiv, a, b, limits=LIMITS))):
            return None
        if witness := result.witness:
            assert outcome(witness.accepted_by, witness.trajectory) == "solution", (a.name, b.name)
            assert outcome(witness.rejected_by, witness.trajectory) == "not-solution", (a.name, b.name)
        for own, other in permutations((a, b)) if result.verdict.startswith("equivalent") else ():
            for run in covered(self.accepted[own], result.cover) if result.cover else self.accepted[own]:
                if run not in self.accepted[other]:
                    essence = trajectory(run, partial(counted, (a, b)))
                    assert outcome(other, essence) != "not-solution", (own.name, other.name, text(run))
        return result.verdict

    def uniqueness(self, program):
        if not (result := self.note(answer(unique, program, LIMITS))):
            return
        if fork := result.fork:
            assert check(program, fork.solutions).verdict == "solution", program.name
            a, b = (plain(run, program.components, 100) for run in fork.solutions)
            if [len(a), len(b)] == [len(run.pieces) for run in fork.solutions]:
                assert a[0].values == b[0].values, program.name
                assert difference(a, b, lambda at: set(at.values)) is not None, program.name
        for a, b in combinations(covered(self.accepted[program], result.cover), 2) if result.cover else ():
            if a[0].values == b[0].values:
                assert difference(a, b, partial(counted, [program])) is None, (program.name, text(a), text(b))

    def formulas(self, program):
        """Two guards, and a formula of them. Best is one that only some of the solutions fail."""

        def atom():
            side = self.rng.choice([*map(str, program.components), "x", "x-", "t"])
            operator = self.rng.choice(["=", "=", "!=", "<", "<=", ">", ">="])
            return f"{side} {operator} {self.rng.choice(pools.NUMBERS)}"

        drawn = [(atom(), atom(), self.rng.random() < 0.2) for _ in range(12)]
        drawn += [
            ("t != 1", f"{c} = {x}", False)
            for run in self.simulated[program][:1]
            for s in run[1:2]
            for c, x in s.values.items()
            if x is not None
        ]
        self.rng.shuffle(drawn)

        def merit(formula):
            return (
                any(fails(run, *formula) for run in self.simulated[program]),
                not any(fails(run, *formula) for run in self.accepted[program]),
            )

        return [min(drawn[1:], key=merit), drawn[0]]

    def temporal(self, program):
        for p, q, until in self.formulas(program):
            formula = f"({p}) U ({q})" if until else f"[]({p} | {q})"
            if not (result := self.note(answer(ltl, program, formula, LIMITS))):
                continue
            for run in self.accepted[program] if result.verdict == "holds" else ():
                assert not fails(run, p, q, until), (program.name, formula, text(run))
            for example in filter(None, (case.counterexample for case in result.cases)):
                assert outcome(program, example.trajectory) == "solution", (program.name, formula)
                run = plain(example.trajectory, program.components, 30)
                if example.kind == "prefix" and not until and len(run) == len(example.trajectory.pieces):
                    is_linear = not any(c[2] for step in run for c in step.polynomials.values())
                    assert fails(run, p, q, until) or not is_linear, (program.name, formula, text(run))

    def paths(self, program):
        if not (found := self.note(answer(automaton, program, LIMITS))) or found.verdict != "closed":
            return
        runs = [run for run in self.accepted[program] if not found.doubt or run in self.simulated[program]]
        for run in runs:
            assert leaves_json_at(run, automaton_json(found)) is None, (program.name, text(run))
        with suppress(Undecided):
            xml = spaceex_xml(found)
            for run in runs:
                assert leaves_spaceex_at(run, xml) is None, (program.name, text(run))


def fails(run, p, q, until):
    """Whether a prefix shows that `p U q`, or else `[](p | q)`, is false."""
    p, q = parse_guard(p), parse_guard(q)
    for at in instants(run, [p, q]):
        if until and true(q, at):
            return False
        if not (true(p, at) or true(q, at)):
            return True
    return False


@pytest.mark.parametrize(
    ("name", "count"), [("HOLES", 8), ("RATES", 4), ("SWITCHES", 3), ("BALLS", 2), ("FIRST_ORDER", 4)]
)
def test_each_answer_fits_each_solution(name, count):
    tally = Counter()
    for seed in seeds(count):
        print(f"{name}, seed {seed}")
        trial = Trial(getattr(pools, name), seed, tally)
        trial.equivalence()
        trial.uniqueness(trial.programs[0])
        trial.temporal(trial.programs[0])
        for program in trial.programs[: 3 if name == "BALLS" else 1]:
            trial.paths(program)
    print(tally)
    assert tally["solutions"] and 5 * tally["answered"] >= tally["asked"], tally
