"""Runs as a `.hydat` tree that HyLaGI's viewer, webHydLa, can load and plot."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count, zip_longest
from typing import NamedTuple

from checker.formats.mathematica import hydat_name, mathematica
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.model.values import Value
from semantics.reals import Range, Real, Region, ranges, to_term, union
from semantics.syntax.ast import Component

UNSOLVED = ("INCONSISTENCY", "NOT_SIMULATED", "TIME_OUT_REACHED", "INTERRUPTED", "SOME_ERROR")
"""The values of `simulation_state` for a leaf that has no values."""
_PARAMETER = re.compile(r"(p\[[^\]]*, )([0-9]+)\]")


class RecordedRun(NamedTuple):
    """A path through the tree, with the `simulation_state` of its leaf, such as `TIME_LIMIT`.

    If that is one of `UNSOLVED`, the leaf comes after the last phase of the trajectory.
    """

    trajectory: Trajectory
    state: str


@dataclass(eq=False)
class _Node:
    phase: Joint | Piece | None
    parent: _Node | None
    state: str = "SIMULATED"
    regions: list[Region] = field(default_factory=list)
    """The phase's condition is the union of these."""
    children: list[_Node] = field(default_factory=list)
    shared: dict[Joint | Piece | None, _Node] = field(default_factory=dict)
    id: int = 0
    position: int = 0
    """The phase's position on its path, from 1."""
    names: Mapping[str, str] = field(default_factory=dict)
    """The parameters that the file calls by another name here."""

    def renamed(self, text: str) -> str:
        return _PARAMETER.sub(lambda name: self.names.get(name[0], name[0]), text) if self.names else text


def format_hydat(runs: Iterable[RecordedRun], program: Program) -> str:
    """The text of a `.hydat`. Runs that start with the very same phases share those nodes. ⊥ is left out."""
    root, nodes = _tree(runs)
    _number(root)
    writer = _Writer()
    components = {*program.components, *(c for node in nodes for c in _stated(node.phase))}
    head = {
        "name": program.name,
        "variables": [str(c) for c in sorted(components, key=lambda c: (c.order, c.name))],
        "parameters": writer.hull(nodes),
    }
    words = [json.dumps(head)[:-1], ', "first_phases": [']
    # Written by hand, for `json` recurses once a level.
    pending: list[_Node | str] = ["]}\n", *_between_commas(root.children)]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            words.append(item)
        else:
            words += "\n", item.renamed(json.dumps(writer.fields(item)))[:-1], ', "children": ['
            pending += "]}", *_between_commas(item.children)
    return "".join(words)


def _between_commas(nodes: list[_Node]) -> list[_Node | str]:
    """The nodes with commas between them, last first, as a stack needs them."""
    return [item for node in reversed(nodes) for item in (",", node)][1:]


def _stated(phase: Joint | Piece | None) -> Mapping[Component, Value]:
    return {} if phase is None else phase.values if isinstance(phase, Joint) else phase.functions


def _tree(runs: Iterable[RecordedRun]) -> tuple[_Node, list[_Node]]:
    """The root above the first phases, and all other nodes, parents first."""
    root = _Node(None, None)
    nodes = []
    for run, state in runs:
        phases = [phase for pair in zip_longest(run.joints, run.pieces) for phase in pair if phase]
        *inner, last = [*phases, None] if state in UNSOLVED or not phases else phases
        node = root
        for phase in inner:
            if phase not in node.shared:
                node.shared[phase] = _Node(phase, node)
                node.children.append(node.shared[phase])
                nodes.append(node.shared[phase])
            node = node.shared[phase]
        node.children.append(_Node(last, node, state, [run.given]))
        nodes.append(node.children[-1])
    for node in reversed(nodes):
        if node.children and isinstance(node.phase, Piece) and node.phase.given is not None:
            node.regions = [node.phase.given]
        elif node.children:
            node.regions = _united(region for child in node.children for region in child.regions)
    return root, nodes


