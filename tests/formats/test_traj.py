import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checker.formats.candidates import read_candidate
from checker.formats.programs import read_program
from checker.formats.traj import format_traj
from checker.formats.traj_writer import format_condition
from semantics.errors import InputError, Undecided
from semantics.syntax.printer import show
from tests.formats.runs import BALL, assert_same_runs, problems, read, spelled
from tests.support import CASES, expected

RUN = """given 5 < h <= 15
at 0: y = h, y' = 0
  store: RightCont(y)
until 1: y = h - 5*t^2
  adopt: START, FALL(2*5,y), 0 < k & k < 1
at 1: a$1 = 0, y = sqrt(h), y'' = bottom
  adopt:
  store START: (y- = 0 => y' = 1); Cont(y); LeftCont(y')
until inf:
"""


def test_a_run_is_read_as_stated():
    (run,) = read(RUN)
    assert format_condition(run.given) == "5 < h <= 15"
    assert spelled(run.joints[1].values) == {"a$1": "0", "y": "sqrt(h)", "y''": None}
    assert (run.pieces[1].end, run.pieces[1].functions, run.pieces[1].span.line) == (None, {}, 9)
    assert [phase.claims.adopted for phase in (run.joints[0], run.pieces[0], run.joints[1])] == [
        None,
        {0, 1, 3},
        set(),
    ]
    stored = [show(formula) for formula in run.joints[1].claims.stores[0]]
    assert stored == ["y- = 0 => y' = 1", "LeftCont(y)", "RightCont(y)", "LeftCont(y')"]


def test_what_is_read_is_written_back():
    text = format_traj(read(RUN + "---\n" + RUN), BALL)
    assert text == RUN + "---\n" + RUN


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("5 < h <= 15", "h ≤ 15, 5 < h // uncertain"),
        ("y = h, y' = 0", "y′=0,\n    y\u3000= h,"),
        ("at 1:", "/* at 2: \n */ at 2/2 :"),
        ("a$1 = 0", "a$1 = t - 1"),
        ("bottom", "⊥"),
        ("bottom", "1/0"),
        ("inf", "Infinity"),
        ("RightCont(y)", "Cont(y);"),
        ("START, FALL(2*5,y), 0 < k & k < 1", "(0<k<1), FALL( 2 * 5, (y) ), START()"),
        ("; Cont(y);", "\n store START: LeftCont(y) & RightCont(y);"),
        ("given", "---\ngiven"),
    ],
)
def test_other_spellings_mean_the_same(old, new):
    assert format_traj(read(RUN.replace(old, new)), BALL) == RUN


def test_every_module_can_be_named():
    names = ", ".join(module.name for module in BALL.modules)
    (run,) = read(f"at 0:\nuntil 1:\nadopt: {names}")
    assert run.pieces[0].claims.adopted == BALL.hierarchy.everything


def test_a_root_with_no_closed_form_reads_back():
    runs = read("at 0: y = root(t^5 - t - 1, 1, 2)\nuntil root(t^5 - t - 3, 0, 9): y = t")
    assert_same_runs(runs, read(format_traj(runs, BALL)))


def test_times_are_kept_for_the_checker_to_judge():
    (run,) = read("at 0:\nuntil 2:\nat 1:\nuntil 0:")
    assert [str(x) for x in (run.pieces[0].end, run.joints[1].time, run.pieces[1].end)] == ["2", "1", "0"]


def test_a_value_that_is_sometimes_bottom_splits_the_run():
    runs = read("given -1 < h < 1\nat 0: y = sqrt(h)\nuntil 1:")
    cases = {format_condition(run.given): spelled(run.joints[0].values)["y"] for run in runs}
    assert cases == {"-1 < h < 0": None, "0 <= h < 1": "sqrt(h)"}


def test_a_piece_keeps_the_domain_of_its_functions():
    (run,) = read("at 0:\nuntil 2: y = (t - 1)/(t - 1)")
    assert len(run.pieces[0].conditions) == 1


