"""The API from several threads, and beside a caller's own settings."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import flint
import pytest

import hydla
from hydla.turns import turn
from semantics.reals.budget import spent
from tests.cli.running import BALL, BOUNCE, EXAMPLES, KICK

ROOF = EXAMPLES / "roof.hydla"
COSINE = "x = 0, [](x' = 1) << [](x- = cos(x-) => x = 0)."
QUESTIONS = [
    lambda **more: hydla.check(BALL, BOUNCE, **more),
    lambda **more: hydla.check(BALL, KICK, **more),
    lambda **more: hydla.simulate(ROOF, phases=4, **more),
    lambda **more: hydla.crosscheck(hydla.parse(COSINE), phases=4, **more),
    lambda **more: hydla.simulate(hydla.parse("[](x = 10^5000)."), **more),
    lambda **more: hydla.unique(BALL, **more),
]


def test_threads_get_the_answers_that_one_thread_gets():
    alone = [ask().json for ask in QUESTIONS]
    assert "undecided" not in [answer["verdict"] for answer in alone]
    settings = flint.ctx.prec, sys.get_int_max_str_digits()
    with ThreadPoolExecutor(6) as pool:
        asked = [pool.submit(ask, timeout=timeout) for timeout in (None, 500) for ask in QUESTIONS]
    assert [future.result().json for future in asked] == alone * 2
    assert (flint.ctx.prec, sys.get_int_max_str_digits()) == settings


def test_the_first_calls_of_a_process_may_come_at_once():
    script = """
import sys, hydla
from concurrent.futures import ThreadPoolExecutor
with ThreadPoolExecutor(6) as pool:
    asks = hydla.simulate, hydla.unique, hydla.automaton
    asked = [pool.submit(ask, sys.argv[1], timeout=timeout) for ask in asks for timeout in (None, 500)]
print(*(future.result().verdict for future in asked))
"""
    done = subprocess.run([sys.executable, "-c", script, BALL], capture_output=True, text=True)
    assert done.stdout == "simulated simulated unique unique closed closed\n", done.stderr


@contextmanager
def another_thread_in_its_turn():
    started, may_end = threading.Event(), threading.Event()

    def work():
        with turn():
            started.set()
            may_end.wait()

    with ThreadPoolExecutor(1) as pool:
        pool.submit(work)
        started.wait()
        try:
            yield
        finally:
            may_end.set()


def test_a_timeout_bounds_the_wait_for_another_thread():
    with another_thread_in_its_turn():
        found = hydla.check(BALL, BOUNCE, semantics="literal", timeout=0.05).json
    reason = "timeout: another thread's question did not end within 0.05 s"
    assert found == {"verdict": "undecided", "reason": reason, "semantics": "literal", "runs": []}


def test_a_process_that_forks_during_another_threads_turn_can_ask():
    with another_thread_in_its_turn():
        if (child := os.fork()) == 0:
            try:
                os._exit(hydla.check(BALL, BOUNCE, timeout=100).exit_code)
            finally:
                os._exit(9)
        assert os.waitpid(child, 0)[1] == 0


def test_a_question_with_a_timeout_lets_others_ask_meanwhile(tmp_path):
    os.mkfifo(pipe := tmp_path / "late.traj")
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(hydla.check, BALL, pipe, timeout=500)
        with open(pipe, "w") as candidate:  # This returns once the worker has opened the other end.
            assert hydla.check(BALL, KICK).verdict == "not-solution"
            candidate.write(BOUNCE.read_text())
    assert waiting.result().verdict == "solution"


def test_the_callers_precision_neither_matters_nor_changes(monkeypatch):
    usual = QUESTIONS[3]().json
    monkeypatch.setattr(flint.ctx, "prec", 4)
    assert (QUESTIONS[3]().json, flint.ctx.prec) == (usual, 4)


@pytest.mark.parametrize("source", [ROOF.read_text(), COSINE])
def test_a_candidate_takes_the_same_work_each_time(source):
    program = hydla.parse(source)
    runs, found = hydla.simulate(program, phases=5).runs, []
    for _ in range(2):
        before = spent()
        found.append((hydla.check(program, runs).json, spent() - before))
        repr(runs)
    assert found[0] == found[1] and found[0][0]["verdict"] == "solution"
