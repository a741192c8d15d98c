"""Necessary conditions on all the solutions that complete a candidate, where it leaves them a choice.

The omitted values are unknowns, and only the modules that have to be adopted are asked to hold. If even that
is impossible, then no completion of the candidate is a solution.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

from semantics.constraints.formulas import SymbolicValue, guard_constraint
from semantics.constraints.germs import unknown_limits
from semantics.constraints.modes import ModeSearch, Setting
from semantics.declarative.check.instant import Rules
from semantics.declarative.check.step import CheckedStep, Past, check_piece, check_times_and_functions
from semantics.declarative.check.trajectory import Functions
from semantics.declarative.completion.stated import equations_after, idle_joint, stated_functions
from semantics.declarative.definition.copies import Copies
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.state import NOWHERE, State
from semantics.declarative.definition.store import Promised
from semantics.declarative.rivals.encoding import Unknowns
from semantics.errors import Undecided
from semantics.model.trajectory import Claims, Joint, Piece
from semantics.model.values import Value
from semantics.reals import TIME, Real, Region, T, Undefined, limit, symbol
from semantics.reals.cells.stretches import cut
from semantics.reals.solvers.dpll import Conjunction, Constraint, Flag, has_model, negated
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Component, Formula, parts_of

NO_PARAMETERS = Region()
"""The region of every refutation: they take only candidates that have no parameters."""
MAX_EVENTS = 60
"""Changes of a truth value that a refutation follows within one piece. An endless piece may have no last one.

