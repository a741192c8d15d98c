"""Two rules for the source that no linter knows: a name has one meaning, and a bound gives its reason."""

import ast
import re
from collections import defaultdict
from itertools import pairwise

from tests.support import ROOT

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
