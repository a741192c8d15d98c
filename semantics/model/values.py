"""The values of terms, comparisons and guards over ℝ ∪ {⊥}, and guards as regions of parameters.

See "Values" in docs/semantics.md.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import islice
from weakref import WeakKeyDictionary

from semantics import reals
from semantics.errors import InputError, Problem, Undecided
from semantics.memo import table
from semantics.reals import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    TIME,
    ZERO,
    Condition,
    Real,
    Region,
    Signs,
    T,
)
from semantics.reals.cells.sign_charts import Axis, chart
from semantics.reals.kleene import any_true
from semantics.syntax import ast
from semantics.syntax.ast import Formula, Operator, Term

Value = Real | None
"""A real, or None for ⊥."""
Lookup = Callable[[Term], Value]
"""The value of a leaf: a `Variable`, `LeftLimit`, `Parameter` or `Time`."""

SIGNS: dict[Operator, Signs] = {
    "=": ZERO,
    "!=": NONZERO,
    "<": NEGATIVE,
    "<=": NONPOSITIVE,
    ">": POSITIVE,
    ">=": NONNEGATIVE,
}
"""The signs of left minus right for which a comparison of reals is true."""
_MANY_ZEROS = 10
"""Zeros that are counted between the bounds of a `root`. Any number but one is an input error, so this only
decides when its message says "many".
"""
_roots: WeakKeyDictionary[ast.Apply, Value] = table(WeakKeyDictionary())


class Evaluator:
    """Evaluates terms in a region. May raise `Split`, and `Undecided`.

    A term may hold symbols that the region lacks, such as `TIME` or unknowns. Whether it is ⊥ can then
    depend on them: it is taken to be real, and what that needs is appended to `conditions`, each entry
    being defined where the earlier ones hold.
    """

    def __init__(self, region: Region, lookup: Lookup) -> None:
        self.region, self.lookup = region, lookup
        self.conditions: list[Condition] = []

    def _decides(self, x: Real) -> bool:
        """Whether the region can tell the sign of `x`: it has no symbols but the region's parameters."""
        return not x.symbols or x.symbols <= set(self.region.parameters)

    def _require(self, x: Real, signs: Signs) -> bool:
        """Whether a domain condition holds. If the region cannot say, it is assumed, in `conditions`."""
        if self._decides(x):
            return self.region.holds(x, signs)
        self.conditions.append((x, signs))
        return True

    def value(self, term: Term) -> Value:
        match term:
            case ast.Number():
                return Real.of(term.value)
            case ast.Variable() | ast.LeftLimit() | ast.Time() | ast.Parameter():
                return self.lookup(term)
            case ast.Constant():
                if term.name == "Infinity":
                    raise Undecided(
                        "Infinity is no number: it has a meaning only as a whole side of a comparison"
                    )
                return {"Pi": reals.PI, "E": reals.exp(Real.of(1))}.get(term.name)
        operands = []
        if not (isinstance(term, ast.Apply) and term.function == "root"):
            for child in term.children():
                assert isinstance(child, Term)
                if (operand := self.value(child)) is None:
                    return None
                operands.append(operand)
        try:
            return self._operation(term, operands)
        except reals.TooLarge as error:
            raise InputError(
                Problem(f"limit on digits: {error}", term.span, "use a smaller number")
            ) from None

    def _operation(self, term: Term, operands: list[Real]) -> Value:
        match term:
            case ast.Negation():
                return -operands[0]
            case ast.Sum():
                return sum(operands[1:], operands[0])
            case ast.Product():
                result = operands[0]
                for operand in operands[1:]:
                    result = (result * operand).within_limit()
                return result
            case ast.Quotient():
                return operands[0] / operands[1] if self._require(operands[1], NONZERO) else None
            case ast.Power():
                return self._power(*operands)
        assert isinstance(term, ast.Apply)
        return self._root(term) if term.function == "root" else self._function(term.function, operands[0])

    def _power(self, base: Real, exponent: Real) -> Value:
        fraction = self.region.simplify(exponent).as_fraction()
        if fraction is not None:
            if fraction.denominator == 1:
                return base**fraction.numerator if fraction >= 0 or self._require(base, NONZERO) else None
            defined = self._require(base, NONNEGATIVE if fraction > 0 else POSITIVE)
            return self._radical(base, fraction) if defined else None
        if self._decides(base) and self.region.holds(base, POSITIVE):
            return reals.exp(exponent * reals.log(base, self.region.weak_sign))
        if not (self._decides(base) and self._decides(exponent)):
            raise Undecided("a power with a varying exponent, whose base may not be positive")
        if self.region.holds(base, ZERO):
            return {1: Real.of(0), 0: Real.of(1)}.get(self.region.sign(exponent))
        whole = self._floor(exponent)
        return base**whole if self.region.equal(exponent, Real.of(whole)) else None

    def _radical(self, base: Real, exponent: Fraction) -> Real:
        """A fractional power of a nonnegative base, in a form that is defined all over the region."""
        simple = reals.power(base, exponent, self.region.weak_sign)
        if not (base.symbols and self._decides(base) and 0 in self.region.possible(base)):
            return simple
        # sqrt(p^2*q) has a value where p is 0 and q is negative, and p*sqrt(q) has none.
        defined = all(self.region.possible(x) <= signs for x, signs in simple.defined_where())
        return simple if defined else reals.power(base, exponent)

    def _floor(self, x: Real) -> int:
        if not self._decides(x):
            raise Undecided("floor of a value that is not known")
        return self.region.floor(x)

    def _function(self, name: str, x: Real) -> Value:
        weak_sign = self.region.weak_sign
        match name:
            case "sin" | "cos" | "exp" | "atan":
                return {"sin": reals.sin, "cos": reals.cos, "exp": reals.exp, "atan": reals.atan}[name](x)
            case "tan":
                return reals.sin(x) / reals.cos(x) if self._require(reals.cos(x), NONZERO) else None
            case "asin" | "acos":
                inverse = reals.asin if name == "asin" else reals.acos
                return inverse(x) if self._require(1 - x * x, NONNEGATIVE) else None
            case "sinh" | "cosh" | "tanh":
                odd, even = reals.exp(x) - reals.exp(-x), reals.exp(x) + reals.exp(-x)
                return odd / even if name == "tanh" else (odd if name == "sinh" else even) / 2
            case "asinh":
                return reals.log(x + reals.sqrt(x * x + 1))
            case "acosh":
                return reals.log(x + reals.sqrt(x * x - 1)) if self._require(x - 1, NONNEGATIVE) else None
            case "atanh":
                return (
                    (reals.log(1 + x) - reals.log(1 - x)) / 2 if self._require(1 - x * x, POSITIVE) else None
                )
            case "log" | "log2" | "log10":
                unit = reals.log(Real.of(int(name[3:]))) if name != "log" else 1
                return reals.log(x, weak_sign) / unit if self._require(x, POSITIVE) else None
            case "sqrt":
                return self._power(x, Real.of(Fraction(1, 2)))
            case "abs":
                if self._decides(x):
                    return x if self.region.holds(x, NONNEGATIVE) else -x
                return reals.sqrt(x * x, weak_sign)
            case "floor":
                return Real.of(self._floor(x))
        raise Undecided(f"the function {name} has no meaning here")

    def _root(self, term: ast.Apply) -> Value:
        """The value of `root(f, low, high)`. It is remembered, as nested roots repeat earlier ones."""
        if (value := _roots.get(term)) is None:
            value = self._isolated_root(term)
            if not any(isinstance(n, ast.Variable | ast.LeftLimit | ast.Parameter) for n in term.walk()):
                _roots[term] = value
        return value

    def _isolated_root(self, term: ast.Apply) -> Value:
        inner = Evaluator(Region(), lambda leaf: TIME if isinstance(leaf, ast.Time) else self.lookup(leaf))
        function, low, high = (inner.value(argument) for argument in term.arguments)
        if function is None or low is None or high is None:
            return None
        if low.symbols or high.symbols or any(x.symbols - {T} for x in (function, *dict(inner.conditions))):
            raise Undecided("a root with no closed form depends on parameters or variables")
        zeros = _zeros(function, inner.conditions, low, high)
        if zeros is not None and len(zeros) != 1:
            many = "many" if len(zeros) >= _MANY_ZEROS else f"{len(zeros)} isolated"
            problem = f"this function has {many} zeros from {low} to {high}"
            raise InputError(Problem(problem, term.span, "give bounds that enclose exactly one"))
        return zeros[0] if zeros else None


