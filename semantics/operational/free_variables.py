"""A variable that nothing mentions on a piece can be steered to where the next point needs it."""

from __future__ import annotations

from dataclasses import replace
from math import factorial

from semantics.errors import Undecided
from semantics.operational.configuration import Ending, Memory, ProposedStep
from semantics.operational.simulator import Simulator
from semantics.reals import TIME, Real, T
from semantics.syntax.ast import Component


def steered(simulator: Simulator, step: ProposedStep, following: list[ProposedStep]) -> ProposedStep | None:
    """The step with other functions for its idle variables, if the ones chosen make the next point fail."""
    config, joint, piece = step.next, step.joint, step.piece
    if not (step.idle and config and joint and piece) or len(following) != 1 or following[0].joint:
        return None
    if not following[0].stop or following[0].stop.ending != Ending.UNDECIDED:
        return None
    left = {c: value for c, value in config.left.items() if c.name not in step.idle}
    trials = simulator.step(replace(config, left=left, memory=Memory()), piece=False)
    if len(trials) != 1 or not trials[0].joint or trials[0].region.parameters != step.region.parameters:
        return None
    functions, wanted = dict(piece.functions), trials[0].joint.values
    try:
        for name in sorted(step.idle):
            components = simulator.program.components_of(name)
            function = functions[Component(name)] or Real.of(0)
            # This factor leaves every component as it was at the start of the piece.
            fade = ((TIME - joint.time) / (config.time - joint.time)) ** len(components)
            for component in components[:-1]:
                if target := wanted.get(component):
                    order = component.order
                    miss = target - _derivative(function, order).substitute({T: config.time})
                    function += miss * fade * (TIME - config.time) ** order / factorial(order)
            for component in components:
                functions[component] = own = _derivative(function, component.order)
                left[component] = own.substitute({T: config.time})
    except Undecided:
        return None
    arrival = replace(config, left=left, memory=Memory())
    return replace(step, piece=replace(piece, functions=functions), idle=frozenset(), next=arrival)


def _derivative(function: Real, order: int) -> Real:
    return _derivative(function.derivative(T), order - 1) if order else function
