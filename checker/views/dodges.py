"""The remark on a guard that a witness dodges, for `unique`, `equiv` and `ltl`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from checker.analyses.evidence.dodges import AFTER_THE_START, AT_THE_START, Dodge
from checker.views.values import approximate, assignments, exact, when
from semantics.errors import InputError
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Formula
from semantics.syntax.parser import parse_guard
from semantics.syntax.printer import show


def dodge_json(dodge: Dodge) -> dict[str, Any]:
    span = dodge.guard.span
    return {
        "guard": _spelled(dodge.guard, dodge.guard),
        "module": dodge.module.name,
        **({"line": span.line, "column": span.column} if span else {}),
        "time": exact(dodge.time),
        "approx_time": approximate(dodge.time),
        "just_after": dodge.just_after,
        "jumps": list(map(str, dodge.jumps)),
        "rewritten": _advice(dodge),
        **({"parameters": {k: exact(x) for k, x in dodge.parameters.items()}} if dodge.parameters else {}),
    }


def dodged_guards(entries: list[dict[str, Any]]) -> dict[str, Any]:
    """The key that an answer gains if its witness dodges a guard."""
    return {"dodged_guards": entries} if entries else {}


def dodge_lines(dodges: Iterable[Dodge], subject: str = "it") -> Iterator[str]:
    for dodge in dodges:
        guard, jumps = dodge.guard, " and ".join(map(str, dodge.jumps))
        values = f", for {assignments(dodge.parameters)}" if dodge.parameters else ""
        moment = when(dodge.time, dodge.just_after)
        yield f"{subject} dodges the guard `{_spelled(guard, guard)}` {moment}, by a jump of {jumps}{values}"
        yield f"  module {dodge.module.name}" + (f", {guard.span}" if guard.span else "")
        yield f"  write `{_advice(dodge)}` instead: no jump changes a left limit"
        if dodge.time.is_zero_form:
            yield "  that is true at time 0 itself, so the initial values have to agree with its consequent"


def _advice(dodge: Dodge) -> str:
    """`Dodge.rewritten`, in the user's spelling."""

    def beside(time: Comparison, variant: Formula) -> str:
        text = _spelled(dodge.guard, variant)
        return f"{show(time)} & {f'({text})' if isinstance(variant, ast.Or) else text}"

    on_limits = dodge.on_limits
    later = beside(AFTER_THE_START, on_limits) if dodge.fires_early else _spelled(dodge.guard, on_limits)
    return f"{later} | {beside(AT_THE_START, dodge.at_start)}" if dodge.at_start else later


def _spelled(guard: Formula, variant: Formula) -> str:
    """A guard's own text, edited into a variant that differs from it only in left limits and operators.

    The printer would spell out a `Max` or a chain of comparisons. It takes over where the edited text does
    not read as the variant, as in a definition with arguments.
    """
    if span := guard.span:
        characters = dict(enumerate(span.source.text[span.start : span.end], span.start))
        for old, new in zip(guard.walk(), variant.walk(), strict=True):
            characters |= {at: text for at, text in _edits(old, new) if at in characters}
        text = " ".join("".join(characters.values()).split())
        with suppress(InputError):
            if parse_guard(text) == variant:
                return text
    return show(variant)


def _edits(old: ast.Node, new: ast.Node) -> Iterator[tuple[int, str]]:
    """The positions in the source to replace, each with its new text, to turn one node into the other."""
    if old.span is None:
        return
    text, last = old.span.source.text, old.span.end - 1
    if isinstance(old, ast.Variable) and isinstance(new, ast.LeftLimit):
        yield last, f"{text[last]}-"
        if (sign := text[last + 1 : last + 2]) in ("+", "-"):
            yield last + 1, f" {sign} "
    elif isinstance(old, ast.LeftLimit) and isinstance(new, ast.Variable):
        yield last, ""
    elif isinstance(old, Comparison) and isinstance(new, Comparison) and old.operator != new.operator:
        at = text.find(old.operator, old.left.span.end if old.left.span else old.span.start)
        yield from enumerate([new.operator, ""][: len(old.operator)], at)
