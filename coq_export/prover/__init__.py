"""Finds the certificates that `theories/Checking/` replays. No verdict trusts it.

To tell without Coq which goals will go through, most files compute what their namesakes in the library do.
Where the two differ a proof fails to compile: no wrong theorem can come of it. In the order to read them:

| File | Job |
|---|---|
| `goals` | A certificate for each goal of a solution |
| `phases`, `rivals` | The condition that each clause sets in one phase |
| `encoding` | Guards and formulas as conditions |
| `logic`, `search` | Conditions, their refutations, and the search for one |
| `hints` | The facts about atoms that the library draws from hints |
| `choose_hints`, `exponents`, `estimates` | Which hints to give |
| `refutations`, `history`, `statements` | Certificates that a candidate is no solution |
"""
