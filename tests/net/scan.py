"""Functions with kinks, poles, tangencies and edges of domains, and their values by mpmath.

Nothing of the product is imported: it gets each function as text.
"""

import operator
from fractions import Fraction

import mpmath

END = 4
"""Functions are looked at from 0 to here."""
RELATIONS = {"<": {-1}, "<=": {-1, 0}, "=": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}


class Numbers:
    """mpmath at one precision. What is mere rounding is set to 0, so that a kink or a pole can be hit."""

    def __init__(self, digits):
        self.mp = mpmath.mp.clone()
        self.mp.dps = digits
        self.noise = self.mp.mpf(10) ** (-digits * 3 // 4)

    def of(self, x):
        return self.mp.mpf(x.numerator) / x.denominator if isinstance(x, int | Fraction) else self.mp.mpf(x)

    def cleaned(self, x):
        return self.mp.zero if abs(x) < self.noise else x

    def apply(self, name, *operands):
        """None is ⊥."""
        if None in operands:
            return None
        mp, x, y = self.mp, operands[0], operands[-1]
        if name == "tan":
            return self.apply("/", self.apply("sin", x), self.apply("cos", x))
        if name in ("asin", "acos") and not self.cleaned(abs(x) - 1):
            x = mp.sign(x)
        outside = {"/": y == 0, "sqrt": x < 0, "cbrt": x < 0, "log": x <= 0}
        if outside.get(name) or (name in ("asin", "acos") and abs(x) > 1):
            return None
        binary = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}.get(name)
        return self.cleaned(binary(x, y) if binary else abs(x) if name == "abs" else getattr(mp, name)(x))


NUMBERS = Numbers(160)


class Tree:
    """A name with operands; with none, a number or one of the letters `t` and `p`."""

    def __init__(self, head, *operands):
        self.head = head
        self.operands = [x if isinstance(x, Tree) else Tree(Fraction(x)) for x in operands]

    def text(self, **names):
        parts = [x.text(**names) for x in self.operands]
        if len(parts) == 1:
            return f"({parts[0]})^(1/3)" if self.head == "cbrt" else f"{self.head}({parts[0]})"
        text = f" {self.head} ".join(parts) or names.get(self.head, str(self.head))
        return text if text.isalnum() else f"({text})"

    def at(self, t, p=None, numbers=NUMBERS):
        if self.operands:
            return numbers.apply(self.head, *(x.at(t, p, numbers) for x in self.operands))
        return numbers.of({"t": t, "p": p}.get(self.head, self.head))

    def sign(self, t, p=None):
        value = self.at(t, p)
        return None if value is None else int(mpmath.sign(value))

    def holds(self, relation, t):
        """Of the comparison with 0."""
        sign = self.sign(t)
        return relation == "!=" if sign is None else sign in RELATIONS[relation]


for _name, _sign in {"add": "+", "sub": "-", "mul": "*", "truediv": "/"}.items():
    setattr(Tree, f"__{_name}__", lambda a, b, head=_sign: Tree(head, a, b))
    setattr(Tree, f"__r{_name}__", lambda a, b, head=_sign: Tree(head, b, a))

