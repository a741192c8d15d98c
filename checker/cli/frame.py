"""What all commands share: `--json`, `--timeout`, exit codes, errors, warnings and progress.

A command is the function `command` in `checker/cli/NAME.py`, listed in `main.COMMANDS`:

    @frame.command(example="hydla simulate ball.hydla -p 10")
    @click.argument("program")
    @frame.limit_options
    def command(program: str, limits: Limits) -> frame.Reply:
        '''The first line is shown by `hydla --help`.'''
        from checker.analyses.simulate import simulate  # heavy imports go inside
        ...frame.read_program(program)...
        return frame.Reply({"verdict": "simulated", ...}, "simulated: ...")

The function runs in a child process (see `checker.worker`), prints nothing and never exits. It may call
`warn` and `progress`, and raise `InputError` (exit code 2) or `Undecided` (3). Anything else that it raises
is a fault of ours: that is `undecided` too, and HYDLA_DEBUG=1 shows its traceback. Profile the analyses
through the Python API, or follow the child (`py-spy --subprocesses`).
"""

from __future__ import annotations

import functools
import os
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import click

from checker.outputs import check_output as check_output
from checker.outputs import check_report
from checker.verdicts import BAD_INPUT, EXIT_CODES, INTERRUPTED, NO, UNDECIDED, YES
from checker.views.errors import printable, problem_json, problem_text
from checker.worker import Crash, Send, isolated
from semantics.errors import InputError, Problem, Undecided

if TYPE_CHECKING:
    from checker.views.report.answers import Reportable
    from semantics.model.program import Program

_COLOURS = {YES: "green", NO: "red", BAD_INPUT: "red", UNDECIDED: "yellow"}

Body = Callable[..., "Reply"]


@dataclass(frozen=True)
class Reply:
    """A command's answer. `json["verdict"]` sets the exit code. The text should start with `VERDICT:`."""

    json: Mapping[str, Any]
    text: str
    files: Mapping[str, str] = field(default_factory=dict)
    """Texts by path. They are written if this is the answer that is given."""


_send: Send | None = None
_timed = False


def warn(problem: Problem | str) -> None:
    """Shows a warning on standard error."""
    if _send:
        _send(("warning", problem_text(Problem(problem) if isinstance(problem, str) else problem, "warning")))


def progress(text: str) -> None:
    """Shows one line on standard error, if that is a terminal. The next one replaces it."""
    if _send:
        _send(("progress", text))


def on_timeout(answer: Callable[[], Reply]) -> None:
    """What to answer if time runs out from here on, in place of a bare `undecided`."""
    if _send and _timed:
        _send(answer())


def misuse(message: str, hint: str) -> InputError:
    return InputError(Problem(message, hint=hint))


def read_program(path: str) -> Program:
    """Reads a program, and shows its warnings."""
    from checker.formats import programs

    program = programs.read_program(path)
    for warning in program.warnings:
        warn(warning)
    return program


def write_report(path: str | None, result: Reportable) -> None:
    """Writes the HTML report of a result, if `--report` gave a path."""
    if path is not None:
        from checker.formats.text import write_atomically
        from checker.views.report.answers import page_of

        progress("drawing the report")
        write_atomically(path, page_of(result))


semantics_option = click.option(
    "--semantics",
    type=click.Choice(["dynamic", "literal", "static"]),
    default="dynamic",
    show_default=True,
    help="The reading of the definition.",
)
"""Gives `semantics: str`."""


def report_option(body: Body) -> Body:
    """Gives `report: str | None`, for `write_report`."""

    @click.option("--report", metavar="FILE.html", help="Write an HTML report too.")
    @functools.wraps(body)
    def reporting(report: str | None, **rest: Any) -> Reply:
        check_report(report, *(rest.get(name) for name in ("output", "witness")))
        return body(report=report, **rest)

    return reporting


def limit_options(body: Body) -> Body:
    """`-p`, `-t`, `-e`, `--fnd` and `--first`, which the command gets as `limits: Limits`."""

    @click.option(
        "-p", "--phase", type=int, callback=_count, metavar="N", help="Stop after N phases (-1: never)."
    )
    @click.option("-t", "--time", metavar="T", help="Stop at this model time, such as 5/2.")
    @click.option(
        "-e", "--epsilon", type=int, callback=_count, metavar="N", help="Epsilon mode of order N (-1: off)."
    )
    @click.option("--fnd", is_flag=True, expose_value=False, help="Follow all branches (the default).")
    @click.option("--first", is_flag=True, help="Follow only the first branch.")
    @functools.wraps(body)
    def limited(phase: int | None, time: str | None, epsilon: int | None, first: bool, **rest: Any) -> Reply:
        from checker.analyses.limits import Limits

        return body(limits=Limits(phase, time, epsilon, first), **rest)

    return limited


