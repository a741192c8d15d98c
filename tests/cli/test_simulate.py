import json
import os
import pty
import re
import signal
import subprocess
from contextlib import suppress

import pytest

from tests.cli.running import BALL, BOUNCE, KICK, PROGRAM, answer, run

SAWTOOTH = "x = 0, [](x' = 1) << [](x- = 1 => x = 0)."
ROOF = "9 < y < 11 & y' = 10, [](y'' = -10) << [](y- = 15 | y- = 0 => y' = -y'-/2)."


@pytest.fixture
def write(tmp_path):
    def written(text):
        (path := tmp_path / "model.hydla").write_text(text)
        return path

    return written


@pytest.mark.parametrize(
    ("text", "code", "verdict"),
    [
        (SAWTOOTH, 0, "simulated"),
        (f"{SAWTOOTH} ASSERT(x < 1/2).", 1, "assertion-failed"),
        (SAWTOOTH.replace("<<", ","), 1, "stuck"),
        ("x = 1 & x' = 0, [](x'' = -sin(x)).", 3, "undecided"),
        ("[](x' = 1 => \\a.[](a = 1)), [](x = t).", 2, "bad-input"),
    ],
)
def test_verdicts_and_exit_codes(write, text, code, verdict):
    status, result = answer("simulate", write(text), "-p", 4)
    assert (status, result["verdict"]) == (code, verdict)
    assert code == 2 or [case["verdict"] for case in result["cases"]] == [verdict]


def test_cases_have_exact_conditions_and_approximate_ranges(write):
    _, result = answer("simulate", write(f"{ROOF} ASSERT(y < 15)."), "-p", 4)
    cases = {case["verdict"]: (case["condition"], case["approx_range"]) for case in result["cases"]}
    assert cases["simulated"] == ("9 < p[y, 0, 1] < 10", [[9, 10]])
    assert cases["assertion-failed"][1][0][0] == 10


def test_with_no_limit_it_stops_at_100_phases_and_says_so(write):
    assert "stop at 100 phases" in run("simulate", write(SAWTOOTH)).stdout
    assert len(answer("simulate", write(SAWTOOTH))[1]["cases"][0]["phases"]) == 100


def test_with_no_limit_endless_branching_is_cut_short(write):
    choice = "([](x- = 1 => x = 0), [](x- = 1 => x = 1/2)) << [](1 = 1)"
    status, result = answer("simulate", write(f"x = 0, [](x' = 1) << {choice}."))
    assert status == 3 and "more than 200 runs" in result["reason"]


def test_the_command_line_overrides_the_comment(write):
    program = write(f"{SAWTOOTH} // #hylagi -p3 --fnd")
    lengths = [len(answer("simulate", program, *more)[1]["cases"][0]["phases"]) for more in ([], ["-p5"])]
    assert lengths == [3, 5]


@pytest.mark.parametrize("suffix", [".hydat", ".traj"])
def test_what_is_written_is_a_solution(write, tmp_path, suffix):
    program, output = write(ROOF), tmp_path / f"roof{suffix}"
    assert run("simulate", program, "-p", 6, "-o", output).exit_code == 0
    status, result = answer("check", program, output)
    assert (status, len(result["runs"])) == (0, 3)


def test_the_hydat_is_one_that_the_viewer_can_plot(write, tmp_path):
    run("simulate", write(ROOF), "-p", 6, "-o", tmp_path / "roof.hydat")
    tree = json.loads((tmp_path / "roof.hydat").read_text())
    assert tree["parameters"]["p[y, 0, 1]"]["lower_bounds"] == [{"value": "9", "closed": False}]
    (first,) = pending = list(tree["first_phases"])
    assert len(first["children"]) == 3
    while pending:
        phase = pending.pop()
        pending += phase["children"]
        assert phase["parameter_maps"] and phase["simulation_state"] in ("SIMULATED", "STEP_LIMIT")
        for value in phase["variable_map"].values():
            assert re.fullmatch(r"(p\[y, 0, 1\]|[-+*/^()t0-9])+", value["unique_value"])


@pytest.mark.parametrize("name", ["runs.txt", "missing/runs.traj", "model.hydla"])
def test_a_bad_output_is_refused(write, tmp_path, name):
    program = write(SAWTOOTH)
    assert run("simulate", program, "-o", tmp_path / name).exit_code == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == [SAWTOOTH]


@pytest.mark.parametrize("options", [["-p", "0"], ["-t", "0"], ["-t", "x"], ["-t", "1/0"]])
def test_bad_limits_are_refused(write, options):
    assert run("simulate", write(SAWTOOTH), *options).exit_code == 2


