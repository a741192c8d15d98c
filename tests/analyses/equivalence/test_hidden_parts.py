"""Hidden variables count for where a run ends. Each part that ends one stands beside one that does not."""

import pytest

from checker.views.solutions import equiv_json, equiv_text
from tests.analyses.equivalence.models import BALL, FLAT, compared
from tests.declarative.support import real

CLOCK = "x = 0, [](x' = 1)"
RAMP = "z = 0 & 0 <= z' <= 1, [](z'' = 0 & z <= 1)"
STICKING = {
    "a wall ahead": (RAMP.replace("z <= 1", "z >= 0"), RAMP),
    "an open wall": ("z = 0, [](0 <= z' <= 1 & z <= 1)", "z = 0, [](0 <= z' <= 1 & z < 1)"),
    "a pole": ("0 < z <= 1, [](z' = -z^2 & z >= 0)", "0 <= z <= 1, [](z' = z^2 & z >= 0)"),
    "one value": ("0 < z < 1, [](z' = 0), [](z = 3 => t < 5)", "0 < z < 1, [](z' = 0), [](z = 1/3 => t < 5)"),
    "a left limit": ("[](z^2 = 1), [](z = 1 => t < 3)", "[](z^2 = 1), [](z- = 1 => t < 3)"),
    "a fired []": (
        "0 < z < 1, [](z' = 0), [](t = 2 & z > 1/2 => [](t > 1))",
        "0 < z < 1, [](z' = 0), [](t = 2 & z > 1/2 => [](t < 4))",
    ),
    "a tie to the rest": ("0 <= z <= 1, [](z' = 0 & z*x >= 0)", "0 <= z <= 1, [](z' = 0 & z*x <= 7)"),
    "no start": ("z = 0, [](z' = u - z & 0 <= u <= 1)", "z = 0 & z = 1"),
}


def beside(part, program=CLOCK, **limits):
    return compared(program, f"{program}, {part}", observe="x", **limits)


@pytest.mark.parametrize(("harmless", "sticking"), STICKING.values(), ids=STICKING)
def test_a_part_that_may_get_stuck(harmless, sticking):
    assert beside(harmless).verdict == "equivalent"
    assert beside(sticking).verdict == "different"


def test_the_witness_is_the_run_that_ends():
    result = beside(RAMP)
    assert (result.witness.accepted_by.name, result.witness.time) == ("b", real("2"))
    assert equiv_json(result)["witness"]["stuck"] is True
    assert "it is stuck there, and no run of a" in equiv_text(result)


def test_a_part_that_sticks_only_after_a_zeno_run_has_ended():
    late = RAMP.replace("z <= 1", "z <= 100")
    assert (
        compared(
            BALL,
            f"{BALL}, {late}",
            observe="y",
        ).verdict
        == "equivalent"
    )
    assert compared(BALL, f"{BALL}, {RAMP}", observe="y").verdict == "different"


def test_a_part_that_ends_runs_alike_in_both_programs():
    assert (
        compared(f"{BALL}, {RAMP}", f"{FLAT}, {RAMP.replace('z', 'w')}", observe="y").verdict == "equivalent"
    )


def test_a_rate_with_no_bound_may_have_a_pole():
    assert beside("z = 0, [](0 <= z' <= 1)").set_aside == ("z",)
    assert "may go on in another way" in beside("z = 0, [](0 <= z')").reason


def test_no_bounded_claim_while_only_one_side_piles_up_jumps():
    bouncing = "z = 5 & z' = 0, [](z'' = -10) << [](z- = 0 => z' = -{}*z'-)"
    assert beside(bouncing.format("1")).verdict == "equivalent"
    assert "jump ever faster" in beside(bouncing.format("1/2"), phases=20).reason
