"""The `hydla` program. A command's module is imported only when it is needed, for a fast start."""

from __future__ import annotations

import os
import sys
from importlib import import_module

import click

from checker.cli.streams import guard_streams
from checker.verdicts import BAD_INPUT, INTERRUPTED, NO, UNDECIDED, YES
from checker.worker import Crash

COMMANDS = (
    "check",
    "simulate",
    "crosscheck",
    "unique",
    "equiv",
    "coq",
    "automaton",
    "ltl",
    "report",
    "example",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            ctx.fail(f"No such command {cmd_name!r}. {_advice(cmd_name)}".rstrip())
        command: click.Command = import_module(f"checker.cli.{cmd_name}").command
        return command


def _advice(word: str) -> str:
    from difflib import get_close_matches

    if word == "help":
        return "Each command has --help."
    if word.endswith(".hydla"):
        return f"To run it: hydla simulate {word}"
    return "".join(f"Did you mean {name!r}?" for name in get_close_matches(word, COMMANDS, 1))


@click.group(
    "hydla",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="\b\nTo start:\n  hydla example ball\n  hydla check ball.hydla ball.traj",
)
@click.version_option(package_name="hydla")
def hydla() -> None:
    """The reference checker for HydLa. Every verdict is exact.

    Exit codes: 0 yes, 1 no, 2 bad input or usage, 3 undecided.
    """


def main() -> None:
    output = guard_streams()
    code = _exit_code()
    sys.stdout.flush()
    # A reader that has seen enough, as `head` has, leaves the verdict standing. A full disk does not.
    if output.error and not isinstance(output.error, BrokenPipeError):
        click.echo(f"hydla: the answer cannot be written: {output.error.strerror}", err=True)
        code = UNDECIDED if code in (YES, NO) else code
    sys.exit(code)


def _exit_code() -> int:
    """Runs the command, and returns its exit code. click would exit with 1 on a fault, which means "no"."""
    try:
        return int(hydla.main(prog_name="hydla", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        if "--json" in sys.argv:
            import json

            errors = [{"message": error.format_message(), "hint": "see --help"}]
            click.echo(json.dumps({"verdict": "bad-input", "errors": errors}, indent=2))
        return BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        return INTERRUPTED
    except Exception as error:
        crash = Crash.of(error)
        click.echo(crash.trace if os.environ.get("HYDLA_DEBUG") else f"hydla: {crash}", err=True)
        return UNDECIDED
