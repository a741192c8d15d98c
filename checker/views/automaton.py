"""A hybrid automaton as text, JSON, DOT and SpaceEx XML."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from checker.analyses.automaton.build import Automaton, Edge
from checker.views.ltl import widening_text
from checker.views.spaceex import spaceex_model
from checker.views.values import counted
from semantics.syntax.ast import Formula
from semantics.syntax.printer import show


def summary(automaton: Automaton) -> str:
    size = f"{counted(len(automaton.locations), 'location')} and {counted(len(automaton.edges), 'edge')}"
    return f"not closed: {automaton.reason}; so far {size}" if automaton.reason else f"closed: {size}"


def remarks(automaton: Automaton) -> list[str]:
    widened = [f"widened to {widening_text(widening)}" for widening in automaton.widenings]
    doubt = [f"it has the simulator's runs, but {automaton.doubt}"] if automaton.doubt else []
    return [*widened, *automaton.stuck, *doubt]


def _rows(**parts: Iterable[Formula]) -> list[str]:
    texts = {name: " & ".join(map(show, formulas)) for name, formulas in parts.items()}
    return [f"{name}: {text}" for name, text in texts.items() if text]


def _edge_rows(edge: Edge) -> list[str]:
    free = [f"free: {', '.join(map(str, edge.free))}"] if edge.free else []
    return [*_rows(guard=edge.guard, reset=edge.reset), *free]


def automaton_text(automaton: Automaton) -> str:
    def lines() -> Iterator[str]:
        yield summary(automaton)
        yield from (f"start in {start.location}: {show(start.condition)}" for start in automaton.starts)
        for location in automaton.locations:
            yield f"location {location.name}"
            rows = [
                f"adopt: {', '.join(location.adopted)}",
                *_rows(flow=location.flow, invariant=location.invariant),
            ]
            yield from (f"  {row}".rstrip() for row in rows)
        for edge in automaton.edges:
            yield f"edge {edge.source} -> {edge.target}"
            rows = [f"adopt: {', '.join(edge.adopted)}", *_edge_rows(edge)]
            yield from (f"  {row}".rstrip() for row in rows)
        yield from remarks(automaton)

    return "".join(f"{line}\n" for line in lines())


def automaton_json(automaton: Automaton) -> dict[str, Any]:
    return {
        "verdict": automaton.verdict,
        **({"reason": automaton.reason} if automaton.reason else {}),
        "starts": [{"location": s.location, "condition": show(s.condition)} for s in automaton.starts],
        "locations": [
            {
                "name": location.name,
                "adopted": list(location.adopted),
                "flow": list(map(show, location.flow)),
                "invariant": list(map(show, location.invariant)),
            }
            for location in automaton.locations
        ],
        "edges": [
            {
                "source": edge.source,
                "target": edge.target,
                "adopted": list(edge.adopted),
                "guard": list(map(show, edge.guard)),
                "reset": list(map(show, edge.reset)),
                **({"free": list(map(str, edge.free))} if edge.free else {}),
            }
            for edge in automaton.edges
        ],
        "widenings": list(map(widening_text, automaton.widenings)),
        "stuck": list(automaton.stuck),
        **({"doubt": automaton.doubt} if automaton.doubt else {}),
        "steps": automaton.steps,
    }


def automaton_dot(automaton: Automaton) -> str:
    lines = [f"label={_label([summary(automaton), *remarks(automaton)])}", "node [shape=box, style=rounded]"]
    for location in automaton.locations:
        rows = [location.name, *_rows(flow=location.flow, invariant=location.invariant)]
        lines.append(f"{location.name} [label={_label(rows)}]")
    for number, start in enumerate(automaton.starts, 1):
        lines.append(f"start{number} [shape=point]")
        lines.append(f"start{number} -> {start.location} [label={_label([show(start.condition)])}]")
    for edge in automaton.edges:
        lines.append(f"{edge.source} -> {edge.target} [label={_label(_edge_rows(edge))}]")
    return "digraph automaton {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _label(rows: Iterable[str]) -> str:
    """Rows as a quoted DOT label. Graphviz reads entities such as `&lt;` even in a quoted string."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": " "})
    return '"' + "".join(row.translate(escapes) + "\\l" for row in rows) + '"'


def spaceex_xml(automaton: Automaton) -> str:
    """The SpaceEx model. Raises `Undecided` if the automaton leaves a flow or a jump open."""
    return spaceex_model(automaton, [summary(automaton), *remarks(automaton)])


FORMATS: dict[str, Callable[[Automaton], str]] = {
    ".txt": automaton_text,
    ".json": lambda automaton: json.dumps(automaton_json(automaton), indent=2) + "\n",
    ".dot": automaton_dot,
    ".gv": automaton_dot,
    ".xml": spaceex_xml,
}