t, p = Tree("t"), Tree("p")
sqrt, cbrt, size, exp, log, sin, cos, tan, asin, acos, atan = (
    lambda x, name=name: Tree(name, x)
    for name in ("sqrt", "cbrt", "abs", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan")
)

KINKS = [
    size,
    lambda u: sqrt(u * u),
    lambda u: sqrt(u * u + (2 * u) * (2 * u)),
    lambda u: sqrt(u * u * (2 + u * u)),
    lambda u: cbrt(u * u),
    lambda u: sqrt(size(u)),
    lambda u: u * size(u),
    lambda u: size(u) - u,
    lambda u: sqrt(size(u) + u),
    lambda u: size(size(u) - Fraction(1, 2)),
    lambda u: size(sin(u)),
    lambda u: size(sin(u)) - sin(u),
    lambda u: sqrt(1 - cos(u)),
    lambda u: sin(size(u)),
    lambda u: exp(size(u)) - 1,
    lambda u: log(1 + size(u)),
    lambda u: atan(size(u)),
    lambda u: acos(cos(u)),
    lambda u: asin(sin(u)) - u,
    lambda u: Fraction(3, 2) - asin(sin(u)),
    lambda u: acos(1 / (1 + u * u)),
    lambda u: acos((1 - u * u) / (1 + u * u)),
]
TANGENCIES = [
    lambda u: u * u,
    lambda u: u * u * u,
    lambda u: 1 - cos(u),
    lambda u: u - sin(u),
    lambda u: exp(u) - 1 - u,
    lambda u: u - atan(u),
    lambda u: sqrt(1 + u * u) - 1,
    lambda u: log(1 + u * u),
]
POLES = [
    tan,
    lambda u: 1 / u,
    lambda u: 1 / (u * u),
    lambda u: u / u,
    lambda u: size(u) / u,
    lambda u: sin(u) / u,
    lambda u: size(sin(u)) / u,
    lambda u: (sqrt(1 + u * u) - 1) / (u * u),
    lambda u: atan(1 / u),
    lambda u: atan(tan(u)) - u,
    lambda u: sin(atan(tan(u)) / 3),
]
EDGES = [
    sqrt,
    cbrt,
    asin,
    acos,
    lambda u: sqrt(1 - u * u),
    lambda u: sqrt(u) * sqrt(u),
    lambda u: exp(log(u)),
    lambda u: sqrt(cos(u)),
    lambda u: sqrt(u * u * (u - Fraction(1, 2))),
    lambda u: sqrt(size(u) * (u - Fraction(1, 2))),
]
LOGARITHMS = [log, lambda u: log(u * u), lambda u: u * log(size(u)), lambda u: log(u * (u + 1))]
"""These get no second feature: 1 + log(u)/1000 has a zero closer to its pole than the scan can see."""
SMOOTH = [Tree(1), t, exp(t), exp(0 - t), sin(t), cos(2 * t), 2 + sin(t), log(2 + t), t * t - 2, atan(t)]


class Function:
    """A random tree, with the points where it is built to be special."""

    def __init__(self, random, kinds=(KINKS, KINKS, KINKS, TANGENCIES, POLES, EDGES), parameter=False):
        self.random, self.kinds, self.special = random, kinds, []
        small = Fraction(random.choice([-1, 1, 1, 1]), random.choice([1, 3, 10, 20, 100, 1000]))
        shape = random.randrange(8)
        if POLES in kinds and shape <= 4 and random.randrange(8) == 0:
            self.kinds = [LOGARITHMS]
        if parameter:
            shapes = [self._feature() - p, self._feature(t - p) - small, self._feature() - p * (1 + t)]
            self.tree = random.choice([*shapes, self._feature(p - 1) - t, self._feature(p * t - 1) - small])
        elif shape < 4:
            self.tree = self._feature() - small * random.choice(SMOOTH)
        elif shape == 4:
            self.tree = self._feature() * random.choice(SMOOTH)
        elif shape == 5:
            self.tree = self._feature() * self._feature() - small
        else:
            self.tree = self._feature() - random.choice([-1, 1, small]) * self._feature()

    def _feature(self, u=None):
        random = self.random
        centre, speed = Fraction(random.randrange(4 * END), 4), random.choice([1, 1, 1, -1, 2])
        self.special += [(centre, Fraction(n, 2 * speed)) for n in sorted(range(-5, 6), key=abs)]
        if u is None:
            u = t - centre if speed == 1 else speed * (t - centre)
            u = random.choice([u, u, u, u, u, u, (t * t - centre * centre) / 4, 1 - exp(u / 4)])
        return random.choice(random.choice(self.kinds))(u)

    def special_points(self, numbers=NUMBERS):
        """Each as text and as a number."""
        points = ((f"{c} + ({k})*Pi", numbers.of(c) + numbers.mp.pi * numbers.of(k)) for c, k in self.special)
        return [(text, x) for text, x in points if 0 <= x < END]

    def points(self):
        """In increasing order: a grid, the special points, and points close to those."""
        steps = [Fraction(side, 10**digits) for side in (-1, 1) for digits in (2, 4)]
        near = (x + NUMBERS.of(step) for _, x in self.special_points() for step in (0, *steps))
        grid = (NUMBERS.of(Fraction(k, 16)) for k in range(16 * END))
        return sorted({x for x in (*grid, *near) if 0 <= x < END})
