"""A hidden part is added to a program whose runs never end. It is known whether the part can end one."""

import random
from contextlib import suppress

from checker.analyses.check import check
from checker.analyses.equivalence.equiv import equiv
from checker.analyses.limits import Limits
from semantics.model.load import parse_program
from semantics.reals.budget import Overdue, allowance
from tests.net.seeds import seeds

WORK = 100_000
OBSERVED = [
    "x = 0, [](x' = 1)",
    "[](x = 2*t)",
    "0 <= x <= 1, [](x' = 0)",
    "x = 0, [](x' = 1) << [](x- = 9 => x = 0)",
]
# The first of each pair is harmless. The second has a run with no end too, and one that ends.
PAIRS = [
    ("z = 0 & 0 <= z' <= {a}, [](z'' = 0 & z >= -{b})", "z = 0 & 0 <= z' <= {a}, [](z'' = 0 & z <= {b})"),
    ("0 <= z <= {a}, [](z' = 0 & z*t >= 0)", "0 <= z <= {a}, [](z' = 0 & z*t <= {b})"),
    ("0 <= z <= {a}, [](z' = 0), [](z = -1 => t < {b})", "0 <= z <= {a}, [](z' = 0), [](z = 1/3 => t < {b})"),
    ("[](z^2 = {a}^2), [](z > 0 => t < {b})", "[](z^2 = {a}^2), [](z- > 0 => t < {b})"),
    ("z = 0, [](0 <= z' <= {a} & z <= {b})", "z = 0, [](0 <= z' <= {a} & z < {b})"),
    ("z = 0, [](0 <= z' <= {a})", "z = 0, [](0 <= z')"),
    ("z = 0, [](z' = u & 0 <= u <= {a})", "z = 0, [](z' = u*(1 + z^2) & 0 <= u <= {a} & z >= 0)"),
    ("z = 0 & z' = 0, [](0 <= z'' <= {a})", "z = 0 & z' = 0, [](0 <= z'' <= {a} & z <= {b})"),
    ("0 <= z <= {a}, [](z' = -z)", "0 <= z <= {a}, [](z' = z^2 & z >= 0)"),
    ("[](0 <= z <= {a})", "[](0 <= z <= {a}), [](t = {b} & z > 0 => [](t < 2*{b}))"),
    ("0 <= z <= {a}, [](z' = 0 & w = z*x)", "0 <= z <= {a}, [](z' = 0 & z*(x + t) <= {b})"),
    (
        "z = 0 & d = 1 & 0 <= r <= {a}, [](r' = 0 & z' = r & d' = 0)",
        "z = 0 & d = 1 & 0 <= r <= {a}, [](r' = 0 & z' = r), "
        "[](z- = d- => d = 1 + d-/2), [](z- != d- => d' = 0)",
    ),
]


def verdict(rng, observed, part):
    texts = rng.sample([observed, f"{observed}, {part}"], 2)
    print(texts)
    with suppress(Overdue), allowance(WORK):
        result = equiv(*(parse_program(f"{text}.") for text in texts), observe=["x"], limits=Limits(24))
        if witness := result.witness:
            assert check(witness.accepted_by, [witness.trajectory]).verdict == "solution"
        return result.verdict
    return "undecided"


def test_a_hidden_part_matters_just_if_it_can_end_a_run():
    answers = []
    for seed in seeds(6):
        rng = random.Random(seed)
        observed, numbers = rng.choice(OBSERVED), {"a": rng.randint(1, 3), "b": rng.randint(1, 4)}
        harmless, ending = (verdict(rng, observed, part.format(**numbers)) for part in rng.choice(PAIRS))
        assert harmless != "different", seed
        assert ending in ("different", "undecided"), seed
        answers += harmless, ending
    assert 3 * answers.count("undecided") <= 2 * len(answers)
