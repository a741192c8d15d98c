"""A program's hybrid automaton: its graph of steps, with the steps that have the same rules made one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal, NamedTuple

from checker.analyses.automaton.modes import (
    AutomatonMode,
    Passage,
    Passages,
    borders_reached,
    current,
    irredundant,
    previous,
)
from checker.analyses.limits import Limits
from checker.analyses.reachability.graph import Graph, Widening, future, widenings_in
from checker.analyses.reachability.steps import Transition
from semantics.declarative.definition.beats import held_by
from semantics.declarative.definition.state import State
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.model.values import to_guard
from semantics.reals import Real, Region, Split, to_term, union
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula

_Step = Transition[tuple[Passage, ...]]
_CLOSED: dict[ast.Operator, ast.Operator] = {"<": "<=", ">": ">="}


@dataclass(frozen=True)
class Location:
    """The intervals that have one mode: the same adopted modules, active comparisons and truths of guards."""

    name: str
    adopted: tuple[str, ...]
    flow: tuple[Comparison, ...]
    invariant: tuple[Comparison, ...]
    """Comparisons that hold at all times strictly between two edges."""
    stays: tuple[State, ...] = field(default=(), compare=False, repr=False)
    """The states of the intervals that were spent in it."""


@dataclass(frozen=True)
class Edge:
    """A jump between locations. `x-` is a value before the jump and `x` one at it.

    What is not reset, `free`, or given by the target's flow stays as it was.
    """

    source: str
    target: str
    adopted: tuple[str, ...]
    guard: tuple[Comparison, ...]
    reset: tuple[Comparison, ...]
    free: tuple[Component, ...] = ()
    """The components that jump, or jump on after their reset, though no comparison says where to."""
    crossings: tuple[State, ...] = field(default=(), compare=False, repr=False)
    """The states at which it was taken."""


@dataclass(frozen=True)
class Start:
    location: str
    condition: Formula


@dataclass(frozen=True)
class Automaton:
    verdict: Literal["closed", "not-closed"]
    program: Program = field(repr=False)
    locations: tuple[Location, ...]
    edges: tuple[Edge, ...]
    starts: tuple[Start, ...]
    steps: int
    """How many transitions the exact tree has."""
    reason: str = ""
    """Why the graph is not closed."""
    widenings: tuple[Widening, ...] = ()
    stuck: tuple[str, ...] = ()
    """Where runs get stuck."""
    doubt: str = ""
    """Why the program may have solutions, other than the simulator's, that a closed automaton lacks."""


class _Jump(NamedTuple):
    before: AutomatonMode
    point: AutomatonMode
    after: AutomatonMode


def automaton(
    program: Program,
    limits: Limits = Limits(),  # noqa: B008
    so_far: Callable[[Callable[[], Automaton]], None] | None = None,
) -> Automaton:
    """The hybrid automaton of a program, `closed` if each run of the simulator is one of its paths.

    `so_far` is called after each level of the search, with a function that gives the answer up to there.
    """
    graph = Graph(program, Passages(), limits)

    def settles(leaf: _Step) -> bool:
        steps = future(leaf)
        if steps is None or not widenings_in(steps):
            return steps is not None
        # A widening that brings new jumps may have made them up: it is kept only as a last resort.
        taken = {jump for step in graph.steps for jump in _jumps(step, [step.parent] if step.parent else [])}
        return taken.issuperset(_all_jumps(steps))

    for _ in graph.search(settles):
        if so_far:
            so_far(lambda: _assembled(program, graph, final=False))
    return _assembled(program, graph, final=True)


def _jumps(step: _Step, predecessors: Iterable[_Step]) -> Iterator[_Jump]:
    """The jumps at the points of a step: at its joint, from each of its `predecessors`, and within it."""
    if step.label:
        yield from (_Jump(other.label[-1].interval, *step.label[0]) for other in predecessors if other.label)
        yield from (_Jump(a.interval, *b) for a, b in zip(step.label, step.label[1:], strict=False))


def _all_jumps(steps: Iterable[_Step]) -> Iterator[_Jump]:
    for step in steps:
        yield from _jumps(step, [])
        for successor in step.successors or ():
            yield from _jumps(successor, [step])


def _assembled(program: Program, graph: Graph[tuple[Passage, ...]], final: bool) -> Automaton:
    """The automaton of the graph so far. Only the `final` one is searched for other solutions."""
    steps = list(dict.fromkeys([*graph.steps, *(s for leaf in graph.steps[::-1] for s in _beyond(leaf))]))
    locations: dict[AutomatonMode, Location] = {}

    @cache
    def names(adopted: ModuleSet) -> tuple[str, ...]:
        """The names of the adopted modules that have something in force after time 0."""
        lasting = (
            m
            for m in sorted(adopted)
            if any(isinstance(n, ast.Always) for n in program.modules[m].formula.walk())
        )
        return tuple(program.modules[m].name for m in lasting)

    stays: dict[AutomatonMode, list[State]] = {}
    for mode in (passage.interval for step in steps for passage in step.label or ()):
        stays.setdefault(mode, []).append(mode.state)
    for mode, states in stays.items():
        flow = tuple(c for c in mode.active if c.operator == "=" or _bounds_a_rate(c, program))
        invariant = irredundant([*(c for c in mode.active if c not in flow), *mode.reasons])
        locations[mode] = Location(
            f"L{len(locations) + 1}", names(mode.adopted), flow, invariant, tuple(states)
        )
    jumps = []
    for jump in _all_jumps(steps):
        if wider := _staying(locations[jump.before], jump, program):
            locations[jump.before] = wider
        else:
            jumps.append(jump)
    crossings: dict[Edge, dict[State, None]] = {}
    for before, point, after in jumps:
        source, target = locations[before], locations[after]
        guard, reset = _edge_between(source, point, target, program)
        edge = Edge(source.name, target.name, names(point.adopted), guard, reset, _free(point, after, reset))
        crossings.setdefault(edge, {})[point.state] = None
    edges = (replace(edge, crossings=tuple(states)) for edge, states in crossings.items())
    undecided = [step.trouble() for step in steps if step.obstacle and not step.stuck]
    is_open = any(step.target and step.successors is None for step in steps)
    reason = (
        undecided[0] if undecided else f"the graph does not close {graph.limit}".rstrip() if is_open else ""
    )
    unchecked = ["time ran out before other solutions were looked for"]
    doubts = map(graph.doubt, (s for s in steps if s.checked)) if final else unchecked
    return Automaton(
        "not-closed" if reason else "closed",
        program,
        tuple(locations.values()),
        tuple(edges),
        tuple(_starts(graph.root.transitions, locations)),
        len(graph.steps),
        reason,
        widenings_in(steps),
        tuple(dict.fromkeys(step.trouble() for step in steps if step.stuck)),
        "" if reason else next(filter(None, doubts), ""),
    )


