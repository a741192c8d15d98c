import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checker.formats.hydat import RecordedRun, format_hydat, parse_hydat
from checker.formats.json_tree import parse_json
from checker.formats.mathematica import mathematica
from checker.formats.programs import read_program
from checker.formats.text import read_source
from checker.formats.traj import format_traj
from checker.formats.traj_writer import format_condition
from semantics.errors import InputError, Source, Undecided
from semantics.model.trajectory import Joint, Piece, Trajectory
from semantics.reals import TIME, Real
from semantics.syntax.ast import Component
from semantics.syntax.parser import parse_term
from tests.formats.runs import BALL, assert_same_runs, problems, read, spelled
from tests.support import corpus, corpus_names

H = "p[y, 0, 1]"


def between(low, high, closed=False):
    return {
        "lower_bounds": [{"value": low, "closed": closed}],
        "upper_bounds": [{"value": high, "closed": closed}],
    }


def phase(times, values, *children, maps=({},), state="SIMULATED"):
    keys = ["time_point"] if isinstance(times, str) else ["start_time", "end_time"]
    return {
        "id": 1,
        "type": "PP" if isinstance(times, str) else "IP",
        "time": dict(zip(keys, [times] if isinstance(times, str) else times, strict=False)),
        "variable_map": {k: {"unique_value": v} if isinstance(v, str) else v for k, v in values.items()},
        "parameter_maps": list(maps),
        "simulation_state": state,
        "children": list(children),
    }


def hydat(*first_phases):
    """On one line and with `/` escaped, as HyLaGI writes it."""
    document = {"parameters": {H: between("5", "15")}, "first_phases": list(first_phases)}
    return json.dumps(document).replace("/", "\\/")


TREE = hydat(
    phase(
        "0",
        {"k": "y/20", "y": H},
        phase(
            ("0", "1/2"),
            {"y": f"{H}+t^2*(-5)"},
            phase("1/2", {"y": "Re[3^(1/2)]"}, phase(("1/2",), {}, state="NOT_SIMULATED")),
            maps=[{H: between("0", "7")}, {H: {"unique_value": "9"}}],
        ),
        phase(("0", "Infinity"), {"y": "sin[t]--1"}, maps=[{H: between("7", "8", True)}], state="TIME_LIMIT"),
        phase(("0",), {}, state="NOT_SIMULATED"),
    )
)


def test_a_tree_gives_a_run_for_each_path():
    left, right = read(TREE)
    assert left.joints[0] is right.joints[0]
    assert spelled(left.joints[0].values) == {"k": f"{H}/20", "y": H}
    assert (len(left.joints), len(left.pieces), spelled(left.joints[1].values)) == (2, 1, {"y": "sqrt(3)"})
    assert format_condition(left.given) == format_condition(left.pieces[0].given) == f"5 < {H} < 7 | {H} = 9"
    assert format_condition(right.given) == f"7 <= {H} <= 8"
    assert (right.pieces[0].end, spelled(right.pieces[0].functions)) == (None, {"y": "1 + sin(t)"})


def test_bounds_may_be_single_objects_and_a_range_at_a_point_is_a_parameter():
    bounds = {"lower_bound": {"value": "1", "closed": True}, "upper_bounds": []}
    (run,) = read(hydat(phase("0", {"k": bounds}, phase(("0", "1"), {}))))
    assert (format_condition(run.given), spelled(run.joints[0].values)) == (
        "1 <= p[k, 0, 1]",
        {"k": "p[k, 0, 1]"},
    )


def test_a_range_on_an_interval_is_not_dropped():
    with pytest.raises(Undecided, match="only bounds"):
        read(hydat(phase("0", {}, phase(("0", "1"), {"k": between("0", "1")}))))


def test_a_point_at_the_wrong_time_is_left_to_the_checker():
    (run,) = read(hydat(phase("0", {}, phase(("0", "1"), {}, phase("2", {}, phase(("1", "3"), {}))))))
    assert (str(run.pieces[0].end), str(run.joints[1].time)) == ("1", "2")


@pytest.mark.parametrize(
    ("old", "new", "at", "words"),
    [
        ('"k"', '"kk"', "kk", "did you mean `k`"),
        ('"k"', '"y"', '"y": {"unique_value": "p', "twice"),
        ("y\\/20", "y\\/20\\/?", "?", "unexpected character"),
        ("y\\/20", "k\\/20", "k\\/20", "defined by itself"),
        ("y\\/20", "z\\/20", '{"unique_value": "z', "`z` has no value"),
        ("y\\/20", "1\\/p[z, 0, 1]", "p[z", "not declared"),
        ("y\\/20", "2\\/10^(10^10)", "10^(", "digit limit"),
        ("y\\/20", "(" * 100_000, "(" * 99_800 + '"', "nesting limit"),
        ("Re[", "Im[", "Im[", "no function"),
        (
            '"start_time": "0", "end_time": "I',
            '"start_time": "3", "end_time": "I',
            '3", "end',
            "does not start",
        ),
        ('"value": "8"', '"value": "6"', '[{"p[y, 0, 1]": {"lower_bounds": [{"value": "7"', "no values"),
        ('"closed": true', '"closed": "yes"', '"yes"', "true or false"),
        ('"type": "PP"', '"type": "IP"', '"IP"', "alternate"),
        ('"first_phases"', '"first_phase"', '{"parameters', "first_phase`"),
        ('"id": 1,', '"id": 1,,', ', "type"', "not valid JSON"),
        (TREE, TREE + " x", "x\0", "end of the file"),
        (TREE, TREE[:-1], "\0", "ends too early"),
        (TREE, "[" * 100_000 + "]" * 100_000, "[", "an object"),
        (TREE, hydat(), "[]", "no run"),
        (TREE, hydat(phase("0", {"y": "1"})), '[{"id', "no run"),
    ],
    ids=lambda value: value[:20],
)
def test_errors(old, new, at, words):
    text = TREE.replace(old, new, 1)
    (problem,) = problems(text)
    assert problem.span.source.text is text
    assert problem.span.start == (text + "\0").index(at)
    assert words in f"{problem.message} {problem.hint}"