def _number(root: _Node) -> None:
    """Gives each node its id, and renames parameters to match.

    A run names a parameter after a position, which branches share. The format names it after an id.
    """
    ids, pending = count(), [root]
    while pending:
        node = pending.pop()
        node.id = next(ids)
        pending += reversed(node.children)
        if node.parent:
            node.position, node.names = node.parent.position + 1, node.parent.names
        if isinstance(node.phase, Joint) and (shift := node.id - node.position):
            # The target of a jump just after the point is named after the interval.
            own = {
                name[0]: f"{name[1]}{int(name[2]) + shift}]"
                for region in node.regions
                for parameter in region.parameters
                if (name := _PARAMETER.fullmatch(parameter.name)) and int(name[2]) - node.position in (0, 1)
            }
            node.names = {**node.names, **own} if own else node.names


def _united(regions: Iterable[Region]) -> list[Region]:
    united: list[Region] = []
    for region in dict.fromkeys(regions):
        try:
            if united and united[-1].parameters == region.parameters:
                region = union([united[-1], region.difference(united[-1])])
                united.pop()
        except Undecided:
            pass  # Two entries say the same as one, only at more length.
        united.append(region)
    return united


class _Writer:
    def __init__(self) -> None:
        self._texts: dict[Real, str] = {}
        self._ranges: dict[Region, list[dict[str, Range]]] = {}

    def text(self, value: Real) -> str:
        if value not in self._texts:
            self._texts[value] = mathematica(to_term(value))
        return self._texts[value]

    def fields(self, node: _Node) -> dict[str, object]:
        phase, before = node.phase, node.parent and node.parent.phase
        if isinstance(before, Joint):
            kind, time = "IP", {"start_time": self.text(before.time)}
            if isinstance(phase, Piece):
                time["end_time"] = self.text(phase.end) if phase.end else "Infinity"
        else:
            at = phase.time if isinstance(phase, Joint) else before.end if before else Real.of(0)
            kind, time = "PP", {"time_point": self.text(at) if at else "Infinity"}
        values = sorted(_stated(phase).items(), key=lambda item: item[0])
        maps = [{name: self._range(r) for name, r in box.items()} for box in self._boxes(node.regions)]
        return {
            "id": node.id,
            "type": kind,
            "time": time,
            "simulation_state": node.state,
            "variable_map": {str(c): {"unique_value": self.text(value)} for c, value in values if value},
            "parameter_map": maps[0] if maps else {},
            "parameter_maps": maps,
        }

    def _boxes(self, regions: Iterable[Region]) -> Iterator[dict[str, Range]]:
        for region in regions:
            if region not in self._ranges:
                boxes = ranges(region)
                self._ranges[region] = [{hydat_name(s.name): r for s, r in box.items()} for box in boxes]
            yield from self._ranges[region]

    def _range(self, bounds: Range) -> dict[str, object]:
        return {"unique_value": self.text(bounds.point)} if bounds.point else self._bounds(bounds)

    def _bounds(self, bounds: Range) -> dict[str, object]:
        sides = ("lower", bounds.low, bounds.low_closed), ("upper", bounds.high, bounds.high_closed)
        return {
            f"{side}_bounds": [{"value": self.text(value), "closed": closed}] if value else []
            for side, value, closed in sides
        }

    def hull(self, nodes: Iterable[_Node]) -> dict[str, object]:
        """For each parameter, constant bounds that hold throughout: the viewer can use no others."""
        seen: dict[str, dict[Range, None]] = {}
        for node in nodes:
            for box in self._boxes(node.regions):
                for name, bounds in box.items():
                    seen.setdefault(node.renamed(name), {})[bounds] = None
        hull = {}
        for name, all_bounds in seen.items():
            low, low_closed = _outermost([(r.low, r.low_closed) for r in all_bounds], -1)
            high, high_closed = _outermost([(r.high, r.high_closed) for r in all_bounds], 1)
            hull[name] = self._bounds(Range(low, high, low_closed, high_closed))
        return dict(hull)


def _outermost(bounds: list[tuple[Real | None, bool]], direction: int) -> tuple[Real | None, bool]:
    best, best_closed = bounds[0]
    for value, closed in bounds:
        if value is None or best is None or value.symbols:
            return None, False
        beyond = Region().sign(value - best) * direction
        if beyond > 0 or (beyond == 0 and closed):
            best, best_closed = value, closed
    return best, best_closed
