"""Searches for values that a candidate leaves out, where the default for them is no solution.

A `solution` does not trust the search: what it finds is checked again by `check/run.py`. It trusts only that
`backtracking.completions` keeps all that the candidate states, and covers its parameters. A `not-solution`
with omitted values trusts the refutations. In the order to read them:

| File | Job |
|---|---|
| `search` | Tries to complete or to refute each cluster of variables |
| `projection` | The program and the candidate of one cluster |
| `stated` | What a piece states, and so all completions share |
| `proposals` | Functions to try for omitted variables |
| `firings` | Other values at a joint, which fire other `[]` consequents |
| `backtracking` | The search through those choices, step by step |
| `refutation` | The proof that no completion is a solution |
| `approximation` | Necessary conditions for that proof, where solutions need not share their past |
| `default_copies` | Copies to add before a fault is reported |
"""
