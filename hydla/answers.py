"""What each function of the API returns."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cache, wraps
from typing import Any, Generic, ParamSpec, TypeVar

from checker.outputs import PathName
from checker.verdicts import EXIT_CODES, UNDECIDED, YES
from checker.worker import isolated
from hydla.inputs import Candidate
from hydla.turns import end_turn, turn
from semantics.errors import Undecided

Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")
Json = dict[str, Any]
Files = Mapping[PathName | None, Callable[[], str | None]]
"""How to make each file. It is not written if its name or its text is None."""


@dataclass(frozen=True)
class Outcome(Generic[Result]):
    """An analysis's result with its views."""

    result: Result
    json: Json
    text: str
    runs: Candidate | None = None
    files: Files = field(default_factory=dict)


class Answer(Generic[Result]):
    """The answer to a question. As a truth value it is true for a yes and false for a no; if it is neither,
    that raises `Undecided`.
    """

    def __init__(
        self,
        json: Json,
        text: str,
        outcome: Callable[[], Outcome[Result]] | None = None,
        page: Callable[[Result], str] | None = None,
    ) -> None:
        self.json = json
        """The answer as the command gives it with `--json`."""
        self.text = text
        """The answer as the command prints it."""
        self._outcome = outcome
        self._page = page

    @property
    def verdict(self) -> str:
        return str(self.json["verdict"])

    @property
    def exit_code(self) -> int:
        return EXIT_CODES[self.verdict]

    @property
    def result(self) -> Result:
        """The analysis's own result, with exact values. Raises `Undecided` if it gave up without one."""
        return self._whole().result

    @property
    def runs(self) -> Candidate:
        """The trajectories that the answer is about: the runs, the witnesses or the counterexamples."""
        if (runs := self._whole().runs) is None:
            raise AttributeError("this kind of answer has no runs")
        return runs

    def _whole(self) -> Outcome[Result]:
        if self._outcome is None:
            raise Undecided(self.json["reason"])
        return self._outcome()

    def __bool__(self) -> bool:
        if self.exit_code == UNDECIDED:
            raise Undecided(self.json.get("reason", self.verdict))
        return self.exit_code == YES

    def __repr__(self) -> str:
        return self.text

    @turn()
    def _repr_html_(self) -> str:
        from checker.views.report.notebook import card, framed

        return framed(self._page(self.result)) if self._page else card(self.verdict, self.text)


def question(
    **promised: Any,
) -> Callable[[Callable[Arguments, Answer[Result]]], Callable[Arguments, Answer[Result]]]:
    """Runs a function of the API in its turn, and makes an answer of `Undecided`.

    `promised` are the further JSON keys of such an answer. A keyword of the same name gives its value.
    """

    def decorate(ask: Callable[Arguments, Answer[Result]]) -> Callable[Arguments, Answer[Result]]:
        @wraps(ask)
        def asked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Answer[Result]:
            timeout: Any = keywords.get("timeout")
            if timeout is not None and not timeout > 0:
                raise ValueError("the timeout must be a positive number of seconds")
            try:
                with turn(timeout):
                    return ask(*arguments, **keywords)
            except Undecided as error:
                keys = {key: keywords.get(key, deepcopy(value)) for key, value in promised.items()}
                data = {"verdict": "undecided", "reason": error.reason, **keys}
                return Answer(data, f"undecided: {error.reason}")

        return asked

    return decorate


def answered(
    work: Callable[[], Outcome[Result]], timeout: float | None, page: Callable[[Result], str] | None = None
) -> Answer[Result]:
    """Does the work of a `question`, and writes its files. `page` is for a notebook, in place of the text.

    Only a child process can be stopped inside flint or z3, and exact values cannot leave it. So with a
    timeout, `result` and `runs` are computed again when they are asked for.
    """
    from checker.formats.text import write_atomically

    outcome = cache(turn()(work))

    def plain() -> tuple[Json, str, dict[PathName, str]]:
        done = outcome()
        files = {path: text for path, make in done.files.items() if path and (text := make())}
        return json.loads(json.dumps(done.json)), done.text.rstrip("\n"), files

    data, text, files = (
        plain() if timeout is None else isolated(lambda _: plain(), timeout, on_start=end_turn)
    )
    for path, content in files.items():
        write_atomically(path, content)
    return Answer(data, text, outcome, page)
