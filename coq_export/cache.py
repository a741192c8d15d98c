"""Keeps the compiled library between calls, for it takes a minute to build.

Only `compiling` writes these entries, and only from the library that is installed. What `make` builds in an
exported folder, from files that the user may have edited, is kept apart and never read here.
"""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from zipfile import BadZipFile, ZipFile


def digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


def _entry(key: str) -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(home, "hydla", "coq", f"{key}.zip")


def _seal(key: str, files: Mapping[str, bytes]) -> bytes:
    """Ties the contents to the key, so that an entry that is changed or renamed is not used."""
    return digest([key.encode(), *files.values()]).encode()


def load(key: str, names: Sequence[str]) -> dict[str, bytes] | None:
    """The files that were stored under this key, or None if they are missing or damaged."""
    # A damaged archive may claim to be encrypted, or to be packed in an unknown way: those are RuntimeErrors.
    with suppress(OSError, BadZipFile, KeyError, EOFError, ValueError, RuntimeError):
        with ZipFile(_entry(key)) as archive:
            files = {name: archive.read(name) for name in names}
        if archive.comment == _seal(key, files):
            return files
    return None


def store(key: str, files: Mapping[str, bytes]) -> None:
    data = BytesIO()
    with ZipFile(data, "w") as archive:
        archive.comment = _seal(key, files)
        for name, content in files.items():
            archive.writestr(name, content)
    keep(_entry(key), data.getvalue())


def keep(path: Path, content: bytes) -> None:
    """Writes a file whole or not at all. It only saves time later, so a failure is no error."""
    partial = path.with_name(f".hydla-{os.urandom(6).hex()}.tmp")
    with suppress(OSError):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
