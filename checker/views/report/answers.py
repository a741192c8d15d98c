"""What the report of each command shows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from checker.analyses.automaton.build import Automaton
from checker.analyses.check import Checked, check
from checker.analyses.equivalence.equiv import Equivalence
from checker.analyses.equivalence.unique import Uniqueness
from checker.analyses.limits import Limits
from checker.analyses.ltl.search import LtlResult
from checker.analyses.simulate import simulate
from checker.views.automaton import automaton_json, remarks, summary
from checker.views.check import check_text
from checker.views.ltl import ltl_text
from checker.views.report.branches import Branch, Mark, branches_of
from checker.views.report.page import DrawnEdge, DrawnGraph, DrawnNode, page
from checker.views.solutions import equiv_text, unique_text
from checker.views.values import assignments
from semantics.model.program import Program

Reportable = Checked | Equivalence | Uniqueness | LtlResult | Automaton

_PHASES_SHOWN = 6
"""The phases of the runs that illustrate an answer with no witness: three events, which are quick to find."""


def page_of(result: Reportable) -> str:
    match result:
        case Checked():
            return page("check", [result.program], result.verdict, check_text(result), branches_of(result))
        case Equivalence():
            programs = [result.first, result.second]
            return page("equiv", programs, result.verdict, equiv_text(result), _difference(result))
        case Uniqueness():
            return page("unique", [result.program], result.verdict, unique_text(result), _fork(result))
        case LtlResult():
            head, _, rest = ltl_text(result).partition("\n")
            text = f"{head}\nformula: {result.formula}\n{rest}".rstrip()
            runs = _illustration(result.program) if result.verdict == "holds" else _counterexamples(result)
            return page("ltl", [result.program], result.verdict, text, list(runs))
        case Automaton():
            text = "\n".join([summary(result), *remarks(result)])
            runs = _illustration(result.program) if result.verdict == "closed" else []
            return page("automaton", [result.program], result.verdict, text, list(runs), _graph(result))


def _illustration(program: Program) -> Iterable[Branch]:
    runs = simulate(program, Limits(_PHASES_SHOWN, "Infinity", epsilon=-1)).runs
    lasting = [run.trajectory for run in runs if run.trajectory.pieces]
    return [Branch(f"the start of run {number}", program, run) for number, run in enumerate(lasting, 1)]


def _difference(result: Equivalence) -> list[Branch]:
    """The witness under the program that rejects it, if that can read it, and under the one that has it."""
    if (witness := result.witness) is None:
        return list(_illustration(result.first)) if result.cover else []

    def label(program: Program) -> str:
        return f"{'A' if program is result.first else 'B'} ({program.name})"

    run, owner, other = witness.trajectory, witness.accepted_by, witness.rejected_by
    mark = None if result.unshared else Mark(witness.time, "the programs part")
    accepted = Branch(f"{label(owner)}: solution", owner, run, result.reading, mark=mark)
    if witness.fault is None:
        return [accepted]
    (verdict,) = check(other, [run], result.reading).verdicts
    return [Branch(f"{label(other)}: {verdict.outcome}", other, run, result.reading, verdict), accepted]


def _fork(result: Uniqueness) -> list[Branch]:
    if (fork := result.fork) is None:
        return list(_illustration(result.program)) if result.cover else []
    first = Branch(
        "one solution", result.program, fork.solutions[0], mark=Mark(fork.parting.time, "they part")
    )
    return [first, replace(first, label="another", run=fork.solutions[1])]


def _counterexamples(result: LtlResult) -> Iterator[Branch]:
    for case in result.cases:
        if example := case.counterexample:
            label = "counterexample" + (f" with {assignments(example.parameters)}" * bool(example.parameters))
            story = "the formula fails" if example.kind == "prefix" else "it repeats from here"
            mark = None if example.time is None else Mark(example.time, story)
            yield Branch(label, result.program, example.trajectory, mark=mark)


def _graph(automaton: Automaton) -> DrawnGraph:
    """The automaton as a graph to draw. It is made from the JSON, so that the page says all
    that that does.
    """
    found = automaton_json(automaton)

    def details(part: dict[str, Any]) -> str:
        lists = {key: value for key, value in part.items() if isinstance(value, list) and value}
        return "\n".join(f"{key}: {', '.join(value)}" for key, value in lists.items())

    nodes = []
    for location in found["locations"]:
        starts = [start["condition"] for start in found["starts"] if start["location"] == location["name"]]
        nodes.append(DrawnNode(location["name"], details({**location, "start": starts}), bool(starts)))
    edges = [DrawnEdge(e["source"], e["target"], " & ".join(e["guard"]), details(e)) for e in found["edges"]]
    return DrawnGraph(nodes, edges)
