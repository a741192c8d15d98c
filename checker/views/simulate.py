"""A simulation as a table, as JSON and as a file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import groupby
from textwrap import shorten
from typing import Any

from checker.analyses.limits import DEFAULT_PHASES
from checker.analyses.simulate import Simulation, verdict_of
from checker.formats import hydat
from checker.formats.traj import format_traj
from checker.formats.traj_writer import format_condition
from checker.views.regions import region_json
from checker.views.values import approximate, counted, exact, readable, when
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.model.trajectory import Joint, Piece
from semantics.model.values import Value
from semantics.operational import Ending, Run
from semantics.operational.epsilon_limits import Limit
from semantics.syntax.ast import Component

Json = dict[str, Any]
_STATES = {
    Ending.TIME_LIMIT: "TIME_LIMIT",
    Ending.PHASE_LIMIT: "STEP_LIMIT",
    Ending.ASSERTION_FAILED: "ASSERTION",
    Ending.STUCK: "INCONSISTENCY",
    Ending.UNDECIDED: "NOT_SIMULATED",
    Ending.INTERRUPTED: "NOT_SIMULATED",
}
_APPROXIMATE = "higher orders of eps were dropped"
_MAX_REASON = 600
"""The characters of a reason that the text shows, for one may quote huge values. JSON has it whole."""
_SIDES = {-1: "below", 1: "above"}


def as_hydat(simulation: Simulation) -> str:
    runs = [hydat.RecordedRun(run.trajectory, _STATES[run.stop.ending]) for run in simulation.runs]
    text = hydat.format_hydat(runs, simulation.program)
    # The format has no place for this label, but its readers pass over keys that they do not know.
    return f'{{"approximate": "{_APPROXIMATE}", {text[1:]}' if simulation.approximate else text


def as_traj(simulation: Simulation) -> str:
    """The runs as a `.traj`. A run that ends at time 0 is no trajectory, and leaves only its comment."""
    short = [f"// {ending(run)}\n" for run in simulation.runs if not run.trajectory.pieces]
    texts = [
        "".join(f"// {line}\n" for line in (ending(run), *_notes(run)))
        + format_traj([run.trajectory], simulation.program)
        for run in simulation.runs
        if run.trajectory.pieces
    ]
    return "".join(short) + "---\n".join(texts)


FORMATS = {".hydat": as_hydat, ".traj": as_traj}


def ending(run: Run) -> str:
    stop, pieces = run.stop, run.trajectory.pieces
    if stop.ending == Ending.TIME_LIMIT:
        return "reaches the time limit" if pieces[-1].end else "has no more events"
    if stop.ending == Ending.PHASE_LIMIT:
        early = f"is stopped after {2 * len(pieces)} phases, as {stop.reason}; -p overrides this"
        return early if stop.reason else "reaches the phase limit"
    reason = shorten(stop.reason, _MAX_REASON, placeholder=" ...")
    word = {"assertion-failed": "ends", "stuck": "is stuck", "undecided": "is undecided"}[verdict_of(run)]
    return f"{word}{' ' + when(stop.time, stop.just_after) if stop.time else ''}: {reason}"


def _notes(run: Run) -> Iterator[str]:
    if run.zeno_times:
        near = "" if (time := _zeno_time(run)) is None else f" near t = {time:.6g}"
        yield f"looks Zeno: its events pile up{near}"
    if leaps := [f"{c} to {exact(target)}" for step in run.steps for c, target in step.leaps.items()]:
        yield f"goes on only by jumps that no module asks for: {', '.join(leaps)}"
    if run.undetermined:
        yield f"one choice among many: the constraints do not always determine {', '.join(run.undetermined)}"
    if run.approximate:
        yield f"approximate: {_APPROXIMATE}"


def _zeno_time(run: Run) -> float | None:
    return run.zeno_times[0] if len(set(run.zeno_times)) == 1 else None


def default_limits(simulation: Simulation) -> list[str]:
    """A line that says so, if a run has met the limit that holds when none is given."""
    met = simulation.by_default and any(run.stop.ending == Ending.PHASE_LIMIT for run in simulation.runs)
    return [f"No limit was given, so runs stop at {DEFAULT_PHASES} phases: use -p or -t."] * met


def _dropped(program: Program, adopted: ModuleSet) -> list[str]:
    return [program.modules[module].name for module in sorted(program.hierarchy.everything - adopted)]


def _phases(run: Run) -> Iterator[tuple[Joint | Piece, Joint, ModuleSet]]:
    """Each phase of a run, with the joint where it starts and its adopted set."""
    for step in run.steps:
        if step.joint:
            yield step.joint, step.joint, step.adopted_at_joint
            if step.piece:
                yield step.piece, step.joint, step.adopted_on_piece


def simulation_json(simulation: Simulation) -> Json:
    answer: Json = {"verdict": simulation.verdict}
    if simulation.verdict != "simulated":
        answer["reason"] = simulation.deciding.stop.reason
    limits = simulation.limits
    answer["limits"] = {
        "phases": limits.phases,
        "time": limits.time and exact(limits.time),
        "epsilon": limits.epsilon,
        "by_default": simulation.by_default,
    }
    answer["approximate"] = simulation.approximate
    answer["notes"] = default_limits(simulation)
    if limits.epsilon is not None:
        differ = simulation.sides_differ
        answer["limits_differ"] = None if isinstance(differ, Undecided) else differ is not None
    shown: dict[Joint | Piece, Json] = {}
    answer["cases"] = [_case_json(simulation, run, shown) for run in simulation.runs]
    return answer


def _case_json(simulation: Simulation, run: Run, shown: dict[Joint | Piece, Json]) -> Json:
    stop = run.stop
    case: Json = {**region_json(run.region), "verdict": verdict_of(run), "ending": str(stop.ending)}
    case |= {"reason": stop.reason} if stop.reason else {}
    if stop.time:
        case |= {
            "time": exact(stop.time),
            "approx_time": approximate(stop.time),
            "just_after": stop.just_after,
        }
    case |= {"conflict": list(stop.modules)} if stop.modules else {}
    case |= {
        "approximate": run.approximate,
        "undetermined": run.undetermined,
        "looks_zeno": bool(run.zeno_times),
        "approx_zeno_time": _zeno_time(run),
    }
    case["notes"] = list(_notes(run))
    case["phases"] = []
    for phase, joint, adopted in _phases(run):
        if phase not in shown:
            end, values = (
                (joint.time, phase.values) if isinstance(phase, Joint) else (phase.end, phase.functions)
            )
            shown[phase] = _phase_json(phase is joint, joint.time, end, values)
            shown[phase]["dropped"] = _dropped(simulation.program, adopted)
        case["phases"].append(shown[phase])
    if isinstance(limits := simulation.eps_limits.get(run), list):
        case["eps_limits"] = {
            _SIDES[limit.side]: [
                _phase_json(p.is_point, p.start, p.end, p.values)
                | {"diverging": sorted(map(str, p.diverging))}
                for p in limit.phases
            ]
            for limit in limits
        }
    return case


def _phase_json(is_point: bool, start: Value, end: Value, values: Mapping[Component, Value]) -> Json:
    times = {"time": exact(start), "approx_time": approximate(start)}
    if not is_point:
        times |= {"end": exact(end) if end else "inf", "approx_end": approximate(end)}
    return {
        "type": "PP" if is_point else "IP",
        **times,
        "values": {str(c): exact(values[c]) for c in sorted(values)},
    }


def simulation_text(simulation: Simulation, phases: bool = True) -> str:
    """The runs as a table; without `phases`, only how each one ends."""
    runs = simulation.runs
    share = sum(verdict_of(run) == simulation.verdict for run in runs)
    lines = [
        f"{simulation.verdict}: {'' if share == len(runs) else f'{share} of '}{counted(len(runs), 'run')}"
    ]
    lines[0] += " (approximate)" * simulation.approximate
    first_shown: dict[Joint | Piece, int] = {}
    for number, run in enumerate(runs, 1):
        given = f", for {format_condition(run.region)}" if run.region.parameters else ""
        lines += ["", f"run {number}{given}"]
        lines += _phase_lines(simulation.program, run, number, first_shown) if phases else []
        lines += [f"  {line}" for line in (ending(run), *_notes(run))]
        limits = simulation.eps_limits.get(run, [])
        if isinstance(limits, Undecided):
            lines.append(f"  its limit is undecided: {limits.reason}")
        else:
            lines += [line for limit in limits if phases for line in _limit_lines(limit)]
    if isinstance(differ := simulation.sides_differ, tuple):
        lines += [
            "",
            f"The limits from below and from above differ: in {differ[0]}, {when(differ[1], True)}.",
        ]
    lines += [f"\n{line}" for line in default_limits(simulation)]
    return "\n".join(lines)


def _phase_lines(
    program: Program, run: Run, number: int, first_shown: dict[Joint | Piece, int]
) -> Iterator[str]:
    phases = list(_phases(run))
    shared = sum(phase in first_shown for phase, _, _ in phases)
    if shared:
        which = "phase 1" if shared == 1 else f"phases 1 to {shared}"
        yield f"  {which} as in run {first_shown[phases[shared - 1][0]]}"
    for position, (phase, joint, adopted) in enumerate(phases[shared:], shared + 1):
        first_shown[phase] = number
        dropped = _dropped(program, adopted)
        without = f"  [without {', '.join(dropped)}]" if dropped else ""
        if isinstance(phase, Joint):
            yield f"  {position} PP at {readable(joint.time)}{without}"
            yield from _rows({c: readable(value) for c, value in phase.values.items()})
        else:
            yield f"  {position} IP until {readable(phase.end) if phase.end else 'inf'}{without}"
            yield from _rows({c: readable(value) for c, value in phase.functions.items()})


def _rows(values: Mapping[Component, str]) -> Iterator[str]:
    """One line a variable."""
    for _, components in groupby(sorted(values), key=lambda component: component.name):
        yield "      " + ", ".join(f"{component} = {values[component]}" for component in components)


def _limit_lines(limit: Limit) -> Iterator[str]:
    yield f"  as eps tends to 0 from {_SIDES[limit.side]}:"
    for position, phase in enumerate(limit.phases, 1):
        time = readable(phase.end) if phase.end else "inf"
        shrunk = not phase.is_point and phase.start == phase.end
        kind = "PP at" if phase.is_point else "IP that shrinks to" if shrunk else "IP until"
        yield f"  {position} {kind} {time}"
        yield from _rows(
            {c: "no finite limit" if c in phase.diverging else readable(x) for c, x in phase.values.items()}
        )