@pytest.mark.parametrize(
    ("term", "text"),
    [
        ("-t^2", "-1*t^2"),
        ("-2^t", "-1*2^t"),
        ("-(t + 1)", "-1*(t+1)"),
        ("-(3*t/2) - sin(t)", "-3*t/2-Sin[t]"),
        ("0.25*sqrt(2)^t", "(1/4)*(2^(1/2))^t"),
        ("exp(-t)*atan(h)", "E^(-1*t)*ArcTan[p[h, 0, 0]]"),
    ],
)
def test_expressions_are_spelled_for_the_viewer(term, text):
    assert mathematica(parse_term(term)) == text


def test_the_written_tree_has_what_the_viewer_needs():
    runs = parse_hydat(Source("f", TREE), BALL)
    stuck = RecordedRun(runs[1].trajectory, "ASSERTION")
    document = json.loads(format_hydat([runs[0], stuck], BALL))
    assert document["variables"] == ["k", "y", "y'", "y''"]
    assert document["parameters"] == {
        H: {
            "lower_bounds": [{"value": "5", "closed": False}],
            "upper_bounds": [{"value": "9", "closed": True}],
        }
    }
    (first,) = document["first_phases"]
    assert len(first["parameter_maps"]) == 2
    left, right = first["children"]
    assert (right["time"], right["simulation_state"]) == (
        {"start_time": "0", "end_time": "Infinity"},
        "ASSERTION",
    )
    (leaf,) = left["children"][0]["children"]
    assert (leaf["time"], leaf["variable_map"], leaf["simulation_state"]) == (
        {"start_time": "1/2"},
        {},
        "NOT_SIMULATED",
    )


def test_a_program_that_is_stuck_at_once_has_one_empty_phase():
    (only,) = json.loads(format_hydat([RecordedRun(Trajectory((), ()), "INCONSISTENCY")], BALL))[
        "first_phases"
    ]
    assert (only["time"], only["parameter_maps"], only["children"]) == ({"time_point": "0"}, [{}], [])


def test_ten_thousand_phases_are_written_and_read():
    y = Component("y")
    joints = tuple(Joint(Real.of(i), {y: Real.of(0)}) for i in range(5000))
    run = Trajectory(joints, tuple(Piece(Real.of(i + 1), {y: TIME - i}) for i in range(5000)))
    assert_same_runs([run], read(format_hydat([RecordedRun(run, "STEP_LIMIT")], BALL)))


@pytest.mark.parametrize("name", corpus_names("runs/*.hydat"))
def test_recorded_runs_survive_both_formats(name):
    program = read_program((corpus() / name).with_suffix(".hydla"))
    runs = parse_hydat(read_source(corpus() / name), program)
    written = format_hydat(runs, program)
    again = parse_hydat(Source("f", written), program)
    trajectories = [run.trajectory for run in runs]
    assert [run.state for run in again] == [run.state for run in runs]
    assert_same_runs(trajectories, [run.trajectory for run in again])
    assert_same_runs(trajectories, read(format_traj(trajectories, program), program))
    for value in re.findall(r'value": "([^"]*)', written):
        assert not re.search(r"\.|Sqrt|Exp|(^|[(\[])-[^0-9]", value)


def plain(node):
    if isinstance(node.value, dict):
        return {key: plain(value) for key, value in node.value.items()}
    return [plain(item) for item in node.value] if isinstance(node.value, list) else node.value


@settings(derandomize=True, deadline=None, max_examples=500)
@given(st.lists(st.sampled_from([*"[]{},: ", '"a"', '"b\\/"', '"a":', "1", "01", "true", "null", '"', "[]"])))
def test_json_is_read_as_the_standard_library_reads_it(words):
    text = "".join(words)
    try:
        found = plain(parse_json(Source("f", text)))
    except InputError as error:
        if "twice" not in str(error):
            with pytest.raises(json.JSONDecodeError):
                json.loads(text)
    else:
        assert found == json.loads(text, parse_int=str)


VALUES = [
    "null",
    "[]",
    "{}",
    "[{}]",
    "1",
    "1e999",
    "true",
    '""',
    '"t"',
    '"y"',
    '"1/0"',
    '"Infinity"',
    f'"{H}"',
    '"PP"',
]
PLACES = [match.span() for match in re.finditer(r'"[^"]*"|\[\]|\{\}|true|false', TREE)]


@settings(derandomize=True, deadline=None, max_examples=500)
@given(st.dictionaries(st.sampled_from(PLACES), st.sampled_from(VALUES), max_size=2))
def test_a_damaged_file_is_read_or_refused_with_a_place(changes):
    text = TREE
    for (start, end), value in sorted(changes.items(), reverse=True):
        text = text[:start] + value + text[end:]
    try:
        assert all(run.pieces for run in read(text))
    except InputError as error:
        assert changes and all(p.span.source.text is text and p.hint for p in error.problems)
    except Undecided:
        assert changes
