"""One joint and the piece after it, checked at every time, for one case of the parameters."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from semantics.declarative.check import joint_values
from semantics.declarative.check.every_time import Stretch, cut, period_of, state_along, state_within
from semantics.declarative.check.faults import values_around
from semantics.declarative.check.instant import Judged, Rules, early_copy, judge, unsatisfiable
from semantics.declarative.check.trajectory import Broken, Functions, completed_functions
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import State, ValueAndLimits
from semantics.declarative.definition.store import Promised
from semantics.declarative.definition.verdict import Clause, Fault
from semantics.errors import Undecided
from semantics.model.trajectory import Claims, Joint, Piece
from semantics.model.values import Value
from semantics.reals import Real, Region, T, limit
from semantics.syntax.ast import Component

_MAX_HISTORIES = 64
"""Stores that are followed side by side under an explicit family. Beyond that the answer is undecided."""
_TOO_MANY_HISTORIES = "there are too many ways to choose the adopted sets from the family: state them"


@dataclass(frozen=True, eq=False)
class Past:
    """All that the clauses need of the times before a joint."""

    promised: Promised
    functions: Functions = field(default_factory=dict)
    end: Real | None = field(default_factory=lambda: Real.of(0))
    first: bool = True
    others: tuple[Promised, ...] = ()
    """What else may be in force: with an explicit family, the trajectory does not fix the adopted sets."""

    def same(self, other: Past) -> bool:
        ours, theirs = (self.promised, *self.others), (other.promised, *other.others)
        return (
            len(ours) == len(theirs)
            and all(map(Promised.same, ours, theirs))
            and self.functions == other.functions
        )


class Phase(NamedTuple):
    """A joint, a point within a piece, or a stretch of one, that has passed."""

    situation: Situation
    stretch: Stretch | None


class History(NamedTuple):
    """One choice of adopted sets along a step: what is in force before it and after it, and its phases."""

    origin: Promised
    promised: Promised
    phases: tuple[Phase, ...] = ()


class CheckedStep:
    """Afterwards there is a `fault`, or else the `past` of the next joint. May raise `Split`, `Undecided`."""

    def __init__(self, rules: Rules, past: Past, joint: Joint, piece: Piece | None, region: Region) -> None:
        self.rules, self.program, self.region = rules, rules.program, region
        self.joint, self.piece, self.past = joint, piece, past
        self.before = past
        self.histories = [History(promised, promised) for promised in (past.promised, *past.others)]
        self.functions: Functions = {}
        self.default: Situation | None = None
        """At the joint, under the default completion."""
        self.missing: set[str] = set()
        """Copies that the piece lacks, and with which a module could hold."""
        self.gave_up = ""
        """Why it is not known that no other values at the joint pass."""
        self.fault: Fault | None = None
        self.doubt = ""
        try:
            self._check_times()
            self._check()
        except Broken as broken:
            self.fault = broken.fault
        if self.fault and self.unsettled and not rules.completing:
            raise Undecided(self.unsettled)
        if piece is not None:
            others = tuple(history.promised for history in self.histories[1:])
            self.past = Past(self.promised, self.functions, piece.end, False, others)

    @property
    def promised(self) -> Promised:
        return self.histories[0].promised

    @property
    def phases(self) -> tuple[Phase, ...]:
        return self.histories[0].phases

    @property
    def unsettled(self) -> str:
        """Why a completion that was not tried might fare otherwise, even if it has these functions."""
        return (
            f"{min(self.missing)} may be made here: state it, from a joint on"
            if self.missing
            else self.gave_up
        )

    @property
    def omitted(self) -> list[str]:
        """The variables whose function the piece does not state, though it may state a derivative."""
        stated = self.piece.functions if self.piece else {}
        return sorted(c.name for c in self.functions if not c.order and c not in stated)

    def within(self, region: Region) -> CheckedStep:
        """The same step, over a part of its region."""
        return (
            self
            if region is self.region
            else type(self)(self.rules, self.before, self.joint, self.piece, region)
        )

    def _check_times(self) -> None:
        time, expected = self.joint.time, self.past.end
        if expected is None:
            raise Broken(time, "a joint follows a piece that has no end", {})
        if not self.region.equal(time, expected):
            message = (
                "the first joint is not at 0"
                if self.past.first
                else "a piece ends here, but not at the next joint"
            )
            raise Broken(expected, message, {"the joint's time": time})
        if self.piece and self.piece.end and not self.region.less(time, self.piece.end):
            raise Broken(time, "times do not increase", {"the piece's end": self.piece.end})

    def _components(self, stated: Iterable[Component]) -> list[Component]:
        copies = {c.name for c in stated} - self.program.orders.keys()
        return [
            *self.program.components,
            *(c for name in sorted(copies) for c in self.program.components_of(name)),
        ]

    def _check(self) -> None:
        answers = []
        for history in self.histories:
            if not (found := self._with_copies(history.promised)) and self.piece is None:
                return
            answers += [(history, judged) for judged in found]
        if self._passes(answers, None) and self.piece is not None and not self.rules.only_trajectory:
            self._along(self.piece)

    def _with_copies(self, promised: Promised) -> list[Judged]:
        """A copy that the joint does not mention may be made there all the same, with its values left out."""
        blank = plain = self._blank(self.joint.values)
        while self.program.local_orders and not self.rules.only_trajectory:
            state = joint_values.by_default(blank, self.joint.values, self.piece is None)
            if not (unstated := Situation.each(self.program, promised, state)[0].unstated_copies()):
                break
            blank = self._blank([*blank.components, *map(Component, unstated)])
        answers = self._at_joint(promised, blank)
        if blank is plain or not answers or _any_passes(answers):
            return answers
        with_copies = self.functions, self.default
        without = self._at_joint(promised, self._blank(self.joint.values))
        if not without or _any_passes(without):
            return without
        if self.missing:
            self.functions, self.default = with_copies
        fault = answers[0].fault
        return without if fault and fault.clause is Clause.TRAJECTORY else answers

    def _blank(self, present: Iterable[Component]) -> State:
        """The joint with its limits but no values yet. Completes the piece on the way."""
        joint, piece, region, before = self.joint, self.piece, self.region, self.past.functions
        lefts = {c: limit(function, T, joint.time, -1, region) for c, function in before.items()}
        at_joint = self._components([*before, *present])
        if piece is not None:
            last = {c: value for c, value in (*lefts.items(), *joint.values.items()) if value}
            on_piece = self._components([*at_joint, *piece.functions])
            self.functions = completed_functions(piece, joint.time, on_piece, last, region)

        def right(c: Component) -> Value:
            function = self.functions.get(c)
            # Where an analytic function goes on as it was, so does its limit.
            if function is not None and function == before.get(c) and not function.analytic_where():
                return lefts[c]
            return function and limit(function, T, joint.time, 1, region)

        newborn = frozenset(c.name for c in at_joint if c not in before and c.name not in self.program.orders)
        blank = {c: ValueAndLimits(lefts.get(c), None, right(c)) for c in at_joint}
        return State(region, self.rules.reading, joint.time, blank, self.past.first, newborn)

    def _passes(self, answers: list[tuple[History, Judged]], stretch: Stretch | None) -> bool:
        """Goes on with each choice that has no fault. With no answer at all, there is nothing to judge."""
        passing = sorted((a for a in answers if not a[1].fault), key=lambda answer: bool(answer[1].doubt))
        if answers and not passing:
            _, fault, doubt = answers[0][1]
            self.fault = replace(fault, time=stretch.start) if fault and stretch else fault
            self.doubt = self.doubt or doubt
            return False
        histories: list[History] = []
        for history, (situation, _, doubt) in passing:
            promised = situation.promised_after()
            if not any(promised.same(other.promised) for other in histories):
                histories.append(
                    History(history.origin, promised, (*history.phases, Phase(situation, stretch)))
                )
                self.doubt = self.doubt or doubt
        if len(histories) > _MAX_HISTORIES:
            raise Undecided(_TOO_MANY_HISTORIES)
        self.histories = histories or self.histories
        return True

    def _at_joint(self, promised: Promised, blank: State) -> list[Judged]:
        stated, claims, closing = self.joint.values, self.joint.claims, self.piece is None
        state = joint_values.by_default(blank, stated, closing)
        misplaced = state.misplaced_bottoms()
        if not misplaced and self.rules.only_trajectory:
            return []
        situations = Situation.each(self.program, promised, state)
        default = self.default = situations[0]
        if misplaced and not joint_values.can_be_a_trajectory(default, stated, closing):
            c = misplaced[0]
            wording = "is ⊥, but {} is" if state[c].value is None else "is real, but {} is not"
            values = {str(c): state[c].value, **values_around(state, c.primitive)}
            raise Broken(state.time, f"{c} {wording.format(c.primitive)} continuous here", values)
        if self.rules.only_trajectory:
            return []
        if closing:
            return self._closing(default, bool(misplaced))
        answers = [] if misplaced else self._judge(situations, claims)
        if len(stated) < len(state.components) and not _any_passes(answers):
            completions = joint_values.Completions(default, stated, claims.adopted)
            try:
                for attempt in self._attempts(completions, answers):
                    if _any_passes(attempt):
                        return attempt
                    answers = answers or attempt
            except Undecided as error:
                self.gave_up = f"{error.reason}; state {completions.wanted} at t = {state.time}"
        return answers or [unsatisfiable(default)]

    def _attempts(
        self, completions: joint_values.Completions, failed: list[Judged]
    ) -> Iterator[list[Judged]]:
        """The answers for further completions, as long as they fail. May raise `Undecided`."""
        while state := completions.next([(j.situation, j.fault) for j in failed if j.fault]):
            situations = Situation.each(self.program, completions.default.promised, state)
            failed = self._judge(situations, self.joint.claims)
            yield failed

    def other_joints(self) -> Iterator[Joint]:
        """The joint with all its values stated, once for each choice of what it leaves in force, that passes.

        Nothing, if the values left out have no say in that. Raises `Undecided` if some may be lacking.
        """
        joint, default = self.joint, self.default
        if default is None or self.piece is None or len(joint.values) == len(default.state.components):
            return
        for promised in (self.before.promised, *self.before.others):
            start = Situation.each(self.program, promised, default.state)[0]
            for completions in joint_values.by_firings(start, joint.values, joint.claims.adopted):
                if found := next(filter(_any_passes, self._attempts(completions, [])), None):
                    yield replace(joint, values=found[0].situation.state.values)

    def _closing(self, default: Situation, misplaced: bool) -> list[Judged]:
        """A last joint lies outside the span: only the required modules count."""
        required = self.program.hierarchy.required
        if not misplaced and not required & default.violations.keys():
            return [Judged(default, early_copy(default))]
        if joint_values.can_close(default, self.joint.values):
            return []
        return [unsatisfiable(replace(default, adopted=required))]

    def _along(self, piece: Piece) -> None:
        period = None if piece.end else period_of(self.functions, self.program)
        since = self.joint.time
        for stretch, answers in cut(
            self.region, self.joint.time, piece.end, partial(self._on_a_stretch, piece)
        ):
            before, end = [history.promised for history in self.histories], stretch.end
            if not self._passes(answers, stretch) or end is None or end is piece.end:
                return
            state = state_within(self.functions, end, self.region, self.rules.reading)
            if not self._passes([a for h in self.histories for a in self._answers(h, state, piece)], None):
                return
            since = since if [history.promised for history in self.histories] == before else end
            if period and self.region.less(since + period, end):
                return  # with the same store and the same values, each later time is like one that has passed

    def _answers(self, history: History, state: State, piece: Piece) -> list[tuple[History, Judged]]:
        situations = Situation.each(self.program, history.promised, state)
        return [(history, judged) for judged in self._judge(situations, piece.claims)]

    def _on_a_stretch(self, piece: Piece, times: Region) -> list[tuple[History, Judged]]:
        state = state_along(self.functions, times, self.rules.reading)
        answers = [answer for history in self.histories for answer in self._answers(history, state, piece)]
        if self.program.hierarchy.family is not None:
            # The adopted set may change within the stretch, so that one set after another fires its `[]`s.
            seen = [history.promised for history in self.histories]
            for history, judged in answers:  # which grows on the way
                if not judged.fault and not any(
                    map((onward := judged.situation.promised_after()).same, seen)
                ):
                    seen.append(onward)
                    if len(seen) > _MAX_HISTORIES:
                        raise Undecided(_TOO_MANY_HISTORIES)
                    answers += self._answers(history._replace(promised=onward), state, piece)
        return answers

    def _judge(self, situations: list[Situation], claims: Claims) -> list[Judged]:
        """There may be several maximal sets, and one that passes is enough."""
        for situation in situations:
            self.missing |= joint_values.useful_copies(situation, self.piece.functions if self.piece else {})
        if claims.adopted is not None:
            situations = [s for s in situations if claims.adopted <= s.adopted] or situations
        return [
            judge(self.rules, situation, claims, self.functions, self.joint.time) for situation in situations
        ]


def _any_passes(answers: list[Judged]) -> bool:
    return any(not judged.fault for judged in answers)


def check_step(rules: Rules, past: Past, joint: Joint, piece: Piece | None, region: Region) -> CheckedStep:
    """The clauses at a joint and at every time of the piece after it. May raise `Split` or `Undecided`."""
    return CheckedStep(rules, past, joint, piece, region)
