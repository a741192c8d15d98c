"""Functions of time that are spelled with `abs`, `Min`, `Max` or `floor`, and yet have no kink on a piece.

Such a function is given by one branch throughout. The normal form of `abs(u)` is √(u²), in which u may no
longer show, so the branch has to be found while the term is evaluated.
"""

from __future__ import annotations

from semantics.errors import Undecided
from semantics.model.values import Evaluator, Lookup, Value
from semantics.reals import (
    NEGATIVE,
    NONNEGATIVE,
    ZERO,
    Condition,
    Real,
    Region,
    T,
    limit,
    sign_beside,
)


class OnAPiece(Evaluator):
    """Evaluates terms from `start` to `end`. An `abs` or `floor` that keeps to a branch becomes that branch.

    With `guessing`, every `abs` does, so that the result has to be put to `agrees`.
    """

    def __init__(
        self, region: Region, lookup: Lookup, start: Real, end: Real | None, guessing: bool = False
    ) -> None:
        super().__init__(region, lookup)
        self.start, self.end, self.guessing = start, end, guessing
        self.kinked = False
        """Whether some `abs` was left as it is."""

    def _function(self, name: str, x: Real) -> Value:
        if name not in ("abs", "floor") or T not in x.symbols:
            return super()._function(name, x)
        try:
            if name == "floor":
                whole = self._first_floor(x)
                if self._throughout((x - whole, NONNEGATIVE), (x - whole - 1, NEGATIVE)):
                    return Real.of(whole)
            else:
                branch = -x if self._first_sign(x) < 0 else x
                if self.guessing or self._throughout((branch, NONNEGATIVE)):
                    return branch
        except Undecided:
            pass
        if name == "floor":
            raise Undecided(f"the floor of {x} may jump within a piece: put a joint at each jump")
        self.kinked = True
        return super()._function(name, x)

    def agrees(self, guess: Real, function: Real) -> bool:
        """Whether the guess is the function, or is analytic and equal to it. May raise `Undecided`."""
        return guess == function or self._throughout(*guess.analytic_where(), (function - guess, ZERO))

    def _first_sign(self, x: Real) -> int:
        """The sign just after the start, for one value of the parameters. It only suggests a branch."""
        sample = self.region.sample()
        return sign_beside(x.substitute(sample), T, self.start.substitute(sample), 1, Region())

    def _first_floor(self, x: Real) -> int:
        sample = self.region.sample()
        start = limit(x.substitute(sample), T, self.start.substitute(sample), 1, Region())
        whole = Region().floor(start) if start else 0
        return whole - (self._first_sign(x - whole) < 0)

    def _throughout(self, *conditions: Condition) -> bool:
        """Whether each condition holds at all times of the piece, for all values of the parameters."""

        def hold(case: Region) -> bool:
            # A piece whose times do not increase has no times. The checker reports that.
            return (self.end is not None and not case.less(self.start, self.end)) or all(
                case.first_change(x, signs, self.start, self.end) == (True, None, True)
                for x, signs in conditions
            )

        return all(holds for _, holds in self.region.each_case(hold))
