"""Closed forms for initial value problems: linear ones by their eigenvalues, and others by sympy."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from semantics.errors import Undecided
from semantics.memo import memo
from semantics.reals.cells.limits import limit
from semantics.reals.cells.regions import Region
from semantics.reals.cells.sign_charts import Axis, chart
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.elementary import Exp, Wave, cos, exp, sin
from semantics.reals.numbers.polynomials import Symbol
from semantics.reals.numbers.radicals import sqrt
from semantics.reals.numbers.real import TIME, ZERO, Real, T, Undefined, polynomial, symbol, total

InitialValueProblem = Mapping[Symbol, tuple[Real, Real]]
"""For each unknown, its derivative in terms of the unknowns and `TIME`, and its initial value."""
Matrix = tuple[tuple[Real, ...], ...]

_ZERO, _ONE = Real.of(0), Real.of(1)
_EIGENVALUE = symbol("an eigenvalue")
_ELAPSED = symbol("the time since the start")


class NoClosedForm(Undecided):
    """No method here finds the solution of an initial value problem, which may exist all the same."""


class Singular(NoClosedForm):
    """The equations are not analytic where they start, so a solution need not exist, or be the only one."""


class Eigenvalue(NamedTuple):
    """The eigenvalues rate ± i·frequency."""

    rate: Real
    frequency: Real
    multiplicity: int


def solve_odes(problem: InitialValueProblem, start: Real, region: Region) -> dict[Symbol, Real]:
    """The only solution just after `start`, as functions of `TIME`. May raise `Split`, and `Undecided`:
    `NoClosedForm` if no method applies.
    """
    return (
        _by_integration(problem, start) or _linear(problem, start, region) or _guessed(problem, start, region)
    )


def polynomial_integral(coefficients: list[Real]) -> list[Real]:
    """The antiderivative of a polynomial that is 0 at 0. Both are coefficients, from the constant term up."""
    return [_ZERO, *(c / (k + 1) for k, c in enumerate(coefficients))]


def _by_integration(problem: InitialValueProblem, start: Real) -> dict[Symbol, Real] | None:
    """The solution, if each derivative is a polynomial in time once earlier unknowns are put in."""
    solution: dict[Symbol, Real] = {}
    while len(solution) < len(problem):
        unsolved = problem.keys() - solution.keys()
        ready = next(
            (u for u in problem if u in unsolved and unsolved.isdisjoint(problem[u][0].symbols)), None
        )
        if ready is None:
            return None
        slope, initial = problem[ready]
        if slope.den is not None and not slope.denominator.symbols.isdisjoint(solution):
            return None
        coefficients = slope.substitute(solution).coefficients(T)
        if coefficients is None:
            return None
        integral = polynomial_integral(coefficients)
        solution[ready] = polynomial(integral, TIME) + (initial - polynomial(integral, start))
    return solution


def _linear(problem: InitialValueProblem, start: Real, region: Region) -> dict[Symbol, Real] | None:
    """The solution of u' = A·u + input, or None if A varies or the input is no exponential polynomial.

    Each unknown is a combination of the basis functions for the eigenvalues of A and of the input. Its
    derivatives at the start fix the weights.
    """
    matrix = tuple(tuple(slope.derivative(u) for u in problem) for slope, _ in problem.values())
    if any(not entry.symbols <= set(region.parameters) for row in matrix for entry in row):
        return None
    unknowns = [Real.of_atom(u) for u in problem]
    inputs = [slope - _dot(row, unknowns) for row, (slope, _) in zip(matrix, problem.values(), strict=True)]
    driven: list[Eigenvalue] = []
    for eigenvalue in (eigenvalue for x in inputs for eigenvalue in _eigenvalues_of_input(x, region)):
        if eigenvalue is None:
            return None
        driven = _with_eigenvalue(driven, eigenvalue, region, repeated=False)
    eigenvalues = driven
    for eigenvalue in _eigenvalues(matrix, region):
        eigenvalues = _with_eigenvalue(eigenvalues, eigenvalue, region, repeated=True)
    basis = [f for eigenvalue in eigenvalues for f in _basis(eigenvalue, region)]
    values, rows, derivatives = [initial for _, initial in problem.values()], [], basis
    origin = {_ELAPSED.as_symbol(): _ZERO}
    for order in range(len(basis)):
        if order:
            at_start = [x.substitute({T: start}, region.weak_sign) for x in inputs]
            values = [_dot(row, values) + x for row, x in zip(matrix, at_start, strict=True)]
            inputs = [x.derivative(T) for x in inputs]
            derivatives = [f.derivative(_ELAPSED.as_symbol()) for f in derivatives]
        rows.append([*(f.substitute(origin) for f in derivatives), *values])
    weights = _eliminated(rows, region)
    shifted = [f.substitute({_ELAPSED.as_symbol(): TIME - start}) for f in basis]
    return {u: _dot([row[i] for row in weights], shifted) for i, u in enumerate(problem)}


def _dot(a: tuple[Real, ...] | list[Real], b: tuple[Real, ...] | list[Real]) -> Real:
    return total(x * y for x, y in zip(a, b, strict=True) if not x.is_zero_form)


def _eliminated(rows: list[list[Real]], region: Region) -> list[list[Real]]:
    """Solves a regular square system by Gauss–Jordan elimination. Each row ends in its right sides."""
    for k in range(len(rows)):
        candidates = sorted(range(k, len(rows)), key=lambda i: not rows[i][k].is_rational)
        pivot = next(i for i in candidates if not region.holds(rows[i][k], ZERO))
        rows[k], rows[pivot] = rows[pivot], rows[k]
        inverse = 1 / rows[k][k]
        rows[k] = [x * inverse for x in rows[k]]
        for i, row in enumerate(rows):
            if i != k and not row[k].is_zero_form:
                rows[i] = [x - y * row[k] for x, y in zip(row, rows[k], strict=True)]
    return [row[len(rows) :] for row in rows]


def _basis(eigenvalue: Eigenvalue, region: Region) -> Iterator[Real]:
    """An eigenvalue's functions s^k·exp(rate·s)·cos(frequency·s), and with sin, of the elapsed time s."""
    angle = eigenvalue.frequency * _ELAPSED
    for degree in range(eigenvalue.multiplicity):
        for wave in (_ONE,) if region.holds(eigenvalue.frequency, ZERO) else (cos(angle), sin(angle)):
            yield _ELAPSED**degree * exp(eigenvalue.rate * _ELAPSED) * wave


