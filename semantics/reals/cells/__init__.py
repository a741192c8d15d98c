"""The signs, zeros and limits of functions, over sets of parameter values. Verdicts trust this package.

- `regions.py`: `Region`, a union of cylindrical cells, and the signs that a real takes over it.
- `sign_charts.py`: the sign of a function along one symbol, which is how a cell is cut.
- `kinks.py`, `trigonometric.py`, `root_isolation.py` with `slopes.py`: the points at which a chart changes.
- `limits.py` with `puiseux.py`: limits, and the sign just beside a point.
- `smt.py`: z3, to rule out signs and solutions.
- `stretches.py`: an interval of time, cut where the answer to a question changes.
- `neighbourhood.py`: a region that is known only by its signs.
- `ranges.py`, `series.py`: a region as people write it, and Taylor polynomials for the simulator's `epsilon`.

The modules form one import cycle, because signs and roots need each other: the signs over a cell follow from
the roots along its last symbol, and finding those asks for signs over the cell's base. A method is handed the
`Region` or the `Axis` that it may ask, so the imports that lead back are of types only.
"""