def test_a_truncated_run_is_labelled_in_every_form(write, tmp_path):
    program = write(
        "0 < eps < 1 & [](eps' = 0), y = 5 + eps & y' = 0, [](y'' = -10) << [](y- = 0 => y' = 1)."
    )
    assert answer("simulate", program, "-e1", "-p4")[1]["approximate"]
    assert not answer("simulate", program, "-p4")[1]["approximate"]
    for name in ("a.traj", "a.hydat"):
        assert "(approximate)" in run("simulate", program, "-e1", "-p4", "-o", tmp_path / name).stdout
        assert "higher orders of eps were dropped" in (tmp_path / name).read_text()


def test_the_phases_so_far_are_written_when_there_is_no_closed_form(write, tmp_path):
    program = write("x = 0 & x' = 1, [](x'' = 0) << [](x- = 1 => [](x'' = -sin(x))).")
    assert run("simulate", program, "-o", tmp_path / "x.hydat").exit_code == 3
    assert run("check", program, tmp_path / "x.hydat").exit_code == 0


def test_nested_roots_end_a_run_before_they_are_too_long_to_read_back(write, tmp_path):
    program = write("y = 10 & y' = 0, [](y'' = -10 - y') << [](y- = 0 => y' = -y'-/2).")
    status, result = answer("simulate", program, "-o", tmp_path / "x.traj")
    assert status == 3 and "too long to write" in result["reason"]
    bounces = result["cases"][0]["phases"][2::2]
    assert len(bounces) >= 3 and {bounce["values"]["y"] for bounce in bounces} == {"0"}
    assert run("check", program, tmp_path / "x.traj").exit_code == 0
    table = run("simulate", program).stdout
    assert "[cut short] (about 2.90214)" in table and len(table) < 10_000


def test_a_timeout_keeps_what_was_computed(write, tmp_path):
    status, result = answer("simulate", write(SAWTOOTH), "-p", -1, "--timeout", 2, "-o", tmp_path / "x.traj")
    assert status == 3 and "timeout" in result["reason"] and result["cases"][0]["phases"]
    assert "until 1: x = t" in (tmp_path / "x.traj").read_text()


def test_a_terminal_shows_progress_and_ctrl_c_keeps_what_was_computed(write, tmp_path):
    screen, terminal = pty.openpty()
    words = [PROGRAM, "simulate", write(SAWTOOTH), "-p", "-1", "-o", tmp_path / "x.traj"]
    with subprocess.Popen(
        words,
        stdout=subprocess.PIPE,
        stderr=terminal,
        text=True,
        # Tests that a shell starts in the background inherit an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while not re.search(rb"[1-9]\d* phases solved", shown):
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):
            while os.read(screen, 1000):
                pass
        assert process.wait() == 130 and process.stdout.read().startswith("undecided")
    os.close(screen)
    assert "until 1: x = t" in (tmp_path / "x.traj").read_text()


def test_crosscheck_against_a_record():
    assert answer("crosscheck", BALL, "-p", 6)[1]["verdict"] == "agree"
    assert run("crosscheck", BALL, "-p", 6, "--against", BOUNCE).exit_code == 0
    status, result = answer("crosscheck", BALL, "-p", 6, "--against", KICK)
    (recorded,) = result["recorded"]
    assert (status, result["verdict"], recorded["among_ours"]) == (1, "disagree", False)
    assert recorded["difference"]["message"] in run("crosscheck", BALL, "-p", 6, "--against", KICK).stdout


def test_a_parameter_in_a_hydat_is_named_after_the_id_of_its_phase(write, tmp_path):
    resets = "[](x- = 3 & t < 2 => 0 < x < 1), [](t = 2 & x- < 3 => 7 < x < 8)"
    program, written = write(f"0 < x < 2, [](x' = 1) << ({resets})."), tmp_path / "runs.hydat"
    assert run("simulate", program, "-p", 4, "-o", written).exit_code == 0
    document = json.loads(written.read_text())
    points = [point for piece in document["first_phases"][0]["children"] for point in piece["children"]]
    names = [f"p[x, 0, {point['id']}]" for point in points]
    assert [point["variable_map"]["x"]["unique_value"] for point in points] == names
    assert sorted(document["parameters"][name]["lower_bounds"][0]["value"] for name in names) == ["0", "7"]
    assert answer("crosscheck", program, "-p", 4, "--against", written)[1]["verdict"] == "agree"
