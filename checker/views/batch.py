"""The answer of `check` on a folder, as text and as JSON."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from checker.analyses.batch import Entry, folder_verdict
from checker.views.check import Json
from checker.views.values import counted, table


def folder_json(entries: Sequence[Entry], semantics: str) -> Json:
    verdict = folder_verdict(entries)
    reason = (
        {"reason": next(e.reason for e in entries if e.verdict == verdict)} if verdict != "solution" else {}
    )
    results = [
        {"candidate": str(e.candidate), "program": e.program and str(e.program), "verdict": e.verdict}
        | ({"reason": e.reason} if e.reason else {})
        for e in entries
    ]
    summary = dict(Counter(entry.verdict for entry in entries))
    return {"verdict": verdict, **reason, "semantics": semantics, "summary": summary, "results": results}


def folder_text(entries: Sequence[Entry]) -> str:
    counts = sorted(Counter(entry.verdict for entry in entries).items(), key=lambda item: -item[1])
    summary = ", ".join(f"{count} {verdict}" for verdict, count in counts)
    rows = table((entry.verdict, str(entry.candidate), entry.reason) for entry in entries)
    return "\n".join([*rows, f"{counted(len(entries), 'candidate')}: {summary}"])
