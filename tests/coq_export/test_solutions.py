"""Solutions are proved, and with the check bypassed the same proofs of wrong candidates fail."""

import re

import pytest

from checker.analyses.coq import export, write
from checker.analyses.limits import Limits
from checker.formats.candidates import read_candidate
from checker.formats.programs import read_program
from coq_export import development
from coq_export.library import sources
from coq_export.names import Names
from coq_export.rejected import completed
from semantics.declarative.decide import check, explain
from semantics.model.load import parse_program
from semantics.model.trajectory import Trajectory
from tests.coq_export.building import (
    assert_all_build,
    assert_standard_axioms,
    case,
    compiled,
    fails_at,
    files,
    make,
    written,
)
from tests.support import corpus, expected

SOLUTIONS = [
    row["candidate"].removesuffix(".traj")
    for row in expected("conformance")
    if (row["semantics"], row["verdict"]) == ("dynamic", "solution")
]
RECORDED = """
    3d_bouncing_ball asks asks2 asks2prev asserted_sawtooth bouncing_particle bouncing_particle_rp
    bouncing_particles circle expanded_always hypocycloid impulse_function navigation newton_cradle
    roof_bouncing sawtooth_wave simple_curling step_function triangle_wave
""".split()  # noqa: SIM905


def recorded(name):
    program = read_program(corpus() / "runs" / f"{name}.hydla")
    return program, read_candidate(corpus() / "runs" / f"{name}.hydat", program)


def exported(cases, folder):
    results = [export(*pair, folder / str(n)) for n, pair in enumerate(cases)]
    assert [(r.verdict, r.proofs.open_goals) for r in results] == [("exported", ())] * len(results)
    return [result.proofs.folder for result in results]


def test_every_conformance_solution(tmp_path):
    assert len(SOLUTIONS) > 30
    assert_all_build(exported(map(case, SOLUTIONS), tmp_path))


def test_recorded_runs(tmp_path):
    assert_all_build(exported(map(recorded, RECORDED), tmp_path))


def test_figure_6_6_for_all_heights(tmp_path):
    program = "y > 0 & y' = 0, [](y'' = -10) << [](y- = 0 => y' = -y'-)."
    run = """given p > 0
        at 0: y = p, y' = 0
        until sqrt(p/5): y = p - 5*t^2
        at sqrt(p/5): y = 0, y' = 2*sqrt(5*p)
        until 3*sqrt(p/5): y = 4*sqrt(5*p)*t - 5*t^2 - 3*p"""
    assert compiled(*written(program, run), tmp_path).verdict == "proved"
    assert "given := [(0 < p)%guard]" in (tmp_path / "Model.v").read_text()


