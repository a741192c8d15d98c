"""Text files as people save them, and writing that leaves no half-written file."""

from __future__ import annotations

import codecs
import os
import re
from contextlib import suppress
from pathlib import Path

from semantics.errors import InputError, Problem, Source, Span

MAX_BYTES = 100_000_000
"""The largest file that is read, for it is held in memory whole. A larger one is refused as bad input."""

# UTF-32's little-endian mark starts with UTF-16's.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
# What Japanese text in one encoding turns into when it is read in the other.
_UNLIKELY = re.compile("[\x80-\x9f\ue000-\uf8ff\uff61-\uff9f]")
_CONFLICT = re.compile(r"\n(<{7}|>{7})(?=[ \t\n]|\Z)")


def read_source(path: str | os.PathLike[str]) -> Source:
    """The text of a file, with `\\n` for every kind of line end."""
    name = os.fspath(path)
    try:
        with open(name, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_BYTES
            data = b"" if too_large else file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(Problem(f"{name}: cannot be read: {reason}", hint=_path_hint(Path(name)))) from None
    if too_large or len(data) > MAX_BYTES:
        message = f"{name}: file size limit exceeded: a file may have at most {MAX_BYTES // 10**6} MB"
        raise InputError(Problem(message, hint="split it, or record fewer phases"))
    return decode(data, name)


def _path_hint(path: Path) -> str:
    from semantics.syntax.lexer import suggestion

    with suppress(OSError, ValueError):
        if path.is_dir():
            return "name a file in this folder"
        if not path.exists():
            return suggestion(path.name, os.listdir(path.parent), "check the path")
    return "check the path and its permissions"


def decode(data: bytes, name: str) -> Source:
    text = _decoded(data).lstrip("\ufeff").removesuffix("\x1a")
    for line_end in ("\r\n", "\r", "\x85", "\u2028", "\u2029"):
        text = text.replace(line_end, "\n")
    source = Source(name, text)
    if (position := text.find("\0")) >= 0:
        message, hint = "this is not a text file: it has a zero byte", "unpack it, or save it as UTF-8"
        raise InputError(Problem(message, Span(Source(name, text[:position]), position, position), hint))
    if mark := _CONFLICT.search("\n" + text):
        span = Span(source, mark.start(), mark.end() - 1)
        raise InputError(Problem("a merge conflict's mark is left here", span, "resolve the conflict first"))
    return source


def _decoded(data: bytes) -> str:
    """The text of a file, in the encoding that its mark or its bytes suggest.

    A byte that fits no encoding becomes U+FFFD: harmless in a comment, and an error anywhere else.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    if b"\0" in data:
        # HydLa is mostly ASCII, so in UTF-16 most zeros lie on one side.
        even, odd = data[0::2].count(0), data[1::2].count(0)
        if max(even, odd) > max(2 * min(even, odd), len(data) / 20):
            with suppress(UnicodeDecodeError):
                return data.decode("utf-16-le" if odd > even else "utf-16-be")
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    readings = []
    for encoding in ("euc_jp", "cp932", "euc_jis_2004"):
        with suppress(UnicodeDecodeError):
            readings.append(data.decode(encoding))
    if not readings:
        return data.decode("utf-8", "replace")
    return min(readings, key=lambda text: len(_UNLIKELY.findall(text)))


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    """Writes text as UTF-8. Afterwards the file holds either all of it, or what it held before."""
    data = text.encode("utf-8", "replace")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe must not be replaced.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except (OSError, ValueError) as error:
        message = f"{os.fspath(path)}: cannot be written: {getattr(error, 'strerror', None) or error}"
        raise InputError(Problem(message, hint="name a file in a folder that you may write to")) from None


def _replace(target: Path, data: bytes) -> None:
    scratch = target.with_name(f".hydla-{os.urandom(6).hex()}.tmp")
    mode = None
    if target.exists():
        mode = target.stat().st_mode
        # Replacing would get round a read-only file's protection.
        target.open("ab").close()
    try:
        with scratch.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            scratch.chmod(mode)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)
