"""The nouns of the definition: values, programs, hierarchies and trajectories. Verdicts trust this package.

- `values.py`: what terms, comparisons and guards evaluate to, over the reals and ⊥.
- `branches.py`: functions that are spelled with `abs` or `floor`, and have no kink on their piece.
- `hierarchy.py`: priorities between modules, and the candidate sets.
- `program.py`: a program after expansion.
- `partition.py`: the clusters of a program, which can be searched apart.
- `trajectory.py`: a candidate as it is stated.
- `load.py`: from text to a program, and back.
- `reuse.py`: trajectories of one question as the input of the next.
"""
