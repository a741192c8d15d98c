import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from checker.analyses.automaton.build import automaton
from checker.analyses.limits import Limits
from checker.views.automaton import automaton_dot, automaton_json, spaceex_xml
from semantics.errors import Undecided
from semantics.model.load import parse_program
from tests.support import lacking

BOUNCING = "FALL <=> [](y'' = -10). BOUNCE <=> [](y- = 0 => y' = -4/5*y'-). FALL << BOUNCE."
COUNTER = (
    "x = 0 & n = 0, [](x' = 1 & n' = 0) << [](x- = 1 => x = 0 & (n- < 6 => n = n- + 1) & (n- = 6 => n = 0))."
)


def built(text, **limits):
    return automaton(parse_program(text, "program"), Limits(**limits))


def parts(found, key, *fields):
    return [tuple(part[field] for field in fields) for part in automaton_json(found)[key]]


def spaceex(text):
    root = ElementTree.fromstring(spaceex_xml(built(text)).encode())
    tags = ("invariant", "flow", "guard", "assignment")
    return [(tag, node.text) for node in root.iter() if (tag := node.tag.rpartition("}")[2]) in tags]


def test_the_sawtooth_of_the_2012_thesis():
    found = automaton_json(built("INC <=> [](f' = 1). DROP <=> [](f- = 2 => f = 0). f = 0, INC << DROP."))
    assert found == {
        "verdict": "closed",
        "starts": [{"location": "L1", "condition": "f = 0"}],
        "locations": [{"name": "L1", "adopted": ["INC", "DROP"], "flow": ["f' = 1"], "invariant": ["f < 2"]}],
        "edges": [
            {"source": "L1", "target": "L1", "adopted": ["DROP"], "guard": ["f- = 2"], "reset": ["f = 0"]}
        ],
        "widenings": [],
        "stuck": [],
        "steps": 2,
    }


@pytest.mark.parametrize(
    ("start", "condition", "widened"), [("y > 0", "0 < y", 0), ("y = 10 & y' = 0", "y = 10 & y' = 0", 1)]
)
def test_the_ball_of_the_2021_thesis(start, condition, widened):
    found = built(f"{start}. {BOUNCING}")
    assert (found.verdict, found.doubt, len(found.widenings)) == ("closed", "", widened)
    assert parts(found, "starts", "condition") == [(condition,)]
    assert parts(found, "locations", "flow", "invariant") == [(["y'' = -10"], ["y > 0"])]
    assert parts(found, "edges", "guard", "reset") == [(["y- = 0"], ["y' = -4/5*y'-"])]


def test_a_long_cycle_closes_exactly():
    found = built(COUNTER)
    assert (found.verdict, found.widenings) == ("closed", ())
    assert parts(found, "edges", "reset") == [(["x = 0", "n = n- + 1"],), (["x = 0", "n = 0"],)]


def test_a_graph_that_does_not_close_gives_what_there_is():
    found = built(COUNTER, phases=4)
    assert (found.verdict, len(found.locations), len(found.edges)) == ("not-closed", 1, 1)
    assert "4 phases" in found.reason


def test_a_fired_consequent_makes_a_location():
    found = built("x = 0 & [](x' = 1) << [](x- = 1 => [](x = 2)).")
    assert parts(found, "locations", "flow") == [(["x' = 1"],), (["x = 2"],)]
    assert parts(found, "edges", "source", "target", "guard", "reset") == [
        ("L1", "L2", ["x- = 1"], ["x = 2"])
    ]


@pytest.mark.parametrize(("speed", "bound"), [(10, "y <= 5"), (8, "y < 5")])
def test_an_invariant_has_the_border_that_a_run_touches(speed, bound):
    bounces = "[](y- = 0 => y' = -y'-), [](y- = 5 & y'- > 0 => y' = -y'-)"
    found = built(f"y = 0 & y' = {speed}, [](y'' = -10) << ({bounces}).")
    assert parts(found, "locations", "invariant") == [(["y > 0", bound],)]
    assert parts(found, "edges", "guard") == [(["y- = 0"],)]


def test_a_point_at_which_the_invariant_has_no_value_is_an_edge():
    touching = "y = {} & y' = -2, [](y'' = 2), [](1/y > 0 => y > -1)."
    assert [len(built(touching.format(start)).edges) for start in (1, 2)] == [1, 0]


