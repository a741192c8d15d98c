"""The answers of `unique` and `equiv`, each with its argument or its witness."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from checker.analyses.equivalence.equiv import Equivalence
from checker.analyses.equivalence.exploration import Cover
from checker.analyses.equivalence.induction import Recurrence
from checker.analyses.equivalence.separation import Witness
from checker.analyses.equivalence.unique import Fork, Uniqueness
from checker.formats.traj_writer import format_condition, format_traj
from checker.views.check import fault_json, fault_text
from checker.views.dodges import dodge_json, dodge_lines, dodged_guards
from checker.views.values import approximate, assignments, counted, decimal, exact, readable, when
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory
from semantics.reals import Real
from semantics.reals.numbers.printing import spelled_size

Json = dict[str, Any]
_MAX_SHOWN = 4
"""Recurrences that an argument spells out, so that it fits a screen. The rest are counted."""
_MAX_LINES = 12
"""Lines of a run in the text, so that two fit a screen. The JSON and `--witness` have all of it."""
_MAX_SPELLED = 2000
"""The size up to which the time of a bound is given exactly: about a page. Beyond it, it is rounded."""
_MAX_BRIEF = 50
"""The length from which the first line of an answer rounds that time, so that it stays one line."""

_SAME_STEPS = (
    "The two programs have the same step at every state, reachable or not.",
    "Their required modules, taken together, and their other modules, in the same order of priority,",
    "demand the same, mention the same components and fire the same [] formulas, whatever the values.",
    "The same components are states. The clauses use nothing else, so they accept the same trajectories.",
)


def unique_json(result: Uniqueness) -> Json:
    answer: Json = {"verdict": result.verdict}
    if result.cover:
        answer |= _cover_json(result.cover, _unique_argument(result.cover))
    elif fork := result.fork:
        answer |= _time_json(fork.parting.time, fork.parting.just_after, fork.parameters)
        answer["variable"] = str(fork.parting.component)
        answer["solutions"] = [format_traj([run], result.program) for run in fork.solutions]
        answer |= dodged_guards(
            [{"solution": index, **dodge_json(d)} for index, own in enumerate(fork.dodges) for d in own]
        )
    else:
        answer["reason"] = result.reason
    return answer


def unique_text(result: Uniqueness) -> str:
    if cover := result.cover:
        claim = f"{result.verdict}: one run for each initial state{_extent(cover)}"
        return _lines(claim, _unique_argument(cover))
    if fork := result.fork:
        return _lines(*_fork_text(fork, result.program))
    return f"undecided: {result.reason}"


def fork_file(result: Uniqueness) -> str | None:
    """The two solutions of a `not-unique` as a `.traj` file, or None for another verdict."""
    if result.fork is None:
        return None
    return "// Two solutions that start alike.\n" + format_traj(result.fork.solutions, result.program)


def _fork_text(fork: Fork, program: Program) -> tuple[str, list[str]]:
    time, just_after, component = fork.parting
    lines = [f"for {assignments(fork.parameters)}"] if fork.parameters else []
    for name, run, dodged in zip(("one", "another"), fork.solutions, fork.dodges, strict=True):
        lines += [f"{name}, which the checker accepts:", *_listing(run, program), *dodge_lines(dodged)]
    return f"not-unique: two solutions start alike, and differ in {component} {when(time, just_after)}", lines


def equiv_json(result: Equivalence) -> Json:
    answer: Json = {"verdict": result.verdict, "semantics": str(result.reading), "observed": result.observed}
    if result.same_steps:
        answer |= {"method": "same-steps", "argument": _equiv_argument(result)}
    elif result.cover:
        answer |= _cover_json(result.cover, _equiv_argument(result))
    elif result.verdict == "undecided":
        answer["reason"] = result.reason
    if result.unshared:
        answer["unshared"] = result.unshared
    if witness := result.witness:
        answer["witness"] = {
            "accepted_by": "first" if witness.accepted_by is result.first else "second",
            **_time_json(witness.time, witness.just_after, witness.parameters),
            "trajectory": format_traj([witness.trajectory], witness.accepted_by),
            **({"stuck": True} if witness.stuck else {}),
        }
        answer |= {"fault": fault_json(witness.fault)} if witness.fault else {}
        answer |= dodged_guards(list(map(dodge_json, witness.dodges)))
    return answer


def equiv_text(result: Equivalence) -> str:
    everything = result.first.orders.keys() | result.second.orders.keys()
    scope = f"{result.reading} semantics"
    scope += "" if everything <= set(result.observed) else f", observing {', '.join(result.observed)}"
    if result.same_steps:
        return _lines(f"equivalent: the same runs, for all time ({scope})", _equiv_argument(result))
    if cover := result.cover:
        return _lines(f"{result.verdict}: the same runs{_extent(cover)} ({scope})", _equiv_argument(result))
    witness = result.witness
    if result.unshared:
        shared = ",".join(name for name in result.observed if name not in result.unshared)
        hint = [f"`--observe {shared}` compares the rest"] if shared else []
        return _lines(f"different: only one of the programs has {', '.join(result.unshared)}", hint)
    if witness:
        claim = f"different: the programs part {when(witness.time, witness.just_after)} ({scope})"
        return _lines(claim, list(_witness_text(witness, *_names(result, witness))))
    return f"undecided: {result.reason}"


def _names(result: Equivalence, witness: Witness) -> tuple[str, str]:
    """The names of the program that accepts the witness, and of the other."""
    if result.first.name != result.second.name:
        return witness.accepted_by.name, witness.rejected_by.name
    names = "the first program", "the second program"
    return names if witness.accepted_by is result.first else names[::-1]


def _witness_text(witness: Witness, accepting: str, rejecting: str) -> Iterator[str]:
    values = f", for {assignments(witness.parameters)}" if witness.parameters else ""
    yield f"{accepting} has this solution{values}:"
    yield from _listing(witness.trajectory, witness.accepted_by)
    yield from dodge_lines(witness.dodges)
    if witness.stuck:
        yield f"it is stuck there, and no run of {rejecting} with these observed values ends at that time"
    elif witness.fault:
        yield from f"{rejecting} rejects it: {fault_text(witness.fault)}".splitlines()
    else:
        yield f"no solution of {rejecting} has these observed values that far, whatever is hidden"


def witness_file(result: Equivalence) -> str | None:
    """The witness of a `different` as a `.traj` file, or None if there is none."""
    if (witness := result.witness) is None:
        return None
    accepting, rejecting = (" ".join(name.split()) for name in _names(result, witness))
    kind = "whole run" if witness.stuck else "solution"
    note = f"// A {kind} of {accepting}, and not of {rejecting} ({result.reading} semantics).\n"
    return note + format_traj([witness.trajectory], witness.accepted_by)


def _listing(run: Trajectory, program: Program) -> list[str]:
    lines = format_traj([run], program).splitlines()
    if len(lines) > _MAX_LINES:
        lines[2:-4] = [f"// {len(lines) - 6} more phases"]
    return [f"  {line}" for line in lines]


def _lines(claim: str, details: Sequence[str]) -> str:
    return "\n".join([claim, *(f"  {line}" for line in details)])


def _time_json(time: Real, just_after: bool, parameters: Mapping[str, Real]) -> Json:
    values = {name: exact(value) for name, value in parameters.items()}
    return {
        "time": exact(time),
        "approx_time": approximate(time),
        "just_after": just_after,
        "parameters": values,
    }


def _cover_json(cover: Cover, argument: list[str]) -> Json:
    answer: Json = {"method": "bounded" if cover.bound else "induction", "argument": argument}
    if bound := cover.bound:
        time = bound.time or cover.until
        answer["bound"] = {
            "phases": bound.phases,
            "time": time and _spelled(time),
            "approx_time": approximate(time),
        }
    return answer


def _extent(cover: Cover) -> str:
    if (bound := cover.bound) is None:
        return ", for all time"
    limits = [f"in the first {bound.phases} phases"] if bound.phases else []
    if time := bound.time or cover.until:
        limits.append(f"before t = {_brief(time)}")
    return f", {' and '.join(limits) if bound.time else ', that is '.join(limits)}"


def _brief(time: Real) -> str:
    digits = decimal(time)
    is_short = (text := _spelled(time)) and len(text) < _MAX_BRIEF
    return readable(time) if is_short or digits is None else f"about {digits}"


def _spelled(time: Real) -> str | None:
    """The exact text of a time, or None if it is too long: it multiplies with each level of nested roots."""
    return exact(time) if spelled_size(time) <= _MAX_SPELLED else None


def _unique_argument(cover: Cover) -> list[str]:
    return [
        f"The simulator proposed {counted(cover.steps, 'step')}, each a joint and the piece after it.",
        *_no_way_out("a solution"),
        *_endings(cover),
    ]


def _equiv_argument(result: Equivalence) -> list[str]:
    names = ", ".join(result.set_aside)
    aside = [f"Set aside: {names}. Hidden or alike in both programs, that part has no bearing on the rest."]
    if (cover := result.cover) is None:
        return [*aside * bool(names), *_SAME_STEPS]
    return [
        *aside * bool(names),
        f"Both programs accept the same {counted(cover.steps, 'step')}, each a joint and the piece after it.",
        *_no_way_out("a solution of either"),
        *_endings(cover),
    ]


def _no_way_out(subject: str) -> list[str]:
    return [
        f"At no time of a step can {subject} leave them:",
        "- other values or right limits break a required module, lose to a rival, or allow no continuation;",
        "- just after that time, each mode that no rival beats has equations with this one solution.",
    ]


def _endings(cover: Cover) -> Iterator[str]:
    def branches(number: int) -> str:
        return "1 branch" if number == 1 else f"{number} branches"

    if cover.endless:
        yield f"On {branches(cover.endless)} the last piece has no end."
    if cover.stuck:
        yield f"On {branches(cover.stuck)} the run is stuck: no solution goes further."
    sentences = list(dict.fromkeys(map(_recurrence, cover.recurrences)))
    yield from (line for lines in sentences[:_MAX_SHOWN] for line in lines)
    if len(sentences) > _MAX_SHOWN:
        yield f"Likewise on {branches(len(sentences) - _MAX_SHOWN)} more."
    if cover.bound:
        why = f" It stops there because {cover.note}." if cover.note else ""
        yield f"No inductive set of states was found, so nothing is claimed past the bound.{why}"


def _recurrence(recurrence: Recurrence) -> tuple[str, ...]:
    phase, states = recurrence.phase, recurrence.states
    if recurrence.earlier_phase:
        return (f"The states before phase {phase} are among those before phase {recurrence.earlier_phase}.",)
    fixed = [f"{key} = {exact(x)}" for key, x in states.values.items() if exact(x) != key]
    members = ", ".join([*fixed, format_condition(states.region)])
    return (
        f"The states before phase {phase} lie in {{{members}}}.",
        "That set is inductive: from each of its states the same holds, until the run ends or recurs.",
    )
