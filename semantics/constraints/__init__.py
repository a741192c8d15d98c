"""What `model` evaluates, for values and functions that are not known yet. Verdicts trust this package.

It knows no clause and no repair, so both the checker and the simulator can build their searches on it.

- `formulas.py`: comparisons, guards and priorities as constraints on unknown values.
- `solved_form.py`: what equations imply just after a time, by Taylor coefficients.
- `germs.py`: the functions that have given signs just after a time.
- `modes.py`: those functions in classes, by the modules and guards that they satisfy.
- `outputs.py`: the equations that some questions can do without.
- `nearby.py`: the values that the functions of one class can have a short while later.
"""
