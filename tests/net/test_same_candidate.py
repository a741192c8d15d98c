"""Ways of saying the same thing get the same verdict: idle joints, explicit families, and trees."""

import json
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise

from checker.analyses.check import check
from checker.formats.candidates import parse_candidate
from checker.formats.traj import format_traj
from semantics.declarative.decide import explain
from semantics.errors import Source
from semantics.model.hierarchy import Hierarchy
from semantics.model.load import parse_program
from semantics.model.trajectory import Claims
from tests.declarative.support import runs_of
from tests.net.candidates import (
    story,
    switching_candidate,
    switching_program,
    verdict,
    with_idle_joints,
    without_idle_joints,
)
from tests.net.seeds import seeds


def agreed(answers, told):
    """The outcome that all the answers have. Those that are undecided or refused are no disagreement."""
    outcomes = {answer.outcome if answer else "undecided" for answer in answers}
    assert not {"solution", "not-solution"} <= outcomes, f"{told}{answers}"
    return "undecided" if "undecided" in outcomes else outcomes.pop()


def assert_both_answers(outcomes):
    print(outcomes)
    assert min(outcomes["solution"], outcomes["not-solution"]) >= 2, outcomes
    assert outcomes["undecided"] <= 0.3 * outcomes.total(), outcomes


def subsets(modules):
    return [frozenset(s) for size in range(len(modules) + 1) for s in combinations(sorted(modules), size)]


def with_family(program, family):
    return replace(program, hierarchy=Hierarchy(len(program.modules), family=tuple(family)))


def adopting(run, members):
    joints, pieces = (
        tuple(replace(p, claims=Claims(members)) for p in part) for part in (run.joints, run.pieces)
    )
    return replace(run, joints=joints, pieces=pieces)


def test_idle_joints_change_no_verdict():
    outcomes = Counter()
    for seed in seeds(60):
        rng = random.Random(seed)
        program = parse_program(text := switching_program(rng, copies=seed % 2 == 0))
        (run,) = runs_of(program, switching_candidate(rng, program))
        runs = without_idle_joints(run), with_idle_joints(rng, run)
        outcomes[agreed([verdict(program, r) for r in runs], story(seed, text, program, *runs))] += 1
    assert_both_answers(outcomes)


def test_the_family_of_all_candidate_sets_gives_the_verdict_of_the_priorities():
    outcomes = Counter()
    for seed in seeds(60):
        rng = random.Random(seed)
        program = parse_program(text := switching_program(rng))
        family = list(filter(program.hierarchy.is_candidate, subsets(program.hierarchy.everything)))
        rng.shuffle(family)
        (run,) = runs_of(program, switching_candidate(rng, program))
        answers = verdict(program, run), verdict(with_family(program, family), run)
        outcomes[agreed(answers, story(seed, text, program, run))] += 1
    assert_both_answers(outcomes)


def test_the_order_of_a_family_and_of_its_modules_changes_no_verdict():
    outcomes = Counter()
    for seed in seeds(70):
        rng = random.Random(seed)
        plain = parse_program(text := switching_program(rng, priorities=False, lasting=True))
        sets = [s for s in subsets(plain.hierarchy.everything) if len(s) == 1 or (s and seed % 3 == 0)]
        family = rng.sample(sets, rng.choice([2, min(3, len(sets))]))
        program, last = with_family(plain, family), len(plain.modules) - 1
        mirrored = [frozenset(last - module for module in members) for members in reversed(family)]
        mirror = with_family(replace(plain, modules=plain.modules[::-1]), mirrored)
        (run,) = runs_of(program, switching_candidate(rng, program, ramps=True))
        told = story(seed, f"{text}\n{family}", program, run)
        answers = verdict(program, run), verdict(mirror, with_idle_joints(rng, run))
        outcomes[outcome := agreed(answers, told)] += 1
        if outcome == "solution":
            (explained,) = runs_of(program, format_traj(explain(program, run), program))
            assert verdict(program, explained).outcome == "solution", told
        elif outcome == "not-solution":
            # No choice of adopted sets can make a solution of it.
            for members in family:
                assert verdict(program, adopting(run, members)).outcome != "solution", told
    assert_both_answers(outcomes)


def test_a_rival_within_one_maximal_set_of_a_family_is_a_rival():
    """No candidate set enlarges its future, whatever else that future satisfies."""
    rivals = 0
    for seed in seeds(60):
        rng = random.Random(seed)
        plain = parse_program(text := switching_program(rng, priorities=False))
        plain, singles = replace(plain, modules=plain.modules[:2]), [frozenset([0]), frozenset([1])]
        (run,) = runs_of(plain, switching_candidate(rng, plain))
        alone = verdict(with_family(plain, singles[:1]), run)
        if alone.fault and alone.fault.rival:
            rivals += 1
            beside = verdict(with_family(plain, singles), adopting(run, singles[0]))
            assert beside.outcome != "solution", story(seed, text, plain, run)
    print(rivals)
    assert rivals >= 5


PARAMETER = "p[x, 0, 1]"


def random_tree(rng, low, high, depth=0):
    """A phase that is stated for low < p < high, with x = p + t. Its children need not cover that."""
    cuts = sorted(rng.sample(range(low, high + 1), rng.choice([2, 2, min(3, high - low + 1)])))
    ranges = [(low, high)] if rng.random() < 0.5 else pairwise(cuts)
    goes_on = depth < 1 or (depth < 5 and rng.random() < 0.8)
    return low, high, [random_tree(rng, *own, depth + 1) for own in ranges] if goes_on else []


def as_json(tree, depth=0):
    (low, high, children), time = tree, depth // 2
    bounds = {
        f"{side}_bounds": [{"value": str(x), "closed": False}]
        for side, x in (("lower", low), ("upper", high))
    }
    return {
        "time": {"start_time": str(time), "end_time": str(time + 1)}
        if depth % 2
        else {"time_point": str(time)},
        "variable_map": {"x": {"unique_value": f"{PARAMETER} + t"}},
        "parameter_maps": [{PARAMETER: bounds}],
        "children": [as_json(child, depth + 1) for child in children],
    }


def phases_for(tree, p):
    low, high, children = tree
    return 1 + max((phases_for(child, p) for child in children), default=0) if low < p < high else 0


def leaves(tree):
    return sum(map(leaves, tree[2])) or 1


def test_a_tree_has_the_verdict_of_its_phases_over_their_own_ranges():
    """The bounds are whole numbers, so the multiples of 1/2 stand for all values of the parameter."""
    outcomes = Counter()
    for seed in seeds(60):
        rng = random.Random(seed)
        top, bound, tree = rng.choice([3, 4, 4]), rng.choice([4, 5, 6, 7]), random_tree(rng, 0, 4)
        program = parse_program(f"0 < x < {top}, [](x' = 1), [](x < {bound}).")
        text = json.dumps({"first_phases": [as_json(tree)]})
        checked = check(program, parse_candidate(Source("tree.hydat", text), program))

        def holds(p, tree=tree, top=top, bound=bound):
            phases = phases_for(tree, p)
            reached = p + phases // 2  # at a last joint, or as the limit of a last piece
            return not phases or (p < top and (reached < bound if phases % 2 else reached <= bound))

        expected = all(holds(Fraction(k, 2)) for k in range(1, 8))
        assert checked.verdict == ("solution" if expected else "not-solution"), (seed, top, bound, text)
        assert len(checked.runs) == leaves(tree)
        assert expected or not holds(checked.fault.parameters[PARAMETER].as_fraction())
        outcomes[checked.verdict] += 1
    assert_both_answers(outcomes)