def _zeros(function: Real, domain: list[Condition], low: Real, high: Real) -> list[Real] | None:
    """The zeros of a function of time from `low` to `high`, or about `_MANY_ZEROS` entries if it has more.
    None if the function is ⊥ somewhere in between.
    """
    numbers = Region()
    if not numbers.less(low, high):
        return []
    if any(numbers.first_change(x, signs, low, high) != (True, None, True) for x, signs in domain):
        return None
    zeros = [
        end
        for end in (low, high)
        if all(numbers.holds(x.substitute({T: end}), signs) for x, signs in (*domain, (function, ZERO)))
    ]
    for part in islice(chart(function, Axis(T, low, high, numbers)), _MANY_ZEROS):
        if part.sign == 0:
            return [low] * _MANY_ZEROS
        zeros += [part.end] if part.end else []
    return zeros


def constant(term: Term) -> Value:
    """The value of a term with no variable, parameter or `t` in it; ⊥ for any other."""
    return Evaluator(Region(), lambda leaf: None).value(term)


def compare(operator: Operator, left: Value, right: Value, region: Region) -> bool:
    """The truth of a comparison of two values. ⊥ is incomparable with the reals, and equal to itself."""
    if left is None or right is None:
        return (0 in SIGNS[operator]) if left is right else operator == "!="
    return region.holds(left - right, SIGNS[operator])


