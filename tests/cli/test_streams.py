"""Whatever state the caller leaves the process in, an exit code of 0 or 1 is the verdict."""

import json
import os
import signal
import subprocess
import sys

import pytest

from tests.cli.running import BALL, BOUNCE, KICK, PROGRAM


@pytest.fixture
def warned(tmp_path):
    """The ball, with a warning for standard error."""
    program = tmp_path / "ball.hydla"
    program.write_text(BALL.read_text() + "SPARE <=> y = 1.\n")
    return program


def redirected(redirection, *command):
    return subprocess.run(["sh", "-c", f'"$@" {redirection}', "sh", *command], capture_output=True, text=True)


@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-", "2</dev/null"])
def test_an_unwritable_standard_error_changes_nothing(warned, redirection):
    done = redirected(redirection, PROGRAM, "check", warned, BOUNCE, "--json")
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (0, "solution")
    assert redirected(redirection, PROGRAM, "check", warned, "missing.traj").returncode == 2
    assert redirected(redirection, PROGRAM, "chek").returncode == 2


@pytest.mark.parametrize("redirection", [">&-", "<&- >&- 2>&-"])
def test_a_closed_standard_output_leaves_the_verdict_and_the_files(warned, redirection, tmp_path):
    output = tmp_path / "run.traj"
    assert redirected(redirection, PROGRAM, "simulate", warned, "-p", "4", "-o", output).returncode == 0
    assert redirected(redirection, PROGRAM, "check", warned, output).returncode == 0
    assert redirected(redirection, PROGRAM, "check", warned, KICK).returncode == 1


@pytest.mark.parametrize("candidate", [BOUNCE, KICK])
def test_an_answer_that_is_lost_on_a_full_disk_is_neither_yes_nor_no(candidate):
    done = redirected(">/dev/full", PROGRAM, "check", BALL, candidate)
    assert done.returncode == 3
    assert done.stderr == "hydla: the answer cannot be written: No space left on device\n"


@pytest.mark.parametrize("arguments", [["check", BALL, BOUNCE], ["--help"]])
def test_a_closed_pipe_leaves_the_verdict(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([PROGRAM, *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_caller_that_ignores_its_children_gets_the_verdict():
    done = subprocess.run(
        [PROGRAM, "check", BALL, BOUNCE],
        capture_output=True,
        preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN),
    )
    assert (done.returncode, done.stderr) == (0, b"")


def at_most_open(limit):
    return f"resource.setrlimit(resource.RLIMIT_NOFILE, ({limit}, {limit}))"


def script(preparation, claim):
    text = f"import hydla, os, resource, sys\n{preparation}\n"
    text += f"answer = hydla.check(sys.argv[1], sys.argv[2], timeout=100)\nos._exit(0 if {claim} else 9)"
    return [sys.executable, "-c", text, BALL, BOUNCE]


@pytest.mark.parametrize(
    ("preparation", "redirection"),
    [
        ("", "<&- >&- 2>&-"),
        ("sys.stdout.close()", ""),
        ("sys.stdout = open('/dev/full', 'w')\nprint('buffered')", ""),
        (f"{at_most_open(1200)}\nfiles = [open(os.devnull) for _ in range(1100)]", ""),
    ],
    ids=["no streams", "closed by Python", "full", "over 1,024 open files"],
)
def test_the_worker_of_the_api_needs_no_stream_and_no_low_descriptor(preparation, redirection):
    assert redirected(redirection, *script(preparation, "answer.verdict == 'solution'")).returncode == 0


@pytest.mark.parametrize("limit", [4, 6, 8])
def test_with_no_descriptor_left_the_answer_is_undecided(limit):
    preparation = f"hydla.check(*sys.argv[1:])\n{at_most_open(limit)}"
    claim = "'cannot start a process' in answer.json['reason'] and len(os.listdir('/proc/self/fd')) == 4"
    assert redirected("", *script(preparation, claim)).returncode == 0
