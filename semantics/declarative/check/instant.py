"""The clauses at one time, with the search for rivals put in."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from semantics.declarative.check import faults
from semantics.declarative.check.claims import store_fault
from semantics.declarative.check.trajectory import Functions
from semantics.declarative.definition.clauses import s0, s1, s2_1, s2_2, spike
from semantics.declarative.definition.readings import Reading, with_static_continuity
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.verdict import Clause, Fault
from semantics.declarative.rivals.report import report
from semantics.declarative.rivals.search import find_rival
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.program import Program
from semantics.model.trajectory import Claims
from semantics.reals import Real


class Judged(NamedTuple):
    """A situation, with the first clause that fails in it, if any."""

    situation: Situation
    fault: Fault | None
    doubt: str = ""
    """Why the search for a rival was undecided. That leaves the store known, so that checking goes on."""


@dataclass(frozen=True)
class Rules:
    """What a candidate is judged by: a reading, and the program as that reading has it."""

    program: Program
    reading: Reading
    written: int
    """How many of the modules the user wrote: the static reading adds more."""
    completing: bool = False
    """The caller looks after what a step leaves `unsettled`. Otherwise a fault is then `Undecided`."""

    @staticmethod
    def of(program: Program, reading: Reading) -> Rules:
        whole = with_static_continuity(program) if reading is Reading.STATIC else program
        return Rules(whole, reading, len(program.modules))


def judge(rules: Rules, situation: Situation, claims: Claims, functions: Functions, since: Real) -> Judged:
    """Asks each clause in turn, up to the first that fails.

    `functions` are those of the piece at or just after this time, which starts at `since`.
    """
    adopted = _adopted(rules, situation, claims)
    is_candidate_set = s0(situation, adopted)
    if not is_candidate_set and claims.adopted is not None:
        return Judged(situation, faults.no_candidate_set(situation, adopted))
    # A set that was derived, and is no candidate set, stands in where none is satisfied.
    if not (is_candidate_set and s1(situation, adopted)):
        return Judged(situation, faults.not_satisfied(situation, adopted))
    if not s2_1(situation, adopted):
        return Judged(situation, faults.not_maximal(situation, adopted))
    situation, state, doubt = situation.with_earlier_promises(), situation.state, ""
    search = cache(partial(find_rival, next_piece=functions))  # so that its rival can be shown as well
    try:
        if not s2_2(situation, search):
            rival = search(situation)
            assert rival is not None
            return Judged(situation, faults.beaten(situation, report(situation, rival)))
    except Undecided as error:
        doubt = (
            f"s2-2 {f'after t = {since}' if state.on_interval else f'at t = {state.time}'}: {error.reason}"
        )
    if not spike(situation):
        return Judged(situation, faults.spiking(situation), doubt)
    return Judged(situation, store_fault(situation, claims) or early_copy(situation), doubt)


def _adopted(rules: Rules, situation: Situation, claims: Claims) -> ModuleSet:
    """E(t): the set that the candidate claims, or else the one that its trajectory fixes."""
    if claims.adopted is None:
        return situation.adopted
    # A claim leaves out the modules that the static reading adds.
    implied = situation.adopted | rules.program.hierarchy.with_stronger(claims.adopted)
    return claims.adopted.union(module for module in implied if module >= rules.written)


def early_copy(situation: Situation) -> Fault | None:
    """The fault of a trajectory that has a copy of a local variable before a guard has made it."""
    if not situation.program.local_orders:
        return None
    state, made = situation.state, situation.promised.copies.union(situation.made.values())
    present = {c.name for c in state.components}
    if lacking := made - present:
        raise Undecided(f"the adopted sets decide whether {min(lacking)} is made: state them")
    if early := present - made - situation.program.orders.keys():
        message = f"{min(early)} has a value before any guard has made it"
        return Fault(Clause.TRAJECTORY, state.time, state.on_interval, message)
    return None


def unsatisfiable(default: Situation) -> Judged:
    """The fault of a joint that has no completion in which the required modules hold."""
    if not (s0(default, default.adopted) and s1(default, default.adopted)):
        return Judged(default, faults.not_satisfied(default, default.adopted))
    message = "no completion of the values left out is a trajectory that satisfies the required modules"
    return Judged(default, Fault(Clause.S1, default.state.time, False, message))