OTHERS = {
    "a range in two parts": ("x^2 > 1 & [](x' = 0).", "given a < -1 | a > 1\nat 0: x = a\nuntil inf: x = a"),
    "a quartic that stays off its guard": (
        "[](x = t^4 - 3*t^3 + t + 7), [](hit = 0) << [](x- = 0 => hit = 1).",
        "at 0:\nuntil inf: x = t^4 - 3*t^3 + t + 7, hit = 0",
    ),
    "a guard whose parts are never true together": (
        "[](x = t^2), [](y = 0) << [](x > 3 & !(t >= 3/2) => y = 1).",
        "at 0:\nuntil inf: x = t^2, y = 0",
    ),
    "a [] that an open guard fires": (
        "[](x = 0) << [](t > 1 => [](x = 1)).",
        "at 0: x = 0\nuntil 1: x = 0\nat 1: x = 0\nuntil inf: x = 1",
    ),
    "a condition that ties two parameters": (
        "[](x' = 0 & y' = 0 & x^2 + y^2 < 2 & x*y > 1/9).",
        "given a^2 + b^2 < 1 & a*b > 1/8\nat 0: x = a, y = b\nuntil inf: x = a, y = b",
    ),
    "a parameter with no bounds": ("[](x = t).", "given a = a\nat 0: x = 0\nuntil a^2 + 1: x = t"),
    "a logarithm of time": ("x = 0 & [](x' = 1/(1 + t)).", "at 0: x = 0\nuntil 5: x = log(1 + t)"),
    "a square root of time": ("[](y^2 = t + 1 & y >= 0).", "at 0:\nuntil inf: y = sqrt(t + 1)"),
    "a rate that is a parameter": (
        "x = 1, [](x' = -k*x & k' = 0) << [](x- = 1/2 => x = 1).",
        "given c > 0\nat 0: x = 1, k = c\nuntil log(2)/c: x = exp(-c*t), k = c\n"
        "at log(2)/c: x = 1\nuntil 2*log(2)/c: x = 2*exp(-c*t), k = c",
    ),
    "a division by zero": ("[](x = 0 & 1/x != 5) & $TRUE.", "at 0: x = 0\nuntil 1: x = 0"),
    "names that Coq has taken": (
        'Admitted <=> [](fun = 1 & goal = 2). Left <=> [](run1 = at). S <=> [](at = "Abs"(0)*0 + prev).\n'
        "Admitted, Left, S, [](prev = (2)*(3)).",
        "at 0:\nuntil 1: fun = 1, goal = 2, run1 = 6, at = 6, prev = 6",
    ),
}


SIMULATED = {
    "a ball that may reach the roof": "1 < y < 3 & 0 < y' < 8,"
    "[](y'' = -10) << ([](y- = 4 => y' = -y'-), [](y- = 0 => y' = -y'-/2)).",
    "an uncertain mass": "a = 0 & a' = 1 & b = 1 & b' = 0 & 1 < m < 3 & [](m' = 0),"
    "[](a'' = 0 & b'' = 0) << [](a- = b- => a' = (1 - m)/(1 + m)*a'- & b' = 2/(1 + m)*a'-).",
    "a root in a consequent": "y = 5 & y' = 0, [](y'' = -10) << [](y- = 0 => y' = sqrt(y'-^2/2)).",
    "a root in a guard": "x = 3 & y = 0 & [](x' = -1 & y' = 1),"
    "[](n = 0) << [](sqrt(x^2 + y^2) < 5/2 => n = 1).",
    "an absolute value": "x = 0 & x' = 1, [](x'' = 0) << [](abs(x-) = 2 => x' = -x'-).",
    "a cube root": "x = 0, [](x' = 3*t^2) << [](x- = 2 => [](x' = 0)).",
    "a root with no closed form": "x = 0, [](x' = 1 + 3*t^2) << [](x- = 3 => x = 0).",
    "pi": "x = 0, [](x' = 1) << [](x- = Pi => x = 1).",
    "a thermostat with two rates": "x = 20 & on = 1, [](on = 1 => x' = (30 - x)/10), [](on = 0 => x' = -x/4),"
    "[](on' = 0) << ([](x- = 22 => on = 0), [](x- = 18 => on = 1)).",
    "cooling from an uncertain start": "10 < x < 20, [](x' = -x) << [](x- = 5 => x = 8).",
    "growth": "x = 1, [](x' = 2*x) << [](x- = 10 => x = 3).",
    "an oscillator": "x = 1 & x' = 0, [](x'' = -x).",
}


def test_other_kinds_of_run(tmp_path):
    assert_all_build(exported((written(*texts) for texts in OTHERS.values()), tmp_path))


def test_the_simulators_runs(tmp_path):
    ball = export(case("ball.bounces")[0], None, tmp_path / "ball", Limits(phases=9)).proofs
    assert ball.goals == 1 + 8 * 11
    others = [
        export(parse_program(text, name), None, tmp_path / name, Limits(phases=6))
        for name, text in SIMULATED.items()
    ]
    assert_all_build([ball.folder, *(result.proofs.folder for result in others)])