def _count(_context: click.Context, _option: click.Parameter, value: int | None) -> int | None:
    if value is not None and value < -1:
        raise click.BadParameter("it must be a count, or -1")
    return value


def _seconds(_context: click.Context, _option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not value > 0:
        raise click.BadParameter("it must be a positive number of seconds")
    return value


def command(
    example: str, undecided: Mapping[str, Any] | None = None, winds_down: bool = False
) -> Callable[[Body], click.Command]:
    """Makes a command of a function. `example` ends the help, and may have several lines.

    `undecided` holds the JSON keys that the command promises even when it gives up, such as `cases`. A
    command that `winds_down` gets a timeout or Ctrl-C as `KeyboardInterrupt`, and answers with what it has.
    """

    def decorate(body: Body) -> click.Command:
        @functools.wraps(body)
        def run(as_json: bool, timeout: float | None, **arguments: Any) -> None:
            promised = {key: arguments[key] for key in ("semantics",) if key in arguments}
            promised |= undecided or {}
            answer, interrupted = _answer(functools.partial(body, **arguments), timeout, promised, winds_down)
            code = _show(_with_files_written(answer), as_json) if answer else INTERRUPTED
            click.get_current_context().exit(INTERRUPTED if interrupted else code)

        epilog = "\b\nExample:\n" + "\n".join(f"  {line}" for line in example.splitlines())
        made = click.command(body.__module__.rpartition(".")[2], epilog=epilog)(run)
        made.params += [
            click.Option(["--json", "as_json"], is_flag=True, help="Answer in JSON."),
            click.Option(
                ["--timeout"],
                type=float,
                metavar="SECONDS",
                callback=_seconds,
                help="Give up after this long.",
            ),
        ]
        return made

    return decorate


def _answer(
    body: Callable[[], Reply], timeout: float | None, promised: Mapping[str, Any], winds_down: bool
) -> tuple[Reply | None, bool]:
    """Runs a command in a worker. Returns its reply, if there is one, and whether Ctrl-C cut it short."""

    def work(send: Send) -> Reply:
        global _send, _timed
        _send, _timed = send, timeout is not None
        try:
            return body()
        except InputError as error:
            return _refusal(error, send)

    partial: Reply | None = None

    def listen(note: tuple[str, str] | Reply) -> None:
        nonlocal partial
        if isinstance(note, Reply):
            partial = note
        else:
            _note(note)

    try:
        return isolated(work, timeout, listen, winds_down), False
    except Undecided as error:
        if partial:
            _note(("error", f"hydla: {error.reason}"))
            return partial, False
        reason = error.reason
    except Crash as crash:
        reason = f"internal error: {crash}"
        debugging = os.environ.get("HYDLA_DEBUG")
        _note(("error", crash.trace if debugging else "hydla: this is a bug; HYDLA_DEBUG=1 shows where"))
    except KeyboardInterrupt:
        _note(("error", "hydla: interrupted"))
        return partial, True
    finally:
        _note(("progress", ""))
    return Reply({"verdict": "undecided", "reason": reason, **promised}, f"undecided: {reason}"), False


def _refusal(error: InputError, send: Send) -> Reply:
    send(("error", "\n".join(map(problem_text, error.problems))))
    return Reply({"verdict": "bad-input", "errors": list(map(problem_json, error.problems))}, "")


def _with_files_written(answer: Reply) -> Reply:
    from checker.formats.text import write_atomically

    try:
        for path, text in answer.files.items():
            write_atomically(path, text)
    except InputError as error:
        return _refusal(error, _note)
    return answer


def _note(note: tuple[str, str]) -> None:
    kind, text = note[0], printable(note[1])
    if sys.stderr.isatty():
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        click.echo("\r\x1b[K" + (text[: width - 1] if kind == "progress" else ""), nl=False, err=True)
    if kind != "progress":
        click.echo(text, err=True)


def _show(answer: Reply, as_json: bool) -> int:
    verdict = answer.json["verdict"]
    code = EXIT_CODES[verdict]
    if as_json:
        import json

        text = json.dumps(answer.json, indent=2, allow_nan=False)
    else:
        text = printable(answer.text).rstrip("\n")
        head, colon, rest = text.partition(":")
        if colon and head.replace(" a ", " ").replace(" ", "-") == verdict and "NO_COLOR" not in os.environ:
            text = click.style(head, fg=_COLOURS[code], bold=True) + colon + rest
    if text:
        click.echo(text)
    return code