def _with_eigenvalue(
    eigenvalues: list[Eigenvalue], new: Eigenvalue, region: Region, repeated: bool
) -> list[Eigenvalue]:
    """The eigenvalues with one more. If it is among them, the multiplicities add up if `repeated`, as in
    resonance, and otherwise the larger counts.
    """
    for i, (rate, frequency, multiplicity) in enumerate(eigenvalues):
        if region.equal(rate, new.rate) and region.equal(frequency**2, new.frequency**2):
            count = multiplicity + new.multiplicity if repeated else max(multiplicity, new.multiplicity)
            return [*eigenvalues[:i], Eigenvalue(rate, frequency, count), *eigenvalues[i + 1 :]]
    return [*eigenvalues, new]


def _eigenvalues_of_input(x: Real, region: Region) -> Iterator[Eigenvalue | None]:
    """The eigenvalues of a homogeneous linear equation that `x` solves. None among them means that a term is
    no product of powers, exponentials and waves of time.
    """
    if T in x.denominator.symbols or not x.symbols <= {T, *region.parameters}:
        yield None
        return
    for term in poly.separate(x.num, T.symbols):
        rate, frequencies, degree = _ZERO, [_ZERO], 0
        for atom, exponent in term.powers:
            if atom is T:
                degree = int(exponent)
            elif not isinstance(atom, Exp | Wave) or T in (speed := atom.argument.derivative(T)).symbols:
                yield None
            elif isinstance(atom, Exp):
                rate += speed * exponent
            else:
                frequencies = [f + speed * side for f in frequencies for side in (1, -1)]
        yield from (Eigenvalue(rate, frequency, degree + 1) for frequency in frequencies)


@memo(256)
def _characteristic_factors(matrix: Matrix) -> list[tuple[Real, int]]:
    """The characteristic polynomial, by Faddeev and LeVerrier, as factors with multiplicities."""
    size = len(matrix)
    coefficients, product = [_ONE], [[_ZERO] * size for _ in range(size)]
    for k in range(1, size + 1):
        columns = [[product[i][j] + coefficients[-1] * (i == j) for i in range(size)] for j in range(size)]
        product = [[_dot(row, column) for column in columns] for row in matrix]
        coefficients.append(-total(product[i][i] for i in range(size)) / k)
    return polynomial(coefficients[::-1], _EIGENVALUE).numerator.factors()[1]


def _eigenvalues(matrix: Matrix, region: Region) -> Iterator[Eigenvalue]:
    for factor, multiplicity in _characteristic_factors(matrix):
        coefficients = factor.coefficients(_EIGENVALUE.as_symbol())
        assert coefficients is not None
        for eigenvalue in _roots([c / coefficients[-1] for c in coefficients], region):
            yield eigenvalue._replace(multiplicity=eigenvalue.multiplicity * multiplicity)


