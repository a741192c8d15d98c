"""Exact real numbers, and functions of symbols, in a normal form. Verdicts trust this package.

- `polynomials.py`: sparse polynomials in atoms, which are symbols or values such as √2 and exp(t).
- `real.py`: `Real`, a quotient of two such polynomials, with its arithmetic and calculus.
- `balls.py`: enclosures of a real by ball arithmetic.
- `signs.py`: the sign of a real without symbols.
- `radicals.py`, `algebraic.py`, `elementary.py`: the kinds of atoms, and the functions that make them.
- `identities.py`: zeros that the normal form hides.
- `printing.py`: reals as terms of HydLa.

The modules form one import cycle, because signs and roots need each other: taking a root or a logarithm asks
for the sign of its argument, and deciding a sign may build roots and logarithms. So `signs.py` imports
`algebraic.py` and `identities.py` within its functions. `real.py` is on the cycle because its normal form
asks `balls.py` whether a conjugate is zero, and its `repr` asks `printing.py`.
"""
