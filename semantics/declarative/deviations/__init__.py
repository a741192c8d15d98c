"""Can a solution go on from a state in any but some known ways? A way that is not ruled out is a deviation.

No `solution` rests on this package. `unique`, `equivalent`, `holds` and `closed` trust that it misses no
deviation, and so does a `not-solution` that says that no completion helps. In the order of reading:

| File | Job |
|---|---|
| `known_steps` | The known ways to go on |
| `search` | The trajectories that differ from them at the state, or just after it, and that nothing beats |
| `instances` | Values for the parameters that a known step chooses |
| `germs` | What a solution can do just after a time, given its right limits there |
"""
