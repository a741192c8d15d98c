"""Coq's terms in Python, and the library's computations on them. It knows nothing of programs.

`proved` trusts none of the computations, as Coq does them again. In the order to read them:

| File | Job |
|---|---|
| `syntax` | Terms, guards and formulas |
| `terms` | Substitution and derivatives |
| `polynomials` | Terms as polynomials in their atoms |
| `cells` | The signs that a polynomial can have, given facts about its atoms |
| `enclosures` | Rational bounds for exponentials and roots |
"""
