"""What `hydla unique` and `hydla equiv` share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import click

from checker.cli import frame

if TYPE_CHECKING:
    from checker.analyses.equivalence.equiv import Equivalence
    from checker.analyses.equivalence.unique import Uniqueness
    from checker.analyses.limits import Limits


def coq_options(body: frame.Body) -> frame.Body:
    """Gives `coq: str | None` and `compile_: bool`."""
    body = click.option("--compile", "compile_", is_flag=True, help="With --coq: run Coq, too.")(body)
    return click.option("--coq", metavar="DIR", help="Export the claim for Coq; `make -C DIR` builds it.")(
        body
    )


@dataclass(frozen=True)
class Outputs:
    witness: str | None
    report: str | None
    coq: str | None
    compile_: bool

    def check(self, *programs: str) -> None:
        frame.check_output(self.witness, *programs)
        frame.check_output(self.report, *programs)
        if self.coq is None and self.compile_:
            raise frame.misuse("--compile needs a folder", "add `--coq DIR`")
        if self.coq == "":
            raise frame.misuse("the name of the folder is empty", "write it as in `--coq proof`")
        if self.coq:
            from checker.analyses.coq import refuse_foreign

            refuse_foreign(self.coq)

    def answer(
        self, result: Equivalence | Uniqueness, json: dict[str, Any], text: str, runs: str | None
    ) -> frame.Reply:
        answer = frame.Reply(json, text, {self.witness: runs} if self.witness and runs else {})
        # The verdict stands even if there is no time left to draw it or to prove it.
        frame.on_timeout(lambda: answer)
        frame.write_report(self.report, result)
        if not self.coq:
            return answer
        from checker.views.theorems import with_proofs

        json, text = with_proofs(result, json, text, self.coq, self.compile_, frame.progress)
        return replace(answer, json=json, text=text)


def warn_of_shortcuts(limits: Limits) -> None:
    if limits.first or (limits.epsilon or 0) > 0:
        frame.warn("--first and -e are ignored: the answer is exact, and covers all branches")


def progress(**promised: str) -> Callable[[int], None]:
    def covered(phases: int) -> None:
        frame.progress(f"{phases} phases")
        reason = f"timeout (nothing differs in the first {phases} phases)"
        json = {"verdict": "undecided", "reason": reason, **promised}
        frame.on_timeout(lambda: frame.Reply(json, f"undecided: {reason}"))

    return covered
