"""Does a formula of LTL hold on all runs of a program, for all time?"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import islice
from math import inf
from typing import Literal, NamedTuple

from checker.analyses.evidence.dodges import Dodge, dodges
from checker.analyses.limits import Limits
from checker.analyses.ltl.counterexamples import Counterexample, confirmed, replayed, returning
from checker.analyses.ltl.formulas import comparisons, parse_formula
from checker.analyses.ltl.ranking import transient
from checker.analyses.ltl.strays import Stray, strays
from checker.analyses.ltl.tableau import Letter, Owed, Tableau, Word
from checker.analyses.ltl.words import Position, Words
from checker.analyses.reachability.graph import Graph, Widening, future, widenings_in
from checker.analyses.reachability.steps import Transition
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.reals import Region, union

_Outcome = Literal["fails", "stuck", "undecided", "holds"]
_OUTCOMES: tuple[_Outcome, ...] = ("fails", "stuck", "undecided", "holds")
"""Where the runs of one case differ, the first of these is its verdict."""
_PATIENCE = 16
"""Levels that are searched after the first failure, unless a number of phases is given. The verdict is known
by then, and they only sort more of the initial values, which need never end. The rest is an undecided case.
"""
_COST_OF_A_FAILURE = 3
"""In levels, for a level that finds yet more failures: where each does, the cases pile up towards a limit
that no depth reaches, so the search ends sooner."""
_MAX_STRAY_SEARCHES = 4
"""Steps at which solutions outside the graph are looked for. A cycle brings the same gap back at each turn.
If none of those solutions fails the formula, the answer stays undecided."""
_Step = Transition[tuple[Position, ...]]
_Vertex = _Step | Letter


@dataclass(frozen=True)
class LtlCase:
    """The initial values that share a verdict."""

    region: Region
    verdict: _Outcome
    reason: str = ""
    counterexample: Counterexample | None = None
    widenings: tuple[Widening, ...] = ()
    """The abstractions that the verdict rests on."""
    dodges: tuple[Dodge, ...] = ()
    """The guards that the counterexample dodges; or, if undecided, that a solution outside the graph does."""


@dataclass(frozen=True)
class LtlResult:
    verdict: Literal["holds", "fails", "undecided"]
    program: Program = field(repr=False)
    formula: str
    cases: tuple[LtlCase, ...]
    steps: int
    """How many transitions the exact tree has."""
    reason: str = ""


def ltl(
    program: Program,
    formula: str,
    limits: Limits = Limits(),  # noqa: B008
    so_far: Callable[[Callable[[], LtlResult]], None] | None = None,
) -> LtlResult:
    """Whether a formula holds on all runs, for each initial value. Raises `InputError` if it is ill-formed.

    `so_far` is called after each level of the search, with a function that gives the answer up to there.
    """
    # A value at a joint may be either limit. To follow each doubles the tree, and is seldom needed.
    search = _Search(program, formula, limits, labels_twins=False)
    result = _searched(search, so_far)
    return (
        _searched(_Search(program, formula, limits, labels_twins=True), so_far) if search.hinges else result
    )


def _searched(search: _Search, so_far: Callable[[Callable[[], LtlResult]], None] | None) -> LtlResult:
    patience = _PATIENCE if search.graph.limits.options(search.program).phases is None else inf
    failures = 0
    for _ in search.graph.search(search.settles):
        if so_far:
            so_far(search.result)
        # After a failure the verdict is known. Going on sorts more of the initial values, and need never end.
        known, failures = failures, sum(case.verdict == "fails" for case in search.settled)
        patience -= (_COST_OF_A_FAILURE if failures > known else 1) if failures else 0
        if patience < 0:
            break
    return search.result()


class _TableauStates(NamedTuple):
    """The states, after a path, of the automata of the formula and of its negation."""

    affirming: frozenset[Owed]
    refuting: frozenset[Owed]


class _Search:
    """One growth of the graph, with the cases of initial values that it has settled."""

    def __init__(self, program: Program, text: str, limits: Limits, labels_twins: bool) -> None:
        formula = parse_formula(text, program)
        self.program, self.text = program, text
        self.graph = Graph(program, Words(comparisons(formula), labels_twins), limits, divides=True)
        self.hinges = False
        """Whether some answer depends on which limit a value at a joint is."""
        self.transient = cache(_transient)
        self.affirmer, self.refuter = Tableau(formula, True), Tableau(formula, False)
        self.before = cache(self._before)
        self.settled: list[LtlCase] = []
        self.foreseen: dict[_Step, LtlCase] = {}
        self.strayed: dict[_Step, tuple[Dodge, ...]] = {}
        """The steps that have been searched for other solutions, with the guards that one of those dodges."""

    def _before(self, step: _Step) -> _TableauStates:
        if (parent := step.parent) is None:
            return _TableauStates(self.affirmer.start, self.refuter.start)
        affirming, refuting = self.before(parent)
        return _TableauStates(
            self.affirmer.after(affirming, _stated(parent)), self.refuter.after(refuting, _possible(parent))
        )

    def settles(self, leaf: _Step) -> bool:
        """Whether a leaf needs no unrolling: it has a verdict, or its initial values are known to fail."""
        try:
            case = self._judged(leaf)
        except Undecided as error:
            case = LtlCase(leaf.region, "undecided", error.reason)
        if case:
            self.settled.append(replace(case, region=leaf.initial_part(case.region)))
            return True
        with suppress(Undecided):
            self.settled += islice(self._failing_loops(leaf), 0 if self._is_doomed(leaf) else 1)
        rest = leaf.initial_part(leaf.region)
        with suppress(Undecided):
            failing = [case for case in self.settled if case.verdict == "fails"]
            # With one counterexample at hand, a failure that is foreseen need not be reached.
            failing += self.foreseen.values() if failing else ()
            return _without(rest, (case.region for case in failing)).is_empty
        return False

    def _judged(self, leaf: _Step) -> LtlCase | None:
        """The verdict on all runs through a leaf, or None if the graph so far does not give one."""
        affirming, refuting = self.before(leaf)
        states = affirming
        for place, letters in zip(leaf.label or (), _stated(leaf), strict=True):
            if not (states := self.affirmer.after(states, [letters])):
                found = replayed(self.program, leaf, leaf.region, place)
                return LtlCase(leaf.region, "fails", counterexample=found)
        if leaf.obstacle:
            return LtlCase(leaf.region, "stuck" if leaf.stuck else "undecided", leaf.trouble())
        steps = None if leaf.target and self._is_doomed(leaf) else future(leaf)
        if steps is None or any(step.obstacle for step in steps):
            return None
        widenings = widenings_in(steps)
        if not self._accepts(self.affirmer, affirming, leaf, _stated):
            # Each path from here fails, so the run does, whichever it follows.
            found = replayed(self.program, leaf, leaf.region)
            case = LtlCase(leaf.region, "fails", counterexample=found, widenings=widenings)
            if not leaf.target or self._accepts(self.affirmer, affirming, leaf, _stated, patient=True):
                return case
            # Some more steps will show the failure itself, which makes a better counterexample.
            self.foreseen[leaf] = replace(case, region=leaf.initial_part(leaf.region))
            return None
        if self._accepts(self.refuter, refuting, leaf, _possible):
            if self._hinges_on_loose_values(leaf):
                self.hinges = True
                reason = "the answer depends on a value at a joint that the program leaves open"
                return LtlCase(leaf.region, "undecided", reason)
            return None
        for step in leaf.path():
            if doubt := self.graph.doubt(step):
                self._look_for_strays(step)
                reason = f"it holds on the simulator's runs, but {doubt}"
                return LtlCase(leaf.region, "undecided", reason, dodges=self.strayed.get(step, ()))
        # A doubt further on may concern states that no run reaches: unrolling will tell.
        return (
            None if any(map(self.graph.doubt, steps)) else LtlCase(leaf.region, "holds", widenings=widenings)
        )

    def _look_for_strays(self, step: _Step) -> None:
        """Notes a guard that is dodged in a step's gap, and settles a case if a solution there fails."""
        gap = self.graph.gap(step)
        if gap is None or step in self.strayed or len(self.strayed) >= _MAX_STRAY_SEARCHES:
            return
        self.strayed[step] = ()
        with suppress(Undecided):
            for stray in strays(step, gap):
                if not self.strayed[step]:
                    found = dodges(stray.solution.side, stray.solution.trajectory(), stray.time, stray.time)
                    self.strayed[step] = tuple(replace(d, parameters=stray.parameters) for d in found)
                if example := self._failure_of(stray):
                    self.settled.append(LtlCase(stray.start, "fails", counterexample=example))
                    return

    def _failure_of(self, stray: Stray) -> Counterexample | None:
        """The solution as a counterexample, if the formula fails before its end. May raise `Undecided`."""
        words, states = self.graph.stepper.observer, self.affirmer.start
        for place in (place for step in stray.solution.steps for place in words.label(step, step.region)):
            if not (states := self.affirmer.after(states, [frozenset([place.letter])])):
                run = confirmed(self.program, stray.solution.trajectory())
                return Counterexample("prefix", run, stray.parameters, place.time, not place.letter.point)
        return None

    def _with_dodges(self, case: LtlCase) -> LtlCase:
        if (example := case.counterexample) is None:
            return case
        side, until = self.graph.stepper.start.sides[0], example.time if example.kind == "prefix" else None
        return replace(case, dodges=dodges(side, example.trajectory, None, until))

    def _is_doomed(self, leaf: _Step) -> bool:
        """Whether all runs through this leaf are known to fail, though the failure is not yet reached."""
        return any(step in self.foreseen for step in leaf.path())

    def _hinges_on_loose_values(self, leaf: _Step) -> bool:
        """Whether no path through this leaf fails with the simulator's own values at the joints."""
        states = self.refuter.start
        for step in leaf.path()[:-1]:
            states = self.refuter.after(states, _stated(step))
        return not self._accepts(self.refuter, states, leaf, _stated)

    def _failing_loops(self, leaf: _Step) -> Iterator[LtlCase]:
        """Runs that come back to the very state of an earlier step, and fail by going round for ever."""
        path = leaf.path()
        for index in range(1, len(path)):
            if (region := returning(leaf, path[index])).is_empty:
                continue
            loop = tuple(letters for step in path[index:] for letters in _stated(step))
            states = self.before(path[index]).affirming
            if not self.affirmer.accepts(states, [loop], tuple, lambda turn: [turn]):
                found = replayed(self.program, leaf, region)
                yield LtlCase(leaf.initial_part(region), "fails", counterexample=found)

    def result(self) -> LtlResult:
        limit = self.graph.limit or f"within the {len(self.graph.steps)} steps searched"
        unsettled = [
            LtlCase(
                leaf.initial_part(leaf.region),
                "undecided",
                f"the graph does not close {limit}"
                if future(leaf) is None
                else f"the graph has a path that may fail, but no run was found to follow it {limit}",
            )
            for leaf in self.graph.open
        ]
        cases = tuple(map(self._with_dodges, _merged([*self.settled, *self.foreseen.values(), *unsettled])))
        answer = partial(LtlResult, program=self.program, formula=self.text, cases=cases)
        steps = len(self.graph.steps)
        if any(case.verdict == "fails" for case in cases):
            return answer("fails", steps=steps)
        doubtful = next((case for case in cases if case.verdict != "holds"), None)
        return (
            answer("undecided", steps=steps, reason=doubtful.reason)
            if doubtful
            else answer("holds", steps=steps)
        )

    def _accepts(
        self,
        tableau: Tableau,
        states: Iterable[Owed],
        entry: _Step,
        word: Callable[[_Step], Word],
        patient: bool = False,
    ) -> bool:
        """Whether an automaton, from these states, accepts some path of the graph that starts at `entry`.

        After an endless piece, its letter stands for ever.
        """

        def letters(vertex: _Vertex) -> Word:
            if isinstance(vertex, Transition):
                return word(vertex)
            return [frozenset([vertex._replace(point=True)]), frozenset([vertex])]

        def successors(vertex: _Vertex) -> Sequence[_Vertex]:
            if not isinstance(vertex, Transition):
                return [vertex]
            assert vertex.label
            return vertex.successors or [vertex.label[-1].letter]

        entries: list[_Vertex] = [entry]
        return tableau.accepts(states, entries, letters, successors, patient, self.transient)


