"""Whether the library will accept a fault at a joint, or a rival that starts there (Refutations.v)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from coq_export.prover.encoding import bridged_in, continuity_in, reals_in, related
from coq_export.prover.history import History
from coq_export.prover.logic import (
    Condition,
    Refutation,
    both,
    certain,
    either,
    every,
    implies,
    negated,
)
from coq_export.prover.phases import Run, Scene
from coq_export.prover.rivals import bridges_one_more, gains_in, is_gap
from coq_export.prover.search import refute
from coq_export.symbolic.cells import NULL
from coq_export.symbolic.syntax import (
    BOTTOM,
    SIDES,
    TIME,
    Component,
    derivative,
    mentioned,
    read_by_guard,
    subformulas,
)
from coq_export.translation.model import Candidate, Phase, Segment


def _in_order(run: Run) -> bool:
    return certain(run.atlas.constant_cell, run.times_claim())


def visible(scene: Scene) -> bool:
    """Whether the run's times increase, and the joint's cell tells all about its state."""
    return scene.transparent and _in_order(scene.run)


def excluded(history: History) -> frozenset[int]:
    """The modules that no solution adopts at the joint: the violated ones, and all that are weaker."""
    scene, model = history.scene, history.model

    def violated(m: int) -> bool:
        return certain(scene.cell, negated(scene.satisfies(history.surely_inherited(m))))

    return model.source.hierarchy.with_weaker(filter(violated, model.modules))


def broken(scene: Scene) -> bool:
    """Whether the joint surely breaks the rule for derivatives, spikes, or violates a required module."""
    return visible(scene) and (
        certain(scene.cell, negated(scene.derivatives()))
        or certain(scene.cell, negated(scene.spike()))
        or not excluded(History(scene)) <= scene.model.optional
    )


def _better(scene: Scene, rival: Scene, out: frozenset[int], held: Iterable[Component]) -> Condition:
    own, view, components = scene.own, rival.own, scene.model.components

    def keeps(which: Iterable[Component]) -> Condition:
        return every(
            implies(continuity_in(own, d, c), continuity_in(view, d, c)) for c in which for d in SIDES
        )

    states = [c for c in components if derivative(c) in scene.model.has]
    highest = [c for c in components if derivative(c) not in scene.model.has]
    keeps_bridges = every(
        implies(both(is_gap(scene, c), bridged_in(own, c)), bridged_in(view, c)) for c in components
    )
    adopts_more = both(bool(out - rival.data.dropped), keeps(held))
    jumps_less = both(keeps(states), gains_in(scene, view, states))
    bridges_more = both(keeps(states), keeps_bridges, bridges_one_more(scene, view))
    is_smoother = both(keeps(components), keeps_bridges, gains_in(scene, view, highest))
    return either(adopts_more, jumps_less, bridges_more, is_smoother)


class Beating(NamedTuple):
    """The certificate that a rival beats the candidate."""

    run: Run
    """The candidate, with hints for the rival's terms too."""
    rival: Run
    reason: Refutation
    """Why its future cannot be enlarged."""


def _diverted(scene: Scene, last: Segment) -> Run:
    return Run(scene.model, Candidate((), (*scene.run.candidate.segments[: scene.phase.segment], last)))


def _beats(history: History, rival: Scene) -> bool:
    """Whether the rival is seen to beat the candidate at the joint itself, leaving its future aside."""
    scene, model, out = history.scene, history.model, excluded(history)
    kept = (f for m in model.modules if m not in out for f in subformulas(model.bodies[m]))
    may_mention = {c for f in kept for c in mentioned(f)}
    held = [c for c in model.components if derivative(c) in may_mention]
    beats = both(
        rival.spike(),
        not scene.is_start
        or every(related("Equal", rival.own.at_point(c), scene.own.at_point(c)) for c in held),
        rival.satisfies(f for m in rival.adopted for f in history.perhaps_inherited(m)),
        _better(scene, rival, out, held),
    )
    return rival.s0() is True and rival.data.dropped <= out and certain(scene.cell, beats)


def beaten(scene: Scene, last: Segment) -> Beating | None:
    """The rival that ends in `last`, if it is seen to beat the candidate."""
    model, onward = scene.model, Phase(scene.phase.segment, True)
    run = _diverted(scene, last)
    rival, after = run.scene(scene.phase), run.scene(onward)
    scene = Run(model, scene.run.candidate, {scene.phase: [*rival.terms()]}).scene(scene.phase)
    history = History(scene)
    if not (visible(scene) and rival.is_smooth_on(scene.cell) and _beats(history, rival)):
        return None
    # Its future is the largest set that it satisfies.
    dropped = model.source.hierarchy.with_weaker(
        m
        for m in model.modules
        if not certain(after.cell, after.satisfies(history.perhaps_lasting(rival, m)))
    )
    run = _diverted(scene, last._replace(piece=replace(last.piece, dropped=dropped)))
    rival, after = run.scene(scene.phase), run.scene(onward)
    accepted = (
        after.s0()
        and _in_order(run)
        and all(
            s.transparent and certain(s.cell, s.trajectory()) for s in map(run.scene, run.candidate.phases)
        )
    )
    reason = refute(scene.cell, history.enlargement(rival, after)) if accepted else None
    return reason and Beating(scene.run, run, reason)


def parted(scene: Scene, other: Scene) -> Component | None:
    """A component in which two runs that start alike are seen to part at these joints (Parting.v)."""
    starts = [s.run.scene(Phase(0, False)) for s in (scene, other)]
    components, time = scene.model.components, other.run.candidate.time(other.phase.segment) or BOTTOM
    alike = every(related("Equal", *(s.own.at_point(c) for s in starts)) for c in components)
    matter = {c for m in scene.adopted for f in scene.data.formulas(m) for c in mentioned(f)}
    matter |= {c for m in scene.model.modules for f in scene.data.formulas(m) for c in read_by_guard(f)}

    def differ(c: Component) -> Condition:
        after = related("Equal", scene.own.beside("Right", c), other.own.beside("Right", c))
        now = c not in matter or related("Equal", scene.own.at_point(c), other.own.at_point(c))
        return negated(both(after, now))

    if not (scene.transparent and other.is_smooth_on(scene.cell) and certain(starts[0].cell, alike)):
        return None
    return next(
        (c for c in components if certain(scene.cell, both(reals_in(NULL, time, TIME), differ(c)))), None
    )
