"""The clauses at one time, with the search for rivals put in."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from semantics.declarative.check.trajectory import Functions
from semantics.declarative.definition import clauses
from semantics.declarative.definition.clauses import CLAUSES, Stated
from semantics.declarative.definition.readings import Reading, with_static_continuity
from semantics.declarative.definition.situation import Situation
from semantics.declarative.definition.verdict import Clause, Fault
from semantics.errors import Undecided
from semantics.model.program import Program
from semantics.model.trajectory import Claims
from semantics.reals import Real


class Judged(NamedTuple):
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
    completing: bool = False
    """The caller looks after what a step leaves `unsettled`. Otherwise a fault is then `Undecided`."""

    @staticmethod
    def of(program: Program, reading: Reading) -> Rules:
        whole = with_static_continuity(program) if reading is Reading.STATIC else program
        return Rules(whole, reading, len(program.modules))


def judge(rules: Rules, situation: Situation, claims: Claims, functions: Functions, since: Real) -> Judged:
    hierarchy, state = rules.program.hierarchy, situation.state
    if claims.adopted is not None and rules.written < hierarchy.size:
        implied = situation.adopted | hierarchy.with_stronger(claims.adopted)
        claims = replace(claims, adopted=claims.adopted.union(m for m in implied if m >= rules.written))
    stated, doubt = Stated(claims, functions), ""
    for clause in CLAUSES:
        if clause is clauses.s2_2 and state.on_interval:
            # What fires on a stretch has fired before each of its times, and a rival inherits it.
            onward = situation.promised_after()
            situation = situation if onward is situation.promised else replace(situation, promised=onward)
        try:
            if fault := clause(situation, stated):
                return Judged(situation, fault, doubt)
        except Undecided as error:
            if clause is not clauses.s2_2:
                raise
            when = f"after t = {since}" if state.on_interval else f"at t = {state.time}"
            doubt = f"s2-2 {when}: {error.reason}"
    return Judged(situation, early_copy(situation), doubt)


def early_copy(situation: Situation) -> Fault | None:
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
    fault = clauses.s1(default, Stated(Claims(), {}))
    message = "no completion of the values left out is a trajectory that satisfies the required modules"
    return Judged(default, fault or Fault(Clause.S1, default.state.time, False, message))
