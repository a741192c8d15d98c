"""Puts a report together. Users' text enters only escaped, or as JSON that the page shows as text."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from html import escape
from importlib.resources import files
from string import Template

from checker.verdicts import EXIT_CODES, NO, UNDECIDED, YES
from checker.views.errors import printable
from checker.views.report.branches import Branch, Drawing
from semantics.model.program import Program

MOST_BRANCHES = 200
"""The runs that a page draws; it says so if there are more. A tree can have thousands of paths, and each
costs a second pass of the checker.
"""


@dataclass(frozen=True)
class DrawnNode:
    name: str
    details: str
    initial: bool = False


@dataclass(frozen=True)
class DrawnEdge:
    source: str
    target: str
    label: str
    details: str


@dataclass(frozen=True)
class DrawnGraph:
    nodes: Sequence[DrawnNode]
    edges: Sequence[DrawnEdge]


def page(
    command: str,
    programs: Sequence[Program],
    verdict: str,
    text: str,
    branches: Sequence[Branch] = (),
    graph: DrawnGraph | None = None,
) -> str:
    """The HTML of a report. `text` is the command's answer, whose first line heads the page."""
    drawing = Drawing()
    for branch in branches[:MOST_BRANCHES]:
        drawing.add(branch)
    if len(branches) > MOST_BRANCHES:
        text += f"\n{MOST_BRANCHES} of the {len(branches)} runs are drawn."
    headline, _, details = text.partition("\n")
    data = {**drawing.json(), "graph": graph and asdict(graph)}
    return Template(_asset("page.html")).substitute(
        title=_text(f"hydla {command}: {', '.join(program.name for program in programs)}"),
        answer={YES: "yes", NO: "no", UNDECIDED: "open", None: ""}[EXIT_CODES.get(verdict)],
        headline=_text(headline),
        details=_text(details),
        sources="".join(_sources(programs)),
        # Within a script only `<` can end the element or open a comment.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        style=_asset("style.css"),
        plotly=files("plotly").joinpath("package_data/plotly.min.js").read_text("utf-8"),
        script="".join(_asset(f"{name}.js") for name in ("numeric", "figures", "graph", "controls")),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _text(text: str) -> str:
    return escape(printable(text))


def _sources(programs: Iterable[Program]) -> Iterable[str]:
    for program in programs:
        for source in dict.fromkeys(module.span.source for module in program.modules if module.span):
            yield f"<section><h2>{_text(source.name)}</h2><pre>{_text(source.text)}</pre></section>"
