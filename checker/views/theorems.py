"""What `--coq` adds to an answer of `unique` or `equiv`."""

from __future__ import annotations

import os
from collections.abc import Callable

from checker.analyses.coq import write
from checker.analyses.equivalence.equiv import Equivalence
from checker.analyses.equivalence.theorems import theorem_of
from checker.analyses.equivalence.unique import Uniqueness
from checker.views.coq import proofs_text
from checker.views.solutions import Json
from semantics.errors import Undecided


def with_proofs(
    result: Equivalence | Uniqueness,
    json: Json,
    text: str,
    folder: str | os.PathLike[str],
    compile: bool = False,
    progress: Callable[[str], None] = lambda _: None,
) -> tuple[Json, str]:
    """Writes an answer's theorem to a folder, and returns its JSON and text with the outcome added.

    The verdict stands, whatever becomes of the theorem.
    """
    try:
        proofs = write(theorem_of(result), folder, compile, progress)
    except Undecided as error:
        coq: Json = {"verdict": "undecided", "reason": error.reason}
        return {**json, "coq": coq}, f"{text}\nCoq, nothing is proved: {error.reason}"
    conjecture = result.verdict.endswith(("up-to", "undecided"))
    coq = {
        "verdict": proofs.verdict,
        "folder": os.fspath(folder),
        "theorem": proofs.theorem,
        "conjecture": conjecture,
    }
    text += f"\nCoq, {'as a conjecture for all time, ' * conjecture}{proofs_text(proofs)}"
    return {**json, "coq": coq, "open_goals": list(proofs.open_goals)}, text