The rest of the piece then counts as unknown, so that a fault there leaves the answer `undecided`. Each event
costs a search for rivals or modes, and the value trades that time against faults that come late.
"""


class Refuted(Exception):
    """No completion of the candidate is a solution."""


class _AnyCopies(Unknowns):
    """An encoding that assumes nothing about the left limits of copies.

    It is not known which copy is which, nor which are new. So a comparison with such a limit is a free flag.
    """

    def is_true(self, guard: Formula) -> Constraint:
        return guard_constraint(guard, partial(self._truth, in_guard=True))

    def _too_early(self, comparison: Comparison) -> bool:
        return self.state.too_early(comparison)

    def _is_open(self, comparison: Comparison) -> bool:
        return not self.smooth and any(c not in self.state.components for c in comparison.limited)

    def undefined(self, comparison: Comparison) -> Constraint:
        """The copy may be new, and then R6 goes before R7."""
        return not self._is_open(comparison) and super().undefined(comparison)

    def _compare(self, comparison: Comparison) -> Constraint:
        return Flag(comparison) if self._is_open(comparison) else super()._compare(comparison)


class Approximation:
    """What is known of every solution that completes the candidate, up to the step that was given last.

    Each step is given in turn, to `go_on_from` or to `after`. The latter raises `Refuted` if there is no such
    solution.
    """

    def __init__(self, rules: Rules, start: Promised) -> None:
        self.rules, self.program = rules, rules.program
        nodes = [node for module in self.program.modules for node in module.formula.walk()]
        lasting = (n for node in nodes if isinstance(node, ast.Local) for n in node.walk())
        self.copies_last = any(isinstance(node, ast.Always | ast.Deferred) for node in lasting)
        """Whether a copy can have formulas in force after its guard has turned false."""
        self.promised = start
        """What every solution has promised."""
        self.exact = not self.copies_last
        """Whether no solution has promised more than that."""
        self.functions: Functions = {}
        """Of the last piece, as far as they are known."""
        self.end: Real | None = Real.of(0)
        self.first = True
        self.copies_lost = False
        """Whether it is no longer known which copies have been made."""

    def seen(self, joint: Joint, piece: Piece | None) -> tuple[Joint, Piece | None]:
        """The step, less its copies and stores once the numbering of copies is lost. To ask less is safe."""
        if not self.copies_lost:
            return joint, piece

        def own(values: Mapping[Component, Value]) -> dict[Component, Value]:
            return {c: value for c, value in values.items() if c.name in self.program.orders}

        return (
            replace(joint, values=own(joint.values), claims=Claims(joint.claims.adopted)),
            piece and replace(piece, functions=own(piece.functions), claims=Claims(piece.claims.adopted)),
        )

    def go_on_from(self, past: Past) -> None:
        """Takes in a step after which all solutions have this past."""
        if past.others:
            self.exact = False
        else:
            self.promised, self.exact = replace(past.promised, live=frozenset()), not self.copies_last
        self.functions, self.end, self.first = past.functions, past.end, False

    def after(self, joint: Joint, piece: Piece | None) -> Past | None:
        """Takes in any other step. Returns the past after it if that is known again, and otherwise None."""
        self.copies_lost = bool(self.program.local_orders)
        (joint, piece), past, stated = self.seen(joint, piece), None, {}
        try:
            step = self._functions_of(joint, piece)
            stated = stated_functions(step)
            self._at(joint, stated, piece is None)
            if piece and self.exact and not step.omitted:
                # The joint is not judged, as its left limits are not known.
                step = check_piece(self._functions_of(joint, piece))
                if not step.unsettled:
                    if step.fault:
                        raise Refuted
                    self.go_on_from(past := step.past)
            if piece and not past:
                self._along(joint.time, piece, stated)
        except (Undecided, Undefined):
            self.exact = False
        self.functions, self.end, self.first = stated, piece.end if piece else None, False
        return past

    def _functions_of(self, joint: Joint, piece: Piece | None) -> CheckedStep:
        """The step with only its times and its functions checked, from a past with no known functions."""
        past = Past(Promised(self.promised.formulas), {}, self.end, first=False)
        step, _ = check_times_and_functions(self.rules, past, joint, piece, NO_PARAMETERS)
        if step.fault:
            raise Refuted
        return step

    def _at(self, joint: Joint, onward: Functions, closing: bool) -> None:
        """Requires that the modules can hold at a joint and, unless it is the last, just after it.

        `onward` has the stated functions of its piece.
        """

        def limits(functions: Functions, side: int, name: str) -> dict[Component, SymbolicValue]:
            return self._partly(
                {c: limit(f, T, joint.time, side, NO_PARAMETERS) for c, f in functions.items()}, name
            )

        lefts = {} if self.first else limits(self.functions, -1, "before")
        situation = self._situation(NO_PARAMETERS, joint.time, self.first)
        unknowns = _AnyCopies(situation, self._partly(joint.values, "now"), limits(onward, 1, "next"), lefts)
        conjunction, self.promised, self.exact = self._demands(
            unknowns, Claims() if closing else joint.claims
        )
        if not closing:
            with suppress(Undecided):
                self._just_after(joint.time, onward, conjunction, unknowns.rights)

    def _partly(self, known: Mapping[Component, Value], name: str) -> dict[Component, SymbolicValue]:
        """The known values, and an unknown for each other component."""
        components = self.program.components
        return {
            c: SymbolicValue.known(known[c]) if c in known else SymbolicValue.unknown(f"{c} {name}")
            for c in components
        }

    def _just_after(
        self, time: Real, stated: Functions, conjunction: Conjunction, rights: dict[Component, SymbolicValue]
    ) -> None:
        """Requires that the required modules have some mode just after a time.

        This uses that x' is the derivative of x, which the values at a single time do not show.
        """
        program = self.program
        formulas = {m: self.promised.formulas[m] for m in sorted(program.hierarchy.required)}
        copies = Copies(program, self.promised)
        setting = Setting(time, program.hierarchy, frozenset(), formulas, program.components, copies)
        search = ModeSearch(setting, unknown_limits("next", rights), NO_PARAMETERS)
        if not any(
            mode.constraints.model()
            for mode in search.modes(conjunction, facts=equations_after(time, stated))
        ):
            raise Refuted

    def _along(self, start: Real, piece: Piece, stated: Functions) -> None:
        """Requires that the modules can hold on each stretch of a piece, and at the points between them."""
        on_a_stretch = partial(self._on_a_stretch, stated, piece.claims)
        for count, (stretch, known) in enumerate(cut(NO_PARAMETERS, start, piece.end, on_a_stretch)):
            self.promised, self.exact = known
            if count == MAX_EVENTS:
                raise Undecided("too many events")
            if stretch.end and stretch.end is not piece.end:
                self.functions, self.first = stated, False
                self._at(idle_joint(self.program, piece, stretch.end, NO_PARAMETERS), stated, False)

    def _on_a_stretch(self, stated: Functions, claims: Claims, times: Region) -> tuple[Promised, bool]:
        """Requires that the modules can hold on a stretch. Returns `promised` and `exact` after it."""
        situation = self._situation(times, TIME, False)
        values = {
            c: SymbolicValue.known(stated.get(c) or symbol(f"{c} now")) for c in self.program.components
        }
        unknowns = _AnyCopies(situation, values, values, smooth=True)
        conjunction, promised, exact = self._demands(unknowns, claims)
        # Asking for each guard has the piece cut where one turns true, so that `_just_after` looks there.
        for module in sorted(self.program.hierarchy.required):
            for _, when in (
                x for f in situation.inherited(module) for x in unknowns.entries(module, f, True)
            ):
                if when is not True and (narrowed := conjunction.assume(when)):
                    narrowed.model()
        if exact:  # a completion may also have joints here, at which omitted variables jump and fire a `[]`
            now, onward, before = (self._partly(stated, name) for name in ("now", "next", "before"))
            exact = self._demands(_AnyCopies(situation, now, onward, before), claims)[2]
        return promised, exact

    def _situation(self, region: Region, time: Real, first: bool) -> Situation:
        program = self.program
        state = State(region, self.rules.reading, time, dict.fromkeys(program.components, NOWHERE), first)
        return Situation(program, self.promised, state, Copies(program, self.promised), {}, frozenset())

    def _demands(self, unknowns: Unknowns, claims: Claims) -> tuple[Conjunction, Promised, bool]:
        """The constraints that the required and the claimed modules hold, and `promised` and `exact` after.

        Raises `Refuted` if the constraints have no model.
        """
        situation, hierarchy = unknowns.situation, self.program.hierarchy
        adopted = hierarchy.required | (claims.adopted or frozenset())
        satisfied = [unknowns.satisfies(m, f) for m in sorted(adopted) for f in situation.inherited(m)]
        conjunction = Conjunction(unknowns.region).assume(*satisfied, unknowns.derivative_rule())
        if conjunction is None or conjunction.model() is None:
            raise Refuted

        def may_hold(condition: Constraint) -> bool:
            return has_model(conjunction.assume(condition))

        formulas, exact = list(self.promised.formulas), self.exact
        for module in range(len(formulas)):
            for body, when in (
                x for f in situation.inherited(module) for x in unknowns.firings(module, f, True)
            ):
                if not set(parts_of(body)) <= set(formulas[module]) and may_hold(when):
                    if module in adopted and not may_hold(negated(when)):
                        formulas[module] = tuple(dict.fromkeys([*formulas[module], *parts_of(body)]))
                    else:
                        exact = False
        return (
            conjunction,
            Promised(tuple(formulas), self.promised.copies.union(unknowns.copies.names.values())),
            exact,
        )
