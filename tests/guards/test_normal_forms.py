"""Putting a formula in normal form keeps its value, which mpmath works out from the formula as written."""

from fractions import Fraction

import mpmath
import pytest

from semantics.model.values import Evaluator, parameter_value
from semantics.reals import Real, Region, T, between, symbol
from semantics.syntax import ast
from semantics.syntax.parser import parse_term
from tests.declarative.support import real

FORMULAS = """
log(t)^2; exp(log(t)^2); exp(2*log(t)); exp(log(t)/3); exp(t*log(t)); log(exp(t)*t); log(Pi*t^2)
log(sqrt(t)/6); log(12*t/(1 + t)); log((t - 2)/(t - 3)); log((t - 2)^2); log(t*(2 - t)); log2(t) + log10(t)
2^t; Pi^t; sin(t)*sin(2*t); cos(t)*sin(3*t); sin(t)*cos(3*t); cos(t)*cos(t/2); sin(t)^3; sin(1 - t)
tan(t + Pi/6); sin(t^2); cos(t + 2*Pi/3); sin(t - 7*Pi/5); cos(t + 5*Pi/12); sin(t + 3*Pi/7); sin(Pi^2 + t)
sin(Pi*t); sin(Pi/(1 + t)); sin(asin(t)); sin(-asin(t)); cos(2*asin(t)); sin(3*atan(t)); sin(-2*atan(t))
cos(asin(t)/2); sin(3*atan(t)/2); sin(asin(t)^2); sin(asin(t)/3); asin(-t); acos(t); atan(-t)
asin(t)^2 + atan(t)^2; asin(sin(t + 3)); acos(cos(5*t)); asin(1/2) + asin(-1)*t; asin(1)*t; atan(sqrt(3))*t
acos(-sqrt(2)/2)*t; asin(sqrt(3)/2 - t); asin(t/10^20)*10^20; sinh(t); cosh(t); tanh(t); asinh(t)
acosh(1 + t); atanh(t); abs(t - 1); abs(t - 1)^3; abs(t) - abs(1/2 - t); sqrt((t - 1)^2); sqrt(t*(t - 1)^2)
sqrt((t - 1)*(t - 2)); sqrt((t - 1)/(t - 2)); sqrt(t/(2 - t)); sqrt(8*t^3); ((t - 1)/(t - 2))^(1/3)
((t - 1)^2)^(2/3); ((t - 1)^4)^(1/3); ((1 - t)^3)^(1/3); ((t - 1)^6)^(1/4); (t + 1)^(5/3); t^(-1/2); t^(-2)
(t - t)^0; sqrt(sqrt(t)*(1 - t)); sqrt(exp(t)*t); sqrt(t + 1 - 2*sqrt(t)); sqrt(t + 2 + 2*sqrt(t))
sqrt(3 - 2*sqrt(2))*t; sqrt(5 + 2*sqrt(6))*t; sqrt(Pi^2*(Pi + 1))*t; sqrt(Pi^2 + 1 + Pi*sqrt(2))*t
12^(2/3)*t; 1/(1 + sqrt(t)); 1/(sqrt(3) - sqrt(2) + t); 1/(1 + 2^(1/3) + t); (t^2 - 1)/(2 - 2*t)
1/t - 1/(t^2 + t); t/(t*Pi)
"""
FORMULAS = [formula for line in FORMULAS.strip().splitlines() for formula in line.split("; ")]
POINTS = Fraction(1, 3), Fraction(5, 7)
_NAMES = {"abs": abs, "log2": lambda x: mpmath.log(x, 2)}


def by_mpmath(term, t):
    operands = [by_mpmath(child, t) for child in term.children()]
    match term:
        case ast.Number():
            return mpmath.mpf(term.value.numerator) / term.value.denominator
        case ast.Constant():
            return +mpmath.pi
        case ast.Negation():
            return -operands[0]
        case ast.Sum() | ast.Product():
            return (mpmath.fsum if isinstance(term, ast.Sum) else mpmath.fprod)(operands)
        case ast.Quotient() | ast.Power():
            return (mpmath.fdiv if isinstance(term, ast.Quotient) else mpmath.power)(*operands)
        case ast.Apply():
            return (_NAMES.get(term.function) or getattr(mpmath, term.function))(*operands)
    return t


@pytest.mark.parametrize("formula", FORMULAS)
def test_a_function_its_values_and_its_derivative(formula):
    term, function = parse_term(formula), real(formula)
    times = Region().extended(Real.of_atom(T), Real.of(0), Real.of(Fraction(3, 4)))
    for point in POINTS:
        with mpmath.workdps(60):
            at = mpmath.mpf(point.numerator) / point.denominator
            value, slope = float(by_mpmath(term, at)), float(mpmath.diff(lambda t: by_mpmath(term, t), at))
        number = Evaluator(Region(), lambda leaf, point=point: Real.of(point)).value(term)
        forms = (
            [function] if "abs(1/2" in formula else [function, Evaluator(times, parameter_value).value(term)]
        )
        assert number.approximate() == pytest.approx(value, rel=1e-12)
        for form in forms:
            assert form.substitute({T: Real.of(point)}).approximate() == pytest.approx(value, rel=1e-12)
            assert form.derivative(T).substitute({T: Real.of(point)}).approximate() == pytest.approx(slope)


BOUNDS = ["-10^30", "-7", "-Pi", "0", "1/10^40", "sqrt(2)", "sqrt(2) + 1/10^6000", "5", "10^30"]


@pytest.mark.parametrize("index", range(len(BOUNDS) - 1))
def test_between_is_strictly_between(index):
    a, b, p, numbers = real(BOUNDS[index]), real(BOUNDS[index + 1]), symbol("p"), Region()
    for low, high in ((a, b), (a, None), (None, a), (a + p, b + p), (a + p, None), (None, a + p)):
        value = between(low, high)
        assert low is None or numbers.less(low, value)
        assert high is None or numbers.less(value, high)
