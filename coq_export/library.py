"""The hand-written library, and running Coq on an exported folder."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

from semantics.errors import Undecided

THEORIES = Path(__file__).parent / "theories"
STANDARD_AXIOMS = frozenset(
    [
        "Classical_Prop.classic",
        "ClassicalDedekindReals.sig_forall_dec",
        "ClassicalDedekindReals.sig_not_dec",
        "ClassicalEpsilon.constructive_indefinite_description",
        "FunctionalExtensionality.functional_extensionality_dep",
    ]
)
"""Those of Coq's standard library on which its reals and classical choice rest."""
_LINES_OF_AN_ERROR = 12


@cache
def sources() -> dict[str, str]:
    """By their paths within an exported folder."""
    paths = [THEORIES / "Makefile", *sorted(THEORIES.glob("*/*.v"))]
    return {path.relative_to(THEORIES.parent).as_posix(): path.read_text(encoding="utf-8") for path in paths}


def assumptions(folder: Path) -> list[str]:
    """Builds a folder. What Coq says that its theorems rest on, beyond the standard axioms."""
    if missing := [tool for tool in ("make", "coqc") if not shutil.which(tool)]:
        raise Undecided(f"{' and '.join(missing)} not found: install make, Coq 8.16 and Coquelicot")
    # Flags of a make that we run under, such as -n or -i, must not reach this one.
    environment = {key: value for key, value in os.environ.items() if not key.startswith(("MAKE", "MFLAGS"))}
    command = ["make", "-s", f"-j{os.cpu_count() or 1}", "assumptions"]
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, errors="replace", check=False
    )
    _, heading, listed = done.stdout.rpartition("Axioms:\n")
    if done.returncode or not heading:
        error = [line for line in done.stderr.splitlines() if line and not line.startswith("make")]
        raise Undecided("\n".join([f"Coq does not accept {folder}:", *error[:_LINES_OF_AN_ERROR]]))
    return [name for name in re.findall(r"^\S+", listed, re.MULTILINE) if name not in STANDARD_AXIOMS]
