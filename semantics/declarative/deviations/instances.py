"""A known step that chooses parameters is a family of steps. An instance is one member of it.

Each instance carries the condition under which it is a member, so any choice of values is sound. A good
choice follows the unknown trajectory that it is compared with, and so covers or beats the most.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from semantics.constraints.formulas import SymbolicValue
from semantics.declarative.definition.beats import chosen
from semantics.declarative.deviations.known_steps import KnownStep
from semantics.declarative.rivals.encoding import Unknowns
from semantics.reals import Real, Region, Symbol, Undefined, between
from semantics.reals.cells.regions import Cell
from semantics.reals.solvers.conjunctions import linear_in
from semantics.reals.solvers.dpll import Constraint, all_of, any_of, has_sign
from semantics.syntax.ast import Component


class Instance(NamedTuple):
    """A known step with values put in for the parameters that it chooses."""

    known_step: KnownStep
    applies: Constraint
    """That those values lie in the step's region."""
    values: dict[Component, SymbolicValue]
    rights: dict[Component, SymbolicValue]


def instances(known_step: KnownStep, unknowns: Unknowns) -> Iterator[Instance]:
    """Some instances of a known step, to compare with an unknown trajectory at the same state."""
    for choice in _choices(known_step, unknowns):
        with suppress(Undefined):
            yield _instance(known_step, choice, unknowns.region)


def _choices(known_step: KnownStep, unknowns: Unknowns) -> list[dict[Symbol, Real]]:
    """A parameter that is a value or a right limit takes the unknown one. Others take a sample."""
    region, state = known_step.region, known_step.situation.state
    parameters = [p for p in region.parameters if p not in unknowns.region.parameters]
    sample = {p: x for p, x in region.sample().items() if p in parameters} if parameters else {}
    alike: dict[Symbol, Real] = {}
    # A parameter may be the value of several components: the one that a rival must keep comes last.
    kept = chosen(known_step.situation)
    components = sorted(state.components, key=lambda c: (c in kept, -c.order))
    for theirs, side in ((unknowns.rights, "right"), (unknowns.values, "value")):
        for c in components:
            alike |= {p: theirs[c].value for p in parameters if getattr(state[c], side) == Real.of_atom(p)}
    choices = [sample | alike, sample] if alike else [sample]
    if alike and len(alike) < len(parameters):
        choices += filter(None, (completed_choice(alike, parameters, cell) for cell in region.cells if cell))
    return choices


def _instance(known_step: KnownStep, choice: Mapping[Symbol, Real], region: Region) -> Instance:
    def put(x: Real | None) -> SymbolicValue:
        return SymbolicValue.known(x and x.substitute(choice))

    applies = known_step.region is region or any_of(
        all_of(has_sign(x.substitute(choice), signs, region) for x, signs in cell)
        for cell in known_step.region.conditions()
    )
    components = known_step.situation.state.components.items()
    values = {c: put(around.value) for c, around in components}
    return Instance(known_step, applies, values, {c: put(around.right) for c, around in components})


def completed_choice(
    choice: Mapping[Symbol, Real], parameters: Sequence[Symbol], cell: Cell
) -> dict[Symbol, Real] | None:
    """The choice, with values for the other `parameters` that are likely to lie in the cell."""
    found = dict(choice)
    try:
        for layer in cell.layers():
            x = layer.point and (Real.of_atom(layer.symbol) - layer.point).substitute(found)
            lacking = [p for p in parameters if x and p in x.symbols]
            if x and len(lacking) == 1 and (line := linear_in(x, lacking[0])) and line[1].is_rational:
                found[lacking[0]] = -line[0] / line[1]
        for layer in cell.layers():
            if layer.symbol in parameters and layer.symbol not in found:
                low, high = (bound and bound.substitute(found) for bound in (layer.low, layer.high))
                found[layer.symbol] = between(low, high)
    except Undefined:
        return None
    return found
