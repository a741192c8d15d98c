"""The semantics as a Coq library (`theories/`), and the exporter of goals and proofs for it.

`proved` rests on Coq and on `theories/Trusted/`. Of the Python it trusts only that the theorem is about the
user's files (`translation/`, `printing`, `names`, and the statements that the other files assemble) and that
Coq's answer is read rightly (`compiling`, `cache`). The packages are layers, each importing only those before
it: `symbolic`, `translation`, `prover`, and then these files, in the order to read them:

| File | Job |
|---|---|
| `development` | Goals and theorems; the export that a candidate is a solution |
| `refutation`, `rejected` | The export that a candidate is no solution, and the runs that it needs |
| `claims`, `thesis` | The exports about uniqueness and equivalence, and the balls that have proofs |
| `printing`, `names` | Coq's text |
| `folder`, `library` | The files that are written |
| `compiling`, `cache` | Running Coq on them |
"""
