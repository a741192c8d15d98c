"""What is known of all the solutions that complete a candidate, where it leaves them a choice.

The omitted values are unknowns, and only the modules that have to be adopted are asked about. Those are
necessary conditions: a candidate that cannot meet them has no completion that is a solution.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

from semantics.declarative.check.pieces import Functions, cut
from semantics.declarative.check.step import Past, Rules, Step
from semantics.declarative.completion.proposals import equations_after, idle_joint, stated_functions
from semantics.declarative.definition.state import NOWHERE, Moment
from semantics.declarative.definition.store import Carried, Copies, Situation
from semantics.declarative.rivals.encoding import Maybe, Unknowns, guard_constraint
from semantics.declarative.rivals.futures import unknown_limits
from semantics.declarative.rivals.modes import Search, Setting
from semantics.errors import Undecided
from semantics.model.trajectory import Claims, Joint, Piece
from semantics.model.values import Value
from semantics.reals import TIME, Real, Region, T, Undefined, limit, symbol
from semantics.reals.solvers.dpll import Constraint, Flag, System, has_model, negated
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula, parts_of

NUMBERS = Region()
MAX_EVENTS = 60
"""That are followed within one piece. After them nothing more is known of it, and so nothing refuted."""


class Refuted(Exception):
    """No completion of the candidate is a solution."""


class _PieceAlone(Step):
    """A step whose joint is not judged, as its left limits are not known."""

    def _check(self) -> None:
        self._blank(())
        if self.piece and not self.rules.only_trajectory:
            self._along(self.piece)


class _AnyCopies(Unknowns):
    """It is not known which copy is which, nor which are new: so nothing is known of any."""

    def guard(self, guard: Formula) -> Constraint:
        return guard_constraint(
            guard, lambda c: c.operator == "!=" if self._lacks_a_past(c) else self._compare(c)
        )

    def _lacks_a_past(self, comparison: Comparison) -> bool:
        return self.moment.lacks_a_past(comparison)

    def _compare(self, comparison: Comparison) -> Constraint:
        if not self.smooth and any(c not in self.moment.locals for c in comparison.limited):
            return Flag(comparison)
        return super()._compare(comparison)


class Outline:
    """It is told each step in turn. Its methods raise `Refuted`."""

    def __init__(self, rules: Rules, start: Carried) -> None:
        self.rules, self.program = rules, rules.program
        nodes = [node for module in self.program.modules for node in module.formula.walk()]
        lasting = (n for node in nodes if isinstance(node, ast.Local) for n in node.walk())
        self.copies_last = any(isinstance(node, ast.Always | ast.Deferred) for node in lasting)
        """Whether a copy can have formulas in force after its guard has turned false."""
        self.carried = start
        """In force in every solution."""
        self.exact = not self.copies_last
        """Whether nothing else is in force in any."""
        self.functions: Functions = {}
        """Of the last piece, as far as they are known."""
        self.end: Real | None = Real.of(0)
        self.first = True
        self.copies_lost = False
        """Whether it is no longer known which copies have been made."""

    def seen(self, joint: Joint, piece: Piece | None) -> tuple[Joint, Piece | None]:
        """What a step says, but about copies whose names may mean anything. To ask less is safe."""
        if not self.copies_lost:
            return joint, piece

        def own(values: Mapping[Component, Value]) -> dict[Component, Value]:
            return {c: value for c, value in values.items() if c.name in self.program.orders}

        return (
            replace(joint, values=own(joint.values), claims=Claims(joint.claims.adopted)),
            piece and replace(piece, functions=own(piece.functions), claims=Claims(piece.claims.adopted)),
        )

    def go_on_from(self, past: Past) -> None:
        """After a step that all solutions share."""
        if past.others:
            self.exact = False
        else:
            self.carried, self.exact = replace(past.carried, live=frozenset()), not self.copies_last
        self.functions, self.end, self.first = past.functions, past.end, False

    def after(self, joint: Joint, piece: Piece | None) -> Past | None:
        """After any other step. Gives the past if the piece is stated, and so makes that known again."""
        self.copies_lost = bool(self.program.local_orders)
        (joint, piece), past, stated = self.seen(joint, piece), None, {}
        try:
            step = self._alone(replace(self.rules, only_trajectory=True), joint, piece)
            stated = stated_functions(step)
            self._at(joint, stated, piece is None)
            if piece and self.exact and not step.omitted:
                step = self._alone(self.rules, joint, piece)
                if not step.unsettled:
                    self.go_on_from(past := step.past)
            if piece and not past:
                self._along(joint.time, piece, stated)
        except (Undecided, Undefined):
            self.exact = False
        self.functions, self.end, self.first = stated, piece.end if piece else None, False
        return past

    def _alone(self, rules: Rules, joint: Joint, piece: Piece | None) -> Step:
        past = Past(Carried(self.carried.formulas), {}, self.end, first=False)
        step = _PieceAlone(rules, past, joint, piece, NUMBERS)
        if step.fault and not step.unsettled:
            raise Refuted
        return step

    def _at(self, joint: Joint, onward: Functions, closing: bool) -> None:
        def limits(functions: Functions, side: int, name: str) -> dict[Component, Maybe]:
            return self._partly(
                {c: limit(f, T, joint.time, side, NUMBERS) for c, f in functions.items()}, name
            )

        lefts = {} if self.first else limits(self.functions, -1, "before")
        situation = self._situation(NUMBERS, joint.time, self.first)
        unknowns = _AnyCopies(situation, self._partly(joint.values, "now"), limits(onward, 1, "next"), lefts)
        system, self.carried, self.exact = self._demands(unknowns, Claims() if closing else joint.claims)
        if not closing:
            with suppress(Undecided):
                self._just_after(joint.time, onward, system, unknowns.rights)

    def _partly(self, known: Mapping[Component, Value], name: str) -> dict[Component, Maybe]:
        components = self.program.components
        return {c: Maybe.known(known[c]) if c in known else Maybe.unknown(f"{c} {name}") for c in components}

    def _just_after(
        self, time: Real, stated: Functions, system: System, rights: dict[Component, Maybe]
    ) -> None:
        """Here derivatives are those of their variables, which at a single time cannot be seen."""
        program = self.program
        formulas = {m: self.carried.formulas[m] for m in sorted(program.hierarchy.required)}
        copies = Copies(program, self.carried)
        setting = Setting(time, program.hierarchy, frozenset(), formulas, program.components, copies)
        search = Search(setting, unknown_limits("next", rights), NUMBERS)
        if not any(mode.system.model() for mode in search.modes(system, facts=equations_after(time, stated))):
            raise Refuted

    def _along(self, start: Real, piece: Piece, stated: Functions) -> None:
        on_a_stretch = partial(self._on_a_stretch, stated, piece.claims)
        for count, (stretch, known) in enumerate(cut(NUMBERS, start, piece.end, on_a_stretch)):
            self.carried, self.exact = known
            if count == MAX_EVENTS:
                raise Undecided("too many events")
            if stretch.end and stretch.end is not piece.end:
                self.functions, self.first = stated, False
                self._at(idle_joint(self.program, piece, stretch.end, NUMBERS), stated, False)

    def _on_a_stretch(self, stated: Functions, claims: Claims, times: Region) -> tuple[Carried, bool]:
        situation = self._situation(times, TIME, False)
        values = {c: Maybe.known(stated.get(c) or symbol(f"{c} now")) for c in self.program.components}
        unknowns = _AnyCopies(situation, values, values, smooth=True)
        system, carried, exact = self._demands(unknowns, claims)
        # Asking for each guard has the piece cut where one turns true, so that `_just_after` looks there.
        for module in sorted(self.program.hierarchy.required):
            for _, when in (x for f in situation.roots(module) for x in unknowns.entries(module, f, True)):
                if when is not True and (narrowed := system.assume(when)):
                    narrowed.model()
        if exact:  # a completion may also have joints here, at which omitted variables jump and fire a `[]`
            now, onward, before = (self._partly(stated, name) for name in ("now", "next", "before"))
            exact = self._demands(_AnyCopies(situation, now, onward, before), claims)[2]
        return carried, exact

    def _situation(self, region: Region, time: Real, first: bool) -> Situation:
        program = self.program
        moment = Moment(region, self.rules.reading, time, dict.fromkeys(program.components, NOWHERE), first)
        return Situation(program, self.carried, moment, Copies(program, self.carried), {}, frozenset())

    def _demands(self, unknowns: Unknowns, claims: Claims) -> tuple[System, Carried, bool]:
        """That the modules which must be adopted hold, if they can; and `carried` and `exact` afterwards."""
        situation, hierarchy = unknowns.situation, self.program.hierarchy
        adopted = hierarchy.required | (claims.adopted or frozenset())
        satisfied = [unknowns.satisfies(m, f) for m in sorted(adopted) for f in situation.roots(m)]
        system = System(unknowns.region).assume(*satisfied, unknowns.is_trajectory())
        if system is None or system.model() is None:
            raise Refuted

        def may_hold(condition: Constraint) -> bool:
            return has_model(system.assume(condition))

        formulas, exact = list(self.carried.formulas), self.exact
        for module in range(len(formulas)):
            for body, when in (x for f in situation.roots(module) for x in unknowns.firings(module, f, True)):
                if not set(parts_of(body)) <= set(formulas[module]) and may_hold(when):
                    if module in adopted and not may_hold(negated(when)):
                        formulas[module] = tuple(dict.fromkeys([*formulas[module], *parts_of(body)]))
                    else:
                        exact = False
        return (
            system,
            Carried(tuple(formulas), self.carried.copies.union(unknowns.copies.names.values())),
            exact,
        )
