"""What a run that cannot go on says of the reason."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Module, Program
from semantics.operational.configuration import Configuration, Ending, Stop
from semantics.operational.contest.moment import Moment
from semantics.operational.contest.ways_on import WaysOn
from semantics.operational.store import Why, continuities_in, modules_in, names_in
from semantics.reals.solvers.conjunctions import connected


def conflict(program: Program, config: Configuration, why: Why, just_after: bool) -> Stop:
    """The stop for modules that cannot hold together. That no solution goes on is still to be shown."""
    names = program.names_of(modules_in(why))
    held = sorted(continuities_in(why))
    reason = f"{_as_written(program, modules_in(why))} {'cannot hold' if len(names) == 1 else 'conflict'}"
    reason += f", given the continuity of {', '.join(map(str, held))}" if held else ""
    if lost := [str(c) for c in held if config.left.get(c, config.time) is None]:
        reason += f"; {', '.join(lost)} has no finite limit there"
    return Stop(Ending.STUCK, reason, config.time, just_after, names)


def explained(config: Configuration, ways: WaysOn, suspected: Iterable[Stop]) -> Stop:
    """The stop for a search that has shown that nothing goes on: the first of the `suspected` whose modules
    are enough for that, or else one of its own. It is `undecided` if an earlier choice may be to blame.
    """
    moment, program = ways.moment, ways.moment.program
    just_after = ways.has_values()

    def is_blocked(modules: ModuleSet) -> bool:
        alone = ways.with_only(modules)
        return alone.is_blocked() if just_after else not alone.has_values()

    blamed = frozenset(moment.cluster.modules)
    if ways.rests_on_rivals:
        stop = _beaten(ways)
    else:
        for stop in suspected:
            named = frozenset(m for m in blamed if program.modules[m].name in stop.modules)
            if stop.just_after == just_after and is_blocked(named):
                blamed = named
                break
        else:
            for module in sorted(blamed, key=lambda m: (m in program.hierarchy.required, m)):
                if is_blocked(blamed - {module}):
                    blamed -= {module}
            stop = conflict(program, config, blamed, just_after)
    return unless_chosen(config, stop, _bearing_on(blamed, moment))


def unless_chosen(config: Configuration, stop: Stop, names: Iterable[str]) -> Stop:
    """A stuck run's stop, made `undecided` if one of these variables has had a chosen function."""
    if chosen := sorted(config.undetermined.intersection(names)):
        doubt = f"nothing determined {', '.join(chosen)} before, and another choice may go on"
        return replace(stop, ending=Ending.UNDECIDED, reason=f"{stop.reason}; but {doubt}")
    return stop


def _beaten(ways: WaysOn) -> Stop:
    """The stop where candidate sets can hold, but only along trajectories that rivals beat."""
    moment = ways.moment
    names = moment.program.names_of(moment.cluster.modules)
    reason = (
        f"a rival beats every way in which {_as_written(moment.program, moment.cluster.modules)} can go on"
    )
    return Stop(Ending.STUCK, reason, moment.time, False, names)


def _as_written(program: Program, modules: Iterable[int]) -> str:
    """The modules in the user's spelling. A name spells out what `Max` or `0 < x < 1` stand for.

    The name serves for a call of a definition, and where the text does not show the variables.
    """

    def written(module: Module) -> str:
        text = module.span.source.text[module.span.start : module.span.end] if module.span else ""
        words = set(re.findall(r"\w+", text))
        is_plain = text and text.isprintable() and "/*" not in text and "<=>" not in text
        return text if is_plain and names_in(module.formula) <= words else module.name

    return ", ".join(written(program.modules[module]) for module in sorted(modules))


def _bearing_on(modules: ModuleSet, moment: Moment) -> set[str]:
    """The variables of these modules, and all that lasting constraints tie to them."""
    formulas = [(module, formula) for module, own in moment.lasting.items() for formula in own]
    groups = connected(formulas, lambda item: names_in(item[1]))
    near = (group for group in groups if any(module in modules for module, _ in group))
    return {name for group in near for _, formula in group for name in names_in(formula)}
