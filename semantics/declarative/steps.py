"""One joint and the piece after it, checked at every time, for one case of the parameters."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from semantics.declarative import clauses, completion
from semantics.declarative.clauses import CLAUSES, Stated, values_around
from semantics.declarative.moment import Moment
from semantics.declarative.pieces import Broken, Functions, Stretch, completed_functions, cut, period_of
from semantics.declarative.readings import with_static_continuity
from semantics.declarative.store import Carried, Situation
from semantics.declarative.verdict import Clause, Fault, Local, Reading
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Claims, Joint, Piece
from semantics.model.values import Value
from semantics.reals import TIME, Real, Region, T, limit
from semantics.syntax.tree import Component


@dataclass(frozen=True, eq=False)
class Past:
    """All that the clauses need of the times before a joint."""

    carried: Carried
    functions: Functions = field(default_factory=dict)
    end: Real | None = field(default_factory=lambda: Real.of(0))
    first: bool = True

    def same(self, other: Past) -> bool:
        return self.carried.same(other.carried) and self.functions == other.functions


class Phase(NamedTuple):
    """A joint, a point within a piece, or a stretch of one, that has passed."""

    situation: Situation
    stretch: Stretch | None


class _Judged(NamedTuple):
    situation: Situation
    fault: Fault | None
    doubt: str = ""
    """Why the search for a rival was undecided. That leaves the store known, so that checking goes on."""


@dataclass(frozen=True)
class Rules:
    program: Program
    reading: Reading
    written: int
    """How many of the modules the user wrote: the static reading adds more."""
    only_trajectory: bool = False
    """To leave the clauses aside."""

    @staticmethod
    def of(program: Program, reading: Reading) -> Rules:
        whole = with_static_continuity(program) if reading is Reading.STATIC else program
        return Rules(whole, reading, len(program.modules))


class Step:
    """Afterwards there is a `fault`, or else the `past` of the next joint. May raise `Split`, `Undecided`."""

    def __init__(self, rules: Rules, past: Past, joint: Joint, piece: Piece | None, region: Region) -> None:
        self.rules, self.program, self.region = rules, rules.program, region
        self.joint, self.piece, self.past = joint, piece, past
        self.before, self.carried = past, past.carried
        self.functions: Functions = {}
        self.last: Functions = {}
        self.default: Situation | None = None
        """At the joint, under the default completion."""
        self.phases: list[Phase] = []
        self.fault: Fault | None = None
        self.doubt = ""
        try:
            self._check_times()
            self._check()
        except Broken as broken:
            self.fault = broken.fault
        if piece is not None:
            self.past = Past(self.carried, self.functions, piece.end, first=False)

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
        judged = self._at_joint(self._blank(self.joint.values))
        # A copy that the joint does not mention may be made there all the same, with its values left out.
        while self.default and (unstated := self.default.unstated_copies()):
            plain, functions = judged, self.functions
            judged = self._at_joint(self._blank([*self.default.moment.locals, *map(Component, unstated)]))
            if judged and not judged.fault and not unstated <= set(judged.situation.made.values()):
                judged, self.functions = plain, functions
                break
        if self._passes(judged, None) and self.piece is not None and not self.rules.only_trajectory:
            self._along(self.piece)

    def _blank(self, present: Iterable[Component]) -> Moment:
        """The joint with its limits but no values yet. Completes the piece on the way."""
        joint, piece, region, before = self.joint, self.piece, self.region, self.past.functions
        lefts = {c: limit(function, T, joint.time, -1, region) for c, function in before.items()}
        at_joint = self._components([*before, *present])
        if piece is not None:
            self.last = {c: value for c, value in (*lefts.items(), *joint.values.items()) if value}
            on_piece = self._components([*at_joint, *piece.functions])
            self.functions = completed_functions(piece, joint.time, on_piece, self.last, region)

        def right(c: Component) -> Value:
            function = self.functions.get(c)
            # Where an analytic function goes on as it was, so does its limit.
            if function is not None and function == before.get(c) and not function.analytic_where():
                return lefts[c]
            return function and limit(function, T, joint.time, 1, region)

        newborn = frozenset(c.name for c in at_joint if c not in before and c.name not in self.program.orders)
        blank = {c: Local(lefts.get(c), None, right(c)) for c in at_joint}
        return Moment(region, self.rules.reading, joint.time, blank, self.past.first, newborn)

    def _passes(self, judged: _Judged | None, stretch: Stretch | None) -> bool:
        if judged is None:
            return True
        self.doubt = self.doubt or judged.doubt
        self.fault = judged.fault and (replace(judged.fault, time=stretch.start) if stretch else judged.fault)
        if judged.fault and (stretch or self.phases) and (unstated := judged.situation.unstated_copies()):
            raise Undecided(f"{min(unstated)} may be made within this piece: state it, from a joint on")
        if not judged.fault:
            self._check_copies(judged.situation, stretch)
            self.carried = judged.situation.onward()
            self.phases.append(Phase(judged.situation, stretch))
        return not judged.fault

    def _check_copies(self, situation: Situation, stretch: Stretch | None) -> None:
        moment = situation.moment
        made = {*self.program.orders, *self.carried.copies, *situation.made.values()}
        for name in {c.name for c in moment.locals} - made if self.program.local_orders else ():
            time = stretch.start if stretch else moment.time
            raise Broken(time, f"{name} has a value before any guard has made it", {}, stretch is not None)

    def _at_joint(self, blank: Moment) -> _Judged | None:
        stated, closing = self.joint.values, self.piece is None
        moment = completion.by_default(blank, stated, closing)
        misplaced = moment.misplaced_bottoms()
        if not misplaced and self.rules.only_trajectory:
            return None
        default = self.default = Situation.each(self.program, self.carried, moment)[0]
        if misplaced and not completion.can_be_a_trajectory(default, stated, closing):
            c = misplaced[0]
            state = "is ⊥, but {} is" if moment[c].value is None else "is real, but {} is not"
            values = {str(c): moment[c].value, **values_around(moment, c.primitive)}
            raise Broken(moment.time, f"{c} {state.format(c.primitive)} continuous here", values)
        if self.rules.only_trajectory:
            return None
        if closing:
            return self._closing(default, bool(misplaced))
        judged = None if misplaced else self._judge(moment, self.joint.claims, default)
        omitted = len(stated) < len(moment.locals) and not default.unstated_copies()
        if omitted and (judged is None or judged.fault):
            for other in completion.others(default, stated, self.joint.claims.adopted):
                attempt = self._judge(other, self.joint.claims)
                if not attempt.fault:
                    return attempt
                judged = judged or attempt
        return judged or self._unsatisfiable(default)

    def _closing(self, default: Situation, misplaced: bool) -> _Judged | None:
        """A last joint lies outside the span: only the required modules count."""
        required = self.program.hierarchy.required
        if (misplaced or required & default.violations.keys()) and not completion.can_close(
            default, self.joint.values
        ):
            return self._unsatisfiable(replace(default, adopted=required))
        return _Judged(default, None) if not misplaced and not required & default.violations.keys() else None

    def _unsatisfiable(self, default: Situation) -> _Judged:
        fault = clauses.s1(default, Stated(Claims(), {}))
        message = "no completion of the values left out is a trajectory that satisfies the required modules"
        return _Judged(default, fault or Fault(Clause.S1, default.moment.time, False, message))

    def _along(self, piece: Piece) -> None:
        def on(times: Region) -> _Judged:
            return self._judge(moment_along(self.functions, times, self.rules.reading), piece.claims)

        period = None if piece.end else period_of(self.functions, self.program)
        since = self.joint.time
        for stretch, judged in cut(self.region, self.joint.time, piece.end, on):
            carried, end = self.carried, stretch.end
            if not self._passes(judged, stretch) or end is None or end is piece.end:
                return
            moment = moment_within(self.functions, end, self.region, self.rules.reading)
            if not self._passes(self._judge(moment, piece.claims), None):
                return
            since = since if self.carried is carried else end
            if period and self.region.less(since + period, end):
                return  # with the same store and the same values, each later time is like one that has passed

    def _judge(self, moment: Moment, claims: Claims, known: Situation | None = None) -> _Judged:
        """Under an explicit family there may be several maximal sets, and one that passes is enough."""
        unique = known is not None and self.program.hierarchy.family is None
        situations = [known] if known and unique else Situation.each(self.program, self.carried, moment)
        if claims.adopted is not None:
            situations = [s for s in situations if claims.adopted <= s.adopted] or situations
        answers = [self._judge_situation(situation, claims) for situation in situations]
        return min(answers, key=lambda judged: (judged.fault is not None, bool(judged.doubt)))

    def _judge_situation(self, situation: Situation, claims: Claims) -> _Judged:
        hierarchy, moment = self.program.hierarchy, situation.moment
        if claims.adopted is not None and self.rules.written < hierarchy.size:
            implied = situation.adopted | hierarchy.with_stronger(claims.adopted)
            claims = replace(
                claims, adopted=claims.adopted.union(m for m in implied if m >= self.rules.written)
            )
        stated, doubt = Stated(claims, self.functions), ""
        for clause in CLAUSES:
            if clause is clauses.s2_2 and moment.time is TIME:
                # What fires on a stretch has fired before each of its times, and a rival inherits it.
                onward = situation.onward()
                situation = situation if onward is situation.carried else replace(situation, carried=onward)
            try:
                if fault := clause(situation, stated):
                    return _Judged(situation, fault, doubt)
            except Undecided as error:
                if clause is not clauses.s2_2:
                    raise
                when = f"after t = {self.joint.time}" if moment.time is TIME else f"at t = {moment.time}"
                doubt = f"s2-2 {when}: {error.reason}"
        return _Judged(situation, None, doubt)


def moment_along(functions: Functions, times: Region, reading: Reading) -> Moment:
    """All times of a stretch at once: `times` has `TIME` as a parameter."""
    return Moment(times, reading, TIME, {c: Local(f, f, f) for c, f in functions.items()})


def moment_within(functions: Functions, time: Real, region: Region, reading: Reading) -> Moment:
    values = {c: function.substitute({T: time}, region.weak_sign) for c, function in functions.items()}
    return Moment(region, reading, time, {c: Local(value, value, value) for c, value in values.items()})
