"""Which equations only define an output, and so may be left out of a question."""

import pytest

from semantics.constraints.outputs import output_equations
from semantics.model.load import parse_program
from semantics.syntax.ast import unguarded


@pytest.mark.parametrize(
    ("text", "outputs"),
    [
        ("[](x' = 1), [](w = x - floor(x)), [](z = 2*abs(x) + t).", ["w", "z"]),
        ("[](x' = 1), [](w = floor(x)), [](w < 3).", []),
        ("[](x' = 1), [](w = floor(x)), [](w- = 1 => x = 0).", []),
        ("[](w = floor(x)) << [](x' = 1).", []),
        ("[](x' = 1), [](w = x').", []),
        ("[](x' = 1), [](w = 1/x).", []),
        ("[](x' = 1), [](w = sqrt(x)).", []),
        ("[](x' = 1), [](w = x*w).", []),
        ("[](x' = 1), [](w = x + w-).", []),
        ("[](x' = 1), [](w <= x).", []),
    ],
)
def test_outputs(text, outputs):
    program = parse_program(text)
    formulas = {index: tuple(unguarded(module.formula)) for index, module in enumerate(program.modules)}
    found = output_equations(formulas, program.hierarchy.everything - program.hierarchy.required)
    assert sorted(c.name for c in found.values()) == outputs
