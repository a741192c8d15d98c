"""Decides clause s2-2: is there a rival that beats the candidate at one time?

A `solution` trusts that this package misses no rival, so it draws only necessary conditions. A
`not-solution` trusts less: `definition/beats.py` judges each rival that is found, and only the claim that no
continuation enlarges its future rests on the search. In the order of reading:

| File | Job |
|---|---|
| `search` | `find_rival`: one problem for each way of being better and each cluster |
| `gains` | R1, R4 and R8 for the search: what a rival has to keep, and what there is to gain |
| `encoding` | The definition as constraints on unknown values and limits |
| `futures` | R2: a future for a rival, which no continuation enlarges |
| `continuations` | The smooth functions just after t, built for a mode and evaluated afresh |
| `beaten` | R1, R4 and R8 the other way round: the unknown candidates that a known rival beats |
| `report` | A rival in the words that a user is shown |
"""
