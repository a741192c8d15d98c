"""Boolean combinations of flags and sign conditions over unknowns, and a search for their models.

Coefficients are exact reals, transcendental and parametric ones too, which no SMT solver takes. So
equations are solved by substitution here, and only a nonlinear remainder goes on to z3.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from semantics.errors import Undecided
from semantics.reals.budget import spend
from semantics.reals.cells.regions import Region
from semantics.reals.kleene import any_true, first_definite
from semantics.reals.numbers.polynomials import Symbol
from semantics.reals.numbers.real import (
    ANY_SIGN,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    ZERO,
    Real,
    Signs,
    Undefined,
)
from semantics.reals.solvers.conjunctions import connected, linear_in, solve, unknowns_of
from semantics.reals.solvers.floors import Floor, is_spread

_MAX_FLOOR_ROUNDS = 12
"""Models that are tried until each `Floor` is the floor of its argument. Each round rules out one unit
interval, so a bounded argument needs few, and `2*floor(x) = 2*floor(y) + 1` would never end. Beyond this the
conjunction is undecided."""


@dataclass(frozen=True, eq=False)
class Flag:
    """The constraint that the Boolean unknown `name` has this value."""

    name: Hashable
    value: bool = True

    @cached_property
    def keys(self) -> frozenset[Hashable]:
        return frozenset([self.name])

    @property
    def form(self) -> Hashable:
        return self.name, self.value


@dataclass(frozen=True, eq=False)
class Sign:
    """The constraint that `value` is defined, and has one of `signs`."""

    value: Real
    signs: Signs

    @cached_property
    def keys(self) -> frozenset[Hashable]:
        return self.value.symbols

    @property
    def form(self) -> Hashable:
        return self.value, self.signs


@dataclass(frozen=True, eq=False)
class Junction:
    """The conjunction of the parts if `of_all`, and otherwise their disjunction."""

    of_all: bool
    parts: tuple[Flag | Sign | Junction, ...]

    @cached_property
    def keys(self) -> frozenset[Hashable]:
        return frozenset().union(*(part.keys for part in self.parts))

    @cached_property
    def form(self) -> Hashable:
        return self.of_all, frozenset(part.form for part in self.parts)


Open = Flag | Sign | Junction
"""A constraint whose truth is not yet known. Its `keys` are the names of its flags, and its symbols. Two that
have the same `form` say the same."""
Constraint = bool | Open


def _junction(of_all: bool, parts: Iterable[Constraint]) -> Constraint:
    kept: list[Open] = []
    for part in parts:
        if isinstance(part, bool):
            if part != of_all:
                return part
        elif isinstance(part, Junction) and part.of_all == of_all:
            kept += part.parts
        else:
            kept.append(part)
    return of_all if not kept else kept[0] if len(kept) == 1 else Junction(of_all, tuple(kept))


def all_of(parts: Iterable[Constraint]) -> Constraint:
    return _junction(True, parts)


def any_of(parts: Iterable[Constraint]) -> Constraint:
    return _junction(False, parts)


def negated(constraint: Constraint) -> Constraint:
    """The negation, where the reals are defined. Elsewhere a `Sign` and its negation are both false."""
    match constraint:
        case bool():
            return not constraint
        case Flag():
            return Flag(constraint.name, not constraint.value)
        case Sign():
            return Sign(constraint.value, ANY_SIGN - constraint.signs)
    return _junction(not constraint.of_all, map(negated, constraint.parts))


def implies(premise: Constraint, conclusion: Constraint) -> Constraint:
    return any_of([negated(premise), conclusion])


def iff(a: Constraint, b: Constraint) -> Constraint:
    return all_of([implies(a, b), implies(b, a)])


def has_sign(x: Real, signs: Signs, region: Region) -> Constraint:
    """The constraint that `x` has one of `signs`: a bool if the whole region agrees, else a `Sign`.

    It never splits the region. That waits until a model needs the condition.
    """
    if not unknowns_of(x, region):
        try:
            possible = region.possible(x)
        except Undecided:
            return Sign(x, signs)
        if possible <= signs or not possible & signs:
            return possible <= signs
    return Sign(x, signs)


@dataclass(frozen=True)
class Model:
    """Values of the flags and unknowns, over a region.

    Flags that it lacks are false. Unknowns that it lacks are zero, but a `Floor` follows its argument.
    """

    region: Region
    flags: Mapping[Hashable, bool]
    values: Mapping[Symbol, Real]

    def value(self, x: Real) -> Real:
        values = {u: self.values.get(u) or self._default(u) for u in unknowns_of(x, self.region)}
        return x.substitute(values, self.region.weak_sign)

    def _default(self, unknown: Symbol) -> Real:
        if isinstance(unknown, Floor) and self.defines(unknown.argument):
            return Real.of(self.floor(unknown.argument))
        return Real.of(0)

    def floor(self, x: Real) -> int:
        if is_spread(value := self.value(x), self.region):
            raise Undecided("the floor of a value that is left open")
        return self.region.floor(value)

    def defines(self, x: Real) -> bool:
        return all(self.holds(Sign(*condition)) for condition in x.defined_where())

    def holds(self, constraint: Constraint) -> bool:
        match constraint:
            case bool():
                return constraint
            case Flag():
                return self.flags.get(constraint.name, False) == constraint.value
            case Sign():
                return self.region.holds(self.value(constraint.value), constraint.signs)
        return (all if constraint.of_all else any)(map(self.holds, constraint.parts))


@dataclass(frozen=True, eq=False)
class Conjunction:
    """A conjunction of constraints after unit propagation, which `assume` extends and `model` searches."""

    region: Region
    flags: Mapping[Hashable, bool] = field(default_factory=dict)
    solved: Mapping[Symbol, Real] = field(default_factory=dict)
    """The unknowns that equations have eliminated, each as a term in those that are left."""
    signs: Mapping[Real, Signs] = field(default_factory=dict)
    """The other sign conditions, normalized."""
    choices: tuple[Junction, ...] = ()
    """The disjunctions that are still open."""

    def value(self, x: Real) -> Real:
        return x.substitute(self.solved, self.region.weak_sign)

    def simplified(self, constraint: Constraint) -> Constraint:
        """The constraint with the flags, solved unknowns and signs of this conjunction put in."""
        match constraint:
            case bool():
                return constraint
            case Flag():
                return (
                    self.flags[constraint.name] == constraint.value
                    if constraint.name in self.flags
                    else constraint
                )
            case Junction():
                return _junction(constraint.of_all, map(self.simplified, constraint.parts))
        try:
            x = self.value(constraint.value)
        except Undefined:
            return False
        if self.signs and x.symbols:
            normal, signs = x.normalized(constraint.signs)
            known = self.signs.get(normal, ANY_SIGN)
            if not known & signs or (known <= signs and normal in self.signs and x.den is None):
                return known <= signs
        return has_sign(x, constraint.signs, self.region)

    def assume(self, *constraints: Constraint) -> Conjunction | None:
        """This conjunction and the constraints, or None if propagation finds a contradiction.

        A result that is not None may still have no model.
        """
        flags, solved, signs = dict(self.flags), dict(self.solved), dict(self.signs)
        conjunction = Conjunction(self.region, flags, solved, signs)
        choices, pending = list(self.choices), list(constraints)
        while pending:
            changed: set[Hashable] = set()
            fresh: list[Junction] = []
            while pending:
                constraint = pending.pop()
                if not (isinstance(constraint, Junction) and constraint.of_all):
                    constraint = conjunction.simplified(constraint)
                if isinstance(constraint, bool):
                    if not constraint:
                        return None
                elif isinstance(constraint, Junction):
                    if constraint.of_all:
                        pending += reversed(constraint.parts)
                    else:
                        fresh.append(constraint)
                elif isinstance(constraint, Flag):
                    flags[constraint.name] = constraint.value
                    changed.add(constraint.name)
                else:
                    for x, allowed in [
                        *constraint.value.defined_where(),
                        (constraint.value, constraint.signs),
                    ]:
                        x, allowed = x.normalized(allowed)
                        signs[x] = signs.get(x, ANY_SIGN) & allowed
                        changed |= x.symbols
                        if not signs[x]:
                            return None
                    if signs[x] == ZERO and (solution := _solved_for(x, self.region)):
                        unknown, value = solution
                        waiting = [y for y in signs if unknown in y.symbols]
                        pending += [Sign(y, signs.pop(y)) for y in reversed(waiting)]
                        try:
                            for other in [u for u, known in solved.items() if unknown in known.symbols]:
                                solved[other] = solved[other].substitute(
                                    {unknown: value}, self.region.weak_sign
                                )
                        except Undefined:
                            return None
                        solved[unknown] = value
            choices += fresh
            pending = [choice for choice in choices if not changed.isdisjoint(choice.keys)]
            choices = [choice for choice in choices if changed.isdisjoint(choice.keys)]
        distinct = {choice.form: choice for choice in choices}
        return Conjunction(self.region, flags, solved, signs, tuple(distinct.values()))

    def model(self, region: Region | None = None) -> Model | None:
        """A model, or None as a proof that there is none. May raise `Split` and `Undecided`.

        A `region` with more parameters than the conjunction's own makes parameters of some unsolved unknowns.
        Their floors would split it without end, and so may then have any values: only None is exact.
        """
        region = region or self.region
        conjunction: Conjunction | None = replace(self, region=region)
        tried: list[Model] = []
        for _ in range(_MAX_FLOOR_ROUNDS):
            if conjunction is None or (model := _search(conjunction)) is None:
                return None
            if not (lemmas := list(_floor_lemmas(model, self.region))):
                return model
            conjunction = conjunction.assume(*lemmas)
            tried.append(model)
        # Two floors of one unknown can chase each other for ever. So all are set at once, as in a model.
        for model in tried:
            settled = replace(self, region=region).assume(*_floors_as_in(model, self.region))
            if settled and (found := _search(settled)) and not any(_floor_lemmas(found, self.region)):
                return found
        raise Undecided("cannot find or rule out values with the floors that are asked for")


def has_model(conjunction: Conjunction | None) -> bool:
    """Whether there is a model. None, from `assume`, has none. May raise `Split` and `Undecided`."""
    return conjunction is not None and conjunction.model() is not None


def _true_floors(model: Model, own: Region) -> Iterator[tuple[Floor, int]]:
    """Each `Floor` whose argument the model gives a value, with the floor of that value."""
    for floor in sorted((u for u in model.values if isinstance(u, Floor)), key=lambda u: u.name):
        if model.defines(floor.argument) and not unknowns_of(model.value(floor.argument), own):
            yield floor, model.floor(floor.argument)


def _floors_as_in(model: Model, own: Region) -> Iterator[Constraint]:
    for floor, k in _true_floors(model, own):
        x = floor.argument
        yield all_of(
            [Sign(Real.of_atom(floor) - k, ZERO), Sign(x - k, NONNEGATIVE), Sign(x - k - 1, NEGATIVE)]
        )


def _floor_lemmas(model: Model, own: Region) -> Iterator[Constraint]:
    """For each `Floor` that has the wrong value: a fact about floors which this model breaks."""
    for floor, k in _true_floors(model, own):
        x, n = floor.argument, Real.of_atom(floor)
        if not model.region.equal(Real.of(k), model.values[floor]):
            near = [Sign(x - n, NONNEGATIVE), Sign(x - n - 1, NEGATIVE)]
            options = [Sign(n - k, ZERO), Sign(n - k - 1, NONNEGATIVE), Sign(n - k + 1, NONPOSITIVE)]
            undefined = (negated(Sign(*condition)) for condition in x.defined_where())
            yield any_of([*(all_of([option, *near]) for option in options), *undefined])


def _solved_for(x: Real, region: Region) -> tuple[Symbol, Real] | None:
    """An unknown and its value, if x = 0 is linear in it with a slope that is nowhere zero."""
    for unknown in sorted(unknowns_of(x, region), key=lambda u: u.name, reverse=True):
        line = linear_in(x, unknown)
        if line and has_sign(line[1], ZERO, region) is False:
            return unknown, -line[0] / line[1]
    return None


def _completed(conjunction: Conjunction, model: Model) -> Model:
    """A model of the unsolved part of a conjunction, with its flags and solved unknowns added."""
    # A `Floor` cannot follow its argument yet, as that may have solved unknowns.
    if floors := {u for x in conjunction.solved.values() for u in x.symbols if isinstance(u, Floor)}:
        model = replace(model, values={**dict.fromkeys(floors, Real.of(0)), **model.values})
    values = {unknown: model.value(x) for unknown, x in conjunction.solved.items()}
    return Model(model.region, {**conjunction.flags, **model.flags}, {**model.values, **values})


def _search(conjunction: Conjunction) -> Model | None:
    """A model, or None. Groups that share no unknown are searched apart: their choices never multiply."""
    region = conjunction.region
    parts: list[Sign | Junction] = [
        *(Sign(x, signs) for x, signs in conjunction.signs.items()),
        *conjunction.choices,
    ]
    flags: dict[Hashable, bool] = {}
    values: dict[Symbol, Real] = {}

    def has_no_model(group: list[Sign | Junction]) -> bool:
        if (model := _search_connected(region, group)) is not None:
            flags.update(model.flags)
            values.update(model.values)
        return model is None

    if any_true(has_no_model, connected(parts, lambda part: part.keys.difference(region.parameters))):
        return None
    return _completed(conjunction, Model(region, flags, values))


def _search_connected(region: Region, group: list[Sign | Junction]) -> Model | None:
    """A model of one group, or None. It branches on the shortest disjunction, down to `solve`."""
    spend(len(group))  # a branch multiplies little, but looks at each constraint
    signs = {part.value: part.signs for part in group if isinstance(part, Sign)}
    choices = [part for part in group if isinstance(part, Junction)]
    if not choices:
        solution = solve(region, signs.items())
        return None if solution is None else Model(region, {}, solution)
    choice = min(choices, key=lambda junction: len(junction.parts))
    rest: Conjunction | None = Conjunction(
        region, {}, {}, signs, tuple(c for c in choices if c is not choice)
    )

    def model_with(option: Open) -> Model | None:
        nonlocal rest
        if rest is None:
            return None
        if (narrowed := rest.assume(option)) and (model := _search(narrowed)):
            return model
        # The option is refuted, so later ones may assume its negation, if its real is always defined.
        if isinstance(option, Flag) or (isinstance(option, Sign) and not option.value.defined_where()):
            rest = rest.assume(negated(option))
        return None

    return first_definite(model_with, choice.parts)