def _beyond(leaf: _Step) -> list[_Step]:
    """The steps of a widening that a leaf enters."""
    return (future(leaf) or []) if any(s.path()[0].source.widened for s in leaf.successors or ()) else []


def _bounds_a_rate(comparison: Comparison, program: Program) -> bool:
    return any(c.order and c.order == program.orders.get(c.name) for c in comparison.mentioned)


def _staying(location: Location, jump: _Jump, program: Program) -> Location | None:
    """If nothing happens at a point, the location with an invariant that holds there too; else None.

    A run may touch the border of a strict invariant and turn back, as a ball does at its apex.
    """
    before, point, after = jump
    if before != after or point.adopted != before.adopted:
        return None
    state, reset = point.state, _edge_between(location, point, location, program)[1]
    if reset or _free(point, after, reset):
        return None
    with suppress(Split, Undecided):
        invariant = tuple(
            c if state.is_true(c) else replace(c, operator=_CLOSED.get(c.operator, c.operator))
            for c in location.invariant
        )
        steady = all(state.continuous_in(c) for c in state.components if not c.order)
        if steady and all(map(state.is_true, (*location.flow, *invariant))):
            return replace(location, invariant=invariant)
    return None


def _edge_between(
    source: Location, point: AutomatonMode, target: Location, program: Program
) -> tuple[tuple[Comparison, ...], tuple[Comparison, ...]]:
    """The guard and the reset, without what the locations say already."""
    going_on = {*source.flow, *(c for c in target.flow if _bounds_a_rate(c, program))}
    going_on |= {c for c in source.invariant if c.operator != "="}
    reset = tuple(c for c in point.active if current(c) not in going_on)
    steady = {c for c, x in point.state.components.items() if x.value == x.left}.difference(
        *(c.mentioned for c in reset)
    )
    reasons = (previous(c, steady) for c in point.reasons)
    borders = borders_reached([*source.invariant, *target.invariant], point.state)
    met = {(c.left, c.right) for c in borders}
    known = [c for c in (previous(c, c.mentioned) for c in source.invariant) if (c.left, c.right) not in met]
    known += reset
    return tuple(c for c in irredundant([*borders, *known, *reasons]) if c not in known), reset


def _free(point: AutomatonMode, after: AutomatonMode, reset: Iterable[Comparison]) -> tuple[Component, ...]:
    """The components of the state that may jump at a point without a reset that says where to."""
    state, given = point.state, {c for comparison in reset for c in comparison.mentioned}

    def stays(c: Component) -> bool:
        with suppress(Split, Undecided):
            left, value, right = state[c]
            return state.same(value if c in given else left, right)
        return False

    equated = {
        c.name for comparison in after.active if comparison.operator == "=" for c in comparison.mentioned
    }
    states = held_by(after.active).union(c for c in state.components if not c.order and c.name not in equated)
    return tuple(c for c in sorted(states) if c in state.components and not stays(c))


def _starts(roots: Iterable[_Step], locations: dict[AutomatonMode, Location]) -> Iterator[Start]:
    """The initial locations, each with the condition on the values that its flow starts from."""
    groups: dict[tuple[str, tuple[tuple[Component, Real], ...], object], list[Region]] = {}
    for root in roots:
        for point, interval in (root.label or ())[:1]:
            held = held_by(interval.active)
            values = tuple((c, x.right) for c, x in point.state.components.items() if x.right and c in held)
            regions = groups.setdefault((locations[interval].name, values, root.region.parameters), [])
            regions.append(root.region.difference(union(regions)) if regions else root.region)
    for (name, values, _), regions in groups.items():
        yield Start(name, _initial_condition(union(regions), dict(values)))


def _initial_condition(region: Region, values: dict[Component, Real]) -> Formula:
    """That the components have these values, over a region. A parameter is named by its component."""
    parameters = {Real.of_atom(p): p for p in region.parameters}
    own = {parameters[x]: c for c, x in reversed(values.items()) if x in parameters}
    by_name = {p.name: c for p, c in own.items()}

    def renamed(node: ast.Node) -> ast.Node:
        if isinstance(node, ast.Parameter) and node.name in by_name:
            return ast.Variable(by_name[node.name])
        return ast.map_children(node, renamed)

    equations = (Comparison("=", ast.Variable(c), to_term(x)) for c, x in values.items())
    whole = ast.conjunction([to_guard(region), *equations])
    parts = (ast.map_children(part, renamed) for part in ast.parts_of(whole))
    return ast.conjunction(
        part
        for part in parts
        if part != ast.Truth(True) and not (isinstance(part, Comparison) and part.left == part.right)
    )
