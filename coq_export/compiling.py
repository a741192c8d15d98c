"""Has Coq check an export, in an empty folder of its own.

So no compiled file, file time or Makefile of the exported folder has any bearing on the answer.
"""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from coq_export import cache
from coq_export.folder import OPEN_GOALS, STANDARD_AXIOMS, Folder
from semantics.errors import Undecided

_LIBRARY = ("-R", "theories", "HydLa")
_COQC = ("coqc", "-q", "-noglob", "-w", "-ambiguous-paths", *_LIBRARY)
_PARTS = {"built": ("Trusted", "Checking"), "thesis": ("Thesis",)}
"""The targets of theories/Makefile, and the folders that each compiles."""
_LINES_OF_AN_ERROR = 12
"""Lines of Coq's error that an `undecided` quotes. The place comes first; a goal can fill pages."""


class _Rejected(Exception):
    """One of Coq's tools has failed. The message is what it wrote to its standard error."""


def assumptions(export: Folder, folder: Path) -> list[str]:
    """What Coq says that the final theorem rests on, beyond the standard axioms. May raise `Undecided`.

    `folder` is where the export was written. It gives the sources that OpenGoals.v requires, and it gets
    the compiled files, so that an editor can open the proofs.
    """
    tools = ("make", "coqc", "coqdep", *["coqchk"] * export.uses_open_goals)
    if missing := [tool for tool in tools if not shutil.which(tool)]:
        raise Undecided(f"{' and '.join(missing)} not found: install make, Coq 8.16 and Coquelicot")
    try:
        with TemporaryDirectory(prefix="hydla-coq-") as name:
            scratch = Path(name)
            _write(scratch, _users_sources(folder) if export.uses_open_goals else {})
            _write(scratch, {path: text.encode("utf-8", "replace") for path, text in export.files.items()})
            try:
                return _checked(export, scratch)
            finally:
                for path in [*scratch.rglob("*.vo"), *(scratch / "theories" / part for part in _PARTS)]:
                    if path.is_file():
                        cache.keep(folder / path.relative_to(scratch), path.read_bytes())
    except _Rejected as error:
        lines = [line for line in str(error).splitlines() if line and not line.startswith("make")]
        raise Undecided("\n".join([f"Coq does not accept {folder}:", *lines[:_LINES_OF_AN_ERROR]])) from None
    except OSError as error:
        raise Undecided(f"Coq cannot be run: {error}") from None


def _checked(export: Folder, scratch: Path) -> list[str]:
    _build_library(export, scratch)
    users = _required(scratch) if export.uses_open_goals else []
    for file in ("Model.v", *users, "Proofs.v"):
        _run(scratch, *_COQC, file)
    # Only this output is read: the user's files may print anything while they are compiled.
    assumed = _beyond_standard(_run(scratch, *_COQC, "Assumptions.v"))
    if users and not assumed:
        # Print Assumptions misses a check that was switched off for a term which a functor has inlined.
        alone = (word for file in users for word in ("-norec", f"{file}o"))
        _run(scratch, "coqchk", "-silent", "-bytecode-compiler", "yes", *_LIBRARY, *alone)
    return assumed


def _beyond_standard(printed: str) -> list[str]:
    """The names in the output of Print Assumptions that are no standard axioms.

    Each assumption starts a line. So text of the user's within one can add a name, but hide none.
    """
    if printed.strip() == "Closed under the global context":
        return []
    if not printed.startswith("Axioms:\n"):
        raise _Rejected(f"Print Assumptions gives no list of axioms:\n{printed}")
    names = re.findall(r"^\S+", printed, re.MULTILINE)[1:]
    return [name for name in names if name not in STANDARD_AXIOMS]


def _users_sources(folder: Path) -> dict[str, bytes]:
    found = {}
    for path in sorted(folder.glob("*.v")):
        # If it is needed, Coq says that it is missing.
        with suppress(OSError):
            if path.is_file():
                found[path.name] = path.read_bytes()
    return found


def _required(scratch: Path) -> list[str]:
    """OpenGoals.v, after the other files of the user's that it requires."""
    ordered = _run(scratch, "coqdep", *_LIBRARY, "-Q", ".", "", "-sort", OPEN_GOALS).split()
    return [path.name for path in map(Path, ordered) if len(path.parts) == 1 and path.name != "Model.v"]


def _build_library(export: Folder, scratch: Path) -> None:
    library = {path: text for path, text in export.files.items() if path.startswith("theories/")}
    # Coq refuses a compiled file once Coq itself or Coquelicot has changed.
    built_on = [_run(scratch, "coqc", "--version").encode(), os.fsencode(os.environ.get("COQPATH", ""))]
    with suppress(OSError):
        where = Path(_run(scratch, "coqc", "-where").strip())
        built_on.append((where / "user-contrib" / "Coquelicot" / "Coquelicot.vo").read_bytes())
    built_on += [text.encode() for item in library.items() for text in item]
    for part in ("built", "thesis") if export.uses_thesis else ("built",):
        names = [f"{path}o" for path in library if Path(path).parent.name in _PARTS[part]]
        names.append(f"theories/{part}")
        key = cache.digest(built_on)
        if files := cache.load(key, names):
            _write(scratch, files)
        else:
            jobs = f"-j{os.cpu_count() or 1}"
            _run(scratch, "make", "-s", jobs, "-C", "theories", part, "CACHE=", "COQC=coqc", "COQDEP=coqdep")
            cache.store(key, files := {name: (scratch / name).read_bytes() for name in names})
        built_on += files.values()


def _write(scratch: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (scratch / name).parent.mkdir(parents=True, exist_ok=True)
        (scratch / name).write_bytes(content)


def _run(scratch: Path, *command: str) -> str:
    # Flags of a make that we run under, such as -n or -i, must not reach this one.
    flags = ("MAKE", "GNUMAKE", "MFLAGS")
    environment = {key: value for key, value in os.environ.items() if not key.startswith(flags)}
    done = subprocess.run(
        command,
        cwd=scratch,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        errors="replace",
        check=False,
    )
    if done.returncode:
        raise _Rejected(done.stderr)
    return done.stdout
