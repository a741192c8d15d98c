"""What no linter knows: a name has one meaning, a bound gives its reason, and the manual is true."""

import ast
import cProfile
import pstats
import re
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import hydla
from tests.support import ROOT

ARCHITECTURE = (ROOT / "docs" / "architecture.md").read_text("utf-8")
BOUND = re.compile(r"_?(MAX|MIN|MOST|LONGEST)_\w+")


def sources(*packages):
    files = (file for package in packages for file in sorted((ROOT / package).rglob("*.py")))
    return {file.relative_to(ROOT).as_posix(): file.read_text("utf-8") for file in files}


def classes_with_one_name(texts):
    homes = defaultdict(list)
    for path, text in texts.items():
        for node in ast.parse(text).body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(path)
    return {name: paths for name, paths in homes.items() if len(paths) > 1}


def bounds_with_no_reason(texts):
    """A reason is a docstring right after the constant."""
    found = []
    for path, text in texts.items():
        for node, following in pairwise([*ast.parse(text).body, None]):
            if isinstance(node, ast.Assign) and not isinstance(following, ast.Expr):
                names = (n.id for n in ast.walk(node.targets[0]) if isinstance(n, ast.Name))
                found += [f"{path}: {name}" for name in names if BOUND.fullmatch(name)]
    return found


def test_no_two_classes_share_a_name():
    """The exporter is exempt, for its classes have the names of their counterparts in Coq."""
    assert classes_with_one_name(sources("semantics", "checker", "hydla")) == {}
    assert classes_with_one_name({"a": "class Step: ...", "b": "class Step: ..."}) == {"Step": ["a", "b"]}


def test_each_bound_gives_its_reason():
    assert bounds_with_no_reason(sources("semantics", "checker", "coq_export", "hydla")) == []
    assert bounds_with_no_reason({"a": '_MAX_A = 1\n_MAX_B = 2\n"""Why."""'}) == ["a: _MAX_A"]


def lines_in(path):
    files = [path] if path.is_file() else [f for kind in ("py", "v", "lark") for f in path.rglob(f"*.{kind}")]
    return sum(file.read_text("utf-8").count("\n") for file in files)


def test_the_manual_gives_the_true_size_of_what_verdicts_rest_on():
    stated = {}
    for part, paths, lines in re.findall(r"^\| ([A-Z])\. .*? \| (.*) \| ([\d,]+) \|$", ARCHITECTURE, re.M):
        stated[part] = int(lines.replace(",", ""))
        true = sum(lines_in(path) for pattern in re.findall("`(.+?)`", paths) for path in ROOT.glob(pattern))
        assert abs(true - stated[part]) <= stated[part] / 10, (part, true)
    totals = re.findall(r"\| ([A-Z](?: [A-Z])*) \| ([\d,]+) \|$", ARCHITECTURE, re.M)
    assert {part for parts, _ in totals for part in parts.split()} == set(stated) != set()
    assert [f"{sum(map(stated.get, parts.split())):,}" for parts, _ in totals] == [n for _, n in totals]


def test_the_verdict_that_the_manual_follows_goes_through_the_functions_that_it_names():
    named = re.findall(r"^\| `(\w+)` \| \[.*?\]\(\.\./(.*?)\)", ARCHITECTURE, re.M)
    examples, profile = ROOT / "checker" / "examples", cProfile.Profile()
    with profile:
        assert hydla.check(examples / "ball.hydla", examples / "ball.kicked.traj").text
    called = {(function, Path(file)) for file, _, function in pstats.Stats(profile).stats}
    assert named and [(f, path) for f, path in named if (f, ROOT / path) not in called] == []
