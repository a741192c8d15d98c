import json
import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from checker.cli import frame
from checker.cli.main import COMMANDS, hydla
from tests.cli.running import BALL, BOUNCE, KICK, PROGRAM, answer, run


def invoke(body, *arguments):
    return CliRunner().invoke(frame.command("example")(body), arguments, catch_exceptions=False)


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example_and_the_shared_options(name):
    result = run(name, "--help")
    assert result.exit_code == 0
    assert all(text in result.stdout for text in ("Example:", f"  hydla {name}", "--json", "--timeout"))


@pytest.mark.parametrize(
    "arguments",
    [
        ["chek"],
        ["check"],
        ["check", BALL],
        ["check", BALL, BOUNCE, "--semantics", "other"],
        ["check", BALL, BOUNCE, "--timeout", "0"],
        ["check", BALL, BOUNCE, "--timeout", "nan"],
        ["check", BOUNCE, BALL],
        ["simulate", BALL, "-t", "y"],
        ["simulate", BALL, "-t", "-1"],
    ],
)
def test_misuse_exits_with_2(arguments):
    done = subprocess.run([PROGRAM, *arguments], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize(
    "fault",
    [lambda: 1 / 0, lambda: os.kill(os.getpid(), signal.SIGKILL), lambda: sys.exit(0), lambda: os._exit(0)],
)
def test_a_fault_of_ours_is_neither_yes_nor_no(fault):
    result = invoke(lambda: fault(), "--json")
    assert result.exit_code == 3
    assert json.loads(result.stdout)["reason"].startswith("internal error")
    assert "Traceback" not in result.stderr


def test_debugging_shows_the_traceback(monkeypatch):
    monkeypatch.setenv("HYDLA_DEBUG", "1")
    assert "Traceback" in invoke(lambda: 1 / 0).stderr


def test_an_error_shows_place_line_and_hint(tmp_path):
    program = tmp_path / "a.hydla"
    program.write_text("FALL <=> [](y'' = -10).\nFALLL, JUMP.\n")
    result = run("check", program, BOUNCE)
    assert (result.exit_code, result.stdout) == (2, "")
    assert f"{program}:2:1: error:" in result.stderr and f"{program}:2:8: error:" in result.stderr
    assert "  2 | FALLL, JUMP.\n    | ^^^^^\n  hint: did you mean `FALL`?" in result.stderr
    code, found = answer("check", program, BOUNCE)
    assert (code, [(e["line"], e["column"]) for e in found["errors"]]) == (2, [(2, 1), (2, 8)])


def test_warnings_stay_out_of_the_answer(tmp_path):
    program = tmp_path / "a.hydla"
    program.write_text(BALL.read_text() + "SPARE <=> y = 1.\n")
    result = run("check", program, BOUNCE, "--json")
    assert json.loads(result.stdout)["verdict"] == "solution"
    assert "warning: `SPARE` is defined but never used" in result.stderr


def test_users_text_cannot_steer_the_terminal(tmp_path):
    program = tmp_path / "\x1b]0;title\x07.hydla"
    program.write_text(BALL.read_text().replace("-10).", "-10). // \x1b[2J"))
    result = CliRunner().invoke(hydla, ["check", str(program), str(KICK)], color=True)
    assert "\ufffd[2J" in result.stdout and "\ufffd]0;title\ufffd.hydla" in result.stdout


def test_progress_is_shown_on_a_terminal_only():
    command = [PROGRAM, "check", BALL, BOUNCE]
    assert subprocess.run(command, capture_output=True).stderr == b""
    screen, terminal = pty.openpty()
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    shown = os.read(screen, 4096)
    os.close(screen), os.close(terminal)
    assert b"checking" in shown and shown.endswith(b"\r\x1b[K")


def test_checking_the_ball_imports_no_heavy_library():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", PROGRAM, "check", BALL, BOUNCE], capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "flint" in imported and not imported & {"sympy", "z3", "networkx", "plotly", "rich"}


# Neither library lets Python run a signal handler meanwhile. The `sleep` stands for a prover.
STUCK = """
import os, subprocess, sys, click
from checker.cli import frame

@frame.command("example", winds_down=sys.argv[1] == "z3")
@click.argument("library")
def command(library):
    helper = subprocess.Popen(["sleep", "600"])
    if library == "flint":
        import flint
        stuck = flint.fmpz(2**1277 - 1).factor
    else:
        import z3
        x, y, z = z3.Ints("x y z")
        solver = z3.Solver()
        solver.set(ctrl_c=False)
        solver.add(x * x * x + y * y * y + z * z * z == 114)
        stuck = solver.check
    frame.warn(f"{os.getpid()} {helper.pid}")
    while True:
        stuck()

command()
"""


def start_stuck(tmp_path, *arguments):
    process = subprocess.Popen(
        [sys.executable, "-c", STUCK, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    return process, [int(word) for word in process.stderr.readline().split()[-2:]]


def all_end(pids):
    def alive(pid):
        try:
            return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
        except OSError:
            return False

    for _ in range(200):
        if not any(map(alive, pids)):
            return True
        time.sleep(0.05)
    return False


@pytest.mark.parametrize("library", ["flint", "z3"])
def test_the_timeout_holds_inside_a_library(tmp_path, library):
    process, pids = start_stuck(tmp_path, library, "--timeout", "2", "--json")
    output, _ = process.communicate(timeout=60)
    assert process.returncode == 3
    assert json.loads(output) == {"verdict": "undecided", "reason": "timeout: no answer within 2 s"}
    assert len(pids) == 2 and all_end(pids)


@pytest.mark.parametrize(
    ("sent", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, -15), (signal.SIGKILL, -9)]
)
def test_a_signal_leaves_no_process_behind(tmp_path, sent, code):
    process, pids = start_stuck(tmp_path, "flint")
    process.send_signal(sent)
    output, errors = process.communicate(timeout=60)
    assert (process.returncode, output) == (code, "") and "Traceback" not in errors
    assert len(pids) == 2 and all_end(pids)


def test_a_command_that_winds_down_answers_and_writes_after_a_timeout(tmp_path):
    def body():
        try:
            time.sleep(600)
        except KeyboardInterrupt:
            return frame.Reply({"verdict": "undecided"}, "so far", {str(tmp_path / "out"): "phases"})

    result = CliRunner().invoke(frame.command("example", winds_down=True)(body), ["--timeout", "1"])
    assert (result.exit_code, result.stdout, (tmp_path / "out").read_text()) == (3, "so far\n", "phases")


def test_a_file_that_cannot_be_written_is_no_yes(tmp_path):
    result = invoke(lambda: frame.Reply({"verdict": "simulated"}, "done", {str(tmp_path / "no" / "out"): ""}))
    assert (result.exit_code, result.stdout) == (2, "") and "cannot be written" in result.stderr


def test_misuse_is_json_too():
    done = subprocess.run([PROGRAM, "check", "--json"], capture_output=True, text=True)
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (2, "bad-input")


def test_a_timeout_keeps_what_was_answered_so_far():
    def body():
        frame.on_timeout(lambda: frame.Reply({"verdict": "not-solution"}, "so far"))
        time.sleep(600)

    result = invoke(body, "--timeout", "1")
    assert (result.exit_code, result.stdout) == (1, "so far\n") and "timeout" in result.stderr