def _roots(monic: list[Real], region: Region) -> Iterator[Eigenvalue]:
    """The complex roots of a monic polynomial, in conjugate pairs. Raises `NoClosedForm` above degree 4, and
    for most cubics and quartics with parameters.
    """
    degree = len(monic) - 1
    if degree == 1:
        yield Eigenvalue(-monic[0], _ZERO, 1)
    elif degree == 2:
        middle = -monic[1] / 2
        spread = middle * middle - monic[0]
        side = region.sign(spread)
        reach = sqrt(spread * side, region.weak_sign)
        if side > 0:
            yield from (Eigenvalue(middle - reach, _ZERO, 1), Eigenvalue(middle + reach, _ZERO, 1))
        else:
            yield Eigenvalue(middle, reach, 1 if side else 2)
    elif degree == 4 and not monic[3].is_zero_form:
        shift = monic[3] / 4
        centred = polynomial(monic, _EIGENVALUE - shift).coefficients(_EIGENVALUE.as_symbol()) or []
        yield from (z._replace(rate=z.rate - shift) for z in _roots(centred, region))
    elif degree == 4 and monic[1].is_zero_form:
        for real, imaginary, multiplicity in _roots(monic[::2], region):
            if imaginary.is_zero_form:
                for _ in range(multiplicity):
                    yield from _roots([-real, _ZERO, _ONE], region)
            else:
                size = sqrt(real * real + imaginary * imaginary, region.weak_sign)
                rate, frequency = (sqrt((size + real * side) / 2, region.weak_sign) for side in (1, -1))
                yield from (Eigenvalue(rate, frequency, 1), Eigenvalue(-rate, frequency, 1))
    elif degree > 2:
        numeric = degree <= 4 and not any(c.symbols for c in monic)
        root = _least_root(monic, None, region) if numeric else None
        if root is None and numeric:
            for factor in _quadratics(monic, region):
                yield from _roots(factor, region)
            return
        if root is None:
            raise NoClosedForm(
                f"its eigenvalues are the roots of an irreducible polynomial of degree {degree}"
            )
        quotient = [_ONE]
        for c in monic[-2:0:-1]:
            quotient.append(quotient[-1] * root + c)
        yield Eigenvalue(root, _ZERO, 1)
        yield from _roots(quotient[::-1], region)


def _least_root(coefficients: list[Real], above: Real | None, region: Region) -> Real | None:
    axis = Axis(_EIGENVALUE.as_symbol(), above, None, region)
    return next(chart(polynomial(coefficients, _EIGENVALUE), axis)).end


def _quadratics(monic: list[Real], region: Region) -> Iterator[list[Real]]:
    """The two real factors of x⁴ + px² + qx + r, where q is not zero, by Ferrari's method."""
    r, q, p, *_ = monic
    square = _least_root([-q * q, p * p - r * 4, p * 2, _ONE], _ZERO, region)
    assert square is not None
    for s in (sqrt(square), -sqrt(square)):
        yield [(p + square - q / s) / 2, s, _ONE]


def _guessed(problem: InitialValueProblem, start: Real, region: Region) -> dict[Symbol, Real]:
    """A guess of sympy's that satisfies the equations, where Picard's theorem allows no other solution."""
    initial = {T: start, **{u: value for u, (_, value) in problem.items()}}
    for slope, _ in problem.values():
        for x, signs in slope.analytic_where():
            if not region.holds(x.substitute(initial, region.weak_sign), signs):
                raise Singular("it is singular at its start")
    from semantics.reals.solvers.sympy_odes import guesses

    for guess in guesses(problem, start, region):
        try:
            if all(_solves(guess, u, *problem[u], start, region) for u in problem):
                return guess
        except (Undefined, Undecided):
            continue
    raise NoClosedForm("it is not linear with constant coefficients, and no other method solves it")


def _solves(
    guess: dict[Symbol, Real], u: Symbol, slope: Real, initial: Real, start: Real, region: Region
) -> bool:
    """Whether the guess for `u` is analytic at the start, starts at `initial`, and has this `slope`."""

    def weak_sign(x: Real) -> int | None:
        value = limit(x, T, start, 1, region)
        return (region.sign(value) or None) if value else None

    for x, signs in guess[u].analytic_where():
        if not region.holds(x.substitute({T: start}, region.weak_sign), signs):
            return False
    error = guess[u].derivative(T) - slope.substitute(guess, weak_sign)
    return error.is_zero_form and region.equal(guess[u].substitute({T: start}, region.weak_sign), initial)
