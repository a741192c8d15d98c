"""Do two programs have the same solutions?"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from checker.analyses.check import check
from checker.analyses.equivalence.agreement import Agreement
from checker.analyses.equivalence.congruence import have_the_same_steps
from checker.analyses.equivalence.endings import may_be_zeno_alone
from checker.analyses.equivalence.exploration import Bound, Cover, Exploration, Progress
from checker.analyses.equivalence.product import side_by_side
from checker.analyses.equivalence.separation import Witness, any_solution, as_observed, witness_at
from checker.analyses.equivalence.slicing import Slicing, sliced
from checker.analyses.evidence.dodges import dodges
from checker.analyses.limits import Limits
from checker.analyses.reachability.sides import Side
from semantics.declarative.definition.readings import Reading
from semantics.errors import InputError, Problem, Undecided
from semantics.model.program import Program
from semantics.syntax.lexer import suggestion


@dataclass(frozen=True)
class Equivalence:
    """The question that `equiv` was asked, with the proof, the witness or the reason that answers it."""

    first: Program
    second: Program
    reading: Reading
    observed: tuple[str, ...]
    same_steps: bool = False
    """Whether it is proved that the programs have the same step at every state."""
    cover: Cover | None = None
    """The other proof: one tree holds all solutions of both programs, and both accept it."""
    set_aside: tuple[str, ...] = ()
    """The variables that neither argument needs, for they have no bearing on the others."""
    witness: Witness | None = None
    unshared: tuple[str, ...] = ()
    """The observed variables that only one program has."""
    reason: str = ""

    @property
    def verdict(self) -> Literal["equivalent", "equivalent-up-to", "different", "undecided"]:
        if self.witness or self.unshared:
            return "different"
        if self.same_steps or self.cover:
            return "equivalent-up-to" if self.cover and self.cover.bound else "equivalent"
        return "undecided"


def equiv(
    first: Program,
    second: Program,
    reading: Reading = Reading.DYNAMIC,
    observe: Iterable[str] | None = None,
    limits: Limits | None = None,
    progress: Progress | None = None,
) -> Equivalence:
    """Whether two programs have the same runs, as far as the observed variables show.

    That is over all solutions. By default all variables but local ones are observed. Epsilon mode and `first`
    play no part. Raises `InputError` if `observe` is empty, or names a variable that neither program has.
    """
    observed = _observed(first, second, observe)
    question = Equivalence(first, second, reading, tuple(sorted(observed)))
    bound = Bound.of(limits or Limits(), first, second)
    if unshared := observed - (first.orders.keys() & second.orders.keys()):
        owner, other = (first, second) if unshared & first.orders.keys() else (second, first)
        return replace(
            question, unshared=tuple(sorted(unshared)), witness=any_solution(owner, other, reading)
        )
    try:
        if _have_the_same_steps(question):
            return replace(question, same_steps=True)
        parts = sliced(first, second, observed, reading)
        answer = _in_parts(question, parts, bound, progress) if parts else question
        answer = _explored(question, bound, progress) if answer.verdict == "undecided" else answer
        return replace(answer, witness=answer.witness and _to_show(answer.witness, observed, reading))
    except Undecided as error:
        return replace(question, reason=error.reason)


def _to_show(witness: Witness, observed: frozenset[str], reading: Reading) -> Witness:
    """The witness with the guards that it dodges, and if possible without its hidden variables."""
    # What both programs accept explains no difference. But a hidden jump may take time to show.
    hides = not witness.accepted_by.orders.keys() | witness.rejected_by.orders.keys() <= observed
    side, since = Side(witness.accepted_by, reading), None if hides else witness.time
    dodged = dodges(side, witness.trajectory, since, witness.time)
    return as_observed(replace(witness, dodges=dodged), observed, reading)


def _observed(first: Program, second: Program, observe: Iterable[str] | None) -> frozenset[str]:
    known = first.orders.keys() | second.orders.keys()
    if observe is None:
        return frozenset(name for name in known if "$" not in name)
    names = frozenset(observe)
    problems = [
        Problem(
            f"neither program has the variable `{name}` to observe",
            hint=suggestion(name, known, "name variables, with no ', as in `--observe x,y`"),
        )
        for name in sorted(names - known)
    ]
    if problems or not names:
        raise InputError(*problems or [Problem("no variable is observed", hint="name at least one")])
    return names


def _have_the_same_steps(question: Equivalence) -> bool:
    return have_the_same_steps(question.first, question.second, question.observed, question.reading)


def _in_parts(question: Equivalence, parts: Slicing, bound: Bound, progress: Progress | None) -> Equivalence:
    """The answer from comparing the sliced programs. It is undecided if that does not carry over."""
    a, b = parts.first, parts.second
    aside = {name for side in (a, b) for part in side.removed for name in part.program.orders}
    observed = tuple(name for name in question.observed if name not in aside)
    rest = Equivalence(a.rest, b.rest, question.reading, observed)
    # With no module to drop, each step is fit to be a rival.
    shields = parts.needs_rivals and any(
        p.hierarchy.required != p.hierarchy.everything for p in (a.rest, b.rest)
    )
    if not shields and _have_the_same_steps(rest):
        rest = replace(rest, same_steps=True)
    else:
        rest = _explored(rest, bound, progress, as_rivals=parts.needs_rivals)
    if (witness := rest.witness) is None:
        return replace(question, same_steps=rest.same_steps, cover=rest.cover, set_aside=tuple(sorted(aside)))
    programs = question.first, question.second
    side, (accepting, rejecting) = (a, programs) if witness.accepted_by is a.rest else (b, programs[::-1])
    run = side.completed(witness.trajectory)
    if (witness.stuck and parts.may_end) or check(accepting, [run], question.reading).verdict != "solution":
        return question
    witness = replace(witness, trajectory=run, accepted_by=accepting, rejected_by=rejecting)
    return replace(question, witness=witness)


def _explored(
    question: Equivalence, bound: Bound, progress: Progress | None, as_rivals: bool = False
) -> Equivalence:
    """The answer from a tree of steps that both programs check, with each proposer in turn."""
    reasons = []
    for proposer, sides in _proposers(question):
        agreement = Agreement(sides, frozenset(question.observed), as_rivals=as_rivals)
        exploration = Exploration(proposer, agreement, bound, progress)
        if witness := exploration.run(partial(witness_at, agreement)):
            return replace(question, witness=witness)
        if not exploration.doubt and any(map(may_be_zeno_alone, exploration.frontier)):
            reason = "hidden variables of only one program jump ever faster, and may end its run"
            return replace(
                question, reason=f"{reason} (nothing differs in the first {exploration.phases} phases)"
            )
        if not exploration.doubt:
            return replace(question, cover=exploration.cover())
        reasons.append(exploration.doubt)
    return replace(question, reason=reasons[0])


def _proposers(question: Equivalence) -> Iterator[tuple[Program, list[Side]]]:
    """Each program that may propose the steps, with the sides. With hidden variables it is the product."""
    first, second, reading = question.first, question.second, question.reading
    if first.orders.keys() | second.orders.keys() <= set(question.observed):
        for a, b in ((first, second), (second, first)):
            yield a, [Side(a, reading), Side(b, reading)]
    else:
        both, aliases = side_by_side(first, second, question.observed)
        yield both, [Side(first, reading), Side(second, reading, aliases)]
