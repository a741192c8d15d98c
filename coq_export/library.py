"""The sources of the Coq library, which each exported folder gets a copy of."""

from __future__ import annotations

from functools import cache
from pathlib import Path

THEORIES = Path(__file__).parent / "theories"


@cache
def sources() -> dict[str, str]:
    """The text of each of the library's files, by its path within an exported folder."""
    paths = [THEORIES / "Makefile", *sorted(THEORIES.glob("*/*.v"))]
    return {path.relative_to(THEORIES.parent).as_posix(): path.read_text(encoding="utf-8") for path in paths}