def guard_value(guard: Formula, comparison: Callable[[ast.Comparison], bool]) -> bool:
    """The truth of a guard, from that of its comparisons."""
    match guard:
        case ast.Comparison():
            return comparison(guard)
        case ast.And():
            return not any_true(lambda part: not guard_value(part, comparison), guard.equations_first)
        case ast.Or():
            return any_true(lambda part: guard_value(part, comparison), guard.parts)
        case ast.Not():
            return not guard_value(guard.operand, comparison)
    assert isinstance(guard, ast.Truth)
    return guard.value


def parameter_value(leaf: Term) -> Real:
    """The `Lookup` for the terms in a candidate, where `t` is `TIME` and every other name is a parameter."""
    if isinstance(leaf, ast.Time):
        return TIME
    return reals.symbol(leaf.name if isinstance(leaf, ast.Parameter) else str(next(iter(leaf.mentioned))))


def restrict(region: Region, guard: Formula, lookup: Lookup = parameter_value) -> Region:
    """The part of a region, perhaps empty, where a guard over its parameters is true."""

    def truth(case: Region) -> bool:
        value = Evaluator(case, lookup).value
        return guard_value(guard, lambda c: compare(c.operator, value(c.left), value(c.right), case))

    return reals.union([Region((), region.parameters), *(case for case, true in region.cases(truth) if true)])


def to_guard(region: Region) -> Formula:
    """A guard that `restrict` turns back into the region. It mentions every parameter, in their order."""
    options = []
    for box in reals.ranges(region):
        parts: list[Formula] = []
        for parameter, bounds in box.items():
            x = reals.to_term(Real.of_atom(parameter))
            if bounds.point or not (bounds.low or bounds.high):
                parts.append(ast.Comparison("=", x, reals.to_term(bounds.point) if bounds.point else x))
                continue
            if bounds.low:
                parts.append(ast.Comparison("<=" if bounds.low_closed else "<", reals.to_term(bounds.low), x))
            if bounds.high:
                parts.append(
                    ast.Comparison("<=" if bounds.high_closed else "<", x, reals.to_term(bounds.high))
                )
        options.append(_joined(ast.And, parts, True))
    return _joined(ast.Or, options, False)


def _joined(kind: type[ast.And | ast.Or], parts: list[Formula], empty: bool) -> Formula:
    return ast.Truth(empty) if not parts else parts[0] if len(parts) == 1 else kind(tuple(parts))


def at_parameters(value: Value, values: Mapping[reals.Symbol, Real]) -> Value:
    return value and value.substitute(values)
