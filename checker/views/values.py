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
"""The characters of a value that text for people shows whole: a few lines. A longer one is cut short."""


def exact(value: Value) -> str:
    """A value as a `.traj` spells it."""
    return "bottom" if value is None else show(to_term(value))


def approximate(value: Value) -> float | None:
    """The nearest finite float, as JSON needs. None for ⊥, a function, or a number of unknown size."""
    if value is None or value.symbols:
        return None
    try:
        number = value.approximate()
    except (Undecided, Undefined, OverflowError):
        return None
    return None if math.isnan(number) else max(-sys.float_info.max, min(number, sys.float_info.max))


def decimal(value: Value) -> str | None:
    """A value to six digits. None where a float would misstate it, as 0 or as the largest float."""
    number = approximate(value)
    if value is None or number is None:
        return None
    return (
        f"{number:.6g}"
        if value.is_zero_form or sys.float_info.min <= abs(number) < sys.float_info.max
        else None
    )


def readable(value: Value) -> str:
    """A value for people: with a decimal beside it, and cut short if long, for nested roots take pages."""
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