def test_spaceex_gets_no_guard_or_rate_that_is_false_of_the_run():
    kink = "x = 0, [](t < 1 => x' = 1), [](t >= 1 => x' = 0)"
    assert ("guard", "t == 1") in spaceex(f"{kink}.")
    with pytest.raises(Undecided, match="lasts only for that instant"):
        spaceex(f"{kink}, [](t = 1 & x' = 1 => $FALSE).")
    with pytest.raises(Undecided, match="a factor that is 0"):
        spaceex("x = 0 & y = 0, [](x' = 0 & x*y' = 0 & y' = 1).")


def test_a_guard_does_not_repeat_the_reset():
    found = built(
        """x = 0 & on = 1, [](on = 1 => x' = 1), [](on = 0 => x' = 0),
        [](on' = 0) << [](x- = 1 & on- = 1 => on = 0)."""
    )
    assert parts(found, "edges", "guard", "reset") == [(["x- = 1"], ["on = 0"])]


def test_a_jump_that_no_reset_explains_is_named():
    found = built("x = 0, [](x' = 1) << [](x < 1).")
    assert {str(c) for edge in found.edges for c in edge.free} == {"x"}
    assert not any(edge.free for edge in built("x = 0, [](x' = 1) << [](x- = 1 => x = 0).").edges)
    assert "free: x" in automaton_dot(found)


def test_a_local_variable_that_is_used_once_lets_the_graph_close():
    assert built(r"x = 0, [](x' = 1) << [](x- = 1 => \a.(a = 0 & x = a)).").verdict == "closed"
    assert built(r"x = 0, [](x' = 1) << [](x- = 1 => \a.(a = 0 & [](a' = 1) & x = 0)).", phases=12).reason


def test_spaceex_stops_a_speed_whose_position_is_held():
    assert spaceex("y = 5 & y' = 0, [](y'' = -10) << [](y- = 0 => [](y = 0)).")[-1] == (
        "assignment",
        "y := 0 & y_d := 0",
    )


def test_stuck_runs_and_other_solutions_are_pointed_out():
    assert "stuck at t = 3" in built("x = 0, [](x' = 1), [](x <= 3).").stuck[0]
    assert "another solution" in built("x = 0, [](0 <= x' <= 1).").doubt


def test_spaceex_gets_first_order_flows_and_assignments():
    assert spaceex(f"y > 0. {BOUNCING}") == [
        ("invariant", "y >= 0"),
        ("flow", "y' == y_d & y_d' == -10"),
        ("guard", "y == 0 & y_d <= 0"),
        ("assignment", "y_d := -4*y_d/5"),
    ]


def test_spaceex_gets_a_clock_and_implicit_equations_solved():
    assert spaceex("x = 0, [](k = 2), [](k*x' = 1) << [](t = 1 => x + x- = k).")[:2] == [
        ("invariant", "k == 2 & t <= 1"),
        ("flow", "k' == 0 & x' == 1/2 & t' == 1"),
    ]
    assert spaceex("x = 0, [](k = 2), [](k*x' = 1) << [](t = 1 => x + x- = 3).")[-1] == (
        "assignment",
        "x := 3 - x",
    )


def test_spaceex_names_do_not_clash():
    assert spaceex("x = 0 & x' = 0 & x_d = 0, [](x'' = 1 & x_d' = 0).") == [
        ("flow", "x' == x_d_ & x_d_' == 1 & x_d' == 0")
    ]


@pytest.mark.parametrize(
    "text", ["x = 0, [](0 <= x' <= 1).", "x = 0, [](x' = 1) << [](x- = 1 => 0 <= x <= 1/2)."]
)
def test_spaceex_is_refused_where_there_is_a_choice(text):
    with pytest.raises(Undecided, match="no explicit equation"):
        spaceex(text)


def test_dot():
    lines = automaton_dot(built(f"y = 10 & y' = 0. {BOUNCING}")).splitlines()
    assert """  start1 -> L1 [label="y = 10 &amp; y' = 0\\l"];""" in lines
    assert """  L1 -> L1 [label="guard: y- = 0\\lreset: y' = -4/5*y'-\\l"];""" in lines


def test_graphviz_draws_the_text_as_it_is():
    if not shutil.which("dot"):
        lacking("this test needs Graphviz")
    found = built(
        "node = 0 & lt = 0, [](node' = 1 & lt' = 0) << [](node- = 2 & lt- < 1 => node = 0 & lt = 0)."
    )
    drawn = subprocess.run(
        ["dot", "-Tsvg"], input=automaton_dot(found).encode(), capture_output=True, check=True
    )
    texts = [node.text for node in ElementTree.fromstring(drawn.stdout).iter() if node.tag.endswith("text")]
    assert {"flow: node' = 1 & lt' = 0", "guard: node- = 2 & lt- < 1"} <= set(texts)
