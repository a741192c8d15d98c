"""The product in empty environments outside the checkout. pip fetches the dependencies."""

import os
import shutil
import subprocess
import sys
from zipfile import ZipFile

from tests.support import ROOT, lacking

ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}


def call(*command, cwd, code=0):
    done = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True, timeout=900)
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout


def installed(requirement, folder):
    """Gives a function that runs a program of the new environment, in an empty folder."""
    call(sys.executable, "-m", "venv", "--without-pip", "venv", cwd=folder)
    programs = folder / "venv" / "bin"
    pip = sys.executable, "-m", "pip", "--python", programs / "python"
    call(*pip, "install", "--no-compile", requirement, cwd=folder)
    (folder / "work").mkdir()
    return lambda program, *arguments, code=0: call(
        programs / program, *arguments, cwd=folder / "work", code=code
    )


def test_every_command_runs_from_a_wheel(tmp_path):
    # A copy, so that no stale build folder can supply a file.
    litter = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__", "*.vo*", "*.glob")
    shutil.copytree(ROOT, tmp_path / "source", ignore=litter)
    call(sys.executable, "-m", "build", "--outdir", "dist", "source", cwd=tmp_path)
    (wheel,) = tmp_path.glob("dist/*.whl")
    source = tmp_path / "source"
    for package in ("hydla", "checker", "coq_export", "semantics"):
        files = {str(path.relative_to(source)) for path in (source / package).rglob("*") if path.is_file()}
        assert files - set(ZipFile(wheel).namelist()) == set()
    shutil.rmtree(source)
    run = installed(wheel, tmp_path)
    work = tmp_path / "work"

    assert run("python", "-c", "import checker; print(checker.__file__)").startswith(str(tmp_path))
    assert run("hydla", "--version").startswith("hydla, version")
    for starter in ("ball", "sawtooth"):
        run("hydla", "example", starter)
    assert run("hydla", "check", "ball.hydla", "ball.traj").startswith("solution")
    assert "rival" in run("hydla", "check", "ball.hydla", "ball.kicked.traj", code=1)
    run("hydla", "simulate", "ball.hydla", "-p4", "-o", "ball.hydat")
    run("hydla", "crosscheck", "ball.hydla", "-p4", "--against", "ball.hydat")
    run("hydla", "unique", "sawtooth.hydla")
    run("hydla", "report", "ball.hydla", "ball.hydat", "-o", "report.html")
    run("hydla", "equiv", "ball.hydla", "ball.hydla", "-p4", "--report", "equiv.html")
    run("hydla", "automaton", "sawtooth.hydla", "--report", "automaton.html")
    run("hydla", "ltl", "sawtooth.hydla", "[](x < 1)", "--report", "ltl.html", code=1)
    assert ["plotly.js" in path.read_text("utf-8") for path in work.glob("*.html")] == [True] * 4
    run("hydla", "coq", "ball.hydla", "ball.traj", "-o", "proof")
    assert (work / "proof" / "Proofs.v").is_file()
    script = "import hydla; print(hydla.check('ball.hydla', 'ball.traj').verdict)"
    assert run("python", "-c", script) == "solution\n"


def test_the_ball_is_accepted_from_a_git_url(tmp_path):
    """This installs what is committed."""
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        lacking("this is no git checkout")
    run = installed(f"git+{ROOT.as_uri()}", tmp_path)
    run("hydla", "example", "ball")
    assert run("hydla", "check", "ball.hydla", "ball.traj").startswith("solution")
