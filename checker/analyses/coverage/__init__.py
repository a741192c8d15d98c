"""The proof that no solution leaves some checked steps. It never imports the simulator.

`unique`, `equivalent` and `holds` trust it. It splits that claim into questions about one time, which
`semantics/declarative/deviations` answers. In the order to read them:

- `checked_steps`: what is read off a checked step.
- `gaps`: the proof, at a joint and along a piece.
- `free_values`: the variants of a step that differ only in a value at the joint.
"""
