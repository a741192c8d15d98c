"""What both kinds of candidate share: phases as they are written, and their exact values."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, TypeVar

from semantics.errors import InputError, Problem, Span, Undecided
from semantics.model.branches import OnAPiece
from semantics.model.program import Program
from semantics.model.trajectory import Claims, Joint, Piece, Trajectory
from semantics.model.values import Evaluator, Lookup, Value
from semantics.reals import TIME, ZERO, Real, Region, symbol
from semantics.syntax import ast
from semantics.syntax.ast import Component, Node, Term
from semantics.syntax.lexer import brief, suggestion

_COMPONENT = re.compile(r"([A-Za-z_][A-Za-z0-9_]*(?:\$[0-9]+)?)((?:\s*['′″])*)")
INFINITY = ast.Constant("Infinity")
Kind = TypeVar("Kind", bound=Evaluator)


def bad(message: str, span: Span | None, hint: str) -> InputError:
    return InputError(Problem(message, span, hint))


def component_named(text: str, span: Span, program: Program) -> Component:
    match = _COMPONENT.fullmatch(text)
    if match is None:
        raise bad(
            f"`{brief(text)}` is not a variable or a derivative", span, "write a name such as `x` or `x'`"
        )
    primes = "".join(match[2].split()).replace("″", "''")
    component = Component(match[1], len(primes))
    require_component(component, span, program)
    return component


def require_component(component: Component, span: Span | None, program: Program) -> None:
    name, order = component
    stem, _, copy = name.partition("$")
    if name not in program.orders and not (copy and stem in program.local_orders):
        hint = suggestion(name, program.orders, f"its variables are {brief(', '.join(program.orders))}")
        raise bad(f"the program has no variable `{brief(name)}`", span, hint)
    if order > (highest := program.components_of(name)[-1]).order:
        message = f"the program has no derivative `{brief(str(component))}`"
        raise bad(message, span, f"leave it out: the highest is `{highest}`")


def leaves(node: Node) -> Iterator[Term]:
    """The variables and parameters in a written value. Raises `InputError` at a left limit or `Infinity`."""
    for leaf in node.walk():
        if isinstance(leaf, ast.Variable | ast.Parameter):
            yield leaf
        elif isinstance(leaf, ast.LeftLimit):
            hint = "write the value itself; to subtract a negative number, write `a - (-1)`"
            raise bad("a left limit cannot stand here", leaf.span, hint)
        elif isinstance(leaf, ast.Constant) and leaf == INFINITY:
            raise bad("`Infinity` is not a real", leaf.span, "it can only be the end of the last piece")


def parameter_name(leaf: Term) -> str:
    assert isinstance(leaf, ast.Parameter | ast.Variable)
    return leaf.name if isinstance(leaf, ast.Parameter) else str(leaf.component)


def timeless(leaf: Term) -> Real:
    """The value of a name in a time or a condition: a parameter. `t` is refused there."""
    if isinstance(leaf, ast.Time):
        raise bad("`t` cannot stand here", leaf.span, "times and conditions may use only parameters")
    return symbol(parameter_name(leaf))


@dataclass
class Written:
    """A phase as a file states it: a joint at `time`, or a piece up to `time`."""

    is_joint: bool
    time: Term
    values: Mapping[Component, Term]
    span: Span
    claims: Claims = field(default_factory=Claims)
    start: Term | None = None
    """The start of a piece, if the file states it."""
    names_values: bool = False
    """Whether a plain name stands for that variable's value here, and not for a parameter."""


@dataclass(frozen=True, eq=False)
class Path:
    """The phases so far, last first, so that the runs of a tree share them."""

    region: Region
    last: Joint | Piece | None = None
    before: Path | None = None

    def within(self, region: Region) -> Path:
        return Path(region, self.last, self.before)

    def extended(self, phase: Written) -> list[Path]:
        """The path with one more phase; several paths, if the parameters decide whether a value is ⊥."""
        cases = self.region.cases(lambda region: self._evaluated(phase, region))
        return [Path(region, evaluated, self) for region, evaluated in cases]

    def trajectory(self) -> Trajectory:
        joints, pieces = [], []
        path: Path | None = self
        while path is not None:
            if isinstance(path.last, Joint):
                joints.append(path.last)
            elif path.last is not None:
                pieces.append(path.last)
            path = path.before
        return Trajectory(tuple(reversed(joints)), tuple(reversed(pieces)), self.region)

    def _evaluated(self, phase: Written, region: Region) -> Joint | Piece:
        if phase.is_joint:
            time = _time(phase.time, region)
            if self.last is None and region.possible(time) != ZERO:
                raise bad("a run must start at time 0", phase.time.span, "start with the values at 0")
            return Joint(
                time, _Values(phase, time, partial(Evaluator, region)).all(), phase.claims, phase.span
            )
        assert isinstance(self.last, Joint), "each reader refuses phases that do not alternate"
        if phase.start is not None:
            self._require_start(phase.start, self.last.time, region)
        end = None if phase.time == INFINITY else _time(phase.time, region)
        on_the_piece = partial(OnAPiece, region, start=self.last.time, end=end)
        values = _Values(phase, TIME, on_the_piece)
        functions = values.all()
        if values.evaluator.kinked:  # kinks may cancel, as in cos(abs(t - 1))
            guesses = _Values(phase, TIME, partial(on_the_piece, guessing=True))
            for c, function in functions.items():
                with suppress(Undecided):
                    if function and (guess := guesses.value(c)) and values.evaluator.agrees(guess, function):
                        functions[c] = guess
        conditions = tuple(dict.fromkeys(values.evaluator.conditions))
        return Piece(end, functions, phase.claims, phase.span, region, conditions)

    def _require_start(self, start: Term, time: Real, region: Region) -> None:
        """Refuses a stated start that is not the last joint's time: a `Piece` has none, so it
        would be lost.
        """
        earlier = self.before and self.before.last
        if region.possible(_time(start, region) - time) == ZERO:
            return
        # A joint that is not at the end of the piece before it is a fault that the checker reports.
        if not isinstance(earlier, Piece) or (earlier.end and region.possible(earlier.end - time) == ZERO):
            message = f"this interval does not start at the time of the point before it, {brief(str(time))}"
            raise bad(message, start.span, "make the two times equal")


def _time(term: Term, region: Region) -> Real:
    time = Evaluator(region, timeless).value(term)
    if time is None:
        hint = "look for a division by zero or the root of a negative number"
        raise bad("this time is not a real" + " for some values" * bool(region.parameters), term.span, hint)
    return time


class _Values(Generic[Kind]):
    def __init__(self, phase: Written, now: Real, evaluator: Callable[[Lookup], Kind]) -> None:
        self.phase, self.now = phase, now
        self.evaluator = evaluator(self._lookup)
        self._found: dict[Component, Value] = {}
        self._started: set[Component] = set()

    def all(self) -> dict[Component, Value]:
        return {component: self.value(component) for component in self.phase.values}

    def value(self, component: Component) -> Value:
        if component not in self._found:
            term = self.phase.values[component]
            if component in self._started:
                raise bad(
                    f"the value of `{component}` is defined by itself", term.span, "write the value out"
                )
            self._started.add(component)
            try:
                self._found[component] = self.evaluator.value(term)
            finally:
                self._started.remove(component)
        return self._found[component]

    def _lookup(self, leaf: Term) -> Value:
        if isinstance(leaf, ast.Time):
            return self.now
        if self.phase.names_values and isinstance(leaf, ast.Variable):
            return self.value(leaf.component)
        return symbol(parameter_name(leaf))
