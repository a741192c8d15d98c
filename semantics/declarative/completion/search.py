"""Finds a completion of a run that is a solution, or proves that there is none, one cluster at a time."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from semantics.declarative.check.run import CheckedRun, RunChecker
from semantics.declarative.completion.backtracking import completions
from semantics.declarative.completion.projection import projections
from semantics.declarative.completion.refutation import no_completion_helps
from semantics.declarative.definition.readings import Reading
from semantics.declarative.deviations.search import may_shield_at_time_0
from semantics.model.trajectory import Trajectory
from semantics.reals import Real


class Completed(NamedTuple):
    """With no runs and no doubt, no completion is a solution, at least for some parameter values."""

    runs: Sequence[Trajectory] = ()
    """Solutions that complete the run, for cases that cover its parameters. Empty if none were found."""
    doubt: str = ""
    """If none were found: why there may be some all the same."""


def completed(checker: RunChecker, run: Trajectory) -> Completed:
    """Searches for the values that a run leaves out. Each run in the result has passed the checker's walk."""
    rules, default = checker.rules, checker.walk(run)
    if default.passes:
        return Completed([run])
    if not default.to_state:
        return Completed(doubt="" if default.fault and not run.given.parameters else default.doubt)
    runs, doubt, beaten_at_0 = [run], "", False
    for projection in projections(rules, run):
        whole, own = projection.cluster is None, projection.of(run)
        if whole and not doubt and all(checker.walk(part).passes for part in runs):
            return Completed(runs)
        checked = default if whole else RunChecker(projection.rules).walk(own)
        if checked.passes:
            continue
        # The cheap refutation comes first, then the search, and last the thorough refutation.
        refuted = partial(no_completion_helps, projection.rules, own)
        refutable = checked.fault is not None and not run.given.parameters
        if not (refutable and (not checked.to_state or refuted(thorough=False))):
            found = [] if whole and doubt else [completions(projection, part) for part in runs]
            if found and all(found):
                runs = [part for parts in found for part in parts or ()]
                continue
            if not (refutable and refuted(thorough=True)):
                doubt = doubt or _why_undecided(checked)
                continue
        # This cluster has no completion on its own. That settles it, but for a static rival at time 0: a
        # spike that another cluster needs there would leave no such rival (R5), so the others get their turn.
        at_0 = checked.fault and checked.fault.rival and checked.fault.time == Real.of(0)
        if whole or not (at_0 and rules.reading is Reading.STATIC):
            return Completed(doubt="" if default.fault else default.doubt)
        beaten_at_0 = True
    if not doubt and all(checker.walk(part).passes for part in runs):
        return Completed(runs)
    if beaten_at_0 and default.fault and not (doubt and may_shield_at_time_0(rules.program, rules.reading)):
        return Completed()
    return Completed(doubt=doubt or _why_undecided(default))


def _why_undecided(checked: CheckedRun) -> str:
    if not (fault := checked.fault) or not checked.to_state:
        return checked.doubt
    failure = f"clause {fault.clause} fails {'just after' if fault.just_after else 'at'} t = {fault.time}"
    return f"by default {failure}, and no other completion was found or ruled out: {checked.to_state}"
