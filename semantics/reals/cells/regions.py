"""Sets of parameter values, and the signs of reals over them.

A question whose answer differs across a region raises `Split`. `Region.cases` catches it and asks again
in each part, so an algorithm that is written for numbers runs unchanged on parameters.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple, TypeVar

from semantics.errors import Undecided
from semantics.reals.cells.sign_charts import Axis, Chart, chart
from semantics.reals.cells.trigonometric import period
from semantics.reals.kleene import Split
from semantics.reals.numbers.algebraic import between
from semantics.reals.numbers.balls import ANYTHING, Box, ball_sign, enclose
from semantics.reals.numbers.polynomials import Symbol
from semantics.reals.numbers.radicals import Radical
from semantics.reals.numbers.real import (
    ANY_SIGN,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    ZERO,
    Condition,
    Real,
    Signs,
    T,
)
from semantics.reals.numbers.signs import sign

Result = TypeVar("Result")
_ONLY = {-1: NEGATIVE, 0: ZERO, 1: POSITIVE}
_HALVINGS_TOWARDS_A_BOUND = 8
"""How often a sample moves about half of the way to a bound. Samples only suggest values, so it is a trade of
nearness against digits.
"""
_MAX_SPLITS_IN_A_ROW = 1000
"""How often one part of a region is split again. The floor of a parameter with no bound would be split for
ever, and the value is a judgement. Beyond it the question is undecided.
"""


class Change(NamedTuple):
    """The first change in the truth of a condition: its truth just after the start, the time of the change
    (None: never), and its truth at that very time.
    """

    first: bool
    time: Real | None
    then: bool


class Cell:
    """A cylindrical cell: over each point of `base`, the values of `symbol` strictly between two bounds.

    The bounds are functions of the symbols of the base, and None is infinite. If `low is high`, the symbol
    has just that value, `point`. `wider` is a cell that this one was cut from, whose known signs hold here
    too.
    """

    def __init__(
        self,
        base: Cell | None,
        symbol: Symbol,
        low: Real | None,
        high: Real | None,
        wider: Cell | None = None,
    ) -> None:
        self.base, self.symbol, self.low, self.high, self._wider = base, symbol, low, high, wider
        self.point = low if low is high else None
        self._possible: dict[Real, Signs] = {}

    @cached_property
    def below(self) -> Region:
        """The base as a region."""
        return Region() if self.base is None else self.base.region

    @cached_property
    def region(self) -> Region:
        return Region((self,), (*self.below.parameters, self.symbol))

    @cached_property
    def box(self) -> Box:
        return self.below.box_with(self.symbol, self.low, self.high)

    def layers(self) -> list[Cell]:
        """The cells from the first parameter up to this one, each the base of the next."""
        return [*(self.base.layers() if self.base else ()), self]

    def possible(self, x: Real) -> Signs:
        """The signs that `x` takes on this cell; where z3 had to be asked, perhaps more."""
        if x not in self._possible:
            self._possible[x] = self._inherited(x) or self._find_possible(x)
        return self._possible[x]

    def _inherited(self, x: Real) -> Signs | None:
        """The sign of `x`, if it is known to have just one on a cell that this one was cut from."""
        wider = self._wider
        while wider is not None and len(wider._possible.get(x, ())) != 1:
            wider = wider._wider
        return wider._possible[x] if wider else None

    def _on_base(self, x: Real) -> Real:
        """`x` with the `point` put in for the symbol, if the cell has one."""
        return x if self.point is None else x.substitute({self.symbol: self.point}, self.below.weak_sign)

    def _find_possible(self, x: Real) -> Signs:
        if self.symbol not in x.symbols:
            return self.below.possible(x)
        if found := ball_sign(enclose(x, box=self.box)):
            return _ONLY[found]
        if self.point is not None:
            return self.below.possible(self._on_base(x))
        try:
            return self._charted_signs(x)
        except Undecided:
            # z3 can rule signs out where bounds have no closed form. Cutting the cell stays undecided.
            if self.base is None or not all(isinstance(atom, Symbol | Radical) for atom in x.atoms):
                raise
            from semantics.reals.cells import smt

            signs = frozenset(s for s in _ONLY if smt.hints(self.region, [(x, _ONLY[s])]) is not None)
            if signs >= {-1, 1}:
                raise
            return signs

    def _charted_signs(self, x: Real) -> Signs:
        signs: set[int] = set()
        for _, seen in self.below.each_case(
            lambda r: _signs_in(r.chart(x, self.symbol, self.low, self.high))
        ):
            signs |= seen
            # A cell is connected and x is continuous on it.
            if signs >= {-1, 1}:
                return ANY_SIGN
        return frozenset(signs)

    def partition(self, x: Real) -> list[tuple[Cell, int]]:
        """This cell cut into cells on each of which `x` has one sign, with those signs."""
        if len(signs := self.possible(x)) == 1:
            return [(self, min(signs))]
        if self.symbol not in x.symbols or self.point is not None:
            assert self.base is not None
            return [
                (self._part(base, self.low, self.high), s)
                for base, s in self.base.partition(self._on_base(x))
            ]
        found = []
        for region, parts in self.below.each_case(lambda r: list(chart(x, self._axis(r)))):
            for base in region.cells:
                low = self.low
                for part in parts:
                    found.append((self._part(base, low, part.end or self.high), part.sign))
                    if part.end is not None:
                        found.append((self._part(base, part.end, part.end), part.end_sign))
                    low = part.end
        return found

    def _axis(self, region: Region) -> Axis:
        return Axis(self.symbol, self.low, self.high, region)

    def _part(self, base: Cell | None, low: Real | None, high: Real | None) -> Cell:
        return Cell(base, self.symbol, low, high, self)

    def sample(self, leanings: Sequence[int] = ()) -> dict[Symbol, Real]:
        """One point of the cell. `leanings` has an entry for each symbol from this one down: -1 or 1 asks for
        a value near the lower or the upper bound, and 0 for one in the middle.
        """
        values = self.base.sample(leanings[1:]) if self.base else {}
        low, high = (bound and bound.substitute(values) for bound in (self.low, self.high))
        value = low if low and self.point else between(low, high)
        for _ in range(_HALVINGS_TOWARDS_A_BOUND if leanings and leanings[0] and not self.point else 0):
            value = between(low, value) if leanings[0] < 0 else between(value, high)
        return {**values, self.symbol: value}


def _signs_in(parts: Chart) -> set[int]:
    signs: set[int] = set()
    for part in parts:
        signs |= {part.sign} if part.end is None else {part.sign, part.end_sign}
        if signs >= {-1, 1}:
            break
    return signs


class Region:
    """A union of disjoint cells. `Region()` has no parameters, and one point.

    A real that is asked about must be defined all over the region, and have no symbols but its parameters.
    """

    def __init__(
        self,
        cells: tuple[Cell | None, ...] = (None,),
        parameters: tuple[Symbol, ...] = (),
        known: Mapping[Real, Signs] | None = None,
    ) -> None:
        self.cells, self.parameters = cells, parameters
        self._known = dict(known or {})

    @property
    def is_empty(self) -> bool:
        return not self.cells

    def extended(self, parameter: Real, low: Real | None = None, high: Real | None = None) -> Region:
        """This region with one more parameter, strictly between bounds with `low` < `high` throughout."""
        new = parameter.as_symbol()
        assert new not in self.parameters and (low is None or low is not high)
        return Region(
            tuple(Cell(cell, new, low, high) for cell in self.cells), (*self.parameters, new), self._known
        )

    def possible(self, x: Real) -> Signs:
        """The signs that `x` takes over the region; where z3 had to be asked, perhaps more."""
        if not x.symbols:
            return _ONLY[sign(x)]
        if x not in self._known:
            assert x.symbols <= set(self.parameters), f"{x} has symbols beyond {self.parameters}"
            signs: Signs = frozenset()
            for cell in self.cells:
                if cell is not None and signs != ANY_SIGN:
                    signs |= cell.possible(x)
            self._known[x] = signs
        return self._known[x]

    def holds(self, x: Real, signs: Signs) -> bool:
        """Whether `x` has one of these signs. Raises `Split` if that depends on the parameters."""
        possible = self.possible(x)
        if possible <= signs or not possible & signs:
            return possible <= signs
        raise Split(self, x, signs)

    def sign(self, x: Real) -> int:
        """The one sign of `x` over the region. Raises `Split` if it has several."""
        if not x.symbols:
            return sign(x)
        return 0 if self.holds(x, ZERO) else 1 if self.holds(x, POSITIVE) else -1

    def equal(self, a: Real, b: Real) -> bool:
        return a == b or self.holds(a - b, ZERO)

    def less(self, a: Real, b: Real) -> bool:
        return self.holds(b - a, POSITIVE)

    def floor(self, x: Real) -> int:
        """The one floor of `x` over the region. Raises `Split` if it has several."""
        # An estimate, which exact comparisons then mend.
        whole = x.substitute(self.sample()).floor_estimate()
        while self.less(x, Real.of(whole)):
            whole -= 1
        while not self.less(x, Real.of(whole + 1)):
            whole += 1
        return whole

    def defines(self, x: Real, s: Symbol, point: Real) -> bool:
        """Whether the form `x` has a value all over the region, with `point` put in for `s`."""
        try:
            return all(self.possible(y.substitute({s: point})) <= signs for y, signs in x.defined_where())
        except Undecided:
            return False

    def weak_sign(self, x: Real) -> int | None:
        """A `WeakSign`: 1 if `x` is never negative, -1 if never positive, None if neither is known."""
        if not x.symbols <= set(self.parameters):
            return None
        try:
            possible = self.possible(x)
        except Undecided:
            return None
        return 1 if possible <= NONNEGATIVE else -1 if possible <= NONPOSITIVE else None

    def cases(self, compute: Callable[[Region], Result]) -> list[tuple[Region, Result]]:
        """Disjoint regions that cover this one, in each of which `compute` runs through, with its results."""
        return list(self.each_case(compute))

    def each_case(self, compute: Callable[[Region], Result]) -> Iterator[tuple[Region, Result]]:
        """`cases`, one at a time. After a `Split` of its region, `compute` starts afresh in each part."""
        pending = [] if self.is_empty else [(self, 0)]
        while pending:
            region, depth = pending.pop()
            try:
                result = compute(region)
            except Split as split:
                if split.region is not region:
                    raise
                if depth == _MAX_SPLITS_IN_A_ROW:
                    raise Undecided("the values of the parameters fall into ever more cases") from None
                parts = [region.where(split.value, signs) for signs in (split.signs, ANY_SIGN - split.signs)]
                pending += [(part, depth + 1) for part in reversed(parts) if not part.is_empty]
            else:
                yield region, result

    def where(self, x: Real, signs: Signs) -> Region:
        """The part, perhaps empty, where `x` has one of these signs."""
        possible = self.possible(x)
        if possible <= signs:
            return self
        parts = [part for cell in self.cells if cell and possible & signs for part in cell.partition(x)]
        cells = _joined([cell for cell, s in parts if s in signs])
        return Region(cells, self.parameters, {**self._known, x: possible & signs})

    def conditions(self) -> list[list[Condition]]:
        """This region as a disjunction of conjunctions. Each condition is defined where the earlier hold."""
        found = []
        for cell in self.cells:
            conjunction: list[Condition] = []
            for layer in cell.layers() if cell else ():
                x = Real.of_atom(layer.symbol)
                if layer.point is not None:
                    conjunction.append((x - layer.point, ZERO))
                    continue
                conjunction += [(x - layer.low, POSITIVE)] if layer.low else []
                conjunction += [(x - layer.high, NEGATIVE)] if layer.high else []
            found.append(conjunction)
        return found

    def intersection(self, other: Region) -> Region:
        """The points of both regions, over this one's parameters and then the other's further ones."""
        whole = self.with_parameters(other.parameters)
        parts = []
        for conjunction in other.conditions():
            part = whole
            for x, signs in conjunction:
                part = part if part.is_empty else part.where(x, signs)
            parts.append(part)
        return union(parts) if parts else Region((), whole.parameters)

    def difference(self, other: Region) -> Region:
        """The points of this region that the other lacks, over the same parameters as `intersection`."""
        rest = self.with_parameters(other.parameters)
        for conjunction in other.conditions():
            outside = [Region((), rest.parameters)]
            for x, signs in conjunction:
                if not rest.is_empty:
                    outside.append(rest.where(x, ANY_SIGN - signs))
                    rest = rest.where(x, signs)
            rest = union(outside)
        return rest

    def with_parameters(self, parameters: Iterable[Symbol]) -> Region:
        """This region extended, with no bounds, by each of these parameters that it lacks."""
        region = self
        for parameter in parameters:
            if parameter not in region.parameters:
                region = region.extended(Real.of_atom(parameter))
        return region

    def sample(self) -> dict[Symbol, Real]:
        """One point of the region, with simple coordinates if it can."""
        cell = min(self.cells, key=lambda c: sum(layer.point is not None for layer in c.layers()) if c else 0)
        return cell.sample() if cell else {}

    def samples(self) -> Iterator[dict[Symbol, Real]]:
        """Points of all its cells: first in their middles, then towards their edges and corners."""
        for leanings in product((0, -1, 1), repeat=len(self.parameters)):
            yield from (cell.sample(leanings) if cell else {} for cell in self.cells)

    def simplify(self, x: Real) -> Real:
        """`x` with the parameters that the region pins to one value put in."""
        if len(self.cells) == 1 and (cell := self.cells[0]) is not None:
            for layer in reversed(cell.layers()):
                if layer.point is not None:
                    x = x.substitute({layer.symbol: layer.point}, self.weak_sign)
        return x

    @cached_property
    def box(self) -> Box:
        """A ball around the values of each parameter."""
        boxes = [cell.box for cell in self.cells if cell]
        hull = dict(boxes[0]) if boxes else {}
        for box in boxes[1:]:
            hull = {s: ball.union(box[s]) for s, ball in hull.items()}
        return hull

    def box_with(self, s: Symbol, low: Real | None, high: Real | None) -> Box:
        """`box`, with a ball for one more symbol between two bounds."""
        if low is None or high is None:
            return {**self.box, s: ANYTHING}
        return {**self.box, s: enclose(low, box=self.box).union(enclose(high, box=self.box))}

    def chart(self, x: Real, s: Symbol, low: Real | None, high: Real | None) -> Chart:
        """The sign chart of `x` along `s`. If the signs are periodic, it may stop after two periods."""
        if low is not None and (length := period(x, s)) is not None:
            far = low + length * 2
            if high is None or self.possible(high - far) == POSITIVE:
                high = far
        return chart(x, Axis(s, low, high, self))

    def first_change(self, x: Real, signs: Signs, start: Real, end: Real | None) -> Change:
        """The first change, strictly between two times, in whether `x` has one of `signs`.

        `x` is a function of time. The change is at a point where the answer differs, or just after which it
        does. May raise `Split`.
        """
        first, previous = None, None
        for part in self.chart(x, T, start, end):
            first = part.sign in signs if first is None else first
            if (part.sign in signs) != first:
                return Change(first, previous, first)
            if part.end is not None and (part.end_sign in signs) != first:
                return Change(first, part.end, not first)
            previous = part.end
        return Change(bool(first), None, bool(first))


def union(regions: Iterable[Region]) -> Region:
    """The union of one or more disjoint regions over the same parameters."""
    first, *others = regions
    if not others:
        return first
    assert all(other.parameters == first.parameters for other in others)
    return Region(_joined([cell for region in (first, *others) for cell in region.cells]), first.parameters)


def point_above(base: Region, case: Region) -> dict[Symbol, Real]:
    """Values within the first cell of `case` for the parameters that `base` lacks, in terms of the others."""
    cell = case.cells[0]
    point: dict[Symbol, Real] = {}
    for layer in cell.layers()[len(base.parameters) :] if cell else ():
        low, high = (b and b.substitute(point, base.weak_sign) for b in (layer.low, layer.high))
        point[layer.symbol] = low if low and layer.point else between(low, high)
    return point


def _joined(cells: Sequence[Cell | None]) -> tuple[Cell | None, ...]:
    """The cells, with each point and the two open cells beside it, on the same base, joined into one."""
    present = [cell for cell in cells if cell]
    if len(present) < 3:
        return tuple(cells)
    for point in [cell for cell in present if cell.point is not None]:
        beside = [cell for cell in present if cell.base is point.base and cell.point is None]
        left = next((cell for cell in beside if cell.high == point.point), None)
        right = next((cell for cell in beside if cell.low == point.point), None)
        if left and right:
            whole = Cell(point.base, point.symbol, left.low, right.high)
            present = [whole if cell is left else cell for cell in present if cell not in (point, right)]
    return tuple(present)
