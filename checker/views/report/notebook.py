"""Answers and trajectories in a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from checker.verdicts import EXIT_CODES, UNDECIDED, YES
from checker.views.errors import printable
from checker.views.report.branches import Branch
from checker.views.report.page import page
from checker.views.values import counted
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory


def card(verdict: str, text: str) -> str:
    """An answer as HTML with no plot, for each plot adds the plotting library's megabytes to a notebook."""
    colour = {YES: "#1a7f4b", UNDECIDED: "#c98a00"}.get(EXIT_CODES[verdict], "#c62828")
    headline, newline, details = escape(printable(text)).partition("\n")
    style = f"border-left: 5px solid {colour}; padding: 4px 12px; max-height: 36em; overflow: auto"
    return f'<pre style="{style}"><strong>{headline}</strong>{newline}{details}</pre>'


def plots(program: Program, runs: Sequence[Trajectory]) -> str:
    branches = [Branch(f"run {number}", program, run) for number, run in enumerate(runs, 1)]
    return framed(page("runs", [program], "", counted(len(runs), "run"), branches))


def framed(document: str) -> str:
    """A page in a frame, which keeps its styles and scripts apart from the notebook's."""
    settings = 'sandbox="allow-scripts allow-downloads" style="width: 100%; height: 780px; border: 0"'
    return f'<iframe {settings} srcdoc="{escape(document)}"></iframe>'
