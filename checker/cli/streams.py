"""Standard streams that may be closed, full or unread. None of that may turn into a yes or a no."""

from __future__ import annotations

import io
import os
import sys
from typing import Any, TextIO


class Outlet(io.FileIO):
    """A standard stream that keeps its first error, and drops what is written from then on."""

    error: OSError | None = None

    def write(self, data: Any) -> int:
        if self.error is None:
            try:
                return os.write(self.fileno(), data)
            except OSError as error:
                self.error = error
        return len(data)


def guard_streams() -> Outlet:
    """Makes it safe to write to `sys.stdout` and `sys.stderr`. Returns the outlet of the former."""
    # A file that took the number of a closed stream would get all that is printed.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    output, errors = (Outlet(number, "w", closefd=False) for number in (1, 2))
    sys.stdout, sys.stderr = _text(output, sys.stdout), _text(errors, sys.stderr)
    return output


def _text(outlet: Outlet, original: TextIO | Any) -> TextIO:
    encoding = original.encoding if original else "utf-8"
    return io.TextIOWrapper(io.BufferedWriter(outlet), encoding, "backslashreplace", line_buffering=True)
