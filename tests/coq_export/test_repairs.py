"""R5, R7 and R8 in Coq: it proves the runs that a modeller means, and refutes their near misses."""

import pytest

from checker.analyses.coq import export, write
from checker.formats.candidates import read_candidate
from checker.formats.programs import read_program
from coq_export import development
from semantics.declarative.check import instant
from semantics.declarative.decide import explain
from semantics.declarative.definition.state import State
from tests.coq_export.building import assert_all_build, coq, fails_at, written
from tests.support import CASES, expected

ORDINARY = CASES / "ordinary"
LEFT_OPEN = {
    "ball_strict.odd",
    "blow_up.odd",
    "heater_modes.meant",
    "impact_spring.meant",
    "impact_spring.odd",
    "lc_discharge.meant",
    "mode_invariant.late",
    "mode_invariant.meant",
}

HOLE = "x = 1, [](t != 1 => x' = 0), [](t = 1 & (x >= 0 | x < 0) => 0 = 1)"
"""Its guard forces x to be ⊥ at time 1, though x is a state."""
PAST_THE_HOLE = "at 0: x = 1\nuntil 1: x = 1\nat 1: x = bottom\nuntil 2: x = 1"
ALARM = "at 0: x = 1, y = 0\nuntil 1: x = 1, y = 0\nat 1: x = bottom, y = {}\nuntil 2: x = 1, y = 0"
FROM_BOTTOM = "at 0: x = bottom\nuntil 1: x = 1"
NO_START = "[](t > 0 => x = 1 & x' = 0), [](t = 0 & (x >= 0 | x < 0) => 0 = 1)"
WALL = "x = 0 & v = 1, [](x' = v & v' = 0) << [](x- = 1 => v = -v-)."
AT_THE_WALL = (
    "at 0: x = 0, v = 1\nuntil 1: x = t, v = 1\nat 1: x = 1, v = -1, x' = {}\nuntil 3/2: x = {}, v = {}"
)
WRAP = "x = 0 & x' = 1, [](x'' = 0) << [](x- = 1 => x = 0), [](t > 1 => u = x'), [](t <= 1 => u = 2)."
WRAPPED = """at 0: x = 0, x' = 1, u = 2\nuntil 1: x = t, u = 2
    at 1: x = 0, u = 2\nuntil 5/4: x = {0}*(t - 1), u = {0}"""
STEP = "x = 0, [](t < 1 => x' = 0), [](t > 1 => x' = 1)"
STEPPED = "at 0: x = 0\nuntil 1: x = 0\nat 1: x = 0, x' = {}\nuntil 2: x = t - 1"
KICK = "x = 0 & x' = 3, [](t > 0 => x' = 1), [](t > 0 => y' = 0), y = 0."
KICKED = "at 0: x = 0, x' = 3, y = 0\nuntil 1: x = t, y = {}"
PAIRS = {
    "R5: a spike is allowed at time 0 only": (
        ("x = 0, [](t = 0 => x' = 3), [](t != 0 => x' = 0).", "at 0: x = 0, x' = 3\nuntil 2: x = 0"),
        (
            "x = 0, [](t = 1 => x' = 3), [](t != 1 => x' = 0).",
            "at 0: x = 0\nuntil 1: x = 0\nat 1: x = 0, x' = 3\nuntil 2: x = 0",
        ),
        "run1_joint1_spike",
    ),
    "R5: a rival may have a spike at time 0": (
        (KICK, KICKED.format(0)),
        (KICK, KICKED.format(4)),
        "run1_joint0_s2_2",
    ),
    "R5: but not later": (
        (f"{STEP}, [](x' = 3) << [](t != 1 => x' < 2).", STEPPED.format(1)),
        (f"{STEP}, [](x' = 1) << [](t != 1 => x' < 2).", STEPPED.format(0)),
        "run1_joint1_s2_2",
    ),
    "R7: only a state makes a comparison false": (
        ("[](x = (t - 1)/(t - 1)).", PAST_THE_HOLE),
        ("x' = 0 & [](x = (t - 1)/(t - 1)).", PAST_THE_HOLE),
        "run1_joint1_s1",
    ),
    "R7: a left limit mentions nothing, and != is false too": (
        (f"{HOLE}, [](x- != 5).", PAST_THE_HOLE),
        (f"{HOLE}, [](x != 5).", PAST_THE_HOLE),
        "run1_joint1_s1",
    ),
    "R7: a derivative mentions its variable": (
        (f"{HOLE}, [](x'- = x'-).", PAST_THE_HOLE),
        (f"{HOLE}, [](x' = x').", PAST_THE_HOLE),
        "run1_joint1_s1",
    ),
    "R7: a guard still reads ⊥": (
        (f"{HOLE}, [](t != 1 => y = 0), [](t = 1 & x != 1 => y = 1).", ALARM.format(1)),
        (f"{HOLE}, [](t != 1 => y = 0), [](t = 1 & x != 1 => y = 1).", ALARM.format(0)),
        None,
    ),
    "R7: R6 goes first": (
        (f"{NO_START}, [](x = x-).", FROM_BOTTOM),
        (f"{NO_START}, [](x = x).", FROM_BOTTOM),
        "run1_joint0_s1",
    ),
    "R8: a state comes before a highest component": (
        (WALL, AT_THE_WALL.format(-1, "2 - t", -1)),
        (WALL, AT_THE_WALL.format(1, "t", 1)),
        "run1_joint1_s2_2",
    ),
    "R8: so does a bridge": (
        (WRAP, WRAPPED.format(1)),
        (WRAP, WRAPPED.format(2)),
        "run1_joint1_s2_2",
    ),
    "R8: a highest component counts when all else is equal": (
        (
            "[](t < 1 => u = 0), [](t > 1 => u = 0).",
            "at 0: u = 0\nuntil 1: u = 0\nat 1: u = 0\nuntil 2: u = 0",
        ),
        (
            "[](t < 1 => u = 0), [](t > 1 => u = 0).",
            "at 0: u = 0\nuntil 1: u = 0\nat 1: u = 7\nuntil 2: u = 0",
        ),
        "run1_joint1_s2_2",
    ),
}
"""A solution, a near miss, and the goal that the near miss fails because of the repair, if there is one."""


