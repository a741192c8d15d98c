"""One function for each command. Keywords are named after the command's options."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypedDict, TypeVar, Unpack

from checker.outputs import PathName, check_output, check_report
from hydla.answers import Answer, Files, Outcome, answered, question
from hydla.inputs import Candidate, as_program, as_trajectories, paths
from semantics.errors import InputError, Problem
from semantics.model.program import Program

if TYPE_CHECKING:
    from fractions import Fraction

    from checker.analyses.automaton.build import Automaton
    from checker.analyses.batch import Entry
    from checker.analyses.check import Checked
    from checker.analyses.coq import Exported
    from checker.analyses.crosscheck import Crosscheck
    from checker.analyses.equivalence.equiv import Equivalence
    from checker.analyses.equivalence.unique import Uniqueness
    from checker.analyses.limits import Limits
    from checker.analyses.ltl.search import LtlResult
    from checker.analyses.simulate import Simulation
    from checker.views.report.answers import Reportable
    from semantics.declarative.definition.readings import Reading
    from semantics.model.trajectory import Trajectory

Semantics = Literal["dynamic", "literal", "static"]
Writer = TypeVar("Writer")
Claim = TypeVar("Claim", bound="Equivalence | Uniqueness")


class LimitKeywords(TypedDict, total=False):
    """The keywords that stand for `-p`, `-t`, `-e` and `--first`."""

    phases: int | None
    time: str | int | Fraction | None
    epsilon: int | None
    first: bool


@question(semantics="dynamic", runs=[])
def check(
    program: Program | PathName,
    candidate: Candidate | PathName,
    *,
    semantics: Semantics = "dynamic",
    explain: bool = False,
    timeout: float | None = None,
) -> Answer[Checked]:
    """Is the candidate a solution? With `explain`, its text is a `.traj` with adopted sets and stores."""
    from checker.analyses.check import check
    from checker.views.check import with_explanation

    def work() -> Outcome[Checked]:
        model = as_program(program)
        outcome = _checked(check(model, as_trajectories(candidate, model), _reading(semantics)))
        if not explain:
            return outcome
        json, text = with_explanation(outcome.result, outcome.json, outcome.text)
        return replace(outcome, json=json, text=text)

    return answered(work, timeout)


def compare(
    program: Program | PathName, candidate: Candidate | PathName, *, timeout: float | None = None
) -> dict[Semantics, Answer[Checked]]:
    """`check` under each of the three readings. The timeout is for each."""
    readings: tuple[Semantics, ...] = ("dynamic", "literal", "static")
    return {name: check(program, candidate, semantics=name, timeout=timeout) for name in readings}


@question(semantics="dynamic")
def check_folder(
    folder: PathName,
    program: PathName | None = None,
    *,
    semantics: Semantics = "dynamic",
    jobs: int | None = None,
    timeout: float | None = None,
) -> Answer[list[Entry]]:
    """Checks each candidate in a folder against `program`, or else against the program of its name."""
    from checker.analyses.batch import check_entries, entries
    from checker.views.batch import folder_json, folder_text

    def work() -> Outcome[list[Entry]]:
        pending = entries(Path(folder), None if program is None else Path(program))
        rows = sorted(check_entries(pending, _reading(semantics), jobs), key=lambda entry: entry.candidate)
        return Outcome(rows, folder_json(rows, semantics), folder_text(rows))

    return answered(work, timeout)


@question(semantics="dynamic", runs=[])
def report(
    program: Program | PathName,
    candidate: Candidate | PathName | None = None,
    *,
    output: PathName | None = None,
    semantics: Semantics = "dynamic",
    timeout: float | None = None,
    **limits: Unpack[LimitKeywords],
) -> Answer[Checked]:
    """`check`, as a page: a notebook shows it, and `output` gets it. By default of the simulator's runs."""
    from checker.analyses.check import check
    from checker.analyses.report import check_own_runs

    check_report(output, *paths(program, candidate))

    def work() -> Outcome[Checked]:
        model = as_program(program)
        if candidate is None:
            result = check_own_runs(model, _limits(limits), _reading(semantics))
        else:
            result = check(model, as_trajectories(candidate, model), _reading(semantics))
        return replace(_checked(result), files={output: partial(_page, result)})

    return answered(work, timeout, _page)


