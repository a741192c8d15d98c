"""What a candidate leaves out: other completions to try where the first one fails later on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from semantics.declarative.completion import by_firings, free_starts
from semantics.declarative.constraints import System
from semantics.declarative.continuations import Search, Setting
from semantics.declarative.flows import SINCE, function
from semantics.declarative.futures import unknown_limits
from semantics.declarative.steps import Step
from semantics.declarative.store import Copies
from semantics.declarative.unknowns import Maybe
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece
from semantics.reals import ZERO, Region, T
from semantics.reals.odes import NoClosedForm
from semantics.syntax.tree import Always, Implies

_MAX_MODES = 8


def values_outlast_joints(program: Program) -> bool:
    """Whether a value at a joint can matter later: only by firing a `[]`, as no left limit sees it."""
    return bool(program.local_orders) or any(
        isinstance(node, Implies)
        and node.guard.mentioned
        and any(isinstance(inner, Always) for inner in node.consequent.walk())
        for module in program.modules
        for node in module.formula.walk()
    )


def other_joints(step: Step) -> Iterator[Joint]:
    """The step's joint with all its values stated, in ways that may fire other `[]` consequents."""
    joint, default = step.joint, step.default
    if default and step.piece and step.phases and len(joint.values) < len(default.moment.locals):
        for moment in by_firings(default, joint.values, joint.claims.adopted):
            yield replace(joint, values={c: local.value for c, local in moment.locals.items()})


def other_pieces(step: Step, region: Region) -> Iterator[Piece]:
    """The step's piece with its omitted variables stated: as the solver has them, largest sets first.

    These are proposals. Each is checked like any candidate.
    """
    piece, start = step.piece, step.joint.time
    if piece is None or not step.functions:
        return
    omitted = sorted({c.name for c in step.functions} - {c.name for c in piece.functions})
    if not omitted:
        return
    program, hierarchy = step.program, step.program.hierarchy
    formulas = dict(enumerate(step.carried.formulas))
    optional = hierarchy.everything - hierarchy.required
    setting = Setting(
        start, hierarchy, optional, formulas, tuple(step.functions), Copies(program, step.carried)
    )
    stated = tuple(
        (function(c) - f.substitute({T: start + SINCE}), ZERO)
        for c, f in step.functions.items()
        if not c.order and c.name not in omitted
    )
    solved = (
        free_starts(step.default, step.joint.values, omitted)
        if step.default and region is step.region
        else {}
    )
    lower = {
        c: value
        for c, value in (solved or step.last).items()
        if c.name in omitted and c.derivative in step.functions
    }
    # First going on from the joint, as continuity would have it, and then from anywhere.
    for starts in dict.fromkeys(tuple(values.items()) for values in (solved, lower, {})):
        search = Search(setting, unknown_limits("next", {c: Maybe.known(x) for c, x in starts}), region)
        for mode in islice(search.modes(System(region), facts=stated), _MAX_MODES):
            if found := search.continuation(mode, mode.system):
                try:
                    functions = found[0].flow.closed_form(omitted, start)
                except NoClosedForm:
                    raise Undecided("what a piece leaves out follows an ODE with no closed form") from None
                yield replace(piece, functions={**piece.functions, **functions})