def ordinary(name):
    program = read_program(ORDINARY / f"{name.partition('.')[0]}.hydla")
    return program, read_candidate(ORDINARY / f"{name}.traj", program)


def test_ordinary_runs_are_proved_and_odd_ones_refuted(tmp_path):
    verdicts = {row["candidate"].removesuffix(".traj"): row["verdict"] for row in expected("ordinary")}
    proofs = {name: export(*ordinary(name), tmp_path / name, refute=True).proofs for name in verdicts}
    theorems = {"solution": "the_solution", "not-solution": "the_refutation"}
    assert {name: p.theorem for name, p in proofs.items()} == {n: theorems[v] for n, v in verdicts.items()}
    assert (proofs["ball.meant"].theorem, proofs["ball.odd"].theorem) == ("the_solution", "the_refutation")
    assert {name for name, p in proofs.items() if p.open_goals} == LEFT_OPEN
    assert_all_build([p.folder for name, p in proofs.items() if name not in LEFT_OPEN])


def test_each_rule_parts_a_solution_from_its_near_miss(tmp_path):
    folders = []
    for n, (name, (right, wrong, _)) in enumerate(PAIRS.items()):
        for texts, theorem in ((right, "the_solution"), (wrong, "the_refutation")):
            proofs = export(*written(*texts), tmp_path / f"{theorem}{n}", refute=True).proofs
            assert (proofs.theorem, proofs.open_goals) == (theorem, ()), name
            folders.append(proofs.folder)
    assert_all_build(folders)


@pytest.fixture
def as_if_accepted(monkeypatch):
    """Exports a run with the stores of a checker that knows no rivals, no spikes and no R7."""
    monkeypatch.setattr(instant, "s2_2", lambda *_: True)
    monkeypatch.setattr(instant, "spike", lambda _: True)
    monkeypatch.setattr(State, "undefined", lambda *_: False)
    return lambda program, runs: development.solution(program, explain(program, runs[0]))


@pytest.mark.parametrize("name", [name for name, (_, _, goal) in PAIRS.items() if goal])
def test_the_prover_finds_no_proof_of_a_near_miss(name, as_if_accepted):
    _, wrong, goal = PAIRS[name]
    assert goal in [g.name for g in as_if_accepted(*written(*wrong)).goals if g.tactic is None]


def test_coq_refuses_the_meant_balls_certificate_for_the_odd_one(as_if_accepted, tmp_path):
    meant, odd = (as_if_accepted(*ordinary(f"ball.{kind}")) for kind in ("meant", "odd"))
    (left,) = (goal for goal in odd.goals if goal.tactic is None)
    (tactic,) = (goal.tactic for goal in meant.goals if goal.name == left.name)
    odd.steps[odd.steps.index(left)] = development.Goal(left.name, left.statement, tactic)
    write(odd, tmp_path)
    assert fails_at(tmp_path) == "run1_joint1_s2_2"


def test_to_arithmetic_keeps_r7_where_a_state_is_bottom(as_if_accepted, tmp_path):
    """The two goals differ only by R7, so a tactic that left it out would prove both."""
    for texts, proved in zip(PAIRS["R7: only a state makes a comparison false"], (True, False), strict=False):
        folder = write(as_if_accepted(*written(*texts)), tmp_path / str(proved)).folder
        text = f"""From HydLa Require Import Library. Require Import Model.
            Goal goal the_program run1 (Joint 1) S1.
            Proof. to_arithmetic Proofs.run1_atlas.
            lazymatch goal with |- forall _ _, _ -> {proved} => idtac end. Abort."""
        done = coq(folder, f"Require Proofs. {text}")
        assert done.returncode == 0, done.stderr