@question(cases=[])
def simulate(
    program: Program | PathName,
    *,
    output: PathName | None = None,
    timeout: float | None = None,
    **limits: Unpack[LimitKeywords],
) -> Answer[Simulation]:
    """What are its runs? `output` is a `.hydat` or a `.traj`."""
    from checker.analyses.simulate import simulate
    from checker.views.simulate import FORMATS, simulation_json, simulation_text

    check_output(output, *paths(program))
    write = _format(output, FORMATS)

    def work() -> Outcome[Simulation]:
        result = simulate(as_program(program), _limits(limits))
        runs = _runs(result.program, (run.trajectory for run in result.runs))
        files: Files = {output: partial(write, result)}
        return Outcome(result, simulation_json(result), simulation_text(result), runs, files)

    return answered(work, timeout)


@question(simulated=[], recorded=[])
def crosscheck(
    program: Program | PathName,
    *,
    against: Candidate | PathName | None = None,
    timeout: float | None = None,
    **limits: Unpack[LimitKeywords],
) -> Answer[Crosscheck]:
    """Do the simulator, the checker and a recorded run agree?"""
    from checker.analyses.crosscheck import crosscheck
    from checker.views.crosscheck import crosscheck_json, crosscheck_text

    def work() -> Outcome[Crosscheck]:
        model = as_program(program)
        result = crosscheck(
            model, _limits(limits), () if against is None else as_trajectories(against, model)
        )
        runs = _runs(model, (run.trajectory for run in result.simulation.runs))
        return Outcome(result, crosscheck_json(result), crosscheck_text(result), runs)

    return answered(work, timeout)


@question()
def unique(
    program: Program | PathName,
    *,
    witness: PathName | None = None,
    report: PathName | None = None,
    coq: PathName | None = None,
    compile: bool = False,
    timeout: float | None = None,
    **limits: Unpack[LimitKeywords],
) -> Answer[Uniqueness]:
    """Is there one solution for each initial state? If not, `runs` has two that start alike."""
    from checker.analyses.equivalence.unique import unique
    from checker.views.solutions import fork_file, unique_json, unique_text

    _check_outputs(witness, report, program)
    _check_folder(coq, compile)

    def work() -> Outcome[Uniqueness]:
        result = unique(as_program(program), _limits(limits))
        runs = _runs(result.program, result.fork.solutions if result.fork else ())
        files: Files = {witness: partial(fork_file, result), report: partial(_page, result)}
        return _with_proofs(
            Outcome(result, unique_json(result), unique_text(result), runs, files), coq, compile
        )

    return answered(work, timeout)


@question(semantics="dynamic")
def equiv(
    a: Program | PathName,
    b: Program | PathName,
    *,
    semantics: Semantics = "dynamic",
    observe: str | Iterable[str] | None = None,
    witness: PathName | None = None,
    report: PathName | None = None,
    coq: PathName | None = None,
    compile: bool = False,
    timeout: float | None = None,
    **limits: Unpack[LimitKeywords],
) -> Answer[Equivalence]:
    """Do two programs have the same solutions? If not, `runs` has one that only one of them has."""
    from checker.analyses.equivalence.equiv import equiv
    from checker.views.solutions import equiv_json, equiv_text, witness_file

    _check_outputs(witness, report, a, b)
    _check_folder(coq, compile)
    given = observe.replace(",", " ").split() if isinstance(observe, str) else observe
    names = None if given is None else list(given)

    def work() -> Outcome[Equivalence]:
        result = equiv(as_program(a), as_program(b), _reading(semantics), names, _limits(limits))
        found = result.witness
        runs = _runs(found.accepted_by, [found.trajectory]) if found else _runs(result.first, [])
        files: Files = {witness: partial(witness_file, result), report: partial(_page, result)}
        return _with_proofs(
            Outcome(result, equiv_json(result), equiv_text(result), runs, files), coq, compile
        )

    return answered(work, timeout)


