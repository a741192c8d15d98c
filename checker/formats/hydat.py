"""HyLaGI's `.hydat` format: a tree of phases in JSON, in its current and older spellings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from checker.formats.hydat_writer import UNSOLVED, RecordedRun, format_hydat
from checker.formats.json_tree import Json, parse_json
from checker.formats.phases import INFINITY, Path, Written, bad, component_named, leaves, timeless
from semantics.errors import InputError, Problem, Source, Span, Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Trajectory
from semantics.model.values import restrict
from semantics.reals import Region, symbol
from semantics.syntax import ast
from semantics.syntax.ast import Component, Formula, Term
from semantics.syntax.definitions import Problems
from semantics.syntax.input_limits import collector_paused
from semantics.syntax.lexer import brief, suggestion
from semantics.syntax.parser import parse_term

__all__ = ["RecordedRun", "format_hydat", "parse_hydat"]

_BOUNDS = ("lower_bounds", "lower_bound", "upper_bounds", "upper_bound")


def parse_hydat(source: Source, program: Program) -> list[RecordedRun]:
    """One run for each path that has a piece, from left to right. Phases that were not solved are cut off.

    What a phase states for values that its children do not cover is kept in the `stubs` of a run.
    """
    with collector_paused():
        document = parse_json(source)
    return _Reader(program).runs(document)


def _state(phase: Json) -> str:
    return state.text() if (state := phase.get("simulation_state")) else "SIMULATED"


def _left_behind(paths: list[Path], children: list[Path]) -> Iterator[Trajectory]:
    """The paths, for those values of their parameters that none of the children goes on with."""
    for path in paths:
        onward = [
            child.region
            for child in children
            if child.last is path.last or (child.before and child.before.last is path.last)
        ]
        if not (rest := _uncovered(path.region, onward)).is_empty:
            yield path.within(rest).trajectory()


def _uncovered(region: Region, parts: list[Region]) -> Region:
    """The part of `region` that none of `parts` covers, though they may have further parameters.

    If that cannot be computed, the whole region, so that more is checked and not less.
    """
    count = len(region.parameters)
    if region in parts or (parts and not count):
        return Region((), region.parameters)
    rest = region
    try:
        for base in dict.fromkeys(cell.layers()[count - 1] for part in parts for cell in part.cells if cell):
            if base in rest.cells:
                rest = Region(tuple(cell for cell in rest.cells if cell is not base), rest.parameters)
            elif not rest.is_empty:
                rest = rest.difference(base.region)
    except Undecided:
        return region
    return rest


class _Reader:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.problems = Problems()
        self.ranges: dict[str, Formula] = {}
        """Each declared parameter's range when it was introduced."""
        self._terms: dict[str, Term] = {}
        self._names: dict[int, list[Term]] = {}
        """The `leaves` of each term in `_terms`, by its identity, which is cheaper than its hash."""
        self._strings: dict[Source, Json] = {}
        """Where each text that was parsed stands first."""
        self._met: dict[Region, Formula] = {}
        self._components: dict[str, Component] = {}
        self._lacking: set[str] = set()

    def runs(self, document: Json) -> list[RecordedRun]:
        try:
            return self._runs(document)
        except InputError as error:
            problems = [self._located(problem) for problem in error.problems]
            raise InputError(*sorted(problems, key=lambda p: p.span.start if p.span else 0)) from None

    def _located(self, problem: Problem) -> Problem:
        """The problem with its span moved from a parsed string, whose escapes are undone, to the file."""
        span = problem.span
        if span is None or (string := self._strings.get(span.source)) is None:
            return problem
        return replace(
            problem, span=Span(string.source, string.position(span.start), string.position(span.end))
        )

    def _runs(self, document: Json) -> list[RecordedRun]:
        first_phases = document["first_phases"]
        if declared := document.get("parameters"):
            for name, bounds in declared.fields().items():
                with self.problems.gathering(bounds.span):
                    parameter = self._parameter(name, bounds)
                    self.ranges[parameter.name] = self._within(parameter, bounds)
            self.problems.raise_any()
        runs: list[RecordedRun] = []
        stubs: list[Trajectory] = []  # of the phases since the last leaf, for the next run to carry
        pending = self._children(first_phases, True, [Path(Region())])
        while pending:
            phase, is_joint, paths = pending.pop()
            with self.problems.gathering(phase.span):
                children = self._children(phase["children"], not is_joint, paths)
                pending += children
                if phase["children"].items():
                    stubs += _left_behind(paths, [path for _, _, longer in children for path in longer])
                    continue
                for run in map(Path.trajectory, paths):
                    if run.pieces:
                        runs.append(RecordedRun(replace(run, stubs=tuple(stubs)), _state(phase)))
                        stubs = []
                    elif run.joints:
                        stubs.append(run)
        self.problems.raise_any()
        if not runs:
            hint = "a run needs a point phase and an interval phase with an end time; simulate it again"
            raise first_phases.error("there is no run in this file", hint)
        last, state = runs[-1]
        return [*runs[:-1], RecordedRun(replace(last, stubs=(*last.stubs, *stubs)), state)]

    def _children(
        self, phases: Json, is_joint: bool, paths: list[Path]
    ) -> list[tuple[Json, bool, list[Path]]]:
        """The phases, last first, each with the paths that end in it."""
        found = []
        for phase in phases.items():
            with self.problems.gathering(phase.span):
                found.append((phase, is_joint, self._advanced(paths, phase, is_joint)))
        return found[::-1]

    def _advanced(self, paths: list[Path], phase: Json, is_joint: bool) -> list[Path]:
        """The paths, each restricted to the condition of a phase and extended by it if it was solved."""
        kind = "PP" if is_joint else "IP"
        if (stated := phase.get("type")) and stated.text() != kind:
            raise stated.error(f'"{kind}" was expected here', "PP and IP alternate, from a PP at time 0")
        condition = self._condition(phase)
        is_leaf = not phase["children"].items()
        unsolved = _state(phase) in UNSOLVED and not phase["variable_map"].fields()
        if is_leaf and (unsolved or (not is_joint and phase["time"].get("end_time") is None)):
            return self._restricted(paths, condition, []) or paths
        written, ranged = self._written(phase, is_joint)
        terms = [written.time, *written.values.values(), *([written.start] if written.start else [])]
        restricted = self._restricted(paths, ast.conjunction([condition, *ranged]), terms)
        if not restricted:
            message = "no values of the parameters meet the condition of this phase and of those before it"
            raise (phase.get("parameter_maps") or phase).error(message, "widen it, or remove the phase")
        return [longer for path in restricted for longer in path.extended(written)]

    def _written(self, phase: Json, is_joint: bool) -> tuple[Written, list[Formula]]:
        """The phase as written, and the ranges of its values that are not unique: each is a parameter."""
        times = phase["time"]
        start = None if is_joint else self._constant(times["start_time"])
        time = times["time_point" if is_joint else "end_time"]
        end = INFINITY if not is_joint and time.text().strip() == "Infinity" else self._constant(time)
        values: dict[Component, Term] = {}
        ranged = []
        entries = phase["variable_map"].fields()
        for name, bounds in entries.items():
            with self.problems.gathering(bounds.span):
                if (component := self._component(name, bounds)) is None:
                    continue
                if component in values:
                    raise bounds.error(f"`{component}` is given twice in this phase", "remove one of them")
                if value := bounds.get("unique_value"):
                    values[component] = self._term(value)
                    continue
                number = id_.text() if (id_ := phase.get("id")) and id_.text().isdigit() else "0"
                parameter = ast.Parameter(f"p[{component.name}, {component.order}, {number}]")
                if (within := self._within(parameter, bounds)) == ast.Truth(True):
                    continue
                if not is_joint:
                    raise Undecided(
                        f"{bounds.span}: `{component}` has only bounds in an interval, no function"
                    )
                self.ranges.setdefault(parameter.name, ast.Truth(True))
                values[component] = parameter
                ranged.append(within)
        for component, term in values.items():
            for variable in self._variables(term):
                if variable not in values:
                    hint = suggestion(str(variable), [*entries, "t", "E", "Pi"], "write its value out")
                    span = entries.get(str(component), phase).span
                    raise bad(f"`{brief(str(variable))}` has no value in this phase", span, hint)
        return Written(is_joint, end, values, phase.span, start=start, names_values=True), ranged

    def _component(self, name: str, entry: Json) -> Component | None:
        """The component of this name. If the program lacks it, an error the first time, and then None."""
        if name not in self._components and name not in self._lacking:
            self._lacking.add(name)
            key = entry.source.text.rfind(f'"{name}"', max(0, entry.start - len(name) - 200), entry.start)
            span = entry.span if key < 0 else Span(entry.source, key + 1, key + 1 + len(name))
            self._components[name] = component_named(name.strip(), span, self.program)
        return self._components.get(name)

    def _term(self, string: Json) -> Term:
        text = string.text()
        if text not in self._terms:
            source = Source(string.source.name, text)
            self._strings.setdefault(source, string)
            term = parse_term(Span(source, 0, len(text)), left_limits=False)
            self._names[id(term)] = list(leaves(term))
            self._terms[text] = term
        return self._terms[text]

    def _leaves(self, term: Term) -> list[Term]:
        return self._names.get(id(term), [term] if isinstance(term, ast.Parameter) else [])

    def _variables(self, term: Term) -> list[Component]:
        return [leaf.component for leaf in self._leaves(term) if isinstance(leaf, ast.Variable)]

    def _constant(self, string: Json) -> Term:
        term = self._term(string)
        for variable in self._variables(term):
            hint = "times and bounds may use only parameters, such as `p[x, 0, 1]`"
            raise string.error(f"`{brief(str(variable))}` is not a parameter", hint)
        return term

    def _parameter(self, name: str, entry: Json) -> ast.Parameter:
        try:
            parameter = parse_term(name)
        except InputError:
            parameter = INFINITY
        if not isinstance(parameter, ast.Parameter):
            raise entry.error(f"`{brief(name)}` is not the name of a parameter", "write it as `p[x, 0, 1]`")
        return parameter

    def _within(self, parameter: Term, bounds: Json) -> Formula:
        if value := bounds.get("unique_value"):
            return ast.Comparison("=", parameter, self._constant(value))
        if not any(key in bounds.fields() for key in _BOUNDS):
            raise bounds.error(
                "this is not a range", 'give "unique_value", or "lower_bounds" and "upper_bounds"'
            )
        parts = []
        for key in _BOUNDS:
            stated, lower = bounds.get(key), key.startswith("lower")
            for bound in [] if stated is None else stated.items() if key.endswith("s") else [stated]:
                if bound["value"].text().strip() in (
                    ("-Infinity", "-1*Infinity") if lower else ("Infinity",)
                ):
                    continue
                sides = self._constant(bound["value"]), parameter
                operator: ast.Operator = "<=" if bound["closed"].truth() else "<"
                parts.append(ast.Comparison(operator, *(sides if lower else sides[::-1])))
        return ast.conjunction(parts)

    def _condition(self, phase: Json) -> Formula:
        options = []
        for option in maps.items() if (maps := phase.get("parameter_maps")) else []:
            parts = []
            for name, bounds in option.fields().items():
                parameter = self._parameter(name, bounds)
                self.ranges.setdefault(parameter.name, ast.Truth(True))
                parts.append(self._within(parameter, bounds))
            options.append(ast.conjunction(parts))
        return ast.Or(tuple(options)) if len(options) > 1 else ast.conjunction(options)

    def _restricted(self, paths: Iterable[Path], condition: Formula, terms: list[Term]) -> list[Path]:
        needed = [*leaves(condition), *(leaf for term in terms for leaf in self._leaves(term))]
        restricted = []
        for path in paths:
            region = self._with_parameters(path.region, needed)
            if condition != ast.Truth(True) and not region.is_empty:
                region = self._restrict(region, condition)
            if not region.is_empty:
                restricted.append(path.within(region))
        return restricted

    def _restrict(self, region: Region, condition: Formula) -> Region:
        """The part of a region that meets a condition. Most phases repeat that of their parent, and then
        share its region and the signs that it has cached.
        """
        if self._met.get(region) != condition:
            region = restrict(region, condition, timeless)
            self._met[region] = condition
        return region

    def _with_parameters(self, region: Region, needed: Iterable[Term]) -> Region:
        """The region with the parameters in `needed`, each in its declared range.

        A parameter joins a path where it is first used, for its range may make sense on that path only.
        """
        known = {parameter.name for parameter in region.parameters}
        new = list(self._new_parameters(needed, known))
        region = region.with_parameters(symbol(name).as_symbol() for name in new)
        for name in new:
            region = region if region.is_empty else restrict(region, self.ranges[name], timeless)
        return region

    def _new_parameters(self, needed: Iterable[Term], known: set[str]) -> Iterator[str]:
        """The names of the parameters in `needed` that are not `known`, each after those in its bounds."""
        for leaf in needed:
            if isinstance(leaf, ast.Parameter) and leaf.name not in known:
                if leaf.name not in self.ranges:
                    hint = suggestion(leaf.name, self.ranges, 'give its range under "parameters"')
                    raise bad(f"the parameter `{brief(leaf.name)}` is not declared", leaf.span, hint)
                known.add(leaf.name)
                yield from self._new_parameters(leaves(self.ranges[leaf.name]), known)
                yield leaf.name
