"""The starters in `examples/`: `NAME.hydla`, whose first line describes it, and its candidates."""

from __future__ import annotations

import os
from importlib.resources import files
from pathlib import Path

from checker.formats.text import write_atomically
from semantics.errors import InputError, Problem
from semantics.syntax.lexer import suggestion


def _texts() -> dict[str, str]:
    shipped = sorted(files("checker").joinpath("examples").iterdir(), key=lambda file: file.name)
    return {file.name: file.read_text("utf-8") for file in shipped}


def examples() -> dict[str, str]:
    """The name of each starter, with a line about it."""
    return {
        name.removesuffix(".hydla"): text.partition("\n")[0].removeprefix("// ")
        for name, text in _texts().items()
        if name.endswith(".hydla")
    }


def copy_example(name: str, folder: str | os.PathLike[str] = ".") -> list[Path]:
    """Writes a starter's files. If one of them is there with other content, nothing is written."""
    name = name.removesuffix(".hydla")
    if name not in (known := examples()):
        hint = suggestion(name, known, f"choose from {', '.join(known)}")
        raise InputError(Problem(f"there is no example `{name}`", hint=hint))
    wanted = {Path(folder, file): text for file, text in _texts().items() if file.startswith(f"{name}.")}
    try:
        for path, text in wanted.items():
            if path.exists() and path.read_bytes() != text.encode():
                raise InputError(Problem(f"{path}: this file exists", hint="move it, or use another folder"))
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(Problem(f"{error.filename}: {error.strerror}", hint="use another folder")) from None
    for path, text in wanted.items():
        write_atomically(path, text)
    return list(wanted)