@question(open_goals=[])
def coq(
    program: Program | PathName,
    candidate: Candidate | PathName | None = None,
    *,
    output: PathName,
    compile: bool = False,
    skeleton: bool = False,
    refute: bool = False,
    timeout: float | None = None,
    **limits: Unpack[LimitKeywords],
) -> Answer[Exported]:
    """Writes the proof that a candidate is a solution to a folder. By default of the simulator's runs."""
    from checker.analyses.coq import export
    from checker.views.coq import coq_json, coq_text

    _check_folder(output, compile)

    def work() -> Outcome[Exported]:
        model = as_program(program)
        runs = None if candidate is None else as_trajectories(candidate, model)
        result = export(
            model, runs, output, _limits(limits), skeleton=skeleton, compile=compile, refute=refute
        )
        return Outcome(result, coq_json(result), coq_text(result))

    return answered(work, timeout)


@question()
def automaton(
    program: Program | PathName,
    *,
    output: PathName | None = None,
    report: PathName | None = None,
    timeout: float | None = None,
    **limits: Unpack[LimitKeywords],
) -> Answer[Automaton]:
    """Folds a program's runs into a hybrid automaton. The extension of `output` chooses its format."""
    from checker.analyses.automaton.build import automaton
    from checker.views.automaton import FORMATS, automaton_json, automaton_text

    _check_outputs(output, report, program)
    write = _format(output, FORMATS)

    def work() -> Outcome[Automaton]:
        result = automaton(as_program(program), _limits(limits))
        files: Files = {output: partial(write, result), report: partial(_page, result)}
        return Outcome(result, automaton_json(result), automaton_text(result), files=files)

    return answered(work, timeout)


@question(cases=[])
def ltl(
    program: Program | PathName,
    formula: str,
    *,
    witness: PathName | None = None,
    report: PathName | None = None,
    timeout: float | None = None,
    **limits: Unpack[LimitKeywords],
) -> Answer[LtlResult]:
    """Does a property hold on all runs, for all time? If not, `runs` has the counterexamples."""
    from checker.analyses.ltl.search import ltl
    from checker.views.ltl import counterexamples_traj, ltl_json, ltl_text

    _check_outputs(witness, report, program)

    def work() -> Outcome[LtlResult]:
        result = ltl(as_program(program), formula, _limits(limits))
        runs = _runs(result.program, (c.counterexample.trajectory for c in result.cases if c.counterexample))
        files: Files = {witness: lambda: counterexamples_traj(result) or None, report: partial(_page, result)}
        return Outcome(result, ltl_json(result), ltl_text(result), runs, files)

    return answered(work, timeout)


def _checked(result: Checked) -> Outcome[Checked]:
    from checker.views.check import check_json, check_text

    return Outcome(result, check_json(result), check_text(result), Candidate(result.program, result.runs))


def _with_proofs(outcome: Outcome[Claim], folder: PathName | None, compile: bool) -> Outcome[Claim]:
    if folder is None:
        return outcome
    from checker.views.theorems import with_proofs

    json, text = with_proofs(outcome.result, outcome.json, outcome.text, folder, compile)
    return replace(outcome, json=json, text=text)


def _runs(program: Program, trajectories: Iterable[Trajectory]) -> Candidate:
    """The trajectories as a candidate, less those that end at time 0."""
    return Candidate(program, tuple(run for run in trajectories if run.pieces))


def _page(result: Reportable) -> str:
    from checker.views.report.answers import page_of

    return page_of(result)


def _reading(semantics: Semantics) -> Reading:
    from semantics.declarative.definition.readings import Reading

    if semantics not in list(Reading):
        raise InputError(
            Problem(f"there is no reading `{semantics}`", hint=f"choose from {', '.join(Reading)}")
        )
    return Reading(semantics)


def _limits(given: LimitKeywords) -> Limits:
    from checker.analyses.limits import Limits

    return Limits(**given)


def _check_outputs(output: PathName | None, report: PathName | None, *programs: Program | PathName) -> None:
    check_output(output, *paths(*programs))
    check_report(report, output, *paths(*programs))


def _check_folder(folder: PathName | None, compile: bool) -> None:
    if folder == "" or (folder is None and compile):
        raise InputError(Problem("Coq's files need a folder", hint="name a new one"))


def _format(output: PathName | None, writers: Mapping[str, Writer]) -> Writer:
    """The writer for the extension of `output`. With no output any will do, for it is never called."""
    suffix = next(iter(writers)) if output is None else Path(output).suffix.lower()
    if suffix not in writers:
        hint = f"end the name in one of {', '.join(writers)}"
        raise InputError(Problem(f"{output}: the extension says which format to write", hint=hint))
    return writers[suffix]