def _transient(cycle: tuple[_Vertex, ...]) -> Container[_Vertex]:
    steps = [vertex for vertex in cycle if isinstance(vertex, Transition)]
    return transient(steps) if len(steps) == len(cycle) else ()


def _stated(step: _Step) -> Word:
    """The word of a step with the simulator's values."""
    return [frozenset([place.letter]) for place in step.label or ()]


def _possible(step: _Step) -> Word:
    """The words of a step with either limit, where a value at its joint is left open."""
    return [place.alternatives | {place.letter} for place in step.label or ()]


def _without(region: Region, others: Iterable[Region]) -> Region:
    for other in others:
        if other.parameters == region.parameters and not region.is_empty:
            region = region.difference(other)
    return region


def _merged(cases: Sequence[LtlCase]) -> tuple[LtlCase, ...]:
    """One case for each verdict, with the counterexample or the reason that was found first."""
    merged: dict[object, LtlCase] = {}
    for case in sorted(cases, key=lambda case: _OUTCOMES.index(case.verdict)):
        region = _without(case.region, [other.region for other in merged.values()])
        key = case.verdict, region.parameters
        if first := merged.get(key):
            widenings = first.widenings + tuple(w for w in case.widenings if w not in first.widenings)
            merged[key] = replace(first, region=union([first.region, region]), widenings=widenings)
        elif not region.is_empty:
            merged[key] = replace(case, region=region)
    return tuple(merged.values())
