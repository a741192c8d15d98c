"""Exact reals: quotients of polynomials in atoms. With symbols in it, a real is a function of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cache
from math import nan, prod, ulp
from typing import Any
from zlib import crc32

from flint import fmpq

from semantics.errors import Undecided
from semantics.memo import memo
from semantics.reals.numbers import polynomials as poly
from semantics.reals.numbers.balls import enclose, exact, magnitude
from semantics.reals.numbers.polynomials import ONE, UNIT, Atom, Exponent, Monomial, Poly, Rational, Symbol

MAX_DIGITS = 100_000
"""The language's limit on the digits of a constant, which powers and written products must respect. It keeps
a term such as 9^9^9 from filling the memory. Beyond it `TooLarge` is raised.
"""
_MAX_BITS = MAX_DIGITS * 3322 // 1000
"""`MAX_DIGITS` in binary digits, as log2(10) is about 3.322."""
_MAX_EXPANDED_POWER = 2000
"""The highest power of a real with symbols. Powers are multiplied out, at a cost that grows at least with the
square of the exponent: (t + 1)^2000 takes a million products. A higher power is undecided.
"""
_MAX_RATIONALIZED_ROOTS = 6
"""Square roots of numbers that are cleared from one denominator. Each may double the terms of the numerator.
A denominator with more of them stays, which only makes the form less canonical.
"""
_CONJUGATE_PRECISIONS = (64, 1024)
"""Bits of the balls that may show that a conjugate is not zero. They are few, as every division may try them.
If neither does, the denominator keeps its roots.
"""
_FLOAT_PRECISIONS = (64, 512, 4096, 1 << 16)
"""Bits that are tried in turn for a float, which needs 53 after cancellation. A float decides nothing."""
_FLOOR_PRECISIONS = (64, 1024, 1 << 16, _MAX_BITS + 1024)
"""Bits that are tried in turn for a floor. The last admits `MAX_DIGITS`; after it the floor is undecided."""

Signs = frozenset[int]
NEGATIVE, ZERO, POSITIVE = frozenset([-1]), frozenset([0]), frozenset([1])
NONNEGATIVE, NONPOSITIVE, NONZERO = ZERO | POSITIVE, ZERO | NEGATIVE, NEGATIVE | POSITIVE
ANY_SIGN = ZERO | NONZERO

WeakSign = Callable[["Real"], int | None]
"""An oracle that gives 1 for a real that is never negative, -1 for one that is never positive, and None if it
cannot tell. With it √(u²) simplifies to u or -u.
"""


class Undefined(Undecided):
    """An operation was applied outside its domain. Callers that mean ⊥ test the domain first."""


class TooLarge(Undecided):
    """A constant would have more than `MAX_DIGITS` digits."""


class Compound(Atom):
    """An atom that is a function of a real: see `radicals.py`, `algebraic.py` and `elementary.py`."""

    defined_at_edge = True
    """Whether the function still has a value where `analytic_where` is zero."""

    def __init__(self, argument: Real, *details: Real) -> None:
        """`details` tell apart atoms of one kind with the same argument."""
        parts, kind = (argument, *details), type(self).__name__
        depth = 1 + max((atom.depth for part in parts for atom in part.atoms), default=0)
        # Radicals come last, since the outermost atom is eliminated first, and they are the easiest.
        rank = (self.is_radical, kind, *(part.rank for part in parts))
        super().__init__(argument.symbols, depth, rank, hash((crc32(kind.encode()), parts)))
        self.argument = argument.in_order()

    def rebuilt(self, argument: Real, exponent: Exponent, weak_sign: WeakSign | None) -> Real:
        """This power of the same function of another argument."""
        raise NotImplementedError

    def slope(self, exponent: Exponent) -> Real:
        """The derivative of this power with respect to the argument."""
        raise NotImplementedError

    def analytic_where(self) -> Real | None:
        """A real that must be positive for the function to be analytic. None if it always is."""
        return None

    def apply(self, ball: Any) -> Any:
        """A ball around the atom, from one around its argument. `balls.py` raises it to the exponent, so a
        radical gives its radicand.
        """
        raise NotImplementedError


class Real:
    """An exact real or function of symbols, as the quotient `num`/`den`, where None stands for 1. Immutable.

    `==` compares forms. Equal forms have equal values, but not the reverse: to compare values, ask a
    `Region`. A real is always true in an `if`, zero too, so that `if x` tells it from None. Division assumes
    that the divisor is not zero, as the functions assume their domains.
    """

    __slots__ = ("_hash", "_symbols", "den", "known_sign", "num")

    def __init__(self, num: Poly, den: Poly | None = None) -> None:
        self.num = num
        self.den = den
        self.known_sign = (-1, 0)
        """The question in which the sign was last found, and that sign."""
        self._hash: int | None = None
        self._symbols: frozenset[Symbol] | None = None

    @staticmethod
    def of(value: Real | int | Fraction) -> Real:
        return value if isinstance(value, Real) else Real({UNIT: poly.rational(value)} if value else {})

    @staticmethod
    def of_rational(value: Rational) -> Real:
        return Real({UNIT: value} if value else {})

    @staticmethod
    def of_atom(atom: Atom, exponent: Exponent = 1) -> Real:
        return Real(poly.reduced({atom: exponent}))

    @staticmethod
    def of_new_atom(atom: Atom) -> Real:
        """Like `of_atom`, for an atom that is made once for all questions. It counts as no work, or the first
        question would pay for it.
        """
        return Real({poly.monomial([(atom, 1)]): ONE})

    @property
    def symbols(self) -> frozenset[Symbol]:
        if self._symbols is None:
            self._symbols = frozenset().union(*[term.symbols for p in self._polys() for term in p])
        return self._symbols

    @property
    def atoms(self) -> set[Atom]:
        """The atoms of the numerator and the denominator, without those in their arguments."""
        return {atom for p in self._polys() for atom in poly.atoms_of(p)}

    @property
    def nested_atoms(self) -> set[Atom]:
        """The atoms at any depth: `atoms`, those of their arguments, and so on."""
        found = self.atoms
        pending = list(found)
        while pending:
            if isinstance(atom := pending.pop(), Compound):
                pending += atom.argument.atoms - found
                found |= atom.argument.atoms
        return found

    @property
    def rank(self) -> poly.Rank:
        """A key that orders forms."""
        return tuple(sorted((term.key, c) for term, c in p.items()) for p in self._polys())

    def in_order(self) -> Real:
        """This real with its terms sorted, so that an interned atom does not keep its maker's order."""
        return Real(*(dict(sorted(p.items(), key=lambda item: item[0].key)) for p in self._polys()))

    def _polys(self) -> tuple[Poly, ...]:
        return (self.num,) if self.den is None else (self.num, self.den)

    @property
    def numerator(self) -> Real:
        return self if self.den is None else Real(self.num)

    @property
    def denominator(self) -> Real:
        return Real(self.den or {UNIT: ONE})

    @property
    def is_zero_form(self) -> bool:
        """Whether the form is 0. A real with another form may still have the value 0."""
        return not self.num

    @property
    def is_rational(self) -> bool:
        return self.den is None and (not self.num or (len(self.num) == 1 and UNIT in self.num))

    def as_fraction(self) -> Fraction | None:
        return poly.fraction(self.num.get(UNIT, fmpq(0))) if self.is_rational else None

    def as_symbol(self) -> Symbol:
        (only,) = self.symbols
        return only

    def approximate(self) -> float:
        """For display only: the nearest float, or NaN if balls do not show it. There must be no symbols."""
        for precision in _FLOAT_PRECISIONS:
            ball = enclose(self, precision)
            if ball.rel_accuracy_bits() > 53:
                return float(ball.mid())
            if ball.abs_upper() < ulp(0.0):
                return 0.0
        return nan

    def floor_estimate(self) -> int:
        """An integer within one of the floor. There must be no symbols."""
        for precision in _FLOOR_PRECISIONS:
            ball = enclose(self, precision)
            if ball.rad() < 0.25:
                return int(exact(ball).floor())
            if ball.rel_accuracy_bits() > 0 and magnitude(ball) > _MAX_BITS:
                break
        raise Undecided("a number is too large to find its floor")

    def within_limit(self) -> Real:
        """This real. Raises `TooLarge` if a coefficient has more than `MAX_DIGITS` digits."""
        if any(c.height_bits() > _MAX_BITS for p in self._polys() for c in p.values()):
            raise TooLarge(f"a constant has more than {MAX_DIGITS:,} digits")
        return self

    def __hash__(self) -> int:
        if self._hash is None:
            # fmpq's own hash goes through Fraction, and is many times slower.
            self._hash = sum(hash((term.digest, c.p, c.q)) for p in self._polys() for term, c in p.items())
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Real) and self.num == other.num and self.den == other.den

    def __repr__(self) -> str:
        from semantics.reals.numbers.printing import to_term
        from semantics.syntax.printer import show

        return show(to_term(self))

    def __neg__(self) -> Real:
        return Real({term: -c for term, c in self.num.items()}, self.den)

    def __add__(self, other: Real | int | Fraction) -> Real:
        other = Real.of(other)
        if not other.num or not self.num:
            return self if self.num else other
        if self.den == other.den:
            total = poly.add(self.num, other.num)
            return Real(total) if self.den is None else _quotient(total, self.den)
        if self.den is None or other.den is None:
            whole, part = (self, other) if self.den is None else (other, self)
            den = part.denominator.num
            return _quotient(poly.add(poly.multiply(whole.num, den), part.num), den)
        mine, theirs = _lowest_terms(self.den, other.den)
        total = poly.add(poly.multiply(self.num, theirs), poly.multiply(other.num, mine))
        return _quotient(total, poly.multiply(self.den, theirs))

    __radd__ = __add__

    def __sub__(self, other: Real | int | Fraction) -> Real:
        return self + -other

    def __rsub__(self, other: int | Fraction) -> Real:
        return -self + other

    def __mul__(self, other: Real | int | Fraction) -> Real:
        other = Real.of(other)
        product = poly.multiply(self.num, other.num)
        if not product or (self.den is None and other.den is None):
            return Real(product)
        if self.is_rational or other.is_rational:
            return Real(product, self.den or other.den)
        return _quotient(product, poly.multiply(self.denominator.num, other.denominator.num))

    __rmul__ = __mul__

    def __truediv__(self, other: Real | int | Fraction) -> Real:
        other = Real.of(other)
        if not other.num:
            raise Undefined("division by zero")
        if other.is_rational:
            return Real(poly.scale(self.num, 1 / other.num[UNIT]), self.den)
        return _quotient(
            poly.multiply(self.num, other.denominator.num), poly.multiply(self.denominator.num, other.num)
        )

    def __rtruediv__(self, other: int | Fraction) -> Real:
        return Real.of(other) / self

    def __pow__(self, exponent: int) -> Real:
        if exponent < 0:
            return (1 / self) ** -exponent
        if exponent > 1:
            self._refuse_if_huge(exponent)
        raised = poly.power(self.num, exponent) if self.num or not exponent else {}
        return Real(raised) if self.den is None else _quotient(raised, poly.power(self.den, exponent))

    def _refuse_if_huge(self, exponent: int) -> None:
        bits = max((c.height_bits() - 1 for p in self._polys() for c in p.values()), default=0)
        grows = len(self.num) > 1 or any(atom.is_radical for atom in self.atoms)
        if max(bits, grows) * exponent > _MAX_BITS:
            raise TooLarge(f"a constant has more than {MAX_DIGITS:,} digits")
        if self.symbols and exponent > _MAX_EXPANDED_POWER:
            raise Undecided(f"a polynomial of degree {exponent} is too large to expand")

    def derivative(self, symbol: Symbol) -> Real:
        if symbol not in self.symbols:
            return Real({})
        top = total(_term_derivative(term, symbol) * Real({UNIT: c}) for term, c in self.num.items())
        return top if self.den is None else (top - self * Real(self.den).derivative(symbol)) / Real(self.den)

    def substitute(self, values: Mapping[Symbol, Real], weak_sign: WeakSign | None = None) -> Real:
        """This real with all the `values` put in at once. May raise `Undefined`."""
        replaced = frozenset(symbol for symbol in self.symbols if symbol in values)
        if not replaced:
            return self

        def image(atom: Atom, exponent: Exponent) -> Real:
            if isinstance(atom, Compound):
                return atom.rebuilt(atom.argument.substitute(values, weak_sign), exponent, weak_sign)
            assert isinstance(atom, Symbol)
            return values[atom] ** int(exponent)

        images: dict[tuple[Atom, Exponent], Real] = {}

        def mapped(p: Poly) -> Iterator[Real]:
            for term, coefficient in poly.separate(p, replaced).items():
                product = Real(coefficient)
                for key in term.powers:
                    if key not in images:
                        images[key] = image(*key)
                    product *= images[key]
                yield product

        top = total(mapped(self.num))
        return top if self.den is None else top / total(mapped(self.den))

    def replace_powers(self, old: Atom, image: Callable[[Exponent], Real]) -> Real:
        """This real with the `image` of the exponent for each power of the atom `old`, at any depth."""

        def replaced(atom: Atom, exponent: Exponent) -> Real:
            if atom is old:
                return image(exponent)
            if isinstance(atom, Compound) and old in atom.argument.nested_atoms:
                return atom.rebuilt(atom.argument.replace_powers(old, image), exponent, None)
            return Real.of_atom(atom, exponent)

        def mapped(p: Poly) -> Real:
            return total(prod((replaced(*q) for q in m.powers), start=Real({UNIT: c})) for m, c in p.items())

        return mapped(self.num) / mapped(self.denominator.num)

    def replace_atom(self, old: Atom, new: Real) -> Real:
        """This real with `new` for `old`, at any depth. `old` has only whole powers, or `new` is 0."""
        return self.replace_powers(old, lambda exponent: new if new.is_zero_form else new ** int(exponent))

    def rate(self, symbol: Symbol) -> Real | None:
        """c, if this real is c·`symbol` with no `symbol` in c. Otherwise None.

        A constant derivative does not show that: atan(tan(t)) has one.
        """
        line = self.coefficients(symbol)
        return line[1] if line and len(line) == 2 and line[0].is_zero_form else None

    def coefficients(self, symbol: Symbol) -> list[Real] | None:
        """The coefficients of this real as a polynomial in `symbol`, from the constant term up, or None if it
        is no such polynomial. The last is not the form 0.
        """
        if self.den is not None and symbol in self.denominator.symbols:
            return None
        found: dict[int, Real] = {}
        for term, coefficient in poly.separate(self.num, symbol.symbols).items():
            if term is not UNIT and (len(term.powers) > 1 or term.powers[0][0] is not symbol):
                return None
            degree = int(term.powers[0][1]) if term.powers else 0
            found[degree] = Real(coefficient) if self.den is None else _quotient(coefficient, self.den)
        return [found.get(degree, Real({})) for degree in range(max(found, default=-1) + 1)]

    def factors(self) -> tuple[int, list[tuple[Real, int]]]:
        """A sign and factors with multiplicities, whose product has the sign of this real."""
        if not self.num:
            return 0, []
        sign, found = 1, []
        for p in self._polys():
            constant, common, factors = poly.factor(p)
            sign *= 1 if constant > 0 else -1
            for atom, exponent in sorted(common.items(), key=lambda item: item[0].rank):
                if isinstance(atom, Compound) and atom.is_radical and not atom.positive:
                    found.append((atom.argument, 2))
                elif not atom.positive:
                    found.append((Real.of_atom(atom), int(exponent)))
            found += [(Real(f), multiplicity) for f, multiplicity in factors]
        return sign, found

    def analytic_where(self) -> list[Condition]:
        """Conditions under which this is analytic in its symbols; each is defined if the earlier hold."""
        return self._domain(POSITIVE)

    def defined_where(self) -> list[Condition]:
        """Conditions under which this has a value; each is defined if the earlier hold."""
        return self._domain(NONNEGATIVE)

    def _domain(self, edge: Signs) -> list[Condition]:
        found: list[Condition] = []
        for atom in sorted(self.atoms, key=lambda atom: atom.rank):
            if isinstance(atom, Compound) and atom.symbols:
                found += atom.argument._domain(edge)
                if (positive := atom.analytic_where()) is not None:
                    found.append((positive, edge if atom.defined_at_edge else POSITIVE))
        if self.den is not None and self.denominator.symbols:
            found.append((self.denominator, NONZERO))
        return list(dict.fromkeys(found))

    def normalized(self, signs: Signs) -> Condition:
        """The condition that this real has one of `signs`, with no denominator and leading coefficient 1.

        The two are equivalent where this real is defined. Its rational multiples get the same form.
        """
        x = self
        if x.den is not None:
            x = x.numerator if signs in (ZERO, NONZERO) else x.numerator * x.denominator
        lead = x.num[poly.leading(x.num)] if x.num else ONE
        if lead != 1:
            x = Real(poly.scale(x.num, 1 / lead))
        return x, signs if lead > 0 else frozenset(-s for s in signs)


