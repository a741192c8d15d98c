"""A rival that beats the candidate, in the words that a user is shown."""

from __future__ import annotations

from semantics.constraints.solved_form import SINCE
from semantics.declarative.definition.beats import Rival, adopts_more, bridged, bridges_more, jumps_less
from semantics.declarative.definition.readings import Reading
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.verdict import RivalReport
from semantics.declarative.rivals.continuations import Continuations
from semantics.declarative.rivals.gains import IMPROVEMENTS, Gain, Improvement, possible_gains
from semantics.reals import TIME, Real
from semantics.syntax.ast import Component

_DRAWN_DEGREE = 4
"""Of the Taylor polynomials that a report draws for a short way past the fault. A parabola comes out exact,
and a wave shows its bend."""


def report(candidate: Situation, rival: Rival) -> RivalReport:
    program, state = candidate.program, candidate.state
    gains = possible_gains(candidate, _improvement(candidate, rival))
    return RivalReport(
        tuple(filter(None, (_described(gain, candidate, rival) for gain in gains))),
        tuple(program.modules[m].name for m in sorted(rival.adopted)),
        {c: state[c] for c in rival.state.components},
        rival.state.components,
        {} if state.on_interval else _drawn(rival),
    )


def _improvement(candidate: Situation, rival: Rival) -> Improvement:
    """The first way in which the rival is better."""
    if candidate.state.reading is not Reading.DYNAMIC:
        return IMPROVEMENTS[candidate.state.reading][0]
    if adopts_more(candidate, rival):
        return Improvement.LARGER
    if jumps_less(candidate, rival):
        return Improvement.STATE
    return Improvement.BRIDGE if bridges_more(candidate, rival) else Improvement.HIGHEST


def _described(gain: Gain, candidate: Situation, rival: Rival) -> str | None:
    """A phrase for the gain, or None if the rival does not have it."""
    kind, subject = gain
    if isinstance(subject, int):
        return f"adopts {candidate.program.modules[subject].name}" if subject in rival.adopted else None
    if kind == "bridge":
        return f"carries {subject} across its gap" if bridged(rival.state, subject) else None
    continuous = rival.state.continuous_from(kind, subject)
    if continuous == candidate.state.continuous_from(kind, subject):
        return None
    return f"{subject} {'is' if continuous else 'is not'} {kind} continuous"


def _drawn(rival: Rival) -> dict[Component, Real]:
    if not (rival.future and isinstance(together := rival.future.continuation, Continuations)):
        return {}
    since = {SINCE.as_symbol(): TIME - rival.state.time}
    return {
        c: part.solved_form.taylor_polynomial(c, _DRAWN_DEGREE).substitute(since)
        for part in together.parts
        for c in part.setting.components
    }
