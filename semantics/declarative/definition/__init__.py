"""What a solution is: Definition 6 of Yamada's thesis (2021), with the repairs of docs/semantics.md.

Every verdict trusts this package. It judges one given time of one given trajectory, and searches for
nothing. Each clause and repair has its name from `coq_export/theories/Trusted`. In the order of reading:

| File | States | Beside |
|---|---|---|
| `readings` | The three readings, and the modules that `static` adds | |
| `state` | A trajectory at one time, and what is true there (R5, R6, R7) | Satisfaction.v, Trajectories.v |
| `satisfaction` | When a state satisfies a formula | Satisfaction.v |
| `store` | The clauses that build the store: ii, i, s3, s4, iv | Store.v |
| `situation` | The adopted set and the stores that a state and its past fix (R3) | Store.v, Future.v |
| `future` | When a rival has a future (R2) | Future.v |
| `beats` | When a rival beats the candidate (R1, R4, R8) | Dynamic.v, Literal.v |
| `clauses` | The clauses that judge the trajectory: s0, s1, s2-1, s2-2, spike | Store.v, Dynamic.v |
| `copies` | The names of the copies of local variables | |
| `verdict` | The checker's answers, as data | |

The definition has three quantifiers that no evaluation settles. `rivals/` decides "no rival beats it" and
"no continuation enlarges it", and `check/` decides "at every time".

Any function here may raise `Split`, if its answer differs within the state's region, or `Undecided`.
"""