Condition = tuple[Real, Signs]
"""The statement that a real has one of these signs."""


def total(terms: Iterator[Real]) -> Real:
    return sum(terms, Real({}))


def polynomial(coefficients: list[Real], x: Real) -> Real:
    """The value at `x` of the polynomial with these coefficients, from the constant term up."""
    result = Real({})
    for coefficient in reversed(coefficients):
        result = result * x + coefficient
    return result


@cache
def symbol(name: str) -> Real:
    """The one symbol of this name."""
    return Real.of_new_atom(Symbol(name))


TIME = symbol("t")
T = TIME.as_symbol()


@memo()
def _term_derivative(term: Monomial, symbol: Symbol) -> Real:
    result = Real({})
    for atom, exponent in term.powers:
        if symbol in atom.symbols:
            rest = Real({poly.monomial(p for p in term.powers if p[0] is not atom): ONE})
            if isinstance(atom, Compound):
                result += rest * atom.slope(exponent) * atom.argument.derivative(symbol)
            else:
                result += rest * Real.of_atom(atom, exponent - 1) * exponent
    return result


def _lowest_terms(num: Poly, den: Poly) -> tuple[Poly, Poly]:
    above, below = poly.common_powers(num), poly.common_powers(den)
    num, den = poly.cancel(poly.without(num, above), poly.without(den, below))
    net = {atom: above.get(atom, 0) - below.get(atom, 0) for atom in above.keys() | below.keys()}
    return (
        poly.multiply(num, poly.reduced({a: e for a, e in net.items() if e > 0 or a.is_exponential})),
        poly.multiply(den, poly.reduced({a: -e for a, e in net.items() if e < 0 and not a.is_exponential})),
    )