def test_any_name_is_plain_text(tmp_path):
    """Each word of the library and of an export is a variable here, and the file's name is hostile."""
    export(*case("ball.kicked"), tmp_path / "words", refute=True)
    texts = [*sources().values(), *(path.read_text() for path in (tmp_path / "words").glob("*.v"))]
    words = sorted(set(re.findall(r"\b[a-z]\w*", re.sub(r"(?s)\(\*.*?\*\)", "", "".join(texts)), re.ASCII)))
    names = Names()
    definitions = "".join(f"Definition {names.fresh(word)} : component := (0, 0)%nat.\n" for word in words)
    runs = case("ball.bounces")[1]
    hostile = parse_program(files("ball.bounces")[0].read_text(), '*) Axiom no : False. (* "\n.hydla')
    folder = export(hostile, runs, tmp_path / "a folder; $(false)").proofs.folder
    model = (folder / "Model.v").read_text()
    assert "Axiom no : False. ( *" in model and {"goal", "certify", "dropped", "fun"} < set(words)
    definitions = re.sub(r"Definition y :.*\n", "", definitions)
    (folder / "Model.v").write_text(model.replace("Definition y :", f"{definitions}Definition y :"))
    assert_standard_axioms(make(folder, "assumptions").stdout)


def test_what_is_not_proved_is_left_open_and_compiles(tmp_path):
    result = compiled(
        *written("[](x = (t^2 - 2)^2 & x >= 0).", "at 0:\nuntil inf: x = (t^2 - 2)^2"), tmp_path
    )
    assert (result.verdict, result.proofs.open_goals) == ("open-goals", ("run1_piece0_s1",))
    assert (tmp_path / "OpenGoals.v").read_text().count("Admitted") == len(result.proofs.open_goals)


@pytest.mark.parametrize("name", ["roof_bouncing", "water_tanks"])
def test_skeletons_compile(name, tmp_path):
    proofs = export(*recorded(name), tmp_path, skeleton=True).proofs
    assert len(proofs.open_goals) == proofs.goals
    assert make(tmp_path).returncode == 0


def with_the_stores_of(good, program, wrong):
    """The wrong candidate, completed, as if the checker had accepted it."""
    run = completed(program, wrong, check(program, [wrong])[0].fault)
    joints = (
        type(j)(j.time, j.values, other.claims) for j, other in zip(run.joints, good.joints, strict=False)
    )
    pieces = (
        type(p)(p.end, p.functions, other.claims) for p, other in zip(run.pieces, good.pieces, strict=False)
    )
    return Trajectory(tuple(joints), tuple(pieces))


@pytest.mark.parametrize(
    ("right", "wrong", "goal"),
    [
        ("ball.bounces", "ball.through_floor", "run1_piece0_s1"),
        ("ball.bounces", "ball.hair_off", "run1_joint1_s1"),
        ("ball.bounces", "ball.forgets_speed", "run1_joint1_s2_2"),
        ("ball.bounces", "ball.kicked", "run1_joint1_s2_2"),
        ("ball.bounces", "ball.wrong_derivative", "run1_piece0_trajectory"),
        ("r1_wrap.keeps_speed", "r1_wrap.changes_speed", "run1_joint1_s2_2"),
    ],
)
def test_proofs_of_wrong_candidates_fail(right, wrong, goal, tmp_path):
    program, (good,) = case(right)
    good = explain(program, good)[0]
    honest = development.solution(program, [with_the_stores_of(good, program, case(wrong)[1][0])])
    assert goal in [g.name for g in honest.goals if g.tactic is None]

    # The right candidate's certificate is put in, and the other goals that are not proved stay admitted.
    tactics = {g.name: g.tactic for g in development.solution(program, [good]).goals}
    honest.steps = [
        development.Goal(goal, step.statement, tactics[goal]) if getattr(step, "name", "") == goal else step
        for step in honest.steps
    ]
    write(honest, tmp_path)
    assert fails_at(tmp_path) == goal
