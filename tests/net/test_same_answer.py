"""The same question gets the same answer: in any order, in any process, and from any number of jobs."""

import json
import os
import random
import shutil
import subprocess
import sys

import pytest

import hydla
from tests.net.asking import questions
from tests.net.seeds import seeds
from tests.support import CASES, ROOT


def answers(chosen, hash_seed):
    done = subprocess.run(
        [sys.executable, "-m", "tests.net.asking"],
        input=json.dumps(chosen),
        env={**os.environ, "PYTHONHASHSEED": str(hash_seed)},
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.mark.parametrize("seed", seeds(1))
def test_neither_earlier_questions_nor_hashes_change_an_answer_or_its_work(seed):
    chosen = random.Random(seed).sample(list(questions()), 40)
    forward, backward = answers(chosen, 2 * seed + 1), answers(chosen[::-1], 2 * seed + 2)[::-1]
    assert [q for q, a, b in zip(chosen, forward, backward, strict=True) if a != b] == []
    assert sum(a["answer"]["verdict"] not in ("undecided", "bad-input") for a in forward) >= 30


@pytest.mark.parametrize("seed", seeds(1))
def test_a_folder_has_the_same_verdicts_in_any_order_and_with_any_jobs(seed, tmp_path):
    candidates = [path for name in ("conformance", "faults") for path in sorted(CASES.glob(f"{name}/*.traj"))]
    chosen = random.Random(seed).sample(candidates, 30)

    def results(order, jobs):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        for place, candidate in enumerate(order):
            (own := folder / f"{place:02}").mkdir(parents=True)
            shutil.copy(candidate, own)
            shutil.copy(candidate.with_name(candidate.name.partition(".")[0] + ".hydla"), own)
        entries = hydla.check_folder(folder, jobs=jobs).result
        return {c: (entry.verdict, entry.reason) for c, entry in zip(order, entries, strict=True)}

    first = results(chosen, 1)
    assert first == results(chosen[::-1], 1) == results(chosen, 2)
    assert sum(verdict in ("solution", "not-solution") for verdict, _ in first.values()) >= 25