def _rationalizer(den: Poly) -> Poly | None:
    """A factor, never zero, that takes a radical out of a denominator."""
    for atom, exponent in poly.common_powers(den).items():
        if atom.is_radical:
            return poly.reduced({atom: 1 - exponent})
    atoms = poly.atoms_of(den)
    # With symbols a conjugate can vanish where the denominator does not.
    if not 0 < len(atoms) <= _MAX_RATIONALIZED_ROOTS or not all(
        a.is_radical and not a.symbols for a in atoms
    ):
        return None
    if any(exponent.denominator != 2 for term in den for _, exponent in term.powers):
        return None
    top = max(atoms, key=lambda atom: atom.rank)
    conjugate = {term: -c if any(a is top for a, _ in term.powers) else c for term, c in den.items()}
    nonzero = any(not enclose(Real(conjugate), precision).contains(0) for precision in _CONJUGATE_PRECISIONS)
    return conjugate if nonzero else None


def _quotient(num: Poly, den: Poly) -> Real:
    if not den:
        raise Undefined("division by zero")
    if not num:
        return Real(num)
    while (factor := _rationalizer(den)) is not None:
        num, den = poly.multiply(num, factor), poly.multiply(den, factor)
        if not den:
            raise Undefined("division by zero")
    if len(den) > 1 or UNIT not in den:
        num, den = _lowest_terms(num, den)
    unit = 1 / den[poly.leading(den)]
    whole = len(den) == 1 and UNIT in den
    return Real(poly.scale(num, unit), None if whole else poly.scale(den, unit))
