"""The checker: is this trajectory a solution of this program? It never imports the simulator.

Each part imports only those before it. In the order to read them:

| Part | Job | Trusted by a `solution` |
|---|---|---|
| `definition/` | What a solution is, at one time. No search | Yes |
| `rivals/` | The search for a rival, which decides clause s2-2 | Yes |
| `check/` | From "at every time of the run" to finitely many questions | Yes |
| `deviations/` | Whether a solution can go on in any but some known ways | No |
| `completion/` | Variables that a candidate leaves out | Only to keep what is stated |
| `decide.py` | The entry points, `check` and `explain` | Yes |
"""
