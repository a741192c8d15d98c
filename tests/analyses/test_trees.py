"""A phase of a tree counts for all the values that it is stated for, whatever the phases below it cover."""

import json

import pytest

import hydla
from checker.analyses.check import check
from checker.analyses.crosscheck import crosscheck
from checker.analyses.limits import Limits
from checker.formats.candidates import parse_candidate
from checker.views.check import check_json, headline
from checker.views.report.branches import branches_of
from semantics.errors import Source, Undecided
from semantics.model.load import parse_program
from semantics.reals import Region
from tests.declarative.support import runs_of
from tests.support import CASES

GAP = (CASES / "faults" / "gap_later.hydat").read_text("utf-8")
"""x = p until 1 for 0 < p < 3, and at 1 for 0 < p < 1."""


def read(text, tree=GAP):
    program = parse_program(text)
    return program, parse_candidate(Source("tree.hydat", tree), program)


def test_a_leaf_does_not_narrow_its_ancestors():
    checked = check(*read("0 < x < 3, [](x' = 0), [](x < 2)."))
    assert checked.verdict == "not-solution" and len(check_json(checked)["runs"]) == 1
    (value,) = checked.fault.parameters.values()
    assert 2 <= value.as_fraction() < 3
    assert checked.at_fault is checked.runs[0].stubs[0] is branches_of(checked)[0].run


def test_all_that_is_stated_is_explained():
    checked = check(*read("0 < x < 3, [](x' = 0), [](x < 3)."))
    assert checked.verdict == "solution" and "first phases" in headline(checked)
    assert sorted(len(case.joints) for case in checked.explained(0)) == [1, 2]


@pytest.mark.parametrize(("top", "expected"), [(3, "solution"), (2, "not-solution")])
def test_a_first_joint_with_no_piece_for_some_values(top, expected):
    tree = json.loads(GAP)
    piece = tree["first_phases"][0]["children"][0]
    piece["parameter_maps"] = piece["children"][0]["parameter_maps"]
    assert check(*read(f"0 < x < {top}, [](x' = 0).", json.dumps(tree))).verdict == expected


def test_an_assertion_counts_for_all_values():
    (verdict,) = check(*read("0 < x < 3, [](x' = 0). ASSERT(x < 2).")).verdicts
    assert verdict.outcome == "solution" and verdict.assertions[0].holds is False


def test_where_the_rest_is_out_of_reach_the_whole_range_is_checked(monkeypatch):
    def undecided(*_):
        raise Undecided("out of reach")

    with monkeypatch.context() as patch:
        patch.setattr(Region, "difference", undecided)
        inputs = read("0 < x < 3, [](x' = 0), [](x < 2).")
    assert check(*inputs).verdict == "not-solution"


@pytest.mark.parametrize(("top", "among_ours"), [(3, True), (2, False)])
def test_crosscheck_compares_all_that_is_stated(top, among_ours):
    program, runs = read(f"0 < x < {top}, [](x' = 0).")
    (recorded,) = crosscheck(program, Limits(time=2), runs).recorded
    assert (recorded.difference is None) == among_ours and not recorded.doubt


@pytest.mark.parametrize(("end", "claim"), [("inf", "at every time"), ("5", "each up to its end")])
def test_only_endless_runs_hold_at_every_time(end, claim):
    program = parse_program("[](x' = 0).")
    runs = runs_of(program, f"at 0: | until inf: x = 1 | --- | at 0: | until {end}: x = 2")
    assert headline(check(program, runs)) == f"solution: all 2 runs, {claim} (dynamic semantics)"


def test_a_refutation_in_coq_is_of_the_values_that_have_the_fault(tmp_path):
    files = CASES / "faults" / "gap_later.hydla", CASES / "faults" / "gap_later.hydat"
    found = hydla.coq(*files, output=tmp_path, refute=True).json
    assert (found["refutation"], found["open_goals"]) == ("exported", [])
    assert found["fault"]["parameters"] == {"p[x, 0, 1]": "5/2"}
