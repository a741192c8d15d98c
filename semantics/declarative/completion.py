"""Values that a candidate leaves out at a joint. It is a solution if some completion is."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping

from semantics.declarative.constraints import Constraint, System, all_of, any_of, implies, negated
from semantics.declarative.gains import SIDES
from semantics.declarative.moment import Moment
from semantics.declarative.store import Situation
from semantics.declarative.unknowns import Maybe, Unknowns, adoption_flags, candidate_set, moment_with
from semantics.declarative.verdict import Local, Reading
from semantics.errors import Undecided
from semantics.model.hierarchy import ModuleSet
from semantics.model.values import Value
from semantics.reals import Real
from semantics.syntax.tree import Component

_MAX_COMPLETIONS = 64


def by_default(blank: Moment, stated: Mapping[Component, Value], closing: bool) -> Moment:
    """⊥ where the rule for joints forces it, and otherwise the right limit.

    A `closing` joint has no piece after it: there the right limits are whatever suits the values.
    """
    filled: dict[Component, Local] = {}
    moment = Moment(blank.region, blank.reading, blank.time, filled, blank.first, blank.newborn)
    for c, (left, _, right) in blank.locals.items():
        if c in stated:
            value = stated[c]
        elif c.order and not moment.continuous(c.primitive):
            value = None
        else:
            value = right or left or Real.of(0)
        if closing:
            right = None if stated.get(c.derivative, value) is None else value
        filled[c] = Local(left, value, right)
    return moment


def _unknowns(default: Situation, stated: Mapping[Component, Value], closing: bool) -> Unknowns:
    moment = default.moment
    return Unknowns(
        default,
        {c: Maybe.known(stated[c]) if c in stated else Maybe.unknown(f"{c} now") for c in moment.locals},
        {c: Maybe.unknown(f"{c} next") if closing else Maybe.known(moment[c].right) for c in moment.locals},
    )


def can_be_a_trajectory(default: Situation, stated: Mapping[Component, Value], closing: bool) -> bool:
    system = System(default.moment.region).assume(_unknowns(default, stated, closing).is_trajectory())
    return system is not None and system.model() is not None


def _satisfying(unknowns: Unknowns, adopts: Mapping[int, Constraint]) -> Constraint:
    situation = unknowns.situation
    return all_of(
        implies(adopts.get(module, True), unknowns.satisfies(module, formula))
        for module in range(len(situation.program.modules))
        if adopts.get(module) is not False
        for formula in situation.roots(module)
    )


def can_close(default: Situation, stated: Mapping[Component, Value]) -> bool:
    """Whether some completion of a last joint satisfies the required modules."""
    hierarchy, unknowns = default.program.hierarchy, _unknowns(default, stated, closing=True)
    satisfied = _satisfying(unknowns, dict.fromkeys(hierarchy.everything - hierarchy.required, False))
    system = System(default.moment.region).assume(satisfied, unknowns.is_trajectory())
    return system is not None and system.model() is not None


def free_starts(
    default: Situation, stated: Mapping[Component, Value], names: Container[str]
) -> dict[Component, Real]:
    """Values at the joint that suit as many modules as they can, for variables that the next piece omits."""
    moment, hierarchy = default.moment, default.program.hierarchy
    values = _unknowns(default, stated, closing=False).values
    rights = {c: values[c] if c.name in names else Maybe.known(moment[c].right) for c in moment.locals}
    unknowns, adopts = (
        Unknowns(default, values, rights),
        adoption_flags(hierarchy.everything, hierarchy.required),
    )
    system = System(moment.region).assume(
        _satisfying(unknowns, adopts), unknowns.is_trajectory(), candidate_set(hierarchy, adopts)
    )
    free = [c for c in moment.locals if c.name in names]
    for wish in (
        *adopts.values(),
        *(unknowns.continuous_from("left", c) for c in free),
        *(values[c].real for c in free),
    ):
        if system and (granted := system.assume(wish)) and granted.model():
            system = granted
    model = system and system.model()
    return {c: value for c in free if (value := values[c].within(model))} if model else {}


def by_firings(
    default: Situation, stated: Mapping[Component, Value], claimed: ModuleSet | None
) -> Iterator[Moment]:
    """Completions for each choice of the `[]` consequents that fire, if the values left out decide that."""
    unknowns = _unknowns(default, stated, closing=False)
    whens = dict.fromkeys(
        when
        for module in range(len(default.program.modules))
        for formula in default.roots(module)
        for _, when in unknowns.firings(module, formula, True)
        if when is not True
    )
    choices: list[tuple[Constraint, ...]] = [()] if whens else []
    for when in whens:
        wider = [(*choice, wish) for choice in choices for wish in (when, negated(when))]
        choices = [choice for choice in wider if next(others(default, stated, claimed, choice), None)]
        if len(choices) > _MAX_COMPLETIONS:
            raise _too_many(default)
    for choice in choices:
        yield from others(default, stated, claimed, choice)


def others(
    default: Situation,
    stated: Mapping[Component, Value],
    claimed: ModuleSet | None,
    wishes: Iterable[Constraint] = (),
) -> Iterator[Moment]:
    """Completions that satisfy a candidate set, each with something that every earlier one lacks."""
    program, moment = default.program, default.moment
    hierarchy, unknowns = program.hierarchy, _unknowns(default, stated, closing=False)
    adopts = adoption_flags(hierarchy.everything, hierarchy.required)
    system = System(moment.region).assume(
        _satisfying(unknowns, adopts),
        unknowns.is_trajectory(),
        moment.first or bool(moment.newborn) or moment.reading is Reading.LITERAL or unknowns.has_no_spike(),
        candidate_set(hierarchy, adopts),
        *(adopts.get(module, True) for module in claimed or ()),
        *wishes,
    )
    for _ in range(_MAX_COMPLETIONS):
        if system is None or (model := system.model()) is None:
            return
        found = moment_with(
            moment, {c: local for c, local in unknowns.locals_within(model).items() if c in moment.locals}
        )
        yield found
        adopted = Situation.each(program, default.carried, found)[0].adopted
        lacking = [(side, c) for c in moment.locals for side in SIDES if not found.continuous_from(side, c)]
        modules = [flag for module, flag in adopts.items() if module not in adopted]
        system = system.assume(any_of([*modules, *(unknowns.continuous_from(*pair) for pair in lacking)]))
    raise _too_many(default)


def _too_many(default: Situation) -> Undecided:
    return Undecided(f"too many ways to complete the values left out at t = {default.moment.time}")
