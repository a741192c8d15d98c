"""Solutions to show as witnesses, for `unique`, `equiv` and `ltl`. In the order to read them:

- `parting`: where two runs first differ.
- `solutions`: runs with no parameters, kept as far as the checker accepts them.
- `guesses`: other solutions than a given one. It only proposes.
- `dodges`: the guards that a witness dodges by a jump. It only advises.
"""