@pytest.mark.parametrize(
    ("old", "new", "place", "words"),
    [
        ("y = h,", "yy = h,", "2:7", "did you mean `y`"),
        ("y' = 0", "y''' = 0", "2:14", "highest is `y''`"),
        ("y' = 0", "y = 0", "2:14", "twice"),
        ("y' = 0", "y' = 0,5", "2:21", "decimal point"),
        ("y' = 0", "y' = ", "2:18", "missing"),
        ("y' = 0", "y' = hh", "2:19", "did you mean `h`"),
        ("y' = 0", "y' = y", "2:19", "write the value out"),
        ("y' = 0", "y' = h - -1", "2:19", "left limit"),
        ("y' = 0", "y' = Infinity", "2:19", "not a real"),
        ("y' = 0", "y' = 10^(10^10)", "2:19", "digit limit"),
        ("y' = 0", "y' = " + "(" * 100_000, "2:219", "nesting limit"),
        ("a$1", "b$1", "6:7", "no variable"),
        ("at 0", "at 1", "2:4", "start at time 0"),
        ("until 1", "until t", "4:7", "`t` cannot"),
        ("until 1", "until 1/0", "4:7", "not a real"),
        ("until 1", "untill 1", "4:1", "did you mean `until`"),
        ("until 1:", "until 1", "4:1", "no `:`"),
        ("at 1:", "at inf:", "6:4", "finite"),
        ("until inf", "at 2", "9:1", "`until` was expected"),
        ("5 < h <= 15", "5 < h < 5", "1:7", "no values"),
        ("5 < h <= 15", "5 < h <", "1:13", "missing"),
        ("5 < h <= 15", "h < t", "1:11", "`t` cannot"),
        ("adopt: START", "adopt: STRAT", "5:10", "did you mean `START`"),
        ("store START", "store STOP", "8:9", "no module"),
        ("RightCont(y)", "RightCont(z)", "3:10", "no variable"),
        ("RightCont(y)", "Rightcont(y)", "3:10", "did you mean `RightCont`"),
        ("until inf:", "/* until inf:", "9:1", "never closed"),
        (RUN, "// nothing", "1:1", "no run"),
        (RUN, "at 0: y = 1", "1:1", "no run"),
    ],
    ids=lambda value: value[:20],
)
def test_errors(old, new, place, words):
    (problem,) = problems(RUN.replace(old, new))
    assert str(problem.span) == f"f:{place}"
    assert words in f"{problem.message} {problem.hint}"


def test_all_errors_come_at_once():
    found = problems("at 0: x = 1, y = (\nuntil h: y = 2 t\nadopt: A")
    assert [(p.span.line, p.span.column) for p in found] == [(1, 7), (1, 18), (2, 7), (2, 16), (3, 8)]


def test_the_conformance_cases_read_back():
    for program_name, candidate in sorted({tuple(row.values())[:2] for row in expected("conformance")}):
        program = read_program(CASES / "conformance" / program_name)
        runs = read_candidate(CASES / "conformance" / candidate, program)
        again = read(format_traj(runs, program), program)
        assert_same_runs(runs, again)
        assert [joint.claims for joint in again[0].joints] == [joint.claims for joint in runs[0].joints]


PIECES = [
    "",
    "\n",
    "---",
    "at ",
    "until ",
    "given ",
    "store",
    "inf",
    "bottom",
    "/*",
    "//",
    "\\",
    *"():,;=<-'^/0thy[]|",
]


@settings(derandomize=True, deadline=None, max_examples=500)
@given(st.lists(st.tuples(st.integers(0, len(RUN)), st.integers(0, 9), st.sampled_from(PIECES)), max_size=3))
def test_a_damaged_file_is_read_or_refused_with_a_place(changes):
    text = RUN
    for position, length, piece in changes:
        text = text[:position] + piece + text[position + length :]
    try:
        runs = read(text)
    except InputError as error:
        assert changes and all(problem.span and problem.hint for problem in error.problems)
    except Undecided:
        assert changes
    else:
        assert len(read(format_traj(runs, BALL))) == len(runs)
