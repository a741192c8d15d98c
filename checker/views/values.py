"""Exact values as text. A decimal is only ever shown beside one."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Mapping, Sequence

from semantics.errors import Undecided
from semantics.model.values import Value
from semantics.reals import Real, Undefined, to_term
from semantics.syntax.printer import show

_MAX_READABLE = 400


def exact(value: Value) -> str:
    """As a `.traj` spells it."""
    return "bottom" if value is None else show(to_term(value))


def approximate(value: Value) -> float | None:
    """None for ⊥, for functions, and for a number whose size is not known. Finite, as JSON needs."""
    if value is None or value.symbols:
        return None
    try:
        number = value.approximate()
    except (Undecided, Undefined, OverflowError):
        return None
    return None if math.isnan(number) else max(-sys.float_info.max, min(number, sys.float_info.max))


def decimal(value: Value) -> str | None:
    """Six digits. None where a float would misstate the value, as 0 or as the largest that it can hold."""
    number = approximate(value)
    if value is None or number is None:
        return None
    return (
        f"{number:.6g}"
        if value.is_zero_form or sys.float_info.min <= abs(number) < sys.float_info.max
        else None
    )


def readable(value: Value) -> str:
    """For people. Nested roots can take pages, so only files and JSON have every value whole."""
    text = exact(value)
    if value is None or (value.is_rational and len(text) <= 6):
        return text
    text = text if len(text) <= _MAX_READABLE else f"{text[:60]} ... [cut short]"
    return f"{text} (about {digits})" if (digits := decimal(value)) else text


def when(time: Real, just_after: bool) -> str:
    return f"{'just after' if just_after else 'at'} t = {readable(time)}"


def assignments(values: Mapping[str, Value]) -> str:
    return ", ".join(f"{name} = {readable(value)}" for name, value in values.items())


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def table(rows: Iterable[Sequence[str]]) -> list[str]:
    """Aligned lines. The last column may be of any width."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
