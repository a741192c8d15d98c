"""Comparisons, guards and priorities as constraints on values that are not known yet."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from semantics.model.hierarchy import Hierarchy, ModuleSet
from semantics.model.values import SIGNS, Evaluator, Value
from semantics.reals import NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, ZERO, Real, Region, Signs, symbol
from semantics.reals.numbers.radicals import linear_in_kink
from semantics.reals.solvers.conjunctions import linear_in, unknowns_of
from semantics.reals.solvers.dpll import (
    Conjunction,
    Constraint,
    Flag,
    Model,
    all_of,
    any_of,
    has_sign,
    iff,
    implies,
    negated,
)
from semantics.reals.solvers.floors import floor_of, floors_in
from semantics.syntax import ast
from semantics.syntax.ast import Comparison, Formula, Term

Fired = TypeVar("Fired")


@dataclass(frozen=True)
class SymbolicValue:
    """A value that is ⊥ unless `real` holds."""

    real: Constraint
    value: Real

    @staticmethod
    def known(value: Value) -> SymbolicValue:
        return SymbolicValue(value is not None, value or Real.of(0))

    @staticmethod
    def unknown(name: str) -> SymbolicValue:
        return SymbolicValue(Flag(name), symbol(name))

    def within(self, model: Model) -> Value:
        return model.value(self.value) if model.holds(self.real) else None


class WithFloors(Evaluator):
    """Evaluates terms in unknowns: the floor of one is a `Floor`, which the solver settles."""

    def _function(self, name: str, x: Real) -> Value:
        return floor_of(x, self.region) if name == "floor" else super()._function(name, x)


def same(a: SymbolicValue, b: SymbolicValue, region: Region) -> Constraint:
    """That both are real, and equal."""
    if a.real is False or b.real is False:
        return False
    return all_of([a.real, b.real, has_sign(a.value - b.value, ZERO, region)])


def has_value(unknown: SymbolicValue, known: SymbolicValue, region: Region) -> Constraint:
    """That an unknown has a value which is plainly real or plainly ⊥."""
    return negated(unknown.real) if known.real is False else same(unknown, known, region)


def _has_sign_by_bounds(x: Real, signs: Signs, region: Region) -> Constraint:
    """`has_sign`, where one floor or one `abs` against a number becomes bounds on its argument.

    Those keep their truth just after a time if the comparison does, as the argument does not jump.
    """
    beside = _beside_a_step(x, region) or _beside_a_kink(x, region)
    if beside is None:
        return has_sign(x, signs, region)
    if 0 not in signs:
        return any_of(beside[side] for side in sorted(signs))
    if signs == ZERO and beside[0] is False:
        return False
    return all_of(negated(beside[side]) for side in (-1, 1) if side not in signs)


def _beside_a_step(x: Real, region: Region) -> dict[int, Constraint] | None:
    """If `x` is linear in one floor: when it is negative, when positive, and whether it may be 0."""
    floor = next(iter(floors_in(x)), None)
    line = floor and len(x.symbols) == 1 and not floors_in(floor.argument) and linear_in(x, floor)
    if not (floor and line):
        return None
    level, slope = -line[0] / line[1], region.sign(line[1])
    least, most = -region.floor(-level), region.floor(level)
    return {
        -slope: has_sign(floor.argument - least, NEGATIVE, region),
        0: least <= most,
        slope: has_sign(floor.argument - most - 1, NONNEGATIVE, region),
    }


def _beside_a_kink(x: Real, region: Region) -> dict[int, Constraint] | None:
    """The same, if `x` is linear in the `abs` of an unknown."""
    if not (unknowns_of(x, region) and (found := linear_in_kink(x))) or floors_in(x):
        return None
    constant, factor, argument = found
    level, slope = -constant / factor, region.sign(factor)
    if region.sign(level) <= 0:
        return {-slope: False, 0: True, slope: region.sign(level) < 0 or has_sign(argument, NONZERO, region)}
    excesses = [argument - level, -argument - level]
    return {
        -slope: all_of(has_sign(excess, NEGATIVE, region) for excess in excesses),
        0: True,
        slope: any_of(has_sign(excess, POSITIVE, region) for excess in excesses),
    }


def comparison_constraint(
    comparison: Comparison,
    lookup: Callable[[Term], SymbolicValue],
    region: Region,
    kind: type[Evaluator] = Evaluator,
) -> Constraint:
    """That a comparison is true, ⊥ included: against a real only `!=` holds, and against ⊥ it is equal."""

    def side(term: Term) -> SymbolicValue:
        needs: list[Constraint] = []

        def leaf_value(leaf: Term) -> Value:
            found = lookup(leaf)
            needs.append(found.real)
            return None if found.real is False else found.value

        evaluator = kind(region, leaf_value)
        if (value := evaluator.value(term)) is None:
            return SymbolicValue.known(None)
        return SymbolicValue(
            all_of([*needs, *(has_sign(x, s, region) for x, s in evaluator.conditions)]), value
        )

    left, right = side(comparison.left), side(comparison.right)
    signs = SIGNS[comparison.operator if comparison.operator != "!=" else "="]
    both = all_of([left.real, right.real])
    reals = both and all_of([both, _has_sign_by_bounds(left.value - right.value, signs, region)])
    result = any_of([reals, 0 in signs and all_of([negated(left.real), negated(right.real)])])
    return negated(result) if comparison.operator == "!=" else result


def guard_constraint(guard: Formula, comparison: Callable[[Comparison], Constraint]) -> Constraint:
    """That a guard is true, given the constraint for each of its comparisons."""
    match guard:
        case Comparison():
            return comparison(guard)
        case ast.And():
            return all_of(guard_constraint(part, comparison) for part in guard.parts)
        case ast.Or():
            return any_of(guard_constraint(part, comparison) for part in guard.parts)
        case ast.Not():
            return negated(guard_constraint(guard.operand, comparison))
    assert isinstance(guard, ast.Truth)
    return guard.value


def candidate_set(hierarchy: Hierarchy, adopts: Mapping[int, Constraint]) -> Constraint:
    """That the adopted set is a candidate set. A module with no flag in `adopts` counts as adopted."""
    if hierarchy.family is not None:
        return any_of(
            all_of(iff(adopts.get(m, True), m in members) for m in hierarchy.everything)
            for members in hierarchy.family
        )
    return all_of(
        implies(any_of(adopts[m] for m in weaker), all_of(adopts[m] for m in p.stronger & adopts.keys()))
        for p in hierarchy.priorities
        if (weaker := p.weaker & adopts.keys())
    )


def adoption_flags(modules: Iterable[int], settled: ModuleSet) -> dict[int, Constraint]:
    """For each module that is not `settled` as adopted, a flag that says whether it is adopted."""
    return {module: Flag(("adopts", module)) for module in modules if module not in settled}


def each_firing(
    constraints: Conjunction, firings: Sequence[tuple[Fired, Constraint]]
) -> Iterator[tuple[Conjunction, tuple[Fired, ...]]]:
    """Each possible choice of the `[]` consequents that fire, with the constraints under which it is made.

    `firings` has each consequent with the condition under which it fires.
    """
    pending: list[tuple[Conjunction, tuple[Fired, ...], int]] = [(constraints, (), 0)]
    while pending:
        narrowed, fired, decided = pending.pop()
        if decided == len(firings):
            yield narrowed, fired
            continue
        consequent, when = firings[decided]
        for condition, after in ((negated(when), fired), (when, (*fired, consequent))):
            if (branch := narrowed.assume(condition)) and branch.model():
                pending.append((branch, after, decided + 1))
