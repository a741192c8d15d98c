"""Ways to run the `hydla` program."""

import json
import sys
from pathlib import Path

from click.testing import CliRunner

from checker.cli.main import hydla
from tests.support import CASES, ROOT

PROGRAM = str(Path(sys.executable).with_name("hydla"))
EXAMPLES = ROOT / "checker" / "examples"
CONFORMANCE = CASES / "conformance"
BALL, BOUNCE, KICK = (EXAMPLES / name for name in ("ball.hydla", "ball.traj", "ball.kicked.traj"))


def run(*arguments):
    return CliRunner().invoke(hydla, [str(argument) for argument in arguments], catch_exceptions=False)


def answer(*arguments):
    result = run(*arguments, "--json")
    return result.exit_code, json.loads(result.stdout)
