"""Applies the definition to a whole run, by turning "at every time" into finitely many questions.

Every verdict of the checker trusts this package, but for `explain`. In the order to read them:

| File | Job |
|---|---|
| `run` | The steps of a run in order, for all values of its parameters |
| `step` | One step: its times and functions, its joint, and its piece |
| `trajectory` | The rules that make a candidate a trajectory |
| `every_time` | Why finitely many stretches and points cover all the times of a piece |
| `instant` | The clauses at one time, with the search for rivals put in |
| `histories` | Several choices of adopted sets side by side, for an explicit family |
| `claims`, `formula_sets` | The adopted sets and stores that a candidate states |
| `faults` | The evidence that a fault shows |
| `joint_completion`, `joint_values` | Values and copies that a joint leaves out |
| `assertions` | ASSERTs, whose results stand beside the verdict |
| `explain` | A run with all that is inferred written out |
"""
